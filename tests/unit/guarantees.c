/* What each algorithm promises, against brute force on small graphs and edge by edge on large. */
#include "onepass/local_ratio.h"
#include "onepass/shadow_step.h"
#include "subgraph/keeper.h"
#include "support/graphs.h"

#include <float.h>
#include <math.h>

static graph small_graph(uint64_t seed)
{
    return random_graph(seed, 2 + (uint32_t)(seed % 11), 1 + sm_mix(seed) % 70,
                        (weights)(seed % WEIGHT_KINDS));
}

static void assert_dual_is_feasible(const sm_matching *matching, const graph *edges)
{
    size_t count;
    const double *y = sm_matching_dual(matching, &count);
    long double sum = 0;
    require(y, "there is no dual");
    for (size_t i = 0; i < edges->count; i++)
        require((long double)y[edges->u[i]] + y[edges->v[i]] >= edges->weight[i],
                "edge %zu is not covered", i);
    for (size_t vertex = 0; vertex < count; vertex++) {
        assert_true(y[vertex] >= 0 && isfinite(y[vertex]));
        sum += y[vertex];
    }
    assert_true(sm_matching_upper_bound(matching) >= sum);
}

/* Returns the share of the optimum. */
static double check_small(uint64_t seed, const char *settings, double ratio)
{
    graph edges = small_graph(seed);
    sm_matching *matching = match_graph(&edges, settings, 64);
    long double optimum = brute_force(&edges), weight = exact_weight(matching);
    assert_is_matching_of(matching, &edges);
    require(weight * ratio >= optimum, "seed %d: the ratio is broken", (int)seed);
    require(sm_matching_upper_bound(matching) >= optimum, "seed %d: the bound is false", (int)seed);
    if (strstr(settings, "refine") || strstr(settings, "local-ratio"))
        assert_dual_is_feasible(matching, &edges);
    sm_matching_free(matching);
    free_graph(&edges);
    return (double)(weight / optimum);
}

TEST(shadow_matching_keeps_its_ratio_on_multigraphs)
{
    for (uint64_t seed = 0; seed < 1500; seed++) {
        check_small(seed, "", sm_shadow_ratio(1.717));
        check_small(seed, "k=1.1", sm_shadow_ratio(1.1));
    }
}

TEST(local_ratio_keeps_its_ratio_and_bound)
{
    for (uint64_t seed = 0; seed < 1500; seed++) {
        check_small(seed, "algorithm=local-ratio", 2 * 1.1 * 1.1);
        check_small(seed, "algorithm=local-ratio epsilon=0.001", 2 * 1.001 * 1.001);
    }
}

TEST(refinement_is_nearly_optimal_on_small_graphs)
{
    enum { GRAPHS = 3000 };
    double sum = 0, worst = 1;
    for (uint64_t seed = 0; seed < GRAPHS; seed++) {
        double share = check_small(seed, "refine=yes", sm_shadow_ratio(1.717));
        sum += share;
        worst = fmin(worst, share);
    }
    print_message("mean %.4f and worst %.4f of the optimum\n", sum / GRAPHS, worst);
    assert_true(sum / GRAPHS > 0.999 && worst > 0.98);
}

TEST(the_bound_survives_compaction)
{
    for (uint64_t seed = 0; seed < 1500; seed++)
        check_small(seed,
                    seed % 2 ? "refine=yes keep=2" : "refine=yes keep=3 algorithm=local-ratio",
                    sm_shadow_ratio(1.717));
}

TEST(large_graphs_have_feasible_duals_and_never_get_lighter)
{
    static const char *const settings[][2] = {
        {"", "refine=yes keep=4"},
        {"algorithm=local-ratio", "algorithm=local-ratio refine=yes keep=8"}};
    for (uint64_t seed = 0; seed < 2 * (uint64_t)WEIGHT_KINDS; seed++) {
        graph edges = random_graph(seed, 2000, 100000, (weights)(seed / 2));
        sm_matching *plain = match_graph(&edges, settings[seed % 2][0], 65536);
        sm_matching *refined = match_graph(&edges, settings[seed % 2][1], 65536);
        assert_is_matching_of(refined, &edges);
        assert_dual_is_feasible(refined, &edges);
        assert_true(exact_weight(refined) >= exact_weight(plain));
        sm_matching_free(plain);
        sm_matching_free(refined);
        free_graph(&edges);
    }
}

/* Points in clusters of unlike density, each joined to its nearest few dozen, as images are. */
static graph near_neighbours(uint32_t vertices, uint32_t reach)
{
    graph edges = random_graph(1, vertices, (size_t)vertices * reach, UNIFORM);
    for (size_t i = 0; i < edges.count; i++) {
        const uint32_t u = edges.u[i] = (uint32_t)(i / reach);
        edges.v[i] = (u + 1 + (uint32_t)(i % reach)) % vertices;
        edges.weight[i] = 0.8 + 0.17 * sin(u * 0.004) - 0.02 * edges.weight[i];
    }
    return edges;
}

static int by_weight(const void *a, const void *b)
{
    return (((const sm_edge *)a)->weight > ((const sm_edge *)b)->weight) -
           (((const sm_edge *)a)->weight < ((const sm_edge *)b)->weight);
}

TEST(one_pass_comes_within_a_hundredth_in_any_order)
{
    graph edges = near_neighbours(3000, 60);
    sm_matching *best = match_graph(&edges, "exact=yes", edges.count);
    sm_edge *sorted = allocate(edges.count * sizeof *sorted);
    for (size_t i = 0; i < edges.count; i++)
        sorted[i] = (sm_edge){edges.u[i], edges.v[i], edges.weight[i]};
    qsort(sorted, edges.count, sizeof *sorted, by_weight);
    for (int order = 0; order < 3; order++) {
        for (size_t i = 0; order > 0 && i < edges.count; i++) {
            const sm_edge edge = sorted[order == 1 ? i : edges.count - 1 - i];
            edges.u[i] = edge.u;
            edges.v[i] = edge.v;
            edges.weight[i] = edge.weight;
        }
        sm_matching *matching = match_graph(&edges, "refine=yes keep=8", edges.count);
        const double share = sm_matching_weight(matching) / sm_matching_weight(best);
        require(share > 0.99, "order %d: %.4f of the optimum", order, share);
        sm_matching_free(matching);
    }
    free(sorted);
    sm_matching_free(best);
    free_graph(&edges);
}

TEST(batches_and_simd_do_not_change_a_refined_result)
{
    graph edges = random_graph(5, 3000, 300000, UNIFORM);
    sm_matching *one = match_graph(&edges, "refine=yes keep=4 algorithm=local-ratio", 65536);
    sm_matching *other =
        match_graph(&edges, "refine=yes keep=4 algorithm=local-ratio simd=none", 333);
    assert_same_matching(one, other);
    assert_true(sm_matching_weight(one) > 0.95 * sm_matching_upper_bound(one));
    sm_matching_free(one);
    sm_matching_free(other);
    free_graph(&edges);
}

/* The inner edges come first, so the one augmenting path runs the whole length. */
TEST(a_long_augmenting_path_is_followed)
{
    enum { LENGTH = 3001 };
    graph path = random_graph(0, LENGTH + 1, LENGTH, UNIT);
    for (uint32_t i = 0; i < LENGTH; i++) {
        path.u[i] = i < LENGTH / 2 ? 2 * i + 1 : 2 * (i - LENGTH / 2);
        path.v[i] = path.u[i] + 1;
    }
    sm_matching *plain = match_graph(&path, "", LENGTH),
                *refined = match_graph(&path, "refine=yes", LENGTH);
    assert_true(sm_matching_weight(plain) == 1500 && sm_matching_weight(refined) == 1501);
    sm_matching_free(plain);
    sm_matching_free(refined);
    free_graph(&path);
}

TEST(blossoms_do_not_stop_a_maximum_matching_on_equal_weights)
{
    for (uint64_t seed = 0; seed < 400; seed++) {
        graph edges = random_graph(seed, 14, 16 + seed % 12, UNIT);
        sm_matching *matching = match_graph(&edges, "refine=yes", 64);
        assert_true(sm_matching_weight(matching) == brute_force(&edges));
        sm_matching_free(matching);
        free_graph(&edges);
    }
}

TEST(rising_weights_do_not_outgrow_the_stores)
{
    sm_error error;
    sm_keeper keeper;
    sm_local_ratio local_ratio;
    graph edges = random_graph(1, 4000, 600000, RISING);
    sm_keeper_init(&keeper, 6, SM_SIMD_NONE, NULL);
    sm_local_ratio_init(&local_ratio, 0.1, SM_SIMD_NONE);
    assert_ok(sm_keeper_grow(&keeper, edges.vertices, &error));
    assert_ok(sm_local_ratio_grow(&local_ratio, edges.vertices, &error));
    for (size_t first = 0; first < edges.count; first += 100) {
        sm_batch part = slice_of(&edges, first, 100);
        assert_ok(sm_keeper_feed(&keeper, &part, &error));
        assert_ok(sm_local_ratio_feed(&local_ratio, &part, &error));
        assert_in_range(keeper.kept.count, 0, 6 * edges.vertices);
        assert_in_range(local_ratio.stack.count, 0, 11 * edges.vertices + 65536);
    }
    sm_matching *matching = match_graph(&edges, "algorithm=local-ratio", 65536);
    assert_true(sm_matching_weight(matching) * 2 * 1.1 * 1.1 >= sm_matching_upper_bound(matching));
    sm_matching_free(matching);
    sm_keeper_free(&keeper);
    sm_local_ratio_free(&local_ratio);
    free_graph(&edges);
}

RUN_TESTS(cmocka_unit_test(shadow_matching_keeps_its_ratio_on_multigraphs),
          cmocka_unit_test(local_ratio_keeps_its_ratio_and_bound),
          cmocka_unit_test(refinement_is_nearly_optimal_on_small_graphs),
          cmocka_unit_test(the_bound_survives_compaction),
          cmocka_unit_test(large_graphs_have_feasible_duals_and_never_get_lighter),
          cmocka_unit_test(one_pass_comes_within_a_hundredth_in_any_order),
          cmocka_unit_test(batches_and_simd_do_not_change_a_refined_result),
          cmocka_unit_test(a_long_augmenting_path_is_followed),
          cmocka_unit_test(blossoms_do_not_stop_a_maximum_matching_on_equal_weights),
          cmocka_unit_test(rising_weights_do_not_outgrow_the_stores))
