#include "onepass/turns.h"

/* After this many, it is quicker to test the whole rest of the slice again. */
enum { MAX_RECALLS = 256 };

void sm_turns_init(sm_turns *turns, const sm_filter *filter, const sm_selection *selection)
{
    turns->filter = filter;
    turns->selection = selection;
    turns->listed = turns->next = turns->recalls = 0;
    turns->first_recalled = selection->edges.count;
    sm_end_finder_init(&turns->finder, &selection->edges, filter->sieve.simd);
    memset(turns->recalled, 0, sm_group_count(&selection->edges) * sizeof *turns->recalled);
}

static void recall_edge(sm_turns *turns, size_t i)
{
    turns->recalled[i / SM_GROUP] |= (sm_group_mask)1 << i % SM_GROUP;
    turns->first_recalled = sm_min(turns->first_recalled, i);
}

void sm_turns_recall(sm_turns *turns, uint32_t vertex)
{
    const sm_batch *edges = &turns->selection->edges;
    if (++turns->recalls < MAX_RECALLS)
        for (size_t i = turns->next; (i = sm_find_end(&turns->finder, i, vertex)) < edges->count;
             i++)
            recall_edge(turns, i);
    else if (turns->recalls == MAX_RECALLS)
        for (size_t i = turns->next; i < edges->count; i++)
            recall_edge(turns, i);
}

static size_t take_recalled(sm_turns *turns)
{
    const sm_batch *edges = &turns->selection->edges;
    const size_t i = turns->first_recalled, groups = sm_group_count(edges);
    size_t group = i / SM_GROUP;
    turns->recalled[group] &= turns->recalled[group] - 1;
    while (group < groups && !turns->recalled[group])
        group++;
    turns->first_recalled =
        group < groups ? sm_first_of(group, turns->recalled[group]) : edges->count;
    return i;
}

size_t sm_turns_first_passing(sm_turns *turns, size_t limit)
{
    while (turns->first_recalled < limit) {
        const size_t i = take_recalled(turns);
        /* One that was listed too has had its turn. */
        if (i >= turns->next && sm_filter_passes(turns->filter, &turns->selection->edges, i))
            return i;
    }
    return limit;
}
