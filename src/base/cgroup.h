/* The limits that control groups put on a process. */
#ifndef SM_BASE_CGROUP_H
#define SM_BASE_CGROUP_H

#include <stdint.h>

/* Each is the least over the cgroups that the file `membership` names and those above them, which
 * are found under `mount`. UINT64_MAX if none has a limit. */

/* The quota of processor time, in whole cores rounded up. */
uint64_t sm_cgroup_cores(const char *membership, const char *mount);

/* The bytes that are left for processes' own memory. The page cache gives way to that. */
uint64_t sm_cgroup_memory(const char *membership, const char *mount);

#endif
