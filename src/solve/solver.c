#include "solve/solver.h"

#include "result/matching.h"
#include "solve/auction/rounding.h"
#include "solve/blossom/solution.h"

enum { AUCTION_PASSES = 24 };

typedef struct solving {
    sm_solver *solver;
    const sm_options *options;
    const sm_edge_list *start; /* for counting, or NULL */
    sm_adjacency steering;
    sm_auction auction;
    sm_gain_graph graph;
    sm_region guide, rounded, y, mates;
} solving;

static void forget_solution(sm_solver *solver)
{
    sm_dual_free(&solver->dual);
    sm_nest_free(&solver->nest);
    solver->nest = (sm_nest){0};
    sm_flow_free(&solver->flow);
}

void sm_solver_free(sm_solver *solver)
{
    sm_edge_list_free(&solver->kept);
    sm_region_free(&solver->capacities.memory);
    forget_solution(solver);
}

void sm_solver_aim(sm_solver *solver, sm_objective objective)
{
    const sm_units lift = (objective.bonus - solver->objective.bonus) / 2;
    const bool continues =
        solver->dual.y && objective.exponent == solver->objective.exponent && lift >= 0;
    solver->objective = objective;
    if (!continues) {
        forget_solution(solver);
        return;
    }
    for (size_t vertex = 0; vertex < solver->vertices; vertex++)
        solver->dual.y[vertex] += lift;
    sm_blossom_lift(&solver->nest, lift);
    sm_flow_lift(&solver->flow, lift);
}

/* Under the counting objective, one y for all makes every edge tight. */
static sm_status guess_by_start(solving *self, sm_error *error)
{
    const sm_solver *solver = self->solver;
    uint32_t *mates = self->mates.data;
    SM_TRY(sm_region_grow(&self->y, solver->vertices * sizeof(sm_units), "solving", error));
    for (size_t vertex = 0; vertex < solver->vertices; vertex++) {
        ((sm_units *)self->y.data)[vertex] = solver->objective.bonus / 2;
        mates[vertex] = SM_NOBODY;
    }
    for (size_t i = 0; i < self->start->count; i++) {
        mates[self->start->edges[i].u] = self->start->edges[i].v;
        mates[self->start->edges[i].v] = self->start->edges[i].u;
    }
    return SM_OK;
}

/* Fills `y` and `mates`. */
static sm_status guess_by_auction(solving *self, sm_error *error)
{
    const sm_solver *solver = self->solver;
    const size_t vertices = solver->vertices;
    const sm_edge_list *lists[2] = {&solver->kept, &(sm_edge_list){0}};
    const double bonus = ldexp((double)solver->objective.bonus, solver->objective.exponent);
    SM_TRY(sm_adjacency_build(&self->steering, vertices, lists, bonus, solver->team, error));
    sm_effort effort = sm_effort_for(self->options, 0, &self->steering, AUCTION_PASSES, 0);
    SM_TRY(sm_auction_run(&self->auction, &self->steering, &effort, error));
    SM_TRY(sm_region_grow(&self->guide, vertices * sizeof(float), "solving", error));
    SM_TRY(sm_region_grow(&self->rounded, vertices * sizeof(sm_arc), "solving", error));
    SM_TRY(sm_region_grow(&self->y, vertices * sizeof(sm_units), "solving", error));
    sm_auction_dual(&self->auction, &self->steering, self->guide.data);
    SM_TRY(sm_round(&self->auction, vertices, self->rounded.data, error));
    const double unit =
        fmin(ldexp(self->steering.unit, -solver->objective.exponent), ldexp(1, SM_GAIN_BITS));
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        ((sm_units *)self->y.data)[vertex] =
            (sm_units)(fmin(((float *)self->guide.data)[vertex], 1) * unit);
        ((uint32_t *)self->mates.data)[vertex] = ((sm_arc *)self->rounded.data)[vertex].to;
    }
    return SM_OK;
}

static void release_guess(solving *self)
{
    sm_adjacency_free(&self->steering);
    sm_auction_free(&self->auction);
    sm_region_free(&self->guide);
    sm_region_free(&self->rounded);
}

/* Takes the heaviest edge between each two mates. */
static sm_status list_matching(const sm_solver *solver, const uint32_t *mates,
                               sm_edge_list *matching, sm_error *error)
{
    sm_edge_list_free(matching);
    SM_TRY(sm_edge_list_reserve(matching, solver->vertices, error));
    sm_edge *by_lower_end = matching->edges;
    for (size_t i = 0; i < solver->kept.count; i++) {
        const sm_edge edge = solver->kept.edges[i];
        if (mates[edge.u] != edge.v)
            continue;
        sm_edge *chosen = &by_lower_end[sm_min(edge.u, edge.v)];
        if (chosen->v == 0 || edge.weight > chosen->weight)
            *chosen = (sm_edge){(uint32_t)sm_min(edge.u, edge.v), (uint32_t)sm_max(edge.u, edge.v),
                                edge.weight};
    }
    for (size_t vertex = 0; vertex < solver->vertices; vertex++)
        if (by_lower_end[vertex].v > 0)
            matching->edges[matching->count++] = by_lower_end[vertex];
    return SM_OK;
}

static sm_status solve(solving *self, sm_edge_list *matching, sm_error *error)
{
    sm_solver *solver = self->solver;
    const bool first = !solver->nest.vertices;
    SM_TRY(sm_region_grow(&self->mates, solver->vertices * sizeof(uint32_t), "solving", error));
    if (first) {
        SM_TRY(self->start ? guess_by_start(self, error) : guess_by_auction(self, error));
        release_guess(self);
        SM_TRY(sm_nest_init(&solver->nest, solver->vertices, error));
    }
    SM_TRY(sm_gain_graph_build(&self->graph, solver->vertices, &solver->kept, &solver->objective,
                               error));
    if (first)
        sm_blossom_start_from(&solver->nest, &self->graph, self->y.data, self->mates.data);
    else
        sm_blossom_admit(&solver->nest, &solver->dual, &self->graph);
    sm_region_free(&self->y);
    sm_dual_free(&solver->dual);
    SM_TRY(sm_blossom_solve(&solver->nest, &self->graph, self->options, error));
    sm_gain_graph_free(&self->graph);
    SM_TRY(sm_nest_dual(&solver->nest, solver->objective.exponent, &solver->dual, error));
    SM_TRY(sm_nest_mates(&solver->nest, self->mates.data, error));
    return list_matching(solver, self->mates.data, matching, error);
}

static sm_status solve_by_flow(const solving *self, sm_edge_list *matching, sm_error *error)
{
    sm_solver *solver = self->solver;
    const sm_flow_problem problem = {&solver->kept, solver->vertices, &solver->capacities,
                                     &solver->objective};
    const long double bonus = ldexpl(solver->objective.bonus, solver->objective.exponent);
    sm_edge_list found = {0};
    sm_dual_free(&solver->dual);
    if (self->start)
        SM_TRY(sm_flow_start_from(&solver->flow, &problem, solver->objective.bonus / 2, self->start,
                                  error));
    const sm_status status =
        sm_flow_solve(&solver->flow, &problem, self->options, &solver->dual, &found, error);
    const bool better =
        sm_solver_is_whole(solver) || sm_total_weight(&found) + bonus * found.count >
                                          sm_total_weight(matching) + bonus * matching->count;
    sm_edge_list_free(better ? matching : &found);
    *matching = better ? found : *matching;
    return status;
}

static sm_status run(solving self, sm_edge_list *matching, sm_error *error)
{
    const sm_status status = (self.solver->capacities.of ? solve_by_flow(&self, matching, error)
                                                         : solve(&self, matching, error));
    release_guess(&self);
    sm_gain_graph_free(&self.graph);
    sm_region_free(&self.y);
    sm_region_free(&self.mates);
    return status;
}

sm_status sm_solver_solve(sm_solver *solver, sm_edge_list *matching, const sm_options *options,
                          sm_error *error)
{
    return run((solving){.solver = solver, .options = options}, matching, error);
}

sm_status sm_solver_count_pairs(sm_solver *solver, const sm_edge_list *matching,
                                const sm_options *options, sm_dual *dual, size_t *pairs,
                                sm_error *error)
{
    sm_solver counting = {sm_counting_objective(), solver->vertices, solver->kept,
                          solver->capacities, .team = solver->team};
    sm_edge_list largest = {0};
    const sm_status status = run((solving){&counting, options, .start = matching}, &largest, error);
    *pairs = largest.count;
    *dual = counting.dual;
    counting.dual = (sm_dual){0};
    solver->kept = counting.kept;
    forget_solution(&counting);
    sm_edge_list_free(&largest);
    return status;
}
