/* How the ranks of one machine divide the cores that they may use. Nothing here calls MPI. */
#ifndef SM_MPI_CORES_H
#define SM_MPI_CORES_H

#include <sched.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_CORES = 8192, MOST_QUOTAS = 16 };

/* A cgroup is known by its folder's inode, since its path depends on the namespace. */
typedef struct quota {
    uint64_t device, inode;
    uint64_t cores; /* of processor time, rounded up */
} quota;

/* What one rank may use. It holds no pointers, so that it can be sent as bytes. */
typedef struct allowance {
    cpu_set_t mask[MOST_CORES / CPU_SETSIZE];
    size_t quota_count;
    quota quotas[MOST_QUOTAS];
} allowance;

/* This thread's affinity mask, and the quotas of the cgroups that the file `membership` names and
 * of those above them, which are found under `mount`. */
void find_allowance(allowance *own, const char *membership, const char *mount);

/* Each core is divided equally among the ranks that may run on it. Each quota is divided among the
 * ranks under it, in proportion to those shares. A rank gets the least of its parts, rounded down,
 * but at least 1. */
unsigned cores_for_rank(const allowance *ranks, size_t count, size_t rank);

#endif
