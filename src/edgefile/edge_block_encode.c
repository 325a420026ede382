#include "edgefile/edge_block.h"

#include "base/number.h"
#include "edgefile/column.h"

#include <float.h>

#ifdef __x86_64__
#include "base/eight_words.h"
#endif

/* What is always inlined here is written for the compiler to vectorise, and is compiled once for
 * each instruction set. */
SM_ALWAYS_INLINE char *write_vertices(char *out, const uint32_t *vertices, size_t count,
                                      sm_simd simd, uint64_t *scratch, uint32_t *largest)
{
    uint32_t least = UINT32_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        least = vertices[i] < least ? vertices[i] : least;
        most = vertices[i] > most ? vertices[i] : most;
    }
    *largest = most;
    const sm_column column = {least, sm_bit_length(most - least), .count = count};
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2 && sm_column_packs_in_vectors(column.width))
        return (simd == SM_SIMD_AVX2 ? sm_column_write_avx2 : sm_column_write_vbmi2)(out, &column,
                                                                                     vertices);
#endif
    (void)simd;
    for (size_t i = 0; i < count; i++)
        scratch[i] = vertices[i];
    return sm_column_write(out, &column, scratch);
}

static bool scales_exactly(double weight, unsigned places, uint64_t *scaled)
{
    double product = weight * sm_powers_of_ten[places];
    if (weight < 0 || product > (double)SM_LARGEST_DECIMAL)
        return false;
    int64_t nearest = (int64_t)(product < 0x1p52 ? product + 0.5 : product);
    *scaled = (uint64_t)nearest;
    return (double)nearest / sm_powers_of_ten[places] == weight;
}

#ifdef __x86_64__
/* The same for weights in fours, while they pass and are not near the largest. Counts them. */
SM_AVX2 static size_t scale_avx2(const double *weights, size_t count, unsigned places,
                                 uint64_t *scaled)
{
    const __m256d power = _mm256_set1_pd(sm_powers_of_ten[places]), unit = _mm256_set1_pd(0x1p52);
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        const __m256d four = _mm256_loadu_pd(weights + i);
        const __m256d nearest =
            _mm256_floor_pd(_mm256_add_pd(_mm256_mul_pd(four, power), _mm256_set1_pd(0.5)));
        const __m256d exact = _mm256_cmp_pd(_mm256_div_pd(nearest, power), four, _CMP_EQ_OQ);
        const __m256d fits = _mm256_andnot_pd(four, _mm256_cmp_pd(nearest, unit, _CMP_LT_OQ));
        if (_mm256_movemask_pd(_mm256_and_pd(exact, fits)) != 15)
            break;
        _mm256_storeu_si256((void *)(scaled + i),
                            _mm256_castpd_si256(_mm256_xor_pd(_mm256_add_pd(nearest, unit), unit)));
    }
    return i;
}

/* And in eights. */
SM_VBMI2 static size_t scale_avx512(const double *weights, size_t count, unsigned places,
                                    uint64_t *scaled)
{
    const __m512d power = _mm512_set1_pd(sm_powers_of_ten[places]);
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        const __m512d eight = _mm512_loadu_pd(weights + i);
        const __m512i nearest =
            _mm512_cvttpd_epu64(_mm512_add_pd(_mm512_mul_pd(eight, power), _mm512_set1_pd(0.5)));
        if (_mm512_cmp_pd_mask(_mm512_div_pd(_mm512_cvtepu64_pd(nearest), power), eight,
                               _CMP_NEQ_UQ) |
            _mm512_cmpge_epu64_mask(nearest, _mm512_set1_epi64(1LL << 52)))
            break;
        _mm512_storeu_si512(scaled + i, nearest);
    }
    return i;
}

/* These two pack the low halves of the values at their start. */
SM_AVX2 static const uint32_t *narrow_avx2(uint64_t *values, size_t count)
{
    uint32_t *halves = (uint32_t *)values;
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        _mm_storeu_si128((void *)(halves + i), _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(
                                                   _mm256_loadu_si256((const void *)(values + i)),
                                                   _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0))));
    for (; i < count; i++)
        memcpy(halves + i, &(uint32_t){(uint32_t)values[i]}, sizeof *halves);
    return halves;
}

SM_VBMI2 static const uint32_t *narrow_avx512(uint64_t *values, size_t count)
{
    uint32_t *halves = (uint32_t *)values;
    for (size_t i = 0; i < count; i += 8) {
        const __mmask8 wanted = sm_first_of_eight(count - i);
        _mm512_mask_cvtepi64_storeu_epi32(halves + i, wanted,
                                          _mm512_maskz_loadu_epi64(wanted, values + i));
    }
    return halves;
}
#endif

/* Counts the weights up to the first that does not scale exactly. */
static size_t scale(const double *weights, size_t count, unsigned places, sm_simd simd,
                    uint64_t *scaled)
{
    size_t i = 0;
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2)
        i = (simd == SM_SIMD_AVX2 ? scale_avx2 : scale_avx512)(weights, count, places, scaled);
#endif
    (void)simd;
    while (i < count && scales_exactly(weights[i], places, &scaled[i]))
        i++;
    return i;
}

/* Looks for the fewest decimal places that hold every weight. */
SM_ALWAYS_INLINE bool fit_decimal(const double *weights, size_t count, sm_simd simd,
                                  uint64_t *scaled, sm_column *column)
{
    unsigned places = 0;
    for (size_t i; (i = scale(weights, count, places, simd, scaled)) < count;) {
        do
            if (++places > SM_MAX_EXACT_POWER)
                return false;
        while (!scales_exactly(weights[i], places, &scaled[i]));
    }
    *column = sm_column_fit(scaled, count);
    column->scale = places;
    return true;
}

SM_ALWAYS_INLINE bool all_equal(const double *weights, size_t count)
{
    enum { AT_ONCE = 256 };
    size_t others = 0;
    for (size_t first = 0; first < count && others == 0; first += AT_ONCE)
        for (size_t i = first; i < sm_min(first + AT_ONCE, count); i++)
            others += weights[i] != weights[0];
    return others == 0;
}

static bool all_f32(const double *weights, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(weights[i]) > FLT_MAX || (float)weights[i] != weights[i])
            return false;
    return true;
}

SM_ALWAYS_INLINE char *write_decimals(char *out, const sm_column *column, sm_simd simd,
                                      uint64_t *values)
{
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2 && sm_column_packs_in_vectors(column->width))
        return simd == SM_SIMD_AVX2
                   ? sm_column_write_avx2(out, column, narrow_avx2(values, column->count))
                   : sm_column_write_vbmi2(out, column, narrow_avx512(values, column->count));
#endif
    (void)simd;
    return sm_column_write(out, column, values);
}

SM_ALWAYS_INLINE char *write_weights(char *out, const double *weights, size_t count, sm_simd simd,
                                     uint64_t *scratch, uint8_t *encoding)
{
    sm_column column = {.base = sm_bits_of(weights[0]), .count = count};
    *encoding = SM_WEIGHTS_CONSTANT;
    if (all_equal(weights, count))
        return sm_column_write_header(out, &column);
    *encoding = SM_WEIGHTS_DECIMAL;
    const bool decimal = fit_decimal(weights, count, simd, scratch, &column),
               f32 = !(decimal && column.width < 32) && all_f32(weights, count);
    if (decimal && !f32)
        return write_decimals(out, &column, simd, scratch);
    *encoding = f32 ? SM_WEIGHTS_F32 : SM_WEIGHTS_F64;
    out = sm_column_write_header(out, &(sm_column){.width = f32 ? 32 : 64});
    if (!f32)
        return mempcpy(out, weights, count * sizeof *weights);
    char *const end = out + sm_column_bytes(count, 32);
    sm_store64(end - 8, 0);
    for (size_t i = 0; i < count; i++)
        memcpy(out + i * sizeof(float), &(float){(float)weights[i]}, sizeof(float));
    return end;
}

/* Here SM_SIMD_AVX512 includes VBMI2. */
SM_ALWAYS_INLINE uint64_t encode(const sm_batch *edges, sm_simd simd, uint64_t *scratch,
                                 char *payload, sm_block *block)
{
    uint32_t largest[2];
    char *out = write_vertices(payload, edges->u, edges->count, simd, scratch, &largest[0]);
    out = write_vertices(out, edges->v, edges->count, simd, scratch, &largest[1]);
    out = write_weights(out, edges->weight, edges->count, simd, scratch, &block->encoding);
    block->kind = SM_BLOCK_EDGES;
    block->count = (uint32_t)edges->count;
    block->size = (uint32_t)(out - payload);
    return sm_max(largest[0], largest[1]) + 1;
}

#ifdef __x86_64__
SM_AVX2 static uint64_t encode_avx2(const sm_batch *edges, uint64_t *scratch, char *payload,
                                    sm_block *block)
{
    return encode(edges, SM_SIMD_AVX2, scratch, payload, block);
}

SM_VBMI2 static uint64_t encode_avx512(const sm_batch *edges, uint64_t *scratch, char *payload,
                                       sm_block *block)
{
    return encode(edges, SM_SIMD_AVX512, scratch, payload, block);
}
#endif

uint64_t sm_edge_block_encode(const sm_batch *edges, sm_simd simd, uint64_t *scratch, char *payload,
                              sm_block *block)
{
#ifdef __x86_64__
    if (sm_vbmi2_available(simd))
        return encode_avx512(edges, scratch, payload, block);
    if (simd >= SM_SIMD_AVX2)
        return encode_avx2(edges, scratch, payload, block);
#endif
    return encode(edges, simd, scratch, payload, block);
}
