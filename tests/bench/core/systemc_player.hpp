// A SystemC master that plays recorded edges. It is a method, which is quicker than a thread.
#ifndef BENCH_SYSTEMC_PLAYER_HPP
#define BENCH_SYSTEMC_PLAYER_HPP

#include "measure.h"

#include <systemc>

struct i2c_pins {
    // The wired-AND is two signals, because a resolved one is slower.
    sc_core::sc_signal<bool> scl{"scl", true}, master_sda{"master_sda", true},
        slave_sda{"slave_sda", true};

    void set(psim_lines lines) {
        scl = (lines & PSIM_SCL) != 0;
        master_sda = (lines & PSIM_SDA) != 0;
    }
};

struct serial_pins {
    sc_core::sc_signal<bool> sclk{"sclk"}, sdin{"sdin"}, sce{"sce", true}, sdc{"sdc"};

    void set(psim_lines lines) {
        sclk = (lines & PSIM_SCLK) != 0;
        sdin = (lines & PSIM_SDIN) != 0;
        sce = (lines & PSIM_SCE) != 0;
        sdc = (lines & PSIM_SDC) != 0;
    }
};

struct parallel_pins {
    sc_core::sc_signal<bool> e{"e"}, rw{"rw"}, pdc{"pdc"};
    sc_core::sc_signal<uint8_t> db{"db"};

    void set(psim_lines lines) {
        e = (lines & PSIM_E) != 0;
        rw = (lines & PSIM_RW) != 0;
        pdc = (lines & PSIM_PDC) != 0;
        db = static_cast<uint8_t>(lines >> PSIM_DB_SHIFT);
    }
};

// Pins has `void set(psim_lines)`, which writes the signals of one bus.
template <class Pins> class player : public sc_core::sc_module {
  public:
    Pins pins;

    SC_HAS_PROCESS(player);
    explicit player(const sc_core::sc_module_name &name) : sc_module(name) {
        SC_METHOD(step);
        sensitive << due;
        dont_initialize();
    }

    double play(const traffic &made) {
        next = made.edges;
        last = made.edges + made.count - 1;
        due.notify(sc_core::sc_time::from_value(next->t));
        double start = bench_seconds();
        sc_core::sc_start(sc_core::sc_time::from_value(last->t + PSIM_US(1)));
        return bench_seconds() - start;
    }

  private:
    sc_core::sc_event due;
    const psim_edge *next = nullptr, *last = nullptr;

    void step() {
        pins.set(next->lines);
        if (next != last)
            due.notify(sc_core::sc_time::from_value(next[1].t - next->t));
        next++;
    }
};

#endif
