#include "sim/sources/capture/scan.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { STEP = 64 };

/* A bit for each of the STEP bytes from `at` on that is such a place. */
typedef uint64_t marker(psim_scan_kind kind, const char *at, size_t stride);

/* The lowest bit that is set; anything if there is none. */
typedef unsigned finder(uint64_t marks);

PSIM_INLINE uint64_t list_some(finder *first, uint16_t *to, unsigned count, uint64_t marks,
                               size_t offset) {
#pragma GCC unroll 4
    for (unsigned i = 0; i < count; i++, marks &= marks - 1) {
        /* Volatile, or the compiler gathers them in a vector, which takes longer. */
        ((volatile uint16_t *)to)[i] = (uint16_t)(offset + first(marks));
    }
    return marks;
}

/* Writing a few places too many is quicker than a branch on their number. */
PSIM_INLINE uint16_t *list_marks(finder *first, uint16_t *to, uint64_t marks, size_t offset) {
    uint16_t *const end = to + __builtin_popcountll(marks);
    marks = list_some(first, to, 2, marks, offset);
    for (to += 2; marks; to += 4)
        marks = list_some(first, to, 4, marks, offset);
    return end;
}

/* Where the units of `stride` bytes end, in one step after another. */
typedef struct {
    size_t stride, first;
    size_t shift, leap; /* what is left of a step, and of PSIM_SCAN_AHEAD, after whole units */
    uint64_t comb;
} units;

PSIM_INLINE units units_of(size_t stride) {
    units u = {stride, stride - 1, STEP % stride, PSIM_SCAN_AHEAD % stride, 1};
    for (size_t span = stride; span < STEP; span *= 2)
        u.comb |= u.comb << span;
    return u;
}

PSIM_INLINE void pass(units *u, size_t bytes) {
    u->first += (u->first < bytes ? u->stride : 0) - bytes;
}

/* The sum carries each mark to the end of its unit, or of the step. */
PSIM_INLINE uint64_t one_for_each_unit(units *u, uint64_t marks) {
    const uint64_t ends = (u->first < STEP ? u->comb << u->first : 0) | UINT64_C(1) << 63;
    pass(u, u->shift);
    return (((marks & ~ends) + ~ends) | marks) & ends;
}

PSIM_INLINE void scan_for(marker *mark, finder *first, psim_scan_kind kind, const char *block,
                          size_t size, size_t stride, psim_places *places) {
    enum { STEPS = PSIM_SCAN_AHEAD / STEP };
    size = size < PSIM_SCAN_SIZE ? size : PSIM_SCAN_SIZE;
    units u = units_of(stride);
    uint16_t *to = places->at;
    size_t offset = 0;
    for (; offset < size && to < places->at + PSIM_SCAN_PLACES; offset += PSIM_SCAN_AHEAD) {
        uint64_t marks[STEPS];
        uint64_t any = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < STEPS; i++)
            any |= marks[i] = mark(kind, block + offset + i * STEP, stride);
        if (!any) {
            pass(&u, u.leap);
            continue;
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < STEPS; i++)
            to = list_marks(first, to, stride > 1 ? one_for_each_unit(&u, marks[i]) : marks[i],
                            offset + i * STEP);
    }
    while (to > places->at && to[-1] >= size)
        to--;
    places->size = offset < size ? offset : size;
    places->count = (size_t)(to - places->at);
}

PSIM_INLINE void scan(marker *mark, finder *first, psim_scan_kind kind, const char *block,
                      size_t size, size_t stride, psim_places *places) {
    if (kind == PSIM_SCAN_LINE_ENDS)
        scan_for(mark, first, PSIM_SCAN_LINE_ENDS, block, size, 1, places);
    else if (kind == PSIM_SCAN_TIMES)
        scan_for(mark, first, PSIM_SCAN_TIMES, block, size, 1, places);
    else if (stride == 1)
        scan_for(mark, first, PSIM_SCAN_CHANGES, block, size, 1, places);
    else
        scan_for(mark, first, PSIM_SCAN_CHANGES, block, size, stride, places);
}

PSIM_INLINE uint64_t mark_by_words(psim_scan_kind kind, const char *at, size_t stride) {
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t differ = 0;
    for (unsigned i = 0; i < STEP; i += sizeof differ) {
        uint64_t x = psim_word_at(at + i) ^
                     (kind == PSIM_SCAN_CHANGES ? psim_word_at(at + i - stride) : ones * '\n');
        if (kind == PSIM_SCAN_TIMES)
            x |= psim_word_at(at + i + 1) ^ ones * '#';
        differ |= (uint64_t)psim_low_bits((x | ((x & ones * 0x7F) + ones * 0x7F)) >> 7 & ones) << i;
    }
    return kind == PSIM_SCAN_CHANGES ? differ : ~differ;
}

PSIM_INLINE unsigned first_of_any(uint64_t marks) {
    return (unsigned)__builtin_ctzll(marks | UINT64_C(1) << 63);
}

void psim_scan_portably(psim_scan_kind kind, const void *block, size_t size, size_t stride,
                        psim_places *places) {
    scan(mark_by_words, first_of_any, kind, block, size, stride, places);
}

#ifdef __x86_64__
#define WITH_AVX2 __attribute__((target("avx2,bmi,popcnt")))

WITH_AVX2 PSIM_INLINE __m256i vector_at(const void *bytes) {
    return _mm256_loadu_si256(bytes);
}

WITH_AVX2 PSIM_INLINE uint64_t mark_by_vectors(psim_scan_kind kind, const char *at, size_t stride) {
    uint64_t equal = 0;
    for (unsigned i = 0; i < STEP; i += sizeof(__m256i)) {
        __m256i x = _mm256_cmpeq_epi8(vector_at(at + i), kind == PSIM_SCAN_CHANGES
                                                             ? vector_at(at + i - stride)
                                                             : _mm256_set1_epi8('\n'));
        if (kind == PSIM_SCAN_TIMES)
            x = _mm256_and_si256(x,
                                 _mm256_cmpeq_epi8(vector_at(at + i + 1), _mm256_set1_epi8('#')));
        equal |= (uint64_t)(uint32_t)_mm256_movemask_epi8(x) << i;
    }
    return kind == PSIM_SCAN_CHANGES ? ~equal : equal;
}

WITH_AVX2 PSIM_INLINE unsigned first_by_tzcnt(uint64_t marks) {
    return (unsigned)_tzcnt_u64(marks);
}

WITH_AVX2 static void scan_with_avx2(psim_scan_kind kind, const void *block, size_t size,
                                     size_t stride, psim_places *places) {
    scan(mark_by_vectors, first_by_tzcnt, kind, block, size, stride, places);
}
#endif

void psim_scan(psim_scan_kind kind, const void *block, size_t size, size_t stride,
               psim_places *places) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")) {
        scan_with_avx2(kind, block, size, stride, places);
        return;
    }
#endif
    psim_scan_portably(kind, block, size, stride, places);
}
