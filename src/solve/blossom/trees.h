/* Edmonds's primal-dual search, from any number of roots at once.
 *
 * Contract: the nest's dual covers every edge of the graph, and its matched edges and the edges of
 * its cycles are tight. That holds before and after. A root is a free base with y > 0; when no root
 * is left, the matching is optimal.
 *
 * Method: time passes, and y falls at outer vertices and rises at inner ones. A tree ends when it
 * meets another tree or a free vertex, or when an outer y reaches 0; the others live on. A vertex
 * is looked at when its label changes and at its `due` time, which is never later than an event
 * that it answers for. So a stale time costs one look, and nothing is ever removed from the heap.
 *
 * Sources: J. Edmonds, "Maximum matching and a polyhedron with 0,1-vertices" (1965); K. Mehlhorn
 * and G. Schäfer, "Implementation of O(nm log n) weighted matchings in general graphs" (2002). */
#ifndef SM_SOLVE_BLOSSOM_TREES_H
#define SM_SOLVE_BLOSSOM_TREES_H

#include "solve/blossom/events.h"
#include "solve/blossom/graph.h"

/* By leader, while it is labelled. */
typedef struct sm_tree_member {
    uint32_t next, previous; /* in a ring of the whole tree */
    sm_link entry;           /* of an inner blossom: the edge from its parent */
} sm_tree_member;

typedef struct sm_trees {
    sm_nest *nest;
    const sm_gain_graph *graph;
    size_t count;  /* of trees */
    uint64_t work; /* arcs looked at */

    bool lone;         /* one tree is being tried by itself */
    sm_amount horizon; /* it has ended by then, so later events need no entry */
    uint64_t give_up_at;

    sm_tree_member *members;
    sm_events events;
    uint32_t *queue; /* a ring of the vertices to look at now */
    size_t queue_first, queue_count;
    sm_region memory;
} sm_trees;

/* Free the trees whether or not this succeeds. */
sm_status sm_trees_init(sm_trees *trees, sm_nest *nest, const sm_gain_graph *graph,
                        sm_error *error);
void sm_trees_free(sm_trees *trees);

/* While there is no other tree: searches from one root, and gives up after about so much work. */
void sm_trees_try_alone(sm_trees *trees, uint32_t root, uint64_t work);

/* Starts a tree at a root. Trees that run together are all planted first, and have even y. */
void sm_trees_plant(sm_trees *trees, uint32_t root);

/* Goes on until no tree is left, or for about so much work. */
void sm_trees_run(sm_trees *trees, uint64_t work);

#endif
