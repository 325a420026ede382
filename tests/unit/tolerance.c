/* What rounding may cost a proof: a billionth of the ordinary weights, whatever lies beside them.
 */
#include "base/tolerance.h"
#include "support/test.h"

#include <math.h>

enum { MOST = 20000 };
static const size_t counts[] = {1, 2, 7, 15, 16, 100, 512, 513, 3000, MOST};
static double weights[MOST], spaced[2 * MOST];

static double fraction(uint64_t *seed)
{
    return (double)(sm_random(seed) >> 11) * 0x1p-53;
}

static sm_tolerance of(size_t count)
{
    return sm_tolerance_of(weights, count, sizeof *weights, 0);
}

static void fill(size_t count, double offset, uint64_t *seed)
{
    for (size_t i = 0; i < count; i++)
        weights[i] = offset + fraction(seed);
}

TEST(whole_weights_allow_nothing_unless_the_worth_has_a_fraction)
{
    for (size_t i = 0; i < MOST; i++)
        weights[i] = 1e15 - 7.0 * (double)(i * i);
    assert_true(of(0).loss == 0 && of(MOST).loss == 0);
    assert_true(sm_tolerance_of(weights, MOST, sizeof *weights, 3).loss == 0);
    assert_true(sm_tolerance_of(weights, MOST, sizeof *weights, 0.5).loss > 0);
    assert_true(sm_tolerance_of(NULL, 0, sizeof *weights, 0.5).loss == 0);
}

TEST(an_offset_does_not_widen_it)
{
    const double offsets[] = {0, 1e8, 1.7e9, -1e8};
    for (uint64_t round = 0, seed = 1; round < seeds(20); round++)
        for (size_t i = 0; i < SM_COUNT_OF(counts) * SM_COUNT_OF(offsets); i++) {
            const size_t count = counts[i / SM_COUNT_OF(offsets)];
            fill(count, offsets[i % SM_COUNT_OF(offsets)], &seed);
            const sm_tolerance tolerance = of(count);
            require(tolerance.loss <= 1e-9L * count &&
                        tolerance.loss > (count < 100 ? 0 : 1e-11L * count),
                    "%Lg for %zu weights", tolerance.loss, count);
            assert_true(tolerance.only_rounding == (count < 16));
        }
}

TEST(sentinels_do_not_widen_it)
{
    const double sentinels[] = {1e9, -1e12, 1e18, 1e30};
    for (uint64_t round = 0, seed = 2; round < seeds(20); round++)
        for (size_t i = 0; i < SM_COUNT_OF(counts); i++) {
            const size_t count = counts[i], ordinary = 1 + sm_random(&seed) % count;
            fill(ordinary, 0, &seed);
            for (size_t j = ordinary; j < count; j++)
                weights[j] = sentinels[sm_random(&seed) % (1 + round % SM_COUNT_OF(sentinels))];
            require(of(count).loss <= 1e-9L * count, "%Lg for %zu weights, %zu of them ordinary",
                    of(count).loss, count, ordinary);
        }
}

/* The solvers and verify hold one matching in different orders, layouts and signs. */
TEST(order_stride_and_sign_do_not_matter)
{
    uint64_t seed = 3;
    for (size_t i = 0; i < SM_COUNT_OF(counts); i++) {
        const size_t count = counts[i];
        fill(count, -0.25, &seed);
        for (size_t j = 0; j < count; j++) {
            const size_t other = sm_random(&seed) % (j + 1);
            spaced[2 * j] = spaced[2 * other];
            spaced[2 * other] = -weights[j];
            spaced[2 * j + 1] = NAN;
        }
        const sm_tolerance mixed = sm_tolerance_of(spaced, count, 2 * sizeof *spaced, 0);
        assert_true(fabsl(mixed.loss - of(count).loss) <= 1e-15L * mixed.loss);
        assert_true(mixed.only_rounding == of(count).only_rounding);
    }
}

TEST(it_is_at_most_a_billionth_of_all_magnitudes)
{
    for (uint64_t round = 0, seed = 4; round < seeds(200); round++) {
        const size_t count = counts[round % SM_COUNT_OF(counts)];
        const int lowest = (int)(sm_random(&seed) % 1000) - 1070;
        const uint64_t span = 1 + sm_random(&seed) % (round % 3 ? 10 : 1090);
        long double magnitude = 0;
        for (size_t i = 0; i < count; i++) {
            weights[i] = ldexp(fraction(&seed) - 0.5, lowest + (int)(sm_random(&seed) % span));
            magnitude += fabs(weights[i]);
        }
        assert_true(of(count).loss >= 0 && of(count).loss <= 1e-9L * magnitude);
    }
}

RUN_TESTS(cmocka_unit_test(whole_weights_allow_nothing_unless_the_worth_has_a_fraction),
          cmocka_unit_test(an_offset_does_not_widen_it),
          cmocka_unit_test(sentinels_do_not_widen_it),
          cmocka_unit_test(order_stride_and_sign_do_not_matter),
          cmocka_unit_test(it_is_at_most_a_billionth_of_all_magnitudes))
