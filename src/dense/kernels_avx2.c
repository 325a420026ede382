/* The kernels on four lanes. */
#include "dense/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET SM_AVX2
#define KERNELS sm_dense_avx2
enum { LANES = 4 };
typedef double lanes __attribute__((vector_size(32)));

TARGET SM_ALWAYS_INLINE lanes all(double value)
{
    return _mm256_set1_pd(value);
}

TARGET SM_ALWAYS_INLINE lanes lesser(lanes a, lanes b)
{
    return _mm256_min_pd(a, b);
}

TARGET SM_ALWAYS_INLINE lanes greater(lanes a, lanes b)
{
    return _mm256_max_pd(a, b);
}

TARGET SM_ALWAYS_INLINE lanes floored(lanes a)
{
    return _mm256_floor_pd(a);
}

TARGET SM_ALWAYS_INLINE lanes least_in_all(lanes a)
{
    const lanes halves = lesser(a, _mm256_permute2f128_pd(a, a, 1));
    return lesser(halves, _mm256_permute_pd(halves, 5));
}

TARGET SM_ALWAYS_INLINE unsigned equal_bits(lanes a, lanes b)
{
    return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_EQ_OQ));
}

#include "dense/kernel_loops.h"
#endif
