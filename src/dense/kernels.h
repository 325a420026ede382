/* The loops over one row of a dense matrix. Every set of them gives the same results. */
#ifndef SM_DENSE_KERNELS_H
#define SM_DENSE_KERNELS_H

#include "base/cpu.h"

#include <stddef.h>

/* A `width` is a multiple of this. A `count` is any number. */
enum { SM_DENSE_BLOCK = 8 };

/* So many doubles after a rounded row are prefetched, and must lie in its allocation. */
enum { SM_DENSE_AHEAD = 128 };

/* No rounded cost is more. A few times as much, and a half, is still exact in a double. */
#define SM_DENSE_TOP 0x1p49

typedef struct sm_row_survey {
    double least, most; /* `most` of the allowed costs */
    bool has_nan;
} sm_row_survey;

/* A cost is sign * cell, and cost * scale * boost of the units. Both are powers of 2, as one double
 * cannot hold the finest scale. */
typedef struct sm_units {
    double sign, scale, boost;
} sm_units;

typedef struct sm_two_best {
    size_t column; /* the first of those with the best value */
    double best, second;
} sm_two_best;

typedef struct sm_dense_kernels {
    sm_row_survey (*survey)(const double *cells, size_t count, double sign);

    /* The first place from `from` on that holds the value, or else `count`. */
    size_t (*find)(const double *cells, size_t from, size_t count, double value);

    /* Each cost in whole units, rounded down, less the same of `least`; SM_DENSE_TOP if it is
     * forbidden. Fills `row` up to a whole block. It may be `cells`. */
    void (*round)(double *row, const double *cells, size_t count, sm_units units, double least);

    /* Takes a row to units that are `lift` times as fine: lift * (row - price - dual) and the new
     * digits of the cost, but at most half of SM_DENSE_TOP, and then plus the surcharge. */
    void (*refine)(double *row, const double *cells, size_t count, sm_units units, double lift,
                   const double *price, double dual, const double *surcharge);

    /* Lowers each distance to row - price + offset; a `fresh` call sets it to that. Returns the
     * first column of the least distance. */
    size_t (*relax)(double *distance, const double *row, const double *price, double offset,
                    size_t width, bool fresh);

    /* Of row - price. */
    sm_two_best (*two_best)(const double *row, const double *price, size_t width);
} sm_dense_kernels;

extern const sm_dense_kernels sm_dense_plain, sm_dense_avx2;

static inline const sm_dense_kernels *sm_dense_kernels_for(sm_simd allowed)
{
    const sm_simd simd = sm_simd_available(allowed);
#ifdef __x86_64__
    if (simd != SM_SIMD_NONE)
        return &sm_dense_avx2;
#endif
    (void)simd;
    return &sm_dense_plain;
}

#endif
