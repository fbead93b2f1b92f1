/* Hints for GCC and clang. */
#ifndef PSIM_BUS_COMPILER_H
#define PSIM_BUS_COMPILER_H

#define PSIM_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define PSIM_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define PSIM_COLD __attribute__((cold, noinline))
#define PSIM_INLINE static inline __attribute__((always_inline))

/* For a function that is called only where psim_has_avx2(). */
#if defined(__x86_64__)
#define PSIM_WITH_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#else
#define PSIM_WITH_AVX2
#endif

#endif
