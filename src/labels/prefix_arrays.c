#include "labels/prefix_arrays.h"

#include "base/cpu.h"
#include "base/number.h"
#include "labels/density.h"

enum { MOST_DIGITS = SM_MOST_PREFIXED_DIGITS, SAMPLE = 128, LEAST_SHARE = 8 };

#define NO_NUMBER UINT64_MAX

/* The number behind the array's prefix, if it is spelled as the array has it. */
SM_ALWAYS_INLINE uint64_t number_in(const sm_prefix_array *array, sm_label text)
{
    const uint64_t digits = text.value - array->prefix.value;
    if ((sm_load64(text.text) & array->head_mask) != array->head || digits > MOST_DIGITS ||
        digits < array->width ||
        (array->prefix.value > 8 &&
         !sm_texts_equal(text.text, array->prefix.text, array->prefix.value)))
        return NO_NUMBER;
    /* The digits alone, at the start of a word. */
    const uint64_t from = sm_max(text.value, 8) - 8,
                   first = (sm_load64(text.text + from) ^ SM_EIGHT_ZEROS) >>
                           8 * (array->prefix.value - from),
                   word = first << 8 * (8 - digits);
    if (sm_non_digits(word) || (((uint8_t)first == 0) & (digits != array->width)))
        return NO_NUMBER;
    return sm_value_of_digits(word);
}

uint32_t *sm_prefixed_entry(const sm_prefix_arrays *all, sm_label text)
{
    for (const sm_prefix_array *array = all->arrays; array < all->arrays + all->count; array++) {
        const uint64_t number = number_in(array, text);
        if (number < array->size)
            return (uint32_t *)array->entries.data + number;
    }
    return NULL;
}

/* The array is a copy, which can stay in registers. Returns where its labels end. */
static size_t locate_run(sm_prefix_array array, uint64_t flags, sm_packed_labels sought, size_t i,
                         const uint32_t **entries)
{
    for (; i < sought.count && (sought.labels[i] | sought.side) >> 62 == flags; i++) {
        const uint64_t number =
            number_in(&array, sm_unpacked_text(sought.labels[i], sought.origin));
        if (number >= array.size)
            break;
        entries[i] = (const uint32_t *)array.entries.data + number;
    }
    return i;
}

void sm_prefix_arrays_locate(const sm_prefix_arrays *sides, sm_packed_labels sought,
                             const uint32_t **entries)
{
    for (size_t i = 0; i < sought.count;) {
        const uint64_t packed = sought.labels[i] | sought.side;
        const sm_prefix_arrays *all = &sides[packed >> 63];
        const size_t first = i;
        for (size_t array = 0; packed & SM_LABEL_IS_TEXT && array < all->count && i == first;
             array++)
            i = locate_run(all->arrays[array], packed >> 62, sought, i, entries);
        i += i == first;
    }
}

/* An array without entries, for a stored text that ends in a digit. */
static sm_prefix_array array_for(sm_label text)
{
    size_t length = text.value;
    while (length > 0 && text.value - length < MOST_DIGITS && sm_is_digit(text.text[length - 1]))
        length--;
    const uint64_t digits = text.value - length,
                   mask = length >= 8 ? UINT64_MAX : ((uint64_t)1 << 8 * length) - 1;
    const bool padded =
        text.text[length] == '0' || (length > 0 && sm_is_digit(text.text[length - 1]));
    return (sm_prefix_array){
        text, {text.text, length}, sm_load64(text.text) & mask, mask, .width = padded ? digits : 1};
}

static bool has_prefix(const sm_prefix_arrays *all, sm_label prefix)
{
    for (size_t i = 0; i < all->count; i++)
        if (sm_labels_equal(all->arrays[i].prefix, prefix))
            return true;
    return false;
}

/* Adds the array that fits most of the sample, if that is a fair share. */
static bool add_commonest(sm_prefix_arrays *all, const sm_label *sample, size_t count)
{
    size_t most = sm_max(count / LEAST_SHARE, 1);
    bool found = false;
    for (const sm_label *text = sample; text < sample + count; text++) {
        if (text->value == 0 || !sm_is_digit(text->text[text->value - 1]))
            continue;
        const sm_prefix_array array = array_for(*text);
        size_t fitting = 0;
        for (size_t i = 0; i < count; i++)
            fitting += number_in(&array, sample[i]) != NO_NUMBER;
        if (fitting <= most || has_prefix(all, array.prefix))
            continue;
        all->arrays[all->count] = array;
        most = fitting;
        found = true;
    }
    all->count += found;
    return found;
}

static void choose_prefixes(sm_prefix_arrays *all, const sm_labels *labels, bool right)
{
    sm_label sample[SAMPLE];
    size_t count = 0;
    for (uint64_t i = 0; i < SAMPLE && labels->count > 0; i++) {
        const uint32_t vertex = (uint32_t)(sm_mix(i) % labels->count);
        if (sm_labels_has_text(labels, vertex, right))
            sample[count++] = sm_labels_get(labels, vertex);
    }
    while (all->count < SM_MOST_PREFIXES && add_commonest(all, sample, count))
        continue;
}

sm_status sm_prefix_arrays_renew(sm_prefix_arrays *all, const sm_labels *labels, bool right,
                                 uint64_t *others, sm_error *error)
{
    sm_prefix_arrays chosen = {0};
    sm_density densities[SM_MOST_PREFIXES] = {0};
    uint64_t texts = 0;
    sm_prefix_arrays_free(all);
    choose_prefixes(&chosen, labels, right);
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        if (!sm_labels_has_text(labels, vertex, right))
            continue;
        texts++;
        for (size_t i = 0; i < chosen.count; i++)
            sm_density_add(&densities[i],
                           number_in(&chosen.arrays[i], sm_labels_get(labels, vertex)));
    }
    *others = texts;
    for (size_t i = 0; i < chosen.count; i++) {
        sm_prefix_array *array = &chosen.arrays[i];
        uint64_t holds;
        array->size = sm_dense_size(&densities[i], &holds);
        if (holds * 2 * LEAST_SHARE < texts)
            continue;
        SM_TRY(sm_dense_array_new(&array->entries, array->size, error));
        all->arrays[all->count++] = *array;
        *others -= holds;
    }
    return SM_OK;
}

void sm_prefix_arrays_free(sm_prefix_arrays *all)
{
    while (all->count > 0)
        sm_region_free(&all->arrays[--all->count].entries);
}
