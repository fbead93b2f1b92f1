/* The SystemC module for any part. */
#include "systemc_masters.hpp"

namespace {

START_TEST(any_chip_is_an_ste2002_on_i2c) {
    i2c_bus bus;
    sc_signal<bool> res("res", false), bsy("bsy");
    panelsim::any_chip lcd("lcd", "ste2002 sa=3 ram=zero");
    bus.attach(lcd);
    lcd.input("RES")(res);
    lcd.output("bsy")(bsy);
    ck_assert(!bus.write(0x3F, {}));
    res.write(true);
    sc_start(5, SC_US);
    ck_assert(bus.write(0x3F, {0x40, 0xA5}));
    ck_assert_int_eq(lcd.probe("ram[0][0]"), 0xA5);
    ck_assert_uint_eq(lcd.frame().width, 128);
    ck_assert(bsy.read());
    bus.write(0x3F, {0x00, 0x20, 0x01}); /* memory blank */
    ck_assert(!bsy.read());
    sc_start();
    ck_assert(bsy.read());
}
END_TEST

START_TEST(any_chip_clocks_another_through_oscout) {
    i2c_bus bus;
    sc_signal<bool> osc("osc");
    panelsim::any_chip first("first", "ste2002 fosc=62.5kHz osc_out=wired");
    panelsim::any_chip second("second", "ste2002 sa=1 osc=pin");
    bus.attach(first);
    bus.attach(second);
    first.output("oscout")(osc);
    second.input("oscin")(osc);
    ck_assert(bus.write(0x3C, {0x00, 0x20}));
    sc_start(100, SC_US);
    ck_assert_double_eq_tol(second.probe("clock"), 62.5e3, 1);
    ck_assert(bus.write(0x3C, {0x00, 0x24}));
    sc_start(2, SC_MS);
    ck_assert_double_eq(second.probe("clock"), 0);
}
END_TEST

START_TEST(any_chip_is_an_ste2002_on_the_serial_bus) {
    panelsim::any_chip lcd("lcd", "ste2002 bus=serial sa=1");
    read_back_on_serial(lcd, lcd.input("res"));
}
END_TEST

START_TEST(any_chip_is_an_ste2002_on_the_parallel_bus) {
    panelsim::any_chip lcd("lcd", "ste2002 bus=parallel sa=2");
    write_and_read_on_parallel(lcd);
}
END_TEST

/* WP has a pull-down, and protects while low. */
START_TEST(any_chip_is_an_stvm100_whose_open_wp_rests_as_its_options_say) {
    i2c_bus bus;
    sc_signal<bool> power("power", true);
    panelsim::any_chip vcom("vcom", _i == 1 ? "stvm100 wp=1" : "stvm100");
    bus.attach(vcom);
    vcom.input("power")(power);
    ck_assert(bus.write(0x4F, {42 << 1 | 1}));
    ck_assert_uint_eq(bus.read(0x4F), (_i == 1 ? 42 : 64) << 1);
    power.write(false);
    ck_assert(!bus.write(0x4F, {}));
}
END_TEST

START_TEST(any_chip_is_an_lm8342_whose_scl_s_pulls_scl) {
    i2c_bus bus;
    sc_signal_resolved scl_s("scl_s", SC_LOGIC_Z), wp("wp");
    sc_signal<bool> wpp("wpp");
    panelsim::any_chip vcom("vcom", "lm8342");
    bus.attach(vcom);
    vcom.logic_input("scl_s")(scl_s);
    vcom.logic_input("wp")(wp);
    vcom.output("wpp")(wpp);
    bus.clock_line = &scl_s;
    wp.write(SC_LOGIC_Z);
    sc_start(ns(100));
    ck_assert(wpp.read());
    wp.write(SC_LOGIC_1);
    ck_assert(bus.write(0x4F, {0x21}));
    ck_assert(!wpp.read() && bus.scl.read() == SC_LOGIC_Z);
    ck_assert_uint_eq(bus.read(0x4F), 0x21);
    assert_no_complaint();
    scl_s.write(SC_LOGIC_0);
    sc_start(ns(100));
    ck_assert(bus.scl.read() == SC_LOGIC_0);
}
END_TEST

START_TEST(any_chip_sees_a_pulled_up_input_that_is_low_from_the_start) {
    i2c_bus bus;
    sc_signal<bool> low("low");
    panelsim::any_chip vcom("vcom", "lm8342 wp=1");
    bus.attach(vcom);
    vcom.input("scl_s")(low);
    sc_start(ns(100));
    ck_assert(bus.scl.read() == SC_LOGIC_0);
}
END_TEST

template <class Action> void assert_throws(const char *cause, Action action) {
    const std::string error = thrown_by(action);
    ASSERT_HAS(error, cause);
}

START_TEST(any_chip_names_a_wrong_part_or_pin) {
    panelsim::any_chip vcom("vcom", "lm8342");
    assert_throws("unknown pin 'wpn'", [&] { vcom.input("wpn"); });
    assert_throws("vcom.wpp is an output", [&] { vcom.logic_input("wpp"); });
    assert_throws("vcom.wp is an input", [&] { vcom.output("wp"); });
    assert_throws("bind vdd", [&] { vcom.logic_input("power"); });
    assert_throws("no frame", [&] { vcom.frame(); });
    assert_throws("did you mean 'ste2002'", [] { panelsim::any_chip chip("a", "ste2003"); });
    assert_throws("names no part", [] { panelsim::any_chip chip("b", "bus=serial"); });
}
END_TEST

START_TEST(any_chip_names_a_wrong_binding) {
    sc_signal_resolved wire("wire");
    sc_signal<sc_logic> plain("plain");
    sc_signal<bool> flag("flag");
    panelsim::any_chip vcom("vcom", "stvm100");
    vcom.scl(plain);
    if (_i != 0)
        vcom.sda(wire);
    vcom.input("wp")(flag);
    if (_i == 1)
        vcom.logic_input("wp")(wire);
    const char *const causes[] = {"vcom.sda", "vcom.wp is connected twice", "sc_signal_resolved"};
    assert_throws(causes[_i], [] { sc_start(SC_ZERO_TIME); });
}
END_TEST

} // namespace

TCase *any_chip_tests() {
    TCase *tests = tcase_create("any_chip");
    tcase_add_checked_fixture(tests, log_reports, nullptr);
    for (const TTest *test :
         {any_chip_is_an_ste2002_on_i2c, any_chip_is_an_ste2002_on_the_serial_bus,
          any_chip_clocks_another_through_oscout, any_chip_is_an_ste2002_on_the_parallel_bus,
          any_chip_is_an_lm8342_whose_scl_s_pulls_scl,
          any_chip_sees_a_pulled_up_input_that_is_low_from_the_start,
          any_chip_names_a_wrong_part_or_pin})
        tcase_add_test(tests, test);
    tcase_add_loop_test(tests, any_chip_is_an_stvm100_whose_open_wp_rests_as_its_options_say, 0, 2);
    tcase_add_loop_test(tests, any_chip_names_a_wrong_binding, 0, 3);
    return tests;
}
