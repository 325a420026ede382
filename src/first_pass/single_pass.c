#include "first_pass/single_pass.h"

#include "result/renumber.h"
#include "subgraph/refine.h"

enum { WORTH_A_TASK = 1 << 13 }; /* edges */

void sm_single_pass_init(sm_single_pass *pass, const sm_options *options, sm_team *team)
{
    const sm_simd simd = sm_simd_available(options->simd);
    *pass = (sm_single_pass){.options = options};
    sm_shadow_init(&pass->shadow, options->k, simd);
    sm_local_ratio_init(&pass->local_ratio, options->epsilon, simd);
    sm_keeper_init(&pass->keeper, options->keep, simd, team);
}

void sm_single_pass_free(sm_single_pass *pass)
{
    sm_shadow_free(&pass->shadow);
    sm_local_ratio_free(&pass->local_ratio);
    sm_keeper_free(&pass->keeper);
    sm_matching_clear(&pass->settled);
    sm_region_free(&pass->shifts);
}

static sm_status grow(sm_single_pass *pass, uint64_t vertices, sm_error *error)
{
    SM_TRY(pass->options->algorithm == SM_SHADOW
               ? sm_shadow_grow(&pass->shadow, vertices, error)
               : sm_local_ratio_grow(&pass->local_ratio, vertices, error));
    if (pass->options->refine == SM_YES)
        SM_TRY(sm_keeper_grow(&pass->keeper, vertices, error));
    pass->vertices = vertices;
    return SM_OK;
}

sm_status sm_single_pass_prepare(sm_single_pass *pass, uint64_t vertices, sm_error *error)
{
    pass->to_populate = true;
    return grow(pass, vertices, error);
}

void sm_single_pass_expect(sm_single_pass *pass, const sm_upcoming *upcoming)
{
    pass->shadow.filter.upcoming = pass->local_ratio.potentials.filter.upcoming = upcoming;
}

typedef struct feeding {
    sm_single_pass *pass;
    const sm_batch *edges;
    const sm_scouted *scouted;
} feeding;

static void feed_shadow(void *context, size_t task)
{
    (void)task;
    const feeding *self = context;
    if (self->scouted)
        sm_shadow_feed_scouted(&self->pass->shadow, self->edges, self->scouted);
    else
        sm_shadow_feed(&self->pass->shadow, self->edges);
}

sm_status sm_single_pass_feed(sm_single_pass *pass, const sm_batch *edges, uint64_t vertices,
                              const sm_scouted *scouted, sm_team *team, sm_error *error)
{
    const bool refines = pass->options->refine == SM_YES;
    feeding shadow = {pass, edges, scouted};
    if (vertices > pass->vertices)
        SM_TRY(grow(pass, vertices, error));
    if (edges->count == 0)
        return SM_OK;
    if (pass->to_populate)
        sm_shadow_populate(&pass->shadow, edges, team);
    pass->to_populate = false;
    if (pass->options->algorithm == SM_LOCAL_RATIO) {
        SM_TRY(sm_local_ratio_feed(&pass->local_ratio, edges, error));
    } else if (refines && edges->count >= WORTH_A_TASK) {
        sm_job job = {feed_shadow, &shadow, .count = 1};
        sm_team_post(team, &job);
        const sm_status status = sm_keeper_feed(&pass->keeper, edges, error);
        sm_team_join(team, &job);
        return status;
    } else {
        feed_shadow(&shadow, 0);
    }
    return refines ? sm_keeper_feed(&pass->keeper, edges, error) : SM_OK;
}

static sm_status copy_settled(const sm_matching *settled, sm_matching *copy, sm_error *error)
{
    const size_t size = settled->vertices * sizeof(double);
    for (size_t i = 0; i < settled->list.count; i++)
        SM_TRY(sm_edge_list_add(&copy->list, settled->list.edges[i], error));
    if (!settled->dual.data)
        return SM_OK;
    SM_TRY(sm_region_grow(&copy->dual, size, "the dual", error));
    memcpy(copy->dual.data, settled->dual.data, size);
    return SM_OK;
}

static sm_status algorithms_result(const sm_single_pass *pass, sm_single_pass *spent,
                                   sm_matching *matching, sm_error *error)
{
    matching->vertices = pass->vertices;
    if (pass->spread > 0)
        SM_TRY(copy_settled(&pass->settled, matching, error));
    else if (pass->options->algorithm == SM_LOCAL_RATIO)
        SM_TRY(sm_local_ratio_matching(&pass->local_ratio, matching, error));
    else if (spent)
        sm_shadow_take_matching(&spent->shadow, &matching->list);
    else
        SM_TRY(sm_shadow_matching(&pass->shadow, &matching->list, error));
    if (spent)
        sm_local_ratio_free(&spent->local_ratio);
    if (spent && pass->spread > 0)
        sm_matching_clear(&spent->settled);
    return SM_OK;
}

sm_status sm_single_pass_settle(sm_single_pass *pass, sm_error *error)
{
    if (pass->spread > 0)
        return SM_OK;
    SM_TRY(algorithms_result(pass, pass, &pass->settled, error));
    sm_edge_list_shrink(&pass->settled.list);
    pass->spread = 1;
    return SM_OK;
}

sm_status sm_single_pass_result(const sm_single_pass *pass, sm_single_pass *spent,
                                sm_matching *matching, sm_error *error)
{
    SM_TRY(algorithms_result(pass, spent, matching, error));
    if (pass->shifts.data)
        SM_TRY(sm_renumber_matching(&matching->list, &pass->shifts, pass->vertices,
                                    pass->keeper.team, error));
    if (spent) {
        sm_edge_list_shrink(&spent->keeper.kept);
        sm_edge_list_shrink(&matching->list);
    }
    if (pass->options->refine == SM_YES)
        SM_TRY(sm_refine(&pass->keeper, pass->options, matching, error));
    sm_matching_sum_up(matching, sm_shadow_ratio(pass->options->k) * fmax(pass->spread, 1));
    matching->passes = 1;
    return SM_OK;
}

sm_status sm_single_pass_hand_over(sm_single_pass *pass, sm_kept_graph *kept, sm_error *error)
{
    sm_keeper *keeper = &pass->keeper;
    sm_matching first = {0};
    *kept = (sm_kept_graph){keeper->kept, sm_keeper_cap(keeper), .selective = keeper->selective};
    keeper->kept = (sm_edge_list){0};
    sm_status status = algorithms_result(pass, pass, &first, error);
    for (size_t i = 0; status == SM_OK && keeper->selective && i < first.list.count; i++)
        status = sm_edge_list_add(&kept->edges, first.list.edges[i], error);
    sm_matching_clear(&first);
    if (status != SM_OK || !keeper->selective)
        return status;
    SM_TRY(sm_region_grow(&kept->floors, pass->vertices * sizeof(double), "the floors", error));
    for (uint32_t vertex = 0; vertex < pass->vertices; vertex++)
        ((double *)kept->floors.data)[vertex] = sm_keeper_floor(keeper, vertex);
    return SM_OK;
}
