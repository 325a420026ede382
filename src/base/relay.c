#include "base/relay.h"

#include <time.h>

static unsigned busy_slots(const sm_relay *relay)
{
    return (unsigned)(relay->filled - relay->released);
}

static void fill_next(sm_relay *relay)
{
    const unsigned slot = (unsigned)(relay->filled % relay->slots);
    sm_team *team = relay->team;
    sm_error error;
    bool last = false;
    relay->filling = true;
    pthread_mutex_unlock(&team->lock);
    const sm_status status = relay->fill(relay->context, slot, &last, &error);
    pthread_mutex_lock(&team->lock);
    relay->filling = false;
    relay->ended = last || status != SM_OK;
    if (status != SM_OK) {
        relay->failure = error;
        sm_team_announce_locked(team);
        return;
    }
    relay->filled++;
    relay->finishing[slot] =
        (sm_job){relay->finish, relay->context, slot, .count = relay->finish != NULL};
    sm_team_post_locked(team, &relay->finishing[slot]);
}

/* The thread stays to help after the last slot, since the team counts on it. */
static void *produce(void *argument)
{
    sm_relay *relay = argument;
    pthread_mutex_lock(&relay->team->lock);
    while (!relay->stopping) {
        if (relay->ended || relay->pausing || busy_slots(relay) == relay->slots)
            sm_team_help_locked(relay->team, NULL);
        else
            fill_next(relay);
    }
    pthread_mutex_unlock(&relay->team->lock);
    return NULL;
}

void sm_relay_start(sm_relay *relay)
{
    pthread_mutex_lock(&relay->team->lock);
    relay->threaded = relay->slots > 1 && sm_start_thread(&relay->thread, produce, relay);
    pthread_mutex_unlock(&relay->team->lock);
}

static struct timespec in_a_tenth_of_a_second(void)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += 100000000;
    deadline.tv_sec += deadline.tv_nsec / 1000000000;
    deadline.tv_nsec %= 1000000000;
    return deadline;
}

static bool has_answer(const sm_relay *relay)
{
    const sm_job *job = &relay->finishing[relay->taken % relay->slots];
    return relay->taken < relay->filled ? job->finished == job->count
                                        : relay->ended || (relay->pausing && !relay->filling);
}

sm_status sm_relay_take(sm_relay *relay, int *slot, sm_error *error)
{
    const struct timespec deadline = in_a_tenth_of_a_second();
    sm_team *team = relay->team;
    sm_status status = SM_OK;
    pthread_mutex_lock(&team->lock);
    relay->released = relay->taken;
    relay->pausing &= !relay->paused;
    if (!relay->threaded && !relay->ended && !relay->pausing && relay->taken == relay->filled)
        fill_next(relay);
    /* Waking the producer is a system call, so let half of the slots empty first. */
    if ((busy_slots(relay) <= relay->slots / 2 || relay->released == relay->awaited) &&
        !relay->ended)
        sm_team_announce_locked(team);
    while (!has_answer(relay) && sm_team_help_locked(team, &deadline))
        continue;
    *slot = !has_answer(relay)             ? SM_RELAY_NOT_YET
            : relay->taken < relay->filled ? (int)(relay->taken++ % relay->slots)
            : relay->ended                 ? SM_RELAY_END
                                           : SM_RELAY_PAUSED;
    relay->paused = *slot == SM_RELAY_PAUSED;
    if (*slot == SM_RELAY_END && relay->failure.status != SM_OK)
        status = sm_fail_as(error, &relay->failure);
    pthread_mutex_unlock(&team->lock);
    return status;
}

void sm_relay_pause(sm_relay *relay)
{
    pthread_mutex_lock(&relay->team->lock);
    relay->pausing = true;
    relay->paused = false;
    pthread_mutex_unlock(&relay->team->lock);
}

unsigned sm_relay_lead(sm_relay *relay, unsigned slot)
{
    pthread_mutex_lock(&relay->team->lock);
    const unsigned next = (unsigned)(relay->taken % relay->slots);
    pthread_mutex_unlock(&relay->team->lock);
    return (slot + relay->slots - next) % relay->slots;
}

void sm_relay_await_release(sm_relay *relay, unsigned slot)
{
    pthread_mutex_lock(&relay->team->lock);
    relay->awaited = relay->filled - (relay->filled - 1 - slot) % relay->slots;
    while (relay->threaded && !relay->stopping && relay->released < relay->awaited)
        sm_team_help_locked(relay->team, NULL);
    pthread_mutex_unlock(&relay->team->lock);
}

void sm_relay_stop(sm_relay *relay)
{
    if (relay->threaded) {
        pthread_mutex_lock(&relay->team->lock);
        relay->stopping = true;
        sm_team_announce_locked(relay->team);
        pthread_mutex_unlock(&relay->team->lock);
        pthread_join(relay->thread, NULL);
        relay->threaded = false;
    }
    for (unsigned slot = 0; slot < relay->slots; slot++)
        sm_team_join(relay->team, &relay->finishing[slot]);
}
