/* How many threads the process can keep busy. */
#ifndef SM_BASE_CORES_H
#define SM_BASE_CORES_H

/* The least quota of processor time, in whole cores rounded up, of the cgroups that a file such as
 * /proc/self/cgroup names and of those above them. `mount` is where they are found. 0 if none has
 * one. */
unsigned sm_cgroup_cores(const char *membership, const char *mount);

#endif
