#include "base/number.h"

#include "base/approximation.h"

#include <shadowmatch/options.h>

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const double sm_powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* clang-format off */
#define POWERS_OF_FIVE(X) \
    X(1U) X(5U) X(25U) X(125U) X(625U) X(3125U) X(15625U) X(78125U) X(390625U) \
    X(1953125U) X(9765625U) X(48828125U) X(244140625U) X(1220703125U) \
    X(6103515625U) X(30517578125U) X(152587890625U) X(762939453125U) \
    X(3814697265625U) X(19073486328125U) X(95367431640625U) X(476837158203125U) \
    X(2384185791015625U) X(11920928955078125U) X(59604644775390625U) \
    X(298023223876953125U) X(1490116119384765625U) X(7450580596923828125U)
/* clang-format on */

#define AS_IT_IS(power) power,
const uint64_t sm_powers_of_five[] = {POWERS_OF_FIVE(AS_IT_IS)};

#define RECIPROCAL(power) (uint64_t)(((sm_uint128)1 << (127 - __builtin_clzll(power))) / (power)),
const uint64_t sm_reciprocals_of_fives[] = {POWERS_OF_FIVE(RECIPROCAL)};

/* A tie between two doubles has at most 768 significant digits, so of any beyond these it only
 * matters whether all are zero. */
enum { DIGITS_THAT_MATTER = 800, EXPONENT_LIMIT = 1000000000 };

typedef struct decimal {
    const char *begin, *end; /* the digits, with the decimal mark among them */
    uint64_t significand;    /* valid up to 19 digits */
    int64_t digits;          /* from the first that is not zero */
    int64_t exponent;        /* the value is all digits times 10^exponent */
} decimal;

/* Hands strtod a spelling without a decimal mark, which every locale reads alike. */
static double convert_slowly(const decimal *number)
{
    char text[DIGITS_THAT_MATTER + 32];
    size_t length = 0;
    int64_t exponent = number->exponent;
    bool rest_is_zero = true;
    for (const char *c = number->begin; c < number->end; c++) {
        if (!sm_is_digit(*c) || (*c == '0' && length == 0))
            continue;
        if (length < DIGITS_THAT_MATTER) {
            text[length++] = *c;
        } else {
            exponent++;
            rest_is_zero &= *c == '0';
        }
    }
    snprintf(text + length, sizeof text - length, "%ce%lld", rest_is_zero ? '0' : '1',
             (long long)exponent - 1);
    return strtod(text, NULL);
}

bool sm_approximate_decimal(uint64_t significand, int64_t exponent, double *value)
{
    enum { FARTHEST = 330 };
    if (significand == 0 || llabs(exponent) > FARTHEST)
        return false;
    sm_approximation number = sm_approximation_of(significand);
    for (uint64_t left = (uint64_t)llabs(exponent), step; left > 0; left -= step) {
        step = sm_min(left, SM_MAX_POWER_OF_FIVE);
        sm_approximation_scale(&number, step, exponent < 0);
    }
    return sm_approximation_round(number, value);
}

static double convert(const decimal *number)
{
    double value = 0;
    if (number->digits == 0 ||
        (number->digits <= 19 && sm_decimal_value(number->significand, number->exponent, &value)))
        return value;
    return convert_slowly(number);
}

static const char *scan_digits(const char *c, const char *end, decimal *number)
{
    for (; c < end && sm_is_digit(*c); c++) {
        number->significand = number->significand * 10 + (uint64_t)(*c - '0');
        number->digits += number->digits > 0 || *c != '0';
    }
    return c;
}

static const char *scan_exponent(const char *start, const char *end, decimal *number)
{
    if (start == end || ((*start | 0x20) != 'e' && (*start | 0x20) != 'd'))
        return start;
    const char *c = start + 1;
    bool negative = c < end && *c == '-';
    c += c < end && (*c == '-' || *c == '+');
    if (c == end || !sm_is_digit(*c))
        return start;
    int64_t exponent = 0;
    for (; c < end && sm_is_digit(*c); c++)
        exponent = exponent < EXPONENT_LIMIT ? exponent * 10 + (*c - '0') : exponent;
    number->exponent += negative ? -exponent : exponent;
    return c;
}

sm_number_result sm_scan_number(const char **cursor, const char *end, char point, double *value)
{
    const char *c = *cursor;
    bool negative = c < end && *c == '-';
    c += c < end && (*c == '-' || *c == '+');
    decimal number = {.begin = c};
    c = scan_digits(c, end, &number);
    bool has_point = c < end && *c == point;
    if (has_point) {
        const char *fraction = c + 1;
        c = scan_digits(fraction, end, &number);
        number.exponent = fraction - c;
    }
    if (c - number.begin == has_point)
        return SM_NUMBER_INVALID;
    number.end = c;
    *cursor = scan_exponent(c, end, &number);
    double magnitude = convert(&number);
    *value = negative ? -magnitude : magnitude;
    bool lost = isinf(magnitude) || (magnitude == 0 && number.digits > 0);
    return lost ? SM_NUMBER_OUT_OF_RANGE : SM_NUMBER_OK;
}

static bool spells_nan_or_infinity(const char *text, size_t length)
{
    char word[9] = {0};
    size_t sign = length > 0 && (*text == '-' || *text == '+');
    if (length - sign >= sizeof word)
        return false;
    for (size_t i = sign; i < length; i++)
        word[i - sign] = (char)(text[i] | 0x20);
    return !strcmp(word, "nan") || !strcmp(word, "inf") || !strcmp(word, "infinity");
}

sm_number_result sm_parse_number(const char *text, size_t length, char point, double *value)
{
    const char *cursor = text;
    sm_number_result result = sm_scan_number(&cursor, text + length, point, value);
    if (result != SM_NUMBER_INVALID && cursor == text + length)
        return result;
    return spells_nan_or_infinity(text, length) ? SM_NUMBER_NOT_FINITE : SM_NUMBER_INVALID;
}

bool sm_is_rounded_whole(const char *text, size_t length, double value)
{
    const double size = fabs(value);
    if (size < 0x1p53)
        return false;
    const char *end = text + length;
    while (text < end && (*text == '0' || !sm_is_digit(*text)))
        text++;
    size_t digits = 0;
    while (text + digits < end && sm_is_digit(text[digits]))
        digits++;
    for (const char *c = text + digits; c < end; c++)
        if (*c != '0' && *c != '.' && *c != ',')
            return false;
    uint64_t whole;
    if (size < 0x1p64 && sm_parse_unsigned(text, digits, &whole))
        return whole != (uint64_t)size;
    char exact[DBL_MAX_10_EXP + 2];
    return (size_t)snprintf(exact, sizeof exact, "%.0f", size) != digits ||
           memcmp(exact, text, digits) != 0;
}

bool sm_parse_unsigned(const char *text, size_t length, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++)
        if (!sm_is_digit(text[i]) || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, (uint64_t)(text[i] - '0'), &sum))
            return false;
    *value = sum;
    return length > 0;
}

bool sm_parse_count(const char *text, uint64_t *count)
{
    static const char suffixes[] = "kmgt";
    size_t digits = strspn(text, "0123456789");
    uint64_t unit = 1;
    if (text[digits]) {
        const char *suffix = strchr(suffixes, text[digits] | 0x20);
        if (!suffix || text[digits + 1])
            return false;
        unit <<= 10 * (suffix - suffixes + 1);
    }
    return sm_parse_unsigned(text, digits, count) && !__builtin_mul_overflow(*count, unit, count);
}
