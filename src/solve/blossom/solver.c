#include "solve/blossom/solver.h"

#include "solve/blossom/trees.h"

enum { WORK_ALONE = 1000, WORK_BETWEEN_REPORTS = 1 << 20 };

static void part_from_mate(sm_nest *nest, uint32_t vertex)
{
    sm_link *mate = sm_nest_mate(nest, vertex);
    if (mate->outside != SM_NOBODY)
        sm_nest_mate(nest, mate->outside)->outside = SM_NOBODY;
    mate->outside = SM_NOBODY;
}

/* Shares out z among the vertices, which uncovers no edge. */
static void open_blossom(sm_nest *nest, sm_blossom *blossom)
{
    if (sm_sign(blossom->z) > 0)
        part_from_mate(nest, blossom->leader);
    sm_add_to(&nest->vertices[blossom->leader].y, sm_half(blossom->z));
    blossom->z = sm_amount_of(0);
    sm_nest_expand(nest, blossom->leader);
}

/* The least y that covers a lone vertex's edges. */
static sm_amount least_y(const sm_nest *nest, const sm_gain_graph *graph, uint32_t vertex)
{
    sm_amount y = sm_amount_of(0);
    for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
        const sm_amount needed = sm_minus(graph->arcs[i].gain, sm_nest_y(nest, graph->arcs[i].to));
        y = sm_less(y, needed) ? needed : y;
    }
    return y;
}

static sm_amount missing_from(const sm_nest *nest, uint32_t u, uint32_t v, sm_amount gain)
{
    return sm_minus(gain, sm_plus(sm_nest_y(nest, u), sm_nest_y(nest, v)));
}

static bool is_tight(const sm_nest *nest, const sm_gain_graph *graph, uint32_t u, uint32_t v)
{
    for (size_t i = graph->first[u]; i < graph->first[u + 1]; i++)
        if (graph->arcs[i].to == v && sm_sign(missing_from(nest, u, v, graph->arcs[i].gain)) == 0)
            return true;
    return false;
}

void sm_blossom_start_from(sm_nest *nest, const sm_gain_graph *graph, const sm_dual *guess,
                           const uint32_t *mates)
{
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        nest->vertices[vertex].y = sm_amount_at(guess, vertex);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        nest->vertices[vertex].y = least_y(nest, graph, vertex);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++) {
        const uint32_t mate = mates[vertex];
        if (mate != SM_NOBODY && vertex < mate && is_tight(nest, graph, vertex, mate)) {
            nest->outermost[vertex].mate.outside = mate;
            nest->outermost[mate].mate.outside = vertex;
        }
    }
}

void sm_blossom_lift(sm_nest *nest, sm_amount by)
{
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (sm_nest_leader(nest, vertex) == vertex)
            sm_add_to(&nest->vertices[vertex].y, by);
}

/* Raising a free vertex undoes nothing, and raising one in a blossom the most. */
static int cost_of_raising(const sm_nest *nest, uint32_t vertex)
{
    return sm_nest_around(nest, vertex) ? 2 : sm_nest_mate(nest, vertex)->outside != SM_NOBODY;
}

static void cover(sm_nest *nest, uint32_t u, uint32_t v, sm_amount gain)
{
    if (sm_sign(missing_from(nest, u, v, gain)) <= 0)
        return;
    const uint32_t raised = cost_of_raising(nest, u) <= cost_of_raising(nest, v) ? u : v;
    for (sm_blossom *blossom; (blossom = sm_nest_around(nest, raised));)
        open_blossom(nest, blossom);
    const sm_amount missing = missing_from(nest, u, v, gain);
    if (sm_sign(missing) > 0) {
        part_from_mate(nest, raised);
        sm_add_to(&nest->vertices[raised].y, missing);
    }
}

static bool is_violated(const sm_dual *dual, uint32_t u, sm_gain_arc arc)
{
    const sm_amount missing =
        sm_minus(arc.gain, sm_plus(sm_amount_at(dual, u), sm_amount_at(dual, arc.to)));
    if (sm_sign(missing) <= 0)
        return false;
    const sm_dual_set *set = sm_dual_shared(dual, u, arc.to);
    return !set || sm_wide_less(set->inherited, sm_widened(missing));
}

void sm_blossom_admit(sm_nest *nest, const sm_dual *dual, const sm_gain_graph *graph)
{
    for (uint32_t u = 0; u < nest->vertex_count; u++)
        for (size_t i = graph->first[u]; i < graph->first[u + 1]; i++) {
            const sm_gain_arc arc = graph->arcs[i];
            if (u < arc.to && is_violated(dual, u, arc))
                cover(nest, u, arc.to, arc.gain);
        }
}

static bool is_root(const sm_nest *nest, uint32_t vertex)
{
    const sm_link *mate = sm_nest_mate(nest, vertex);
    return mate->inside == vertex && mate->outside == SM_NOBODY &&
           sm_sign(sm_nest_y(nest, vertex)) > 0;
}

/* Two trees close the slack between them twice as fast as time passes, so it has to be even. All y
 * in a tree have the parity of the root's. */
static void make_even(sm_nest *nest, uint32_t root)
{
    if (sm_widened(sm_nest_y(nest, root)).low % 2 == 0)
        return;
    sm_blossom *blossom;
    while ((blossom = sm_nest_around(nest, root)) && sm_sign(blossom->z) == 0)
        open_blossom(nest, blossom);
    sm_add_to(&nest->vertices[sm_nest_leader(nest, root)].y, sm_amount_of(1));
    if (blossom)
        sm_add_to(&blossom->z, sm_amount_of(-2));
}

/* Most roots are settled nearby, and one tree at a time does that within the cache. */
static sm_status search_nearby(sm_trees *trees, const sm_options *options, sm_error *error)
{
    const sm_nest *nest = trees->nest;
    uint64_t report_at = 0;
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++) {
        if (is_root(nest, vertex))
            sm_trees_try_alone(trees, vertex, WORK_ALONE);
        if (trees->work < report_at)
            continue;
        report_at = trees->work + WORK_BETWEEN_REPORTS;
        SM_TRY(sm_report_progress(options, SM_PHASE_REFINING, vertex,
                                  2 * (uint64_t)nest->vertex_count, error));
    }
    return SM_OK;
}

/* Trees that grow together meet halfway, when each is still small. */
static sm_status search_together(sm_trees *trees, uint64_t most_work, const sm_options *options,
                                 sm_error *error)
{
    sm_nest *nest = trees->nest;
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (is_root(nest, vertex))
            make_even(nest, vertex);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (is_root(nest, vertex))
            sm_trees_plant(trees, vertex);
    for (const uint64_t steps = 2 * trees->count; trees->count > 0 && trees->work < most_work;) {
        sm_trees_run(trees, sm_min(WORK_BETWEEN_REPORTS, most_work - trees->work));
        SM_TRY(sm_report_progress(options, SM_PHASE_REFINING, steps - trees->count, steps, error));
    }
    return SM_OK;
}

sm_status sm_blossom_solve(sm_nest *nest, const sm_gain_graph *graph, uint64_t most_work,
                           bool *given_up, const sm_options *options, sm_error *error)
{
    sm_trees trees;
    sm_status status = sm_trees_init(&trees, nest, graph, error);
    if (status == SM_OK)
        status = search_nearby(&trees, options, error);
    if (status == SM_OK)
        status = search_together(&trees, most_work, options, error);
    *given_up = trees.count > 0;
    sm_trees_free(&trees);
    return status;
}
