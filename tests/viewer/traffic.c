#include "tests/viewer/traffic.h"

#include <stdio.h>

history *traffic_begin(uint64_t seed) {
    history *past = history_begin(psim_board_new(seed));
    ck_assert_ptr_nonnull(past);
    return past;
}

void traffic_end(history *past) {
    psim_problem problem;
    psim_finish(past->board);
    ck_assert(history_end(past, &problem));
}

void traffic_free(history *past) {
    psim_board *board = past->board;
    history_free(past);
    psim_board_free(board);
}

void traffic_light_display(psim_board *board, const char *bus) {
    /* Bias 1/9, VOP 102, PRS 1, automatic pump, normal display. */
    static const uint8_t set_up[] = {0x21, 0x12, 0xE6, 0x20, 0x05, 0x17, 0x0C};
    char chip[64];
    snprintf(chip, sizeof chip, "lcd ste2002 ram=zero bus=%s", bus);
    ck_assert_int_eq(psim_add_chip(board, chip), PSIM_OK);
    psim_command(board, "lcd", set_up, sizeof set_up);
}

static void play_mishap(psim_board *board, uint64_t *random) {
    switch (psim_random(random) % 8) {
    case 0:
        psim_set(board, "lcd.temp", psim_random(random) % 2 ? "60C" : "5C");
        break;
    case 1:
        psim_pin_set(board, psim_pin_find(board, "vcom.wp"), (psim_level)(psim_random(random) % 3));
        break;
    case 2:
        psim_power(board, "vcom", false);
        if (psim_wait(board, PSIM_MS(2)) == PSIM_OK)
            psim_power(board, "vcom", true);
        break;
    case 3:
        psim_inject(board, psim_random(random) % 2 ? "nack 2" : "glitch scl");
        break;
    case 4:
        psim_command(board, "lcd", &(uint8_t){(uint8_t)psim_random(random)}, 1);
        break;
    case 5:
        psim_command(board, "lcd", (const uint8_t[]){0x21, 0x01, 0x20}, 3); /* checker board */
        break;
    case 6:
        psim_board_settle(board);
        break;
    default:
        psim_add_chip(board, "late ste2002 sa=1"); /* refused from the second time on */
        break;
    }
}

static void play_statement(psim_board *board, uint64_t *random) {
    uint8_t bytes[48];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)psim_random(random);
    switch (psim_random(random) % 8) {
    case 0: /* page 0, set Y, set X, scroll */
        psim_command(board, "lcd",
                     (const uint8_t[]){0x20, 0x40 | bytes[0] % 9, 0x80 | bytes[1], 0x02}, 4);
        break;
    case 1:
        psim_wait(board, psim_random(random) % PSIM_MS(40));
        break;
    case 2:
        psim_i2c_write(board, 0x4F, bytes, 1);
        break;
    case 3:
        play_mishap(board, random);
        break;
    default:
        psim_data(board, "lcd", bytes, 1 + bytes[0] % sizeof bytes);
        break;
    }
}

void traffic_play(psim_board *board, uint64_t seed, unsigned statements) {
    traffic_light_display(board, psim_bus_names[seed % PSIM_BUS_COUNT]);
    if (!psim_board_stopped(board))
        psim_add_chip(board, seed % 2 ? "vcom stvm100 wp=1 t_w=20ms" : "vcom lm8342 wp=1 t_w=20ms");
    if (seed % 4 == 3)
        psim_wires(board, "i2c pullup=3k vdd=3V");
    traffic_go_on(board, seed, statements);
}

void traffic_go_on(psim_board *board, uint64_t seed, unsigned statements) {
    for (unsigned line = 1; line <= statements && !psim_board_stopped(board); line++) {
        psim_set_origin(board, line % 16 ? "main.vec" : "other.vec", line);
        play_statement(board, &seed);
    }
}

void assert_same_state(psim_board *visited, psim_board *straight) {
    static snapshot one, other;
    psim_board_settle(visited);
    psim_board_settle(straight);
    ck_assert_uint_eq(psim_now(visited), psim_now(straight));
    ck_assert_uint_eq(psim_levels(visited), psim_levels(straight));
    for (int chip = LCD; chip <= VCOM; chip++) {
        snapshot_take(&one, visited, chip);
        snapshot_take(&other, straight, chip);
        ck_assert_int_eq(one.chip_count, other.chip_count);
        ck_assert_mem_eq(one.chips, other.chips, sizeof one.chips);
        ck_assert_mem_eq(&one.ram, &other.ram, sizeof one.ram);
        ck_assert_mem_eq(&one.frame, &other.frame, sizeof one.frame);
        ck_assert_mem_eq(&one.panel, &other.panel, sizeof one.panel);
    }
}

Suite *test_suite(void) {
    Suite *suite = suite_create("history");
    suite_add_tcase(suite, replay_tests());
    suite_add_tcase(suite, recording_tests());
    suite_add_tcase(suite, search_tests());
    suite_add_tcase(suite, wave_tests());
    return suite;
}
