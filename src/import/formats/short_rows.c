/* The fast lane for the usual rows of numbers, in AVX2. One comparison finds all the delimiters,
 * and the numbers are converted side by side. */
#include "import/formats/lane_fields.h"

#ifdef __x86_64__
#include <immintrin.h>

/* Compiled twice: for rows of up to 32 bytes and 8 decimals, and for longer ones. */
#define SPECIALISED SM_AVX2 SM_ALWAYS_INLINE

typedef struct row {
    size_t u_end, v_end, whole_end, places, line_feed;
} row;

SPECIALISED uint64_t line_feeds_at(const char *at)
{
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_cmpeq_epi8(_mm256_loadu_si256((const void *)at), _mm256_set1_epi8('\n')));
}

SPECIALISED uint64_t digits_at(const char *at)
{
    const __m256i values =
        _mm256_xor_si256(_mm256_loadu_si256((const void *)at), _mm256_set1_epi8('0'));
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_cmpeq_epi8(_mm256_min_epu8(values, _mm256_set1_epi8(9)), values));
}

SPECIALISED bool split(const char *at, const sm_row_shape *shape, bool is_long, row *found)
{
    const char other_delimiter =
        (char)(shape->delimiter == SM_WHITESPACE ? '\t' : shape->delimiter);
    /* Found by itself, so that the next row need not wait for this one's fields. */
    const size_t line_feed =
        _tzcnt_u64(line_feeds_at(at) | (is_long ? line_feeds_at(at + 32) << 32 : 0));
    uint64_t stops = ~(digits_at(at) | (is_long ? digits_at(at + 32) << 32 : 0));
    const size_t u_end = _tzcnt_u64(stops), v_end = _tzcnt_u64(stops = _blsr_u64(stops));
    size_t whole_end = v_end, end = v_end, places = 0;
    bool plain = (at[u_end] == shape->delimiter || at[u_end] == other_delimiter) & (u_end - 1 < 8) &
                 (v_end - u_end - 2 < 8) & ((at[0] != '0') | (u_end == 1)) &
                 ((at[u_end + 1] != '0') | (v_end - u_end == 2));
    if (shape->weighted) {
        end = whole_end = _tzcnt_u64(stops = _blsr_u64(stops));
        plain &= (at[v_end] == at[u_end]) & (whole_end - v_end - 2 < 7);
        if (at[whole_end] == shape->point) {
            end = _tzcnt_u64(_blsr_u64(stops));
            places = end - whole_end - 1;
        }
    }
    *found = (row){u_end, v_end, whole_end, places, line_feed};
    return plain && places <= (is_long ? 24 : 8) && line_feed < 64 &&
           line_feed - end == (at[end] == '\r');
}

/* Four numbers of up to eight digits, with a byte of `lengths` for each. */
SPECIALISED void convert(const char *a, const char *b, const char *c, const char *d, size_t lengths,
                         uint64_t numbers[4])
{
    /* Each lane is the eight bytes at a number's start, shifted so that it ends the lane. */
    __m256i words = _mm256_setr_epi64x((long long)sm_load64(a), (long long)sm_load64(b),
                                       (long long)sm_load64(c), (long long)sm_load64(d));
    const __m256i shifts =
        _mm256_slli_epi64(_mm256_sub_epi64(_mm256_set1_epi64x(8),
                                           _mm256_cvtepu8_epi64(_mm_cvtsi32_si128((int)lengths))),
                          3);
    words = _mm256_sllv_epi64(_mm256_xor_si256(words, _mm256_set1_epi8('0')), shifts);
    words = _mm256_madd_epi16(_mm256_maddubs_epi16(words, _mm256_set1_epi16(0x010A)),
                              _mm256_set1_epi32(0x00010064));
    words = _mm256_add_epi64(_mm256_mul_epu32(words, _mm256_set1_epi64x(10000)),
                             _mm256_srli_epi64(words, 32));
    _mm256_storeu_si256((void *)numbers, words);
}

/* `start` has the whole part and the first eight of more decimals. */
SPECIALISED bool finish_weight(const char *decimals, size_t places, uint64_t start, double *weight)
{
    const size_t second = sm_min(places - 8, 8), third = places - 8 - second;
    uint64_t more[4], significand;
    convert(decimals + 8, decimals + 16, decimals, decimals, second | third << 8, more);
    return !__builtin_mul_overflow(start, sm_whole_power_of_ten((unsigned)places - 8),
                                   &significand) &&
           !__builtin_add_overflow(significand,
                                   more[0] * sm_whole_power_of_ten((unsigned)third) + more[1],
                                   &significand) &&
           sm_approximate_decimal(significand, -(int64_t)places, weight);
}

SPECIALISED const char *read_rows(const char *at, const char *limit, sm_row_shape shape,
                                  bool is_long, const sm_label_index *index, sm_packed_edges *edges)
{
    size_t count = edges->count;
    for (row next; count < SM_PACKED_EDGES && at < limit && split(at, &shape, is_long, &next);
         count++) {
        const size_t first_places = sm_min(next.places, 8);
        const char *decimals = at + next.whole_end + 1;
        uint64_t numbers[4];
        convert(at, at + next.u_end + 1, at + next.v_end + 1, decimals,
                next.u_end | (next.v_end - next.u_end - 1) << 8 |
                    ((next.whole_end - next.v_end - 1) & 0xFF) << 16 | first_places << 24,
                numbers);
        if (numbers[0] < shape.first || numbers[0] > shape.last_u || numbers[1] < shape.first ||
            numbers[1] > shape.last_v)
            break;
        /* With at most 15 digits, it is exact as a double. */
        const uint64_t start =
            numbers[2] * sm_whole_power_of_ten((unsigned)first_places) + numbers[3];
        if (!is_long || next.places <= 8)
            edges->weight[count] =
                shape.weighted ? (double)(int64_t)start / sm_powers_of_ten[first_places] : 1;
        else if (!finish_weight(decimals, next.places, start, &edges->weight[count]))
            break;
        edges->u[count] = numbers[0];
        edges->v[count] = numbers[1];
        sm_label_index_expect(index, numbers[0], false);
        sm_label_index_expect(index, numbers[1], true);
        sm_prefetch(at + 1024);
        at += next.line_feed + 1;
    }
    edges->count = count;
    return at;
}

SM_AVX2 static const char *read_avx2(const char *at, const char *limit, const sm_row_shape *shape,
                                     const sm_label_index *index, sm_packed_edges *edges)
{
    at = read_rows(at, limit, *shape, false, index, edges);
    return read_rows(at, limit, *shape, true, index, edges);
}
#endif

const char *sm_read_short_rows(const char *at, const char *limit, const sm_row_shape *shape,
                               const sm_label_index *index, sm_packed_edges *edges)
{
#ifdef __x86_64__
    if (!shape->prefix && !shape->before && !shape->after)
        return read_avx2(at, limit, shape, index, edges);
#endif
    (void)limit, (void)shape, (void)index, (void)edges;
    return at;
}
