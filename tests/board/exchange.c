/* psim_exchange() is the plain calls in one, on every part and bus. */
#include "lone_chip.h"
#include "snapshot.h"

#include <stdlib.h>
#include <string.h>

static psim_outputs ask_plainly(psim_board *board) {
    psim_outputs outputs = {.driven = psim_chip_driven(board),
                            .next_change = psim_next_change(board)};
    outputs.driven |= psim_chip_holds_scl(board) ? PSIM_SCL : 0;
    outputs.levels = outputs.driven & psim_levels(board);
    for (psim_diag diag; psim_get_diag(board, outputs.diag_count, &diag);)
        outputs.diag_count++;
    psim_pin_description pin;
    for (size_t i = 0; psim_describe_pin(board, 0, i, &pin); i++)
        outputs.pins[i] = psim_pin_get(board, pin.pin);
    return outputs;
}

static bool are_same(const psim_outputs *a, const psim_outputs *b) {
    return a->driven == b->driven && a->levels == b->levels && a->next_change == b->next_change &&
           a->diag_count == b->diag_count && memcmp(a->pins, b->pins, sizeof a->pins) == 0;
}

typedef struct {
    psim_board *plain, *quick;
    psim_outputs known;
} pair;

static void step(pair *boards, psim_time t, psim_lines lines) {
    psim_advance(boards->plain, t);
    REQUIRE_OK(boards->plain, psim_drive(boards->plain, t, lines));
    const psim_outputs before = boards->known;
    const bool changed = psim_exchange(boards->quick, t, lines, &boards->known);
    const psim_outputs expected = ask_plainly(boards->plain);
    REQUIRE(are_same(&expected, &boards->known), "the outputs differ at %llu ps",
            (unsigned long long)t);
    REQUIRE(changed != are_same(&before, &expected), "the result is wrong at %llu ps",
            (unsigned long long)t);
}

static void require_same_diags(const pair *boards) {
    psim_diag plain;
    psim_diag quick;
    for (size_t i = 0; psim_get_diag(boards->plain, i, &plain); i++) {
        REQUIRE(psim_get_diag(boards->quick, i, &quick), "%s is missing", plain.id);
        REQUIRE(strcmp(plain.message, quick.message) == 0 && plain.t == quick.t &&
                    plain.count == quick.count,
                "'%s' is not '%s'", quick.message, plain.message);
    }
}

/* Clean or damaged traffic, with or without a call at each of the chip's own changes. */
enum { DAMAGED = 1, PUNCTUAL = 2, SLOW_WIRES = 4, VARIANTS = 8 };

START_TEST(an_exchange_equals_the_plain_calls) {
    const char *part = lone_chips[_i / VARIANTS];
    waveform wave = lone_chip_traffic(part, _i, 24, _i & DAMAGED);
    pair boards = {lone_chip_board(part, _i), lone_chip_board(part, _i)};
    if (_i & SLOW_WIRES) {
        REQUIRE_OK(boards.plain, psim_wires(boards.plain, "i2c pullup=2k2"));
        REQUIRE_OK(boards.quick, psim_wires(boards.quick, "i2c pullup=2k2"));
    }
    psim_lines lines = PSIM_IDLE;
    step(&boards, 0, lines);
    for (const psim_edge *edge = wave.edges; edge < wave.edges + wave.count; edge++) {
        while ((_i & PUNCTUAL) && boards.known.next_change < edge->t)
            step(&boards, boards.known.next_change, lines);
        lines = edge->lines;
        step(&boards, edge->t, lines);
    }
    step(&boards, wave.end + PSIM_MS(200), lines);
    require_same_diags(&boards);
    psim_frame plain = {0};
    psim_frame quick = {0};
    psim_get_frame(boards.plain, NULL, &plain);
    psim_get_frame(boards.quick, NULL, &quick);
    REQUIRE(memcmp(&plain, &quick, sizeof plain) == 0, "the frames differ");
    free(wave.edges);
    psim_board_free(boards.plain);
    psim_board_free(boards.quick);
}
END_TEST

START_TEST(an_exchange_serves_a_board_of_several_chips) {
    waveform wave = record_traffic(_i, 60);
    pair boards = {full_board(_i), full_board(_i)};
    for (const psim_edge *edge = wave.edges; edge < wave.edges + wave.count; edge++)
        step(&boards, edge->t, edge->lines);
    char *expected = board_snapshot(boards.plain);
    require_same(expected, board_snapshot(boards.quick));
    free(expected);
    free(wave.edges);
    psim_board_free(boards.plain);
    psim_board_free(boards.quick);
}
END_TEST

START_TEST(a_past_time_is_now_and_null_is_no_news) {
    psim_board *board = psim_board_new(1);
    psim_outputs known = {0};
    ck_assert(psim_exchange(board, PSIM_US(2), PSIM_IDLE, &known));
    ck_assert(known.next_change == PSIM_NEVER);
    ck_assert(!psim_exchange(board, PSIM_US(1), PSIM_IDLE | PSIM_SDC, &known));
    ck_assert(psim_now(board) == PSIM_US(2) && (psim_levels(board) & PSIM_SDC));
    ck_assert(!psim_exchange(NULL, 0, 0, &known) && !psim_exchange(board, 0, 0, NULL));
    psim_board_free(board);
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = tcase_create("exchange");
    tcase_add_loop_test(tests, an_exchange_equals_the_plain_calls, 0, LONE_CHIPS * VARIANTS);
    tcase_add_loop_test(tests, an_exchange_serves_a_board_of_several_chips, 0, 2);
    tcase_add_test(tests, a_past_time_is_now_and_null_is_no_news);
    Suite *suite = suite_create("exchange");
    suite_add_tcase(suite, tests);
    return suite;
}
