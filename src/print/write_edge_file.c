/* A source into an edge file. */
#include <shadowmatch/edgefile.h>

#include "edgefile/writer.h"
#include "io/output.h"
#include "merge/budget.h"
#include "merge/merge_source.h"

static sm_status write_edge_file(sm_output *output, sm_source *source, sm_error *error)
{
    SM_TRY(sm_writer_admit(output, error));
    if (source->started)
        return SM_FAIL(error, SM_BAD_USAGE, "the source has already been read from");
    /* The first batch tells what kind of graph it is. */
    sm_batch batch;
    sm_writer *writer;
    source->is_merged = source->options.merge != SM_NO_MERGE;
    SM_TRY(sm_source_next(source, &batch, error));
    /* Points have one edge for each pair as it is. */
    if (source->is_merged && !source->pairs)
        return sm_merge_source(output, source, batch, error);
    SM_TRY(sm_writer_open(&writer, output, source->facts.header, &source->labels,
                          source->options.block_edges, source->options.simd, &source->team, error));
    sm_status status = SM_OK;
    while (status == SM_OK && batch.count > 0) {
        status = sm_check_holdings(&source->options, sm_holdings_of_source(source), false, error);
        if (status == SM_OK)
            status = sm_writer_add(writer, &batch, error);
        if (status == SM_OK)
            status = sm_source_next(source, &batch, error);
    }
    if (status == SM_OK)
        status = sm_writer_finish(writer, source->facts.vertices, error);
    if (source->is_merged)
        source->merged_rows = source->merged_pairs = source->edges;
    sm_writer_close(writer);
    return status;
}

sm_status sm_write_edge_file(sm_output *output, sm_source *source, sm_error *error)
{
    return sm_output_conclude(output, write_edge_file(output, source, error));
}
