/* Numbers of 256 bits, against the compiler's 128 and against their own algebra. */
#include "base/wide.h"
#include "support/test.h"

#include <float.h>
#include <math.h>

enum { ROUNDS = 20000 };

#define assert_same(a, b) assert_true(sm_wide_equal(a, b))

/* Of a magnitude up to 2 to the power `bits`. Words of all zeros or ones make long carries. */
static sm_wide random_wide(uint64_t *seed, int bits)
{
    sm_uint128 words[4];
    for (size_t i = 0; i < SM_COUNT_OF(words); i++) {
        const uint64_t kind = sm_random(seed) % 4;
        words[i] = kind == 0 ? 0 : kind == 1 ? UINT64_MAX : sm_random(seed);
    }
    const sm_wide full = {words[0] << 64 | words[1], (sm_int128)(words[2] << 64 | words[3])};
    return sm_wide_shifted(full, (int)(sm_random(seed) % (uint64_t)(bits + 1)) - 255);
}

static double random_double(uint64_t *seed)
{
    const double size =
        sm_double_of((sm_random(seed) >> (sm_random(seed) % 8 ? 0 : 20)) % sm_bits_of(INFINITY));
    return sm_random(seed) % 2 ? size : -size;
}

TEST(small_numbers_behave_as_those_of_128_bits)
{
    uint64_t seed = 1;
    for (int i = 0; i < ROUNDS; i++) {
        const sm_wide a = random_wide(&seed, 125), b = random_wide(&seed, 125);
        const sm_int128 x = (sm_int128)a.low, y = (sm_int128)b.low;
        const uint64_t factor = sm_random(&seed);
        assert_same(sm_wide_of(x), a);
        assert_same(sm_wide_add(a, b), sm_wide_of(x + y));
        assert_same(sm_wide_subtract(a, b), sm_wide_of(x - y));
        assert_same(sm_wide_or(a, b), sm_wide_of(x | y));
        assert_same(sm_wide_max(a, b), sm_wide_of(x > y ? x : y));
        assert_same(sm_wide_min(a, b), sm_wide_of(x < y ? x : y));
        assert_same(sm_wide_shifted(a, -(i % 128)), sm_wide_of(x >> i % 128));
        assert_same(sm_wide_times(sm_wide_of(x >> 63), factor), sm_wide_of((x >> 63) * factor));
        assert_true(sm_wide_narrowed(sm_wide_of(x >> 63)) == x >> 63);
        assert_true(sm_wide_less(a, b) == (x < y) && sm_wide_sign(a) == (x > 0) - (x < 0));
    }
}

TEST(a_product_is_a_sum_of_doublings)
{
    uint64_t seed = 2;
    for (int i = 0; i < ROUNDS; i++) {
        const sm_wide a = random_wide(&seed, 190);
        const uint64_t factor = sm_random(&seed);
        sm_wide doubled = a, sum = {0};
        for (int bit = 0; bit < 64; bit++) {
            assert_same(sm_wide_shifted(a, bit), doubled);
            sum = factor >> bit & 1 ? sm_wide_add(sum, doubled) : sum;
            doubled = sm_wide_add(doubled, doubled);
        }
        assert_same(sm_wide_times(a, factor), sum);
    }
}

TEST(shifts_round_down_and_bits_are_counted)
{
    uint64_t seed = 3;
    for (int i = 0; i < ROUNDS; i++) {
        const sm_wide a = random_wide(&seed, 253), size = sm_wide_max(a, sm_wide_negated(a));
        const int bits = i % 254, length = sm_wide_bit_length(a);
        const sm_wide rest = sm_wide_subtract(a, sm_wide_shifted(sm_wide_shifted(a, -bits), bits));
        assert_true(sm_wide_sign(rest) >= 0 && sm_wide_less(rest, sm_wide_power(bits)));
        assert_true(sm_wide_less(size, sm_wide_power(length)) &&
                    !sm_wide_less(size, sm_wide_power(length - 1)));
        assert_true(!sm_wide_sign(a) || !sm_wide_sign(rest) == (bits <= sm_wide_trailing_zeros(a)));
        assert_same(sm_wide_shifted(a, -256 - bits), sm_wide_of(sm_wide_sign(a) < 0 ? -1 : 0));
    }
    assert_int_equal(sm_wide_trailing_zeros((sm_wide){0}), 0);
}

TEST(doubles_become_units_rounded_either_way_and_cut_off)
{
    uint64_t seed = 4;
    for (int i = 0; i < ROUNDS; i++) {
        const double value = i % 100 ? random_double(&seed) : 0;
        const int exponent = (value == 0 ? 0 : ilogb(value)) + 300 - (int)(sm_random(&seed) % 600),
                  bits = 1 + (int)(sm_random(&seed) % 250);
        const long double limit = ldexpl(1, bits),
                          exact = fmaxl(fminl(ldexpl(value, -exponent), limit), -limit);
        assert_true(sm_wide_value(sm_wide_units(value, exponent, true, bits), 0) == ceill(exact));
        assert_true(sm_wide_value(sm_wide_units(value, exponent, false, bits), 0) == floorl(exact));
    }
}

static bool is_at_least(double value, sm_wide units, int exponent)
{
    return isinf(value) ? value > 0
                        : !sm_wide_less(sm_wide_units(value, exponent, false, 254), units);
}

TEST(units_become_the_least_double_that_is_not_less)
{
    uint64_t seed = 5;
    for (int i = 0; i < 5 * ROUNDS; i++) {
        const sm_wide units = random_wide(&seed, 250);
        const int exponent = (int)(sm_random(&seed) % 4001) - 2000;
        const double above = sm_wide_value_above(units, exponent),
                     below = nextafter(above, -INFINITY);
        const long double near = sm_wide_value(units, exponent);
        assert_true(is_at_least(above, units, exponent) && !is_at_least(below, units, exponent));
        assert_true(below <= near && near <= above);
    }
}

TEST(text_reads_back_within_its_limit)
{
    uint64_t seed = 6;
    char buffer[SM_WIDE_TEXT_SIZE];
    sm_wide read = {0};
    for (int i = 0; i < ROUNDS; i++) {
        const sm_wide a = random_wide(&seed, 249);
        const bool negative = sm_wide_sign(a) < 0;
        const char *text = sm_wide_format(buffer, a), *digits = text + negative;
        const int bits = sm_wide_bit_length(a);
        assert_true((*text == '-') == negative &&
                    sm_wide_parse(digits, strlen(digits), bits, &read));
        assert_same(negative ? sm_wide_negated(read) : read, a);
        assert_true(bits == 0 || !sm_wide_parse(digits, strlen(digits), bits - 1, &read));
    }
    assert_string_equal(sm_wide_format(buffer, (sm_wide){0}), "0");
    assert_string_equal(sm_wide_format(buffer, sm_wide_negated(sm_wide_power(200))),
                        "-1606938044258990275541962092341162602522202993782792835301376");
    const char *const bad[] = {"", "-1", "+1", "1 ", "1e3", "0x1", "1.0"};
    for (size_t i = 0; i < SM_COUNT_OF(bad); i++)
        assert_false(sm_wide_parse(bad[i], strlen(bad[i]), 250, &read));
    memset(buffer, '9', sizeof buffer);
    assert_false(sm_wide_parse(buffer, sizeof buffer, 250, &read));
}

RUN_TESTS(cmocka_unit_test(small_numbers_behave_as_those_of_128_bits),
          cmocka_unit_test(a_product_is_a_sum_of_doublings),
          cmocka_unit_test(shifts_round_down_and_bits_are_counted),
          cmocka_unit_test(doubles_become_units_rounded_either_way_and_cut_off),
          cmocka_unit_test(units_become_the_least_double_that_is_not_less),
          cmocka_unit_test(text_reads_back_within_its_limit))
