/* What the firmware has done with each pin, wired or not. */
#ifndef PSIM_SOURCES_AVR_ACTIVITY_H
#define PSIM_SOURCES_AVR_ACTIVITY_H

#include "sim/sources/avr/trail.h"

enum { ACTIVITY_LOG_SIZE = 1 << 17 };
#define ACTIVITY_QUICK PSIM_MS(2)

/* A pin moves when the MCU starts or stops driving it low, so open drains count too. */
typedef struct {
    bool low, driven, by_peripheral;
    uint64_t moves, quick_moves; /* the second came within ACTIVITY_QUICK of the one before */
    psim_time latest;
    psim_time longest_low;
    psim_time first;
    psim_origin origin; /* of the first move */
} pin_activity;

/* Starts zeroed. */
typedef struct {
    pin_activity pin[MCU_PINS];
    size_t logged;
    uint8_t log[ACTIVITY_LOG_SIZE]; /* the pins of the first moves, in order */
} mcu_activity;

/* Once the log is full, peripherals need not tell of their edges. */
static inline bool activity_is_logging(const mcu_activity *activity) {
    return activity->logged < ACTIVITY_LOG_SIZE;
}

/* The MCU now drives the pin at `level`, or has let go of it. */
void activity_note(mcu_activity *activity, code_trail *trail, mcu_pin pin, psim_level level);
/* For a pin that is driven, and has moved before. */
void activity_move(mcu_activity *activity, mcu_pin pin, psim_time now);

/* How a pin behaved beside a clock, as far as the log goes. */
typedef struct {
    unsigned low, high; /* at that many rising edges */
    unsigned moves;
    unsigned within_byte; /* moves that came 1 to 7 clocks after its last */
    unsigned clock_high;  /* moves while the clock was high, once it ran */
    unsigned late;        /* moves after the first byte */
} pin_manner;

void activity_compare(const mcu_activity *activity, mcu_pin clock, pin_manner manner[MCU_PINS]);

#endif
