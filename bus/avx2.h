/* What the ways to measure in vector instructions share. In their margins, as in
 * bus/measure_cycles.h, a set top bit means that a lane is out of bounds. For x86-64 only. */
#ifndef PSIM_BUS_AVX2_H
#define PSIM_BUS_AVX2_H

#include "bus/compiler.h"
#include "panelsim.h"

#include <immintrin.h>

#define VECTOR_INLINE PSIM_WITH_AVX2 PSIM_INLINE

typedef uint64_t wide __attribute__((vector_size(32)));

VECTOR_INLINE void prefetch(const psim_edge *edge, size_t count) {
    enum { AHEAD = 3072, CACHE_LINE = 64 }; /* in bytes */
    for (size_t at = 0; at < count * sizeof *edge; at += CACHE_LINE)
        __builtin_prefetch((const void *)((uintptr_t)edge + AHEAD + at));
}

#endif
