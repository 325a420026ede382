/* DIMACS: `p sp` and `p asn` with `a u v w` lines, and `p edge` with `e u v` or `e u v w` lines. */
#include "import/formats/pieces.h"

typedef struct dimacs {
    char letter; /* of the first edge line, or 0 before it */
    size_t fields;
    bool ignore_weights, assignment;
    uint64_t vertices, declared, found, vertex_lines;
} dimacs;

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
 * files, have no bearing on a matching. Nor has an assignment's list of sources: its arcs show
 * them. */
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
    }
}

static sm_status finish(sm_importer *importer, const dimacs *self, sm_error *error)
{
    importer->ended = true;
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
    if (self->letter)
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
    return sm_importer_collect(importer, u, v, weight, error);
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
    importer->may_have_sides = self->assignment;
    sm_importer_describe(importer, "DIMACS%s, %s", self->assignment ? " assignment" : "",
                         importer->weighted == SM_YES ? "weighted" : "no weights");
    return SM_OK;
}
