/* Bursts change nothing but the speed: with vector instructions, without, and edge by edge, the
 * chips and the listeners get the same. */
#include "traffic.h"

#include "sim/board/board.h"
#include "sim/support/list.h"

#include <stdlib.h>

enum { ROUNDS = 8, TRANSFERS = 12, LONGEST = 700 };

/* Each clock has at least one interval exactly at the datasheet's limit. */
static const struct {
    const char *chips[2], *clock, *wires;
} boards[] = {
    {{"lcd ste2002 bus=i2c"}, "i2c 400kHz t_low=1.3us"},
    {{"lcd ste2002 bus=i2c"}, "i2c 400kHz t_high=600ns t_hd_dat=0"},
    {{"lcd ste2002 bus=i2c"}, "i2c 3.4MHz t_low=160ns t_hd_dat=40ns"},
    {{"lcd ste2002 bus=i2c", "vcom stvm100"}, "i2c 400kHz t_low=1.3us t_hd_dat=900ns"},
    {{"lcd ste2002 bus=i2c", "vcom lm8342"}, "i2c 10kHz"},
    {{"lcd ssd1306 bus=i2c"}, "i2c 400kHz"},
    {{"lcd ste2002 bus=i2c"}, "i2c 400kHz", "i2c pullup=2k2 cb=100pF vdd=2.8V"},
    {{"lcd ste2002 bus=i2c", "rom eeprom24"}, "i2c 400kHz", "i2c pullup=1k5 cb=50pF vdd=2.8V"},
    {{"lcd ste2002 bus=serial"}, "serial 5MHz t_cyc=150ns"},
    {{"lcd pcd8544"}, "serial 4MHz t_pwh1=100ns mode=3"},
    {{"lcd ssd1306 bus=serial"}, "serial 10MHz"},
    {{"lcd ssd1306 bus=serial3"}, "serial 10MHz"},
    {{"lcd sh1106 bus=serial"}, "serial 15kHz"},
    {{"lcd ste2002 bus=parallel"}, "parallel 5MHz t_cy=150ns"},
    {{"lcd ssd1306 bus=parallel"}, "parallel 2MHz t_cy=300ns"},
};

typedef enum { SINGLY, PORTABLE, VECTORS, WAYS } way;
typedef enum { DRIVEN, WIRES, BYTES, STATE, STREAMS } stream;

typedef struct {
    uint64_t hash[STREAMS];
    psim_lines driven, wires, chip_lines;
    size_t in_bursts; /* bytes */
} hearing;

static void mix(hearing *heard, stream which, uint64_t a, uint64_t b) {
    heard->hash[which] ^= a;
    heard->hash[which] = psim_random(&heard->hash[which]) ^ b;
    heard->hash[which] = psim_random(&heard->hash[which]);
}

static void hear_drive(hearing *heard, psim_time t, psim_lines lines) {
    if (lines != heard->driven)
        mix(heard, DRIVEN, t, lines);
    heard->driven = lines;
}

static void hear_wires(hearing *heard, psim_time t, psim_lines lines, psim_lines chip_lines) {
    if (lines != heard->wires || chip_lines != heard->chip_lines)
        mix(heard, WIRES, t, (uint64_t)chip_lines << 32U | lines);
    heard->wires = lines;
    heard->chip_lines = chip_lines;
}

/* The listeners are separate, since each has a floor under its times. */
static void on_drive(void *context, const psim_event *event) {
    const psim_burst *burst = event->burst;
    if (!burst)
        hear_drive(context, event->t, event->lines);
    for (size_t i = 0; burst && i < burst->edge_count; i++)
        hear_drive(context, burst->edges[i].t, burst->edges[i].lines);
}

static void on_wires(void *context, const psim_event *event) {
    if (!event->burst)
        hear_wires(context, event->t, event->lines, event->value);
    for (size_t byte = 0; event->burst && byte < event->burst->count; byte++) {
        psim_edge wires[PSIM_MOST_EDGES_A_BYTE];
        const size_t count = psim_burst_wires(event->burst, byte, 1, wires);
        for (size_t i = 0; i < count; i++)
            hear_wires(context, wires[i].t, wires[i].lines, wires[i].source_line);
    }
}

static void on_byte(void *context, const psim_event *event) {
    hearing *heard = context;
    const psim_burst *burst = event->burst;
    if (!burst)
        mix(heard, BYTES, event->t, event->value | (event->ack || event->dc) << 8U);
    for (size_t i = 0; burst && i < burst->count; i++)
        mix(heard, BYTES, psim_burst_byte_time(burst, i), burst->bytes[i] | 1U << 8U);
    heard->in_bursts += burst ? burst->count : 0;
}

static void listen(psim_board *board, way how, uint32_t types, psim_listener *listener,
                   hearing *heard) {
    REQUIRE_OK(board, psim_board_listen(board, types, listener, heard));
    if (how != SINGLY)
        psim_board_take_bursts(board, listener, heard);
}

static psim_board *make_board(size_t index, uint64_t seed) {
    psim_board *board = psim_board_new(seed);
    for (size_t i = 0; i < 2 && boards[index].chips[i]; i++)
        REQUIRE_OK(board, psim_add_chip(board, boards[index].chips[i]));
    REQUIRE_OK(board, psim_clock(board, boards[index].clock));
    if (boards[index].wires)
        REQUIRE_OK(board, psim_wires(board, boards[index].wires));
    return board;
}

static psim_board *heard_board(size_t index, uint64_t seed, way how, hearing *heard) {
    psim_board *board = make_board(index, seed);
    if (how == PORTABLE)
        psim_board_stay_portable(board);
    listen(board, how,
           PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_SERIAL_BYTE) |
               PSIM_EVENT_BIT(PSIM_EVENT_PARALLEL_BYTE),
           on_byte, heard);
    if (seed % 2)
        listen(board, how, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE), on_drive, heard);
    /* Slow lines are shown edge by edge. */
    if (seed % 4 >= 2 && !boards[index].wires)
        listen(board, how, PSIM_EVENT_BIT(PSIM_EVENT_LINES), on_wires, heard);
    if (seed % 3 == 0)
        psim_board_master_alone(board);
    return board;
}

static void conclude(psim_board *board, hearing *heard) {
    psim_wait(board, PSIM_US(10));
    psim_finish(board);
    mix(heard, STATE, psim_now(board), psim_levels(board));
    for (size_t bus = 0; bus < PSIM_BUS_COUNT; bus++)
        mix(heard, STATE, bus, psim_board_traffic(board).bytes[bus]);
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        for (const char *c = diag.message; *c; c++)
            mix(heard, STATE, diag.t + (uint8_t)*c, diag.count);
    psim_chip *chip = psim_board_chip(board, 0);
    psim_ram_view *ram = calloc(1, sizeof *ram);
    chip->part->view_ram(chip, ram, psim_now(board));
    for (size_t cell = 0; cell < PSIM_COUNT(ram->bytes); cell++)
        mix(heard, STATE, ram->bytes[cell], ram->defined[cell]);
    mix(heard, STATE, (uint64_t)ram->pointer.bank, (uint64_t)ram->pointer.column);
    free(ram);
    psim_board_free(board);
}

static void send_pictures(psim_board *board, uint64_t random) {
    for (unsigned transfer = 0; transfer < TRANSFERS; transfer++) {
        uint8_t bytes[LONGEST];
        const unsigned length = 1 + random_below(&random, transfer % 4 ? 40 : LONGEST);
        for (unsigned i = 0; i < length; i++)
            bytes[i] = (uint8_t)random_below(&random, 256);
        /* A column, on any of these parts. */
        psim_command(board, "lcd", (uint8_t[]){0x10}, 1);
        psim_data(board, "lcd", bytes, length);
    }
}

static void require_alike(const hearing heard[WAYS]) {
    for (way how = PORTABLE; how < WAYS; how++)
        for (stream which = 0; which < STREAMS; which++)
            REQUIRE(heard[how].hash[which] == heard[SINGLY].hash[which],
                    "way %d differs from single edges in stream %d", how, which);
    ck_assert_uint_eq(heard[SINGLY].in_bursts, 0);
}

START_TEST(a_master_that_works_ahead_makes_the_same_run) {
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        hearing heard[WAYS] = {0};
        for (way how = 0; how < WAYS; how++) {
            uint64_t random = seed;
            psim_board *board = heard_board(_i, seed, how, &heard[how]);
            if (seed >= ROUNDS / 2)
                psim_board_stop_at(board,
                                   PSIM_NS(1) * random_below(&random, 1U << (12 + 2 * seed)));
            send_pictures(board, seed);
            conclude(board, &heard[how]);
        }
        require_alike(heard);
        REQUIRE(seed >= ROUNDS / 2 ||
                    (heard[PORTABLE].in_bursts > 100 && heard[VECTORS].in_bursts > 100),
                "seed %d made next to no bursts", (int)seed);
    }
}
END_TEST

/* As a driver that moves one pin at a time would, or an analyser that catches some changes late. */
static waveform with_own_edges(waveform wave, uint64_t *random, unsigned one_in) {
    const psim_lines clocks = PSIM_SCL | PSIM_SCLK | PSIM_E, data = PSIM_SDA | PSIM_SDIN | PSIM_DB;
    waveform made = {calloc(3 * wave.count, sizeof *wave.edges), .end = wave.end};
    for (size_t i = 0; i < wave.count; i++) {
        psim_edge edge = wave.edges[i];
        const psim_lines changed =
            i && i + 1 < wave.count ? edge.lines ^ wave.edges[i - 1].lines : 0;
        if ((changed & clocks) && (changed & data) && random_below(random, one_in) == 0) {
            made.edges[made.count++] = (psim_edge){edge.t, edge.lines ^ (changed & data)};
            const psim_time delay = (wave.edges[i + 1].t - edge.t) / 100 *
                                    random_below(random, random_below(random, 200) ? 20 : 101);
            /* An SPI port's line may move a second time. */
            if ((changed & PSIM_SDIN) && random_below(random, 16) == 0)
                made.edges[made.count++] = (psim_edge){
                    edge.t + delay / 2, edge.lines ^ random_below(random, 2) * PSIM_SDIN};
            edge.t += delay;
        }
        made.edges[made.count++] = edge;
    }
    free(wave.edges);
    return made;
}

/* By a picosecond, which breaks a limit that was just met; or by a pause of any size. */
static void nudge(waveform *wave, uint64_t *random, unsigned one_in) {
    psim_time delay = 0;
    for (size_t i = 1; i < wave->count; i++) {
        psim_edge *edge = &wave->edges[i];
        if (random_below(random, 4 * one_in) == 0)
            delay += UINT64_C(1) << random_below(random, 35);
        edge->t += delay + (random_below(random, one_in) == 0);
        edge->t = edge->t > edge[-1].t ? edge->t : edge[-1].t;
        edge->source_line = random_below(random, UINT32_MAX);
    }
}

START_TEST(edges_at_and_beyond_the_limits_give_the_same_run) {
    size_t in_bursts = 0;
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        uint64_t random = seed * PSIM_COUNT(boards) + _i;
        waveform wave = {0};
        psim_board *master = make_board(_i, seed);
        record_masters(master, &wave);
        send_pictures(master, random);
        psim_board_free(master);
        wave = with_own_edges(wave, &random, seed % 3 == 2 ? 1000 : 1 + seed % 3);
        nudge(&wave, &random, 100);
        damage(&wave, &random, 300U << (seed % 4));

        hearing heard[WAYS] = {0};
        for (way how = 0; how < WAYS; how++) {
            psim_board *board = heard_board(_i, seed, how, &heard[how]);
            for (size_t at = 0, count = 0; at < wave.count; at += count) {
                count = 1 + random_below(&random, 3000);
                count = count < wave.count - at ? count : wave.count - at;
                REQUIRE_OK(board, psim_feed(board, wave.edges + at, count));
            }
            conclude(board, &heard[how]);
        }
        require_alike(heard);
        in_bursts += heard[VECTORS].in_bursts;
        free(wave.edges);
    }
    ck_assert_uint_gt(in_bursts, 100);
}
END_TEST

static void keep_wires(void *context, const psim_event *event) {
    waveform *wave = context;
    psim_edge *room = psim_list_push(&wave->edges, &wave->count, &wave->capacity, sizeof *room);
    *room = (psim_edge){event->t, event->lines};
}

/* An analyser sees the wires, with the chips' answers, a few times in each clock cycle. Its own
 * clock may be slow, so that the bus seems too fast by less than a sample. */
START_TEST(a_sampled_recording_gives_the_same_run) {
    size_t in_bursts = 0;
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        uint64_t random = seed * PSIM_COUNT(boards) + _i;
        waveform wave = {0};
        psim_board *master = make_board(_i, seed);
        psim_board_listen(master, PSIM_EVENT_BIT(PSIM_EVENT_LINES), keep_wires, &wave);
        send_pictures(master, random);
        const psim_time sample = psim_now(master) / wave.count / (3 + seed) + seed;
        psim_board_free(master);
        size_t count = 0;
        for (size_t i = 0; i < wave.count; i++) {
            const psim_time t = wave.edges[i].t - wave.edges[i].t / 1000 * (seed % 4 * 7);
            const psim_edge edge = {t - t % sample + sample, wave.edges[i].lines};
            count -= count > 0 && wave.edges[count - 1].t == edge.t;
            wave.edges[count++] = edge;
        }

        hearing heard[WAYS] = {0};
        for (way how = 0; how < WAYS; how++) {
            psim_board *board = heard_board(_i, seed, how, &heard[how]);
            psim_board_observe(board, &(psim_recording){PSIM_IDLE, PSIM_ALL_LINES, sample});
            REQUIRE_OK(board, psim_feed(board, wave.edges, count));
            conclude(board, &heard[how]);
        }
        require_alike(heard);
        in_bursts += heard[VECTORS].in_bursts;
        free(wave.edges);
    }
    REQUIRE(in_bursts > 500 || boards[_i].wires, "only %zu bytes came in bursts", in_bursts);
}
END_TEST

/* Each interval is long enough, if times are taken to go round through 0. */
START_TEST(a_time_beyond_the_limit_stops_the_feed) {
    for (way how = PORTABLE; how < WAYS; how++) {
        waveform wave = {0};
        psim_board *master = make_board(_i, 0);
        record_masters(master, &wave);
        REQUIRE_OK(master, psim_data(master, "lcd", (uint8_t[64]){0}, 64));
        psim_board_free(master);
        for (size_t i = 1; i < 4; i++)
            wave.edges[wave.count / 2 + i].t += i << 62U;
        hearing heard = {0};
        psim_board *board = heard_board(_i, 0, how, &heard);
        ck_assert_int_eq(psim_feed(board, wave.edges, wave.count), PSIM_STOPPED);
        psim_board_free(board);
        free(wave.edges);
    }
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("bursts");
    TCase *tests = tcase_create("seeded");
    const int count = (int)PSIM_COUNT(boards);
    tcase_add_loop_test(tests, a_master_that_works_ahead_makes_the_same_run, 0, count);
    tcase_add_loop_test(tests, edges_at_and_beyond_the_limits_give_the_same_run, 0, count);
    tcase_add_loop_test(tests, a_time_beyond_the_limit_stops_the_feed, 0, count);
    tcase_add_loop_test(tests, a_sampled_recording_gives_the_same_run, 0, count);
    suite_add_tcase(suite, tests);
    return suite;
}
