/* Feeds an edge file through a collector, which numbers its vertices anew. That is needed when it
 * is one part of several, when options change its edges, and when few of its numbers are in use. */
#ifndef SM_SOURCE_RELABEL_H
#define SM_SOURCE_RELABEL_H

#include "edgefile/reader.h"
#include "import/formats/collector.h"

/* `labels` are the file's own. `scratch` is overwritten, and the collector's buffer is empty.
 * `numbers` is empty at the start of each file, and remembers what its vertices have become. */
sm_status sm_relabel_block(sm_reader *reader, const sm_labels *labels, const sm_options *options,
                           sm_edge_buffer *scratch, sm_region *numbers, sm_collector *collector,
                           sm_error *error);

/* The next block under the file's own numbers, with the weights as the options want them. */
sm_status sm_read_reweighed(sm_reader *reader, const sm_options *options, sm_collector *collector,
                            sm_edge_buffer *edges, sm_error *error);

/* Once the file has ended: declares those of its vertices that the collector lacks. */
sm_status sm_relabel_rest(const sm_reader *reader, const sm_labels *labels, sm_collector *collector,
                          sm_error *error);

static inline bool sm_alters_weights(const sm_file_header *header, const sm_options *options)
{
    return sm_rounds_rows(options) || sm_ignores_weights(options) ||
           (header->any_sign && options->magnitudes == SM_YES);
}

static inline bool sm_drops_signs(const sm_file_header *header, const sm_options *options)
{
    return header->any_sign && !sm_rows_keep_signs(options);
}

static inline bool sm_weights_change(const sm_file_header *header, const sm_options *options)
{
    return sm_alters_weights(header, options) || sm_drops_signs(header, options);
}

/* For an edge file that is the only input. */
sm_status sm_refuse_text_options(const sm_options *options, const char *name, sm_error *error);

/* If the options count weights that the file could not store. */
void sm_doubt_signs(const sm_file_header *header, const sm_options *options, const char *name,
                    sm_notes *notes);

/* True if a table over all of the file's vertex numbers would be mostly empty. */
static inline bool sm_numbering_is_sparse(const sm_file_header *header)
{
    return header->numbered && header->vertices > 1 << 20 && header->vertices / 2 > header->edges;
}

#endif
