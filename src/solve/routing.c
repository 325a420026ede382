#include "solve/routing.h"

enum {
    RANGES = 64,
    LEAST_RANGE_BITS = 4,
    LEAST_PIECES = 128,
    VERTICES_THAT_FIT_THE_CACHE = 1 << 17
};

typedef struct piece {
    uint16_t starts[RANGES + 1];
    sm_message messages[2 * SM_ROUTED_AT_ONCE];
} piece;

typedef struct stretch {
    sm_route route;
    const sm_edge_list *list;
    unsigned range_bits;
    size_t first_piece, piece_count;
    piece *pieces;
} stretch;

static size_t send(const stretch *self, size_t number, sm_message *messages)
{
    const sm_span span = sm_span_of(number, SM_ROUTED_AT_ONCE, self->list->count);
    return self->route.send(self->route.context, self->list->edges + span.first,
                            span.end - span.first, span.first, messages);
}

static void send_and_sort(void *context, size_t task)
{
    const stretch *self = context;
    const unsigned bits = self->range_bits;
    piece *own = &self->pieces[task];
    sm_message unsorted[2 * SM_ROUTED_AT_ONCE];
    uint32_t next[RANGES + 1] = {0};
    const size_t count = send(self, self->first_piece + task, unsorted);
    for (size_t i = 0; i < count; i++)
        next[((uint64_t)unsorted[i].vertex >> bits) + 1]++;
    own->starts[0] = 0;
    for (size_t range = 1; range <= RANGES; range++)
        own->starts[range] = (uint16_t)(next[range] += next[range - 1]);
    for (size_t i = 0; i < count; i++)
        own->messages[next[(uint64_t)unsorted[i].vertex >> bits]++] = unsorted[i];
}

static const piece *piece_ahead(const stretch *self, size_t number)
{
    return &self->pieces[sm_min(number, self->piece_count - 1)];
}

/* While it delivers from one piece, it fetches the records, the messages and the bounds of the next
 * ones. */
static void deliver_range(void *context, size_t range)
{
    enum { MESSAGES_A_LINE = 4 };
    const stretch *self = context;
    const sm_route route = self->route;
    for (size_t i = 0; i < self->piece_count; i++) {
        const piece *own = &self->pieces[i], *next = piece_ahead(self, i + 1),
                    *soon = piece_ahead(self, i + 3);
        sm_prefetch(&piece_ahead(self, i + 5)->starts[range]);
        for (size_t at = soon->starts[range]; at < soon->starts[range + 1]; at += MESSAGES_A_LINE)
            sm_prefetch_far(&soon->messages[at]);
        for (size_t at = next->starts[range]; route.records && at < next->starts[range + 1]; at++)
            sm_prefetch_far((const char *)route.records +
                            next->messages[at].vertex * route.record_size);
        route.deliver(route.context, own->messages + own->starts[range],
                      (size_t)(own->starts[range + 1] - own->starts[range]),
                      (self->first_piece + i) * SM_ROUTED_AT_ONCE);
    }
}

static void route_in_turn(const stretch *self, size_t pieces)
{
    sm_message messages[2 * SM_ROUTED_AT_ONCE];
    for (size_t number = 0; number < pieces; number++)
        self->route.deliver(self->route.context, messages, send(self, number, messages),
                            number * SM_ROUTED_AT_ONCE);
}

sm_status sm_route_edges(sm_team *team, const sm_edge_list *list, sm_route route, sm_error *error)
{
    const size_t pieces = sm_task_count(list->count, SM_ROUTED_AT_ONCE);
    stretch self = {route, list,
                    .range_bits = route.vertices ? (unsigned)sm_max(
                                                       sm_bit_length((route.vertices - 1) / RANGES),
                                                       LEAST_RANGE_BITS)
                                                 : 32};
    if (pieces < LEAST_PIECES / 4 ||
        (sm_team_size(team) == 1 && route.vertices <= VERTICES_THAT_FIT_THE_CACHE)) {
        route_in_turn(&self, pieces);
        return SM_OK;
    }
    const size_t most =
        sm_min(sm_max(route.vertices / 8 / SM_ROUTED_AT_ONCE, LEAST_PIECES), pieces);
    sm_region memory = {0};
    SM_TRY(sm_region_map(&memory, most * sizeof(piece), "sorting the kept edges", error));
    for (self.pieces = memory.data; self.first_piece < pieces; self.first_piece += most) {
        self.piece_count = sm_min(most, pieces - self.first_piece);
        sm_team_run(team, self.piece_count, send_and_sort, &self);
        sm_team_run(team, route.vertices ? RANGES : 1, deliver_range, &self);
    }
    sm_region_free(&memory);
    return SM_OK;
}
