/* For the checks that would read every label: sixteen bytes at once, and one label for many. */
#ifndef SM_LABELS_LABEL_BYTES_H
#define SM_LABELS_LABEL_BYTES_H

#include "base/cpu.h"
#include "labels/label_index.h"

typedef uint8_t sm_bytes __attribute__((vector_size(16)));
typedef int8_t sm_signs __attribute__((vector_size(16))); /* what comparing those gives */

#define SM_BYTES_WITHIN(bytes, first, last) ((sm_bytes)((bytes) - (first)) <= (last) - (first))

/* From `at` on, with zeros beyond the label's end. */
static inline sm_bytes sm_label_bytes(sm_label stored, size_t at)
{
    static const uint64_t masks[4] = {UINT64_MAX, UINT64_MAX};
    sm_bytes bytes, mask;
    memcpy(&bytes, stored.text + at, sizeof bytes);
    memcpy(&mask, (const char *)masks + sizeof mask - sm_min(stored.value - at, sizeof mask),
           sizeof mask);
    return bytes & mask;
}

static inline bool sm_any_sign(sm_signs signs)
{
    uint64_t words[2];
    memcpy(words, &signs, sizeof words);
    return words[0] | words[1];
}

typedef bool (*sm_text_test)(void *context, sm_label stored, bool right);

SM_ALWAYS_INLINE bool sm_any_text_on_side(const sm_label_index *index, bool right,
                                          sm_text_test test, void *context)
{
    const sm_text_table *table = &index->texts[right];
    for (size_t i = 0; i < index->prefixed[right].count; i++)
        if (test(context, index->prefixed[right].arrays[i].example, right))
            return true;
    for (size_t i = 0; table->used > 0 && i < table->size; i++) {
        const uint32_t entry = table->slots[i].entry;
        const sm_label label = entry ? sm_labels_get(index->labels, entry - 1) : (sm_label){0};
        if (label.text && test(context, label, right))
            return true;
    }
    return false;
}

/* Whether any label that is text passes the test, in no set order. Of those that differ only in the
 * number behind a prefix it may try just one, so the test must not depend on that number. */
SM_ALWAYS_INLINE bool sm_any_text(const sm_label_index *index, sm_text_test test, void *context)
{
    const sm_labels *labels = index->labels;
    if (16 * (index->texts[0].used + index->texts[1].used) < labels->count)
        return sm_any_text_on_side(index, false, test, context) ||
               sm_any_text_on_side(index, true, test, context);
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        const sm_label label = sm_labels_get(labels, vertex);
        if (label.text && test(context, label, sm_labels_on_right(labels, vertex)))
            return true;
    }
    return false;
}

#endif
