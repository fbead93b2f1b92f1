/* Nearly all of a capture is long stretches of one plain form, which its format takes in a tight
 * loop. Such a loop refuses nothing: it stops before whatever is not plain, and leaves that to the
 * format's general code. */
#ifndef PSIM_SOURCES_CAPTURE_STRETCH_H
#define PSIM_SOURCES_CAPTURE_STRETCH_H

#include "sim/sources/capture/reader.h"
#include "sim/sources/capture/scan.h"

/* The reader's `now` waits at `next`, which may be the spare place behind the buffer, and is handed
 * out by moving on. */
typedef struct {
    psim_sample *next;
    uint64_t high, vague; /* of that sample */
    uint64_t news;        /* where they differ from the last that was handed out */
} psim_stretch;

static inline bool psim_stretch_may_begin(const psim_reader *reader) {
    return reader->handed_out && !reader->now.gap && !reader->last.gap;
}

PSIM_INLINE psim_stretch psim_stretch_begin(const psim_reader *reader) {
    const psim_sample *now = &reader->now;
    *reader->next = *now;
    return (psim_stretch){reader->next, now->high, now->vague,
                          (now->high ^ reader->last.high) | (now->vague ^ reader->last.vague)};
}

/* Takes the levels of a later tick, or the same levels again. The reader must not be full. */
PSIM_INLINE void psim_stretch_put(psim_stretch *s, uint64_t tick, uint64_t high, uint64_t vague,
                                  unsigned long line) {
    psim_sample *next = s->news ? s->next + 1 : s->next;
    *next = (psim_sample){tick, high, vague, (uint32_t)line};
    *s = (psim_stretch){next, high, vague, (high ^ s->high) | (vague ^ s->vague)};
}

PSIM_INLINE void psim_stretch_end(psim_reader *reader, const psim_stretch *s) {
    if (s->next > reader->next)
        reader->last = s->next[-1];
    reader->now = *s->next;
    reader->next = s->next;
}

/* How many of the places surely have room for their samples. */
static inline size_t psim_stretch_room(const psim_reader *reader, const psim_places *places) {
    const size_t room = (size_t)(reader->end - reader->next);
    return places->count < room ? places->count : room;
}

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

/* Takes plain lines from the start of `text` and counts them in the reader's `line`. Returns their
 * size. The reader is not full. */
typedef size_t psim_stretch_taker(psim_reader *reader, const char *text, size_t size);

/* psim_reader_next_line(), after the plain lines that come first. */
bool psim_stretch_then_line(psim_reader *reader, psim_stretch_taker *take, psim_problem *problem);

#endif
