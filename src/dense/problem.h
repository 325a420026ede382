/* What the parts of the dense method share. */
#ifndef SM_DENSE_PROBLEM_H
#define SM_DENSE_PROBLEM_H

#include "base/options.h"
#include "dense/kernels.h"

#include <shadowmatch/assignment.h>

#define SM_UNPAIRED UINT32_MAX

/* A row that a search has scanned, and the column that was nearest afterwards. */
typedef struct sm_dense_step {
    double offset, distance;
    uint32_t row, column;
} sm_dense_step;

typedef struct sm_dense {
    sm_cost_matrix matrix; /* turned so that it has no more rows than columns */
    size_t width;          /* the columns, up to a whole block */
    const sm_dense_kernels *kernels;
    const sm_options *options;
    uint64_t cells_read, next_report;

    uint32_t *column_of, *row_of;

    /* The grid: the costs in whole units. A row is rounded when it is first wanted. */
    int exponent; /* a cost of 1 is 2 to this power of the units */
    sm_units units;
    double *least;    /* each row's least cost */
    double **rounded; /* each row, or NULL */
    double *cells;    /* room for all rows */
    size_t rows_rounded;

    double *price;          /* the columns' duals; minus infinity beyond the last */
    double *key, *distance; /* by column, for any part's own use */
    sm_dense_step *steps;   /* one for each row */
} sm_dense;

static inline const double *sm_cell_at(const sm_cost_matrix *matrix, size_t row, size_t column)
{
    return matrix->costs + (ptrdiff_t)row * matrix->row_stride +
           (ptrdiff_t)column * matrix->column_stride;
}

static inline double sm_dense_paired_cell(const sm_dense *dense, size_t row)
{
    return *sm_cell_at(&dense->matrix, row, dense->column_of[row]);
}

static inline sm_status sm_fail_invalid_cost(sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA, "a cost is NaN, or infinitely good");
}

static inline void sm_dense_pair(sm_dense *dense, uint32_t row, uint32_t column)
{
    dense->column_of[row] = column;
    dense->row_of[column] = row;
}

static inline void sm_dense_unpair_all(sm_dense *dense)
{
    memset(dense->column_of, 0xff, dense->matrix.rows * sizeof *dense->column_of);
    memset(dense->row_of, 0xff, dense->matrix.columns * sizeof *dense->row_of);
}

/* Counts a row as read, and reports progress after each million cells. */
static inline sm_status sm_dense_tick(sm_dense *dense, sm_error *error)
{
    dense->cells_read += dense->width;
    if (dense->cells_read < dense->next_report)
        return SM_OK;
    dense->next_report = dense->cells_read + (1 << 20);
    return sm_report_progress(dense->options, SM_PHASE_REFINING, dense->cells_read, 0, error);
}

#endif
