/* Rows of a text input, one after another, and errors that name the line. */
#ifndef SM_IMPORT_SCAN_TEXT_H
#define SM_IMPORT_SCAN_TEXT_H

#include "base/notes.h"
#include "import/scan/sample.h"
#include "io/window.h"
#include "labels/labels.h"

enum { SM_MAX_LINE_LENGTH = 1 << 24 };

/* How the weights of a graph are read. */
typedef struct sm_weight_rules {
    bool barred[2]; /* Inf and -Inf: it stands for no edge, and is passed on and not refused */
    bool may_round; /* the user has asked for that, or been told */
    sm_notes *notes;
} sm_weight_rules;

typedef struct sm_text {
    sm_window *window;
    const char *name;
    sm_dialect dialect;
    sm_weight_rules *weights; /* or NULL, for finite numbers and no warning */
    uint64_t lines_read;
    uint64_t line; /* where the current row starts */
    bool ended;
    sm_row row; /* lasts until the window is used again */
    char unquoted[2][SM_MAX_LABEL_LENGTH];
} sm_text;

/* It lasts until the window is used again. */
sm_status sm_text_sample(sm_text *text, sm_sample *sample, sm_error *error);

/* Moves on to what is left of such a sample. */
void sm_text_skip_to(sm_text *text, sm_sample rest);

/* Splits the next row without moving past it, or sets `ended`. */
sm_status sm_text_peek(sm_text *text, sm_error *error);
void sm_text_accept(sm_text *text);

/* Peeks, but lets a row of a tab-separated list have spaces instead, as after an edit by hand. */
sm_status sm_text_peek_loosely(sm_text *text, sm_error *error);

/* Moves to the next row that is neither blank nor a comment, or sets `ended`. */
sm_status sm_text_next(sm_text *text, sm_error *error);

/* For --skip-rows. */
sm_status sm_text_skip_lines(sm_text *text, uint64_t count, sm_error *error);

/* Reads one whitespace-separated word, for lines too long to hold. It is empty at the end of a
 * line, which it moves past. */
sm_status sm_text_word(sm_text *text, sm_field *word, sm_error *error);

/* Puts "file:line: " in front of the message if the status is SM_BAD_DATA, and passes it on. */
sm_status sm_text_locate(const sm_text *text, sm_status status, sm_error *error);

#define SM_TEXT_FAIL(text, error, ...)                                                             \
    (sm_text_locate(text, SM_FAIL(error, SM_BAD_DATA, __VA_ARGS__), error), (sm_status)SM_BAD_DATA)

/* Fields as values. `end` is 0 or 1, so that two labels can be held at once. */
sm_status sm_text_label(sm_text *text, sm_field field, int end, sm_label *label, sm_error *error);
sm_status sm_text_weight(const sm_text *text, sm_field field, char point, double *weight,
                         sm_error *error);
sm_status sm_text_count(const sm_text *text, sm_field field, const char *what, uint64_t *count,
                        sm_error *error);

/* A vertex number from 1 to `last`. */
sm_status sm_text_vertex(const sm_text *text, sm_field field, uint64_t last, sm_label *label,
                         sm_error *error);

#endif
