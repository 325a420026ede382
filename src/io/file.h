/* An input file, opened: what it is and how large. */
#ifndef SM_IO_FILE_H
#define SM_IO_FILE_H

#include "base/error.h"

typedef struct sm_file {
    const char *name; /* for messages */
    int fd;
    bool seekable; /* a regular file or a block device, which states a size */
    bool regular;
    uint64_t size;
    bool confined;       /* to a range, so that what follows it is not read */
    uint64_t start, end; /* of what a stream of it gives */
} sm_file;

const char *sm_input_name(const char *path);

/* Fails as opening would, but leaves a FIFO's writer undisturbed. `size` is 0 when unknown. */
sm_status sm_file_probe(const char *path, uint64_t *size, sm_error *error);

/* "-" is standard input, and a relative path starts at `folder`, as in openat. The path must
 * outlive the file. */
sm_status sm_file_open(sm_file *file, int folder, const char *path, sm_error *error);

/* Opens a copy of the descriptor of a regular file. The name must outlive the file. */
sm_status sm_file_open_descriptor(sm_file *file, int fd, const char *name, sm_error *error);
void sm_file_close(sm_file *file);

/* Confines a seekable file to as much of the range as it has. */
sm_status sm_file_confine(sm_file *file, uint64_t offset, uint64_t length, sm_error *error);

/* Reads exactly `size` bytes of a seekable file that is not yet in direct mode. */
sm_status sm_file_read_at(const sm_file *file, void *out, size_t size, uint64_t offset,
                          sm_error *error);

/* True if the mode was changed. */
bool sm_file_set_direct(const sm_file *file, bool direct);

sm_status sm_file_fail_changed(const sm_file *file, sm_error *error);

#endif
