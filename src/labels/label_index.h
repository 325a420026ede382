/* From label to vertex. Vertices are numbered in the order they first appear.
 *
 * Numbers that lie close together index an array, and so do those behind a common prefix. Other
 * numbers go to a hash table of four bytes a slot, and other texts to one for their side. All hash
 * under a random key, so no input can be made to collide. The key never reaches the numbering. */
#ifndef SM_LABELS_LABEL_INDEX_H
#define SM_LABELS_LABEL_INDEX_H

#include "base/cpu.h"
#include "labels/prefix_arrays.h"
#include "labels/text_table.h"

typedef struct sm_label_index {
    sm_labels *labels;
    bool bipartite;
    sm_simd simd; /* the owner may set it, to what sm_label_index_simd gives */
    uint64_t rebuilds;
    sm_region direct, slots; /* each entry holds vertex + 1, or 0 */
    uint64_t direct_count, slot_count, slots_used;
    uint32_t vertex_mask; /* a slot's other bits come from the hash, to spare comparisons */
    sm_prefix_arrays prefixed[2];
    sm_text_table texts[2];
    uint64_t secret[SM_HASH_SECRET_WORDS];
} sm_label_index;

/* The best that an index can use here. Its AVX-512 needs VBMI2. */
static inline sm_simd sm_label_index_simd(sm_simd allowed)
{
    return sm_vbmi2_available(allowed) ? SM_SIMD_AVX512
                                       : sm_simd_available(allowed ? SM_SIMD_AVX2 : SM_SIMD_NONE);
}

/* `labels` must be empty, and grow only through the index. */
void sm_label_index_init(sm_label_index *index, sm_labels *labels, bool bipartite);
void sm_label_index_free(sm_label_index *index);

/* The vertex with that label and side, or SM_NO_VERTEX. */
uint32_t sm_label_index_find(const sm_label_index *index, sm_label label, bool right);

/* The same, but makes the vertex if it is new. */
sm_status sm_label_index_intern(sm_label_index *index, sm_label label, bool right, uint32_t *vertex,
                                sm_error *error);

/* The same two for many labels. The first is true if it found all; any threads may call it while
 * none changes the index. */
bool sm_label_index_find_packed(const sm_label_index *index, sm_packed_labels sought,
                                uint32_t *vertices);
sm_status sm_label_index_intern_packed(sm_label_index *index, sm_packed_labels sought,
                                       uint32_t *vertices, sm_error *error);

/* And the same two after sm_locate_in_arrays, whose result is `in_arrays`. The second takes any
 * number of labels, spoils the entries, and is told the count of the index's `rebuilds` when they
 * were located. If that still holds and none is sm_no_entry, other threads may find meanwhile. */
bool sm_label_index_find_located(const sm_label_index *index, sm_packed_labels sought,
                                 const uint32_t *const *entries, bool in_arrays,
                                 uint32_t *vertices);
sm_status sm_label_index_intern_located(sm_label_index *index, sm_packed_labels sought,
                                        const uint32_t **entries, uint64_t rebuilds,
                                        uint32_t *vertices, sm_error *error);

/* A packed label's position in the array, which a text's is beyond: the side becomes its last bit.
 */
static inline uint64_t sm_label_index_key(const sm_label_index *index, uint64_t packed)
{
    return index->bipartite ? packed << 1 | packed >> 63 : packed;
}

/* A hint from a parser that the number at this end of an edge will be looked up, so that the miss
 * passes while it works. */
static inline void sm_label_index_expect(const sm_label_index *index, uint64_t number, bool target)
{
    const uint64_t key = number << index->bipartite | (target & index->bipartite);
    if (key < index->direct_count)
        sm_prefetch_far((const uint32_t *)index->direct.data + key);
}

#endif
