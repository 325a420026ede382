/* The order in which a slice's edges get their turn at the step: those that passed the filter, and
 * among them any that are recalled, because a threshold fell after they were turned away. */
#ifndef SM_ONEPASS_TURNS_H
#define SM_ONEPASS_TURNS_H

#include "onepass/end_finder.h"
#include "result/edge_list.h"

typedef struct sm_turns {
    const sm_filter *filter;
    const sm_selection *selection;
    size_t listed; /* so many of the selection have had their turn */
    size_t next;   /* the first edge that still can */
    size_t recalls;
    size_t first_recalled; /* or the count of edges */
    sm_group_mask recalled[SM_MAX_SLICE_GROUPS];
    sm_end_finder finder;
} sm_turns;

void sm_turns_init(sm_turns *turns, const sm_filter *filter, const sm_selection *selection);

/* The later edges at the vertex are tested again, when their turn comes. */
void sm_turns_recall(sm_turns *turns, uint32_t vertex);

/* The first recalled edge before `limit` that passes now, or else the limit. */
size_t sm_turns_first_passing(sm_turns *turns, size_t limit);

/* False at the end of the slice. */
static inline bool sm_turns_next(sm_turns *turns, sm_edge *edge)
{
    const sm_selection *selection = turns->selection;
    const size_t listed = turns->listed < selection->count ? selection->positions[turns->listed]
                                                           : selection->edges.count;
    const size_t i =
        turns->first_recalled < listed ? sm_turns_first_passing(turns, listed) : listed;
    if (i == selection->edges.count)
        return false;
    turns->listed += i == listed;
    turns->next = i + 1;
    *edge = sm_edge_at(&selection->edges, i);
    return true;
}

#endif
