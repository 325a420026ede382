#include "edgefile/edge_block.h"

#include "base/number.h"
#include "edgefile/column.h"

#include <float.h>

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

/* The loops from here to decode_weights are written for the compiler to vectorise, and are
 * compiled once for each instruction set. */
SM_ALWAYS_INLINE void decode_decimal(const sm_column *column, double *restrict out, sm_simd simd)
{
    enum { PIECE = 2048 }; /* a multiple of 64, so that each piece starts on a word */
    const double base = (double)column->base, divisor = sm_powers_of_ten[column->scale];
    if (column->width > 31) {
        for (size_t i = 0; i < column->count; i++)
            out[i] = (base + (double)sm_column_offset(column, i)) / divisor;
        return;
    }
    for (size_t first = 0; first < column->count; first += PIECE) {
        uint32_t offsets[PIECE];
        sm_column piece = *column;
        piece.bits += first * column->width / 8;
        piece.count = sm_min(PIECE, column->count - first);
        sm_column_unpack(&piece, 0, offsets, simd);
        for (size_t i = 0; i < piece.count; i++)
            out[first + i] = (base + (int32_t)offsets[i]) / divisor;
    }
}

SM_ALWAYS_INLINE bool edges_are_valid(const sm_edge_buffer *edges)
{
    uint32_t loops = 0;
    uint64_t signs = 0;
    for (size_t i = 0; i < edges->count; i++)
        loops |= edges->u[i] == edges->v[i];
    /* Positive, finite doubles are the bit patterns from 1 to that of DBL_MAX. */
    for (size_t i = 0; i < edges->count; i++) {
        uint64_t bits = sm_bits_of(edges->weight[i]);
        signs |= (bits - 1) | (sm_bits_of(DBL_MAX) - bits);
    }
    return !loops && !(signs >> 63);
}

SM_ALWAYS_INLINE bool decode_weights(const sm_column *column, unsigned encoding, sm_simd simd,
                                     sm_edge_buffer *restrict edges)
{
    const size_t count = column->count;
    const char *restrict bits = column->bits;
    const double constant = sm_double_of(column->base);
    if (encoding == SM_WEIGHTS_DECIMAL)
        decode_decimal(column, edges->weight, simd);
    else if (encoding == SM_WEIGHTS_F64)
        memcpy(edges->weight, bits, count * sizeof(double));
    else if (encoding == SM_WEIGHTS_F32)
        for (size_t i = 0; i < count; i++)
            edges->weight[i] = sm_load_float(bits + i * sizeof(float));
    else
        for (size_t i = 0; i < count; i++)
            edges->weight[i] = constant;
    return edges_are_valid(edges);
}

#ifdef __x86_64__
SM_AVX2 static bool decode_weights_avx2(const sm_column *column, unsigned encoding,
                                        sm_edge_buffer *edges)
{
    return decode_weights(column, encoding, SM_SIMD_AVX2, edges);
}
#endif

static bool decode_and_check(const sm_column *column, unsigned encoding, sm_simd simd,
                             sm_edge_buffer *edges)
{
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2)
        return decode_weights_avx2(column, encoding, edges);
#endif
    return decode_weights(column, encoding, simd, edges);
}

static bool signed_edges_are_valid(const sm_edge_buffer *edges)
{
    const uint64_t minus_zero = (uint64_t)1 << 63;
    bool valid = true;
    for (size_t i = 0; i < edges->count; i++)
        valid &= (edges->u[i] != edges->v[i]) & (fabs(edges->weight[i]) <= DBL_MAX) &
                 (sm_bits_of(edges->weight[i]) != minus_zero);
    return valid;
}

static sm_status decode_vertices(const sm_column *column, uint64_t vertices, sm_simd simd,
                                 uint32_t *out, sm_error *error)
{
    if (column->width > 32 || column->scale != 0 || column->base >= vertices ||
        column->base + sm_column_unpack(column, (uint32_t)column->base, out, simd) >= vertices)
        return SM_FAIL(error, SM_BAD_DATA, "a vertex is out of range: there are %" PRIu64,
                       vertices);
    return SM_OK;
}

sm_status sm_edge_block_decode(const sm_block *block, const char *payload, bool any_sign,
                               sm_simd simd, sm_edge_buffer *edges, sm_error *error)
{
    const char *end = payload + block->size;
    sm_column u, v, weights;
    SM_TRY(sm_column_read(&u, &payload, end, block->count, error));
    SM_TRY(sm_column_read(&v, &payload, end, block->count, error));
    SM_TRY(sm_column_read(&weights, &payload, end, block->count, error));
    if (payload != end || !weight_column_is_valid(&weights, block->encoding))
        return SM_FAIL(error, SM_BAD_DATA, "the columns do not fit the block's size or encoding");
    SM_TRY(decode_vertices(&u, block->vertices, simd, edges->u, error));
    SM_TRY(decode_vertices(&v, block->vertices, simd, edges->v, error));
    edges->count = block->count;
    if (decode_and_check(&weights, block->encoding, simd, edges) ||
        (any_sign && signed_edges_are_valid(edges)))
        return SM_OK;
    return SM_FAIL(error, SM_BAD_DATA, "an edge is a loop, or its weight is %s, infinite or NaN",
                   any_sign ? "-0" : "zero, negative");
}
