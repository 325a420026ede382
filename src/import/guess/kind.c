#include "import/guess/kind.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/scan/cells.h"

#include <math.h>
#include <stdio.h>

typedef enum likeness { UNLIKE, LIKELY, PLAIN } likeness;

static const sm_column_profile *values(const sm_table_guess *guess, size_t column)
{
    return sm_column(&guess->profile, column);
}

static bool has_named_columns(const sm_table_guess *guess)
{
    return guess->has_names &&
           (sm_find_ends(&guess->names, SM_MAX_COLUMNS, (size_t[2]){0}) != SM_ENDS_UNNAMED ||
            sm_find_column(&guess->names, "weight") != SM_NO_COLUMN);
}

static bool names_each_row(const sm_table_guess *guess, size_t column)
{
    return values(guess, column)->distinct == guess->profile.rows;
}

static bool is_square(const sm_matrix_shape *matrix)
{
    return matrix->complete ? matrix->rows == matrix->columns : matrix->rows <= matrix->columns;
}

static bool could_be_matrix(const sm_table_guess *guess)
{
    const sm_matrix_shape *matrix = &guess->matrix;
    return matrix->all_numbers && matrix->columns > 1 && matrix->rows > 1 &&
           (!matrix->row_labels || 2 * values(guess, 0)->distinct > values(guess, 0)->values);
}

static likeness like_matrix(sm_table_guess *guess)
{
    const sm_matrix_shape *matrix = &guess->matrix;
    if (!could_be_matrix(guess))
        return UNLIKE;
    const bool text_labels = matrix->row_labels && values(guess, 0)->kind == SM_TEXT;
    const bool wide = matrix->columns > 3;
    guess->reading->is_matrix = is_square(matrix) && matrix->has_header && matrix->row_labels &&
                                matrix->same_labels && (text_labels || wide) && !guess->survey.dump;
    const bool mirrored =
        is_square(matrix) && matrix->columns > 2 &&
        (matrix->zero_diagonal || (matrix->symmetric && (wide || matrix->constant_diagonal)));
    if (!mirrored && !(text_labels && guess->has_names && sm_name_of(guess, 0).length == 0))
        return UNLIKE;
    return wide ? PLAIN : LIKELY;
}

/* Numbered rows such as "1 565.0 575.0". pandas spells ids so too, but those stay near the rows'
 * numbers, come back in the next column, or stand beside weights of another scale. */
static bool has_whole_coordinates(const sm_table_guess *guess, size_t width)
{
    const sm_column_profile *id = values(guess, 0), *x = values(guess, 1), *y = values(guess, 2);
    const sm_options *options = guess->options;
    if (guess->has_names || width < 3 || !id->counts_rows || id->pointed > 0 ||
        options->numeric_labels == SM_YES || options->text_labels == SM_YES ||
        options->bipartite == SM_YES)
        return false;
    for (size_t i = 1; i < width; i++)
        if (values(guess, i)->kind != SM_FRACTION &&
            values(guess, i)->pointed < guess->profile.rows)
            return false;
    const double across = fmax(x->most, -x->least), up = fmax(y->most, -y->least);
    return (x->least < 0 || x->most > 2 * id->most) && across < 10 * up && up < 10 * across &&
           sm_overlap(x, y) < 0.25;
}

/* Measurements, and at most one column that could be an end; or columns named like coordinates,
 * beside at most a name for each row. */
static likeness like_points(const sm_table_guess *guess)
{
    const size_t width = sm_min(guess->width, SM_PROFILED_COLUMNS);
    size_t fractions = 0, axes = 0, degrees = 0;
    for (size_t i = guess->first; i < width; i++) {
        const bool numbers = sm_holds_numbers(values(guess, i));
        fractions += values(guess, i)->kind == SM_FRACTION;
        axes += numbers && sm_names_axis(sm_name_of(guess, i));
        degrees += numbers && sm_names_degrees(sm_name_of(guess, i));
    }
    const size_t columns = width - guess->first, named = sm_max(axes, degrees);
    /* Versions, such as 1.1 and 1.10, come back at the other end. */
    const bool shared =
        sm_overlap(values(guess, guess->first), values(guess, guess->first + 1)) >= 0.25;
    if (named > 1 && (degrees > 1 || fractions > 1) &&
        (named + 1 >= columns || (!shared && names_each_row(guess, guess->first))))
        return PLAIN;
    if (named > 1 && (named == columns ? named > 2 || !shared
                                       : named + 1 == columns &&
                                             !sm_names_axis(sm_name_of(guess, guess->first)) &&
                                             names_each_row(guess, guess->first)))
        return LIKELY;
    if (fractions < 2 || fractions + 1 < columns || shared || guess->profile.rows < 2)
        return has_whole_coordinates(guess, width) ? LIKELY : UNLIKE;
    return fractions > 3 ? PLAIN : LIKELY;
}

/* Each row has a label of its own, and the other columns draw on one stock of values. */
static likeness like_choices(const sm_table_guess *guess)
{
    const size_t width = sm_min(guess->width, SM_PROFILED_COLUMNS), label = guess->first;
    const sm_column_profile *best = values(guess, label + 1);
    size_t named = 0, sharing = 0;
    for (size_t i = label + 1; i < width; i++) {
        const sm_column_profile *own = values(guess, i);
        named += sm_names_choice(sm_name_of(guess, i)) && own->kind == best->kind;
        sharing +=
            own->kind == best->kind && sm_overlap(own, best) > (own->kind == SM_TEXT ? 0 : 0.5);
    }
    const size_t choices = width - label - 1;
    if (choices < 2 || !names_each_row(guess, label))
        return UNLIKE;
    if (named == choices)
        return PLAIN;
    /* Two columns that share values, beside a number or under other names, are an edge. */
    if (sharing < choices || (choices == 2 && (guess->has_names || best->kind != SM_TEXT ||
                                               values(guess, label)->kind != SM_TEXT)))
        return UNLIKE;
    return best->kind == SM_TEXT && choices > 2            ? PLAIN
           : best->kind == SM_FRACTION || guess->has_names ? UNLIKE
                                                           : LIKELY;
}

/* The delimiter in a field that holds two values, as "5,6" and "(5, 6)" do, or 0. Names have
 * spaces, pipes and colons too, so those count only between numbers or in brackets. */
static char inner_delimiter(sm_field field, sm_row *parts)
{
    const char frame = (char)(field.length > 0 && strchr("([", *field.text) ? *field.text : 0);
    for (const char *c = ",;|: "; *c && !field.quoted; c++) {
        if (sm_split_row(field.text, field.length, true, (sm_dialect){*c, .frame = frame}, parts) !=
                SM_SPLIT_OK ||
            parts->count == 1)
            continue;
        const bool numbers = sm_is_numeric(parts->fields[0]) && sm_is_numeric(parts->fields[1]);
        const bool words = frame || (strchr(",;", *c) && !memchr(field.text, ' ', field.length));
        const bool clock = *c == ':' && field.length > 3 && field.text[field.length - 3] == ':' &&
                           sm_is_digit(field.text[field.length - 2]);
        return (char)(parts->count == 2 && (numbers || words) && !clock ? *c : 0);
    }
    return 0;
}

/* Two columns, of which one always holds two values, so that a row has two ends and a number. */
static void doubt_delimiters(sm_table_guess *guess)
{
    const sm_dialect dialect = guess->survey.dialect;
    sm_row *row = &guess->scratch;
    char inner = 0;
    if (guess->width != 2 || guess->options->text_labels == SM_YES || dialect.rest)
        return;
    sm_sample rest = guess->data;
    for (size_t i = 0; i < SM_PROFILED_ROWS && sm_survey_next(&guess->survey, &rest, row); i++) {
        if (row->filled != 2)
            return;
        const sm_field fields[2] = {row->fields[0], row->fields[1]};
        const char left = inner_delimiter(fields[0], row), right = inner_delimiter(fields[1], row);
        if (!left == !right || (inner && inner != left + right) ||
            !sm_is_numeric(left ? fields[1] : row->fields[1]))
            return;
        inner = (char)(left + right);
    }
    if (!inner)
        return;
    char skip[40] = "";
    if (guess->reading->has_header)
        snprintf(skip, sizeof skip, "tail -n +%" PRIu64 " | ", guess->data.lines_read + 1);
    sm_raise_doubt(
        guess,
        "each row was read as two labels, but one holds two values with a %s between; for two "
        "ends and a weight, without any brackets, pipe the file through `%str -d \"()[]'\" | tr "
        "'%c' '%s'`, or else say --text-labels",
        inner == ','   ? "comma"
        : inner == ' ' ? "space"
                       : (char[]){'"', inner, '"', 0},
        skip, inner, dialect.delimiter == '\t' ? "\\t" : (char[]){dialect.delimiter, 0});
}

sm_status sm_weigh_kind(sm_table_guess *guess, sm_error *error)
{
    const sm_options *options = guess->options;
    if (*options->source_column || *options->target_column || *options->weight_column ||
        options->format == SM_FORMAT_EDGE_LIST || guess->evidence->preamble->konect)
        return SM_OK;
    SM_TRY(
        sm_guess_matrix(&guess->matrix, &guess->survey, guess->evidence->sample, options, error));
    const likeness matrix = like_matrix(guess);
    if (guess->reading->is_matrix)
        return SM_OK;
    const size_t doubts = guess->reading->doubt_count;
    doubt_delimiters(guess);
    if (has_named_columns(guess) || guess->reading->doubt_count > doubts)
        return SM_OK;
    const likeness points = like_points(guess), choices = like_choices(guess);
    const likeness most = (likeness)sm_max(matrix, sm_max(points, choices));
    const char *kind =
        points && (matrix || could_be_matrix(guess))
            ? "points or a dense matrix of weights; --points pairs the rows by their distance, "
              "--format matrix reads a weight from each cell"
        : points ? "points; --points pairs the rows by their distance"
        : matrix
            ? "a dense matrix of weights; --format matrix reads it as one"
            : "ranked choices; --format ranked reads a row as a label and its choices, best first";
    if (most == PLAIN && !guess->survey.dump)
        return SM_REFUSE(guess, error,
                         "this looks like %s, and --format edgelist reads a row as an edge", kind);
    if (most)
        sm_raise_doubt(guess,
                       "each row was read as an edge, but this looks like %s, and --format "
                       "edgelist keeps this reading",
                       kind);
    return SM_OK;
}
