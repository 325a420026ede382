#include "import/formats/table.h"

#include "base/bits.h"
#include "import/scan/networkx.h"

#define LIST_ADVICE                                                                                \
    "METIS's lists of neighbours need --format metis, and lists of choices --format ranked"

static sm_status fail_disagreement(const sm_importer *importer, const sm_table *self,
                                   bool has_weight, sm_error *error)
{
    const uint64_t first_line = self->reading.first_line;
    if (has_weight && self->rows == 1 && self->reading.starts_with_words &&
        importer->text.row.filled == 3 && sm_is_numeric(importer->text.row.fields[0]))
        return SM_TEXT_FAIL(&importer->text, error,
                            "this row has 3 fields, but line %" PRIu64
                            " has 2; if that is a title, say --skip-rows %" PRIu64
                            ", and if a header above R's row names, --skip-rows %" PRIu64
                            " --source-column 2 --target-column 3 --weight-column none; if both "
                            "are edges, say only --weight-column none",
                            first_line, first_line, first_line);
    /* The longer rows may be lists, which ignoring weights would cut short. */
    return SM_TEXT_FAIL(&importer->text, error,
                        "this row has %s weight, but line %" PRIu64
                        " has %s; if each row is one edge, --weight-column none ignores weights%s",
                        has_weight ? "a" : "no", first_line, has_weight ? "none" : "one",
                        self->rows < 3 ? "; " LIST_ADVICE : "");
}

static sm_status read_weight(sm_importer *importer, sm_table *self, double *weight, sm_error *error)
{
    const sm_text *text = &importer->text;
    sm_table_reading *reading = &self->reading;
    *weight = 1;
    if (reading->columns.weight == SM_NO_COLUMN)
        return SM_OK;
    sm_field field = text->row.fields[reading->columns.weight], value;
    if (!reading->key) {
        sm_status status = sm_importer_cell(importer, field, &reading->point, weight, error);
        if (status != SM_OK && self->rows == 0 && !reading->has_header && field.length > 0 &&
            sm_is_letter(*field.text) && !sm_marks_absence(field))
            sm_error_append(error, "; if this row names the columns, say --header");
        return status;
    }
    sm_lookup lookup = sm_dictionary_find(field, reading->key, &value);
    if (lookup == SM_DICTIONARY_BROKEN)
        return SM_TEXT_FAIL(text, error, "\"%.*s\" is not a dictionary of attributes",
                            SM_SHOWN(field));
    if ((lookup == SM_KEY_FOUND) != (importer->weighted == SM_YES))
        return fail_disagreement(importer, self, lookup == SM_KEY_FOUND, error);
    return lookup == SM_KEY_FOUND ? sm_text_weight(text, value, '.', weight, error) : SM_OK;
}

static bool fits(const sm_row *row, const sm_columns *columns)
{
    return row->count >= columns->least && row->filled <= columns->most;
}

/* True if the row's first line would fit as well without its quotes. Spoils the row. */
static bool fits_unquoted(sm_text *text, const sm_table *self, sm_field line)
{
    sm_dialect unquoted = text->dialect;
    unquoted.literal_quotes = true;
    return !text->dialect.literal_quotes &&
           sm_split_row(line.text, line.length, true, unquoted, &text->row) == SM_SPLIT_OK &&
           fits(&text->row, &self->reading.columns);
}

static sm_status fail_width(sm_importer *importer, const sm_table *self, sm_field line,
                            sm_error *error)
{
    const sm_table_reading *reading = &self->reading;
    const size_t filled = importer->text.row.filled, least = reading->columns.least;
    const bool quotes =
        memchr(line.text, '"', line.length) && fits_unquoted(&importer->text, self, line);
    if (!quotes && !reading->has_header && filled >= 2 && (filled == 2) != (least == 2))
        return fail_disagreement(importer, self, filled > 2, error);
    const sm_status status = SM_TEXT_FAIL(
        &importer->text, error, "this row has %zu field%s, but line %" PRIu64 " has %zu%s", filled,
        filled == 1 ? "" : "s", reading->first_line, least,
        quotes                                   ? "; " SM_QUOTE_ADVICE
        : !reading->has_header && self->rows < 3 ? "; " LIST_ADVICE
                                                 : "");
    const sm_columns *columns = &reading->columns;
    if (quotes || !reading->has_header || self->rows > 0 || filled != least + 1)
        return status;
    sm_error_append(error,
                    "; if the first is a row name, as R writes it, say --skip-rows %" PRIu64
                    " --source-column %zu --target-column %zu --weight-column ",
                    reading->first_line, columns->ends[0] + 2, columns->ends[1] + 2);
    if (columns->weight == SM_NO_COLUMN)
        sm_error_append(error, "none; if the last is the weight, name it in the header");
    else
        sm_error_append(error, "%zu", columns->weight + 2);
    return status;
}

/* Two stray quotes make one label of all the rows between them. */
static void doubt_quotes(sm_importer *importer, sm_table *self, sm_field line)
{
    sm_text *text = &importer->text;
    const size_t lines = text->row.lines;
    if (self->doubted_quotes || importer->options->quotes != SM_AUTO ||
        !fits_unquoted(text, self, line))
        return;
    /* The line after must look like a row too, or else a quoted last field has a line break. */
    const sm_field rest = {.text = line.text + text->row.bytes,
                           .length = line.length - text->row.bytes};
    self->doubted_quotes = fits_unquoted(text, self, rest) && text->row.count > 1;
    if (self->doubted_quotes)
        sm_doubt(importer->notes,
                 "%s:%" PRIu64
                 ": a double quote joins %zu lines that look like rows into one; " SM_QUOTE_ADVICE
                 ", or else --quotes",
                 text->name, text->line, lines);
}

/* An edge from a hashtag looks like a comment, and must not vanish without a word. */
static void note_comment(sm_text *text, sm_table *self)
{
    sm_field rest = text->row.fields[0];
    if (rest.length > 0 && !sm_is_blank(*rest.text) &&
        sm_split_row(rest.text, rest.length, true, text->dialect, &text->row) == SM_SPLIT_OK &&
        fits(&text->row, &self->reading.columns))
        sm_count_edge_like_comment(&self->preamble, text->line);
}

/* KONECT numbers each side from 1. If other labels were read, the counts name no vertices. */
static sm_status declare_sides(sm_collector *collector, const sm_table *self, sm_error *error)
{
    const uint64_t *sides = self->preamble.declared_sides;
    const sm_labels *labels = collector->index.labels;
    SM_TRY(sm_collector_flush(collector, error));
    for (uint32_t vertex = self->earlier_vertices; vertex < labels->count; vertex++) {
        const sm_label label = sm_labels_get(labels, vertex);
        const uint64_t last = collector->index.bipartite ? sides[sm_labels_on_right(labels, vertex)]
                                                         : sm_max(sides[0], sides[1]);
        if (label.text || label.value == 0 || label.value > last)
            return SM_OK;
    }
    sm_declare_shape(&collector->declared, sides[0], sides[1]);
    return SM_OK;
}

static sm_status finish(sm_importer *importer, const sm_table *self, sm_error *error)
{
    const sm_preamble *preamble = &self->preamble;
    const sm_table_reading *reading = &self->reading;
    const char *name = importer->text.name;
    const bool counts_matter = importer->options->format == SM_FORMAT_AUTO;
    importer->ended = true;
    if (preamble->edge_like_comments > 0 && importer->options->comments == SM_AUTO)
        sm_doubt(importer->notes,
                 "%s:%" PRIu64 ": comments that look like edges were passed over (%" PRIu64
                 " in all); if labels start with # or %%, say --no-comments, or else --comments",
                 name, preamble->first_edge_like_comment, preamble->edge_like_comments);
    if (self->rows > 2 && (reading->possible_counts[0] == self->rows - 1 ||
                           reading->possible_counts[1] == self->rows - 1))
        sm_doubt(importer->notes,
                 "%s:%" PRIu64 ": this row was read as an edge, but may hold counts, since %" PRIu64
                 " rows follow; to pass over it say --skip-rows %" PRIu64 ", or else --no-header",
                 name, reading->first_line, self->rows - 1, reading->first_line);
    /* Only a warning, since SNAP counts some graphs' edges once and lists them twice. */
    if (preamble->snap_counted && counts_matter && self->rows != preamble->declared_edges &&
        self->rows != 2 * preamble->declared_edges)
        sm_doubt(importer->notes,
                 "%s: a comment declares %" PRIu64 " edges, but the file has %" PRIu64
                 " rows; --format edgelist ignores the count",
                 name, preamble->declared_edges, self->rows);
    if (!preamble->konect_counted || !counts_matter)
        return SM_OK;
    sm_status status =
        sm_importer_check_count(importer, "edges", preamble->declared_edges, self->rows, error);
    if (status == SM_OK)
        return declare_sides(importer->collector, self, error);
    sm_error_append(error, " (--format edgelist ignores the KONECT count)");
    return status;
}

/* Which edges remain shows only at the end, and holding them all is what this program avoids. */
static sm_status refuse_removal(const sm_text *text, const sm_table *self, sm_error *error)
{
    if (!self->preamble.dynamic || text->row.count < 3 ||
        !sm_field_starts_with(text->row.fields[2], "-"))
        return SM_OK;
    return SM_TEXT_FAIL(
        text, error,
        "this row of a KONECT dynamic network removes an edge; for the edges that remain, pipe the "
        "file through `awk '!/^%%/ {n[%s$1\" \"$2]+=$3} END {for (e in n) if (n[e]>0) print e}'`%s",
        self->preamble.undirected ? "$1>$2 ? $2\" \"$1 : " : "",
        self->preamble.bipartite ? " and say --bipartite" : "");
}

static bool lacks_a_value(const sm_options *options, const sm_row *row, const sm_columns *columns)
{
    return sm_is_missing(options, row->fields[columns->ends[0]]) ||
           sm_is_missing(options, row->fields[columns->ends[1]]) ||
           (columns->weight != SM_NO_COLUMN &&
            sm_is_missing(options, row->fields[columns->weight]));
}

static sm_status read_edge(sm_importer *importer, sm_table *self, sm_field line, sm_error *error)
{
    sm_text *text = &importer->text;
    const sm_columns *columns = &self->reading.columns;
    if (!fits(&text->row, columns))
        return fail_width(importer, self, line, error);
    const sm_field fields[2] = {text->row.fields[columns->ends[0]],
                                text->row.fields[columns->ends[1]]};
    if (self->reading.has_header && columns->weight == SM_NO_COLUMN &&
        sm_hash_of_ends(fields[0], fields[1]) == self->reading.hash_of_end_names)
        return SM_TEXT_FAIL(text, error,
                            "the header is repeated; give the parts as separate inputs");
    SM_TRY(refuse_removal(text, self, error));
    if (importer->options->missing_count > 0 &&
        lacks_a_value(importer->options, &text->row, columns)) {
        importer->collector->dropped.missing++;
        self->rows++;
        return SM_OK;
    }
    sm_label ends[2];
    double weight;
    for (int end = 0; end < 2; end++)
        SM_TRY(sm_importer_label(importer, fields[end], end, &ends[end], error));
    SM_TRY(read_weight(importer, self, &weight, error));
    self->rows++;
    return sm_importer_collect(importer, ends[0], ends[1], weight, error);
}

static bool pass_over_decoration(sm_importer *importer, sm_table *self, sm_field line)
{
    const sm_text *text = &importer->text;
    uint64_t stated = 0;
    if (!sm_survey_is_decorated(&self->reading.survey))
        return false;
    const sm_decoration kind = sm_decoration_of(line, &stated);
    const uint64_t rows = self->rows - self->rows_before_footer;
    if (kind == SM_EXCERPT)
        sm_doubt(importer->notes, "%s:%" PRIu64 ": this says that the table is only an excerpt",
                 text->name, text->line);
    if (kind == SM_FOOTER && stated != rows)
        sm_doubt(importer->notes,
                 "%s:%" PRIu64 ": the footer counts %" PRIu64 " rows, but the table has %" PRIu64,
                 text->name, text->line, stated, rows);
    if (kind == SM_FOOTER)
        self->rows_before_footer = self->rows;
    return kind != SM_UNDECORATED;
}

sm_status sm_table_read_rows(sm_importer *importer, sm_error *error)
{
    sm_table *self = importer->state;
    sm_text *text = &importer->text;
    size_t quick = 0;
    self->shape.point = self->reading.point;
    if (self->shape.numeric || self->shape.table)
        SM_TRY(sm_read_run(importer, &self->shape, &quick, error));
    self->rows += quick;
    if (quick > 0)
        return SM_OK;
    SM_TRY((self->reading.has_header ? sm_text_peek : sm_text_peek_loosely)(text, error));
    if (text->ended)
        return finish(importer, self, error);
    const sm_field line = {.text = text->window->data, .length = text->row.bytes};
    sm_text_accept(text);
    if (text->row.comment)
        note_comment(text, self);
    else if (text->row.filled > 0 && !pass_over_decoration(importer, self, line)) {
        SM_TRY(read_edge(importer, self, line, error));
        if (text->row.lines > 1)
            doubt_quotes(importer, self, line);
    }
    return SM_OK;
}
