/* Follows whether a display's RAM holds a picture, at no cost to most data bytes. Ink is a written
 * bit, in a row on show, that is not the paper's. */
#ifndef PSIM_MODELS_DISPLAY_HISTORY_H
#define PSIM_MODELS_DISPLAY_HISTORY_H

#include "models/display/page_ram.h"
#include "models/display/sight.h"

/* The first and the last obstacle of every part. Its own are numbered between them. */
enum { PSIM_UNPOWERED = 0, PSIM_EMPTY = PSIM_MAX_OBSTACLES - 1 };

typedef struct {
    psim_sight sight;
    /* There is a picture for as long as this cell keeps its ink, so only the byte that overwrites
     * it needs a look. */
    int witness;
    uint64_t stored_at_search;
    /* The part keeps these three up to date. */
    uint8_t shown[PSIM_MAX_BANKS]; /* for each bank, the bits whose rows are scanned */
    uint8_t paper;
    bool all_on;
} psim_history;

void psim_history_start(psim_history *h);

static inline void psim_history_show_row(psim_history *h, const psim_ram_layout *layout,
                                         unsigned row) {
    h->shown[row / 8] |= (uint8_t)(1U << psim_ram_bit(layout, row));
}

/* The most basic that stands; PSIM_EMPTY if none does. */
static inline unsigned psim_first_obstacle(const psim_history *h) {
    return (unsigned)__builtin_ctz(h->sight.standing | 1U << PSIM_EMPTY);
}

/* Before any byte, change or look: notices a picture that plain data bytes have drawn. */
void psim_history_catch_up(psim_history *h, const psim_page_ram *ram);
/* After `byte` went into `cell`. Raises `flicker` if that keeps wiping the picture. */
void psim_history_stored(psim_chip *chip, psim_history *h, const psim_page_ram *ram, unsigned cell,
                         uint8_t byte, const psim_diag_kind *flicker, const char *section,
                         psim_time t);
/* After `cause` changed an option, a pin, a register or all of RAM. `obstacles` are the part's own
 * that stand now. Judge each as if the others were gone, so that the byte which lifts one is not
 * blamed for the next. */
void psim_history_changed(psim_history *h, const psim_page_ram *ram, unsigned obstacles,
                          const psim_cause *cause);

/* Until the chip has stored this many bytes, none can take the picture away. */
static inline uint64_t psim_history_safe_until(const psim_history *h, const psim_page_ram *ram) {
    /* Whatever is drawn on an empty RAM lasts until the pointer comes round. */
    return h->witness == PSIM_NO_CELL ? h->stored_at_search + psim_ram_lap(ram)
                                      : psim_ram_reaches(ram, (unsigned)h->witness);
}

/* A cause that puts the registers back: a reset, or the power. */
static inline bool psim_is_reset(const psim_cause *cause) {
    return cause->by != PSIM_BY_COMMAND && cause->by != PSIM_BY_OPTION;
}

#endif
