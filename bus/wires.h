/* I2C lines that rise as RC curves. A line falls at once. After its release, each decoder gets the
 * rising edge when the line reaches the V_IH of its chips, and not at all if it falls before. */
#ifndef PSIM_BUS_WIRES_H
#define PSIM_BUS_WIRES_H

#include "bus/i2c.h"

void psim_wires_init(psim_wires_state *wires);
/* Forgets the rises that are under way. */
void psim_wires_restart(psim_bus *bus);
/* Works out every threshold and delay again. Part of psim_bus_refresh(). */
void psim_wires_refresh(psim_bus *bus);
/* From now on the master raises the line through so many ohms; see psim_master_pull. */
void psim_wires_pull(psim_bus *bus, unsigned at, double ohms);

/* The long way of an edge: the I2C lines in `changed` have just become what `seen` says. */
void psim_wires_edge(psim_bus *bus, unsigned changed);
/* psim_bus_short_path() for slow lines. */
bool psim_wires_short_path(psim_bus *bus, psim_time t, psim_lines lines);
/* A chip began or ceased to pull SDA at `t`. Tells the listeners too. */
void psim_wires_chip_pulled(psim_bus *bus, psim_time t);
/* Takes the clock to `end`, through every rise and timer on the way. */
void psim_wires_advance(psim_bus *bus, psim_time end);
/* Waits until the master sees those of `lines` high that nothing holds low. False, at once, if one
 * of them never will be. */
bool psim_wires_await(psim_bus *bus, psim_lines lines);
/* When the latest edge reaches the last chip that it ever reaches. */
psim_time psim_wires_last_edge(const psim_bus *bus);
/* At the end of a run: lets time pass until the released lines have arrived. */
void psim_wires_come_to_rest(psim_bus *bus);
psim_time psim_wires_next_change(const psim_bus *bus);
/* The levels for a waveform at `t`. */
psim_lines psim_wires_shown(psim_bus *bus, psim_time t);

/* For wires_timing.c: finds `next` again. */
void psim_wires_plan(psim_bus *bus);

#endif
