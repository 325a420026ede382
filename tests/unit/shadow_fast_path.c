/* The filter, the unrolled step and SIMD against the literal step: equal in every shadow-edge. */
#include "onepass/end_finder.h"
#include "onepass/shadow.h"
#include "support/graphs.h"

#include <math.h>

static const double ks[] = {1.0000001, 1.1, 1.5, 1.717, 2, 7};

static void assert_vertex(const sm_shadow *shadow, uint32_t y, sm_vertex expected)
{
    const sm_vertex found = sm_shadow_vertex(shadow, y);
    require(found.weight == expected.weight && found.shadow_weight == expected.shadow_weight &&
                found.mate == expected.mate && found.shadow == expected.shadow,
            "vertex %u differs", y);
}

/* Returns how often the filter was brought back after being set aside. */
static unsigned compare(const graph *edges, double k, sm_simd simd, size_t batch)
{
    sm_error error;
    sm_shadow fast;
    sm_vertex *literal = allocate(edges->vertices * sizeof *literal);
    unsigned returns = 0;
    sm_shadow_init(&fast, k, sm_simd_available(simd));
    assert_ok(sm_shadow_grow(&fast, edges->vertices, &error));
    for (size_t first = 0; first < edges->count; first += batch) {
        sm_batch part = slice_of(edges, first, batch);
        bool was_unfiltered = fast.unfiltered;
        sm_shadow_feed(&fast, &part);
        returns += was_unfiltered && !fast.unfiltered;
        for (size_t i = 0; i < part.count; i++)
            sm_shadow_step(literal, k, sm_edge_at(&part, i), &(sm_changed){0});
        for (uint32_t y = 0; y < edges->vertices; y++)
            assert_vertex(&fast, y, literal[y]);
    }
    sm_shadow_free(&fast);
    free(literal);
    return returns;
}

TEST(small_multigraphs_with_ties_and_extreme_weights)
{
    for (uint64_t seed = 0; seed < seeds(9000); seed++) {
        graph edges = random_graph(seed, 3 + (uint32_t)(seed % 29), 30 + seed % 170,
                                   (weights)(seed % WEIGHT_KINDS));
        compare(&edges, ks[sm_mix(seed) % SM_COUNT_OF(ks)], (sm_simd)(seed / WEIGHT_KINDS % 3),
                seed % 5 ? 1000 : 7);
        free_graph(&edges);
    }
}

TEST(thresholds_that_fall_inside_a_batch)
{
    for (uint64_t seed = 0; seed < seeds(108); seed++) {
        graph edges =
            random_graph(seed, 100 + 30 * (uint32_t)seed, 20000, (weights)(seed % WEIGHT_KINDS));
        compare(&edges, ks[sm_mix(seed) % SM_COUNT_OF(ks)], (sm_simd)(seed / WEIGHT_KINDS % 3),
                5000);
        free_graph(&edges);
    }
}

/* The first half of the weights are floats, or all of them. */
TEST(narrow_vertices_and_their_widening)
{
    for (uint64_t seed = 0; seed < seeds(3000); seed++) {
        graph edges =
            random_graph(seed, 3 + (uint32_t)(seed % 41), 200, (weights)(UNIFORM + seed % 4));
        for (size_t i = 0; i < (seed / 4 % 2 ? edges.count : edges.count / 2); i++)
            edges.weight[i] = (float)fmin(edges.weight[i], FLT_MAX);
        compare(&edges, ks[sm_mix(seed) % SM_COUNT_OF(ks)], (sm_simd)(seed % 3), 64);
        free_graph(&edges);
    }
}

TEST(long_streams_that_retune_the_sieve)
{
    for (uint64_t seed = 0; seed < 3; seed++) {
        graph edges = random_graph(seed, 20000, 700000, (weights)(SMALL_INTEGERS + seed));
        compare(&edges, 1.717, (sm_simd)seed, 65536);
        free_graph(&edges);
    }
}

TEST(the_filter_is_set_aside_and_brought_back)
{
    graph edges = random_graph(1, 1000, 100000, SURGING);
    assert_true(compare(&edges, 1.1, SM_SIMD_AVX512, 500) >= 2);
    free_graph(&edges);
}

TEST(a_restored_matcher_goes_on_as_the_first_would)
{
    for (uint64_t seed = 0; seed < WEIGHT_KINDS; seed++) {
        sm_error error;
        sm_shadow first, second;
        graph edges = random_graph(seed, 500, 20000, (weights)seed);
        const sm_batch early = slice_of(&edges, 0, 10000), late = slice_of(&edges, 10000, 10000);
        sm_shadow_init(&first, 1.2, SM_SIMD_NONE);
        sm_shadow_init(&second, 1.2, sm_simd_available((sm_simd)(seed % 3)));
        assert_ok(sm_shadow_grow(&first, edges.vertices, &error));
        assert_ok(sm_shadow_grow(&second, edges.vertices, &error));
        sm_shadow_feed(&first, &early);
        for (uint32_t y = 0; y < edges.vertices; y++)
            sm_shadow_restore_vertex(&second, y, sm_shadow_vertex(&first, y));
        sm_shadow_restored(&second);
        sm_shadow_feed(&first, &late);
        sm_shadow_feed(&second, &late);
        for (uint32_t y = 0; y < edges.vertices; y++)
            assert_vertex(&second, y, sm_shadow_vertex(&first, y));
        sm_shadow_free(&first);
        sm_shadow_free(&second);
        free_graph(&edges);
    }
}

/* The scout's reports are made `lag` batches ahead, as on the reading thread. */
TEST(a_scout_that_lags_behind_misses_nothing)
{
    enum { BATCH = 2000, RING = 9 };
    static sm_scouted reports[RING];
    for (uint64_t seed = 0; seed < WEIGHT_KINDS; seed++) {
        sm_error error;
        sm_shadow plain, scouted;
        sm_scout *scout;
        graph edges = random_graph(seed, 5000, 600000, (weights)seed);
        const size_t batches = edges.count / BATCH, lag = seed == RISING ? RING - 1 : seed % RING;
        size_t sifted = 0;
        sm_shadow_init(&plain, 1.2, SM_SIMD_NONE);
        sm_shadow_init(&scouted, 1.2, sm_simd_available((sm_simd)(seed % 3)));
        assert_ok(sm_shadow_grow(&plain, edges.vertices, &error));
        assert_ok(sm_shadow_grow(&scouted, edges.vertices, &error));
        assert_ok(sm_scout_new(&scout, &error));
        scouted.filter.scout = scout;
        for (size_t turn = 0; turn < batches + lag; turn++) {
            sm_batch ahead = slice_of(&edges, sm_min(turn, batches) * BATCH, BATCH);
            sm_scout_look(scout, &ahead, edges.vertices, &reports[turn % RING]);
            sifted += reports[turn % RING].generation > 0;
            if (turn < lag)
                continue;
            sm_batch part = slice_of(&edges, (turn - lag) * BATCH, BATCH);
            sm_shadow_feed(&plain, &part);
            sm_shadow_feed_scouted(&scouted, &part, &reports[(turn - lag) % RING]);
            for (uint32_t y = 0; y < edges.vertices; y++)
                assert_vertex(&scouted, y, sm_shadow_vertex(&plain, y));
        }
        assert_true(sifted > batches / 2);
        sm_scout_free(scout);
        sm_shadow_free(&plain);
        sm_shadow_free(&scouted);
        free_graph(&edges);
    }
}

TEST(no_change_of_level_hides_an_edge_from_a_scout)
{
    static sm_scouted report;
    const uint16_t codes[] = {0, sm_code_of(0.5), sm_code_of(1), SM_ALWAYS_PASS};
    const sm_batch edges = {4, (uint32_t[]){0, 0, 0, 0}, (uint32_t[]){1, 1, 1, 1},
                            (double[]){0.2, 0.7, 1.2, 1.7}};
    for (unsigned levels = 0; levels < 64; levels++) {
        sm_error error;
        sm_filter filter;
        sm_filter_init(&filter, true, SM_SIMD_NONE);
        assert_ok(sm_filter_grow(&filter, 2, &error));
        sm_filter_set(&filter, 0, codes[levels % 4]);
        sm_filter_set(&filter, 1, codes[levels / 4 % 4]);
        assert_ok(sm_scout_new(&filter.scout, &error));
        sm_scout_end(filter.scout, &filter.sieve, 2);
        sm_scout_look(filter.scout, &edges, 2, &report);
        sm_scout_begin(filter.scout, &report);
        filter.watched = true;
        sm_filter_set(&filter, 0, codes[levels / 16]);
        sm_group_mask sifted, scouted;
        sm_sieve_sift(&filter.sieve, &edges, 0, NULL, &sifted);
        sm_scout_sift(filter.scout, &filter.sieve, &edges, 0, NULL, &scouted);
        assert_int_equal(sifted & ~scouted, 0);
        sm_scout_free(filter.scout);
        sm_filter_free(&filter);
    }
}

TEST(a_sieve_sifts_alike_on_every_path)
{
    sm_error error;
    sm_filter filter;
    graph edges = random_graph(1, 5000000, 5 * SM_ROUND + 30, UNIFORM);
    const sm_batch all = slice_of(&edges, 0, edges.count);
    uint64_t seed = 1;
    sm_filter_init(&filter, true, SM_SIMD_NONE);
    assert_ok(sm_filter_grow(&filter, edges.vertices, &error));
    for (size_t i = 0; i < 2 * edges.count; i++)
        sm_sieve_set(&filter.sieve, (i % 2 ? edges.u : edges.v)[i / 2], sm_random(&seed) % 4);
    for (size_t first = 0; first < edges.count; first += SM_ROUND) {
        sm_group_mask masks[3][SM_ROUND / SM_GROUP] = {0};
        for (sm_simd simd = SM_SIMD_NONE; simd <= SM_SIMD_AVX512; simd++) {
            filter.sieve.simd = sm_simd_available(simd);
            sm_sieve_sift(&filter.sieve, &all, first, NULL, masks[simd]);
            assert_memory_equal(masks[simd], masks[SM_SIMD_NONE], sizeof *masks);
        }
    }
    sm_filter_free(&filter);
    free_graph(&edges);
}

TEST(ends_are_found_among_others_with_their_tags)
{
    sm_end_finder finder;
    for (uint64_t seed = 0; seed < seeds(300); seed++) {
        graph edges = random_graph(seed, 400, 1 + sm_mix(seed) % 3000, UNIFORM);
        for (size_t i = 0; i < edges.count; i++) {
            edges.u[i] = edges.u[i] / 4 | edges.u[i] % 4 << 16;
            edges.v[i] = edges.v[i] / 4 | edges.v[i] % 4 << 16;
        }
        const sm_batch all = slice_of(&edges, 0, edges.count);
        sm_end_finder_init(&finder, &all, sm_simd_available((sm_simd)(seed % 3)));
        for (size_t first = seed % 100; first <= all.count; first += 37) {
            const uint32_t vertex = (uint32_t)sm_mix(first) & 0x3007F;
            size_t expected = first;
            while (expected < all.count && all.u[expected] != vertex && all.v[expected] != vertex)
                expected++;
            assert_int_equal(sm_find_end(&finder, first, vertex), expected);
        }
        free_graph(&edges);
    }
}

TEST(the_filter_turns_most_edges_away)
{
    sm_error error;
    sm_shadow fast;
    sm_selection passing;
    graph edges = random_graph(1, 2000, 400000, UNIFORM);
    sm_batch all = slice_of(&edges, 0, edges.count);
    size_t passed = 0;
    sm_shadow_init(&fast, 1.717, SM_SIMD_NONE);
    assert_ok(sm_shadow_grow(&fast, edges.vertices, &error));
    sm_shadow_feed(&fast, &all);
    for (size_t first = 0; first < all.count; first += passing.edges.count) {
        sm_filter_select(&fast.filter, &all, first, &passing);
        passed += passing.count;
    }
    assert_true(passed < edges.count / 50);
    sm_shadow_free(&fast);
    free_graph(&edges);
}

RUN_TESTS(cmocka_unit_test(small_multigraphs_with_ties_and_extreme_weights),
          cmocka_unit_test(thresholds_that_fall_inside_a_batch),
          cmocka_unit_test(narrow_vertices_and_their_widening),
          cmocka_unit_test(long_streams_that_retune_the_sieve),
          cmocka_unit_test(the_filter_is_set_aside_and_brought_back),
          cmocka_unit_test(a_restored_matcher_goes_on_as_the_first_would),
          cmocka_unit_test(a_scout_that_lags_behind_misses_nothing),
          cmocka_unit_test(no_change_of_level_hides_an_edge_from_a_scout),
          cmocka_unit_test(a_sieve_sifts_alike_on_every_path),
          cmocka_unit_test(ends_are_found_among_others_with_their_tags),
          cmocka_unit_test(the_filter_turns_most_edges_away))
