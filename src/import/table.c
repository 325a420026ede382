/* Edge lists, CSV and TSV: one edge a row, under perhaps a title and a header. */
#include "base/bits.h"
#include "base/number.h"
#include "import/columns.h"
#include "import/networkx.h"
#include "import/numeric_rows.h"
#include "import/preamble.h"
#include "import/survey.h"

typedef struct table {
    sm_preamble preamble;
    sm_columns columns;
    bool has_header, dictionaries, quick;
    const char *key;     /* of the weight in a dictionary */
    uint64_t first_line; /* of the row that the others must agree with */
    uint64_t header_hash;
    char point;
    sm_numeric_shape shape;
    uint64_t rows;
} table;

/* 1,234 may be a little over one or over a thousand. */
static bool could_group_thousands(sm_field field)
{
    const char *comma = memchr(field.text, ',', field.length);
    const char *first = field.text + (*field.text == '-' || *field.text == '+');
    return comma && comma > first && comma - first <= 3 && *first != '0' &&
           field.text + field.length - comma == 4;
}

static bool shows_decimal_comma(const sm_text *text, sm_field field)
{
    double value;
    return memchr(field.text, ',', field.length) &&
           sm_parse_number(field.text, field.length, ',', &value) != SM_NUMBER_INVALID &&
           (text->dialect.delimiter == ';' || !could_group_thousands(field));
}

static sm_status parse_weight(const sm_text *text, table *self, sm_field field, double *weight,
                              sm_error *error)
{
    if (self->point == SM_NO_DECIMAL_MARK && shows_decimal_comma(text, field))
        self->point = ',';
    else if (self->point == SM_NO_DECIMAL_MARK && memchr(field.text, '.', field.length))
        self->point = '.';
    bool comma = self->point == ',';
    sm_status status = sm_text_weight(text, field, comma ? ',' : '.', weight, error);
    if (status != SM_OK && memchr(field.text, comma ? '.' : ',', field.length))
        sm_error_append(error,
                        " with a decimal %s; thousands separators are not read, and --decimal "
                        "comma or point sets the mark",
                        comma ? "comma" : "point");
    else if (status != SM_OK && self->rows == 0)
        sm_error_append(error, "; --weight-column picks another column, or none");
    return status;
}

static sm_status fail_disagreement(const sm_importer *importer, const table *self, bool has_weight,
                                   sm_error *error)
{
    return SM_TEXT_FAIL(&importer->text, error,
                        "this row has %s weight, but line %" PRIu64 " has %s; --weight-column "
                        "none ignores weights%s",
                        has_weight ? "a" : "no", self->first_line, has_weight ? "none" : "one",
                        self->rows < 3 ? ", and an adjacency list needs --format metis" : "");
}

static sm_status read_weight(sm_importer *importer, table *self, double *weight, sm_error *error)
{
    const sm_text *text = &importer->text;
    *weight = 1;
    if (self->columns.weight == SM_NO_COLUMN)
        return SM_OK;
    sm_field field = text->row.fields[self->columns.weight], value;
    if (!self->dictionaries)
        return parse_weight(text, self, field, weight, error);
    sm_lookup lookup = sm_dictionary_find(field, self->key, &value);
    if (lookup == SM_DICTIONARY_BROKEN)
        return SM_TEXT_FAIL(text, error, "\"%.*s\" is not a dictionary of attributes",
                            SM_SHOWN(field));
    if ((lookup == SM_KEY_FOUND) != (importer->weighted == SM_YES))
        return fail_disagreement(importer, self, lookup == SM_KEY_FOUND, error);
    return lookup == SM_KEY_FOUND ? sm_text_weight(text, value, '.', weight, error) : SM_OK;
}

static sm_status check_width(const sm_importer *importer, const table *self, sm_error *error)
{
    const sm_row *row = &importer->text.row;
    const sm_columns *columns = &self->columns;
    if (row->count >= columns->least && row->filled <= columns->most)
        return SM_OK;
    if (!self->has_header && row->filled >= 2 && (row->filled == 2) != (columns->least == 2))
        return fail_disagreement(importer, self, row->filled > 2, error);
    return SM_TEXT_FAIL(&importer->text, error,
                        "this row has %zu field%s, but line %" PRIu64 " has %zu", row->filled,
                        row->filled == 1 ? "" : "s", self->first_line, columns->least);
}

static uint64_t hash_of_ends(const sm_row *row, const sm_columns *columns, size_t shift)
{
    uint64_t hash = 0;
    for (int end = 0; end < 2 && columns->ends[end] >= shift; end++) {
        sm_field field = row->fields[columns->ends[end] - shift];
        hash = sm_mix(hash + field.length);
        for (size_t i = 0; i < field.length; i++)
            hash = hash * 0x100000001B3U + (uint8_t)field.text[i];
    }
    return hash;
}

/* Lines of a tab-separated edge list may have spaces instead, after an edit by hand. */
static sm_status peek_row(sm_text *text, bool has_header, sm_error *error)
{
    SM_TRY(sm_text_peek(text, error));
    if (text->row.count != 1 || text->dialect.delimiter != '\t' || has_header)
        return SM_OK;
    text->dialect.delimiter = SM_WHITESPACE;
    sm_status status = sm_text_peek(text, error);
    text->dialect.delimiter = '\t';
    return status;
}

/* An edge from a hashtag looks like a comment, and must not vanish without a word. */
static void note_comment(sm_text *text, table *self)
{
    sm_field rest = text->row.fields[0];
    if (rest.length > 0 && !sm_is_blank(*rest.text) &&
        sm_split_row(rest.text, rest.length, true, text->dialect, &text->row) == SM_SPLIT_OK &&
        text->row.count >= self->columns.least && text->row.filled <= self->columns.most)
        sm_count_edge_like_comment(&self->preamble, text->line);
}

static sm_status finish(sm_importer *importer, const table *self, sm_error *error)
{
    const sm_preamble *preamble = &self->preamble;
    const char *name = importer->text.name;
    importer->ended = true;
    if (preamble->edge_like_comments > 0)
        sm_note(importer->notes, SM_NOTICE_WARNING,
                "%s:%" PRIu64 ": comments that look like edges were passed over (%" PRIu64
                " in all); if labels start with # or %%, say --no-comments",
                name, preamble->first_edge_like_comment, preamble->edge_like_comments);
    /* Only a warning, since SNAP counts some graphs' edges once and lists them twice. */
    if (preamble->snap_counted && self->rows != preamble->declared_edges &&
        self->rows != 2 * preamble->declared_edges)
        sm_note(importer->notes, SM_NOTICE_WARNING,
                "%s: a comment declares %" PRIu64 " edges, but the file has %" PRIu64 " rows", name,
                preamble->declared_edges, self->rows);
    if (!preamble->konect_counted || importer->options->format != SM_FORMAT_AUTO)
        return SM_OK;
    sm_status status =
        sm_importer_check_count(importer, "edges", preamble->declared_edges, self->rows, error);
    if (status != SM_OK)
        sm_error_append(error, " (--format edgelist ignores the KONECT count)");
    return status;
}

static sm_status read_edge(sm_importer *importer, table *self, sm_error *error)
{
    sm_text *text = &importer->text;
    sm_label ends[2];
    double weight;
    SM_TRY(check_width(importer, self, error));
    if (self->has_header && self->columns.weight == SM_NO_COLUMN &&
        hash_of_ends(&text->row, &self->columns, 0) == self->header_hash)
        return SM_TEXT_FAIL(text, error,
                            "the header is repeated; give the parts as separate inputs");
    for (int end = 0; end < 2; end++)
        SM_TRY(
            sm_text_label(text, text->row.fields[self->columns.ends[end]], end, &ends[end], error));
    SM_TRY(read_weight(importer, self, &weight, error));
    self->rows++;
    return sm_importer_collect(importer, ends[0], ends[1], weight, error);
}

static sm_status read_rows(sm_importer *importer, sm_error *error)
{
    table *self = importer->state;
    sm_text *text = &importer->text;
    size_t quick = 0;
    self->shape.point = self->point;
    if (self->quick)
        SM_TRY(sm_read_numeric_rows(importer, &self->shape, &quick, error));
    self->rows += quick;
    if (quick > 0)
        return SM_OK;
    SM_TRY(peek_row(text, self->has_header, error));
    if (text->ended)
        return finish(importer, self, error);
    sm_text_accept(text);
    if (text->row.comment)
        note_comment(text, self);
    else if (text->row.filled > 0)
        return read_edge(importer, self, error);
    return SM_OK;
}

static sm_status peek_filled_row(sm_text *text, bool has_header, sm_error *error)
{
    for (;; sm_text_accept(text)) {
        SM_TRY(peek_row(text, has_header, error));
        if (text->ended || text->row.filled > 0)
            return SM_OK;
    }
}

static sm_status read_header(sm_importer *importer, table *self, sm_survey survey, sm_error *error)
{
    sm_text *text = &importer->text;
    for (size_t i = 0; i <= survey.title_rows; i++)
        SM_TRY(sm_text_next(text, error));
    if (survey.title_rows > 0)
        sm_note(importer->notes, SM_NOTICE_UNDERSTOOD,
                "%s: passed over a title of %zu line%s above the header on line %" PRIu64,
                text->name, survey.title_rows, survey.title_rows == 1 ? "" : "s", text->line);
    self->has_header = true;
    self->first_line = text->line;
    SM_TRY(sm_columns_from_header(importer, survey.row_names, &self->columns, error));
    self->header_hash = hash_of_ends(&text->row, &self->columns, survey.row_names);
    return SM_OK;
}

/* Splits the last comment into the current row if it names the columns of the row that is there. */
static bool take_header_from_comment(sm_importer *importer, const table *self)
{
    sm_text *text = &importer->text;
    const sm_preamble *preamble = &self->preamble;
    size_t width = text->row.filled;
    return importer->options->header != SM_NO && preamble->names_length > 0 &&
           sm_split_row(preamble->names, preamble->names_length, true, text->dialect, &text->row) ==
               SM_SPLIT_OK &&
           sm_comment_is_header(importer, width, !sm_is_blank(*preamble->names));
}

static sm_status choose_columns(sm_importer *importer, table *self, sm_survey survey,
                                sm_error *error)
{
    sm_text *text = &importer->text;
    if (survey.has_header)
        return read_header(importer, self, survey, error);
    SM_TRY(peek_filled_row(text, false, error));
    self->first_line = text->line;
    if (text->ended) {
        self->columns = (sm_columns){{0, 1}, SM_NO_COLUMN, 2, 2};
        return SM_OK;
    }
    if (take_header_from_comment(importer, self)) {
        self->has_header = true;
        return sm_columns_from_header(importer, false, &self->columns, error);
    }
    if (importer->options->header == SM_YES)
        return read_header(importer, self, survey, error);
    SM_TRY(peek_row(text, false, error));
    SM_TRY(sm_columns_from_data(importer, &self->columns, error));
    /* KONECT gives times for some edges only. */
    if (self->preamble.konect && self->columns.weight == 2) {
        self->columns.least = 3;
        self->columns.most = sm_max(self->columns.most, 4);
    }
    return SM_OK;
}

static void plan_fast_lane(table *self, const sm_text *text)
{
    const sm_columns *columns = &self->columns;
    bool weighted = columns->weight != SM_NO_COLUMN;
    size_t used = columns->ends[0] + 2 + weighted;
    self->quick = !self->dictionaries && columns->ends[1] == columns->ends[0] + 1 &&
                  (!weighted || columns->weight == used - 1) && text->row.count >= used &&
                  text->row.count >= columns->least && text->row.count <= columns->most &&
                  !(self->point == ',' && text->dialect.delimiter == ',');
    self->shape = (sm_numeric_shape){.delimiter = text->dialect.delimiter,
                                     .weighted = weighted,
                                     .before = columns->ends[0],
                                     .after = text->row.count - used,
                                     .last_u = SM_LABEL_NUMBER_LIMIT - 1,
                                     .last_v = SM_LABEL_NUMBER_LIMIT - 1};
}

static sm_status choose_decimal_mark(sm_importer *importer, table *self, sm_error *error)
{
    static const char marks[] = {SM_NO_DECIMAL_MARK, '.', ','};
    sm_text *text = &importer->text;
    sm_sample sample;
    self->point = marks[importer->options->decimal];
    SM_TRY(sm_text_sample(text, &sample, error));
    while (self->point == SM_NO_DECIMAL_MARK && self->columns.weight != SM_NO_COLUMN &&
           sm_sample_next(&sample, text->dialect, &text->row) &&
           self->columns.weight < text->row.count) {
        sm_field field = text->row.fields[self->columns.weight];
        if (shows_decimal_comma(text, field))
            self->point = ',';
        else if (memchr(field.text, '.', field.length))
            self->point = '.';
    }
    if (self->point == ',')
        sm_importer_describe(importer, ", decimal comma");
    return SM_OK;
}

static sm_status inspect_first_row(sm_importer *importer, table *self, sm_error *error)
{
    sm_text *text = &importer->text;
    const char *wish = importer->options->weight_column;
    const size_t weight = self->columns.weight;
    sm_sample sample;
    SM_TRY(sm_text_sample(text, &sample, error));
    bool any = sm_sample_next(&sample, text->dialect, &text->row);
    if (any || self->has_header)
        importer->weighted = weight == SM_NO_COLUMN ? SM_NO : SM_YES;
    self->dictionaries =
        any && weight < text->row.count && sm_is_dictionary(text->row.fields[weight]);
    if (any)
        plan_fast_lane(self, text);
    if (self->dictionaries) {
        bool named = *wish && !self->has_header && !sm_is_digit(*wish);
        self->key = named ? wish : "weight";
        if (sm_dictionary_find(text->row.fields[weight], self->key, &(sm_field){0}) !=
            SM_KEY_ABSENT)
            sm_importer_describe(importer, " under the key \"%s\"", self->key);
        else if (named)
            return SM_TEXT_FAIL(text, error, "the attributes have no key \"%s\"", wish);
        else
            importer->weighted = SM_NO;
    }
    if (importer->weighted != SM_YES)
        sm_importer_describe(importer,
                             self->dictionaries ? " is missing, so no weights" : ", no weights");
    return SM_OK;
}

static const char *format_name(const sm_preamble *preamble, char delimiter)
{
    if (preamble->konect)
        return "KONECT edge list";
    switch (delimiter) {
    case '\t':
        return "tab-separated edge list";
    case ',':
        return "CSV";
    case ';':
        return "CSV with semicolons";
    case '|':
        return "CSV with pipes";
    default:
        return "edge list";
    }
}

sm_status sm_open_table(sm_importer *importer, sm_error *error)
{
    sm_text *text = &importer->text;
    table *self = sm_importer_start(importer, sizeof *self, read_rows, error);
    if (!self)
        return SM_SYSTEM;
    text->dialect.comments = importer->options->comments == SM_YES;
    SM_TRY(sm_read_preamble(text, &self->preamble, error));
    importer->bipartite |= self->preamble.bipartite;

    sm_sample sample;
    SM_TRY(sm_text_sample(text, &sample, error));
    sm_survey survey =
        sm_survey_table(sample, importer->options, self->preamble.delimiter, &text->row);
    text->dialect.delimiter = survey.delimiter;
    sm_importer_describe(importer, "%s", format_name(&self->preamble, survey.delimiter));
    SM_TRY(choose_columns(importer, self, survey, error));
    SM_TRY(choose_decimal_mark(importer, self, error));
    return inspect_first_row(importer, self, error);
}
