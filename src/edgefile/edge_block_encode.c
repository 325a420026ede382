#include "edgefile/edge_block.h"

#include "base/number.h"
#include "edgefile/column.h"

#include <float.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* What is always inlined here is written for the compiler to vectorise, and is compiled once for
 * each instruction set. */
SM_ALWAYS_INLINE char *write_vertices(char *out, const uint32_t *vertices, size_t count,
                                      uint64_t *scratch)
{
    uint32_t least = UINT32_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        scratch[i] = vertices[i];
        least = vertices[i] < least ? vertices[i] : least;
        most = vertices[i] > most ? vertices[i] : most;
    }
    const sm_column column = {least, sm_bit_length(most - least), .count = count};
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
#endif

/* Counts the weights up to the first that does not scale exactly. */
static size_t scale(const double *weights, size_t count, unsigned places, sm_simd simd,
                    uint64_t *scaled)
{
    size_t i = 0;
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2)
        i = scale_avx2(weights, count, places, scaled);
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

static bool all_equal(const double *weights, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (weights[i] != weights[0])
            return false;
    return true;
}

static bool all_f32(const double *weights, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(weights[i]) > FLT_MAX || (float)weights[i] != weights[i])
            return false;
    return true;
}

SM_ALWAYS_INLINE sm_weight_encoding fit_weights(const double *weights, size_t count, sm_simd simd,
                                                uint64_t *values, sm_column *column)
{
    if (all_equal(weights, count)) {
        *column = (sm_column){.base = sm_bits_of(weights[0]), .count = count};
        return SM_WEIGHTS_CONSTANT;
    }
    bool f32 = all_f32(weights, count);
    if (fit_decimal(weights, count, simd, values, column) && (column->width < 32 || !f32))
        return SM_WEIGHTS_DECIMAL;
    *column = (sm_column){.width = f32 ? 32 : 64, .count = count};
    for (size_t i = 0; i < count; i++)
        values[i] = f32 ? sm_load32(&(float){(float)weights[i]}) : sm_bits_of(weights[i]);
    return f32 ? SM_WEIGHTS_F32 : SM_WEIGHTS_F64;
}

SM_ALWAYS_INLINE uint64_t encode(const sm_batch *edges, sm_simd simd, uint64_t *scratch,
                                 char *payload, sm_block *block)
{
    char *out = write_vertices(payload, edges->u, edges->count, scratch);
    out = write_vertices(out, edges->v, edges->count, scratch);
    sm_column weights;
    block->encoding = (uint8_t)fit_weights(edges->weight, edges->count, simd, scratch, &weights);
    block->kind = SM_BLOCK_EDGES;
    block->count = (uint32_t)edges->count;
    block->size = (uint32_t)(sm_column_write(out, &weights, scratch) - payload);
    return sm_batch_vertices(edges);
}

#ifdef __x86_64__
SM_AVX2 static uint64_t encode_avx2(const sm_batch *edges, uint64_t *scratch, char *payload,
                                    sm_block *block)
{
    return encode(edges, SM_SIMD_AVX2, scratch, payload, block);
}
#endif

uint64_t sm_edge_block_encode(const sm_batch *edges, sm_simd simd, uint64_t *scratch, char *payload,
                              sm_block *block)
{
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2)
        return encode_avx2(edges, scratch, payload, block);
#endif
    return encode(edges, simd, scratch, payload, block);
}
