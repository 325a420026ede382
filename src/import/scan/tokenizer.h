/* Splits one row of text into fields. Every text format stands on this. */
#ifndef SM_IMPORT_SCAN_TOKENIZER_H
#define SM_IMPORT_SCAN_TOKENIZER_H

#include "base/ascii.h"
#include "base/bits.h"

#include <stdint.h>

enum { SM_MAX_COLUMNS = 16384 };

#define SM_QUOTE_ADVICE "if quotes are part of the labels, say --no-quotes"
#define SM_UTF8_BOM "\xEF\xBB\xBF"

/* Delimiters with a meaning of their own. */
#define SM_WHITESPACE ' '  /* any run of spaces and tabs */
#define SM_WHOLE_LINE '\n' /* one field, and quotes mean nothing */

typedef struct sm_dialect {
    char delimiter;
    bool comments;       /* lines that start with # or % */
    bool literal_quotes; /* a double quote is a character like any other */
    bool brackets;       /* no field ends within ( ) or [ ] */
    char frame;          /* 0, or the (, [ or | that opens each row and is closed at its end */
    const char *rest;    /* of a delimiter that is longer than one byte, or NULL */
} sm_dialect;

/* Without its padding and its quotes. */
typedef struct sm_field {
    const char *text;
    size_t length;
    bool quoted;
    bool doubled_quotes; /* the text still has "" for each " */
} sm_field;

typedef struct sm_row {
    size_t count;  /* of fields */
    size_t filled; /* the same without trailing empty ones: 0 for a blank row or a comment */
    bool comment;  /* then fields[0] is the text after the marker */
    size_t bytes, lines;
    sm_field fields[SM_MAX_COLUMNS];
} sm_row;

typedef enum sm_split {
    SM_SPLIT_OK,
    SM_SPLIT_NEEDS_MORE,
    SM_SPLIT_OPEN_QUOTE,
    SM_SPLIT_TEXT_AFTER_QUOTE,
    SM_SPLIT_TOO_MANY_COLUMNS,
    SM_SPLIT_NUL
} sm_split;

/* Splits the row at `data`. `final` says that nothing follows these bytes. Lines end in LF, CRLF
 * or CR. A quoted field is as in CSV. From the third field on, {...} up to the end of the line is
 * one field. */
sm_split sm_split_row(const char *data, size_t size, bool final, sm_dialect dialect, sm_row *row);

/* These ignore ASCII case, in any locale. */
bool sm_field_is(sm_field field, const char *word);
bool sm_field_starts_with(sm_field field, const char *word);

/* Moves past the word if the field starts with it. */
bool sm_field_skip(sm_field *field, const char *word);

/* These go byte by byte. */
bool sm_fields_equal(sm_field a, sm_field b);
uint64_t sm_field_hash(sm_field field);

/* Where the bracket at `open` closes on its line, or NULL. */
const char *sm_closing_bracket(const char *open, const char *end);

static inline bool sm_is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool sm_is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* For "%.*s": enough of a field to recognise it in a message. */
#define SM_SHOWN(field) (int)((field).length < 80 ? (field).length : 80), (field).text

static inline uint64_t sm_row_hash(const sm_row *row)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < row->filled; i++)
        hash = sm_mix(hash) + sm_field_hash(row->fields[i]);
    return hash;
}

#endif
