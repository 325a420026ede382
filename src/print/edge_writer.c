/* Edges from memory into an edge file. They pass through a collector, as those of text do, so the
 * file numbers its vertices in the order of their first usable edges. */
#include <shadowmatch/edgefile.h>

#include "edgefile/writer.h"
#include "import/formats/collector.h"
#include "io/output.h"
#include "merge/merger.h"

#include <stdlib.h>

/* At most, for a label in its index. */
enum { BYTES_TO_INDEX = 48 };

struct sm_edge_writer {
    sm_options options;
    sm_output *output;
    sm_team team;
    sm_writer *file;
    sm_labels given, stored; /* by the caller's numbers, and by the file's */
    sm_label_index given_index;
    sm_collector collector;
    sm_edge_buffer collected;
    sm_merger merger;
    uint64_t edges;
    bool spent;
};

static sm_status conclude(sm_edge_writer *writer, sm_status status)
{
    writer->spent |= status != SM_OK;
    return sm_output_conclude(writer->output, status);
}

static sm_status require_unspent(const sm_edge_writer *writer, sm_error *error)
{
    return writer->spent ? SM_FAIL(error, SM_BAD_USAGE, "the writer has finished or failed")
                         : SM_OK;
}

static bool merges(const sm_edge_writer *writer)
{
    return writer->options.merge != SM_NO_MERGE;
}

static sm_status fit_memory(sm_edge_writer *writer, sm_error *error)
{
    /* Each label that was given will be stored too. */
    const sm_labels *given = &writer->given, *stored = &writer->stored;
    const uint64_t vertices = sm_max(given->count, stored->count),
                   each = sizeof(uint64_t) + BYTES_TO_INDEX,
                   bytes = sizeof *writer + (given->count + vertices) * each + 2 * given->text_end;
    const sm_holdings held = {vertices, bytes, bytes, .imminent = 2 * each * SM_BUFFER_EDGES};
    return merges(writer) ? sm_merger_fit(&writer->merger, held, error)
                          : sm_check_holdings(&writer->options, held, false, error);
}

static sm_status prepare(sm_edge_writer *writer, sm_error *error)
{
    const sm_options *options = &writer->options;
    const sm_file_header header = {options->bipartite == SM_YES,
                                   .any_sign = sm_keeps_signs(options)};
    sm_team_init(&writer->team, sm_thread_count(options), 1);
    sm_label_index_init(&writer->given_index, &writer->given, header.bipartite);
    sm_label_index_init(&writer->collector.index, &writer->stored, header.bipartite);
    sm_collector_configure(&writer->collector, options);
    writer->collector.edges = &writer->collected;
    SM_TRY(sm_writer_admit(writer->output, error));
    if (merges(writer))
        SM_TRY(sm_merger_init(&writer->merger, options, header, error));
    return sm_writer_open(&writer->file, writer->output, header, &writer->stored,
                          options->block_edges, options->simd, &writer->team, error);
}

sm_status sm_edge_writer_new(sm_edge_writer **writer, sm_output *output, const sm_options *options,
                             sm_error *error)
{
    *writer = sm_allocate(sizeof **writer, error);
    if (!*writer)
        return sm_output_conclude(output, SM_SYSTEM);
    (*writer)->output = output;
    (*writer)->options = *sm_options_or_defaults(options);
    const sm_status status = conclude(*writer, prepare(*writer, error));
    if (status != SM_OK) {
        sm_edge_writer_free(*writer);
        *writer = NULL;
    }
    return status;
}

void sm_edge_writer_free(sm_edge_writer *writer)
{
    if (!writer)
        return;
    if (!writer->spent)
        sm_output_conclude(writer->output, SM_BAD_USAGE);
    sm_writer_close(writer->file);
    sm_merger_free(&writer->merger);
    sm_team_free(&writer->team);
    sm_label_index_free(&writer->collector.index);
    sm_label_index_free(&writer->given_index);
    sm_labels_free(&writer->stored);
    sm_labels_free(&writer->given);
    free(writer);
}

static sm_status add_labels(sm_edge_writer *writer, const char *text, size_t count, bool targets,
                            sm_error *error)
{
    if (writer->edges > 0 && writer->given.count == 0)
        return SM_FAIL(error, SM_BAD_USAGE, "the first labels must precede the first edge");
    for (size_t length; count-- > 0; text += length + 1) {
        const uint64_t expected = writer->given.count;
        uint32_t vertex;
        length = strlen(text);
        if (length == 0 || length > SM_MAX_LABEL_LENGTH)
            return SM_FAIL(error, SM_BAD_DATA,
                           "vertex %" PRIu64 ": a label has 1 to %d bytes, not %zu", expected,
                           SM_MAX_LABEL_LENGTH, length);
        SM_TRY(sm_label_index_intern(&writer->given_index, sm_label_of_text(text, length),
                                     targets && writer->given_index.bipartite, &vertex, error));
        if (vertex != expected)
            return SM_FAIL(error, SM_BAD_DATA, "two vertices have the label \"%.80s\"", text);
    }
    return SM_OK;
}

sm_status sm_edge_writer_add_labels(sm_edge_writer *writer, const char *labels, size_t count,
                                    bool targets, sm_error *error)
{
    SM_TRY(require_unspent(writer, error));
    return conclude(writer, add_labels(writer, labels, count, targets, error));
}

static sm_status collect(sm_edge_writer *writer, sm_edge edge, sm_error *error)
{
    const sm_labels *given = &writer->given;
    if (given->count == 0)
        return sm_collect(&writer->collector, (sm_label){NULL, edge.u}, (sm_label){NULL, edge.v},
                          edge.weight, error);
    if (sm_max(edge.u, edge.v) >= given->count)
        return SM_FAIL(error, SM_BAD_DATA, "a vertex has no label");
    if (writer->given_index.bipartite &&
        (sm_labels_on_right(given, edge.u) || !sm_labels_on_right(given, edge.v)))
        return SM_FAIL(error, SM_BAD_DATA, "it does not run from a source to a target");
    return sm_collect(&writer->collector, sm_labels_get(given, edge.u),
                      sm_labels_get(given, edge.v), edge.weight, error);
}

static sm_status write_collected(sm_edge_writer *writer, sm_error *error)
{
    SM_TRY(sm_collector_flush(&writer->collector, error));
    const sm_batch collected = sm_batch_of(&writer->collected);
    writer->collected.count = 0;
    SM_TRY(fit_memory(writer, error));
    return merges(writer) ? sm_merger_add(&writer->merger, &collected, error)
                          : sm_writer_add(writer->file, &collected, error);
}

static sm_status add(sm_edge_writer *writer, const sm_batch *batch, sm_error *error)
{
    for (size_t i = 0; i < batch->count; i++, writer->edges++) {
        if (sm_collector_room(&writer->collector) == 0)
            SM_TRY(write_collected(writer, error));
        const sm_status status =
            collect(writer, (sm_edge){batch->u[i], batch->v[i], batch->weight[i]}, error);
        if (status != SM_OK) {
            sm_error_prefix(error, "edge %" PRIu64 ": ", writer->edges);
            return status;
        }
    }
    return SM_OK;
}

sm_status sm_edge_writer_add(sm_edge_writer *writer, const sm_batch *batch, sm_error *error)
{
    SM_TRY(require_unspent(writer, error));
    return conclude(writer, add(writer, batch, error));
}

/* Labels without a usable edge come last, so that the others keep their numbers. */
static sm_status store_other_labels(sm_edge_writer *writer, sm_error *error)
{
    const sm_labels *given = &writer->given;
    for (uint32_t place = 0, vertex; writer->stored.count < given->count && place < given->count;
         place++)
        SM_TRY(sm_label_index_intern(&writer->collector.index, sm_labels_get(given, place),
                                     sm_labels_on_right(given, place), &vertex, error));
    return SM_OK;
}

sm_status sm_edge_writer_finish(sm_edge_writer *writer, sm_error *error)
{
    SM_TRY(require_unspent(writer, error));
    writer->spent = true;
    SM_TRY(conclude(writer, write_collected(writer, error)));
    SM_TRY(conclude(writer, store_other_labels(writer, error)));
    if (merges(writer))
        SM_TRY(conclude(writer, sm_merger_write(&writer->merger, writer->file, &writer->stored,
                                                &writer->team, error)));
    return conclude(writer, sm_writer_finish(writer->file, writer->stored.count, error));
}
