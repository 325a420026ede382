/* A loop over edges that updates their ends, on all threads and with the result of running it in
 * turn.
 *
 * Each edge sends messages, and each message is delivered to a vertex. Those of a stretch of the
 * list are sorted into ranges of vertices, and each range is then one task. So a vertex gets its
 * messages in the order of the list, no two threads meet at a vertex, and each works within few
 * pages. */
#ifndef SM_SOLVE_ROUTING_H
#define SM_SOLVE_ROUTING_H

#include "base/bits.h"
#include "base/team.h"
#include "result/edge_list.h"

typedef struct sm_message {
    uint32_t vertex, neighbour;
    union {
        double value;
        struct {
            uint32_t rank, edge; /* the second counts from `first` */
        };
    };
} sm_message;

enum { SM_ROUTED_AT_ONCE = 1024 };

typedef struct sm_route {
    /* Writes up to two messages for each of up to SM_ROUTED_AT_ONCE edges, which start at edge
     * `first` of the list, and counts them. It changes nothing else. */
    size_t (*send)(void *context, const sm_edge *edges, size_t count, size_t first,
                   sm_message *messages);
    /* Takes some messages of one such call. */
    void (*deliver)(void *context, const sm_message *messages, size_t count, size_t first);
    void *context;
    /* Above every vertex. With 0, one thread delivers all in order, and may change any vertex. */
    size_t vertices;
    /* What a delivery touches first, which is fetched ahead: an array by vertex, or NULL. */
    const void *records;
    size_t record_size;
} sm_route;

/* The team may be NULL. */
sm_status sm_route_edges(sm_team *team, const sm_edge_list *list, sm_route route, sm_error *error);

/* Fetches a value at both ends of each edge. */
static inline void sm_gather_ends(const double *values, const sm_edge *edges, size_t count,
                                  double (*restrict at_ends)[2])
{
    enum { AHEAD = 32 };
    for (size_t i = 0; i < count; i++) {
        const sm_edge *soon = &edges[sm_min(i + AHEAD, count - 1)];
        sm_prefetch_far(&values[soon->u]);
        sm_prefetch_far(&values[soon->v]);
        at_ends[i][0] = values[edges[i].u];
        at_ends[i][1] = values[edges[i].v];
    }
}

#endif
