/* The team of threads, routing on it, and how many threads it has by default. */
#include "base/cgroup.h"
#include "solve/routing.h"
#include "support/test.h"

#include <sched.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TASKS = 500 };

static void count_run(void *runs, size_t task)
{
    ((int *)runs)[task]++;
}

static bool runs_each_task_once(sm_team *team)
{
    int runs[TASKS] = {0};
    sm_job first = {count_run, runs, 0, .count = 1},
           rest = {count_run, runs, 1, .count = TASKS - 1};
    sm_team_post(team, &first);
    sm_team_post(team, &rest);
    sm_team_join(team, &rest);
    sm_team_join(team, &first);
    sm_team_run(team, TASKS, count_run, runs);
    bool right = true;
    for (size_t task = 0; task < TASKS; task++)
        right &= runs[task] == 2;
    return right;
}

TEST(a_team_runs_each_task_once_with_no_more_threads_than_its_size)
{
    for (unsigned size = 1; size < 70; size += 17) {
        sm_team team;
        sm_team_init(&team, size, 1);
        for (int round = 0; round < 5; round++)
            assert_true(runs_each_task_once(&team));
        assert_int_equal(team.helpers, size - 1);
        sm_team_free(&team);
    }
}

/* ThreadSanitizer and qemu-user cannot start threads after a fork, so the child does without. */
TEST(a_forked_child_does_not_wait_for_its_parents_threads)
{
    sm_team team;
    int status;
    sm_team_init(&team, 4, 1);
    assert_true(runs_each_task_once(&team));
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        team.size = 1;
        const bool right = runs_each_task_once(&team);
        sm_team_free(&team);
        _exit(!right);
    }
    assert_true(waitpid(child, &status, 0) == child && status == 0);
    assert_true(runs_each_task_once(&team));
    sm_team_free(&team);
}

static size_t send_numbers(void *context, const sm_edge *edges, size_t count, size_t first,
                           sm_message *messages)
{
    (void)context, (void)first;
    for (uint32_t i = 0; i < count; i++) {
        *messages++ = (sm_message){edges[i].u, edges[i].v, .edge = i};
        *messages++ = (sm_message){edges[i].v, edges[i].u, .edge = i};
    }
    return 2 * count;
}

static void hash_in_order(void *hashes, const sm_message *messages, size_t count, size_t first)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t *hash = (uint64_t *)hashes + messages[i].vertex;
        *hash = sm_mix(*hash + first + messages[i].edge + 1);
    }
}

TEST(routed_messages_reach_each_vertex_in_order)
{
    static const size_t sizes[] = {0, 3, 1024, 1025, 200000};
    sm_error error;
    sm_team team;
    sm_team_init(&team, 5, 1);
    for (uint64_t seed = 0; seed < SM_COUNT_OF(sizes); seed++) {
        const size_t vertices = sm_max(sizes[seed], 50);
        uint64_t *routed = allocate(vertices * sizeof *routed),
                 *plain = allocate(vertices * sizeof *plain);
        sm_edge_list list = {0};
        for (uint64_t i = 0, draws = seed; i < 150000; i++) {
            const uint64_t below = sizes[seed] ? sizes[seed] : vertices;
            const sm_edge edge = {(uint32_t)(sm_random(&draws) % below),
                                  (uint32_t)(sm_random(&draws) % below), 1};
            assert_ok(sm_edge_list_add(&list, edge, &error));
            plain[edge.u] = sm_mix(plain[edge.u] + i + 1);
            plain[edge.v] = sm_mix(plain[edge.v] + i + 1);
        }
        const sm_route route = {send_numbers, hash_in_order, routed,
                                sizes[seed],  routed,        sizeof *routed};
        assert_ok(sm_route_edges(&team, &list, route, &error));
        assert_memory_equal(routed, plain, vertices * sizeof *plain);
        sm_edge_list_free(&list);
        free(routed);
        free(plain);
    }
    sm_team_free(&team);
}

static uint64_t cores_of(const char *membership)
{
    write_text("membership", membership);
    return sm_cgroup_cores("membership", "cgroup");
}

TEST(the_tightest_quota_above_a_cgroup_counts)
{
    static const char *const folders[] = {"cgroup", "cgroup/a", "cgroup/a/b", "cgroup/cpu",
                                          "cgroup/cpu/job"};
    for (size_t i = 0; i < SM_COUNT_OF(folders); i++)
        assert_int_equal(mkdir(folders[i], 0700), 0);
    write_text("cgroup/a/b/cpu.max", "max 100000\n");
    assert_int_equal(cores_of("0::/a/b\n"), UINT64_MAX);
    write_text("cgroup/a/cpu.max", "250000 100000\n");
    assert_int_equal(cores_of("0::/a/b\n"), 3);
    write_text("cgroup/cpu.max", "800000 100000\n");
    assert_int_equal(cores_of("0::/as/the/host/sees/it\n"), 8);

    write_text("cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    write_text("cgroup/cpu/cpu.cfs_period_us", "100000\n");
    write_text("cgroup/cpu/job/cpu.cfs_quota_us", "50000\n");
    write_text("cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
    assert_int_equal(cores_of("3:cpuset:/job\n2:cpu,cpuacct:/\n"), UINT64_MAX);
    assert_int_equal(cores_of("3:cpuset:/\n2:cpuacct,cpu:/job\nnonsense\n"), 1);
    assert_int_equal(sm_cgroup_cores("absent", "cgroup"), UINT64_MAX);
}

static uint64_t memory_of(const char *membership)
{
    write_text("membership", membership);
    return sm_cgroup_memory("membership", "limits");
}

TEST(the_least_memory_left_above_a_cgroup_counts)
{
    static const char *const folders[] = {"limits", "limits/a", "limits/a/b", "limits/memory"};
    for (size_t i = 0; i < SM_COUNT_OF(folders); i++)
        assert_int_equal(mkdir(folders[i], 0700), 0);
    write_text("limits/a/b/memory.max", "max\n");
    assert_int_equal(memory_of("0::/a/b\n"), UINT64_MAX);
    write_text("limits/a/b/memory.high", "8000\n");
    assert_int_equal(memory_of("0::/a/b\n"), 8000);
    write_text("limits/a/memory.max", "9000\n");
    write_text("limits/a/memory.stat", "file 5000\nanon_thp 10\nanon 3000\n");
    assert_int_equal(memory_of("0::/a/b\n"), 6000);

    write_text("limits/memory/memory.limit_in_bytes", "500\n");
    write_text("limits/memory/memory.stat", "rss 50\ntotal_rss 100\n");
    assert_int_equal(memory_of("3:cpu:/\n2:memory:/job\n"), 400);
}

TEST(the_default_follows_the_affinity)
{
    cpu_set_t before, one;
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    assert_in_range(sm_default_threads(), 1, CPU_COUNT(&before));
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_int_equal(sm_default_threads(), 1);
    assert_int_equal(sched_setaffinity(0, sizeof before, &before), 0);
}

RUN_TESTS(cmocka_unit_test(a_team_runs_each_task_once_with_no_more_threads_than_its_size),
          cmocka_unit_test(a_forked_child_does_not_wait_for_its_parents_threads),
          cmocka_unit_test(routed_messages_reach_each_vertex_in_order),
          cmocka_unit_test(the_tightest_quota_above_a_cgroup_counts),
          cmocka_unit_test(the_least_memory_left_above_a_cgroup_counts),
          cmocka_unit_test(the_default_follows_the_affinity))
