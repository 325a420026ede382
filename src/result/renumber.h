/* A matching under new numbers for its vertices. */
#ifndef SM_RESULT_RENUMBER_H
#define SM_RESULT_RENUMBER_H

#include "result/edge_list.h"

/* `shifts` are those of source/positives.h. The edges come out as sm_edge_list_sort leaves them. It
 * works in the list's own memory, which grows to twice the edges. */
sm_status sm_renumber_matching(sm_edge_list *matching, const sm_region *shifts, size_t vertices,
                               sm_team *team, sm_error *error);

#endif
