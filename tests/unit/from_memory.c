/* What a caller with its own edges needs beside pushing them: vertices, capacities and files. */
#include "support/graphs.h"

#include <math.h>
#include <unistd.h>

static const sm_batch star = {3, (uint32_t[]){0, 0, 0}, (uint32_t[]){1, 2, 3}, (double[]){5, 4, 3}};

static void assert_result(sm_matcher *matcher, double weight, uint64_t unused)
{
    sm_error error;
    sm_matching *matching;
    assert_ok(sm_matcher_finish(matcher, &matching, &error));
    assert_true(sm_matching_weight(matching) == weight);
    assert_int_equal(sm_matching_unused(matching), unused);
    sm_matching_free(matching);
    sm_matcher_free(matcher);
}

TEST(vertices_without_an_edge_count_as_unused)
{
    static const char *const settings[] = {"", "refine=yes", "exact=yes", "most-pairs=yes"};
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        sm_error error;
        sm_matcher *matcher = matcher_from(settings[i]);
        assert_ok(sm_matcher_push(matcher, &star, &error));
        assert_ok(sm_matcher_add_vertices(matcher, 10, &error));
        assert_ok(sm_matcher_add_vertices(matcher, 7, &error));
        assert_int_equal(sm_matcher_add_vertices(matcher, (uint64_t)1 << 32, NULL), SM_BAD_DATA);
        assert_result(matcher, 5, 8);
    }
}

TEST(capacities_are_set_before_their_vertices)
{
    sm_error error;
    sm_matcher *matcher = matcher_from("");
    assert_ok(sm_matcher_set_capacities(matcher, 0, 2, (uint32_t[]){2, 0}, &error));
    assert_ok(sm_matcher_push(matcher, &star, &error));
    assert_int_equal(sm_matcher_set_capacities(matcher, 3, 1, (uint32_t[]){9}, NULL), SM_BAD_USAGE);
    assert_ok(sm_matcher_set_capacities(matcher, 4, 1, (uint32_t[]){9}, &error));
    assert_ok(sm_matcher_add_vertices(matcher, 5, &error));
    assert_result(matcher, 7, 9);

    matcher = matcher_from("");
    assert_ok(sm_matcher_push(matcher, &star, &error));
    assert_int_equal(sm_matcher_set_capacities(matcher, 4, 1, (uint32_t[]){9}, NULL), SM_BAD_USAGE);
    assert_result(matcher, 5, 2);
}

/* The first error, or else the file is committed. Two sources precede two targets in `labels`. */
static sm_status write_edges(const char *settings, const char *labels, const sm_batch *edges,
                             sm_error *failure)
{
    sm_error error;
    sm_output *output;
    sm_edge_writer *writer;
    sm_options *options = options_from(settings);
    assert_ok(sm_output_open(&output, "written.sme", &error));
    assert_ok(sm_edge_writer_new(&writer, output, options, &error));
    sm_status status = SM_OK;
    for (int side = 0; labels && side < 2 && status == SM_OK; side++) {
        status = sm_edge_writer_add_labels(writer, labels, 2, side, failure);
        labels += strlen(labels) + 1;
        labels += strlen(labels) + 1;
    }
    if (status == SM_OK)
        status = sm_edge_writer_add(writer, edges, failure);
    assert_int_equal(sm_edge_writer_finish(writer, NULL) == SM_OK, status == SM_OK);
    assert_int_equal(sm_output_commit(output, NULL) == SM_OK, status == SM_OK);
    sm_edge_writer_free(writer);
    sm_output_close(output);
    sm_options_free(options);
    return status;
}

static void assert_written_as_converted(const char *settings)
{
    convert("edges.txt", "converted.sme", settings);
    bytes written = read_file("written.sme"), converted = read_file("converted.sme");
    assert_int_equal(written.size, converted.size);
    assert_memory_equal(written.data, converted.data, written.size);
    free(written.data);
    free(converted.data);
}

static const sm_batch square = {4, (uint32_t[]){1, 0, 0, 1}, (uint32_t[]){3, 3, 2, 2},
                                (double[]){-1, 2.5, 3, 0}};

TEST(written_edges_have_the_bytes_of_converted_text)
{
    static const char *const settings[] = {"", "bipartite=yes", "signed=yes",
                                           "abs=yes weights=f32"};
    sm_error error;
    const sm_batch mixed = {5, (uint32_t[]){1, 0, 0, 1, 1}, (uint32_t[]){3, 3, 2, 2, 2},
                            (double[]){-1, 2.5, 3, 0, 4}};
    write_text("edges.txt", "b 7 -1\na 7 2.5\na c 3\nb c 0\nb c 4\n");
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        assert_ok(write_edges(settings[i], "a\0b\0c\0007", &mixed, &error));
        assert_written_as_converted(settings[i]);
    }
    graph edges = random_graph(1, 90000, 70000, SPREAD);
    const sm_batch all = slice_of(&edges, 0, edges.count);
    FILE *text = fopen("edges.txt", "w");
    require(text, "cannot write the text");
    for (size_t i = 0; i < all.count; i++)
        fprintf(text, "%u %u %.17g\n", all.u[i], all.v[i], all.weight[i]);
    fclose(text);
    assert_ok(write_edges("block-edges=999", NULL, &all, &error));
    assert_written_as_converted("block-edges=999");
    free_graph(&edges);
}

TEST(a_label_without_a_usable_edge_is_stored_as_a_matrix_declares_it)
{
    sm_error error;
    write_text("edges.txt", ",7,c\na,2.5,3\nb,-1,0\n");
    assert_ok(write_edges("bipartite=yes", "a\0b\0c\0007", &square, &error));
    assert_written_as_converted("format=matrix header=yes");
}

TEST(a_writer_refuses_what_the_file_could_not_hold)
{
    const struct {
        const char *settings, *labels, *message;
        sm_batch edges;
    } cases[] = {
        {"", "a\0b\0c\0a", "two vertices have the label \"a\"", square},
        {"", "a\0\0c\0d", "vertex 1: a label has 1 to", square},
        {"bipartite=yes", "a\0b\0a\0b", "edge 0: it does not run from", star},
        {"", "a\0b\0c\0d", "no label", {1, (uint32_t[]){0}, (uint32_t[]){4}, star.weight}},
        {"", NULL, "edge 1: the weight is NaN", {2, star.u, star.v, (double[]){1, NAN}}},
    };
    unlink("written.sme");
    for (size_t i = 0; i < SM_COUNT_OF(cases); i++) {
        sm_error error;
        assert_int_equal(write_edges(cases[i].settings, cases[i].labels, &cases[i].edges, &error),
                         SM_BAD_DATA);
        assert_contains(error.message, cases[i].message);
        assert_int_not_equal(access("written.sme", F_OK), 0);
    }
}

TEST(a_source_tells_the_side_of_a_vertex)
{
    sm_error error;
    sm_source *source;
    sm_batch batch;
    sm_options *options = options_from("bipartite=yes");
    write_text("edges.txt", "a a 1\n");
    assert_ok(sm_source_open(&source, (const char *[]){"edges.txt"}, 1, options, &error));
    assert_false(sm_source_is_target(source, 1));
    assert_ok(sm_source_next(source, &batch, &error));
    assert_false(sm_source_is_target(source, batch.u[0]));
    assert_true(sm_source_is_target(source, batch.v[0]));
    sm_source_close(source);
    sm_options_free(options);
}

RUN_TESTS(cmocka_unit_test(vertices_without_an_edge_count_as_unused),
          cmocka_unit_test(capacities_are_set_before_their_vertices),
          cmocka_unit_test(written_edges_have_the_bytes_of_converted_text),
          cmocka_unit_test(a_label_without_a_usable_edge_is_stored_as_a_matrix_declares_it),
          cmocka_unit_test(a_writer_refuses_what_the_file_could_not_hold),
          cmocka_unit_test(a_source_tells_the_side_of_a_vertex))
