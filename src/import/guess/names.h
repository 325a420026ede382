/* What the names in a header mean. */
#ifndef SM_IMPORT_GUESS_NAMES_H
#define SM_IMPORT_GUESS_NAMES_H

#include "import/scan/tokenizer.h"

#define SM_NO_COLUMN SIZE_MAX

typedef enum sm_naming {
    SM_ENDS_UNNAMED,
    SM_ENDS_SUGGESTED, /* node1 and node2, u and v: these may as well be labels */
    SM_ENDS_NAMED      /* source and target, from and to */
} sm_naming;

/* Looks for the pair of columns named like the ends of an edge, among the first `width`. */
sm_naming sm_find_ends(const sm_row *row, size_t width, size_t ends[2]);

/* True for Neo4j's :START_ID (end 0) or :END_ID (end 1), also as in buyer:START_ID(Person). */
bool sm_declares_end(sm_field name, int end);

/* The first column of that name in any case, or SM_NO_COLUMN. */
size_t sm_find_column(const sm_row *header, const char *name);

/* True if it has score, cost, dist or the like anywhere in it. */
bool sm_hints_at_quantity(sm_field name);

/* The empty or made-up name that pandas and R give to their row numbers. */
bool sm_names_index(sm_field name);

#endif
