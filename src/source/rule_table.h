/* The rules that the options give by label, and the vertices that they turn out to be about.
 *
 * Load it, fit it to the graph, and enrol each vertex as its label becomes known. A pair is barred
 * once both its labels are known. So an edge needs no
 * look-up of labels, and nothing is kept for the vertices that no pair names. */
#ifndef SM_SOURCE_RULE_TABLE_H
#define SM_SOURCE_RULE_TABLE_H

#include "base/pair_table.h"
#include "source/capacity_table.h"
#include "source/pair_file.h"

/* The lists. Each is one less than its pairs' value in `barred`. */
enum { SM_FORBIDDEN_PAIRS, SM_FORCED_PAIRS, SM_PAIR_LISTS };

enum { SM_PAIR_TEXT_SIZE = 1024 };

/* All zeros may be freed. It must not move once it is loaded. */
typedef struct sm_rule_table {
    const sm_options *options;
    sm_capacity_table minimums; /* ask it with sm_capacity_of */
    sm_names names;
    sm_pair_list lists[SM_PAIR_LISTS];

    bool sided, judged;
    size_t vertices;      /* that are enrolled */
    sm_region ends;       /* for each name and side */
    sm_region partners;   /* of each of those in turn, by name */
    sm_pair_table barred; /* by vertex */
    sm_region hints;      /* a bit for the hash of each barred pair */
    unsigned hint_shift;
} sm_rule_table;

/* The options must outlive the table, which is to be freed whether or not this succeeds. */
sm_status sm_rule_table_load(sm_rule_table *table, const sm_options *options, sm_error *error);
void sm_rule_table_free(sm_rule_table *table);

static inline size_t sm_ruled_pairs(const sm_rule_table *table)
{
    return table->lists[SM_FORBIDDEN_PAIRS].count + table->lists[SM_FORCED_PAIRS].count;
}

/* Refuses the rules that need sides, for a graph without. */
sm_status sm_rule_table_admit(const sm_rule_table *table, bool bipartite, sm_error *error);

/* Once, when the lists are complete. `sided` says that a label may stand for a vertex on each side,
 * and that a pair's first is the source's. */
sm_status sm_rule_table_fit(sm_rule_table *table, bool sided, sm_error *error);

/* The next vertex. It fails if that makes a pair both forced and forbidden. */
sm_status sm_rule_table_enrol(sm_rule_table *table, sm_label label, bool right, sm_error *error);

/* At one end of a listed pair, or SM_NO_VERTEX if no such label is enrolled. */
uint32_t sm_ruled_vertex(const sm_rule_table *table, const sm_named_pair *pair, int end);

/* The place of the first pair that is not the list's header, once all vertices are enrolled. */
size_t sm_first_ruled_pair(const sm_rule_table *table, size_t list);

/* For messages: `file:line: the forced pair "a" and "b"`. Returns the text. */
const char *sm_describe_pair(const sm_rule_table *table, size_t list, const sm_named_pair *pair,
                             char text[SM_PAIR_TEXT_SIZE]);

/* Warns, once, if no forbidden pair names a vertex. The notes are as for capacities. */
sm_status sm_rule_table_judge(sm_rule_table *table, sm_notes *notes, sm_error *error);

/* At most, when all pairs are barred. */
uint64_t sm_rule_table_bytes(const sm_rule_table *table);

static inline uint64_t sm_hint_of(unsigned shift, uint32_t u, uint32_t v)
{
    const uint64_t low = u < v ? u : v, high = u < v ? v : u;
    return (low * 0x9E3779B97F4A7C15U + high) * 0xD6E8FEB86659FD93U >> shift;
}

#endif
