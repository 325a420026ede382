/* The files are those of the kernel's cgroup-v2.rst (cpu.max) and sched-bwc.rst (version 1). */
#include "base/cores.h"

#include "base/bits.h"
#include "base/options.h"
#include "base/team.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_PROCESSORS = 8192 };

/* Leaves alone a number that is not there, as in "max 100000". */
static void read_numbers(const char *folder, const char *name, long long *first, long long *second)
{
    char path[2 * SM_PATH_SIZE], line[64], *rest;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    if (fgets(line, sizeof line, file)) {
        *first = strtoll(line, &rest, 10);
        if (second)
            *second = strtoll(rest, NULL, 10);
    }
    fclose(file);
}

static uint64_t cores_of_cgroup(const char *folder)
{
    long long quota = 0, period = 0;
    read_numbers(folder, "cpu.max", &quota, &period);
    read_numbers(folder, "cpu.cfs_quota_us", &quota, NULL);
    read_numbers(folder, "cpu.cfs_period_us", &period, NULL);
    return quota > 0 && period > 0 ? (uint64_t)((quota - 1) / period + 1) : UINT64_MAX;
}

/* In a container the mount may be the cgroup itself, so folders that are missing do no harm. */
static uint64_t cores_up_from(const char *mount, const char *hierarchy, char *path)
{
    uint64_t least = UINT64_MAX;
    for (char *end = path + strcspn(path, "\n"); end; end = strrchr(path, '/')) {
        char folder[SM_PATH_SIZE + 64];
        *end = '\0';
        snprintf(folder, sizeof folder, "%s%s%s", mount, hierarchy, path);
        least = sm_min(least, cores_of_cgroup(folder));
    }
    return least;
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

unsigned sm_cgroup_cores(const char *membership, const char *mount)
{
    char line[SM_PATH_SIZE];
    uint64_t least = UINT64_MAX;
    FILE *file = fopen(membership, "re");
    while (file && fgets(line, sizeof line, file)) {
        char *path = line;
        strsep(&path, ":");
        char *controllers = strsep(&path, ":");
        const bool unified = path && !*controllers;
        if (unified || (path && lists_cpu(controllers)))
            least = sm_min(least, cores_up_from(mount, unified ? "" : "/cpu", path));
    }
    if (file)
        fclose(file);
    return least == UINT64_MAX ? 0 : (unsigned)sm_min(least, MOST_PROCESSORS);
}

unsigned sm_default_threads(void)
{
    cpu_set_t allowed[MOST_PROCESSORS / CPU_SETSIZE];
    const unsigned quota = sm_cgroup_cores("/proc/self/cgroup", "/sys/fs/cgroup");
    const unsigned cores = sched_getaffinity(0, sizeof allowed, allowed) == 0
                               ? (unsigned)CPU_COUNT_S(sizeof allowed, allowed)
                               : 1;
    return (unsigned)sm_min(quota ? sm_min(cores, quota) : cores, SM_MOST_THREADS);
}
