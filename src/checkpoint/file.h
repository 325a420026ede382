/* A checkpoint as a file: a header with its version, and one parcel. docs/checkpoint-format.md
 * specifies it. */
#ifndef SM_CHECKPOINT_FILE_H
#define SM_CHECKPOINT_FILE_H

#include "io/parcel.h"

typedef sm_status (*sm_contents_fn)(void *context, sm_parcel *parcel, sm_error *error);

/* Replaces the file atomically, once the new one is on the disk. */
sm_status sm_checkpoint_write(const char *path, sm_contents_fn put, void *context, sm_error *error);

/* `get` must take all of the parcel. It is not called if there is no such file. Fails, too, if the
 * file could not be written later. */
sm_status sm_checkpoint_read(const char *path, sm_contents_fn get, void *context, sm_error *error);

/* Leaves alone a file that has become something else. */
sm_status sm_checkpoint_remove(const char *path, sm_error *error);

#endif
