#include "base/cgroup.h"

#include "base/bits.h"
#include "base/cgroup_walk.h"

static void limit_cores(void *context, const char *folder)
{
    uint64_t *least = context;
    *least = sm_min(*least, sm_cgroup_quota(folder));
}

/* The files are those of the kernel's cgroup-v2.rst and cgroup-v1/memory.rst. */
static void limit_memory(void *context, const char *folder)
{
    static const char *const limits[] = {"memory.max", "memory.high", "memory.limit_in_bytes"};
    uint64_t *least = context, limit = UINT64_MAX;
    for (size_t i = 0; i < SM_COUNT_OF(limits); i++)
        limit = sm_min(limit, sm_number_in_file(folder, limits[i], "", UINT64_MAX));
    if (limit == UINT64_MAX)
        return;
    const uint64_t used = sm_number_in_file(folder, "memory.stat", "anon ", 0) +
                          sm_number_in_file(folder, "memory.stat", "total_rss ", 0);
    *least = sm_min(*least, limit - sm_min(used, limit));
}

uint64_t sm_cgroup_cores(const char *membership, const char *mount)
{
    uint64_t least = UINT64_MAX;
    sm_walk_cgroups(membership, mount, "cpu", limit_cores, &least);
    return least;
}

uint64_t sm_cgroup_memory(const char *membership, const char *mount)
{
    uint64_t least = UINT64_MAX;
    sm_walk_cgroups(membership, mount, "memory", limit_memory, &least);
    return least;
}
