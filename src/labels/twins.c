/* Every graph with text labels pays for this search, so ASCII is read many bytes at a time, and
 * labels of one pattern, such as User_123, are cleared without a table. */
#include "labels/twins.h"

#include "labels/fold.h"
#include "labels/label_bytes.h"

#include <stdlib.h>

enum { WORD = sizeof(uint64_t), BYTES_WATCHED = 64, LOWER = 1, UPPER = 2, AT_ONCE = 64 };

typedef struct search {
    const sm_label_index *index;
    sm_folder *folder, *other_folder;
    sm_region memory; /* of slots, each with bits of the hash and vertex + 1, or 0 */
    uint64_t slot_count;
    uint32_t vertex_mask;
} search;

/* With zeros beyond the label's end. */
static inline uint64_t word_at(sm_label label, size_t at)
{
    const uint64_t word = sm_load64(label.text + at);
    return label.value - at >= WORD ? word : word & ~(UINT64_MAX << 8 * (label.value - at));
}

static inline bool is_padded(sm_label label)
{
    return label.text[0] == ' ' || label.text[label.value - 1] == ' ';
}

/* What all labels have at each position, on each side, and at any. */
typedef struct survey {
    sm_bytes cases[2][BYTES_WATCHED / sizeof(sm_bytes)], bits;
} survey;

/* True for a label with spaces around it. */
static inline bool add_to_survey(void *context, sm_label label, bool right)
{
    survey *seen = context;
    for (size_t at = 0; at < label.value; at += sizeof(sm_bytes)) {
        const sm_bytes bytes = sm_label_bytes(label, at);
        seen->cases[right][at % BYTES_WATCHED / sizeof bytes] |=
            ((sm_bytes)SM_BYTES_WITHIN(bytes, 'a', 'z') & LOWER) |
            ((sm_bytes)SM_BYTES_WITHIN(bytes, 'A', 'Z') & UPPER);
        seen->bits |= bytes;
    }
    return is_padded(label);
}

/* Twins in ASCII have an upper-case and a lower-case letter at the same position. */
static bool may_have_twins(const sm_label_index *index)
{
    survey seen = {0};
    if (sm_any_text(index, add_to_survey, &seen))
        return true;
    sm_signs found = seen.bits >= 0x80;
    for (size_t i = 0; i < SM_COUNT_OF(seen.cases[0]); i++)
        found |= (seen.cases[0][i] == (LOWER | UPPER)) | (seen.cases[1][i] == (LOWER | UPPER));
    return sm_any_sign(found);
}

/* Blind to the case of ASCII. False if the text has other bytes too. */
static inline bool hash_text(sm_label text, const uint64_t *secret, bool right, uint64_t *hash)
{
    uint64_t state = secret[right], all = 0;
    for (size_t at = 0; at < text.value; at += WORD) {
        const uint64_t word = word_at(text, at);
        all |= word;
        state = sm_folded_product(state ^ (word | sm_case_bits(word)), secret[2] | 1);
    }
    *hash = sm_folded_product(state, secret[3] | 1);
    return !(all & SM_BEYOND_ASCII);
}

/* False for a number. `numeric` tells whether a text has one as its key. */
static inline bool hash_key(const search *self, uint32_t vertex, uint64_t *hash, bool *numeric)
{
    const sm_label_index *index = self->index;
    const sm_label label = sm_labels_get(index->labels, vertex);
    const bool right = sm_labels_on_right(index->labels, vertex);
    if (!label.text)
        return false;
    *numeric = false;
    if (!(*label.text & 0x80) && hash_text(label, index->secret, right, hash) && !is_padded(label))
        return true;
    sm_label key = sm_fold(self->folder, label);
    char digits[2 * SM_LABEL_DIGITS_SIZE];
    *numeric = !key.text;
    if (*numeric)
        key = sm_label_spelled(key, memset(digits, 0, sizeof digits));
    hash_text(key, index->secret, right, hash);
    return true;
}

static uint32_t *home_of(const search *self, uint64_t hash)
{
    return (uint32_t *)self->memory.data + (size_t)((sm_uint128)hash * self->slot_count >> 64);
}

static bool are_twins(const search *self, uint32_t one, uint32_t other)
{
    const sm_labels *labels = self->index->labels;
    return sm_labels_on_right(labels, one) == sm_labels_on_right(labels, other) &&
           sm_labels_equal(sm_fold(self->folder, sm_labels_get(labels, one)),
                           sm_fold(self->other_folder, sm_labels_get(labels, other)));
}

/* Returns an earlier twin, or else adds the vertex to the table. */
static uint32_t meet(const search *self, uint32_t vertex, uint64_t hash)
{
    const uint32_t tag = (uint32_t)hash & ~self->vertex_mask;
    uint32_t *first = self->memory.data, *slot = home_of(self, hash);
    for (; *slot; slot = slot + 1 == first + self->slot_count ? first : slot + 1)
        if ((*slot & ~self->vertex_mask) == tag && are_twins(self, (*slot ^ tag) - 1, vertex))
            return (*slot ^ tag) - 1;
    *slot = tag | (vertex + 1);
    return SM_NO_VERTEX;
}

/* Numbers are not in the table, but a text can be one with spaces around it. */
static uint32_t number_behind(const search *self, uint32_t vertex)
{
    const sm_labels *labels = self->index->labels;
    const sm_label key = sm_fold(self->folder, sm_labels_get(labels, vertex));
    return key.text ? SM_NO_VERTEX
                    : sm_label_index_find(self->index, key, sm_labels_on_right(labels, vertex));
}

static void search_all(const search *self, uint32_t twins[2])
{
    const uint64_t count = self->index->labels->count;
    for (uint32_t vertex = 0; vertex < count;) {
        uint64_t hashes[AT_ONCE];
        uint32_t vertices[AT_ONCE];
        bool numeric[AT_ONCE];
        size_t taken = 0;
        for (; vertex < count && taken < AT_ONCE; vertex++)
            if (hash_key(self, vertex, &hashes[taken], &numeric[taken])) {
                sm_prefetch(home_of(self, hashes[taken]));
                vertices[taken++] = vertex;
            }
        for (size_t i = 0; i < taken; i++) {
            uint32_t twin = meet(self, vertices[i], hashes[i]);
            if (twin == SM_NO_VERTEX && numeric[i])
                twin = number_behind(self, vertices[i]);
            if (twin != SM_NO_VERTEX) {
                twins[0] = twin;
                twins[1] = vertices[i];
                return;
            }
        }
    }
}

sm_status sm_find_twins(const sm_label_index *index, uint32_t twins[2], sm_error *error)
{
    const sm_labels *labels = index->labels;
    twins[0] = twins[1] = SM_NO_VERTEX;
    if (labels->text_end == 0 || !may_have_twins(index))
        return SM_OK;
    search self = {index, sm_folder_new(error), sm_folder_new(error),
                   .slot_count = 2 * labels->count,
                   .vertex_mask = (uint32_t)((1ULL << sm_bit_length(labels->count)) - 1)};
    const sm_status status =
        self.folder && self.other_folder
            ? sm_region_grow(&self.memory, self.slot_count * sizeof(uint32_t), "the labels", error)
            : SM_SYSTEM;
    if (status == SM_OK)
        search_all(&self, twins);
    sm_region_free(&self.memory);
    free(self.folder);
    free(self.other_folder);
    return status;
}
