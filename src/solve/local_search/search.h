/* Looks for an alternating path that makes the matching heavier.
 *
 * It is Edmonds's search with Gabow's labels for blossoms, so on equal weights it finds an
 * augmenting path if one lies within its reach. With other weights it goes best first, guided by
 * a dual y: a path that has gained g and leaves x free is worth about g + y(x). */
#ifndef SM_SOLVE_LOCAL_SEARCH_SEARCH_H
#define SM_SOLVE_LOCAL_SEARCH_SEARCH_H

#include "solve/auction/adjacency.h"

typedef struct sm_search {
    const sm_adjacency *graph;
    const float *dual;
    sm_arc *mates;
    uint64_t arcs_seen;
    bool cut_short; /* the last search reached its limit */

    uint32_t number, walk;
    struct sm_search_node *nodes;
    struct sm_search_move *moves;
    size_t move_count, move_capacity;
    sm_region node_memory, move_memory, flips;
} sm_search;

/* Free the search whether or not this succeeds. */
sm_status sm_search_init(sm_search *search, const sm_adjacency *graph, const float *dual,
                         sm_arc *mates, sm_error *error);
void sm_search_free(sm_search *search);

/* Looks at about `limit` arcs at most, applies the best path found and returns its gain, or 0. From
 * a matched root, the path starts by giving up its edge, and may close into a cycle. */
double sm_search_from(sm_search *search, uint32_t root, uint64_t limit);

#endif
