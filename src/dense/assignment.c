/* The public call: finds the memory for the dense method, and gives its pairs in order. */
#include "base/bits.h"
#include "base/memory.h"
#include "dense/general.h"
#include "dense/rounds.h"

enum { ON_THE_STACK = 17 << 10, CACHE_LINE = 64 };

static sm_cost_matrix with_fewer_rows(const sm_cost_matrix *matrix)
{
    if (matrix->rows <= matrix->columns)
        return *matrix;
    return (sm_cost_matrix){matrix->costs, matrix->columns, matrix->rows, matrix->column_stride,
                            matrix->row_stride};
}

static void *take(char *memory, size_t *used, size_t size)
{
    void *part = memory ? memory + *used : NULL;
    *used += (size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return part;
}

/* Returns the size, which is all that it does without memory. */
SM_ALWAYS_INLINE size_t lay_out(sm_dense *dense, char *memory)
{
    const size_t rows = dense->matrix.rows, line = dense->width * sizeof(double);
    size_t used = 0;
    dense->column_of = take(memory, &used, rows * sizeof *dense->column_of);
    dense->row_of = take(memory, &used, dense->width * sizeof *dense->row_of);
    dense->least = take(memory, &used, rows * sizeof *dense->least);
    dense->rounded = take(memory, &used, rows * sizeof *dense->rounded);
    dense->steps = take(memory, &used, rows * sizeof *dense->steps);
    dense->price = take(memory, &used, line);
    dense->key = take(memory, &used, line);
    dense->distance = take(memory, &used, line);
    dense->cells = take(memory, &used, rows * line + SM_DENSE_AHEAD * sizeof(double));
    return used;
}

static void list_pairs(const sm_dense *dense, const sm_cost_matrix *matrix, size_t *rows,
                       size_t *columns)
{
    const uint32_t *partner = matrix->rows <= matrix->columns ? dense->column_of : dense->row_of;
    for (size_t row = 0, pair = 0; pair < dense->matrix.rows; row++) {
        if (partner[row] == SM_UNPAIRED)
            continue;
        rows[pair] = row;
        columns[pair++] = partner[row];
    }
}

sm_status sm_assign(const sm_cost_matrix *matrix, bool maximize, const sm_options *options,
                    size_t *rows, size_t *columns, sm_assignment *assignment, sm_error *error)
{
    const bool empty = matrix->rows == 0 || matrix->columns == 0;
    *assignment = (sm_assignment){.feasible = empty, .optimal = empty};
    if (empty)
        return SM_OK;
    if (matrix->rows >= SM_MAX_VERTICES || matrix->columns >= SM_MAX_VERTICES - matrix->rows ||
        matrix->rows * matrix->columns > SIZE_MAX / 256)
        return SM_FAIL(error, SM_BAD_USAGE, "a matrix of %zu x %zu is too large", matrix->rows,
                       matrix->columns);

    options = sm_options_or_defaults(options);
    SM_TRY(sm_refuse_merge(options, error));
    sm_dense dense = {.matrix = with_fewer_rows(matrix),
                      .kernels = sm_dense_kernels_for(options->simd),
                      .options = options,
                      .units.sign = maximize ? -1 : 1};
    dense.width = sm_round_up(dense.matrix.columns, SM_DENSE_BLOCK);

    _Alignas(CACHE_LINE) char stack[ON_THE_STACK];
    sm_region region = {0};
    const size_t size = lay_out(&dense, NULL);
    if (size > sizeof stack && sm_region_map(&region, size, "the costs", NULL) != SM_OK)
        return sm_assign_by_matcher(matrix, maximize, options, rows, columns, assignment, error);
    lay_out(&dense, region.data ? region.data : stack);

    bool feasible;
    const sm_status status = sm_dense_assign(&dense, &feasible, error);
    if (status == SM_OK && feasible) {
        list_pairs(&dense, matrix, rows, columns);
        *assignment = (sm_assignment){.feasible = true, .optimal = true};
    }
    sm_region_free(&region);
    return status;
}
