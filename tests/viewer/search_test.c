#include "tests/viewer/traffic.h"
#include "viewer/history/search.h"

#include <math.h>
#include <string.h>

enum { FILL = 600, SET_UP_BYTES = 7 };

static double probe_at(history *past, moment when, const char *name) {
    double value = NAN;
    history_seek(past, when);
    ck_assert_int_eq(psim_probe(past->board, name, &value), PSIM_OK);
    return value;
}

/* Line 1 sets up, line 2 fills 600 cells with 0x11, line 3 goes to bank 0, column 5, line 4 writes
 * 0x22 there, and line 5 waits. */
static history *drawing(const char *bus) {
    uint8_t fill[FILL];
    memset(fill, 0x11, sizeof fill);
    history *past = traffic_begin(0);
    psim_board *board = past->board;
    psim_set_origin(board, "draw.vec", 1);
    traffic_light_display(board, bus);
    psim_set_origin(board, "draw.vec", 2);
    psim_data(board, "lcd", fill, sizeof fill);
    psim_set_origin(board, "draw.vec", 3);
    psim_command(board, "lcd", (const uint8_t[]){0x40, 0x85}, 2);
    psim_set_origin(board, "draw.vec", 4);
    psim_data(board, "lcd", &(uint8_t){0x22}, 1);
    psim_set_origin(board, "draw.vec", 5);
    psim_wait(board, PSIM_MS(100));
    traffic_end(past);
    return past;
}

static int count_stops(history *past, stop_kind kind) {
    int count = 0;
    for (moment when = past->start; search_stop(past, kind, FORWARD, LCD, &when);)
        count++;
    return count;
}

static moment run_to(history *past, const char *text, direction way, moment from) {
    condition wanted;
    psim_problem problem;
    ck_assert(condition_parse(past, text, &wanted, &problem));
    ck_assert_msg(search_condition(past, &wanted, way, &from), "%s never turns true", text);
    return from;
}

START_TEST(steps_stop_once_for_each_byte_transaction_and_line) {
    history *past = drawing(psim_bus_names[_i]);
    /* On I2C, each of the four transfers has an address and a control byte. The parallel bus shows
     * only the three changes between commands and data. */
    ck_assert_int_eq(count_stops(past, STOP_BYTE),
                     SET_UP_BYTES + FILL + 3 + (_i == PSIM_BUS_I2C ? 8 : 0));
    ck_assert_int_eq(count_stops(past, STOP_TRANSACTION), _i == PSIM_BUS_PARALLEL ? 3 : 4);
    ck_assert_int_eq(count_stops(past, STOP_LINE), 5);
    traffic_free(past);
}
END_TEST

START_TEST(a_step_by_byte_shows_what_the_byte_did) {
    history *past = drawing(psim_bus_names[_i]);
    moment when = past->end;
    ck_assert(search_stop(past, STOP_BYTE, BACK, LCD, &when));
    ck_assert_double_eq(probe_at(past, when, "lcd.ram[0][5]"), 0x22);
    ck_assert_uint_eq(past->at.line, 4);
    ck_assert(search_stop(past, STOP_BYTE, BACK, LCD, &when));
    ck_assert_double_eq(probe_at(past, when, "lcd.ram[0][5]"), 0x11);
    traffic_free(past);
}
END_TEST

START_TEST(the_writer_of_a_cell_is_the_latest_up_to_the_cursor) {
    history *past = drawing(psim_bus_names[_i]);
    moment when = past->end;
    ck_assert(search_writer(past, LCD, 5, &when));
    ck_assert_double_eq(probe_at(past, when, "lcd.ram[0][5]"), 0x22);
    ck_assert_uint_eq(past->at.line, 4);

    moment again = when;
    ck_assert(search_writer(past, LCD, 5, &again));
    ck_assert_uint_eq(again.t, when.t);

    when = moment_at(when.t - 1);
    ck_assert(search_writer(past, LCD, 5, &when));
    ck_assert_double_eq(probe_at(past, when, "lcd.x"), 6);
    ck_assert_uint_eq(past->at.line, 2);
    ck_assert(!search_writer(past, LCD, 6, &when));
    traffic_free(past);
}
END_TEST

START_TEST(a_cursor_inside_a_spike_does_not_take_it_for_an_edge) {
    history *past = traffic_begin(0);
    psim_board *board = past->board;
    psim_add_chip(board, "vcom stvm100 wp=1");
    psim_i2c_start(board);
    psim_i2c_send(board, 0x9E);
    /* Code 127 with P=1 is all ones. The first fall of the eighth clock lasts 20 ns. */
    psim_time t = psim_now(board) + PSIM_US(1), spike = 0;
    psim_drive(board, t, PSIM_IDLE & ~PSIM_SCL);
    for (int bit = 1; bit <= 8; bit++) {
        psim_drive(board, t += PSIM_US(2), PSIM_IDLE);
        if (bit == 8) {
            psim_drive(board, spike = t += PSIM_US(1), PSIM_IDLE & ~PSIM_SCL);
            psim_drive(board, t + PSIM_NS(20), PSIM_IDLE);
        }
        psim_drive(board, t += PSIM_US(2), PSIM_IDLE & ~PSIM_SCL);
    }
    psim_wait(board, PSIM_US(2));
    traffic_end(past);
    history_seek(past, moment_at(spike));
    ck_assert_uint_eq(psim_chip_driven(board), 0);
    history_seek(past, moment_at(t));
    ck_assert_uint_eq(psim_chip_driven(board), PSIM_SDA); /* the ACK */
    traffic_free(past);
}
END_TEST

START_TEST(a_frame_step_is_one_period_of_the_frame_rate) {
    history *past = drawing("serial");
    moment when = past->end;
    ck_assert(search_stop(past, STOP_FRAME, BACK, LCD, &when));
    ck_assert_double_eq_tol(psim_seconds(past->end.t - when.t), 1.0 / 75, 1e-12);
    traffic_free(past);
}
END_TEST

START_TEST(statements_that_take_no_time_are_steps_of_their_own) {
    history *past = traffic_begin(0);
    psim_add_chip(past->board, "vcom stvm100");
    for (unsigned line = 1; line <= 3; line++) {
        psim_set_origin(past->board, "pins.vec", line);
        psim_pin_set(past->board, psim_pin_find(past->board, "vcom.wp"), line % 2);
    }
    traffic_end(past);
    moment when = past->start;
    for (unsigned line = 1; line <= 3; line++) {
        ck_assert(search_stop(past, STOP_LINE, FORWARD, 0, &when));
        history_seek(past, when);
        ck_assert_uint_eq(past->at.line, line);
        ck_assert_int_eq(psim_pin_get(past->board, psim_pin_find(past->board, "vcom.wp")),
                         line % 2);
    }
    traffic_free(past);
}
END_TEST

START_TEST(a_condition_stops_where_it_turns_true_in_either_direction) {
    history *past = drawing(psim_bus_names[_i]);
    const moment first = run_to(past, "lcd.x == 100", FORWARD, past->start);
    ck_assert_double_eq(probe_at(past, first, "lcd.x"), 100);
    ck_assert_double_eq(probe_at(past, moment_at(first.t - 1), "lcd.x"), 99);
    const moment second = run_to(past, "lcd.x=0x64", FORWARD, first);
    ck_assert_double_eq(probe_at(past, second, "lcd.y"), 1);
    ck_assert_uint_eq(run_to(past, "lcd.x >= 100", BACK, second).t, first.t);
    /* 600 bytes end at column 88 of bank 4. */
    ck_assert_double_eq(probe_at(past, run_to(past, "lcd.x == 100", BACK, past->end), "lcd.y"), 3);
    traffic_free(past);
}
END_TEST

START_TEST(a_condition_is_found_while_the_bus_rests) {
    history *past = traffic_begin(0);
    psim_add_chip(past->board, "vcom stvm100 wp=1");
    psim_i2c_write(past->board, 0x4F, &(uint8_t){0x54}, 1);
    psim_wait(past->board, PSIM_S(3600));
    traffic_end(past);
    const moment started = run_to(past, "vcom.busy", FORWARD, past->start);
    const moment ended = run_to(past, "vcom.busy", FORWARD, started);
    ck_assert_double_eq_tol(psim_seconds(ended.t - started.t), 0.1, 100e-9); /* t_W */
    ck_assert_uint_eq(run_to(past, "vcom.eeprom == 42", BACK, past->end).t, ended.t);
    ck_assert_uint_eq(run_to(past, "vcom.busy", BACK, ended).t, started.t);
    traffic_free(past);
}
END_TEST

START_TEST(a_bad_condition_says_what_is_wrong) {
    static const char *const cases[][2] = {{"lcd.vlcdd > 1V", "vlcd'"},
                                           {"lcd.x 5", "expected =="},
                                           {"lcd.vlcd >", "voltage"},
                                           {"lcd.x = 1 and", "unexpected 'and'"},
                                           {"== 5", "start with"}};
    history *past = drawing("i2c");
    for (size_t i = 0; i < PSIM_COUNT(cases); i++) {
        condition wanted;
        psim_problem problem;
        ck_assert(!condition_parse(past, cases[i][0], &wanted, &problem));
        ck_assert_msg(strstr(problem.text, cases[i][1]), "%s: %s", cases[i][0], problem.text);
    }
    traffic_free(past);
}
END_TEST

START_TEST(diagnostics_and_failures_are_stops_in_their_order) {
    history *past = traffic_begin(0);
    traffic_light_display(past->board, "i2c");
    for (unsigned line = 1; line <= 2; line++) {
        psim_set_origin(past->board, "bad.vec", line);
        psim_command(past->board, "lcd", &(uint8_t){0x4F}, 1); /* bank 15 */
    }
    psim_set_origin(past->board, "bad.vec", 3);
    recorder_note_failure(&past->recorder, "bad.vec", 3, "lcd.y is 0, expected 15");
    psim_waive(past->board, "ste2002.y_range");
    traffic_end(past);

    moment when = past->end;
    for (unsigned line = 3; line >= 1; line--) {
        ck_assert(search_stop(past, STOP_FINDING, BACK, LCD, &when));
        history_seek(past, when);
        ck_assert_uint_eq(past->at.line, line);
    }
    const finding *repeated =
        &past->found.list.items
             [past->found.marks.items[findings_marks_before(&past->found, when, false)].finding];
    ck_assert_str_eq(repeated->id, "ste2002.y_range");
    ck_assert_uint_eq(repeated->count, 2);
    ck_assert(repeated->accepted);
    traffic_free(past);
}
END_TEST

START_TEST(an_expected_diagnostic_stays_accepted_when_it_is_raised_again) {
    history *past = traffic_begin(0);
    traffic_light_display(past->board, "i2c");
    psim_command(past->board, "lcd", &(uint8_t){0x4F}, 1); /* bank 15 */
    ck_assert_uint_eq(psim_board_raised(past->board, "ste2002.y_range", true), 1);
    psim_command(past->board, "lcd", &(uint8_t){0x4F}, 1);
    traffic_end(past);
    unsigned seen = 0;
    for (size_t i = 0; i < past->found.list.count; i++)
        if (strcmp(past->found.list.items[i].id, "ste2002.y_range") == 0)
            ck_assert_int_eq(past->found.list.items[i].accepted, seen++ == 0);
    ck_assert_uint_eq(seen, 2);
    traffic_free(past);
}
END_TEST

START_TEST(endless_repeats_keep_a_bounded_number_of_marks_over_the_whole_run) {
    enum { REPEATS = 500000 };
    findings all = {0};
    for (uint64_t i = 0; i < REPEATS; i++)
        findings_add_failure(&all, moment_at(PSIM_MS(i)), "loop.vec", 1, "again");
    ck_assert_uint_eq(all.list.items[0].count, REPEATS);
    ck_assert_uint_lt(all.marks.count, REPEATS / 4);
    ck_assert_uint_eq(all.marks.items[0].when.t, 0);
    for (size_t i = 1; i < all.marks.count; i++)
        if (all.marks.items[i].when.t - all.marks.items[i - 1].when.t > PSIM_MS(REPEATS / 4000))
            ck_abort_msg("a gap before mark %zu would show on the timeline", i);
    findings_free(&all);
}
END_TEST

static bool find(history *past, const char *text, direction way, moment *when) {
    byte_pattern wanted;
    psim_problem problem;
    ck_assert(byte_pattern_parse(text, &wanted, &problem));
    return search_bytes(past, &wanted, way, when);
}

START_TEST(bytes_and_instructions_are_found_in_either_direction) {
    static const char *const texts[] = {"0x40 0x85", "40,85", "?? 85", "SET X", "x=5"};
    history *past = drawing(psim_bus_names[_i]);
    for (size_t i = 0; i < PSIM_COUNT(texts); i++) {
        moment ahead = past->start, behind = past->end;
        ck_assert(find(past, texts[i], FORWARD, &ahead) && find(past, texts[i], BACK, &behind));
        ck_assert_uint_eq(ahead.t, behind.t);
        ck_assert_double_eq(probe_at(past, ahead, "lcd.x"), 5);
        ck_assert_uint_eq(past->at.line, 3);
        ck_assert(!find(past, texts[i], FORWARD, &ahead) && !find(past, "85 40 85", BACK, &behind));
    }
    traffic_free(past);
}
END_TEST

START_TEST(a_match_is_found_once_wherever_the_checkpoints_fall) {
    history *past = drawing(psim_bus_names[_i]);
    ck_assert_uint_gt(past->segment_count, 2);
    for (int way = BACK; way <= FORWARD; way += 2) {
        int count = 0;
        for (moment when = way == BACK ? past->end : past->start;
             find(past, "11 11 11", (direction)way, &when);)
            count++;
        ck_assert_int_eq(count, FILL - 2);
    }
    traffic_free(past);
}
END_TEST

/* The set-up has PD = 0 and D = 1, and MY = 0 before any Y = 0. */
START_TEST(words_match_from_the_start_of_a_word) {
    history *past = drawing("i2c");
    moment when = past->start;
    ck_assert(!find(past, "D = 0", FORWARD, &when) && find(past, "pd=0", FORWARD, &when));
    when = past->start;
    ck_assert(find(past, "Y = 0", FORWARD, &when));
    history_seek(past, when);
    ck_assert_uint_eq(past->at.line, 3);
    traffic_free(past);
}
END_TEST

START_TEST(a_bad_pattern_names_the_word) {
    byte_pattern wanted;
    psim_problem problem;
    ck_assert(!byte_pattern_parse(" ", &wanted, &problem));
    ck_assert(!byte_pattern_parse("0x21 0x1FF", &wanted, &problem));
    ck_assert_ptr_nonnull(strstr(problem.text, "'0x1FF'"));
}
END_TEST

/* PRS=0 and VOP=40 give about 4.2 V, under the 4.5 V of Table 26. That is judged a frame later. */
START_TEST(a_late_diagnostic_is_on_the_byte_that_caused_it) {
    static const uint8_t fill[1280];
    history *past = traffic_begin(0);
    psim_board *board = past->board;
    traffic_light_display(board, psim_bus_names[_i]);
    psim_set_origin(board, "late.vec", 1);
    psim_command(board, "lcd", (const uint8_t[]){0x04, 0x21, 0xA8}, 3);
    psim_set_origin(board, "late.vec", 2);
    psim_data(board, "lcd", fill, sizeof fill);
    psim_wait(board, PSIM_MS(600));
    traffic_end(past);
    moment cause = past->start;
    ck_assert(find(past, "21 A8", FORWARD, &cause));
    size_t at = 0;
    while (at < past->found.list.count &&
           strcmp(past->found.list.items[at].id, "ste2002.vlcd_range") != 0)
        at++;
    ck_assert_uint_lt(at, past->found.list.count);
    const moment when = past->found.list.items[at].first;
    ck_assert_double_eq(probe_at(past, when, "lcd.vop"), 40);
    ck_assert_uint_eq(past->at.line, 1);
    ck_assert_uint_le(when.t, cause.t);
    traffic_free(past);
}
END_TEST

TCase *search_tests(void) {
    TCase *tests = tcase_create("search");
    tcase_add_loop_test(tests, steps_stop_once_for_each_byte_transaction_and_line, 0,
                        PSIM_BUS_COUNT);
    tcase_add_loop_test(tests, a_step_by_byte_shows_what_the_byte_did, 0, PSIM_BUS_COUNT);
    tcase_add_loop_test(tests, the_writer_of_a_cell_is_the_latest_up_to_the_cursor, 0,
                        PSIM_BUS_COUNT);
    tcase_add_test(tests, a_cursor_inside_a_spike_does_not_take_it_for_an_edge);
    tcase_add_test(tests, a_frame_step_is_one_period_of_the_frame_rate);
    tcase_add_test(tests, statements_that_take_no_time_are_steps_of_their_own);
    tcase_add_loop_test(tests, a_condition_stops_where_it_turns_true_in_either_direction, 0,
                        PSIM_BUS_COUNT);
    tcase_add_test(tests, a_condition_is_found_while_the_bus_rests);
    tcase_add_test(tests, a_bad_condition_says_what_is_wrong);
    tcase_add_test(tests, diagnostics_and_failures_are_stops_in_their_order);
    tcase_add_test(tests, an_expected_diagnostic_stays_accepted_when_it_is_raised_again);
    tcase_add_test(tests, endless_repeats_keep_a_bounded_number_of_marks_over_the_whole_run);
    tcase_add_loop_test(tests, bytes_and_instructions_are_found_in_either_direction, 0,
                        PSIM_BUS_COUNT);
    tcase_add_loop_test(tests, a_match_is_found_once_wherever_the_checkpoints_fall, 0,
                        PSIM_BUS_COUNT);
    tcase_add_loop_test(tests, a_late_diagnostic_is_on_the_byte_that_caused_it, 0, PSIM_BUS_COUNT);
    tcase_add_test(tests, words_match_from_the_start_of_a_word);
    tcase_add_test(tests, a_bad_pattern_names_the_word);
    return tests;
}
