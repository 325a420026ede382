#include "base/watch.h"

#include <time.h>

double sm_seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool may_go_on(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    sm_watch *watch = context;
    if (watch->progress && !watch->progress(watch->context, phase, done, total))
        watch->cancelled = true;
    return (!watch->cancelled || watch->defers) && !sm_is_past(watch->deadline);
}

void sm_watch_attach(sm_watch *watch, sm_options *options)
{
    watch->progress = options->progress;
    watch->context = options->progress_context;
    sm_options_on_progress(options, may_go_on, watch);
}
