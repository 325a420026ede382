#include "io/engine.h"

#include <errno.h>
#include <unistd.h>

enum { MAX_FAILED_WAITS = 1000 };

void sm_engine_init(sm_engine *engine, int fd)
{
    *engine = (sm_engine){.fd = fd};
}

/* No set-up flags and no registered buffers: they need newer kernels or locked memory, and gain
 * nothing on large reads into huge pages. */
int sm_engine_use_uring(sm_engine *engine, unsigned capacity)
{
    int result = io_uring_queue_init(capacity, &engine->ring, 0);
    if (result < 0)
        return -result;
    /* A sandbox may allow the ring and still deny its use. */
    struct io_uring_cqe *completion;
    struct io_uring_sqe *probe = io_uring_get_sqe(&engine->ring);
    io_uring_prep_nop(probe);
    result = io_uring_submit(&engine->ring);
    if (result >= 0)
        result = io_uring_wait_cqe(&engine->ring, &completion);
    if (result < 0) {
        io_uring_queue_exit(&engine->ring);
        return -result;
    }
    io_uring_cqe_seen(&engine->ring, completion);
    engine->uring = true;
    return 0;
}

static void queue_for_pread(sm_engine *engine, sm_read *read)
{
    read->next = NULL;
    *(engine->first ? &engine->last->next : &engine->first) = read;
    engine->last = read;
}

int sm_engine_use_pread(sm_engine *engine)
{
    const unsigned count = engine->in_flight;
    while (engine->uring && engine->in_flight > 0) {
        sm_read *read;
        int64_t result;
        int failure = sm_engine_collect(engine, &read, &result);
        if (failure)
            return failure;
        queue_for_pread(engine, read);
    }
    sm_engine_close(engine);
    engine->in_flight = count;
    return 0;
}

void sm_engine_add(sm_engine *engine, sm_read *read)
{
    engine->in_flight++;
    if (engine->uring) {
        struct io_uring_sqe *entry = io_uring_get_sqe(&engine->ring);
        io_uring_prep_readv(entry, engine->fd, &read->span, 1, read->offset);
        io_uring_sqe_set_data(entry, read);
        io_uring_sqe_set_flags(entry, engine->offloads ? IOSQE_ASYNC : 0);
    } else {
        queue_for_pread(engine, read);
    }
}

void sm_engine_submit(sm_engine *engine)
{
    if (engine->uring)
        io_uring_submit(&engine->ring);
}

static int collect_from_ring(sm_engine *engine, sm_read **read, int64_t *result)
{
    struct io_uring_cqe *completion;
    for (unsigned refusals = 0; io_uring_peek_cqe(&engine->ring, &completion) != 0;) {
        int waited = io_uring_submit_and_wait(&engine->ring, 1);
        if (waited >= 0 || waited == -EINTR)
            continue;
        if ((waited != -EAGAIN && waited != -EBUSY) || ++refusals == MAX_FAILED_WAITS)
            return -waited;
        usleep(1000);
    }
    *read = io_uring_cqe_get_data(completion);
    *result = completion->res;
    io_uring_cqe_seen(&engine->ring, completion);
    return 0;
}

static int64_t read_now(int fd, const sm_read *request)
{
    const struct iovec *span = &request->span;
    ssize_t count = request->offset == SM_NO_OFFSET
                        ? read(fd, span->iov_base, span->iov_len)
                        : pread(fd, span->iov_base, span->iov_len, (off_t)request->offset);
    return count < 0 ? -errno : count;
}

int sm_engine_collect(sm_engine *engine, sm_read **read, int64_t *result)
{
    if (engine->uring) {
        int failure = collect_from_ring(engine, read, result);
        if (failure)
            return failure;
    } else {
        *read = engine->first;
        engine->first = (*read)->next;
        *result = read_now(engine->fd, *read);
    }
    engine->in_flight--;
    return 0;
}

bool sm_engine_close(sm_engine *engine)
{
    if (!engine->uring)
        return true;
    /* io_uring_queue_exit does not wait, and the kernel would go on writing to the buffers. */
    sm_read *read;
    int64_t result;
    for (unsigned failures = 0; engine->in_flight > 0 && failures < MAX_FAILED_WAITS;)
        failures += sm_engine_collect(engine, &read, &result) != 0;
    io_uring_queue_exit(&engine->ring);
    engine->uring = false;
    return engine->in_flight == 0;
}
