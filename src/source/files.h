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
    bool has_text; /* some part is not an edge file */
    char described[sizeof((sm_importer *)0)->description + 128];

    sm_part_kind kind;
    sm_input input;
    sm_importer *importer;
    sm_reader reader;
    sm_labels part_labels;
    sm_edge_buffer scratch;
} sm_files;

#endif
