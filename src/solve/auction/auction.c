#include "solve/auction/auction.h"

#include "base/bits.h"

/* The invariant: the prices at the ends of an arc add up to at least (1 - slack) w, and to w where
 * they are partners. Once every copy without a partner is at its floor, the matching is within
 * 1 - slack of the optimum.
 *
 * With little slack, the bids end soon on many graphs, and turn into a price war on others. So the
 * first round starts with the least slack, and takes more whenever it stalls. Each further round
 * starts from the last one's prices with less again. */
#define LEAST_SLACK 0.0003125F
#define SLACK_STEP 4

enum { MOST_STEPS = 3, VERTICES_OF_A_TASK = 1 << 16 };

/* The share of the dual that may be left with copies that have yet to bid. The last few take long.
 */
#define NEGLIGIBLE_TO_A_MATCHING 0x1p-15
#define NEGLIGIBLE_TO_A_BOUND 0x1p-12

typedef struct running {
    sm_auction *auction;
    sm_bidding bidding;
    sm_effort *effort;
    double negligible; /* a sum of prices */
} running;

static const sm_arc no_partner = {SM_NOBODY, 0};

static void for_all_vertices(const sm_adjacency *graph, sm_task_fn run, void *context)
{
    sm_team_run(graph->team, sm_task_count(graph->vertices, VERTICES_OF_A_TASK), run, context);
}

/* The most that a vertex could gain from one arc, at the given prices of its neighbours. */
static inline float best_value(const sm_adjacency *graph, size_t vertex, float keep,
                               const float *price, const float *floors)
{
    float best = sm_floor_at(floors, vertex);
    for (const sm_arc *arc = graph->arcs + graph->first[vertex];
         arc < graph->arcs + graph->first[vertex + 1]; arc++) {
        sm_prefetch_far(&price[arc[SM_SPARE_ARCS].to]);
        const float value = keep * arc->weight - price[arc->to];
        best = value > best ? value : best;
    }
    return best;
}

/* Half of the heaviest arc, at both ends, covers every arc. */
static void start_prices(void *context, size_t task)
{
    const running *self = context;
    const sm_adjacency *graph = self->bidding.graph;
    const sm_span span = sm_span_of(task, VERTICES_OF_A_TASK, graph->vertices);
    for (size_t vertex = span.first; vertex < span.end; vertex++) {
        float heaviest = 0;
        for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++)
            heaviest = graph->arcs[i].weight > heaviest ? graph->arcs[i].weight : heaviest;
        for (size_t side = 0; side < 2; side++) {
            self->auction->sides[side].price[vertex] = heaviest / 2;
            self->auction->sides[side].partner[vertex] = no_partner;
        }
    }
}

/* A vertex has one partner at most, so no two tasks meet. */
static void raise_price(const sm_auction_side *own, const sm_auction_side *other, size_t vertex,
                        float price)
{
    if (price <= own->price[vertex])
        return;
    own->price[vertex] = price;
    if (own->partner[vertex].to != SM_NOBODY)
        other->partner[own->partner[vertex].to] = no_partner;
    own->partner[vertex] = no_partner;
}

/* Parts the partners that a smaller slack no longer allows. */
static void restore_invariant(void *context, size_t task)
{
    const running *self = context;
    const sm_bidding *bidding = &self->bidding;
    const sm_auction_side *sides = self->auction->sides;
    const sm_span span = sm_span_of(task, VERTICES_OF_A_TASK, bidding->graph->vertices);
    for (size_t vertex = span.first; vertex < span.end; vertex++)
        raise_price(&sides[0], &sides[1], vertex,
                    best_value(bidding->graph, vertex, bidding->keep, sides[1].price, NULL));
}

static float excess_of(const running *self, const sm_auction_side *side, size_t vertex)
{
    return side->partner[vertex].to == SM_NOBODY
               ? side->price[vertex] - sm_floor_at(self->bidding.floors, vertex)
               : 0;
}

static void fill_queues(running *self)
{
    double total = 0;
    for (sm_auction_side *side = self->auction->sides; side < self->auction->sides + 2; side++) {
        size_t waiting = 0;
        for (uint32_t vertex = 0; vertex < self->bidding.graph->vertices; vertex++) {
            side->queue[waiting] = vertex;
            waiting += excess_of(self, side, vertex) > 0;
            total += side->price[vertex];
        }
        side->waiting = waiting;
    }
    self->negligible =
        total * (self->bidding.floors ? NEGLIGIBLE_TO_A_BOUND : NEGLIGIBLE_TO_A_MATCHING);
}

/* Takes out those who have found a partner meanwhile. Returns what the rest add to the gap. */
static double trim_queue(const running *self, sm_auction_side *side)
{
    double gap = 0;
    size_t waiting = 0;
    for (size_t i = 0; i < side->waiting; i++) {
        const float excess = excess_of(self, side, side->queue[waiting] = side->queue[i]);
        waiting += excess > 0;
        gap += excess;
    }
    side->waiting = waiting;
    return gap;
}

static void set_steps(running *self, unsigned steps)
{
    float slack = LEAST_SLACK;
    self->auction->steps = steps;
    while (steps-- > 0)
        slack *= SLACK_STEP;
    self->bidding.keep = 1 - slack;
}

/* One side bids until its queue is well under half as long. Shorter turns would undo each other. */
static sm_status take_turn(running *self, size_t side, bool may_slacken, sm_error *error)
{
    sm_auction_side *bidders = &self->auction->sides[side];
    const sm_adjacency *graph = self->bidding.graph;
    const size_t goal = bidders->waiting * 2 / 5;
    const uint64_t patience = 2 * sm_effort_of_all_bids(graph);
    sm_effort *effort = self->effort;
    for (uint64_t since = effort->spent; bidders->waiting > goal && !sm_effort_is_spent(effort);) {
        SM_TRY(
            sm_bid_once_each(&self->bidding, bidders, &self->auction->sides[!side], effort, error));
        if (may_slacken && effort->spent - since > patience && self->auction->steps < MOST_STEPS) {
            set_steps(self, self->auction->steps + 1);
            since = effort->spent;
        }
    }
    for (size_t i = 0; i < bidders->waiting; i++)
        bidders->partner[bidders->queue[i]] = no_partner;
    return SM_OK;
}

static sm_status run_round(running *self, bool may_slacken, sm_error *error)
{
    sm_auction_side *sides = self->auction->sides;
    fill_queues(self);
    for (size_t side = 0; !sm_effort_is_spent(self->effort); side = !side) {
        if (trim_queue(self, &sides[0]) + trim_queue(self, &sides[1]) <= self->negligible)
            break;
        SM_TRY(take_turn(self, side, may_slacken, error));
    }
    return SM_OK;
}

static sm_status run_rounds(running *self, sm_error *error)
{
    const sm_adjacency *graph = self->bidding.graph;
    sm_effort *effort = self->effort;
    set_steps(self, self->auction->steps);
    for (bool first = true;; first = false) {
        const uint64_t before = effort->spent;
        if (!first) {
            set_steps(self, self->auction->steps - 1);
            for_all_vertices(graph, restore_invariant, self);
            effort->spent += graph->first[graph->vertices] / 2;
        }
        SM_TRY(run_round(self, first, error));
        /* A round that is cut short is worse than none. */
        if (self->auction->steps == 0 ||
            effort->spent + (first ? 1 : 2) * (effort->spent - before) > effort->allowed)
            return SM_OK;
    }
}

static running prepare(sm_auction *auction, const sm_adjacency *graph, sm_effort *effort)
{
    return (running){
        auction, {graph, auction->floors, 1, 1, auction->bids, auction->marks}, .effort = effort};
}

static sm_status allocate(sm_auction *auction, size_t vertices, sm_error *error)
{
    const size_t bids = sm_min(vertices, SM_MOST_BIDS), words = sm_task_count(vertices, 64);
    SM_TRY(sm_region_grow(&auction->memory,
                          bids * sizeof(sm_bid) + words * sizeof(uint64_t) +
                              2 * vertices * (sizeof(sm_arc) + sizeof(float) + sizeof(uint32_t)),
                          "refining", error));
    auction->bids = auction->memory.data;
    auction->marks = (uint64_t *)(auction->bids + bids);
    sm_arc *partners = (sm_arc *)(auction->marks + words);
    float *prices = (float *)(partners + 2 * vertices);
    uint32_t *queues = (uint32_t *)(prices + 2 * vertices);
    auction->sides[0] = (sm_auction_side){prices, partners, queues, 0};
    auction->sides[1] =
        (sm_auction_side){prices + vertices, partners + vertices, queues + vertices, 0};
    return SM_OK;
}

sm_status sm_auction_run(sm_auction *auction, const sm_adjacency *graph, sm_effort *effort,
                         sm_error *error)
{
    *auction = (sm_auction){0};
    SM_TRY(allocate(auction, graph->vertices, error));
    running self = prepare(auction, graph, effort);
    for_all_vertices(graph, start_prices, &self);
    return run_rounds(&self, error);
}

sm_status sm_auction_resume(sm_auction *auction, const sm_adjacency *graph, const float *floors,
                            sm_effort *effort, sm_error *error)
{
    auction->floors = floors;
    running self = prepare(auction, graph, effort);
    for (size_t side = 0; side < 2; side++)
        for (size_t vertex = 0; vertex < graph->vertices; vertex++)
            raise_price(&auction->sides[side], &auction->sides[!side], vertex, floors[vertex]);
    return run_rounds(&self, error);
}

typedef struct dual_making {
    const sm_auction *auction;
    const sm_adjacency *graph;
    float *mean, *dual;
} dual_making;

static void take_means(void *context, size_t task)
{
    const dual_making *self = context;
    const float *price = self->auction->sides[1].price;
    const sm_span span = sm_span_of(task, VERTICES_OF_A_TASK, self->graph->vertices);
    for (size_t vertex = span.first; vertex < span.end; vertex++)
        self->mean[vertex] = self->dual[vertex] =
            (price[vertex] + best_value(self->graph, vertex, 1, price, self->auction->floors)) / 2;
}

/* Within a task, each vertex in turn takes all the slack of its arcs. Between tasks, which run at
 * once, each end takes half. */
static void lower_means(void *context, size_t task)
{
    const dual_making *self = context;
    const sm_adjacency *graph = self->graph;
    const sm_span span = sm_span_of(task, VERTICES_OF_A_TASK, graph->vertices);
    for (size_t vertex = span.first; vertex < span.end; vertex++) {
        float least = sm_floor_at(self->auction->floors, vertex);
        for (const sm_arc *arc = graph->arcs + graph->first[vertex];
             arc < graph->arcs + graph->first[vertex + 1]; arc++) {
            sm_prefetch_far(&self->mean[arc[SM_SPARE_ARCS].to]);
            const float needed = arc->to - span.first < VERTICES_OF_A_TASK
                                     ? arc->weight - self->dual[arc->to]
                                     : (arc->weight - self->mean[arc->to] + self->mean[vertex]) / 2;
            least = needed > least ? needed : least;
        }
        self->dual[vertex] = least;
    }
}

/* The first queue is not in use meanwhile. */
void sm_auction_dual(sm_auction *auction, const sm_adjacency *graph, float *dual)
{
    dual_making self = {auction, graph, .mean = (void *)auction->sides[0].queue};
    self.dual = dual;
    for_all_vertices(graph, take_means, &self);
    for_all_vertices(graph, lower_means, &self);
}

void sm_auction_free(sm_auction *auction)
{
    sm_region_free(&auction->memory);
}
