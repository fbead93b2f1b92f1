/* The parts of the outputs that a vector cannot reach. */
#include "sim/outputs/escape.h"
#include "sim/outputs/format.h"
#include "sim/outputs/preview.h"
#include "sim/outputs/trace.h"
#include "tests/support/scratch.h"

#include <inttypes.h>
#include <stdlib.h>

static psim_problem problem;
static FILE *stream;
static char *text;
static size_t size;

static void open_stream(void) {
    stream = open_memstream(&text, &size);
}

static void close_stream(void) {
    fclose(stream);
    free(text);
}

static const char *written(void) {
    fflush(stream);
    return text;
}

START_TEST(times_are_written_as_printf_writes_them) {
    psim_clock_text clock = {0};
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        const uint64_t random = psim_random(&seed) >> i % 64;
        const uint64_t ns = i % 3 ? random : random - random % 1000000 - (uint64_t)i % 2;
        char ours[PSIM_MAX_DIGITS + 1], theirs[PSIM_MAX_DIGITS + 1];
        *psim_put_ns(ours, &clock, ns) = '\0';
        snprintf(theirs, sizeof theirs, "%" PRIu64, ns);
        if (strcmp(ours, theirs) != 0)
            ck_abort_msg("%s for %s", ours, theirs);
    }
}

static const char *const escaped[] = {
    [PSIM_IN_JSON_STRING] = "<&\\\"\\\\ $end\\u000a\\u001bµ\\\\xFF",
    [PSIM_IN_XML_ATTRIBUTE] = "&lt;&amp;&quot;\\ $end&#10;\\x1Bµ\\xFF",
    [PSIM_IN_XML_TEXT] = "&lt;&amp;&quot;\\ $end\n\\x1Bµ\\xFF",
    [PSIM_IN_VCD_COMMENT] = "<&\"\\ \\x24end\\x0A\\x1Bµ\\xFF",
    [PSIM_IN_VCD_NAME] = "<&\"\\\\x20\\x24end\\x0A\\x1B\\xC2\\xB5\\xFF",
    [PSIM_IN_LINE] = "<&\"\\ $end\\x0A\\x1Bµ\\xFF"};

START_TEST(text_cannot_break_out_of_its_syntax) {
    psim_write_escaped(stream, "<&\"\\ $end\n\033µ\xFF", (psim_syntax)_i);
    ck_assert_str_eq(written(), escaped[_i]);
}

static const psim_frame corner = {4, 3, {255, 255, 0, 0, 255, 0, 200, 100, 0, 0, 0, 255}};

START_TEST(a_preview_with_room_has_a_column_for_each_pixel) {
    psim_preview_write(stream, &corner, 6, NULL);
    ck_assert_str_eq(written(), "┌────┐\n│█▀▄ │\n│   ▀│\n└────┘\n");
}

START_TEST(a_narrow_preview_keeps_every_pixel_as_a_braille_dot) {
    psim_preview_write(stream, &corner, 5, NULL);
    ck_assert_str_eq(written(), "┌──┐\n│\u280B\u2822│\n└──┘\n"); /* dots 1, 2, 4; dots 2, 6 */
}

START_TEST(colour_ends_with_each_row_of_a_preview) {
    psim_preview_write(stream, &corner, 80, &(psim_glass_kind){PSIM_LCD_SHADES});
    assert_contains(written(), "\033[0m│\n│\033[38;2;");
    assert_contains(written(), "\033[0m│\n└");
}

/* SCL toggles once a microsecond. */
static bool trace_edges(unsigned count) {
    psim_board *board = psim_board_new(0);
    psim_trace *trace = psim_trace_vcd(board, stream, &problem);
    for (unsigned i = 1; i <= count; i++)
        psim_drive(board, PSIM_US(i) + 999, psim_with(PSIM_IDLE, PSIM_SCL, i % 2 == 0));
    psim_wait(board, PSIM_US(1));
    const bool ok = psim_trace_close(trace, &problem);
    psim_board_free(board);
    return ok;
}

START_TEST(a_long_vcd_has_every_edge_in_order_with_its_time_floored) {
    enum { EDGES = 50000 };
    ck_assert(trace_edges(EDGES));
    const char *at = strstr(strstr(written(), "$dumpvars"), "$end\n") + strlen("$end\n");
    for (unsigned i = 1; i <= EDGES; i++) {
        char record[32];
        const int length = snprintf(record, sizeof record, "#%u000\n%dA\n", i, i % 2 == 0);
        if (strncmp(at, record, length) != 0)
            ck_abort_msg("edge %u is %.20s", i, at);
        at += length;
    }
    ck_assert_str_eq(at, "#50001000\n");
}

START_TEST(a_vcd_without_room_for_its_spool_fails_and_writes_nothing) {
    setenv("TMPDIR", "/dev/null/absent", 1);
    ck_assert(!trace_edges(50000));
    assert_contains(problem.text, "/dev/null/absent: Not a directory");
    ck_assert_str_eq(written(), "");
}

/* Long enough to be written before its head is known, which then grows, shrinks or stays. */
static void trace_pictures(FILE *to, int change) {
    psim_board *board = psim_board_new(0);
    psim_trace *trace = psim_trace_vcd(board, to, &problem);
    ck_assert_int_eq(psim_add_chip(board, "lcd ste2002 bus=serial"), PSIM_OK);
    psim_clock(board, "serial 20MHz");
    psim_command(board, "lcd", (uint8_t[]){0x20}, 1);
    psim_clock(board, "serial 4MHz");
    psim_data(board, "lcd", (uint8_t[4000]){1, 2, 3}, 4000);
    if (change > 0)
        psim_add_chip(board, "late stvm100");
    if (change < 0)
        psim_waive(board, "serial.*");
    ck_assert(psim_trace_close(trace, &problem));
    psim_board_free(board);
}

START_TEST(a_vcd_written_in_place_is_the_one_that_a_pipe_gets) {
    trace_pictures(stream, _i - 1);
    ck_assert_uint_gt(strlen(written()), 1 << 19);
    FILE *file = tmpfile();
    if (!file)
        abort();
    setenv("TMPDIR", "/dev/null/absent", 1);
    trace_pictures(file, _i - 1);
    ck_assert_int_eq(ftello(file), size);
    ck_assert_int_eq(fseek(file, 0, SEEK_SET), 0);
    char *in_place = calloc(size + 2, 1);
    ck_assert_uint_eq(fread(in_place, 1, size + 1, file), size);
    ck_assert(strcmp(in_place, written()) == 0);
    free(in_place);
    fclose(file);
}

static void ignore(void *context, const psim_event *event) {
    (void)context, (void)event;
}

static char *traced(int output, int bus, bool singly) {
    static psim_trace *(*const start[])(psim_board *, FILE *, psim_problem *) = {
        psim_trace_vcd, psim_trace_events, psim_trace_log};
    static const char *const chips[] = {"lcd ste2002 bus=i2c", "lcd ste2002 bus=serial",
                                        "lcd ste2002 bus=parallel", "lcd ssd1306 bus=serial3"};
    char *result = NULL;
    size_t length = 0;
    FILE *to = open_memstream(&result, &length);
    psim_board *board = psim_board_new(0);
    psim_trace *trace = start[output](board, to, &problem);
    if (singly)
        psim_board_listen(board, PSIM_EVENT_BIT(PSIM_EVENT_DRIVE), ignore, NULL);
    ck_assert_int_eq(psim_add_chip(board, chips[bus]), PSIM_OK);
    uint64_t seed = 1;
    for (size_t count = 1; count < 1500; count += 1 + count / 2) {
        uint8_t bytes[1500];
        for (size_t i = 0; i < count; i++)
            bytes[i] = (uint8_t)psim_random(&seed);
        psim_set_origin(board, "driver.c", count / 4);
        psim_data(board, "lcd", bytes, count);
        psim_wait(board, PSIM_NS(count * count));
    }
    ck_assert(psim_trace_close(trace, &problem));
    psim_board_free(board);
    fclose(to);
    return result;
}

START_TEST(an_output_is_the_same_from_bursts_as_from_single_edges) {
    char *singly = traced(_i % 3, _i / 3, true), *in_bursts = traced(_i % 3, _i / 3, false);
    ck_assert_uint_gt(strlen(singly), 1000);
    ck_assert(strcmp(singly, in_bursts) == 0);
    free(singly);
    free(in_bursts);
}

START_TEST(a_vcd_declares_chips_from_before_and_after_its_start) {
    psim_board *board = psim_board_new(0);
    ck_assert_int_eq(psim_add_chip(board, "early stvm100 wp=1"), PSIM_OK);
    psim_trace *trace = psim_trace_vcd(board, stream, &problem);
    psim_wait(board, PSIM_MS(1));
    ck_assert_int_eq(psim_add_chip(board, "late ste2002 bus=parallel"), PSIM_OK);
    ck_assert(psim_trace_close(trace, &problem));
    psim_board_free(board);
    assert_contains(written(), "$comment panelsim chip early stvm100 wp=1 $end");
    assert_contains(written(), "$comment panelsim chip late ste2002 bus=parallel $end");
    assert_contains(written(), " early.wp $end");
    assert_contains(written(), " late.res $end");
    assert_contains(written(), " db7 $end");
    ck_assert_ptr_null(strstr(written(), " sclk $end"));
}

Suite *test_suite(void) {
    Suite *suite = suite_create("output");
    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, open_stream, close_stream);
    tcase_add_test(tests, times_are_written_as_printf_writes_them);
    tcase_add_loop_test(tests, text_cannot_break_out_of_its_syntax, 0, PSIM_COUNT(escaped));
    tcase_add_test(tests, a_preview_with_room_has_a_column_for_each_pixel);
    tcase_add_test(tests, a_narrow_preview_keeps_every_pixel_as_a_braille_dot);
    tcase_add_test(tests, colour_ends_with_each_row_of_a_preview);
    tcase_add_test(tests, a_long_vcd_has_every_edge_in_order_with_its_time_floored);
    tcase_add_test(tests, a_vcd_without_room_for_its_spool_fails_and_writes_nothing);
    tcase_add_test(tests, a_vcd_declares_chips_from_before_and_after_its_start);
    tcase_add_loop_test(tests, a_vcd_written_in_place_is_the_one_that_a_pipe_gets, 0, 3);
    tcase_add_loop_test(tests, an_output_is_the_same_from_bursts_as_from_single_edges, 0, 3 * 4);
    suite_add_tcase(suite, tests);
    return suite;
}
