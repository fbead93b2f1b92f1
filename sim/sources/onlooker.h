/* A window that watches a program while it runs, sets its pace, and presses its buttons. */
#ifndef PSIM_SOURCES_ONLOOKER_H
#define PSIM_SOURCES_ONLOOKER_H

#include "panelsim.h"

enum { PSIM_MAX_BUTTONS = 32 };

/* Only the source knows which of its names mean one pin. */
#define PSIM_SAME_BUTTON "--key: %s and %s are the same pin; a pin has one key"

typedef struct {
    psim_time until; /* the program may run while the clock is before this; PSIM_NEVER: flat out */
    uint32_t high;   /* a bit for each button: the level that it gives its pin */
} psim_pace;

/* Its functions are called on the source's thread. */
typedef struct psim_onlooker psim_onlooker;
struct psim_onlooker {
    /* The pins that have a button, by the source's own names for them. */
    const char *pins[PSIM_MAX_BUTTONS];
    size_t button_count;

    /* The board is new and has no chips. False when out of memory. */
    bool (*attach)(psim_onlooker *self, psim_board *board);
    /* A vector's expectation failed. */
    void (*failed)(psim_onlooker *self, const char *file, unsigned line, const char *message);
    /* Shows the run so far. While the program is to wait, this blocks for a few milliseconds at
     * most. False once the window has been closed. */
    bool (*pace)(psim_onlooker *self, bool in_debugger, psim_pace *pace);
    /* The run is over, and the board is about to be freed. */
    void (*leave)(psim_onlooker *self);
};

#endif
