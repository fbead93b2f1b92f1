/* What the driver has done, and guesses at what it meant. The chip tells the advice what happens
 * through the functions here, and its own behaviour depends on nothing that they keep. */
#ifndef PSIM_MODELS_STE2002_ADVICE_H
#define PSIM_MODELS_STE2002_ADVICE_H

#include "models/display/condition.h"
#include "models/display/unseen.h"
#include "models/display/writes.h"
#include "models/ste2002/diags.h"
#include "models/ste2002/registers.h"

/* What can keep the picture from the eye. */
enum { STE_HELD_IN_RESET = PSIM_UNPOWERED + 1, STE_POWERED_DOWN, STE_BLANK, STE_WASHED_OUT };
enum { STE_CP, STE_PRS, STE_VOP, STE_BS, STE_GENERATOR_REGISTERS };

typedef struct {
    psim_history picture;
    psim_cause set[2][STE_GENERATOR_REGISTERS]; /* by PE: what last changed each */
    bool tuned; /* one of them changed as the glass was washed out, or since */
} ste_history;

typedef struct {
    /* The chip's count of data bytes, at these moments. */
    uint64_t stored_at_reset;

    unsigned vop_writes;
    bool vop_jumped; /* by more than a change of contrast would take, and to no good */
    bool vop_just_written, bias_written;
    psim_cause vop_cause;
    psim_cause stray_display_control; /* by nothing, if there is none */
    bool mx, data_order;              /* as of the last command */

    bool needs_reset;
    psim_cause first_use;    /* while it needs one */
    bool joined, ram_unseen; /* a capture began after the last reset; after power-up */
    psim_condition conditions[STE_CONDITIONS];

    psim_writes writes;
    ste_history history;
    psim_unseen unseen;
} ste_advice;

/* advice.c: power and resets */
void psim_ste_heed_start(psim_chip *chip);
void psim_ste_heed_power(psim_chip *chip);
void psim_ste_heed_reset(psim_chip *chip);
void psim_ste_finish(psim_chip *chip, psim_time t);
/* Whether a capture began after the driver set the chip up, so that its registers are unknown. */
bool psim_ste_set_up_unseen(psim_chip *chip);

/* advice.c: bytes */
/* Until the chip has stored this many, data bytes need none of the calls here. */
uint64_t psim_ste_heedless_until(psim_chip *chip);
/* Before the chip acts on it. */
void psim_ste_heed_byte(psim_chip *chip, uint8_t byte, bool dc, psim_time t);
/* After the chip has carried it out, or found that it is no instruction, on that page. */
void psim_ste_heed_command(psim_chip *chip, const ste_look *before, unsigned page, uint8_t byte,
                           bool done, psim_time t);
/* When `writes.due` has come. */
void psim_ste_heed_tick(psim_chip *chip);
/* What SDIN carried while the chip was sending its address. True if the master meant to read. */
bool psim_ste_heed_read_back(psim_chip *chip, uint8_t ignored, bool dc, psim_time t);

/* picture.c */
/* Starts and stops the conditions' clocks, and raises those that have lasted a frame. Returns when
 * the next will have. */
psim_time psim_ste_judge_picture(psim_chip *chip, psim_time t);
/* Raises all that stand. */
void psim_ste_judge_last_picture(psim_chip *chip, psim_time t);
/* Whether the display, once on, would raise something about its voltages; about undefined RAM. */
bool psim_ste_needs_cure(psim_chip *chip);
int psim_ste_undefined_cell(psim_chip *chip);

/* history.c */
void psim_ste_start_history(psim_chip *chip, psim_time t);
/* After `cause` changed an option, a pin, all of RAM, or the registers, which were `before`. */
void psim_ste_heed_look(psim_chip *chip, const ste_look *before, const psim_cause *cause);
/* Before any byte: notices a picture that plain data bytes have drawn. */
void psim_ste_look_for_ink(psim_chip *chip);
void psim_ste_heed_stored(psim_chip *chip, unsigned cell, uint8_t byte, psim_time t);
/* The history, with all that has happened to RAM since it was last told. */
ste_history psim_ste_history_now(psim_chip *chip);

/* unseen.c */
void psim_ste_check_left_off(psim_chip *chip);
bool psim_ste_why_invisible(psim_chip *chip, char *reason, psim_time t);

#endif
