/* Looks at many bytes at once: for places in a block, and for the value of digits. Each function
 * has a portable form, which gives the same result as the one in vector instructions. */
#ifndef PSIM_SOURCES_CAPTURE_SCAN_H
#define PSIM_SOURCES_CAPTURE_SCAN_H

#include "bus/host.h"

#include <string.h>

#ifdef __x86_64__
#include <emmintrin.h>
#endif

enum {
    PSIM_SCAN_AHEAD = 256,    /* so many bytes may be read beyond the block */
    PSIM_SCAN_PLACES = 512,   /* a scan stops once it has found so many */
    PSIM_SCAN_SIZE = 1 << 15, /* or has gone so far */
    PSIM_MOST_PLACES = PSIM_SCAN_PLACES + 2 * PSIM_SCAN_AHEAD,
    PSIM_DIGITS = 16
};

typedef enum {
    PSIM_SCAN_LINE_ENDS, /* line feeds */
    PSIM_SCAN_TIMES,     /* line feeds that a '#' follows */
    PSIM_SCAN_CHANGES    /* in each `stride` bytes that differ from those before, one or a few */
} psim_scan_kind;

typedef struct {
    size_t size, count; /* all the places in the first `size` bytes were found */
    uint16_t at[PSIM_MOST_PLACES];
} psim_places;

void psim_scan(psim_scan_kind kind, const void *block, size_t size, size_t stride,
               psim_places *places);
void psim_scan_portably(psim_scan_kind kind, const void *block, size_t size, size_t stride,
                        psim_places *places);

/* Eight bytes, of which the first is the lowest. */
PSIM_INLINE uint64_t psim_word_at(const void *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* Packs the lowest bits of a word's bytes, whose other bits are clear. */
PSIM_INLINE unsigned psim_low_bits(uint64_t word) {
    return (unsigned)(word * UINT64_C(0x0102040810204080) >> 56);
}

/* A mask of 16 bytes, of which the last `count` are set. */
PSIM_INLINE const unsigned char *psim_last_bytes(size_t count) {
    static const uint64_t window[] = {0, 0, UINT64_MAX, UINT64_MAX};
    return (const unsigned char *)window + count;
}

static inline size_t psim_count_digits(const char *text) {
    size_t count = 0;
    while (text[count] >= '0' && text[count] <= '9')
        count++;
    return count;
}

/* The number that `count` digits make, when zeros behind them fill them up to `width`, which is at
 * most 16. False if one is no digit. The 16 bytes before `text + width` are read. */
PSIM_INLINE bool psim_read_digits_portably(const char *text, size_t count, size_t width,
                                           uint64_t *value) {
    uint64_t wrong = 0;
    *value = 0;
    for (size_t half = 0; half < PSIM_DIGITS; half += sizeof *value) {
        uint64_t x =
            (psim_word_at(text + width - PSIM_DIGITS + half) ^ UINT64_C(0x3030303030303030)) &
            psim_word_at(psim_last_bytes(width) + half) &
            ~psim_word_at(psim_last_bytes(width - count) + half);
        wrong |= (x | (x + UINT64_C(0x7676767676767676))) & UINT64_C(0x8080808080808080);
        x = x * (10 << 8 | 1) >> 8 & UINT64_C(0x00FF00FF00FF00FF);
        x = x * (100 << 16 | 1) >> 16 & UINT64_C(0x0000FFFF0000FFFF);
        *value = *value * 100000000 + (x * (UINT64_C(10000) << 32 | 1) >> 32);
    }
    return !wrong;
}

#ifdef __x86_64__
PSIM_INLINE __m128i psim_vector_at(const void *bytes) {
    return _mm_loadu_si128(bytes);
}

PSIM_INLINE bool psim_read_digits(const char *text, size_t count, size_t width, uint64_t *value) {
    const __m128i mask = _mm_andnot_si128(psim_vector_at(psim_last_bytes(width - count)),
                                          psim_vector_at(psim_last_bytes(width)));
    const __m128i digits = _mm_and_si128(
        _mm_xor_si128(psim_vector_at(text + width - PSIM_DIGITS), _mm_set1_epi8('0')), mask);
    __m128i x = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
    x = _mm_madd_epi16(x, _mm_set1_epi32(1 << 16 | 100));
    x = _mm_madd_epi16(_mm_packs_epi32(x, x), _mm_set1_epi32(1 << 16 | 10000));
    const uint64_t halves = (uint64_t)_mm_cvtsi128_si64(x);
    *value = (halves & UINT32_MAX) * 100000000 + (halves >> 32);
    return !_mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(0x76)));
}
#else
#define psim_read_digits psim_read_digits_portably
#endif

#endif
