/* Seeded traffic for one chip that is alone on its board, as the chips of other simulators are. */
#ifndef PANELSIM_TESTS_LONE_CHIP_H
#define PANELSIM_TESTS_LONE_CHIP_H

#include "traffic.h"

/* Parts with their options: each part, on each kind of bus that it has. */
enum { LONE_CHIPS = 13 };
extern const char *const lone_chips[LONE_CHIPS];

psim_board *lone_chip_board(const char *part, uint64_t seed);
/* What a master drives for writes, reads and pauses. The caller frees `edges`. */
waveform lone_chip_traffic(const char *part, uint64_t seed, unsigned transfers, bool damaged);

#endif
