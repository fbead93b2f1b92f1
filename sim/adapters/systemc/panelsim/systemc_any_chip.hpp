/* The pin-level module for any part. Its ports come from the part's description. */
#ifndef PANELSIM_SYSTEMC_ANY_CHIP_HPP
#define PANELSIM_SYSTEMC_ANY_CHIP_HPP

#include <panelsim/systemc_multibus.hpp>

#include <map>

namespace panelsim {

class any_chip : public multibus_chip {
  public:
    /* Optional, with `scl_in`: false while the chip pulls SCL. */
    sc_core::sc_out<bool> &scl_out = i2c_ports_.scl_out;

    /* `statement` is the part and its options: "ste2002 bus=serial". */
    any_chip(const sc_core::sc_module_name &instance, const std::string &statement,
             uint64_t seed = 0)
        : multibus_chip(instance, statement, seed) {
        for (const psim_pin_description &pin : board_.pins()) {
            if (pin.output) {
                make(outputs_, pin, "").initialize(board_.reads_high(pin));
            } else if (!is_power(pin)) {
                make(inputs_, pin, "");
                make(logic_inputs_, pin, "_logic");
            }
        }
    }

    /* The ports of the part's own pins: lcd.input("res")(reset). Each may be left open. */
    sc_core::sc_in<bool> &input(const std::string &pin) {
        const psim_pin_description &found = board_.own_pin(pin, role::input);
        return is_power(found) ? vdd : *inputs_.at(found.pin);
    }

    /* In place of input(), for a signal of sc_logic. */
    sc_core::sc_in<sc_dt::sc_logic> &logic_input(const std::string &pin) {
        const psim_pin_description &found = board_.own_pin(pin, role::input);
        if (is_power(found))
            throw std::invalid_argument(board_.qualified(found.name) + " takes a bool; bind vdd");
        return *logic_inputs_.at(found.pin);
    }

    sc_core::sc_out<bool> &output(const std::string &pin) {
        return *outputs_.at(board_.own_pin(pin, role::output).pin);
    }

  private:
    template <class Port> using ports = std::map<psim_pin, std::unique_ptr<Port>>;

    template <class Port>
    static Port &make(ports<Port> &all, const psim_pin_description &pin, const char *suffix) {
        all[pin.pin] = std::make_unique<Port>((std::string(pin.name) + suffix).c_str());
        return *all[pin.pin];
    }

    bool is_power(const psim_pin_description &pin) const {
        return pin.pin == board_.pins().front().pin;
    }

    void use_ports() override {
        use_bus();
        for (const psim_pin_description &pin : board_.pins()) {
            if (pin.output) {
                use_pin(*outputs_.at(pin.pin), pin.name);
            } else if (!is_power(pin)) {
                use_if_bound<sc_core::sc_signal<bool>>(*inputs_.at(pin.pin), pin, false);
                use_if_bound<sc_core::sc_signal_resolved>(*logic_inputs_.at(pin.pin), pin,
                                                          sc_dt::SC_LOGIC_Z);
            }
        }
    }

    /* SystemC wants every port bound, so an open one gets a signal that the chip never reads. */
    template <class Signal, class Port, class Value>
    void use_if_bound(Port &port, const psim_pin_description &pin, const Value &unread) {
        if (port.bind_count() > 0)
            use_pin(port, pin.name);
        else
            use<Signal>(port, role::input, false, unread);
    }

    /* `scl` is an input port, so the chip pulls SCL through the signal behind it. */
    void end_of_elaboration() override {
        scl_wire_ = dynamic_cast<sc_core::sc_signal_resolved *>(scl.get_interface());
        if (!scl_wire_ && on_bus(PSIM_SCL))
            throw std::invalid_argument(std::string(scl.name()) + " needs an sc_signal_resolved, " +
                                        "since a chip may pull SCL low");
    }

    void write_scl(bool pulls) {
        if (has_two_state_i2c())
            scl_out.write(!pulls);
        else
            scl_wire_->write(pulls ? sc_dt::SC_LOGIC_0 : sc_dt::SC_LOGIC_Z);
    }

    void write_bus(const outputs &out, psim_lines was_driven) override {
        if ((out.driven ^ was_driven) & PSIM_SCL)
            write_scl(out.driven & PSIM_SCL);
        multibus_chip::write_bus(out, was_driven);
    }

    ports<sc_core::sc_in<bool>> inputs_;
    ports<sc_core::sc_in<sc_dt::sc_logic>> logic_inputs_;
    ports<sc_core::sc_out<bool>> outputs_;
    sc_core::sc_signal_resolved *scl_wire_ = nullptr;
};

} // namespace panelsim

#endif
