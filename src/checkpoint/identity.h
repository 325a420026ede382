/* Which run a checkpoint belongs to: its graph, and the options that shape its state or its result.
 */
#ifndef SM_CHECKPOINT_IDENTITY_H
#define SM_CHECKPOINT_IDENTITY_H

#include "source/rule_table.h"
#include "source/source.h"

enum { SM_MOST_SETTINGS = 32, SM_SETTING_SIZE = 64 };

/* All zeros is empty. */
typedef struct sm_identity {
    const sm_edge_file_ends *parts;
    size_t part_count;
    bool is_divided;
    size_t setting_count;
    char settings[SM_MOST_SETTINGS]
                 [SM_SETTING_SIZE]; /* each an option, and any value after a space */
} sm_identity;

/* The source must outlive it. Neither it nor the tables have been used. */
sm_status sm_identity_of(sm_identity *identity, sm_source *source, const sm_options *options,
                         const sm_capacity_table *capacities, const sm_rule_table *rules,
                         sm_error *error);

void sm_put_identity(sm_parcel *parcel, const sm_identity *identity);

/* Fails, naming the first difference, unless the parcel has the same. */
sm_status sm_check_identity(sm_parcel *parcel, const sm_identity *identity, sm_error *error);

#endif
