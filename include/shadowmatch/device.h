/* What a file lies on, and how fast it reads. Later versions may add fields at the end of these
 * structs, so the functions take their size. */
#ifndef SHADOWMATCH_DEVICE_H
#define SHADOWMATCH_DEVICE_H

#include <shadowmatch/options.h>

typedef enum sm_medium {
    SM_MEDIUM_UNKNOWN, /* also virtual disks, whose rotation flag says nothing of the hardware */
    SM_MEDIUM_SOLID_STATE,
    SM_MEDIUM_ROTATING,
    SM_MEDIUM_MEMORY
} sm_medium;

typedef struct sm_device {
    uint64_t bytes; /* of the file or block device */
    sm_medium medium;
    char name[64], model[128], file_system[64]; /* empty when unknown */
} sm_device;

/* `path` is a regular file or a block device; anything else gives SM_BAD_USAGE. */
SM_API sm_status sm_device_of(const char *path, sm_device *device, size_t device_size,
                              sm_error *error);

typedef struct sm_read_totals {
    uint64_t bytes, wait_nanoseconds;
    uint64_t used_uring, used_direct_io; /* 0 or 1 */
} sm_read_totals;

/* Reads any file or block device as a source would, and does nothing with the bytes. Fills
 * `totals` on SM_OK and on SM_CANCELLED. */
SM_API sm_status sm_read_through(const char *path, const sm_options *options,
                                 sm_read_totals *totals, size_t totals_size, sm_error *error);

/* The same for `length` bytes from `offset` on, or as many of them as the file has. */
SM_API sm_status sm_read_range(const char *path, uint64_t offset, uint64_t length,
                               const sm_options *options, sm_read_totals *totals,
                               size_t totals_size, sm_error *error);

#endif
