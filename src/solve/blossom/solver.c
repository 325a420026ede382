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
    if (blossom->z > 0)
        part_from_mate(nest, blossom->leader);
    nest->vertices[blossom->leader].y += blossom->z / 2;
    blossom->z = 0;
    sm_nest_expand(nest, blossom->leader);
}

/* The least y that covers a lone vertex's edges. */
static sm_units least_y(const sm_nest *nest, const sm_gain_graph *graph, uint32_t vertex)
{
    sm_units y = 0;
    for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
        const sm_units needed = graph->arcs[i].gain - sm_nest_y(nest, graph->arcs[i].to);
        y = needed > y ? needed : y;
    }
    return y;
}

static bool is_tight(const sm_nest *nest, const sm_gain_graph *graph, uint32_t u, uint32_t v)
{
    for (size_t i = graph->first[u]; i < graph->first[u + 1]; i++)
        if (graph->arcs[i].to == v &&
            graph->arcs[i].gain == sm_nest_y(nest, u) + sm_nest_y(nest, v))
            return true;
    return false;
}

/* Half of the greatest common divisor of the gains. There is an optimal fractional dual in
 * multiples of that, and rounding to them brings back the ties that a rough guess has broken. */
static sm_units step_of_duals(const sm_gain_graph *graph)
{
    sm_units divisor = 0;
    for (size_t i = 0; i < graph->first[graph->vertices]; i++)
        divisor = sm_common_step(divisor, graph->arcs[i].gain);
    return divisor > SM_NEGLIGIBLE_STEP ? divisor / 2 : 1;
}

void sm_blossom_start_from(sm_nest *nest, const sm_gain_graph *graph, const sm_units *y,
                           const uint32_t *mates)
{
    const sm_units step = step_of_duals(graph);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        nest->vertices[vertex].y = (y[vertex] + step / 2) / step * step;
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

void sm_blossom_lift(sm_nest *nest, sm_units by)
{
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (sm_nest_leader(nest, vertex) == vertex)
            nest->vertices[vertex].y += by;
}

/* Raising a free vertex undoes nothing, and raising one in a blossom the most. */
static int cost_of_raising(const sm_nest *nest, uint32_t vertex)
{
    return sm_nest_around(nest, vertex) ? 2 : sm_nest_mate(nest, vertex)->outside != SM_NOBODY;
}

static void cover(sm_nest *nest, uint32_t u, uint32_t v, sm_units gain)
{
    if (sm_nest_y(nest, u) + sm_nest_y(nest, v) >= gain)
        return;
    const uint32_t raised = cost_of_raising(nest, u) <= cost_of_raising(nest, v) ? u : v;
    for (sm_blossom *blossom; (blossom = sm_nest_around(nest, raised));)
        open_blossom(nest, blossom);
    const sm_units missing = gain - sm_nest_y(nest, u) - sm_nest_y(nest, v);
    if (missing > 0) {
        part_from_mate(nest, raised);
        nest->vertices[raised].y += missing;
    }
}

void sm_blossom_admit(sm_nest *nest, const sm_dual *dual, const sm_gain_graph *graph)
{
    for (uint32_t u = 0; u < nest->vertex_count; u++)
        for (size_t i = graph->first[u]; i < graph->first[u + 1]; i++) {
            const sm_gain_arc arc = graph->arcs[i];
            if (u < arc.to && dual->y[u] + dual->y[arc.to] < arc.gain &&
                sm_dual_slack(dual, u, arc.to, arc.gain) < 0)
                cover(nest, u, arc.to, arc.gain);
        }
}

static bool is_root(const sm_nest *nest, uint32_t vertex)
{
    const sm_link *mate = sm_nest_mate(nest, vertex);
    return mate->inside == vertex && mate->outside == SM_NOBODY && sm_nest_y(nest, vertex) > 0;
}

/* Two trees close the slack between them twice as fast as time passes, so it has to be even. All y
 * in a tree have the parity of the root's. */
static void make_even(sm_nest *nest, uint32_t root)
{
    if (sm_nest_y(nest, root) % 2 == 0)
        return;
    sm_blossom *blossom;
    while ((blossom = sm_nest_around(nest, root)) && blossom->z == 0)
        open_blossom(nest, blossom);
    nest->vertices[sm_nest_leader(nest, root)].y++;
    if (blossom)
        blossom->z -= 2;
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
static sm_status search_together(sm_trees *trees, const sm_options *options, sm_error *error)
{
    sm_nest *nest = trees->nest;
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (is_root(nest, vertex))
            make_even(nest, vertex);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (is_root(nest, vertex))
            sm_trees_plant(trees, vertex);
    for (const uint64_t steps = 2 * trees->count; trees->count > 0;) {
        sm_trees_run(trees, WORK_BETWEEN_REPORTS);
        SM_TRY(sm_report_progress(options, SM_PHASE_REFINING, steps - trees->count, steps, error));
    }
    return SM_OK;
}

sm_status sm_blossom_solve(sm_nest *nest, const sm_gain_graph *graph, const sm_options *options,
                           sm_error *error)
{
    sm_trees trees;
    sm_status status = sm_trees_init(&trees, nest, graph, error);
    if (status == SM_OK)
        status = search_nearby(&trees, options, error);
    if (status == SM_OK)
        status = search_together(&trees, options, error);
    sm_trees_free(&trees);
    return status;
}
