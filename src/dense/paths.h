/* The optimum on the grid. */
#ifndef SM_DENSE_PATHS_H
#define SM_DENSE_PATHS_H

#include "dense/problem.h"

/* Pairs all rows optimally, and leaves the prices that prove it. Any pair at the start must cost 0
 * on the grid. */
sm_status sm_dense_solve(sm_dense *dense, sm_error *error);

#endif
