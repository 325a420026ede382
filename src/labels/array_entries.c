#include "labels/array_entries.h"

const uint32_t sm_no_entry = 0;

#ifdef __x86_64__
#include "base/eight_words.h"
#include "base/scattered_words.h"

/* The first and the last eight bytes of each text. The two are the same for a shorter one. */
typedef struct text_words {
    uint64_t heads[SM_LABELS_AT_ONCE], tails[SM_LABELS_AT_ONCE];
} text_words;

typedef struct eight_labels {
    __m512i packed;
    __mmask8 wanted;
} eight_labels;

SM_EIGHTFOLD eight_labels labels_at(sm_packed_labels sought, size_t i)
{
    const __mmask8 wanted = sm_first_of_eight(sought.count - i);
    return (eight_labels){_mm512_or_si512(_mm512_maskz_loadu_epi64(wanted, sought.labels + i),
                                          sm_eight_of(sought.side)),
                          wanted};
}

SM_EIGHTFOLD __m512i lengths_of(__m512i packed)
{
    return _mm512_and_si512(_mm512_srli_epi64(packed, 32), sm_eight_of(UINT16_MAX));
}

SM_EIGHTFOLD __m512i starts_of(__m512i packed)
{
    return _mm512_and_si512(packed, sm_eight_of(UINT32_MAX));
}

/* Where the last eight bytes start, or a shorter text does. */
SM_EIGHTFOLD __m512i lasts_of(__m512i packed)
{
    return _mm512_add_epi64(starts_of(packed),
                            _mm512_subs_epu16(lengths_of(packed), sm_eight_of(8)));
}

SM_EIGHTFOLD __mmask8 texts_on(uint64_t side, eight_labels own)
{
    return _mm512_mask_cmpeq_epu64_mask(own.wanted, _mm512_srli_epi64(own.packed, 62),
                                        sm_eight_of(2 * side + 1));
}

SM_EIGHTFOLD __mmask8 with_head(const sm_prefix_array *array, __m512i heads, __mmask8 texts)
{
    return _mm512_mask_cmpeq_epu64_mask(
        texts, _mm512_and_si512(heads, sm_eight_of(array->head_mask)), sm_eight_of(array->head));
}

SM_EIGHTFOLD void load_words(sm_packed_labels sought, text_words *words)
{
    for (size_t i = 0; i < sought.count; i += 8) {
        const eight_labels own = labels_at(sought, i);
        const __mmask8 texts = _mm512_test_epi64_mask(own.packed, sm_eight_of(SM_LABEL_IS_TEXT));
        _mm512_storeu_si512(words->heads + i, _mm512_maskz_mov_epi64(texts, starts_of(own.packed)));
        _mm512_storeu_si512(words->tails + i, _mm512_maskz_mov_epi64(texts, lasts_of(own.packed)));
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < sought.count; i++) {
        words->heads[i] = sm_load64(sought.origin + words->heads[i]);
        words->tails[i] = sm_load64(sought.origin + words->tails[i]);
    }
}

/* Says which of the texts with the array's head belong in it, and gives their numbers. */
SM_EIGHTFOLD __mmask8 numbers_in(const sm_prefix_array *array, eight_labels own, __m512i tails,
                                 const char *origin, __m512i *numbers)
{
    const size_t length = array->prefix.value;
    const __m512i lengths = lengths_of(own.packed),
                  counts = _mm512_sub_epi64(lengths, sm_eight_of(length));
    __mmask8 fit = _mm512_mask_cmple_epu64_mask(
        own.wanted, _mm512_sub_epi64(counts, sm_eight_of(array->width)),
        sm_eight_of(SM_MOST_PREFIXED_DIGITS - array->width));
    for (size_t done = 8; done < length && fit; done += 8) {
        const size_t at = sm_min(done, length - 8);
        fit = _mm512_mask_cmpeq_epu64_mask(
            fit, sm_eight_words_at(origin + at, starts_of(own.packed), fit),
            sm_eight_of(sm_load64(array->prefix.text + at)));
    }
    const __m512i before = _mm512_sub_epi64(_mm512_min_epu64(lengths, sm_eight_of(8)), counts),
                  spelled = _mm512_srlv_epi64(tails, _mm512_slli_epi64(before, 3)),
                  digits = sm_eight_digit_words(spelled, counts);
    const __mmask8 padded = _mm512_mask_cmpneq_epu64_mask(
        _mm512_cmpeq_epu64_mask(sm_eight_first_bytes(spelled), sm_eight_of('0')), counts,
        sm_eight_of(array->width));
    *numbers = sm_eight_values(digits);
    return _mm512_mask_cmplt_epu64_mask(
        _kandn_mask8(padded, _kand_mask8(fit, sm_eight_are_digits(digits))), *numbers,
        sm_eight_of(array->size));
}

SM_EIGHTFOLD __m512i entries_in(const sm_region *array, __m512i numbers)
{
    return _mm512_add_epi64(sm_eight_of((uintptr_t)array->data), _mm512_slli_epi64(numbers, 2));
}

/* These count the labels that they locate. */
SM_EIGHTFOLD size_t locate_prefixed(sm_prefix_array array, uint64_t side, sm_packed_labels sought,
                                    const text_words *words, const uint32_t **entries)
{
    size_t located = 0;
    for (size_t i = 0; i < sought.count; i += 8) {
        eight_labels own = labels_at(sought, i);
        own.wanted = with_head(&array, _mm512_loadu_si512(words->heads + i), texts_on(side, own));
        if (!own.wanted)
            continue;
        __m512i numbers;
        const __mmask8 found =
            numbers_in(&array, own, _mm512_loadu_si512(words->tails + i), sought.origin, &numbers);
        _mm512_mask_storeu_epi64(entries + i, found, entries_in(&array.entries, numbers));
        located += (size_t)_mm_popcnt_u32(found);
    }
    return located;
}

SM_EIGHTFOLD size_t locate_numbers(const sm_label_index *index, sm_packed_labels sought,
                                   const uint32_t **entries, bool *has_texts)
{
    const sm_region direct = index->direct;
    const __m512i size = sm_eight_of(index->direct_count), turn = sm_eight_of(index->bipartite);
    __m512i flags = _mm512_setzero_si512();
    size_t located = 0;
    for (size_t i = 0; i < sought.count; i += 8) {
        const eight_labels own = labels_at(sought, i);
        const __m512i keys = _mm512_rolv_epi64(own.packed, turn);
        const __mmask8 found = _mm512_mask_cmplt_epu64_mask(own.wanted, keys, size);
        _mm512_mask_storeu_epi64(entries + i, own.wanted,
                                 _mm512_mask_mov_epi64(sm_eight_of((uintptr_t)&sm_no_entry), found,
                                                       entries_in(&direct, keys)));
        flags = _mm512_or_si512(flags, own.packed);
        located += (size_t)_mm_popcnt_u32(found);
    }
    *has_texts = _mm512_test_epi64_mask(flags, sm_eight_of(SM_LABEL_IS_TEXT));
    return located;
}

/* As a rule, all labels of a column fit one array. True if they do, in that of the first. */
SM_EIGHTFOLD bool locate_alike(const sm_label_index *index, sm_packed_labels sought,
                               const uint32_t **entries)
{
    const uint64_t first = sought.labels[0] | sought.side, side = first >> 63;
    const sm_prefix_arrays *all = &index->prefixed[side];
    size_t which = 0;
    if (!(first & SM_LABEL_IS_TEXT))
        return false;
    const uint64_t head = sm_load64(sought.origin + (uint32_t)first);
    while (which < all->count && (head & all->arrays[which].head_mask) != all->arrays[which].head)
        which++;
    if (which == all->count)
        return false;
    const sm_prefix_array array = all->arrays[which];
    for (size_t i = 0; i < sought.count; i += 8) {
        eight_labels own = labels_at(sought, i);
        const __mmask8 wanted = own.wanted, texts = texts_on(side, own);
        const __m512i starts = starts_of(own.packed),
                      heads = sm_eight_words_at(sought.origin, starts, texts),
                      tails = sm_eight_words_at(sought.origin, lasts_of(own.packed), texts);
        __m512i numbers;
        own.wanted = with_head(&array, heads, texts);
        if (numbers_in(&array, own, tails, sought.origin, &numbers) != wanted)
            return false;
        _mm512_mask_storeu_epi64(entries + i, wanted, entries_in(&array.entries, numbers));
    }
    return true;
}

SM_VBMI2 static bool locate_avx512(const sm_label_index *index, sm_packed_labels sought,
                                   const uint32_t **entries)
{
    if (sought.count > 0 && locate_alike(index, sought, entries))
        return true;
    bool has_texts;
    size_t located = locate_numbers(index, sought, entries, &has_texts);
    if (!has_texts || index->prefixed[0].count + index->prefixed[1].count == 0)
        return located == sought.count;
    text_words words; /* what is loaded beyond the last is never used */
    load_words(sought, &words);
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < index->prefixed[side].count && located < sought.count; i++)
            located +=
                locate_prefixed(index->prefixed[side].arrays[i], side, sought, &words, entries);
    return located == sought.count;
}
#endif

static bool locate_plainly(const sm_label_index *index, sm_packed_labels sought,
                           const uint32_t **entries)
{
    const uint32_t *direct = index->direct.data;
    const uint64_t size = index->direct_count;
    size_t lacking = 0;
    for (size_t i = 0; i < sought.count; i++) {
        const uint64_t key = sm_label_index_key(index, sought.labels[i] | sought.side);
        entries[i] = key < size ? direct + key : &sm_no_entry;
        lacking += key >= size;
    }
    if (lacking == 0 || index->prefixed[0].count + index->prefixed[1].count == 0)
        return lacking == 0;
    sm_prefix_arrays_locate(index->prefixed, sought, entries);
    for (size_t i = 0; i < sought.count; i++)
        if (entries[i] == &sm_no_entry)
            return false;
    return true;
}

bool sm_locate_in_arrays(const sm_label_index *index, sm_packed_labels sought,
                         const uint32_t **entries)
{
#ifdef __x86_64__
    if (index->simd == SM_SIMD_AVX512)
        return locate_avx512(index, sought, entries);
    if (index->simd == SM_SIMD_AVX2) {
        sm_packed_labels rest = sought;
        rest.count %= 4;
        sought.count -= rest.count;
        rest.labels += sought.count;
        const bool located = sm_locate_in_fours(index, sought, entries);
        return locate_plainly(index, rest, entries + sought.count) && located;
    }
#endif
    return locate_plainly(index, sought, entries);
}

#ifdef __x86_64__
SM_AVX2 static bool load_eights(const uint32_t *const *entries, size_t count, uint32_t *vertices)
{
    __m256i unknown = _mm256_setzero_si256();
    for (size_t i = 0; i < count; i += 8) {
        __m256i words[8];
        for (size_t lane = 0; lane < 8; lane++)
            words[lane] = sm_broadcast_word(entries[i + lane]);
        const __m256i found = sm_blend_words(words);
        unknown |= _mm256_cmpeq_epi32(found, _mm256_setzero_si256());
        _mm256_storeu_si256((void *)(vertices + i), _mm256_sub_epi32(found, _mm256_set1_epi32(1)));
    }
    return _mm256_testz_si256(unknown, unknown);
}
#endif

bool sm_load_entries(const uint32_t *const *entries, size_t count, sm_simd simd, uint32_t *vertices)
{
    size_t i = 0;
    bool all_known = true;
#ifdef __x86_64__
    if (simd != SM_SIMD_NONE)
        all_known = load_eights(entries, i = count / 8 * 8, vertices);
#endif
    (void)simd;
    for (; i < count; i++) {
        vertices[i] = SM_LOAD_SHARED(entries[i]) - 1;
        all_known &= vertices[i] != SM_NO_VERTEX;
    }
    return all_known;
}
