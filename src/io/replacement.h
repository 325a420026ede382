/* A file that takes the place of another only once it is whole and on the disk. */
#ifndef SM_IO_REPLACEMENT_H
#define SM_IO_REPLACEMENT_H

#include <limits.h>
#include <stdbool.h>

/* The functions return 0 or an errno value. */
typedef struct sm_replacement {
    char target[PATH_MAX], folder[PATH_MAX], temporary[PATH_MAX + 64];
    bool named; /* the temporary name exists */
} sm_replacement;

/* Opens the new file. Where the file system allows, it has no name until it is sealed, so not
 * even SIGKILL leaves anything behind. */
int sm_replacement_open(sm_replacement *replacement, const char *path, int *fd);

/* Syncs the file and gives it the temporary name. The caller then closes it. */
int sm_replacement_seal(sm_replacement *replacement, int fd);

int sm_replacement_commit(sm_replacement *replacement);

/* Makes the commit durable. */
int sm_replacement_sync_folder(const sm_replacement *replacement);

void sm_replacement_discard(sm_replacement *replacement);

#endif
