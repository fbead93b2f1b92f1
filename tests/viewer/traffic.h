/* Seeded runs for the history's tests. */
#ifndef PANELSIM_TESTS_VIEWER_TRAFFIC_H
#define PANELSIM_TESTS_VIEWER_TRAFFIC_H

#include "viewer/history/snapshot.h"

#include <check.h>

enum { LCD, VCOM }; /* the chips of traffic_play() */

/* A lit STE2002 called lcd, with clear RAM, on the bus of that name. */
void traffic_light_display(psim_board *board, const char *bus);
/* Drawing, commands, VCOM writes, waits, resets, settings and faults, on all three buses. */
void traffic_play(psim_board *board, uint64_t seed, unsigned statements);
/* More statements, for the chips that it added. */
void traffic_go_on(psim_board *board, uint64_t seed, unsigned statements);

history *traffic_begin(uint64_t seed);
void traffic_end(history *past);
/* Frees the board too. */
void traffic_free(history *past);

/* All that the window shows of the first two chips. It settles both boards. */
void assert_same_state(psim_board *visited, psim_board *straight);

TCase *recording_tests(void);
TCase *replay_tests(void);
TCase *search_tests(void);
TCase *wave_tests(void);

#endif
