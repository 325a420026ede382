/* Matchers with a goal: against brute force, edge by edge against their proofs, and their API. */
#include "support/graphs.h"

#include <float.h>
#include <math.h>
#include <unistd.h>

static sm_status make_pass(sm_matcher *matcher, const graph *edges, bool *again, sm_error *error)
{
    const sm_batch all = slice_of(edges, 0, edges->count);
    const sm_status status = sm_matcher_push(matcher, &all, error);
    return status == SM_OK ? sm_matcher_end_pass(matcher, again, error) : status;
}

static long double shared_z(const sm_odd_set *sets, uint32_t a, uint32_t b)
{
    while (a != b && a != SM_NO_SET && b != SM_NO_SET)
        *(a > b ? &a : &b) = sets[a > b ? a : b].parent;
    long double z = 0;
    for (uint32_t set = a == b ? a : SM_NO_SET; set != SM_NO_SET; set = sets[set].parent)
        z += sets[set].z;
    return z;
}

/* Returns the number of odd sets. */
static size_t assert_proof_holds(const sm_matching *matching, const graph *edges)
{
    size_t vertices, count;
    const uint32_t *set_of;
    const double *y = sm_matching_dual(matching, &vertices);
    const sm_odd_set *sets = sm_matching_odd_sets(matching, &count, &set_of);
    require(y, "there is no dual");
    for (size_t i = 0; i < edges->count; i++) {
        const uint32_t u = edges->u[i], v = edges->v[i];
        require((long double)y[u] + y[v] + (sets ? shared_z(sets, set_of[u], set_of[v]) : 0) >=
                    edges->weight[i],
                "edge %zu is not covered", i);
    }
    long double sum = 0;
    for (size_t vertex = 0; vertex < vertices; vertex++)
        sum += y[vertex];
    for (size_t i = 0; i < count; i++)
        sum += (long double)sets[i].z * (sets[i].size - 1) / 2;
    /* Each published value is rounded up. */
    assert_true(sum <= sm_matching_upper_bound(matching) * (1 + 1e-15L) +
                           4 * (long double)vertices * DBL_TRUE_MIN);
    return count;
}

/* Weights from all over the range of a double may leave the rounding of the widest units open. */
static bool is_proved_in_full(const sm_matching *matching, weights kind)
{
    const double loss = sm_matching_possible_loss(matching);
    if (sm_matching_is_optimal(matching))
        return loss == 0;
    return kind == ANY_DOUBLE && loss > 0 && loss <= exact_weight(matching) * 0x1p-175L &&
           sm_matching_gap(matching) > 0;
}

TEST(the_optimum_of_small_graphs_is_found_and_proved)
{
    static const char *const settings[] = {"exact=yes", "exact=yes keep=2",
                                           "gap=0 keep=3 algorithm=local-ratio"};
    size_t with_sets = 0, with_passes = 0;
    for (uint64_t seed = 0; seed < seeds(6000); seed++) {
        const weights kind = (weights)(seed / 3 % WEIGHT_KINDS);
        graph edges = random_graph(seed, 2 + (uint32_t)(seed % 11), 1 + sm_mix(seed) % 90, kind);
        sm_matching *matching = match_graph(&edges, settings[seed % 3], 64);
        const long double optimum = brute_force(&edges), weight = exact_weight(matching);
        assert_is_matching_of(matching, &edges);
        require(kind <= SMALL_INTEGERS
                    ? weight == optimum && sm_matching_upper_bound(matching) == optimum
                    : weight >= optimum * (1 - 1e-9),
                "seed %d: not the optimum", (int)seed);
        assert_true(is_proved_in_full(matching, kind) && sm_matching_gap(matching) <= 1e-9);
        assert_true(seed % 3 > 0 || sm_matching_passes(matching) == 1);
        with_sets += assert_proof_holds(matching, &edges) > 0;
        with_passes += sm_matching_passes(matching) > 2;
        sm_matching_free(matching);
        free_graph(&edges);
    }
    print_message("%zu proofs had odd sets, and %zu took over two passes\n", with_sets,
                  with_passes);
    assert_true(with_sets > seeds(6000) / 12 && with_passes > seeds(6000) / 60);
}

TEST(whole_weights_are_exact_beyond_a_billionth)
{
    for (uint64_t seed = 0; seed < seeds(300); seed++) {
        graph edges = random_graph(seed, 11, 80, SMALL_INTEGERS);
        for (size_t i = 0; i < edges.count; i++)
            edges.weight[i] += 0x1p52;
        sm_matching *matching = match_graph(&edges, "exact=yes keep=2", 64);
        assert_true(exact_weight(matching) == brute_force(&edges));
        sm_matching_free(matching);
        free_graph(&edges);
    }
}

TEST(every_pass_on_larger_graphs_leaves_a_true_proof)
{
    for (weights kind = UNIT; kind < WEIGHT_KINDS; kind++) {
        sm_error error;
        graph edges = random_graph(kind, 1001, 30000, kind);
        sm_matcher *matcher = matcher_from(kind % 2 ? "exact=yes keep=2" : "exact=yes keep=8");
        sm_matching *plain = match_graph(&edges, "", edges.count), *so_far;
        long double weight = exact_weight(plain);
        double gap = 1;
        for (bool again = true; again; sm_matching_free(so_far)) {
            assert_ok(make_pass(matcher, &edges, &again, &error));
            assert_ok(sm_matcher_snapshot(matcher, &so_far, &error));
            assert_is_matching_of(so_far, &edges);
            assert_proof_holds(so_far, &edges);
            assert_true(exact_weight(so_far) >= weight * (1 - 1e-14) &&
                        sm_matching_gap(so_far) <= gap + 1e-14);
            assert_true(again ? !sm_matching_is_optimal(so_far) : is_proved_in_full(so_far, kind));
            assert_true(sm_matching_passes(so_far) < 40);
            weight = exact_weight(so_far);
            gap = sm_matching_gap(so_far);
        }
        sm_matching_free(plain);
        sm_matcher_free(matcher);
        free_graph(&edges);
    }
}

static void shuffle(graph *edges, uint64_t seed)
{
    for (size_t i = edges->count; i > 1; i--) {
        const size_t other = sm_random(&seed) % i;
        const sm_edge edge = {edges->u[other], edges->v[other], edges->weight[other]};
        edges->u[other] = edges->u[i - 1];
        edges->v[other] = edges->v[i - 1];
        edges->weight[other] = edges->weight[i - 1];
        edges->u[i - 1] = edge.u;
        edges->v[i - 1] = edge.v;
        edges->weight[i - 1] = edge.weight;
    }
}

TEST(the_order_of_a_later_pass_changes_nothing)
{
    for (weights kind = SMALL_INTEGERS; kind <= RISING; kind++) {
        sm_error error;
        sm_matching *matching;
        graph edges = random_graph(7, 200, 20000, kind);
        sm_matching *expected = match_graph(&edges, "exact=yes keep=2 simd=none", 100);
        sm_matcher *matcher = matcher_from("exact=yes keep=2");
        for (bool again = true; again; shuffle(&edges, 1))
            assert_ok(make_pass(matcher, &edges, &again, &error));
        assert_ok(sm_matcher_finish(matcher, &matching, &error));
        assert_same_matching(matching, expected);
        assert_int_equal(sm_matching_passes(matching), sm_matching_passes(expected));
        sm_matching_free(matching);
        sm_matching_free(expected);
        sm_matcher_free(matcher);
        free_graph(&edges);
    }
}

TEST(other_edges_in_a_later_pass_are_refused)
{
    static const char *const says[] = {"fewer edges", "more edges",  "other edges",
                                       "other edges", "other edges", "more vertices"};
    for (size_t change = 0; change < SM_COUNT_OF(says); change++) {
        sm_error error;
        sm_matching *matching;
        bool again;
        graph edges = random_graph(1, 100, 5000, UNIFORM);
        sm_matcher *matcher = matcher_from("exact=yes keep=2");
        edges.count -= change == 1;
        assert_ok(make_pass(matcher, &edges, &again, &error));
        assert_true(again);
        edges.count = change == 0 ? 4999 : 5000;
        edges.weight[9] = change == 2   ? nextafter(edges.weight[9], 0)
                          : change == 3 ? DBL_MAX
                                        : edges.weight[9];
        edges.u[9] = change == 4 ? edges.u[10] : change == 5 ? 100 : edges.u[9];
        assert_int_equal(make_pass(matcher, &edges, &again, &error), SM_BAD_DATA);
        assert_contains(error.message, says[change]);
        assert_int_equal(sm_matcher_finish(matcher, &matching, &error), SM_BAD_USAGE);
        sm_matcher_free(matcher);
        free_graph(&edges);
    }
}

TEST(a_matcher_never_finishes_short_of_its_goal_unless_told)
{
    static const char *const settings[] = {"exact=yes keep=2", "exact=yes keep=2 passes=1",
                                           "exact=yes"};
    graph edges = random_graph(1, 100, 5000, UNIFORM);
    const sm_batch all = slice_of(&edges, 0, edges.count);
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        sm_error error;
        sm_matching *matching;
        sm_matcher *matcher = matcher_from(settings[i]);
        assert_ok(sm_matcher_push(matcher, &all, &error));
        assert_int_equal(sm_matcher_finish(matcher, &matching, &error), i ? SM_OK : SM_BAD_USAGE);
        assert_true(i == 0 ? !matching : sm_matching_is_optimal(matching) == (i == 2));
        sm_matching_free(matching);
        sm_matcher_free(matcher);
    }
    free_graph(&edges);
}

static sm_status drain_all(sm_source *source, const sm_options *options, sm_matching **matching,
                           sm_error *error)
{
    sm_matcher *matcher;
    *matching = NULL;
    sm_status status = sm_matcher_new(&matcher, options, error);
    if (status == SM_OK)
        status = sm_matcher_drain(matcher, source, error);
    if (status == SM_OK)
        status = sm_matcher_finish(matcher, matching, error);
    sm_matcher_free(matcher);
    sm_source_close(source);
    return status;
}

TEST(a_generator_starts_over_without_scratch_space)
{
    sm_error error;
    sm_source *source;
    sm_matching *matching;
    sm_options *options = options_from("exact=yes keep=2 scratch=absent");
    assert_ok(sm_source_generate(&source, "rmat", 500, 100000, 1, options, &error));
    assert_ok(drain_all(source, options, &matching, &error));
    assert_true(sm_matching_is_optimal(matching) && sm_matching_passes(matching) > 1);
    sm_matching_free(matching);
    sm_options_free(options);
}

static void replace_file(void *other, sm_notice kind, const char *text)
{
    if (kind == SM_NOTICE_PASS && strstr(text, "pass 1 "))
        convert(other, "graph.sme", "");
}

TEST(a_file_that_is_replaced_between_passes_is_refused)
{
    graph edges = random_graph(1, 100, 5000, UNIFORM);
    write_graph("same.tsv", &edges);
    edges.weight[9] /= 2;
    write_graph("reweighted.tsv", &edges);
    edges.count--;
    write_graph("shorter.tsv", &edges);
    free_graph(&edges);
    char others[][16] = {"same.tsv", "reweighted.tsv", "shorter.tsv"};
    for (size_t i = 0; i < SM_COUNT_OF(others); i++) {
        sm_error error;
        sm_source *source;
        sm_matching *matching;
        sm_options *options = options_from("exact=yes keep=2");
        sm_options_on_notice(options, replace_file, others[i]);
        convert("same.tsv", "graph.sme", "");
        assert_ok(sm_source_open(&source, &(const char *){"graph.sme"}, 1, options, &error));
        assert_int_equal(drain_all(source, options, &matching, &error), i ? SM_BAD_DATA : SM_OK);
        if (i > 0)
            assert_contains(error.message, "graph.sme: the input has changed");
        sm_matching_free(matching);
        sm_options_free(options);
    }
}

static bool count_down(void *calls, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)phase;
    assert_true(total == 0 || done <= total);
    return --*(long *)calls != 0;
}

TEST(a_run_can_be_cancelled_at_any_report)
{
    graph edges = random_graph(1, 100, 5000, UNIFORM);
    write_graph("graph.tsv", &edges);
    free_graph(&edges);
    sm_status status = SM_CANCELLED;
    for (long nth = 1; status == SM_CANCELLED; nth++) {
        sm_error error;
        sm_source *source;
        sm_matching *matching;
        long calls = nth;
        sm_options *options = options_from("exact=yes keep=2 threads=1 scratch=.");
        sm_options_on_progress(options, count_down, &calls);
        assert_ok(sm_source_open(&source, &(const char *){"graph.tsv"}, 1, options, &error));
        status = drain_all(source, options, &matching, &error);
        assert_int_equal(status, calls > 0 ? SM_OK : SM_CANCELLED);
        assert_true(status != SM_OK || nth > 8);
        sm_matching_free(matching);
        sm_options_free(options);
    }
}

TEST(costs_and_capacities_from_memory)
{
    const uint32_t u[] = {0, 0, 1, 2, 1}, v[] = {3, 4, 3, 3, 0};
    const double cost[] = {-1, 0, 2, 5, 1};
    sm_error error;
    sm_matching *matching;
    size_t count;
    sm_matcher *matcher = matcher_from("minimize=yes bipartite=yes target-capacity=2");
    assert_ok(sm_matcher_push(matcher, &(sm_batch){3, u, v, cost}, &error));
    assert_ok(sm_matcher_snapshot(matcher, &matching, &error));
    assert_true(sm_matching_weight(matching) == 1 && sm_matching_unused(matching) == 3);
    sm_matching_free(matching);
    assert_ok(sm_matcher_push(matcher, &(sm_batch){1, u + 3, v + 3, cost + 3}, &error));
    assert_ok(sm_matcher_finish(matcher, &matching, &error));
    assert_true(sm_matching_edges(matching, &count)[2].weight == 5 && count == 3);
    assert_true(sm_matching_lower_bound(matching) == 7 && sm_matching_most_pairs(matching) == 3);
    assert_null(sm_matching_dual(matching, &count));
    sm_matching_free(matching);
    sm_matcher_free(matcher);

    matcher = matcher_from("capacity=2 bipartite=yes");
    assert_int_equal(
        sm_matcher_push(matcher, &(sm_batch){5, u, v, (double[]){1, 1, 1, 1, 1}}, &error),
        SM_BAD_DATA);
    assert_contains(error.message, "vertex 0 is on both sides");
    sm_matcher_free(matcher);
}

TEST(a_long_batch_is_taken_whole_under_capacities)
{
    graph edges = random_graph(1, 3000, 140000, (weights)0);
    sm_matching *whole = match_graph(&edges, "capacity=2", edges.count),
                *cut = match_graph(&edges, "capacity=2", 1000);
    assert_true(sm_matching_weight(whole) == sm_matching_weight(cut) &&
                sm_matching_upper_bound(whole) == sm_matching_upper_bound(cut));
    sm_matching_free(whole);
    sm_matching_free(cut);
    free_graph(&edges);
}

TEST(a_source_and_a_matcher_must_agree_on_signs)
{
    static const char *const settings[][2] = {{"", "minimize=yes"}, {"signed=yes", "exact=yes"}};
    write_text("costs", "1 2 0\n2 3 1\n");
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        sm_error error;
        sm_source *source;
        sm_options *options = options_from(settings[i][0]);
        sm_matcher *matcher = matcher_from(settings[i][1]);
        assert_ok(sm_source_open(&source, &(const char *){"costs"}, 1, options, &error));
        assert_int_equal(sm_matcher_drain(matcher, source, &error), SM_BAD_USAGE);
        sm_matcher_free(matcher);
        sm_source_close(source);
        sm_options_free(options);
    }
}

RUN_TESTS(cmocka_unit_test(costs_and_capacities_from_memory),
          cmocka_unit_test(a_long_batch_is_taken_whole_under_capacities),
          cmocka_unit_test(a_source_and_a_matcher_must_agree_on_signs),
          cmocka_unit_test(the_optimum_of_small_graphs_is_found_and_proved),
          cmocka_unit_test(whole_weights_are_exact_beyond_a_billionth),
          cmocka_unit_test(every_pass_on_larger_graphs_leaves_a_true_proof),
          cmocka_unit_test(the_order_of_a_later_pass_changes_nothing),
          cmocka_unit_test(other_edges_in_a_later_pass_are_refused),
          cmocka_unit_test(a_matcher_never_finishes_short_of_its_goal_unless_told),
          cmocka_unit_test(a_generator_starts_over_without_scratch_space),
          cmocka_unit_test(a_file_that_is_replaced_between_passes_is_refused),
          cmocka_unit_test(a_run_can_be_cancelled_at_any_report))
