/* Plays steps on a twin of the tape's board, and sums up how much sense they made on one bus. */
#ifndef PSIM_SOURCES_SUSPECTS_TWIN_H
#define PSIM_SOURCES_SUSPECTS_TWIN_H

#include "sim/sources/suspects/tape.h"

/* Timing is left out: a draft's edges are not those that a mended driver would make. So is all
 * that the real run waived or expected. */
typedef struct {
    uint64_t bytes;
    uint64_t unselected; /* clocks on the serial bus */
    uint64_t broken;     /* how often bits made no byte, or the byte reached no working chip */
    uint64_t nonsense;   /* those, and how often a chip could do nothing with a byte */
    unsigned others;     /* the remaining errors and warnings, such as those about settings */
    unsigned meanings;   /* how many different things the chips took bytes to mean */
    bool reached;        /* a chip took part */
    bool answered;       /* an I2C address was acknowledged */
    bool lit;            /* a display showed a picture at some time */
} psim_outcome;

/* `steps` stand for the tape's own, from the source's first on. Gives up once there is more
 * nonsense than `patience`. False when out of memory. */
bool psim_twin_play(const psim_tape *tape, const psim_step *steps, psim_bus_kind bus, uint64_t seed,
                    uint64_t patience, psim_outcome *outcome);

/* Asked now and then whether the rest of the tape is of any use. */
typedef bool psim_twin_hope(void *context);

/* Plays the tape on a new `board`. Unless `statement` is NULL, it replaces that of the chip with
 * this index, and the traffic before the source is left out. False if `hope`, which may be NULL,
 * has ended it early. */
bool psim_twin_recast(const psim_tape *tape, psim_board *board, int chip, const char *statement,
                      psim_twin_hope *hope, void *context);

/* Whether the tape as it is never shows a picture. Only then is it played, and summed up, whole. */
bool psim_twin_stays_blank(const psim_tape *tape, psim_bus_kind bus, uint64_t seed,
                           psim_outcome *outcome);
/* Whether its frame has both dark and clear pixels. */
bool psim_shows_picture(psim_chip *chip, psim_time t);

#endif
