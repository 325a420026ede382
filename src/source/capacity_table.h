/* The capacities that the options give, by label; or in the same way, the minimums. */
#ifndef SM_SOURCE_CAPACITY_TABLE_H
#define SM_SOURCE_CAPACITY_TABLE_H

#include "base/notes.h"
#include "labels/fold.h"

enum { SM_ABSENCE_SIZE = 1536 };

static inline const char *sm_side_name(bool bipartite, bool right)
{
    return !bipartite ? "vertex" : right ? "target" : "source";
}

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
    sm_region by_number; /* for labels that are numbers */
    uint64_t numbers;    /* those are all below this */
    uint32_t largest;    /* of all that are given */
    bool in_effect;      /* some capacity may be other than 1, or some minimum other than 0 */
    bool of_minimums, judged;
    const sm_options *options;
} sm_capacity_table;

/* The options must outlive the table, which is to be freed whether or not this succeeds. */
sm_status sm_capacity_table_load(sm_capacity_table *table, const sm_options *options,
                                 sm_error *error);
sm_status sm_minimum_table_load(sm_capacity_table *table, const sm_options *options,
                                sm_error *error);
void sm_capacity_table_free(sm_capacity_table *table);

/* For the numbers from `first` on, whatever the lists say. */
sm_status sm_capacity_table_set(sm_capacity_table *table, uint32_t first, size_t count,
                                const uint32_t *capacities, sm_error *error);

/* Refuses the capacity of one side for a graph without sides. */
sm_status sm_capacity_table_fit(const sm_capacity_table *table, bool bipartite, sm_error *error);

/* Notes that the graph has this vertex. */
uint32_t sm_capacity_of(sm_capacity_table *table, sm_label label, bool right);

/* Where that comes from: the line, and its file. 0 if it is from none. */
uint64_t sm_capacity_line(sm_capacity_table *table, sm_label label, bool right, const char **path);

/* What was set for a number below `numbers`, or else 0. */
uint32_t sm_set_by_number(const sm_capacity_table *table, uint64_t number);

/* The sum of the minimums whose labels were never asked for. If it is not 0, names the first few.
 */
uint64_t sm_absent_minimums(const sm_capacity_table *table, char text[SM_ABSENCE_SIZE]);

/* Of a vertex on that side whose label is not listed. */
uint32_t sm_usual_capacity(const sm_capacity_table *table, bool right);

/* For checkpoints, whose format fixes them: hashes of a label, of a list's rows in any order, and
 * of what was set by number. */
uint64_t sm_label_checksum(sm_label label, uint64_t seed);
uint64_t sm_capacity_list_hash(const sm_capacity_list *list);
uint64_t sm_hash_by_number(const sm_capacity_table *table);

/* Warns, once, of the rows whose labels were never asked for: through a source's `notes`, or if
 * those are NULL through the options. It fails under the option strict. */
sm_status sm_capacity_table_judge(sm_capacity_table *table, sm_notes *notes, sm_error *error);

#endif
