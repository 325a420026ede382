/* A start for the exact search.
 *
 * Contract: leaves y >= 0 and a flow, of no promised quality, after a bounded number of scans.
 *
 * Method: an arc keeps its state while r is within epsilon of agreeing with it. A node that is
 * under its capacity lowers y and takes its best arcs; one that is over raises y and sheds its
 * worst. First the left side takes, then the right, and then epsilon shrinks.
 *
 * Source: D. Bertsekas and J. Eckstein, "Dual coordinate step methods for linear network flow
 * problems" (1988). */
#include "solve/flow/network.h"

enum {
    FIRST_EPSILON = 32,
    SHRINK = 4,
    FINEST_BITS = 22,
    SCANS = 48,
    NODE_OVERHEAD = 8,
    REPORT_EVERY = 4096
};

typedef struct relaxing {
    sm_network *network;
    sm_units epsilon;
    bool right_takes;
    sm_units *best; /* a heap of one node's highest values, with the lowest of them on top */
    uint32_t *queue;
    bool *queued;
    size_t head, tail;
    uint64_t spent, allowed;
} relaxing;

static bool takes(const relaxing *self, uint32_t node)
{
    return sm_is_right(self->network, node) == self->right_takes;
}

static bool is_unsettled(const relaxing *self, uint32_t node)
{
    const sm_flow_node *own = &self->network->nodes[node];
    return takes(self, node) ? sm_is_under(own) : sm_is_over(own);
}

static void enqueue(relaxing *self, uint32_t node)
{
    if (!self->queued[node])
        self->queue[self->tail++ % self->network->node_count] = node;
    self->queued[node] = true;
}

static sm_units biased_value(const relaxing *self, const sm_flow_arc *arc)
{
    return sm_arc_value(self->network, arc) + (sm_carries(arc) ? self->epsilon : -self->epsilon);
}

static void replace_lowest(sm_units *heap, size_t size, sm_units value)
{
    size_t at = 0;
    for (size_t child = 1; child < size; child = 2 * at + 1) {
        child += child + 1 < size && heap[child + 1] < heap[child];
        if (heap[child] >= value)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = value;
}

static void settle(relaxing *self, uint32_t node)
{
    sm_network *network = self->network;
    sm_flow_node *own = &network->nodes[node];
    sm_flow_arc *begin = network->arcs + network->first[node],
                *end = network->arcs + network->first[node + 1];
    const size_t size = sm_min(own->capacity, (size_t)(end - begin)) + 1;
    sm_units *best = self->best;
    self->spent += (uint64_t)(end - begin) + NODE_OVERHEAD;
    memset(best, 0, size * sizeof *best);
    for (const sm_flow_arc *arc = begin; arc < end; arc++)
        if (biased_value(self, arc) > best[0])
            replace_lowest(best, size, biased_value(self, arc));
    const sm_units first_out = best[0],
                   last_in = size > 2 && best[2] < best[1] ? best[2] : best[size > 1];
    size_t ties = 0;
    for (size_t i = 1; i < size && first_out > 0; i++)
        ties += best[i] == first_out;
    own->y = takes(self, node) ? first_out : last_in;
    for (sm_flow_arc *arc = begin; arc < end; arc++) {
        const sm_units value = biased_value(self, arc);
        const bool by_tie = value == first_out && ties > 0;
        ties -= by_tie;
        if ((value > first_out || by_tie) == sm_carries(arc))
            continue;
        sm_toggle(network, arc);
        if (is_unsettled(self, arc->to))
            enqueue(self, arc->to);
    }
}

static sm_status run_round(relaxing *self, bool right_takes, const sm_options *options,
                           sm_error *error)
{
    const size_t nodes = self->network->node_count;
    self->right_takes = right_takes;
    /* The left side looks at every arc, which holds them all to the new epsilon. */
    for (uint32_t node = 0; node < nodes; node++)
        if (right_takes ? is_unsettled(self, node) : takes(self, node))
            enqueue(self, node);
    for (uint32_t node = 0; node < nodes; node++)
        if (is_unsettled(self, node))
            enqueue(self, node);
    while (self->head < self->tail && self->spent < self->allowed) {
        if (self->head % REPORT_EVERY == 0)
            SM_TRY(
                sm_report_progress(options, SM_PHASE_REFINING, self->spent, self->allowed, error));
        const uint32_t node = self->queue[self->head++ % nodes];
        self->queued[node] = false;
        if (takes(self, node) || is_unsettled(self, node))
            settle(self, node);
    }
    return SM_OK;
}

/* Bids leave y at the brink of the next arc. From the middle, most arcs agree with their r. */
static void centre(sm_network *network, uint32_t node)
{
    sm_flow_node *own = &network->nodes[node];
    sm_units low = 0, high = INT64_MAX;
    for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++) {
        const sm_units value = sm_arc_value(network, &network->arcs[i]);
        if (sm_carries(&network->arcs[i]))
            high = value < high ? value : high;
        else
            low = value > low ? value : low;
    }
    if (own->load == own->capacity && own->load > 0)
        own->y = low + high > 0 ? (low + high) / 2 : 0;
}

static sm_status relax(relaxing *self, const sm_options *options, sm_error *error)
{
    sm_network *network = self->network;
    const size_t arcs = network->first[network->node_count];
    sm_units largest = 0, step = 0;
    for (size_t i = 0; i < arcs; i++) {
        largest = network->arcs[i].gain > largest ? network->arcs[i].gain : largest;
        step = sm_common_step(step, network->arcs[i].gain);
    }
    self->allowed = SCANS * (arcs + NODE_OVERHEAD * network->node_count);
    for (self->epsilon = largest / FIRST_EPSILON; self->epsilon > largest >> FINEST_BITS;
         self->epsilon /= SHRINK) {
        const uint64_t before = self->spent;
        SM_TRY(run_round(self, false, options, error));
        SM_TRY(run_round(self, true, options, error));
        /* A round that is cut short is worse than none. */
        if (self->epsilon < step / FIRST_EPSILON ||
            self->spent + 2 * (self->spent - before) > self->allowed)
            break;
    }
    for (size_t i = 0; i < 2 * network->node_count; i++)
        centre(network, (uint32_t)(i % network->node_count));
    /* There is an optimal dual in whole steps, and rounding to them brings back the ties. */
    for (uint32_t node = 0; step > SM_NEGLIGIBLE_STEP && node < network->node_count; node++)
        network->nodes[node].y =
            (network->nodes[node].y + step / 2 - sm_is_right(network, node)) / step * step;
    return SM_OK;
}

sm_status sm_network_relax(sm_network *network, const sm_options *options, sm_error *error)
{
    const size_t nodes = network->node_count;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory,
                          (nodes + 1) * (sizeof(sm_units) + sizeof(uint32_t) + sizeof(bool)),
                          "solving", error));
    relaxing self = {network, .best = memory.data};
    self.queue = (uint32_t *)(self.best + nodes + 1);
    self.queued = (bool *)(self.queue + nodes);
    const sm_status status = relax(&self, options, error);
    sm_region_free(&memory);
    return status;
}
