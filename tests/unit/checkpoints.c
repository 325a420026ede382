/* Runs that are stopped at seeded points and resumed, and checkpoints that must be refused. */
#include "edgefile/layout.h"
#include "support/test.h"

#include <sys/stat.h>
#include <unistd.h>

enum { MOST_PARTS = 3, VERTICES = 400, EDGES = 12000, BLOCK_EDGES = 300 };

typedef struct job {
    const char *parts[MOST_PARTS + 1];
    const char *settings;
} job;

typedef struct outcome {
    sm_status status;
    sm_error error;
    uint64_t facts[SM_SOURCE_EDGES_RESUMED + 1], passes;
    double bound;
} outcome;

typedef struct stopper {
    uint64_t calls_left; /* 0 never stops */
    bool in_solver;      /* only those calls count */
} stopper;

static bool goes_on(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    stopper *self = context;
    (void)done, (void)total;
    if (self->calls_left == 0 || (self->in_solver && phase != SM_PHASE_REFINING))
        return true;
    return --self->calls_left > 0;
}

static void write_result(sm_matcher *matcher, sm_source *source, outcome *result)
{
    sm_matching *matching;
    sm_output *output;
    sm_error error;
    assert_ok(sm_matcher_finish(matcher, &matching, &error));
    assert_ok(sm_output_open(&output, "out", &error));
    assert_ok(sm_write_matching(output, matching, source, &error));
    assert_ok(sm_write_unmatched(output, matching, source, &error));
    assert_ok(sm_output_commit(output, &error));
    result->passes = sm_matching_passes(matching);
    result->bound = sm_matching_upper_bound(matching) + sm_matching_lower_bound(matching);
    sm_output_close(output);
    sm_matching_free(matching);
}

static outcome run(job work, const char *more, stopper stop)
{
    outcome result = {0};
    sm_error error;
    char settings[512];
    size_t count = 0;
    while (work.parts[count])
        count++;
    snprintf(settings, sizeof settings, "buffer-size=8K %s %s", work.settings, more);
    sm_options *options = options_from(settings);
    sm_options_on_progress(options, goes_on, &stop);
    sm_source *source;
    sm_matcher *matcher;
    assert_ok(sm_source_open(&source, work.parts, count, options, &error));
    assert_ok(sm_matcher_new(&matcher, options, &error));
    result.status = sm_matcher_drain(matcher, source, &result.error);
    if (result.status == SM_OK)
        write_result(matcher, source, &result);
    for (size_t fact = 0; fact < SM_COUNT_OF(result.facts); fact++)
        result.facts[fact] = sm_source_get(source, (sm_source_fact)fact);
    sm_matcher_free(matcher);
    sm_source_close(source);
    sm_options_free(options);
    return result;
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static void assert_holds(const char *path, bytes expected, const char *what)
{
    const bytes found = read_file(path);
    require(found.size == expected.size && memcmp(found.data, expected.data, found.size) == 0,
            "%s differs: %s", path, what);
    free(found.data);
}

/* New labels keep coming, and a few edges of every kind are of no use. */
static void write_edge_file(const char *path, uint64_t seed, size_t edges, const char *settings)
{
    const bool has_signs = strstr(settings, "signed");
    char more[128];
    FILE *file = fopen("edges.txt", "w");
    require(file, "cannot write");
    fputs("source target weight\nv1 v2 50\n", file);
    for (uint64_t i = 0, lot = seed; i < edges; i++) {
        const uint64_t u = (lot = sm_mix(lot + 1)) % (20 + i * VERTICES / edges),
                       v = (lot = sm_mix(lot + 1)) % VERTICES;
        const double weight = (double)((lot = sm_mix(lot + 1)) % 4000) / 8 - (has_signs ? 40 : 0);
        fprintf(file, "%s%" PRIu64 " v%" PRIu64 " %g\n", u % 7 == 3 && i % 2 ? "V" : "v", u, v,
                seed % 2 && u == 9 ? 1e25 : weight);
    }
    require(fclose(file) == 0, "cannot write");
    snprintf(more, sizeof more, "block-edges=%d text-labels=yes %s", BLOCK_EDGES, settings);
    convert("edges.txt", path, more);
}

static void write_numbered(const char *path, uint64_t vertices, uint64_t seed)
{
    sm_error error;
    sm_source *source;
    sm_options *options = options_from("block-edges=300");
    assert_ok(sm_source_generate(&source, "uniform", vertices, EDGES, seed, options, &error));
    write_and_close(source, path, sm_write_edge_file);
    sm_options_free(options);
}

static void prepare(uint64_t seed)
{
    write_numbered("numbered.sme", VERTICES, seed);
    write_numbered("sparse.sme", 1 << 21, seed);
    write_edge_file("plain.sme", 2 * seed, EDGES, "");
    write_edge_file("small.sme", 2 * seed + 2, EDGES / 8, "");
    write_edge_file("signed.sme", 2 * seed, EDGES, "signed=yes");
    write_edge_file("sentinels.sme", 2 * seed + 1, EDGES, "signed=yes");
    write_edge_file("sides.sme", 2 * seed, EDGES, "signed=yes bipartite=yes");
    write_text("empty.sme", "");
    write_text("seats.txt", "v3 4\nv5 0\nv8 7\n");
    write_text("forced.txt", "v1 v2\n");
    write_text("forbidden.txt", "v4 v5\nv6 v7\nv0 v300\n");
}

static const job jobs[] = {
    {{"numbered.sme"}, ""},
    {{"plain.sme"}, "k=1.2"},
    {{"signed.sme"}, ""},
    {{"sides.sme"}, "forbid=forbidden.txt"},
    {{"sparse.sme"}, ""},
    {{"plain.sme"}, "algorithm=local-ratio"},
    {{"plain.sme"}, "refine=yes"},
    {{"numbered.sme"}, "refine=yes keep=3"},
    {{"signed.sme"}, "refine=yes keep=2 algorithm=local-ratio abs=yes"},
    {{"plain.sme"}, "capacity=3 keep=2"},
    {{"sides.sme"}, "target-capacity=seats.txt keep=3"},
    {{"plain.sme"}, "exact=yes keep=2"},
    {{"numbered.sme"}, "gap=0.0001 keep=2"},
    {{"plain.sme"}, "passes=3 keep=2 weight-column=none"},
    {{"plain.sme"}, "capacity=2 gap=0.001 keep=2"},
    {{"sides.sme"}, "exact=yes capacity=2 keep=2"},
    {{"signed.sme"}, "minimize=yes"},
    {{"signed.sme"}, "minimize=yes keep=2 unmatched-cost=3"},
    {{"sentinels.sme"}, "most-pairs=yes keep=2"},
    {{"signed.sme"}, "minimize=yes keep=2 force=forced.txt forbid=forbidden.txt"},
    {{"sides.sme"}, "minimize=yes keep=2"},
    {{"sides.sme"},
     "minimize=yes keep=2 source-capacity=3 target-capacity=seats.txt spread=source"},
    {{"sides.sme"}, "keep=2 source-capacity=2 target-minimum=1"},
    {{"small.sme", "empty.sme", "signed.sme"}, ""},
    {{"small.sme", "numbered.sme", "plain.sme"}, "exact=yes keep=2 fold-labels=yes"},
    {{"plain.sme"}, "bipartite=yes exact=yes keep=2"},
};

static void assert_alike(outcome result, outcome whole, bytes right, const char *settings)
{
    static const sm_source_fact facts[] = {SM_SOURCE_VERTICES,     SM_SOURCE_EDGES,
                                           SM_SOURCE_BIPARTITE,    SM_SOURCE_DROPPED_LOOPS,
                                           SM_SOURCE_DROPPED_ZERO, SM_SOURCE_DROPPED_NEGATIVE};
    require(result.status == SM_OK, "%s: %s", settings, result.error.message);
    assert_holds("out", right, settings);
    require(result.passes == whole.passes && result.bound == whole.bound, "%s: another bound",
            settings);
    for (size_t i = 0; i < SM_COUNT_OF(facts); i++)
        assert_int_equal(result.facts[facts[i]], whole.facts[facts[i]]);
    assert_false(exists("run.ck"));
}

TEST(a_run_that_is_stopped_again_and_again_ends_as_one_that_never_was)
{
    for (uint64_t seed = 0; seed < seeds(4); seed++) {
        prepare(seed);
        for (const job *work = jobs; work < jobs + SM_COUNT_OF(jobs); work++) {
            const outcome whole = run(*work, "", (stopper){0});
            require(whole.status == SM_OK, "%s: %s", work->settings, whole.error.message);
            const bytes right = read_file("out");
            outcome result = {.status = SM_CANCELLED};
            uint64_t stops = 0, lot = seed * 100 + (uint64_t)(work - jobs);
            for (; result.status == SM_CANCELLED; stops++) {
                lot = sm_mix(lot + 1);
                const stopper stop = {1 + lot % (20 + stops * stops), stops > 0 && lot % 5 == 0};
                assert_true(stops == 0 || exists("run.ck"));
                result =
                    run(*work,
                        lot >> 63 ? "checkpoint=run.ck threads=1" : "checkpoint=run.ck threads=3",
                        stop);
            }
            require(stops > 1, "%s was never stopped", work->settings);
            assert_alike(result, whole, right, work->settings);
            free(right.data);
        }
    }
}

TEST(saving_after_every_batch_changes_nothing)
{
    prepare(7);
    for (size_t i = 0; i < SM_COUNT_OF(jobs); i += 5) {
        const outcome whole = run(jobs[i], "", (stopper){0});
        const bytes right = read_file("out");
        assert_alike(run(jobs[i], "checkpoint=run.ck checkpoint-every=0 threads=3", (stopper){0}),
                     whole, right, jobs[i].settings);
        free(right.data);
    }
}

static uint64_t size_of(const char *path)
{
    struct stat status;
    require(stat(path, &status) == 0, "no %s", path);
    return (uint64_t)status.st_size;
}

static bytes stop_after(job work, stopper stop)
{
    assert_int_equal(run(work, "checkpoint=run.ck threads=1", stop).status, SM_CANCELLED);
    return read_file("run.ck");
}

TEST(a_resumed_run_reads_only_what_is_left)
{
    enum { BLOCKS = EDGES / BLOCK_EDGES };
    prepare(1);
    const job plain = {{"numbered.sme"}, ""}, twice = {{"numbered.sme"}, "passes=2 keep=2"};
    const uint64_t size = size_of("numbered.sme");
    free(stop_after(plain, (stopper){.calls_left = BLOCKS * 3 / 4}).data);
    outcome result = run(plain, "checkpoint=run.ck", (stopper){0});
    assert_int_equal(result.facts[SM_SOURCE_EDGES_RESUMED], EDGES * 3 / 4);
    assert_in_range(result.facts[SM_SOURCE_BYTES_READ], size / 4 - size / 50, size / 4 + size / 50);

    free(stop_after(twice, (stopper){1, .in_solver = true}).data);
    free(stop_after(twice, (stopper){.calls_left = BLOCKS / 2}).data);
    result = run(twice, "checkpoint=run.ck", (stopper){0});
    assert_int_equal(result.facts[SM_SOURCE_EDGES_RESUMED], EDGES * 3 / 2);
    assert_in_range(result.facts[SM_SOURCE_BYTES_READ], size / 2 - size / 50, size / 2 + size / 50);
}

TEST(a_run_that_is_stopped_while_it_refines_reads_nothing_more)
{
    prepare(1);
    const job work = {{"numbered.sme"}, "refine=yes"};
    free(stop_after(work, (stopper){1, .in_solver = true}).data);
    const outcome result = run(work, "checkpoint=run.ck", (stopper){0});
    assert_int_equal(result.status, SM_OK);
    assert_int_equal(result.facts[SM_SOURCE_BYTES_READ], 0);
}

static void assert_refused(job work, bytes checkpoint, sm_status status, const char *cause)
{
    write_file("run.ck", checkpoint.data, checkpoint.size);
    const outcome result =
        run(work, "checkpoint=run.ck checkpoint-every=0 threads=1", (stopper){0});
    require(result.status == status, "not refused for %s: %s", cause, result.error.message);
    assert_contains(result.error.message, cause);
    assert_holds("run.ck", checkpoint, "it was refused");
}

TEST(every_damaged_byte_and_every_cut_is_refused)
{
    write_numbered("numbered.sme", 12, 1);
    const job work = {{"numbered.sme"}, ""};
    const bytes saved = stop_after(work, (stopper){.calls_left = 5});
    for (size_t at = 0; at < saved.size; at++) {
        ((uint8_t *)saved.data)[at] ^= (uint8_t)(1 << at % 8);
        assert_refused(work, saved, SM_BAD_DATA, "damaged");
        ((uint8_t *)saved.data)[at] ^= (uint8_t)(1 << at % 8);
        assert_refused(work, (bytes){saved.data, at}, SM_BAD_DATA, "truncated");
    }
    assert_refused(work, (bytes){saved.data, saved.size + 1}, SM_BAD_DATA, "trailing bytes");
    sm_store64(saved.data + 8, 2);
    sm_store64(saved.data + 16, sm_checksum(saved.data, 16));
    assert_refused(work, saved, SM_BAD_DATA, "version 2");
    free(saved.data);
    unlink("run.ck");
}

TEST(other_graphs_and_options_are_refused)
{
    prepare(1);
    const char *settings = "minimize=yes target-capacity=seats.txt forbid=forbidden.txt";
    const bytes saved = stop_after((job){{"sides.sme"}, settings}, (stopper){.calls_left = 5});
    assert_refused((job){{"signed.sme"}, settings}, saved, SM_BAD_DATA, "another graph");
    assert_refused((job){{"sides.sme", "sides.sme"}, settings}, saved, SM_BAD_DATA, "and not 2");
    assert_refused((job){{"sides.sme"}, ""}, saved, SM_BAD_USAGE, "made with --minimize");
    static const char *const changes[][2] = {
        {"gap=0.1", "without --gap"},         {"keep=3", "without --keep"},
        {"abs=yes", "without --abs"},         {"k=2", "--k 1.717, and not --k 2"},
        {"force=forced.txt", "--force"},      {"forbid=forced.txt", "--forbid (table"},
        {"source-minimum=1", "-minimum"},     {"target-capacity=4", "not --target-capacity 4"},
        {"spread=source", "without --spread"}};
    for (size_t i = 0; i < SM_COUNT_OF(changes); i++) {
        char changed[256];
        snprintf(changed, sizeof changed, "%s %s", settings, changes[i][0]);
        assert_refused((job){{"sides.sme"}, changed}, saved, SM_BAD_USAGE, changes[i][1]);
    }
    write_text("seats.txt", "v3 4\nv5 0\nv8 6\n");
    assert_refused((job){{"sides.sme"}, settings}, saved, SM_BAD_USAGE, "--target-capacity (table");
    write_text("seats.txt", "v8 7\nv3 4\nv5 0\n");
    assert_int_equal(run((job){{"sides.sme"}, settings},
                         "checkpoint=run.ck memory=1G time-limit=1000 io=pread", (stopper){0})
                         .status,
                     SM_OK);
    free(saved.data);
}

/* The spliced file ends as the true one does, so only the chain can tell them apart. */
TEST(the_chain_of_checksums_continues_across_the_gap)
{
    const job work = {{"graph.sme"}, ""};
    write_numbered("other.sme", VERTICES, 2);
    write_numbered("graph.sme", VERTICES, 1);
    const bytes whole = read_file("graph.sme"), spliced = read_file("other.sme");
    write_file("graph.sme", spliced.data, spliced.size / 2);
    FILE *file = fopen("graph.sme", "a");
    const size_t rest = whole.size - spliced.size / 2;
    require(file && fwrite(whole.data + spliced.size / 2, 1, rest, file) == rest &&
                fclose(file) == 0,
            "cannot write");
    const bytes saved = stop_after(work, (stopper){.calls_left = 5});
    write_file("graph.sme", whole.data, whole.size);
    assert_refused(work, saved, SM_BAD_DATA, "block 5 at byte");
    unlink("run.ck");

    const bytes sound = stop_after(work, (stopper){.calls_left = 5});
    whole.data[whole.size / 2] ^= 1;
    write_file("graph.sme", whole.data, whole.size);
    assert_int_equal(run(work, "checkpoint=run.ck", (stopper){0}).status, SM_BAD_DATA);
    assert_holds("run.ck", sound, "the run failed");
    unlink("run.ck");
    free(sound.data);
    free(saved.data);
    free(spliced.data);
    free(whole.data);
}

TEST(pushed_edges_cannot_be_saved)
{
    sm_error error;
    sm_matcher *matcher = matcher_from("checkpoint=run.ck");
    assert_int_equal(sm_matcher_push(matcher,
                                     &(sm_batch){1, &(uint32_t){0}, &(uint32_t){1}, &(double){1}},
                                     &error),
                     SM_BAD_USAGE);
    assert_contains(error.message, "edge files");
    sm_matcher_free(matcher);
}

RUN_TESTS(cmocka_unit_test(a_run_that_is_stopped_again_and_again_ends_as_one_that_never_was),
          cmocka_unit_test(saving_after_every_batch_changes_nothing),
          cmocka_unit_test(a_resumed_run_reads_only_what_is_left),
          cmocka_unit_test(a_run_that_is_stopped_while_it_refines_reads_nothing_more),
          cmocka_unit_test(every_damaged_byte_and_every_cut_is_refused),
          cmocka_unit_test(other_graphs_and_options_are_refused),
          cmocka_unit_test(the_chain_of_checksums_continues_across_the_gap),
          cmocka_unit_test(pushed_edges_cannot_be_saved))
