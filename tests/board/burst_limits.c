/* A burst or a leap lets no limit pass by a picosecond. The limits are not listed here: an edge is
 * moved, and bisection finds each place at which single edges give another result. */
#include "hearing.h"

#include "sim/board/board.h"
#include "sim/support/list.h"

#include <stdlib.h>
#include <string.h>

enum { BYTES_SENT = 12, MARKED_BYTE = 8, BEFORE = 7, AFTER = 6 }; /* the last two in edges */

typedef struct {
    size_t board;
    bool commands; /* which go in leaps, not in bursts */
    waveform wave;
    bool on_i2c;
    size_t mark; /* about the last edge of a byte in the middle */
    size_t bytes, limits_found, in_bursts;
} trial;

static void mark_byte(void *context, const psim_event *event) {
    trial *self = context;
    self->on_i2c = event->type == PSIM_EVENT_I2C_BYTE;
    if (++self->bytes == MARKED_BYTE)
        self->mark = self->wave.count - 1;
}

static void begin(trial *self, size_t board, bool commands) {
    *self = (trial){board, commands};
    psim_board *master = make_board(board, 0);
    record_masters(master, &self->wave);
    REQUIRE_OK(master, psim_board_listen(master,
                                         PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE) |
                                             PSIM_EVENT_BIT(PSIM_EVENT_SERIAL_BYTE) |
                                             PSIM_EVENT_BIT(PSIM_EVENT_PARALLEL_BYTE),
                                         mark_byte, self));
    uint8_t bytes[BYTES_SENT];
    for (size_t i = 0; i < BYTES_SENT; i++)
        bytes[i] = (uint8_t)(commands ? 0x40 + i % 4 : 0x51 + 2 * i);
    REQUIRE_OK(master, (commands ? psim_command : psim_data)(master, "lcd", bytes, BYTES_SENT));
    psim_board_free(master);
}

/* Halves the rate, so that one edge can move without breaking the period first. */
static void slow_down(trial *self) {
    for (size_t i = 0; i < self->wave.count; i++)
        self->wave.edges[i].t *= 2;
}

/* Gives the data an edge of its own, where it changed with the clock. */
static void part_data_from_clock(trial *self) {
    const psim_lines data = PSIM_SDIN | PSIM_DB;
    const waveform old = self->wave;
    const size_t mark = self->mark;
    psim_edge *edges = calloc(2 * old.count, sizeof *edges);
    size_t count = 0;
    for (size_t i = 0; i < old.count; i++) {
        psim_edge edge = old.edges[i];
        const psim_lines changed = i && i + 1 < old.count ? edge.lines ^ old.edges[i - 1].lines : 0;
        if ((changed & data) && (changed & ~data)) {
            edges[count++] = (psim_edge){edge.t, edge.lines ^ (changed & data)};
            edge.t += PSIM_NS(1);
        }
        self->mark = i == mark ? count : self->mark;
        edges[count++] = edge;
    }
    self->wave = (waveform){edges, count, 2 * old.count};
    free(old.edges);
}

/* As the I2C master does: SDA has an edge in each cycle, even where it keeps its level. */
static void give_sda_every_edge(trial *self) {
    const waveform old = self->wave;
    const size_t mark = self->mark;
    psim_time hold = 0;
    psim_edge *edges = calloc(2 * old.count, sizeof *edges);
    size_t count = 0;
    for (size_t i = 0; i < old.count; i++) {
        const psim_edge edge = old.edges[i];
        const bool after_fall =
            i >= 2 && (old.edges[i - 2].lines & ~old.edges[i - 1].lines & PSIM_SCL);
        if (after_fall && !(edge.lines & PSIM_SCL))
            hold = edge.t - old.edges[i - 1].t;
        else if (after_fall)
            edges[count++] = (psim_edge){old.edges[i - 1].t + hold, old.edges[i - 1].lines};
        self->mark = i == mark ? count : self->mark;
        edges[count++] = edge;
    }
    self->wave = (waveform){edges, count, 2 * old.count};
    free(old.edges);
}

/* D/C leaves its level after the marked byte, until the next edge. */
static void pulse_dc(trial *self) {
    waveform *wave = &self->wave;
    psim_list_push(&wave->edges, &wave->count, &wave->capacity, sizeof *wave->edges);
    psim_edge *last = &wave->edges[self->mark];
    memmove(last + 1, last, (wave->count - 1 - self->mark) * sizeof *last);
    last[1].t = last[2].t - 1;
    last[1].lines ^= last->lines & PSIM_SCE ? PSIM_PDC : PSIM_SDC;
}

static void compare_ways(trial *self, psim_time stop) {
    hearing heard[WAYS] = {0};
    for (way how = 0; how < WAYS; how++) {
        psim_board *board = heard_board(self->board, self->commands ? 0 : 3, how, &heard[how]);
        psim_board_stop_at(board, stop);
        feed_exactly(board, self->wave.edges, self->wave.count);
        conclude(board, &heard[how]);
    }
    require_alike(heard);
    self->in_bursts += heard[VECTORS].in_bursts;
}

/* Sums up the run, one edge at a time, with the edge at `t`. */
static uint64_t outcome(const trial *self, psim_edge *edge, psim_time t) {
    edge->t = t;
    psim_board *board = make_board(self->board, 0);
    for (size_t i = 0; i < self->wave.count; i++)
        psim_drive(board, self->wave.edges[i].t, self->wave.edges[i].lines);
    psim_finish(board);
    /* A clock that was taken for a spike shifts the later bytes. */
    uint64_t sum = (uint64_t)probe(board, "lcd", "ram[0][10]") << 56U;
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        sum += diag.count << 4 * (i % 14);
    psim_board_free(board);
    return sum;
}

/* Compares the ways on both sides of each change of outcome, as the edge goes from `t` to `last`.
 */
static void cross_limits(trial *self, psim_edge *edge, psim_time t, psim_time last) {
    const uint64_t at_last = outcome(self, edge, last);
    for (uint64_t present = 0; (present = outcome(self, edge, t)) != at_last;) {
        psim_time beyond = last;
        while (beyond - t > 1) {
            const psim_time middle = t + (beyond - t) / 2;
            *(outcome(self, edge, middle) == present ? &t : &beyond) = middle;
        }
        edge->t = t;
        compare_ways(self, PSIM_TIME_LIMIT);
        edge->t = t = beyond;
        compare_ways(self, PSIM_TIME_LIMIT);
        self->limits_found++;
    }
}

static void move_about(trial *self, psim_edge *edge) {
    const psim_time own = edge->t;
    cross_limits(self, edge, edge[-1].t, own);
    cross_limits(self, edge, own, edge[1].t);
    edge->t = own;
}

START_TEST(an_edge_just_beyond_any_limit_is_reported_alike) {
    trial self;
    begin(&self, _i / 4, _i & 2);
    if (_i % 2) {
        slow_down(&self);
        (self.on_i2c ? give_sda_every_edge : part_data_from_clock)(&self);
    }
    for (size_t i = self.mark - BEFORE; i < self.mark + AFTER; i++)
        move_about(&self, &self.wave.edges[i]);
    if (!self.on_i2c) {
        pulse_dc(&self);
        move_about(&self, &self.wave.edges[self.mark + 1]);
    }
    ck_assert_uint_ge(self.limits_found, BEFORE + AFTER);
    free(self.wave.edges);
}
END_TEST

START_TEST(the_clock_stops_alike_at_an_edge_and_just_before_it) {
    trial self;
    begin(&self, _i / 2, _i % 2);
    for (size_t i = self.mark - BEFORE; i < self.mark + AFTER; i++) {
        compare_ways(&self, self.wave.edges[i].t - 1);
        compare_ways(&self, self.wave.edges[i].t);
    }
    ck_assert_int_eq(self.in_bursts > 0, !self.commands);
    free(self.wave.edges);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("burst_limits");
    TCase *tests = tcase_create("searched");
    tcase_add_loop_test(tests, an_edge_just_beyond_any_limit_is_reported_alike, 0, 4 * BOARD_COUNT);
    tcase_add_loop_test(tests, the_clock_stops_alike_at_an_edge_and_just_before_it, 0,
                        2 * BOARD_COUNT);
    suite_add_tcase(suite, tests);
    return suite;
}
