/* What the comments above a table say: KONECT's and SNAP's conventions, Excel's "sep=" line, and
 * column names that were commented out. */
#ifndef SM_IMPORT_SCAN_PREAMBLE_H
#define SM_IMPORT_SCAN_PREAMBLE_H

#include "import/scan/text.h"

typedef struct sm_preamble {
    bool konect, bipartite, undirected;
    bool dynamic; /* -1 in the third column removes an edge */
    bool konect_counted, snap_counted;
    uint64_t declared_edges, declared_sides[2];
    uint64_t edge_like_comments, first_edge_like_comment;
    char delimiter;      /* 0 unless the preamble settles it */
    size_t names_length; /* of the last comment, without its marker */
    char names[SM_MAX_LABEL_LENGTH];
} sm_preamble;

/* Moves to the first line that is neither blank nor a comment. */
sm_status sm_read_preamble(sm_text *text, sm_preamble *preamble, sm_error *error);

static inline void sm_count_edge_like_comment(sm_preamble *preamble, uint64_t line)
{
    if (preamble->edge_like_comments++ == 0)
        preamble->first_edge_like_comment = line;
}

#endif
