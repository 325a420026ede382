#include "source/positives.h"

#ifdef __x86_64__
#include "base/scattered_words.h"
#endif

sm_status sm_positives_init(sm_positives *self, uint64_t vertices, sm_error *error)
{
    *self = (sm_positives){.vertices = vertices};
    SM_TRY(sm_region_grow(&self->is_ranked, (vertices / 32 + 1) * sizeof(uint32_t), "the vertices",
                          error));
    return sm_region_grow(&self->shifts, vertices * sizeof(uint32_t), "the vertices", error);
}

void sm_positives_free(sm_positives *self)
{
    sm_region_free(&self->is_ranked);
    sm_region_free(&self->shifts);
}

typedef struct compaction {
    size_t done, kept, zero;
} compaction;

#ifdef __x86_64__
SM_AVX512 static compaction keep_positive_avx512(sm_edge_buffer *edges)
{
    const __m512d zero = _mm512_setzero_pd();
    compaction at = {0};
    for (const size_t count = edges->count; at.done + 8 <= count; at.done += 8) {
        const __m512d weights = _mm512_loadu_pd(edges->weight + at.done);
        const __m256i u = _mm256_loadu_si256((const void *)(edges->u + at.done)),
                      v = _mm256_loadu_si256((const void *)(edges->v + at.done));
        const __mmask8 positive = _mm512_cmp_pd_mask(weights, zero, _CMP_GT_OQ);
        _mm512_storeu_pd(edges->weight + at.kept,
                         _mm512_mask_compress_pd(weights, positive, weights));
        _mm256_storeu_si256((void *)(edges->u + at.kept),
                            _mm256_mask_compress_epi32(u, positive, u));
        _mm256_storeu_si256((void *)(edges->v + at.kept),
                            _mm256_mask_compress_epi32(v, positive, v));
        at.kept += (size_t)__builtin_popcount(positive);
        at.zero += (size_t)__builtin_popcount(_mm512_cmp_pd_mask(weights, zero, _CMP_EQ_OQ));
    }
    return at;
}

/* For each mask of four, the lanes that it keeps, a byte each. */
static const uint32_t kept_lanes[16] = {0,      0,        0x01,     0x0100,    0x02,   0x0200,
                                        0x0201, 0x020100, 0x03,     0x0300,    0x0301, 0x030100,
                                        0x0302, 0x030200, 0x030201, 0x03020100};

SM_AVX2 static compaction keep_positive_avx2(sm_edge_buffer *edges)
{
    const __m256d zero = _mm256_setzero_pd();
    compaction at = {0};
    for (const size_t count = edges->count; at.done + 4 <= count; at.done += 4) {
        const __m256d weights = _mm256_loadu_pd(edges->weight + at.done);
        const unsigned positive =
            (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(weights, zero, _CMP_GT_OQ));
        const __m128i lanes = _mm_cvtepu8_epi32(_mm_cvtsi32_si128((int)kept_lanes[positive]));
        const __m256i low = _mm256_slli_epi64(_mm256_cvtepu32_epi64(lanes), 1),
                      halves = _mm256_add_epi64(_mm256_or_si256(low, _mm256_slli_epi64(low, 32)),
                                                _mm256_set1_epi64x((int64_t)1 << 32));
        const __m128 u = _mm_castsi128_ps(_mm_loadu_si128((const void *)(edges->u + at.done))),
                     v = _mm_castsi128_ps(_mm_loadu_si128((const void *)(edges->v + at.done)));
        _mm256_storeu_si256((void *)(edges->weight + at.kept),
                            _mm256_permutevar8x32_epi32(_mm256_castpd_si256(weights), halves));
        _mm_storeu_si128((void *)(edges->u + at.kept),
                         _mm_castps_si128(_mm_permutevar_ps(u, lanes)));
        _mm_storeu_si128((void *)(edges->v + at.kept),
                         _mm_castps_si128(_mm_permutevar_ps(v, lanes)));
        at.kept += (size_t)__builtin_popcount(positive);
        at.zero += (size_t)__builtin_popcount(
            (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(weights, zero, _CMP_EQ_OQ)));
    }
    return at;
}
#endif

void sm_keep_positive(sm_edge_buffer *edges, sm_simd simd, sm_dropped *dropped)
{
    const size_t count = edges->count;
    compaction at = {0};
#ifdef __x86_64__
    if (simd != SM_SIMD_NONE)
        at = (simd == SM_SIMD_AVX512 ? keep_positive_avx512 : keep_positive_avx2)(edges);
#endif
    (void)simd;
    for (; at.done < count; at.done++) {
        const double weight = edges->weight[at.kept] = edges->weight[at.done];
        edges->u[at.kept] = edges->u[at.done];
        edges->v[at.kept] = edges->v[at.done];
        at.kept += weight > 0;
        at.zero += sm_bits_of(weight) == 0;
    }
    edges->count = at.kept;
    dropped->zero += at.zero;
    dropped->negative += count - at.kept - at.zero;
}

void sm_rank_vertex(sm_positives *self, uint32_t vertex)
{
    ((uint32_t *)self->is_ranked.data)[vertex / 32] |= (uint32_t)1 << vertex % 32;
    if (self->ranked++ == vertex)
        return;
    ((uint32_t *)self->shifts.data)[vertex] = self->ranked - 1 - vertex;
    self->reorders = true;
}

#ifdef __x86_64__
/* Each vertex's bit, as the sign of its lane. */
SM_AVX2 SM_ALWAYS_INLINE __m256i ranked_of_8(const uint32_t *is_ranked, const uint32_t *vertices)
{
    const __m256i ids = _mm256_loadu_si256((const void *)vertices);
    return _mm256_sllv_epi32(sm_words_of_8(is_ranked, 32, vertices),
                             _mm256_andnot_si256(ids, _mm256_set1_epi32(31)));
}

SM_AVX2 static void clear_ranked_avx2(const sm_positives *self, sm_batch edges, uint8_t *doubtful)
{
    const uint32_t *is_ranked = self->is_ranked.data;
    for (size_t i = 0; i + 8 <= edges.count; i += 8)
        doubtful[i / 8] = (uint8_t)~_mm256_movemask_ps(_mm256_castsi256_ps(
            ranked_of_8(is_ranked, edges.u + i) & ranked_of_8(is_ranked, edges.v + i)));
}
#endif

/* Clears the bits of edges whose ends both have a rank, in a loop where the misses overlap. */
static void clear_ranked(const sm_positives *self, sm_batch edges, sm_simd simd, uint8_t *doubtful)
{
#ifdef __x86_64__
    if (simd != SM_SIMD_NONE) {
        clear_ranked_avx2(self, edges, doubtful);
        return;
    }
#endif
    (void)simd;
    for (size_t i = 0; i < edges.count; i++) {
        const unsigned at_u = sm_is_ranked(self, edges.u[i]), at_v = sm_is_ranked(self, edges.v[i]);
        doubtful[i / 8] ^= (uint8_t)((at_u & at_v) << i % 8);
    }
}

static void rank_ends(sm_positives *self, sm_batch edges, sm_simd simd)
{
    uint8_t doubtful[SM_PIECE / 8];
    memset(doubtful, 0xFF, sizeof doubtful);
    clear_ranked(self, edges, simd, doubtful);
    for (size_t first = 0; first < edges.count; first += 64)
        for (uint64_t left = sm_load64(doubtful + first / 8); left; left &= left - 1) {
            const size_t i = first + (size_t)__builtin_ctzll(left);
            if (i >= edges.count)
                break;
            if (!(edges.weight[i] > 0))
                continue;
            if (!sm_is_ranked(self, edges.u[i]))
                sm_rank_vertex(self, edges.u[i]);
            if (!sm_is_ranked(self, edges.v[i]))
                sm_rank_vertex(self, edges.v[i]);
        }
    while (self->least_unranked < self->vertices && sm_is_ranked(self, self->least_unranked))
        self->least_unranked++;
}

void sm_rank_block(sm_positives *self, const sm_undecoded *undecoded, sm_edge_buffer *scratch)
{
    const sm_placed_block *block = &undecoded->block;
    const uint64_t vertices = block->header.vertices;
    sm_edge_columns packed;
    if (sm_edge_block_open(&block->header, block->payload, undecoded->simd, &packed, NULL) != SM_OK)
        return;
    for (size_t first = 0; first < packed.u.count && self->least_unranked < vertices;
         first += SM_PIECE) {
        const size_t count = scratch->count = sm_min(SM_PIECE, packed.u.count - first);
        const uint64_t largest =
            sm_edge_columns_ends(&packed, first, count, scratch->u, scratch->v);
        if (largest < self->least_unranked || largest >= vertices)
            continue;
        sm_edge_columns_weights(&packed, first, count, scratch->weight);
        rank_ends(self, sm_batch_of(scratch), packed.simd);
    }
}

sm_status sm_positives_renumber(sm_positives *self, sm_labels *labels, sm_region *shifts,
                                sm_error *error)
{
    for (uint32_t vertex = self->least_unranked; vertex < labels->count; vertex++)
        if (!sm_is_ranked(self, vertex))
            sm_rank_vertex(self, vertex);
    if (!self->reorders)
        return SM_OK;
    SM_TRY(sm_labels_shift(labels, self->shifts.data, error));
    *shifts = self->shifts;
    self->shifts = (sm_region){0};
    return SM_OK;
}
