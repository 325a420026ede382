#include "base/pair_table.h"

#include <string.h>

enum { LEAST_SIZE = 64 };

static sm_status allocate(sm_pair_table *table, size_t size, size_t count, sm_error *error)
{
    *table = (sm_pair_table){0};
    SM_TRY(sm_region_grow(&table->memory, size * sizeof(sm_pair_entry), "a table of pairs", error));
    table->entries = table->memory.data;
    table->size = size;
    table->count = count;
    return SM_OK;
}

static sm_status grow(sm_pair_table *table, sm_error *error)
{
    sm_pair_table larger;
    SM_TRY(allocate(&larger, sm_max(2 * table->size, LEAST_SIZE), table->count, error));
    for (size_t i = 0; i < table->size; i++) {
        const sm_pair_entry entry = table->entries[i];
        if (sm_pair_is_used(&entry))
            *sm_pair_table_probe(&larger, entry.ends[0], entry.ends[1]) = entry;
    }
    sm_pair_table_free(table);
    *table = larger;
    return SM_OK;
}

sm_status sm_pair_table_reserve(sm_pair_table *table, size_t count, sm_error *error)
{
    size_t size = LEAST_SIZE;
    if (count == 0)
        return SM_OK;
    while (3 * (count - 1) >= 2 * size)
        size *= 2;
    return allocate(table, size, 0, error);
}

sm_status sm_pair_table_set(sm_pair_table *table, uint32_t u, uint32_t v, uint64_t value,
                            sm_error *error)
{
    if (3 * table->count >= 2 * table->size)
        SM_TRY(grow(table, error));
    sm_pair_entry *entry = sm_pair_table_probe(table, u, v);
    table->count += !sm_pair_is_used(entry);
    *entry = (sm_pair_entry){{(uint32_t)sm_min(u, v), (uint32_t)sm_max(u, v)}, value};
    return SM_OK;
}

sm_status sm_pair_table_copy(sm_pair_table *copy, const sm_pair_table *table, sm_error *error)
{
    *copy = (sm_pair_table){0};
    if (table->size == 0)
        return SM_OK;
    SM_TRY(allocate(copy, table->size, table->count, error));
    memcpy(copy->entries, table->entries, table->size * sizeof(sm_pair_entry));
    return SM_OK;
}

void sm_pair_table_free(sm_pair_table *table)
{
    sm_region_free(&table->memory);
    *table = (sm_pair_table){0};
}
