/* What matters about each word of the program, were it run. Worked out once, so that the
 * instructions that matter to nobody cost one look at a table. */
#ifndef PSIM_SOURCES_AVR_CODE_H
#define PSIM_SOURCES_AVR_CODE_H

#include "sim/sources/avr/mcu.h"

typedef enum {
    CODE_PLAIN,
    CODE_STORE, /* changes something other than the registers, SREG and the stack */
    CODE_SPM,
    CODE_PUSH,
    CODE_CALL,
    CODE_RETURN,
    CODE_SLEEP,
    CODE_WDR,
    /* From here on, they need a look before they run. */
    CODE_JUMP_TO_SELF,
    CODE_WATCHED_LOAD, /* see cpu_watch_input() */
    CODE_POLL,         /* begins a loop that only waits for a bit: while (!(SPSR & _BV(SPIF))); */
    CODE_COUNTDOWN,    /* begins a loop that only counts down: _delay_ms(), delayMicroseconds() */
    CODE_DELAY_CHECK,  /* where Arduino's delay() compares the microseconds gone by with 1000 */
    /* Not to be run. */
    CODE_OUTSIDE,
    CODE_ABORT,
    CODE_BAD_INTERRUPT
} code_kind;

enum { CODE_DELAY_STEP_US = 1000 };
enum { CODE_LONGEST = 10 }; /* the most bytes that a word's kind depends on */

/* The registers that a CODE_COUNTDOWN counts in, low byte first. */
typedef struct {
    uint8_t registers[4];
    unsigned bytes;  /* 0: no such loop begins here */
    unsigned cycles; /* for one turn */
    unsigned words;
} code_counter;

/* The bit that a CODE_POLL waits for. */
typedef struct {
    unsigned address;
    uint8_t mask, waiting; /* it goes round while the masked byte is this */
    unsigned cycles;       /* for one turn; 0: no such loop begins here */
    unsigned words;
} code_poll;

/* What an instruction does to RAM or an I/O register. */
typedef struct {
    unsigned address, size; /* 0 bytes: nothing */
    bool reads, writes;
} code_access;

uint16_t code_word(const avr_t *avr, uint32_t address);
code_kind code_classify(const avr_t *avr, uint32_t address);
code_counter code_countdown(const avr_t *avr, uint32_t address);
code_poll code_poll_at(const avr_t *avr, uint32_t address);
/* Whether it takes one cycle, and touches only r0 to r31 and the flags of arithmetic. */
bool code_is_arithmetic(uint16_t word);
/* Of the instruction that is about to run. */
code_access code_access_of(const avr_t *avr);
/* The low one of the four registers that a CODE_DELAY_CHECK compares. */
unsigned code_delay_register(const avr_t *avr, uint32_t address);

#endif
