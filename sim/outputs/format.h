/* Formatting for the outputs that write on every edge or byte, where printf would cost more than
 * the simulation. Each function writes at `at` and returns the new end. */
#ifndef PSIM_OUTPUTS_FORMAT_H
#define PSIM_OUTPUTS_FORMAT_H

#include "bus/compiler.h"

#include <stdint.h>
#include <string.h>

enum { PSIM_MAX_DIGITS = 20 };

static inline char *psim_put_bytes(char *at, const char *bytes, size_t size) {
    memcpy(at, bytes, size);
    return at + size;
}

#define PSIM_PUT_LITERAL(at, literal) psim_put_bytes(at, literal, sizeof(literal) - 1)

static inline char *psim_put_number(char *at, uint64_t value) {
    char *end = at + 1;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        end++;
    for (char *digit = end; digit > at; value /= 10)
        *--digit = (char)('0' + value % 10);
    return end;
}

/* As much of `text` as ends before `end`. */
static inline char *psim_put_text_before(char *at, const char *end, const char *text) {
    while (*text && at < end)
        *at++ = *text++;
    return at;
}

/* "000" to "999", each with a line end. */
extern const char psim_three_digits[1000][4];

/* Needs room for four bytes, whatever it writes. */
static inline char *psim_put_byte(char *at, uint8_t value) {
    const size_t length = 1U + (value > 9) + (value > 99);
    memcpy(at, (const char *)psim_three_digits + (size_t)4 * value + 3 - length, 4);
    return at + length;
}

/* The leading digits of a time change once a millisecond, so they are kept. Start it zeroed. */
typedef struct {
    uint64_t from, span; /* the nanoseconds that share them */
    size_t length;
    char digits[16];
} psim_clock_text;

/* Writes the number afresh, and keeps its leading digits. */
char *psim_put_new_ns(char *at, psim_clock_text *clock, uint64_t ns);

/* For a time that the clock's digits are right for. A line end follows, and is not counted. */
PSIM_INLINE char *psim_put_kept_ns(char *at, const psim_clock_text *clock, uint64_t ns) {
    const uint32_t rest = (uint32_t)(ns - clock->from);
    const uint32_t thousands = rest / 1000;
    memcpy(at, clock->digits, sizeof clock->digits);
    at += clock->length;
    memcpy(at, psim_three_digits[thousands], 4);
    memcpy(at + 3, psim_three_digits[rest - 1000 * thousands], 4);
    return at + 6;
}

/* Needs room for PSIM_MAX_DIGITS and one more, whatever it writes. */
static inline char *psim_put_ns(char *at, psim_clock_text *clock, uint64_t ns) {
    return ns - clock->from < clock->span ? psim_put_kept_ns(at, clock, ns)
                                          : psim_put_new_ns(at, clock, ns);
}

#endif
