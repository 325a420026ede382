/* From labels such as user_123, Q42 and ENSG00000139618 to their vertices, on one side of a graph.
 *
 * Each of the commonest prefixes has an array that the number behind it indexes. That takes a
 * fraction of a hash table's memory, and so misses the cache less. A label's number is its last
 * digits, up to eight, so no label fits two arrays. */
#ifndef SM_LABELS_PREFIX_ARRAYS_H
#define SM_LABELS_PREFIX_ARRAYS_H

#include "base/memory.h"
#include "labels/labels.h"

enum { SM_MOST_PREFIXES = 4, SM_MOST_PREFIXED_DIGITS = 8 };

typedef struct sm_prefix_array {
    sm_label example;         /* in the store */
    sm_label prefix;          /* of that; it may be empty */
    uint64_t head, head_mask; /* its first eight bytes */
    uint64_t width;           /* to which a number is padded with zeros */
    uint64_t size;
    sm_region entries; /* each holds vertex + 1, or 0 */
} sm_prefix_array;

/* All zeros is none. */
typedef struct sm_prefix_arrays {
    size_t count;
    sm_prefix_array arrays[SM_MOST_PREFIXES];
} sm_prefix_arrays;

/* Makes empty arrays that suit the side's texts, and counts the `others`, which fit none. */
sm_status sm_prefix_arrays_renew(sm_prefix_arrays *all, const sm_labels *labels, bool right,
                                 uint64_t *others, sm_error *error);
void sm_prefix_arrays_free(sm_prefix_arrays *all);

/* Where the text belongs, or NULL. Eight bytes can be read at it. */
uint32_t *sm_prefixed_entry(const sm_prefix_arrays *all, sm_label text);

/* The same for many labels, given both sides. The entries of those that belong nowhere stay. */
void sm_prefix_arrays_locate(const sm_prefix_arrays *sides, sm_packed_labels sought,
                             const uint32_t **entries);

#endif
