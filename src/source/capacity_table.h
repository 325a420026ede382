/* The capacities that the options give, by label. */
#ifndef SM_SOURCE_CAPACITY_TABLE_H
#define SM_SOURCE_CAPACITY_TABLE_H

#include "base/notes.h"
#include "labels/fold.h"

/* Of one option. */
typedef struct sm_capacity_list {
    const char *name; /* of its file, or NULL */
    bool given;
    uint32_t usual; /* for a label that is not listed */
    sm_labels labels;
    sm_label_index index;
    sm_spellings spellings;
    sm_region rows;
} sm_capacity_list;

/* All zeros is empty. It must not move once it is loaded. */
typedef struct sm_capacity_table {
    sm_capacity_list lists[SM_CAPACITY_OPTIONS];
    sm_region by_number; /* for labels that are numbers, a uint64_t: the capacity + 1, or 0 */
    bool in_effect;      /* some capacity may be other than 1 */
    bool judged;
    const sm_options *options;
} sm_capacity_table;

/* The options must outlive the table, which is to be freed whether or not this succeeds. */
sm_status sm_capacity_table_load(sm_capacity_table *table, const sm_options *options,
                                 sm_error *error);
void sm_capacity_table_free(sm_capacity_table *table);

/* For the numbers from `first` on, whatever the lists say. */
sm_status sm_capacity_table_set(sm_capacity_table *table, uint32_t first, size_t count,
                                const uint32_t *capacities, sm_error *error);

/* Refuses the capacity of one side for a graph without sides. */
sm_status sm_capacity_table_fit(const sm_capacity_table *table, bool bipartite, sm_error *error);

/* Notes that the graph has this vertex. */
uint32_t sm_capacity_of(sm_capacity_table *table, sm_label label, bool right);

/* Of a vertex on that side whose label is not listed. */
uint32_t sm_usual_capacity(const sm_capacity_table *table, bool right);

/* Warns, once, of the rows whose labels were never asked for: through a source's `notes`, or if
 * those are NULL through the options. It fails under the option strict. */
sm_status sm_capacity_table_judge(sm_capacity_table *table, sm_notes *notes, sm_error *error);

#endif
