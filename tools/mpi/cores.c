#include "cores.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* "max", and a file that is missing, give zeros. */
static void read_two_numbers(const char *folder, const char *name, long long numbers[2])
{
    char path[3 * PATH_MAX], line[64], *rest;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file || !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        fclose(file);
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

/* The files are those of the kernel's cgroup-v2.rst, and for version 1 of sched-bwc.rst. */
static void add_quota(allowance *own, const char *folder, bool unified)
{
    long long limit[2], period[2];
    struct stat status;
    read_two_numbers(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", limit);
    if (!unified) {
        read_two_numbers(folder, "cpu.cfs_period_us", period);
        limit[1] = period[0];
    }
    if (limit[0] > 0 && limit[1] > 0 && own->quota_count < MOST_QUOTAS &&
        stat(folder, &status) == 0)
        own->quotas[own->quota_count++] =
            (quota){status.st_dev, status.st_ino, (uint64_t)((limit[0] - 1) / limit[1] + 1)};
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

/* From a line such as "2:cpu,cpuacct:/job/task". */
static void add_quotas(allowance *own, char *line, const char *mount)
{
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    const bool unified = line && !*controllers;
    if (!line || !(unified || lists_cpu(controllers)))
        return;
    char *path = strsep(&line, "\n");
    if (strcmp(path, "/") == 0)
        *path = '\0';
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        char folder[2 * PATH_MAX];
        *end = '\0';
        snprintf(folder, sizeof folder, "%s%s%s", mount, unified ? "" : "/cpu", path);
        add_quota(own, folder, unified);
    }
}

void find_allowance(allowance *own, const char *membership, const char *mount)
{
    char line[PATH_MAX];
    *own = (allowance){0};
    sched_getaffinity(0, sizeof own->mask, own->mask); /* an empty mask comes to one thread */
    FILE *file = fopen(membership, "re");
    while (file && fgets(line, sizeof line, file))
        add_quotas(own, line, mount);
    if (file)
        fclose(file);
}

static bool may_run_on(const allowance *rank, size_t core)
{
    return CPU_ISSET_S(core, sizeof rank->mask, rank->mask);
}

static double share_of_mask(const allowance *rank, const unsigned *users)
{
    double share = 0;
    for (size_t core = 0; core < MOST_CORES; core++)
        if (may_run_on(rank, core))
            share += 1.0 / users[core];
    return share;
}

static bool is_under(const allowance *rank, const quota *limit)
{
    for (size_t i = 0; i < rank->quota_count; i++)
        if (rank->quotas[i].device == limit->device && rank->quotas[i].inode == limit->inode)
            return true;
    return false;
}

unsigned cores_for_rank(const allowance *ranks, size_t count, size_t rank)
{
    unsigned users[MOST_CORES] = {0};
    for (size_t other = 0; other < count; other++)
        for (size_t core = 0; core < MOST_CORES; core++)
            users[core] += may_run_on(&ranks[other], core);

    const double share = share_of_mask(&ranks[rank], users);
    double cores = share;
    for (size_t i = 0; i < ranks[rank].quota_count && cores > 1; i++) {
        const quota *limit = &ranks[rank].quotas[i];
        double shares = 0;
        for (size_t other = 0; other < count; other++)
            if (is_under(&ranks[other], limit))
                shares += share_of_mask(&ranks[other], users);
        cores = fmin(cores, (double)limit->cores * share / shares);
    }
    return (unsigned)fmax(cores + 1e-6, 1); /* six thirds add up to a little less than 2 */
}
