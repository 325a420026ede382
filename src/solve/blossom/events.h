/* The times at which vertices need another look: a four-way heap with one entry a vertex at most.
 * Each vertex's `due` mirrors its entry. */
#ifndef SM_SOLVE_BLOSSOM_EVENTS_H
#define SM_SOLVE_BLOSSOM_EVENTS_H

#include "solve/blossom/nest.h"

typedef struct sm_event {
    sm_amount time;
    uint32_t vertex;
} sm_event;

typedef struct sm_events {
    sm_nest_vertex *vertices;
    sm_event *heap;
    uint32_t *place; /* of each vertex that is due */
    size_t count;
} sm_events;

static inline void sm_events_put(sm_events *events, size_t at, sm_event event)
{
    events->heap[at] = event;
    events->place[event.vertex] = (uint32_t)at;
}

/* The time must be before the vertex's `due`. */
static inline void sm_events_advance(sm_events *events, uint32_t vertex, sm_amount time)
{
    size_t at =
        sm_equal(events->vertices[vertex].due, SM_NEVER) ? events->count++ : events->place[vertex];
    events->vertices[vertex].due = time;
    for (; at > 0 && sm_less(time, events->heap[(at - 1) / 4].time); at = (at - 1) / 4)
        sm_events_put(events, at, events->heap[(at - 1) / 4]);
    sm_events_put(events, at, (sm_event){time, vertex});
}

static inline sm_event sm_events_take(sm_events *events)
{
    const sm_event *heap = events->heap, first = heap[0], last = heap[--events->count];
    size_t at = 0;
    for (size_t child = 1; child < events->count; child = 4 * at + 1) {
        size_t least = child;
        for (size_t end = sm_min(child + 4, events->count); ++child < end;)
            least = sm_less(heap[child].time, heap[least].time) ? child : least;
        if (!sm_less(heap[least].time, last.time))
            break;
        sm_events_put(events, at, heap[least]);
        at = least;
    }
    sm_events_put(events, at, last);
    events->vertices[first.vertex].due = SM_NEVER;
    return first;
}

static inline void sm_events_clear(sm_events *events)
{
    while (events->count > 0)
        events->vertices[events->heap[--events->count].vertex].due = SM_NEVER;
}

#endif
