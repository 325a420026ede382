/* The limits that control groups put on a process. */
#ifndef SM_BASE_CGROUP_H
#define SM_BASE_CGROUP_H

#include <stdint.h>

#define SM_OWN_CGROUPS "/proc/self/cgroup"
#define SM_CGROUP_MOUNT "/sys/fs/cgroup"

/* Each is the least over the cgroups that the file `membership` names and those above them, which
 * are found under `mount`. UINT64_MAX if none has a limit. */

/* The quota of processor time, in whole cores rounded up. */
uint64_t sm_cgroup_cores(const char *membership, const char *mount);

/* The bytes that are left for processes' own memory. The page cache gives way to that. */
uint64_t sm_cgroup_memory(const char *membership, const char *mount);

/* The number behind `key` at the start of a line of a file, or else `otherwise`. */
uint64_t sm_number_in_file(const char *folder, const char *name, const char *key,
                           uint64_t otherwise);

#endif
