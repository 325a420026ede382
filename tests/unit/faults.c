/* Every kind of fault at the Nth call, for every N: the right output, or a failure that names its
 * cause and leaves the old output, and never a leaked descriptor or a stray file. */
#include "io/engine.h"
#include "support/graphs.h"
#include "support/injection.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

typedef enum job { CONVERT, MATCH, CERTIFY, DUMP, VERIFY, VERIFY_PROOF } job;

static const char *const causes[FAULT_KINDS] = {
    [READ_INVALID] = "Invalid argument",   [READ_FAILS] = "Input/output error",
    [READ_FINDS_END] = "shrank",           [WAIT_FAILS] = "Input/output error",
    [DISK_FULL] = "No space left",         [SYNC_FAILS] = "cannot sync",
    [CLOSE_FAILS] = "cannot close",        [OPEN_FAILS] = "Too many open files",
    [RENAME_FAILS] = "Input/output error", [NO_MEMORY] = "out of memory: ",
};

static long injected, reported;
static bytes planted; /* the checkpoint that each run starts from, if any */

static sm_status match(job work, sm_output *output, sm_source *source, const sm_options *options,
                       sm_error *error)
{
    sm_matcher *matcher;
    sm_matching *matching = NULL;
    sm_status status = sm_matcher_new(&matcher, options, error);
    if (status == SM_OK)
        status = sm_matcher_drain(matcher, source, error);
    if (status == SM_OK)
        status = sm_matcher_finish(matcher, &matching, error);
    if (status == SM_OK)
        status = (work == MATCH ? sm_write_matching : sm_write_certificate)(output, matching,
                                                                            source, error);
    if (status == SM_OK)
        status = sm_matcher_remove_checkpoint(matcher, error);
    sm_matching_free(matching);
    sm_matcher_free(matcher);
    return status;
}

static sm_status run(job work, const char *path, const sm_options *options, sm_error *error)
{
    sm_source *source = NULL;
    sm_output *output;
    if (work == VERIFY)
        return sm_verify(path, "matching.tsv", options, &(sm_file_info){0}, sizeof(sm_file_info),
                         error);
    if (work == VERIFY_PROOF)
        return sm_verify_certificate(path, "matching.tsv", "proof.tsv", options, &(sm_file_info){0},
                                     sizeof(sm_file_info), &(sm_proof){0}, sizeof(sm_proof), error);
    sm_status status = sm_output_open(&output, "out", error);
    if (status == SM_OK)
        status = sm_source_open(&source, &path, 1, options, error);
    if (status == SM_OK)
        status =
            work == MATCH || work == CERTIFY
                ? match(work, output, source, options, error)
                : (work == CONVERT ? sm_write_edge_file : sm_write_edges)(output, source, error);
    if (status == SM_OK)
        status = sm_output_commit(output, error);
    sm_source_close(source);
    sm_output_close(output);
    return status;
}

static int entries_of(const char *path)
{
    int count = 0;
    DIR *folder = opendir(path);
    require(folder, "cannot list %s", path);
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

/* Whatever a failure has left of the checkpoint leads to the right output. */
static void resume(const char *path, const sm_options *options, bytes right)
{
    sm_error error;
    assert_ok(run(MATCH, path, options, &error));
    const bytes out = read_file("out");
    require(out.size == right.size && !memcmp(out.data, right.data, out.size), "a wrong output");
    free(out.data);
}

static void sweep(job work, const char *path, const char *settings)
{
    sm_error error;
    sm_options *options = options_from(settings);
    write_text("out", "old");
    assert_ok(run(work, path, options, &error));
    const bytes right = read_file("out");
    const long reported_before = reported;
    const int files = entries_of("."), descriptors = entries_of("/proc/self/fd");
    for (fault kind = READ_SHORT; kind < FAULT_KINDS; kind++)
        for (long nth = 1;; nth++) {
            write_text("out", "old");
            if (planted.data)
                write_file("run.ck", planted.data, planted.size);
            inject(kind, nth);
            sm_status status = run(work, path, options, &error);
            bool struck = fault_was_injected();
            bytes out = read_file("out");
            if (status == SM_OK) {
                require(out.size == right.size && !memcmp(out.data, right.data, out.size),
                        "fault %d at call %ld gave a wrong output", kind, nth);
            } else {
                require(struck && causes[kind], "fault %d at call %ld: %s", kind, nth,
                        error.message);
                assert_contains(error.message, causes[kind]);
                assert_int_equal(status, kind == READ_FINDS_END ? SM_BAD_DATA : SM_SYSTEM);
                assert_string_equal(out.data, "old");
                reported++;
                if (planted.data)
                    resume(path, options, right);
            }
            free(out.data);
            assert_int_equal(entries_of("."), files);
            assert_int_equal(entries_of("/proc/self/fd"), descriptors);
            if (!struck)
                break;
            require(status != SM_OK ||
                        (kind != DISK_FULL && kind != NO_MEMORY && kind != READ_FAILS),
                    "fault %d at call %ld went unnoticed", kind, nth);
            injected++;
        }
    free(right.data);
    sm_options_free(options);
    print_message("so far %ld faults injected: %ld reported, the others overcome\n", injected,
                  reported);
    assert_true(reported > reported_before);
}

static void prepare(void)
{
    graph edges = random_graph(1, 300, 3000, UNIFORM);
    write_graph("graph.tsv", &edges);
    free_graph(&edges);
    FILE *file = fopen("graph.tsv", "a");
    require(file && fputs("a\tname\t2\n", file) >= 0 && fclose(file) == 0, "cannot write");
    convert("graph.tsv", "graph.sme", "block-edges=500");
}

TEST(converting_text)
{
    prepare();
    sweep(CONVERT, "graph.tsv", "buffer-size=16K queue-depth=2");
}

TEST(converting_gzip)
{
    prepare();
    bytes text = read_file("graph.tsv");
    gzFile archive = gzopen("graph.gz", "wb");
    require(archive && gzputs(archive, text.data) > 0 && gzclose(archive) == Z_OK, "cannot write");
    free(text.data);
    sweep(CONVERT, "graph.gz", "buffer-size=16K queue-depth=2");
}

TEST(matching_through_either_engine)
{
    prepare();
    sweep(MATCH, "graph.sme", "buffer-size=16K queue-depth=4");
    sweep(MATCH, "graph.sme", "buffer-size=16K queue-depth=2 io=pread direct=no threads=1");
}

TEST(refining)
{
    prepare();
    sweep(MATCH, "graph.sme", "refine=yes keep=2 algorithm=local-ratio threads=1");
}

TEST(making_passes_and_checking_their_proof)
{
    prepare();
    write_text("matching.tsv", "a\tname\t2\n");
    sweep(MATCH, "graph.tsv", "passes=3 keep=2 scratch=. threads=1");
    sweep(CERTIFY, "graph.sme", "exact=yes keep=4 passes=2");
    assert_int_equal(rename("out", "proof.tsv"), 0);
    sweep(VERIFY_PROOF, "graph.sme", "");
}

TEST(other_objectives_and_capacities)
{
    prepare();
    write_text("matching.tsv", "a\tname\t2\n");
    write_text("capacities.tsv", "a\t3\n");
    write_text("small.tsv", "a name 2\na b -1\na c 1\nb c 4\nb name 1\nc name 3\nc d 0\nd a 5\nd b "
                            "7\nd name 1\nb a 3\n");
    sweep(MATCH, "small.tsv", "capacity=2 gap=0 keep=2 scratch=. threads=1 buffer-size=4K");
    sweep(MATCH, "small.tsv", "minimize=yes keep=2 scratch=. threads=1 buffer-size=4K");
    sweep(CERTIFY, "small.tsv",
          "most-pairs=yes bipartite=yes source-capacity=capacities.tsv passes=2 keep=2 scratch=. "
          "threads=1");
    sweep(CERTIFY, "graph.sme", "capacity=capacities.tsv");
    assert_int_equal(rename("out", "proof.tsv"), 0);
    sweep(VERIFY_PROOF, "graph.sme", "capacity=capacities.tsv");
}

TEST(reading_points)
{
    write_text("points.csv", "id,t,s,x,y\na,1,n,0,1\nb,0,n,2,5\nc,1,n,3,3\nd,0,n,7,4\n");
    sweep(CONVERT, "points.csv",
          "points=yes group=t=1 within=s caliper=x=5 features=x,y metric=mahalanobis threads=1");
}

TEST(dumping_and_verifying)
{
    prepare();
    write_text("matching.tsv", "a\tname\t2\n");
    sweep(DUMP, "graph.sme", "buffer-size=8K buffers=1");
    sweep(VERIFY, "graph.sme", "buffer-size=16K queue-depth=2");
}

static void require_uring(void)
{
    sm_engine engine;
    sm_engine_init(&engine, -1);
    const bool works = sm_engine_use_uring(&engine, 1) == 0 && sm_engine_reads_in_sequence(&engine);
    sm_engine_close(&engine);
    if (!works)
        skip();
}

static void assert_read_alike(reading got, const reading *right, bool with_notice)
{
    require(got.status == SM_OK, "%s", got.error.message);
    assert_string_equal(got.text.data, right->text.data);
    const char *notice = strstr(got.notices, "reading with pread");
    assert_int_equal(notice != NULL, with_notice);
    assert_true(!notice || !strstr(notice + 1, "reading with pread"));
    free(got.text.data);
}

TEST(only_lasting_cancellations_end_the_use_of_io_uring)
{
    const char *const parts[] = {"graph.tsv", "graph.tsv"};
    require_uring();
    prepare();
    const reading right = read_parts(parts, 2, "");
    inject(READ_CANCELLED, 1);
    assert_read_alike(read_parts(parts, 2, "io=uring"), &right, false);
    assert_true(fault_was_injected());

    inject(READS_CANCELLED, 1);
    assert_read_alike(read_parts(parts, 2, "buffer-size=16K"), &right, true);
    const reading refused = read_parts(parts, 2, "io=uring");
    assert_true(fault_was_injected());
    assert_int_equal(refused.status, SM_SYSTEM);
    assert_contains(refused.error.message, "--io pread does without it");
    free(refused.text.data);
    free(right.text.data);
}

TEST(a_pipe_loses_no_byte_to_cancellations)
{
    require_uring();
    prepare();
    const bytes content = read_file("graph.sme");
    const reading right = read_graph("graph.sme", "");
    long nth = 0;
    for (bool struck = true; struck;) {
        int ends[2];
        char path[32];
        require(pipe2(ends, O_NONBLOCK) == 0 &&
                    write(ends[1], content.data, content.size) == (ssize_t)content.size &&
                    close(ends[1]) == 0,
                "cannot fill a pipe");
        snprintf(path, sizeof path, "/proc/self/fd/%d", ends[0]);
        inject(READS_CANCELLED, ++nth);
        const reading got = read_graph(path, "buffer-size=4K");
        struck = fault_was_injected();
        assert_read_alike(got, &right, struck);
        close(ends[0]);
    }
    assert_true(nth > 3);
    free(content.data);
    free(right.text.data);
}

static bool resize_file(void *size, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)phase, (void)done, (void)total;
    return truncate("graph.sme", *(off_t *)size) == 0;
}

TEST(a_file_that_shrinks_or_grows_during_the_pass)
{
    for (off_t size = 20000; size < 200000; size += 100000) {
        sm_error error;
        sm_options *options = options_from("buffer-size=4K threads=1");
        prepare();
        sm_options_on_progress(options, resize_file, &size);
        assert_int_equal(run(MATCH, "graph.sme", options, &error), SM_BAD_DATA);
        assert_contains(error.message, "shrank or grew");
        sm_options_free(options);
    }
}

static bool stops_at_last(void *calls_left, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)phase, (void)done, (void)total;
    return --*(int *)calls_left > 0;
}

static void sweep_from_checkpoint(const char *more, int calls)
{
    sm_error error;
    char settings[256];
    snprintf(settings, sizeof settings,
             "checkpoint=run.ck checkpoint-every=0 keep-checkpoint=yes threads=1 %s", more);
    sm_options *options = options_from(settings);
    sm_options_on_progress(options, stops_at_last, &calls);
    assert_int_equal(run(MATCH, "small.sme", options, &error), SM_CANCELLED);
    sm_options_free(options);
    planted = read_file("run.ck");
    sweep(MATCH, "small.sme", settings);
    free(planted.data);
    planted = (bytes){0};
}

TEST(saving_and_resuming)
{
    graph edges = random_graph(2, 40, 600, UNIFORM);
    write_graph("small.tsv", &edges);
    free_graph(&edges);
    convert("small.tsv", "small.sme", "block-edges=300");
    sweep_from_checkpoint("", 1);
    sweep_from_checkpoint("weights=f32 capacity=2 keep=2", 1);
    sweep_from_checkpoint("passes=2 keep=2", 5);
}

RUN_TESTS(cmocka_unit_test(saving_and_resuming), cmocka_unit_test(converting_text),
          cmocka_unit_test(converting_gzip), cmocka_unit_test(matching_through_either_engine),
          cmocka_unit_test(refining), cmocka_unit_test(making_passes_and_checking_their_proof),
          cmocka_unit_test(other_objectives_and_capacities), cmocka_unit_test(reading_points),
          cmocka_unit_test(dumping_and_verifying),
          cmocka_unit_test(only_lasting_cancellations_end_the_use_of_io_uring),
          cmocka_unit_test(a_pipe_loses_no_byte_to_cancellations),
          cmocka_unit_test(a_file_that_shrinks_or_grows_during_the_pass))
