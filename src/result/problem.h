/* What is to be solved, apart from the edges: the objective, and each vertex's side and capacity.
 * The first pass completes it, and everything after that is given this one value. */
#ifndef SM_RESULT_PROBLEM_H
#define SM_RESULT_PROBLEM_H

#include "base/bits.h"
#include "base/options.h"
#include "result/rules.h"

/* What makes one matching better than another. */
typedef struct sm_criterion {
    bool has_objective; /* another than the heaviest */
    bool minimizes;     /* the input's weights are costs, and are negated on their way in */
    long double worth;  /* of a pair beside its weight: infinite if the number comes first */
} sm_criterion;

/* A vertex has a slot for each unit of capacity that its edges can use, and at least one. Whatever
 * is kept for a vertex without capacities is kept for a slot with them. */
typedef struct sm_slot_range {
    uint32_t first, count;
} sm_slot_range;

/* All zeros is the heaviest matching of no vertices. */
typedef struct sm_problem {
    sm_criterion criterion;
    double heaviest; /* of all weights, with costs negated */
    size_t vertices;
    bool *right;          /* NULL without sides */
    uint32_t *degree;     /* a hint, or NULL */
    uint32_t *capacity;   /* NULL if each is 1, and then so are the next two */
    sm_slot_range *slots; /* by vertex */
    uint32_t *owner;      /* by slot */
    size_t slot_count;
    uint64_t spare_slots; /* that they were made with */
    sm_region side_memory, degree_memory, capacity_memory, slot_memory;
    sm_rules *rules; /* held, or NULL */
} sm_problem;

static inline sm_criterion sm_criterion_of(const sm_options *options)
{
    return (sm_criterion){sm_has_objective(options), options->minimize == SM_YES,
                          sm_worth_of_a_pair(options)};
}

/* Each makes an array for the caller to fill. */
sm_status sm_problem_make_sides(sm_problem *problem, sm_error *error);
sm_status sm_problem_make_degrees(sm_problem *problem, sm_error *error);
sm_status sm_problem_make_capacities(sm_problem *problem, sm_error *error);

/* Shares out slots by capacity: one for each vertex, and up to `most` more. */
sm_status sm_problem_make_slots(sm_problem *problem, uint64_t most, sm_error *error);

void sm_problem_free(sm_problem *problem);

/* Of all vertices, or of one side. */
uint64_t sm_total_capacity(const sm_problem *problem);
uint64_t sm_side_capacity(const sm_problem *problem, bool right);

static inline uint32_t sm_capacity_at(const sm_problem *problem, size_t vertex)
{
    return problem->capacity ? problem->capacity[vertex] : 1;
}

/* What forced pairs leave of it. */
static inline uint32_t sm_free_capacity(const sm_problem *problem, size_t vertex)
{
    return sm_capacity_at(problem, vertex) -
           (sm_rules_bind(problem->rules) ? problem->rules->fixed[vertex] : 0);
}

/* Every load on the side that is spread is below 2 to this power. 0 without a spread. */
int sm_spread_bits(const sm_problem *problem);

/* False where only the fractional optimum is found: under capacities, in a graph without sides. */
static inline bool sm_is_solved_whole(const sm_problem *problem)
{
    return !problem->capacity || problem->right;
}

/* Where a vertex keeps its edges to a neighbour. */
static inline uint32_t sm_slot_among(const sm_slot_range *slots, uint32_t vertex,
                                     uint32_t neighbour)
{
    if (!slots)
        return vertex;
    const uint64_t hash = (((uint64_t)vertex << 32 | neighbour) * 0x9E3779B97F4A7C15U) >> 32;
    return slots[vertex].first + (uint32_t)(hash * slots[vertex].count >> 32);
}

static inline uint32_t sm_slot_of(const sm_problem *problem, uint32_t vertex, uint32_t neighbour)
{
    return sm_slot_among(problem->slots, vertex, neighbour);
}

static inline size_t sm_slot_count(const sm_problem *problem)
{
    return problem->slots ? problem->slot_count : problem->vertices;
}

/* How many halves of an uncovered edge a vertex takes on: each unit of its y counts `own` times in
 * the bound, and each of its neighbour's `other` times. */
static inline unsigned sm_halves_to_cover(uint32_t own, uint32_t other)
{
    return (unsigned)(own <= other) + (own < other);
}

#endif
