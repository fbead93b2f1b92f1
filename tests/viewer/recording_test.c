/* A recorded run against a plain one: the same calls on a board that is heard edge by edge, so that
 * it has no tap, no burst, no tape and no checkpoint. */
#include "tests/viewer/traffic.h"

#include <string.h>

static const struct {
    const char *chip, *clock, *wires;
} set_ups[] = {
    {"lcd ste2002 ram=zero pump_start=3ms"},
    {"lcd ste2002 ram=zero", "i2c 100kHz t_hd_dat=20ns"},
    {"lcd ste2002 ram=zero", "i2c 3.4MHz"},
    {"lcd ste2002 ram=zero", NULL, "i2c pullup=3k vdd=3V"},
    {"lcd ste2002 ram=zero bus=serial response=2ms", "serial 700kHz"},
    {"lcd ste2002 ram=zero bus=serial", "serial 4MHz mode=3 order=lsb"},
    {"lcd ste2002 ram=zero bus=parallel", "parallel 300kHz"},
    {"lcd pcd8544 ram=zero", "serial 1MHz"},
    {"lcd ssd1306 bus=serial3"},
    {"lcd ssd1306 bus=parallel"},
    {"lcd ste2002 ram=zero bus=serial", "serial 100Hz"}, /* last: it is too slow to rest */
};
enum { SET_UPS = PSIM_COUNT(set_ups), STATEMENTS = 60, LONGEST = 700, VISITS = 6 };

/* As a capture or firmware gives them: in lists, and unevenly. */
static void feed_serial_data(psim_board *board, const uint8_t *bytes, size_t count) {
    static psim_edge edges[16 * LONGEST + 2];
    const psim_lines idle = psim_board_driven(board);
    const psim_lines frame = (idle & PSIM_I2C_LINES) | PSIM_SDC;
    psim_time t = psim_now(board) + PSIM_US(1);
    size_t made = 0;
    edges[made++] = (psim_edge){t, frame};
    for (size_t bit = 0; bit < 8 * count; bit++) {
        const psim_lines data = bytes[bit / 8] << bit % 8 & 0x80 ? PSIM_SDIN : 0;
        edges[made++] =
            (psim_edge){t += PSIM_NS(200) + bytes[bit / 8] * UINT64_C(100), frame | data};
        edges[made++] = (psim_edge){t += PSIM_NS(200), frame | data | PSIM_SCLK};
    }
    edges[made++] = (psim_edge){t + PSIM_US(1), idle};
    psim_feed(board, edges, made);
}

static void play_statement(psim_board *board, uint64_t *random) {
    uint8_t bytes[LONGEST];
    for (size_t i = 0; i < LONGEST; i++)
        bytes[i] = (uint8_t)psim_random(random);
    const size_t count = 1 + psim_random(random) % (bytes[0] % 2 ? LONGEST : 8);
    switch (psim_random(random) % 8) {
    case 0:
        psim_wait(board, psim_random(random) % PSIM_MS(30));
        break;
    case 1: /* VOP on both LCDs */
        psim_command(board, "lcd", (const uint8_t[]){0x21, 0xC0 | bytes[1], 0x20}, 3);
        break;
    case 2:
        psim_data(board, "lcd", memset(bytes, bytes[1] % 2 ? 0xFF : 0, count), count);
        break;
    case 3:
        feed_serial_data(board, bytes, count);
        break;
    case 4: /* a row of addresses, and data that is also read back */
        for (size_t i = 0; i < count % 32; i++)
            bytes[i] = (uint8_t)(i % 2 ? 0x80 | bytes[i] % 64 : 0x40 | bytes[i] % 6);
        psim_command(board, "lcd", bytes, count % 32);
        if (!psim_board_stopped(board))
            psim_serial_transfer(board, true, bytes, (uint8_t[LONGEST]){0}, count);
        break;
    default:
        psim_data(board, "lcd", bytes, count);
        break;
    }
}

/* With `past`, that takes in the run as it goes. */
static void play(psim_board *board, size_t index, history *past) {
    static const uint8_t light[] = {0x21, 0x12, 0xE6, 0x20, 0x05, 0x17, 0x0C};
    ck_assert_int_eq(psim_add_chip(board, set_ups[index].chip), PSIM_OK);
    ck_assert(!set_ups[index].clock || psim_clock(board, set_ups[index].clock) == PSIM_OK);
    ck_assert(!set_ups[index].wires || psim_wires(board, set_ups[index].wires) == PSIM_OK);
    psim_command(board, "lcd", light, sizeof light);
    uint64_t random = index;
    for (unsigned line = 1; line <= STATEMENTS && !psim_board_stopped(board); line++) {
        psim_set_origin(board, "main.vec", line);
        play_statement(board, &random);
        if (line == STATEMENTS * 3 / 4) /* a pin that first moves late */
            psim_reset(board, "lcd", 0);
        if (past && line % 7 == 0 && recorder_publish(&past->recorder))
            history_grow(past);
    }
    psim_wait(board, PSIM_MS(1));
}

static history *recorded_run(size_t index) {
    psim_board *source = psim_board_new(index);
    history *past = history_new(psim_board_new(0));
    past->recorder.has_time = index % 2;
    ck_assert(recorder_attach(&past->recorder, source));
    play(source, index, past);
    recorder_close(&past->recorder);
    psim_board_free(source);
    ck_assert(history_grow(past) && past->complete);
    return past;
}

static psim_board *plain_run(size_t index, psim_time until, uint32_t events,
                             psim_listener *listener, void *context) {
    psim_board *board = psim_board_new(index);
    psim_watch_panels(board);
    psim_board_stop_at(board, until);
    psim_board_listen(board, events, listener, context);
    play(board, index, NULL);
    return board;
}

/* ---- The tape ---- */

typedef struct {
    const tape *reel;
    tape_place place;
    uint64_t random;
    psim_edge edges[300];
    size_t next, count, wrong;
    psim_lines lines;
} reader;

/* By turns singly, and in stretches that a time or a count cuts anywhere. */
static void read_more(reader *self) {
    const uint64_t dice = psim_random(&self->random);
    const moment last = moment_at(self->place.when.t + (dice >> 16U) % PSIM_US(300));
    self->next = 0;
    self->count = tape_read_edges(self->reel, &self->place, last, self->edges,
                                  dice % 4 ? (dice >> 2U) % PSIM_COUNT(self->edges) : 0);
    if (self->count > 0)
        return;
    tape_entry entry;
    const moment due = tape_peek(self->reel, &self->place);
    if (due.t == PSIM_NEVER)
        ck_abort_msg("the tape ends early");
    tape_read(self->reel, &self->place, &entry);
    self->wrong += due.t != self->place.when.t;
    self->edges[0] = (psim_edge){self->place.when.t, self->place.lines};
    self->count = entry.kind == TAPE_DRIVE;
}

static void compare_edge(void *context, const psim_event *event) {
    reader *self = context;
    psim_edge edge = {0, self->lines};
    while (edge.lines == self->lines) {
        while (self->next == self->count)
            read_more(self);
        edge = self->edges[self->next++];
    }
    self->lines = edge.lines;
    self->wrong += edge.t != event->t || edge.lines != event->lines;
}

START_TEST(the_tape_has_every_edge_that_was_driven) {
    history *past = recorded_run(_i);
    reader tape_side = {&past->reel, .lines = PSIM_IDLE};
    psim_board_free(
        plain_run(_i, PSIM_NEVER, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE), compare_edge, &tape_side));
    ck_assert_uint_eq(tape_side.wrong, 0);
    tape_wind(&past->reel, &tape_side.place, past->end);
    ck_assert_uint_eq(tape_side.place.when.step, past->end.step);
    ck_assert_uint_eq(tape_side.place.lines, tape_side.lines);
    traffic_free(past);
}
END_TEST

START_TEST(steady_data_takes_little_more_than_its_bytes) {
    static uint8_t bytes[100000];
    history *past = traffic_begin(0);
    traffic_light_display(past->board, psim_bus_names[_i]);
    psim_data(past->board, "lcd", bytes, sizeof bytes);
    traffic_end(past);
    /* Edge by edge, a byte takes two at the least. */
    ck_assert_uint_lt(past->reel.end.passed + past->reel.end.offset, 2 * sizeof bytes);
    traffic_free(past);
}
END_TEST

/* ---- The checkpoints ---- */

static void ignore(void *context, const psim_event *event) {
    (void)context, (void)event;
}

START_TEST(a_jump_shows_what_a_plain_run_does) {
    history *past = recorded_run(_i);
    uint64_t random = _i;
    for (int visit = 0; visit < VISITS; visit++) {
        const segment *some = &past->segments[1 + psim_random(&random) % (past->segment_count - 1)];
        const psim_time t = visit % 2 ? psim_random(&random) % past->end.t
                                      : some->start.when.t + psim_random(&random) % PSIM_US(40);
        psim_board *plain = plain_run(_i, t, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE), ignore, NULL);
        history_seek(past, moment_at(t));
        assert_same_state(past->board, plain);
        psim_board_free(plain);
    }
    traffic_free(past);
}
END_TEST

typedef struct {
    psim_lines lines;
    uint64_t count[STOP_KINDS], times[STOP_KINDS]; /* the second is a sum */
} stop_tally;

static void tally_stops(void *context, const psim_event *event) {
    stop_tally *self = context;
    const unsigned stops = history_stops(event, self->lines);
    for (unsigned kind = 0; kind < STOP_KINDS; kind++) {
        self->count[kind] += stops >> kind & 1;
        self->times[kind] += (stops >> kind & 1) * event->t;
    }
    self->lines = event->type == PSIM_EVENT_LINES ? event->lines : self->lines;
}

/* A search plays each segment from its own checkpoint. One that is ahead of the replay before it
 * would hide a stop, and an entry that moves no line must not make one. */
START_TEST(the_segments_have_the_stops_of_a_plain_run) {
    history *past = recorded_run(_i);
    stop_tally plain = {PSIM_IDLE}, replayed = {0};
    psim_board_free(plain_run(_i, PSIM_NEVER, HISTORY_STOP_EVENTS, tally_stops, &plain));
    psim_board_listen(past->board, HISTORY_STOP_EVENTS, tally_stops, &replayed);
    for (size_t i = 0; i < past->segment_count; i++) {
        history_rewind(past, i);
        replayed.lines = psim_board_shown(past->board);
        while (past->at.when.step < history_segment_end(past, i))
            history_step(past);
    }
    psim_advance(past->board, past->end.t);
    for (unsigned kind = 0; kind < STOP_KINDS; kind++) {
        ck_assert_uint_eq(replayed.count[kind], plain.count[kind]);
        ck_assert_uint_eq(replayed.times[kind], plain.times[kind]);
    }
    traffic_free(past);
}
END_TEST

/* ---- The outline ---- */

typedef struct {
    const run_outline *outline;
    const burst *next; /* the first that does not end before the latest edge */
    signal_levels levels;
    psim_time rise; /* by which a slow line may show an edge late */
    psim_time latest;
    size_t missed, rests, hidden_rests;
} follower;

static void follow_edge(void *context, const psim_event *event) {
    follower *self = context;
    const burst *const end = self->outline->bursts.items + self->outline->bursts.count;
    const signal_levels levels = event->type == PSIM_EVENT_DRIVE
                                     ? levels_with_lines(self->levels, event->lines)
                                     : outline_levels_after(self->outline, self->levels, event);
    while (self->next < end - 1 && self->next->to < event->t)
        self->next++;
    uint64_t covered = 0;
    for (const burst *b = self->next; b < end && b->from <= event->t + self->rise; b++)
        covered |= b->changed;
    /* A chip's ACK hides what the master does with SDA. */
    self->missed += (levels_differ(self->levels, levels) & ~covered & ~(uint64_t)PSIM_SDA) != 0;
    if (event->t - self->latest > PSIM_MS(10) && self->latest > 0) {
        self->rests++;
        self->hidden_rests +=
            self->next->from != event->t || levels_differ(self->next[-1].after, self->levels);
    }
    self->levels = levels;
    self->latest = event->t;
}

START_TEST(the_outline_covers_every_edge_and_no_rest) {
    history *past = recorded_run(_i);
    const run_outline *outline = &past->outline;
    follower seen = {outline, outline->bursts.items, levels_with_lines(outline->resting, PSIM_IDLE),
                     set_ups[_i].wires ? PSIM_US(2) : 0};
    psim_board *plain =
        plain_run(_i, PSIM_NEVER, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE) | PSIM_EVENT_BIT(PSIM_EVENT_PIN),
                  follow_edge, &seen);
    ck_assert_uint_gt(outline->signal_count, PSIM_LINE_COUNT);
    ck_assert_uint_eq(seen.missed, 0);
    ck_assert(seen.rests > 0 && seen.hidden_rests == 0);
    psim_board_free(plain);

    const burst *bursts = outline->bursts.items;
    size_t samples = 0;
    for (size_t i = 1; i < outline->bursts.count; i += 37) {
        if (bursts[i].changed)
            continue;
        history_seek(past, moment_at(bursts[i].from));
        ck_assert_float_eq(bursts[i].plot[0], (float)history_read(past, &outline->plots[0].probe));
        samples++;
    }
    ck_assert_uint_gt(samples, 0);
    traffic_free(past);
}
END_TEST

/* A step by source line stops at each of these, though no time passes. */
START_TEST(a_plot_spans_a_value_that_lasts_for_one_statement) {
    history *past = traffic_begin(0);
    psim_add_chip(past->board, "vcom stvm100 avdd=10V");
    psim_wait(past->board, PSIM_MS(10));
    psim_set_origin(past->board, "main.vec", 1);
    ck_assert_int_eq(psim_set(past->board, "vcom.avdd", "15V"), PSIM_OK);
    psim_set_origin(past->board, "main.vec", 2);
    const moment between = past->recorder.reel.end.when;
    psim_set(past->board, "vcom.avdd", "10V");
    psim_wait(past->board, PSIM_MS(10));
    traffic_end(past);
    const history_plot *plot = &past->outline.plots[0];
    history_seek(past, past->end);
    const double before = history_read(past, &plot->probe);
    history_seek(past, between);
    ck_assert_double_gt(history_read(past, &plot->probe), before);
    ck_assert_double_eq(plot->most, history_read(past, &plot->probe));
    traffic_free(past);
}
END_TEST

/* SCE rises too soon in each frame, which is found only at that edge. */
START_TEST(a_finding_has_a_mark_in_each_serial_frame) {
    enum { FRAMES = 20 };
    history *past = traffic_begin(0);
    psim_add_chip(past->board, "lcd ste2002 bus=serial");
    ck_assert_int_eq(psim_clock(past->board, "serial 4MHz t_h2=1ns"), PSIM_OK);
    for (int frame = 0; frame < FRAMES; frame++)
        psim_data(past->board, "lcd", (const uint8_t[]){1, 2, 3}, 3);
    traffic_end(past);
    size_t marks = 0;
    for (size_t i = 0; i < past->found.marks.count; i++)
        marks += strcmp(past->found.list.items[past->found.marks.items[i].finding].id,
                        "serial.t_h2") == 0;
    ck_assert_uint_eq(marks, FRAMES);
    traffic_free(past);
}
END_TEST

/* The glass is scanned for the checkpoints, which the source must not notice. */
START_TEST(a_recorded_source_sees_its_panel_settled) {
    static psim_frame panels[2];
    psim_board *boards[] = {psim_board_new(0), psim_board_new(0)};
    history *past = history_new(psim_board_new(0));
    ck_assert(recorder_attach(&past->recorder, boards[0]));
    for (int i = 0; i < 2; i++) {
        traffic_light_display(boards[i], "serial");
        psim_data(boards[i], "lcd", (const uint8_t[]){0xFF, 0xFF, 0xFF}, 3);
        psim_get_panel(boards[i], "lcd", &panels[i]);
    }
    ck_assert_mem_eq(&panels[0], &panels[1], sizeof *panels);
    traffic_free(past);
    psim_board_free(boards[0]);
    psim_board_free(boards[1]);
}
END_TEST

TCase *recording_tests(void) {
    TCase *tests = tcase_create("recording");
    tcase_add_loop_test(tests, the_tape_has_every_edge_that_was_driven, 0, SET_UPS);
    tcase_add_loop_test(tests, steady_data_takes_little_more_than_its_bytes, 0, PSIM_BUS_COUNT);
    tcase_add_loop_test(tests, a_jump_shows_what_a_plain_run_does, 0, SET_UPS);
    tcase_add_loop_test(tests, the_segments_have_the_stops_of_a_plain_run, 0, SET_UPS);
    tcase_add_test(tests, a_plot_spans_a_value_that_lasts_for_one_statement);
    tcase_add_loop_test(tests, the_outline_covers_every_edge_and_no_rest, 0, SET_UPS - 1);
    tcase_add_test(tests, a_finding_has_a_mark_in_each_serial_frame);
    tcase_add_test(tests, a_recorded_source_sees_its_panel_settled);
    return tests;
}
