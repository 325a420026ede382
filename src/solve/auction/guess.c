#include "solve/auction/guess.h"

#include "solve/auction/rounding.h"

enum { AUCTION_PASSES = 24, NEGLIGIBLE_STEP = 1 << 30 };

typedef struct guessing {
    sm_adjacency graph;
    sm_auction auction;
    sm_region prices, rounded;
} guessing;

/* Half of the greatest common divisor of the gains. There is an optimal fractional dual in
 * multiples of that, and rounding to them brings back the ties that a rough guess has broken. */
static sm_units step_of_duals(const sm_edge_list *edges, const sm_objective *objective)
{
    sm_units divisor = 0;
    for (size_t i = 0; i < edges->count && (divisor == 0 || divisor > NEGLIGIBLE_STEP); i++)
        for (sm_units gain = sm_gain(objective, edges->edges[i].weight);
             gain > 0 && divisor != gain;) {
            const sm_units rest = divisor % gain;
            divisor = gain;
            gain = rest;
        }
    return divisor > NEGLIGIBLE_STEP ? divisor / 2 : 1;
}

static sm_status guess(guessing *self, const sm_solver *solver, sm_dual *dual, uint32_t *mates,
                       sm_error *error)
{
    const sm_objective *objective = &solver->objective;
    const size_t vertices = solver->problem->vertices;
    const sm_edge_list *lists[2] = {&solver->kept, &(sm_edge_list){0}};
    SM_TRY(sm_adjacency_build(&self->graph, vertices, lists, (double)sm_bonus_of(objective),
                              solver->team, error));
    sm_effort effort = sm_effort_for(solver->options, 0, &self->graph, AUCTION_PASSES, 0);
    SM_TRY(sm_auction_run(&self->auction, &self->graph, &effort, error));
    SM_TRY(sm_region_grow(&self->prices, vertices * sizeof(float), "solving", error));
    SM_TRY(sm_region_grow(&self->rounded, vertices * sizeof(sm_arc), "solving", error));
    SM_TRY(sm_dual_init(dual, solver->problem, objective, error));
    sm_auction_dual(&self->auction, &self->graph, self->prices.data);
    SM_TRY(sm_round(&self->auction, vertices, self->rounded.data, error));
    const int finer = sm_gain_bits(objective) - SM_GAIN_BITS;
    const double unit =
        fmin(ldexp(self->graph.unit, -objective->exponent - finer), ldexp(1, SM_GAIN_BITS));
    const sm_units step = objective->wide ? 1 : step_of_duals(&solver->kept, objective);
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        const sm_units y = (sm_units)(fmin(((float *)self->prices.data)[vertex], 1) * unit);
        sm_dual_set_y(dual, vertex,
                      sm_wide_shifted(sm_wide_of((y + step / 2) / step * step), finer));
        mates[vertex] = ((sm_arc *)self->rounded.data)[vertex].to;
    }
    return SM_OK;
}

sm_status sm_guess_by_auction(const sm_solver *solver, sm_dual *dual, uint32_t *mates,
                              sm_error *error)
{
    guessing self = {0};
    const sm_status status = guess(&self, solver, dual, mates, error);
    sm_adjacency_free(&self.graph);
    sm_auction_free(&self.auction);
    sm_region_free(&self.prices);
    sm_region_free(&self.rounded);
    return status;
}
