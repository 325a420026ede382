#include "labels/fold.h"

#include "base/ascii.h"

#include <stdlib.h>
#include <utf8proc.h>

enum { CACHED = 1 << 15, MOST_PARTS = 8, MOST_BYTES = 16, SLACK = 2 * MOST_BYTES };

/* utf8proc takes several look-ups for each character, so its answers are kept. */
typedef struct character {
    char key[MOST_BYTES];
    uint32_t bytes; /* its UTF-8, or 0 for none */
    uint8_t key_length;
    uint8_t first_class, last_class; /* the combining classes at the ends of its decomposition */
} character;

struct sm_folder {
    character cache[CACHED];
    char key[SM_MAX_LABEL_LENGTH + SLACK];
    /* A character decomposes into no more code points than twice its bytes. */
    utf8proc_int32_t normal[2 * SM_MAX_LABEL_LENGTH + 1];
};

typedef enum outcome { FOLDED, OUT_OF_ORDER, UNFIT } outcome;

sm_folder *sm_folder_new(sm_error *error)
{
    return sm_allocate(sizeof(sm_folder), error);
}

static uint8_t class_of(utf8proc_int32_t point)
{
    return (uint8_t)utf8proc_get_property(point)->combining_class;
}

/* Returns 0 if the parts do not fit. */
static size_t decompose(utf8proc_int32_t point, utf8proc_option_t options,
                        utf8proc_int32_t parts[MOST_PARTS])
{
    const utf8proc_ssize_t count =
        utf8proc_decompose_char(point, parts, MOST_PARTS, options, &(int){0});
    return count > 0 && count <= MOST_PARTS ? (size_t)count : 0;
}

__attribute__((noinline)) static bool learn(character *entry, const uint8_t *text, size_t length)
{
    utf8proc_int32_t point, parts[MOST_PARTS], folded[MOST_PARTS];
    if (utf8proc_iterate(text, (utf8proc_ssize_t)length, &point) != (utf8proc_ssize_t)length)
        return false;
    if (utf8proc_category(point) == UTF8PROC_CATEGORY_ZS)
        point = ' ';
    const size_t count = decompose(point, UTF8PROC_DECOMPOSE, parts);
    if (count == 0)
        return false;
    character fresh = {.first_class = class_of(parts[0]), .last_class = class_of(parts[count - 1])};
    for (size_t i = 0; i < count; i++) {
        const size_t points = decompose(parts[i], UTF8PROC_DECOMPOSE | UTF8PROC_CASEFOLD, folded);
        for (size_t j = 0; j < points; j++) {
            if (fresh.key_length + 4 > MOST_BYTES)
                return false;
            fresh.key_length += (uint8_t)utf8proc_encode_char(
                folded[j], (utf8proc_uint8_t *)fresh.key + fresh.key_length);
        }
    }
    *entry = fresh;
    return true;
}

/* Takes the character that starts beyond ASCII at `*at`. NULL if it is not UTF-8. */
static const character *next_character(sm_folder *folder, const uint8_t **at, const uint8_t *end)
{
    const uint8_t *text = *at;
    if (end - text < 2)
        return NULL;
    uint32_t bytes = (uint32_t)text[0] << 8 | text[1], place = (uint32_t)text[0] << 6 ^ text[1];
    size_t length = 2;
    for (; text[0] >= 0xE0 && length < (text[0] < 0xF0 ? 3U : 4U); length++) {
        if (text + length == end)
            return NULL;
        bytes = bytes << 8 | text[length];
        place = place << 6 ^ text[length];
    }
    character *entry = &folder->cache[place % CACHED];
    if (entry->bytes != bytes && !learn(entry, text, length))
        return NULL;
    entry->bytes = bytes;
    *at += length;
    return entry;
}

/* Takes at least the first byte, which is ASCII, and says how many it took. */
static size_t fold_ascii(const uint8_t *text, size_t length, char *key)
{
    if (length < sizeof(uint64_t)) {
        size_t count = 0;
        for (; count < length && text[count] < 0x80; count++)
            key[count] = sm_lower((char)text[count]);
        return count;
    }
    const uint64_t word = sm_load64(text), others = word & SM_BEYOND_ASCII;
    const uint64_t lower = word | sm_case_bits(word);
    memcpy(key, &lower, sizeof lower);
    return others ? (size_t)__builtin_ctzll(others) / 8 : sizeof word;
}

static outcome fold_characters(sm_folder *folder, sm_label label, size_t *length)
{
    const uint8_t *at = (const uint8_t *)label.text, *end = at + label.value;
    char *key = folder->key, *limit = key + SM_MAX_LABEL_LENGTH;
    uint8_t last_class = 0;
    while (at < end && key <= limit) {
        if (*at < 0x80) {
            const size_t count = fold_ascii(at, (size_t)(end - at), key);
            at += count;
            key += count;
            last_class = 0;
            continue;
        }
        const character *next = next_character(folder, &at, end);
        if (!next)
            return UNFIT;
        if (next->first_class > 0 && next->first_class < last_class)
            return OUT_OF_ORDER;
        memcpy(key, next->key, sizeof next->key);
        key += next->key_length;
        last_class = next->last_class;
    }
    *length = (size_t)(key - folder->key);
    return key <= limit ? FOLDED : UNFIT;
}

/* Marks are put in order first, because folding turns one of them, U+0345, into a letter. */
static outcome fold_in_order(sm_folder *folder, sm_label label, size_t *length)
{
    const utf8proc_ssize_t room = SM_COUNT_OF(folder->normal) - 1;
    const utf8proc_ssize_t count =
        utf8proc_decompose((const utf8proc_uint8_t *)label.text, (utf8proc_ssize_t)label.value,
                           folder->normal, room, UTF8PROC_DECOMPOSE);
    const utf8proc_ssize_t bytes =
        count < 0 || count > room ? -1 : utf8proc_reencode(folder->normal, count, 0);
    if (bytes < 0)
        return UNFIT;
    return fold_characters(folder, (sm_label){(const char *)folder->normal, (uint64_t)bytes},
                           length);
}

sm_label sm_fold(sm_folder *folder, sm_label label)
{
    size_t length = 0;
    outcome result = label.text ? fold_characters(folder, label, &length) : UNFIT;
    if (result == OUT_OF_ORDER)
        result = fold_in_order(folder, label, &length);
    const char *key = folder->key;
    for (; length > 0 && *key == ' '; length--)
        key++;
    while (length > 0 && key[length - 1] == ' ')
        length--;
    if (result != FOLDED || length == 0)
        return label;
    return *key >= '0' && *key <= '9' ? sm_label_of_text(key, length) : (sm_label){key, length};
}

sm_status sm_spellings_start(sm_spellings *spellings, sm_error *error)
{
    sm_label_index_init(&spellings->index, &spellings->keys, true);
    spellings->folder = sm_folder_new(error);
    return spellings->folder ? SM_OK : SM_SYSTEM;
}

void sm_spellings_free(sm_spellings *spellings)
{
    sm_label_index_free(&spellings->index);
    sm_labels_free(&spellings->keys);
    sm_labels_free(&spellings->firsts);
    free(spellings->folder);
    spellings->folder = NULL;
}

/* Numbers do not pass through here when they are read in bulk, so each stands for its key. */
sm_status sm_respell(sm_spellings *spellings, sm_label *label, bool right, sm_error *error)
{
    if (!spellings->folder)
        return SM_OK;
    const sm_label key = sm_fold(spellings->folder, *label);
    uint32_t place;
    if (!key.text) {
        *label = key;
        return SM_OK;
    }
    SM_TRY(sm_label_index_intern(&spellings->index, key, right, &place, error));
    if (place == spellings->firsts.count)
        SM_TRY(sm_labels_append(&spellings->firsts, *label, right, error));
    *label = sm_labels_get(&spellings->firsts, place);
    return SM_OK;
}

sm_label sm_first_spelling(sm_spellings *spellings, sm_label label, bool right)
{
    if (!spellings->folder)
        return label;
    const sm_label key = sm_fold(spellings->folder, label);
    if (!key.text)
        return key;
    const uint32_t place = sm_label_index_find(&spellings->index, key, right);
    return place == SM_NO_VERTEX ? label : sm_labels_get(&spellings->firsts, place);
}
