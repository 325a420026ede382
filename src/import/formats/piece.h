/* A piece of text that a thread reads through the fast lanes, looking its labels up. That leaves
 * runs of rows, with the lines that the lanes refused in between. */
#ifndef SM_IMPORT_FORMATS_PIECE_H
#define SM_IMPORT_FORMATS_PIECE_H

#include "import/formats/importer.h"
#include "import/formats/row_shape.h"

enum { SM_MOST_RUNS = 64 };

typedef struct sm_run {
    uint64_t start, end; /* offsets in the input */
    size_t rows, first_edge, first_unknown, first_idle;
    sm_dropped dropped;
} sm_run;

typedef struct sm_piece {
    /* To be set before it is read. It then ends where the reading did. */
    const sm_importer *importer;
    sm_row_shape shape;
    const char *text;
    uint64_t start, end;

    sm_job job;
    size_t run_count, runs_taken;
    sm_run runs[SM_MOST_RUNS + 1]; /* the last has only the counts of edges and of unknown ends */
    uint32_t ends[2 * SM_STEP_EDGES]; /* the sources, and then the targets */
    double weights[SM_STEP_EDGES];
    uint64_t unknown_labels[2 * SM_STEP_EDGES]; /* packed, in the order of the text */
    const uint32_t *unknown_entries[2 * SM_STEP_EDGES];
    uint16_t unknown_places[2 * SM_STEP_EDGES];             /* in `ends` */
    uint64_t rebuilds;                                      /* of the index, when it was asked */
    uint64_t idle_ends[SM_STEP_EDGES + 2 * SM_PACKED_ROOM]; /* see sm_collector_list_idle */
} sm_piece;

/* A task, whose context is the piece. */
void sm_read_piece(void *piece, size_t task);

/* Or `limit`, if no line starts before. */
static inline const char *sm_next_line(const char *at, const char *limit)
{
    while (at < limit && !sm_is_line_end(*at))
        at++;
    at += at < limit && at[0] == '\r' && at[1] == '\n';
    return at < limit ? at + 1 : limit;
}

#endif
