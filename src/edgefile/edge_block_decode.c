#include "edgefile/edge_block.h"

#include "base/number.h"

#include <float.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* Edges are decoded and checked so many at a time, in the first-level cache. A multiple of 64, so
 * that each piece of a column starts on a word. */
enum { PIECE = 1024 };

typedef struct piece {
    size_t count;
    uint32_t *u, *v;
    double *weight;
} piece;

/* A block with several faults is refused for the one that comes first here. */
enum { BAD_VERTEX = 1, BAD_EDGE = 2, BAD_SIDE = 4 };
enum { NOT_ALL_POSITIVE = 8 }; /* which is no fault */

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

static sm_status fail_range(uint64_t vertices, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA, "a vertex is out of range: there are %" PRIu64, vertices);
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
               : fail_range(block->vertices, error);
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

/* The loops from here to decode_piece are written for the compiler to vectorise, and are compiled
 * once for each instruction set. */
SM_ALWAYS_INLINE void decode_decimal(sm_column column, sm_simd simd, double *restrict out)
{
    const double base = (double)column.base, divisor = sm_powers_of_ten[column.scale];
    uint32_t offsets[PIECE];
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

SM_ALWAYS_INLINE bool edges_are_valid(piece edges)
{
    uint32_t loops = 0;
    uint64_t signs = 0;
    for (size_t i = 0; i < edges.count; i++)
        loops |= edges.u[i] == edges.v[i];
    /* Positive, finite doubles are the bit patterns from 1 to that of DBL_MAX. */
    for (size_t i = 0; i < edges.count; i++) {
        uint64_t bits = sm_bits_of(edges.weight[i]);
        signs |= (bits - 1) | (sm_bits_of(DBL_MAX) - bits);
    }
    return !loops && !(signs >> 63);
}

SM_ALWAYS_INLINE bool signed_edges_are_valid(piece edges)
{
    const uint64_t minus_zero = (uint64_t)1 << 63;
    uint32_t loops = 0;
    uint64_t signs = 0;
    for (size_t i = 0; i < edges.count; i++)
        loops |= edges.u[i] == edges.v[i];
    /* Of negative doubles, only -0 loses its sign when its bits are counted down. */
    for (size_t i = 0; i < edges.count; i++) {
        const uint64_t bits = sm_bits_of(edges.weight[i]);
        signs |= (bits & ~(bits - 1)) | (sm_bits_of(DBL_MAX) - (bits & ~minus_zero));
    }
    return !loops && !(signs >> 63);
}

SM_ALWAYS_INLINE bool sides_are_valid(piece edges, const uint8_t *right)
{
    unsigned wrong = 0;
    for (size_t i = 0; i < edges.count; i++) {
        uint32_t u = edges.u[i], v = edges.v[i];
        wrong |= (unsigned)SM_LOAD_SHARED(&right[u / 8]) >> u % 8 |
                 ~((unsigned)SM_LOAD_SHARED(&right[v / 8]) >> v % 8);
    }
    return !(wrong & 1);
}

/* Returns its faults, or 0 if `limits` is NULL. */
SM_ALWAYS_INLINE unsigned decode_piece(const sm_edge_columns *packed, size_t first,
                                       const sm_edge_limits *limits, piece out)
{
    const sm_simd simd = packed->simd;
    const uint64_t largest_u = decode_vertices(part_of(&packed->u, first, out.count), simd, out.u),
                   largest_v = decode_vertices(part_of(&packed->v, first, out.count), simd, out.v);
    decode_weights(part_of(&packed->weights, first, out.count), packed->encoding, simd, out.weight);
    if (!limits)
        return 0;
    if (sm_max(largest_u, largest_v) >= limits->vertices)
        return BAD_VERTEX;
    const bool positive = edges_are_valid(out);
    if (!positive && !(limits->any_sign && signed_edges_are_valid(out)))
        return BAD_EDGE;
    if (limits->right_side && !sides_are_valid(out, limits->right_side))
        return BAD_SIDE;
    return positive ? 0 : NOT_ALL_POSITIVE;
}

#ifdef __x86_64__
SM_AVX2 static unsigned decode_piece_avx2(const sm_edge_columns *packed, size_t first,
                                          const sm_edge_limits *limits, piece out)
{
    return decode_piece(packed, first, limits, out);
}

SM_AVX512 static unsigned decode_piece_avx512(const sm_edge_columns *packed, size_t first,
                                              const sm_edge_limits *limits, piece out)
{
    return decode_piece(packed, first, limits, out);
}
#endif

static unsigned decode_with_simd(const sm_edge_columns *packed, size_t first,
                                 const sm_edge_limits *limits, piece out)
{
#ifdef __x86_64__
    if (packed->simd != SM_SIMD_NONE)
        return (packed->simd == SM_SIMD_AVX512 ? decode_piece_avx512
                                               : decode_piece_avx2)(packed, first, limits, out);
#endif
    return decode_piece(packed, first, limits, out);
}

static piece piece_of(sm_edge_buffer *edges, size_t first)
{
    return (piece){sm_min(PIECE, edges->count - first), edges->u + first, edges->v + first,
                   edges->weight + first};
}

sm_status sm_edge_columns_check(sm_edge_columns *packed, sm_edge_limits limits,
                                sm_edge_buffer *edges, sm_error *error)
{
    _Alignas(64) uint32_t u[PIECE], v[PIECE];
    _Alignas(64) double weight[PIECE];
    const size_t count = packed->u.count;
    unsigned faults = 0;
    if (edges)
        edges->count = count;
    for (size_t first = 0; first < count; first += PIECE)
        faults |= decode_with_simd(packed, first, &limits,
                                   edges ? piece_of(edges, first)
                                         : (piece){sm_min(PIECE, count - first), u, v, weight});
    packed->all_positive = !(faults & NOT_ALL_POSITIVE);
    if (faults & BAD_VERTEX)
        return fail_range(limits.vertices, error);
    if (faults & BAD_EDGE)
        return SM_FAIL(error, SM_BAD_DATA,
                       "an edge is a loop, or its weight is %s, infinite or NaN",
                       limits.any_sign ? "-0" : "zero, negative");
    return faults & BAD_SIDE
               ? SM_FAIL(error, SM_BAD_DATA, "an edge does not run from left to right")
               : SM_OK;
}

void sm_edge_columns_unpack(const sm_edge_columns *packed, size_t first, size_t most,
                            sm_edge_buffer *edges)
{
    edges->count = sm_min(most, packed->u.count - first);
    for (size_t done = 0; done < edges->count; done += PIECE)
        decode_with_simd(packed, first + done, NULL, piece_of(edges, done));
}

sm_upcoming sm_edge_columns_from(const sm_edge_columns *packed, size_t first)
{
    const size_t count = packed->u.count - first;
    const sm_column u = part_of(&packed->u, first, count), v = part_of(&packed->v, first, count),
                    weights = part_of(&packed->weights, first, count);
    return (sm_upcoming){count, {u.bits, v.bits, weights.bits}, {u.width, v.width, weights.width}};
}
