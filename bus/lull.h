/* What a burst finds out after the edges, said ahead of them. See include/panelsim_lull.h. */
#ifndef PSIM_BUS_LULL_H
#define PSIM_BUS_LULL_H

#include "bus/bus.h"
#include "panelsim_lull.h"

bool psim_bus_find_lull(const psim_bus *bus, psim_lull *lull);

#endif
