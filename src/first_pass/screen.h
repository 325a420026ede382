/* Stands before any first pass, and takes out the edges that are forbidden or forced. */
#ifndef SM_FIRST_PASS_SCREEN_H
#define SM_FIRST_PASS_SCREEN_H

#include "source/rule_table.h"
#include "source/source.h"

/* The owner sets the first two fields of a zeroed one. */
typedef struct sm_screen {
    sm_rule_table *table;
    bool negates;         /* the weights are costs */
    sm_pair_table forced; /* the best weight of each forced pair that was met, as its bits */
    sm_region passed;     /* a batch */
} sm_screen;

void sm_screen_free(sm_screen *screen);

/* Enrols the vertices up to so many. Without a source, a vertex's label is its number. */
sm_status sm_screen_enrol(sm_screen *screen, uint64_t vertices, const sm_source *source,
                          sm_error *error);

/* Leaves the batch as it is, or replaces it by a shorter one that lasts until the next call. */
sm_status sm_screen_edges(sm_screen *screen, sm_batch *edges, sm_error *error);

/* A forced pair, with its cost negated. */
sm_status sm_screen_meet(sm_screen *screen, sm_edge edge, sm_error *error);

/* Minus infinity if it was not met. */
double sm_forced_weight(const sm_screen *screen, uint32_t u, uint32_t v);

#endif
