/* Runs the sieve on other threads, ahead of the matcher, for graphs so large that its levels
 * leave the cache.
 *
 * Scouts read the levels while the matcher changes them. The matcher keeps a journal of the changes
 * that could let more edges pass. Those that a scout may have missed make their vertices suspects,
 * and the edges at suspects are tested as well as the ones reported. So no edge that passes is ever
 * missed. */
#ifndef SM_FILTER_SCOUT_H
#define SM_FILTER_SCOUT_H

#include "base/edge_buffer.h"
#include "filter/sieve.h"

typedef struct sm_scout sm_scout;

typedef struct sm_scouted {
    uint64_t generation; /* of the sieve; 0 if the batch was not sifted */
    uint64_t position;   /* in the journal, before the sifting */
    sm_group_mask masks[SM_BUFFER_EDGES / SM_GROUP];
} sm_scouted;

sm_status sm_scout_new(sm_scout **result, sm_error *error);
void sm_scout_free(sm_scout *scout);

/* On any threads, for each batch. With NULL for the edges it reports that it did nothing. */
void sm_scout_look(sm_scout *scout, const sm_batch *edges, uint64_t vertices, sm_scouted *report);

/* The rest is on the matcher's thread, where each batch lies between a begin and an end. The sieve
 * has room for `vertices`, and is the scouts' from the end on. */
void sm_scout_begin(sm_scout *scout, const sm_scouted *report);
void sm_scout_end(sm_scout *scout, const sm_sieve *sieve, uint64_t vertices);

/* What sm_sieve_sift would give, and perhaps more. */
void sm_scout_sift(const sm_scout *scout, const sm_sieve *sieve, const sm_batch *edges,
                   size_t first, const sm_upcoming *later, sm_group_mask *masks);

void sm_scout_record(sm_scout *scout, uint32_t vertex, unsigned before, unsigned after);

/* Before the sieve moves or its limits change. Waits for the scouts that are reading it. */
void sm_scout_recall(sm_scout *scout);

#endif
