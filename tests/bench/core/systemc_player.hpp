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

    // For a peer.
    const sc_core::sc_event &sda_event() const {
        return master_sda.default_event();
    }

    bool scl_high() const {
        return scl;
    }

    bool sda_high() const {
        return master_sda && slave_sda;
    }

    void answer(bool high) {
        slave_sda = high;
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

    uint8_t byte() const {
        return db;
    }
};

struct resolved_i2c_pins {
    sc_core::sc_signal_resolved scl{"scl", sc_dt::SC_LOGIC_Z}, sda{"sda", sc_dt::SC_LOGIC_Z};
    psim_lines written = PSIM_IDLE;

    // Every write to a resolved signal is dear, even of the level that it has.
    void set(psim_lines lines) {
        if ((lines ^ written) & PSIM_SCL)
            scl = lines & PSIM_SCL ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0;
        if ((lines ^ written) & PSIM_SDA)
            sda = lines & PSIM_SDA ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0;
        written = lines;
    }

    const sc_core::sc_event &sda_event() const {
        return sda.default_event();
    }

    bool scl_high() const {
        return scl.read().value() != sc_dt::Log_0;
    }

    bool sda_high() const {
        return sda.read().value() != sc_dt::Log_0;
    }

    void answer(bool high) {
        sda = high ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0;
    }
};

struct resolved_parallel_pins {
    sc_core::sc_signal<bool> e{"e"}, rw{"rw"}, pdc{"pdc"};
    sc_core::sc_signal_rv<8> db{"db", sc_dt::sc_lv<8>(sc_dt::SC_LOGIC_Z)};
    sc_dt::sc_lv<8> written{0};
    bool drives = false;

    void set(psim_lines lines) {
        e = (lines & PSIM_E) != 0;
        rw = (lines & PSIM_RW) != 0;
        pdc = (lines & PSIM_PDC) != 0;
        const sc_dt::sc_digit byte = lines >> PSIM_DB_SHIFT & 0xFF;
        if (byte != written.get_word(0) || !drives) {
            drives = true;
            written.set_word(0, byte);
            db = written;
        }
    }

    uint8_t byte() const {
        return static_cast<uint8_t>(db.read().get_word(0));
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

    // Flattened, so that it is the same code in every program.
    __attribute__((flatten)) void step() {
        pins.set(next->lines);
        if (next != last)
            due.notify(sc_core::sc_time::from_value(next[1].t - next->t));
        next++;
    }
};

#endif
