/* The costs as whole numbers from 0 to SM_DENSE_TOP, on which doubles make no error. */
#ifndef SM_DENSE_GRID_H
#define SM_DENSE_GRID_H

#include "dense/problem.h"

/* Every double is whole on the finest grid. More new bits at once would overflow. */
enum { SM_FINEST_EXPONENT = 1074, SM_MOST_NEW_BITS = 900 };

/* Before any row is rounded. */
void sm_grid_set_exponent(sm_dense *dense, int exponent);

/* Forgets the rounded rows. A matrix whose rows are not contiguous is copied. */
sm_status sm_grid_reset(sm_dense *dense, sm_error *error);

/* A row of the matrix as it was given, until it is rounded. */
static inline const double *sm_grid_given_row(const sm_dense *dense, size_t row)
{
    return dense->matrix.column_stride == 1 ? sm_cell_at(&dense->matrix, row, 0)
                                            : dense->cells + row * dense->width;
}

const double *sm_grid_round_row(sm_dense *dense, size_t row);

static inline const double *sm_grid_row(sm_dense *dense, size_t row)
{
    return dense->rounded[row] ? dense->rounded[row] : sm_grid_round_row(dense, row);
}

/* No less than what rounding took from the costs of the pairs, in the costs' own units. */
long double sm_grid_loss(const sm_dense *dense);

/* From optimal pairs and prices, makes a grid that is finer by `bits`, at most SM_MOST_NEW_BITS.
 * The loss must be less than half of SM_DENSE_TOP in its units. */
sm_status sm_grid_refine(sm_dense *dense, int bits, sm_error *error);

#endif
