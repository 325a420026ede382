#include "later_passes/bounds.h"

#include "result/objective_bounds.h"

/* The gap at which weights that are not all whole count as solved. */
#define EXACT_GAP 1e-9

static void keep_if(bool lower, sm_dual *best, sm_dual *dual)
{
    sm_dual_free(lower ? best : dual);
    if (lower)
        *best = *dual;
    *dual = (sm_dual){0};
}

void sm_offer_proof(sm_matching *best, sm_dual *dual, const sm_objective *objective)
{
    const bool alike = objective->bonus == best->objective.bonus &&
                       objective->exponent == best->objective.exponent;
    const bool lower =
        !best->proof.y || (alike ? sm_dual_total(dual) < sm_dual_total(&best->proof)
                                 : sm_bound_by(best, dual, objective) <=
                                       sm_bound_by(best, &best->proof, &best->objective));
    best->objective = lower ? *objective : best->objective;
    keep_if(lower, &best->proof, dual);
}

void sm_offer_count_proof(sm_matching *best, sm_dual *dual)
{
    keep_if(!best->count_proof.y || sm_dual_total(dual) < sm_dual_total(&best->count_proof),
            &best->count_proof, dual);
}

static sm_status cover_by_heaviest(const sm_kept_graph *kept, const sm_solver *subgraph,
                                   const sm_objective *objective, sm_dual *dual, sm_error *error)
{
    const sm_heaviest_at *at = kept->heaviest.data;
    SM_TRY(sm_dual_init(dual, subgraph->vertices, objective->exponent, error));
    for (size_t vertex = 0; vertex < subgraph->vertices; vertex++) {
        const sm_units shared =
                           isinf(at[vertex].shared) ? 0 : sm_gain(objective, at[vertex].shared) / 2,
                       own = isinf(at[vertex].own) ? 0 : sm_gain(objective, at[vertex].own),
                       y = shared > own ? shared : own;
        dual->y[vertex] = y > 0 ? y : 0;
    }
    return sm_dual_set_capacities(dual, &subgraph->capacities, error);
}

static sm_status cover_by_floors(const sm_kept_graph *kept, const sm_solver *subgraph,
                                 double heaviest, sm_dual *dual, sm_error *error)
{
    const double *floors = kept->floors.data;
    SM_TRY(sm_dual_copy(dual, &subgraph->dual, error));
    for (size_t vertex = 0; floors && vertex < subgraph->vertices; vertex++) {
        const sm_units floor = sm_gain(&subgraph->objective, fmin(floors[vertex], heaviest));
        dual->y[vertex] = floor > dual->y[vertex] ? floor : dual->y[vertex];
    }
    return floors && dual->capacity
               ? sm_cover_by_pairs(dual, &subgraph->kept, &subgraph->objective, error)
               : SM_OK;
}

static sm_status offer_first(sm_matching *best, const sm_kept_graph *kept,
                             const sm_solver *subgraph, const sm_bonus *bonus, sm_dual *dual,
                             sm_error *error)
{
    const sm_objective counting = sm_counting_objective();
    if (bonus->count.y) {
        SM_TRY(kept->selective ? cover_by_heaviest(kept, subgraph, &counting, dual, error)
                               : sm_dual_copy(dual, &bonus->count, error));
        sm_offer_count_proof(best, dual);
    }
    if (!kept->selective || kept->floors.data) {
        SM_TRY(cover_by_floors(kept, subgraph, bonus->heaviest, dual, error));
        sm_offer_proof(best, dual, &subgraph->objective);
    }
    if (kept->heaviest.data) {
        SM_TRY(cover_by_heaviest(kept, subgraph, &subgraph->objective, dual, error));
        sm_offer_proof(best, dual, &subgraph->objective);
    }
    return SM_OK;
}

sm_status sm_offer_first_proofs(sm_matching *best, const sm_kept_graph *kept,
                                const sm_solver *subgraph, const sm_bonus *bonus, sm_error *error)
{
    sm_dual dual = {0};
    const sm_status status = offer_first(best, kept, subgraph, bonus, &dual, error);
    sm_dual_free(&dual);
    return status;
}

bool sm_assess(sm_matching *best, sm_weight_range range)
{
    const bool whole = !range.fractions && sm_objective_counts_ones(&best->objective);
    sm_int128 gains = 0;
    for (size_t i = 0; i < best->list.count; i++)
        gains += sm_gain(&best->objective, best->list.edges[i].weight);
    const bool tight = gains == (sm_int128)sm_dual_total(&best->proof);
    if (!best->has_objective) {
        sm_matching_sum_up(best, 0);
        best->optimal = whole ? tight : best->gap <= EXACT_GAP;
        return tight;
    }
    sm_matching_sum_up_objective(best, EXACT_GAP);
    if (whole)
        best->optimal = tight && sm_pairs_are_settled(best);
    return tight && sm_pairs_are_settled(best);
}
