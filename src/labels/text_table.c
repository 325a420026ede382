#include "labels/text_table.h"

#include <xxhash.h>

enum { SMALLEST_TABLE = 256, PLACE_SHIFT = 8, LENGTH_SHIFT = 48 };

#define PLACE_BITS ((((uint64_t)1 << LENGTH_SHIFT) - 1) >> PLACE_SHIFT << PLACE_SHIFT)

sm_text_key sm_long_text_key(sm_label label, const uint64_t *secret)
{
    const uint64_t hash = XXH3_64bits_withSecret(label.text, label.value, secret,
                                                 SM_HASH_SECRET_WORDS * sizeof *secret);
    return (sm_text_key){label.value << LENGTH_SHIFT, hash, (uint32_t)hash, (uint32_t)label.value,
                         label.text};
}

sm_status sm_text_table_renew(sm_text_table *table, uint64_t room, sm_error *error)
{
    const uint64_t size = sm_round_up(sm_max(room * 4 / 3, SMALLEST_TABLE), SM_SLOTS_A_LINE);
    sm_text_table_free(table);
    SM_TRY(sm_region_grow(&table->memory, size * sizeof *table->slots, "the labels", error));
    table->slots = table->memory.data;
    table->size = size;
    return SM_OK;
}

void sm_text_table_free(sm_text_table *table)
{
    sm_region_free(&table->memory);
    *table = (sm_text_table){0};
}

static inline sm_text_slot *next_slot(const sm_text_table *table, sm_text_slot *slot)
{
    return slot + 1 == table->slots + table->size ? table->slots : slot + 1;
}

void sm_text_table_add(sm_text_table *table, const sm_labels *labels, sm_text_key key,
                       uint32_t vertex)
{
    const uint64_t place = *sm_labels_entry(labels, vertex) % SM_LABEL_NUMBER_LIMIT;
    sm_text_slot *slot = sm_text_home(table, key.hash);
    while (slot->entry)
        slot = next_slot(table, slot);
    *slot = (sm_text_slot){key.head | (key.length > SM_SHORT_TEXT ? place << PLACE_SHIFT : 0),
                           key.tail, vertex + 1};
    table->used++;
}

/* The first slot from `slot` on that may hold the key, or that is empty. */
static inline sm_text_slot *probe(const sm_text_table *table, sm_text_slot *slot, uint64_t head,
                                  uint32_t tail)
{
    const uint64_t known = (uint8_t)head ? UINT64_MAX : ~PLACE_BITS;
    while (((slot->head & known) ^ head) | (slot->tail ^ tail) && slot->entry)
        slot = next_slot(table, slot);
    return slot;
}

static const char *text_of(const sm_labels *labels, const sm_text_slot *slot)
{
    return sm_labels_text_at(labels, (slot->head & PLACE_BITS) >> PLACE_SHIFT) + sizeof(uint16_t);
}

static uint32_t find_from(const sm_text_table *table, const sm_labels *labels, sm_text_slot *slot,
                          uint64_t head, uint32_t tail, sm_label label)
{
    slot = probe(table, slot, head, tail);
    while (label.value > SM_SHORT_TEXT && slot->entry &&
           !sm_texts_equal(text_of(labels, slot), label.text, label.value))
        slot = probe(table, next_slot(table, slot), head, tail);
    return slot->entry - 1;
}

uint32_t sm_text_table_find(const sm_text_table *table, const sm_labels *labels, sm_text_key key)
{
    return table->used == 0 ? SM_NO_VERTEX
                            : find_from(table, labels, sm_text_home(table, key.hash), key.head,
                                        key.tail, (sm_label){key.text, key.length});
}

typedef struct search {
    uint64_t head;
    uint32_t tail, query;
    sm_text_slot *slot;
} search;

/* Without a branch on where in its line a short text lies. */
static inline uint32_t entry_at_home(const search *at)
{
    const sm_text_slot *home = at->slot;
    uint32_t entry = 0;
    for (size_t i = 0; i < SM_SLOTS_A_LINE; i++)
        entry |= home[i].entry &
                 -(uint32_t)(((home[i].head ^ at->head) | (home[i].tail ^ at->tail)) == 0);
    return entry;
}

static inline search start_search(const sm_text_table *table, sm_text_key key, size_t query)
{
    sm_text_slot *home = sm_text_home(table, key.hash);
    sm_prefetch(home);
    return (search){key.head, key.tail, (uint32_t)query, home};
}

/* Each round takes one miss for all searches, and asks for the next of those that go on. */
void sm_text_tables_find(const sm_text_table tables[2], const sm_labels *labels,
                         const uint64_t *secret, sm_packed_labels sought,
                         uint32_t *restrict vertices)
{
    search searches[SM_LABELS_AT_ONCE], *const end = searches + SM_LABELS_AT_ONCE,
                                               *shorts_end = searches, *longs = end,
                                               *left = searches;
    for (size_t i = 0; i < sought.count; i++) {
        const uint64_t packed = sought.labels[i] | sought.side;
        const sm_text_table *table = &tables[packed >> 63];
        if (!(packed & SM_LABEL_IS_TEXT) || table->used == 0 || vertices[i] != SM_NO_VERTEX)
            continue;
        const sm_label label = sm_unpacked(packed, sought.origin);
        if (label.value <= SM_SHORT_TEXT)
            *shorts_end++ = start_search(table, sm_short_text_key(label, secret), i);
        else
            *--longs = start_search(table, sm_long_text_key(label, secret), i);
    }
    for (const search *at = searches; at < shorts_end; at++) {
        const uint32_t entry = entry_at_home(at);
        const bool overflowed = !entry & (at->slot[SM_SLOTS_A_LINE - 1].entry != 0);
        vertices[at->query] = entry - 1;
        *left = *at;
        left += overflowed;
    }
    for (const search *at = searches; at < left; at++)
        sm_prefetch(at->slot + SM_SLOTS_A_LINE);
    for (const search *at = longs; at < end; at++, left++) {
        const uint64_t packed = sought.labels[at->query] | sought.side;
        *left = *at;
        left->slot = probe(&tables[packed >> 63], at->slot, at->head, at->tail);
        if (!left->slot->entry)
            continue;
        sm_prefetch(text_of(labels, left->slot));
        sm_prefetch(text_of(labels, left->slot) + (at->head >> LENGTH_SHIFT) - 1);
    }
    for (const search *at = searches; at < left; at++) {
        const uint64_t packed = sought.labels[at->query] | sought.side;
        vertices[at->query] = find_from(&tables[packed >> 63], labels, at->slot, at->head, at->tail,
                                        sm_unpacked(packed, sought.origin));
    }
}
