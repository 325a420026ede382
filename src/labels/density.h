/* How far numbers lie close enough together to index an array. */
#ifndef SM_LABELS_DENSITY_H
#define SM_LABELS_DENSITY_H

#include "base/bits.h"
#include "base/memory.h"
#include "labels/early_faults.h"

/* All zeros is no numbers. */
typedef struct sm_density {
    uint64_t with_length[65]; /* in bits */
} sm_density;

static inline void sm_density_add(sm_density *density, uint64_t number)
{
    density->with_length[sm_bit_length(number)]++;
}

/* The size of the largest array of which a quarter is in use, and how many numbers it `holds`. A
 * small one may be emptier, which spares its numbers the way through a hash table. */
static inline uint64_t sm_dense_size(const sm_density *density, uint64_t *holds)
{
    enum { LEAST_BITS = 12, SMALL_BITS = 21, MOST_BITS = 34 };
    uint64_t below = 0, size = 0;
    *holds = 0;
    for (unsigned bits = 0; bits <= MOST_BITS; bits++) {
        below += density->with_length[bits];
        if (bits <= LEAST_BITS || (density->with_length[bits] &&
                                   below * (bits <= SMALL_BITS ? 256 : 4) >= 1ULL << bits)) {
            size = 1ULL << bits;
            *holds = below;
        }
    }
    return size;
}

/* Makes an empty region into such an array. A small one gains less from huge pages than they can
 * take to get. Its pages are written now, since each that is read first would fault twice. */
static inline sm_status sm_dense_array_new(sm_region *array, uint64_t size, sm_error *error)
{
    SM_TRY(sm_region_grow(array, size * sizeof(uint32_t), "the labels", error));
    if (array->size <= 8 * SM_MIB) {
        sm_region_use_small_pages(array);
        sm_take_faults(array->data, size * sizeof(uint32_t));
    }
    return SM_OK;
}

#endif
