#include "import/guess/weight.h"

#include "base/bits.h"
#include "import/guess/ends.h"

#include <stdio.h>

enum { MOST_LISTED = 12, LONG_COUNT = 32 };

typedef enum fitness { UNFIT, POSSIBLE, NAMED } fitness;

static fitness fitness_of(const sm_table_guess *guess, const sm_columns *columns, size_t column)
{
    const sm_column_profile *values = sm_column(&guess->profile, column);
    const sm_field name = sm_name_of(guess, column);
    if (column == columns->ends[0] || column == columns->ends[1] ||
        (!sm_holds_numbers(values) && guess->profile.rows > 0))
        return UNFIT;
    if (sm_names_quantity(name))
        return NAMED;
    const bool counter =
        sm_numbers_the_rows(guess, column) &&
        (column < columns->ends[0] ||
         (values->values >= LONG_COUNT && (guess->profile.complete || guess->width > 3)));
    return counter || sm_holds_times(guess, column) || sm_names_identifier(name) ? UNFIT : POSSIBLE;
}

size_t sm_likeliest_weight(const sm_table_guess *guess, sm_columns *columns)
{
    const size_t width = sm_min(guess->width, SM_PROFILED_COLUMNS),
                 after = sm_max(columns->ends[0], columns->ends[1]) + 1;
    fitness best = UNFIT;
    size_t count = 0;
    columns->weight = SM_NO_COLUMN;
    for (size_t i = 0; i < width; i++) {
        const size_t column = (after + i) % width;
        const fitness own = column < guess->first ? UNFIT : fitness_of(guess, columns, column);
        if (own > best) {
            best = own;
            columns->weight = column;
            count = 0;
        }
        count += own == best && own != UNFIT;
    }
    return count;
}

/* Lists the columns that are as fit as the weight, and counts them. */
static size_t list_rivals(const sm_table_guess *guess, const sm_columns *columns, sm_phrase *list)
{
    const fitness own = fitness_of(guess, columns, columns->weight);
    size_t count = 0, used = 0;
    for (size_t column = 0; column < sm_min(guess->width, SM_PROFILED_COLUMNS); column++) {
        const sm_column_profile *values = sm_column(&guess->profile, column);
        const fitness rival = fitness_of(guess, columns, column);
        const bool idle = rival == POSSIBLE && (sm_is_constant(values) || sm_holds_years(values) ||
                                                sm_numbers_the_rows(guess, column));
        if (column == columns->weight || rival == UNFIT || rival < own || idle ||
            ++count > MOST_LISTED)
            continue;
        used += (size_t)snprintf(list->text + used, sizeof list->text - used, "%s%.20s",
                                 count > 1 ? ", " : "",
                                 strlen(sm_column_option(guess, column).text) > 20
                                     ? sm_column_number(column).text
                                     : sm_column_option(guess, column).text);
    }
    return count;
}

bool sm_advise_on_words(const sm_table_guess *guess, size_t column, sm_error *error)
{
    const sm_column_profile *values = sm_column(&guess->profile, column);
    if (values->kind == SM_TEXT && column == 2 &&
        sm_column(&guess->profile, 0)->distinct == guess->profile.rows &&
        sm_column(&guess->profile, 1)->kind == SM_TEXT)
        sm_error_append(error, "; for a label and its choices, best first, say --format ranked");
    if (values->kind != SM_TEXT || values->distinct > SM_MOST_WEIGHT_WORDS)
        return false;
    sm_error_append(error,
                    "; if the words in %s stand for weights, say --weight-column %s and give them "
                    "numbers, as in --weight-map yes=2,maybe=1",
                    sm_column_shown(guess, column).text, sm_column_option(guess, column).text);
    return true;
}

static sm_status refuse_text(sm_table_guess *guess, const sm_columns *columns, sm_error *error)
{
    sm_columns other = *columns;
    sm_sample rest = guess->data;
    sm_likeliest_weight(guess, &other);
    sm_survey_next(&guess->survey, &rest, &guess->scratch);
    guess->reading->first_line = sm_sample_line(&rest, &guess->scratch);
    sm_error_set(error, SM_BAD_DATA,
                 "weight \"%.*s\" is not a number, nor is any in %s; say --weight-column %s",
                 SM_SHOWN(guess->first_row.fields[columns->weight]),
                 sm_column_shown(guess, columns->weight).text,
                 sm_column_option(guess, other.weight).text);
    if (!guess->reading->has_header && guess->options->header == SM_AUTO &&
        sm_column(&guess->profile, columns->ends[0])->numbers == 0)
        sm_error_append(error, ", and --header if this row names the columns");
    sm_advise_on_words(guess, columns->weight, error);
    return sm_locate_refusal(guess, error);
}

sm_status sm_weigh_weight(sm_table_guess *guess, const sm_columns *columns, sm_error *error)
{
    const size_t weight = columns->weight;
    if (weight >= guess->first_row.count || guess->evidence->preamble->konect)
        return SM_OK;
    const sm_column_profile *values = sm_column(&guess->profile, weight);
    const sm_field first = guess->first_row.fields[weight];
    /* Of a mistyped number, the reader knows better what to say. */
    if (values->numbers == 0 && first.length > 0 && guess->options->weight_map.count == 0 &&
        (values->kind == SM_DATE ||
         (values->kind == SM_TEXT && !strchr("0123456789+-.", *first.text))))
        return refuse_text(guess, columns, error);
    if (!sm_holds_numbers(values))
        return SM_OK;
    sm_phrase rivals = {""};
    const size_t count = list_rivals(guess, columns, &rivals);
    const sm_phrase shown = sm_column_shown(guess, weight),
                    option = sm_column_option(guess, weight);
    sm_columns other = *columns;
    sm_likeliest_weight(guess, &other);
    if (fitness_of(guess, columns, weight) == UNFIT)
        sm_raise_doubt(guess,
                       "%s was read as the weight, but seems to hold %s; for the other reading say "
                       "--weight-column %s, or else --weight-column %s",
                       shown.text, sm_holds_times(guess, weight) ? "times" : "ids",
                       sm_column_option(guess, other.weight).text, option.text);
    else if (count > 0)
        sm_raise_doubt(guess,
                       "%s was read as the weight for its place alone; say --weight-column %s, or "
                       "choose from %s%s%s",
                       shown.text, option.text, rivals.text, count > MOST_LISTED ? " and more" : "",
                       guess->matrix.all_numbers && !guess->matrix.row_labels ? SM_NUMBERS_ADVICE
                                                                              : "");
    return SM_OK;
}
