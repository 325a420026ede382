#include "io/early_sync.h"

#include "base/team.h"
#include "io/replacement.h"

#include <unistd.h>

static void *run(void *argument)
{
    sm_early_sync *sync = argument;
    sync->failure = sm_sync_file(sync->fd);
    sync->done = true;
    return NULL;
}

void sm_early_sync_start(sm_early_sync *sync, int fd)
{
    if ((sync->process && !sync->done) || sm_early_sync_wait(sync) != 0)
        return;
    sync->fd = fd;
    sync->done = false;
    sync->process = sm_start_thread(&sync->thread, run, sync) ? getpid() : 0;
}

int sm_early_sync_wait(sm_early_sync *sync)
{
    if (sync->process == getpid())
        pthread_join(sync->thread, NULL);
    sync->process = 0;
    return sync->failure;
}
