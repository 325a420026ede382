/* The solver on graphs with sides. Each answer is held against its own dual, in whole units. */
#include "solve/bonus.h"
#include "support/test.h"

typedef struct shape {
    uint32_t left, right, degree;
    uint32_t most_left, most_right; /* capacities */
} shape;

static const shape shapes[] = {
    {1, 1, 1, 1, 1},     {7, 7, 3, 1, 1},      {60, 60, 2, 1, 1},     {50, 50, 50, 1, 1},
    {8, 300, 40, 1, 1},  {300, 8, 3, 1, 1},    {40, 40, 12, 3, 4},    {400, 12, 4, 1, 60},
    {5, 200, 90, 70, 2}, {30, 30, 9, 5000, 2}, {4000, 3, 2, 1, 3000},
};

typedef enum costs { DISTINCT, TIED, EQUAL, PRODUCTS, SENTINELS, COST_KINDS } costs;

typedef struct trial {
    shape shape;
    costs costs;
    uint64_t seed, random;
    sm_problem problem;
    sm_options *options;
    sm_solver solver;
    sm_edge_list matching;
    double *best; /* of each pair's weights, or minus infinity */
} trial;

static uint32_t below(trial *self, uint32_t limit)
{
    return (uint32_t)(sm_random(&self->random) % limit);
}

static double *best_of(const trial *self, uint32_t left, uint32_t right)
{
    return &self->best[(size_t)left * self->shape.right + right - self->shape.left];
}

static void draw_capacities(trial *self)
{
    sm_error error;
    assert_ok(sm_problem_make_capacities(&self->problem, &error));
    for (size_t vertex = 0; vertex < self->problem.vertices; vertex++) {
        const uint32_t most =
            self->problem.right[vertex] ? self->shape.most_right : self->shape.most_left;
        self->problem.capacity[vertex] = below(self, 16) == 0 ? 0 : 1 + below(self, most);
    }
}

static void begin(trial *self, shape size, costs kind, uint64_t seed)
{
    sm_error error;
    const size_t pairs = (size_t)size.left * size.right;
    *self = (trial){size,
                    kind,
                    seed,
                    seed,
                    .options = options_from(""),
                    .best = allocate(pairs * sizeof(double))};
    for (size_t pair = 0; pair < pairs; pair++)
        self->best[pair] = -INFINITY;
    self->problem.vertices = size.left + size.right;
    assert_ok(sm_problem_make_sides(&self->problem, &error));
    for (size_t vertex = 0; vertex < self->problem.vertices; vertex++)
        self->problem.right[vertex] = vertex >= size.left;
    if (size.most_left > 1 || size.most_right > 1)
        draw_capacities(self);
    self->solver = (sm_solver){&self->problem, .options = self->options};
}

static void end(trial *self)
{
    sm_solver_free(&self->solver);
    sm_problem_free(&self->problem);
    sm_edge_list_free(&self->matching);
    sm_options_free(self->options);
    free(self->best);
}

static double draw_cost(trial *self, uint32_t u, uint32_t v)
{
    const double fraction = (double)(sm_random(&self->random) >> 11) * 0x1p-53;
    return self->costs == TIED                               ? below(self, 3)
           : self->costs == EQUAL                            ? 1
           : self->costs == PRODUCTS                         ? (double)u * v
           : self->costs == SENTINELS && below(self, 3) == 0 ? 1e30
                                                             : fraction;
}

/* Pairs may repeat. With odd seeds the edges crowd together, so that neither side can be full. */
static void add_edges(trial *self, size_t count)
{
    sm_error error;
    for (size_t i = 0; i < count; i++) {
        const uint32_t u = below(self, self->shape.left), any = below(self, self->shape.right),
                       v = self->shape.left + (self->seed % 2 && u > 1 ? any / 4 : any);
        const double weight = -draw_cost(self, u, v);
        *best_of(self, u, v) = fmax(*best_of(self, u, v), weight);
        assert_ok(sm_edge_list_add(
            &self->solver.kept, i % 2 ? (sm_edge){u, v, weight} : (sm_edge){v, u, weight}, &error));
    }
}

/* Returns what the matching gains. */
static sm_wide check_matching(const trial *self, const sm_objective *objective)
{
    sm_wide gain = {0};
    uint32_t *uses = memset(allocate(self->problem.vertices * sizeof *uses), 0,
                            self->problem.vertices * sizeof *uses);
    for (size_t i = 0; i < self->matching.count; i++) {
        const sm_edge *edge = &self->matching.edges[i];
        assert_true(edge->u < self->shape.left && edge->v >= self->shape.left);
        assert_true(i == 0 || edge[-1].u < edge->u ||
                    (edge[-1].u == edge->u && edge[-1].v < edge->v));
        assert_true(edge->weight > -INFINITY && edge->weight <= *best_of(self, edge->u, edge->v));
        assert_true(++uses[edge->u] <= sm_capacity_at(&self->problem, edge->u));
        assert_true(++uses[edge->v] <= sm_capacity_at(&self->problem, edge->v));
        gain = sm_wide_add(gain, sm_wide_gain(objective, edge->weight));
    }
    free(uses);
    return gain;
}

/* From y alone: each pair's z is what its edge lacks. No matching gains more. */
static sm_wide bound_of(const trial *self, const sm_dual *dual)
{
    sm_wide bound = {0};
    for (uint32_t u = 0; u < self->problem.vertices; u++) {
        const sm_wide y = sm_dual_y(dual, u);
        assert_true(sm_wide_sign(y) >= 0);
        bound = sm_wide_add(bound, sm_wide_times(y, sm_capacity_at(&self->problem, u)));
        for (uint32_t v = self->shape.left; u < self->shape.left && v < self->problem.vertices; v++)
            if (*best_of(self, u, v) > -INFINITY) {
                const sm_wide z = sm_dual_beyond_ends(dual, (sm_edge){u, v, *best_of(self, u, v)});
                assert_true(self->problem.capacity || sm_wide_sign(z) <= 0);
                bound = sm_wide_add(bound, sm_wide_max(z, sm_wide_of(0)));
            }
    }
    assert_true(sm_wide_equal(bound, sm_dual_total(dual)));
    return bound;
}

static void assert_proved(const trial *self, const sm_dual *dual)
{
    require(sm_wide_equal(check_matching(self, &dual->objective), bound_of(self, dual)),
            "%" PRIu32 " x %" PRIu32 ", costs %d, seed %" PRIu64 ": the dual proves too little",
            self->shape.left, self->shape.right, (int)self->costs, self->seed);
}

/* The bonus is 2 to that power. */
static void aim(trial *self, int power, bool wide)
{
    sm_error error;
    sm_objective objective = sm_objective_for(ldexp(8, power / 8 * 8 + 8), wide);
    objective.bonus = sm_wide_power(power - objective.exponent);
    assert_ok(sm_solver_aim(&self->solver, &objective, &error));
}

static void for_each_trial(void (*check)(trial *))
{
    for (uint64_t seed = 0; seed < seeds(8); seed++)
        for (size_t i = 0; i < SM_COUNT_OF(shapes); i++)
            for (costs kind = DISTINCT; kind < COST_KINDS; kind++) {
                trial self;
                begin(&self, shapes[i], kind, seed);
                check(&self);
                end(&self);
            }
}

static size_t a_third_of_the_edges(const trial *self)
{
    return self->shape.left * self->shape.degree / 3 + 1;
}

/* Between solutions the bonus stays, or changes within its units or beyond them. */
static void solve_as_edges_come(trial *self)
{
    sm_error error;
    for (int round = 0; round < 4; round++) {
        if (round == 0 || below(self, 2))
            aim(self, (int)below(self, self->costs == SENTINELS ? 110 : 20), below(self, 3) == 0);
        add_edges(self, round == 2 ? 2 : a_third_of_the_edges(self));
        assert_ok(sm_solver_solve(&self->solver, &self->matching, &error));
        assert_proved(self, &self->solver.dual);
    }
}

TEST(the_dual_proves_each_solution_cold_or_warm)
{
    for_each_trial(solve_as_edges_come);
}

static void solve_for_the_most_pairs(trial *self)
{
    sm_error error;
    sm_bonus bonus = {0};
    self->problem.criterion = (sm_criterion){true, true, INFINITY};
    for (int round = 0; round < 3; round++) {
        add_edges(self, a_third_of_the_edges(self));
        assert_ok(sm_solve_with_bonus(&bonus, &self->solver, &self->matching, &error));
        assert_proved(self, &self->solver.dual);
        assert_proved(self, &bonus.count);
    }
    sm_dual_free(&bonus.count);
}

TEST(the_most_pairs_are_proved_whether_or_not_a_side_is_full)
{
    for_each_trial(solve_for_the_most_pairs);
}

/* Products behind an offset make each search long, and idle vertices make the graph large. */
static void solve_products(sm_solver *solver, sm_problem *problem, sm_edge_list *matching,
                           size_t vertices)
{
    enum { COUNT = 400 };
    sm_error error;
    *problem = (sm_problem){.heaviest = 1e15, .vertices = vertices};
    *solver = (sm_solver){problem, sm_options_or_defaults(NULL), .team = NULL};
    assert_ok(sm_problem_make_sides(problem, &error));
    for (uint32_t u = 0; u < COUNT; u++) {
        problem->right[COUNT + u] = true;
        for (uint32_t v = 0; v < COUNT; v++)
            assert_ok(
                sm_edge_list_add(&solver->kept, (sm_edge){u, COUNT + v, 1e15 - u * v}, &error));
    }
    const sm_objective objective = sm_objective_for(problem->heaviest, false);
    assert_ok(sm_solver_aim(solver, &objective, &error));
    assert_ok(sm_solver_solve(solver, matching, &error));
}

TEST(a_flow_takes_over_from_blossoms_whose_searches_grow_long)
{
    long double weights[2];
    for (int large = 0; large < 2; large++) {
        sm_solver solver;
        sm_problem problem;
        sm_edge_list matching = {0};
        solve_products(&solver, &problem, &matching, large ? 1 << 15 : 800);
        assert_int_equal(solver.has_given_up, large);
        assert_int_equal(matching.count, 400);
        weights[large] = sm_total_weight(&matching);
        sm_solver_free(&solver);
        sm_problem_free(&problem);
        sm_edge_list_free(&matching);
    }
    assert_true(weights[0] == weights[1]);
}

static bool count_down(void *calls, sm_phase phase, uint64_t done, uint64_t total)
{
    assert_true(phase == SM_PHASE_REFINING && done <= total);
    return --*(long *)calls != 0;
}

TEST(a_solution_can_be_cancelled_at_any_report)
{
    for (int wide = 0; wide < 2; wide++) {
        sm_status status = SM_CANCELLED;
        for (long nth = 1; status == SM_CANCELLED; nth++) {
            trial self;
            long calls = nth;
            begin(&self, (shape){200, 40, 10, 1, 9}, DISTINCT, 0);
            sm_options_on_progress(self.options, count_down, &calls);
            aim(&self, 4, wide);
            add_edges(&self, 2000);
            status = sm_solver_solve(&self.solver, &self.matching, NULL);
            assert_int_equal(status, calls > 0 ? SM_OK : SM_CANCELLED);
            assert_true(calls >= 0 && (status != SM_OK || nth > 2));
            end(&self);
        }
    }
}

RUN_TESTS(cmocka_unit_test(a_flow_takes_over_from_blossoms_whose_searches_grow_long),
          cmocka_unit_test(the_dual_proves_each_solution_cold_or_warm),
          cmocka_unit_test(the_most_pairs_are_proved_whether_or_not_a_side_is_full),
          cmocka_unit_test(a_solution_can_be_cancelled_at_any_report))
