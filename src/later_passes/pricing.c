#include "later_passes/pricing.h"

#include "subgraph/shortlist.h"

#include <stdatomic.h>

enum { PREFETCH_AHEAD = 16, LEAST_EDGES_BETWEEN_FITS = 1 << 22 };

sm_status sm_pricing_begin(sm_pricing *pricing, sm_simd simd, sm_error *error)
{
    const sm_dual *dual = pricing->dual;
    SM_TRY(sm_region_grow(&pricing->raises, dual->vertices * sizeof(sm_units), "the candidates",
                          error));
    SM_TRY(sm_candidates_grow(&pricing->candidates,
                              sm_slot_count(pricing->capacities, dual->vertices), error));
    SM_TRY(sm_candidates_share(&pricing->candidates, error));
    if (!pricing->filtered)
        return SM_OK;
    pthread_rwlock_init(&pricing->fitting, NULL);
    sm_filter_init(&pricing->filter, false, simd);
    SM_TRY(sm_filter_grow(&pricing->filter, dual->vertices, error));
    for (uint32_t vertex = 0; vertex < dual->vertices; vertex++)
        sm_filter_set(&pricing->filter, vertex,
                      sm_code_of(sm_threshold_for(&pricing->objective, dual->y[vertex])));
    return SM_OK;
}

void sm_pricing_free(sm_pricing *pricing)
{
    sm_filter_free(&pricing->filter);
    sm_region_free(&pricing->raises);
    sm_candidates_free(&pricing->candidates);
    *pricing = (sm_pricing){0};
}

static void ask_raise(sm_pricing *pricing, uint32_t vertex, uint32_t neighbour, sm_units excess)
{
    const sm_capacity *of = pricing->capacities->of;
    const unsigned halves = of ? sm_halves_to_cover(of[vertex].pairs, of[neighbour].pairs) : 1;
    sm_units *raise = (sm_units *)pricing->raises.data + vertex, seen = SM_LOAD_SHARED(raise);
    const sm_units share = (halves * excess + 1) / 2;
    while (share > seen && !__atomic_compare_exchange_n(raise, &seen, share, true, __ATOMIC_RELAXED,
                                                        __ATOMIC_RELAXED))
        continue;
}

/* Those that y alone does not cover wait, so that what else they need is fetched for all at once.
 */
typedef struct uncovered {
    size_t count;
    struct {
        sm_edge edge;
        sm_units excess;
    } all[SM_BURST];
} uncovered;

static void settle(sm_pricing *pricing, uncovered *waiting)
{
    uint64_t violated = 0;
    for (size_t i = 0; i < waiting->count; i++) {
        const sm_edge edge = waiting->all[i].edge;
        const sm_units excess =
            waiting->all[i].excess - sm_dual_between(pricing->dual, edge.u, edge.v);
        if (excess <= 0)
            continue;
        violated++;
        ask_raise(pricing, edge.u, edge.v, excess);
        ask_raise(pricing, edge.v, edge.u, excess);
        sm_candidates_offer(&pricing->candidates,
                            (sm_edge){sm_slot_of(pricing->capacities, edge.u, edge.v),
                                      sm_slot_of(pricing->capacities, edge.v, edge.u), edge.weight},
                            sm_rank_of((double)excess));
    }
    pricing->violated += violated;
    waiting->count = 0;
}

static void prefetch_lists(const sm_pricing *pricing, uint32_t vertex)
{
    if (pricing->dual->set_count > 0)
        sm_prefetch(&pricing->dual->set_of[vertex]);
    sm_prefetch((const sm_units *)pricing->raises.data + vertex);
    if (!pricing->capacities->of)
        sm_prefetch(pricing->candidates.least[vertex]);
}

static inline void price(sm_pricing *pricing, sm_edge edge, uncovered *waiting)
{
    const sm_dual *dual = pricing->dual;
    if (edge.weight > pricing->heaviest)
        return;
    sm_units excess = sm_gain(&pricing->objective, edge.weight) - dual->y[edge.u] - dual->y[edge.v];
    if (excess <= 0)
        return;
    prefetch_lists(pricing, edge.u);
    prefetch_lists(pricing, edge.v);
    waiting->all[waiting->count].edge = edge;
    waiting->all[waiting->count].excess = excess;
    if (++waiting->count == SM_BURST)
        settle(pricing, waiting);
}

static void price_all(sm_pricing *pricing, const sm_batch *edges, uncovered *waiting)
{
    for (size_t i = 0; i < edges->count; i++) {
        const size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(&pricing->dual->y[edges->u[ahead]]);
        sm_prefetch(&pricing->dual->y[edges->v[ahead]]);
        price(pricing, sm_edge_at(edges, i), waiting);
    }
}

/* At the start, and each time that the pass has grown by so many edges that a fit costs little. */
static void fit_now_and_then(sm_pricing *pricing, const sm_batch *edges)
{
    const uint64_t period = sm_max(4 * pricing->dual->vertices, LEAST_EDGES_BETWEEN_FITS),
                   before = atomic_fetch_add(&pricing->edges, edges->count);
    if (before % period != 0 && before % period + edges->count <= period)
        return;
    pthread_rwlock_wrlock(&pricing->fitting);
    sm_filter_fit(&pricing->filter, edges);
    pthread_rwlock_unlock(&pricing->fitting);
}

static void price_filtered(sm_pricing *pricing, const sm_batch *edges, uncovered *waiting)
{
    sm_selection passing;
    fit_now_and_then(pricing, edges);
    pthread_rwlock_rdlock(&pricing->fitting);
    for (size_t first = 0; first < edges->count; first += passing.edges.count) {
        sm_filter_select(&pricing->filter, edges, first, &passing);
        for (size_t i = 0; i < passing.count; i++) {
            sm_prefetch(&pricing->dual->y[passing.edges.u[passing.positions[i]]]);
            sm_prefetch(&pricing->dual->y[passing.edges.v[passing.positions[i]]]);
        }
        for (size_t i = 0; i < passing.count; i++)
            price(pricing, sm_edge_at(&passing.edges, passing.positions[i]), waiting);
    }
    pthread_rwlock_unlock(&pricing->fitting);
}

void sm_pricing_feed(sm_pricing *pricing, const sm_batch *edges)
{
    uncovered waiting;
    waiting.count = 0;
    (pricing->filtered ? price_filtered : price_all)(pricing, edges, &waiting);
    settle(pricing, &waiting);
}

sm_status sm_pricing_cover(const sm_pricing *pricing, sm_dual *cover, sm_error *error)
{
    SM_TRY(sm_dual_copy(cover, pricing->dual, error));
    for (size_t vertex = 0; vertex < cover->vertices; vertex++)
        cover->y[vertex] += ((const sm_units *)pricing->raises.data)[vertex];
    return SM_OK;
}

sm_status sm_pricing_collect(const sm_pricing *pricing, sm_edge_list *list, sm_error *error)
{
    const uint32_t *owner = pricing->capacities->owner;
    const size_t first = list->count;
    SM_TRY(sm_candidates_collect(&pricing->candidates, list, error));
    for (size_t i = first; owner && i < list->count; i++)
        list->edges[i] =
            (sm_edge){owner[list->edges[i].u], owner[list->edges[i].v], list->edges[i].weight};
    return SM_OK;
}
