/* Runs a producer on a second thread, a few numbered slots ahead of its consumer. Without a
 * thread, the producer runs inside sm_relay_take and the slots come out the same. */
#ifndef SM_BASE_RELAY_H
#define SM_BASE_RELAY_H

#include "base/error.h"

#include <pthread.h>

/* Fills a slot, and sets `last` on the final one. */
typedef sm_status (*sm_fill_fn)(void *context, unsigned slot, bool *last, sm_error *error);

typedef struct sm_relay {
    sm_fill_fn fill;
    void *context;
    unsigned slots;
    bool threaded;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled, taken, released;
    bool finished, stopping;
    sm_error failure;
} sm_relay;

enum { SM_RELAY_NOT_YET = -1, SM_RELAY_END = -2 };

/* Does without the thread if the system refuses one. */
void sm_relay_start(sm_relay *relay, unsigned slots, bool threaded, sm_fill_fn fill, void *context);

/* Releases the slot taken before and gives the next one, or SM_RELAY_END, or SM_RELAY_NOT_YET
 * after a tenth of a second. A failure comes after the slots filled before it. */
sm_status sm_relay_take(sm_relay *relay, int *slot, sm_error *error);

/* For the producer: how many slots are filled and not yet taken. */
unsigned sm_relay_backlog(sm_relay *relay);

/* Waits for the fill under way. Harmless on a zeroed relay. */
void sm_relay_stop(sm_relay *relay);

#endif
