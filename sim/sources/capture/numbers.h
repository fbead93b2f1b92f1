/* Reads the times of many rows at once. The portable form gives the same result as the one in
 * vector instructions. */
#ifndef PSIM_SOURCES_CAPTURE_NUMBERS_H
#define PSIM_SOURCES_CAPTURE_NUMBERS_H

#include "sim/sources/capture/scan.h"

enum { PSIM_DIGITS = 16 };

/* A number is `whole` digits, and may go on with a point and more digits. It counts units of its
 * last of `decimals` places, to which it is rounded; the tick is that, xor `flip`, plus `offset`.
 */
typedef struct {
    size_t lead;            /* bytes of the row before it */
    size_t trail;           /* and after it, with the line feed; 0 if it is just its whole digits */
    size_t whole, decimals; /* fewer than PSIM_DIGITS together, unless there is no point */
    size_t longest;         /* in bytes; at most PSIM_DIGITS beyond the decimals */
    char point;
    uint64_t flip, offset;
} psim_number_form;

/* Reads up to `count` rows, which end at the line feeds `ends`, as long as they have the form and
 * their ticks rise from `before`. Returns how many. Up to 2 * PSIM_DIGITS bytes are read from the
 * start of a number, and PSIM_DIGITS before it. */
size_t psim_read_numbers(const psim_number_form *form, const char *text, const uint16_t *ends,
                         size_t count, int64_t before, uint64_t *ticks);
size_t psim_read_numbers_portably(const psim_number_form *form, const char *text,
                                  const uint16_t *ends, size_t count, int64_t before,
                                  uint64_t *ticks);

#endif
