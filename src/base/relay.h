/* Runs a producer on a thread of its own, a few numbered slots ahead of its consumer. What is left
 * to do on a filled slot is a task for their team, which both help while they wait. Without the
 * thread, all of it runs inside sm_relay_take and the slots come out the same. */
#ifndef SM_BASE_RELAY_H
#define SM_BASE_RELAY_H

#include "base/error.h"
#include "base/team.h"

enum { SM_MOST_SLOTS = 70 };

/* Fills a slot, and sets `last` on the final one. */
typedef sm_status (*sm_fill_fn)(void *context, unsigned slot, bool *last, sm_error *error);

/* The owner sets the first five fields of a zeroed one. */
typedef struct sm_relay {
    sm_team *team;
    unsigned slots;
    sm_fill_fn fill;
    sm_task_fn finish; /* or NULL; its task is the slot */
    void *context;

    bool threaded;
    pthread_t thread;
    uint64_t filled, taken, released;
    uint64_t awaited; /* the producer waits until so many are released */
    bool ended, stopping, filling;
    bool pausing, paused;
    sm_error failure;
    sm_job finishing[SM_MOST_SLOTS];
} sm_relay;

enum { SM_RELAY_NOT_YET = -1, SM_RELAY_END = -2, SM_RELAY_PAUSED = -3 };

/* Does without the thread if there is one slot, or if the system refuses it. */
void sm_relay_start(sm_relay *relay);

/* Releases the slot taken before and gives the next one, or SM_RELAY_END, or SM_RELAY_NOT_YET
 * after a tenth of a second. A failure comes after the slots filled before it. */
sm_status sm_relay_take(sm_relay *relay, int *slot, sm_error *error);

/* Fills no further slot. Once those before are taken, sm_relay_take gives SM_RELAY_PAUSED, and no
 * thread does anything until it is called again. */
void sm_relay_pause(sm_relay *relay);

/* How many slots the consumer has to take before a filled one. */
unsigned sm_relay_lead(sm_relay *relay, unsigned slot);

/* Within a fill: waits until the consumer has released a filled slot, or has stopped. */
void sm_relay_await_release(sm_relay *relay, unsigned slot);

/* Waits for the work under way. Harmless on a zeroed relay. */
void sm_relay_stop(sm_relay *relay);

#endif
