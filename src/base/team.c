#include "base/team.h"

#include <link.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

static int add_thread_locals(struct dl_phdr_info *module, size_t size, void *total)
{
    (void)size;
    for (size_t i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += module->dlpi_phdr[i].p_memsz + module->dlpi_phdr[i].p_align;
    return 0;
}

/* The default of 8 MiB counts against limits. glibc takes the whole program's thread-local storage
 * out of the stack. */
static size_t stack_size(void)
{
    size_t size = 1 << 20;
    dl_iterate_phdr(add_thread_locals, &size);
    return size;
}

bool sm_start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
    /* The program's signal handlers should run on its own threads. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size());
    const bool started = pthread_create(thread, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

void sm_team_init(sm_team *team, unsigned size, unsigned members)
{
    *team = (sm_team){.size = size,
                      .most_helpers = size > members ? size - members : 0,
                      .process = getpid(),
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .posted = PTHREAD_COND_INITIALIZER,
                      .changed = PTHREAD_COND_INITIALIZER};
}

/* A forked child has none of the threads, and one of them may have held the lock. */
static void lock_in_this_process(sm_team *team)
{
    if (team->process != getpid())
        sm_team_init(team, team->size, 1);
    pthread_mutex_lock(&team->lock);
}

void sm_team_free(sm_team *team)
{
    lock_in_this_process(team);
    team->disbanded = true;
    team->news++;
    pthread_cond_broadcast(&team->posted);
    pthread_mutex_unlock(&team->lock);
    while (team->helpers > 0)
        pthread_join(team->threads[--team->helpers], NULL);
}

/* Waking a thread takes longer than many a task, above all in a virtual machine. So one that
 * expects news soon stays awake a moment. True if there is some. */
static bool linger(sm_team *team)
{
    enum { YIELDS = 1000 };
    const unsigned seen = team->news;
    pthread_mutex_unlock(&team->lock);
    for (int i = 0; i < YIELDS && team->news == seen; i++)
        sched_yield();
    pthread_mutex_lock(&team->lock);
    return team->news != seen;
}

void sm_team_announce_locked(sm_team *team)
{
    team->news++;
    pthread_cond_broadcast(&team->changed);
}

static void run_one_task(sm_team *team)
{
    sm_job *job = team->unclaimed;
    const size_t task = job->first + job->claimed++;
    if (job->claimed == job->count)
        team->unclaimed = job->next;
    pthread_mutex_unlock(&team->lock);
    job->run(job->context, task);
    pthread_mutex_lock(&team->lock);
    if (++job->finished == job->count)
        sm_team_announce_locked(team);
}

static void *help(void *argument)
{
    sm_team *team = argument;
    pthread_mutex_lock(&team->lock);
    for (bool in_demand = false; !team->disbanded;) {
        if (team->unclaimed) {
            in_demand = true;
            run_one_task(team);
            continue;
        }
        team->idle_helpers++;
        const bool awake = in_demand && linger(team);
        in_demand = false;
        if (!awake && !team->disbanded)
            pthread_cond_wait(&team->posted, &team->lock);
        team->idle_helpers--;
    }
    pthread_mutex_unlock(&team->lock);
    return NULL;
}

void sm_team_post_locked(sm_team *team, sm_job *job)
{
    sm_job **end = &team->unclaimed;
    size_t waiting = job->count;
    for (; *end; end = &(*end)->next)
        waiting += (*end)->count - (*end)->claimed;
    job->claimed = job->finished = 0;
    job->next = NULL;
    *end = job->count > 0 ? job : NULL;
    sm_team_announce_locked(team);
    (job->count > 1 ? pthread_cond_broadcast : pthread_cond_signal)(&team->posted);
    /* One task is left for the poster, which spares small inputs any thread. */
    for (size_t ready = team->idle_helpers + 1;
         ready < waiting && team->helpers < team->most_helpers; ready++) {
        if (sm_start_thread(&team->threads[team->helpers], help, team))
            team->helpers++;
        else
            team->most_helpers = team->helpers;
    }
}

bool sm_team_help_locked(sm_team *team, const struct timespec *deadline)
{
    if (team->unclaimed) {
        run_one_task(team);
        return true;
    }
    if (team->size > 1 && linger(team))
        return true;
    return (deadline ? pthread_cond_timedwait(&team->changed, &team->lock, deadline)
                     : pthread_cond_wait(&team->changed, &team->lock)) == 0;
}

void sm_team_post(sm_team *team, sm_job *job)
{
    lock_in_this_process(team);
    sm_team_post_locked(team, job);
    pthread_mutex_unlock(&team->lock);
}

void sm_team_join(sm_team *team, const sm_job *job)
{
    pthread_mutex_lock(&team->lock);
    while (job->finished < job->count)
        sm_team_help_locked(team, NULL);
    pthread_mutex_unlock(&team->lock);
}

void sm_team_run(sm_team *team, size_t count, sm_task_fn run, void *context)
{
    if (count > 1 && sm_team_size(team) > 1) {
        sm_job job = {run, context, .count = count};
        sm_team_post(team, &job);
        sm_team_join(team, &job);
        return;
    }
    for (size_t task = 0; task < count; task++)
        run(context, task);
}
