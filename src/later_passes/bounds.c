#include "later_passes/bounds.h"

static void keep_if(bool lower, sm_dual *best, sm_dual *dual)
{
    sm_dual_free(lower ? best : dual);
    if (lower)
        *best = *dual;
    *dual = (sm_dual){0};
}

static bool has_lower_total(const sm_dual *dual, const sm_dual *other)
{
    return sm_wide_less(sm_dual_total(dual), sm_dual_total(other));
}

static bool proves_more(const sm_matching *best, const sm_dual *dual)
{
    const sm_objective *own = &dual->objective, *other = &best->proof.objective;
    if (own->exponent == other->exponent && sm_wide_equal(own->bonus, other->bonus) &&
        sm_wide_equal(own->step, other->step))
        return has_lower_total(dual, &best->proof);
    const sm_verdict offered = sm_verdict_of(best, dual), held = sm_verdict_of(best, &best->proof);
    return offered.optimal != held.optimal ? offered.optimal : offered.loss <= held.loss;
}

void sm_offer_proof(sm_matching *best, sm_dual *dual)
{
    keep_if(!best->proof.y || proves_more(best, dual), &best->proof, dual);
}

void sm_offer_count_proof(sm_matching *best, sm_dual *dual)
{
    keep_if(!best->count_proof.y || has_lower_total(dual, &best->count_proof), &best->count_proof,
            dual);
}

static sm_wide cover_of(const sm_objective *objective, double weight)
{
    return isinf(weight) ? sm_wide_of(0)
                         : sm_wide_max(sm_wide_gain(objective, weight), sm_wide_of(0));
}

/* Each vertex takes half of its heaviest edge, or those of one side take all of it. */
static sm_status offer_heaviest(sm_matching *best, const double *heaviest,
                                const sm_problem *problem, const sm_objective *objective,
                                sm_dual *dual, sm_error *error)
{
    enum { BOTH = 2 };
    for (int side = problem->right ? 0 : BOTH; side <= BOTH; side++) {
        SM_TRY(sm_dual_init(dual, problem, objective, error));
        for (size_t vertex = 0; vertex < problem->vertices; vertex++)
            if (side == BOTH || problem->right[vertex] == side)
                sm_dual_set_y(
                    dual, vertex,
                    sm_wide_shifted(cover_of(objective, heaviest[vertex]), -(side == BOTH)));
        (sm_counts_pairs(objective) ? sm_offer_count_proof : sm_offer_proof)(best, dual);
    }
    return SM_OK;
}

static void raise_to(sm_dual *dual, const double *floors, double heaviest)
{
    for (size_t vertex = 0; floors && vertex < dual->vertices; vertex++)
        sm_dual_set_y(dual, vertex,
                      sm_wide_max(sm_dual_y(dual, vertex),
                                  cover_of(&dual->objective, fmin(floors[vertex], heaviest))));
}

static sm_status offer_copy(sm_matching *best, const sm_dual *dual,
                            void (*offer)(sm_matching *, sm_dual *), sm_error *error)
{
    sm_dual copy = {0};
    const sm_status status = sm_dual_copy(&copy, dual, error);
    if (status == SM_OK)
        offer(best, &copy);
    sm_dual_free(&copy);
    return status;
}

sm_status sm_offer_own_proofs(sm_matching *best, const sm_solver *subgraph, const sm_bonus *bonus,
                              sm_error *error)
{
    if (bonus->count.y)
        SM_TRY(offer_copy(best, &bonus->count, sm_offer_count_proof, error));
    return offer_copy(best, &subgraph->dual, sm_offer_proof, error);
}

static sm_status offer_first(sm_matching *best, const sm_kept_graph *kept,
                             const sm_solver *subgraph, const sm_bonus *bonus, sm_dual *dual,
                             sm_error *error)
{
    const sm_problem *problem = subgraph->problem;
    if (!kept->selective)
        return sm_offer_own_proofs(best, subgraph, bonus, error);
    if (bonus->count.y)
        SM_TRY(offer_heaviest(best, kept->heaviest.data, problem, &bonus->count.objective, dual,
                              error));
    if (kept->floors.data) {
        SM_TRY(sm_dual_copy(dual, &subgraph->dual, error));
        raise_to(dual, kept->floors.data, problem->heaviest);
        sm_offer_proof(best, dual);
    }
    if (kept->cover.data) {
        SM_TRY(sm_dual_init(dual, problem, &subgraph->objective, error));
        raise_to(dual, kept->cover.data, problem->heaviest);
        sm_offer_proof(best, dual);
    }
    return kept->heaviest.data ? offer_heaviest(best, kept->heaviest.data, problem,
                                                &subgraph->objective, dual, error)
                               : SM_OK;
}

sm_status sm_offer_first_proofs(sm_matching *best, const sm_kept_graph *kept,
                                const sm_solver *subgraph, const sm_bonus *bonus, sm_error *error)
{
    sm_dual dual = {0};
    const sm_status status = offer_first(best, kept, subgraph, bonus, &dual, error);
    sm_dual_free(&dual);
    return status;
}
