/* The entries of four labels at a time, in AVX2. */
#include "labels/array_entries.h"

#ifdef __x86_64__
#include "base/four_words.h"

SM_FOURFOLD __m256i labels_at(sm_packed_labels sought, size_t i)
{
    return _mm256_or_si256(sm_load_256(sought.labels + i), sm_four_of(sought.side));
}

/* Overwrites the entries that are `found`, and counts them. */
SM_FOURFOLD size_t point_into(const sm_region *array, __m256i numbers, __m256i found,
                              __m256i others, const uint32_t **entries)
{
    const __m256i own =
        _mm256_add_epi64(sm_four_of((uintptr_t)array->data), _mm256_slli_epi64(numbers, 2));
    _mm256_storeu_si256((void *)entries, _mm256_blendv_epi8(others, own, found));
    return (size_t)_mm_popcnt_u32(sm_four_signs(found));
}

/* Replaces each of the distances from the text by the word there. */
SM_FOURFOLD void fetch_words(const char *text, uint64_t *distances, size_t count)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        distances[i] = sm_load64(text + distances[i]);
}

/* A number counts as a text without length, at the origin. */
SM_FOURFOLD void load_ends(sm_packed_labels sought, uint64_t *heads, uint64_t *tails)
{
    for (size_t i = 0; i < sought.count; i += 4) {
        const __m256i packed = sm_load_256(sought.labels + i),
                      texts = _mm256_andnot_si256(
                          sm_four_are_zero(_mm256_and_si256(packed, sm_four_of(SM_LABEL_IS_TEXT))),
                          _mm256_and_si256(packed, sm_four_of(UINT64_MAX >> 16))),
                      starts = _mm256_and_si256(texts, sm_four_of(UINT32_MAX));
        _mm256_storeu_si256((void *)(heads + i), starts);
        _mm256_storeu_si256((void *)(tails + i),
                            _mm256_add_epi64(starts, _mm256_subs_epu16(_mm256_srli_epi64(texts, 32),
                                                                       sm_four_of(8))));
    }
    fetch_words(sought.origin, heads, sought.count);
    fetch_words(sought.origin, tails, sought.count);
}

/* Keeps those of the texts that `fit` which go on as a prefix of over eight bytes does. */
SM_FOURFOLD __m256i match_long_prefix(sm_label prefix, __m256i packed, __m256i fit,
                                      const char *origin)
{
    uint64_t starts[4];
    _mm256_storeu_si256((void *)starts,
                        _mm256_and_si256(fit, _mm256_and_si256(packed, sm_four_of(UINT32_MAX))));
    /* Those that do not fit read from the origin, no further than one that does. */
    for (size_t done = 8; done < prefix.value && sm_four_signs(fit); done += 8) {
        const size_t at = sm_min(done, prefix.value - 8);
        const __m256i words = _mm256_setr_epi64x((long long)sm_load64(origin + starts[0] + at),
                                                 (long long)sm_load64(origin + starts[1] + at),
                                                 (long long)sm_load64(origin + starts[2] + at),
                                                 (long long)sm_load64(origin + starts[3] + at));
        fit = _mm256_and_si256(fit,
                               _mm256_cmpeq_epi64(words, sm_four_of(sm_load64(prefix.text + at))));
    }
    return fit;
}

/* These two count the labels that they locate. */
SM_FOURFOLD size_t locate_behind(sm_prefix_array array, uint64_t side, sm_packed_labels sought,
                                 const uint64_t *heads, const uint64_t *tails,
                                 const uint32_t **entries)
{
    const __m256i eight = sm_four_of(8), width = sm_four_of(array.width);
    size_t located = 0;
    for (size_t i = 0; i < sought.count; i += 4) {
        const __m256i packed = labels_at(sought, i);
        __m256i fit = _mm256_and_si256(
            _mm256_cmpeq_epi64(_mm256_srli_epi64(packed, 62), sm_four_of(2 * side + 1)),
            _mm256_cmpeq_epi64(
                _mm256_and_si256(sm_load_256(heads + i), sm_four_of(array.head_mask)),
                sm_four_of(array.head)));
        if (!sm_four_signs(fit))
            continue;
        const __m256i lengths =
                          _mm256_and_si256(_mm256_srli_epi64(packed, 32), sm_four_of(UINT16_MAX)),
                      counts = _mm256_sub_epi64(lengths, sm_four_of(array.prefix.value));
        fit = _mm256_andnot_si256(
            _mm256_or_si256(_mm256_cmpgt_epi64(width, counts), _mm256_cmpgt_epi64(counts, eight)),
            fit);
        if (array.prefix.value > 8)
            fit = match_long_prefix(array.prefix, packed, fit, sought.origin);
        const __m256i before = _mm256_sub_epi64(_mm256_min_epu32(lengths, eight), counts),
                      spelled = _mm256_srlv_epi64(
                          _mm256_xor_si256(sm_load_256(tails + i), _mm256_set1_epi8('0')),
                          _mm256_slli_epi64(before, 3)),
                      digits = _mm256_sllv_epi64(
                          spelled, _mm256_slli_epi64(_mm256_sub_epi64(eight, counts), 3)),
                      padded =
                          _mm256_andnot_si256(_mm256_cmpeq_epi64(counts, width),
                                              sm_four_are_zero(_mm256_slli_epi64(spelled, 56))),
                      flaws =
                          _mm256_or_si256(padded, _mm256_subs_epu8(digits, _mm256_set1_epi8(9))),
                      numbers = sm_value_of_eight(digits);
        fit = _mm256_and_si256(_mm256_and_si256(fit, sm_four_are_zero(flaws)),
                               _mm256_cmpgt_epi64(sm_four_of(array.size), numbers));
        located += point_into(&array.entries, numbers, fit, sm_load_256(entries + i), entries + i);
    }
    return located;
}

SM_FOURFOLD size_t locate_directly(const sm_label_index *index, sm_packed_labels sought,
                                   const uint32_t **entries)
{
    const sm_region direct = index->direct;
    const __m256i top = sm_four_of(1ULL << 63),
                  size = _mm256_xor_si256(sm_four_of(index->direct_count), top),
                  left = sm_four_of(index->bipartite), right = sm_four_of(64U - index->bipartite);
    size_t located = 0;
    for (size_t i = 0; i < sought.count; i += 4) {
        const __m256i packed = labels_at(sought, i),
                      keys = _mm256_or_si256(_mm256_sllv_epi64(packed, left),
                                             _mm256_srlv_epi64(packed, right));
        located += point_into(&direct, keys, _mm256_cmpgt_epi64(size, _mm256_xor_si256(keys, top)),
                              sm_four_of((uintptr_t)&sm_no_entry), entries + i);
    }
    return located;
}

SM_AVX2 bool sm_locate_in_fours(const sm_label_index *index, sm_packed_labels sought,
                                const uint32_t **entries)
{
    size_t missing = sought.count - locate_directly(index, sought, entries);
    uint64_t flags = 0, heads[SM_LABELS_AT_ONCE], tails[SM_LABELS_AT_ONCE];
    if (missing == 0 || index->prefixed[0].count + index->prefixed[1].count == 0)
        return missing == 0;
    for (size_t i = 0; i < sought.count && !(flags & SM_LABEL_IS_TEXT); i++)
        flags = sought.labels[i];
    if (!(flags & SM_LABEL_IS_TEXT))
        return false; /* and the origin need not be readable */
    load_ends(sought, heads, tails);
    for (size_t side = sought.side >> 63; side < 2; side++)
        for (size_t i = 0; i < index->prefixed[side].count && missing > 0; i++)
            missing -=
                locate_behind(index->prefixed[side].arrays[i], side, sought, heads, tails, entries);
    return missing == 0;
}
#endif
