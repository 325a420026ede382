/* Passes and verification divided among ranges, in one process, with a channel through memory. */
#include "edgefile/layout.h"
#include "support/graphs.h"
#include "support/wire.h"

#include <math.h>

enum { MOST_PARTS = 9 };

typedef struct job {
    size_t parts;
    sm_options *options;
    sm_source *sources[MOST_PARTS];
    sm_matcher *matchers[MOST_PARTS];
    sm_verifier *verifiers[MOST_PARTS];
} job;

static void end_job(job *self)
{
    for (size_t part = 0; part < self->parts; part++) {
        sm_verifier_free(self->verifiers[part]);
        sm_matcher_free(self->matchers[part]);
        sm_source_close(self->sources[part]);
    }
    sm_options_free(self->options);
}

/* In a binomial tree. The children go a level at a time, from the leaves up. */
static size_t parent_of(size_t part)
{
    return part & (part - 1);
}

static size_t next_child(const job *self, size_t child)
{
    size_t distance = child ? child - parent_of(child) : 1;
    child = child ? child + 2 * distance : 1;
    if (child >= self->parts)
        child = 2 * distance;
    return child < self->parts ? child : 0;
}

#define FOR_CHILDREN(self, child)                                                                  \
    for (size_t child = next_child(self, 0); (child) > 0; (child) = next_child(self, child))

/* The last part reads `other`. */
static sm_status open_ranges(job *self, const char *path, const char *other, sm_error *error)
{
    for (size_t part = 0; part < self->parts; part++)
        SM_TRY(sm_source_open_range(&self->sources[part], part + 1 < self->parts ? path : other,
                                    part, self->parts, self->options, error));
    FOR_CHILDREN(self, part)
    {
        SM_TRY(sm_source_export(self->sources[part], empty_channel(), error));
        SM_TRY(sm_source_merge(self->sources[parent_of(part)], &channel, error));
    }
    for (size_t part = 1; part < self->parts; part++) {
        SM_TRY(sm_source_export(self->sources[parent_of(part)], empty_channel(), error));
        SM_TRY(sm_source_merge(self->sources[part], &channel, error));
    }
    return SM_OK;
}

static bool end_pass(job *self)
{
    sm_error error;
    bool again, told;
    FOR_CHILDREN(self, part)
    {
        assert_ok(sm_matcher_export(self->matchers[part], empty_channel(), &error));
        assert_ok(sm_matcher_merge(self->matchers[parent_of(part)], &channel, &error));
        assert_int_equal(wire.received, wire.sent);
    }
    assert_ok(sm_matcher_end_pass(self->matchers[0], &again, &error));
    for (size_t part = 1; part < self->parts; part++) {
        assert_ok(
            sm_matcher_export_prices(self->matchers[parent_of(part)], empty_channel(), &error));
        assert_ok(sm_matcher_import_prices(self->matchers[part], &channel, &told, &error));
        assert_true(told == again && wire.received == wire.sent);
    }
    return again;
}

static void start_matchers(job *self)
{
    sm_error error;
    for (size_t part = 0; part < self->parts; part++)
        assert_ok(sm_matcher_new(&self->matchers[part], self->options, &error));
}

static void save(const job *self, const sm_matching *matching, const char *path,
                 sm_status (*write)(sm_output *, const sm_matching *, const sm_source *,
                                    sm_error *))
{
    sm_error error;
    sm_output *output;
    assert_ok(sm_output_open(&output, path, &error));
    assert_ok(write(output, matching, self->sources[0], &error));
    assert_ok(sm_output_commit(output, &error));
    sm_output_close(output);
}

/* Of graph.sme. With any settings, it is saved and proved. */
static sm_matching *match_ranges(size_t parts, const char *settings)
{
    sm_error error;
    sm_matching *matching;
    job self = {parts, .options = options_from(settings)};
    assert_ok(sm_options_set(self.options, "threads", parts == 3 ? "3" : "1", &error));
    assert_ok(sm_options_set(self.options, "direct", "no", &error));
    assert_ok(open_ranges(&self, "graph.sme", "graph.sme", &error));
    start_matchers(&self);
    do
        for (size_t part = 0; part < parts; part++)
            assert_ok(sm_matcher_drain(self.matchers[part], self.sources[part], &error));
    while (end_pass(&self));
    assert_ok(sm_matcher_finish(self.matchers[0], &matching, &error));
    save(&self, matching, "matching.tsv", sm_write_matching);
    if (*settings)
        save(&self, matching, "proof.tsv", sm_write_certificate);
    sm_file_info info;
    sm_proof proof;
    assert_ok(*settings
                  ? sm_verify_certificate("graph.sme", "matching.tsv", "proof.tsv", self.options,
                                          &info, sizeof info, &proof, sizeof proof, &error)
                  : sm_verify("graph.sme", "matching.tsv", NULL, &info, sizeof info, &error));
    end_job(&self);
    return matching;
}

static sm_status verify_with(job *self, const char *other, const char *matching,
                             const char *certificate, sm_error *error)
{
    sm_file_info info;
    sm_proof proof;
    SM_TRY(open_ranges(self, "graph.sme", other, error));
    for (size_t part = 0; part < self->parts; part++) {
        SM_TRY(sm_verifier_new(&self->verifiers[part], self->sources[part], matching, certificate,
                               error));
        SM_TRY(sm_verifier_drain(self->verifiers[part], error));
    }
    FOR_CHILDREN(self, part)
    {
        SM_TRY(sm_verifier_export(self->verifiers[part], empty_channel(), error));
        SM_TRY(sm_verifier_merge(self->verifiers[parent_of(part)], &channel, error));
    }
    return sm_verifier_finish(self->verifiers[0], &info, sizeof info, &proof, sizeof proof, error);
}

static sm_status verify_ranges(size_t parts, const char *other, const char *matching,
                               const char *certificate, sm_error *error)
{
    job self = {parts, .options = options_from("threads=1 io=pread direct=no")};
    const sm_status status = verify_with(&self, other, matching, certificate, error);
    end_job(&self);
    return status;
}

static void store(graph edges, const char *path, const char *settings)
{
    write_graph("graph.txt", &edges);
    convert("graph.txt", path, settings);
    free_graph(&edges);
}

TEST(any_ranges_reach_the_same_optimum_with_true_certificates)
{
    static const char *const goals[] = {"exact=yes keep=2",
                                        "exact=yes",
                                        "minimize=yes keep=2",
                                        "most-pairs=yes keep=2",
                                        "minimize=yes unmatched-cost=1 keep=2",
                                        "exact=yes capacity=3 keep=2 bipartite=yes",
                                        "minimize=yes source-capacity=2 keep=2 bipartite=yes",
                                        "exact=yes keep=2 algorithm=local-ratio"};
    for (uint64_t seed = 0; seed < 3 * SM_COUNT_OF(goals); seed++) {
        const char *goal = goals[seed % SM_COUNT_OF(goals)];
        graph edges =
            random_graph(seed, 101, seed % 5 ? 2500 : 250, seed % 3 ? UNIFORM : SMALL_INTEGERS);
        /* Matchings then differ by less than the gap that one process takes for none. */
        for (size_t i = 0; seed % 3 == 2 && i < edges.count; i++)
            edges.weight[i] = 1 + floor(edges.weight[i] * 64) * 0x1p-38;
        store(edges, "graph.sme",
              strstr(goal, "bipartite") ? "block-edges=60 bipartite=yes" : "block-edges=60");
        sm_matching *one = match_ranges(1, goal), *many = match_ranges(2 + seed % 7, goal);
        double (*total)(const sm_matching *) =
            strstr(goal, "unmatched") ? sm_matching_upper_bound : sm_matching_weight;
        assert_true(sm_matching_is_optimal(one) && sm_matching_is_optimal(many));
        require(total(one) == total(many), "seed %d: %.17g, %.17g", (int)seed, total(one),
                total(many));
        sm_matching_free(one);
        sm_matching_free(many);
    }
}

TEST(one_pass_over_ranges_has_a_true_bound)
{
    static const char *const modes[] = {"",
                                        "algorithm=local-ratio",
                                        "refine=yes keep=2",
                                        "refine=yes keep=3 algorithm=local-ratio",
                                        "capacity=2 keep=2",
                                        "minimize=yes passes=1 keep=2"};
    for (uint64_t seed = 0; seed < 4 * SM_COUNT_OF(modes); seed++) {
        const char *mode = modes[seed % SM_COUNT_OF(modes)];
        const size_t parts = 2 + seed % 8;
        store(random_graph(seed, 80, 1500, (weights)(seed / 4)), "graph.sme", "block-edges=50");
        sm_matching *found = match_ranges(parts, mode);
        if (!*mode) {
            sm_matching *best = match_ranges(1, "exact=yes");
            assert_true(sm_matching_weight(best) <= sm_matching_upper_bound(found));
            assert_true(seed / 4 > UNIFORM ||
                        sm_matching_upper_bound(found) > 6 * sm_matching_weight(found));
            assert_true(sm_matching_upper_bound(found) <=
                        5.586 * (double)parts * sm_matching_weight(found));
            sm_matching_free(best);
        }
        sm_matching_free(found);
    }
}

TEST(pushed_edges_can_be_divided_too)
{
    static const char *const goals[] = {"exact=yes keep=2",
                                        "most-pairs=yes capacity=2 keep=2 bipartite=yes"};
    graph edges = random_graph(5, 60, 3000, SMALL_INTEGERS);
    for (size_t i = 0; i < edges.count; i++)
        edges.v[i] += 60;
    for (size_t i = 0; i < SM_COUNT_OF(goals); i++) {
        sm_error error;
        sm_matching *got, *expected = match_graph(&edges, goals[i], 999);
        job self = {3, .options = options_from(goals[i])};
        start_matchers(&self);
        for (size_t part = 0; part < self.parts; part++)
            assert_ok(sm_matcher_add_vertices(self.matchers[part], 120, &error));
        do
            for (size_t part = 1; part < self.parts; part++) {
                const sm_batch half = slice_of(&edges, (part - 1) * 1500, 1500);
                assert_ok(sm_matcher_push(self.matchers[part], &half, &error));
            }
        while (end_pass(&self));
        assert_int_equal(sm_matcher_finish(self.matchers[1], &got, NULL), SM_BAD_USAGE);
        assert_ok(sm_matcher_finish(self.matchers[0], &got, &error));
        assert_true(sm_matching_weight(got) == sm_matching_weight(expected));
        sm_matching_free(got);
        sm_matching_free(expected);
        end_job(&self);
    }
    free_graph(&edges);
}

TEST(no_range_is_left_out_and_no_export_is_taken_damaged)
{
    static const char *const messages[] = {"only ranges 0 to 0 of 3", "2 does not follow 0",
                                           "damaged"};
    store(random_graph(1, 50, 400, UNIFORM), "graph.sme", "block-edges=20");
    for (size_t fault = 0; fault < SM_COUNT_OF(messages); fault++) {
        sm_error error;
        sm_matching *matching;
        job self = {3, .options = options_from("")};
        assert_ok(open_ranges(&self, "graph.sme", "graph.sme", &error));
        start_matchers(&self);
        for (size_t part = 0; part < self.parts; part++)
            assert_ok(sm_matcher_drain(self.matchers[part], self.sources[part], &error));
        assert_ok(sm_matcher_export(self.matchers[fault == 1 ? 2 : 1], empty_channel(), &error));
        ((uint8_t *)wire.memory.data)[wire.sent - 1] ^= fault == 2;
        assert_int_not_equal(fault ? sm_matcher_merge(self.matchers[0], &channel, &error)
                                   : sm_matcher_finish(self.matchers[0], &matching, &error),
                             SM_OK);
        assert_contains(error.message, messages[fault]);
        end_job(&self);
    }
}

TEST(damage_to_any_byte_is_found_by_some_range)
{
    sm_error error;
    store(random_graph(2, 12, 16, SMALL_INTEGERS), "graph.sme", "block-edges=4");
    bytes file = read_file("graph.sme");
    for (size_t parts = 1; parts <= MOST_PARTS; parts++)
        assert_ok(verify_ranges(parts, "graph.sme", NULL, NULL, &error));
    for (size_t at = 0; at < file.size; at += 7) {
        file.data[at] ^= 4;
        write_file("graph.sme", file.data, file.size);
        require(verify_ranges(2 + at % 3, "graph.sme", NULL, NULL, &error) == SM_BAD_DATA,
                "byte %zu", at);
        file.data[at] ^= 4;
    }
    free(file.data);
}

/* The two differ in their first block, and then are given the same end. */
TEST(copies_of_the_file_must_agree)
{
    sm_error error;
    graph edges = random_graph(3, 6, 80, UNIFORM);
    write_graph("graph.txt", &edges);
    convert("graph.txt", "graph.sme", "block-edges=8");
    edges.weight[0] /= 2;
    store(edges, "other.sme", "block-edges=8");
    assert_int_equal(verify_ranges(3, "other.sme", NULL, NULL, &error), SM_BAD_DATA);
    assert_contains(error.message, "range 2 is of another file than range 0");

    bytes own = read_file("graph.sme"), other = read_file("other.sme");
    assert_int_equal(own.size, other.size);
    memcpy(own.data + own.size - SM_END_BLOCK_SIZE, other.data + own.size - SM_END_BLOCK_SIZE,
           SM_END_BLOCK_SIZE);
    write_file("graph.sme", own.data, own.size);
    assert_int_equal(verify_ranges(3, "other.sme", NULL, NULL, &error), SM_BAD_DATA);
    assert_contains(error.message, "where range 2 starts, differs between two copies");
    assert_int_equal(verify_ranges(3, "graph.sme", NULL, NULL, &error), SM_BAD_DATA);
    assert_contains(error.message, "does not follow from what precedes it");
    free(own.data);
    free(other.data);
}

TEST(ranges_give_the_verdict_of_the_whole_file)
{
    static const char *const matchings[] = {"", "0\t1\t0.125\n", "0\t99\t1\n"};
    sm_error error, whole;
    sm_file_info info;
    sm_proof proof;
    store(random_graph(4, 8, 300, UNIFORM), "graph.sme", "block-edges=10");
    sm_matching_free(match_ranges(1, "exact=yes"));
    assert_ok(verify_ranges(5, "graph.sme", "matching.tsv", "proof.tsv", &error));
    store(random_graph(5, 8, 300, UNIFORM), "graph.sme", "block-edges=10");
    for (size_t i = 0; i < SM_COUNT_OF(matchings); i++) {
        write_text("matching.tsv", matchings[i]);
        assert_int_equal(sm_verify_certificate("graph.sme", "matching.tsv", "proof.tsv", NULL,
                                               &info, sizeof info, &proof, sizeof proof, &whole),
                         SM_BAD_DATA);
        assert_int_equal(verify_ranges(5, "graph.sme", "matching.tsv", "proof.tsv", &error),
                         SM_BAD_DATA);
        assert_string_equal(error.message, whole.message);
    }
}

RUN_TESTS(cmocka_unit_test(any_ranges_reach_the_same_optimum_with_true_certificates),
          cmocka_unit_test(one_pass_over_ranges_has_a_true_bound),
          cmocka_unit_test(pushed_edges_can_be_divided_too),
          cmocka_unit_test(no_range_is_left_out_and_no_export_is_taken_damaged),
          cmocka_unit_test(damage_to_any_byte_is_found_by_some_range),
          cmocka_unit_test(copies_of_the_file_must_agree),
          cmocka_unit_test(ranges_give_the_verdict_of_the_whole_file))
