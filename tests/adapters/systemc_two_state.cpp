/* The two-state ports of the SystemC modules. */
#include "systemc_bench.hpp"

namespace {

/* The chip gets the master's own levels, and the master joins them with the chip's. */
struct two_state_bus {
    sc_signal<bool> scl{"scl", true}, sda{"sda", true}, chip_sda{"chip_sda"};

    explicit two_state_bus(panelsim::chip &chip) {
        chip.scl_in(scl);
        chip.sda_in(sda);
        chip.sda_out(chip_sda);
    }

    void start() {
        sc_start(ns(1300));
        sda = false;
        sc_start(ns(600));
    }

    /* Of the bits, those that are 1 release SDA. Returns what the line carried. */
    unsigned shift(unsigned bits, int count = 9) {
        unsigned seen = 0;
        for (int bit = count - 1; bit >= 0; bit--) {
            scl = false;
            sda = (bits >> bit & 1) != 0;
            sc_start(ns(1300));
            scl = true;
            sc_start(ns(1200));
            seen = seen << 1 | (sda && chip_sda);
        }
        return seen;
    }

    void stop() {
        shift(0, 1);
        sda = true;
        sc_start(ns(100));
    }
};

START_TEST(two_state_i2c_is_written_acknowledged_and_read) {
    panelsim::stvm100 vcom("vcom", "wp=1");
    two_state_bus bus(vcom);
    bus.start();
    ck_assert_uint_eq(bus.shift(0x9E << 1 | 1), 0x9E << 1);
    ck_assert_uint_eq(bus.shift(0x55 << 1 | 1), 0x55 << 1);
    bus.stop();
    bus.start();
    ck_assert_uint_eq(bus.shift(0x9F << 1 | 1), 0x9F << 1);
    ck_assert_uint_eq(bus.shift(0x1FF), 0x54 << 1 | 1);
    bus.stop();
    sc_stop();
    assert_no_complaint();
}
END_TEST

START_TEST(scl_out_is_low_for_as_long_as_the_chip_stretches) {
    panelsim::any_chip device("device", "i2c_device address=0x20 stretch=20us");
    two_state_bus bus(device);
    sc_signal<bool> chip_scl("chip_scl");
    device.scl_out(chip_scl);
    bus.start();
    bus.shift(0x40 << 1 | 1);
    ck_assert(chip_scl.read());
    bus.scl = false;
    sc_start(19.9, SC_US);
    ck_assert(!chip_scl.read());
    sc_start(0.2, SC_US);
    ck_assert(chip_scl.read());
}
END_TEST

START_TEST(db_out_carries_a_read_while_db_enable_is_true) {
    panelsim::ste2002 lcd("lcd", panelsim::bus::parallel, "sa=2");
    sc_signal<bool> e("e"), rw("rw"), pdc("pdc"), enable("enable", true);
    sc_signal<uint8_t> in("in"), out("out");
    lcd.e(e);
    lcd.rw(rw);
    lcd.pdc(pdc);
    lcd.db_in(in);
    lcd.db_out(out);
    lcd.db_enable(enable);
    const auto cycle = [&](bool read, uint8_t byte) {
        rw = read;
        pdc = !read;
        in = byte;
        for (const bool level : {false, true, false}) {
            e = level;
            sc_start(ns(100));
        }
        return enable ? out.read() : -1;
    };
    sc_start(ns(100));
    ck_assert_int_eq(cycle(false, 0xC5), -1);
    ck_assert_int_eq(cycle(true, 0xC5), 0x3E << 1);
    ck_assert_int_eq(cycle(false, 0x83), -1);
    ck_assert_int_eq(lcd.probe("ram[0][0]"), 0xC5);
    ck_assert_int_eq(lcd.probe("ram[0][1]"), 0x83);
    assert_no_complaint();
}
END_TEST

/* It has no value of its own to look at. */
struct inverted : sc_signal<bool> {
    mutable bool level = false;

    const bool &read() const override {
        level = !sc_signal<bool>::read();
        return level;
    }
};

START_TEST(a_resolved_db_floats_between_reads_whatever_its_first_value) {
    const sc_logic firsts[] = {SC_LOGIC_Z, SC_LOGIC_X, SC_LOGIC_1};
    sc_signal_rv<8> db{"db", sc_lv<8>(firsts[_i])};
    sc_signal<bool> e, rw, pdc;
    panelsim::ste2002 lcd("lcd", panelsim::bus::parallel);
    lcd.e(e);
    lcd.rw(rw);
    lcd.pdc(pdc);
    lcd.db(db);
    for (const bool reads : {false, true, false}) {
        rw = reads;
        sc_start(ns(1000));
        ck_assert(db.read() == (reads ? sc_lv<8>(0x3C << 1) : sc_lv<8>(SC_LOGIC_Z)));
    }
    ck_assert(!find_report("unknown_level"));
}
END_TEST

START_TEST(a_channel_of_the_users_own_is_asked_for_its_level) {
    panelsim::ste2002 lcd("lcd", panelsim::bus::parallel);
    inverted e;
    sc_signal<bool> rw("rw"), pdc("pdc", true);
    sc_signal<uint8_t> in("in", 0x5A);
    lcd.e(e);
    lcd.rw(rw);
    lcd.pdc(pdc);
    lcd.db_in(in);
    for (const bool level : {false, true, false}) {
        e.write(!level);
        sc_start(ns(100));
    }
    ck_assert_int_eq(lcd.probe("ram[0][0]"), 0x5A);
    assert_no_complaint();
}
END_TEST

START_TEST(a_mix_of_both_kinds_of_port_or_an_open_one_is_named) {
    panelsim::stvm100 vcom("vcom");
    sc_signal<bool> line("line");
    sc_signal_resolved wire("wire");
    vcom.scl_in(line);
    if (_i == 0)
        vcom.sda(wire);
    else
        vcom.sda_in(line);
    const char *const causes[] = {"vcom.i2c.scl_in and vcom.sda are both bound",
                                  "vcom.i2c.sda_out"};
    const std::string error = thrown_by([] { sc_start(SC_ZERO_TIME); });
    ASSERT_HAS(error, causes[_i]);
}
END_TEST

START_TEST(a_binding_by_position_passes_the_two_state_ports_over) {
    sc_signal_resolved scl("scl"), sda("sda"), sout("sout");
    sc_signal_rv<8> db("db");
    sc_signal<bool> high("high", true), low("low"), last("last");
    panelsim::stvm100 vcom("vcom");
    panelsim::ste2002 lcd("lcd");
    panelsim::any_chip any("any", "stvm100");
    vcom(scl, sda, high, last);
    lcd(scl, sda, high, low, low, low, low, sout, low, low, low, db, last);
    any(scl, sda, high, low, low, low, low, sout, low, low, low, db, last);
    sc_start(ns(100));
    for (sc_in<bool> *port : {&vcom.wp, &lcd.res, &any.input("wp")})
        ck_assert(port->get_interface() == &last);
}
END_TEST

} // namespace

TCase *two_state_tests() {
    TCase *tests = tcase_create("two_state");
    tcase_add_checked_fixture(tests, log_reports, nullptr);
    for (const TTest *test : {two_state_i2c_is_written_acknowledged_and_read,
                              scl_out_is_low_for_as_long_as_the_chip_stretches,
                              db_out_carries_a_read_while_db_enable_is_true,
                              a_channel_of_the_users_own_is_asked_for_its_level,
                              a_binding_by_position_passes_the_two_state_ports_over})
        tcase_add_test(tests, test);
    tcase_add_loop_test(tests, a_mix_of_both_kinds_of_port_or_an_open_one_is_named, 0, 2);
    tcase_add_loop_test(tests, a_resolved_db_floats_between_reads_whatever_its_first_value, 0, 3);
    return tests;
}
