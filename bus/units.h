/* Physical values as people write them: "24.9k", "4k7", "20uA", "1.3 us". */
#ifndef PSIM_BUS_UNITS_H
#define PSIM_BUS_UNITS_H

#include "panelsim.h"

#define PSIM_COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef enum {
    PSIM_UNIT_INTEGER, /* 33, 0x21, 21h, 0b100001 */
    PSIM_UNIT_RATIO,   /* 1.13, 2.2% */
    PSIM_UNIT_VOLT,
    PSIM_UNIT_AMPERE,
    PSIM_UNIT_OHM,
    PSIM_UNIT_FARAD,
    PSIM_UNIT_HERTZ,
    PSIM_UNIT_SECOND,
    PSIM_UNIT_CELSIUS,
    PSIM_UNIT_COULOMB
} psim_unit;

/* Returned by value so that it can stand in a printf argument list. */
typedef struct {
    char text[32];
} psim_shown;

psim_shown psim_show(double value, psim_unit unit); /* "6.746 uA": four digits */
psim_shown psim_show_time(psim_time t);             /* "1.299 us": exact up to seven digits */
psim_shown psim_show_digits(double value, psim_unit unit, int digits);
/* How to write such a value, for error messages: "a voltage such as 2.8V". */
const char *psim_unit_hint(psim_unit unit);

/* Each takes one whole word and returns false if it is not such a value. None depends on the
 * locale. A time other than 0 needs its unit, and may not exceed PSIM_TIME_LIMIT. */
bool psim_parse_integer(const char *word, uint64_t *value);
bool psim_parse_value(const char *word, psim_unit unit, double *value);
bool psim_parse_time(const char *word, psim_time *t);

static inline uint64_t psim_min(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t psim_max(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static inline double psim_seconds(psim_time t) {
    return (double)t * 1e-12;
}

static inline psim_time psim_time_from(double seconds) {
    return (psim_time)(seconds * 1e12 + 0.5);
}

#endif
