/* Minimums, forced pairs and a spread as a plain network.
 *
 * Each unit of a vertex's capacity has a price, which never falls from one unit to the next: see
 * sm_unit_price. The first that is not forced is the node's floor. Each dearer one gets a link to
 * an idle node across the sides, which has no limit, and that link gains the price. So a unit is
 * either used, or else earns what it would have cost.
 *
 * Source: convex costs as parallel arcs, in R. Ahuja, T. Magnanti and J. Orlin, "Network flows"
 * (1993), chapter 14. */
#ifndef SM_SOLVE_FLOW_IDLE_LINKS_H
#define SM_SOLVE_FLOW_IDLE_LINKS_H

#include "result/dual.h"

/* All zeros may be freed. */
typedef struct sm_idle_links {
    sm_problem nodes; /* the vertices with the capacity that is left, and then the two idle nodes */
    sm_edge_list links; /* the edges too. An idle link has its unit in the place of a weight */
    sm_region carries;
} sm_idle_links;

/* The edges and their flags are as sm_network_build takes them, and so are the links. */
sm_status sm_idle_links_build(sm_idle_links *self, const sm_dual *dual, const sm_problem *problem,
                              const sm_edge_list *edges, const bool *carries, sm_error *error);
void sm_idle_links_free(sm_idle_links *self);

#endif
