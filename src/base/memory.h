/* Allocation that says how much was needed when it fails. */
#ifndef SM_BASE_MEMORY_H
#define SM_BASE_MEMORY_H

#include "base/error.h"
#include "base/team.h"

/* Zeroed memory for free(), or NULL with an SM_SYSTEM error. */
void *sm_allocate(size_t size, sm_error *error);
char *sm_copy_string(const char *text, sm_error *error);

/* A zero-filled array that grows. Large ones lie on huge pages, grow without copying and cost
 * nothing until touched. All zeros is an empty region. */
typedef struct sm_region {
    void *data;
    size_t size;
} sm_region;

/* Makes the region at least `size` bytes, keeping its content; `data` may move. `purpose`
 * completes the message "out of memory: N needed for ...". */
sm_status sm_region_grow(sm_region *region, size_t size, const char *purpose, sm_error *error);

/* Makes an empty region into a buffer: page-aligned, as O_DIRECT needs, and not zeroed. */
sm_status sm_region_map(sm_region *region, size_t size, const char *purpose, sm_error *error);

/* Has the team take the page faults of a region that is still all zeros, and will be written all
 * over. */
void sm_region_populate(const sm_region *region, sm_team *team);

/* For the untouched part of a region that is not used at random. A virtual machine that has given
 * its free huge pages back takes several milliseconds to get each again. */
void sm_region_use_small_pages(const sm_region *region);

/* Gives back what it can of the memory beyond the first `size` bytes. */
void sm_region_shrink(sm_region *region, size_t size);

void sm_region_free(sm_region *region);

#endif
