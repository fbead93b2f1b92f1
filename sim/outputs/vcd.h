/* What the two halves of the VCD writer share. */
#ifndef PSIM_OUTPUTS_VCD_H
#define PSIM_OUTPUTS_VCD_H

#include "sim/outputs/format.h"
#include "sim/outputs/sampler.h"
#include "sim/outputs/spool.h"
#include "sim/outputs/tracer.h"

enum { BUFFER_SIZE = 1 << 18, LONGEST_RECORD = 128, LONGEST_STATEMENT = 1000 };

/* The lines as they are shown: SOUT's bit is clear while it floats. */
typedef struct {
    psim_lines high, floating;
} shown_lines;

/* The changes of four lines. */
enum { NIBBLES = 4 }; /* those that can move in a burst */
typedef struct {
    char text[15];
    uint8_t length;
} nibble_text;

typedef struct {
    psim_trace trace;
    shown_lines initial, lines;
    psim_lines moved;
    uint64_t first_ns, ns;
    bool has_input;       /* a line or an input has changed at `ns` */
    psim_time resolution; /* of the recording that the edges came from, if any */
    bool from_recording;  /* the latest edges were a recording's */
    bool owes_idle;       /* it has ended, and its lines have gone idle unseen */
    psim_clock_text clock;
    psim_spool spool;
    psim_level initial_pins[PSIM_MAX_CHIPS][PSIM_MAX_PINS];
    bool pin_moved[PSIM_MAX_CHIPS][PSIM_MAX_PINS];
    psim_sampler sampler;
    nibble_text nibbles[NIBBLES][256]; /* by their levels before, times 16, and after */
    size_t used;
    char buffer[BUFFER_SIZE];
} vcd;

/* A line's code is a capital letter. */
static inline char *put_lines(char *at, psim_lines which, shown_lines lines) {
    for (; which; which &= which - 1) {
        const unsigned bit = (unsigned)__builtin_ctz(which);
        *at++ = "01z"[(lines.high >> bit & 1) | (lines.floating >> bit & 1) << 1];
        *at++ = (char)('A' + bit);
        *at++ = '\n';
    }
    return at;
}

/* A pin's code is "p" and its number. */
static inline char *put_pin(char *at, psim_pin pin, psim_level level) {
    *at++ = "01z"[level];
    *at++ = 'p';
    at = psim_put_number(at, (uint64_t)pin);
    *at++ = '\n';
    return at;
}

/* All that precedes the changes, as the run stands. The caller frees it. NULL without memory. */
char *psim_vcd_head(const vcd *self, size_t *size);

#endif
