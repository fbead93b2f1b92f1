/* What a display driver sends to an STE2002, as pin changes: a set-up, then runs of random picture
 * data at random places, with the commands between them. All timing is legal. */
#ifndef BENCH_TRAFFIC_H
#define BENCH_TRAFFIC_H

#include "panelsim.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { TRAFFIC_BANKS = 13, TRAFFIC_COLUMNS = 128 };
enum { TRAFFIC_RAM_SIZE = TRAFFIC_BANKS * TRAFFIC_COLUMNS };

typedef enum { TRAFFIC_I2C, TRAFFIC_SERIAL, TRAFFIC_PARALLEL } traffic_bus;

typedef struct {
    const char *title;
    traffic_bus bus;
    const char *chip;  /* for psim_add_chip() */
    const char *clock; /* for psim_clock(): about the same rate from the built-in master */
    psim_time low, high;
} traffic_mode;

enum { TRAFFIC_MODES = 4 };
extern const traffic_mode traffic_modes[TRAFFIC_MODES];

/* Commands that turn the display on with a VLCD and bias that suit MUX 65. */
enum { TRAFFIC_SET_UP_SIZE = 9 };
extern const uint8_t traffic_set_up[TRAFFIC_SET_UP_SIZE];

typedef struct {
    const traffic_mode *mode;
    psim_edge *edges; /* each changes at least one line */
    size_t count;
    uint8_t ram[TRAFFIC_RAM_SIZE]; /* what the chip must hold at the end, if it starts with zeros */
} traffic;

/* Whole transfers, until there are at least `edges`. */
void traffic_make(traffic *result, const traffic_mode *mode, size_t edges);
/* The same with whole pictures. */
void traffic_make_pictures(traffic *result, const traffic_mode *mode, size_t edges);
void traffic_free(traffic *made);
uint8_t traffic_random_byte(uint64_t *state);

#ifdef __cplusplus
}
#endif
#endif
