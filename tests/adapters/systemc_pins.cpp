/* The levels and times on the pins of the SystemC modules. */
#include "systemc_masters.hpp"

#include <fstream>
#include <set>

namespace {

START_TEST(chips_share_a_bus_at_the_shortest_legal_times) {
    use_resolution(_i);
    i2c_bus bus;
    panelsim::ste2002 left("left"), right("right", panelsim::bus::i2c, "sa=1 ram=zero");
    panelsim::stvm100 vcom("vcom", "wp=1");
    bus.attach(left);
    bus.attach(right);
    bus.attach(vcom);
    ck_assert(bus.write(0x3C, {0x40, 0xA5}));
    ck_assert(bus.write(0x3D, {0x40, 0x00, 0x3C}));
    ck_assert(bus.write(0x4F, {0x55}));
    ck_assert_uint_eq(bus.read(0x4F), 0x54);
    ck_assert_int_eq(left.probe("ram[0][0]"), 0xA5);
    ck_assert_int_eq(right.probe("ram[0][0]"), 0x00);
    ck_assert_int_eq(right.probe("ram[0][1]"), 0x3C);
    ck_assert_uint_eq(left.raised("i2c.no_device") + vcom.raised("i2c.no_device"), 0);
    assert_no_complaint();
}
END_TEST

START_TEST(the_ack_comes_as_the_spike_filter_ends) {
    use_resolution(_i);
    i2c_bus bus;
    panelsim::stvm100 vcom("vcom");
    bus.attach(vcom);
    bus.start();
    bus.shift(0x4F << 1);
    bus.fall(true);
    sc_start(ns(40));
    ck_assert(bus.sda.read() == SC_LOGIC_Z);
    sc_start(ns(30));
    ck_assert(bus.sda.read() == SC_LOGIC_0);
}
END_TEST

START_TEST(t_w_lasts_100_ms_and_the_code_survives_a_power_cycle) {
    use_resolution(_i);
    i2c_bus bus;
    sc_signal<bool> vdd("vdd", true), wp("wp", true);
    panelsim::stvm100 vcom("vcom");
    bus.attach(vcom);
    vcom.vdd(vdd);
    vcom.wp(wp);
    ck_assert(bus.write(0x4F, {42 << 1}));
    sc_start(99.9, SC_MS);
    ck_assert(!bus.write(0x4F, {}));
    sc_start(0.1, SC_MS);
    ck_assert(bus.write(0x4F, {}));
    vdd.write(false);
    sc_start(1, SC_MS);
    vdd.write(true);
    sc_start(1, SC_MS);
    ck_assert_double_eq_tol(vcom.probe("iout"), 43.0 / 128 * 10 / 20 / 24.9e3, 1e-12);
    assert_no_complaint();
}
END_TEST

START_TEST(a_timer_is_an_event_and_an_idle_chip_has_none) {
    use_resolution(_i);
    i2c_bus bus;
    sc_signal<bool> bsyflg("bsyflg");
    panelsim::ste2002 lcd("lcd");
    bus.attach(lcd);
    lcd.bsyflg(bsyflg);
    bus.write(0x3C, {0x00, 0x20, 0x01});
    ck_assert(!bsyflg.read());
    const double began = sc_time_stamp().to_seconds();
    const uint64_t deltas = sc_delta_count();
    sc_start();
    ck_assert(bsyflg.read());
    ck_assert_double_eq_tol((sc_time_stamp().to_seconds() - began) * 72e3, 128 * 13 + 1, 1.1);
    ck_assert_uint_lt(sc_delta_count() - deltas, 10);
}
END_TEST

START_TEST(sout_carries_the_address_and_is_then_released) {
    use_resolution(_i);
    panelsim::ste2002 lcd("lcd", panelsim::bus::serial, "sa=1");
    read_back_on_serial(lcd, lcd.res);
}
END_TEST

START_TEST(db_is_written_read_and_handed_back) {
    use_resolution(_i);
    panelsim::ste2002 lcd("lcd", panelsim::bus::parallel, "sa=2");
    write_and_read_on_parallel(lcd);
}
END_TEST

START_TEST(wpn_switches_scl_s_in) {
    i2c_bus bus;
    sc_signal_resolved scl_s("scl_s", SC_LOGIC_Z);
    sc_signal<bool> wpn("wpn"), wpp("wpp");
    panelsim::lm8342 vcom("vcom");
    bus.attach(vcom);
    vcom.scl_s(scl_s);
    vcom.wpn(wpn);
    vcom.wpp(wpp);
    bus.clock_line = &scl_s;
    sc_start(ns(100));
    ck_assert(wpp.read());
    wpn.write(true);
    ck_assert(bus.write(0x4F, {0x21}));
    ck_assert(!wpp.read());
    ck_assert_int_eq(vcom.probe("dac"), 0x10);
    assert_no_complaint();
}
END_TEST

START_TEST(a_trace_holds_the_connected_pins) {
    i2c_bus bus;
    panelsim::ste2002 lcd("lcd");
    bus.attach(lcd);
    sc_trace_file *file = sc_create_vcd_trace_file("traced_pins");
    file->set_time_unit(1, SC_PS);
    lcd.trace(file);
    bus.write(0x3C, {});
    sc_close_vcd_trace_file(file);
    std::ifstream vcd("traced_pins.vcd");
    std::set<std::string> names;
    std::string scl_code;
    int scl_falls = 0;
    for (std::string word; vcd >> word;) {
        if (std::string type, width, code; word == "$var" && vcd >> type >> width >> code >> word) {
            names.insert(word);
            scl_code = word == "scl" ? code : scl_code;
        }
        scl_falls += word == "0" + scl_code;
    }
    ck_assert((names == std::set<std::string>{"scl", "sda"}));
    ck_assert_int_eq(scl_falls, 10);
}
END_TEST

} // namespace

TCase *pin_tests() {
    TCase *tests = tcase_create("pins");
    tcase_add_checked_fixture(tests, log_reports, nullptr);
    for (const TTest *test :
         {chips_share_a_bus_at_the_shortest_legal_times, the_ack_comes_as_the_spike_filter_ends,
          t_w_lasts_100_ms_and_the_code_survives_a_power_cycle,
          a_timer_is_an_event_and_an_idle_chip_has_none,
          sout_carries_the_address_and_is_then_released, db_is_written_read_and_handed_back})
        tcase_add_loop_test(tests, test, 0, resolution_count);
    for (const TTest *test : {wpn_switches_scl_s_in, a_trace_holds_the_connected_pins})
        tcase_add_test(tests, test);
    return tests;
}
