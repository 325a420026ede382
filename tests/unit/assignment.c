/* sm_assign, against brute force and against itself. */
#include "base/tolerance.h"
#include "dense/general.h"
#include "dense/rounds.h"
#include "support/injection.h"
#include "support/test.h"

enum { MOST = 7, LARGE = 211 };

typedef struct answer {
    sm_assignment found;
    size_t rows[LARGE], columns[LARGE];
} answer;

static double fraction(uint64_t *state)
{
    return (double)(sm_random(state) >> 11) * 0x1p-53;
}

static sm_cost_matrix square(const double *costs, size_t size)
{
    return (sm_cost_matrix){costs, size, size, (ptrdiff_t)size, 1};
}

static answer assign(sm_cost_matrix matrix, bool maximize, const char *settings)
{
    answer got = {0};
    sm_error error;
    sm_options *options = options_from(settings);
    assert_ok(sm_assign(&matrix, maximize, options, got.rows, got.columns, &got.found, &error));
    sm_options_free(options);
    return got;
}

/* Totals are whole numbers of 2^-20, in which no digit is lost. */
static const sm_int128 NO_TOTAL = (sm_int128)1 << 126;

static sm_int128 units_at(const sm_cost_matrix *matrix, size_t row, size_t column, bool maximize)
{
    const double cost = *sm_cell_at(matrix, row, column);
    return isinf(cost) ? NO_TOTAL : (sm_int128)ldexp(maximize ? -cost : cost, 20);
}

/* Over all sets of columns that the rows so far may have taken. */
static sm_int128 least_total(const sm_cost_matrix *matrix, bool maximize)
{
    sm_int128 best[1 << MOST], least = NO_TOTAL;
    for (size_t set = 0; set < 1 << MOST; set++)
        best[set] = set ? NO_TOTAL : 0;
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t set = (size_t)1 << matrix->columns; set-- > 0;)
            for (size_t column = 0; column < matrix->columns; column++) {
                const sm_int128 before = best[set & ~((size_t)1 << column)],
                                cost = units_at(matrix, row, column, maximize);
                if (set >> column & 1 && before != NO_TOTAL && cost != NO_TOTAL &&
                    before + cost < best[set])
                    best[set] = before + cost;
            }
    for (size_t set = 0; set < 1 << MOST; set++)
        if (sm_bit_count(set) == sm_min(matrix->rows, matrix->columns) && best[set] < least)
            least = best[set];
    return least;
}

static sm_int128 total_of(const answer *got, const sm_cost_matrix *matrix, bool maximize)
{
    if (!got->found.feasible)
        return NO_TOTAL;
    assert_true(got->found.optimal);
    sm_int128 total = 0;
    bool taken[LARGE] = {false};
    for (size_t pair = 0; pair < sm_min(matrix->rows, matrix->columns); pair++) {
        const size_t row = got->rows[pair], column = got->columns[pair];
        require(row < matrix->rows && column < matrix->columns && !taken[column] &&
                    (pair == 0 || row > got->rows[pair - 1]),
                "pair %zu is out of place", pair);
        require(isfinite(*sm_cell_at(matrix, row, column)), "pair %zu is forbidden", pair);
        taken[column] = true;
        total += units_at(matrix, row, column, maximize);
    }
    return total;
}

enum { FEW_VALUES, SIGNED, FORBIDDEN, OFFSET, SENTINELS, ALL_SIZES, KINDS };

static double random_cost(uint64_t kind, uint64_t *state)
{
    const double ordinary = ldexp((double)(sm_random(state) >> 44), -20);
    switch (kind) {
    case FEW_VALUES:
        return floor(3 * ordinary);
    case SIGNED:
        return ordinary - 0.5;
    case FORBIDDEN:
        return sm_random(state) % 5 < 3 ? INFINITY : ordinary;
    case OFFSET:
        return 1.7e9 + ordinary;
    case SENTINELS:
        return sm_random(state) % 5 < 3 ? 1e30 : ordinary;
    default:
        return ldexp(floor(8 * ordinary) - 2, (int)(sm_random(state) % 4) * 30);
    }
}

/* By rows or by columns, perhaps backwards, and perhaps with gaps. */
static sm_cost_matrix random_matrix(double costs[2 * MOST * MOST], uint64_t kind, bool maximize,
                                    uint64_t *state)
{
    for (size_t at = 0; at < 2 * MOST * MOST; at++)
        costs[at] = random_cost(kind, state) * (maximize ? -1 : 1);
    const uint64_t bits = sm_random(state);
    const ptrdiff_t step = (bits & 1 ? 2 : 1) * (bits & 2 ? -1 : 1);
    return (sm_cost_matrix){step < 0 ? costs + 2 * MOST * MOST - 1 : costs,
                            (bits >> 8) % (MOST + 1), (bits >> 16) % (MOST + 1),
                            bits & 4 ? step : MOST * step, bits & 4 ? MOST * step : step};
}

TEST(small_matrices_get_the_optimum)
{
    size_t infeasible = 0;
    for (uint64_t seed = 0; seed < seeds(12000); seed++) {
        uint64_t random = seed;
        const bool maximize = sm_random(&random) & 1;
        double costs[2 * MOST * MOST];
        const sm_cost_matrix matrix = random_matrix(costs, seed % KINDS, maximize, &random);
        const answer got = assign(matrix, maximize, sm_random(&random) & 1 ? "" : "simd=none");
        require(total_of(&got, &matrix, maximize) == least_total(&matrix, maximize),
                "seed %" PRIu64, seed);
        infeasible += !got.found.feasible;
    }
    assert_true(infeasible > 20);
}

TEST(the_matcher_gets_the_optimum_too)
{
    for (uint64_t seed = 0; seed < seeds(200); seed++) {
        uint64_t random = seed;
        const bool maximize = sm_random(&random) & 1;
        double costs[2 * MOST * MOST];
        const sm_cost_matrix matrix = random_matrix(costs, seed % KINDS, maximize, &random);
        answer got = {0};
        sm_error error;
        if (matrix.rows == 0 || matrix.columns == 0)
            continue;
        assert_ok(sm_assign_by_matcher(&matrix, maximize, NULL, got.rows, got.columns, &got.found,
                                       &error));
        require(total_of(&got, &matrix, maximize) == least_total(&matrix, maximize),
                "seed %" PRIu64, seed);
    }
}

TEST(equal_costs_give_the_identity)
{
    const double cost = 0.1;
    for (size_t rows = 1; rows < 40; rows += 6) {
        const answer got = assign((sm_cost_matrix){&cost, rows, 19, 0, 0}, rows % 4 == 1, "");
        for (size_t pair = 0; pair < sm_min(rows, 19); pair++)
            assert_true(got.rows[pair] == pair && got.columns[pair] == pair);
    }
}

/* Searches are long on these, and the optimum pairs the least row with the greatest column. */
static double *products(void)
{
    double *costs = allocate(LARGE * LARGE * sizeof *costs);
    for (size_t row = 0; row < LARGE; row++)
        for (size_t column = 0; column < LARGE; column++)
            costs[row * LARGE + column] = (double)(row * column);
    return costs;
}

static void assert_reversed(const answer *got)
{
    assert_true(got->found.optimal);
    for (size_t pair = 0; pair < LARGE; pair++)
        assert_int_equal(got->columns[pair], LARGE - 1 - pair);
}

TEST(instructions_and_layout_change_no_pair)
{
    double *costs = products(), *turned = products();
    answer got = assign(square(costs, LARGE), false, "");
    assert_reversed(&got);
    for (uint64_t kind = 0; kind <= KINDS; kind++) {
        uint64_t random = kind;
        for (size_t at = 0; at < LARGE * LARGE; at++) {
            const size_t row = at / LARGE, column = at % LARGE;
            costs[at] = turned[column * LARGE + row] =
                kind < KINDS ? random_cost(kind, &random) : floor((double)(row * column) / 50);
        }
        got = assign(square(costs, LARGE), false, "");
        const answer plain = assign(square(costs, LARGE), false, "simd=none threads=3"),
                     by_columns = assign((sm_cost_matrix){turned, LARGE, LARGE, 1, LARGE}, 0, "");
        assert_true(got.found.optimal);
        assert_memory_equal(got.columns, plain.columns, sizeof got.columns);
        assert_memory_equal(got.columns, by_columns.columns, sizeof got.columns);
    }
    free(costs);
    free(turned);
}

TEST(a_small_matrix_starts_no_thread_and_takes_no_memory)
{
    double costs[40 * 40];
    for (uint64_t run = 0; run < 2 * KINDS; run++) {
        uint64_t random = run;
        for (size_t at = 0; at < 40 * 40; at++)
            costs[at] = random_cost(run / 2, &random) / 3;
        const sm_cost_matrix matrix = square(costs, 40);
        answer got;
        sm_error error;
        inject(run % 2 ? NO_THREAD : NO_MEMORY, 1);
        assert_ok(sm_assign(&matrix, false, NULL, got.rows, got.columns, &got.found, &error));
        assert_false(fault_was_injected());
        assert_true(got.found.optimal);
    }
}

TEST(without_memory_for_a_copy_the_matcher_takes_over)
{
    double *costs = products();
    const sm_cost_matrix matrix = square(costs, LARGE);
    answer got;
    sm_error error;
    inject(NO_MEMORY, 1);
    assert_ok(sm_assign(&matrix, false, NULL, got.rows, got.columns, &got.found, &error));
    assert_true(fault_was_injected());
    assert_reversed(&got);
    free(costs);
}

TEST(what_the_matcher_cannot_prove_has_a_possible_loss)
{
    double costs[] = {1e-300, INFINITY, INFINITY, 1e300};
    const sm_cost_matrix matrix = square(costs, 2);
    answer got;
    sm_error error;
    assert_ok(
        sm_assign_by_matcher(&matrix, false, NULL, got.rows, got.columns, &got.found, &error));
    assert_true(got.found.feasible && !got.found.optimal && got.found.gap > 0);
    assert_true(got.found.possible_loss > 0 && got.found.possible_loss < 1e250);
    costs[0] = 1e299;
    assert_ok(
        sm_assign_by_matcher(&matrix, false, NULL, got.rows, got.columns, &got.found, &error));
    assert_true(got.found.optimal && got.found.possible_loss == 0);
}

TEST(bad_costs_are_refused_wherever_they_are)
{
    for (size_t run = 0; run < 4 * 25; run++) {
        const bool maximize = run & 1;
        const double best = maximize ? INFINITY : -INFINITY;
        double costs[25] = {-best, -best, -best, -best, -best};
        costs[run / 4] = run & 2 ? NAN : best;
        const sm_cost_matrix matrix = square(costs, 5);
        answer got;
        assert_int_equal(
            sm_assign(&matrix, maximize, NULL, got.rows, got.columns, &got.found, NULL),
            SM_BAD_DATA);
        assert_int_equal(
            sm_assign_by_matcher(&matrix, maximize, NULL, got.rows, got.columns, &got.found, NULL),
            SM_BAD_DATA);
    }
}

static bool count_down(void *calls, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)phase, (void)done, (void)total;
    return --*(int *)calls > 0;
}

TEST(the_progress_callback_cancels)
{
    double *costs = products();
    const sm_cost_matrix matrix = square(costs, LARGE);
    sm_options *options = options_from("");
    int calls = 2;
    sm_options_on_progress(options, count_down, &calls);
    answer got;
    assert_int_equal(sm_assign(&matrix, false, options, got.rows, got.columns, &got.found, NULL),
                     SM_CANCELLED);
    assert_int_equal(calls, 0);
    sm_options_free(options);
    free(costs);
}

TEST(the_quick_tolerance_is_within_the_standard)
{
    for (uint64_t seed = 0; seed < seeds(20000); seed++) {
        uint64_t random = seed;
        double costs[16];
        const size_t count = 1 + sm_random(&random) % 16;
        const double factor = seed % 3 ? 1 : ldexp(fraction(&random), (int)(seed % 200) - 100);
        for (size_t at = 0; at < count; at++) {
            const uint64_t kind = sm_random(&random) % (1 + seed % KINDS);
            costs[at] = factor * random_cost(kind == FORBIDDEN ? SIGNED : kind, &random);
        }
        require(sm_least_tolerance(costs, count) <=
                    sm_tolerance_of(costs, count, sizeof *costs, 0).loss,
                "seed %" PRIu64, seed);
    }
}

RUN_TESTS(cmocka_unit_test(small_matrices_get_the_optimum),
          cmocka_unit_test(the_matcher_gets_the_optimum_too),
          cmocka_unit_test(equal_costs_give_the_identity),
          cmocka_unit_test(instructions_and_layout_change_no_pair),
          cmocka_unit_test(a_small_matrix_starts_no_thread_and_takes_no_memory),
          cmocka_unit_test(without_memory_for_a_copy_the_matcher_takes_over),
          cmocka_unit_test(what_the_matcher_cannot_prove_has_a_possible_loss),
          cmocka_unit_test(bad_costs_are_refused_wherever_they_are),
          cmocka_unit_test(the_progress_callback_cancels),
          cmocka_unit_test(the_quick_tolerance_is_within_the_standard))
