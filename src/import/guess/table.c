#include "import/guess/table.h"

#include "base/bits.h"
#include "import/guess/columns.h"
#include "import/guess/first_rows.h"
#include "import/scan/cells.h"
#include "import/scan/networkx.h"

#include <stdio.h>
#include <stdlib.h>

static void describe_dialect(sm_inquiry *inquiry)
{
    static const char delimiters[] = "\t,;| ";
    static const char *const names[] = {"tab-separated edge list", "CSV", "CSV with semicolons",
                                        "CSV with pipes", "edge list"};
    const sm_dialect dialect = inquiry->survey.dialect;
    const char *known = dialect.rest ? NULL : strchr(delimiters, dialect.delimiter);
    if (inquiry->evidence->preamble->konect)
        sm_describe_reading(inquiry, "KONECT edge list");
    else if (known)
        sm_describe_reading(inquiry, "%s", names[known - delimiters]);
    else
        sm_describe_reading(inquiry, "table delimited by \"%c%s\"", dialect.delimiter,
                            dialect.rest ? dialect.rest : "");
    if (dialect.frame && dialect.frame != '|')
        sm_describe_reading(inquiry, ", rows in brackets");
}

static uint64_t hash_of_row(const sm_row *row)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < row->filled; i++)
        hash = sm_mix(hash) + sm_field_hash(row->fields[i]);
    return hash;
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

static bool is_wished_for(const sm_inquiry *inquiry)
{
    const sm_options *options = inquiry->options;
    const char *const wishes[] = {options->source_column, options->target_column,
                                  sm_ignores_weights(options) ? "" : options->weight_column};
    for (size_t i = 0; i < SM_COUNT_OF(wishes); i++)
        if (names_a_column(wishes[i]) && sm_find_column(&inquiry->names, wishes[i]) != SM_NO_COLUMN)
            return true;
    return false;
}

/* "#node1 node2 ..." is a header. "# edges from A to B" is prose, so after a space the names have
 * to settle everything and start with the ends. Others that look like names count as evidence. */
static void take_names_from_comment(sm_inquiry *inquiry)
{
    const sm_preamble *preamble = inquiry->evidence->preamble;
    sm_row *names = &inquiry->names;
    const char *colon =
        memchr(preamble->names, ':', sm_min(preamble->names_length, sizeof " columns:"));
    const bool attached = !sm_is_blank(*preamble->names);
    for (const char *start = preamble->names;; start = colon + 1) {
        if (sm_split_row(start, preamble->names_length - (size_t)(start - preamble->names), true,
                         inquiry->survey.dialect, names) == SM_SPLIT_OK &&
            names->filled == inquiry->first_row.filled &&
            (start != preamble->names || !colon ||
             names->fields[0].text + names->fields[0].length != colon + 1))
            break;
        if (!colon || start != preamble->names)
            return;
    }
    size_t ends[2];
    const bool named = sm_find_ends(names, SM_MAX_COLUMNS, ends) != SM_ENDS_UNNAMED;
    inquiry->reading->has_header =
        is_wished_for(inquiry) ||
        (named && ((sm_find_column(names, "weight") != SM_NO_COLUMN && names->filled > 2) ||
                   (ends[0] + ends[1] == 1 && attached)));
    inquiry->has_names =
        inquiry->reading->has_header ||
        (!has_numbers(names) && (attached || inquiry->survey.dialect.delimiter != SM_WHITESPACE ||
                                 sm_has_siblings(names)));
}

/* Under --header, a later part may still lack the header of the first. */
static bool first_row_is_header(const sm_inquiry *inquiry)
{
    const sm_known_header *earlier = inquiry->evidence->earlier;
    if (earlier->width == 0)
        return inquiry->options->header == SM_YES;
    return hash_of_row(&inquiry->first_row) == earlier->hash ||
           (inquiry->options->header == SM_YES && inquiry->first_row.count != earlier->width &&
            inquiry->first_row.filled != earlier->width);
}

/* Finds the names, the data and its first row. False if there is none of those. */
static bool find_rows(sm_inquiry *inquiry)
{
    sm_table_reading *reading = inquiry->reading;
    sm_survey *survey = &inquiry->survey;
    sm_sample at = inquiry->data = inquiry->evidence->sample;
    if (!survey->has_header) {
        if (!sm_survey_next(survey, &at, &inquiry->first_row))
            return false;
        reading->first_line = sm_sample_line(&at, &inquiry->first_row);
        if (inquiry->options->header != SM_NO && inquiry->evidence->preamble->names_length > 0)
            take_names_from_comment(inquiry);
        if (reading->has_header || !first_row_is_header(inquiry))
            return true;
        survey->has_header = true;
    }
    for (size_t i = 0; i <= survey->title_rows; i++)
        if (!sm_survey_next(survey, &inquiry->data, &inquiry->names))
            return false;
    reading->first_line = sm_sample_line(&inquiry->data, &inquiry->names);
    reading->has_header = inquiry->has_names = true;
    inquiry->shift = survey->row_names;
    at = inquiry->data;
    if (!sm_survey_next(survey, &at, &inquiry->first_row))
        inquiry->first_row.count = inquiry->first_row.filled = 0;
    return true;
}

static bool follows_earlier_header(sm_inquiry *inquiry)
{
    const sm_known_header *earlier = inquiry->evidence->earlier;
    sm_table_reading *reading = inquiry->reading;
    if (reading->has_header || earlier->width == 0 ||
        (inquiry->first_row.count != earlier->width && inquiry->first_row.filled != earlier->width))
        return false;
    reading->has_header = true;
    reading->columns = earlier->columns;
    sm_describe_reading(inquiry, "%s as in an earlier part", earlier->description);
    if (inquiry->options->header == SM_YES && !has_numbers(&inquiry->first_row))
        sm_raise_doubt(inquiry, "this row is not the first part's header, and was read as an edge; "
                                "if it is a header, convert the parts one by one");
    return true;
}

static void note_header(sm_inquiry *inquiry, const char *description)
{
    sm_table_reading *reading = inquiry->reading;
    const size_t *ends = reading->columns.ends;
    const sm_field names[2] = {sm_name_of(inquiry, ends[0]), sm_name_of(inquiry, ends[1])};
    if (reading->has_header) {
        reading->hash_of_end_names = sm_hash_of_ends(names[0], names[1]);
        reading->header = (sm_known_header){inquiry->width, hash_of_row(&inquiry->names),
                                            .columns = reading->columns};
        snprintf(reading->header.description, sizeof reading->header.description, "%s",
                 description);
    }
    size_t known[2];
    const bool paired = inquiry->has_names &&
                        sm_find_ends(&inquiry->names, SM_MAX_COLUMNS, known) != SM_ENDS_UNNAMED &&
                        known[0] + inquiry->shift == ends[0];
    if (!names[0].length || !names[1].length || paired || sm_are_related(names[0], names[1]) ||
        sm_column(&inquiry->profile, ends[0])->kind != SM_WHOLE ||
        sm_column(&inquiry->profile, ends[1])->kind != SM_WHOLE)
        return;
    reading->id_kinds =
        sm_names_thing(names[0]) != sm_names_thing(names[1]) ? SM_TWO_KINDS : SM_PERHAPS_TWO_KINDS;
    snprintf(reading->end_names, sizeof reading->end_names, "\"%.*s\" and \"%.*s\"",
             SM_SHOWN(names[0]), SM_SHOWN(names[1]));
}

static void choose_decimal_mark(sm_inquiry *inquiry)
{
    static const char marks[] = {SM_NO_DECIMAL_MARK, '.', ','};
    sm_table_reading *reading = inquiry->reading;
    sm_row *row = &inquiry->scratch;
    reading->point = marks[inquiry->options->decimal];
    for (sm_sample rest = inquiry->data; reading->point == SM_NO_DECIMAL_MARK &&
                                         sm_survey_next(&inquiry->survey, &rest, row) &&
                                         reading->columns.weight < row->count;)
        reading->point = sm_decimal_mark_of(row->fields[reading->columns.weight],
                                            inquiry->survey.dialect.delimiter);
    if (reading->point == ',')
        sm_describe_reading(inquiry, ", decimal comma");
}

static sm_status inspect_weights(sm_inquiry *inquiry, sm_error *error)
{
    sm_table_reading *reading = inquiry->reading;
    const sm_row *row = &inquiry->first_row;
    const char *wish = inquiry->options->weight_column;
    const size_t weight = reading->columns.weight;
    choose_decimal_mark(inquiry);
    reading->weighted = weight == SM_NO_COLUMN ? SM_NO : SM_YES;
    if (weight < row->count && sm_is_dictionary(row->fields[weight])) {
        const bool named = !reading->has_header && names_a_column(wish);
        reading->key = named ? wish : "weight";
        if (sm_dictionary_find(row->fields[weight], reading->key, &(sm_field){0}) != SM_KEY_ABSENT)
            sm_describe_reading(inquiry, " under the key \"%s\"", reading->key);
        else if (named)
            return SM_REFUSE(inquiry, error, "the attributes have no key \"%s\"", wish);
        else
            reading->weighted = SM_NO;
    }
    reading->names_costs = reading->weighted == SM_YES &&
                           sm_names_cost(reading->key ? (sm_field){.text = reading->key,
                                                                   .length = strlen(reading->key)}
                                                      : sm_name_of(inquiry, weight));
    if (reading->weighted == SM_NO)
        sm_describe_reading(inquiry, reading->key ? " is missing, so no weights" : ", no weights");
    return SM_OK;
}

/* An empty third field is a missing weight if other rows have one, and else a trailing delimiter.
 */
static void allow_for_missing_weight(sm_inquiry *inquiry)
{
    sm_row *first = &inquiry->first_row, *row = &inquiry->scratch;
    if (inquiry->reading->has_header || *inquiry->options->weight_column || first->count != 3)
        return;
    for (sm_sample rest = inquiry->data;
         first->filled == 2 && sm_survey_next(&inquiry->survey, &rest, row);)
        first->filled += row->count == 3 && row->filled == 3;
}

static sm_status inquire(sm_inquiry *inquiry, sm_error *error)
{
    const sm_table_evidence *evidence = inquiry->evidence;
    sm_table_reading *reading = inquiry->reading;
    inquiry->survey = sm_survey_table(evidence->sample, inquiry->options,
                                      evidence->preamble->delimiter, &inquiry->scratch);
    describe_dialect(inquiry);
    if (inquiry->survey.bracketed)
        return SM_REFUSE(
            inquiry, error,
            "the rows are in brackets, with more brackets or single quotes inside; if each holds "
            "two ends and perhaps a weight, pipe the file through `tr -d \"()[]'\"`");
    if (!find_rows(inquiry)) {
        /* No row fits, so that the reader stops at whatever is there. */
        reading->columns = (sm_columns){{0, 1}, SM_NO_COLUMN, 2, 0};
        inquiry->data = evidence->sample;
        sm_describe_reading(inquiry, ", no weights");
        return SM_OK;
    }
    allow_for_missing_weight(inquiry);
    reading->width = inquiry->first_row.count;
    inquiry->width =
        reading->has_header ? inquiry->names.filled + inquiry->shift : inquiry->first_row.filled;
    if (follows_earlier_header(inquiry))
        return inspect_weights(inquiry, error);
    sm_profile_table(&inquiry->profile, &inquiry->survey, inquiry->data, inquiry->options,
                     &inquiry->scratch);
    SM_TRY(sm_weigh_matrix(inquiry, error));
    if (reading->is_matrix)
        return SM_OK;
    SM_TRY(sm_weigh_first_rows(inquiry, error));
    const char *of_columns = reading->description + strlen(reading->description);
    SM_TRY(sm_choose_columns(inquiry, error));
    note_header(inquiry, of_columns);
    return inspect_weights(inquiry, error);
}

sm_status sm_guess_table(const sm_table_evidence *evidence, sm_table_reading *reading,
                         sm_error *error)
{
    *reading = (sm_table_reading){.first_line = evidence->sample.lines_read + 1,
                                  .point = SM_NO_DECIMAL_MARK,
                                  .weighted = SM_AUTO};
    sm_inquiry *inquiry = sm_allocate(sizeof *inquiry, error);
    if (!inquiry)
        return SM_SYSTEM;
    inquiry->evidence = evidence;
    inquiry->options = evidence->options;
    inquiry->reading = reading;
    sm_status status = inquire(inquiry, error);
    reading->survey = inquiry->survey;
    reading->data = inquiry->data;
    free(inquiry);
    return status;
}
