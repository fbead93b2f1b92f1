#include "tests/viewer/traffic.h"
#include "viewer/history/search.h"

#include <stdlib.h>
#include <string.h>

enum { STATEMENTS = 150, VISITS = 12 };

/* The reference is a new board that has only ever gone forward, without tape or checkpoint. */
START_TEST(going_back_equals_going_forward) {
    const uint64_t seed = _i;
    history *past = traffic_begin(seed);
    traffic_play(past->board, seed, STATEMENTS);
    traffic_end(past);
    ck_assert_uint_gt(past->segment_count, 4);

    uint64_t random = seed;
    for (int visit = 0; visit < VISITS; visit++) {
        /* Idle time is most of the run, so every other visit is to the thick of the traffic. */
        const segment *busy = &past->segments[1 + psim_random(&random) % (past->segment_count - 1)];
        const psim_time t = (visit % 2 ? psim_random(&random)
                                       : busy->start.when.t + psim_random(&random) % PSIM_US(40)) %
                            past->end.t;
        psim_board *straight = psim_board_new(seed);
        psim_watch_panels(straight);
        psim_board_stop_at(straight, t);
        traffic_play(straight, seed, STATEMENTS);
        history_seek(past, moment_at(t));
        assert_same_state(past->board, straight);
        psim_board_free(straight);
    }
    traffic_free(past);
}
END_TEST

/* The run takes turns with a history on another board, which is visited in between. */
START_TEST(a_growing_history_follows_its_source) {
    const uint64_t seed = _i;
    psim_board *source = psim_board_new(seed);
    history *past = history_new(psim_board_new(PSIM_MAX_CHIPS));
    ck_assert(recorder_attach(&past->recorder, source));
    psim_watch_panels(source);
    traffic_play(source, seed, 0);
    uint64_t random = seed;
    for (int turn = 0; turn < VISITS; turn++) {
        traffic_go_on(source, psim_random(&random), STATEMENTS / 4);
        psim_board_settle(source);
        recorder_publish(&past->recorder);
        ck_assert(history_grow(past));
        history_seek(past, moment_at(psim_random(&random) % (past->end.t + 1)));
        history_seek(past, past->end);
        assert_same_state(past->board, source);
    }
    recorder_close(&past->recorder);
    psim_board_free(source);
    traffic_free(past);
}
END_TEST

/* Frame n is all of the byte n, so each moment that is kept tells what its RAM must hold. */
START_TEST(a_bounded_history_keeps_its_newest_part) {
    enum { FRAMES = 200, SIZE = 128 * 9, LIMIT = 2000000 };
    psim_board *source = psim_board_new(0);
    history *past = history_new(psim_board_new(0));
    past->most_bytes = LIMIT;
    ck_assert(recorder_attach(&past->recorder, source));
    psim_add_chip(source, "lcd ste2002");
    psim_time ends[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) {
        uint8_t bytes[SIZE];
        psim_command(source, "lcd", (const uint8_t[]){0x40, 0x80}, 2);
        psim_data(source, "lcd", memset(bytes, frame, SIZE), SIZE);
        psim_i2c_write(source, 0x11, bytes, 1);
        ends[frame] = psim_now(source);
        recorder_publish(&past->recorder);
        history_grow(past);
    }
    ck_assert(past->dropped && past->end.step > UINT64_C(2) * LIMIT);
    ck_assert_uint_le(past->end.step - past->start.step, LIMIT);
    ck_assert_uint_ge(past->end.step - past->start.step, LIMIT / 2);
    ck_assert_uint_eq(findings_marks_before(&past->found, past->start, false),
                      past->found.list.count);
    psim_probe_ref cell;
    ck_assert_int_eq(psim_probe_find(source, "lcd.ram[3][77]", &cell), PSIM_OK);
    for (int frame = FRAMES - 1; ends[frame] > past->start.t; frame--) {
        history_seek(past, moment_at(ends[frame]));
        ck_assert_int_eq((int)history_read(past, &cell), frame);
    }
    moment when = past->start;
    ck_assert(!search_stop(past, STOP_BYTE, BACK, LCD, &when));
    ck_assert(!search_stop(past, STOP_FINDING, BACK, LCD, &when));
    recorder_close(&past->recorder);
    psim_board_free(source);
    traffic_free(past);
}
END_TEST

START_TEST(steps_back_retrace_the_steps_forward) {
    enum { STEPS = 120 };
    const stop_kind kind = _i;
    for (uint64_t seed = 0; seed < PSIM_BUS_COUNT; seed++) {
        history *past = traffic_begin(seed);
        traffic_play(past->board, seed, STATEMENTS);
        traffic_end(past);
        moment path[STEPS], when = kind == STOP_EDGE ? past->segments[4].start.when : past->start;
        for (int i = 0; kind == STOP_EDGE && i < STEPS / 2; i++) /* so as to cross a checkpoint */
            search_stop(past, kind, BACK, LCD, &when);
        int count = 0;
        while (count < STEPS && search_stop(past, kind, FORWARD, LCD, &when))
            path[count++] = when;
        ck_assert_int_gt(count, 2);
        for (count--; count-- > 0;) {
            ck_assert(search_stop(past, kind, BACK, LCD, &when));
            ck_assert_uint_eq(when.t, path[count].t);
            ck_assert_uint_eq(when.step, path[count].step);
        }
        traffic_free(past);
    }
}
END_TEST

static void count_stop(void *context, const psim_event *event) {
    size_t *heard = context;
    heard[STOP_BYTE] += event->type == PSIM_EVENT_I2C_BYTE;
    heard[STOP_TRANSACTION] += event->type == PSIM_EVENT_I2C_STOP;
}

/* A checkpoint may lie between an edge and what it does. */
START_TEST(no_step_is_lost_at_a_checkpoint) {
    static uint8_t bytes[300];
    enum { TRANSFERS = 40, FRAMING = 2 };
    history *past = traffic_begin(0);
    past->recorder.has_time = true;
    psim_add_chip(past->board, "lcd ste2002");
    for (unsigned line = 1; line <= TRANSFERS; line++) {
        psim_set_origin(past->board, "main.vec", line);
        psim_data(past->board, "lcd", bytes, line < TRANSFERS - 4 ? 20 : sizeof bytes);
    }
    traffic_end(past);
    ck_assert_uint_gt(past->segment_count, TRANSFERS / 2);
    size_t heard[STOP_KINDS] = {0};
    for (size_t i = 0; i < past->segment_count; i++) {
        history_rewind(past, i);
        psim_board_listen(past->board, HISTORY_STOP_EVENTS, count_stop, heard);
        while (past->at.when.step < history_segment_end(past, i))
            history_step(past);
        psim_board_unlisten(past->board, count_stop, heard);
    }
    ck_assert_uint_eq(heard[STOP_TRANSACTION], TRANSFERS);
    ck_assert_uint_eq(heard[STOP_BYTE],
                      TRANSFERS * FRAMING + (TRANSFERS - 5) * 20 + 5 * sizeof bytes);
    traffic_free(past);
}
END_TEST

START_TEST(tape_gives_back_any_delay_lines_and_origin) {
    enum { ENTRIES = 2000 };
    static const char *const files[] = {"a.vec", "b.vec"};
    static tape_place written[ENTRIES];
    tape reel = {0};
    tape_place expected = {0};
    uint64_t random = 1;
    tape_add_origin(&reel, 0, files[0], 0);
    for (int i = 0; i < ENTRIES; i++) {
        const uint64_t dice = psim_random(&random);
        expected.when.t += (psim_random(&random) >> (32 + dice % 32)) * (dice & 64 ? 1000000 : 1);
        if (dice & 128) {
            expected.lines ^=
                dice & 256 ? 1U << (dice >> 20) % PSIM_LINE_COUNT : dice >> 20 & PSIM_ALL_LINES;
            tape_add_edges(&reel, &(psim_edge){expected.when.t, expected.lines}, 1);
        } else {
            expected.file ^= (dice >> 9) % 8 == 0;
            expected.line += (dice >> 20) % 9 - 2;
            tape_add_origin(&reel, expected.when.t, files[expected.file], expected.line);
        }
        written[i] = expected;
    }
    tape_place place = {0};
    tape_entry entry;
    tape_read(&reel, &place, &entry);
    for (int i = 0; i < ENTRIES; i++) {
        ck_assert_uint_eq(tape_peek(&reel, &place).t, written[i].when.t);
        tape_read(&reel, &place, &entry);
        ck_assert_uint_eq(place.lines, written[i].lines);
        ck_assert_uint_eq(place.file, written[i].file);
        ck_assert_uint_eq(place.line, written[i].line);
    }
    ck_assert_uint_eq(tape_peek(&reel, &place).t, PSIM_NEVER);
    tape_free(&reel);
}
END_TEST

START_TEST(tape_keeps_its_own_copy_of_the_calls_until_a_plain_origin) {
    char caller[] = "main.c";
    const psim_stack stack = {300, 2, {{"lcd.c", "send", 7}, {caller, "main", 40}}};
    tape reel = {0};
    tape_add_stack(&reel, 0, &stack);
    tape_add_origin(&reel, 1, "lcd.c", 8);
    caller[0] = 'x';
    tape_place place = {0};
    tape_entry entry;
    tape_read(&reel, &place, &entry);
    ck_assert_str_eq(reel.files.items[place.file], "lcd.c");
    ck_assert_uint_eq(place.line, 7);
    ck_assert_str_eq(tape_stack(&reel, place.stack)->calls[1].file, "main.c");
    tape_read(&reel, &place, &entry);
    ck_assert_uint_eq(place.line, 8);
    ck_assert_ptr_null(tape_stack(&reel, place.stack));
    tape_free(&reel);
}
END_TEST

START_TEST(an_empty_run_can_be_visited) {
    history *past = traffic_begin(0);
    traffic_end(past);
    moment when = past->end;
    history_seek(past, moment_at(PSIM_S(1)));
    ck_assert_uint_eq(psim_now(past->board), 0);
    ck_assert(!search_stop(past, STOP_EDGE, BACK, PSIM_NO_CHIP, &when));
    traffic_free(past);
}
END_TEST

TCase *replay_tests(void) {
    TCase *tests = tcase_create("replay");
    tcase_add_loop_test(tests, going_back_equals_going_forward, 0, 12);
    tcase_add_loop_test(tests, a_growing_history_follows_its_source, 0, 6);
    tcase_add_test(tests, a_bounded_history_keeps_its_newest_part);
    tcase_add_loop_test(tests, steps_back_retrace_the_steps_forward, STOP_EDGE, STOP_LINE + 1);
    tcase_add_test(tests, no_step_is_lost_at_a_checkpoint);
    tcase_add_test(tests, tape_gives_back_any_delay_lines_and_origin);
    tcase_add_test(tests, tape_keeps_its_own_copy_of_the_calls_until_a_plain_origin);
    tcase_add_test(tests, an_empty_run_can_be_visited);
    return tests;
}
