#include "io/file.h"

#include "base/bits.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_standard_input(const char *path)
{
    return strcmp(path, "-") == 0;
}

const char *sm_input_name(const char *path)
{
    return is_standard_input(path) ? "standard input" : path;
}

sm_status sm_file_probe(const char *path, uint64_t *size, sm_error *error)
{
    struct stat status;
    bool failed = is_standard_input(path) ? fstat(STDIN_FILENO, &status) != 0
                                          : stat(path, &status) != 0 ||
                                                faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) != 0;
    if (failed || S_ISDIR(status.st_mode))
        return sm_fail_system(error, failed ? errno : EISDIR, sm_input_name(path), "open");
    *size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return SM_OK;
}

/* O_DIRECT on an inherited descriptor would reach the parent too, so a redirected file is opened
 * anew. Failing that, it is read like a pipe. */
static int open_standard_input(bool *private_description)
{
    struct stat status;
    int fd = -1;
    if (fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode) &&
        lseek(STDIN_FILENO, 0, SEEK_CUR) == 0)
        fd = open("/proc/self/fd/0", O_RDONLY | O_CLOEXEC);
    *private_description = fd >= 0;
    return fd >= 0 ? fd : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3);
}

/* Opening a FIFO would wait for a writer, out of reach of cancellation. */
static int open_path(int folder, const char *path)
{
    struct stat status;
    bool fifo = fstatat(folder, path, &status, 0) == 0 && S_ISFIFO(status.st_mode);
    return openat(folder, path, O_RDONLY | O_CLOEXEC | O_NOCTTY | (fifo ? O_NONBLOCK : 0));
}

static int measure(sm_file *file)
{
    struct stat status;
    if (fstat(file->fd, &status) != 0)
        return errno;
    if (S_ISDIR(status.st_mode))
        return EISDIR;
    if (S_ISBLK(status.st_mode) && ioctl(file->fd, BLKGETSIZE64, &file->size) != 0)
        return errno;
    file->regular = S_ISREG(status.st_mode);
    if (file->regular)
        file->size = (uint64_t)status.st_size;
    /* Files under /proc claim to be empty; reading them like pipes finds out. */
    file->seekable = file->size > 0;
    file->end = file->size;
    return 0;
}

sm_status sm_file_open(sm_file *file, int folder, const char *path, sm_error *error)
{
    bool private_description = true;
    *file = (sm_file){.name = sm_input_name(path)};
    file->fd = is_standard_input(path) ? open_standard_input(&private_description)
                                       : open_path(folder, path);
    int failure = file->fd < 0 ? errno : private_description ? measure(file) : 0;
    struct stat status;
    if (!failure && !private_description)
        file->regular = fstat(file->fd, &status) == 0 && S_ISREG(status.st_mode);
    if (failure) {
        sm_file_close(file);
        return sm_fail_system(error, failure, file->name, "open");
    }
    if (!file->seekable)
        fcntl(file->fd, F_SETPIPE_SZ, 1 << 20); /* fewer, larger reads; harmless if refused */
    return SM_OK;
}

sm_status sm_file_open_descriptor(sm_file *file, int fd, const char *name, sm_error *error)
{
    *file = (sm_file){.name = name, .fd = fcntl(fd, F_DUPFD_CLOEXEC, 3)};
    int failure = file->fd < 0 ? errno : measure(file);
    if (failure) {
        sm_file_close(file);
        return sm_fail_system(error, failure, name, "open");
    }
    sm_file_set_direct(file, false); /* copies share the mode of an earlier reader */
    return SM_OK;
}

void sm_file_close(sm_file *file)
{
    if (file->fd >= 0)
        close(file->fd);
    file->fd = -1;
}

sm_status sm_file_confine(sm_file *file, uint64_t offset, uint64_t length, sm_error *error)
{
    if (!file->seekable)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s: a range needs a regular file or a block device that is not empty",
                       file->name);
    file->confined = true;
    file->start = sm_min(offset, file->size);
    file->end = file->start + sm_min(length, file->size - file->start);
    return SM_OK;
}

sm_status sm_file_fail_changed(const sm_file *file, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA,
                   "%s: the file shrank or grew while it was read; it began at %" PRIu64 " bytes",
                   file->name, file->size);
}

sm_status sm_file_read_at(const sm_file *file, void *out, size_t size, uint64_t offset,
                          sm_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(file->fd, (char *)out + done, size - done, (off_t)(offset + done));
        if (count == 0)
            return sm_file_fail_changed(file, error);
        if (count > 0)
            done += (size_t)count;
        else if (errno != EINTR && errno != EAGAIN)
            return sm_fail_system(error, errno, file->name, "read");
    }
    return SM_OK;
}

bool sm_file_set_direct(const sm_file *file, bool direct)
{
    int flags = fcntl(file->fd, F_GETFL);
    return flags >= 0 &&
           fcntl(file->fd, F_SETFL, direct ? flags | O_DIRECT : flags & ~O_DIRECT) == 0;
}
