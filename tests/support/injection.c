#include "support/injection.h"

#include "base/memory.h"
#include "io/engine.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

pretence pretended;

static _Atomic fault armed;
static atomic_long countdown;

void inject(fault kind, long nth)
{
    countdown = nth;
    armed = kind;
}

bool fault_was_injected(void)
{
    armed = NO_FAULT;
    return countdown <= 0;
}

static bool strikes(fault kind)
{
    return armed == kind && --countdown == 0;
}

static bool fails(fault kind, int number)
{
    if (!strikes(kind))
        return false;
    errno = number;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the linker's names */
#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

WRAP(void *, calloc, size_t count, size_t size)
{
    return fails(NO_MEMORY, ENOMEM) ? NULL : __real_calloc(count, size);
}

WRAP(void *, realloc, void *old, size_t size)
{
    return fails(NO_MEMORY, ENOMEM) ? NULL : __real_realloc(old, size);
}

WRAP(int, posix_memalign, void **memory, size_t alignment, size_t size)
{
    return strikes(NO_MEMORY) ? ENOMEM : __real_posix_memalign(memory, alignment, size);
}

WRAP(void *, mmap64, void *at, size_t size, int protection, int flags, int fd, off_t offset)
{
    return fails(NO_MEMORY, ENOMEM) ? MAP_FAILED
                                    : __real_mmap64(at, size, protection, flags, fd, offset);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
     void *argument)
{
    return strikes(NO_THREAD) ? EAGAIN : __real_pthread_create(thread, attributes, run, argument);
}

static bool fails_to_open(int flags, va_list arguments, mode_t *mode)
{
    bool unnamed = (flags & O_TMPFILE) == O_TMPFILE;
    *mode = unnamed || flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    return (unnamed && fails(NO_TMPFILE, EOPNOTSUPP)) || fails(OPEN_FAILS, EMFILE);
}

WRAP(int, openat64, int folder, const char *path, int flags, ...)
{
    va_list arguments;
    mode_t mode;
    va_start(arguments, flags);
    bool failed = fails_to_open(flags, arguments, &mode);
    va_end(arguments);
    return failed ? -1 : __real_openat64(folder, path, flags, mode);
}

WRAP(int, open64, const char *path, int flags, ...)
{
    va_list arguments;
    mode_t mode;
    va_start(arguments, flags);
    bool failed = fails_to_open(flags, arguments, &mode);
    va_end(arguments);
    return failed ? -1 : __real_open64(path, flags, mode);
}

WRAP(int, fstat64, int fd, struct stat *status)
{
    int result = __real_fstat64(fd, status);
    if (pretended.understated && S_ISREG(status->st_mode))
        status->st_size = pretended.size;
    if (pretended.block_device && S_ISCHR(status->st_mode))
        status->st_mode = S_IFBLK;
    return result;
}

WRAP(int, stat64, const char *path, struct stat *status)
{
    if (!pretended.protected_link || strcmp(path, pretended.protected_link) != 0)
        return __real_stat64(path, status);
    errno = EACCES;
    return -1;
}

WRAP(int, io_uring_queue_init, unsigned entries, struct io_uring *ring, unsigned flags)
{
    int result = __real_io_uring_queue_init(entries, ring, flags);
    if (pretended.old_kernel)
        ring->features &= ~IORING_FEAT_RW_CUR_POS;
    return result;
}

WRAP(ssize_t, write, int fd, const void *data, size_t size)
{
    if (fails(DISK_FULL, ENOSPC) || fails(WRITE_INTERRUPTED, EINTR))
        return -1;
    return __real_write(fd, data, strikes(WRITE_SHORT) ? (size + 1) / 2 : size);
}

WRAP(int, fsync, int fd)
{
    (void)fd; /* nothing here has to outlast a power cut */
    return fails(SYNC_FAILS, EIO) ? -1 : 0;
}

WRAP(int, close, int fd)
{
    int result = __real_close(fd);
    return fails(CLOSE_FAILS, EIO) ? -1 : result;
}

WRAP(int, renameat, int from_folder, const char *from, int to_folder, const char *to)
{
    return fails(RENAME_FAILS, EIO) ? -1 : __real_renameat(from_folder, from, to_folder, to);
}

WRAP(int, linkat, int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    return fails(RENAME_FAILS, EIO) ? -1 : __real_linkat(from_folder, from, to_folder, to, flags);
}

WRAP(ssize_t, pread64, int fd, void *out, size_t size, off_t offset)
{
    if (fails(READ_FAILS, EIO) || fails(READ_INTERRUPTED, EINTR))
        return -1;
    return __real_pread64(fd, out, size, offset);
}

WRAP(int, io_uring_submit, struct io_uring *ring)
{
    return strikes(SUBMIT_REFUSED) ? -EAGAIN : __real_io_uring_submit(ring);
}

WRAP(int, io_uring_submit_and_wait, struct io_uring *ring, unsigned count)
{
    return strikes(WAIT_INTERRUPTED) ? -EINTR
           : strikes(WAIT_BUSY)      ? -EBUSY
           : strikes(WAIT_FAILS)     ? -EIO
                                     : __real_io_uring_submit_and_wait(ring, count);
}

/* A buffer that io_uring has been given, until its engine has no read in flight. */
static _Atomic(char *) lent;
static _Atomic(const sm_engine *) borrower;

WRAP(void, sm_engine_add, sm_engine *engine, sm_read *read)
{
    if (engine->uring) {
        lent = read->span.iov_base;
        borrower = engine;
    }
    __real_sm_engine_add(engine, read);
    if (!engine->uring ||
        !(strikes(READ_CANCELLED) || (armed == READS_CANCELLED && --countdown <= 0)))
        return;
    /* A cancelled read takes nothing from a pipe, so this one is made to fail in the kernel. */
    struct io_uring_sq *queue = &engine->ring.sq;
    queue->sqes[(queue->sqe_tail - 1) & *queue->kring_mask].fd = -1;
}

WRAP(void, io_uring_queue_exit, struct io_uring *ring)
{
    const sm_engine *engine = (const void *)((char *)ring - offsetof(sm_engine, ring));
    if (engine->in_flight > 0) {
        fputs("a ring was closed with a read in flight\n", stderr);
        abort();
    }
    lent = NULL;
    __real_io_uring_queue_exit(ring);
}

WRAP(void, sm_region_free, sm_region *region)
{
    if (lent && (uintptr_t)lent - (uintptr_t)region->data < region->size) {
        fputs("a buffer was freed with a read in flight\n", stderr);
        abort();
    }
    __real_sm_region_free(region);
}

/* What was not read must not be used, so it is overwritten. */
static int64_t cut_to(const sm_read *read, int64_t result, int64_t kept)
{
    size_t good = kept > 0 ? (size_t)kept : 0;
    if (result > 0)
        memset((char *)read->span.iov_base + good, 0xAA, (size_t)result - good);
    return kept;
}

WRAP(int, sm_engine_collect, sm_engine *engine, sm_read **read, int64_t *result)
{
    int failure = __real_sm_engine_collect(engine, read, result);
    if (failure)
        return failure;
    if (*result == -EBADF && (armed == READ_CANCELLED || armed == READS_CANCELLED))
        *result = -ECANCELED;
    /* This read goes round again, so all the others complete before it. */
    if (strikes(READ_REORDERED) && (*read)->offset != SM_NO_OFFSET) {
        cut_to(*read, *result, 0);
        __real_sm_engine_add(engine, *read);
        failure = __real_sm_engine_collect(engine, read, result);
    }
    if (engine == borrower && engine->in_flight == 0)
        lent = NULL;
    if (strikes(READ_SHORT))
        *result = cut_to(*read, *result, (*result + 1) * 2 / 3);
    const int64_t results[] = {[READ_INTERRUPTED] = -EINTR,
                               [READ_AGAIN] = -EAGAIN,
                               [READ_INVALID] = -EINVAL,
                               [READ_FAILS] = -EIO,
                               [READ_FINDS_END] = 0};
    const fault kind = armed;
    if ((kind == READ_FINDS_END || (kind < READ_FINDS_END && results[kind])) && strikes(kind))
        *result = cut_to(*read, *result, results[kind]);
    return failure;
}
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */
