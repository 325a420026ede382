/* Shadow Matching at speed: the threshold filter and prefetching in front of the step. The
 * vertices end up exactly as if the step had run on every edge. */
#ifndef SM_ONEPASS_SHADOW_H
#define SM_ONEPASS_SHADOW_H

#include "filter/filter.h"
#include "onepass/vertex_table.h"
#include "result/edge_list.h"

typedef struct sm_shadow {
    double k;
    sm_vertex_table vertices;
    sm_filter filter;
    uint64_t changes;
    uint64_t busy_edges; /* the latest run of edges of which most changed the matching */
    bool unfiltered;     /* the filter is set aside, and its codes are out of date */
} sm_shadow;

void sm_shadow_init(sm_shadow *shadow, double k, sm_simd simd);
void sm_shadow_free(sm_shadow *shadow);
sm_status sm_shadow_grow(sm_shadow *shadow, uint64_t vertices, sm_error *error);

/* If these first edges and the later ones will reach most vertices: has the team take the page
 * faults. Does nothing once a vertex is matched. */
void sm_shadow_populate(sm_shadow *shadow, const sm_batch *edges, sm_team *team);

void sm_shadow_feed(sm_shadow *shadow, const sm_batch *edges);

/* The same, with the report of the filter's scout on the edges. */
void sm_shadow_feed_scouted(sm_shadow *shadow, const sm_batch *edges, const sm_scouted *report);

/* The paper's state of y between two batches: all zeros if it is free. */
sm_vertex sm_shadow_vertex(const sm_shadow *shadow, uint32_t y);

/* Puts such a state back, after sm_shadow_grow and before any edge or scout. Once all vertices that
 * are not free have theirs, sm_shadow_restored rebuilds the filter. */
void sm_shadow_restore_vertex(sm_shadow *shadow, uint32_t y, sm_vertex state);
void sm_shadow_restored(sm_shadow *shadow);

/* The matched edges, with u < v and in order of u. */
sm_status sm_shadow_matching(const sm_shadow *shadow, sm_edge_list *matching, sm_error *error);

/* The same, written over the vertices, which leaves the matcher empty. */
void sm_shadow_take_matching(sm_shadow *shadow, sm_edge_list *matching);

#endif
