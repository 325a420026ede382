#include "solve/auction/bidding.h"

#include "base/bits.h"

#include <stdatomic.h>

enum { BURST = 32, ARCS_FETCHED = 24, BIDS_OF_A_TASK = 1024, MOST_RANGES = 16 };

typedef struct block {
    const sm_bidding *bidding;
    sm_auction_side bidders, goods;
    const uint32_t *queue;
    size_t count, ranges;
    _Atomic uint64_t spent, contested;
} block;

/* Offers for the best good the price at which the second best is as attractive. */
static inline sm_bid choose(const block *self, uint32_t bidder, const sm_arc *arc,
                            const sm_arc *end)
{
    static const sm_arc none = {SM_NOBODY, 0};
    const float *price = self->goods.price, keep = self->bidding->keep;
    const sm_arc *chosen = &none;
    float best = sm_floor_at(self->bidding->floors, bidder), second = best;
    for (; arc < end; arc++) {
        const float value = keep * arc->weight - price[arc->to],
                    lesser = value < best ? value : best;
        second = lesser > second ? lesser : second;
        chosen = value > best ? arc : chosen;
        best = value > best ? value : best;
    }
    self->bidders.price[bidder] = second;
    self->bidders.partner[bidder] = *chosen;
    return (sm_bid){*chosen, chosen->weight - second, SM_NOBODY};
}

/* Misses overlap only if they come close together, so each step is taken for a burst of bidders. */
static uint64_t choose_in_burst(const block *self, size_t first, size_t count)
{
    const sm_adjacency *graph = self->bidding->graph;
    const uint32_t *bidders = self->queue + first;
    const sm_arc *arcs[BURST][2];
    uint64_t spent = count * SM_BID_OVERHEAD;
    for (size_t i = 0; i < count; i++) {
        arcs[i][0] = graph->arcs + graph->first[bidders[i]];
        arcs[i][1] = graph->arcs + graph->first[bidders[i] + 1];
        sm_prefetch(&self->bidders.price[bidders[i]]);
        sm_prefetch(&self->bidders.partner[bidders[i]]);
    }
    for (size_t i = 0; i < count; i++) {
        sm_prefetch(arcs[i][0]);
        sm_prefetch(arcs[i][0] + 8);
        sm_prefetch(arcs[i][1]);
        spent += (uint64_t)(arcs[i][1] - arcs[i][0]);
    }
    for (size_t i = 0; i < count; i++)
        for (size_t at = 0, degree = sm_min((size_t)(arcs[i][1] - arcs[i][0]), ARCS_FETCHED);
             at < degree; at++)
            sm_prefetch_far(&self->goods.price[arcs[i][0][at].to]);
    for (size_t i = 0; i < count; i++)
        self->bidding->bids[first + i] = choose(self, bidders[i], arcs[i][0], arcs[i][1]);
    return spent;
}

static void choose_goods(void *context, size_t task)
{
    block *self = context;
    const sm_span span = sm_span_of(task, BIDS_OF_A_TASK, self->count);
    uint64_t spent = 0;
    for (size_t first = span.first; first < span.end; first += BURST)
        spent += choose_in_burst(self, first, sm_min(BURST, span.end - first));
    self->spent += spent;
}

/* Counts the bids that an earlier one of the block had beaten. */
static uint64_t award_in_burst(const block *self, const uint32_t *numbers, size_t count)
{
    sm_bid *bids = self->bidding->bids;
    uint64_t beaten = 0;
    for (size_t i = 0; i < count; i++) {
        sm_prefetch(&self->goods.price[bids[numbers[i]].good.to]);
        sm_prefetch(&self->goods.partner[bids[numbers[i]].good.to]);
    }
    for (size_t i = 0; i < count; i++) {
        sm_bid *bid = &bids[numbers[i]];
        float *price = &self->goods.price[bid->good.to];
        sm_arc *owner = &self->goods.partner[bid->good.to];
        bid->loser = self->queue[numbers[i]];
        if (bid->price <= *price && owner->to != SM_NOBODY) {
            beaten++;
            continue;
        }
        const sm_arc winner = {bid->loser, bid->good.weight};
        bid->loser = owner->to;
        *owner = winner;
        *price = bid->price;
    }
    return beaten;
}

static void award_goods(void *context, size_t range)
{
    block *self = context;
    const size_t vertices = self->bidding->graph->vertices, first = vertices * range / self->ranges,
                 size = vertices * (range + 1) / self->ranges - first;
    uint64_t beaten = 0;
    for (uint32_t number = 0; number < self->count;) {
        uint32_t numbers[BURST];
        size_t count = 0;
        for (; number < self->count && count < BURST; number++) {
            numbers[count] = number;
            count += self->bidding->bids[number].good.to - first < size;
        }
        beaten += award_in_burst(self, numbers, count);
    }
    self->contested += beaten;
}

/* A long queue is put in order of vertex, so that its arcs are read front to back. */
static void sort_queue(const sm_bidding *bidding, sm_auction_side *side)
{
    const size_t words = sm_task_count(bidding->graph->vertices, 64);
    if (side->waiting < sm_max(words, BIDS_OF_A_TASK))
        return;
    for (size_t i = 0; i < side->waiting; i++)
        bidding->marks[side->queue[i] / 64] |= (uint64_t)1 << side->queue[i] % 64;
    for (size_t word = 0, count = 0; word < words; word++)
        for (uint64_t *left = &bidding->marks[word]; *left; *left &= *left - 1)
            side->queue[count++] = (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(*left);
}

sm_status sm_bid_once_each(sm_bidding *bidding, sm_auction_side *bidders,
                           const sm_auction_side *goods, sm_effort *effort, sm_error *error)
{
    sm_team *team = bidding->graph->team;
    size_t losers = 0;
    for (size_t first = 0; first < bidders->waiting;) {
        const size_t count = sm_min(bidding->block, bidders->waiting - first),
                     tasks = sm_task_count(count, BIDS_OF_A_TASK);
        block self = {
            bidding, *bidders,
            *goods,  bidders->queue + first,
            count,   .ranges = sm_min(sm_min(sm_team_size(team), tasks / 4 + 1), MOST_RANGES)};
        sm_team_run(team, tasks, choose_goods, &self);
        sm_team_run(team, self.ranges, award_goods, &self);
        for (size_t i = 0; i < count; i++) {
            bidders->queue[losers] = bidding->bids[i].loser;
            losers += bidding->bids[i].loser != SM_NOBODY;
        }
        first += count;
        if (3 * self.contested > count)
            bidding->block = count / 2;
        else if (count == bidding->block)
            bidding->block = sm_min(count + count / 4 + 1, SM_MOST_BIDS);
        bidding->block = sm_max(bidding->block, 1);
        effort->spent += self.spent;
        SM_TRY(sm_effort_report(effort, error));
    }
    bidders->waiting = losers;
    sort_queue(bidding, bidders);
    return SM_OK;
}
