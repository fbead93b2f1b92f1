/* Asking a board a question never changes it. */
#include "snapshot.h"
#include "traffic.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static psim_board *play(uint64_t seed, const waveform *wave, bool looks) {
    psim_board *board = full_board(seed);
    for (size_t i = 0; i < wave->count; i++) {
        if (wave->edges[i].t >= psim_now(board))
            psim_drive(board, wave->edges[i].t, wave->edges[i].lines);
        if (looks && i < 3000)
            probe(board, "vcom", "dac");
        if (looks && i % 64 == 0)
            psim_passed(board, true);
    }
    psim_advance(board, wave->end);
    psim_finish(board);
    return board;
}

START_TEST(probes_and_verdicts_between_damaged_edges_change_nothing) {
    uint64_t random = _i;
    waveform wave = record_traffic(_i, 12);
    damage(&wave, &random, 40);
    psim_board *plain = play(_i, &wave, false);
    psim_board *watched = play(_i, &wave, true);
    char *expected = board_snapshot(plain);
    require_same(expected, board_snapshot(watched));
    free(expected);
    free(wave.edges);
    psim_board_free(plain);
    psim_board_free(watched);
}
END_TEST

START_TEST(a_probe_shows_the_edge_that_is_still_in_the_spike_filter) {
    psim_board *board = psim_board_new(1);
    REQUIRE_OK(board, psim_add_chip(board, "vcom stvm100 wp=1"));
    psim_i2c_start(board);
    psim_i2c_send(board, VCOM_ADDRESS << 1);
    psim_i2c_send(board, 42 << 1);
    const psim_lines others = PSIM_IDLE & ~(PSIM_SCL | PSIM_SDA);
    psim_drive(board, psim_now(board) + PSIM_NS(300), others);
    psim_drive(board, psim_now(board) + PSIM_US(2), others | PSIM_SCL);
    psim_drive(board, psim_now(board) + PSIM_US(2), PSIM_IDLE);
    ck_assert_double_eq(probe(board, "vcom", "busy"), 1);
    /* That STOP was a spike after all. */
    psim_drive(board, psim_now(board) + PSIM_NS(20), others | PSIM_SCL);
    psim_wait(board, PSIM_US(1));
    ck_assert_double_eq(probe(board, "vcom", "busy"), 0);
    psim_board_free(board);
}
END_TEST

START_TEST(a_run_that_would_fail_at_its_end_has_not_passed) {
    psim_board *board = display_board(1, "ram=zero");
    /* PRS=0 and VOP=1 give 2.98 V, under VLCD's 4.5 V, and no frame has gone by. */
    SEND_COMMANDS(board, "lcd", 0x21, 0x81, 0x20, 0x17, 0x0C);
    psim_diag diag;
    ck_assert(!psim_passed(board, false));
    ck_assert(!psim_get_diag(board, 0, &diag));
    SEND_COMMANDS(board, "lcd", 0x22, 0x09, 0x21, 0x12, 0xE6, 0x20, 0x05);
    ck_assert(psim_passed(board, true));
    psim_board_free(board);
}
END_TEST

START_TEST(the_verdict_is_the_same_before_and_after_the_end) {
    uint64_t random = _i;
    psim_board *board = display_board(_i, "ram=zero");
    drive_display(board, "lcd", &random, _i % 4);
    const bool lax = psim_passed(board, false);
    const bool strict = psim_passed(board, true);
    psim_finish(board);
    psim_severity worst = PSIM_NOTE;
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        worst = diag.severity > worst ? diag.severity : worst;
    ck_assert(lax == (worst < PSIM_ERROR) && strict == (worst == PSIM_NOTE));
    psim_board_free(board);
}
END_TEST

START_TEST(a_checkpoint_keeps_a_stuck_pin_and_the_level_behind_it) {
    psim_board *board = psim_board_new(1);
    REQUIRE_OK(board, psim_add_chip(board, "vcom stvm100 wp=0"));
    const psim_pin wp = psim_pin_find(board, "vcom.wp");
    REQUIRE_OK(board, psim_inject(board, "stuck vcom.wp 0 for=1ms"));
    psim_pin_set(board, wp, PSIM_HIGH);
    psim_checkpoint *held = psim_checkpoint_take(board);
    psim_wait(board, PSIM_MS(2));
    psim_pin_set(board, wp, PSIM_FLOATING);
    REQUIRE_OK(board, psim_checkpoint_restore(board, held));
    ck_assert_int_eq(psim_pin_get(board, wp), PSIM_LOW);
    psim_wait(board, PSIM_MS(2));
    ck_assert_int_eq(psim_pin_get(board, wp), PSIM_HIGH);
    psim_checkpoint_free(held);
    psim_board_free(board);
}
END_TEST

/* A quick glass, caught while pictures tear across it. A listener keeps edges from bursts. */
static psim_frame torn_panel(int which, bool singly) {
    static const char *const options[] = {"ste2002 bus=i2c", "ste2002 bus=serial",
                                          "ste2002 bus=parallel", "pcd8544"};
    char statement[64];
    snprintf(statement, sizeof statement, "lcd %s response=5ms", options[which]);
    psim_board *board = psim_board_new(1);
    REQUIRE_OK(board, psim_add_chip(board, statement));
    psim_clock(board, "serial 300kHz");
    psim_clock(board, "parallel 40kHz");
    psim_watch_panels(board);
    waveform wave = {0};
    if (singly)
        record_masters(board, &wave);
    if (which == 3)
        SEND_COMMANDS(board, "lcd", 0x21, 0xBF, 0x14, 0x20, 0x0C);
    else
        SEND_COMMANDS(board, "lcd", 0x21, 0x12, 0xE5, 0x20, 0x05, 0x17, 0x0C);
    uint64_t random = 1;
    uint8_t bytes[5000];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)random_below(&random, 256);
    REQUIRE_OK(board, psim_data(board, "lcd", bytes, sizeof bytes));
    psim_frame panel = {0};
    REQUIRE_OK(board, psim_get_panel(board, "lcd", &panel));
    psim_board_free(board);
    free(wave.edges);
    return panel;
}

START_TEST(a_watched_glass_gets_each_byte_of_a_burst_at_its_time) {
    const psim_frame singly = torn_panel(_i, true), in_bursts = torn_panel(_i, false);
    ck_assert(memcmp(singly.pixels, singly.pixels + 1, singly.width) != 0);
    ck_assert(memcmp(singly.pixels, in_bursts.pixels, sizeof singly.pixels) == 0);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("looking");
    TCase *tests = tcase_create("looking");
    tcase_add_loop_test(tests, probes_and_verdicts_between_damaged_edges_change_nothing, 0, 6);
    tcase_add_test(tests, a_probe_shows_the_edge_that_is_still_in_the_spike_filter);
    tcase_add_test(tests, a_run_that_would_fail_at_its_end_has_not_passed);
    tcase_add_loop_test(tests, the_verdict_is_the_same_before_and_after_the_end, 0, 40);
    tcase_add_test(tests, a_checkpoint_keeps_a_stuck_pin_and_the_level_behind_it);
    tcase_add_loop_test(tests, a_watched_glass_gets_each_byte_of_a_burst_at_its_time, 0, 4);
    suite_add_tcase(suite, tests);
    return suite;
}
