/* What a block's edges must be beyond their checksum. The loops are written for the compiler to
 * vectorise, and are compiled once for each instruction set. */
#include "edgefile/edge_block.h"

/* A block with several faults is refused for the one that comes first here. */
enum { BAD_VERTEX = 1, BAD_EDGE = 2, BAD_SIDE = 4 };

typedef struct census {
    uint32_t zero, negative;
    uint32_t unfit; /* -0, infinite or NaN */
} census;

/* Of a float or a double, by its upper 32 bits and whether it has any others. */
SM_ALWAYS_INLINE void count_weight(census *total, uint32_t upper, bool has_lower, uint32_t infinity)
{
    const uint32_t sign = (uint32_t)1 << 31;
    total->zero += (upper == 0) & !has_lower;
    total->negative += upper >> 31;
    total->unfit |= ((upper & ~sign) >= infinity) | ((upper == sign) & !has_lower);
}

SM_ALWAYS_INLINE census census_of_floats(const char *bits, size_t count)
{
    census total = {0};
    for (size_t i = 0; i < count; i++)
        count_weight(&total, sm_load32(bits + 4 * i), false, 0x7F800000);
    return total;
}

SM_ALWAYS_INLINE census census_of_doubles(const char *bits, size_t count)
{
    census total = {0};
    for (size_t i = 0; i < count; i++)
        count_weight(&total, sm_load32(bits + 8 * i + 4), sm_load32(bits + 8 * i) != 0, 0x7FF00000);
    return total;
}

/* Weights are judged where they lie, if their encoding allows. */
SM_ALWAYS_INLINE census census_of(const sm_edge_columns *packed, size_t first, size_t count)
{
    const sm_column *weights = &packed->weights;
    double decoded[SM_PIECE];
    if (packed->encoding == SM_WEIGHTS_F32)
        return census_of_floats(weights->bits + first * sizeof(float), count);
    if (packed->encoding == SM_WEIGHTS_F64)
        return census_of_doubles(weights->bits + first * sizeof(double), count);
    if (packed->encoding == SM_WEIGHTS_CONSTANT) {
        const census one = census_of_doubles((const char *)&weights->base, 1);
        return (census){one.zero * (uint32_t)count, one.negative * (uint32_t)count, one.unfit};
    }
    if (weights->base > 0)
        return (census){0};
    sm_edge_columns_weights(packed, first, count, decoded);
    return census_of_doubles((const char *)decoded, count);
}

typedef struct ends {
    size_t count;
    uint32_t *u, *v;
} ends;

SM_ALWAYS_INLINE bool has_loop(ends piece)
{
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < piece.count; i++) {
        const uint32_t difference = piece.u[i] ^ piece.v[i];
        least = difference < least ? difference : least;
    }
    return least == 0;
}

SM_ALWAYS_INLINE bool sides_are_valid(ends piece, const uint8_t *right)
{
    unsigned wrong = 0;
    for (size_t i = 0; i < piece.count; i++) {
        uint32_t u = piece.u[i], v = piece.v[i];
        wrong |= (unsigned)SM_LOAD_SHARED(&right[u / 8]) >> u % 8 |
                 ~((unsigned)SM_LOAD_SHARED(&right[v / 8]) >> v % 8);
    }
    return !(wrong & 1);
}

SM_ALWAYS_INLINE unsigned fault_of(sm_edge_columns *packed, size_t first,
                                   const sm_edge_limits *limits, ends piece)
{
    if (sm_edge_columns_ends(packed, first, piece.count, piece.u, piece.v) >= limits->vertices)
        return BAD_VERTEX;
    const census weights = census_of(packed, first, piece.count);
    packed->zero += weights.zero;
    packed->negative += weights.negative;
    if (has_loop(piece) || weights.unfit ||
        (!limits->any_sign && weights.zero + weights.negative > 0))
        return BAD_EDGE;
    return limits->right_side && !sides_are_valid(piece, limits->right_side) ? BAD_SIDE : 0;
}

#ifdef __x86_64__
SM_AVX2 static unsigned fault_avx2(sm_edge_columns *packed, size_t first,
                                   const sm_edge_limits *limits, ends piece)
{
    return fault_of(packed, first, limits, piece);
}

SM_AVX512 static unsigned fault_avx512(sm_edge_columns *packed, size_t first,
                                       const sm_edge_limits *limits, ends piece)
{
    return fault_of(packed, first, limits, piece);
}
#endif

static unsigned check_piece(sm_edge_columns *packed, size_t first, const sm_edge_limits *limits,
                            ends piece)
{
#ifdef __x86_64__
    if (packed->simd != SM_SIMD_NONE)
        return (packed->simd == SM_SIMD_AVX512 ? fault_avx512 : fault_avx2)(packed, first, limits,
                                                                            piece);
#endif
    return fault_of(packed, first, limits, piece);
}

sm_status sm_edge_columns_check(sm_edge_columns *packed, sm_edge_limits limits,
                                sm_edge_buffer *edges, sm_error *error)
{
    _Alignas(64) uint32_t u[SM_PIECE], v[SM_PIECE];
    unsigned faults = 0;
    packed->zero = packed->negative = 0;
    if (edges)
        edges->count = packed->u.count;
    for (size_t first = 0; first < packed->u.count; first += SM_PIECE) {
        const size_t count = sm_min(SM_PIECE, packed->u.count - first);
        faults |= check_piece(packed, first, &limits,
                              edges ? (ends){count, edges->u + first, edges->v + first}
                                    : (ends){count, u, v});
        if (edges)
            sm_edge_columns_weights(packed, first, count, edges->weight + first);
    }
    if (faults & BAD_VERTEX)
        return sm_fail_vertex_range(limits.vertices, error);
    if (faults & BAD_EDGE)
        return SM_FAIL(error, SM_BAD_DATA,
                       "an edge is a loop, or its weight is %s, infinite or NaN",
                       limits.any_sign ? "-0" : "zero, negative");
    return faults & BAD_SIDE
               ? SM_FAIL(error, SM_BAD_DATA, "an edge does not run from left to right")
               : SM_OK;
}
