/* The assignment problem of a dense matrix in memory, in one call. */
#ifndef SHADOWMATCH_ASSIGNMENT_H
#define SHADOWMATCH_ASSIGNMENT_H

#include <shadowmatch/options.h>

/* Row i and column j cost costs[i * row_stride + j * column_stride]. A stride counts doubles, and
 * may be 0 or negative. It never changes. */
typedef struct sm_cost_matrix {
    const double *costs;
    size_t rows, columns;
    ptrdiff_t row_stride, column_stride;
} sm_cost_matrix;

/* It never changes. */
typedef struct sm_assignment {
    bool feasible;        /* the shorter side can be assigned in full; if not, no pairs are given */
    bool optimal;         /* proved, as by sm_matching_is_optimal */
    double gap;           /* as sm_matching_gap where it is not optimal, and else 0 */
    double possible_loss; /* as sm_matching_possible_loss */
} sm_assignment;

/* Pairs each row with a column of its own, or each column with a row where columns are fewer, at
 * the least total cost, or with `maximize` the greatest. Pair k is rows[k] and columns[k], in order
 * of rows; both need room for the shorter side. Equal costs pair row k with column k.
 *
 * Infinity forbids a pair, as minus infinity does with `maximize`. The other infinity and NaN give
 * SM_BAD_DATA. Of the options it reads simd, threads and the progress callback, and none changes
 * the result.
 *
 * It works on the caller's thread, in at most one copy of the matrix, which up to 40 x 40 lies on
 * the stack. Only if there is no memory for that copy does it turn to a matcher, which may start
 * threads and may fail to prove its result. */
SM_API sm_status sm_assign(const sm_cost_matrix *matrix, bool maximize, const sm_options *options,
                           size_t *rows, size_t *columns, sm_assignment *assignment,
                           sm_error *error);

#endif
