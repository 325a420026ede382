#include "subgraph/budget.h"

#include "source/source.h"

/* Bytes at the peak of a run. They are the sums of its arrays, rounded up to cover the peaks that
 * tests/cli/test_memory.py measures. */
typedef struct footprint {
    uint64_t fixed, vertex, pair, edge;
} footprint;

enum { WIDENING = 128 }; /* for each vertex */

static footprint footprint_of(const sm_budget *budget)
{
    static const footprint shadow = {8 * SM_MIB, 28, 0, 0}, refining = {12 * SM_MIB, 100, 0, 24},
                           flow = {12 * SM_MIB, 150, 64, 64}, blossoms = {12 * SM_MIB, 290, 0, 30},
                           half_flow = {12 * SM_MIB, 340, 224, 132};
    const sm_options *options = budget->options;
    footprint sizes = budget->has_capacities      ? (budget->has_sides ? flow : half_flow)
                      : sm_has_goal(options)      ? (budget->has_sides ? flow : blossoms)
                      : options->refine == SM_YES ? refining
                                                  : shadow;
    if (options->algorithm == SM_LOCAL_RATIO)
        sizes.vertex += 64;
    if (budget->may_be_wide)
        sizes.vertex += WIDENING;
    return sizes;
}

static uint64_t pairs_of(const sm_budget *budget)
{
    return sm_max(budget->pairs, budget->vertices / 2);
}

static uint64_t least_edges(const sm_budget *budget)
{
    return SM_LEAST_EDGES_A_SLOT * sm_max(budget->vertices, budget->pairs);
}

/* Within a size of memory, on which the buffers depend. */
static uint64_t bytes_beside_edges(const sm_budget *budget, uint64_t memory)
{
    const footprint sizes = footprint_of(budget);
    return sizes.fixed + budget->label_bytes + budget->rule_bytes + budget->search_bytes +
           sizes.vertex * budget->vertices + sizes.pair * pairs_of(budget) +
           (budget->reads ? sm_reading_bytes(budget->options, memory) : 0);
}

static uint64_t least_bytes(const sm_budget *budget, uint64_t memory)
{
    return bytes_beside_edges(budget, memory) + footprint_of(budget).edge * least_edges(budget);
}

sm_status sm_budget_check(const sm_budget *budget, sm_error *error)
{
    const uint64_t given = budget->options->memory;
    uint64_t need = given;
    while (given > 0 && least_bytes(budget, need) > need)
        need = sm_round_up(least_bytes(budget, need), SM_MIB);
    if (need == given)
        return SM_OK;
    return SM_FAIL(error, SM_SYSTEM,
                   "out of memory: --memory allows %.4g MiB, but at least %" PRIu64
                   " MiB are needed for %" PRIu64 " vertices%s",
                   (double)given / SM_MIB, need / SM_MIB, budget->vertices,
                   budget->may_be_wide ? " with weights that differ so much in size" : "");
}

uint64_t sm_budget_edges(const sm_budget *budget, uint64_t bytes)
{
    const uint64_t spare = bytes - sm_min(bytes_beside_edges(budget, bytes), bytes);
    return sm_max(spare / sm_max(footprint_of(budget).edge, 1), least_edges(budget));
}
