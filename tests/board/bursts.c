/* Bursts change nothing but the speed: with vector instructions, without, and edge by edge, the
 * chips and the listeners get the same. */
#include "hearing.h"

#include "sim/board/board.h"
#include "sim/sources/capture/diags.h"
#include "sim/support/list.h"

#include <stdlib.h>

enum { ROUNDS = 8, TRANSFERS = 12, LONGEST = 700 };

static void send_pictures(psim_board *board, uint64_t random) {
    for (unsigned transfer = 0; transfer < TRANSFERS; transfer++) {
        uint8_t bytes[LONGEST];
        const unsigned length = 1 + random_below(&random, transfer % 4 ? 40 : LONGEST);
        for (unsigned i = 0; i < length; i++)
            bytes[i] = (uint8_t)random_below(&random, 256);
        /* Nobody has this address, which is reported only during the next write. */
        if (transfer % 5 == 1)
            psim_i2c_write(board, 0x21, bytes, 1);
        /* A column, on any of these parts. */
        psim_command(board, "lcd", (uint8_t[]){0x10}, 1);
        psim_data(board, "lcd", bytes, length);
    }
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

START_TEST(faults_strike_bursts_where_they_strike_single_edges) {
    static const char *const faults[] = {"nack 10..500",
                                         "glitch sda at=0..9ms for=30ns..3us",
                                         "stuck scl 0 at=0..9ms for=20us",
                                         "glitch sclk at=0..500us for=20ns",
                                         "stuck db3 1 at=0..90us for=5us",
                                         "brownout lcd at=0..500us for=10us"};
    for (uint64_t seed = 0; seed < PSIM_COUNT(faults); seed++) {
        hearing heard[WAYS] = {0};
        for (way how = 0; how < WAYS; how++) {
            psim_board *board = heard_board(_i, seed, how, &heard[how]);
            REQUIRE_OK(board, psim_inject(board, faults[seed]));
            send_pictures(board, seed);
            conclude(board, &heard[how]);
        }
        require_alike(heard);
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

/* Now and then SDA moves as SCL falls: for good, or for a moment that may be a spike. */
static void hasten_sda(waveform *wave, uint64_t *random) {
    size_t count = 1;
    for (size_t i = 1; i < wave->count; i++) {
        psim_edge edge = wave->edges[i], *fall = &wave->edges[count - 1];
        const bool chosen = (edge.lines ^ fall->lines) == PSIM_SDA && !(edge.lines & PSIM_SCL) &&
                            i + 1 < wave->count && random_below(random, 100) == 0;
        if (chosen && random_below(random, 2)) {
            fall->lines = edge.lines;
            continue;
        }
        if (chosen) {
            edge = (psim_edge){fall->t + PSIM_NS(5) * random_below(random, 20), fall->lines};
            edge.t = edge.t < wave->edges[i].t ? edge.t : wave->edges[i].t;
            fall->lines ^= PSIM_SDA;
            wave->edges[i + 1].lines ^= PSIM_SDA;
        }
        wave->edges[count++] = edge;
    }
    wave->count = count;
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
        uint64_t random = seed * BOARD_COUNT + _i;
        waveform wave = {0};
        psim_board *master = make_board(_i, seed);
        record_masters(master, &wave);
        send_pictures(master, random);
        psim_board_free(master);
        wave = with_own_edges(wave, &random, seed % 3 == 2 ? 1000 : 1 + seed % 3);
        hasten_sda(&wave, &random);
        nudge(&wave, &random, 100);
        damage(&wave, &random, 300U << (seed % 4));

        hearing heard[WAYS] = {0};
        for (way how = 0; how < WAYS; how++) {
            psim_board *board = heard_board(_i, seed, how, &heard[how]);
            for (size_t at = 0, count = 0; at < wave.count; at += count) {
                count = 1 + random_below(&random, 3000);
                count = count < wave.count - at ? count : wave.count - at;
                REQUIRE_OK(board, feed_exactly(board, wave.edges + at, count));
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

/* An analyser sees the wires, with the chips' answers, mostly a few times in each clock cycle. Its
 * own clock may be slow, so that the bus seems too fast by less than a sample. */
START_TEST(a_sampled_recording_gives_the_same_run) {
    size_t in_bursts = 0;
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        uint64_t random = seed * BOARD_COUNT + _i;
        waveform wave = {0};
        psim_board *master = make_board(_i, seed);
        psim_board_listen(master, PSIM_EVENT_BIT(PSIM_EVENT_LINES), keep_wires, &wave);
        REQUIRE_OK(master, psim_inject(master, "nack 100..900"));
        send_pictures(master, random);
        const psim_time sample =
            seed == 2 ? PSIM_NS(7) : psim_now(master) / wave.count / (3 + seed) + seed;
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
            REQUIRE_OK(board, feed_exactly(board, wave.edges, count));
            conclude(board, &heard[how]);
        }
        require_alike(heard);
        in_bursts += heard[VECTORS].in_bursts;
        free(wave.edges);
    }
    REQUIRE(in_bursts > 500 || has_slow_lines(_i), "only %zu bytes came in bursts", in_bursts);
}
END_TEST

/* That is reported at an address's ninth clock, once the chip cannot be busy any longer. */
START_TEST(a_chip_that_stays_silent_in_a_recording_is_reported_alike) {
    waveform wave = {0};
    psim_board *empty = psim_board_new(0);
    record_masters(empty, &wave);
    for (unsigned call = 0; call < 2; call++) {
        ck_assert_int_eq(psim_i2c_write(empty, VCOM_ADDRESS, (uint8_t[]){0x55}, 1), PSIM_NACK);
        psim_wait(empty, PSIM_S(10));
    }
    psim_board_free(empty);
    hearing heard[WAYS] = {0};
    for (way how = 0; how < WAYS; how++) {
        psim_board *board = heard_board(0, 4, how, &heard[how]);
        REQUIRE_OK(board, psim_add_chip(board, "vcom stvm100"));
        psim_board_observe(
            board, &(psim_recording){PSIM_IDLE, PSIM_ALL_LINES, .mismatch = psim_capture_diags});
        REQUIRE_OK(board, feed_exactly(board, wave.edges, wave.count));
        ck_assert(!psim_passed(board, false));
        conclude(board, &heard[how]);
    }
    require_alike(heard);
    free(wave.edges);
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
    const int count = BOARD_COUNT;
    tcase_add_loop_test(tests, a_master_that_works_ahead_makes_the_same_run, 0, count);
    tcase_add_loop_test(tests, faults_strike_bursts_where_they_strike_single_edges, 0, count);
    tcase_add_loop_test(tests, edges_at_and_beyond_the_limits_give_the_same_run, 0, count);
    tcase_add_loop_test(tests, a_time_beyond_the_limit_stops_the_feed, 0, count);
    tcase_add_loop_test(tests, a_sampled_recording_gives_the_same_run, 0, count);
    tcase_add_test(tests, a_chip_that_stays_silent_in_a_recording_is_reported_alike);
    suite_add_tcase(suite, tests);
    return suite;
}
