#include "subgraph/refine.h"

#include "result/mates.h"
#include "solve/auction/rounding.h"
#include "solve/local_search/search.h"
#include "solve/routing.h"
#include "subgraph/cover.h"

/* Allowances, in passes over the kept subgraph, and the least that any graph gets. */
enum { AUCTION_PASSES = 24, SEARCH_PASSES = 1, BOUND_PASSES = 12 };
enum { AUCTION_AT_LEAST = 1 << 27, SEARCH_AT_LEAST = 1 << 23 };
enum { FIRST_SEARCH_LIMIT = 64, MATCHED_SEARCH_LIMIT = 1024, NEGLIGIBLE_SHARE = 5000 };

typedef struct refinement {
    const sm_keeper *keeper;
    const sm_options *options;
    sm_matching *matching;
    sm_adjacency graph;
    sm_auction auction;
    sm_search search;
    /* Floats in the graph's unit: the auction's dual, the keeper's floors, and the dual above
     * those. */
    sm_region guide, floors, bound;
    sm_region mates, dual;
    sm_mates exact;
} refinement;

static sm_status make_dual(refinement *self, sm_region *dual, sm_error *error)
{
    SM_TRY(sm_region_grow(dual, self->graph.vertices * sizeof(float), "refining", error));
    sm_auction_dual(&self->auction, &self->graph, dual->data);
    return SM_OK;
}

/* Fills `mates`. */
static sm_status solve_relaxation(refinement *self, sm_error *error)
{
    const sm_edge_list *lists[2] = {&self->keeper->kept, &self->matching->list};
    const size_t vertices = self->matching->vertices;
    SM_TRY(sm_adjacency_build(&self->graph, vertices, lists, 0, self->keeper->team, error));
    sm_effort effort =
        sm_effort_for(self->options, 0, &self->graph, AUCTION_PASSES, AUCTION_AT_LEAST);
    SM_TRY(sm_auction_run(&self->auction, &self->graph, &effort, error));
    SM_TRY(sm_region_grow(&self->mates, vertices * sizeof(sm_arc), "refining", error));
    return sm_round(&self->auction, vertices, self->mates.data, error);
}

/* Fills `bound` with the least dual that is above the floors, which cover the edges that were not
 * kept. */
static sm_status solve_above_floors(refinement *self, sm_error *error)
{
    const sm_adjacency *graph = &self->graph;
    if (self->keeper->selective) {
        SM_TRY(sm_region_grow(&self->floors, graph->vertices * sizeof(float), "refining", error));
        float *floors = self->floors.data;
        for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
            const double floor = sm_keeper_floor(self->keeper, vertex) / graph->unit;
            floors[vertex] = floor < 1e-30 ? 0 : floor < 1 ? (float)floor : 1;
        }
        sm_effort effort = sm_effort_for(self->options, 1, graph, BOUND_PASSES, AUCTION_AT_LEAST);
        SM_TRY(sm_auction_resume(&self->auction, graph, floors, &effort, error));
    }
    return make_dual(self, &self->bound, error);
}

/* On a large graph that the auction has all but solved, a search would be slow and gain nothing. */
static bool is_worth_searching(const refinement *self)
{
    const sm_adjacency *graph = &self->graph;
    const sm_arc *mates = self->mates.data;
    double weight = 0, prices = 0;
    if (graph->first[graph->vertices] < SEARCH_AT_LEAST / 4 || self->auction.steps > 0)
        return true;
    for (size_t vertex = 0; vertex < graph->vertices; vertex++) {
        weight += mates[vertex].weight;
        prices += self->auction.sides[0].price[vertex] + self->auction.sides[1].price[vertex];
    }
    return prices - weight > weight / NEGLIGIBLE_SHARE;
}

/* One search from each free vertex, or from each matched one, whose dual is above `least`. */
static sm_status search_round(refinement *self, sm_effort *effort, bool matched, float least,
                              uint64_t limit, bool *gained, bool *cut_short, sm_error *error)
{
    sm_search *search = &self->search;
    *gained = *cut_short = false;
    for (uint32_t root = 0; root < self->graph.vertices && !sm_effort_is_spent(effort); root++) {
        if ((search->mates[root].to != SM_NOBODY) != matched || search->dual[root] <= least)
            continue;
        *gained |= sm_search_from(search, root, limit) > 0;
        *cut_short |= search->cut_short;
        effort->spent = search->arcs_seen;
        SM_TRY(sm_effort_report(effort, error));
    }
    return SM_OK;
}

/* So few vertices lie above it that a search from each fits the least allowance. */
static float least_notable_dual(const refinement *self)
{
    enum { ROOTS = SEARCH_AT_LEAST / MATCHED_SEARCH_LIMIT };
    double total = 0;
    for (size_t vertex = 0; vertex < self->graph.vertices; vertex++)
        total += self->search.dual[vertex];
    return self->graph.vertices <= ROOTS ? -1 : (float)(total / ROOTS);
}

/* Short searches come first: they are cheap, and leave fewer roots for the long ones. Searches
 * from matched vertices gain little: a large graph affords them only where the dual is highest. */
static sm_status augment(refinement *self, sm_error *error)
{
    sm_effort effort =
        sm_effort_for(self->options, 2, &self->graph, SEARCH_PASSES, SEARCH_AT_LEAST);
    SM_TRY(sm_search_init(&self->search, &self->graph, self->guide.data, self->mates.data, error));
    const float notable = least_notable_dual(self);
    bool gained = true, cut_short = false;
    for (uint64_t limit = FIRST_SEARCH_LIMIT; gained || cut_short;
         limit = sm_min(8 * limit, effort.allowed)) {
        SM_TRY(search_round(self, &effort, false, 0, limit, &gained, &cut_short, error));
        if (!gained && !cut_short)
            SM_TRY(search_round(self, &effort, true, notable, MATCHED_SEARCH_LIMIT, &gained,
                                &(bool){false}, error));
    }
    return SM_OK;
}

static size_t send_chosen(void *context, const sm_edge *edges, size_t count, size_t first,
                          sm_message *messages)
{
    (void)first;
    const sm_arc *mates = ((const refinement *)context)->mates.data;
    uint32_t mate_of_u[SM_ROUTED_AT_ONCE];
    size_t sent = 0;
    for (size_t i = 0; i < count; i++)
        mate_of_u[i] = mates[edges[i].u].to;
    for (size_t i = 0; i < count; i++) {
        messages[sent] = (sm_message){edges[i].u, edges[i].v, .value = edges[i].weight};
        sent += mate_of_u[i] == edges[i].v ||
                (mate_of_u[i] == SM_NOBODY && mates[edges[i].v].to == SM_NOBODY);
    }
    return sent;
}

/* The heaviest true edge between each two mates, and any that floats were too coarse for. */
static void take_chosen(void *context, const sm_message *messages, size_t count, size_t first)
{
    (void)first;
    sm_mates *exact = &((refinement *)context)->exact;
    const sm_edge *at = exact->by_vertex.edges;
    for (size_t i = 0; i < count; i++) {
        sm_prefetch_far(&at[messages[i].vertex]);
        sm_prefetch_far(&at[messages[i].neighbour]);
    }
    for (size_t i = 0; i < count; i++) {
        const sm_edge edge = {messages[i].vertex, messages[i].neighbour, messages[i].value};
        if (at[edge.u].weight > 0 && at[edge.u].v == edge.v && edge.weight > at[edge.u].weight)
            sm_mates_set(exact, edge);
        else
            sm_mates_add_if_free(exact, edge);
    }
}

static sm_status adopt_if_heavier(refinement *self, sm_error *error)
{
    sm_edge_list *current = &self->matching->list, found;
    const sm_route route = {send_chosen, take_chosen, .context = self};
    SM_TRY(sm_mates_init(&self->exact, self->matching->vertices, error));
    SM_TRY(sm_route_edges(self->keeper->team, &self->keeper->kept, route, error));
    SM_TRY(sm_route_edges(self->keeper->team, current, route, error));
    sm_mates_take(&self->exact, &found);
    if (sm_total_weight(&found) > sm_total_weight(current)) {
        sm_edge_list_free(current);
        *current = found;
    } else {
        sm_edge_list_free(&found);
    }
    return SM_OK;
}

static size_t send_uncovered(void *dual, const sm_edge *edges, size_t count, size_t first,
                             sm_message *messages)
{
    (void)first;
    double y[SM_ROUTED_AT_ONCE][2];
    size_t sent = 0;
    sm_gather_ends(dual, edges, count, y);
    for (size_t i = 0; i < count; i++) {
        messages[sent] = (sm_message){edges[i].u, edges[i].v, .value = edges[i].weight};
        sent += !sm_covers(y[i][0], y[i][1], edges[i].weight);
    }
    return sent;
}

static void cover(void *context, const sm_message *messages, size_t count, size_t first)
{
    (void)first;
    double *dual = context;
    for (size_t i = 0; i < count; i++) {
        sm_prefetch_far(&dual[messages[i].vertex]);
        sm_prefetch_far(&dual[messages[i].neighbour]);
    }
    for (size_t i = 0; i < count; i++)
        sm_raise_to_cover(&dual[messages[i].vertex], &dual[messages[i].neighbour],
                          messages[i].value);
}

/* The floors and the last step alone make the bound true, however rough the auction was. */
static sm_status certify(refinement *self, sm_error *error)
{
    sm_matching *matching = self->matching;
    SM_TRY(sm_region_grow(&self->dual, matching->vertices * sizeof(double), "the dual", error));
    double *dual = self->dual.data;
    const float *bound = self->bound.data;
    for (uint32_t vertex = 0; vertex < matching->vertices; vertex++) {
        const double floor = sm_keeper_floor(self->keeper, vertex),
                     y = bound[vertex] * self->graph.unit;
        dual[vertex] = y > DBL_MAX ? DBL_MAX : y > floor ? y : floor;
    }
    SM_TRY(sm_route_edges(self->keeper->team, &self->keeper->kept,
                          (sm_route){send_uncovered, cover, .context = dual}, error));
    if (!matching->dual.data || sm_total_dual(dual, matching->vertices) <
                                    sm_total_dual(matching->dual.data, matching->vertices)) {
        sm_region_free(&matching->dual);
        matching->dual = self->dual;
        self->dual = (sm_region){0};
    }
    return SM_OK;
}

static sm_status refine(refinement *self, sm_error *error)
{
    SM_TRY(solve_relaxation(self, error));
    const bool searches = is_worth_searching(self);
    if (searches)
        SM_TRY(make_dual(self, &self->guide, error));
    SM_TRY(solve_above_floors(self, error));
    sm_auction_free(&self->auction);
    sm_region_free(&self->floors);
    if (searches)
        SM_TRY(augment(self, error));
    sm_search_free(&self->search);
    sm_adjacency_free(&self->graph);
    SM_TRY(adopt_if_heavier(self, error));
    return certify(self, error);
}

sm_status sm_refine(const sm_keeper *keeper, const sm_options *options, sm_matching *matching,
                    sm_error *error)
{
    refinement self = {.keeper = keeper, .options = options, .matching = matching};
    const sm_status status = refine(&self, error);
    sm_adjacency_free(&self.graph);
    sm_auction_free(&self.auction);
    sm_search_free(&self.search);
    sm_edge_list_free(&self.exact.by_vertex);
    sm_region *const regions[] = {&self.guide, &self.floors, &self.bound, &self.mates, &self.dual};
    for (size_t i = 0; i < SM_COUNT_OF(regions); i++)
        sm_region_free(regions[i]);
    return status;
}
