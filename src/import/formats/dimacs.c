/* DIMACS: `p sp` and `p asn` with `a u v w` lines, and `p edge` with `e u v` or `e u v w` lines.
 * The `n` lines of `p asn` list its sources. It is bipartite if its arcs bear that out. */
#include "base/number.h"
#include "import/formats/pieces.h"

#include <stdlib.h>

typedef struct dimacs {
    char letter; /* of the first edge line, or 0 before it */
    size_t fields;
    bool ignore_weights, assignment;
    uint64_t vertices, declared, found, vertex_lines;
    sm_labels sources;
    sm_label_index source_index;
    bool has_sides, has_reversed; /* the second: some arc runs from a target to a source */
} dimacs;

static void close_dimacs(void *state)
{
    dimacs *self = state;
    sm_label_index_free(&self->source_index);
    sm_labels_free(&self->sources);
}

static bool is_source(const dimacs *self, uint64_t number)
{
    return sm_label_index_find(&self->source_index, (sm_label){NULL, number}, false) !=
           SM_NO_VERTEX;
}

static sm_status note_source(dimacs *self, sm_field field, sm_error *error)
{
    uint64_t number;
    if (!sm_parse_unsigned(field.text, field.length, &number) || number == 0 ||
        number > sm_min(self->vertices, SM_LABEL_NUMBER_LIMIT - 1))
        return SM_OK;
    return sm_label_index_intern(&self->source_index, (sm_label){NULL, number}, false,
                                 &(uint32_t){0}, error);
}

/* Comments are free text, which must not be split: a stray quote in one means nothing. */
static sm_status peek_statement(sm_text *text, sm_error *error)
{
    for (;; sm_text_accept(text)) {
        text->dialect.delimiter = SM_WHOLE_LINE;
        SM_TRY(sm_text_peek(text, error));
        text->dialect.delimiter = SM_WHITESPACE;
        if (text->ended)
            return SM_OK;
        if (text->row.filled > 0 && *text->row.fields[0].text != 'c')
            return sm_text_peek(text, error);
    }
}

/* Vertex weights (n), geometry (d, v) and a generator's parameters (x), as in clique and colouring
 * files, have no bearing on a matching. */
static sm_status peek_edge_line(sm_text *text, dimacs *self, sm_error *error)
{
    for (;; sm_text_accept(text), self->vertex_lines++) {
        SM_TRY(peek_statement(text, error));
        if (text->ended)
            return SM_OK;
        sm_field kind = text->row.fields[0];
        if (sm_field_is(kind, "a") || sm_field_is(kind, "e"))
            return SM_OK;
        const bool describes =
            sm_field_is(kind, "d") || sm_field_is(kind, "v") || sm_field_is(kind, "x");
        if (!describes && (!sm_field_is(kind, "n") || text->row.count != 3U - self->assignment))
            return SM_TEXT_FAIL(text, error, "expected an \"a\" or \"e\" line, not \"%.*s\"",
                                SM_SHOWN(kind));
        if (!describes && self->assignment && !self->letter)
            SM_TRY(note_source(self, text->row.fields[1], error));
    }
}

/* False for an arc within one side. Whatever else is wrong with a row shows when it is read. */
static bool fits_sides(dimacs *self, const sm_row *row)
{
    uint64_t ends[2];
    if (row->count < 3 || (!sm_field_is(row->fields[0], "a") && !sm_field_is(row->fields[0], "e")))
        return true;
    for (size_t end = 0; end < 2; end++)
        if (!sm_parse_unsigned(row->fields[1 + end].text, row->fields[1 + end].length,
                               &ends[end]) ||
            ends[end] >= SM_LABEL_NUMBER_LIMIT)
            return false;
    const bool reversed = is_source(self, ends[1]);
    self->has_reversed |= reversed;
    return is_source(self, ends[0]) != reversed;
}

static sm_status check_arcs_in(sm_text *text, void *context, sm_error *error)
{
    dimacs *self = context;
    for (; self->has_sides; sm_text_accept(text)) {
        SM_TRY(peek_statement(text, error));
        if (text->ended)
            break;
        self->has_sides = fits_sides(self, &text->row);
    }
    return SM_OK;
}

static sm_status check_all_arcs(const sm_importer *importer, dimacs *self, sm_error *error)
{
    const sm_status status = sm_importer_read_again(importer, check_arcs_in, self, error);
    self->has_sides &= status == SM_OK;
    return status == SM_BAD_DATA ? SM_OK : status;
}

/* Sides must be known before the first edge. Where the options call for them, the first arcs
 * decide. Otherwise a stray arc must not become an error, so a long file is read twice. */
static sm_status choose_sides(sm_importer *importer, dimacs *self, sm_error *error)
{
    const sm_options *options = importer->options;
    sm_text *text = &importer->text;
    sm_sample sample;
    if (self->sources.count == 0 || options->bipartite == SM_NO ||
        (importer->import->has_parts && !importer->bipartite))
        return SM_OK;
    SM_TRY(sm_text_sample(text, &sample, error));
    self->has_sides = true;
    while (self->has_sides && sm_sample_next(&sample, text->dialect, &text->row))
        self->has_sides = fits_sides(self, &text->row);
    const bool settled = (sample.final && sample.size == 0) || importer->import->preview ||
                         importer->bipartite || *options->capacity[SM_SOURCE_SIDE] ||
                         *options->capacity[SM_TARGET_SIDE];
    if (self->has_sides && !settled && importer->input->file.seekable)
        SM_TRY(check_all_arcs(importer, self, error));
    else if (!settled)
        self->has_sides = false;
    importer->bipartite |= self->has_sides;
    for (uint32_t i = 0; self->has_sides && i < self->sources.count; i++)
        SM_TRY(sm_labels_append(&importer->collector->declared.names,
                                sm_labels_get(&self->sources, i), false, error));
    return SM_OK;
}

/* Under --bipartite the arcs have the last word. */
static sm_status check_sides(const sm_importer *importer, const dimacs *self, sm_error *error)
{
    if (!self->has_sides || importer->options->bipartite == SM_YES)
        return SM_OK;
    SM_TRY(sm_collector_flush(importer->collector, error));
    const sm_labels *labels = importer->collector->index.labels;
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        const uint64_t number = sm_labels_get(labels, vertex).value;
        const bool right = sm_labels_on_right(labels, vertex);
        if (is_source(self, number) == right)
            return SM_FAIL(error, SM_BAD_DATA,
                           "%s: an arc %s at vertex %" PRIu64
                           ", but the \"n\" lines make that a %s",
                           importer->text.name, right ? "ends" : "starts", number,
                           right ? "source" : "target");
    }
    return SM_OK;
}

static sm_status finish(sm_importer *importer, const dimacs *self, sm_error *error)
{
    importer->ended = true;
    SM_TRY(check_sides(importer, self, error));
    if (self->vertex_lines > 0 && !self->assignment)
        sm_note(importer->notes, SM_NOTICE_UNDERSTOOD,
                "%s: %" PRIu64
                " lines give vertex weights, geometry or parameters, which a matching does not use",
                importer->text.name, self->vertex_lines);
    return sm_importer_check_count(importer, "edges", self->declared, self->found, error);
}

static sm_status read_edges(sm_importer *importer, sm_error *error)
{
    dimacs *self = importer->state;
    sm_text *text = &importer->text;
    const bool weighted = importer->weighted == SM_YES;
    size_t quick = 0;
    if (self->letter && !(self->has_sides && self->has_reversed))
        SM_TRY(sm_read_run(importer,
                           &(sm_row_shape){.numeric = true,
                                           .options = importer->options,
                                           .prefix = self->letter,
                                           .delimiter = SM_WHITESPACE,
                                           .point = '.',
                                           .weighted = weighted,
                                           .after = self->fields - 3 - weighted,
                                           .first = 1,
                                           .last_u = self->vertices,
                                           .last_v = self->vertices},
                           &quick, error));
    self->found += quick;
    if (quick > 0)
        return SM_OK;

    SM_TRY(peek_edge_line(text, self, error));
    if (text->ended)
        return finish(importer, self, error);
    if (text->row.count != self->fields)
        return SM_TEXT_FAIL(text, error, "this line has %zu fields, but the first edge had %zu",
                            text->row.count, self->fields);
    sm_label u, v;
    double weight = 1;
    sm_text_accept(text);
    self->found++;
    SM_TRY(sm_text_vertex(text, text->row.fields[1], self->vertices, &u, error));
    SM_TRY(sm_text_vertex(text, text->row.fields[2], self->vertices, &v, error));
    if (weighted)
        SM_TRY(sm_text_weight(text, text->row.fields[3], '.', &weight, error));
    const bool reversed = self->has_sides && self->has_reversed && is_source(self, v.value) &&
                          !is_source(self, u.value);
    return sm_importer_collect(importer, reversed ? v : u, reversed ? u : v, weight, error);
}

static sm_status read_problem_line(sm_text *text, dimacs *self, sm_error *error)
{
    const sm_field *fields = text->row.fields;
    SM_TRY(peek_statement(text, error));
    if (text->row.count < 4 || !sm_field_is(fields[0], "p"))
        return SM_TEXT_FAIL(text, error,
                            "the DIMACS line \"p sp|edge vertices edges\" is missing; for a plain "
                            "edge list, say --format edgelist");
    self->assignment = sm_field_is(fields[1], "asn");
    if (!self->assignment && !sm_field_is(fields[1], "sp") &&
        !sm_field_starts_with(fields[1], "edge") && !sm_field_is(fields[1], "col") &&
        !sm_field_is(fields[1], "mat"))
        return SM_TEXT_FAIL(
            text, error, "DIMACS \"p %.*s\" is not read, only \"p sp\", \"p edge\" and \"p asn\"",
            SM_SHOWN(fields[1]));
    sm_text_accept(text);
    SM_TRY(sm_text_count(text, fields[2], "the vertex count", &self->vertices, error));
    return sm_text_count(text, fields[3], "the edge count", &self->declared, error);
}

sm_status sm_open_dimacs(sm_importer *importer, sm_error *error)
{
    sm_text *text = &importer->text;
    dimacs *self = sm_importer_start(importer, sizeof *self, read_edges, error);
    if (!self)
        return SM_SYSTEM;
    importer->close = close_dimacs;
    sm_label_index_init(&self->source_index, &self->sources, false);
    SM_TRY(sm_importer_fixed_columns(importer, "DIMACS", &self->ignore_weights, error));
    SM_TRY(read_problem_line(text, self, error));
    SM_TRY(peek_edge_line(text, self, error));
    if (!text->ended) {
        self->letter = *text->row.fields[0].text;
        self->fields = text->row.count;
        if (self->fields != 3 && self->fields != 4)
            return SM_TEXT_FAIL(text, error, "expected two vertices and perhaps a weight");
        importer->weighted = self->fields == 4 && !self->ignore_weights ? SM_YES : SM_NO;
    }
    SM_TRY(choose_sides(importer, self, error));
    sm_declare_count(&importer->collector->declared, self->vertices);
    importer->may_have_sides = self->assignment;
    sm_importer_describe(importer, "DIMACS%s, %s", self->assignment ? " assignment" : "",
                         importer->weighted == SM_YES ? "weighted" : "no weights");
    return SM_OK;
}
