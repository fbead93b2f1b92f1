/* A listener that has to have every edge of a long run may collect them in a list, where each costs
 * a store instead of an event, and is called now and then between two edges. */
#ifndef PSIM_BUS_TAP_H
#define PSIM_BUS_TAP_H

#include "bus/lines.h"

enum { PSIM_TAP_SLACK = 40 }; /* edges: the list has room for a leap past its `end` */

typedef struct psim_tap {
    /* Plain edges come here instead of as PSIM_EVENT_DRIVE, before they take effect. The listener
     * adds the others itself. One may change no line. */
    psim_edge *next, *end;
    psim_time due;
    /* Called before the clock moves on to `t`, if the list is full or `t` is not before `due`. It
     * leaves room for an edge. It may look at the board, and advance it up to `t`. */
    void (*attend)(struct psim_tap *self, psim_time t);
} psim_tap;

#endif
