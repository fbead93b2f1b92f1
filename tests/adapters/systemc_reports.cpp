/* What the pin-level SystemC modules report, and when. */
#include "systemc_masters.hpp"

namespace {

START_TEST(polling_a_busy_neighbour_is_no_mistake_but_an_absent_chip_is) {
    i2c_bus bus;
    panelsim::ste2002 lcd("lcd");
    panelsim::stvm100 vcom("vcom", "wp=1");
    bus.attach(lcd);
    bus.attach(vcom);
    ck_assert(bus.write(0x4F, {42 << 1}));
    ck_assert(!bus.write(0x4F, {}));
    if (_i == 1)
        ck_assert(!bus.write(0x20, {}));
    sc_stop();
    ck_assert_uint_eq(lcd.raised("i2c.no_device"), _i);
}
END_TEST

START_TEST(a_violation_is_measured_reported_at_once_and_counted_at_the_end) {
    use_resolution(_i);
    i2c_bus bus;
    panelsim::stvm100 vcom("calibrator", "wp=1");
    bus.attach(vcom);
    bus.low_ns = 1290;
    bus.write(0x4F, {0x55});
    ck_assert_uint_eq(reports.size(), 1);
    ck_assert(reports[0].severity == SC_ERROR && reports[0].type == "panelsim/i2c.t_low");
    ck_assert(reports[0].at <= ns(1300 + 600 + 2500)); /* the next edge */
    ASSERT_HAS(reports[0].text, "1.29 us");
    ASSERT_HAS(reports[0].text, "calibrator");
    ck_assert(!vcom.passed());
    sc_stop();
    ASSERT_HAS(reports.back().text, "19 times"); /* two bytes and the STOP */
}
END_TEST

START_TEST(a_chip_sees_described_wires_rise_late) {
    i2c_bus bus;
    panelsim::stvm100 vcom("vcom", "wp=1");
    bus.attach(vcom);
    vcom.waive("i2c.*");
    vcom.wires("i2c pullup=1k");
    bus.write(0x4F, {0x55});
    ck_assert(vcom.probe("dac") == 42 && vcom.raised("i2c.t_r") == 0);
    vcom.wires("i2c pullup=22k");
    bus.write(0x4F, {0x57});
    ck_assert(vcom.probe("dac") == 42 && vcom.raised("i2c.t_r") > 0);
    ck_assert(vcom.raised("i2c.t_high") > 0);
}
END_TEST

START_TEST(an_error_stops_the_simulation_unless_waived) {
    sc_report_handler::set_handler(sc_report_handler::default_handler);
    i2c_bus bus;
    panelsim::stvm100 vcom("vcom");
    bus.attach(vcom);
    vcom.waive("vcom.write_protected");
    bus.write(0x4F, {0x55});
    ck_assert(vcom.passed() && vcom.raised("vcom.write_protected") == 1);
    bus.low_ns = 1000;
    const std::string error = thrown_by([&] { bus.write(0x4F, {}); });
    ASSERT_HAS(error, "i2c.t_low");
}
END_TEST

START_TEST(what_stands_at_the_end_is_reported_with_or_without_sc_stop) {
    i2c_bus bus;
    {
        panelsim::ste2002 lcd("lcd", panelsim::bus::i2c, "ram=zero");
        bus.attach(lcd);
        bus.write(0x3C, {0x00, 0x21, 0xAE, 0x20, 0x05, 0x17, 0x0C});
        ck_assert(!find_report("ste2002.bias"));
        if (_i == 1)
            sc_stop();
        ck_assert_int_eq(find_report("ste2002.bias") != nullptr, _i);
    }
    ck_assert(find_report("ste2002.bias") && find_report("ste2002.bias")->severity == SC_WARNING);
}
END_TEST

START_TEST(a_master_that_drives_sda_high_against_the_ack_is_told) {
    i2c_bus bus;
    panelsim::stvm100 vcom("vcom");
    bus.attach(vcom);
    bus.high = SC_LOGIC_1;
    bus.write(0x4F, {});
    ck_assert(find_report("unknown_level"));
    ASSERT_HAS(find_report("unknown_level")->text, "SDA");
}
END_TEST

START_TEST(bad_input_throws_with_its_cause) {
    panelsim::stvm100 vcom("a_name_that_is_much_too_long_for_the_core_to_take");
    const std::string probe = thrown_by([&] { vcom.probe("vcon"); });
    ASSERT_HAS(probe, "'vcom'");
    const std::string value = thrown_by([&] { vcom.set("avdd", "10A"); });
    ASSERT_HAS(value, "10A");
    const std::string option = thrown_by([] { panelsim::lm8342 chip("chip", "rsett=10k"); });
    ASSERT_HAS(option, "'rset'");
}
END_TEST

START_TEST(an_open_pin_of_the_chosen_bus_is_named) {
    sc_signal<bool> line("line");
    panelsim::ste2002 lcd("lcd", panelsim::bus::serial);
    lcd.sclk(line);
    lcd.sdin(line);
    lcd.sce(line);
    const std::string error = thrown_by([] { sc_start(SC_ZERO_TIME); });
    ASSERT_HAS(error, "lcd.sdc");
}
END_TEST

} // namespace

TCase *report_tests() {
    TCase *tests = tcase_create("reports");
    tcase_add_checked_fixture(tests, log_reports, nullptr);
    tcase_add_loop_test(tests, a_violation_is_measured_reported_at_once_and_counted_at_the_end, 0,
                        resolution_count);
    tcase_add_loop_test(tests, polling_a_busy_neighbour_is_no_mistake_but_an_absent_chip_is, 0, 2);
    tcase_add_loop_test(tests, what_stands_at_the_end_is_reported_with_or_without_sc_stop, 0, 2);
    for (const TTest *test :
         {an_error_stops_the_simulation_unless_waived, a_chip_sees_described_wires_rise_late,
          a_master_that_drives_sda_high_against_the_ack_is_told, bad_input_throws_with_its_cause,
          an_open_pin_of_the_chosen_bus_is_named})
        tcase_add_test(tests, test);
    return tests;
}
