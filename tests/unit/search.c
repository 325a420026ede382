/* The searches over points, against plain enumeration of their pairs. */
#include "search/line.h"
#include "search/scan.h"
#include "solve/bonus.h"
#include "support/test.h"

enum { COUNT = 220, BEST = 3, SEEDS = 112 };

static const sm_metric metrics[] = {
    {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_UNROUNDED},
    {SM_SUM_OF_SQUARES, 1, SM_AS_IT_IS, 0.5, SM_UNROUNDED},
    {SM_SUM_OF_SIZES, 1, SM_AS_IT_IS, 1, SM_UNROUNDED},
    {SM_SUM_OF_SQUARES, 1, SM_ARC, 6371, SM_UNROUNDED},
    {SM_SUM_OF_SQUARES, 10, SM_ROOT, 1, SM_UPWARD},
    {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_TO_NEAREST},
    {SM_LARGEST_SIZE, 1, SM_AS_IT_IS, 1, SM_TO_NEAREST},
};

typedef struct trial {
    sm_points points;
    bool right[COUNT];
    uint32_t stratum[COUNT], capacity[COUNT];
    double coordinates[COUNT * 40], calipered[COUNT];
    sm_problem problem;
    sm_options *options;
    sm_solver solver;
    sm_bonus bonus;
    sm_edge_list matching;
    double greatest[COUNT]; /* excess among the edges that a scan gave */
    const sm_dual *dual;
} trial;

static double uniform(uint64_t *random)
{
    return (double)(sm_random(random) >> 11) * 0x1p-53;
}

static void draw_points(trial *self, uint64_t seed, sm_metric metric, size_t dimensions)
{
    uint64_t random = seed;
    const uint64_t traits = sm_random(&random);
    const double size = metric.shape == SM_ARC ? 0.1 : 30,
                 offset = traits & 1 && size > 1 ? 1e6 : 0;
    self->points = (sm_points){COUNT,
                               dimensions,
                               self->coordinates,
                               metric,
                               traits & 2 ? self->right : NULL,
                               (traits & 12) == 0 ? self->stratum : NULL,
                               (traits & 48) == 0,
                               self->calipered,
                               {0.2},
                               .max_distance = INFINITY};
    for (size_t vertex = 0; vertex < COUNT; vertex++) {
        self->right[vertex] = sm_random(&random) % 5 < 3;
        self->stratum[vertex] = (uint32_t)(sm_random(&random) % 3);
        self->capacity[vertex] = self->right[vertex] ? 1 : (uint32_t)(sm_random(&random) % 4);
        self->calipered[vertex] = uniform(&random);
        for (size_t axis = 0; axis < dimensions; axis++) {
            const double value = uniform(&random) + (traits & 64 ? self->right[vertex] / 2.0 : 0);
            self->coordinates[vertex * dimensions + axis] =
                offset + size * ((traits & 384) == 0 ? floor(3 * value) : value);
        }
    }
    if ((traits & 1536) == 0)
        self->points.max_distance = sm_distance(&self->points, 0, 1);
}

static bool edge_between(const trial *self, uint32_t u, uint32_t v, sm_edge *edge)
{
    *edge = (sm_edge){u, v, 0 - sm_distance(&self->points, u, v)};
    return sm_may_pair(&self->points, u, v) && -edge->weight <= self->points.max_distance;
}

/* On one edge in so many, so that the others violate the dual. */
static void solve(trial *self, uint64_t sparseness, bool capacities)
{
    sm_error error;
    self->options = options_from("minimize=yes");
    self->problem = (sm_problem){sm_criterion_of(self->options), 0, COUNT, self->points.right,
                                 .capacity = capacities ? self->capacity : NULL};
    self->solver = (sm_solver){&self->problem, self->options, .team = NULL};
    sm_edge edge;
    for (uint32_t u = 0; u < COUNT; u++)
        for (uint32_t v = 0; v < u; v++)
            if (edge_between(self, u, v, &edge) && sm_mix(u * COUNT + v) % sparseness == 0)
                assert_ok(sm_edge_list_add(&self->solver.kept, edge, &error));
    assert_ok(sm_solve_with_bonus(&self->bonus, &self->solver, &self->matching, &error));
}

static void end(trial *self)
{
    sm_solver_free(&self->solver);
    sm_dual_free(&self->bonus.count);
    sm_edge_list_free(&self->matching);
    sm_options_free(self->options);
    free(self);
}

static double excess_of(const trial *self, sm_edge edge)
{
    return self->dual ? ldexp(sm_dual_excess(self->dual, edge), self->dual->objective.exponent)
                      : edge.weight;
}

static sm_status take(void *context, const sm_batch *edges, sm_error *error)
{
    (void)error;
    trial *self = context;
    for (size_t i = 0; i < edges->count; i++) {
        sm_edge edge;
        assert_true(edge_between(self, edges->u[i], edges->v[i], &edge));
        assert_true(edge.weight == -edges->weight[i]);
        assert_true(!self->points.right || self->right[edge.v]);
        self->greatest[edge.u] = fmax(self->greatest[edge.u], excess_of(self, edge));
        self->greatest[edge.v] = fmax(self->greatest[edge.v], excess_of(self, edge));
    }
    return SM_OK;
}

/* Returns the points that have a violated edge. */
static size_t check_scan(trial *self, const sm_dual *dual, sm_scan_method method, sm_simd simd)
{
    sm_error error;
    sm_point_index index = {0};
    double stated[COUNT];
    size_t violated = 0;
    self->dual = dual;
    self->options->simd = simd;
    for (size_t vertex = 0; vertex < COUNT; vertex++)
        self->greatest[vertex] = -INFINITY;
    assert_ok(sm_tree_build(&index.tree, &self->points, NULL, &error));
    const sm_scan scan = {&index,       self->options,    .shares = 1,  .best = BEST,
                          .random = 1,  .method = method, .dual = dual, .excess = stated,
                          .take = take, .context = self};
    assert_ok(sm_scan_run(&scan, &error));
    sm_point_index_free(&index);
    for (uint32_t u = 0; u < COUNT; u++) {
        double most = -INFINITY;
        sm_edge edge;
        for (uint32_t v = 0; v < COUNT; v++)
            most = edge_between(self, u, v, &edge) ? fmax(most, excess_of(self, edge)) : most;
        violated += most > 0;
        if (!dual)
            assert_true(stated[u] == most && self->greatest[u] == most);
        else if (most > 0)
            assert_true(stated[u] >= most && self->greatest[u] > 0 &&
                        stated[u] <= 1.25 * most + 1e-6);
        else
            assert_true(stated[u] == 0);
    }
    return violated;
}

TEST(the_tree_and_the_tiles_find_what_enumeration_does)
{
    static const size_t dimensions[] = {1, 2, 3, 7, 40};
    size_t violated = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial *self = allocate(sizeof *self);
        draw_points(self, seed, metrics[seed % SM_COUNT_OF(metrics)],
                    dimensions[seed % SM_COUNT_OF(dimensions)]);
        solve(self, seed % 2 ? 1 : 60, self->points.right && seed % 3 == 0);
        const sm_dual *duals[] = {NULL, &self->solver.dual, &self->bonus.count};
        for (size_t i = 0; i < (self->bonus.count.y ? 3U : 2U); i++) {
            violated += check_scan(self, duals[i], SM_BY_TREE, SM_SIMD_NONE);
            for (sm_simd simd = SM_SIMD_NONE;
                 self->points.metric.norm != SM_LARGEST_SIZE && simd <= SM_SIMD_AVX512; simd++)
                check_scan(self, duals[i], SM_BY_TILES, simd);
        }
        end(self);
    }
    assert_true(violated > SEEDS * COUNT / 4);
}

TEST(a_line_is_solved_as_by_a_flow_and_its_prices_cover_every_pair)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial *self = allocate(sizeof *self);
        sm_error error;
        sm_groups groups;
        sm_head_start start = {0};
        draw_points(self, seed, metrics[0], 1);
        self->points.right = self->right;
        self->points.calipers = 0;
        self->points.max_distance = INFINITY;
        const uint32_t *capacity = seed % 2 ? self->capacity : NULL;
        solve(self, 1, capacity);
        assert_true(sm_is_a_line(&self->points, capacity));
        assert_ok(sm_groups_init(&groups, &self->points, &error));
        assert_ok(sm_solve_line(&self->points, &groups, capacity, &start, &error));
        assert_int_equal(start.edges.count, self->matching.count);
        assert_true(fabsl(sm_total_weight(&start.edges) - sm_total_weight(&self->matching)) < 1e-9);
        const long double *prices = start.prices.data;
        long double bound = 0;
        for (uint32_t u = 0; u < COUNT; u++) {
            sm_edge edge;
            bound += (prices[u] + start.bonus / 2) * (capacity ? capacity[u] : 1);
            for (uint32_t v = 0; v < u; v++)
                assert_true(!edge_between(self, u, v, &edge) ||
                            prices[u] + prices[v] >= edge.weight);
        }
        assert_true(fabsl(bound - start.bonus * start.edges.count - sm_total_weight(&start.edges)) <
                    1e-9);
        sm_head_start_free(&start);
        sm_groups_free(&groups);
        end(self);
    }
}

RUN_TESTS(cmocka_unit_test(the_tree_and_the_tiles_find_what_enumeration_does),
          cmocka_unit_test(a_line_is_solved_as_by_a_flow_and_its_prices_cover_every_pair))
