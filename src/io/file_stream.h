/* A file as a stream, double-buffered: the kernel fills one buffer, in several requests, while
 * the caller works on the other. */
#ifndef SM_IO_FILE_STREAM_H
#define SM_IO_FILE_STREAM_H

#include "base/notes.h"
#include "base/team.h"
#include "io/file.h"
#include "io/stream.h"

#include <fcntl.h>
#include <stdatomic.h>

/* A file below this size is read so soon that the time to get fresh memory counts. */
enum { SM_MIDDLING_FILE = 1 << 29 };

/* What the reads of one pass share, across files and threads. */
typedef struct sm_reading {
    const sm_options *options;
    sm_team *team; /* for work on what was read, or NULL */
    int folder;    /* where relative paths start; at first AT_FDCWD */
    sm_notes notes;
    atomic_bool abandoned; /* ends a wait on a pipe */
    bool on_caller_thread; /* so that a wait on a pipe may call the progress callback */
    _Atomic uint64_t bytes, wait_nanoseconds;
    atomic_bool used_pread, used_cache;
    atomic_bool uring_failed; /* so later files do not wait for it to fail again */
} sm_reading;

void sm_reading_init(sm_reading *reading, const sm_options *options, bool on_caller_thread);

/* The file must outlive the stream. */
sm_status sm_file_stream_open(sm_stream **stream, const sm_file *file, sm_reading *reading,
                              sm_error *error);

#endif
