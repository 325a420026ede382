/* One read of the matrix gives each row its cheapest column, where that is free. If all get one,
 * that is the optimum. Else each round solves the problem exactly on a grid, and the next one on a
 * finer grid, until rounding has cost no more than base/tolerance.h allows. Most matrices need one
 * round, and those with sentinels up to 1e30 two to four. */
#include "dense/rounds.h"

#include "base/tolerance.h"
#include "dense/grid.h"
#include "dense/paths.h"

enum { FEW_PAIRS = 16 };

typedef struct overview {
    long double range; /* the most that two allowed costs of one row differ */
    size_t paired;
    bool has_forbidden_row;
} overview;

/* The finest grid, up to `finest`, on which a positive amount is less than `room` units. */
static int exponent_to_fit(long double amount, double room, int finest)
{
    const int exponent = ilogbl(room / amount * (1 - 0x1p-50L));
    return exponent < finest ? exponent : finest;
}

static bool take_cheapest(sm_dense *dense, uint32_t row, size_t first_free)
{
    const double *cells = sm_grid_given_row(dense, row);
    const double wanted = dense->units.sign * dense->least[row];
    const size_t columns = dense->matrix.columns;
    for (size_t column = first_free;;) {
        column = dense->kernels->find(cells, column, columns, wanted);
        if (column == columns)
            return false;
        if (dense->row_of[column] == SM_UNPAIRED) {
            sm_dense_pair(dense, row, (uint32_t)column);
            return true;
        }
        while (column < columns && dense->row_of[column] != SM_UNPAIRED)
            column++;
    }
}

static sm_status read_matrix(sm_dense *dense, overview *seen, sm_error *error)
{
    *seen = (overview){0};
    sm_dense_unpair_all(dense);
    SM_TRY(sm_grid_reset(dense, error));
    size_t first_free = 0;
    for (uint32_t row = 0; row < dense->matrix.rows; row++) {
        SM_TRY(sm_dense_tick(dense, error));
        const sm_row_survey costs = dense->kernels->survey(
            sm_grid_given_row(dense, row), dense->matrix.columns, dense->units.sign);
        if (costs.has_nan || costs.least == -INFINITY)
            return sm_fail_invalid_cost(error);
        if (costs.least == INFINITY) {
            seen->has_forbidden_row = true;
            continue;
        }
        const long double range = (long double)costs.most - costs.least;
        seen->range = range > seen->range ? range : seen->range;
        dense->least[row] = costs.least;
        while (dense->row_of[first_free] != SM_UNPAIRED)
            first_free++;
        seen->paired += take_cheapest(dense, row, first_free);
    }
    return SM_OK;
}

static bool uses_forbidden_cell(const sm_dense *dense)
{
    for (size_t row = 0; row < dense->matrix.rows; row++)
        if (isinf(sm_dense_paired_cell(dense, row)))
            return true;
    return false;
}

double sm_least_tolerance(const double *costs, size_t count)
{
    double least_step = 1;
    bool whole = true;
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(costs[i]);
        whole = whole && (size >= 0x1p52 || size == (double)(int64_t)size);
        least_step = size > 0 && size < least_step ? size : least_step;
        for (size_t j = 0; j < i; j++) {
            const double step = costs[i] != costs[j] ? fabs(costs[i] - costs[j]) : 1;
            least_step = step < least_step ? step : least_step;
        }
    }
    return whole || least_step < 1e-290 ? 0 : 0.99e-9 * least_step;
}

/* The loss is nothing but the rounding of the pairs' own costs, as `only_rounding` may ask. */
static bool is_tolerable(const sm_dense *dense, long double loss)
{
    const size_t count = dense->matrix.rows;
    if (loss == 0 || dense->exponent == SM_FINEST_EXPONENT)
        return true;
    double *costs = dense->distance;
    for (size_t row = 0; row < count; row++)
        costs[row] = sm_dense_paired_cell(dense, row);
    return (count <= FEW_PAIRS && loss <= sm_least_tolerance(costs, count)) ||
           loss <= sm_tolerance_of(costs, count, sizeof *costs, 0).loss;
}

/* On a grid where a forbidden cell costs more than `ranges` times the range of any row. */
static sm_status solve_first_grid(sm_dense *dense, long double range, size_t ranges,
                                  sm_error *error)
{
    const double room = SM_DENSE_TOP / (double)ranges - 2;
    sm_grid_set_exponent(dense, exponent_to_fit(range > 0 ? range : 1, room, SM_FINEST_EXPONENT));
    return sm_dense_solve(dense, error);
}

sm_status sm_dense_assign(sm_dense *dense, bool *feasible, sm_error *error)
{
    overview seen;
    SM_TRY(read_matrix(dense, &seen, error));
    *feasible = !seen.has_forbidden_row;
    if (!*feasible || seen.paired == dense->matrix.rows)
        return SM_OK;

    /* To make a forbidden cell dearer than any assignment takes digits, and is seldom needed. */
    SM_TRY(solve_first_grid(dense, seen.range, 2, error));
    if (uses_forbidden_cell(dense)) {
        SM_TRY(read_matrix(dense, &seen, error));
        SM_TRY(solve_first_grid(dense, seen.range, dense->matrix.rows, error));
        *feasible = !uses_forbidden_cell(dense);
    }

    while (*feasible) {
        const long double loss = sm_grid_loss(dense);
        if (is_tolerable(dense, loss))
            break;
        const int bits =
            exponent_to_fit(loss, SM_DENSE_TOP / 2, SM_FINEST_EXPONENT) - dense->exponent;
        SM_TRY(sm_grid_refine(dense, bits < SM_MOST_NEW_BITS ? bits : SM_MOST_NEW_BITS, error));
        sm_dense_unpair_all(dense);
        SM_TRY(sm_dense_solve(dense, error));
    }
    return SM_OK;
}
