/* A signed edge file gives a plain matcher what the same edges give as text, numbers and all. */
#include "matcher/matcher.h"
#include "result/renumber.h"
#include "support/graphs.h"

typedef struct run {
    sm_source *source;
    sm_matcher *matcher;
} run;

static run drain(const char *path, const char *settings, uint64_t least_vertices_to_scout)
{
    sm_error error;
    run self = {.matcher = matcher_from(settings)};
    sm_options *options = options_from(settings);
    self.matcher->least_vertices_to_scout = least_vertices_to_scout;
    assert_ok(sm_source_open(&self.source, &path, 1, options, &error));
    assert_ok(sm_matcher_drain(self.matcher, self.source, &error));
    sm_options_free(options);
    return self;
}

static void assert_same_results(run file, run text)
{
    sm_error error;
    sm_matching *one, *other;
    assert_ok(sm_matcher_snapshot(file.matcher, &one, &error));
    assert_ok(sm_matcher_snapshot(text.matcher, &other, &error));
    assert_same_matching(one, other);
    sm_matching_free(one);
    sm_matching_free(other);
}

/* Text lacks the vertices that have no positive edge, and the file has them last. */
static void assert_same_graph(sm_source *file, sm_source *text)
{
    static const sm_source_fact facts[] = {SM_SOURCE_EDGES, SM_SOURCE_DROPPED_ZERO,
                                           SM_SOURCE_DROPPED_NEGATIVE, SM_SOURCE_BIPARTITE};
    for (size_t i = 0; i < SM_COUNT_OF(facts); i++)
        assert_int_equal(sm_source_get(file, facts[i]), sm_source_get(text, facts[i]));
    for (uint32_t vertex = 0; vertex < sm_source_get(text, SM_SOURCE_VERTICES); vertex++) {
        assert_string_equal(sm_source_label(file, vertex), sm_source_label(text, vertex));
        assert_int_equal(sm_source_is_target(file, vertex), sm_source_is_target(text, vertex));
    }
}

/* From none of the weights to nearly all lose their sign, in spells of some thousands. */
static void write_signed(uint64_t seed, const char *sides)
{
    char settings[128];
    graph edges =
        random_graph(seed, seed % 3 ? 3000 : 60, 30000, seed % 2 ? UNIFORM : SMALL_INTEGERS);
    for (size_t i = 0; i < edges.count; i++) {
        const uint64_t lot = sm_mix(seed << 32 | i), share = sm_mix(seed + i / 7000) % 4 * 33;
        if (seed > 0 && (lot % 100 < share || edges.u[i] == 5 || edges.v[i] == 5))
            edges.weight[i] = lot >> 62 ? -edges.weight[i] : 0;
    }
    write_graph("graph.tsv", &edges);
    free_graph(&edges);
    snprintf(settings, sizeof settings, "signed=yes block-edges=%d %s", seed % 4 ? 9001 : 333,
             sides);
    convert("graph.tsv", "graph.sme", settings);
}

TEST(on_every_path_and_also_if_more_edges_follow)
{
    static const char *const paths[] = {"threads=1", "threads=1 simd=avx2", "threads=1 simd=none",
                                        "threads=3", "threads=3 simd=avx2"};
    for (uint64_t seed = 0; seed < seeds(12); seed++) {
        const char *sides = seed % 5 == 4 ? "bipartite=yes" : "";
        graph more = random_graph(seed + 100, 3100, 3000, SPREAD);
        const sm_batch batch = slice_of(&more, 0, more.count);
        write_signed(seed, sides);
        for (size_t path = 0; path < SM_COUNT_OF(paths); path++) {
            sm_error error;
            const run file = drain("graph.sme", paths[path], seed % 2 ? 1 : UINT64_MAX),
                      text = drain("graph.tsv", sides, UINT64_MAX);
            assert_true(file.source->positives.vertices > 0);
            assert_int_equal(file.matcher->single.shifts.data != NULL, seed > 0);
            assert_same_graph(file.source, text.source);
            assert_same_results(file, text);
            assert_ok(sm_matcher_push(file.matcher, &batch, &error));
            assert_ok(sm_matcher_push(text.matcher, &batch, &error));
            assert_same_results(file, text);
            for (const run *each = (run[]){file, text, {0}}; each->source; each++) {
                sm_matcher_free(each->matcher);
                sm_source_close(each->source);
            }
        }
        free_graph(&more);
    }
}

TEST(a_large_matching_is_renumbered_into_the_order_of_a_sort)
{
    enum { VERTICES = 400009, STRIDE = 7919 }; /* primes */
    static sm_team team;
    sm_error error;
    sm_region shifts = {0};
    sm_edge_list renumbered = {0}, sorted = {0};
    assert_ok(sm_region_grow(&shifts, VERTICES * sizeof(uint32_t), "shifts", &error));
    for (uint32_t vertex = 0; vertex < VERTICES; vertex++)
        ((uint32_t *)shifts.data)[vertex] = vertex * STRIDE % VERTICES - vertex;
    for (uint32_t u = 0, v = VERTICES - 1; u < v; u++, v--) {
        const sm_edge shifted = {sm_shifted(&shifts, u), sm_shifted(&shifts, v), u + 1};
        assert_ok(sm_edge_list_add(&renumbered, (sm_edge){u, v, u + 1}, &error));
        assert_ok(sm_edge_list_add(&sorted, shifted, &error));
    }
    sm_team_init(&team, 3, 1);
    assert_ok(sm_renumber_matching(&renumbered, &shifts, VERTICES, &team, &error));
    assert_ok(sm_edge_list_sort(&sorted, VERTICES, &error));
    assert_memory_equal(renumbered.edges, sorted.edges, sorted.count * sizeof(sm_edge));
    sm_team_free(&team);
    sm_region_free(&shifts);
    sm_edge_list_free(&renumbered);
    sm_edge_list_free(&sorted);
}

RUN_TESTS(cmocka_unit_test(a_large_matching_is_renumbered_into_the_order_of_a_sort),
          cmocka_unit_test(on_every_path_and_also_if_more_edges_follow))
