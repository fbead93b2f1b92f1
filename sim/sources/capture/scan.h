/* Looks at many bytes at once: for places in a block. The portable form gives the same result as
 * the one in vector instructions. */
#ifndef PSIM_SOURCES_CAPTURE_SCAN_H
#define PSIM_SOURCES_CAPTURE_SCAN_H

#include "bus/host.h"

#include <string.h>

enum {
    PSIM_SCAN_AHEAD = 256,    /* so many bytes may be read beyond the block */
    PSIM_SCAN_PLACES = 1024,  /* a scan stops once it has found so many */
    PSIM_SCAN_SIZE = 1 << 15, /* or has gone so far */
    PSIM_MOST_PLACES = PSIM_SCAN_PLACES + 2 * PSIM_SCAN_AHEAD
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

#endif
