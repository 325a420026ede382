#include "first_pass/roster.h"

#include "source/range.h"

void sm_roster_free(sm_roster *roster)
{
    sm_region_free(&roster->side_memory);
    sm_region_free(&roster->capacity_memory);
    sm_region_free(&roster->degree_memory);
}

static void enrol(sm_roster *roster, uint32_t vertex, bool right, const sm_source *source)
{
    if (roster->bipartite)
        roster->side[vertex] = right ? SM_RIGHT : SM_LEFT;
    if (roster->table)
        roster->capacity[vertex] = sm_capacity_of(
            roster->table, source ? sm_source_label_of(source, vertex) : (sm_label){NULL, vertex},
            right);
}

static sm_status grow(sm_roster *roster, size_t vertices, const sm_source *source, sm_error *error)
{
    if (roster->bipartite)
        SM_TRY(sm_region_grow(&roster->side_memory, vertices, "the sides", error));
    if (roster->table)
        SM_TRY(sm_region_grow(&roster->capacity_memory, vertices * sizeof(uint32_t),
                              "the capacities", error));
    if (roster->counts_degrees)
        SM_TRY(sm_region_grow(&roster->degree_memory, vertices * sizeof(uint32_t), "the degrees",
                              error));
    roster->side = roster->side_memory.data;
    roster->capacity = roster->capacity_memory.data;
    roster->degree = roster->degree_memory.data;
    const bool known = roster->bipartite ? source != NULL : roster->table != NULL;
    for (uint32_t vertex = (uint32_t)roster->vertices; known && vertex < vertices; vertex++)
        enrol(roster, vertex, source && sm_source_is_target(source, vertex), source);
    roster->vertices = vertices;
    return SM_OK;
}

sm_status sm_roster_place(sm_roster *roster, uint32_t vertex, bool right, sm_error *error)
{
    if (roster->side[vertex] == SM_NO_SIDE)
        enrol(roster, vertex, right, NULL);
    if ((roster->side[vertex] == SM_RIGHT) == right)
        return SM_OK;
    if (roster->table)
        return SM_FAIL(error, SM_BAD_DATA,
                       "vertex %" PRIu32 " is on both sides of a bipartite graph", vertex);
    roster->bipartite = false;
    return SM_OK;
}

sm_status sm_roster_note(sm_roster *roster, const sm_batch *edges, uint64_t vertices,
                         const sm_source *source, sm_error *error)
{
    if (vertices > roster->vertices)
        SM_TRY(grow(roster, vertices, source, error));
    const uint8_t *side = roster->side;
    const uint32_t *u = edges->u, *v = edges->v;
    for (size_t i = 0, count = roster->bipartite ? edges->count : 0; i < count; i++)
        if (side[u[i]] != SM_LEFT || side[v[i]] != SM_RIGHT) {
            SM_TRY(sm_roster_place(roster, u[i], false, error));
            SM_TRY(sm_roster_place(roster, v[i], true, error));
        }
    uint32_t *degree = roster->degree;
    for (size_t i = 0, count = degree ? edges->count : 0; i < count; i++) {
        degree[u[i]]++;
        degree[v[i]]++;
    }
    return SM_OK;
}

sm_status sm_roster_end_source(sm_roster *roster, sm_source *source, sm_error *error)
{
    const uint64_t most = UINT64_MAX / 2;
    sm_uint128 units = 0;
    for (size_t side = 0; side < 2; side++)
        units += (sm_uint128)source->facts.unlisted[side] *
                 (roster->table ? sm_usual_capacity(roster->table, side) : 1);
    roster->unlisted = units < most ? (uint64_t)units : most;
    /* Of several ranges, the one that merges the others warns. */
    if (!roster->table || (source->range && source->range->own.coverage.first > 0))
        return SM_OK;
    return sm_capacity_table_judge(roster->table, &source->reading.notes, error);
}

sm_status sm_roster_describe(const sm_roster *roster, sm_problem *problem, sm_error *error)
{
    problem->vertices = roster->vertices;
    if (roster->bipartite)
        SM_TRY(sm_problem_make_sides(problem, error));
    for (uint32_t vertex = 0; problem->right && vertex < roster->vertices; vertex++)
        problem->right[vertex] = sm_is_on_right(roster, vertex);
    if (roster->degree) {
        SM_TRY(sm_problem_make_degrees(problem, error));
        memcpy(problem->degree, roster->degree, roster->vertices * sizeof *roster->degree);
    }
    if (!roster->table)
        return SM_OK;
    SM_TRY(sm_problem_make_capacities(problem, error));
    for (uint32_t vertex = 0; vertex < roster->vertices; vertex++)
        problem->capacity[vertex] =
            roster->bipartite && roster->side[vertex] == SM_NO_SIDE
                ? sm_capacity_of(roster->table, (sm_label){NULL, vertex}, false)
                : roster->capacity[vertex];
    return sm_capacity_table_judge(roster->table, NULL, error);
}
