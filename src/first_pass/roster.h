/* Each vertex's side, capacity and minimum, as the first pass meets them. */
#ifndef SM_FIRST_PASS_ROSTER_H
#define SM_FIRST_PASS_ROSTER_H

#include "result/problem.h"
#include "source/capacity_table.h"
#include "source/source.h"

/* Only the edges that are pushed tell the sides of their ends, so until then those have none. */
enum { SM_NO_SIDE, SM_LEFT, SM_RIGHT };

/* The owner sets the first five fields of a zeroed one. It keeps no more than they call for. */
typedef struct sm_roster {
    sm_capacity_table *table; /* NULL without capacities */
    bool bipartite;           /* each u is on the left and each v on the right */
    bool counts_degrees;
    sm_capacity_table *minimums; /* or NULL */
    bool needs_sides;            /* for a rule, if it is bipartite */
    bool has_labels;             /* from a source */
    size_t vertices;
    uint64_t unlisted;      /* the capacity of the vertices that a source only counted */
    uint64_t unnumbered[2]; /* their number on each side */
    uint8_t *side;
    uint32_t *capacity, *degree; /* the second wraps around */
    uint32_t *minimum;
    sm_region side_memory, capacity_memory, degree_memory, minimum_memory;
} sm_roster;

void sm_roster_free(sm_roster *roster);

/* Without a source, a vertex's label is its number. A vertex on both sides is an error under
 * capacities or a rule that needs sides, and else ends `bipartite`. */
sm_status sm_roster_note(sm_roster *roster, const sm_batch *edges, uint64_t vertices,
                         const sm_source *source, sm_error *error);

/* Of a known vertex of a bipartite graph, whose edges may lie elsewhere. */
sm_status sm_roster_place(sm_roster *roster, uint32_t vertex, bool right, sm_error *error);

/* Once a source has ended, and all its vertices are noted. */
sm_status sm_roster_end_source(sm_roster *roster, sm_source *source, sm_error *error);

/* Gives the problem its vertices, sides and capacities. */
sm_status sm_roster_describe(const sm_roster *roster, sm_problem *problem, sm_error *error);

/* These two count a vertex that has no side yet as a source. A minimum above the capacity fails. */
uint32_t sm_roster_capacity(const sm_roster *roster, uint32_t vertex);
sm_status sm_roster_minimum(const sm_roster *roster, uint32_t vertex, uint32_t *minimum,
                            sm_error *error);

static inline bool sm_is_on_right(const sm_roster *roster, uint32_t vertex)
{
    return roster->bipartite && roster->side[vertex] == SM_RIGHT;
}

#endif
