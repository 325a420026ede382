/* The producer for one pass over a range of an edge file. */
#include "source/range.h"
#include "source/relabel.h"

#include <stdlib.h>

typedef struct range_pass {
    sm_producer producer;
    sm_source *source;
    bool first; /* pass, whose source owns the range */
    bool opened, reweighs;
    sm_input input;
    sm_reader reader;
    sm_collector collector;
} range_pass;

static sm_status tell_of_file(const range_pass *self, sm_error *error)
{
    const sm_range *range = self->source->range;
    const sm_file_header *header = &range->index.ends.header;
    sm_notes *notes = &self->source->reading.notes;
    sm_note(notes, SM_NOTICE_UNDERSTOOD, "%s: %sedge file, %sbipartite", range->path,
            header->any_sign ? "signed " : "", header->bipartite ? "" : "not ");
    if (sm_has_objective(&self->source->options))
        sm_doubt_signs(header, &self->source->options, range->path, notes);
    return sm_notes_enforce(notes, error);
}

static sm_status open_pass(range_pass *self, sm_error *error)
{
    sm_source *source = self->source;
    const sm_range *range = source->range;
    const sm_chain_link from = range->own.from, to = range->own.to;
    sm_graph_facts *facts = &self->producer.facts;
    self->opened = true;
    SM_TRY(sm_coverage_require_whole(range->joined.coverage, error));
    *facts = (sm_graph_facts){range->index.ends.header, range->index.ends.info.vertices,
                              .repeatable = true};
    if (!range->as_stored) {
        if (self->first)
            SM_TRY(tell_of_file(self, error));
        self->reweighs = sm_weights_change(&facts->header, &source->options);
        sm_collector_configure(&self->collector, &source->options);
        facts->header.any_sign &= self->collector.any_sign;
    }
    SM_TRY(sm_input_open_range(&self->input, &range->file, from.offset, to.offset - from.offset,
                               &source->reading, error));
    sm_source_share_window(source, self->input.window);
    return sm_reader_open_range(&self->reader, &self->input, &range->index.ends.header,
                                range->labels, from, to, error);
}

static sm_status end_pass(range_pass *self, sm_error *error)
{
    sm_range *range = self->source->range;
    range->seen = self->reader.seen;
    if (self->reader.offsets_seen != range->offsets_hash)
        return SM_FAIL(error, SM_BAD_DATA, "%s: the index does not list the file's blocks",
                       range->path);
    return SM_OK;
}

static sm_status fill(sm_producer *producer, sm_edge_buffer *edges, bool *last, sm_error *error)
{
    range_pass *self = (range_pass *)producer;
    if (!self->opened)
        SM_TRY(open_pass(self, error));
    SM_TRY(self->reweighs ? sm_read_reweighed(&self->reader, &self->source->options,
                                              &self->collector, edges, error)
                          : sm_reader_next_undecoded(&self->reader, &producer->undecoded, error));
    producer->facts.dropped = self->collector.dropped;
    producer->facts.progress = self->source->reading.bytes;
    *last = self->reader.ended;
    return *last ? end_pass(self, error) : SM_OK;
}

static void close_pass(sm_producer *producer)
{
    range_pass *self = (range_pass *)producer;
    sm_input_close(&self->input); /* first, which waits for the blocks that are being decoded */
    sm_reader_close(&self->reader);
    if (self->first)
        sm_range_free(self->source->range);
    free(self);
}

static sm_status repeat(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error)
{
    SM_TRY(sm_source_new(again, options, error));
    const sm_status status =
        sm_range_add_producer(*again, ((range_pass *)producer)->source->range, false, error);
    if (status != SM_OK) {
        sm_source_close(*again);
        *again = NULL;
    }
    return status;
}

sm_status sm_range_add_producer(sm_source *source, sm_range *range, bool owner, sm_error *error)
{
    range_pass *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->producer =
        (sm_producer){fill, close_pass, .phase = SM_PHASE_READING,
                      .total = range->own.to.offset - range->own.from.offset, .repeat = repeat};
    self->source = source;
    self->first = owner;
    source->producer = &self->producer;
    source->range = range;
    return SM_OK;
}
