#include "merge/merge_source.h"

#include "merge/merger.h"

typedef struct merging {
    sm_source *source;
    sm_merger merger;
    sm_labels numbers; /* the labels of a numbered graph */
    sm_writer *writer;
} merging;

/* A numbered file would have to state its edges before they are known, and could not be signed. An
 * input that had no room for signs gives an output that has none, and so keeps the doubt. */
static sm_file_header header_for(const sm_source *source)
{
    const sm_file_header *rows = &source->facts.header;
    return (sm_file_header){rows->bipartite, .any_sign = sm_keeps_signs(&source->options) &&
                                                         (rows->any_sign || rows->numbered)};
}

static sm_status merge(merging *self, sm_output *output, sm_batch batch, sm_error *error)
{
    sm_source *source = self->source;
    sm_merger *merger = &self->merger;
    const sm_options *options = &source->options;
    SM_TRY(sm_merger_init(merger, options, header_for(source), error));
    SM_TRY(sm_merger_fit(merger, sm_holdings_of_source(source), error));
    while (batch.count > 0) {
        const uint64_t before = source->facts.label_bytes;
        SM_TRY(sm_merger_add(merger, &batch, error));
        SM_TRY(sm_source_next(source, &batch, error));
        /* The producer is some batches ahead, and is taken to find labels at the same rate. */
        sm_holdings held = sm_holdings_of_source(source);
        held.imminent = source->relay.slots * (sm_max(source->facts.label_bytes, before) - before);
        SM_TRY(sm_merger_fit(merger, held, error));
    }
    const sm_labels *labels = source->facts.header.numbered ? &self->numbers : &source->labels;
    while (labels == &self->numbers && labels->count < source->facts.vertices)
        SM_TRY(sm_labels_append(&self->numbers, (sm_label){NULL, labels->count}, false, error));
    SM_TRY(sm_writer_open(&self->writer, output, header_for(source), labels, options->block_edges,
                          options->simd, &source->team, error));
    SM_TRY(sm_merger_write(merger, self->writer, labels, &source->team, error));
    source->merged_rows = merger->rows;
    source->merged_pairs = merger->pairs;
    source->edges = merger->pairs - merger->zero - merger->negative;
    source->facts.dropped.zero += merger->zero;
    source->facts.dropped.negative += merger->negative;
    return sm_writer_finish(self->writer, source->facts.vertices, error);
}

sm_status sm_merge_source(sm_output *output, sm_source *source, sm_batch first, sm_error *error)
{
    merging self = {.source = source};
    const sm_status status = merge(&self, output, first, error);
    sm_writer_close(self.writer);
    sm_merger_free(&self.merger);
    sm_labels_free(&self.numbers);
    return status;
}
