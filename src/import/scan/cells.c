#include "import/scan/cells.h"

#include "base/bits.h"
#include "base/number.h"

bool sm_is_missing(const sm_options *options, sm_field field)
{
    for (size_t i = 0; i < options->missing_count; i++)
        if (strlen(options->missing[i]) == field.length &&
            memcmp(options->missing[i], field.text, field.length) == 0)
            return true;
    return false;
}

bool sm_marks_absence(sm_field field)
{
    static const char *const marks[] = {"na",     "n/a", "#n/a", "<na>", "null",
                                        "(null)", "\\n", "nan",  "none", "nil"};
    for (size_t i = 0; field.length <= 6 && i < SM_COUNT_OF(marks); i++)
        if (sm_field_is(field, marks[i]))
            return true;
    return false;
}

bool sm_is_infinity(sm_field field)
{
    if (!sm_field_skip(&field, "-"))
        sm_field_skip(&field, "+");
    return sm_field_is(field, "inf") || sm_field_is(field, "infinity");
}

bool sm_stands_for_weight(const sm_options *options, sm_field field)
{
    return sm_is_missing(options, field) ||
           sm_mapped_weight(&options->weight_map, field.text, field.length);
}

bool sm_is_numeric(sm_field field)
{
    double value;
    return sm_parse_number(field.text, field.length, '.', &value) != SM_NUMBER_INVALID ||
           sm_parse_number(field.text, field.length, ',', &value) != SM_NUMBER_INVALID;
}

/* 1,234 may be a little over one or over a thousand. */
static bool could_group_thousands(sm_field field)
{
    const char *comma = memchr(field.text, ',', field.length);
    const char *first = field.text + (*field.text == '-' || *field.text == '+');
    return comma && comma > first && comma - first <= 3 && *first != '0' &&
           field.text + field.length - comma == 4;
}

char sm_decimal_mark_of(sm_field field, char delimiter)
{
    double value;
    if (memchr(field.text, ',', field.length) &&
        sm_parse_number(field.text, field.length, ',', &value) != SM_NUMBER_INVALID &&
        (delimiter == ';' || !could_group_thousands(field)))
        return ',';
    return memchr(field.text, '.', field.length) ? '.' : SM_NO_DECIMAL_MARK;
}

/* Digits without a zero at either end, times a power of ten. */
typedef struct decimal {
    bool negative;
    char digits[SM_SPELLING_SIZE];
    long count, exponent;
} decimal;

/* The digits are moved as text: a double would merge ids above 2^53. */
static bool parse_decimal(sm_field text, decimal *number)
{
    number->negative = sm_field_skip(&text, "-");
    if (!number->negative)
        sm_field_skip(&text, "+");
    size_t at = 0, digits = 0;
    for (bool fraction = false; at < text.length; at++) {
        const char c = text.text[at];
        if (c == '.' && !fraction) {
            fraction = true;
            continue;
        }
        if (!sm_is_digit(c))
            break;
        digits++;
        number->exponent -= fraction;
        if (c != '0' || number->count > 0)
            number->digits[number->count++] = c;
    }
    for (; number->count > 0 && number->digits[number->count - 1] == '0'; number->count--)
        number->exponent++;
    sm_field rest = {.text = text.text + at, .length = text.length - at};
    if (digits == 0 || !sm_field_skip(&rest, "e"))
        return digits > 0 && rest.length == 0;
    const bool down = sm_field_skip(&rest, "-");
    uint64_t power;
    if (!down)
        sm_field_skip(&rest, "+");
    if (!sm_parse_unsigned(rest.text, rest.length, &power) || power > SM_SPELLING_SIZE)
        return false;
    number->exponent += down ? -(long)power : (long)power;
    return true;
}

sm_label sm_label_by_value(sm_label label, char spelling[SM_SPELLING_SIZE])
{
    decimal number = {0};
    if (!label.text || label.value >= SM_SPELLING_SIZE ||
        !parse_decimal((sm_field){.text = label.text, .length = label.value}, &number))
        return label;
    if (number.count == 0)
        return (sm_label){NULL, 0};
    /* Places are powers of ten, and the units are always written. */
    const long leading = number.exponent + number.count - 1;
    const long highest = leading > 0 ? leading : 0,
               lowest = number.exponent < 0 ? number.exponent : 0;
    if (highest - lowest + 3 > SM_SPELLING_SIZE)
        return label;
    size_t length = 0;
    if (number.negative)
        spelling[length++] = '-';
    for (long place = highest; place >= lowest; place--) {
        if (place == -1)
            spelling[length++] = '.';
        spelling[length++] =
            (char)(place <= leading && place >= number.exponent ? number.digits[leading - place]
                                                                : '0');
    }
    return sm_label_of_text(spelling, length);
}
