/* A dense matrix as edges for the general matcher. */
#ifndef SM_DENSE_GENERAL_H
#define SM_DENSE_GENERAL_H

#include <shadowmatch/assignment.h>

/* As sm_assign, for a matrix that is not empty. */
sm_status sm_assign_by_matcher(const sm_cost_matrix *matrix, bool maximize,
                               const sm_options *options, size_t *rows, size_t *columns,
                               sm_assignment *assignment, sm_error *error);

#endif
