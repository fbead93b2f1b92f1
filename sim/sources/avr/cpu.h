/* Runs the firmware, one instruction at a time, in step with the board. */
#ifndef PSIM_SOURCES_AVR_CPU_H
#define PSIM_SOURCES_AVR_CPU_H

#include "sim/sources/avr/listening.h"
#include "sim/sources/avr/peripherals.h"

typedef enum { CPU_RUNNING, CPU_HALTED, CPU_CRASHED } cpu_state;

typedef struct {
    FILE *uart;       /* NULL drops what the firmware prints */
    bool restarts;    /* a watchdog reset or a jump to 0 is no crash */
    bool every_cycle; /* skip no turn of any loop */
} cpu_options;

typedef struct {
    avr_t *avr;
    cpu_options options;
    code_trail *trail;
    mcu_pins pins;
    mcu_activity *activity;
    loop_skipper loops;
    mcu_peripherals around;
    uint8_t *kinds; /* a code_kind for each word of flash */
    uint8_t *leads; /* for each, how many from it on can be run in one go with the one after them */
    uint32_t end;   /* of the program */
    uint32_t exit_address;
    input_watch input;

    cpu_state state;
    int exit_status;  /* what exit() got, once CPU_HALTED */
    char reason[160]; /* once CPU_CRASHED */
    mcu_cycle until;  /* where cpu_run() returns; a change of the clock brings it forward */
    unsigned vector;  /* of the latest interrupt */
    uint32_t interrupted_pc;
    bool may_reach_0; /* a jump there is a debugger's doing */
} avr_cpu;

/* Call before any use of libsimavr, which otherwise prints to standard output. */
void cpu_silence_simavr(void);

/* `avr` holds a program of `end` bytes. False when out of memory. */
bool cpu_init(avr_cpu *cpu, avr_t *avr, uint32_t end, const mcu_type *type, const wiring *wires,
              code_trail *trail, cpu_options options);
void cpu_free(avr_cpu *cpu);

/* From now on, `cpu->input.looked` is set if the firmware looks for input that it has not had. */
void cpu_watch_input(avr_cpu *cpu);

/* Runs on towards `end` for a while, or until the state changes. The board's clock follows. */
void cpu_run(avr_cpu *cpu, psim_time end);
/* Raises avr.crash or avr.exit_status, and is true, if the firmware has ended so. */
bool cpu_raise_failure(avr_cpu *cpu);

/* ---- For a debugger ---- */

/* cpu_run() in parts: steps may be taken while the cycle is below `cpu->until`. */
void cpu_begin_slice(avr_cpu *cpu, psim_time end);
/* An instruction, or a stretch of sleep. True if an interrupt's handler was entered after it. */
bool cpu_step(avr_cpu *cpu, bool may_skip);
void cpu_end_slice(avr_cpu *cpu);

void cpu_reset(avr_cpu *cpu);
void cpu_jump(avr_cpu *cpu, uint32_t pc);
void cpu_poke(avr_cpu *cpu, avr_io_addr_t address, uint8_t value);
/* Those bytes of flash were written. */
void cpu_note_flash(avr_cpu *cpu, uint32_t address, uint32_t count);
/* The flash now holds `file`. False, and nothing has changed, when out of memory. */
bool cpu_change_program(avr_cpu *cpu, const firmware_file *file, uint32_t end);

#endif
