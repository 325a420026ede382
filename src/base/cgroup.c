/* The files are those of the kernel's cgroup-v2.rst, and for version 1 of sched-bwc.rst and
 * cgroup-v1/memory.rst. */
#include "base/cgroup.h"

#include "base/bits.h"
#include "base/options.h"

#include <stdio.h>
#include <stdlib.h>

typedef uint64_t (*limit_fn)(const char *folder);

static bool find_line(const char *folder, const char *name, const char *key, char *line, int size)
{
    char path[2 * SM_PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    bool found = false;
    while (file && !found && fgets(line, size, file))
        found = strncmp(line, key, strlen(key)) == 0;
    if (file)
        fclose(file);
    return found;
}

/* No limit is written as "max", or as -1. */
uint64_t sm_number_in_file(const char *folder, const char *name, const char *key,
                           uint64_t otherwise)
{
    char line[128], *rest;
    if (!find_line(folder, name, key, line, sizeof line))
        return otherwise;
    const long long number = strtoll(line + strlen(key), &rest, 10);
    return rest == line + strlen(key) || number < 0 ? otherwise : (uint64_t)number;
}

static uint64_t cores_of(const char *folder)
{
    char line[64], *rest;
    long long quota = (long long)sm_number_in_file(folder, "cpu.cfs_quota_us", "", 0),
              period = (long long)sm_number_in_file(folder, "cpu.cfs_period_us", "", 0);
    if (find_line(folder, "cpu.max", "", line, sizeof line)) {
        quota = strtoll(line, &rest, 10);
        period = strtoll(rest, NULL, 10);
    }
    return quota > 0 && period > 0 ? (uint64_t)((quota - 1) / period + 1) : UINT64_MAX;
}

static uint64_t memory_of(const char *folder)
{
    static const char *const limits[] = {"memory.max", "memory.high", "memory.limit_in_bytes"};
    uint64_t limit = UINT64_MAX;
    for (size_t i = 0; i < SM_COUNT_OF(limits); i++)
        limit = sm_min(limit, sm_number_in_file(folder, limits[i], "", UINT64_MAX));
    if (limit == UINT64_MAX)
        return limit;
    const uint64_t used = sm_number_in_file(folder, "memory.stat", "anon ", 0) +
                          sm_number_in_file(folder, "memory.stat", "total_rss ", 0);
    return limit - sm_min(used, limit);
}

/* In a container the mount may be the cgroup itself, so folders that are missing do no harm. */
static uint64_t least_up_from(const char *mount, const char *hierarchy, char *path,
                              limit_fn limit_of)
{
    uint64_t least = UINT64_MAX;
    for (char *end = path + strcspn(path, "\n"); end; end = strrchr(path, '/')) {
        char folder[SM_PATH_SIZE + 64];
        *end = '\0';
        snprintf(folder, sizeof folder, "%s/%s%s", mount, hierarchy, path);
        least = sm_min(least, limit_of(folder));
    }
    return least;
}

static bool is_listed(const char *controller, char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, controller) == 0)
            return true;
    return false;
}

static uint64_t least_limit(const char *membership, const char *mount, const char *controller,
                            limit_fn limit_of)
{
    char line[SM_PATH_SIZE];
    uint64_t least = UINT64_MAX;
    FILE *file = fopen(membership, "re");
    while (file && fgets(line, sizeof line, file)) {
        char *path = line;
        strsep(&path, ":");
        char *controllers = strsep(&path, ":");
        const bool unified = path && !*controllers;
        if (unified || (path && is_listed(controller, controllers)))
            least = sm_min(least, least_up_from(mount, unified ? "" : controller, path, limit_of));
    }
    if (file)
        fclose(file);
    return least;
}

uint64_t sm_cgroup_cores(const char *membership, const char *mount)
{
    return least_limit(membership, mount, "cpu", cores_of);
}

uint64_t sm_cgroup_memory(const char *membership, const char *mount)
{
    return least_limit(membership, mount, "memory", memory_of);
}
