/* Both forms of each function are held to its definition, on seeded bytes. */
#include "sim/sources/capture/scan.h"

#include <check.h>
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

START_TEST(digits_have_the_value_that_strtoull_gives) {
    for (unsigned round = 0; round < 8 * ROUNDS; round++) {
        char bytes[4 * PSIM_DIGITS];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (char)below(256);
        char *text = bytes + PSIM_DIGITS;
        const size_t length = below(PSIM_DIGITS + 4);
        for (size_t i = 0; i < length; i++)
            text[i] = (char)('0' + below(10));
        while (text[length] >= '0' && text[length] <= '9')
            text[length] = (char)below(256);
        const size_t width = below(PSIM_DIGITS + 1);
        const size_t count = below(width + 1);
        char padded[] = "0000000000000000";
        memcpy(padded, text, count);
        padded[width] = '\0';
        const uint64_t expected = strtoull(padded, NULL, 10);
        const bool valid = count <= length;
        uint64_t value = 0;
        uint64_t portable = 0;
        ck_assert(psim_read_digits(text, count, width, &value) == valid &&
                  psim_read_digits_portably(text, count, width, &portable) == valid);
        ck_assert(!valid || (value == expected && portable == expected));
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = tcase_create("scan");
    tcase_add_loop_test(tests, a_scan_finds_every_place_and_no_other, PSIM_SCAN_LINE_ENDS,
                        PSIM_SCAN_CHANGES + 1);
    tcase_add_test(tests, digits_have_the_value_that_strtoull_gives);
    Suite *suite = suite_create("scan");
    suite_add_tcase(suite, tests);
    return suite;
}
