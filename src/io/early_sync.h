/* Syncs a file while it is still being written. A disk with a large cache of its own, as virtual
 * ones have, would else leave all of that for the last sync. The thread only waits, so it is no
 * member of a team. */
#ifndef SM_IO_EARLY_SYNC_H
#define SM_IO_EARLY_SYNC_H

#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

/* All zeros is idle. */
typedef struct sm_early_sync {
    pid_t process; /* that has the thread, or 0 */
    pthread_t thread;
    int fd, failure;
    _Atomic bool done;
} sm_early_sync;

/* Starts a sync, unless the last is still under way. */
void sm_early_sync_start(sm_early_sync *sync, int fd);

/* Must come before the file is closed. Returns the errno of any sync that failed, which the kernel
 * does not report again. */
int sm_early_sync_wait(sm_early_sync *sync);

#endif
