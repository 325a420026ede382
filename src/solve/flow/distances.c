#include "solve/flow/distances.h"

/* A negative cycle scans its nodes without end. */
enum { MOST_SCANS = 12, FEW_HOLDINGS = 4, WAYS = 4 };
#define FAR INT64_MAX

sm_status sm_distances_init(sm_distances *distances, sm_network *network, sm_error *error)
{
    const size_t count = network->node_count;
    *distances = (sm_distances){.network = network};
    SM_TRY(sm_region_grow(&distances->memory,
                          count * (sizeof(sm_units) + sizeof(sm_reached) + sizeof(uint32_t) + 1),
                          "solving", error));
    distances->of = distances->memory.data;
    distances->heap = (sm_reached *)(distances->of + count);
    distances->place = (uint32_t *)(distances->heap + count);
    distances->scans = (uint8_t *)(distances->place + count);
    return SM_OK;
}

void sm_distances_free(sm_distances *distances)
{
    sm_region_free(&distances->memory);
}

static void put(sm_distances *self, size_t at, sm_reached entry)
{
    self->heap[at] = entry;
    self->place[entry.node] = (uint32_t)at + 1;
}

static void shorten(sm_distances *self, uint32_t node, sm_units distance)
{
    size_t at = self->place[node] ? self->place[node] - 1 : self->waiting++;
    for (; at > 0 && self->heap[(at - 1) / WAYS].distance > distance; at = (at - 1) / WAYS)
        put(self, at, self->heap[(at - 1) / WAYS]);
    put(self, at, (sm_reached){distance, node});
}

static sm_reached take_nearest(sm_distances *self)
{
    const sm_reached *heap = self->heap, first = heap[0], last = heap[--self->waiting];
    size_t at = 0;
    for (size_t child = 1; child < self->waiting; child = WAYS * at + 1) {
        size_t least = child;
        for (const size_t end = sm_min(child + WAYS, self->waiting); ++child < end;)
            least = heap[child].distance < heap[least].distance ? child : least;
        if (heap[least].distance >= last.distance)
            break;
        put(self, at, heap[least]);
        at = least;
    }
    put(self, at, last);
    self->place[first.node] = 0;
    return first;
}

/* During a search the network is turned, so that the goods' arcs are marked and the bidders list
 * what they hold. `of` has the price that each node would get, which spares each arc a load. A
 * bidder that holds little does not wait in the heap, but passes a shorter way on at once. */
static void pass_on(sm_distances *self, uint32_t bidder)
{
    const sm_network *network = self->network;
    const sm_flow_node *node = &network->nodes[bidder];
    const sm_holding *held = network->holdings + node->held;
    for (const sm_holding *end = held + node->load; held < end; held++) {
        const uint32_t good = held->bidder;
        const sm_units price = held->bid - self->of[bidder];
        if (price < self->of[good]) {
            self->of[good] = price;
            shorten(self, good, price - network->y[good]);
        }
    }
}

static void begin(sm_distances *self, bool bidding)
{
    sm_network *network = self->network;
    sm_network_turn(network);
    self->waiting = 0;
    memset(self->place, 0, network->node_count * sizeof *self->place);
    memset(self->scans, 0, network->node_count);
    for (size_t i = 0; i < network->side_sizes[!bidding]; i++) {
        const uint32_t good = network->sides[!bidding][i];
        self->of[good] = sm_has_room(&network->nodes[good]) ? network->y[good] : FAR;
        if (self->of[good] != FAR)
            shorten(self, good, 0);
    }
    for (size_t i = 0; i < network->side_sizes[bidding]; i++) {
        const uint32_t bidder = network->sides[bidding][i];
        const sm_flow_node *node = &network->nodes[bidder];
        sm_holding *held = network->holdings + node->held;
        for (const sm_holding *end = held + node->load; held < end; held++)
            held->bid = network->arcs[held->arc].gain + SM_MARK;
        self->of[bidder] = node->floor;
        pass_on(self, bidder);
    }
}

static void scan(sm_distances *self, uint32_t good, sm_units epsilon)
{
    const sm_network *network = self->network;
    const sm_units price = self->of[good] + epsilon;
    const sm_flow_arc *arc = network->arcs + network->nodes[good].first;
    for (const sm_flow_arc *end = network->arcs + network->nodes[good].end; arc < end; arc++) {
        if (arc->gain - price <= self->of[arc->to])
            continue;
        self->of[arc->to] = arc->gain - price;
        if (network->nodes[arc->to].load <= FEW_HOLDINGS)
            pass_on(self, arc->to);
        else
            shorten(self, arc->to, network->y[arc->to] - self->of[arc->to]);
    }
}

static void settle(sm_distances *self, uint32_t node, sm_units epsilon)
{
    const sm_network *network = self->network;
    if ((network->nodes[node].first >= network->edge_count) == network->bidding)
        scan(self, node, epsilon);
    else
        pass_on(self, node);
}

static void adopt(sm_distances *self)
{
    sm_network *network = self->network;
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < network->side_sizes[side]; i++)
            network->y[network->sides[side][i]] = self->of[network->sides[side][i]];
}

void sm_update_prices(sm_distances *distances, sm_units epsilon)
{
    begin(distances, distances->network->bidding);
    while (distances->waiting > 0)
        settle(distances, take_nearest(distances).node, epsilon);
    adopt(distances);
    sm_network_turn(distances->network);
}

static bool search_exactly(sm_distances *self, bool bidding)
{
    const sm_network *network = self->network;
    while (self->waiting > 0) {
        const uint32_t node = take_nearest(self).node;
        if (self->of[node] < network->nodes[node].floor || ++self->scans[node] > MOST_SCANS)
            return false;
        settle(self, node, 0);
    }
    for (size_t i = 0; i < network->side_sizes[bidding]; i++) {
        const uint32_t bidder = network->sides[bidding][i];
        if (sm_has_room(&network->nodes[bidder]) && self->of[bidder] > network->nodes[bidder].floor)
            return false;
    }
    return true;
}

bool sm_find_exact_prices(sm_distances *distances)
{
    const bool bidding = distances->network->bidding;
    begin(distances, bidding);
    const bool optimal = search_exactly(distances, bidding);
    if (optimal)
        adopt(distances);
    sm_network_turn(distances->network);
    return optimal;
}
