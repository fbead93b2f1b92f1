/* The serial and parallel ports of a pin-level SystemC module. */
#ifndef PANELSIM_SYSTEMC_MULTIBUS_HPP
#define PANELSIM_SYSTEMC_MULTIBUS_HPP

#include <panelsim/systemc_pins.hpp>

namespace panelsim {

/* A chip with the ports of all three buses. Those of its own must be bound, but for `sout`. */
class multibus_chip : public chip {
    struct two_state_db : sc_core::sc_module {
        sc_core::sc_in<uint8_t> db_in{"db_in"};
        sc_core::sc_out<uint8_t> db_out{"db_out"};
        sc_core::sc_out<bool> db_enable{"db_enable"};

        sc_core::sc_inout_rv<8> *resolved = nullptr;

        explicit two_state_db(const sc_core::sc_module_name &instance) : sc_module(instance) {}

        /* A second driver makes every write to DB dear, so the chip becomes one only when it must.
         * Here, no subclass of the chip can take this callback's place. */
        void end_of_elaboration() override {
            if (resolved->read() != released())
                resolved->write(released());
        }
    } db_ports_{"parallel"};

  public:
    sc_core::sc_in<bool> sclk{"sclk"}, sdin{"sdin"}, sce{"sce"}, sdc{"sdc"};
    sc_core::sc_out_resolved sout{"sout"};
    sc_core::sc_in<bool> e{"e"}, rw{"rw"}, pdc{"pdc"};
    sc_core::sc_inout_rv<8> db{"db"};

    /* In place of `db`. The chip drives `db_out` while `db_enable` is true; both are optional. */
    sc_core::sc_in<uint8_t> &db_in = db_ports_.db_in;
    sc_core::sc_out<uint8_t> &db_out = db_ports_.db_out;
    sc_core::sc_out<bool> &db_enable = db_ports_.db_enable;

    /* The logical frame of a display controller: 1 is dark. */
    psim_frame frame() {
        catch_up();
        return board_.frame();
    }

  protected:
    multibus_chip(const sc_core::sc_module_name &instance, const std::string &statement,
                  uint64_t seed)
        : chip(instance, statement, seed) {
        sout.initialize(sc_dt::SC_LOGIC_Z);
        db_enable.initialize(false);
        db_ports_.resolved = &db;
    }

    void use_bus() override {
        chip::use_bus();
        use_line(sclk, PSIM_SCLK);
        use_line(sdin, PSIM_SDIN);
        use_line(sce, PSIM_SCE);
        use_line(sdc, PSIM_SDC);
        use<sc_core::sc_signal_resolved>(sout, role::output, false, sc_dt::SC_LOGIC_Z);
        use_line(e, PSIM_E);
        use_line(rw, PSIM_RW);
        use_line(pdc, PSIM_PDC);
        two_state_db_ = takes_place({&db_in, &db_out, &db_enable}, {&db});
        use<sc_core::sc_signal_rv<8>>(db, role::input, on_bus(PSIM_DB) && !two_state_db_,
                                      released());
        use<sc_core::sc_signal<uint8_t>>(db_in, role::input, on_bus(PSIM_DB) && two_state_db_,
                                         uint8_t{0});
        use<sc_core::sc_signal<uint8_t>>(db_out, role::output, false, uint8_t{0});
        use<sc_core::sc_signal<bool>>(db_enable, role::output, false, false);
    }

    void tap_bus(line_taps &taps) override {
        chip::tap_bus(taps);
        if (on_bus(PSIM_SCLK)) {
            taps.add(sclk, PSIM_SCLK);
            taps.add(sdin, PSIM_SDIN);
            taps.add(sce, PSIM_SCE);
            taps.add(sdc, PSIM_SDC);
        } else if (on_bus(PSIM_DB) && two_state_db_) {
            tap_controls(taps);
            taps.add(db_in, 1U << PSIM_DB_SHIFT);
        } else if (on_bus(PSIM_DB)) {
            tap_controls(controls_);
            db_tap_ = controls_.complete() ? tap_of<sc_core::sc_signal_rv<8>>(db) : nullptr;
        }
    }

    psim_lines read_bus() override {
        return db_tap_             ? sense_db(*db_tap_) | controls_.read()
               : on_bus(PSIM_SCL)  ? chip::read_bus()
               : on_bus(PSIM_SCLK) ? read_serial()
                                   : read_parallel();
    }

    void write_bus(const outputs &out, psim_lines was_driven) override {
        if ((out.driven | was_driven) & PSIM_SOUT)
            sout.write(out.driven & PSIM_SOUT ? sc_dt::sc_logic((out.levels & PSIM_SOUT) != 0)
                                              : sc_dt::SC_LOGIC_Z);
        if ((out.driven | was_driven) & PSIM_DB)
            write_db(out.driven & PSIM_DB, static_cast<uint8_t>(out.levels >> PSIM_DB_SHIFT));
    }

  private:
    static sc_dt::sc_lv<8> released() {
        return sc_dt::sc_lv<8>(sc_dt::SC_LOGIC_Z);
    }

    void use_line(sc_core::sc_in<bool> &port, psim_lines line) {
        use<sc_core::sc_signal<bool>>(port, role::input, on_bus(line), false);
    }

    void write_db(bool driven, uint8_t byte) {
        if (two_state_db_) {
            db_out.write(byte);
            db_enable.write(driven);
        } else {
            db.write(driven ? sc_dt::sc_lv<8>(unsigned{byte}) : released());
        }
    }

    void tap_controls(line_taps &taps) const {
        taps.add(e, PSIM_E);
        taps.add(rw, PSIM_RW);
        taps.add(pdc, PSIM_PDC);
    }

    PANELSIM_OUT_OF_LINE psim_lines read_serial() const {
        return sense(sclk, PSIM_SCLK) | sense(sdin, PSIM_SDIN) | sense(sce, PSIM_SCE) |
               sense(sdc, PSIM_SDC);
    }

    /* A data line that floats keeps its level. */
    psim_lines sense_db(const sc_dt::sc_lv<8> &bits) {
        data_ = sense_bits(bits.get_word(0) << PSIM_DB_SHIFT & PSIM_DB,
                           bits.get_cword(0) << PSIM_DB_SHIFT & PSIM_DB, data_);
        return data_;
    }

    PANELSIM_OUT_OF_LINE psim_lines read_parallel() {
        return (two_state_db_ ? psim_lines{db_in.read()} << PSIM_DB_SHIFT : sense_db(db.read())) |
               sense(e, PSIM_E) | sense(rw, PSIM_RW) | sense(pdc, PSIM_PDC);
    }

    line_taps controls_; /* beside a resolved DB */
    const sc_dt::sc_lv<8> *db_tap_ = nullptr;
    psim_lines data_ = 0;
    bool two_state_db_ = false;
};

} // namespace panelsim

#endif
