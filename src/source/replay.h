/* The edges of a source again, for the later passes. An edge file is opened anew and a generator
 * starts over. Anything else is spooled during the first pass, as an edge file without a name. */
#ifndef SM_SOURCE_REPLAY_H
#define SM_SOURCE_REPLAY_H

#include "edgefile/writer.h"
#include "source/source.h"

typedef struct sm_replay {
    sm_source *source;
    const char *folder; /* NULL for the default */
    int spool;          /* or -1 */
    char *name;         /* of the spool, for messages */
    sm_output *output;
    sm_writer *writer;
    sm_source *again; /* of the later pass under way, or NULL */
} sm_replay;

/* The source has not started. It and the folder must outlive the replay. */
void sm_replay_init(sm_replay *replay, sm_source *source, const char *folder);
void sm_replay_free(sm_replay *replay);

/* Takes each batch of the first pass. */
sm_status sm_replay_record(sm_replay *replay, const sm_batch *batch, sm_error *error);

/* Makes `again` a source of the same edges, without their labels. */
sm_status sm_replay_open(sm_replay *replay, sm_error *error);

/* Closes that, if there is one, and counts what it read as the first source's. */
void sm_replay_close(sm_replay *replay);

#endif
