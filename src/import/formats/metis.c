/* METIS: line i lists the neighbours of vertex i. It is read word by word, because a hub's line
 * has no bound. Each edge is listed at both ends and kept at the lower one.
 *
 * The 10th DIMACS Challenge gives fmt 100 another meaning than METIS's vertex sizes: the graph has
 * loops or parallel edges, and the header counts the entries of the lists. */
#include "base/bits.h"
#include "base/number.h"
#include "import/formats/importer.h"

typedef struct metis {
    uint64_t vertices, declared;
    uint64_t leading_words; /* the vertex's size and weights */
    bool edge_weights, ignore_weights;
    bool multigraph, may_be_multigraph;
    uint64_t vertex, words; /* the current line, and how far into it */
    uint64_t upward, downward, loops;
    uint64_t imbalance; /* hashes of the upward listings less the downward ones */
} metis;

static sm_status finish(sm_importer *importer, const metis *self, sm_error *error)
{
    importer->ended = true;
    /* The blank line of an isolated last vertex is lost with the final newline. */
    uint64_t lines = self->vertex - (self->words == 0);
    if (lines + (self->leading_words == 0) < self->vertices)
        return sm_importer_check_count(importer, "vertices", self->vertices, lines, error);
    const sm_text *text = &importer->text;
    const uint64_t entries = self->upward + self->downward + self->loops;
    if (self->upward != self->downward)
        return SM_TEXT_FAIL(text, error,
                            "each edge must be listed at both of its ends, but %" PRIu64
                            " are at their lower end and %" PRIu64 " at their higher; %s",
                            self->upward, self->downward,
                            entries == self->declared
                                ? "these are the one-way lists of a directed graph"
                                : "the last line may be cut off");
    /* Writers differ on whether a loop counts as an edge, half of one, or not at all. */
    if (self->multigraph
            ? self->declared != entries
            : self->declared < self->upward || self->declared > self->upward + self->loops)
        return sm_importer_check_count(importer, self->multigraph ? "entries" : "edges",
                                       self->declared, self->multigraph ? entries : self->upward,
                                       error);
    if (self->imbalance != 0)
        return SM_TEXT_FAIL(text, error,
                            "an edge is not listed at both of its ends with the same weight");
    return SM_OK;
}

static sm_status read_neighbour(sm_importer *importer, metis *self, sm_field word, sm_error *error)
{
    sm_text *text = &importer->text;
    sm_label neighbour, vertex = {NULL, self->vertex};
    double weight = 1;
    SM_TRY(sm_text_vertex(text, word, self->vertices, &neighbour, error));
    if (self->edge_weights) {
        SM_TRY(sm_text_word(text, &word, error));
        if (word.length == 0)
            return SM_TEXT_FAIL(text, error, "neighbour %" PRIu64 " has no weight",
                                neighbour.value);
        SM_TRY(sm_text_weight(text, word, '.', &weight, error));
    }
    uint64_t low = sm_min(vertex.value, neighbour.value),
             high = vertex.value ^ neighbour.value ^ low;
    uint64_t hash = sm_mix(sm_mix(sm_mix(low) + high) + sm_bits_of(weight));
    if (neighbour.value < vertex.value) {
        self->downward++;
        self->imbalance -= hash;
        return SM_OK;
    }
    if (neighbour.value > vertex.value) {
        self->upward++;
        self->imbalance += hash;
    } else {
        self->loops++;
    }
    return sm_importer_collect(importer, vertex, neighbour, self->ignore_weights ? 1 : weight,
                               error);
}

static sm_status read_word(sm_importer *importer, metis *self, sm_error *error)
{
    sm_text *text = &importer->text;
    sm_field word;
    SM_TRY(sm_text_word(text, &word, error));
    if (word.length == 0) {
        bool lacks_words = self->words < self->leading_words && self->vertex <= self->vertices;
        if (lacks_words && (self->words > 0 || !text->ended))
            return SM_TEXT_FAIL(
                text, error, "the size or weights of vertex %" PRIu64 " are missing", self->vertex);
        if (text->ended)
            return finish(importer, self, error);
        self->vertex++;
        self->words = 0;
        return SM_OK;
    }
    if (self->words == 0 && *word.text == '%') {
        text->dialect.delimiter = SM_WHOLE_LINE;
        SM_TRY(sm_text_peek(text, error));
        sm_text_accept(text);
        return SM_OK;
    }
    if (self->vertex > self->vertices)
        return SM_TEXT_FAIL(text, error,
                            "the header declares %" PRIu64 " vertices, but more lines follow",
                            self->vertices);
    if (self->words++ >= self->leading_words)
        return read_neighbour(importer, self, word, error);
    double unused;
    return sm_text_weight(text, word, '.', &unused, error);
}

static sm_status with_hint(const sm_importer *importer, sm_status status, sm_error *error)
{
    if (status == SM_BAD_DATA && ((const metis *)importer->state)->may_be_multigraph)
        sm_error_append(error, "; if fmt 100 marks a multigraph, say --format dimacs10");
    else if (status == SM_BAD_DATA && importer->options->format == SM_FORMAT_AUTO)
        sm_error_append(error, " (read as METIS for its name; --format edgelist overrides that)");
    return status;
}

static sm_status read_lists(sm_importer *importer, sm_error *error)
{
    return with_hint(importer, read_word(importer, importer->state, error), error);
}

static sm_status read_header(sm_text *text, metis *self, sm_error *error)
{
    const sm_field *fields = text->row.fields;
    uint64_t fmt = 0, ncon = 0;
    SM_TRY(sm_text_next(text, error));
    if (text->row.count < 2 || text->row.count > 4)
        return SM_TEXT_FAIL(text, error,
                            "expected the METIS header \"vertices edges [fmt [ncon]]\"");
    SM_TRY(sm_text_count(text, fields[0], "the vertex count", &self->vertices, error));
    SM_TRY(sm_text_count(text, fields[1], "the edge count", &self->declared, error));
    if (text->row.count > 2)
        SM_TRY(sm_text_count(text, fields[2], "fmt", &fmt, error));
    if (text->row.count > 3)
        SM_TRY(sm_text_count(text, fields[3], "ncon", &ncon, error));
    if (fmt > 111 || fmt / 10 % 10 > 1 || fmt % 10 > 1)
        return SM_TEXT_FAIL(text, error, "fmt %" PRIu64 " is not up to three digits of 0 or 1",
                            fmt);
    bool vertex_weights = fmt / 10 % 10;
    if (ncon > 1 && !vertex_weights)
        return SM_TEXT_FAIL(text, error, "ncon asks for vertex weights, but fmt has none");
    self->edge_weights = fmt % 10;
    self->leading_words = fmt / 100 + (vertex_weights ? sm_max(ncon, 1) : 0);
    self->may_be_multigraph = fmt == 100;
    self->vertex = 1;
    return SM_OK;
}

/* With a size on each line there would be more words than the header's count, never as many. */
static sm_status settle_fmt_100(sm_importer *importer, metis *self, sm_error *error)
{
    sm_sample sample;
    uint64_t words = 0;
    SM_TRY(sm_text_sample(&importer->text, &sample, error));
    while (sample.final && sm_sample_next(&sample, importer->text.dialect, &importer->text.row))
        words += importer->text.row.count;
    self->multigraph =
        importer->format == SM_FORMAT_DIMACS10 || (sample.size == 0 && words == self->declared);
    if (self->multigraph) {
        self->may_be_multigraph = false;
        self->leading_words = 0;
    }
    return SM_OK;
}

sm_status sm_open_metis(sm_importer *importer, sm_error *error)
{
    metis *self = sm_importer_start(importer, sizeof *self, read_lists, error);
    if (!self)
        return SM_SYSTEM;
    SM_TRY(sm_importer_fixed_columns(importer, "METIS", &self->ignore_weights, error));
    SM_TRY(with_hint(importer, read_header(&importer->text, self, error), error));
    sm_declare_count(&importer->collector->declared, self->vertices);
    if (self->may_be_multigraph)
        SM_TRY(settle_fmt_100(importer, self, error));
    importer->weighted = self->edge_weights && !self->ignore_weights ? SM_YES : SM_NO;
    sm_importer_describe(importer, "METIS%s, %s", self->multigraph ? " multigraph" : "",
                         importer->weighted == SM_YES ? "weighted" : "no weights");
    return SM_OK;
}
