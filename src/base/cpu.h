/* Vector instructions, chosen at run time. */
#ifndef SM_BASE_CPU_H
#define SM_BASE_CPU_H

#include <stdbool.h>

/* In rising order. As an option, it is the most that may be used. */
typedef enum sm_simd { SM_SIMD_NONE, SM_SIMD_AVX2, SM_SIMD_AVX512 } sm_simd;

#ifdef __x86_64__
#define SM_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define SM_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,bmi,bmi2,popcnt")))
#define SM_VBMI2                                                                                   \
    __attribute__((target(                                                                         \
        "avx512f,avx512bw,avx512vl,avx512dq,avx512cd,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))
#endif

/* For a function that is compiled anew for each caller's instructions or constants. */
#define SM_ALWAYS_INLINE static inline __attribute__((always_inline))

/* Every feature that the two targets above name, or let the compiler use. */
typedef struct sm_cpu {
    bool avx2, bmi, bmi2, popcnt, avx512f, avx512bw, avx512vl;
} sm_cpu;

static inline sm_simd sm_simd_of(sm_cpu cpu)
{
    if (!cpu.avx2 || !cpu.bmi || !cpu.bmi2 || !cpu.popcnt)
        return SM_SIMD_NONE;
    return cpu.avx512f && cpu.avx512bw && cpu.avx512vl ? SM_SIMD_AVX512 : SM_SIMD_AVX2;
}

static inline sm_simd sm_simd_available(sm_simd allowed)
{
    sm_simd best = SM_SIMD_NONE;
#ifdef __x86_64__
    best =
        sm_simd_of((sm_cpu){__builtin_cpu_supports("avx2"), __builtin_cpu_supports("bmi"),
                            __builtin_cpu_supports("bmi2"), __builtin_cpu_supports("popcnt"),
                            __builtin_cpu_supports("avx512f"), __builtin_cpu_supports("avx512bw"),
                            __builtin_cpu_supports("avx512vl")});
#endif
    return best < allowed ? best : allowed;
}

/* Whether SM_VBMI2 may be used, which the first processors with AVX-512 lack. */
static inline bool sm_vbmi2_available(sm_simd allowed)
{
#ifdef __x86_64__
    return sm_simd_available(allowed) == SM_SIMD_AVX512 && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512vbmi") &&
           __builtin_cpu_supports("avx512vbmi2");
#else
    (void)allowed;
    return false;
#endif
}

#endif
