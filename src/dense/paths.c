/* Shortest augmenting paths, after Jonker and Volgenant, "A shortest augmenting path algorithm for
 * dense and sparse linear assignment problems" (1987).
 *
 * Every paired row has a column of its least cost - price. A search from a free row finds the
 * nearest free column by Dijkstra's method, and lowers the prices of the columns that were nearer.
 * Unless the matrix is square, no price is above 0 and free columns have 0.
 *
 * Every cell is finite and some column keeps its first price, so prices stay within twice
 * SM_DENSE_TOP of 0, and all sums are exact. So a scan notes no predecessors: equality finds them.
 */
#include "dense/paths.h"

#include "base/bits.h"
#include "dense/auction.h"
#include "dense/grid.h"

/* A scan sees a paired column half a unit farther, so that of equals a free one is the nearest. */
#define HANDICAP 0.5

/* 2^32 over the golden ratio. */
#define GOLDEN 0x9e3779b9U

/* An auction and the searches after it take some 40 to 100 scans a row. */
enum { FEWEST_ROWS_TO_AUCTION = 200, SCANS_BEFORE_AUCTION = 16, SCANS_WORTH_AN_AUCTION = 20 };
enum { FEWEST_ROWS_TO_REDUCE = 16, TIE_SAMPLES = 64 };

static void set_keys(sm_dense *dense)
{
    for (size_t column = 0; column < dense->width; column++)
        dense->key[column] = dense->price[column];
    for (size_t row = 0; row < dense->matrix.rows; row++)
        if (dense->column_of[row] != SM_UNPAIRED)
            dense->key[dense->column_of[row]] -= HANDICAP;
}

/* `last` is the step that came to a free column. */
static sm_status search(sm_dense *dense, uint32_t row, size_t *last, sm_error *error)
{
    double offset = 0;
    for (size_t step = 0;; step++) {
        SM_TRY(sm_dense_tick(dense, error));
        const size_t column = dense->kernels->relax(dense->distance, sm_grid_row(dense, row),
                                                    dense->key, offset, dense->width, step == 0);
        const uint32_t holder = dense->row_of[column];
        const double distance = dense->distance[column] - (holder == SM_UNPAIRED ? 0 : HANDICAP);
        dense->steps[step] = (sm_dense_step){offset, distance, row, (uint32_t)column};
        if (holder == SM_UNPAIRED) {
            *last = step;
            return SM_OK;
        }
        dense->key[column] = -INFINITY;
        dense->distance[column] = INFINITY;
        row = holder;
        offset = distance - (sm_grid_row(dense, row)[column] - dense->price[column]);
    }
}

/* One walk back through the steps meets the whole path, as each row came by the step before. */
static void augment(sm_dense *dense, size_t last)
{
    const sm_dense_step *steps = dense->steps, *wanted = &steps[last];
    for (const sm_dense_step *step = wanted; step > steps; step--) {
        const uint32_t column = wanted->column;
        if (dense->rounded[step->row][column] - dense->price[column] + step->offset ==
            wanted->distance) {
            sm_dense_pair(dense, step->row, column);
            wanted = step - 1;
        }
    }
    sm_dense_pair(dense, steps->row, wanted->column);
    for (size_t step = 0; step <= last; step++) {
        const uint32_t column = steps[step].column;
        dense->price[column] -= steps[last].distance - steps[step].distance;
        dense->key[column] = dense->price[column] - HANDICAP;
    }
}

static size_t count_free_rows(const sm_dense *dense)
{
    size_t count = 0;
    for (size_t row = 0; row < dense->matrix.rows; row++)
        count += dense->column_of[row] == SM_UNPAIRED;
    return count;
}

/* The rows come scattered, since sorted ones would each move all those before them. An `impatient`
 * call ends once the searches have been long, and promise to stay so for many rows. */
static sm_status pair_free_rows(sm_dense *dense, bool impatient, sm_error *error)
{
    set_keys(dense);
    const size_t rows = dense->matrix.rows;
    const unsigned bits = sm_bit_length(rows | 1);
    const uint32_t mask = UINT32_MAX >> (32 - bits), stride = GOLDEN >> (32 - bits) | 1;
    size_t left = count_free_rows(dense), scans = 0, usual = 0;
    for (uint32_t row = 0; left > 0; row = (row + stride) & mask) {
        if (row >= rows || dense->column_of[row] != SM_UNPAIRED)
            continue;
        size_t last;
        SM_TRY(search(dense, row, &last, error));
        augment(dense, last);
        left--;
        scans += last;
        usual = (15 * usual + last) / 16;
        if (impatient && scans > SCANS_BEFORE_AUCTION * rows && left > rows / 8 &&
            usual * left > SCANS_WORTH_AN_AUCTION * rows)
            break;
    }
    return SM_OK;
}

/* Whether two allowed cells of a row are often equal, as sentinels are. */
static bool has_many_ties(sm_dense *dense)
{
    uint64_t state = 0;
    int ties = 0;
    for (int sample = 0; sample < TIE_SAMPLES; sample++) {
        const uint64_t bits = sm_random(&state), size = dense->matrix.rows;
        const double *row = sm_grid_row(dense, (bits & 0xffff) * size >> 16);
        const double cost = row[(bits >> 16 & 0xffff) * size >> 16];
        ties += cost < SM_DENSE_TOP && cost == row[(bits >> 48) * size >> 16];
    }
    return ties > TIE_SAMPLES / 8;
}

/* For a few free rows it does not pay to round all the others. And it breaks ties, by which
 * searches end early; but where hardly a row is paired, it gains more. */
static bool should_reduce_columns(sm_dense *dense)
{
    const size_t rows = dense->matrix.rows, free_rows = count_free_rows(dense);
    return rows >= FEWEST_ROWS_TO_REDUCE && free_rows > rows / 16 &&
           (free_rows > rows - rows / 16 || rows < FEWEST_ROWS_TO_AUCTION || !has_many_ties(dense));
}

/* Prices each column at its least cost, which is 0 for those that are paired. */
static sm_status reduce_columns(sm_dense *dense, sm_error *error)
{
    for (size_t row = 0; row < dense->matrix.rows; row++) {
        dense->kernels->relax(dense->distance, sm_grid_row(dense, row), dense->price, 0,
                              dense->width, row == 0);
        SM_TRY(sm_dense_tick(dense, error));
    }
    memcpy(dense->price, dense->distance, dense->matrix.columns * sizeof *dense->price);
    return SM_OK;
}

sm_status sm_dense_solve(sm_dense *dense, sm_error *error)
{
    const size_t rows = dense->matrix.rows, columns = dense->matrix.columns;
    for (size_t column = 0; column < dense->width; column++)
        dense->price[column] = column < columns ? 0 : -INFINITY;
    if (rows == columns && should_reduce_columns(dense))
        SM_TRY(reduce_columns(dense, error));
    if (rows == columns && rows >= FEWEST_ROWS_TO_AUCTION) {
        SM_TRY(pair_free_rows(dense, true, error));
        if (count_free_rows(dense) > 0)
            SM_TRY(sm_dense_auction(dense, error));
    }
    return pair_free_rows(dense, false, error);
}
