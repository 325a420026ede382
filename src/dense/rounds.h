/* The dense method from start to end. */
#ifndef SM_DENSE_ROUNDS_H
#define SM_DENSE_ROUNDS_H

#include "dense/problem.h"

/* If that is feasible, pairs every row, at a total that is optimal by base/tolerance.h. */
sm_status sm_dense_assign(sm_dense *dense, bool *feasible, sm_error *error);

/* No more than the loss of sm_tolerance_of, which takes longer than a small matrix does. */
double sm_least_tolerance(const double *costs, size_t count);

#endif
