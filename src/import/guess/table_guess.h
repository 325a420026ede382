/* What the stages of guessing a table share. Only this folder uses it. */
#ifndef SM_IMPORT_GUESS_TABLE_GUESS_H
#define SM_IMPORT_GUESS_TABLE_GUESS_H

#include "import/guess/matrix.h"
#include "import/guess/name_words.h"
#include "import/guess/profile.h"
#include "import/guess/table.h"

typedef struct sm_table_guess {
    const sm_table_evidence *evidence;
    const sm_options *options;
    sm_table_reading *reading;
    sm_survey survey;
    sm_sample data; /* from the first row of values */
    sm_profile profile;
    sm_matrix_shape matrix;

    bool has_names; /* a header, or a comment that may be one */
    size_t shift;   /* 1 if the names lack the first column */
    size_t first;   /* the first column that is no unnamed index */
    size_t width;   /* up to the last column that is filled */
    sm_row names, first_row, scratch;
} sm_table_guess;

/* Empty if it has none. */
static inline sm_field sm_name_of(const sm_table_guess *guess, size_t column)
{
    const bool named =
        guess->has_names && column >= guess->shift && column - guess->shift < guess->names.count;
    return named ? guess->names.fields[column - guess->shift] : (sm_field){.text = ""};
}

static inline bool sm_ends_are_declared(const sm_table_guess *guess, const sm_columns *columns)
{
    return sm_declares_end(sm_name_of(guess, columns->ends[0]), 0) &&
           sm_declares_end(sm_name_of(guess, columns->ends[1]), 1);
}

typedef struct sm_phrase {
    char text[320];
} sm_phrase;

/* A column for a person: its name in quotes, or its number. */
sm_phrase sm_column_shown(const sm_table_guess *guess, size_t column);

sm_phrase sm_column_number(size_t column);

/* A column for an option: its name if a shell would leave that alone, its number, or none. */
sm_phrase sm_column_option(const sm_table_guess *guess, size_t column);

/* The three options that give these columns. */
sm_phrase sm_options_for(const sm_table_guess *guess, const sm_columns *columns);

/* These name the file and the reading's first line. */
SM_PRINTF(2) void sm_raise_doubt(sm_table_guess *guess, const char *format, ...);
sm_status sm_locate_refusal(const sm_table_guess *guess, sm_error *error);
#define SM_REFUSE(guess, error, ...)                                                               \
    (sm_error_set(error, SM_BAD_DATA, __VA_ARGS__), sm_locate_refusal(guess, error),               \
     (sm_status)SM_BAD_DATA)

SM_PRINTF(2) void sm_describe_reading(sm_table_guess *guess, const char *format, ...);

#endif
