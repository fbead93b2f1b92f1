/* Masters for the pin-level SystemC modules. */
#ifndef TESTS_SYSTEMC_MASTERS_HPP
#define TESTS_SYSTEMC_MASTERS_HPP

#include "systemc_bench.hpp"

using bytes = std::vector<uint8_t>;

/* A Fast-mode master at the shortest legal times. */
struct i2c_bus {
    sc_signal_resolved scl{"scl", SC_LOGIC_Z}, sda{"sda", SC_LOGIC_Z};
    sc_signal_resolved *clock_line = &scl;
    double low_ns = 1300;
    sc_logic high = SC_LOGIC_Z;

    void attach(panelsim::chip &chip) {
        chip.scl(scl);
        chip.sda(sda);
    }

    /* SDA moves a delta cycle before SCL falls, which is still a hold time of 0. */
    void fall(bool level) {
        sda.write(level ? high : SC_LOGIC_0);
        sc_start(SC_ZERO_TIME);
        clock_line->write(SC_LOGIC_0);
    }

    bool clock(bool level) {
        fall(level);
        sc_start(ns(low_ns));
        clock_line->write(SC_LOGIC_Z);
        sc_start(ns(2500 - low_ns));
        return sda.read() != SC_LOGIC_0;
    }

    unsigned shift(unsigned byte) {
        unsigned seen = 0;
        for (int bit = 7; bit >= 0; bit--)
            seen = seen << 1 | clock(byte >> bit & 1);
        return seen;
    }

    void start() {
        sc_start(ns(1300));
        sda.write(SC_LOGIC_0);
        sc_start(ns(600));
    }

    void stop() {
        clock(false);
        sda.write(SC_LOGIC_Z);
        sc_start(ns(100));
    }

    bool write(unsigned address, const bytes &data) {
        start();
        shift(address << 1);
        bool acknowledged = !clock(true);
        for (size_t i = 0; i < data.size() && acknowledged; i++) {
            shift(data[i]);
            acknowledged = !clock(true);
        }
        stop();
        return acknowledged;
    }

    unsigned read(unsigned address) {
        start();
        shift(address << 1 | 1);
        clock(true);
        const unsigned byte = shift(0xFF);
        clock(true);
        stop();
        return byte;
    }
};

/* With sa=1. RES and SCE start low, as a signal does, and go high within time 0. */
inline void read_back_on_serial(panelsim::multibus_chip &lcd, sc_in<bool> &res_port) {
    sc_signal<bool> res("res"), sclk("sclk"), sce("sce"), low("low");
    sc_signal_resolved sout("sout");
    res_port(res);
    lcd.sclk(sclk);
    lcd.sce(sce);
    lcd.sdin(low);
    lcd.sdc(low);
    lcd.sout(sout);
    sc_start(SC_ZERO_TIME);
    res.write(true);
    sce.write(true);
    sc_start(ns(100));
    sce.write(false);
    std::string seen;
    for (int i = 0; i < 16; i++) {
        sc_start(ns(100));
        seen += sout.read().to_char();
        sclk.write(true);
        sc_start(ns(60));
        sclk.write(false);
    }
    sce.write(true);
    sc_start(ns(100));
    seen += sout.read().to_char();
    ck_assert_str_eq(seen.c_str(), "ZZZZZZZZ01111010Z");
    assert_no_complaint();
}

/* With sa=2. */
inline void write_and_read_on_parallel(panelsim::multibus_chip &lcd) {
    sc_signal<bool> e("e"), rw("rw"), pdc("pdc");
    sc_signal_rv<8> db("db");
    lcd.e(e);
    lcd.rw(rw);
    lcd.pdc(pdc);
    lcd.db(db);
    const auto cycle = [&](bool read, const char *driven) {
        rw.write(read);
        pdc.write(!read);
        db.write(driven);
        sc_start(ns(30));
        e.write(true);
        sc_start(ns(100));
        e.write(false);
        sc_start(ns(60));
        return db.read().to_uint();
    };
    sc_start(ns(100));
    cycle(false, "11000101");
    ck_assert_uint_eq(cycle(true, "ZZZZZZZZ"), 0x3E << 1);
    cycle(false, "10000011");
    ck_assert_int_eq(lcd.probe("ram[0][0]"), 0xC5);
    ck_assert_int_eq(lcd.probe("ram[0][1]"), 0x83);
    assert_no_complaint();
}

#endif
