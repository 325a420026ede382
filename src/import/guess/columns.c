#include "import/guess/columns.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/guess/ends.h"
#include "import/guess/weight.h"
#include "import/scan/networkx.h"

static bool is_number(const char *wish, uint64_t *number)
{
    return sm_parse_unsigned(wish, strlen(wish), number);
}

/* The fields of a row of values. */
static size_t field_count(const sm_table_guess *guess)
{
    return guess->reading->has_header ? guess->names.count + guess->shift : guess->first_row.count;
}

static sm_status list_columns(const sm_table_guess *guess, sm_status status, sm_error *error)
{
    sm_error_append(error, "; the columns are");
    for (size_t i = 0; i < sm_min(guess->names.filled, 100); i++)
        sm_error_append(error, "%s \"%.*s\"", i ? "," : "", SM_SHOWN(guess->names.fields[i]));
    return status;
}

/* Leaves the column alone if the user has no wish. */
static sm_status grant(const sm_table_guess *guess, const char *wish, size_t *column,
                       sm_error *error)
{
    uint64_t number;
    if (!*wish)
        return SM_OK;
    if (is_number(wish, &number)) {
        *column = number - 1;
        return *column < field_count(guess)
                   ? SM_OK
                   : SM_REFUSE(guess, error, "there is no column %s: the rows have %zu", wish,
                               field_count(guess));
    }
    if (!guess->reading->has_header)
        return SM_REFUSE(
            guess, error,
            "there is no header to find column \"%s\" in; give its number, or --header", wish);
    *column = sm_find_column(&guess->names, wish);
    if (*column == SM_NO_COLUMN)
        return list_columns(guess, SM_REFUSE(guess, error, "no column is named \"%s\"", wish),
                            error);
    *column += guess->shift;
    return SM_OK;
}

static size_t first_unused(const sm_columns *columns, size_t column)
{
    while (column == columns->ends[0] || column == columns->ends[1] || column == columns->weight)
        column++;
    return column;
}

/* The weight that an option or the name "weight" fixes. */
static sm_status fix_weight(sm_table_guess *guess, sm_columns *columns, sm_error *error)
{
    const sm_row *names = &guess->names, *row = &guess->first_row;
    const char *wish = guess->options->weight_column;
    const bool has_header = guess->reading->has_header;
    const bool names_key = !has_header && !is_number(wish, &(uint64_t){0}) && row->count == 3 &&
                           sm_is_dictionary(row->fields[2]);
    if (*wish)
        return sm_ignores_weights(guess->options) || names_key
                   ? SM_OK
                   : grant(guess, wish, &columns->weight, error);
    for (size_t i = 0; has_header && i < names->filled; i++) {
        if (!sm_field_is(names->fields[i], "weight") &&
            !sm_field_starts_with(names->fields[i], "weight:"))
            continue;
        if (columns->weight != SM_NO_COLUMN)
            return SM_REFUSE(guess, error,
                             "two columns are named weight; choose one with --weight-column %zu or "
                             "--weight-column %zu",
                             columns->weight + 1, i + guess->shift + 1);
        columns->weight = i + guess->shift;
    }
    return SM_OK;
}

/* By options, known names and position. Behind other columns, start and end are more likely times.
 */
static sm_status choose_usual_ends(sm_table_guess *guess, sm_columns *columns, sm_error *error)
{
    size_t *ends = columns->ends, named[2];
    const sm_naming naming = guess->reading->has_header
                                 ? sm_find_ends(&guess->names, SM_MAX_COLUMNS, named)
                                 : SM_ENDS_UNNAMED;
    const bool times =
        naming == SM_ENDS_SUGGESTED && sm_field_is(guess->names.fields[named[0]], "start");
    for (int end = 0; naming != SM_ENDS_UNNAMED && !times && end < 2; end++)
        ends[end] = named[end] + guess->shift;
    SM_TRY(grant(guess, guess->options->source_column, &ends[0], error));
    SM_TRY(grant(guess, guess->options->target_column, &ends[1], error));
    for (int end = 0; end < 2; end++)
        if (ends[end] == SM_NO_COLUMN)
            ends[end] = first_unused(columns, guess->first);
    const size_t count = field_count(guess);
    if (sm_max(ends[0], ends[1]) >= count)
        return SM_REFUSE(
            guess, error, "an edge needs two columns for its ends, but here %s only %zu%s",
            count == 1 ? "is" : "are", count,
            columns->weight != SM_NO_COLUMN ? ", with the weight"
                                            : "; --delimiter names what stands between them");
    if (ends[0] == ends[1] || ends[0] == columns->weight || ends[1] == columns->weight)
        return SM_REFUSE(guess, error, "the source, the target and the weight need a column each");
    return SM_OK;
}

/* The weight by its place. A spare column in front of the ends, as in id,source,target, need not be
 * one. */
static size_t third_column(const sm_table_guess *guess, const sm_columns *columns)
{
    const size_t first = guess->first, spare = first_unused(columns, first);
    if (columns->weight != SM_NO_COLUMN || sm_ignores_weights(guess->options) ||
        spare >= guess->width)
        return SM_NO_COLUMN;
    if (!guess->reading->has_header)
        return spare;
    return guess->width - first == 3 &&
                   (spare == first + 2 || sm_ends_are_declared(guess, columns) ||
                    sm_hints_at_quantity(sm_name_of(guess, spare)))
               ? spare
               : SM_NO_COLUMN;
}

static sm_status refuse_for_weight(sm_table_guess *guess, const sm_columns *columns,
                                   const sm_other_ends *other, sm_error *error)
{
    const sm_matrix_shape *matrix = &guess->matrix;
    const bool has_numbers =
        sm_likeliest_weight(guess, &(sm_columns){.ends = {columns->ends[0], columns->ends[1]}}) > 0;
    sm_error_set(error, SM_BAD_DATA,
                 "no column is named weight; choose one with --weight-column NAME or none");
    if (other->verdict == SM_OTHER_IS_LIKELY)
        sm_error_append(error, "; %s, so the ends may be --source-column %s --target-column %s",
                        other->reason.text, sm_column_option(guess, other->ends[0]).text,
                        sm_column_option(guess, other->ends[1]).text);
    if (matrix->all_numbers && matrix->rows > 1 &&
        sm_find_ends(&guess->names, SM_MAX_COLUMNS, (size_t[2]){0}) == SM_ENDS_UNNAMED)
        sm_error_append(error, SM_NUMBERS_ADVICE);
    for (size_t column = sm_max(columns->ends[0], columns->ends[1]) + 1;
         !has_numbers && column < guess->width; column++)
        if (sm_advise_on_words(guess, column, error))
            break;
    return list_columns(guess, sm_locate_refusal(guess, error), error);
}

/* `columns` has the default ends, and the weight if that is fixed. */
static sm_status follow_evidence(sm_table_guess *guess, sm_columns *columns, sm_error *error)
{
    const size_t third = third_column(guess, columns);
    const bool open = columns->weight == SM_NO_COLUMN && !sm_ignores_weights(guess->options);
    const bool has_header = guess->reading->has_header;
    if (third < guess->first_row.count && sm_is_dictionary(guess->first_row.fields[third])) {
        columns->weight = third;
        return SM_OK;
    }
    const sm_other_ends other = sm_weigh_ends(guess, columns, third);
    sm_columns others = {{other.ends[0], other.ends[1]}, .weight = columns->weight};
    const size_t choices = open ? sm_likeliest_weight(guess, &others) : 0;
    if (other.verdict == SM_OTHER_IS_RIGHT) {
        *columns = others;
        if (choices > 1 && has_header)
            return refuse_for_weight(guess, columns, &other, error);
        return open ? sm_weigh_weight(guess, columns, error) : SM_OK;
    }
    columns->weight = open ? third : columns->weight;
    const bool weightless =
        third != SM_NO_COLUMN && sm_column(&guess->profile, third)->numbers == 0;
    if (other.verdict == SM_DEFAULT_IS_WRONG) {
        columns->weight = weightless ? SM_NO_COLUMN : columns->weight;
        const sm_status status = SM_REFUSE(
            guess, error, "the ends are in doubt: %s%s; say %s, or else %s",
            weightless ? "the third column holds no weights, and " : "", other.reason.text,
            sm_options_for(guess, &others).text, sm_options_for(guess, columns).text);
        if (weightless)
            sm_advise_on_words(guess, third, error);
        return status;
    }
    if (open && third == SM_NO_COLUMN && has_header && guess->width - guess->first > 2)
        return refuse_for_weight(guess, columns, &other, error);
    if (other.verdict == SM_OTHER_IS_LIKELY)
        sm_raise_doubt(
            guess,
            "%s and %s were read as the ends, but %s; for the other reading say %s, or else %s",
            sm_column_shown(guess, columns->ends[0]).text,
            sm_column_shown(guess, columns->ends[1]).text, other.reason.text,
            sm_options_for(guess, &others).text, sm_options_for(guess, columns).text);
    return open && (weightless || other.verdict == SM_DEFAULT_STANDS)
               ? sm_weigh_weight(guess, columns, error)
               : SM_OK;
}

static void set_widths(const sm_table_guess *guess, sm_columns *columns)
{
    const bool wished = *guess->options->weight_column, has_header = guess->reading->has_header;
    const size_t needed =
        sm_max(sm_max(columns->ends[0], columns->ends[1]) + 1, columns->weight + 1);
    columns->least = sm_max(guess->width, needed);
    /* A value under no name may be a weight. */
    columns->most = sm_max(needed, columns->weight == SM_NO_COLUMN && !wished ? guess->width
                                                                              : field_count(guess));
    /* Whoever names the weight has said that the other columns do not matter. */
    if (wished && !has_header) {
        columns->least = needed;
        columns->most = SM_MAX_COLUMNS;
    }
    /* KONECT gives times for some edges only. */
    if (guess->evidence->preamble->konect && !has_header && columns->weight == 2) {
        columns->least = 3;
        columns->most = sm_max(columns->most, 4);
    }
}

static void describe(sm_table_guess *guess, const sm_columns *columns)
{
    static const char *const before[] = {", ends ", " and ", ", weight "};
    const size_t used[] = {columns->ends[0], columns->ends[1], columns->weight};
    if (!guess->reading->has_header) {
        sm_describe_reading(guess, ", no header, ends in columns %zu and %zu", used[0] + 1,
                            used[1] + 1);
        if (columns->weight != SM_NO_COLUMN)
            sm_describe_reading(guess, ", weight in column %zu", columns->weight + 1);
        return;
    }
    for (size_t i = 0; i < SM_COUNT_OF(used) && used[i] != SM_NO_COLUMN; i++)
        sm_describe_reading(guess, "%s%s", before[i],
                            used[i] < guess->shift ? "the row names"
                                                   : sm_column_shown(guess, used[i]).text);
}

sm_status sm_choose_columns(sm_table_guess *guess, sm_error *error)
{
    sm_columns *columns = &guess->reading->columns;
    *columns = (sm_columns){{SM_NO_COLUMN, SM_NO_COLUMN}, .weight = SM_NO_COLUMN};
    SM_TRY(fix_weight(guess, columns, error));
    SM_TRY(choose_usual_ends(guess, columns, error));
    SM_TRY(follow_evidence(guess, columns, error));
    set_widths(guess, columns);
    describe(guess, columns);
    return SM_OK;
}
