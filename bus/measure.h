/* Measures whole bytes' worth of edges at once. It takes only bytes whose edges make plain clock
 * cycles and whose every interval is clear of the limits, and it changes nothing on the bus. */
#ifndef PSIM_BUS_MEASURE_H
#define PSIM_BUS_MEASURE_H

#include "bus/cycle.h"
#include "bus/event.h"

typedef enum {
    PSIM_FORM_I2C,
    PSIM_FORM_SLOW_I2C,
    PSIM_FORM_SERIAL,
    PSIM_FORM_SERIAL_9,
    PSIM_FORM_PARALLEL,
    PSIM_FORM_6800
} psim_byte_form;

typedef struct {
    psim_lines clock, data;
    unsigned cycles; /* in a byte */
    bool i2c, slow;
    bool inverted; /* the clock's falling edge takes the data */
} psim_byte_shape;

static const psim_byte_shape psim_byte_shapes[] = {
    [PSIM_FORM_I2C] = {PSIM_SCL, PSIM_SDA, 9, .i2c = true},
    [PSIM_FORM_SLOW_I2C] = {PSIM_SCL, PSIM_SDA, 9, .i2c = true, .slow = true},
    [PSIM_FORM_SERIAL] = {PSIM_SCLK, PSIM_SDIN, 8},
    [PSIM_FORM_SERIAL_9] = {PSIM_SCLK, PSIM_SDIN, 9},
    [PSIM_FORM_PARALLEL] = {PSIM_E, PSIM_DB, 1},
    [PSIM_FORM_6800] = {PSIM_E, PSIM_DB, 1, .inverted = true}};

/* Runs CALL with the form's shape as a constant, so that each form gets a loop of its own. */
#define PSIM_FOR_SHAPE(form, CALL)                                               \
    ((form) == PSIM_FORM_I2C        ? CALL(psim_byte_shapes[PSIM_FORM_I2C])      \
     : (form) == PSIM_FORM_SLOW_I2C ? CALL(psim_byte_shapes[PSIM_FORM_SLOW_I2C]) \
     : (form) == PSIM_FORM_SERIAL   ? CALL(psim_byte_shapes[PSIM_FORM_SERIAL])   \
     : (form) == PSIM_FORM_SERIAL_9 ? CALL(psim_byte_shapes[PSIM_FORM_SERIAL_9]) \
     : (form) == PSIM_FORM_PARALLEL ? CALL(psim_byte_shapes[PSIM_FORM_PARALLEL]) \
                                    : CALL(psim_byte_shapes[PSIM_FORM_6800]))

enum { PSIM_MOST_MEASURED = 576, PSIM_MEASURE_SLACK = 8 };

typedef struct {
    psim_byte_form form;
    psim_cycle_limits limit;   /* `hold` counts from the fall, and only on I2C */
    psim_time hold_max, spike; /* I2C only */
    psim_time fall_to_fall;    /* slow I2C only */
    unsigned mask, want;       /* of a byte's nine bits, those in `mask` must be as in `want` */
} psim_byte_rules;

/* Just after the rise that ends a byte. */
typedef struct {
    const psim_edge *edge; /* the next */
    psim_time t;
    psim_lines lines;
    psim_time t_fall; /* of the clock before that; needed only on slow I2C */
} psim_byte_start;

typedef struct {
    psim_byte_rules rules;
    psim_byte_start first;
    const psim_edge *end;
    size_t most;       /* bytes; at most PSIM_MOST_MEASURED */
    psim_time horizon; /* bytes after this are of no use, though a few may be taken */

    size_t count;
    uint8_t bytes[PSIM_MOST_MEASURED + PSIM_MEASURE_SLACK];
    uint16_t ends[PSIM_MOST_MEASURED + PSIM_MEASURE_SLACK]; /* edges up to each byte's end */
} psim_measuring;

/* Whether this processor can run the first two of these. */
bool psim_has_avx2(void);
/* Each adds to `count`, `bytes` and `ends`. False if there may be more bytes, which it cannot take.
 */
bool psim_measure_steady(psim_measuring *m);
bool psim_measure_stretches(psim_measuring *m);
void psim_measure_portably(psim_measuring *m);

PSIM_INLINE void psim_measure(psim_measuring *m, bool with_avx2) {
    m->count = 0;
    if (!with_avx2 || !(psim_measure_steady(m) || psim_measure_stretches(m)))
        psim_measure_portably(m);
}

/* As psim_take_cycles(), on ideal I2C lines or the serial bus, where psim_has_avx2(). It takes
 * fewer kinds of cycle, and if false it has changed nothing. */
bool psim_take_steady_cycles(psim_byte_start *at, const psim_edge *end,
                             const psim_byte_rules *rules, unsigned count, unsigned *bits);

/* Where the bytes that were taken so far end. */
PSIM_INLINE psim_byte_start psim_measured_end(const psim_measuring *m) {
    if (m->count == 0)
        return m->first;
    const psim_edge *next = m->first.edge + m->ends[m->count - 1];
    psim_byte_start at = {next, next[-1].t, next[-1].lines};
    if (m->rules.form == PSIM_FORM_SLOW_I2C)
        at.t_fall = psim_last_i2c_fall(next)->t;
    return at;
}

PSIM_INLINE uint8_t psim_byte_among(psim_byte_shape shape, unsigned bits) {
    return (uint8_t)(shape.i2c ? bits >> 1U : bits);
}

#endif
