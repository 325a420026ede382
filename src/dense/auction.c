/* The auction of Bertsekas, "The auction algorithm: a distributed relaxation method for the
 * assignment problem" (1988), with a falling epsilon. A free row takes its best column, and makes
 * that worse than its second best by epsilon.
 *
 * Only the prices are kept, and any would be right. So a phase ends before its last rows, which
 * take the most bids, have found a place. */
#include "dense/auction.h"

#include "base/bits.h"
#include "dense/grid.h"

#include <stdlib.h>

enum { PHASES = 6, SHRINK = 4, ROWS_LEFT_FREE = 8, MOST_BIDS_PER_ROW = 12, SAMPLES = 64 };

static sm_status hold_phase(sm_dense *dense, double epsilon, sm_error *error)
{
    const size_t rows = dense->matrix.rows;
    size_t free_rows = rows, bids_left = MOST_BIDS_PER_ROW * rows;
    for (uint32_t row = 0; free_rows > ROWS_LEFT_FREE && bids_left > 0;
         row = row + 1 < rows ? row + 1 : 0) {
        if (dense->column_of[row] != SM_UNPAIRED)
            continue;
        SM_TRY(sm_dense_tick(dense, error));
        const sm_two_best offer =
            dense->kernels->two_best(sm_grid_row(dense, row), dense->price, dense->width);
        const uint32_t outbid = dense->row_of[offer.column];
        if (outbid == SM_UNPAIRED)
            free_rows--;
        else
            dense->column_of[outbid] = SM_UNPAIRED;
        sm_dense_pair(dense, row, (uint32_t)offer.column);
        dense->price[offer.column] -= offer.second - offer.best + epsilon;
        bids_left--;
    }
    return SM_OK;
}

static void level_prices(sm_dense *dense)
{
    const double most = dense->kernels->survey(dense->price, dense->matrix.columns, 1).most;
    for (size_t column = 0; column < dense->matrix.columns; column++)
        dense->price[column] = fmax(floor(dense->price[column] - most), -SM_DENSE_TOP);
}

static int compare_costs(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The median of a sample, without cells that are forbidden or cut down. */
static double usual_cost(sm_dense *dense)
{
    double costs[SAMPLES] = {0};
    size_t count = 0;
    uint64_t state = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        const double *row = sm_grid_row(dense, sm_random(&state) % dense->matrix.rows);
        const double cost = row[sm_random(&state) % dense->matrix.columns];
        if (cost > 0 && cost < SM_DENSE_TOP / 2)
            costs[count++] = cost;
    }
    qsort(costs, count, sizeof *costs, compare_costs);
    return costs[count / 2];
}

sm_status sm_dense_auction(sm_dense *dense, sm_error *error)
{
    double epsilon = floor(usual_cost(dense) / SHRINK);
    if (epsilon < 1)
        return SM_OK;
    for (int phase = 0; phase < PHASES && epsilon >= 1; phase++) {
        sm_dense_unpair_all(dense);
        SM_TRY(hold_phase(dense, epsilon, error));
        level_prices(dense);
        epsilon = floor(epsilon / SHRINK);
    }
    sm_dense_unpair_all(dense);
    return SM_OK;
}
