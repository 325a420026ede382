/* Rounds the costs down to a grid, and refines that grid.
 *
 * No cost is less than its rounded one. So pairs that are optimal on the grid miss the optimum by
 * at most the loss: what rounding took from their own costs.
 *
 * If that is too much, the duals are taken off, which changes every assignment by the same amount
 * and leaves these pairs a total of just the loss. A cell that then costs more than the loss is in
 * no optimum, and may be cut down to any cost that still does. This frees the leading digits of a
 * double for the next digits of the costs. It is the scaling of Gabow, "Scaling algorithms for
 * network problems" (1985), by about 40 bits a round in the place of one. */
#include "dense/grid.h"

#include "base/bits.h"

enum { TILE_ROWS = 32, TILE_COLUMNS = 64 };

static double power_of_2(int exponent)
{
    return sm_double_of((uint64_t)(1023 + exponent) << 52);
}

void sm_grid_set_exponent(sm_dense *dense, int exponent)
{
    const int excess = exponent > 1023 ? exponent - 1023 : 0;
    dense->exponent = exponent;
    dense->units.scale = power_of_2(exponent - excess);
    dense->units.boost = power_of_2(excess);
}

/* In tiles, as either stride may be the short one. */
static sm_status copy_matrix(sm_dense *dense, sm_error *error)
{
    const sm_cost_matrix matrix = dense->matrix;
    for (size_t top = 0; top < matrix.rows; top += TILE_ROWS) {
        const size_t bottom = sm_min(top + TILE_ROWS, matrix.rows);
        for (size_t left = 0; left < matrix.columns; left += TILE_COLUMNS) {
            const size_t right = sm_min(left + TILE_COLUMNS, matrix.columns);
            for (size_t row = top; row < bottom; row++) {
                double *copy = dense->cells + row * dense->width;
                for (size_t column = left; column < right; column++)
                    copy[column] = *sm_cell_at(&matrix, row, column);
            }
        }
        for (size_t row = top; row < bottom; row++)
            SM_TRY(sm_dense_tick(dense, error));
    }
    return SM_OK;
}

sm_status sm_grid_reset(sm_dense *dense, sm_error *error)
{
    for (size_t row = 0; row < dense->matrix.rows; row++)
        dense->rounded[row] = NULL;
    dense->rows_rounded = 0;
    return dense->matrix.column_stride == 1 ? SM_OK : copy_matrix(dense, error);
}

/* Rows lie in the order of their first use, so that an easy matrix touches few pages. A copy is
 * rounded where it is. */
const double *sm_grid_round_row(sm_dense *dense, size_t row)
{
    const size_t place = dense->matrix.column_stride == 1 ? dense->rows_rounded++ : row;
    dense->rounded[row] = dense->cells + place * dense->width;
    dense->kernels->round(dense->rounded[row], sm_grid_given_row(dense, row), dense->matrix.columns,
                          dense->units, dense->least[row]);
    return dense->rounded[row];
}

long double sm_grid_loss(const sm_dense *dense)
{
    const sm_units units = dense->units;
    const long double unit = 1 / ((long double)units.scale * units.boost);
    long double loss = 0;
    for (size_t row = 0; row < dense->matrix.rows; row++) {
        const double cost = units.sign * sm_dense_paired_cell(dense, row),
                     scaled = cost * units.scale * units.boost;
        if (fabs(scaled) < 0x1p52)
            loss += cost - unit * (cost < 0 && scaled == 0 ? -1 : floor(scaled));
    }
    return loss * (1 + 0x1p-20L); /* for the rounding of this sum */
}

static const double *contiguous_row(const sm_dense *dense, size_t row, double *spare)
{
    if (dense->matrix.column_stride == 1)
        return sm_cell_at(&dense->matrix, row, 0);
    for (size_t column = 0; column < dense->matrix.columns; column++)
        spare[column] = *sm_cell_at(&dense->matrix, row, column);
    return spare;
}

sm_status sm_grid_refine(sm_dense *dense, int bits, sm_error *error)
{
    const size_t rows = dense->matrix.rows, columns = dense->matrix.columns;
    const double lift = power_of_2(bits);
    for (size_t row = 0; row < rows; row++) {
        sm_grid_row(dense, row);
        SM_TRY(sm_dense_tick(dense, error));
    }
    sm_grid_set_exponent(dense, dense->exponent + bits);
    /* Where some columns stay free, their prices do not cancel: a free column then forgoes its
     * own. That, too, is cut down, and is charged to the use of all the others. */
    double *surcharge = dense->distance;
    for (size_t column = 0; column < dense->width; column++)
        surcharge[column] =
            rows < columns ? fmax(SM_DENSE_TOP / 2 + dense->price[column] * lift, 0) : 0;
    for (size_t row = 0; row < rows; row++) {
        const uint32_t column = dense->column_of[row];
        const double dual = dense->rounded[row][column] - dense->price[column];
        dense->kernels->refine(dense->rounded[row], contiguous_row(dense, row, dense->key), columns,
                               dense->units, lift, dense->price, dual, surcharge);
        SM_TRY(sm_dense_tick(dense, error));
    }
    return SM_OK;
}
