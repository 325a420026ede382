/* Little-endian bytes, bit patterns and small arithmetic. */
#ifndef SM_BASE_BITS_H
#define SM_BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && sizeof(size_t) == 8,
               "shadowmatch needs a 64-bit little-endian machine");

#define SM_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define SM_KIB ((size_t)1 << 10)
#define SM_MIB ((size_t)1 << 20)

__extension__ typedef unsigned __int128 sm_uint128;
__extension__ typedef __int128 sm_int128;

static inline uint32_t sm_load32(const void *bytes)
{
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static inline uint64_t sm_load64(const void *bytes)
{
    uint64_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static inline float sm_load_float(const void *bytes)
{
    float value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static inline void sm_store32(void *bytes, uint32_t value)
{
    memcpy(bytes, &value, sizeof value);
}

static inline void sm_store64(void *bytes, uint64_t value)
{
    memcpy(bytes, &value, sizeof value);
}

static inline uint64_t sm_bits_of(double value)
{
    return sm_load64(&value);
}

static inline double sm_double_of(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline unsigned sm_bit_length(uint64_t value)
{
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

/* Not the builtin, which is a library call on baseline x86-64. */
static inline unsigned sm_bit_count(uint64_t value)
{
    value -= value >> 1 & 0x5555555555555555U;
    value = (value & 0x3333333333333333U) + (value >> 2 & 0x3333333333333333U);
    return (unsigned)(((value + (value >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56);
}

static inline uint64_t sm_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t sm_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline uint64_t sm_round_up(uint64_t value, uint64_t step)
{
    return (value + step - 1) / step * step;
}

/* For a value that one thread may read while another writes it, and that orders nothing else. */
#define SM_LOAD_SHARED(address) __atomic_load_n(address, __ATOMIC_RELAXED)
#define SM_STORE_SHARED(address, value) __atomic_store_n(address, value, __ATOMIC_RELAXED)

/* GCC takes a function that only prefetches for one without effect, and drops calls to it. The
 * empty statement prevents that. */
#define SM_PREFETCH(address, locality)                                                             \
    do {                                                                                           \
        __builtin_prefetch(address, 0, locality);                                                  \
        __asm__ volatile("");                                                                      \
    } while (0)

static inline void sm_prefetch(const void *address)
{
    SM_PREFETCH(address, 3);
}

/* Into the second-level cache, which can wait for more lines at a time. */
static inline void sm_prefetch_far(const void *address)
{
    SM_PREFETCH(address, 2);
}

/* Also takes the line from any other core that has read it. Baseline x86-64 has no builtin for
 * that, and a processor without the instruction passes over it. */
static inline void sm_prefetch_to_write(const void *address)
{
#ifdef __x86_64__
    __asm__ volatile("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch(address, 1);
    __asm__ volatile("");
#endif
}

/* The SplitMix64 finaliser: a bijection that spreads every bit over the word. */
static inline uint64_t sm_mix(uint64_t value)
{
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 27) * 0x94D049BB133111EBU;
    return value ^ value >> 31;
}

/* For qsort. */
static inline int sm_compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static inline int sm_compare_words(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* A maximum that any threads may raise at once. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes through it */
static inline void sm_raise_shared(double *maximum, double value)
{
    double seen;
    __atomic_load(maximum, &seen, __ATOMIC_RELAXED);
    while (value > seen && !__atomic_compare_exchange(maximum, &seen, &value, true,
                                                      __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

/* SplitMix64. */
static inline uint64_t sm_random(uint64_t *state)
{
    return sm_mix(*state += 0x9E3779B97F4A7C15U);
}

#endif
