#include "first_pass/roster.h"

#include "source/range.h"

void sm_roster_free(sm_roster *roster)
{
    sm_region_free(&roster->side_memory);
    sm_region_free(&roster->capacity_memory);
    sm_region_free(&roster->degree_memory);
    sm_region_free(&roster->minimum_memory);
}

static sm_status find_minimum(const sm_roster *roster, sm_label label, bool right,
                              uint32_t capacity, uint32_t *minimum, sm_error *error)
{
    *minimum = sm_capacity_of(roster->minimums, label, right);
    if (*minimum <= capacity)
        return SM_OK;
    char digits[SM_LABEL_DIGITS_SIZE];
    const char *path;
    sm_error_set(error, SM_BAD_DATA,
                 "%s \"%.80s\" has a minimum of %" PRIu32 ", above its capacity of %" PRIu32,
                 sm_side_name(roster->bipartite, right), sm_label_spelled(label, digits).text,
                 *minimum, capacity);
    uint64_t line = sm_capacity_line(roster->minimums, label, right, &path);
    if (line > 0)
        sm_error_prefix(error, "%s:%" PRIu64 ": ", path, line);
    line = roster->table ? sm_capacity_line(roster->table, label, right, &path) : 0;
    if (line > 0)
        sm_error_append(error, " at %s:%" PRIu64, path, line);
    return SM_BAD_DATA;
}

static sm_status enrol(sm_roster *roster, uint32_t vertex, bool right, const sm_source *source,
                       sm_error *error)
{
    if (roster->bipartite)
        roster->side[vertex] = right ? SM_RIGHT : SM_LEFT;
    if (!roster->table && !roster->minimums)
        return SM_OK;
    const sm_label label = source ? sm_source_label_of(source, vertex) : (sm_label){NULL, vertex};
    if (roster->table)
        roster->capacity[vertex] = sm_capacity_of(roster->table, label, right);
    return roster->minimums ? find_minimum(roster, label, right, sm_roster_capacity(roster, vertex),
                                           &roster->minimum[vertex], error)
                            : SM_OK;
}

static bool is_enrolled(const sm_roster *roster, uint32_t vertex)
{
    return !roster->bipartite || roster->side[vertex] != SM_NO_SIDE;
}

uint32_t sm_roster_capacity(const sm_roster *roster, uint32_t vertex)
{
    return !roster->table ? 1
           : is_enrolled(roster, vertex)
               ? roster->capacity[vertex]
               : sm_capacity_of(roster->table, (sm_label){NULL, vertex}, false);
}

sm_status sm_roster_minimum(const sm_roster *roster, uint32_t vertex, uint32_t *minimum,
                            sm_error *error)
{
    *minimum = roster->minimums ? roster->minimum[vertex] : 0;
    return !roster->minimums || is_enrolled(roster, vertex)
               ? SM_OK
               : find_minimum(roster, (sm_label){NULL, vertex}, false,
                              sm_roster_capacity(roster, vertex), minimum, error);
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
    if (roster->minimums)
        SM_TRY(sm_region_grow(&roster->minimum_memory, vertices * sizeof(uint32_t), "the minimums",
                              error));
    roster->has_labels |= source != NULL;
    roster->minimum = roster->minimum_memory.data;
    roster->side = roster->side_memory.data;
    roster->capacity = roster->capacity_memory.data;
    roster->degree = roster->degree_memory.data;
    const bool known = roster->bipartite ? source != NULL : roster->table || roster->minimums;
    for (uint32_t vertex = (uint32_t)roster->vertices; known && vertex < vertices; vertex++)
        SM_TRY(enrol(roster, vertex, source && sm_source_is_target(source, vertex), source, error));
    roster->vertices = vertices;
    return SM_OK;
}

sm_status sm_roster_place(sm_roster *roster, uint32_t vertex, bool right, sm_error *error)
{
    if (roster->side[vertex] == SM_NO_SIDE)
        SM_TRY(enrol(roster, vertex, right, NULL, error));
    if ((roster->side[vertex] == SM_RIGHT) == right)
        return SM_OK;
    if (roster->table || roster->minimums || roster->needs_sides)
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
    memcpy(roster->unnumbered, source->facts.unlisted, sizeof roster->unnumbered);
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
        problem->capacity[vertex] = sm_roster_capacity(roster, vertex);
    return sm_capacity_table_judge(roster->table, NULL, error);
}
