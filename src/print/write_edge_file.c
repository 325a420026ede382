/* A source into an edge file. */
#include <shadowmatch/edgefile.h>

#include "edgefile/writer.h"
#include "io/output.h"
#include "source/source.h"

static sm_status write_edge_file(sm_output *output, sm_source *source, sm_error *error)
{
    SM_TRY(sm_writer_admit(output, error));
    if (source->started)
        return SM_FAIL(error, SM_BAD_USAGE, "the source has already been read from");
    /* The first batch tells what kind of graph it is. */
    sm_batch batch;
    sm_writer *writer;
    SM_TRY(sm_source_next(source, &batch, error));
    SM_TRY(sm_writer_open(&writer, output, source->facts.header, &source->labels,
                          source->options.block_edges, source->options.simd, &source->team, error));
    sm_status status = SM_OK;
    while (status == SM_OK && batch.count > 0) {
        status = sm_writer_add(writer, &batch, error);
        if (status == SM_OK)
            status = sm_source_next(source, &batch, error);
    }
    if (status == SM_OK)
        status = sm_writer_finish(writer, source->facts.vertices, error);
    sm_writer_close(writer);
    return status;
}

sm_status sm_write_edge_file(sm_output *output, sm_source *source, sm_error *error)
{
    return sm_output_conclude(output, write_edge_file(output, source, error));
}
