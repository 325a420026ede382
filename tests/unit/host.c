/* The library inside other programs, and on systems that are out of the ordinary. */
#include "../../tools/mpi/cores.h"
#include "base/cpu.h"
#include "io/output.h"
#include "support/graphs.h"
#include "support/injection.h"

#include <locale.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Every test here runs in a program that has this much for each thread. */
static _Thread_local volatile char thread_locals[(1 << 20) - 16384];

static void write_random_graph(const char *path, size_t count)
{
    graph edges = random_graph(1, 3000, count, SMALL_INTEGERS);
    write_graph(path, &edges);
    free_graph(&edges);
}

static sm_source *open_source(const char *path, const char *settings)
{
    sm_error error;
    sm_source *source;
    sm_options *options = options_from(settings);
    assert_ok(sm_source_open(&source, &path, 1, options, &error));
    sm_options_free(options);
    return source;
}

static uint64_t count_edges_and_close(sm_source *source)
{
    sm_error error;
    for (sm_batch batch = {.count = 1}; batch.count > 0;)
        assert_ok(sm_source_next(source, &batch, &error));
    const uint64_t edges = sm_source_get(source, SM_SOURCE_EDGES);
    sm_source_close(source);
    return edges;
}

static void assert_file_holds(const char *path, const char *text)
{
    bytes content = read_file(path);
    assert_string_equal(content.data, text);
    free(content.data);
}

TEST(a_host_with_much_thread_local_storage)
{
    thread_locals[0] = 1;
    write_random_graph("graph.tsv", 1000);
    assert_int_equal(count_edges_and_close(open_source("graph.tsv", "")), 1000);
}

TEST(paths_mean_what_they_meant_before_a_chdir)
{
    sm_error error;
    sm_output *output;
    assert_int_equal(mkdir("elsewhere", 0700), 0);
    write_text("in", "1 2\n2 3\n");
    write_text("elsewhere/in", "1 2\n");
    write_text("elsewhere/out", "another's");
    sm_source *source = open_source("in", "");
    assert_ok(sm_output_open(&output, "out", &error));
    assert_int_equal(chdir("elsewhere"), 0);
    assert_ok(sm_write_edges(output, source, &error));
    assert_ok(sm_output_commit(output, &error));
    assert_true(*sm_output_temporary_path(output) == '/' && chdir("..") == 0);
    assert_file_holds("out", "1\t2\t1\n2\t3\t1\n");
    assert_file_holds("elsewhere/out", "another's");
    sm_output_close(output);
    sm_source_close(source);
}

TEST(a_file_is_read_to_its_end_whatever_size_it_states)
{
    write_random_graph("graph.tsv", 20000);
    for (long size = 0; size < 20000; size += 4096) {
        pretended = (pretence){.understated = true, .size = size + size / 8192};
        assert_int_equal(count_edges_and_close(open_source("graph.tsv", "io=pread")), 20000);
        sm_source *source = open_source("graph.tsv", "threads=1");
        sm_batch batch;
        assert_int_equal(sm_source_next(source, &batch, NULL), SM_OK);
        assert_false(sm_source_get(source, SM_SOURCE_USED_URING));
        assert_int_equal(count_edges_and_close(source), 20000);
    }
    pretended = (pretence){0};
}

TEST(an_old_kernel_reads_pipes_without_io_uring)
{
    int ends[2];
    char path[32];
    sm_batch batch;
    assert_true(pipe(ends) == 0 && write(ends[1], "1 2\n", 4) == 4 && close(ends[1]) == 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", ends[0]);
    pretended.old_kernel = true;
    sm_source *source = open_source(path, "");
    assert_true(sm_source_next(source, &batch, NULL) == SM_OK && batch.count == 1);
    assert_false(sm_source_get(source, SM_SOURCE_USED_URING));
    sm_source_close(source);
    pretended.old_kernel = false;
    close(ends[0]);
}

TEST(a_block_device_is_synced)
{
    sm_error error;
    sm_output *output;
    pretended.block_device = true;
    assert_ok(sm_output_open(&output, "/dev/null", &error));
    pretended.block_device = false;
    inject(SYNC_FAILS, 1);
    assert_int_equal(sm_output_commit(output, &error), SM_SYSTEM);
    assert_true(fault_was_injected());
    sm_output_close(output);
}

TEST(a_sync_that_fails_during_the_writing_fails_the_output)
{
    sm_error error;
    sm_output *output;
    char *zeros = allocate(SM_MIB);
    write_text("out", "old");
    assert_ok(sm_output_open(&output, "out", &error));
    sm_output_allow_thread(output);
    inject(SYNC_FAILS, 1);
    for (int i = 0; i < 64; i++)
        assert_ok(sm_output_write(output, zeros, SM_MIB, &error));
    assert_int_equal(sm_output_commit(output, &error), SM_SYSTEM);
    assert_contains(error.message, "cannot sync");
    assert_true(fault_was_injected());
    sm_output_close(output);
    const bytes left = read_file("out");
    assert_string_equal(left.data, "old");
    free(left.data);
    free(zeros);
}

TEST(a_link_that_the_kernel_will_not_follow_is_not_followed)
{
    sm_error error;
    sm_output *output;
    assert_int_equal(symlink("victim", "planted"), 0);
    pretended.protected_link = "planted";
    assert_int_equal(sm_output_open(&output, "planted", &error), SM_SYSTEM);
    pretended.protected_link = NULL;
    assert_contains(error.message, "Permission denied");
}

TEST(a_failed_write_cannot_be_committed)
{
    write_text("bad", "1 2 3\n2 3 x\n");
    write_text("out", "old");
    for (int as_text = 0; as_text < 2; as_text++) {
        sm_error error;
        sm_output *output;
        sm_source *source = open_source("bad", "");
        assert_ok(sm_output_open(&output, "out", &error));
        assert_int_equal((as_text ? sm_write_edges : sm_write_edge_file)(output, source, NULL),
                         SM_BAD_DATA);
        assert_int_equal(sm_output_commit(output, &error), SM_BAD_DATA);
        sm_output_close(output);
        sm_source_close(source);
        assert_file_holds("out", "old");
    }
}

TEST(a_forked_child_may_close_what_its_parent_uses)
{
    write_random_graph("graph.tsv", 700000);
    for (int threads = 0; threads < 2; threads++) {
        sm_error error;
        sm_batch batch;
        sm_output *output;
        sm_source *source =
            open_source("graph.tsv", threads ? "buffer-size=64K" : "buffer-size=64K threads=1");
        inject(NO_TMPFILE, 1);
        assert_ok(sm_output_open(&output, "out", &error));
        assert_true(fault_was_injected());
        assert_ok(sm_source_next(source, &batch, &error));
        const pid_t child = fork();
        alarm(120);
        if (child == 0) {
            const bool refused = sm_source_next(source, &batch, NULL) == SM_BAD_USAGE;
            sm_source_close(source);
            sm_output_close(output);
            _exit(!refused);
        }
        int status;
        assert_true(waitpid(child, &status, 0) == child && status == 0);
        assert_int_equal(count_edges_and_close(source), 700000);
        alarm(0);
        assert_ok(sm_output_commit(output, &error));
        sm_output_close(output);
    }
}

TEST(options_and_names_are_understood_in_turkish)
{
    if (system("localedef -i tr_TR -f ISO-8859-9 ./dotless 2>/dev/null") != 0)
        skip();
    char *here = getcwd(NULL, 0);
    require(here && setenv("LOCPATH", here, 1) == 0 && setlocale(LC_ALL, "dotless"), "no locale");
    free(here);
    write_text("G.METIS", "2 1 1\n2 1.5\n1 1.5\n");
    reading got = read_graph("G.METIS", "algorithm=LOCAL-RATIO");
    setlocale(LC_ALL, "C");
    assert_string_equal(got.text.data, "1\t2\t1.5\n");
    free(got.text.data);
}

TEST(vector_code_needs_every_feature_that_it_uses)
{
    for (size_t missing = 0; missing <= 7; missing++) {
        const sm_cpu cpu = {missing != 0, missing != 1, missing != 2, missing != 3,
                            missing != 4, missing != 5, missing != 6};
        assert_int_equal(sm_simd_of(cpu), missing < 4   ? SM_SIMD_NONE
                                          : missing < 7 ? SM_SIMD_AVX2
                                                        : SM_SIMD_AVX512);
    }
}

static allowance bound_to(size_t first, size_t count)
{
    allowance rank = {0};
    for (size_t core = first; core < first + count; core++)
        CPU_SET_S(core, sizeof rank.mask, rank.mask);
    return rank;
}

static void assert_cores(const allowance *ranks, size_t count, const unsigned *expected)
{
    for (size_t rank = 0; rank < count; rank++)
        assert_int_equal(cores_for_rank(ranks, count, rank), expected[rank]);
}

TEST(ranks_divide_the_cores_of_their_masks)
{
    const allowance eight = bound_to(64, 8), six = bound_to(0, 6), one = bound_to(0, 1);
    assert_cores((allowance[]){eight, eight, eight, eight}, 4, (unsigned[]){2, 2, 2, 2});
    assert_cores((allowance[]){eight, eight, eight}, 3, (unsigned[]){2, 2, 2});
    assert_cores((allowance[]){six, six, six}, 3, (unsigned[]){2, 2, 2});
    assert_cores((allowance[]){six, eight, bound_to(2000, 48)}, 3, (unsigned[]){6, 8, 48});
    assert_cores((allowance[]){eight, bound_to(64, 4)}, 2, (unsigned[]){6, 2});
    assert_cores((allowance[]){one, one, bound_to(0, 0)}, 3, (unsigned[]){1, 1, 1});
}

static allowance in_cgroup(const char *membership, size_t first, size_t count)
{
    allowance rank;
    write_text("membership", membership);
    find_allowance(&rank, "membership", "cgroup");
    assert_true((unsigned)CPU_COUNT_S(sizeof rank.mask, rank.mask) >= sm_default_threads());
    memcpy(rank.mask, bound_to(first, count).mask, sizeof rank.mask);
    return rank;
}

static void assert_cores_of_tasks(unsigned first, unsigned second)
{
    assert_cores((allowance[]){in_cgroup("0::/job/a\n", 0, 48), in_cgroup("0::/job/b\n", 48, 16)},
                 2, (unsigned[]){first, second});
}

TEST(ranks_divide_only_the_quotas_that_they_share)
{
    static const char *const folders[] = {"cgroup",       "cgroup/job", "cgroup/job/a",
                                          "cgroup/job/b", "cgroup/cpu", "cgroup/cpu/job"};
    for (size_t i = 0; i < SM_COUNT_OF(folders); i++)
        assert_int_equal(mkdir(folders[i], 0700), 0);
    write_text("cgroup/job/cpu.max", "max 100000\n");
    assert_cores_of_tasks(48, 16);
    write_text("cgroup/job/cpu.max", "1550000 100000\n");
    assert_cores_of_tasks(12, 4);
    write_text("cgroup/job/a/cpu.max", "800000 100000\n");
    write_text("cgroup/job/b/cpu.max", "800000 100000\n");
    assert_cores_of_tasks(8, 4);
    write_text("cgroup/job/cpu.max", "max 100000\n");
    assert_cores_of_tasks(8, 8);

    write_text("cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    write_text("cgroup/cpu/cpu.cfs_period_us", "100000\n");
    write_text("cgroup/cpu/job/cpu.cfs_quota_us", "300000\n");
    write_text("cgroup/cpu/job/cpu.cfs_period_us", "50000\n");
    const allowance limited = in_cgroup("2:cpuacct,cpu:/job\nnonsense\n", 0, 30),
                    unlimited = in_cgroup("3:cpuset:/job\n2:cpu:/\n", 0, 30);
    assert_cores((allowance[]){limited, limited, unlimited}, 3, (unsigned[]){3, 3, 10});

    write_text("cgroup/cpu.max", "400000 100000\n");
    assert_cores(
        (allowance[]){in_cgroup("0::/\n", 0, 64), in_cgroup("0::/as/on/the/host\n", 0, 64)}, 2,
        (unsigned[]){2, 2});
}

RUN_TESTS(cmocka_unit_test(a_host_with_much_thread_local_storage),
          cmocka_unit_test(paths_mean_what_they_meant_before_a_chdir),
          cmocka_unit_test(a_file_is_read_to_its_end_whatever_size_it_states),
          cmocka_unit_test(an_old_kernel_reads_pipes_without_io_uring),
          cmocka_unit_test(a_block_device_is_synced),
          cmocka_unit_test(a_sync_that_fails_during_the_writing_fails_the_output),
          cmocka_unit_test(a_link_that_the_kernel_will_not_follow_is_not_followed),
          cmocka_unit_test(a_failed_write_cannot_be_committed),
          cmocka_unit_test(a_forked_child_may_close_what_its_parent_uses),
          cmocka_unit_test(options_and_names_are_understood_in_turkish),
          cmocka_unit_test(vector_code_needs_every_feature_that_it_uses),
          cmocka_unit_test(ranks_divide_the_cores_of_their_masks),
          cmocka_unit_test(ranks_divide_only_the_quotas_that_they_share))
