#include "match/shadow.h"

#include "base/edge_buffer.h"

/* A batch moves through the stages in chunks, one stage apart, so that the cache misses of one
 * stage are served while the others work. */
enum { CHUNK = 128, GROUPS = CHUNK / SM_GROUP, STAGES = 3 };

typedef struct chunk {
    sm_batch edges;
    sm_group_mask passing[GROUPS];
    uint64_t falls_before; /* the count of fallen thresholds when it was filtered */
} chunk;

typedef struct pass {
    sm_shadow *shadow;
    uint64_t falls;
} pass;

void sm_shadow_init(sm_shadow *shadow, double k, sm_simd simd)
{
    *shadow = (sm_shadow){.k = k, .filter = {.equal_codes_count_once = true, .simd = simd}};
}

void sm_shadow_free(sm_shadow *shadow)
{
    sm_region_free(&shadow->memory);
    sm_region_free(&shadow->filter.memory);
    shadow->vertex_count = 0;
}

sm_status sm_shadow_grow(sm_shadow *shadow, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_region_grow(&shadow->memory, vertices * sizeof(sm_vertex), "the vertices", error));
    shadow->vertices = shadow->memory.data;
    SM_TRY(sm_filter_grow(&shadow->filter, vertices, error));
    shadow->vertex_count = vertices;
    return SM_OK;
}

/* Any set A that touches the matched edge gy pays k w(gy) for it, and can win back only the
 * shadow-edge at g. So with t(y) = k w(gy) - w(ag) >= 0 at both ends, an edge with
 * w <= t(y1) + t(y2) has r(A) <= 0 for every A.
 *
 * An edge parallel to gy pays for it once, not twice. Both ends therefore take the smaller of
 * their thresholds, and the filter counts equal codes once. If the two shadow-edges together
 * outweigh k w(gy), one end lets everything pass.
 *
 * The margin covers the step's own rounding, which is relative except near the smallest doubles. */
static uint16_t code_of(double k, const sm_vertex *y, const sm_vertex *g)
{
    double price = k * y->weight, near = g->shadow_weight, far = y->shadow_weight;
    price = (price < DBL_MAX ? price : DBL_MAX) * (1 - 0x1p-40);
    if (price < 0x1p-960)
        return SM_ALWAYS_PASS;
    if (near + far <= price)
        return sm_code_of(price - (near > far ? near : far));
    return far >= near || far > price ? SM_ALWAYS_PASS : sm_code_of(price - far);
}

static void step(pass *self, sm_edge edge)
{
    sm_shadow *shadow = self->shadow;
    sm_changed changed;
    sm_shadow_step(shadow->vertices, shadow->k, edge, &changed);
    for (unsigned i = 0; i < changed.count; i++) {
        const sm_vertex *y = &shadow->vertices[changed.vertices[i]];
        shadow->filter.codes[changed.vertices[i]] =
            y->weight > 0 ? code_of(shadow->k, y, &shadow->vertices[y->mate]) : 0;
    }
    self->falls += changed.count > 0;
}

static void prefetch_vertex(const sm_shadow *shadow, uint32_t y)
{
    __builtin_prefetch(&shadow->vertices[y], 1, 2);
    __builtin_prefetch(&shadow->vertices[y].shadow, 1, 2);
}

#define FOR_EACH_PASSING(i, of)                                                                    \
    for (size_t group = 0, i; group * SM_GROUP < (of)->edges.count; group++)                       \
        for (unsigned left = (of)->passing[group];                                                 \
             left && (i = group * SM_GROUP + (size_t)__builtin_ctz(left), true); left &= left - 1)

static void filter_chunk(const pass *self, chunk *next)
{
    sm_filter_select(&self->shadow->filter, &next->edges, next->passing);
    next->falls_before = self->falls;
    FOR_EACH_PASSING(i, next)
    {
        prefetch_vertex(self->shadow, next->edges.u[i]);
        prefetch_vertex(self->shadow, next->edges.v[i]);
    }
}

static void prefetch_neighbours(const sm_shadow *shadow, uint32_t y)
{
    const sm_vertex *entry = &shadow->vertices[y];
    prefetch_vertex(shadow, entry->mate);
    __builtin_prefetch(&shadow->filter.codes[entry->mate], 1, 2);
    prefetch_vertex(shadow, entry->shadow);
}

static void prefetch_chunk(const pass *self, const chunk *next)
{
    FOR_EACH_PASSING(i, next)
    {
        prefetch_neighbours(self->shadow, next->edges.u[i]);
        prefetch_neighbours(self->shadow, next->edges.v[i]);
    }
}

static void step_chunk(pass *self, chunk *next)
{
    const sm_filter *filter = &self->shadow->filter;
    for (size_t first = 0; first < next->edges.count; first += SM_GROUP) {
        sm_batch group =
            sm_batch_slice(&next->edges, first, sm_min(SM_GROUP, next->edges.count - first));
        sm_group_mask mask = next->passing[first / SM_GROUP];
        if (self->falls != next->falls_before)
            sm_filter_select(filter, &group, &mask);
        for (unsigned left = mask; left;) {
            unsigned i = (unsigned)__builtin_ctz(left);
            uint64_t falls = self->falls;
            step(self, sm_edge_at(&group, i));
            if (self->falls != falls)
                sm_filter_select(filter, &group, &mask);
            left = mask & ~1U << i;
        }
    }
}

void sm_shadow_feed(sm_shadow *shadow, const sm_batch *edges)
{
    pass self = {shadow, 0};
    chunk ring[STAGES];
    size_t chunks = (edges->count + CHUNK - 1) / CHUNK;
    for (size_t turn = 0; turn < chunks + STAGES - 1; turn++) {
        if (turn < chunks) {
            ring[turn % STAGES].edges =
                sm_batch_slice(edges, turn * CHUNK, sm_min(CHUNK, edges->count - turn * CHUNK));
            filter_chunk(&self, &ring[turn % STAGES]);
        }
        if (turn >= 1 && turn - 1 < chunks)
            prefetch_chunk(&self, &ring[(turn - 1) % STAGES]);
        if (turn >= 2)
            step_chunk(&self, &ring[(turn - 2) % STAGES]);
    }
}

/* `out` may be the vertices' own memory: edge i ends before vertex i does. */
static size_t list_matched(const sm_shadow *shadow, char *out)
{
    size_t count = 0;
    for (uint32_t y = 0; y < shadow->vertex_count; y++) {
        sm_edge edge = {y, shadow->vertices[y].mate, shadow->vertices[y].weight};
        if (edge.weight > 0 && edge.u < edge.v)
            memcpy(out + count++ * sizeof edge, &edge, sizeof edge);
    }
    return count;
}

sm_status sm_shadow_matching(const sm_shadow *shadow, sm_edge_list *matching, sm_error *error)
{
    SM_TRY(sm_edge_list_reserve(matching, shadow->vertex_count / 2, error));
    matching->count = list_matched(shadow, matching->memory.data);
    return SM_OK;
}

void sm_shadow_take_matching(sm_shadow *shadow, sm_edge_list *matching)
{
    size_t count = list_matched(shadow, shadow->memory.data);
    *matching = (sm_edge_list){shadow->memory.data, count, shadow->memory};
    shadow->memory = (sm_region){0};
    sm_shadow_free(shadow);
}
