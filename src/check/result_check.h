/* What a user claims of a graph, a matching or a certificate or both, held against its vertices and
 * edges as they pass. That no two vertices have one label is checked in any case. */
#ifndef SM_CHECK_RESULT_CHECK_H
#define SM_CHECK_RESULT_CHECK_H

#include "check/certificate_check.h"
#include "check/matching_check.h"
#include "source/rule_table.h"

/* The owner sets the first two fields of a zeroed one, which must not move afterwards. */
typedef struct sm_result_check {
    const char *matching_path, *certificate_path; /* or NULL */
    const sm_file_header *header;
    sm_labels labels;
    sm_label_index index;
    sm_matching_check matching;
    sm_certificate_check certificate;
    sm_capacity_table capacities;
    sm_rule_table *rules; /* that the options give, or NULL */
    bool folds;           /* the labels of the capacities */
    uint64_t capacity;    /* of all vertices so far */
    uint64_t largest;     /* capacity on the side that is spread */
    uint64_t room;        /* for so many vertices */
} sm_result_check;

/* The header and the options must outlive the checks, which are to be freed whether or not this
 * succeeds. */
sm_status sm_result_check_load(sm_result_check *checks, const sm_file_header *header,
                               const sm_options *options, sm_error *error);
void sm_result_check_free(sm_result_check *checks);

/* For each vertex of a graph that stores its labels. No edges may be seen meanwhile if
 * sm_result_check_must_grow. */
sm_status sm_result_check_see_label(sm_result_check *checks, sm_label label, bool right,
                                    sm_error *error);

static inline bool sm_result_check_must_grow(const sm_result_check *checks)
{
    return checks->labels.count == checks->room;
}

/* From any threads at once. `position` is that of the first edge in the file. */
void sm_result_check_see_edges(sm_result_check *checks, const sm_batch *edges, uint64_t position);

/* After the last edge. `proof` is filled if there is a certificate. */
sm_status sm_result_check_judge(const sm_result_check *checks, sm_proof *proof, sm_error *error);

#endif
