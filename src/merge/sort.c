#include "merge/sort.h"

enum { FEW = 24, LEAST_BITS = 4, MOST_BITS = 12, CACHED = 2048 };

/* The two may be the same. */
static void insert_all(const sm_record *from, sm_record *to, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const sm_record record = from[i];
        size_t place = i;
        for (; place > 0 && to[place - 1].key > record.key; place--)
            to[place] = to[place - 1];
        to[place] = record;
    }
}

static unsigned differing_bits(const sm_record *records, size_t count)
{
    uint64_t differences = 0;
    for (size_t i = 0; i < count; i++)
        differences |= records[i].key ^ records[0].key;
    return sm_bit_length(differences);
}

static unsigned digit_bits(size_t count)
{
    const unsigned wanted = sm_bit_length(count <= CACHED ? count : count / (CACHED / 2));
    return (unsigned)sm_min(sm_max(wanted, LEAST_BITS), MOST_BITS);
}

/* NOLINTNEXTLINE(misc-no-recursion): each level uses up LEAST_BITS of the key */
void sm_sort_records(sm_record *records, sm_record *spare, size_t count)
{
    if (count <= FEW) {
        insert_all(records, records, count);
        return;
    }
    const unsigned differing = differing_bits(records, count);
    if (differing == 0)
        return;
    const unsigned bits = (unsigned)sm_min(digit_bits(count), differing), shift = differing - bits;
    const size_t slots = (size_t)1 << bits, mask = slots - 1;
    uint32_t next[1 << MOST_BITS], largest = 0;
    memset(next, 0, slots * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[records[i].key >> shift & mask]++;
    for (uint32_t slot = 0, start = 0; slot < slots; slot++) {
        const uint32_t size = next[slot];
        largest = size > largest ? size : largest;
        next[slot] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++)
        spare[next[records[i].key >> shift & mask]++] = records[i];
    size_t done = 0;
    for (size_t slot = 0, start = 0; largest > FEW && slot < slots; start = next[slot++]) {
        const size_t size = next[slot] - start;
        if (size <= FEW)
            continue;
        insert_all(spare + done, records + done, start - done);
        /* NOLINTNEXTLINE(readability-suspicious-call-argument): the two swap roles */
        sm_sort_records(spare + start, records + start, size);
        memcpy(records + start, spare + start, size * sizeof *records);
        done = start + size;
    }
    insert_all(spare + done, records + done, count - done);
}
