/* The optimal flow, by shortest augmenting paths.
 *
 * Contract: as network.h has it. All arithmetic is exact.
 *
 * Method: each arc is first made to agree with its r. Then, from each node that is under or over
 * its capacity, Dijkstra's search lowers y on the side that takes arcs, the outer one, and raises
 * it on the other, until an alternating path can move one unit. No search leaves a new node
 * unsettled.
 *
 * Source: the Hungarian method, as in R. Jonker and A. Volgenant, "A shortest augmenting path
 * algorithm for dense and sparse linear assignment problems" (1987). */
#include "solve/flow/network.h"

enum { WORK_BETWEEN_REPORTS = 1 << 20 };

typedef struct mark {
    sm_units distance;
    uint32_t arc;    /* by which it was reached */
    uint32_t search; /* in which it was */
} mark;

typedef struct reached {
    sm_units distance;
    uint32_t node;
    bool outer;
} reached;

typedef struct searching {
    sm_network *network;
    mark *marks;
    reached *heap, *scanned;
    size_t waiting, scanned_count;
    uint32_t search, end;
    sm_units end_distance;
    uint64_t work;
} searching;

static void push(searching *self, reached entry)
{
    size_t at = self->waiting++;
    for (; at > 0 && self->heap[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2)
        self->heap[at] = self->heap[(at - 1) / 2];
    self->heap[at] = entry;
}

static reached pop(searching *self)
{
    reached *heap = self->heap;
    const reached first = heap[0], last = heap[--self->waiting];
    size_t at = 0;
    for (size_t child = 1; child < self->waiting; child = 2 * at + 1) {
        child += child + 1 < self->waiting && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = last;
    return first;
}

/* A path ends at an inner node with room, or at an outer one that can spare an arc. */
static void reach(searching *self, reached entry, uint32_t arc)
{
    mark *known = &self->marks[entry.node];
    const sm_flow_node *node = &self->network->nodes[entry.node];
    if (known->search == self->search && known->distance <= entry.distance)
        return;
    *known = (mark){entry.distance, arc, self->search};
    const sm_units end = entry.distance + (entry.outer && !sm_is_over(node) ? node->y : 0);
    if ((entry.outer || node->load < node->capacity) && end < self->end_distance) {
        self->end = entry.node;
        self->end_distance = end;
    }
    push(self, entry);
}

static void scan(searching *self, reached from)
{
    const sm_network *network = self->network;
    const sm_units y = network->nodes[from.node].y;
    const uint32_t end = network->first[from.node + 1];
    self->scanned[self->scanned_count++] = from;
    self->work += end - network->first[from.node] + 1;
    for (uint32_t i = network->first[from.node]; i < end; i++) {
        const sm_flow_arc *arc = &network->arcs[i];
        if (sm_carries(arc) == from.outer)
            continue;
        const sm_units reduced = sm_arc_value(network, arc) - y,
                       distance = from.distance + (from.outer ? -reduced : reduced);
        if (distance < self->end_distance)
            reach(self, (reached){distance, arc->to, !from.outer}, i);
    }
}

static void move_one_unit(searching *self, uint32_t root)
{
    sm_network *network = self->network;
    if (++self->search == 0) {
        memset(self->marks, 0, network->node_count * sizeof *self->marks);
        self->search = 1;
    }
    self->waiting = self->scanned_count = 0;
    self->end_distance = INT64_MAX;
    reach(self, (reached){0, root, !sm_is_over(&network->nodes[root])}, 0);
    while (self->waiting > 0 && self->heap[0].distance < self->end_distance) {
        const reached next = pop(self);
        if (next.distance == self->marks[next.node].distance)
            scan(self, next);
    }
    for (const reached *at = self->scanned; at < self->scanned + self->scanned_count; at++)
        network->nodes[at->node].y += (at->outer ? -1 : 1) * (self->end_distance - at->distance);
    for (uint32_t node = self->end; node != root;) {
        sm_flow_arc *arc = &network->arcs[self->marks[node].arc];
        sm_toggle(network, arc);
        node = network->arcs[arc->twin].to;
    }
}

static void agree_with_duals(sm_network *network)
{
    for (uint32_t node = 0; node < network->node_count; node++)
        for (uint32_t i = network->first[node];
             !sm_is_right(network, node) && i < network->first[node + 1]; i++) {
            sm_flow_arc *arc = &network->arcs[i];
            const sm_units reduced = sm_arc_value(network, arc) - network->nodes[node].y;
            if (reduced != 0 && (reduced > 0) != sm_carries(arc))
                sm_toggle(network, arc);
        }
}

static sm_status settle_all(searching *self, const sm_options *options, sm_error *error)
{
    const size_t nodes = self->network->node_count;
    uint64_t report_at = 0;
    for (uint32_t node = 0; node < nodes; node++)
        while (sm_is_over(&self->network->nodes[node]) ||
               sm_is_under(&self->network->nodes[node])) {
            move_one_unit(self, node);
            if (self->work < report_at)
                continue;
            report_at = self->work + WORK_BETWEEN_REPORTS;
            SM_TRY(sm_report_progress(options, SM_PHASE_REFINING, node, nodes, error));
        }
    return SM_OK;
}

sm_status sm_network_optimise(sm_network *network, const sm_options *options, sm_error *error)
{
    const size_t nodes = network->node_count, pushes = network->first[nodes] / 2 + 1;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, nodes * sizeof(mark) + (nodes + pushes) * sizeof(reached),
                          "solving", error));
    searching self = {network, .marks = memory.data};
    self.scanned = (reached *)(self.marks + nodes);
    self.heap = self.scanned + nodes;
    agree_with_duals(network);
    const sm_status status = settle_all(&self, options, error);
    sm_region_free(&memory);
    return status;
}
