/* From a label that is text to its vertex, on one side of a graph.
 *
 * A look-up costs what it misses in the cache. So a short text lies in its slot, and takes one
 * miss; a longer one has its place in the store there, and takes two. */
#ifndef SM_LABELS_TEXT_TABLE_H
#define SM_LABELS_TEXT_TABLE_H

#include "base/memory.h"
#include "labels/labels.h"

#define SM_NO_VERTEX UINT32_MAX

enum { SM_SHORT_TEXT = 12, SM_SLOTS_A_LINE = 4, SM_HASH_SECRET_WORDS = 24 };

/* A short text is padded with zeros, and never starts with one. For a longer one, `head` has a zero
 * byte, its place and its length, and `tail` has bits of its hash. */
typedef struct sm_text_slot {
    uint64_t head;
    uint32_t tail;
    uint32_t entry; /* vertex + 1, or 0 */
} sm_text_slot;

/* All zeros is empty. */
typedef struct sm_text_table {
    sm_text_slot *slots;
    uint64_t size, used;
    sm_region memory;
} sm_text_table;

typedef struct sm_text_key {
    uint64_t head, hash;
    uint32_t tail, length;
    const char *text;
} sm_text_key;

/* `secret` has SM_HASH_SECRET_WORDS. */
sm_text_key sm_text_key_of(sm_label label, const uint64_t *secret);
sm_text_key sm_long_text_key(sm_label label, const uint64_t *secret);

static inline uint64_t sm_folded_product(uint64_t a, uint64_t b)
{
    const sm_uint128 product = (sm_uint128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* As sm_text_key_of, but faster, if SM_SHORT_TEXT bytes can be read at the text. */
static inline sm_text_key sm_text_key_in_place(sm_label label, const uint64_t *secret)
{
    if (label.value > SM_SHORT_TEXT)
        return sm_long_text_key(label, secret);
    const unsigned bits = 8 * (unsigned)label.value, in_head = (unsigned)sm_min(bits, 64);
    const uint64_t head = sm_load64(label.text) & UINT64_MAX >> (64 - in_head),
                   tail = sm_load32(label.text + 8) & (((uint64_t)1 << (bits - in_head)) - 1);
    const uint64_t hash = sm_folded_product(head ^ secret[0], tail ^ secret[1]);
    return (sm_text_key){head, sm_folded_product(hash ^ secret[2], secret[3] | 1), (uint32_t)tail,
                         (uint32_t)label.value, label.text};
}

/* The start of a cache line, where most searches also end. */
static inline sm_text_slot *sm_text_home(const sm_text_table *table, uint64_t hash)
{
    return table->slots +
           (size_t)((sm_uint128)hash * table->size >> 64) / SM_SLOTS_A_LINE * SM_SLOTS_A_LINE;
}

static inline bool sm_text_table_is_full(const sm_text_table *table)
{
    return table->used * 4 >= table->size * 3;
}

/* Makes it empty, with room for twice as many as it held. */
sm_status sm_text_table_renew(sm_text_table *table, sm_error *error);
void sm_text_table_free(sm_text_table *table);

/* The table is not full and lacks the text, which the store has for the vertex. */
void sm_text_table_add(sm_text_table *table, const sm_labels *labels, sm_text_key key,
                       uint32_t vertex);

/* Gives SM_NO_VERTEX for a text that it lacks. Tables and keys go in pairs, so that the misses of
 * all overlap. */
typedef struct sm_text_query {
    const sm_text_table *table; /* not empty */
    sm_text_key key;
    uint32_t *vertex;
} sm_text_query;
void sm_text_tables_find(sm_text_query *queries, size_t count, const sm_labels *labels);

#endif
