#include "io/replacement.h"

#include "base/bits.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

/* Follows symbolic links, dangling ones too, so that the file is replaced and the link stays. */
static int resolve(char target[PATH_MAX], const char *path)
{
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int links = 0; links < MAX_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0)
            return *target ? 0 : ENOENT;
        const char *slash = strrchr(target, '/');
        size_t kept = link[0] == '/' || !slash ? 0 : (size_t)(slash + 1 - target);
        if (kept + (size_t)length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length);
        target[kept + (size_t)length] = '\0';
    }
    return ELOOP;
}

static void choose_names(sm_replacement *replacement)
{
    const char *slash = strrchr(replacement->target, '/');
    snprintf(replacement->folder, sizeof replacement->folder, "%.*s",
             slash ? (int)(slash + 1 - replacement->target) : 2,
             slash ? replacement->target : "./");
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t unique =
        sm_mix((uintptr_t)replacement ^ (uint64_t)getpid() << 40) ^ (uint64_t)now.tv_nsec;
    snprintf(replacement->temporary, sizeof replacement->temporary,
             "%s.shadowmatch-%016" PRIx64 ".partial", replacement->folder, unique);
}

int sm_replacement_open(sm_replacement *replacement, const char *path, int *fd)
{
    int failure = resolve(replacement->target, path);
    if (failure)
        return failure;
    choose_names(replacement);
    struct stat old;
    bool replaces = stat(replacement->target, &old) == 0;
    /* A rename would ignore the old file's write protection. */
    if (replaces ? faccessat(AT_FDCWD, replacement->target, W_OK, AT_EACCESS) != 0
                 : errno != ENOENT)
        return errno;
    mode_t mode = replaces ? old.st_mode & 0777 : 0666;
    /* Naming an O_TMPFILE file goes through /proc. */
    *fd = access("/proc/self/fd", F_OK) == 0
              ? open(replacement->folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, mode)
              : -1;
    if (*fd < 0) {
        *fd = open(replacement->temporary, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
        if (*fd < 0)
            return errno;
        replacement->named = true;
    }
    /* Only root can keep another's ownership, and some file systems have no modes. */
    if (replaces) {
        int ignored = fchown(*fd, old.st_uid, old.st_gid);
        (void)ignored;
        fchmod(*fd, mode);
    }
    return 0;
}

static int sync_file(int fd)
{
    while (fsync(fd) != 0)
        if (errno != EINTR)
            return errno == EINVAL ? 0 : errno; /* EINVAL: this file system cannot sync */
    return 0;
}

int sm_replacement_seal(sm_replacement *replacement, int fd)
{
    int failure = sync_file(fd);
    if (failure || replacement->named)
        return failure;
    char handle[32];
    snprintf(handle, sizeof handle, "/proc/self/fd/%d", fd);
    if (linkat(AT_FDCWD, handle, AT_FDCWD, replacement->temporary, AT_SYMLINK_FOLLOW) != 0)
        return errno;
    replacement->named = true;
    return 0;
}

int sm_replacement_commit(sm_replacement *replacement)
{
    if (rename(replacement->temporary, replacement->target) != 0)
        return errno;
    replacement->named = false;
    return 0;
}

int sm_replacement_sync_folder(const sm_replacement *replacement)
{
    int fd = open(replacement->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return 0; /* a folder may be writable and not readable */
    int failure = sync_file(fd);
    close(fd);
    return failure;
}

void sm_replacement_discard(sm_replacement *replacement)
{
    if (replacement->named)
        unlink(replacement->temporary);
    replacement->named = false;
}
