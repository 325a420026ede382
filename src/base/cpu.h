/* Vector instructions, chosen at run time. */
#ifndef SM_BASE_CPU_H
#define SM_BASE_CPU_H

/* In rising order. As an option, it is the most that may be used. */
typedef enum sm_simd { SM_SIMD_NONE, SM_SIMD_AVX2, SM_SIMD_AVX512 } sm_simd;

#ifdef __x86_64__
#define SM_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define SM_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,bmi,bmi2,popcnt")))
#endif

static inline sm_simd sm_simd_available(sm_simd allowed)
{
    sm_simd best = SM_SIMD_NONE;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
        best = SM_SIMD_AVX2;
        if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
            best = SM_SIMD_AVX512;
    }
#endif
    return best < allowed ? best : allowed;
}

#endif
