/* Nearly all of a capture is long stretches of one plain form, which its format takes in a tight
 * loop. Such a loop refuses nothing: it stops before whatever is not plain, and leaves that to the
 * format's general code. */
#ifndef PSIM_SOURCES_CAPTURE_STRETCH_H
#define PSIM_SOURCES_CAPTURE_STRETCH_H

#include "sim/sources/capture/reader.h"
#include "sim/sources/capture/scan.h"

static inline bool psim_stretch_may_begin(const psim_reader *reader) {
    return reader->handed_out && !reader->now.gap && !reader->last.gap;
}

/* Makes the reader's `now` its first row. The format appends rows, each with a later tick or with
 * the same levels again. The reader must not be full. */
void psim_stretch_begin(psim_reader *reader);
/* How many rows may be appended, up to `wanted`. */
size_t psim_stretch_room(const psim_reader *reader, size_t wanted);
/* The last row becomes `now`, and the others are handed out. */
void psim_stretch_end(psim_reader *reader);

/* Divides the offsets of a scan by `stride`, with a multiplication. */
typedef struct {
    uint64_t inverse;
} psim_divisor;

static inline psim_divisor psim_divisor_of(size_t stride) {
    return (psim_divisor){UINT32_MAX / stride + 1};
}

PSIM_INLINE size_t psim_divide(size_t offset, psim_divisor by) {
    return (size_t)(offset * by.inverse >> 32);
}

/* Appends rows for the plain lines at the start of `text`, and counts those in the reader's `line`.
 * Returns their size. */
typedef size_t psim_stretch_taker(psim_reader *reader, const char *text, size_t size);

/* psim_reader_next_line(), after the plain lines that come first. */
bool psim_stretch_then_line(psim_reader *reader, psim_stretch_taker *take, psim_problem *problem);

#endif
