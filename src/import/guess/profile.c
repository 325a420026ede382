#include "import/guess/profile.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/scan/cells.h"

#include <math.h>
#include <stdlib.h>

/* `pattern` has 9 for a digit and / for any of -/. */
static bool starts_like(sm_field field, const char *pattern)
{
    for (size_t i = 0; pattern[i]; i++)
        if (i == field.length || (pattern[i] == '9'   ? !sm_is_digit(field.text[i])
                                  : pattern[i] == '/' ? !strchr("-/.", field.text[i])
                                                      : pattern[i] != field.text[i]))
            return false;
    const size_t length = strlen(pattern);
    return field.length == length || strchr("T .,Z+", field.text[length]);
}

static bool is_date(sm_field field)
{
    static const char *const patterns[] = {"9999/99/99", "99/99/9999", "9/99/9999",
                                           "99/9/9999",  "9/9/9999",   "99:99:99"};
    for (size_t i = 0; i < SM_COUNT_OF(patterns); i++)
        if (starts_like(field, patterns[i]))
            return true;
    return false;
}

static bool is_arrow(sm_field field)
{
    static const char *const arrows[] = {"->",          "-->", "<->", "<-->", "<-", "--",
                                         "-",           "=>",  "<=>", ">",    "~",  "\xE2\x86\x92",
                                         "\xE2\x86\x94"};
    for (size_t i = 0; i < SM_COUNT_OF(arrows); i++)
        if (sm_field_is(field, arrows[i]))
            return true;
    return false;
}

static void add_number(sm_column_profile *column, double value, double *last)
{
    const bool first = column->numbers++ == 0;
    column->counts_rows = first || (column->counts_rows && value == *last + 1);
    column->runs += first || value != *last;
    column->at_least =
        first || value < column->least ? 1 : column->at_least + (value == column->least);
    column->least = first ? value : fmin(column->least, value);
    column->most = first ? value : fmax(column->most, value);
    *last = value;
}

static void add_value(sm_column_profile *column, sm_field field, const sm_options *options,
                      double *last)
{
    const double *mapped = sm_mapped_weight(&options->weight_map, field.text, field.length);
    double value = mapped ? *mapped : 0;
    sm_value_kind kind = SM_TEXT;
    if (mapped || sm_parse_number(field.text, field.length, '.', &value) == SM_NUMBER_OK ||
        sm_parse_number(field.text, field.length, ',', &value) == SM_NUMBER_OK) {
        kind = value == floor(value) ? SM_WHOLE : SM_FRACTION;
        column->pointed += memchr(field.text, '.', field.length) != NULL;
        add_number(column, value, last);
    } else if (sm_is_numeric(field) || sm_marks_absence(field)) {
        return;
    } else {
        kind = is_date(field) ? SM_DATE : is_arrow(field) ? SM_ARROW : SM_TEXT;
    }
    column->of_kind[kind]++;
    column->hashes[column->values++] = (uint32_t)sm_field_hash(field);
}

static int compare_hashes(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void conclude(sm_column_profile *column)
{
    const size_t *of_kind = column->of_kind;
    /* Measurements are whole now and then; ids are never fractions. */
    column->kind = 2 * column->numbers > column->values
                       ? (4 * of_kind[SM_FRACTION] >= column->numbers ? SM_FRACTION : SM_WHOLE)
                   : 2 * of_kind[SM_DATE] > column->values ? SM_DATE
                   : of_kind[SM_ARROW] == column->values   ? SM_ARROW
                                                           : SM_TEXT;
    column->counts_rows &= of_kind[SM_WHOLE] == column->values && column->values >= 2;
    qsort(column->hashes, column->values, sizeof *column->hashes, compare_hashes);
    for (size_t i = 0; i < column->values; i++)
        if (i == 0 || column->hashes[i] != column->hashes[column->distinct - 1])
            column->hashes[column->distinct++] = column->hashes[i];
}

static bool is_padded_as_by_uniq(sm_field line, const sm_row *row)
{
    enum { COUNT_WIDTH = 7 };
    const sm_field *fields = row->fields;
    return row->count == 3 && *line.text == ' ' &&
           fields[0].text + fields[0].length == line.text + COUNT_WIDTH &&
           fields[1].text == line.text + COUNT_WIDTH + 1;
}

void sm_profile_table(sm_profile *profile, const sm_survey *survey, sm_sample data,
                      const sm_options *options, sm_row *row)
{
    double last[SM_PROFILED_COLUMNS] = {0};
    profile->uniq_counts = true;
    for (; profile->rows < SM_PROFILED_ROWS && sm_survey_next(survey, &data, row);
         profile->rows++) {
        profile->uniq_counts &= is_padded_as_by_uniq(sm_sample_text(&data, row), row);
        for (size_t i = 0; i < sm_min(row->count, SM_PROFILED_COLUMNS); i++)
            if (row->fields[i].length > 0 && !sm_is_missing(options, row->fields[i]))
                add_value(&profile->columns[i], row->fields[i], options, &last[i]);
    }
    profile->complete = data.final && data.size == 0;
    for (size_t i = 0; i < SM_PROFILED_COLUMNS; i++)
        if (profile->columns[i].values > 0)
            conclude(&profile->columns[i]);
}

bool sm_holds_unix_times(const sm_column_profile *column)
{
    static const double per_second[] = {1, 1e3, 1e6};
    for (size_t i = 0; sm_holds_numbers(column) && i < SM_COUNT_OF(per_second); i++)
        if (column->least >= 6e8 * per_second[i] && column->most <= 2.2e9 * per_second[i])
            return column->distinct > 1 && column->most < 1.5 * column->least;
    return false;
}

bool sm_holds_years(const sm_column_profile *column)
{
    return column->kind == SM_WHOLE && column->least >= 1900 && column->most <= 2100;
}

double sm_overlap(const sm_column_profile *a, const sm_column_profile *b)
{
    size_t shared = 0;
    for (size_t i = 0, j = 0; i < a->distinct && j < b->distinct;) {
        const uint32_t in_a = a->hashes[i], in_b = b->hashes[j];
        shared += in_a == in_b;
        i += in_a <= in_b;
        j += in_b <= in_a;
    }
    return shared ? (double)shared / (double)sm_max(a->distinct, b->distinct) : 0;
}
