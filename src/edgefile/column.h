/* A column of integers: a base, and each value's distance from it in `width` bits. */
#ifndef SM_EDGEFILE_COLUMN_H
#define SM_EDGEFILE_COLUMN_H

#include "base/bits.h"
#include "base/cpu.h"
#include "base/error.h"

enum { SM_COLUMN_HEADER_SIZE = 16 };

typedef struct sm_column {
    uint64_t base;
    unsigned width;
    unsigned scale; /* decimal places; 0 in any other column than decimal weights */
    size_t count;
    const char *bits;
} sm_column;

static inline size_t sm_column_bytes(size_t count, unsigned width)
{
    return (count * width + 63) / 64 * 8;
}

/* The narrowest column for the values. */
SM_ALWAYS_INLINE sm_column sm_column_fit(const uint64_t *values, size_t count)
{
    uint64_t least = UINT64_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        least = sm_min(least, values[i]);
        most = sm_max(most, values[i]);
    }
    return (sm_column){.base = least, .width = sm_bit_length(most - least), .count = count};
}

/* Writes the header and the values, and returns the end. */
char *sm_column_write(char *out, const sm_column *column, const uint64_t *values);

/* Returns where the values go. */
char *sm_column_write_header(char *out, const sm_column *column);

#ifdef __x86_64__
/* As sm_column_write, for a width that sm_column_packs_in_vectors. Of each value they have the low
 * half. */
SM_AVX2 char *sm_column_write_avx2(char *out, const sm_column *column, const uint32_t *values);
SM_VBMI2 char *sm_column_write_vbmi2(char *out, const sm_column *column, const uint32_t *values);
#endif

static inline bool sm_column_packs_in_vectors(unsigned width)
{
    return width >= 4 && width <= 28;
}

/* Reads a column at *cursor and moves past it. */
sm_status sm_column_read(sm_column *column, const char **cursor, const char *end, size_t count,
                         sm_error *error);

/* Value i less the base. */
static inline uint64_t sm_column_offset(const sm_column *column, size_t i)
{
    if (column->width == 0)
        return 0;
    size_t bit = i * column->width;
    const char *word = column->bits + bit / 64 * 8;
    uint64_t value = sm_load64(word) >> bit % 64;
    if (bit % 64 + column->width > 64)
        value |= sm_load64(word + 8) << (64 - bit % 64);
    return value & UINT64_MAX >> (64 - column->width);
}

/* Writes `add` plus each offset, and returns the largest offset. The width is at most 32. */
uint32_t sm_column_unpack(const sm_column *column, uint32_t add, uint32_t *out, sm_simd simd);

#endif
