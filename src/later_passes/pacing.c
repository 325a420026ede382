#include "later_passes/pacing.h"

#include "base/machine.h"
#include "subgraph/candidates.h"
#include "subgraph/cap.h"
#include "subgraph/prune.h"

#include <stdio.h>

enum { FIRST_LIST = 8, PATIENCE = 2, MOST_IDLE_PASSES = 12 };
enum { MOST_BY_DOUBLING = 1 << 29 }; /* well within what every solver can index */

static uint64_t fitting_list(const sm_pacing *pacing, uint64_t length)
{
    return sm_max(1, sm_min(pacing->cap / pacing->slots / 4, length));
}

void sm_pacing_init(sm_pacing *pacing, uint64_t cap, uint64_t slots)
{
    *pacing = (sm_pacing){sm_max(slots, 1),
                          cap,
                          .lean = sm_min(SM_DEFAULT_KEEP * slots, cap),
                          .pruned_at = {{.missing = UINT64_MAX}, -INFINITY},
                          .halved_gap = INFINITY,
                          .least_gap = INFINITY};
    pacing->list_length = fitting_list(pacing, FIRST_LIST);
}

static void grow_cap(sm_pacing *pacing, const sm_budget *budget, uint64_t edges)
{
    const uint64_t per_slot = (edges + pacing->slots - 1) / pacing->slots;
    char text[160];
    pacing->cap = per_slot * pacing->slots;
    if (budget->options->memory)
        pacing->cap = sm_min(pacing->cap, pacing->limit);
    snprintf(text, sizeof text,
             "%10skeeping up to %" PRIu64 " edges a %s from now on, to reach the goal", "",
             per_slot, budget->has_capacities ? "unit of capacity" : "vertex");
    sm_notify(budget->options, SM_NOTICE_PASS, text);
}

static void double_room(sm_pacing *pacing, const sm_budget *budget)
{
    if (pacing->limit == 0)
        pacing->limit = sm_budget_edges(budget, sm_available_memory() / 2);
    const uint64_t length = sm_min(2 * pacing->list_length, SM_LONGEST_CANDIDATE_LIST),
                   wanted = sm_min(sm_max(4 * pacing->lean, 4 * length * pacing->slots),
                                   sm_min(pacing->limit, MOST_BY_DOUBLING));
    if (wanted > pacing->cap)
        grow_cap(pacing, budget, wanted);
    pacing->lean = sm_min(2 * pacing->lean, pacing->cap);
    pacing->list_length = fitting_list(pacing, length);
}

void sm_pacing_fit(sm_pacing *pacing, const sm_budget *budget)
{
    if (budget->options->memory) {
        pacing->limit = sm_budget_edges(budget, budget->options->memory);
        pacing->cap = sm_min(pacing->cap, pacing->limit);
    }
}

void sm_pacing_review(sm_pacing *pacing, const sm_budget *budget, const sm_matching *best)
{
    sm_pacing_fit(pacing, budget);
    if (best->gap <= pacing->halved_gap / 2) {
        pacing->halved_gap = best->gap;
        pacing->halved_in = best->passes;
    } else if (best->passes >= pacing->halved_in + PATIENCE) {
        double_room(pacing, budget);
        pacing->halved_in = best->passes;
    }
    if (best->gap < pacing->least_gap) {
        pacing->least_gap = best->gap;
        pacing->idle_passes = 0;
    }
}

uint64_t sm_pacing_intake(const sm_pacing *pacing, const sm_budget *budget)
{
    return budget->options->memory ? pacing->limit - pacing->limit / 3 : UINT64_MAX;
}

static sm_merit merit_of(const sm_matching *matching)
{
    const size_t pairs = matching->list.count;
    const long double weight = sm_total_weight(&matching->list);
    return isinf(matching->criterion.worth)
               ? (sm_merit){{matching->tally.missing, pairs, matching->tally.crowding}, weight}
               : (sm_merit){{.missing = matching->tally.missing},
                            weight + matching->criterion.worth * pairs};
}

static bool is_better(sm_merit one, sm_merit other)
{
    return one.tally.missing != other.tally.missing     ? one.tally.missing < other.tally.missing
           : one.tally.pairs != other.tally.pairs       ? one.tally.pairs > other.tally.pairs
           : one.tally.crowding != other.tally.crowding ? one.tally.crowding < other.tally.crowding
                                                        : one.value > other.value;
}

sm_status sm_pacing_make_room(sm_pacing *pacing, const sm_budget *budget, const sm_matching *best,
                              sm_solver *subgraph, size_t wanted, sm_error *error)
{
    const sm_merit now = merit_of(best), then = pacing->pruned_at;
    const bool better = is_better(now, then);
    const size_t kept = subgraph->kept.count;
    if (better && (kept + wanted > pacing->cap || kept > pacing->lean + pacing->lean / 2)) {
        pacing->pruned_at = now;
        pacing->idle_passes = 0;
        SM_TRY(sm_prune(subgraph, sm_min(pacing->lean, pacing->cap - sm_min(wanted, pacing->cap)),
                        error));
    } else if (budget->options->memory && kept + wanted > pacing->limit) {
        pacing->idle_passes++;
        SM_TRY(sm_prune(subgraph, pacing->limit - wanted, error));
    }
    if (subgraph->kept.count + wanted > pacing->cap &&
        (!budget->options->memory || pacing->cap < pacing->limit))
        grow_cap(pacing, budget, subgraph->kept.count + wanted);
    return SM_OK;
}

bool sm_pacing_is_stuck(const sm_pacing *pacing)
{
    return pacing->idle_passes >= MOST_IDLE_PASSES;
}
