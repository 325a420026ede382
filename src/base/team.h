/* The one way in which work is divided among threads. A job is a number of tasks, which any member
 * of a team may run, in any order and all at once; a task never waits for another.
 *
 * A thread that waits on the team runs tasks meanwhile, so a job ends even without helpers. These
 * start when there is work for them, block all signals and end with the team. After a fork, the
 * child's team starts new ones. */
#ifndef SM_BASE_TEAM_H
#define SM_BASE_TEAM_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum { SM_MOST_THREADS = 1024 };

typedef void (*sm_task_fn)(void *context, size_t task);

/* The poster sets the first four fields. All zeros is a job that is done. */
typedef struct sm_job {
    sm_task_fn run;
    void *context;
    size_t first, count; /* of its tasks */
    size_t claimed, finished;
    struct sm_job *next;
} sm_job;

typedef struct sm_team {
    unsigned size; /* the threads that may work at once */
    unsigned most_helpers, helpers, idle_helpers;
    pid_t process;
    bool disbanded;
    _Atomic unsigned news; /* counts the changes */
    sm_job *unclaimed;     /* oldest first */
    pthread_mutex_t lock;
    pthread_cond_t posted, changed; /* for the helpers, and for those who wait */
    pthread_t threads[SM_MOST_THREADS];
} sm_team;

/* `members` of the `size` threads come from outside, the caller's among them. */
void sm_team_init(sm_team *team, unsigned size, unsigned members);

/* No job may be under way. Harmless on a zeroed team. */
void sm_team_free(sm_team *team);

/* Runs the tasks from 0 to `count` - 1. Without a team, the caller runs them in order. */
void sm_team_run(sm_team *team, size_t count, sm_task_fn run, void *context);

/* The same in two steps. The job must stay in place in between. */
void sm_team_post(sm_team *team, sm_job *job);
void sm_team_join(sm_team *team, const sm_job *job);

static inline unsigned sm_team_size(const sm_team *team)
{
    return team ? team->size : 1;
}

/* The items of one task, where each has `each` of them but perhaps the last. */
typedef struct sm_span {
    size_t first, end;
} sm_span;

static inline size_t sm_task_count(size_t items, size_t each)
{
    return (items + each - 1) / each;
}

static inline sm_span sm_span_of(size_t task, size_t each, size_t items)
{
    const size_t end = (task + 1) * each;
    return (sm_span){task * each, end < items ? end : items};
}

/* For the relay, which holds the lock. */
void sm_team_post_locked(sm_team *team, sm_job *job);
void sm_team_announce_locked(sm_team *team); /* a change that a thread may be waiting for */

/* Runs one task, or else waits for `changed` until the deadline, which may be NULL. False if that
 * has passed. */
bool sm_team_help_locked(sm_team *team, const struct timespec *deadline);

/* With a small stack and all signals blocked. False if the system refuses. */
bool sm_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
