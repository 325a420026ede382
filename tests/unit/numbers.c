/* Reading and writing numbers, against the C library. */
#include "base/number.h"
#include "edgefile/edge_block.h"
#include "support/test.h"

#include <float.h>
#include <math.h>

static double parsed(const char *text)
{
    double value = NAN;
    require(sm_parse_number(text, strlen(text), '.', &value) == SM_NUMBER_OK, "\"%s\" was refused",
            text);
    return value;
}

static double random_double(uint64_t *seed)
{
    uint64_t bits = sm_random(seed);
    double moderate = ldexp((double)((bits >> 11) + 1), (int)(bits % 100) - 90);
    return bits % 4 == 0   ? sm_double_of(1 + sm_random(seed) % sm_bits_of(DBL_MAX))
           : bits % 4 == 1 ? (float)moderate
                           : moderate;
}

TEST(decimals_round_as_strtod_does)
{
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        char text[64];
        snprintf(text, sizeof text, "%.*g", 2 + i % 22, fmin(random_double(&seed), 1e308));
        require(parsed(text) == strtod(text, NULL), "%s", text);
    }
}

/* Halfway between two doubles, cut to 19 digits, and the numbers next to that. */
TEST(near_ties_round_as_strtod_does)
{
    uint64_t seed = 2;
    for (int i = 0; i < 30000; i++) {
        char text[64];
        const double below = fmin(random_double(&seed), 1e308);
        snprintf(text, sizeof text, "%.18Le",
                 ((long double)below + nextafter(below, INFINITY)) / 2);
        text[19] = (char)('0' + (text[19] - '0' + 9 + i % 3) % 10);
        require(parsed(text) == strtod(text, NULL), "%s", text);
    }
}

TEST(ties_are_broken_by_digits_far_out)
{
    char text[2048] = "9007199254740993.";
    memset(text + strlen(text), '0', 1500);
    assert_true(parsed(text) == 9007199254740992.0);
    text[strlen(text)] = '1';
    assert_true(parsed(text) == 9007199254740994.0);
    assert_true(parsed("4503599627370496.5") == 4503599627370496.0);
    assert_true(parsed("4503599627370496.501") == 4503599627370497.0);
}

TEST(spellings_are_told_apart)
{
    static const struct {
        const char *text;
        sm_number_result result;
    } cases[] = {
        {"+4.", SM_NUMBER_OK},
        {".5D+01", SM_NUMBER_OK},
        {"0e999999999999", SM_NUMBER_OK},
        {"", SM_NUMBER_INVALID},
        {".", SM_NUMBER_INVALID},
        {"1e", SM_NUMBER_INVALID},
        {"0x10", SM_NUMBER_INVALID},
        {"1,5", SM_NUMBER_INVALID},
        {"-Infinity", SM_NUMBER_NOT_FINITE},
        {"NaN", SM_NUMBER_NOT_FINITE},
        {"1e309", SM_NUMBER_OUT_OF_RANGE},
        {"1e-400", SM_NUMBER_OUT_OF_RANGE},
    };
    for (size_t i = 0; i < SM_COUNT_OF(cases); i++)
        assert_int_equal(sm_parse_number(cases[i].text, strlen(cases[i].text), '.', &(double){0}),
                         cases[i].result);
}

static int significant_digits(const char *text)
{
    int count = 0, up_to_last_nonzero = 0;
    for (; *text && *text != 'e'; text++) {
        count += sm_is_digit(*text) && (count > 0 || *text != '0');
        up_to_last_nonzero = *text > '0' ? count : up_to_last_nonzero;
    }
    return up_to_last_nonzero;
}

TEST(what_is_written_reads_back_and_is_short)
{
    uint64_t seed = 2;
    for (int i = 0; i < 100000; i++) {
        char text[SM_NUMBER_SIZE], shorter[40];
        double value = i < 2098 ? ldexp(1, i - 1074) : random_double(&seed);
        size_t length = sm_format_number(text, value);
        require(length == strlen(text) && strtod(text, NULL) == value, "%s for %a", text, value);
        int digits = significant_digits(text);
        snprintf(shorter, sizeof shorter, "%.*e", digits > 1 ? digits - 2 : 0, value);
        require(digits == 1 || strtod(shorter, NULL) != value, "%s would do for %s", shorter, text);
        /* Beside a power of two, the next decimal up may do where the nearest does not. */
        char *last = strchr(shorter, 'e') - 1;
        *last = (char)(*last + (*last < '9'));
        require(digits == 1 || strtod(shorter, NULL) != value, "%s would do for %s", shorter, text);
    }
}

TEST(numbers_look_as_people_write_them)
{
    static const char *const texts[] = {
        "0", "1200", "-3.5", "0.000001", "1e-7", "1e21", "5e-324", "0.1", "5.684341886080802e-14"};
    for (size_t i = 0; i < SM_COUNT_OF(texts); i++) {
        char text[SM_NUMBER_SIZE];
        sm_format_number(text, parsed(texts[i]));
        assert_string_equal(text, texts[i]);
    }
}

TEST(counts_take_binary_suffixes)
{
    uint64_t count;
    assert_true(sm_parse_count("8M", &count) && count == 8 << 20);
    assert_true(sm_parse_count("18446744073709551615", &count) && count == UINT64_MAX);
    assert_false(sm_parse_count("18446744073709551616", &count) ||
                 sm_parse_count("99999999T", &count) || sm_parse_count("M", &count) ||
                 sm_parse_count("1MB", &count) || sm_parse_count("-1", &count));
}

TEST(numbers_of_each_width_are_packed_alike_in_vectors)
{
    enum { MOST = 400, ROOM = 32 * MOST };
    for (uint64_t trial = 0, seed = 1; trial < seeds(600); trial++) {
        const uint64_t range = (uint64_t)1 << trial % 31;
        uint32_t u[MOST], v[MOST];
        double weights[MOST];
        uint64_t scratch[MOST];
        char payloads[3][ROOM] = {{0}};
        const sm_batch edges = {
            .u = u, .v = v, .weight = weights, .count = 1 + sm_random(&seed) % MOST};
        for (size_t i = 0; i < MOST; i++) {
            u[i] = (uint32_t)(sm_random(&seed) % range);
            v[i] = (uint32_t)(sm_random(&seed) % range + 77);
            weights[i] = (double)(sm_random(&seed) % range + UINT32_MAX - 9) / 100;
        }
        for (size_t simd = 0; simd < SM_COUNT_OF(payloads); simd++) {
            sm_block block;
            sm_edge_block_encode(&edges, sm_simd_available((sm_simd)simd), scratch, payloads[simd],
                                 &block);
            assert_memory_equal(payloads[simd], payloads[0], ROOM);
        }
    }
}

RUN_TESTS(cmocka_unit_test(numbers_of_each_width_are_packed_alike_in_vectors),
          cmocka_unit_test(decimals_round_as_strtod_does),
          cmocka_unit_test(near_ties_round_as_strtod_does),
          cmocka_unit_test(ties_are_broken_by_digits_far_out),
          cmocka_unit_test(spellings_are_told_apart),
          cmocka_unit_test(what_is_written_reads_back_and_is_short),
          cmocka_unit_test(numbers_look_as_people_write_them),
          cmocka_unit_test(counts_take_binary_suffixes))
