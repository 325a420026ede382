/* The room for edges, when passes gain nothing. */
#include "later_passes/pacing.h"
#include "support/test.h"

enum { VERTICES = 2000, FIRST_CAP = 4 * VERTICES, PASSES = 100 };

/* Adds what it may in each pass. Gives the passes until it is stuck, and the most edges kept. */
static uint64_t stall(const char *settings, size_t *most)
{
    sm_error error;
    sm_options *options = options_from(settings);
    const sm_budget budget = {options, .vertices = VERTICES};
    const sm_problem problem = {.heaviest = 1, .vertices = VERTICES};
    const sm_objective objective = sm_objective_for(1, false);
    sm_solver solver = {&problem, options, .team = NULL};
    sm_matching best = {.gap = 0.5};
    sm_pacing pacing;
    uint64_t random = 1;
    sm_pacing_init(&pacing, FIRST_CAP, VERTICES);
    assert_ok(sm_solver_aim(&solver, &objective, &error));
    assert_ok(sm_solver_solve(&solver, &best.list, &error));
    for (*most = 0; best.passes < PASSES && !sm_pacing_is_stuck(&pacing);) {
        best.passes++;
        sm_pacing_review(&pacing, &budget, &best);
        const size_t wanted = sm_min(sm_pacing_intake(&pacing, &budget), FIRST_CAP);
        assert_ok(sm_pacing_make_room(&pacing, &budget, &best, &solver, wanted, &error));
        for (size_t i = 0; i < wanted; i++) {
            const sm_edge edge = {0, 1 + (uint32_t)(sm_random(&random) % (VERTICES - 1)), 1};
            assert_ok(sm_edge_list_add(&solver.kept, edge, &error));
        }
        *most = sm_max(*most, solver.kept.count);
        assert_ok(sm_solver_solve(&solver, &best.list, &error));
    }
    if (options->memory)
        assert_in_range(*most, FIRST_CAP, sm_budget_edges(&budget, options->memory));
    const uint64_t passes = best.passes;
    sm_matching_clear(&best);
    sm_solver_free(&solver);
    sm_options_free(options);
    return passes;
}

TEST(a_given_size_holds_and_ends_a_run_that_gains_nothing)
{
    size_t most;
    assert_in_range(stall("exact=yes memory=14M", &most), 12, PASSES - 1);
}

TEST(by_default_no_edge_is_dropped_without_a_gain)
{
    size_t most;
    assert_int_equal(stall("exact=yes", &most), PASSES);
    assert_in_range(most, (PASSES - 2) * FIRST_CAP, PASSES * FIRST_CAP);
}

RUN_TESTS(cmocka_unit_test(a_given_size_holds_and_ends_a_run_that_gains_nothing),
          cmocka_unit_test(by_default_no_edge_is_dropped_without_a_gain))
