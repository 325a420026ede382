#include "labels/label_index.h"

#include <sys/random.h>
#include <time.h>

enum { SMALLEST_DIRECT_BITS = 12, SMALLEST_TABLE = 1024 };

void sm_label_index_init(sm_label_index *index, sm_labels *labels, bool bipartite)
{
    *index = (sm_label_index){.labels = labels, .bipartite = bipartite};
    uint64_t seed;
    if (getrandom(&seed, sizeof seed, GRND_NONBLOCK) != sizeof seed) {
        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        seed = sm_mix((uintptr_t)index) ^ (uint64_t)now.tv_nsec;
    }
    for (size_t i = 0; i < SM_COUNT_OF(index->secret); i++)
        index->secret[i] = sm_random(&seed);
}

static void free_numbers(sm_label_index *index)
{
    sm_region_free(&index->direct);
    sm_region_free(&index->slots);
    index->direct_count = index->slot_count = index->slots_used = 0;
}

void sm_label_index_free(sm_label_index *index)
{
    free_numbers(index);
    sm_text_table_free(&index->texts[0]);
    sm_text_table_free(&index->texts[1]);
}

/* From here on, a number is packed as the store has it: with its side. */
static uint64_t with_side(sm_label number, bool right)
{
    return number.value | (right ? SM_LABEL_IS_RIGHT : 0);
}

static uint64_t hash_of(const sm_label_index *index, uint64_t number)
{
    return sm_mix(sm_mix(number ^ index->secret[0]) + index->secret[1]);
}

static uint32_t *home_slot(const sm_label_index *index, uint64_t hash)
{
    return (uint32_t *)index->slots.data + (size_t)((sm_uint128)hash * index->slot_count >> 64);
}

/* The first slot from `slot` on that has the tag of the hash, or is empty. */
static uint32_t *probe(const sm_label_index *index, uint32_t *slot, uint64_t hash)
{
    uint32_t *first = index->slots.data, *end = first + index->slot_count;
    for (;; slot++) {
        slot = slot == end ? first : slot;
        if (!*slot || ((*slot ^ (uint32_t)hash) & ~index->vertex_mask) == 0)
            return slot;
    }
}

/* The entry that holds the number, or the empty one where it belongs. `tag` gets the bits that go
 * with the vertex there. */
static uint32_t *locate(const sm_label_index *index, uint64_t number, uint32_t *tag)
{
    const uint64_t key = sm_label_index_key(index, number);
    *tag = 0;
    if (key < index->direct_count)
        return (uint32_t *)index->direct.data + key;
    const uint64_t hash = hash_of(index, number);
    uint32_t *slot = probe(index, home_slot(index, hash), hash);
    *tag = (uint32_t)hash & ~index->vertex_mask;
    while (*slot && *sm_labels_entry(index->labels, (*slot ^ *tag) - 1) != number)
        slot = probe(index, slot + 1, hash);
    return slot;
}

/* Picks the size of the array, and counts the numbers that it leaves to the table. */
static uint64_t plan_direct(const sm_label_index *index, uint64_t *hashed)
{
    uint64_t with_length[65] = {0}, below = 0, size = 0, count = 0;
    for (uint32_t vertex = 0; vertex < index->labels->count; vertex++) {
        const uint64_t entry = *sm_labels_entry(index->labels, vertex);
        with_length[sm_bit_length(sm_label_index_key(index, entry))]++;
        count += !(entry & SM_LABEL_IS_TEXT);
    }
    *hashed = count;
    for (unsigned bits = 0; bits <= 34; bits++) {
        below += with_length[bits];
        if (bits <= SMALLEST_DIRECT_BITS || (with_length[bits] && below * 4 >= 1ULL << bits)) {
            size = 1ULL << bits;
            *hashed = count - below;
        }
    }
    return size;
}

static void prefetch_number(const sm_label_index *index, uint64_t number)
{
    if (sm_label_index_key(index, number) >= index->direct_count && !(number & SM_LABEL_IS_TEXT))
        sm_prefetch(home_slot(index, hash_of(index, number)));
}

/* A table is rebuilt from the labels, so the old one goes first and never adds to the peak. */
static sm_status rebuild_numbers(sm_label_index *index, sm_error *error)
{
    enum { AHEAD = 16 };
    const sm_labels *labels = index->labels;
    uint64_t count = labels->count, hashed, direct_count = plan_direct(index, &hashed);
    /* The share of `count` keeps rebuilds rare when few labels are hashed. */
    uint64_t slot_count = hashed * 2 + count / 8 + SMALLEST_TABLE;
    free_numbers(index);
    SM_TRY(sm_region_grow(&index->direct, direct_count * sizeof(uint32_t), "the labels", error));
    SM_TRY(sm_region_grow(&index->slots, slot_count * sizeof(uint32_t), "the labels", error));
    index->direct_count = direct_count;
    index->slot_count = slot_count;
    index->slots_used = hashed;
    index->vertex_mask = (uint32_t)((1ULL << sm_bit_length(2 * count + SMALLEST_TABLE)) - 1);
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        const uint64_t number = *sm_labels_entry(labels, vertex);
        if (number & SM_LABEL_IS_TEXT)
            continue;
        prefetch_number(
            index, *sm_labels_entry(labels, (uint32_t)sm_min((uint64_t)vertex + AHEAD, count - 1)));
        uint32_t tag, *entry = locate(index, number, &tag);
        *entry = tag | (vertex + 1);
    }
    return SM_OK;
}

static sm_status rebuild_texts(sm_label_index *index, bool right, sm_error *error)
{
    const sm_labels *labels = index->labels;
    sm_text_table *table = &index->texts[right];
    SM_TRY(sm_text_table_renew(table, error));
    for (uint32_t vertex = 0; vertex < labels->count;) {
        sm_text_key keys[SM_LABELS_AT_ONCE];
        uint32_t vertices[SM_LABELS_AT_ONCE];
        size_t count = 0;
        for (; vertex < labels->count && count < SM_LABELS_AT_ONCE; vertex++) {
            const sm_label label = sm_labels_get(labels, vertex);
            if (!label.text || sm_labels_on_right(labels, vertex) != right)
                continue;
            vertices[count] = vertex;
            keys[count] = sm_text_key_in_place(label, index->secret);
            sm_prefetch(sm_text_home(table, keys[count++].hash));
        }
        for (size_t i = 0; i < count; i++)
            sm_text_table_add(table, labels, keys[i], vertices[i]);
    }
    return SM_OK;
}

static uint32_t find_text(const sm_label_index *index, sm_text_key key, bool right)
{
    uint32_t vertex = SM_NO_VERTEX;
    if (index->texts[right].used > 0)
        sm_text_tables_find(&(sm_text_query){&index->texts[right], key, &vertex}, 1, index->labels);
    return vertex;
}

static uint32_t find_number(const sm_label_index *index, uint64_t number)
{
    uint32_t tag;
    if (index->slot_count == 0)
        return SM_NO_VERTEX;
    const uint32_t entry = *locate(index, number, &tag);
    return entry ? (entry ^ tag) - 1 : SM_NO_VERTEX;
}

uint32_t sm_label_index_find(const sm_label_index *index, sm_label label, bool right)
{
    return label.text ? find_text(index, sm_text_key_of(label, index->secret), right)
                      : find_number(index, with_side(label, right));
}

static sm_status intern_text(sm_label_index *index, sm_text_key key, bool right, uint32_t *vertex,
                             sm_error *error)
{
    *vertex = find_text(index, key, right);
    if (*vertex != SM_NO_VERTEX)
        return SM_OK;
    if (sm_text_table_is_full(&index->texts[right]))
        SM_TRY(rebuild_texts(index, right, error));
    *vertex = (uint32_t)index->labels->count;
    SM_TRY(sm_labels_append(index->labels, (sm_label){key.text, key.length}, right, error));
    sm_text_table_add(&index->texts[right], index->labels, key, *vertex);
    return SM_OK;
}

static sm_status intern_number(sm_label_index *index, uint64_t number, uint32_t *vertex,
                               sm_error *error)
{
    if (index->slots_used * 5 >= index->slot_count * 4 ||
        (index->labels->count >= index->vertex_mask && index->vertex_mask != UINT32_MAX))
        SM_TRY(rebuild_numbers(index, error));
    uint32_t tag, *entry = locate(index, number, &tag);
    if (!*entry) {
        SM_TRY(sm_labels_append(index->labels, sm_unpacked(number, ""), number & SM_LABEL_IS_RIGHT,
                                error));
        *entry = tag | (uint32_t)index->labels->count;
        index->slots_used += sm_label_index_key(index, number) >= index->direct_count;
    }
    *vertex = (*entry ^ tag) - 1;
    return SM_OK;
}

sm_status sm_label_index_intern(sm_label_index *index, sm_label label, bool right, uint32_t *vertex,
                                sm_error *error)
{
    return label.text
               ? intern_text(index, sm_text_key_of(label, index->secret), right, vertex, error)
               : intern_number(index, with_side(label, right), vertex, error);
}

/* The loop is short, so its loads overlap. */
static bool find_directly(const sm_label_index *index, const uint64_t *labels, size_t count,
                          uint64_t side, uint32_t *restrict vertices)
{
    const uint32_t *direct = index->direct.data;
    const uint64_t size = index->direct_count;
    bool any_missing = false;
    for (size_t i = 0; i < count; i++) {
        const uint64_t key = sm_label_index_key(index, labels[i] | side);
        vertices[i] = (key < size ? direct[key] : 0) - 1;
        any_missing |= vertices[i] == SM_NO_VERTEX;
    }
    return !any_missing;
}

/* The table and the store are fetched one after another, but for all numbers at once. */
static void find_hashed_numbers(const sm_label_index *index, const uint64_t *labels, size_t count,
                                uint64_t side, uint32_t *vertices)
{
    uint64_t hashes[SM_LABELS_AT_ONCE];
    size_t places[SM_LABELS_AT_ONCE], sought = 0;
    for (size_t i = 0; i < count; i++)
        if (!(labels[i] & SM_LABEL_IS_TEXT) &&
            sm_label_index_key(index, labels[i] | side) >= index->direct_count) {
            hashes[sought] = hash_of(index, labels[i] | side);
            sm_prefetch(home_slot(index, hashes[sought]));
            places[sought++] = i;
        }
    for (size_t i = 0; i < sought; i++) {
        const uint32_t entry = *probe(index, home_slot(index, hashes[i]), hashes[i]);
        vertices[places[i]] = (entry & index->vertex_mask) - 1;
        if (entry)
            sm_prefetch(sm_labels_entry(index->labels, vertices[places[i]]));
    }
    for (const size_t *at = places; at < places + sought; at++)
        if (vertices[*at] != SM_NO_VERTEX &&
            *sm_labels_entry(index->labels, vertices[*at]) != (labels[*at] | side))
            vertices[*at] = find_number(index, labels[*at] | side);
}

static void find_texts(const sm_label_index *index, const uint64_t *labels, size_t count,
                       uint64_t side, const char *origin, uint32_t *vertices)
{
    sm_text_query queries[SM_LABELS_AT_ONCE];
    size_t sought = 0;
    for (size_t i = 0; i < count; i++) {
        const sm_text_table *table = &index->texts[(labels[i] | side) >> 63];
        if (!(labels[i] & SM_LABEL_IS_TEXT) || table->used == 0)
            continue;
        sm_text_query *query = &queries[sought++];
        query->table = table;
        query->key = sm_text_key_in_place(sm_unpacked(labels[i], origin), index->secret);
        query->vertex = &vertices[i];
        const sm_text_slot *home = sm_text_home(table, query->key.hash);
        sm_prefetch_far(home);
        sm_prefetch_far(home + SM_SLOTS_A_LINE);
    }
    sm_text_tables_find(queries, sought, index->labels);
}

bool sm_label_index_find_packed(const sm_label_index *index, const uint64_t *labels, size_t count,
                                uint64_t side, const char *origin, uint32_t *vertices)
{
    if (find_directly(index, labels, count, side, vertices))
        return true;
    for (size_t first = 0; first < count; first += SM_LABELS_AT_ONCE) {
        const size_t some = sm_min(SM_LABELS_AT_ONCE, count - first);
        if (index->slots_used > 0)
            find_hashed_numbers(index, labels + first, some, side, vertices + first);
        if (index->texts[0].used + index->texts[1].used > 0)
            find_texts(index, labels + first, some, side, origin, vertices + first);
    }
    bool complete = true;
    for (size_t i = 0; i < count; i++)
        complete &= vertices[i] != SM_NO_VERTEX;
    return complete;
}

sm_status sm_label_index_intern_packed(sm_label_index *index, const uint64_t *labels, size_t count,
                                       const char *origin, uint32_t *vertices, sm_error *error)
{
    if (sm_label_index_find_packed(index, labels, count, 0, origin, vertices))
        return SM_OK;
    for (size_t i = 0; i < count; i++) {
        if (vertices[i] != SM_NO_VERTEX)
            continue;
        SM_TRY(labels[i] & SM_LABEL_IS_TEXT
                   ? intern_text(
                         index, sm_text_key_in_place(sm_unpacked(labels[i], origin), index->secret),
                         labels[i] & SM_LABEL_IS_RIGHT, &vertices[i], error)
                   : intern_number(index, labels[i], &vertices[i], error));
    }
    return SM_OK;
}
