/* A table of points in text. Its first MiB settles the header and which columns hold numbers. */
#include "base/number.h"
#include "import/guess/survey.h"
#include "import/points/readers.h"
#include "import/scan/cells.h"
#include "import/scan/preamble.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_TITLE_ROWS = 8, ROWS_FOR_WIDTH = 32, NAMES_COMPARED = 256 };

typedef struct tally {
    uint32_t numbers, words, wholes;
} tally;

typedef struct table {
    sm_point_builder *builder;
    const sm_options *options;
    sm_text *text;
    sm_preamble preamble;
    sm_survey survey;
    sm_sample data; /* from the first row that has not been explained */
    size_t width;
    bool has_header, doubted_comment;
    uint64_t header_hash;
    char point;
    sm_row first, scratch;
    tally tallies[SM_MAX_COLUMNS + 1]; /* of the rows below the first */
    sm_column_head columns[SM_MAX_COLUMNS + 1];
} table;

static bool next_row(const table *self, sm_sample *sample, sm_row *row)
{
    return sm_sample_next_in_table(sample, self->survey.dialect, self->survey.ruled, row);
}

static bool is_absent(const table *self, sm_field field)
{
    return field.length == 0 || sm_marks_absence(field) || sm_is_missing(self->options, field);
}

static bool is_word(const table *self, sm_field field)
{
    return !is_absent(self, field) && !sm_is_numeric(field);
}

/* The commonest number of fields near the top; the later one in a tie, as titles come first. */
static size_t usual_width(table *self)
{
    size_t widths[ROWS_FOR_WIDTH], count = 0, best = 0, most = 0;
    for (sm_sample rest = self->data;
         count < ROWS_FOR_WIDTH && next_row(self, &rest, &self->scratch);)
        widths[count++] = self->scratch.count;
    for (size_t i = 0; i < count; i++) {
        size_t same = 0;
        for (size_t j = 0; j < count; j++)
            same += widths[j] == widths[i];
        if (same >= most) {
            most = same;
            best = widths[i];
        }
    }
    return best;
}

static bool all_words(const table *self, const sm_row *row)
{
    for (size_t i = 0; i < row->filled; i++)
        if (row->fields[i].length > 0 && sm_is_numeric(row->fields[i]))
            return false;
    return row->filled > 0 && is_word(self, row->fields[row->filled - 1]);
}

/* The survey is made for edges, so it may cut at a decimal comma, or in the name of a single
 * column. */
static void choose_dialect(table *self)
{
    self->survey =
        sm_survey_table(self->data, self->options, self->preamble.delimiter, &self->scratch);
    sm_dialect *dialect = &self->survey.dialect;
    if (*self->options->delimiter || self->preamble.delimiter ||
        self->options->format == SM_FORMAT_TSV)
        return;
    sm_sample rest = self->data;
    if (dialect->delimiter == ',' && self->options->decimal == SM_DECIMAL_COMMA &&
        !memchr(rest.data, '"', rest.size))
        dialect->delimiter = memchr(rest.data, ';', rest.size) ? ';' : SM_WHITESPACE;
    if (dialect->delimiter == SM_WHITESPACE && usual_width(self) == 1)
        dialect->delimiter = '\t';
}

/* Titles are narrower than the header, which is the last row of words among the first few. */
static void pass_titles(table *self)
{
    sm_sample rest = self->data, header = rest;
    size_t widest_title = 0;
    for (size_t i = 0; i < MOST_TITLE_ROWS && self->options->header != SM_NO; i++) {
        const sm_sample start = rest;
        const sm_row *row = &self->scratch;
        if (!next_row(self, &rest, &self->scratch))
            break;
        if (row->filled > widest_title && row->count + 1 >= self->width && all_words(self, row))
            header = start;
        else if (row->filled > 1 && row->count == self->width)
            break;
        widest_title = sm_max(widest_title, row->filled);
    }
    if (header.data != self->data.data)
        sm_note(self->builder->notes, SM_NOTICE_UNDERSTOOD,
                "%s: passed over what stands above line %" PRIu64 ", as a title", self->text->name,
                header.lines_read + 1);
    self->data = header;
}

static void count_row(table *self, const sm_row *row)
{
    for (size_t i = 0; i < sm_min(row->count, self->width); i++) {
        const sm_field field = row->fields[i];
        if (is_absent(self, field))
            continue;
        const bool numeric = sm_is_numeric(field);
        self->tallies[i].numbers += numeric;
        self->tallies[i].words += !numeric;
        self->tallies[i].wholes += sm_parse_unsigned(field.text, field.length, &(uint64_t){0});
        if (numeric && self->point == SM_NO_DECIMAL_MARK)
            self->point = sm_decimal_mark_of(field, self->survey.dialect.delimiter);
    }
}

/* A row that cannot be split is reported now, lest the rows before it be too few to judge by. */
static sm_status count_rows(table *self, sm_sample rest, size_t *most_filled, sm_error *error)
{
    while (next_row(self, &rest, &self->scratch)) {
        count_row(self, &self->scratch);
        *most_filled = sm_max(*most_filled, sm_min(self->scratch.filled, self->width));
    }
    if (rest.size == 0 || sm_split_row(rest.data, rest.size, rest.final, self->survey.dialect,
                                       &self->scratch) == SM_SPLIT_NEEDS_MORE)
        return SM_OK;
    sm_text_skip_to(self->text, rest);
    SM_TRY(sm_text_peek(self->text, error));
    return SM_TEXT_FAIL(self->text, error, "this row cannot be split into fields");
}

/* A few words among numbers are mistakes, to be reported where they stand. */
static bool is_numeric(tally column)
{
    return column.numbers > 0 && column.numbers >= column.words;
}

/* 0, 1, 2: what pandas calls columns that have no names. */
static bool counts_columns(const sm_row *row, size_t from)
{
    uint64_t number;
    for (size_t i = from; i < row->count; i++)
        if (!sm_parse_unsigned(row->fields[i].text, row->fields[i].length, &number) ||
            number != i - from)
            return false;
    return row->count > from;
}

static bool first_row_is_header(table *self, uint64_t line)
{
    const sm_row *row = &self->first;
    if (self->options->header != SM_AUTO)
        return self->options->header == SM_YES;
    if (all_words(self, row) || (row->fields[0].length == 0 && counts_columns(row, 1)))
        return true;
    size_t words = 0, numbers = 0;
    bool fractions = false;
    for (size_t i = 0; i < sm_min(row->count, self->width); i++) {
        const tally below = self->tallies[i];
        words += is_numeric(below) && is_word(self, row->fields[i]);
        numbers += is_numeric(below) && sm_is_numeric(row->fields[i]);
        fractions |= below.numbers > 1 && below.wholes == 0;
    }
    const bool header = words > 0;
    if (header ? numbers > 0 : fractions && counts_columns(row, 0))
        sm_doubt(
            self->builder->notes,
            "%s:%" PRIu64
            ": this row was read as %s; say --header if it names the columns, or else --no-header",
            self->text->name, line,
            header ? "a header, but has numbers" : "a point, but looks like a header");
    return header;
}

/* As NumPy's savetxt writes them. */
static bool names_are_in_comment(table *self)
{
    sm_dialect dialect = self->survey.dialect;
    dialect.comments = false;
    return self->options->header == SM_AUTO && self->preamble.names_length > 0 &&
           sm_split_row(self->preamble.names, self->preamble.names_length, true, dialect,
                        &self->scratch) == SM_SPLIT_OK &&
           self->scratch.count == self->width && all_words(self, &self->scratch);
}

static bool first_column_is_distinct(table *self)
{
    uint64_t hashes[NAMES_COMPARED];
    sm_sample rest = self->data;
    for (size_t count = 0; count < NAMES_COMPARED && next_row(self, &rest, &self->scratch);
         count++) {
        hashes[count] = sm_field_hash(self->scratch.fields[0]);
        for (size_t i = 0; i < count; i++)
            if (hashes[i] == hashes[count])
                return false;
    }
    return true;
}

/* True if the first column has the rows' names. R writes a header that is one name short. */
static bool take_names(table *self, const sm_row *names, size_t filled_below)
{
    const size_t shift = names->count + 1 == self->width && filled_below == self->width;
    if (!shift)
        self->width = names->count;
    for (size_t i = 0; i < names->count; i++)
        self->columns[i + shift].name = names->fields[i];
    return self->width > 1 && self->tallies[0].numbers + self->tallies[0].words > 0 &&
           sm_names_index(self->columns[0].name);
}

static void describe(const table *self, bool named)
{
    const char delimiter = self->survey.dialect.delimiter;
    snprintf(self->builder->description, sizeof self->builder->description, "%s, %s%s",
             delimiter == ','   ? "CSV"
             : delimiter == ';' ? "CSV with semicolons"
                                : "table",
             named ? "with a header" : "no header", self->point == ',' ? ", decimal comma" : "");
}

static sm_status begin(table *self, sm_error *error)
{
    sm_text *text = self->text;
    text->dialect.comments = self->options->comments != SM_NO;
    SM_TRY(sm_read_preamble(text, &self->preamble, error));
    SM_TRY(sm_text_sample(text, &self->data, error));
    choose_dialect(self);
    text->dialect = self->survey.dialect;
    self->width = usual_width(self);
    pass_titles(self);
    sm_sample below = self->data;
    if (!next_row(self, &below, &self->first)) {
        SM_TRY(sm_text_next(text, error));
        return SM_FAIL(error, SM_BAD_DATA, "%s: there are no rows", text->name);
    }
    size_t filled = 0;
    SM_TRY(count_rows(self, below, &filled, error));
    self->has_header = first_row_is_header(self, sm_sample_line(&below, &self->first));
    const bool named = self->has_header || names_are_in_comment(self);
    if (self->has_header) {
        self->data = below;
        self->header_hash = sm_row_hash(&self->first);
    } else {
        count_row(self, &self->first);
    }
    const bool row_names =
        named ? take_names(self, self->has_header ? &self->first : &self->scratch, filled)
              : self->tallies[0].words > self->tallies[0].numbers && first_column_is_distinct(self);
    for (size_t i = 0; i < self->width; i++)
        self->columns[i].numeric = is_numeric(self->tallies[i]);
    if (self->has_header && filled == 0 && below.final && below.size == 0)
        return SM_FAIL(error, SM_BAD_DATA, "%s: there are no rows under the header", text->name);
    describe(self, named);
    const sm_table_head head = {text->name,          self->width,      self->columns,
                                .is_text = true,     .guess_id = true, .row_names = row_names,
                                .point = self->point};
    SM_TRY(sm_builder_begin_table(self->builder, &head, error));
    sm_text_skip_to(text, self->data);
    return SM_OK;
}

/* An id may start with #. */
static void doubt_comment(table *self)
{
    const sm_field comment = self->text->row.fields[0];
    sm_row *row = &self->scratch;
    if (self->doubted_comment || self->options->comments != SM_AUTO ||
        sm_split_row(comment.text, comment.length, true, self->survey.dialect, row) !=
            SM_SPLIT_OK ||
        row->count != self->width || !sm_is_numeric(row->fields[self->builder->plan.features[0]]))
        return;
    self->doubted_comment = true;
    sm_doubt(self->builder->notes,
             "%s:%" PRIu64 ": this line was passed over as a comment, but looks like a row; say "
             "--no-comments if it is one, or else --comments",
             self->text->name, self->text->line);
}

static sm_status add_row(table *self, sm_error *error)
{
    const sm_text *text = self->text;
    const sm_row *row = &text->row;
    if (self->survey.ruled) {
        sm_sample line = {text->window->data, row->bytes, true, 0};
        if (!next_row(self, &line, &self->scratch))
            return SM_OK;
    }
    if (row->count < self->width || row->filled > self->width)
        return SM_TEXT_FAIL(text, error, "this row has %zu field%s, but the table has %zu columns",
                            row->count, row->count == 1 ? "" : "s", self->width);
    const sm_status status =
        sm_builder_add(self->builder, &(sm_point_row){row->fields, NULL, text->line}, error);
    if (status == SM_BAD_DATA && self->has_header && sm_row_hash(row) == self->header_hash)
        return SM_TEXT_FAIL(text, error, "the header comes again here, as when files are joined");
    return status;
}

static sm_status read_rows(table *self, sm_error *error)
{
    sm_text *text = self->text;
    for (;; sm_text_accept(text)) {
        SM_TRY(sm_text_peek(text, error));
        if (text->ended)
            return SM_OK;
        if (text->row.comment)
            doubt_comment(self);
        else if (text->row.filled > 0)
            SM_TRY(add_row(self, error));
        SM_TRY(sm_points_advance(self->builder, text->row.bytes, error));
    }
}

sm_status sm_read_point_table(sm_point_builder *builder, sm_text *text, sm_error *error)
{
    static const char marks[] = {SM_NO_DECIMAL_MARK, '.', ','};
    table *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->builder = builder;
    self->options = builder->options;
    self->text = text;
    self->point = marks[builder->options->decimal];
    sm_status status = begin(self, error);
    if (status == SM_OK)
        status = read_rows(self, error);
    free(self);
    return status;
}
