/* Walks the blocks of an edge file, checking each one's checksums and its link to the one
 * before. It knows nothing of payloads. */
#ifndef SM_EDGEFILE_CHAIN_H
#define SM_EDGEFILE_CHAIN_H

#include "edgefile/layout.h"
#include "io/window.h"

typedef struct sm_chain {
    sm_window *window;
    const char *name;
    bool salvage; /* after a fault, find the next block so that the walk can go on */
    bool ended;
    bool unlinked;                         /* after damage, any block may come next */
    uint64_t number, first_edge, previous; /* what the next block should say */
    sm_block block;                        /* the current one */
    uint64_t offset;
} sm_chain;

/* Moves to the next block. The payload lasts until the window is used again. */
sm_status sm_chain_next(sm_chain *chain, const char **payload, sm_error *error);

/* Puts the file, the current block, its offset and its edges in front of a message. */
void sm_chain_locate(const sm_chain *chain, sm_error *error);

#endif
