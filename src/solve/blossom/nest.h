/* Nested blossoms, with a matching and duals: the exact solver's state, which outlasts its graph.
 *
 * Each outermost blossom, or lone vertex, is known by one of its vertices, the leader. A blossom
 * takes over the leader of its largest child, and the other vertices hold their y relative to the
 * leader's. So shrinking and expanding touch only the smaller children, and the duals of a whole
 * blossom change in constant time. Only outermost blossoms have a mate; the matching inside follows
 * from it when it is needed. */
#ifndef SM_SOLVE_BLOSSOM_NEST_H
#define SM_SOLVE_BLOSSOM_NEST_H

#include "result/dual.h"
#include "solve/blossom/amount.h"

/* Vertices and blossoms are nodes, numbered in that order, and must number below SM_NOBODY. */
#define SM_NEST_MAX_VERTICES (UINT32_MAX / 3 * 2)

/* An edge, as seen from a blossom. */
typedef struct sm_link {
    uint32_t inside, outside;
} sm_link;

/* How fast y falls as time passes. */
enum { SM_INNER = -1, SM_UNLABELLED = 0, SM_OUTER = 1 };

/* All that looking along an arc needs, in half a cache line. */
typedef struct sm_nest_vertex {
    sm_amount y; /* of a leader: as it would have been at time 0 */
    uint32_t leader;
    int16_t label; /* of a leader */

    /* The search's. */
    bool queued, marked;
    sm_amount due;      /* the time of its entry in the heap of events */
    uint32_t from, arc; /* the outer vertex that set that time, and which of its arcs did */
} sm_nest_vertex;

/* By leader. */
typedef struct sm_outermost {
    uint32_t node;
    sm_link mate; /* `inside` is the base; `outside` is SM_NOBODY while that is free */
} sm_outermost;

typedef struct sm_nest_node {
    uint32_t parent, next; /* the blossom around it, and the next node on that one's cycle */
    sm_link link;          /* to the next node */
} sm_nest_node;

typedef struct sm_blossom {
    sm_amount z; /* as it would have been at time 0 */
    uint32_t child, leader;
    uint32_t size; /* in vertices; 0 while it is spare */
} sm_blossom;

/* A place on an odd cycle, with its edge to the next. */
typedef struct sm_cycle_entry {
    uint32_t leader;
    sm_link link;
} sm_cycle_entry;

typedef struct sm_nest {
    uint32_t vertex_count, blossoms_used;
    uint32_t spare; /* starts a list of blossoms that can be used again */
    sm_amount now;
    sm_nest_vertex *vertices;
    sm_outermost *outermost;
    sm_nest_node *nodes;
    sm_blossom *blossoms;
    sm_cycle_entry *cycle; /* what sm_nest_shrink takes and sm_nest_expand gives */
    sm_region memory[5];
} sm_nest;

/* Every vertex is alone and free, with y = 0. Free the nest whether or not this succeeds. */
sm_status sm_nest_init(sm_nest *nest, size_t vertices, sm_error *error);
void sm_nest_free(sm_nest *nest);

static inline uint32_t sm_nest_leader(const sm_nest *nest, uint32_t vertex)
{
    return nest->vertices[vertex].leader;
}

static inline int sm_nest_label(const sm_nest *nest, uint32_t vertex)
{
    return nest->vertices[sm_nest_leader(nest, vertex)].label;
}

static inline sm_amount sm_nest_y(const sm_nest *nest, uint32_t vertex)
{
    const sm_nest_vertex *own = &nest->vertices[vertex], *leader = &nest->vertices[own->leader];
    return sm_plus(sm_minus(leader->y, sm_times(leader->label, nest->now)),
                   own == leader ? sm_amount_of(0) : own->y);
}

static inline sm_link *sm_nest_mate(const sm_nest *nest, uint32_t vertex)
{
    return &nest->outermost[sm_nest_leader(nest, vertex)].mate;
}

/* NULL for a vertex. */
static inline sm_blossom *sm_nest_blossom(const sm_nest *nest, uint32_t node)
{
    return node < nest->vertex_count ? NULL : &nest->blossoms[node - nest->vertex_count];
}

/* NULL if the vertex is alone. */
static inline sm_blossom *sm_nest_around(const sm_nest *nest, uint32_t vertex)
{
    return sm_nest_blossom(nest, nest->outermost[sm_nest_leader(nest, vertex)].node);
}

static inline sm_link sm_link_reversed(sm_link link)
{
    return (sm_link){link.outside, link.inside};
}

/* The vertices of a node, one after another; SM_NOBODY follows the last. */
static inline uint32_t sm_nest_first(const sm_nest *nest, uint32_t node)
{
    while (node >= nest->vertex_count)
        node = nest->blossoms[node - nest->vertex_count].child;
    return node;
}

static inline uint32_t sm_nest_next(const sm_nest *nest, uint32_t node, uint32_t vertex)
{
    for (uint32_t at = vertex; at != node; at = nest->nodes[at].parent)
        if (nest->nodes[at].next !=
            nest->blossoms[nest->nodes[at].parent - nest->vertex_count].child)
            return sm_nest_first(nest, nest->nodes[at].next);
    return SM_NOBODY;
}

/* From now on y falls at the label's rate, and z rises at twice that. */
static inline void sm_nest_set_label(sm_nest *nest, uint32_t leader, int label)
{
    sm_nest_vertex *vertex = &nest->vertices[leader];
    sm_blossom *blossom = sm_nest_blossom(nest, nest->outermost[leader].node);
    const sm_amount shift = sm_times(label - vertex->label, nest->now);
    sm_add_to(&vertex->y, shift);
    vertex->label = (int16_t)label;
    if (blossom)
        sm_add_to(&blossom->z, sm_times(-2, shift));
}

/* Makes a blossom of the first `count` entries of `cycle`, which are unlabelled. The first holds
 * its base. Returns its leader. */
uint32_t sm_nest_shrink(sm_nest *nest, size_t count);

/* Takes an unlabelled blossom with z = 0 apart, and matches its children. Puts them into `cycle`,
 * the one with the base first, and returns their number. */
size_t sm_nest_expand(sm_nest *nest, uint32_t leader);

#endif
