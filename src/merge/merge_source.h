/* A source's rows, merged, into an edge file. */
#ifndef SM_MERGE_MERGE_SOURCE_H
#define SM_MERGE_MERGE_SOURCE_H

#include "source/source.h"

/* `first` is the batch that the source has given, and its only one so far. Nothing is written
 * before the last has been read. The source's counts are then those of the file. */
sm_status sm_merge_source(sm_output *output, sm_source *source, sm_batch first, sm_error *error);

#endif
