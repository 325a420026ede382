/* A solution of Edmonds's dual program, in whole units so that every sum is exact:
 *
 *     minimise    sum y(v) + sum z(S) floor(|S| / 2)
 *     subject to  y(u) + y(v) + the z of the sets that hold both ends >= gain, for every edge
 *                 y >= 0, z >= 0
 *
 * No matching gains more than that sum. Any two sets are nested or disjoint, so they form a
 * forest. Under capacities there are no sets: each y counts as often as its vertex's capacity, and
 * a pair of vertices may have a z of its own, which is whatever its edge still lacks.
 *
 * Under rules, barred pairs need no cover. A y may be below 0 where a vertex has a minimum, and
 * each counts as often as gives the most, from its least load to its capacity, less the steps of
 * that load. The sum then bounds a matching's gains less the steps of its crowding. */
#ifndef SM_RESULT_DUAL_H
#define SM_RESULT_DUAL_H

#include "base/pair_table.h"
#include "result/objective.h"
#include "result/problem.h"

#include <shadowmatch/matcher.h>

typedef struct sm_dual_set {
    sm_wide z;
    sm_wide inherited; /* z and that of every set around it */
    uint32_t parent;   /* an earlier set, or SM_NO_SET */
    uint32_t size;
    uint32_t head; /* the outermost set from which largest subsets lead to this one */
} sm_dual_set;

/* All zeros is no dual. */
typedef struct sm_dual {
    sm_objective objective;
    size_t vertices, set_count;
    void *y;          /* sm_units, or sm_wide if the objective is */
    uint32_t *set_of; /* the smallest set around each vertex, or SM_NO_SET */
    sm_dual_set *sets;
    uint32_t *capacity;    /* or NULL */
    const sm_rules *rules; /* if they bind, or else NULL */
    sm_pair_table pairs;   /* the bits of the weight that each is covered up to */
    sm_region vertex_memory, set_memory, capacity_memory;
} sm_dual;

/* Every y is 0 and there are no sets. Free the dual whether or not these succeed. */
sm_status sm_dual_init(sm_dual *dual, const sm_problem *problem, const sm_objective *objective,
                       sm_error *error);
sm_status sm_dual_copy(sm_dual *copy, const sm_dual *dual, sm_error *error);
void sm_dual_free(sm_dual *dual);

static inline size_t sm_dual_width(const sm_dual *dual)
{
    return dual->objective.wide ? sizeof(sm_wide) : sizeof(sm_units);
}

static inline sm_wide sm_dual_y(const sm_dual *dual, size_t vertex)
{
    return dual->objective.wide ? ((const sm_wide *)dual->y)[vertex]
                                : sm_wide_of(((const sm_units *)dual->y)[vertex]);
}

static inline void sm_dual_set_y(sm_dual *dual, size_t vertex, sm_wide y)
{
    if (dual->objective.wide)
        ((sm_wide *)dual->y)[vertex] = y;
    else
        ((sm_units *)dual->y)[vertex] = sm_wide_narrowed(y);
}

/* An edge's gain less the y of its ends. */
static inline sm_wide sm_dual_beyond_ends(const sm_dual *dual, sm_edge edge)
{
    return sm_wide_subtract(sm_wide_gain(&dual->objective, edge.weight),
                            sm_wide_add(sm_dual_y(dual, edge.u), sm_dual_y(dual, edge.v)));
}

static inline void sm_dual_prefetch(const sm_dual *dual, size_t vertex)
{
    sm_prefetch((const char *)dual->y + vertex * sm_dual_width(dual));
    if (dual->set_count > 0)
        sm_prefetch(&dual->set_of[vertex]);
}

/* Adds set number `set_count`. The caller fills in `set_of`. */
sm_status sm_dual_add_set(sm_dual *dual, uint32_t parent, uint32_t size, sm_wide z,
                          sm_error *error);

/* Under capacities: gives a z to the pair of each edge that lacks some, and to no other. */
sm_status sm_dual_cover_by_pairs(sm_dual *dual, const sm_edge *edges, size_t count,
                                 sm_error *error);

/* The z of an entry of `pairs`. */
sm_wide sm_dual_pair_z(const sm_dual *dual, const sm_pair_entry *pair);

/* The smallest set around two sets, or SM_NO_SET, in time logarithmic in its size. */
uint32_t sm_dual_set_around(const sm_dual *dual, uint32_t a, uint32_t b);

/* The smallest set that holds both vertices, or NULL. */
const sm_dual_set *sm_dual_shared(const sm_dual *dual, uint32_t u, uint32_t v);

/* By how many units an edge's gain exceeds its cover, rounded up: positive if the edge is violated,
 * and 0 if it is tight. A pair's z does not count toward a violated edge, as it falls when y rises.
 */
double sm_dual_any_excess(const sm_dual *dual, sm_edge edge);

static inline double sm_dual_excess(const sm_dual *dual, sm_edge edge)
{
    const sm_units *y = dual->y;
    if (dual->objective.wide || dual->set_count > 0)
        return sm_dual_any_excess(dual, edge);
    const sm_units excess = sm_gain(&dual->objective, edge.weight) - y[edge.u] - y[edge.v];
    return excess > 0 && dual->pairs.count > 0 ? sm_dual_any_excess(dual, edge)
                                               : sm_units_above(excess);
}

/* What a solver pays for a vertex's unit, counted from 0, under rules that bind. */
static inline sm_wide sm_unit_price(const sm_dual *dual, size_t vertex, uint32_t unit)
{
    return unit < dual->rules->minimum[vertex] ? sm_wide_negated(dual->objective.penalty)
           : dual->rules->spreads[vertex]      ? sm_wide_times(dual->objective.step, unit)
                                               : sm_wide_of(0);
}

/* No solver gives a lower y. */
static inline sm_wide sm_dual_floor(const sm_dual *dual, size_t vertex)
{
    return dual->rules ? sm_unit_price(dual, vertex, dual->rules->fixed[vertex]) : sm_wide_of(0);
}

/* A y that covers every edge of its vertex. */
static inline sm_wide sm_dual_ceiling(const sm_dual *dual, double heaviest)
{
    return sm_wide_max(
        sm_wide_add(sm_wide_gain(&dual->objective, heaviest), dual->objective.penalty),
        sm_wide_of(0));
}

/* A vertex's part of the total. That also has the gains of forced pairs. */
sm_wide sm_dual_share(const sm_dual *dual, size_t vertex);
sm_wide sm_dual_total(const sm_dual *dual);

#endif
