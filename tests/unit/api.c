/* The contracts of the public functions. */
#include "matcher/matcher.h"
#include "support/graphs.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

TEST(a_snapshot_is_the_matching_so_far_and_disturbs_nothing)
{
    static const char *const settings[] = {"", "algorithm=local-ratio", "refine=yes keep=2"};
    graph edges = random_graph(3, 500, 20000, SPREAD), half = edges;
    half.count /= 2;
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        sm_error error;
        sm_matcher *matcher;
        sm_matching *got[2], *expected[] = {match_graph(&half, settings[i], 999),
                                            match_graph(&edges, settings[i], 999)};
        sm_options *options = options_from(settings[i]);
        assert_ok(sm_matcher_new(&matcher, options, &error));
        sm_options_free(options);
        for (size_t part = 0; part < 2; part++) {
            sm_batch batch = slice_of(&edges, part * half.count, half.count);
            assert_ok(sm_matcher_push(matcher, &batch, &error));
            assert_ok(sm_matcher_snapshot(matcher, &got[part], &error));
        }
        sm_matcher_free(matcher);
        for (size_t part = 0; part < 2; part++) {
            assert_same_matching(got[part], expected[part]);
            sm_matching_free(got[part]);
            sm_matching_free(expected[part]);
        }
    }
    free_graph(&edges);
}

TEST(a_bad_batch_is_refused_whole_and_useless_edges_are_passed_over)
{
    sm_error error;
    sm_matcher *matcher;
    sm_matching *matching;
    const uint32_t u[] = {0, 2, 3, 5}, v[] = {1, 2, 4, 6};
    assert_ok(sm_matcher_new(&matcher, NULL, &error));
    assert_int_equal(sm_matcher_push(matcher, &(sm_batch){2, u, v, (double[]){9, NAN}}, &error),
                     SM_BAD_DATA);
    assert_contains(error.message, "edge 1");
    assert_ok(sm_matcher_push(matcher, &(sm_batch){4, u, v, (double[]){1, 5, -1, 2}}, &error));
    assert_ok(sm_matcher_finish(matcher, &matching, &error));
    assert_true(sm_matching_weight(matching) == 3);
    sm_matching_free(matching);
    assert_int_equal(sm_matcher_finish(matcher, &matching, NULL), SM_BAD_USAGE);
    assert_null(matching);
    sm_matcher_free(matcher);
}

TEST(no_edges_give_an_empty_matching_with_a_bound_of_zero)
{
    static const char *const settings[] = {"", "refine=yes", "algorithm=local-ratio refine=yes",
                                           "exact=yes"};
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        sm_matching *matching = match_graph(&(graph){0}, settings[i], 1);
        assert_true(sm_matching_weight(matching) == 0 && sm_matching_upper_bound(matching) == 0);
        sm_matching_free(matching);
    }
}

TEST(bad_options_are_named)
{
    static const char *const bad[][2] = {
        {"k", "1"},           {"k", "nan"},           {"epsilon", "0"}, {"io", "mmap"},
        {"buffer-size", "1"}, {"weight-column", "0"}, {"colour", "red"}};
    sm_options *options = options_from("");
    for (size_t i = 0; i < SM_COUNT_OF(bad); i++) {
        sm_error error;
        assert_int_equal(sm_options_set(options, bad[i][0], bad[i][1], &error), SM_BAD_USAGE);
        assert_contains(error.message, bad[i][0]);
    }
    sm_options_free(options);
}

static bool cancel_in_phase(void *wanted, sm_phase phase, uint64_t done, uint64_t total)
{
    assert_true(total == 0 || done <= total);
    return phase != *(sm_phase *)wanted;
}

TEST(a_cancelled_pass_yields_no_result)
{
    for (sm_phase phase = SM_PHASE_GENERATING; phase <= SM_PHASE_REFINING; phase++) {
        sm_error error;
        sm_source *source;
        sm_matcher *matcher;
        sm_matching *matching;
        sm_options *options = options_from("refine=yes");
        sm_options_on_progress(options, cancel_in_phase, &phase);
        assert_ok(sm_source_generate(&source, "rmat", 1000, 200000, 1, options, &error));
        assert_ok(sm_matcher_new(&matcher, options, &error));
        bool early = phase == SM_PHASE_GENERATING;
        assert_int_equal(sm_matcher_drain(matcher, source, &error), early ? SM_CANCELLED : SM_OK);
        assert_int_equal(sm_matcher_finish(matcher, &matching, &error),
                         early ? SM_BAD_USAGE : SM_CANCELLED);
        sm_matcher_free(matcher);
        sm_source_close(source);
        sm_options_free(options);
    }
}

TEST(a_silent_pipe_can_be_cancelled)
{
    const char *path = "silent";
    assert_int_equal(mkfifo(path, 0600), 0);
    for (int threads = 0; threads < 2; threads++) {
        sm_error error;
        sm_source *source;
        sm_batch batch;
        sm_options *options = options_from(threads ? "threads=2" : "threads=1");
        sm_options_on_progress(options, cancel_in_phase, &(sm_phase){SM_PHASE_READING});
        assert_ok(sm_source_open(&source, &path, 1, options, &error));
        assert_int_equal(sm_source_next(source, &batch, &error), SM_CANCELLED);
        assert_int_equal(sm_source_next(source, &batch, &error), SM_CANCELLED);
        sm_source_close(source);
        sm_options_free(options);
    }
}

TEST(a_source_alone_serves_another_algorithm)
{
    sm_error error;
    sm_source *source;
    sm_batch batch;
    const char *path = fixture("golden/decimal.sme");
    assert_ok(sm_source_open(&source, &path, 1, NULL, &error));
    assert_ok(sm_source_next(source, &batch, &error));
    assert_string_equal(sm_source_label(source, batch.v[0]), "007");
    assert_string_equal(sm_source_label(source, batch.v[1]), "7");
    assert_null(sm_source_label(source, (uint32_t)sm_source_get(source, SM_SOURCE_VERTICES)));
    while (batch.count > 0)
        assert_ok(sm_source_next(source, &batch, &error));
    assert_int_equal(sm_source_get(source, SM_SOURCE_EDGES), 5);
    sm_source_close(source);
}

TEST(draining_equals_pushing_for_any_threads_and_simd)
{
    static const char *const settings[] = {"threads=1", "threads=2", "simd=none",
                                           "simd=avx2 refine=no"};
    enum { VERTICES = 40000, EDGES = 2500000 };
    sm_matching *expected = NULL;
    for (size_t i = 0; i <= SM_COUNT_OF(settings); i++) {
        sm_error error;
        sm_source *source;
        sm_matcher *matcher;
        sm_matching *matching;
        sm_options *options = options_from(i ? settings[i - 1] : "");
        assert_ok(sm_source_generate(&source, "uniform", VERTICES, EDGES, 1, options, &error));
        assert_ok(sm_matcher_new(&matcher, options, &error));
        if (i > 1) /* as if the graph were large */
            matcher->least_vertices_to_scout = 0;
        for (sm_batch batch = {.count = 1}; i == 0 && batch.count > 0;) {
            assert_ok(sm_source_next(source, &batch, &error));
            assert_ok(sm_matcher_push(matcher, &batch, &error));
        }
        assert_ok(sm_matcher_drain(matcher, source, &error));
        assert_ok(sm_matcher_finish(matcher, i ? &matching : &expected, &error));
        if (i > 0) {
            assert_same_matching(matching, expected);
            sm_matching_free(matching);
        }
        sm_matcher_free(matcher);
        sm_source_close(source);
        sm_options_free(options);
    }
    sm_matching_free(expected);
}

TEST(an_older_caller_gets_only_the_fields_it_knows)
{
    sm_error error;
    sm_file_info info = {.edges = 77};
    assert_ok(
        sm_describe(fixture("golden/f64.sme"), NULL, &info, offsetof(sm_file_info, edges), &error));
    assert_true(info.vertices == 5 && info.edges == 77);
}

TEST(an_output_replaces_the_target_of_a_link_on_commit_only)
{
    sm_error error;
    struct stat status;
    write_text("target", "old");
    assert_true(chmod("target", 0640) == 0 && symlink("target", "link") == 0);
    for (int commit = 0; commit < 2; commit++) {
        sm_output *output;
        assert_ok(sm_output_open(&output, "link", &error));
        assert_ok(sm_output_write(output, "new", 3, &error));
        assert_ok((commit ? sm_output_commit : sm_output_seal)(output, &error));
        sm_output_close(output);
        bytes content = read_file("target");
        assert_string_equal(content.data, commit ? "new" : "old");
        free(content.data);
    }
    assert_true(lstat("target", &status) == 0 && status.st_mode == (S_IFREG | 0640));
}

TEST(text_is_made_safe_for_a_terminal)
{
    static const char text[] =
        "Zo\xC3\xAB\x1B[0m\xC2\x9B\xE9\xE2\x80\xAE\xF0\x9F\x99\x82"; // NOLINT(misc-misleading-bidirectional)
    char safe[80];
    sm_printable(safe, sizeof safe, text, strlen(text));
    assert_string_equal(safe, "Zo\xC3\xAB\\x1B[0m\\xC2\\x9B\\xE9\\xE2\\x80\\xAE\xF0\x9F\x99\x82");
    assert_int_equal(sm_printable(safe, 4, text, strlen(text)), 2);
}

RUN_TESTS(cmocka_unit_test(a_snapshot_is_the_matching_so_far_and_disturbs_nothing),
          cmocka_unit_test(a_bad_batch_is_refused_whole_and_useless_edges_are_passed_over),
          cmocka_unit_test(no_edges_give_an_empty_matching_with_a_bound_of_zero),
          cmocka_unit_test(bad_options_are_named),
          cmocka_unit_test(a_cancelled_pass_yields_no_result),
          cmocka_unit_test(a_silent_pipe_can_be_cancelled),
          cmocka_unit_test(a_source_alone_serves_another_algorithm),
          cmocka_unit_test(draining_equals_pushing_for_any_threads_and_simd),
          cmocka_unit_test(an_older_caller_gets_only_the_fields_it_knows),
          cmocka_unit_test(an_output_replaces_the_target_of_a_link_on_commit_only),
          cmocka_unit_test(text_is_made_safe_for_a_terminal))
