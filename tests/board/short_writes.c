/* The short cuts for commands, reads and the start of a write change nothing but the speed. */
#include "hearing.h"

#include "sim/board/board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 12, WRITES = 150 };

static void send_data(psim_board *board, uint64_t *random, unsigned length, unsigned ink_one_in) {
    uint8_t bytes[400];
    for (unsigned i = 0; i < length; i++)
        bytes[i] = random_below(random, ink_one_in) ? 0 : (uint8_t)random_below(random, 256);
    psim_data(board, "lcd", bytes, length);
}

/* What the advice follows: text, a picture that comes and goes, pieces that fill a buffer, and
 * frames with pauses between them. */
typedef enum { TEXT, FLICKER, PIECES, FRAMES, HABITS } habit;

/* Now and then with another command. Memory blank leaves the chip busy for what follows. */
static void place(psim_board *board, uint64_t *random, habit kind) {
    const uint8_t bytes[] = {
        0x40 | random_below(random, kind == FLICKER ? 1 : 16),
        0x80 | random_below(random, kind == FLICKER ? 3 : 128),
        kind == TEXT && random_below(random, 3) == 0 ? 0x01 : random_below(random, 256)};
    psim_command(board, "lcd", bytes, random_below(random, 20) ? 2 : 3);
    if (bytes[2] == 0x01 && random_below(random, 2))
        psim_wait(board, PSIM_MS(30));
    if (random_below(random, 10) == 0)
        psim_command(board, "lcd", (uint8_t[]){0x20, 0x0C}, 2);
}

static void place_and_write(psim_board *board, uint64_t random, habit kind) {
    SEND_COMMANDS(board, "lcd", 0x22, 0x09, 0x21, 0x12, 0xE5, 0x20, 0x05, 0x17, 0x0C);
    for (unsigned write = 0; write < WRITES; write++) {
        if (kind != FRAMES)
            place(board, &random, kind);
        send_data(board, &random,
                  kind == PIECES   ? 31
                  : kind == FRAMES ? 400
                                   : 1 + write % 5,
                  kind == FLICKER ? 6 : 1);
        if (kind == FRAMES) {
            SEND_COMMANDS(board, "lcd", 0x80);
            psim_wait(board, PSIM_MS(9));
        }
    }
}

START_TEST(addresses_give_the_same_run) {
    static const char *const options[] = {"ram=zero", "ram=zero ext=0", "vdd1=3.3V vdd2=2.7V"};
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        hearing heard[WAYS] = {0};
        for (way how = 0; how < WAYS; how++) {
            psim_board *board = display_board(seed, "bus=%s %s", bus_names[_i], options[seed % 3]);
            hear(board, how, &heard[how]);
            place_and_write(board, seed, seed % HABITS);
            conclude(board, &heard[how]);
        }
        require_alike(heard);
    }
}
END_TEST

/* Now and then an edge comes just before the next, or all later ones come sooner. */
static void hurry(waveform *wave, uint64_t *random) {
    psim_time gained = 0;
    for (size_t i = 1; i + 1 < wave->count; i++) {
        psim_edge *edge = &wave->edges[i];
        const psim_time next = edge[1].t - gained, near = PSIM_NS(1) * random_below(random, 70);
        const unsigned choice = random_below(random, edge->lines & PSIM_SCE ? 40 : 400);
        edge->t -= gained;
        if (choice == 0 && edge->t + near < next)
            edge->t = next - near;
        if (choice == 1 && edge->t + near < next)
            gained += next - edge->t - near;
    }
}

/* Reads too, and all three buses in turn. Some feeds begin in the past, and are refused. */
START_TEST(any_traffic_gives_the_same_run) {
    uint64_t random = _i;
    waveform wave = record_traffic(_i, 400);
    hurry(&wave, &random);
    damage(&wave, &random, 100U << (_i % 4 * 2));
    hearing heard[WAYS] = {0};
    size_t refused[WAYS] = {0};
    for (way how = 0; how < WAYS; how++) {
        psim_board *board = full_board(_i);
        hear(board, how, &heard[how]);
        psim_board_master_alone(board);
        random = _i;
        for (size_t at = 0, count = 0; at < wave.count; at += count) {
            count = psim_min(1 + random_below(&random, 200), wave.count - at);
            if (random_below(&random, 20) == 0)
                psim_advance(board, wave.edges[at].t + 1);
            refused[how] += feed_exactly(board, wave.edges + at, count) == PSIM_INVALID;
        }
        conclude(board, &heard[how]);
        ck_assert(refused[how] > 0 && refused[how] == refused[SINGLY]);
    }
    require_alike(heard);
    free(wave.edges);
}
END_TEST

/* Mostly addresses, among commands that read, reset, make the chip busy or change the page. */
static waveform rows_of_commands(uint64_t *random) {
    static const uint8_t others[] = {0x00, 0x01, 0x0C, 0x20, 0x20, 0x21, 0x22, 0x30, 0x4E};
    psim_board *board = display_board(0, "bus=serial");
    REQUIRE_OK(board, psim_clock(board, "serial 4MHz t_s4=80ns t_h4=170ns"));
    waveform wave = {0};
    record_masters(board, &wave);
    for (unsigned row = 0; row < 30; row++) {
        uint8_t bytes[100];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = random_below(random, 25) ? 0x80 | random_below(random, 128)
                                                : others[random_below(random, sizeof others)];
        psim_command(board, "lcd", bytes, 1 + random_below(random, sizeof bytes));
        send_data(board, random, random_below(random, 3), 4);
        psim_wait(board, PSIM_MS(10) * random_below(random, 4));
    }
    psim_board_free(board);
    return wave;
}

/* SDIN has an edge of its own where it changes, as an AVR's has. */
START_TEST(rows_of_commands_give_the_same_run) {
    uint64_t random = _i;
    waveform wave = rows_of_commands(&random);
    if (_i % 2)
        hurry(&wave, &random);
    hearing heard[WAYS] = {0};
    for (way how = 0; how < WAYS; how++) {
        psim_board *board = display_board(0, "bus=serial %s", _i % 3 ? "ram=zero" : "");
        hear(board, how, &heard[how]);
        random = _i;
        for (size_t at = 0, count = 0; at < wave.count; at += count) {
            count = psim_min(1 + random_below(&random, 2000), wave.count - at);
            REQUIRE_OK(board, psim_pin_set(board, psim_pin_find(board, "lcd.res"),
                                           random_below(&random, 8) ? PSIM_HIGH : PSIM_LOW));
            REQUIRE_OK(board, feed_exactly(board, wave.edges + at, count));
        }
        conclude(board, &heard[how]);
    }
    require_alike(heard);
    free(wave.edges);
}
END_TEST

/* The STE2002 answers command 0x00 with its address. SOUT may take a while to float again. */
START_TEST(a_full_duplex_transfer_reads_the_same) {
    static const char *const clocks[] = {"serial 4MHz", "serial 6MHz mode=3 order=lsb"};
    enum { LENGTH = 2000 };
    uint8_t out[LENGTH] = {0}, in[WAYS][LENGTH];
    uint64_t random = _i;
    for (size_t i = 2; i < LENGTH; i++)
        out[i] = (uint8_t)random_below(&random, 256);
    hearing heard[WAYS] = {0};
    for (way how = 0; how < WAYS; how++) {
        psim_board *board = display_board(0, "bus=serial t_disable=1us");
        REQUIRE_OK(board, psim_clock(board, clocks[_i % 2]));
        REQUIRE_OK(board, psim_inject(board, "glitch sclk at=300us..2ms for=20ns"));
        hear(board, how, &heard[how]);
        REQUIRE_OK(board, psim_serial_select(board, true));
        REQUIRE_OK(board, psim_serial_shift(board, out, in[how], 2));
        REQUIRE_OK(board, psim_serial_transfer(board, true, _i < 2 ? out + 2 : NULL, in[how] + 2,
                                               LENGTH - 2));
        conclude(board, &heard[how]);
        ck_assert_uint_eq(in[how][1], _i % 2 ? 0x1E : 0x78);
        ck_assert_mem_eq(in[how], in[SINGLY], LENGTH);
    }
    require_alike(heard);
    ck_assert_uint_gt(heard[VECTORS].in_bursts, 100);
}
END_TEST

START_TEST(a_full_duplex_transfer_may_have_one_buffer) {
    static const char *const clocks[] = {"serial 4MHz", "serial 4MHz mode=3 t_s4=100ns"};
    psim_board *board = display_board(0, "bus=serial");
    REQUIRE_OK(board, psim_clock(board, clocks[_i]));
    uint8_t commands[] = {0x42, 0x85, 0x00, 0x00}, data[] = {0x5A, 0xC3, 0x7E, 0x01};
    REQUIRE_OK(board, psim_serial_transfer(board, false, commands, commands, sizeof commands));
    REQUIRE_OK(board, psim_serial_transfer(board, true, data, data, sizeof data));
    ck_assert_uint_eq(commands[3], 0x78);
    ck_assert_double_eq(probe(board, "lcd", "ram[2][5]"), 0x5A);
    ck_assert_double_eq(probe(board, "lcd", "ram[2][8]"), 0x01);
    psim_board_free(board);
}
END_TEST

/* A slave of SPI modes 1 and 2, which takes what SDIN was just before SCLK falls. */
typedef struct {
    psim_lines lines;
    unsigned bits;
} falling_slave;

static void shift_in(void *context, const psim_event *event) {
    falling_slave *slave = context;
    if (slave->lines & ~event->lines & PSIM_SCLK)
        slave->bits = 2 * slave->bits + ((slave->lines & PSIM_SDIN) != 0);
    slave->lines = event->lines;
}

START_TEST(a_short_first_phase_has_its_bit) {
    static const char *const clocks[] = {"serial 3MHz t_pwh1=100ns mode=1",
                                         "serial 3MHz t_pwh1=100ns mode=2"};
    psim_board *board = psim_board_new(1);
    falling_slave slave = {PSIM_IDLE};
    uint8_t in = 0;
    REQUIRE_OK(board, psim_board_listen(board, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE), shift_in, &slave));
    REQUIRE_OK(board, psim_clock(board, clocks[_i % 2]));
    REQUIRE_OK(board, psim_serial_select(board, true));
    REQUIRE_OK(board, psim_serial_shift(board, &(uint8_t){0xA5}, _i < 2 ? &in : NULL, 1));
    ck_assert_uint_eq(slave.bits, 0xA5);
    psim_board_free(board);
}
END_TEST

/* Each has one interval a picosecond beyond its limit, in every cycle. */
static const struct {
    const char *chip, *clock, *diag;
} steady_breaches[] = {
    {"ssd1306 bus=i2c", "i2c 400kHz t_low=1.5us t_high=999.999ns", "i2c.f_scl"},
    {"ste2002 bus=i2c", "i2c 3MHz t_low=159.999ns t_hd_dat=50ns", "i2c.t_low"},
    {"ste2002 bus=i2c", "i2c 3MHz t_high=59.999ns", "i2c.t_high"},
    {"ste2002 bus=i2c", "i2c 3MHz t_hd_dat=39.999ns", "i2c.t_hd_dat"},
    {"ssd1306 bus=i2c", "i2c 400kHz t_low=800ns t_hd_dat=700.001ns", "i2c.t_su_dat"},
    {"ste2002 bus=serial", "serial 1MHz t_cyc=149.999ns", "serial.t_cyc"},
    {"ste2002 bus=serial", "serial 1MHz t_pwh1=59.999ns", "serial.t_pwh1"},
    {"ste2002 bus=serial", "serial 1MHz t_pwl1=59.999ns", "serial.t_pwl1"},
    {"ste2002 bus=parallel", "parallel 1MHz t_cy=149.999ns", "parallel.t_cy"},
    {"ste2002 bus=parallel", "parallel 1MHz t_w=59.999ns", "parallel.t_w"},
};

static uint64_t times_raised(psim_board *board, const char *id) {
    uint64_t times = 0;
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        times += strcmp(diag.id, id) == 0 ? diag.count : 0;
    return times;
}

START_TEST(a_steady_clock_just_beyond_a_limit_is_counted_alike) {
    hearing heard[WAYS] = {0};
    for (way how = 0; how < WAYS; how++) {
        char chip[64];
        snprintf(chip, sizeof chip, "lcd %s", steady_breaches[_i].chip);
        psim_board *board = psim_board_new(0);
        REQUIRE_OK(board, psim_add_chip(board, chip));
        REQUIRE_OK(board, psim_clock(board, steady_breaches[_i].clock));
        hear(board, how, &heard[how]);
        uint64_t random = 1;
        SEND_COMMANDS(board, "lcd", 0x40, 0x40);
        send_data(board, &random, 40, 1);
        ck_assert_uint_ge(times_raised(board, steady_breaches[_i].diag), 40);
        conclude(board, &heard[how]);
    }
    require_alike(heard);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("short_writes");
    TCase *tests = tcase_create("seeded");
    tcase_add_loop_test(tests, addresses_give_the_same_run, 0, BUS_COUNT);
    tcase_add_loop_test(tests, any_traffic_gives_the_same_run, 0, ROUNDS);
    tcase_add_loop_test(tests, rows_of_commands_give_the_same_run, 0, ROUNDS);
    tcase_add_loop_test(tests, a_full_duplex_transfer_reads_the_same, 0, 4);
    tcase_add_loop_test(tests, a_full_duplex_transfer_may_have_one_buffer, 0, 2);
    tcase_add_loop_test(tests, a_short_first_phase_has_its_bit, 0, 4);
    tcase_add_loop_test(tests, a_steady_clock_just_beyond_a_limit_is_counted_alike, 0,
                        PSIM_COUNT(steady_breaches));
    suite_add_tcase(suite, tests);
    return suite;
}
