#include "import/guess/table.h"

#include "base/bits.h"
#include "import/guess/columns.h"
#include "import/guess/first_rows.h"
#include "import/guess/kind.h"
#include "import/scan/cells.h"
#include "import/scan/networkx.h"

#include <stdio.h>
#include <stdlib.h>

static void describe_dialect(sm_table_guess *guess)
{
    static const char delimiters[] = "\t,;| ";
    static const char *const names[] = {"tab-separated edge list", "CSV", "CSV with semicolons",
                                        "CSV with pipes", "edge list"};
    const sm_dialect dialect = guess->survey.dialect;
    const char *known = dialect.rest ? NULL : strchr(delimiters, dialect.delimiter);
    if (guess->evidence->preamble->konect)
        sm_describe_reading(guess, "KONECT edge list");
    else if (known)
        sm_describe_reading(guess, "%s", names[known - delimiters]);
    else
        sm_describe_reading(guess, "table delimited by \"%c%s\"", dialect.delimiter,
                            dialect.rest ? dialect.rest : "");
    if (dialect.frame && dialect.frame != '|')
        sm_describe_reading(guess, ", rows in brackets");
}

static bool has_numbers(const sm_row *row)
{
    for (size_t i = 0; i < row->filled; i++)
        if (sm_is_numeric(row->fields[i]))
            return true;
    return false;
}

/* False for a number, and for no wish. */
static bool names_a_column(const char *wish)
{
    return wish[strspn(wish, "0123456789")] != '\0';
}

static bool is_wished_for(const sm_table_guess *guess)
{
    const sm_options *options = guess->options;
    const char *const wishes[] = {options->source_column, options->target_column,
                                  sm_ignores_weights(options) ? "" : options->weight_column};
    for (size_t i = 0; i < SM_COUNT_OF(wishes); i++)
        if (names_a_column(wishes[i]) && sm_find_column(&guess->names, wishes[i]) != SM_NO_COLUMN)
            return true;
    return false;
}

/* "#node1 node2 ..." is a header. "# edges from A to B" is prose, so after a space the names have
 * to settle everything and start with the ends. Others that look like names count as evidence. */
static void take_names_from_comment(sm_table_guess *guess)
{
    const sm_preamble *preamble = guess->evidence->preamble;
    sm_row *names = &guess->names;
    const char *colon =
        memchr(preamble->names, ':', sm_min(preamble->names_length, sizeof " columns:"));
    const bool attached = !sm_is_blank(*preamble->names);
    for (const char *start = preamble->names;; start = colon + 1) {
        if (sm_split_row(start, preamble->names_length - (size_t)(start - preamble->names), true,
                         guess->survey.dialect, names) == SM_SPLIT_OK &&
            names->filled == guess->first_row.filled &&
            (start != preamble->names || !colon ||
             names->fields[0].text + names->fields[0].length != colon + 1))
            break;
        if (!colon || start != preamble->names)
            return;
    }
    size_t ends[2];
    const bool named = sm_find_ends(names, SM_MAX_COLUMNS, ends) != SM_ENDS_UNNAMED;
    guess->reading->has_header =
        is_wished_for(guess) ||
        (named && ((sm_find_column(names, "weight") != SM_NO_COLUMN && names->filled > 2) ||
                   (ends[0] + ends[1] == 1 && attached)));
    guess->has_names =
        guess->reading->has_header ||
        (!has_numbers(names) &&
         (attached || guess->survey.dialect.delimiter != SM_WHITESPACE || sm_has_siblings(names)));
}

/* Under --header, a later part may still lack the header of the first. */
static bool first_row_is_header(const sm_table_guess *guess)
{
    const sm_known_header *earlier = guess->evidence->earlier;
    if (earlier->width == 0)
        return guess->options->header == SM_YES;
    return sm_row_hash(&guess->first_row) == earlier->hash ||
           (guess->options->header == SM_YES && guess->first_row.count != earlier->width &&
            guess->first_row.filled != earlier->width);
}

/* Finds the names, the data and its first row. False if there is none of those. */
static bool find_rows(sm_table_guess *guess)
{
    sm_table_reading *reading = guess->reading;
    sm_survey *survey = &guess->survey;
    sm_sample at = guess->data = guess->evidence->sample;
    if (!survey->has_header) {
        if (!sm_survey_next(survey, &at, &guess->first_row))
            return false;
        reading->first_line = sm_sample_line(&at, &guess->first_row);
        if (guess->options->header != SM_NO && guess->evidence->preamble->names_length > 0)
            take_names_from_comment(guess);
        if (reading->has_header || !first_row_is_header(guess))
            return true;
        survey->has_header = true;
    }
    for (size_t i = 0; i <= survey->title_rows; i++)
        if (!sm_survey_next(survey, &guess->data, &guess->names))
            return false;
    reading->first_line = sm_sample_line(&guess->data, &guess->names);
    reading->has_header = guess->has_names = true;
    guess->shift = survey->row_names;
    at = guess->data;
    if (!sm_survey_next(survey, &at, &guess->first_row))
        guess->first_row.count = guess->first_row.filled = 0;
    return true;
}

static bool follows_earlier_header(sm_table_guess *guess)
{
    const sm_known_header *earlier = guess->evidence->earlier;
    sm_table_reading *reading = guess->reading;
    if (reading->has_header || earlier->width == 0 ||
        (guess->first_row.count != earlier->width && guess->first_row.filled != earlier->width))
        return false;
    reading->has_header = true;
    reading->columns = earlier->columns;
    sm_describe_reading(guess, "%s as in an earlier part", earlier->description);
    if (guess->options->header == SM_YES && !has_numbers(&guess->first_row))
        sm_raise_doubt(guess, "this row is not the first part's header, and was read as an edge; "
                              "if it is a header, convert the parts one by one");
    return true;
}

static void note_header(sm_table_guess *guess, const char *description)
{
    sm_table_reading *reading = guess->reading;
    const size_t *ends = reading->columns.ends;
    const sm_field names[2] = {sm_name_of(guess, ends[0]), sm_name_of(guess, ends[1])};
    if (reading->has_header) {
        reading->hash_of_end_names = sm_hash_of_ends(names[0], names[1]);
        reading->source_name_length = names[0].length;
        if (names[0].length > 0)
            memcpy(&reading->source_name_head, names[0].text,
                   sm_min(names[0].length, sizeof(uint64_t)));
        reading->header = (sm_known_header){guess->width, sm_row_hash(&guess->names),
                                            .columns = reading->columns};
        snprintf(reading->header.description, sizeof reading->header.description, "%s",
                 description);
    }
    size_t known[2];
    const bool paired = guess->has_names &&
                        sm_find_ends(&guess->names, SM_MAX_COLUMNS, known) != SM_ENDS_UNNAMED &&
                        known[0] + guess->shift == ends[0];
    if (!names[0].length || !names[1].length || paired || sm_are_related(names[0], names[1]) ||
        sm_column(&guess->profile, ends[0])->kind != SM_WHOLE ||
        sm_column(&guess->profile, ends[1])->kind != SM_WHOLE)
        return;
    reading->id_kinds =
        sm_names_thing(names[0]) != sm_names_thing(names[1]) ? SM_TWO_KINDS : SM_PERHAPS_TWO_KINDS;
    snprintf(reading->end_names, sizeof reading->end_names, "\"%.*s\" and \"%.*s\"",
             SM_SHOWN(names[0]), SM_SHOWN(names[1]));
}

static void choose_decimal_mark(sm_table_guess *guess)
{
    static const char marks[] = {SM_NO_DECIMAL_MARK, '.', ','};
    sm_table_reading *reading = guess->reading;
    sm_row *row = &guess->scratch;
    reading->point = marks[guess->options->decimal];
    for (sm_sample rest = guess->data; reading->point == SM_NO_DECIMAL_MARK &&
                                       sm_survey_next(&guess->survey, &rest, row) &&
                                       reading->columns.weight < row->count;)
        reading->point = sm_decimal_mark_of(row->fields[reading->columns.weight],
                                            guess->survey.dialect.delimiter);
    if (reading->point == ',')
        sm_describe_reading(guess, ", decimal comma");
}

static sm_status inspect_weights(sm_table_guess *guess, sm_error *error)
{
    sm_table_reading *reading = guess->reading;
    const sm_row *row = &guess->first_row;
    const char *wish = guess->options->weight_column;
    const size_t weight = reading->columns.weight;
    choose_decimal_mark(guess);
    reading->weighted = weight == SM_NO_COLUMN ? SM_NO : SM_YES;
    if (weight < row->count && sm_is_dictionary(row->fields[weight])) {
        const bool named = !reading->has_header && names_a_column(wish);
        reading->key = named ? wish : "weight";
        if (sm_dictionary_find(row->fields[weight], reading->key, &(sm_field){0}) != SM_KEY_ABSENT)
            sm_describe_reading(guess, " under the key \"%s\"", reading->key);
        else if (named)
            return SM_REFUSE(guess, error, "the attributes have no key \"%s\"", wish);
        else
            reading->weighted = SM_NO;
    }
    reading->names_costs = reading->weighted == SM_YES &&
                           sm_names_cost(reading->key ? (sm_field){.text = reading->key,
                                                                   .length = strlen(reading->key)}
                                                      : sm_name_of(guess, weight));
    if (reading->weighted == SM_NO)
        sm_describe_reading(guess, reading->key ? " is missing, so no weights" : ", no weights");
    return SM_OK;
}

/* An empty third field is a missing weight if other rows have one, and else a trailing delimiter.
 */
static void allow_for_missing_weight(sm_table_guess *guess)
{
    sm_row *first = &guess->first_row, *row = &guess->scratch;
    if (guess->reading->has_header || *guess->options->weight_column || first->count != 3)
        return;
    for (sm_sample rest = guess->data;
         first->filled == 2 && sm_survey_next(&guess->survey, &rest, row);)
        first->filled += row->count == 3 && row->filled == 3;
}

/* Lists have no columns to choose, so only the start of their rows is in question. */
static sm_status find_choices(sm_table_guess *guess)
{
    find_rows(guess);
    sm_describe_reading(guess, "ranked choices, %s",
                        guess->survey.has_header ? "under a header" : "no header");
    sm_weigh_first_choices(guess);
    return SM_OK;
}

static sm_status inquire(sm_table_guess *guess, sm_error *error)
{
    const sm_table_evidence *evidence = guess->evidence;
    sm_table_reading *reading = guess->reading;
    guess->survey = sm_survey_table(evidence->sample, guess->options, evidence->preamble->delimiter,
                                    &guess->scratch);
    if (guess->options->format == SM_FORMAT_RANKED)
        return find_choices(guess);
    describe_dialect(guess);
    if (guess->survey.bracketed)
        return SM_REFUSE(
            guess, error,
            "the rows are in brackets, with more brackets or single quotes inside; if each holds "
            "two ends and perhaps a weight, pipe the file through `tr -d \"()[]'\"`");
    if (!find_rows(guess)) {
        /* No row fits, so that the reader stops at whatever is there. */
        reading->columns = (sm_columns){{0, 1}, SM_NO_COLUMN, 2, 0};
        guess->data = evidence->sample;
        sm_describe_reading(guess, ", no weights");
        return SM_OK;
    }
    allow_for_missing_weight(guess);
    reading->width = guess->first_row.count;
    reading->starts_with_words = !has_numbers(&guess->first_row);
    guess->width =
        reading->has_header ? guess->names.filled + guess->shift : guess->first_row.filled;
    if (follows_earlier_header(guess))
        return inspect_weights(guess, error);
    sm_profile_table(&guess->profile, &guess->survey, guess->data, guess->options, &guess->scratch);
    guess->first = guess->shift;
    while (guess->reading->has_header && guess->first + 2 < guess->width &&
           sm_names_index(sm_name_of(guess, guess->first)))
        guess->first++;
    SM_TRY(sm_weigh_kind(guess, error));
    if (reading->is_matrix)
        return SM_OK;
    SM_TRY(sm_weigh_first_rows(guess, error));
    const char *of_columns = reading->description + strlen(reading->description);
    SM_TRY(sm_choose_columns(guess, error));
    note_header(guess, of_columns);
    return inspect_weights(guess, error);
}

sm_status sm_guess_table(const sm_table_evidence *evidence, sm_table_reading *reading,
                         sm_error *error)
{
    *reading = (sm_table_reading){.first_line = evidence->sample.lines_read + 1,
                                  .point = SM_NO_DECIMAL_MARK,
                                  .weighted = SM_AUTO};
    sm_table_guess *guess = sm_allocate(sizeof *guess, error);
    if (!guess)
        return SM_SYSTEM;
    guess->evidence = evidence;
    guess->options = evidence->options;
    guess->reading = reading;
    sm_status status = inquire(guess, error);
    reading->survey = guess->survey;
    reading->data = guess->data;
    free(guess);
    return status;
}
