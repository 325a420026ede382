/* Stands between some work and the caller's progress callback. It ends the work at a deadline, or
 * puts a cancellation off until the work can be saved. */
#ifndef SM_BASE_WATCH_H
#define SM_BASE_WATCH_H

#include "base/options.h"

typedef struct sm_watch {
    sm_progress_fn progress; /* the caller's, or NULL */
    void *context;
    double deadline; /* by sm_seconds_now, or 0 */
    bool defers;     /* the work goes on though the caller cancels */
    bool cancelled;  /* by the caller, at any time so far */
} sm_watch;

double sm_seconds_now(void);

static inline bool sm_is_past(double deadline)
{
    return deadline > 0 && sm_seconds_now() >= deadline;
}

/* Takes the place of the options' callback. The watch must outlive their use. */
void sm_watch_attach(sm_watch *watch, sm_options *options);

/* True if that is why the work has ended with this status. */
static inline bool sm_watch_has_expired(const sm_watch *watch, sm_status status)
{
    return status == SM_CANCELLED && (!watch->cancelled || watch->defers) &&
           sm_is_past(watch->deadline);
}

#endif
