#include "tests/viewer/traffic.h"
#include "viewer/history/wave.h"

#include <string.h>

enum { COLUMNS = 1000 };

START_TEST(bytes_have_their_value_their_meaning_and_their_length_on_the_wire) {
    /* Nine clocks at 400 kHz, eight at 4 MHz, one at 4 MHz. */
    static const psim_time lengths[PSIM_BUS_COUNT] = {PSIM_NS(22500), PSIM_NS(2000), PSIM_NS(250)};
    history *past = traffic_begin(0);
    traffic_light_display(past->board, psim_bus_names[_i]);
    psim_wait(past->board, PSIM_MS(1));
    psim_command(past->board, "lcd", (const uint8_t[]){0x43, 0x85, 0x0C}, 3);
    traffic_end(past);
    wave span = {0};
    ck_assert(wave_fill(&span, past, 0, past->end.t, COLUMNS));
    const bus_byte *byte = &span.bytes.list.items[span.bytes.list.count - 2];
    ck_assert_uint_eq(byte->value, 0x85);
    ck_assert_str_eq(byte_meaning(byte).text, "set X (X = 5)");
    ck_assert_uint_eq(byte->to - byte->from, lengths[_i]);
    ck_assert_uint_eq(byte[-1].to, byte->from);
    ck_assert_uint_eq(byte[-1].to - byte[-1].from, lengths[_i]); /* without the pause before it */
    wave_free(&span);
    traffic_free(past);
}
END_TEST

START_TEST(a_plot_follows_the_datasheet_formula) {
    history *past = traffic_begin(0);
    psim_wait(past->board, PSIM_MS(1));
    traffic_light_display(past->board, "serial");
    psim_wait(past->board, PSIM_MS(1));
    traffic_end(past);
    wave span = {0};
    ck_assert(wave_fill(&span, past, 0, past->end.t, COLUMNS));
    ck_assert_float_nan(span.columns[0].plot[0]); /* no chip yet */
    ck_assert_float_eq_tol(span.columns[COLUMNS - 1].plot[0], 6.83 + 102 * 0.0303, 1e-3);
    wave_free(&span);
    traffic_free(past);
}
END_TEST

START_TEST(a_wide_view_shows_traffic_and_rest_where_they_are) {
    static uint8_t bytes[16000]; /* 360 ms */
    history *past = traffic_begin(0);
    traffic_light_display(past->board, "i2c");
    psim_data(past->board, "lcd", bytes, sizeof bytes);
    const psim_time rest_from = psim_now(past->board);
    psim_wait(past->board, PSIM_MS(50));
    const psim_time rest_to = psim_now(past->board);
    psim_data(past->board, "lcd", bytes, sizeof bytes);
    traffic_end(past);

    wave span = {0};
    ck_assert(wave_fill(&span, past, 0, past->end.t, COLUMNS));
    ck_assert(!span.exact);
    for (int x = 0; x < COLUMNS; x++) {
        const bool resting = wave_time(&span, x) > rest_from && wave_time(&span, x + 1) < rest_to;
        ck_assert_int_eq(!(span.columns[x].changed & PSIM_SCL), resting);
        ck_assert(!resting || span.columns[x].after.high & PSIM_SCL);
    }
    wave_free(&span);
    traffic_free(past);
}
END_TEST

/* With SDA high throughout, a byte has only the 18 edges of its clock. */
START_TEST(a_span_of_200000_edges_has_its_bytes) {
    static uint8_t bytes[200000 / 18 - 20];
    history *past = traffic_begin(0);
    traffic_light_display(past->board, "i2c");
    psim_data(past->board, "lcd", memset(bytes, 0xFF, sizeof bytes), sizeof bytes);
    traffic_end(past);
    wave span = {0};
    ck_assert(wave_fill(&span, past, 0, past->end.t, COLUMNS));
    ck_assert_uint_gt(span.bytes.list.count, sizeof bytes);
    wave_free(&span);
    traffic_free(past);
}
END_TEST

START_TEST(an_i2c_transfer_has_its_conditions_and_acknowledges) {
    history *past = traffic_begin(0);
    traffic_light_display(past->board, "i2c");
    psim_wait(past->board, PSIM_MS(1));
    const psim_time from = psim_now(past->board);
    uint8_t status = 0;
    psim_i2c_start(past->board);
    psim_i2c_send(past->board, 0x3C << 1);
    psim_i2c_start(past->board);
    psim_i2c_send(past->board, 0x3C << 1 | 1);
    psim_i2c_recv(past->board, &status, false);
    psim_i2c_stop(past->board);
    traffic_end(past);
    wave span = {0};
    ck_assert(wave_fill(&span, past, from, past->end.t, COLUMNS));
    const bus_condition *last = &span.bytes.conditions.items[span.bytes.conditions.count - 1];
    ck_assert(last[-2].kind == I2C_START && last[-1].kind == I2C_REPEATED_START &&
              last->kind == I2C_STOP);
    const bus_byte *read = &span.bytes.list.items[span.bytes.list.count - 1];
    ck_assert(read[-1].acknowledged && !read->acknowledged && !read->refused);
    ck_assert(last[-1].t < read[-1].when.t && read->when.t < last->t);
    wave_free(&span);
    traffic_free(past);
}
END_TEST

START_TEST(a_parallel_read_lies_under_its_pulse_of_e) {
    history *past = traffic_begin(0);
    traffic_light_display(past->board, "parallel");
    uint8_t answer = 0;
    psim_parallel_read(past->board, &answer, 1);
    traffic_end(past);
    wave span = {0};
    ck_assert(wave_fill(&span, past, 0, past->end.t, COLUMNS));
    const bus_byte *read = &span.bytes.list.items[span.bytes.list.count - 1];
    ck_assert(read->read && read->value == 0x3C << 1);
    const wave_column *middle =
        &span.columns[(int)wave_position(&span, (read->from + read->to) / 2)];
    ck_assert(middle->after.high & PSIM_E && middle->after.high & PSIM_RW);
    wave_free(&span);
    traffic_free(past);
}
END_TEST

TCase *wave_tests(void) {
    TCase *tests = tcase_create("wave");
    tcase_add_loop_test(tests, bytes_have_their_value_their_meaning_and_their_length_on_the_wire, 0,
                        PSIM_BUS_COUNT);
    tcase_add_test(tests, a_plot_follows_the_datasheet_formula);
    tcase_add_test(tests, a_wide_view_shows_traffic_and_rest_where_they_are);
    tcase_add_test(tests, a_span_of_200000_edges_has_its_bytes);
    tcase_add_test(tests, an_i2c_transfer_has_its_conditions_and_acknowledges);
    tcase_add_test(tests, a_parallel_read_lies_under_its_pulse_of_e);
    return tests;
}
