/* The label and side of each vertex. Nothing stored ever moves, so one thread may append while
 * another reads the vertices it has been told of. */
#ifndef SM_LABELS_LABELS_H
#define SM_LABELS_LABELS_H

#include "base/bits.h"
#include "base/error.h"

enum {
    SM_MAX_LABEL_LENGTH = 65535,
    SM_LABEL_DIGITS_SIZE = 24,
    SM_LABEL_CHUNK = 1 << 18,
    SM_LABEL_TEXT_CHUNK = 1 << 22,
    SM_LABEL_TEXT_SLACK = 16
};

#define SM_NO_VERTEX UINT32_MAX
#define SM_LABEL_NUMBER_LIMIT ((uint64_t)1 << 62)
#define SM_LABEL_IS_TEXT ((uint64_t)1 << 62)
#define SM_LABEL_IS_RIGHT ((uint64_t)1 << 63)

/* A label that is the plain spelling of a number below the limit is always held as that number,
 * so "7" has one form and "007" stays text. */
typedef struct sm_label {
    const char *text; /* NULL for a number */
    uint64_t value;   /* the number, or the length of the text */
} sm_label;

/* A label packed into a word: the flags, and the number or else the text's length and its distance
 * from an origin that goes with it. */
static inline uint64_t sm_packed_text(size_t distance, size_t length)
{
    return SM_LABEL_IS_TEXT | length << 32 | distance;
}

static inline sm_label sm_unpacked_text(uint64_t packed, const char *origin)
{
    return (sm_label){origin + (uint32_t)packed, (uint16_t)(packed >> 32)};
}

static inline sm_label sm_unpacked(uint64_t packed, const char *origin)
{
    return packed & SM_LABEL_IS_TEXT ? sm_unpacked_text(packed, origin)
                                     : (sm_label){NULL, packed % SM_LABEL_NUMBER_LIMIT};
}

/* Labels that are looked up together, so that their misses in the cache overlap. SM_SHORT_TEXT
 * bytes can be read at each text. */
enum { SM_LABELS_AT_ONCE = 256, SM_SHORT_TEXT = 12 };
typedef struct sm_packed_labels {
    const uint64_t *labels;
    size_t count;
    uint64_t side; /* is added to each */
    const char *origin;
} sm_packed_labels;

/* Unlike memcmp, it touches no cache line beyond the texts. */
static inline bool sm_texts_equal(const char *a, const char *b, size_t length)
{
    if (length < sizeof(uint64_t))
        return memcmp(a, b, length) == 0;
    const size_t last = length - sizeof(uint64_t);
    uint64_t difference = sm_load64(a + last) ^ sm_load64(b + last);
    for (size_t at = 0; at < last && !difference; at += sizeof(uint64_t))
        difference = sm_load64(a + at) ^ sm_load64(b + at);
    return !difference;
}

/* Spares the usual label a call. */
static inline void sm_copy_text(char *to, const char *from, size_t length)
{
    const size_t last = length - sizeof(uint64_t);
    if (last > sizeof(uint64_t)) {
        memcpy(to, from, length);
        return;
    }
    sm_store64(to, sm_load64(from));
    sm_store64(to + last, sm_load64(from + last));
}

static inline bool sm_packed_equal(uint64_t a, uint64_t b, const char *origin)
{
    if (!(a & b & SM_LABEL_IS_TEXT))
        return a == b;
    const char *one = origin + (uint32_t)a, *other = origin + (uint32_t)b;
    const size_t length = (uint16_t)(a >> 32), other_length = (uint16_t)(b >> 32);
    /* One branch on all of this is rarely taken, while one on the lengths is a toss-up. */
    return ((length == other_length) & (*one == *other) &
            (one[length - 1] == other[other_length - 1])) &&
           sm_texts_equal(one, other, length);
}

/* All zeros is an empty store. */
typedef struct sm_labels {
    uint64_t **entries; /* in chunks; each entry is the flags and a number or a text offset */
    char **texts;       /* in chunks; each text is a 16-bit length, the bytes and a NUL */
    char apart[64];     /* so that appending does not take a reader's cache line away */
    uint64_t count, text_end;
} sm_labels;

sm_label sm_label_of_text(const char *text, size_t length);

static inline bool sm_labels_equal(sm_label a, sm_label b)
{
    return a.value == b.value &&
           (a.text && b.text ? sm_texts_equal(a.text, b.text, a.value) : a.text == b.text);
}

/* The label as text; a number is spelled into `digits`. */
sm_label sm_label_spelled(sm_label label, char digits[SM_LABEL_DIGITS_SIZE]);

static inline size_t sm_stored_size(sm_label text)
{
    return sizeof(uint16_t) + text.value + 1;
}

/* For sm_labels_append: starts the chunks that the label needs. */
sm_status sm_labels_make_room(sm_labels *labels, sm_label label, sm_error *error);

/* Gives the label to vertex `labels->count`. */
static inline sm_status sm_labels_append(sm_labels *labels, sm_label label, bool right,
                                         sm_error *error)
{
    const uint64_t vertex = labels->count, used = labels->text_end % SM_LABEL_TEXT_CHUNK;
    if (vertex % SM_LABEL_CHUNK == 0 || vertex == SM_MAX_VERTICES ||
        (label.text &&
         (used == 0 || used + sm_stored_size(label) + SM_LABEL_TEXT_SLACK > SM_LABEL_TEXT_CHUNK)))
        SM_TRY(sm_labels_make_room(labels, label, error));
    uint64_t entry = label.value;
    if (label.text) {
        const uint64_t offset = labels->text_end;
        char *place = labels->texts[offset / SM_LABEL_TEXT_CHUNK] + offset % SM_LABEL_TEXT_CHUNK;
        memcpy(place, &(uint16_t){(uint16_t)label.value}, sizeof(uint16_t));
        sm_copy_text(place + sizeof(uint16_t), label.text, label.value);
        labels->text_end = offset + sm_stored_size(label);
        entry = offset | SM_LABEL_IS_TEXT;
    }
    labels->entries[vertex / SM_LABEL_CHUNK][vertex % SM_LABEL_CHUNK] =
        entry | (right ? SM_LABEL_IS_RIGHT : 0);
    labels->count = vertex + 1;
    return SM_OK;
}

/* Moves each vertex's label by its shift, modulo 2^32. No two may come to one place. */
sm_status sm_labels_shift(sm_labels *labels, const uint32_t *shifts, sm_error *error);

void sm_labels_free(sm_labels *labels);

static inline uint64_t *sm_labels_entry(const sm_labels *labels, uint32_t vertex)
{
    return &labels->entries[vertex / SM_LABEL_CHUNK][vertex % SM_LABEL_CHUNK];
}

/* Where the length and the text of a label lie, by the offset in its entry. Sixteen more bytes can
 * be read. */
static inline const char *sm_labels_text_at(const sm_labels *labels, uint64_t offset)
{
    return labels->texts[offset / SM_LABEL_TEXT_CHUNK] + offset % SM_LABEL_TEXT_CHUNK;
}

static inline sm_label sm_labels_get(const sm_labels *labels, uint32_t vertex)
{
    const uint64_t entry = *sm_labels_entry(labels, vertex), value = entry % SM_LABEL_NUMBER_LIMIT;
    if (!(entry & SM_LABEL_IS_TEXT))
        return (sm_label){NULL, value};
    const char *place = sm_labels_text_at(labels, value);
    uint16_t length;
    memcpy(&length, place, sizeof length);
    return (sm_label){place + sizeof length, length};
}

static inline bool sm_labels_on_right(const sm_labels *labels, uint32_t vertex)
{
    return *sm_labels_entry(labels, vertex) & SM_LABEL_IS_RIGHT;
}

static inline bool sm_labels_has_text(const sm_labels *labels, uint32_t vertex, bool right)
{
    return *sm_labels_entry(labels, vertex) & SM_LABEL_IS_TEXT &&
           sm_labels_on_right(labels, vertex) == right;
}

#endif
