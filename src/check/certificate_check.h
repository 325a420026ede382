/* A certificate held against the edges of a graph as they pass, in exact arithmetic. */
#ifndef SM_CHECK_CERTIFICATE_CHECK_H
#define SM_CHECK_CERTIFICATE_CHECK_H

#include "base/edge_buffer.h"
#include "check/certificate.h"

#include <shadowmatch/edgefile.h>

#include <pthread.h>

typedef struct sm_uncovered {
    uint64_t count, position; /* the second is that of the first in the file */
    sm_edge first;
} sm_uncovered;

/* All zeros is empty. */
typedef struct sm_certificate_check {
    sm_certificate certificate;
    sm_region low; /* for each of its vertices, y less half the bonus, rounded down to a double */
    sm_uncovered uncovered;
    sm_region best;       /* the best value so far of each forced pair, or minus infinity */
    pthread_mutex_t lock; /* of those two */
} sm_certificate_check;

/* The path must outlive the check, which is to be freed whether or not this succeeds. */
sm_status sm_certificate_check_load(sm_certificate_check *check, const char *path,
                                    const sm_file_header *header, const sm_options *options,
                                    sm_error *error);
void sm_certificate_check_free(sm_certificate_check *check);

/* Up to SM_LISTED_AT_ONCE edges, from that position in the file on, or what was found among others;
 * from any threads at once. */
void sm_certificate_check_see_edges(sm_certificate_check *check, const sm_batch *edges,
                                    uint64_t position);
void sm_certificate_check_note(sm_certificate_check *check, sm_uncovered more);

void sm_certificate_check_note_forced(sm_certificate_check *check, size_t pair, double value);

/* Fails unless every edge was covered, every forced pair was an edge and every listed vertex is the
 * graph's. `graph` has its labels, if it stores any. */
sm_status sm_certificate_check_judge(const sm_certificate_check *check, const sm_label_index *graph,
                                     const sm_file_header *header, sm_error *error);

#endif
