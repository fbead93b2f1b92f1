/* The MCU as a debugger has it: stopped or running, with its memories and registers laid open.
 * motion.c runs and stops it, and target.c does the rest. */
#ifndef PSIM_SOURCES_AVR_GDB_TARGET_H
#define PSIM_SOURCES_AVR_GDB_TARGET_H

#include "sim/sources/avr/cpu.h"

/* r0 to r31, SREG, SP and PC, each with its low byte first. */
enum { IMAGE_SREG = 32, IMAGE_SP = 33, IMAGE_PC = 35, IMAGE_SIZE = 39 };

/* The numbers are those of the protocol's Z packets. */
typedef enum { POINT_SOFT, POINT_HARD, POINT_WRITE, POINT_READ, POINT_ACCESS } point_kind;

typedef struct {
    point_kind kind;
    uint32_t address, size;
} debug_point;

typedef enum {
    STOP_NONE,
    STOP_TRAP, /* a breakpoint, a BREAK instruction, or the end of a step */
    STOP_WATCH,
    STOP_ENDED /* it has halted or crashed */
} stop_reason;

typedef struct {
    avr_cpu *cpu;
    PSIM_LIST(debug_point) points;
    uint8_t *breaks; /* for each word of flash, whether it has a breakpoint */
    size_t watchpoints;

    bool stepping;
    uint32_t step_from, step_to; /* a step goes on while the PC is among these */
    uint32_t return_pc;          /* of the interrupt that a step is waiting out, if `return_sp` */
    uint16_t return_sp;
    bool leaving;    /* it has stopped at this instruction, so a breakpoint there is behind it */
    bool calling;    /* the debugger has moved SP, as it does to call a function */
    debug_point hit; /* after STOP_WATCH, with the address that was touched */

    bool reloaded;        /* the flash may hold another program than the file */
    firmware_file loaded; /* that program, once it has a `path` */
} debug_target;

/* False when out of memory. Free it either way, and after the CPU's last use. */
bool target_init(debug_target *target, avr_cpu *cpu);
void target_free(debug_target *target);

/* Addresses are the GNU tools' (hex.h). Returns how many of the bytes there are. Looking changes
 * nothing. */
size_t target_read(const debug_target *target, uint32_t address, uint8_t *bytes, size_t count);
/* All or none. An I/O register is written as the firmware would write it. */
bool target_write(debug_target *target, uint32_t address, const uint8_t *bytes, size_t count);
void target_get_registers(const debug_target *target, uint8_t image[IMAGE_SIZE]);
bool target_set_registers(debug_target *target, const uint8_t image[IMAGE_SIZE]);
/* As by its RESET pin. A crash that came before stays in the verdict. */
void target_reset(debug_target *target);
/* Call before it runs on, so that diagnostics speak of the program that was loaded. */
void target_adopt_program(debug_target *target);

bool target_set_point(debug_target *target, debug_point point, bool present);
/* With `stepping`, it runs one instruction, and then for as long as `from` <= PC < `to`. */
void target_resume(debug_target *target, bool stepping, uint32_t from, uint32_t to);
/* As cpu_run(). */
stop_reason target_run(debug_target *target, psim_time end);

#endif
