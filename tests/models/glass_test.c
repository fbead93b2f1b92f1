/* The glass, against the formulas of docs/parts/glass.md. */
#include "models/glass/raster.h"

#include <check.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { COLUMNS = 128, CLEAR = 40, DARK = 215 }; /* about 15 and 85 % */

static psim_board *board;
static psim_frame panel;

#define COMMANDS(...)                                                                         \
    ck_assert_int_eq(                                                                         \
        psim_command(board, "lcd", (uint8_t[]){__VA_ARGS__}, sizeof(uint8_t[]){__VA_ARGS__}), \
        PSIM_OK)

/* MUX 65 at bias 1/9 on an external VLCD, with the top half of bank 0 dark. */
static void show(const char *options) {
    char text[200];
    uint8_t bar[COLUMNS];
    snprintf(text, sizeof text, "lcd ste2002 bus=parallel ram=zero vlcd_in=9.885V %s", options);
    ck_assert_int_eq(psim_add_chip(board, text), PSIM_OK);
    memset(bar, 0xF0, sizeof bar);
    psim_data(board, "lcd", bar, sizeof bar);
    COMMANDS(0x22, 0x09, 0x21, 0x12, 0x20, 0x0C);
}

static int darkness(unsigned line) {
    ck_assert_int_eq(psim_get_panel(board, NULL, &panel), PSIM_OK);
    return panel.pixels[(size_t)line * COLUMNS];
}

static double probe(const char *name) {
    double value = NAN;
    ck_assert_int_eq(psim_probe(board, name, &value), PSIM_OK);
    return value;
}

static void set_volts(const char *option, double volts) {
    char text[32];
    snprintf(text, sizeof text, "%.6f", volts);
    ck_assert_int_eq(psim_set(board, option, text), PSIM_OK);
}

START_TEST(at_6_85_vth_a_clear_pixel_is_at_the_threshold) {
    show("");
    set_volts("lcd.vlcd_in", 6.85 * 1.45);
    ck_assert_double_eq_tol(probe("lcd.v_off"), 1.45, 0.006);
    ck_assert_double_eq_tol(probe("lcd.v_on") / probe("lcd.v_off"), sqrt(145.0 / 113), 1e-9);
}
END_TEST

START_TEST(the_curve_runs_from_10_to_90_percent_over_its_steepness) {
    show("steepness=1.2");
    set_volts("lcd.vth", probe("lcd.v_on"));
    ck_assert_double_eq_tol(darkness(0), 25.5, 1);
    set_volts("lcd.vth", probe("lcd.v_on") / 1.2);
    ck_assert_double_eq_tol(darkness(0), 229.5, 1);
}
END_TEST

START_TEST(too_little_vlcd_is_pale_and_too_much_is_dark) {
    show("");
    ck_assert(darkness(0) > DARK && darkness(4) < CLEAR);
    set_volts("lcd.vlcd_in", 8.5);
    ck_assert_int_lt(darkness(0), CLEAR);
    set_volts("lcd.vlcd_in", 11.5);
    ck_assert_int_gt(darkness(4), DARK);
}
END_TEST

START_TEST(the_wrong_bias_is_muddy_at_any_vlcd) {
    show("");
    const int best = darkness(0) - darkness(4);
    COMMANDS(0x21, 0x17);
    for (int tenths = 45; tenths <= 145; tenths++) {
        set_volts("lcd.vlcd_in", tenths / 10.0);
        ck_assert_int_lt(darkness(0) - darkness(4), best - 30);
    }
}
END_TEST

START_TEST(tc3_cancels_the_drift_of_the_default_glass) {
    show("vlcd_in=none");
    COMMANDS(0x21, 0xE5, 0x06, 0x20, 0x05, 0x17);
    const int at_27 = darkness(4);
    psim_set(board, "lcd.temp", "80C");
    ck_assert_int_eq(darkness(4), at_27);
    COMMANDS(0x21, 0x04);
    ck_assert_int_gt(darkness(4), at_27 + 50);
}
END_TEST

START_TEST(the_advice_gives_a_good_picture) {
    show("vlcd_in=none vth=1.2V");
    COMMANDS(0x21, 0x14, 0xC0, 0x20, 0x17);
    psim_finish(board);
    /* 1.2 V * 1.065 / mean(0.1659, 0.1465) = 8.18 V = 6.83 V + 45 * 30.3 mV */
    psim_diag diag;
    int advised = 0;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        advised += strstr(diag.message, "PRS=1, VOP=45, BS=2") != NULL;
    ck_assert_int_eq(advised, 2);
    COMMANDS(0x05, 0x21, 0x80 + 45, 0x12);
    ck_assert(darkness(0) > DARK && darkness(4) < CLEAR);
}
END_TEST

START_TEST(a_change_has_a_ninth_to_go_after_the_response_time) {
    psim_watch_panels(board);
    show("response=200ms");
    psim_wait(board, PSIM_S(10));
    const int dark = darkness(0);
    COMMANDS(0x24);
    psim_wait(board, PSIM_MS(200));
    ck_assert_double_eq_tol(darkness(0), dark / 9.0, 1);
}
END_TEST

START_TEST(a_write_during_a_scan_tears) {
    psim_watch_panels(board);
    show("response=0");
    const psim_time line_time = PSIM_S(1) / 75 / 65;
    psim_wait(board, line_time * (65 + 30) + line_time / 2);
    ck_assert_double_eq(probe("lcd.scan_line"), 30);
    COMMANDS(0x0D);
    psim_wait(board, line_time * 10);
    ck_assert(darkness(30) < CLEAR && darkness(31) > DARK && darkness(40) > DARK &&
              darkness(41) < CLEAR);
}
END_TEST

START_TEST(scrolling_smears) {
    psim_watch_panels(board);
    show("");
    psim_wait(board, PSIM_S(1));
    COMMANDS(0x03);
    psim_wait(board, PSIM_MS(35));
    ck_assert(darkness(0) > 80 && darkness(0) < 180 && darkness(4) > 80 && darkness(4) < 180);
    psim_wait(board, PSIM_S(1));
    ck_assert(darkness(0) < CLEAR && darkness(4) > DARK);
}
END_TEST

START_TEST(looking_at_the_glass_does_not_change_it) {
    psim_watch_panels(board);
    show("");
    psim_checkpoint *start = psim_checkpoint_take(board);
    psim_frame seen[2];
    for (int looks = 0; looks < 2; looks++) {
        psim_checkpoint_restore(board, start);
        COMMANDS(0x21, 0x01);
        for (int step = 0; step < 100; step++) {
            psim_wait(board, PSIM_US(517));
            if (looks)
                darkness(0);
        }
        psim_get_panel(board, "lcd", &seen[looks]);
    }
    ck_assert_mem_eq(seen[0].pixels, seen[1].pixels, (size_t)65 * COLUMNS);
    psim_checkpoint_free(start);
}
END_TEST

START_TEST(the_patch_flickers_by_the_error_in_vcom) {
    /* Code 64: 10 V / 2 * (1 - 65/128 * 100k / (20 * 25k)) = 4.4921875 V */
    psim_add_chip(board, "vcom stvm100 rset=25k r1=100k r2=100k optimum=4.4921875V");
    ck_assert_double_eq_tol(probe("vcom.flicker"), 0, 1e-9);
    psim_set(board, "vcom.optimum", "4.2921875V");
    ck_assert_double_eq_tol(probe("vcom.flicker"), 2 * tanh(0.2), 1e-9);
    const int even = darkness(0);
    psim_wait(board, PSIM_MS(17));
    ck_assert_double_eq_tol(even - darkness(0), 255 * tanh(0.2), 1.5);
}
END_TEST

static void set_up(void) {
    board = psim_board_new(1);
}

static void tear_down(void) {
    psim_board_free(board);
}

/* 84 columns are some for the vector instructions, and some left over. */
START_TEST(each_pixel_fades_exponentially_to_the_last_bit) {
    enum { WIDTH = 84 };
    static PSIM_GLASS(1, WIDTH) glass;
    const psim_glass_line line = PSIM_GLASS_LINE(glass, 0);
    const psim_crystal crystal = {2, 1.1, 0.1};
    uint64_t random = 1;
    size_t wrong = 0;
    for (int round = 0; round < 2000; round++) {
        const psim_line_drive before = line.state->drive;
        const psim_time gap = psim_random(&random) % PSIM_S(1) >> round % 24;
        uint16_t expected[WIDTH];
        for (unsigned x = 0; x < WIDTH; x++) {
            const double goal = before.selected[x / 64] >> x % 64 & 1 ? before.on : before.off;
            line.darkness[x] = (uint16_t)psim_random(&random);
            expected[x] = (uint16_t)lround(goal + (line.darkness[x] - goal) *
                                                      pow(9, -psim_seconds(gap) / 0.1));
        }
        const uint64_t dice = psim_random(&random);
        const psim_line_drive next = {
            {dice, psim_random(&random)}, (uint16_t)dice, (uint16_t)(dice >> 16U)};
        psim_glass_scan(&line, &crystal, &next, line.state->since + gap);
        wrong += memcmp(line.darkness, expected, sizeof expected) != 0;
    }
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("glass");
    TCase *tests = tcase_create("glass");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, each_pixel_fades_exponentially_to_the_last_bit);
    tcase_add_test(tests, at_6_85_vth_a_clear_pixel_is_at_the_threshold);
    tcase_add_test(tests, the_curve_runs_from_10_to_90_percent_over_its_steepness);
    tcase_add_test(tests, too_little_vlcd_is_pale_and_too_much_is_dark);
    tcase_add_test(tests, the_wrong_bias_is_muddy_at_any_vlcd);
    tcase_add_test(tests, tc3_cancels_the_drift_of_the_default_glass);
    tcase_add_test(tests, the_advice_gives_a_good_picture);
    tcase_add_test(tests, a_change_has_a_ninth_to_go_after_the_response_time);
    tcase_add_test(tests, a_write_during_a_scan_tears);
    tcase_add_test(tests, scrolling_smears);
    tcase_add_test(tests, looking_at_the_glass_does_not_change_it);
    tcase_add_test(tests, the_patch_flickers_by_the_error_in_vcom);
    suite_add_tcase(suite, tests);
    return suite;
}
