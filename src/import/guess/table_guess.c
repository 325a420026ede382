#include "import/guess/table_guess.h"

#include "base/bits.h"
#include "base/number.h"

#include <stdarg.h>
#include <stdio.h>

sm_phrase sm_column_shown(const sm_table_guess *guess, size_t column)
{
    const sm_field name = sm_name_of(guess, column);
    sm_phrase result;
    if (name.length > 0)
        snprintf(result.text, sizeof result.text, "\"%.*s\"", SM_SHOWN(name));
    else
        snprintf(result.text, sizeof result.text, "column %zu", column + 1);
    return result;
}

static bool serves_as_option(const sm_table_guess *guess, size_t column, sm_phrase *name)
{
    const sm_field field = sm_name_of(guess, column);
    if (field.length == 0 || field.length > 80 || sm_is_digit(*field.text) ||
        sm_field_is(field, "none"))
        return false;
    for (size_t i = 0; i < field.length; i++)
        if (!sm_is_letter(field.text[i]) && !sm_is_digit(field.text[i]) &&
            !strchr("_.:", field.text[i]))
            return false;
    snprintf(name->text, sizeof name->text, "%.*s", SM_SHOWN(field));
    return sm_find_column(&guess->names, name->text) + guess->shift == column;
}

sm_phrase sm_column_number(size_t column)
{
    sm_phrase result;
    snprintf(result.text, sizeof result.text, "%zu", column + 1);
    return result;
}

sm_phrase sm_column_option(const sm_table_guess *guess, size_t column)
{
    sm_phrase result = {"none"};
    return column == SM_NO_COLUMN || serves_as_option(guess, column, &result)
               ? result
               : sm_column_number(column);
}

sm_phrase sm_options_for(const sm_table_guess *guess, const sm_columns *columns)
{
    sm_phrase result;
    snprintf(result.text, sizeof result.text,
             "--source-column %.80s --target-column %.80s --weight-column %.80s",
             sm_column_option(guess, columns->ends[0]).text,
             sm_column_option(guess, columns->ends[1]).text,
             sm_column_option(guess, columns->weight).text);
    return result;
}

void sm_raise_doubt(sm_table_guess *guess, const char *format, ...)
{
    sm_table_reading *reading = guess->reading;
    if (reading->doubt_count == SM_COUNT_OF(reading->doubts))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reading->doubts[reading->doubt_count++], sizeof *reading->doubts, format, arguments);
    va_end(arguments);
}

sm_status sm_locate_refusal(const sm_table_guess *guess, sm_error *error)
{
    sm_error_prefix(error, "%s:%" PRIu64 ": ", guess->evidence->name, guess->reading->first_line);
    return SM_BAD_DATA;
}

void sm_describe_reading(sm_table_guess *guess, const char *format, ...)
{
    char *description = guess->reading->description;
    const size_t used = strlen(description);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(description + used, sizeof guess->reading->description - used, format, arguments);
    va_end(arguments);
}
