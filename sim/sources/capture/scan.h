/* Looks at many bytes at once: for places in a block, and for the value of digits. Each function
 * has a portable form, which gives the same result as the one in vector instructions. */
#ifndef PSIM_SOURCES_CAPTURE_SCAN_H
#define PSIM_SOURCES_CAPTURE_SCAN_H

#include "bus/host.h"

#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    PSIM_SCAN_AHEAD = 256,    /* so many bytes may be read beyond the block */
    PSIM_SCAN_PLACES = 512,   /* a scan stops once it has found so many */
    PSIM_SCAN_SIZE = 1 << 15, /* or has gone so far */
    PSIM_DIGITS = 16
};

typedef enum {
    PSIM_SCAN_LINE_ENDS, /* line feeds */
    PSIM_SCAN_TIMES,     /* line feeds that a '#' follows */
    PSIM_SCAN_CHANGES    /* in each `stride` bytes that differ from those before, one or a few */
} psim_scan_kind;

typedef struct {
    size_t size, count; /* all the places in the first `size` bytes were found */
    uint16_t at[PSIM_SCAN_PLACES + 2 * PSIM_SCAN_AHEAD];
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

PSIM_INLINE size_t psim_count_digits_portably(const char *text) {
    size_t count = 0;
    while (text[count] >= '0' && text[count] <= '9')
        count++;
    return count;
}

/* Eight characters, with the value of each that is a digit. */
PSIM_INLINE uint64_t psim_digits_at(const char *text) {
    return psim_word_at(text) ^ UINT64_C(0x3030303030303030);
}

PSIM_INLINE bool psim_are_digits(uint64_t digits) {
    return !((digits | (digits + UINT64_C(0x7676767676767676))) & UINT64_C(0x8080808080808080));
}

PSIM_INLINE uint64_t psim_eight_digits(uint64_t digits) {
    const uint64_t pairs = digits * (10 << 8 | 1) >> 8 & UINT64_C(0x00FF00FF00FF00FF);
    const uint64_t fours = pairs * (100 << 16 | 1) >> 16 & UINT64_C(0x0000FFFF0000FFFF);
    return fours * (UINT64_C(10000) << 32 | 1) >> 32;
}

PSIM_INLINE uint64_t psim_digits_value_portably(const char *text, size_t count, size_t width) {
    uint64_t value = 0;
    for (size_t half = 0; half < PSIM_DIGITS; half += sizeof value)
        value = value * 100000000 +
                psim_eight_digits(psim_digits_at(text + width - PSIM_DIGITS + half) &
                                  psim_word_at(psim_last_bytes(width) + half) &
                                  ~psim_word_at(psim_last_bytes(width - count) + half));
    return value;
}

#if defined(__SSE2__) && defined(__x86_64__)
PSIM_INLINE __m128i psim_vector_at(const void *bytes) {
    return _mm_loadu_si128(bytes);
}

/* How many digits the text begins with. 16 bytes may be read however few they are. */
PSIM_INLINE size_t psim_count_digits(const char *text) {
    /* The sum takes the digits, and nothing else, to the ten lowest signed values. */
    const __m128i moved = _mm_add_epi8(psim_vector_at(text), _mm_set1_epi8(128 - '0'));
    const unsigned others = (unsigned)_mm_movemask_epi8(_mm_cmpgt_epi8(moved, _mm_set1_epi8(-119)));
    return PSIM_UNLIKELY(!others) ? psim_count_digits_portably(text)
                                  : (unsigned)__builtin_ctz(others);
}

/* The number that `count` digits make, when zeros behind them fill them up to `width`, which is at
 * most 16. The 16 bytes before `text + width` are read. */
PSIM_INLINE uint64_t psim_digits_value(const char *text, size_t count, size_t width) {
    __m128i x = _mm_and_si128(psim_vector_at(text + width - PSIM_DIGITS), _mm_set1_epi8(0x0F));
    x = _mm_and_si128(x, psim_vector_at(psim_last_bytes(width)));
    x = _mm_andnot_si128(psim_vector_at(psim_last_bytes(width - count)), x);
    x = _mm_srli_epi16(_mm_mullo_epi16(x, _mm_set1_epi16(10 << 8 | 1)), 8);
    x = _mm_madd_epi16(x, _mm_set1_epi32(1 << 16 | 100));
    x = _mm_madd_epi16(_mm_packs_epi32(x, x), _mm_set1_epi32(1 << 16 | 10000));
    const uint64_t halves = (uint64_t)_mm_cvtsi128_si64(x);
    return (halves & UINT32_MAX) * 100000000 + (halves >> 32);
}
#else
#define psim_count_digits psim_count_digits_portably
#define psim_digits_value psim_digits_value_portably
#endif

#endif
