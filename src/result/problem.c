#include "result/problem.h"

sm_status sm_problem_make_sides(sm_problem *problem, sm_error *error)
{
    SM_TRY(sm_region_grow(&problem->side_memory, problem->vertices, "the sides", error));
    problem->right = problem->side_memory.data;
    return SM_OK;
}

sm_status sm_problem_make_degrees(sm_problem *problem, sm_error *error)
{
    SM_TRY(sm_region_grow(&problem->degree_memory, problem->vertices * sizeof *problem->degree,
                          "the degrees", error));
    problem->degree = problem->degree_memory.data;
    return SM_OK;
}

sm_status sm_problem_make_capacities(sm_problem *problem, sm_error *error)
{
    SM_TRY(sm_region_grow(&problem->capacity_memory, problem->vertices * sizeof *problem->capacity,
                          "the capacities", error));
    problem->capacity = problem->capacity_memory.data;
    return SM_OK;
}

static bool side_of(const sm_problem *problem, size_t vertex)
{
    return problem->right && problem->right[vertex];
}

uint64_t sm_side_capacity(const sm_problem *problem, bool right)
{
    uint64_t total = 0;
    for (size_t vertex = 0; vertex < problem->vertices; vertex++)
        total += side_of(problem, vertex) == right ? sm_capacity_at(problem, vertex) : 0;
    return total;
}

uint64_t sm_total_capacity(const sm_problem *problem)
{
    return sm_side_capacity(problem, false) + sm_side_capacity(problem, true);
}

int sm_spread_bits(const sm_problem *problem)
{
    uint64_t most = 1;
    if (!problem->rules || !problem->rules->has_spread)
        return 0;
    for (size_t vertex = 0; vertex < problem->vertices; vertex++)
        most = sm_max(most, problem->rules->spreads[vertex] ? sm_capacity_at(problem, vertex) : 0);
    return (int)sm_bit_length(sm_min(most, sm_max(problem->vertices, 1)));
}

/* Beyond its first. No vertex has more partners than there are vertices. */
static uint64_t spare_units(const sm_problem *problem, size_t vertex)
{
    return sm_max(sm_min(problem->capacity[vertex], problem->vertices), 1) - 1;
}

/* A side can use no more capacity than the other has. */
sm_status sm_problem_make_slots(sm_problem *problem, uint64_t most, sm_error *error)
{
    const size_t vertices = problem->vertices;
    uint64_t spare[2] = {0}, granted[2];
    for (size_t vertex = 0; vertex < vertices; vertex++)
        spare[side_of(problem, vertex)] += spare_units(problem, vertex);
    for (int side = 0; side < 2; side++)
        granted[side] =
            problem->right ? sm_min(spare[side], sm_side_capacity(problem, !side)) : spare[side];
    const uint64_t wanted = granted[0] + granted[1],
                   extra = sm_min(sm_min(wanted, most), UINT32_MAX - vertices);
    for (int side = 0; extra < wanted && side < 2; side++)
        granted[side] = (uint64_t)((sm_uint128)granted[side] * extra / wanted);
    SM_TRY(sm_region_grow(&problem->slot_memory,
                          vertices * sizeof(sm_slot_range) + (vertices + extra) * sizeof(uint32_t),
                          "the capacities", error));
    problem->slots = problem->slot_memory.data;
    problem->owner = (uint32_t *)(problem->slots + vertices);
    problem->slot_count = 0;
    problem->spare_slots = most;
    for (uint32_t vertex = 0; vertex < vertices; vertex++) {
        const bool side = side_of(problem, vertex);
        const uint32_t count = 1 + (uint32_t)((sm_uint128)spare_units(problem, vertex) *
                                              granted[side] / sm_max(spare[side], 1));
        problem->slots[vertex] = (sm_slot_range){(uint32_t)problem->slot_count, count};
        for (uint32_t i = 0; i < count; i++)
            problem->owner[problem->slot_count++] = vertex;
    }
    return SM_OK;
}

void sm_problem_free(sm_problem *problem)
{
    sm_region_free(&problem->side_memory);
    sm_region_free(&problem->degree_memory);
    sm_region_free(&problem->capacity_memory);
    sm_region_free(&problem->slot_memory);
    sm_rules_release(problem->rules);
    *problem = (sm_problem){0};
}
