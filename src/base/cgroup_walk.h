/* The folders of a process's control groups, and the numbers in their files. Those are described in
 * the kernel's cgroup-v2.rst, and for version 1 in sched-bwc.rst.
 *
 * shadowmatch-mpi compiles this too, so it uses nothing else of the library. */
#ifndef SM_BASE_CGROUP_WALK_H
#define SM_BASE_CGROUP_WALK_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SM_OWN_CGROUPS "/proc/self/cgroup"
#define SM_CGROUP_MOUNT "/sys/fs/cgroup"

static inline bool sm_line_in_file(const char *folder, const char *name, const char *key,
                                   char *line, int size)
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    bool found = false;
    while (file && !found && fgets(line, size, file))
        found = strncmp(line, key, strlen(key)) == 0;
    if (file)
        fclose(file);
    return found;
}

/* The number behind `key` at the start of a line of a file, or else `otherwise`. That includes
 * "max" and -1, which stand for no limit. */
static inline uint64_t sm_number_in_file(const char *folder, const char *name, const char *key,
                                         uint64_t otherwise)
{
    char line[128], *rest;
    if (!sm_line_in_file(folder, name, key, line, sizeof line))
        return otherwise;
    const long long number = strtoll(line + strlen(key), &rest, 10);
    return rest == line + strlen(key) || number < 0 ? otherwise : (uint64_t)number;
}

/* One cgroup's quota of processor time, in whole cores rounded up, or UINT64_MAX. */
static inline uint64_t sm_cgroup_quota(const char *folder)
{
    char line[64], *rest;
    long long allowed = (long long)sm_number_in_file(folder, "cpu.cfs_quota_us", "", 0),
              period = (long long)sm_number_in_file(folder, "cpu.cfs_period_us", "", 0);
    if (sm_line_in_file(folder, "cpu.max", "", line, sizeof line)) {
        allowed = strtoll(line, &rest, 10);
        period = strtoll(rest, NULL, 10);
    }
    return allowed > 0 && period > 0 ? (uint64_t)((allowed - 1) / period + 1) : UINT64_MAX;
}

typedef void (*sm_cgroup_fn)(void *context, const char *folder);

static inline void sm_walk_up_from(const char *mount, const char *hierarchy, char *path,
                                   sm_cgroup_fn visit, void *context)
{
    path[strcspn(path, "\n")] = '\0';
    if (strcmp(path, "/") == 0)
        *path = '\0';
    for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
        char folder[PATH_MAX + 64];
        *end = '\0';
        snprintf(folder, sizeof folder, "%s/%s%s", mount, hierarchy, path);
        visit(context, folder);
    }
}

static inline bool sm_lists_controller(char *controllers, const char *controller)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, controller) == 0)
            return true;
    return false;
}

/* Visits, once each, the controller's cgroups that the file `membership` names in lines such as
 * "2:cpu,cpuacct:/job/task", and those above them. Their folders are under `mount`. In a container
 * the mount may be the cgroup itself, so some may be missing. */
static inline void sm_walk_cgroups(const char *membership, const char *mount,
                                   const char *controller, sm_cgroup_fn visit, void *context)
{
    char line[PATH_MAX];
    FILE *file = fopen(membership, "re");
    while (file && fgets(line, sizeof line, file)) {
        char *path = line;
        strsep(&path, ":");
        char *controllers = strsep(&path, ":");
        const bool unified = path && !*controllers;
        if (unified || (path && sm_lists_controller(controllers, controller)))
            sm_walk_up_from(mount, unified ? "" : controller, path, visit, context);
    }
    if (file)
        fclose(file);
}

#endif
