/* The kernels on the two lanes that every processor has. */
#include "dense/kernels.h"

#include <math.h>

#ifdef __x86_64__
#include <emmintrin.h>
#elif defined __aarch64__
#include <arm_neon.h>
#endif

#define TARGET
#define KERNELS sm_dense_plain
enum { LANES = 2 };
typedef double lanes __attribute__((vector_size(16)));

SM_ALWAYS_INLINE lanes all(double value)
{
    return (lanes){value, value};
}

SM_ALWAYS_INLINE lanes lesser(lanes a, lanes b)
{
#ifdef __x86_64__
    return _mm_min_pd(a, b);
#elif defined __aarch64__
    return vminq_f64(a, b);
#else
    return (lanes){fmin(a[0], b[0]), fmin(a[1], b[1])};
#endif
}

SM_ALWAYS_INLINE lanes greater(lanes a, lanes b)
{
    return -lesser(-a, -b);
}

SM_ALWAYS_INLINE lanes floored(lanes a)
{
    return (lanes){floor(a[0]), floor(a[1])};
}

SM_ALWAYS_INLINE lanes least_in_all(lanes a)
{
    return lesser(a, (lanes){a[1], a[0]});
}

SM_ALWAYS_INLINE unsigned equal_bits(lanes a, lanes b)
{
    return (unsigned)(a[0] == b[0]) | (unsigned)(a[1] == b[1]) << 1;
}

#include "dense/kernel_loops.h"
