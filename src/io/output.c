/* Buffered output to a replacement file, or through to a device or a pipe. */
#include "io/output.h"

#include "base/bits.h"
#include "base/memory.h"
#include "io/device.h"
#include "io/early_sync.h"
#include "io/replacement.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 18, WRITEBACK_STEP = 1 << 23, WRITEBACK_LAG = 4 * WRITEBACK_STEP };

struct sm_output {
    char *name;
    int fd;
    bool replaces, scratch, block_device, terminal, syncs_early, sealed, committed;
    sm_error failure;
    sm_replacement replacement;
    sm_early_sync early_sync;
    uint64_t written, written_back;
    size_t buffered;
    char buffer[BUFFER_SIZE];
};

static sm_status fail(sm_output *output, int number, const char *action, sm_error *error)
{
    sm_fail_system(&output->failure, number, output->name, action);
    return sm_fail_as(error, &output->failure);
}

/* /dev/stdout may lead to a regular file, which the shell has opened and perhaps appends to. */
static int inherited_descriptor(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    for (size_t i = 0; i < SM_COUNT_OF(folders); i++) {
        uint64_t fd;
        size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) == 0 && sm_parse_count(path + length, &fd))
            return (int)sm_min(fd, INT_MAX);
    }
    return -1;
}

static int open_destination(sm_output *output, const char *path, int inherited)
{
    struct stat status;
    output->replaces = inherited < 0 && (stat(path, &status) != 0 || S_ISREG(status.st_mode));
    if (output->replaces)
        return sm_replacement_open(&output->replacement, path, &output->fd);
    output->fd = inherited >= 0 ? fcntl(inherited, F_DUPFD_CLOEXEC, 3)
                                : open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (output->fd < 0)
        return errno;
    output->terminal = isatty(output->fd);
    output->block_device = fstat(output->fd, &status) == 0 && S_ISBLK(status.st_mode);
    return 0;
}

/* `name` is the path, unless a descriptor is given. */
static sm_status open_output(sm_output **result, const char *name, int inherited, sm_error *error)
{
    *result = NULL;
    sm_output *output = sm_allocate(sizeof *output, error);
    if (!output)
        return SM_SYSTEM;
    output->fd = -1;
    output->name = sm_copy_string(name, error);
    int failure = output->name ? open_destination(output, name, inherited) : ENOMEM;
    if (!failure) {
        *result = output;
        return SM_OK;
    }
    if (output->replacement.obstacle)
        sm_error_set(
            error, SM_SYSTEM,
            "%s: cannot be replaced: %s; write elsewhere, or into it with -o - and the shell's >",
            name, output->replacement.obstacle);
    else if (output->name && failure == ENOMEM)
        sm_error_set(error, SM_SYSTEM, "out of memory: a little more needed to create %s", name);
    else if (output->name)
        sm_fail_system(error, failure, output->name, "create");
    sm_output_close(output);
    return SM_SYSTEM;
}

sm_status sm_output_open(sm_output **output, const char *path, sm_error *error)
{
    return open_output(output, strcmp(path, "-") == 0 ? "standard output" : path,
                       inherited_descriptor(path), error);
}

sm_status sm_output_open_descriptor(sm_output **output, int fd, const char *name, sm_error *error)
{
    SM_TRY(open_output(output, name, fd, error));
    (*output)->scratch = true;
    return SM_OK;
}

void sm_output_close(sm_output *output)
{
    if (!output)
        return;
    sm_early_sync_wait(&output->early_sync);
    if (output->fd >= 0)
        close(output->fd);
    sm_replacement_discard(&output->replacement);
    free(output->name);
    free(output);
}

/* On a hard disk, each sync would cost seeks. */
void sm_output_allow_thread(sm_output *output)
{
    output->syncs_early = output->replaces && sm_medium_of(output->fd) != SM_MEDIUM_ROTATING;
}

/* Keeps the disk busy during the run, so that the final fsync is short, and drops what has
 * landed, so that a huge file does not flush the page cache. */
static int write_back(sm_output *output)
{
    for (; output->written_back + WRITEBACK_STEP <= output->written;
         output->written_back += WRITEBACK_STEP) {
        off_t start = (off_t)output->written_back, old = start - WRITEBACK_LAG;
        sync_file_range(output->fd, start, WRITEBACK_STEP, SYNC_FILE_RANGE_WRITE);
        if (old < 0)
            continue;
        if (output->syncs_early)
            sm_early_sync_start(&output->early_sync, output->fd);
        /* A wait takes the write error that fsync would have reported. */
        if (sync_file_range(output->fd, old, WRITEBACK_STEP,
                            SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE |
                                SYNC_FILE_RANGE_WAIT_AFTER) != 0 &&
            errno != ENOSYS && errno != EPERM && errno != EINVAL && errno != EINTR)
            return errno;
        posix_fadvise(output->fd, old, WRITEBACK_STEP, POSIX_FADV_DONTNEED);
    }
    return 0;
}

static sm_status write_all(sm_output *output, const char *data, size_t size, sm_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(output->fd, data + done, size - done);
        if (count > 0)
            done += (size_t)count;
        else if (count < 0 && errno == EAGAIN)
            poll(&(struct pollfd){.fd = output->fd, .events = POLLOUT}, 1, -1);
        else if (count == 0 || errno != EINTR)
            return fail(output, count ? errno : ENOSPC, "write", error);
    }
    output->written += size;
    int failure = output->replaces || output->scratch ? write_back(output) : 0;
    return failure ? fail(output, failure, "write", error) : SM_OK;
}

static sm_status flush(sm_output *output, sm_error *error)
{
    size_t size = output->buffered;
    output->buffered = 0;
    return write_all(output, output->buffer, size, error);
}

static void keep(sm_output *output, const char *data, size_t size)
{
    if (size > 0)
        memcpy(output->buffer + output->buffered, data, size);
    output->buffered += size;
}

/* The page cache takes whole, aligned pieces at less cost. */
static sm_status write_aligned(sm_output *output, const char *data, size_t size, sm_error *error)
{
    if (output->buffered + size < BUFFER_SIZE) {
        keep(output, data, size);
        return SM_OK;
    }
    const size_t head = (BUFFER_SIZE - output->buffered) % BUFFER_SIZE,
                 tail = (size - head) % BUFFER_SIZE;
    keep(output, data, head);
    SM_TRY(flush(output, error));
    SM_TRY(write_all(output, data + head, size - head - tail, error));
    keep(output, data + size - tail, tail);
    return SM_OK;
}

sm_status sm_output_write(sm_output *output, const void *data, size_t size, sm_error *error)
{
    if (output->failure.status != SM_OK)
        return sm_fail_as(error, &output->failure);
    if (output->sealed)
        return SM_FAIL(error, SM_BAD_USAGE, "%s: written to after it was sealed", output->name);
    if (output->replaces || output->scratch)
        return write_aligned(output, data, size, error);
    if (output->buffered + size > BUFFER_SIZE)
        SM_TRY(flush(output, error));
    if (size >= BUFFER_SIZE)
        return write_all(output, data, size, error);
    keep(output, data, size);
    return SM_OK;
}

sm_status sm_output_conclude(sm_output *output, sm_status status)
{
    if (status != SM_OK && output->replaces && output->failure.status == SM_OK)
        sm_error_set(&output->failure, status, "%s: not replaced, because writing it failed",
                     output->name);
    return status;
}

sm_status sm_output_seal(sm_output *output, sm_error *error)
{
    if (output->failure.status != SM_OK)
        return sm_fail_as(error, &output->failure);
    if (output->sealed)
        return SM_OK;
    SM_TRY(flush(output, error));
    int failure = sm_early_sync_wait(&output->early_sync);
    if (!failure && (output->replaces || output->block_device))
        failure = sm_sync_file(output->fd);
    if (failure)
        return fail(output, failure, "sync", error);
    /* Linux frees the descriptor even when close fails. */
    int fd = output->fd;
    output->fd = -1;
    if (close(fd) != 0 && errno != EINTR)
        return fail(output, errno, "close", error);
    output->sealed = true;
    return SM_OK;
}

sm_status sm_output_commit(sm_output *output, sm_error *error)
{
    SM_TRY(sm_output_seal(output, error));
    if (!output->replaces || output->committed)
        return SM_OK;
    int failure = sm_replacement_commit(&output->replacement);
    if (failure)
        return fail(output, failure, "replace", error);
    output->committed = true;
    /* The new file is whole and in place, so this is no failure of the run: the worst that an
     * unsynced folder can do is bring the old file back after a power cut. */
    sm_replacement_sync_folder(&output->replacement);
    return SM_OK;
}

const char *sm_output_temporary_path(const sm_output *output)
{
    return output->replaces ? output->replacement.temporary_path : NULL;
}

bool sm_output_is_terminal(const sm_output *output)
{
    return output->terminal;
}
