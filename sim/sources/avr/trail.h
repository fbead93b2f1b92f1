/* Where the firmware is, in the user's terms. A transfer is made deep in a library or in an
 * interrupt handler, so the calls that led there are followed. */
#ifndef PSIM_SOURCES_AVR_TRAIL_H
#define PSIM_SOURCES_AVR_TRAIL_H

#include "sim/sources/avr/diags.h"
#include "sim/sources/avr/firmware.h"
#include "sim/stacks/debug_info.h"

enum { TRAIL_DEPTH = 64, TRAIL_TEXT_SIZE = 512 };

typedef struct {
    uint32_t pc; /* of the call, or of the instruction that was interrupted */
    uint16_t sp; /* once the return address was pushed */
    bool interrupt;
    uint64_t key; /* of this frame and those outside it; 0 until it is needed */
} trail_frame;

/* The latest frame that began at some address of RAM. */
typedef struct {
    uint32_t pc;
    uint16_t outer; /* the `sp` of the frame outside it, or 0 */
    bool interrupt, used;
} trail_link;

typedef struct {
    const firmware_file *file;
    psim_debug_info *info;
    psim_book *book; /* the board's */
    psim_board *board;

    psim_map stacks; /* by key, filled when first needed */
    char **labels;   /* for each word of the program, the same; they stand in for lines */
    uint32_t words;
    trail_frame frames[TRAIL_DEPTH];
    unsigned depth;
    trail_link *links;    /* by `sp`. They keep the frames of an RTOS's other tasks. */
    uint32_t pc;          /* of the latest instruction */
    const char *reported; /* the label that the board has as its origin, or NULL */
} code_trail;

/* `end` is the size of the program. False when out of memory. */
bool trail_init(code_trail *trail, const firmware_file *file, uint32_t end, psim_board *board);
void trail_free(code_trail *trail);

/* A return address was pushed. */
void trail_enter(code_trail *trail, trail_frame frame);
/* A return to `pc` began with the stack pointer at `sp`. That may be in another task's stack. */
void trail_return(code_trail *trail, uint16_t sp, uint32_t pc);
/* The stack pointer was moved to `sp` in some other way. */
void trail_leave(code_trail *trail, uint16_t sp);

/* Makes the present place the origin of the board's diagnostics. */
void trail_blame(code_trail *trail);
/* "PC 0x01a4 (main+0x1c, demo.c:12)", with as much as is known. */
void trail_describe(code_trail *trail, char text[TRAIL_TEXT_SIZE]);
/* For PSIM_RAISE(): a finding at the present place and time. */
psim_finding trail_finding(code_trail *trail, avr_diag diag);
/* Raises a mistake on the MCU's own side of the pins. */
void trail_warn(code_trail *trail, avr_diag diag, const char *mistake);

#endif
