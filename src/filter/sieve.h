/* The loops that touch every edge, in portable C, AVX2 and AVX-512. */
#ifndef SM_FILTER_SIEVE_H
#define SM_FILTER_SIEVE_H

#include "base/cpu.h"
#include "base/edge_buffer.h"

enum { SM_GROUP = 64, SM_ROUND = 4 * SM_GROUP }; /* edges */
typedef uint64_t sm_group_mask;

typedef struct sm_sieve {
    uint32_t *levels;    /* two bits a vertex */
    uint32_t limits[16]; /* by 4 level(u) + level(v): the upper half of the least weight to pass */
    sm_simd simd;
} sm_sieve;

/* For the round of edges that starts at `first`: a mask for each group, with a bit for each edge
 * that reaches its limit. Meanwhile it fetches the same round of any `later` edges, which another
 * core or a device has written. */
void sm_sieve_sift(const sm_sieve *sieve, const sm_batch *edges, size_t first,
                   const sm_upcoming *later, sm_group_mask *masks);

/* Without a whole round there, its columns have no width. */
static inline sm_upcoming sm_round_of(const sm_upcoming *later, size_t first)
{
    sm_upcoming round = {SM_ROUND, {"", "", ""}, {0}};
    for (size_t column = 0; later && first + SM_ROUND <= later->count && column < 3; column++) {
        round.widths[column] = later->widths[column];
        round.columns[column] = later->columns[column] + first / 8 * later->widths[column];
    }
    return round;
}

/* Only their weights can fill two cache lines. */
static inline void sm_fetch_16(const sm_upcoming *round, size_t first)
{
    sm_prefetch(round->columns[0] + first / 8 * round->widths[0]);
    sm_prefetch(round->columns[1] + first / 8 * round->widths[1]);
    sm_prefetch(round->columns[2] + first / 8 * round->widths[2]);
    sm_prefetch(round->columns[2] + (first / 8 + 1) * round->widths[2]);
}

static inline void sm_fetch_round(const sm_upcoming *later, size_t first)
{
    const sm_upcoming round = sm_round_of(later, first);
    for (size_t i = 0; i < SM_ROUND; i += 16)
        sm_fetch_16(&round, i);
}

/* Counts the bits in the masks of a whole round, and lists their positions, which start at `first`.
 * It may overwrite as many as a round has. */
size_t sm_sieve_list(const sm_sieve *sieve, const sm_group_mask *masks, size_t first,
                     uint16_t *positions);

/* A bit for each edge of the group that has an end in a set, which is a Bloom filter with two
 * bits of one word for each vertex. */
enum { SM_SUSPECT_BITS = 20, SM_SUSPECT_WORDS = (1 << SM_SUSPECT_BITS) / 32 };

static inline uint32_t sm_suspect_bits(uint32_t vertex)
{
    return (uint32_t)1 << vertex % 32 | (uint32_t)1 << (vertex + (vertex >> SM_SUSPECT_BITS)) % 32;
}

sm_group_mask sm_sieve_suspected(const sm_sieve *sieve, const sm_batch *edges, size_t group,
                                 const uint32_t suspects[SM_SUSPECT_WORDS]);

static inline size_t sm_sieve_bytes(uint64_t vertices)
{
    return sm_round_up(vertices, 16) / 4;
}

static inline uint64_t sm_sieve_vertices(size_t bytes)
{
    return bytes / 4 * 16;
}

static inline unsigned sm_sieve_level(const sm_sieve *sieve, uint32_t vertex)
{
    return SM_LOAD_SHARED(&sieve->levels[vertex / 16]) >> vertex % 16 * 2 & 3;
}

static inline uint32_t sm_upper_half(double weight)
{
    return (uint32_t)(sm_bits_of(weight) >> 32);
}

static inline void sm_sieve_set(sm_sieve *sieve, uint32_t vertex, unsigned level)
{
    uint32_t *word = &sieve->levels[vertex / 16];
    SM_STORE_SHARED(word, (*word & ~(3U << vertex % 16 * 2)) | level << vertex % 16 * 2);
}

static inline size_t sm_group_count(const sm_batch *edges)
{
    return (edges->count + SM_GROUP - 1) / SM_GROUP;
}

static inline size_t sm_group_size(const sm_batch *edges, size_t group)
{
    return sm_min(SM_GROUP, edges->count - group * SM_GROUP);
}

/* The position in the batch of the mask's first edge. */
static inline size_t sm_first_of(size_t group, sm_group_mask mask)
{
    return group * SM_GROUP + (size_t)__builtin_ctzll(mask);
}

#endif
