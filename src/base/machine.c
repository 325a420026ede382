#include "base/machine.h"

#include "base/bits.h"
#include "base/cgroup.h"
#include "base/cgroup_walk.h"
#include "base/options.h"
#include "base/team.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MOST_PROCESSORS = 8192 };

unsigned sm_default_threads(void)
{
    cpu_set_t allowed[MOST_PROCESSORS / CPU_SETSIZE];
    const uint64_t cores = sched_getaffinity(0, sizeof allowed, allowed) == 0
                               ? (uint64_t)CPU_COUNT_S(sizeof allowed, allowed)
                               : 1;
    return (unsigned)sm_min(sm_min(cores, sm_cgroup_cores(SM_OWN_CGROUPS, SM_CGROUP_MOUNT)),
                            SM_MOST_THREADS);
}

uint64_t sm_available_memory(void)
{
    const uint64_t installed = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t bytes =
        SM_KIB * sm_number_in_file("/proc", "meminfo", "MemAvailable:", installed / SM_KIB);
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0)
        bytes = sm_min(bytes, address_space.rlim_cur);
    return sm_min(bytes, sm_cgroup_memory(SM_OWN_CGROUPS, SM_CGROUP_MOUNT));
}
