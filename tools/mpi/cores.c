#include "cores.h"

#include "../../src/base/cgroup_walk.h"

#include <math.h>
#include <sys/stat.h>

static void add_quota(void *context, const char *folder)
{
    allowance *own = context;
    const uint64_t cores = sm_cgroup_quota(folder);
    struct stat status;
    if (cores != UINT64_MAX && own->quota_count < MOST_QUOTAS && stat(folder, &status) == 0)
        own->quotas[own->quota_count++] = (quota){status.st_dev, status.st_ino, cores};
}

void find_allowance(allowance *own, const char *membership, const char *mount)
{
    *own = (allowance){0};
    sched_getaffinity(0, sizeof own->mask, own->mask); /* an empty mask comes to one thread */
    sm_walk_cgroups(membership, mount, "cpu", add_quota, own);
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
