/* Has the team take the page faults of the store's newest chunks, which would else hold up the one
 * thread that numbers labels. */
#ifndef SM_LABELS_EARLY_FAULTS_H
#define SM_LABELS_EARLY_FAULTS_H

#include "base/team.h"
#include "labels/labels.h"

typedef struct sm_faulted_chunk {
    sm_job job;
    void *data;
    size_t size;
} sm_faulted_chunk;

/* All zeros is idle. It must not move. */
typedef struct sm_early_faults {
    sm_faulted_chunk entries, texts;
} sm_early_faults;

/* Does nothing unless a chunk is new since the last call. */
void sm_early_faults_start(sm_early_faults *faults, const sm_labels *labels, sm_team *team);

/* Must come before the store is freed. */
void sm_early_faults_wait(sm_early_faults *faults, sm_team *team);

/* Takes those of any pages now, on this thread. */
void sm_take_faults(void *pages, size_t size);

#endif
