/* From a label that is text to its vertex, on one side of a graph.
 *
 * A look-up costs what it misses in the cache. So a short text lies in its slot, and takes one
 * miss; a longer one has its place in the store there, and takes two. */
#ifndef SM_LABELS_TEXT_TABLE_H
#define SM_LABELS_TEXT_TABLE_H

#include "base/memory.h"
#include "labels/labels.h"

enum { SM_SLOTS_A_LINE = 4, SM_HASH_SECRET_WORDS = 24 };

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
sm_text_key sm_long_text_key(sm_label label, const uint64_t *secret);

static inline uint64_t sm_folded_product(uint64_t a, uint64_t b)
{
    const sm_uint128 product = (sm_uint128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* These two need SM_SHORT_TEXT bytes that can be read at the text. */
static inline sm_text_key sm_short_text_key(sm_label label, const uint64_t *secret)
{
    static const uint8_t masks[2 * SM_SHORT_TEXT] = {255, 255, 255, 255, 255, 255,
                                                     255, 255, 255, 255, 255, 255};
    const uint8_t *mask = masks + SM_SHORT_TEXT - label.value;
    const uint64_t head = sm_load64(label.text) & sm_load64(mask),
                   tail = sm_load32(label.text + 8) & sm_load32(mask + 8);
    const uint64_t hash = sm_folded_product(head ^ secret[0], tail ^ secret[1]);
    return (sm_text_key){head, sm_folded_product(hash ^ secret[2], secret[3] | 1), (uint32_t)tail,
                         (uint32_t)label.value, label.text};
}

static inline sm_text_key sm_text_key_of(sm_label label, const uint64_t *secret)
{
    return label.value > SM_SHORT_TEXT ? sm_long_text_key(label, secret)
                                       : sm_short_text_key(label, secret);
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

/* Makes it empty, with room for so many. */
sm_status sm_text_table_renew(sm_text_table *table, uint64_t room, sm_error *error);
void sm_text_table_free(sm_text_table *table);

/* The table is not full and lacks the text, which the store has for the vertex. */
void sm_text_table_add(sm_text_table *table, const sm_labels *labels, sm_text_key key,
                       uint32_t vertex);

/* SM_NO_VERTEX if it lacks the text. */
uint32_t sm_text_table_find(const sm_text_table *table, const sm_labels *labels, sm_text_key key);

/* Fills in the vertices that are still SM_NO_VERTEX, each from the table of its side. */
void sm_text_tables_find(const sm_text_table tables[2], const sm_labels *labels,
                         const uint64_t *secret, sm_packed_labels sought, uint32_t *vertices);

#endif
