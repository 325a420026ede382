/* What a solved nest holds, in the forms that the rest of the library uses. */
#ifndef SM_SOLVE_BLOSSOM_SOLUTION_H
#define SM_SOLVE_BLOSSOM_SOLUTION_H

#include "solve/blossom/nest.h"

/* Fills a new dual. The blossoms with z > 0 become its sets. */
sm_status sm_nest_dual(const sm_nest *nest, sm_dual *dual, sm_error *error);

/* Sets the mate of every vertex, or SM_NOBODY. */
sm_status sm_nest_mates(const sm_nest *nest, uint32_t *mates, sm_error *error);

/* The pairs of vertices that are matched or on a cycle. The next graph must join them too. */
typedef struct sm_support {
    const sm_nest *nest;
    uint64_t *pairs; /* on cycles, in order */
    size_t count;
    bool *taken; /* for each of those, then for the lower end of each outermost matched pair */
    sm_region memory;
} sm_support;

/* Free the support whether or not this succeeds. */
sm_status sm_support_init(sm_support *support, const sm_nest *nest, sm_error *error);

/* True the first time that it is asked about one of its pairs. */
bool sm_support_take(sm_support *support, uint32_t u, uint32_t v);
void sm_support_free(sm_support *support);

#endif
