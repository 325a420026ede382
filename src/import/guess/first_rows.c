#include "import/guess/first_rows.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/scan/cells.h"

enum { MOST_COUNT_LINES = 3, MOST_COUNTS = 4 };

/* False unless the row is a few whole numbers. */
static bool read_counts(const sm_row *row, uint64_t counts[MOST_COUNTS])
{
    for (size_t i = 0; i < row->filled; i++)
        if (i == MOST_COUNTS ||
            !sm_parse_unsigned(row->fields[i].text, row->fields[i].length, &counts[i]))
            return false;
    return true;
}

typedef struct body {
    size_t leading, rows, width; /* `leading` rows of another width stand above it */
    uint64_t last_leading_line, first_line;
    uint64_t largest_id[2];
    bool complete;
} body;

/* The rows after the first few, if those are of one width. */
static body find_body(sm_table_guess *guess, size_t leading)
{
    sm_row *row = &guess->scratch;
    sm_sample rest = guess->data;
    body found = {.leading = leading};
    for (size_t i = 0; i < leading; i++) {
        if (!sm_survey_next(&guess->survey, &rest, row) ||
            (row->filled > 1 && !read_counts(row, (uint64_t[MOST_COUNTS]){0})))
            return found;
        found.last_leading_line = sm_sample_line(&rest, row);
    }
    size_t others = 0;
    for (; found.rows < SM_PROFILED_ROWS && sm_survey_next(&guess->survey, &rest, row);
         found.rows++) {
        if (found.rows == 0) {
            found.width = row->filled;
            found.first_line = sm_sample_line(&rest, row);
        }
        others += row->filled != found.width;
        for (size_t end = 0; end < sm_min(row->count, 2); end++) {
            uint64_t id = 0;
            sm_parse_unsigned(row->fields[end].text, row->fields[end].length, &id);
            found.largest_id[end] = sm_max(found.largest_id[end], id);
        }
    }
    found.complete = rest.final && rest.size == 0;
    found.rows = others > found.rows / 32 || found.width < 2 ? 0 : found.rows;
    return found;
}

static sm_status refuse_leading_rows(sm_table_guess *guess, body below,
                                     const uint64_t counts[MOST_COUNTS], sm_error *error)
{
    const uint64_t first_line = guess->reading->first_line;
    const size_t width = guess->first_row.filled;
    /* Every vertex of a METIS file may have as many neighbours. */
    const bool lists = below.leading == 1 && width > 1 &&
                       counts[0] * below.width == (width > 2 && counts[2] % 2 ? 4 : 2) * counts[1];
    guess->reading->first_line = below.first_line;
    if (lists && (!below.complete || below.rows == counts[0]))
        return SM_REFUSE(guess, error, "these look like lists of neighbours; say --format metis");
    return SM_REFUSE(guess, error,
                     "this row has %zu fields, but line %" PRIu64
                     " has %zu and looks like a count or a title; --skip-rows %" PRIu64
                     " passes over what stands above the edges",
                     below.width, first_line, width, below.last_leading_line);
}

/* "vertices edges", "edges vertices", "vertices edges kind" or "rows columns entries". Whether the
 * rows are that many shows only at the end. */
static void suspect_count_line(sm_table_guess *guess, body below,
                               const uint64_t counts[MOST_COUNTS])
{
    uint64_t *possible = guess->reading->possible_counts;
    const uint64_t largest = sm_max(below.largest_id[0], below.largest_id[1]);
    if (below.width > 3 || guess->options->header == SM_NO || largest == 0)
        return;
    possible[0] = counts[0] >= largest ? counts[1] : 0;
    if (below.width == 2)
        possible[1] = counts[1] >= largest ? counts[0] : 0;
    else if (counts[0] >= below.largest_id[0] && counts[1] >= below.largest_id[1])
        possible[1] = counts[2];
}

/* pandas numbers the columns that have no names, and a year may name one. */
static bool could_be_header_with_numbers(const sm_table_guess *guess)
{
    const sm_row *row = &guess->first_row;
    const sm_profile *profile = &guess->profile;
    uint64_t number;
    if (guess->options->header != SM_AUTO || row->filled < 2 || profile->rows < 3)
        return false;
    if (row->filled == 3 && sm_find_ends(row, 2, (size_t[2]){0}) == SM_ENDS_NAMED)
        return sm_is_year(row->fields[2]);
    bool stands_out = false;
    for (size_t i = 0; i < row->filled; i++) {
        const sm_column_profile *column = sm_column(profile, i);
        if (!sm_parse_unsigned(row->fields[i].text, row->fields[i].length, &number) || number != i)
            return false;
        stands_out |=
            column->of_kind[SM_WHOLE] == 1 && guess->survey.dialect.delimiter != SM_WHITESPACE;
    }
    return stands_out;
}

/* Its kinds of character, as bits. */
static unsigned look_of(sm_field field)
{
    unsigned look = 0;
    for (size_t i = 0; i < field.length; i++) {
        const char c = field.text[i];
        look |= sm_is_digit(c) ? 0 : !sm_is_letter(c) ? 1 : sm_lower(c) == c ? 2 : 4;
    }
    return look;
}

/* Above words, only its names make a row a header. Genes such as ABC1 and ABC2 have such names too,
 * but are as long as the labels below and written like them. */
static bool header_could_be_edge(sm_table_guess *guess)
{
    const sm_field *names = guess->names.fields;
    if (guess->options->header != SM_AUTO || !guess->survey.has_header || guess->survey.ruled ||
        guess->shift || guess->names.filled < 2 || sm_names_vertex(names[0]) ||
        sm_names_choice(names[1]) ||
        sm_find_ends(&guess->names, 2, (size_t[2]){0}) != SM_ENDS_SUGGESTED)
        return false;
    for (size_t i = 0; i < guess->width; i++)
        if (sm_column(&guess->profile, i)->kind != SM_TEXT)
            return false;
    size_t labels = 0, alike = 0;
    sm_row *row = &guess->scratch;
    for (sm_sample rest = guess->data;
         labels < SM_PROFILED_ROWS && sm_survey_next(&guess->survey, &rest, row);)
        for (size_t end = 0; end < sm_min(row->count, 2); end++, labels++) {
            const size_t own = row->fields[end].length, name = names[end].length;
            alike += look_of(row->fields[end]) == look_of(names[end]) &&
                     2 * sm_min(own, name) > sm_max(own, name);
        }
    return 2 * alike > labels;
}

sm_status sm_weigh_first_rows(sm_table_guess *guess, sm_error *error)
{
    const size_t width = guess->first_row.filled;
    uint64_t counts[MOST_COUNTS] = {0};
    if (header_could_be_edge(guess))
        sm_raise_doubt(guess, "this row was read as a header, but looks like the edges below; say "
                              "--no-header if it is one of them, or else --header");
    if (guess->reading->has_header || guess->evidence->preamble->konect)
        return SM_OK;
    if (could_be_header_with_numbers(guess))
        sm_raise_doubt(guess, "this row was read as an edge, but looks like a header; say "
                              "--header if it is one, or else --no-header");
    if (!read_counts(&guess->first_row, counts) && width > 1)
        return SM_OK;
    for (size_t leading = 1; leading <= MOST_COUNT_LINES; leading++) {
        const body below = find_body(guess, leading);
        if (below.rows < 2)
            continue;
        const bool large_enough =
            width == 1 || sm_max(counts[0], sm_max(counts[1], counts[2])) >= below.rows / 2;
        if (below.width == width && leading == 1 && guess->options->skip_rows == 0)
            suspect_count_line(guess, below, counts);
        else if (below.width != width && large_enough &&
                 (width == 1 || !*guess->options->weight_column))
            return refuse_leading_rows(guess, below, counts, error);
        else if (below.width != width && large_enough && guess->options->header != SM_NO)
            sm_raise_doubt(guess,
                           "this row was read as an edge, but is unlike the others and may hold "
                           "counts; --skip-rows %" PRIu64
                           " passes over it, and --no-header keeps it",
                           below.last_leading_line);
        break;
    }
    return SM_OK;
}

static bool first_choices_stand_alone(sm_table_guess *guess)
{
    const sm_row *first = &guess->first_row;
    sm_row *row = &guess->scratch;
    size_t rows = 0;
    for (sm_sample rest = guess->data; sm_survey_next(&guess->survey, &rest, row); rows++)
        for (size_t i = 1; rows > 0 && i < row->filled; i++)
            for (size_t j = 1; j < sm_min(first->filled, SM_PROFILED_COLUMNS); j++)
                if (sm_fields_equal(row->fields[i], first->fields[j]))
                    return false;
    return rows > 3 && first->filled > 2;
}

void sm_weigh_first_choices(sm_table_guess *guess)
{
    if (!guess->survey.has_header && guess->options->header == SM_AUTO &&
        first_choices_stand_alone(guess))
        sm_raise_doubt(guess, "this row was read as choices, but no other row has any of them; say "
                              "--header if it names the columns, or else --no-header");
    size_t named = 0, stray = 0;
    for (size_t i = 1; guess->survey.has_header && i < guess->names.filled; i++) {
        const bool choice = sm_names_choice(guess->names.fields[i]);
        named += choice;
        stray = choice || stray ? stray : i;
    }
    if (named > 0 && stray > 0 && guess->options->header == SM_AUTO)
        sm_raise_doubt(guess,
                       "\"%.*s\" was read as a choice, but is not named like the others; leave "
                       "only the label and then its choices, or else say --header",
                       SM_SHOWN(guess->names.fields[stray]));
}
