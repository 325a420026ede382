/* How the option memory is shared out while an edge file is written. */
#ifndef SM_MERGE_BUDGET_H
#define SM_MERGE_BUDGET_H

#include "source/source.h"

/* The bytes that are held beside the records and the writer. */
typedef struct sm_holdings {
    uint64_t vertices;
    uint64_t while_adding, while_writing;
    uint64_t imminent; /* by which they may grow before they are counted again */
    bool reads;        /* a source, whose buffers are not included while adding */
} sm_holdings;

/* As of the batch last given. */
sm_holdings sm_holdings_of_source(const sm_source *source);

/* Fails if the user gave a size that is too small. `merges` tells whether records are held. */
sm_status sm_check_holdings(const sm_options *options, sm_holdings held, bool merges,
                            sm_error *error);

/* What `memory` leaves for the table of records, and for draining it once it has been spilled. */
uint64_t sm_bytes_for_table(const sm_options *options, sm_holdings held, uint64_t memory);
uint64_t sm_bytes_for_draining(const sm_options *options, sm_holdings held, uint64_t memory);

#endif
