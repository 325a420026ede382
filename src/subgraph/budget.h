/* What a run needs of memory, and so how many edges it can keep within a size. */
#ifndef SM_SUBGRAPH_BUDGET_H
#define SM_SUBGRAPH_BUDGET_H

#include "base/options.h"

typedef struct sm_budget {
    const sm_options *options;
    uint64_t vertices;
    uint64_t pairs; /* the most that capacities allow, where that is above half the vertices */
    uint64_t label_bytes, rule_bytes;
    uint64_t search_bytes; /* the index of points, and the scans of it */
    bool reads;            /* from a source, which has buffers */
    bool has_sides, has_capacities;
    bool may_be_wide; /* the duals */
} sm_budget;

/* With fewer for each vertex or slot, passes would hardly gain. */
enum { SM_LEAST_EDGES_A_SLOT = 4 };

/* Fails, saying what is needed, if the option memory is set and too small. */
sm_status sm_budget_check(const sm_budget *budget, sm_error *error);

/* The most edges to keep within so many bytes, but no fewer than a run needs. */
uint64_t sm_budget_edges(const sm_budget *budget, uint64_t bytes);

#endif
