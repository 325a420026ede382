/* The heaviest matching in the union of two. */
#ifndef SM_RESULT_UNION_H
#define SM_RESULT_UNION_H

#include "result/edge_list.h"

/* Replaces `matching`, and lists it with u < v in order of u. The weights are positive. */
sm_status sm_best_of_union(sm_edge_list *matching, const sm_edge_list *other, size_t vertices,
                           sm_error *error);

#endif
