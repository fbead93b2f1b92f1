// Plain pin-level slaves: no timing checks, and only the instructions that decide
// where data goes. Each wakes only on the edges that it needs.
#include "peers.hpp"
#include "systemc_player.hpp"

#include <algorithm>
#include <array>

namespace {

using sc_core::sc_module;
using sc_core::sc_module_name;

struct display {
    std::array<uint8_t, TRAFFIC_RAM_SIZE> ram{};
    unsigned x = 0, y = 0, page = 0;

    void take(bool dc, uint8_t byte) {
        if (dc) {
            ram[y * TRAFFIC_COLUMNS + x] = byte;
            x = (x + 1) % TRAFFIC_COLUMNS;
            if (x == 0)
                y = y == 8 || y == TRAFFIC_BANKS - 1 ? 0 : y + 1;
        } else if ((byte & 0xE0) == 0x20) {
            page = byte & 3;
        } else if (page == 0 && byte >= 0x80) {
            x = byte & 0x7F;
        } else if (page == 0 && byte >= 0x40 && byte < 0x40 + TRAFFIC_BANKS) {
            y = byte & 0x0F;
        }
    }
};

template <class Pins> struct i2c_slave : sc_module, display {
    SC_HAS_PROCESS(i2c_slave);
    i2c_slave(const sc_module_name &name, Pins &bus) : sc_module(name), pins(bus) {
        SC_METHOD(on_scl);
        sensitive << pins.scl;
        SC_METHOD(on_sda);
        sensitive << pins.sda_event();
    }

  private:
    Pins &pins;
    enum { IDLE, ADDRESS, CONTROL, ONE_BYTE, STREAM } expected = IDLE;
    unsigned clocks = 0;
    uint8_t shift = 0;
    bool dc = false;

    void on_sda() {
        if (pins.scl_high()) {
            expected = pins.sda_high() ? IDLE : ADDRESS;
            clocks = 0;
        }
    }

    void on_scl() {
        if (expected == IDLE)
            return;
        if (pins.scl_high()) {
            shift = static_cast<uint8_t>(shift << 1 | pins.sda_high());
            clocks++;
        } else if (clocks == 8) {
            on_byte();
            pins.answer(expected == IDLE);
        } else if (clocks == 9) {
            pins.answer(true);
            clocks = 0;
        }
    }

    void on_byte() {
        if (expected == ADDRESS) {
            expected = shift == 0x3C << 1 ? CONTROL : IDLE;
        } else if (expected == CONTROL) {
            dc = shift & 0x40;
            expected = shift & 0x80 ? ONE_BYTE : STREAM;
        } else {
            take(dc, shift);
            expected = expected == STREAM ? STREAM : CONTROL;
        }
    }
};

struct serial_slave : sc_module, display {
    SC_HAS_PROCESS(serial_slave);
    serial_slave(const sc_module_name &name, serial_pins &bus) : sc_module(name), pins(bus) {
        SC_METHOD(on_edge);
        sensitive << pins.sclk.posedge_event() << pins.sce.posedge_event();
    }

  private:
    serial_pins &pins;
    unsigned clocks = 0;
    uint8_t shift = 0;

    void on_edge() {
        shift = static_cast<uint8_t>(shift << 1 | pins.sdin);
        clocks = pins.sce ? 0 : clocks + 1;
        if (clocks == 8) {
            take(pins.sdc, shift);
            clocks = 0;
        }
    }
};

template <class Pins> struct parallel_slave : sc_module, display {
    SC_HAS_PROCESS(parallel_slave);
    parallel_slave(const sc_module_name &name, Pins &bus) : sc_module(name), pins(bus) {
        SC_METHOD(on_e);
        sensitive << pins.e.posedge_event();
        dont_initialize();
    }

  private:
    Pins &pins;

    void on_e() {
        if (!pins.rw)
            take(pins.pdc, pins.byte());
    }
};

template <class Pins, class Slave> struct platform : sc_module {
    player<Pins> master{"master"};
    Slave slave{"slave", master.pins};

    explicit platform(const sc_module_name &name) : sc_module(name) {}

    double play(const traffic &made) {
        slave.ram.fill(0);
        double seconds = master.play(made);
        if (!std::equal(slave.ram.begin(), slave.ram.end(), made.ram))
            bench_fail("SystemC", "the RAM is not what the traffic wrote");
        return seconds;
    }
};

template <class I2cPins, class ParallelPins> double play(const traffic &made) {
    static platform<I2cPins, i2c_slave<I2cPins>> i2c{"i2c"};
    static platform<serial_pins, serial_slave> serial{"serial"};
    static platform<ParallelPins, parallel_slave<ParallelPins>> parallel{"parallel"};
    switch (made.mode->bus) {
    case TRAFFIC_I2C:
        return i2c.play(made);
    case TRAFFIC_SERIAL:
        return serial.play(made);
    default:
        return parallel.play(made);
    }
}

} // namespace

double play_in_systemc(const traffic &made) {
    return play<i2c_pins, parallel_pins>(made);
}

double play_in_resolved(const traffic &made) {
    return play<resolved_i2c_pins, resolved_parallel_pins>(made);
}
