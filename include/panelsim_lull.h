/* For panelsim's own SystemC and Verilator adapters alone: when edges may wait. It is installed
 * because they are source. Do not use it yourself. A later version may drop this header, and its
 * psim_find_lull() may always return false, which costs an adapter nothing but speed.
 *
 * A lull is a run of data that the chips only store. Edges that keep to its rules raise nothing and
 * leave psim_outputs as it is, but for the ACKs that `answer` foretells. So the adapter may collect
 * them, and give them to psim_feed() before it next turns to the board. */
#ifndef PANELSIM_LULL_H
#define PANELSIM_LULL_H

#include "panelsim.h"

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* One edge of `clock` takes the data, and no other line moves with it; the other edge is its
 * return. A serial or parallel lull begins at a take. */
typedef struct {
    psim_lines clock, data; /* no other line moves */
    psim_lines taking;      /* the clock's level after a take */
    size_t takes;           /* there are at most so many */
    psim_time until;        /* every edge is before this */

    /* The least times up to a take: from a take, from a return, and from a change of data. */
    psim_time period, lead, set_up;
    psim_time width; /* from a take to the return */
    psim_time hold;  /* to a change of data: on I2C from a return, otherwise from a take */

    /* On I2C alone, `answer` is not 0. The chips pull SDA from that long after each byte's eighth
     * return until that long after its ninth. SDA moves only while SCL is low, `answer` or more
     * after it last did, and but for those two returns within `longest_hold`. The lull begins
     * between two bytes, with these as the latest edges. */
    psim_time answer, longest_hold;
    psim_time echo; /* `hold` spares a first change of SDA that comes so soon after their answer */
    psim_time took, returned, changed;
} psim_lull;

/* Whether one begins now. It may as a serial or parallel data byte is taken, and as an ACK ends. */
bool psim_find_lull(const psim_board *board, psim_lull *lull);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
