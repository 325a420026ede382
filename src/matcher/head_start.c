/* A head start for points with sides, whose duals carry over long distances and would else take
 * many slow solves to settle.
 *
 * Method: every few points in the tree's order make a coarse problem, which starts in the same way.
 * Each point then gets the price that its best coarse partner leaves it, and the edges that are
 * best under those prices and those between the points that each coarse pair stands for. Nothing
 * here has to be exact.
 *
 * Source: Q. Merigot, "A multiscale approach to optimal transport" (2011). */
#include "matcher/matcher.h"
#include "search/line.h"
#include "source/pairs.h"

/* In more dimensions, paths are short and a few passes do without. */
enum {
    MOST_DIMENSIONS = 3,
    THINNING = 4,
    FEWEST_POINTS = 2000,
    COARSE_PASSES = 3,
    LIKELY_EDGES = 12
};

typedef struct coarse_problem {
    sm_points points;
    sm_region vertices, capacities; /* of each point: its fine one, and its capacity */
    sm_region blocks;               /* of each point: the places that it stands for */
    sm_region prices;               /* by fine vertex */
    sm_source *source;
    sm_matcher *matcher;
} coarse_problem;

/* A group's points are taken at equal steps of capacity, so a large one is always taken, with a
 * part of its own. */
static void choose_points(coarse_problem *self, const sm_tree *tree, const uint32_t *capacity)
{
    uint32_t *vertices = self->vertices.data, *capacities = self->capacities.data;
    for (size_t index = 0; index < tree->groups.count; index++) {
        const sm_group group = tree->groups.groups[index];
        uint64_t units = 0;
        size_t first = group.first;
        for (uint32_t place = group.first; place < group.end; place++) {
            const uint32_t vertex = tree->groups.order[place];
            units += capacity ? capacity[vertex] : 1;
            if (units < THINNING && (units == 0 || place + 1 < group.end))
                continue;
            ((sm_span *)self->blocks.data)[self->points.count] = (sm_span){first, place + 1};
            first = place + 1;
            vertices[self->points.count] = vertex;
            capacities[self->points.count++] = (uint32_t)sm_max(units / THINNING, 1);
            units %= THINNING;
        }
    }
}

static sm_status pick_rows(sm_region *picked, const void *rows, size_t size,
                           const coarse_problem *self, sm_error *error)
{
    if (!rows)
        return SM_OK;
    SM_TRY(sm_region_grow(picked, self->points.count * size, "the coarse points", error));
    for (size_t i = 0; i < self->points.count; i++)
        memcpy((char *)picked->data + i * size,
               (const char *)rows + ((const uint32_t *)self->vertices.data)[i] * size, size);
    return SM_OK;
}

static sm_status thin_out(coarse_problem *self, const sm_scan *scan, sm_error *error)
{
    const sm_points *fine = scan->index->tree.points;
    sm_points *points = &self->points;
    SM_TRY(sm_region_grow(&self->vertices, fine->count * sizeof(uint32_t), "the coarse points",
                          error));
    SM_TRY(sm_region_grow(&self->capacities, fine->count * sizeof(uint32_t), "the coarse points",
                          error));
    SM_TRY(
        sm_region_grow(&self->blocks, fine->count * sizeof(sm_span), "the coarse points", error));
    *points = (sm_points){0, fine->dimensions, .metric = fine->metric, .calipers = fine->calipers,
                          .max_distance = fine->max_distance};
    memcpy(points->widths, fine->widths, sizeof fine->widths);
    choose_points(self, &scan->index->tree, scan->capacity);
    SM_TRY(pick_rows(&points->coordinate_memory, fine->coordinates,
                     fine->dimensions * sizeof(double), self, error));
    SM_TRY(pick_rows(&points->side_memory, fine->right, sizeof(bool), self, error));
    SM_TRY(pick_rows(&points->stratum_memory, fine->stratum, sizeof(uint32_t), self, error));
    SM_TRY(pick_rows(&points->caliper_memory, fine->calipered, fine->calipers * sizeof(double),
                     self, error));
    points->coordinates = points->coordinate_memory.data;
    points->right = points->side_memory.data;
    points->stratum = points->stratum_memory.data;
    points->calipered = points->caliper_memory.data;
    return SM_OK;
}

static sm_status solve_coarsely(coarse_problem *self, const sm_options *fine, sm_error *error)
{
    const size_t count = self->points.count;
    const uint32_t *capacities = self->capacities.data;
    sm_options options = *fine;
    options.notice = NULL;
    options.passes = 0;
    options.time_limit = INFINITY;
    memset(options.capacity, 0, sizeof options.capacity);
    sm_options_drop_rules(&options);
    SM_TRY(sm_source_new(&self->source, &options, error));
    bool several = false;
    for (size_t i = 0; i < count; i++) {
        SM_TRY(sm_labels_append(&self->source->labels, (sm_label){NULL, i}, self->points.right[i],
                                error));
        several |= capacities[i] > 1;
    }
    SM_TRY(sm_source_add_pairs(self->source, &self->points, error));
    SM_TRY(sm_matcher_new(&self->matcher, &options, error));
    if (several)
        SM_TRY(sm_matcher_set_capacities(self->matcher, 0, count, capacities, error));
    for (bool again = true; again && self->matcher->driver.passes < COARSE_PASSES;) {
        SM_TRY(sm_matcher_search(self->matcher, self->source, error));
        SM_TRY(sm_matcher_end_pass(self->matcher, &again, error));
    }
    return SM_OK;
}

static sm_status keep_edges(void *list, const sm_batch *edges, sm_error *error)
{
    for (size_t i = 0; i < edges->count; i++)
        SM_TRY(sm_edge_list_add(list, (sm_edge){edges->u[i], edges->v[i], 0 - edges->weight[i]},
                                error));
    return SM_OK;
}

/* These alone make a matching that is about as large and as cheap as the coarse one. */
static sm_status spread_pairs(const coarse_problem *self, const sm_scan *scan, sm_edge_list *edges,
                              sm_error *error)
{
    const sm_tree *tree = &scan->index->tree;
    const sm_edge_list *pairs = &self->matcher->driver.best.list;
    const sm_span *blocks = self->blocks.data;
    const sm_points *points = tree->points;
    for (const sm_edge *pair = pairs->edges; pair < pairs->edges + pairs->count; pair++)
        for (size_t one = blocks[pair->u].first; one < blocks[pair->u].end; one++)
            for (size_t other = blocks[pair->v].first; other < blocks[pair->v].end; other++) {
                const uint32_t u = tree->groups.order[one], v = tree->groups.order[other];
                double distance;
                if (sm_is_edge(points, u, v, &distance) && !sm_pair_table_get(scan->barred, u, v))
                    SM_TRY(sm_edge_list_add(edges, (sm_edge){u, v, 0 - distance}, error));
            }
    return SM_OK;
}

static sm_status refine(coarse_problem *self, sm_scan scan, sm_head_start *start, sm_error *error)
{
    const sm_driver *driver = &self->matcher->driver;
    const sm_dual *dual = driver->done ? &driver->best.proof : &driver->subgraph.dual;
    const size_t count = scan.index->tree.points->count;
    const long double half = sm_bonus_of(&dual->objective) / 2;
    SM_TRY(sm_region_grow(&self->prices, 2 * count * sizeof(double), "the prices", error));
    SM_TRY(sm_region_grow(&start->prices, count * sizeof(long double), "the prices", error));
    double *coarse = self->prices.data, *fine = coarse + count;
    for (size_t vertex = 0; vertex < count; vertex++)
        coarse[vertex] = INFINITY;
    for (size_t i = 0; i < dual->vertices; i++)
        coarse[((const uint32_t *)self->vertices.data)[i]] =
            (double)(sm_wide_value(sm_dual_y(dual, i), dual->objective.exponent) - half);
    start->bonus = 2 * half;
    SM_TRY(spread_pairs(self, &scan, &start->edges, error));
    sm_matcher_abandon(self->matcher);

    scan.is_lenient = true;
    sm_scan pricing = scan;
    pricing.capacity = NULL;
    pricing.best = 1;
    pricing.guess = coarse;
    pricing.excess = fine;
    SM_TRY(sm_scan_run(&pricing, error));
    for (size_t vertex = 0; vertex < count; vertex++) {
        const double own = isinf(coarse[vertex]) ? 0 : coarse[vertex];
        /* The best partner of a large vertex is not the one that sets its price. */
        const bool stays = scan.capacity && scan.capacity[vertex] > 1 && isfinite(coarse[vertex]);
        fine[vertex] = stays ? own : fmax(fine[vertex] + own, (double)-half);
        ((long double *)start->prices.data)[vertex] = fine[vertex];
    }
    scan.best = LIKELY_EDGES;
    scan.guess = fine;
    scan.take = keep_edges;
    scan.context = &start->edges;
    return sm_scan_run(&scan, error);
}

static sm_status start_from_coarse(coarse_problem *self, sm_matcher *matcher, sm_scan scan,
                                   sm_error *error)
{
    const size_t count = scan.index->tree.points->count;
    SM_TRY(thin_out(self, &scan, error));
    if (self->points.count < FEWEST_POINTS / THINNING / 2 || self->points.count > count - count / 8)
        return SM_OK;
    SM_TRY(solve_coarsely(self, &matcher->options, error));
    return refine(self, scan, &matcher->driver.start, error);
}

sm_status sm_matcher_find_head_start(sm_matcher *matcher, sm_scan scan, sm_error *error)
{
    const sm_tree *tree = &scan.index->tree;
    sm_head_start *start = &matcher->driver.start;
    if (isinf(matcher->options.unmatched_cost) && !sm_matcher_has_rules(matcher) &&
        sm_is_a_line(tree->points, scan.capacity))
        return sm_solve_line(tree->points, &tree->groups, scan.capacity, start, error);
    if (!tree->points->right || tree->points->dimensions > MOST_DIMENSIONS ||
        tree->points->count < FEWEST_POINTS ||
        matcher->sampling.cap.at_most / tree->points->count < 2 * (uint64_t)LIKELY_EDGES)
        return SM_OK;
    coarse_problem coarse = {0};
    scan.shares = 1;
    const sm_status status = start_from_coarse(&coarse, matcher, scan, error);
    sm_matcher_free(coarse.matcher);
    sm_source_close(coarse.source);
    sm_points_free(&coarse.points);
    sm_region_free(&coarse.vertices);
    sm_region_free(&coarse.capacities);
    sm_region_free(&coarse.blocks);
    sm_region_free(&coarse.prices);
    return status;
}
