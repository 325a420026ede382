/* Numbers, labels and line ends, for the fast lanes. A function that reads takes a position before
 * `limit`, and returns the one after what it read, or NULL to give up. */
#ifndef SM_IMPORT_FORMATS_LANE_FIELDS_H
#define SM_IMPORT_FORMATS_LANE_FIELDS_H

#include "base/number.h"
#include "import/formats/row_shape.h"
#include "import/scan/cells.h"

enum { SM_WORD_DIGITS = 19 }; /* any number of so many fits 64 bits */

static inline uint64_t sm_whole_power_of_ten(unsigned exponent)
{
    return sm_powers_of_five[exponent] << exponent;
}

/* Up to eight digits at once. Returns their count. */
static inline unsigned sm_digits_at(const char *at, uint64_t *value)
{
    const uint64_t word = sm_load64(at) ^ SM_EIGHT_ZEROS, others = sm_non_digits(word);
    const unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    *value = sm_value_of_digits(word << (32 - 4 * count) << (32 - 4 * count));
    return count;
}

/* Up to 24 digits; the value is right if SM_WORD_DIGITS at most follow the leading zeros. */
static inline unsigned sm_long_digits_at(const char *at, uint64_t *value)
{
    unsigned total = sm_digits_at(at, value);
    for (unsigned count = total; count == 8 && total < 24; total += count) {
        uint64_t more;
        count = sm_digits_at(at + total, &more);
        *value = *value * sm_whole_power_of_ten(count) + more;
    }
    return total;
}

/* The plain spelling of a number from `first` to `last`. */
static inline const char *sm_lane_vertex(const char *at, uint64_t first, uint64_t last,
                                         uint64_t *vertex)
{
    unsigned count = sm_long_digits_at(at, vertex);
    bool plain = count >= 1 && count <= SM_WORD_DIGITS && (*at != '0' || count == 1);
    return plain && *vertex >= first && *vertex <= last ? at + count : NULL;
}

/* Of a field that is not empty: it has no padding, and opens no quote, comment or dictionary. */
static inline bool sm_lane_field_is_bare(const char *start, const char *end)
{
    return *start > '%' && *start < '{' && end[-1] != ' ';
}

static inline bool sm_lane_label(sm_field field, const char *origin, uint64_t *packed)
{
    if (field.length - 1 >= SM_MAX_LABEL_LENGTH)
        return false;
    if (!sm_is_digit(*field.text) || sm_lane_vertex(field.text, 0, SM_LABEL_NUMBER_LIMIT - 1,
                                                    packed) != field.text + field.length)
        *packed = sm_packed_text((size_t)(field.text - origin), field.length);
    return true;
}

/* These two: a table's row may need the tokenizer for what its fields say. */
static inline bool sm_lane_minds_words(const sm_row_shape *shape)
{
    return sm_respells_labels(shape->options) || shape->options->missing_count > 0;
}

static inline bool sm_lane_may_meet_header(const sm_row_shape *shape)
{
    return !shape->weighted && shape->table->has_header;
}

/* These two: a row has its two ends, then any weight, and nothing else to look at. */
static inline bool sm_rows_are_numbers_alone(const sm_row_shape *shape)
{
    return shape->numeric && !shape->prefix && !shape->before && !shape->after;
}

static inline bool sm_rows_are_labels_alone(const sm_row_shape *shape)
{
    const sm_table_reading *table = shape->table;
    return table && table->columns.ends[0] == 0 && table->columns.ends[1] == 1 &&
           table->width == 2U + shape->weighted && !sm_lane_minds_words(shape);
}

/* Digits, perhaps with a decimal mark, that fit a word. */
SM_ALWAYS_INLINE const char *sm_lane_significand(const char *at, char point, uint64_t *significand,
                                                 unsigned *places)
{
    uint64_t whole = (uint64_t)(*at - '0'), fraction = 0;
    const unsigned count = at[1] == '.' && sm_is_digit(*at) ? 1 : sm_digits_at(at, &whole);
    const char *next = at + count;
    *places = 0;
    if (*next == point && point != SM_NO_DECIMAL_MARK) {
        *places = sm_long_digits_at(next + 1, &fraction);
        next += 1 + *places;
    }
    if (count == 0 || sm_is_digit(*next))
        return NULL;
    *significand = fraction;
    if (whole > 0) {
        *significand += whole * sm_whole_power_of_ten(*places);
        return count + *places <= SM_WORD_DIGITS ? next : NULL;
    }
    for (unsigned i = SM_WORD_DIGITS; i < *places; i++)
        if (at[count + 1 + i - SM_WORD_DIGITS] != '0')
            return NULL;
    return next;
}

/* A finite weight. One that earns a warning is left to the tokenizer. */
SM_ALWAYS_INLINE const char *sm_lane_weight(const char *at, const char *limit, char point,
                                            bool may_round, double *weight)
{
    uint64_t significand;
    unsigned places;
    const bool negative = *at == '-';
    const char *next = sm_lane_significand(at + negative, point, &significand, &places);
    /* A letter may start an exponent. */
    if (next && !sm_is_letter(*next) && sm_decimal_value(significand, -(int)places, weight)) {
        *weight = negative ? -*weight : *weight;
        return next;
    }
    const char *end = at;
    if (sm_scan_number(&end, limit, point, weight) != SM_NUMBER_OK || end >= limit)
        return NULL;
    return fabs(*weight) < 0x1p53 || may_round ||
                   !sm_is_rounded_whole(at, (size_t)(end - at), *weight)
               ? end
               : NULL;
}

static inline const char *sm_lane_blanks(const char *at, const char *limit)
{
    while (at < limit && sm_is_blank(*at))
        at++;
    return at < limit ? at : NULL;
}

/* Passes on a NULL. */
static inline const char *sm_lane_line_end(const char *at, const char *limit, char delimiter)
{
    if (at && *at != '\n' && delimiter == SM_WHITESPACE)
        at = sm_lane_blanks(at, limit);
    if (!at || !sm_is_line_end(*at))
        return NULL;
    return at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
}

#endif
