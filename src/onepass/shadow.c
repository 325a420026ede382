#include "onepass/shadow.h"

#include "base/edge_buffer.h"
#include "onepass/shadow_unrolled.h"
#include "onepass/turns.h"

void sm_shadow_init(sm_shadow *shadow, double k, sm_simd simd)
{
    *shadow = (sm_shadow){.k = k};
    sm_filter_init(&shadow->filter, true, simd);
}

void sm_shadow_free(sm_shadow *shadow)
{
    sm_vertex_table_free(&shadow->vertices);
    sm_filter_free(&shadow->filter);
}

sm_status sm_shadow_grow(sm_shadow *shadow, uint64_t vertices, sm_error *error)
{
    SM_TRY(sm_filter_grow(&shadow->filter, vertices, error));
    return sm_vertex_table_grow(&shadow->vertices, vertices, error);
}

void sm_shadow_populate(sm_shadow *shadow, const sm_batch *edges, sm_team *team)
{
    if (shadow->vertices.used || shadow->vertices.count == 0)
        return;
    sm_vertex_table_populate(&shadow->vertices, edges, team);
    sm_region_populate(&shadow->filter.code_memory, team);
}

/* Any set A that touches the matched edge gy pays k w(gy) for it, and can win back only the
 * shadow-edge at g. So with t(y) = k w(gy) - w(ag) >= 0 at both ends, an edge with
 * w <= t(y1) + t(y2) has r(A) <= 0 for every A.
 *
 * An edge parallel to gy pays for it once, not twice. Both ends therefore take the smaller of
 * their thresholds, and the filter counts equal codes once. If the two shadow-edges together
 * outweigh k w(gy), one end lets everything pass.
 *
 * `near` and `far` are the weights of the shadow-edges at y and at g. The margin covers the step's
 * own rounding, which is relative except near the smallest doubles. */
static uint16_t code_of(double k, double weight, double near, double far)
{
    double price = k * weight;
    price = (price < DBL_MAX ? price : DBL_MAX) * (1 - 0x1p-40);
    if (price < 0x1p-960)
        return SM_ALWAYS_PASS;
    if (near + far <= price)
        return sm_code_of(price - (near > far ? near : far));
    return far >= near || far > price ? SM_ALWAYS_PASS : sm_code_of(price - far);
}

/* Nothing is recalled if each end's new threshold is at least the sum of the old two, which covers
 * an edge parallel to the new one too. */
static inline void set_codes(sm_shadow *shadow, sm_turns *turns, sm_edge edge, double shadow_at_u,
                             double shadow_at_v)
{
    sm_filter *filter = &shadow->filter;
    const uint32_t u = edge.u, v = edge.v;
    uint16_t at_u = code_of(shadow->k, edge.weight, shadow_at_u, shadow_at_v);
    uint16_t at_v = code_of(shadow->k, edge.weight, shadow_at_v, shadow_at_u);
    double before = sm_threshold_of(filter->codes[u]) + sm_threshold_of(filter->codes[v]);
    sm_filter_set(filter, u, at_u);
    sm_filter_set(filter, v, at_v);
    if (!(before <= sm_threshold_of(at_u) && before <= sm_threshold_of(at_v))) {
        sm_turns_recall(turns, u);
        sm_turns_recall(turns, v);
    }
}

/* Without shadow-edges, the input edge is the only candidate. */
static inline unsigned best_set(const sm_shadow *shadow, sm_edge edge, sm_vertex y1, sm_vertex y2)
{
    if (y1.shadow_weight + y2.shadow_weight > 0 || y1.mate == edge.v)
        return sm_shadow_best_set(&shadow->vertices, shadow->k, edge);
    return edge.weight > shadow->k * (y1.weight + y2.weight) ? SM_WITH_INPUT : 0;
}

static void finish_step(sm_shadow *shadow, sm_edge edge, unsigned best, sm_changed *changed)
{
    sm_vertex_table_admit(&shadow->vertices, edge.weight);
    if (best == SM_NOT_ON_A_PATH)
        sm_vertex_table_step(&shadow->vertices, shadow->k, edge, changed);
    else
        sm_shadow_insert(&shadow->vertices, edge, best, changed);
    shadow->changes += changed->inserted_count > 0;
}

static void finish_and_recode(sm_shadow *shadow, sm_turns *turns, sm_edge edge, unsigned best)
{
    sm_changed changed;
    finish_step(shadow, edge, best, &changed);
    for (unsigned i = 0; i < changed.freed_count; i++) {
        sm_filter_set(&shadow->filter, changed.freed[i], 0);
        sm_turns_recall(turns, changed.freed[i]);
    }
    for (unsigned i = 0; i < changed.inserted_count; i++) {
        const sm_edge inserted = changed.inserted[i];
        set_codes(shadow, turns, inserted, sm_shadow_vertex(shadow, inserted.v).shadow_weight,
                  sm_shadow_vertex(shadow, inserted.u).shadow_weight);
    }
}

/* The vertex that an edge at y frees. Nothing predicts which ends have a mate, so one without
 * stands in its place, which spares a branch. */
static inline uint32_t mate_or_self(sm_vertex state, uint32_t y)
{
    return state.mate | (y & -(uint32_t)(state.weight == 0));
}

/* finish_step for the commonest set. */
static inline void insert_alone(sm_shadow *shadow, sm_edge edge, sm_vertex y1, sm_vertex y2)
{
    sm_vertex_table_admit(&shadow->vertices, edge.weight);
    const sm_vertex_table table = shadow->vertices; /* a copy, which no store can alias */
    sm_vertex_set(&table, mate_or_self(y1, edge.u), (sm_vertex){0});
    sm_vertex_set(&table, mate_or_self(y2, edge.v), (sm_vertex){0});
    sm_vertex_set(&table, edge.u, (sm_vertex){edge.weight, y2.weight, edge.v, y2.mate});
    sm_vertex_set(&table, edge.v, (sm_vertex){edge.weight, y1.weight, edge.u, y1.mate});
    shadow->changes++;
}

/* At least one end has a mate. */
static inline void insert_alone_and_recode(sm_shadow *shadow, sm_turns *turns, sm_edge edge,
                                           sm_vertex y1, sm_vertex y2)
{
    const uint32_t g1 = mate_or_self(y1, edge.u), g2 = mate_or_self(y2, edge.v);
    insert_alone(shadow, edge, y1, y2);
    sm_filter_set(&shadow->filter, g1, 0);
    sm_filter_set(&shadow->filter, g2, 0);
    set_codes(shadow, turns, edge, y1.weight, y2.weight);
    sm_turns_recall(turns, g1 != edge.u ? g1 : g2);
    if ((g1 != edge.u) & (g2 != edge.v))
        sm_turns_recall(turns, g2);
}

/* The commonest step of all. */
static inline void join_free_ends(sm_shadow *shadow, sm_turns *turns, sm_edge edge)
{
    sm_vertex_table_admit(&shadow->vertices, edge.weight);
    const sm_vertex_table table = shadow->vertices;
    const uint16_t code = code_of(shadow->k, edge.weight, 0, 0);
    sm_vertex_set(&table, edge.u, (sm_vertex){edge.weight, .mate = edge.v});
    sm_vertex_set(&table, edge.v, (sm_vertex){edge.weight, .mate = edge.u});
    sm_filter_set(&shadow->filter, edge.u, code);
    sm_filter_set(&shadow->filter, edge.v, code);
    shadow->changes++;
    if (code == SM_ALWAYS_PASS) {
        sm_turns_recall(turns, edge.u);
        sm_turns_recall(turns, edge.v);
    }
}

static void prefetch_vertices(const sm_shadow *shadow, const uint32_t *vertices, size_t count)
{
    const char *table = shadow->vertices.memory.data;
    const size_t size = sm_vertex_size(&shadow->vertices);
    for (size_t i = 0; i < count; i++) {
        sm_prefetch(table + vertices[i] * size);
        if (size == sizeof(sm_vertex))
            sm_prefetch(table + vertices[i] * size + size - 1);
    }
}

/* What the steps will touch, as far as it can be told before the first. The lists come first, so
 * that the misses follow each other closely and none is for a vertex that is not needed. */
static void prefetch_steps(const sm_shadow *shadow, const sm_selection *selection)
{
    enum { MOST_ENDS = 2 * SM_COUNT_OF(selection->positions) };
    const sm_batch *edges = &selection->edges;
    const sm_filter *filter = &shadow->filter;
    uint32_t ends[MOST_ENDS], mates[MOST_ENDS], shadows[MOST_ENDS];
    size_t end_count = 0, mate_count = 0, shadow_count = 0;
    mates[0] = shadows[0] = 0; /* gcc cannot tell that an empty list is never read */
    if (selection->count == 0)
        return;
    for (size_t i = 0; i < selection->count; i++) {
        ends[end_count++] = edges->u[selection->positions[i]];
        ends[end_count++] = edges->v[selection->positions[i]];
    }
    prefetch_vertices(shadow, ends, end_count);
    /* A scout has read these levels, on another core. */
    for (size_t i = 0; filter->watched && !shadow->unfiltered && i < end_count; i++)
        sm_prefetch_to_write(&filter->sieve.levels[ends[i] / 16]);
    for (size_t i = 0; i < end_count; i += 2) {
        const sm_vertex y[2] = {sm_vertex_at(&shadow->vertices, ends[i]),
                                sm_vertex_at(&shadow->vertices, ends[i + 1])};
        const bool wins =
            edges->weight[selection->positions[i / 2]] > shadow->k * (y[0].weight + y[1].weight);
        for (size_t end = 0; end < 2; end++) {
            mates[mate_count] = y[end].mate;
            mate_count += wins & (y[end].weight > 0);
            shadows[shadow_count] = y[end].shadow;
            shadow_count += y[end].shadow_weight > 0;
        }
    }
    prefetch_vertices(shadow, shadows, shadow_count);
    prefetch_vertices(shadow, mates, mate_count);
    for (size_t i = 0; !shadow->unfiltered && i < mate_count; i++) {
        sm_prefetch(&filter->codes[mates[i]]);
        sm_prefetch_to_write(&filter->sieve.levels[mates[i] / 16]);
    }
}

static void feed_filtered(sm_shadow *shadow, const sm_batch *edges)
{
    sm_selection selection;
    sm_turns turns;
    sm_filter_tune(&shadow->filter, edges);
    for (size_t first = 0; first < edges->count; first += selection.edges.count) {
        sm_filter_select(&shadow->filter, edges, first, &selection);
        prefetch_steps(shadow, &selection);
        sm_turns_init(&turns, &shadow->filter, &selection);
        for (sm_edge edge; sm_turns_next(&turns, &edge);) {
            const sm_vertex y1 = sm_vertex_at(&shadow->vertices, edge.u),
                            y2 = sm_vertex_at(&shadow->vertices, edge.v);
            if (y1.weight + y2.weight == 0) {
                join_free_ends(shadow, &turns, edge);
                continue;
            }
            const unsigned best = best_set(shadow, edge, y1, y2);
            if (best == SM_WITH_INPUT)
                insert_alone_and_recode(shadow, &turns, edge, y1, y2);
            else if (best)
                finish_and_recode(shadow, &turns, edge, best);
        }
    }
}

static void feed_unfiltered(sm_shadow *shadow, const sm_batch *edges)
{
    sm_selection all;
    for (size_t i = 0; i < SM_BURST; i++)
        all.positions[i] = (uint16_t)i;
    for (size_t first = 0; first < edges->count; first += all.count) {
        all.count = sm_min(SM_BURST, edges->count - first);
        all.edges = sm_batch_slice(edges, first, all.count);
        prefetch_steps(shadow, &all);
        for (size_t i = 0; i < all.count; i++) {
            const sm_edge edge = sm_edge_at(&all.edges, i);
            sm_changed changed;
            const sm_vertex y1 = sm_vertex_at(&shadow->vertices, edge.u),
                            y2 = sm_vertex_at(&shadow->vertices, edge.v);
            const unsigned best = best_set(shadow, edge, y1, y2);
            if (best == SM_WITH_INPUT)
                insert_alone(shadow, edge, y1, y2);
            else if (best)
                finish_step(shadow, edge, best, &changed);
        }
    }
}

static void recode_all(sm_shadow *shadow)
{
    for (uint32_t vertex = 0; vertex < shadow->vertices.count; vertex++) {
        const sm_vertex y = sm_shadow_vertex(shadow, vertex);
        const double near = sm_shadow_vertex(shadow, y.mate).shadow_weight;
        sm_filter_set(&shadow->filter, vertex,
                      y.weight > 0 ? code_of(shadow->k, y.weight, near, y.shadow_weight) : 0);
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
    shadow->unfiltered = shadow->busy_edges > shadow->vertices.count;
}

void sm_shadow_feed_scouted(sm_shadow *shadow, const sm_batch *edges, const sm_scouted *report)
{
    sm_filter *filter = &shadow->filter;
    filter->watched = true;
    sm_scout_begin(filter->scout, report);
    sm_shadow_feed(shadow, edges);
    sm_scout_end(filter->scout, &filter->sieve, sm_sieve_vertices(filter->level_memory.size));
}

sm_vertex sm_shadow_vertex(const sm_shadow *shadow, uint32_t y)
{
    return sm_vertex_at(&shadow->vertices, y);
}

void sm_shadow_restore_vertex(sm_shadow *shadow, uint32_t y, sm_vertex state)
{
    sm_vertex_table_admit(&shadow->vertices, state.weight);
    sm_vertex_table_admit(&shadow->vertices, state.shadow_weight);
    sm_vertex_set(&shadow->vertices, y, state);
}

void sm_shadow_restored(sm_shadow *shadow)
{
    recode_all(shadow);
}

/* `out` needs room for one edge too many, and may be the vertices' own memory: edge i ends no later
 * than vertex i does. A free vertex has the mate 0. */
static size_t list_matched(const sm_shadow *shadow, char *out)
{
    const sm_vertex_table table = shadow->vertices;
    size_t count = 0;
    for (uint32_t y = 0; y < table.count; y++) {
        const sm_vertex state = sm_vertex_at(&table, y);
        const sm_edge edge = {y, state.mate, state.weight};
        memcpy(out + count * sizeof edge, &edge, sizeof edge);
        count += edge.u < edge.v;
    }
    return count;
}

sm_status sm_shadow_matching(const sm_shadow *shadow, sm_edge_list *matching, sm_error *error)
{
    SM_TRY(sm_edge_list_reserve(matching, shadow->vertices.count / 2 + 1, error));
    matching->count = list_matched(shadow, matching->memory.data);
    return SM_OK;
}

void sm_shadow_take_matching(sm_shadow *shadow, sm_edge_list *matching)
{
    size_t count = list_matched(shadow, shadow->vertices.memory.data);
    *matching = (sm_edge_list){shadow->vertices.memory.data, count, shadow->vertices.memory};
    shadow->vertices.memory = (sm_region){0};
    sm_shadow_free(shadow);
}
