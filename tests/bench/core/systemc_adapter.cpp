#include "adapters.hpp"
#include "systemc_player.hpp"

#include <panelsim/systemc.hpp>

namespace {

using sc_core::sc_module;
using sc_core::sc_module_name;

void connect(panelsim::ste2002 &lcd, i2c_pins &pins) {
    lcd.scl_in(pins.scl);
    lcd.sda_in(pins.master_sda);
    lcd.sda_out(pins.slave_sda);
}

void connect(panelsim::ste2002 &lcd, resolved_i2c_pins &pins) {
    lcd.scl(pins.scl);
    lcd.sda(pins.sda);
}

void connect(panelsim::ste2002 &lcd, serial_pins &pins) {
    lcd.sclk(pins.sclk);
    lcd.sdin(pins.sdin);
    lcd.sce(pins.sce);
    lcd.sdc(pins.sdc);
}

void connect(panelsim::ste2002 &lcd, parallel_pins &pins) {
    lcd.e(pins.e);
    lcd.rw(pins.rw);
    lcd.pdc(pins.pdc);
    lcd.db_in(pins.db);
}

void connect(panelsim::ste2002 &lcd, resolved_parallel_pins &pins) {
    lcd.e(pins.e);
    lcd.rw(pins.rw);
    lcd.pdc(pins.pdc);
    lcd.db(pins.db);
}

template <class Pins> struct pin_platform : sc_module {
    player<Pins> master{"master"};
    panelsim::ste2002 lcd;

    pin_platform(const sc_module_name &name, panelsim::bus bus)
        : sc_module(name), lcd("lcd", bus, "ram=zero") {
        connect(lcd, master.pins);
    }

    double play(const traffic &made) {
        double seconds = master.play(made);
        if (!lcd.passed())
            bench_fail(name(), "the SystemC module has an error");
        verify_ram(made.ram, [this](const std::string &name) { return lcd.probe(name); });
        return seconds;
    }
};

// A program plays the traffic of one mode, so it has one chip.
template <class Pins> double play_on(panelsim::bus bus, const traffic &made) {
    static pin_platform<Pins> platform{"platform", bus};
    return platform.play(made);
}

template <class I2cPins, class ParallelPins> double play(const traffic &made) {
    switch (made.mode->bus) {
    case TRAFFIC_I2C:
        return play_on<I2cPins>(panelsim::bus::i2c, made);
    case TRAFFIC_SERIAL:
        return play_on<serial_pins>(panelsim::bus::serial, made);
    default:
        return play_on<ParallelPins>(panelsim::bus::parallel, made);
    }
}

} // namespace

double play_in_systemc_adapter(const traffic &made) {
    return play<i2c_pins, parallel_pins>(made);
}

double play_in_resolved_adapter(const traffic &made) {
    return play<resolved_i2c_pins, resolved_parallel_pins>(made);
}
