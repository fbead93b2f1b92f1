/* How well traffic suits a display, from what the chip makes of it. No part is named here. */
#ifndef PSIM_SOURCES_SUSPECTS_FIT_H
#define PSIM_SOURCES_SUSPECTS_FIT_H

#include "sim/board/board.h"
#include "sim/support/list.h"

enum { PSIM_MOST_MEANINGS = 48 };

/* A display as it might be fitted: a part, on one of its buses, at one of its addresses. */
typedef struct {
    const psim_part *part;
    char options[64];   /* " bus=i2c sa=1" */
    char interface[16]; /* "i2c" */
    bool is_variant, nine_bits;
    psim_bus_kind bus;
    unsigned address;
} psim_candidate;
typedef PSIM_LIST(psim_candidate) psim_candidates;

/* In the order of the list of parts, the usual module first. `buses` has a bit for each that is
 * wanted. False when out of memory. */
bool psim_list_candidates(psim_candidates *list, unsigned buses);

typedef struct {
    psim_candidate candidate;
    uint64_t commands, data;
    uint64_t dropped;
    uint64_t sent, framing;     /* all bytes on its bus; I2C's addresses and control bytes */
    uint64_t broken;            /* frames on the serial bus that end inside a byte */
    uint64_t runs, longest_run; /* of data */
    unsigned width;             /* of the frame */
    unsigned meanings;          /* how many different instructions it got */
    uint64_t nonsense;          /* how often it could do nothing with a byte */
    unsigned faults; /* 1 for each other warning and 2 for each error; timing does not count */
    bool foreign;    /* the chip itself says that the driver is another part's */
    bool visible;    /* at some time, what its RAM held could be seen */
} psim_fit;

/* Watches one chip of a board. */
typedef struct {
    psim_board *board;
    const char *name;
    const char *meanings[PSIM_MOST_MEANINGS];
    uint64_t run;
    bool enough; /* more bytes would tell no more */
    psim_fit fit;
} psim_fitting;

/* The chip may be added later. False when out of memory. */
bool psim_fitting_begin(psim_fitting *fitting, psim_board *board, const char *name);
/* As it stands. Its `nonsense` and `broken` can only grow, and `foreign` stays. */
psim_fit psim_fitting_so_far(const psim_fitting *fitting);
/* After psim_finish(). */
psim_fit psim_fitting_end(psim_fitting *fitting);

/* What a chip took a byte for, by the name of its PSIM_EVENT_ACTION. */
typedef enum {
    PSIM_TOOK_FRAMING,
    PSIM_TOOK_DATA,
    PSIM_TOOK_JUNK,
    PSIM_TOOK_ARGUMENT,
    PSIM_TOOK_COMMAND
} psim_taken_as;
psim_taken_as psim_took(const char *action);

/* Whether the traffic is for a display of this kind at all; and whether it also sets it up and
 * draws, with nothing to complain of. */
bool psim_fit_is_plausible(const psim_fit *fit);
bool psim_fit_is_clean(const psim_fit *fit);
/* Whether no display at all could find a set-up or a picture in these bits. */
bool psim_fit_is_hopeless(const psim_fit *fit);
/* Whether so few of the bytes were anything but data that they set no display up. */
bool psim_fit_lacks_commands(const psim_fit *fit);
/* From a fit so far: false if it cannot be clean, with `most_bytes` in all. */
bool psim_fit_may_be_clean(const psim_fit *fit, uint64_t most_bytes);
/* From a fit so far: false if it cannot become better than that one. */
bool psim_fit_may_be_better(const psim_fit *fit, const psim_fit *than);
/* Between two parts, a small difference is none. */
bool psim_fit_is_better(const psim_fit *fit, const psim_fit *than);

#endif
