/* Walks the blocks of an edge file, checking each one's header and its link to the one before. It
 * leaves the payloads alone. */
#ifndef SM_EDGEFILE_CHAIN_H
#define SM_EDGEFILE_CHAIN_H

#include "edgefile/layout.h"
#include "io/window.h"

typedef struct sm_placed_block {
    const char *name; /* of the file */
    uint64_t offset;
    sm_block header;
    const char *payload;
} sm_placed_block;

/* The chain between two blocks: where the second lies, and what it says of those before it. */
typedef struct sm_chain_link {
    uint64_t offset, number, first_edge, vertices, previous;
} sm_chain_link;

static inline bool sm_chain_links_equal(sm_chain_link a, sm_chain_link b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

#define SM_BROKEN_CHAIN                                                                            \
    "it does not follow from what precedes it: one of the two is from another file"

typedef struct sm_chain {
    sm_window *window;
    bool salvage; /* after a fault, find the next block so that the walk can go on */
    bool ended;
    bool unlinked;                         /* after damage, any block may come next */
    uint64_t number, first_edge, previous; /* what the next block should say */
    sm_placed_block current;
} sm_chain;

/* Moves to the next block. Its payload lasts until the window reuses its bytes. */
sm_status sm_chain_next(sm_chain *chain, sm_error *error);

/* The message gives the cause without the place. */
sm_status sm_block_check_payload(const sm_placed_block *placed, sm_error *error);

/* Puts the file, the block, its offset and its edges in front of a message. */
void sm_block_locate(const sm_placed_block *placed, sm_error *error);

#endif
