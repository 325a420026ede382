/* The inside of the producer for files. */
#ifndef SM_SOURCE_FILES_H
#define SM_SOURCE_FILES_H

#include "import/open.h"
#include "source/parts.h"
#include "source/source.h"

typedef enum sm_part_kind {
    SM_NO_PART,
    SM_EMPTY_PART,
    SM_IMPORTED,
    SM_AS_STORED,
    SM_RELABELLED,
    SM_DESCRIBED
} sm_part_kind;

typedef struct sm_files {
    sm_producer producer;
    sm_source *source;
    sm_parts parts;
    size_t opened, joined; /* the second leaves out those that are empty */
    sm_import import;
    sm_choice weighted;
    bool is_as_stored; /* the only part is */
    bool has_text;     /* some part is not an edge file */
    char described[sizeof((sm_importer *)0)->description + 128];

    sm_part_kind kind;
    sm_input input;
    sm_importer *importer;
    sm_reader reader;
    sm_labels part_labels;
    sm_edge_buffer scratch;
    sm_region numbers; /* of relabel.h */

    /* Of a source that can be resumed. A repeat of it borrows the parts and their ends. */
    const sm_edge_file_ends *ends; /* of each part, or NULL */
    sm_region ends_memory;
    bool is_repeat;
    size_t finished;     /* parts, as of the last batch, */
    sm_reader_mark mark; /* and the place in the next */
} sm_files;

/* Makes a new source one of files. Its parts are still to be listed. */
sm_status sm_files_add_producer(sm_source *source, sm_error *error);

/* Joins an edge file to the graph by its header, and sets `kind`. */
sm_status sm_files_admit(sm_files *self, const char *name, const sm_file_header *header,
                         sm_error *error);

/* Brings the producer's facts up to date. */
void sm_files_take_stock(sm_files *self);

#endif
