#include "labels/label_index.h"

#include "labels/array_entries.h"
#include "labels/density.h"

#include <sys/random.h>
#include <time.h>

enum { SMALLEST_TABLE = 1024 };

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
    for (size_t side = 0; side < 2; side++) {
        sm_prefix_arrays_free(&index->prefixed[side]);
        sm_text_table_free(&index->texts[side]);
    }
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
    sm_density density = {0};
    uint64_t count = 0, direct;
    for (uint32_t vertex = 0; vertex < index->labels->count; vertex++) {
        const uint64_t entry = *sm_labels_entry(index->labels, vertex);
        sm_density_add(&density, sm_label_index_key(index, entry));
        count += !(entry & SM_LABEL_IS_TEXT);
    }
    const uint64_t size = sm_dense_size(&density, &direct);
    *hashed = count - direct;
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
    index->rebuilds++;
    SM_TRY(sm_dense_array_new(&index->direct, direct_count, error));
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
    uint64_t hashed;
    sm_text_table_free(table);
    index->rebuilds++;
    SM_TRY(sm_prefix_arrays_renew(&index->prefixed[right], labels, right, &hashed, error));
    SM_TRY(sm_text_table_renew(table, sm_max(2 * hashed, labels->count / 8), error));
    for (uint32_t vertex = 0; vertex < labels->count;) {
        sm_text_key keys[SM_LABELS_AT_ONCE];
        uint32_t vertices[SM_LABELS_AT_ONCE];
        size_t count = 0;
        for (; vertex < labels->count && count < SM_LABELS_AT_ONCE; vertex++) {
            if (!sm_labels_has_text(labels, vertex, right))
                continue;
            const sm_label label = sm_labels_get(labels, vertex);
            uint32_t *entry = sm_prefixed_entry(&index->prefixed[right], label);
            if (entry) {
                *entry = vertex + 1;
                continue;
            }
            vertices[count] = vertex;
            keys[count] = sm_text_key_of(label, index->secret);
            sm_prefetch(sm_text_home(table, keys[count++].hash));
        }
        for (size_t i = 0; i < count; i++)
            sm_text_table_add(table, labels, keys[i], vertices[i]);
    }
    return SM_OK;
}

/* So that SM_SHORT_TEXT bytes can be read at it, as the functions for a text need. */
static sm_label padded(sm_label text, char room[SM_SHORT_TEXT])
{
    if (text.value < SM_SHORT_TEXT)
        text.text = memcpy(memset(room, 0, SM_SHORT_TEXT), text.text, text.value);
    return text;
}

static uint32_t find_text(const sm_label_index *index, sm_label text, bool right)
{
    const uint32_t *entry = sm_prefixed_entry(&index->prefixed[right], text);
    return entry ? SM_LOAD_SHARED(entry) - 1
                 : sm_text_table_find(&index->texts[right], index->labels,
                                      sm_text_key_of(text, index->secret));
}

static uint32_t find_number(const sm_label_index *index, uint64_t number)
{
    uint32_t tag;
    if (index->slot_count == 0)
        return SM_NO_VERTEX;
    const uint32_t entry = SM_LOAD_SHARED(locate(index, number, &tag));
    return entry ? (entry ^ tag) - 1 : SM_NO_VERTEX;
}

uint32_t sm_label_index_find(const sm_label_index *index, sm_label label, bool right)
{
    char room[SM_SHORT_TEXT];
    return label.text ? find_text(index, padded(label, room), right)
                      : find_number(index, with_side(label, right));
}

/* For a label that has its entry in an array. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes through it */
static inline sm_status intern_at(sm_label_index *index, uint32_t *entry, sm_label label,
                                  bool right, uint32_t *vertex, sm_error *error)
{
    if (!*entry) {
        SM_TRY(sm_labels_append(index->labels, label, right, error));
        SM_STORE_SHARED(entry, (uint32_t)index->labels->count);
    }
    *vertex = *entry - 1;
    return SM_OK;
}

static sm_status intern_text(sm_label_index *index, sm_label text, bool right, uint32_t *vertex,
                             sm_error *error)
{
    sm_text_table *table = &index->texts[right];
    if (sm_text_table_is_full(table))
        SM_TRY(rebuild_texts(index, right, error));
    uint32_t *entry = sm_prefixed_entry(&index->prefixed[right], text);
    if (entry)
        return intern_at(index, entry, text, right, vertex, error);
    const sm_text_key key = sm_text_key_of(text, index->secret);
    *vertex = sm_text_table_find(table, index->labels, key);
    if (*vertex != SM_NO_VERTEX)
        return SM_OK;
    *vertex = (uint32_t)index->labels->count;
    SM_TRY(sm_labels_append(index->labels, text, right, error));
    sm_text_table_add(table, index->labels, key, *vertex);
    return SM_OK;
}

static bool slots_are_full(const sm_label_index *index)
{
    return index->slots_used * 5 >= index->slot_count * 4 ||
           (index->labels->count >= index->vertex_mask && index->vertex_mask != UINT32_MAX);
}

static sm_status intern_number(sm_label_index *index, uint64_t number, uint32_t *vertex,
                               sm_error *error)
{
    if (sm_label_index_key(index, number) >= index->direct_count && slots_are_full(index))
        SM_TRY(rebuild_numbers(index, error));
    uint32_t tag, *entry = locate(index, number, &tag);
    if (!*entry) {
        SM_TRY(sm_labels_append(index->labels, (sm_label){NULL, number % SM_LABEL_NUMBER_LIMIT},
                                number & SM_LABEL_IS_RIGHT, error));
        *entry = tag | (uint32_t)index->labels->count;
        index->slots_used += sm_label_index_key(index, number) >= index->direct_count;
    }
    *vertex = (*entry ^ tag) - 1;
    return SM_OK;
}

sm_status sm_label_index_intern(sm_label_index *index, sm_label label, bool right, uint32_t *vertex,
                                sm_error *error)
{
    char room[SM_SHORT_TEXT];
    return label.text ? intern_text(index, padded(label, room), right, vertex, error)
                      : intern_number(index, with_side(label, right), vertex, error);
}

static bool all_found(const uint32_t *vertices, size_t count)
{
    uint32_t missing = 0;
    for (size_t i = 0; i < count; i++)
        missing |= vertices[i] == SM_NO_VERTEX;
    return !missing;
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

bool sm_label_index_find_located(const sm_label_index *index, sm_packed_labels sought,
                                 const uint32_t *const *entries, bool in_arrays,
                                 uint32_t *restrict vertices)
{
    const bool all_known = sm_load_entries(entries, sought.count, index->simd, vertices);
    if (in_arrays)
        return all_known;
    if (index->slots_used > 0)
        find_hashed_numbers(index, sought.labels, sought.count, sought.side, vertices);
    if (index->texts[0].used + index->texts[1].used > 0)
        sm_text_tables_find(index->texts, index->labels, index->secret, sought, vertices);
    return all_found(vertices, sought.count);
}

bool sm_label_index_find_packed(const sm_label_index *index, sm_packed_labels sought,
                                uint32_t *vertices)
{
    const uint32_t *entries[SM_LABELS_AT_ONCE];
    const bool in_arrays = sm_locate_in_arrays(index, sought, entries);
    sm_prefetch_entries(entries, sought.count);
    return sm_label_index_find_located(index, sought, entries, in_arrays, vertices);
}

static sm_status intern_one(sm_label_index *index, uint64_t packed, const char *origin,
                            uint32_t *vertex, sm_error *error)
{
    return packed & SM_LABEL_IS_TEXT ? intern_text(index, sm_unpacked_text(packed, origin),
                                                   packed & SM_LABEL_IS_RIGHT, vertex, error)
                                     : intern_number(index, packed, vertex, error);
}

sm_status sm_label_index_intern_packed(sm_label_index *index, sm_packed_labels sought,
                                       uint32_t *vertices, sm_error *error)
{
    if (sm_label_index_find_packed(index, sought, vertices))
        return SM_OK;
    for (size_t i = 0; i < sought.count; i++)
        if (vertices[i] == SM_NO_VERTEX)
            SM_TRY(intern_one(index, sought.labels[i] | sought.side, sought.origin, &vertices[i],
                              error));
    return SM_OK;
}

static void prefetch_slot(const sm_label_index *index, uint64_t packed, const char *origin)
{
    const sm_text_table *table = &index->texts[packed >> 63];
    if (!(packed & SM_LABEL_IS_TEXT) && index->slot_count > 0)
        prefetch_number(index, packed);
    if (packed & SM_LABEL_IS_TEXT && table->size > 0)
        sm_prefetch_to_write(sm_text_home(
            table, sm_text_key_of(sm_unpacked_text(packed, origin), index->secret).hash));
}

static void locate_again(const sm_label_index *index, sm_packed_labels sought, size_t first,
                         const uint32_t **entries)
{
    for (; first < sought.count; first += SM_LABELS_AT_ONCE)
        sm_locate_in_arrays(index,
                            (sm_packed_labels){sought.labels + first,
                                               sm_min(sought.count - first, SM_LABELS_AT_ONCE),
                                               sought.side, sought.origin},
                            entries + first);
}

/* A label's text and entry are asked for well ahead, and any slot once the text is there. */
sm_status sm_label_index_intern_located(sm_label_index *index, sm_packed_labels sought,
                                        const uint32_t **entries, uint64_t rebuilds,
                                        uint32_t *vertices, sm_error *error)
{
    enum { AHEAD = 24 };
    const uint64_t *labels = sought.labels;
    for (size_t far = 0; far < sought.count + 2 * AHEAD; far++) {
        const size_t near = far - AHEAD, i = near - AHEAD;
        if (index->rebuilds != rebuilds) {
            locate_again(index, sought, far < 2 * AHEAD ? 0 : i, entries);
            rebuilds = index->rebuilds;
        }
        if (far < sought.count && labels[far] & SM_LABEL_IS_TEXT)
            sm_prefetch(sm_unpacked_text(labels[far], sought.origin).text);
        if (far < sought.count && entries[far] != &sm_no_entry)
            sm_prefetch_to_write(entries[far]);
        if (near < sought.count && entries[near] == &sm_no_entry)
            prefetch_slot(index, labels[near] | sought.side, sought.origin);
        if (i >= sought.count)
            continue;
        const uint64_t packed = labels[i] | sought.side;
        SM_TRY(entries[i] == &sm_no_entry
                   ? intern_one(index, packed, sought.origin, &vertices[i], error)
                   : intern_at(index, (uint32_t *)entries[i], sm_unpacked(packed, sought.origin),
                               packed & SM_LABEL_IS_RIGHT, &vertices[i], error));
    }
    return SM_OK;
}
