/* What a window and the program in it tell each other, across their threads. */
#ifndef PANELSIM_VIEWER_REINS_H
#define PANELSIM_VIEWER_REINS_H

#include "sim/sources/onlooker.h"
#include "viewer/history/record.h"

#include <stdatomic.h>

typedef struct {
    int32_t key; /* SDL's code */
    char pin[16];
    bool pulls_high;

    /* Under the lock. */
    bool held;     /* the key is */
    unsigned taps; /* presses that the program has yet to get */

    /* The source's. */
    bool down;
    psim_time settled; /* before then, it does not move again */
} rein_button;

/* How far the program may run: until the clock or the tape has come there. */
typedef struct {
    psim_time until;
    uint64_t step; /* UINT64_MAX for no limit */
} leeway;

typedef struct {
    psim_onlooker onlooker; /* first, so that it leads back here */
    recorder *onto;
    rein_button buttons[PSIM_MAX_BUTTONS];
    atomic_bool in_debugger;
    _Atomic psim_time held_at; /* where the leeway holds the program; PSIM_NEVER while it may run */

    pthread_mutex_t lock;
    pthread_cond_t loosened;
    leeway allowed;
    bool closed;
} reins;

/* The program may not run yet. */
void reins_init(reins *self);
void reins_free(reins *self);

void reins_allow(reins *self, leeway allowed);
void reins_press(reins *self, size_t index, bool held);
void reins_close(reins *self);

#endif
