#include "solve/flow/bids.h"

enum { FEW_ARCS = 256, SCANS_BEFORE_A_HEAP = 6, HEAP_WORK = 8, PREFETCH_AHEAD = 4 };
#define NO_VALUE (-SM_MARK / 2)

sm_status sm_bids_init(sm_bids *bids, sm_network *network, sm_error *error)
{
    const size_t count = network->node_count;
    *bids = (sm_bids){.network = network};
    SM_TRY(sm_region_grow(&bids->memory, count * (sizeof(sm_bidder) + sizeof(uint32_t)), "solving",
                          error));
    SM_TRY(sm_region_grow(&bids->offer_memory, network->edge_count * sizeof(sm_offer), "solving",
                          error));
    bids->bidders = bids->memory.data;
    bids->queue = (uint32_t *)(bids->bidders + count);
    bids->offers = bids->offer_memory.data;
    return SM_OK;
}

void sm_bids_free(sm_bids *bids)
{
    sm_region_free(&bids->memory);
    sm_region_free(&bids->offer_memory);
}

static inline sm_units value_of(const sm_network *network, uint32_t arc)
{
    return network->arcs[arc].gain - network->y[network->arcs[arc].to];
}

static void restore_bidders(const sm_network *network, const uint32_t *bidders, size_t count,
                            void *epsilon)
{
    for (const uint32_t *bidder = bidders; bidder < bidders + count; bidder++) {
        sm_flow_node *node = &network->nodes[*bidder];
        sm_units best = NO_VALUE, worst = INT64_MAX;
        for (uint32_t arc = node->first; arc < node->end; arc++) {
            const sm_units value = value_of(network, arc);
            best = value > best ? value : best;
            worst = value < worst ? value : worst;
        }
        best -= *(const sm_units *)epsilon;
        const sm_units y = best > node->floor ? best : node->floor;
        for (uint32_t arc = node->first; node->load > 0 && worst + SM_MARK < y && arc < node->end;
             arc++)
            if (sm_is_marked(&network->arcs[arc]) && value_of(network, arc) + SM_MARK < y) {
                network->arcs[arc].gain += SM_MARK;
                node->load--;
            }
        network->y[*bidder] = y;
    }
}

void sm_bids_restore(sm_bids *bids)
{
    sm_network_visit(bids->network, bids->network->bidding, restore_bidders, &bids->epsilon);
}

static inline size_t ring_place(const sm_bids *bids, size_t ahead)
{
    const size_t at = bids->first + ahead, size = bids->network->node_count;
    return at < size ? at : at - size;
}

static inline void enqueue(sm_bids *bids, uint32_t bidder)
{
    if (!bids->bidders[bidder].queued)
        bids->queue[ring_place(bids, bids->waiting++)] = bidder;
    bids->bidders[bidder].queued = true;
}

void sm_bids_begin(sm_bids *bids)
{
    const sm_network *network = bids->network;
    for (size_t i = 0; i < network->side_sizes[network->bidding]; i++) {
        const uint32_t bidder = network->sides[network->bidding][i];
        bids->bidders[bidder] = (sm_bidder){0};
        if (sm_wants_more(network, bidder))
            enqueue(bids, bidder);
    }
}

static sm_offer *offers_of(const sm_bids *bids, uint32_t bidder)
{
    const sm_network *network = bids->network;
    return bids->offers + (network->nodes[bidder].first - network->bidding * network->edge_count);
}

static void sift_offer(sm_offer *heap, size_t count, size_t at, sm_offer offer)
{
    for (size_t child = 2 * at + 1; child < count; child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].value > heap[child].value;
        if (heap[child].value <= offer.value)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = offer;
}

static void add_offer(sm_bids *bids, uint32_t bidder, uint32_t arc)
{
    sm_offer *heap = offers_of(bids, bidder);
    const sm_offer offer = {value_of(bids->network, arc), arc};
    size_t at = bids->bidders[bidder].offers++;
    for (; at > 0 && heap[(at - 1) / 2].value < offer.value; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = offer;
}

static void make_heap(sm_bids *bids, uint32_t bidder)
{
    const sm_network *network = bids->network;
    const sm_flow_node *node = &network->nodes[bidder];
    sm_offer *heap = offers_of(bids, bidder);
    uint32_t count = 0;
    for (uint32_t arc = node->first; arc < node->end; arc++) {
        heap[count] = (sm_offer){value_of(network, arc), arc};
        count += heap[count].value > node->floor;
    }
    for (size_t at = count / 2; at-- > 0;)
        sift_offer(heap, count, at, heap[at]);
    bids->bidders[bidder].offers = count;
    bids->bidders[bidder].has_heap = true;
    bids->work += 2 * (uint64_t)(node->end - node->first);
}

static sm_offer top_offer(sm_bids *bids, sm_offer *heap, size_t count)
{
    for (; count > 0; bids->work += HEAP_WORK) {
        const sm_offer fresh = {value_of(bids->network, heap->arc), heap->arc};
        if (fresh.value == heap->value)
            return fresh;
        sift_offer(heap, count, 0, fresh);
    }
    return (sm_offer){NO_VALUE, 0};
}

/* Both give the best arc, and the value of the next. */
static sm_offer choose_from_heap(sm_bids *bids, uint32_t bidder, sm_units *second)
{
    sm_offer *heap = offers_of(bids, bidder);
    uint32_t *count = &bids->bidders[bidder].offers;
    const sm_offer best = top_offer(bids, heap, *count);
    if (*count > 0 && --*count > 0)
        sift_offer(heap, *count, 0, heap[*count]);
    *second = top_offer(bids, heap, *count).value;
    return best;
}

static inline sm_offer choose_by_scan(sm_bids *bids, const sm_flow_node *node, sm_units *second)
{
    sm_units best = NO_VALUE, next = NO_VALUE;
    uint32_t chosen = 0;
    for (uint32_t arc = node->first; arc < node->end; arc++) {
        const sm_units value = value_of(bids->network, arc), lower = value < best ? value : best;
        chosen = value > best ? arc : chosen;
        best = value > best ? value : best;
        next = lower > next ? lower : next;
    }
    bids->work += node->end - node->first;
    *second = next;
    return (sm_offer){best, chosen};
}

/* A bidder that takes several arcs lowers its price as it goes, which raises its earlier bids. */
static inline sm_units lowest_bid(const sm_network *network, sm_holding *heap, size_t count)
{
    while (network->takes_several[network->bidding]) {
        sm_holding top = *heap;
        top.bid = sm_current_bid(network, top);
        if (top.bid == heap->bid)
            break;
        sm_sift_holding(heap, count, 0, top);
    }
    return heap->bid;
}

static inline void release(sm_bids *bids, sm_holding holding)
{
    sm_network *network = bids->network;
    network->arcs[holding.arc].gain += SM_MARK;
    network->nodes[holding.bidder].load--;
    if (bids->bidders[holding.bidder].has_heap)
        add_offer(bids, holding.bidder, holding.arc);
    enqueue(bids, holding.bidder);
}

static inline void place_bid(sm_bids *bids, uint32_t bidder, uint32_t arc)
{
    sm_network *network = bids->network;
    const uint32_t good = network->arcs[arc].to;
    sm_flow_node *node = &network->nodes[good];
    sm_holding *heap = network->holdings + node->held;
    sm_holding entry = {network->arcs[arc].gain - network->y[bidder], bidder, arc};
    network->arcs[arc].gain -= SM_MARK;
    network->nodes[bidder].load++;
    if (sm_has_room(node)) {
        size_t at = node->load++;
        for (; at > 0 && heap[(at - 1) / 2].bid > entry.bid; at = (at - 1) / 2)
            heap[at] = heap[(at - 1) / 2];
        heap[at] = entry;
        if (!sm_has_room(node))
            network->y[good] = lowest_bid(network, heap, node->load);
        return;
    }
    if (lowest_bid(network, heap, node->load) < entry.bid) {
        const sm_holding outbid = *heap;
        sm_sift_holding(heap, node->load, 0, entry);
        entry = outbid;
    }
    network->y[good] = lowest_bid(network, heap, node->load);
    release(bids, entry);
}

static inline void bid(sm_bids *bids, uint32_t bidder)
{
    sm_network *network = bids->network;
    const sm_flow_node *node = &network->nodes[bidder];
    sm_bidder *own = &bids->bidders[bidder];
    if (!own->has_heap && node->end - node->first > FEW_ARCS && ++own->scans > SCANS_BEFORE_A_HEAP)
        make_heap(bids, bidder);
    sm_units second;
    const uint64_t before = bids->work;
    const sm_offer best = own->has_heap ? choose_from_heap(bids, bidder, &second)
                                        : choose_by_scan(bids, node, &second);
    /* Where all values fall together, a heap is slower than a scan. */
    if (own->has_heap && (bids->work - before) * 4 > node->end - node->first) {
        own->has_heap = false;
        own->scans = 0;
    }
    second -= bids->epsilon;
    network->y[bidder] = second > node->floor ? second : node->floor;
    bids->work += SM_BID_WORK;
    if (best.value > node->floor)
        place_bid(bids, bidder, best.arc);
}

static inline void prefetch_queued(const sm_bids *bids)
{
    const sm_network *network = bids->network;
    if (bids->waiting <= 3 * PREFETCH_AHEAD)
        return;
    sm_prefetch(&network->nodes[bids->queue[ring_place(bids, 3 * PREFETCH_AHEAD)]]);
    const sm_flow_node *node = &network->nodes[bids->queue[ring_place(bids, 2 * PREFETCH_AHEAD)]];
    for (uint32_t arc = node->first; arc < sm_min(node->end, node->first + 16); arc += 4)
        sm_prefetch(&network->arcs[arc]);
}

void sm_bids_run(sm_bids *bids, uint64_t until)
{
    while (bids->waiting > 0 && bids->work < until) {
        const uint32_t bidder = bids->queue[bids->first];
        prefetch_queued(bids);
        while (sm_wants_more(bids->network, bidder))
            bid(bids, bidder);
        bids->bidders[bidder].queued = false;
        bids->first = ring_place(bids, 1);
        bids->waiting--;
    }
}
