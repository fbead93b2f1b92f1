/* Both forms of each function are held to its definition, on seeded bytes. */
#include "sim/sources/capture/numbers.h"
#include "sim/sources/capture/row_edges.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 600, MOST_STRIDE = 256, LONGEST = PSIM_SCAN_SIZE + 1000 };

static unsigned seed = 1;

static size_t below(size_t bound) {
    return (size_t)rand_r(&seed) % bound;
}

/* Repeats of `stride` bytes, with a change once in about `calm`. */
static void fill(char *bytes, size_t size, size_t stride, size_t calm) {
    static const char likely[] = "\n\n##01\x8A\xA3\0\x80";
    for (size_t i = 0; i < size; i++)
        bytes[i] = (i < stride || below(calm) == 0 ? likely + below(sizeof likely)
                                                   : bytes + i - stride)[0];
}

static bool is_place(psim_scan_kind kind, const char *at, size_t stride) {
    if (kind == PSIM_SCAN_CHANGES)
        return *at != *(at - stride);
    return *at == '\n' && (kind == PSIM_SCAN_LINE_ENDS || at[1] == '#');
}

/* Whether the places rise, and lie in just those units that hold one. */
static bool are_right(const psim_places *places, psim_scan_kind kind, const char *block,
                      size_t unit) {
    size_t next = 0;
    for (size_t first = 0; first < places->size; first += unit) {
        bool expected = false;
        for (size_t at = first; at < first + unit && at < places->size; at++)
            expected |= is_place(kind, block + at, unit);
        const size_t before = next;
        for (; next < places->count && places->at[next] < first + unit; next++)
            if (next > 0 && places->at[next] <= places->at[next - 1])
                return false;
        if (expected != (next > before))
            return false;
    }
    return next == places->count;
}

START_TEST(a_scan_finds_every_place_and_no_other) {
    static char bytes[MOST_STRIDE + LONGEST + PSIM_SCAN_AHEAD + 1];
    const psim_scan_kind kind = (psim_scan_kind)_i;
    for (unsigned round = 0; round < ROUNDS; round++) {
        const size_t stride = 1 + below(round % 2 ? 9 : MOST_STRIDE);
        const size_t unit = kind == PSIM_SCAN_CHANGES ? stride : 1;
        const size_t size = below(round % 16 ? 2000 : LONGEST) / unit * unit;
        const char *block = bytes + MOST_STRIDE;
        fill(bytes, MOST_STRIDE + size + PSIM_SCAN_AHEAD + 1, stride, (size_t)1 << below(12));
        psim_places places;
        psim_places portable;
        psim_scan(kind, block, size, stride, &places);
        psim_scan_portably(kind, block, size, stride, &portable);
        ck_assert(are_right(&places, kind, block, unit));
        ck_assert(places.size == size || places.size == PSIM_SCAN_SIZE ||
                  (places.size < size && places.count >= PSIM_SCAN_PLACES));
        ck_assert(places.size == portable.size && places.count == portable.count);
        ck_assert_mem_eq(places.at, portable.at, places.count * sizeof *places.at);
    }
}
END_TEST

static psim_number_form some_form(void) {
    psim_number_form form = {.lead = below(4), .trail = below(4)};
    form.point = "\0.,"[form.trail ? below(3) : 0];
    form.whole = 1 + below(PSIM_DIGITS - (form.point != 0));
    form.decimals = below(PSIM_DIGITS + 1 - (form.point != 0) - form.whole);
    form.longest = form.whole + (form.point ? 1 + form.decimals + below(2) * PSIM_DIGITS : 0);
    form.flip = below(4) ? 0 : UINT64_MAX;
    form.offset = UINT64_C(20000000000000000) + below(1000);
    return form;
}

/* False unless the text is a number of that form. */
static bool tick_of(const psim_number_form *form, const char *text, size_t length, int64_t *tick) {
    char digits[4 * PSIM_DIGITS];
    memset(digits, '0', sizeof digits);
    for (size_t i = 0; i < length; i++) {
        if (i == form->whole ? text[i] != form->point : text[i] < '0' || text[i] > '9')
            return false;
        if (i != form->whole)
            digits[i - (i > form->whole)] = text[i];
    }
    const bool rounds_up = digits[form->whole + form->decimals] >= '5';
    digits[form->whole + form->decimals] = '\0';
    *tick = (int64_t)(((strtoull(digits, NULL, 10) + rounds_up) ^ form->flip) + form->offset);
    return length >= form->whole && length <= form->longest;
}

/* Its digits begin with those of `rank`, so that the numbers mostly come in order. */
static void write_number(const psim_number_form *form, char *to, size_t length, size_t rank) {
    char first[32];
    snprintf(first, sizeof first, "%02zu", form->flip ? 99 - rank : rank);
    for (size_t i = 0, digit = 0; i < length; i++)
        to[i] = (i == form->whole ? &form->point
                 : digit < 2      ? &first[digit++]
                                  : &"0123456789"[below(10)])[0];
    if (length > 0 && below(80) == 0)
        to[below(length)] = (char)below(256);
}

START_TEST(numbers_have_the_value_that_strtoull_gives) {
    enum { ROWS = 40 };
    size_t all = 0;
    for (unsigned round = 0; round < 4 * ROUNDS; round++) {
        char bytes[(ROWS + 2) * 3 * PSIM_DIGITS];
        memset(bytes, "9.\n"[round % 3], sizeof bytes);
        char *text = bytes + PSIM_DIGITS;
        const psim_number_form form = some_form();
        const size_t span = form.longest - form.whole + 1;
        uint16_t ends[ROWS];
        int64_t expected[ROWS + 1] = {0};
        size_t valid = 0;
        for (size_t row = 0, at = 0, length = form.whole + below(span); row < ROWS; row++) {
            length = round % 2 ? length : form.whole + below(span);
            length = form.trail && below(100) == 0 ? below(form.longest + 3) : length;
            write_number(&form, text + at + form.lead, length, row);
            valid += valid == row &&
                     tick_of(&form, text + at + form.lead, length, &expected[row + 1]) &&
                     expected[row + 1] > expected[row];
            at += form.lead + length + (form.trail ? form.trail : 1 + below(5));
            ends[row] = (uint16_t)(at - 1);
        }
        uint64_t ticks[2][ROWS];
        ck_assert_uint_eq(psim_read_numbers(&form, text, ends, ROWS, 0, ticks[0]), valid);
        ck_assert_uint_eq(psim_read_numbers_portably(&form, text, ends, ROWS, 0, ticks[1]), valid);
        ck_assert(memcmp(ticks[0], expected + 1, valid * sizeof *expected) == 0 &&
                  memcmp(ticks[1], expected + 1, valid * sizeof *expected) == 0);
        all += valid;
    }
    ck_assert_uint_gt(all, (size_t)ROUNDS * ROWS);
}
END_TEST

static uint64_t some_bits(void) {
    return (uint64_t)below(1 << 22) << 44 | (uint64_t)below(1 << 22) << 22 | below(1 << 22);
}

static psim_lines lines_moved_by(const psim_edge_rule *rule, uint64_t slots) {
    psim_lines lines = 0;
    for (unsigned slot = 0; slot < PSIM_MAX_WATCHED; slot++)
        lines ^= (slots & rule->slots) >> slot & 1 ? rule->lines_of[slot] : 0;
    return lines;
}

START_TEST(each_row_that_moves_a_line_is_an_edge_at_its_time) {
    enum { ROWS = 50 };
    static const double tick_ps[] = {1, 500000, 1e12 / 24e6, 1e-3, 1e10, 1e12 / 3};
    static psim_rows rows;
    for (unsigned round = 0; round < ROUNDS; round++) {
        const uint64_t first = some_bits() >> (1 + below(63));
        psim_edge_rule rule = {psim_timebase_of(tick_ps[below(PSIM_COUNT(tick_ps))], first),
                               some_bits() >> 8, some_bits() & some_bits() >> below(64)};
        for (unsigned slot = 0; slot < PSIM_MAX_WATCHED; slot++)
            rule.lines_of[slot] = (psim_lines)below(1 << 18);
        psim_edge expected[ROWS];
        size_t count = 0;
        rows.count = 1 + below(ROWS);
        for (size_t i = 0; i < rows.count; i++) {
            rows.tick[i] = (i ? rows.tick[i - 1] : first) + (some_bits() >> (20 + round % 40));
            rows.high[i] = i && below(8) == 0 ? rows.high[i - 1] : some_bits();
            rows.line[i] = (uint32_t)some_bits();
            if (i && (rows.high[i] ^ rows.high[i - 1]) & rule.slots)
                expected[count++] = (psim_edge){
                    rule.start + psim_tick_time(rule.base, rows.tick[i]),
                    round ^ lines_moved_by(&rule, rows.high[i] ^ rows.high[0]), rows.line[i]};
        }
        psim_edge edges[ROWS];
        psim_lines lines = round;
        ck_assert_uint_eq(
            (_i ? psim_row_edges : psim_row_edges_portably)(&rule, &rows, &lines, edges), count);
        ck_assert(memcmp(edges, expected, count * sizeof *edges) == 0);
        ck_assert_uint_eq(lines, count ? expected[count - 1].lines : round);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = tcase_create("scan");
    tcase_add_loop_test(tests, a_scan_finds_every_place_and_no_other, PSIM_SCAN_LINE_ENDS,
                        PSIM_SCAN_CHANGES + 1);
    tcase_add_test(tests, numbers_have_the_value_that_strtoull_gives);
    tcase_add_loop_test(tests, each_row_that_moves_a_line_is_an_edge_at_its_time, 0, 2);
    Suite *suite = suite_create("scan");
    suite_add_tcase(suite, tests);
    return suite;
}
