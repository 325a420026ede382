/* Turns buckets into one record for each pair, in order of key.
 *
 * The team sorts and folds some buckets while the next is read and an earlier one is handed on. One
 * that is too large for that is divided into buckets of its own, by the next bits of its keys. Each
 * such level has one scratch file. */
#ifndef SM_MERGE_DRAIN_H
#define SM_MERGE_DRAIN_H

#include "merge/buckets.h"

typedef struct sm_drain {
    sm_team *team;
    uint64_t bytes; /* to work in, once the table is freed */
    /* Is called on the caller's thread. */
    sm_status (*take)(void *context, const sm_record *pairs, size_t count, sm_error *error);
    void *context;
} sm_drain;

/* Reports its progress, and frees the buckets whether or not it succeeds. */
sm_status sm_drain_buckets(sm_buckets *buckets, sm_drain drain, sm_error *error);

#endif
