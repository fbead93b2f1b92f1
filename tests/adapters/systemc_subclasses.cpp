/* Modules that users derive from ours. */
#include "systemc_masters.hpp"

namespace {

struct with_callbacks : panelsim::ste2002 {
    using ste2002::ste2002;
    void end_of_elaboration() override {}
    void start_of_simulation() override {}
};

START_TEST(a_subclass_may_have_the_kernels_callbacks_on_serial) {
    with_callbacks lcd("lcd", panelsim::bus::serial, "sa=1");
    read_back_on_serial(lcd, lcd.res);
}
END_TEST

START_TEST(a_subclass_may_have_the_kernels_callbacks_on_parallel) {
    with_callbacks lcd("lcd", panelsim::bus::parallel, "sa=2");
    write_and_read_on_parallel(lcd);
}
END_TEST

/* A board on which SCL and SDA are crossed. */
struct crossed : panelsim::ste2002 {
    using ste2002::ste2002;
    void tap_bus(panelsim::line_taps & /*taps*/) override {}

    psim_lines read_bus() override {
        return sense(scl_in, PSIM_SDA) | sense(sda_in, PSIM_SCL);
    }
};

START_TEST(a_subclass_may_read_the_bus_its_own_way) {
    crossed lcd("lcd");
    sc_signal<bool> scl("scl", true), sda("sda", true), answer("answer");
    lcd.scl_in(sda);
    lcd.sda_in(scl);
    lcd.sda_out(answer);
    const auto hold = [&](bool clock, bool data) {
        scl = clock;
        sda = data;
        sc_start(ns(1300));
    };
    hold(true, true);
    hold(true, false);
    for (int bit = 7; bit >= 0; bit--)
        for (const bool clock : {false, true})
            hold(clock, (0x78 >> bit & 1) != 0);
    ck_assert(answer.read());
    hold(false, true);
    ck_assert(!answer.read());
}
END_TEST

struct inquisitive : panelsim::ste2002 {
    using ste2002::board_;
    using ste2002::ste2002;
};

/* The first asks through the module's board; the second through a pointer that it took before. */
START_TEST(a_subclass_finds_each_byte_on_the_board_in_mid_transfer) {
    inquisitive lcd("lcd");
    psim_board *const kept = _i ? lcd.board_.get() : nullptr;
    i2c_bus bus;
    bus.attach(lcd);
    bus.start();
    /* No edge would wait for the bus's own clock(), which moves SDA before SCL falls. */
    const auto send = [&](unsigned byte) {
        for (int bit = 8; bit >= 0; bit--) {
            bus.scl = SC_LOGIC_0;
            sc_start(ns(300));
            bus.sda = (byte << 1 | 1) >> bit & 1 ? SC_LOGIC_Z : SC_LOGIC_0;
            sc_start(ns(1000));
            bus.scl = SC_LOGIC_Z;
            sc_start(ns(1200));
        }
        ck_assert(bus.sda.read() == SC_LOGIC_0);
    };
    send(0x78);
    send(0x40);
    for (unsigned x = 0; x < 30; x++) {
        send(x + 1);
        if (x % 10 < 9)
            continue;
        const std::string cell = "lcd.ram[0][" + std::to_string(x) + "]";
        double value = 0;
        if (kept)
            psim_probe(kept, cell.c_str(), &value);
        else
            value = lcd.board_.probe(cell);
        ck_assert_int_eq(value, x + 1);
    }
}
END_TEST

} // namespace

TCase *subclass_tests() {
    TCase *tests = tcase_create("subclasses");
    tcase_add_checked_fixture(tests, log_reports, nullptr);
    for (const TTest *test : {a_subclass_may_have_the_kernels_callbacks_on_serial,
                              a_subclass_may_have_the_kernels_callbacks_on_parallel,
                              a_subclass_may_read_the_bus_its_own_way})
        tcase_add_test(tests, test);
    tcase_add_loop_test(tests, a_subclass_finds_each_byte_on_the_board_in_mid_transfer, 0, 2);
    return tests;
}
