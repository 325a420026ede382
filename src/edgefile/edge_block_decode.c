#include "edgefile/edge_block.h"

#include "base/number.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

static bool weight_column_is_valid(const sm_column *column, unsigned encoding)
{
    if (encoding == SM_WEIGHTS_DECIMAL)
        return column->scale <= SM_MAX_EXACT_POWER && column->width <= 53 &&
               column->base <= SM_LARGEST_DECIMAL;
    if (encoding == SM_WEIGHTS_CONSTANT)
        return column->width == 0 && column->scale == 0;
    return column->width == (encoding == SM_WEIGHTS_F32 ? 32 : 64) && column->scale == 0 &&
           column->base == 0;
}

static bool vertex_column_is_valid(const sm_column *column, uint64_t vertices)
{
    return column->width <= 32 && column->scale == 0 && column->base < vertices;
}

sm_status sm_edge_block_open(const sm_block *block, const char *payload, sm_simd simd,
                             sm_edge_columns *packed, sm_error *error)
{
    const char *end = payload + block->size;
    *packed = (sm_edge_columns){.encoding = block->encoding, .simd = simd};
    SM_TRY(sm_column_read(&packed->u, &payload, end, block->count, error));
    SM_TRY(sm_column_read(&packed->v, &payload, end, block->count, error));
    SM_TRY(sm_column_read(&packed->weights, &payload, end, block->count, error));
    if (payload != end || !weight_column_is_valid(&packed->weights, block->encoding))
        return SM_FAIL(error, SM_BAD_DATA, "the columns do not fit the block's size or encoding");
    return vertex_column_is_valid(&packed->u, block->vertices) &&
                   vertex_column_is_valid(&packed->v, block->vertices)
               ? SM_OK
               : sm_fail_vertex_range(block->vertices, error);
}

static sm_column part_of(const sm_column *column, size_t first, size_t count)
{
    return (sm_column){column->base, column->width, column->scale, count,
                       column->bits + first * column->width / 8};
}

#ifdef __x86_64__
/* Sixteen values take twice `width` bytes. Two permutations bring to each lane the word where its
 * value starts and the one that it may spill into. The count is a multiple of 16. */
SM_AVX512 static uint32_t unpack_avx512(sm_column column, uint32_t *out)
{
    const __m512i bit =
        _mm512_mullo_epi32(_mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                           _mm512_set1_epi32((int)column.width));
    const __m512i low_word = _mm512_srli_epi32(bit, 5);
    const __m512i spill_word = _mm512_add_epi32(low_word, _mm512_set1_epi32(1));
    const __m512i right = _mm512_and_si512(bit, _mm512_set1_epi32(31));
    const __m512i left = _mm512_sub_epi32(_mm512_set1_epi32(32), right);
    const __m512i mask = _mm512_set1_epi32((int)(((uint64_t)1 << column.width) - 1));
    const __m512i base = _mm512_set1_epi32((int)column.base);
    const __mmask32 halves = (__mmask32)(((uint64_t)1 << column.width) - 1);
    __m512i most = _mm512_setzero_si512();
    for (size_t i = 0; i < column.count; i += 16, column.bits += (size_t)2 * column.width) {
        const __m512i words = _mm512_maskz_loadu_epi16(halves, column.bits);
        const __m512i low = _mm512_srlv_epi32(_mm512_permutexvar_epi32(low_word, words), right);
        const __m512i spill = _mm512_sllv_epi32(_mm512_permutexvar_epi32(spill_word, words), left);
        const __m512i offsets = _mm512_and_si512(_mm512_or_si512(low, spill), mask);
        most = _mm512_max_epu32(most, offsets);
        _mm512_storeu_si512(out + i, _mm512_add_epi32(offsets, base));
    }
    return _mm512_reduce_max_epu32(most);
}
#endif

/* Returns the largest. */
static uint64_t decode_vertices(sm_column column, sm_simd simd, uint32_t *out)
{
#ifdef __x86_64__
    if (simd == SM_SIMD_AVX512 && column.count % 16 == 0)
        return column.base + unpack_avx512(column, out);
#endif
    return column.base + sm_column_unpack(&column, (uint32_t)column.base, out, simd);
}

uint64_t sm_edge_columns_ends(const sm_edge_columns *packed, size_t first, size_t count,
                              uint32_t *u, uint32_t *v)
{
    return sm_max(decode_vertices(part_of(&packed->u, first, count), packed->simd, u),
                  decode_vertices(part_of(&packed->v, first, count), packed->simd, v));
}

/* These loops are written for the compiler to vectorise, once for each instruction set. */
SM_ALWAYS_INLINE void decode_decimal(sm_column column, sm_simd simd, double *restrict out)
{
    const double base = (double)column.base, divisor = sm_powers_of_ten[column.scale];
    uint32_t offsets[SM_PIECE];
    if (column.width > 31) {
        for (size_t i = 0; i < column.count; i++)
            out[i] = (base + (double)sm_column_offset(&column, i)) / divisor;
        return;
    }
    sm_column_unpack(&column, 0, offsets, simd);
    for (size_t i = 0; i < column.count; i++)
        out[i] = (base + (int32_t)offsets[i]) / divisor;
}

SM_ALWAYS_INLINE void decode_weights(sm_column column, unsigned encoding, sm_simd simd,
                                     double *restrict out)
{
    const char *restrict bits = column.bits;
    if (encoding == SM_WEIGHTS_DECIMAL)
        decode_decimal(column, simd, out);
    else if (encoding == SM_WEIGHTS_F64)
        memcpy(out, bits, column.count * sizeof(double));
    else if (encoding == SM_WEIGHTS_F32)
        for (size_t i = 0; i < column.count; i++)
            out[i] = sm_load_float(bits + i * sizeof(float));
    else
        for (size_t i = 0; i < column.count; i++)
            out[i] = sm_double_of(column.base);
}

#ifdef __x86_64__
SM_AVX2 static void decode_weights_avx2(sm_column column, unsigned encoding, double *out)
{
    decode_weights(column, encoding, SM_SIMD_AVX2, out);
}

SM_AVX512 static void decode_weights_avx512(sm_column column, unsigned encoding, double *out)
{
    decode_weights(column, encoding, SM_SIMD_AVX512, out);
}
#endif

void sm_edge_columns_weights(const sm_edge_columns *packed, size_t first, size_t count, double *out)
{
    const sm_column column = part_of(&packed->weights, first, count);
#ifdef __x86_64__
    if (packed->simd != SM_SIMD_NONE) {
        (packed->simd == SM_SIMD_AVX512 ? decode_weights_avx512
                                        : decode_weights_avx2)(column, packed->encoding, out);
        return;
    }
#endif
    decode_weights(column, packed->encoding, SM_SIMD_NONE, out);
}

void sm_edge_columns_unpack(const sm_edge_columns *packed, size_t first, size_t most,
                            sm_edge_buffer *edges)
{
    const size_t count = edges->count = sm_min(most, packed->u.count - first);
    for (size_t done = 0; done < count; done += SM_PIECE)
        sm_edge_columns_weights(packed, first + done, sm_min(SM_PIECE, count - done),
                                edges->weight + done);
    sm_edge_columns_ends(packed, first, count, edges->u, edges->v);
}

sm_upcoming sm_edge_columns_from(const sm_edge_columns *packed, size_t first)
{
    const size_t count = packed->u.count - first;
    const sm_column u = part_of(&packed->u, first, count), v = part_of(&packed->v, first, count),
                    weights = part_of(&packed->weights, first, count);
    return (sm_upcoming){count, {u.bits, v.bits, weights.bits}, {u.width, v.width, weights.width}};
}
