/* Reads that are started and later collected, through io_uring or pread. */
#ifndef SM_IO_ENGINE_H
#define SM_IO_ENGINE_H

#include <liburing.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/uio.h>

/* The offset of a read from a pipe. */
#define SM_NO_OFFSET UINT64_MAX

typedef struct sm_read {
    struct iovec span;
    uint64_t offset;
    struct sm_read *next; /* the pread engine's queue */
} sm_read;

typedef struct sm_engine {
    int fd;
    bool uring;
    bool offloads; /* to the kernel's threads, even a read that could be done at once; from
                      Linux 5.6 */
    unsigned in_flight;
    struct io_uring ring;
    sm_read *first, *last;
} sm_engine;

/* An engine starts on pread. */
void sm_engine_init(sm_engine *engine, int fd);

/* Switches to io_uring with room for `capacity` reads. Returns 0 or an errno value. */
int sm_engine_use_uring(sm_engine *engine, unsigned capacity);

/* Goes back to pread, which will do the reads in flight anew, so none of them may be from a pipe.
 * Returns 0, or the errno value of a failed wait; the engine can then only be closed. */
int sm_engine_use_pread(sm_engine *engine);

/* False if it cannot read at SM_NO_OFFSET, as io_uring could not before Linux 5.6. */
static inline bool sm_engine_reads_in_sequence(const sm_engine *engine)
{
    return !engine->uring || engine->ring.features & IORING_FEAT_RW_CUR_POS;
}

/* Queues a read. It and its memory belong to the engine until it is collected. */
void sm_engine_add(sm_engine *engine, sm_read *read);

/* Hands the queued reads to the kernel without waiting. A refusal shows at the next collect. */
void sm_engine_submit(sm_engine *engine);

/* Waits for any one read and gives its byte count or negated errno in `result`. Returns 0, or
 * the errno value of a failed wait. */
int sm_engine_collect(sm_engine *engine, sm_read **read, int64_t *result);

/* Waits for the reads in flight, and goes back to pread. False if that failed: their memory must
 * then never be freed. */
bool sm_engine_close(sm_engine *engine);

#endif
