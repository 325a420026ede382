#include "onepass/shadow.h"

#include "onepass/shadow_unrolled.h"

/* After this many, it is quicker to test the whole rest of the slice again. */
enum { MAX_RECALLS = 96 };

/* One slice of a batch, while its edges are stepped. */
typedef struct slice {
    sm_shadow *shadow;
    const sm_batch *edges;
    size_t group;
    unsigned recalls;
    sm_group_mask waiting[SM_MAX_SLICE_GROUPS]; /* the edges that may pass */
} slice;

void sm_shadow_init(sm_shadow *shadow, double k, sm_simd simd)
{
    *shadow = (sm_shadow){.k = k};
    sm_filter_init(&shadow->filter, true, simd);
}

void sm_shadow_free(sm_shadow *shadow)
{
    sm_region_free(&shadow->memory);
    sm_filter_free(&shadow->filter);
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

static sm_group_mask whole_group(const sm_batch *edges, size_t group)
{
    return UINT64_MAX >> (SM_GROUP - sm_group_size(edges, group));
}

/* The slice was filtered by the old threshold, so its edges at the vertex get another turn. */
static void recall_edges_at(slice *self, uint32_t vertex)
{
    if (self->recalls++ > MAX_RECALLS)
        return;
    for (size_t group = self->group; group < sm_group_count(self->edges); group++)
        self->waiting[group] |=
            self->recalls > MAX_RECALLS
                ? whole_group(self->edges, group)
                : sm_sieve_touching(&self->shadow->filter.sieve, self->edges, group, vertex);
}

/* Nothing is recalled if each end's new threshold is at least the sum of the old two, which covers
 * an edge parallel to the new one too. */
static void set_codes(slice *self, uint32_t u, uint32_t v)
{
    sm_shadow *shadow = self->shadow;
    sm_filter *filter = &shadow->filter;
    uint16_t at_u = code_of(shadow->k, &shadow->vertices[u], &shadow->vertices[v]);
    uint16_t at_v = code_of(shadow->k, &shadow->vertices[v], &shadow->vertices[u]);
    double before = sm_threshold_of(filter->codes[u]) + sm_threshold_of(filter->codes[v]);
    sm_filter_set(filter, u, at_u);
    sm_filter_set(filter, v, at_v);
    if (!(before <= sm_threshold_of(at_u) && before <= sm_threshold_of(at_v))) {
        recall_edges_at(self, u);
        recall_edges_at(self, v);
    }
}

static void step(sm_shadow *shadow, sm_edge edge, sm_changed *changed)
{
    if (!sm_shadow_step_unrolled(shadow->vertices, shadow->k, edge, changed))
        sm_shadow_step(shadow->vertices, shadow->k, edge, changed);
    shadow->changes += changed->inserted_count > 0;
}

static void step_and_recode(slice *self, sm_edge edge)
{
    sm_shadow *shadow = self->shadow;
    sm_changed changed;
    step(shadow, edge, &changed);
    for (unsigned i = 0; i < changed.freed_count; i++) {
        sm_filter_set(&shadow->filter, changed.freed[i], 0);
        recall_edges_at(self, changed.freed[i]);
    }
    for (unsigned i = 0; i < changed.inserted_count; i++)
        set_codes(self, changed.inserted[i].u, changed.inserted[i].v);
}

static inline void prefetch_vertex(const sm_shadow *shadow, uint32_t y)
{
    sm_prefetch_far(&shadow->vertices[y]);
    sm_prefetch_far(&shadow->vertices[y].shadow);
}

static inline void prefetch_neighbours(const sm_shadow *shadow, uint32_t y)
{
    prefetch_vertex(shadow, shadow->vertices[y].mate);
    prefetch_vertex(shadow, shadow->vertices[y].shadow);
}

static inline void prefetch_mate_code(const sm_shadow *shadow, uint32_t y)
{
    sm_prefetch_far(&shadow->filter.codes[shadow->vertices[y].mate]);
    sm_prefetch_to_write(&shadow->filter.sieve.levels[shadow->vertices[y].mate / 4]);
}

static void prefetch_selection(const sm_shadow *shadow, const sm_selection *selection)
{
    const sm_batch *edges = &selection->edges;
    for (size_t i = 0; i < selection->count; i++) {
        prefetch_vertex(shadow, edges->u[selection->positions[i]]);
        prefetch_vertex(shadow, edges->v[selection->positions[i]]);
    }
    /* A scout has read these levels, on another core. */
    for (size_t i = 0; shadow->filter.scout && i < selection->count; i++) {
        sm_prefetch_to_write(&shadow->filter.sieve.levels[edges->u[selection->positions[i]] / 4]);
        sm_prefetch_to_write(&shadow->filter.sieve.levels[edges->v[selection->positions[i]] / 4]);
    }
    for (size_t i = 0; i < selection->count; i++) {
        uint32_t u = edges->u[selection->positions[i]], v = edges->v[selection->positions[i]];
        prefetch_neighbours(shadow, u);
        prefetch_neighbours(shadow, v);
        prefetch_mate_code(shadow, u);
        prefetch_mate_code(shadow, v);
    }
}

static void step_selection(sm_shadow *shadow, const sm_selection *selection)
{
    slice self = {.shadow = shadow, .edges = &selection->edges};
    for (size_t i = 0; i < selection->count; i++)
        self.waiting[selection->positions[i] / SM_GROUP] |= (sm_group_mask)1
                                                            << selection->positions[i] % SM_GROUP;
    for (; self.group < sm_group_count(self.edges); self.group++) {
        const sm_group_mask *waiting = &self.waiting[self.group];
        /* Read anew after each step, which may have recalled later edges. */
        for (sm_group_mask left = *waiting; left; left = *waiting & ~(left ^ (left - 1))) {
            size_t i = sm_first_of(self.group, left);
            if (sm_filter_passes(&shadow->filter, self.edges, i))
                step_and_recode(&self, sm_edge_at(self.edges, i));
        }
    }
}

static void feed_filtered(sm_shadow *shadow, const sm_batch *edges)
{
    sm_selection selection;
    sm_filter_tune(&shadow->filter, edges);
    for (size_t first = 0; first < edges->count; first += selection.edges.count) {
        sm_filter_select(&shadow->filter, edges, first, &selection);
        prefetch_selection(shadow, &selection);
        step_selection(shadow, &selection);
    }
}

static void feed_unfiltered(sm_shadow *shadow, const sm_batch *edges)
{
    enum { NEIGHBOURS_AHEAD = 8, ENDS_AHEAD = 16 };
    for (size_t i = 0; i < edges->count; i++) {
        if (i + ENDS_AHEAD < edges->count) {
            prefetch_vertex(shadow, edges->u[i + ENDS_AHEAD]);
            prefetch_vertex(shadow, edges->v[i + ENDS_AHEAD]);
            prefetch_neighbours(shadow, edges->u[i + NEIGHBOURS_AHEAD]);
            prefetch_neighbours(shadow, edges->v[i + NEIGHBOURS_AHEAD]);
        }
        sm_changed changed;
        step(shadow, sm_edge_at(edges, i), &changed);
    }
}

static void recode_all(sm_shadow *shadow)
{
    for (uint32_t vertex = 0; vertex < shadow->vertex_count; vertex++) {
        const sm_vertex *y = &shadow->vertices[vertex];
        sm_filter_set(&shadow->filter, vertex,
                      y->weight > 0 ? code_of(shadow->k, y, &shadow->vertices[y->mate]) : 0);
    }
}

/* While most edges change the matching, the filter only costs. Bringing it back takes a pass over
 * the vertices, so it is set aside only after as many such edges. */
void sm_shadow_feed(sm_shadow *shadow, const sm_batch *edges)
{
    const uint64_t before = shadow->changes;
    (shadow->unfiltered ? feed_unfiltered : feed_filtered)(shadow, edges);
    bool busy = 2 * (shadow->changes - before) >= edges->count;
    shadow->busy_edges = busy ? shadow->busy_edges + edges->count : 0;
    if (shadow->unfiltered && !busy)
        recode_all(shadow);
    shadow->unfiltered = shadow->busy_edges > shadow->vertex_count;
}

void sm_shadow_feed_scouted(sm_shadow *shadow, const sm_batch *edges, const sm_scouted *report)
{
    sm_filter *filter = &shadow->filter;
    sm_scout_begin(filter->scout, report);
    sm_shadow_feed(shadow, edges);
    sm_scout_end(filter->scout, &filter->sieve, sm_sieve_vertices(filter->level_memory.size));
}

sm_vertex sm_shadow_vertex(const sm_shadow *shadow, uint32_t y)
{
    return shadow->vertices[y];
}

void sm_shadow_restore_vertex(sm_shadow *shadow, uint32_t y, sm_vertex state)
{
    shadow->vertices[y] = state;
}

void sm_shadow_restored(sm_shadow *shadow)
{
    recode_all(shadow);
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
