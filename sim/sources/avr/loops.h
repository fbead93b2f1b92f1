/* Skips the turns of a waiting loop that cannot matter. Only whole turns are skipped, and never
 * past `horizon`, the next cycle at which anything else happens, so no edge moves by a cycle. */
#ifndef PSIM_SOURCES_AVR_LOOPS_H
#define PSIM_SOURCES_AVR_LOOPS_H

#include "sim/sources/avr/code.h"

/* The CPU at one instruction, to be compared when it comes there again. */
typedef struct {
    uint32_t pc;
    mcu_cycle cycle;
    uint64_t changes, reads;
    uint8_t registers[32], sreg[8];
    uint16_t sp;
    int8_t interrupt_state;
} loop_mark;

typedef struct {
    avr_t *avr;
    /* The caller counts what may make one turn differ from the last. */
    uint64_t changes;          /* stores, interrupts, timers, edges */
    uint64_t reads;            /* of registers that change with time, or on being read */
    uint8_t count;             /* what the latest of those gave */
    unsigned cycles_per_count; /* 0 unless that was a count that micros() can go by */

    loop_mark idle;
    unsigned jumps, patience; /* backward jumps since `idle` was marked, and how many to allow */
    code_poll poll;           /* the latest, which is at `poll_pc` */
    uint32_t poll_pc;
    loop_mark delay;
    uint8_t delay_count; /* the timer's count at that mark */
} loop_skipper;

static inline void loops_note_read(loop_skipper *loops, uint8_t count, unsigned cycles_per_count) {
    loops->reads++;
    loops->count = count;
    loops->cycles_per_count = cycles_per_count;
}

/* Call each with avr->pc at the instruction that is about to run. */

/* After a backward jump: a loop whose every turn is the same, polling for something. */
void loops_skip_idle(loop_skipper *loops, mcu_cycle horizon);
void loops_skip_poll(loop_skipper *loops, mcu_cycle horizon);      /* at a CODE_POLL */
void loops_skip_countdown(loop_skipper *loops, mcu_cycle horizon); /* at a CODE_COUNTDOWN */
void loops_skip_delay(loop_skipper *loops, mcu_cycle horizon);     /* at a CODE_DELAY_CHECK */

#endif
