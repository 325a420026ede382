#include "search/scan.h"

#include "base/edge_buffer.h"
#include "search/descent.h"

enum { TRIALS = 64, TASKS_A_THREAD = 16, EDGES_OF_A_TASK = 1 << 13, TRIES_FOR_ONE = 4 };
enum { SLOWER_THAN_TILES = 32 }; /* a tree, for each pair that it looks at */
enum { FEW_UNITS = 8, MOST_UNITS = 128, MOST_WANTED = EDGES_OF_A_TASK / 8 };

static sm_group partners_at(const sm_tree *tree, size_t place)
{
    return sm_partners_of(&tree->groups, tree->points, tree->groups.order[place]);
}

static uint32_t partner_count(const sm_tree *tree, size_t place)
{
    const sm_group partners = partners_at(tree, place);
    return partners.end - partners.first;
}

void sm_point_index_free(sm_point_index *index)
{
    sm_tree_free(&index->tree);
    sm_tiles_free(&index->tiles);
}

typedef struct harvest {
    uint32_t u[EDGES_OF_A_TASK], v[EDGES_OF_A_TASK];
    double weight[EDGES_OF_A_TASK];
    size_t count;
    sm_found found[EDGES_OF_A_TASK];
} harvest;

typedef struct scanning {
    const sm_scan *scan;
    sm_prices prices;
    uint64_t units;          /* the most of a vertex's capacity that count */
    size_t each, first_task; /* places of a task, and where this round starts */
    bool uses_tiles;
    sm_region harvests;
} scanning;

/* A vertex of large capacity gets most of its edges from its partners, unless theirs is large too.
 */
static uint64_t units_that_count(const sm_scan *scan)
{
    const sm_points *points = scan->index->tree.points;
    uint64_t most[2] = {1, 1};
    for (size_t vertex = 0; scan->capacity && vertex < points->count; vertex++) {
        const bool side = points->right && points->right[vertex];
        most[side] = sm_max(most[side], scan->capacity[vertex]);
    }
    const uint64_t both = points->right ? sm_min(most[0], most[1]) : most[0];
    return sm_min(sm_min(sm_max(most[0], most[1]), sm_max(both, FEW_UNITS)), MOST_UNITS);
}

static size_t wanted_at(const scanning *self, size_t place, size_t for_a_unit)
{
    const uint32_t *capacity = self->scan->capacity,
                   units = capacity ? capacity[self->prices.tree->groups.order[place]] : 1;
    return sm_min(for_a_unit * sm_max(sm_min(units, self->units), 1), MOST_WANTED);
}

static void gather(const scanning *self, const sm_query *query, harvest *edges)
{
    const sm_tree *tree = self->prices.tree;
    const uint32_t own = tree->groups.order[query->place];
    for (size_t i = 0; i < query->count; i++, edges->count++) {
        const uint32_t other = query->found[i].vertex;
        const bool first = tree->points->right ? tree->points->right[other] : own < other;
        edges->u[edges->count] = first ? own : other;
        edges->v[edges->count] = first ? other : own;
        edges->weight[edges->count] = query->found[i].distance;
    }
}

static void draw_one(const scanning *self, sm_query *query)
{
    const sm_tree *tree = self->prices.tree;
    const uint32_t partners = partner_count(tree, query->place);
    if (!self->uses_tiles) {
        /* At first, near partners are drawn as often as far ones, on a logarithmic scale. */
        const unsigned levels = sm_bit_length(partners / SM_LEAF_SIZE) + 1;
        sm_descend_at_random(query, &self->prices,
                             self->scan->dual ? 0 : (unsigned)(query->seed % levels));
        return;
    }
    const uint32_t first = partners_at(tree, query->place).first;
    for (uint64_t tries = 0; tries < TRIES_FOR_ONE && query->count == 0; tries++)
        sm_query_try(query, &self->prices, first + sm_mix(query->seed + tries) % partners);
}

/* Only where the best ones are not all that there are. */
static void draw_others(const scanning *self, const sm_query *best, harvest *edges)
{
    const double floor = self->scan->dual ? 0 : -INFINITY;
    if (best->count < best->wanted || sm_query_bar(best) <= floor)
        return;
    for (size_t i = wanted_at(self, best->place, self->scan->random); i > 0; i--) {
        sm_found found;
        sm_query query = {best->place, 1, floor, true, sm_mix(best->seed + i), .found = &found};
        draw_one(self, &query);
        gather(self, &query, edges);
    }
}

static void answer(const scanning *self, sm_query *queries, size_t count)
{
    const sm_tree *tree = self->prices.tree;
    const sm_tiles *tiles = &self->scan->index->tiles;
    for (size_t first = 0, run; first < count; first += run) {
        const size_t place = queries[first].place,
                     end = tree->groups.groups[sm_group_of(tree->points, tree->groups.order[place])]
                               .end;
        run = self->uses_tiles ? sm_min(end - place, count - first) : 1;
        if (self->uses_tiles)
            sm_tiles_answer(tiles, &self->prices, queries + first, run);
        else
            sm_descend(queries + first, &self->prices);
    }
}

static double floor_of(const sm_scan *scan)
{
    return scan->dual ? 0 - scan->margin : -INFINITY;
}

static sm_batch batch_of(const harvest *edges)
{
    return (sm_batch){edges->count, edges->u, edges->v, edges->weight};
}

/* Shares take the tasks in turn, as the work for a point depends on where it lies. */
static void run_task(void *context, size_t task)
{
    const scanning *self = context;
    const sm_scan *scan = self->scan;
    const sm_tree *tree = self->prices.tree;
    const sm_span span = sm_span_of((self->first_task + task) * scan->shares + scan->share,
                                    self->each, tree->points->count);
    const size_t count = span.end - span.first;
    harvest *edges = (harvest *)self->harvests.data + task;
    sm_query queries[SM_MOST_TILED_QUERIES];
    sm_found *room = edges->found;
    edges->count = 0;
    for (size_t i = 0; i < count; room += queries[i++].wanted)
        queries[i] = (sm_query){
            span.first + i,   wanted_at(self, span.first + i, scan->best), floor_of(scan),
            scan->is_lenient, sm_mix(scan->seed + span.first + i),         .found = room};
    answer(self, queries, count);
    for (const sm_query *query = queries; query < queries + count; query++) {
        gather(self, query, edges);
        draw_others(self, query, edges);
        if (scan->excess)
            scan->excess[tree->groups.order[query->place]] =
                fmax(scan->dual ? query->unseen : -INFINITY,
                     query->count > 0 ? query->found->excess : -INFINITY);
    }
    const sm_batch batch = batch_of(edges);
    if (scan->dual)
        scan->take(scan->context, &batch, NULL);
}

/* By trying some searches in the tree. On a line, nearly all pairs may tie, which only the tree's
 * planes can see through. */
static bool tiles_are_faster(const scanning *self)
{
    const sm_scan *scan = self->scan;
    const sm_tree *tree = self->prices.tree;
    const sm_points *points = tree->points;
    if (scan->method != SM_FASTER_METHOD || points->dimensions == 1 ||
        points->metric.norm == SM_LARGEST_SIZE)
        return scan->method == SM_BY_TILES;
    uint64_t pairs = 0, work = 0;
    for (uint64_t trial = 0; trial < TRIALS; trial++)
        pairs += partner_count(tree, sm_mix(trial) % points->count);
    for (uint64_t trial = 0; trial < TRIALS && work * SLOWER_THAN_TILES <= pairs; trial++) {
        sm_found found[FEW_UNITS];
        sm_query query = {sm_mix(trial) % points->count,
                          sm_min(scan->best, FEW_UNITS),
                          floor_of(scan),
                          scan->is_lenient,
                          trial,
                          .found = found};
        sm_descend(&query, &self->prices);
        work += query.work;
    }
    return work * SLOWER_THAN_TILES > pairs;
}

static sm_status run_rounds(scanning *self, sm_error *error)
{
    const sm_scan *scan = self->scan;
    sm_point_index *index = scan->index;
    SM_TRY(sm_prices_init(&self->prices, &index->tree, scan->dual, scan->guess, error));
    self->prices.barred = scan->barred;
    sm_prices_sum_up(&self->prices, scan->team);
    self->uses_tiles = tiles_are_faster(self);
    if (self->uses_tiles && !index->tiles.tree)
        SM_TRY(sm_tiles_init(&index->tiles, &index->tree, sm_simd_available(scan->options->simd),
                             error));
    if (self->uses_tiles)
        sm_tiles_price(&index->tiles, &self->prices);
    self->units = units_that_count(scan);
    self->each = sm_min(SM_MOST_TILED_QUERIES,
                        EDGES_OF_A_TASK / (sm_min(scan->best * self->units, MOST_WANTED) +
                                           sm_min(scan->random * self->units, MOST_WANTED)));
    const size_t all = sm_task_count(index->tree.points->count, self->each),
                 tasks = (all + scan->shares - 1 - scan->share) / scan->shares,
                 round = TASKS_A_THREAD * (size_t)sm_team_size(scan->team);
    SM_TRY(sm_region_map(&self->harvests, (sm_min(round, tasks) + 1) * sizeof(harvest),
                         "the search", error));
    for (; self->first_task < tasks; self->first_task += round) {
        const size_t count = sm_min(round, tasks - self->first_task);
        SM_TRY(
            sm_report_progress(scan->options, SM_PHASE_REFINING, self->first_task, tasks, error));
        sm_team_run(scan->team, count, run_task, self);
        for (size_t task = 0; !scan->dual && scan->take && task < count; task++) {
            const sm_batch batch = batch_of((const harvest *)self->harvests.data + task);
            SM_TRY(scan->take(scan->context, &batch, error));
        }
    }
    return SM_OK;
}

uint64_t sm_scan_bytes(const sm_points *points, unsigned threads)
{
    enum { FOR_AN_AXIS = 20, FOR_A_POINT = 64 };
    return points->count * (FOR_A_POINT + FOR_AN_AXIS * (points->dimensions + points->calipers)) +
           (uint64_t)threads * TASKS_A_THREAD * sizeof(harvest);
}

sm_status sm_scan_run(const sm_scan *scan, sm_error *error)
{
    scanning self = {.scan = scan};
    const sm_status status = run_rounds(&self, error);
    sm_prices_free(&self.prices);
    sm_region_free(&self.harvests);
    return status;
}
