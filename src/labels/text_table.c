#include "labels/text_table.h"

#include <xxhash.h>

enum { SMALLEST_TABLE = 256, PLACE_SHIFT = 8, LENGTH_SHIFT = 48 };

#define PLACE_BITS ((((uint64_t)1 << LENGTH_SHIFT) - 1) >> PLACE_SHIFT << PLACE_SHIFT)

sm_text_key sm_text_key_of(sm_label label, const uint64_t *secret)
{
    char padded[SM_SHORT_TEXT] = {0};
    if (label.value > SM_SHORT_TEXT)
        return sm_long_text_key(label, secret);
    sm_text_key key = sm_text_key_in_place(
        (sm_label){memcpy(padded, label.text, label.value), label.value}, secret);
    key.text = label.text;
    return key;
}

sm_text_key sm_long_text_key(sm_label label, const uint64_t *secret)
{
    const uint64_t hash = XXH3_64bits_withSecret(label.text, label.value, secret,
                                                 SM_HASH_SECRET_WORDS * sizeof *secret);
    return (sm_text_key){label.value << LENGTH_SHIFT, hash, (uint32_t)hash, (uint32_t)label.value,
                         label.text};
}

sm_status sm_text_table_renew(sm_text_table *table, sm_error *error)
{
    const uint64_t size = sm_max(2 * table->size, SMALLEST_TABLE);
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
static inline sm_text_slot *probe(const sm_text_query *query, sm_text_slot *slot)
{
    const sm_text_key *key = &query->key;
    const uint64_t known = key->length > SM_SHORT_TEXT ? ~PLACE_BITS : UINT64_MAX;
    while (((slot->head & known) ^ key->head) | (slot->tail ^ key->tail) && slot->entry)
        slot = next_slot(query->table, slot);
    return slot;
}

static const char *text_of(const sm_labels *labels, const sm_text_slot *slot)
{
    return sm_labels_text_at(labels, (slot->head & PLACE_BITS) >> PLACE_SHIFT) + sizeof(uint16_t);
}

/* Without a branch on where in its line a short text lies. */
static inline uint32_t entry_at_home(const sm_text_slot *home, const sm_text_key *key)
{
    uint32_t entry = 0;
    for (size_t i = 0; i < SM_SLOTS_A_LINE; i++)
        entry |= home[i].entry &
                 -(uint32_t)(((home[i].head ^ key->head) | (home[i].tail ^ key->tail)) == 0);
    return entry;
}

void sm_text_tables_find(sm_text_query *queries, size_t count, const sm_labels *labels)
{
    size_t unsure = 0;
    for (size_t i = 0; i < count; i++) {
        const sm_text_query *query = &queries[i];
        sm_text_slot *slot = sm_text_home(query->table, query->key.hash);
        *query->vertex = entry_at_home(slot, &query->key) - 1;
        if (query->key.length <= SM_SHORT_TEXT && *query->vertex != SM_NO_VERTEX)
            continue;
        slot = probe(query, slot);
        *query->vertex = slot->entry - 1;
        if (query->key.length <= SM_SHORT_TEXT || !slot->entry)
            continue;
        sm_prefetch(text_of(labels, slot));
        sm_prefetch(text_of(labels, slot) + query->key.length - 1);
        queries[unsure++] = *query;
    }
    for (const sm_text_query *query = queries; query < queries + unsure; query++) {
        sm_text_slot *slot = probe(query, sm_text_home(query->table, query->key.hash));
        while (slot->entry &&
               !sm_texts_equal(text_of(labels, slot), query->key.text, query->key.length))
            slot = probe(query, next_slot(query->table, slot));
        *query->vertex = slot->entry - 1;
    }
}
