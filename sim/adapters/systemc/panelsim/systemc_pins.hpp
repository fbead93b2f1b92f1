/* What the pin-level SystemC modules share. Each runs when a pin moves or one of its own timers
 * ends. A line that several parties drive is resolved; Z reads as high on SCL and SDA, so they need
 * no pull-up. Each such port has two-state ones that can take its place. */
#ifndef PANELSIM_SYSTEMC_PINS_HPP
#define PANELSIM_SYSTEMC_PINS_HPP

#include <panelsim/systemc_module.hpp>
#include <panelsim/systemc_taps.hpp>

#include <utility>

namespace panelsim {

class chip : public board_module<cosim::wired_chip> {
  protected:
    /* Two-state ports are a submodule's, so that a binding by position passes them over. */
    struct two_state_i2c : sc_core::sc_module {
        sc_core::sc_in<bool> scl_in{"scl_in"}, sda_in{"sda_in"};
        sc_core::sc_out<bool> sda_out{"sda_out"}, scl_out{"scl_out"};

        explicit two_state_i2c(const sc_core::sc_module_name &instance) : sc_module(instance) {}
    } i2c_ports_{"i2c"};

  public:
    sc_core::sc_in<sc_dt::sc_logic> scl{"scl"};
    sc_core::sc_inout_resolved sda{"sda"};
    sc_core::sc_in<bool> vdd{"vdd"}; /* optional: false cuts the power */

    /* In place of `scl` and `sda`. `sda_out` is false while the chip pulls the line. */
    sc_core::sc_in<bool> &scl_in = i2c_ports_.scl_in, &sda_in = i2c_ports_.sda_in;
    sc_core::sc_out<bool> &sda_out = i2c_ports_.sda_out;

    /* "vcom", "ram[0][127]"; in volts, amperes, hertz and seconds. */
    double probe(const std::string &what) {
        catch_up();
        return board_.probe(board_.qualified(what));
    }

    /* set("temp", "60C") */
    void set(const std::string &option, const std::string &value) {
        catch_up();
        board_.set(board_.qualified(option), value);
        if (sc_core::sc_is_running())
            option_set_.notify(sc_core::SC_ZERO_TIME);
    }

    /* Adds the connected pins to a trace file, before the simulation starts. */
    void trace(sc_core::sc_trace_file *file) const override {
        trace_files_.push_back(file);
    }

  protected:
    using outputs = cosim::wired_chip::outputs;
    using role = cosim::role;

    chip(const sc_core::sc_module_name &instance, const std::string &statement, uint64_t seed)
        : board_module(instance, std::string(instance), statement, seed, kernel_tick_scale()) {
        sda.initialize(sc_dt::SC_LOGIC_Z);
        sda_out.initialize(true);
        i2c_ports_.scl_out.initialize(true);
    }

    /* Calls use_pin() on each port that is the part's own, and use_bus(). */
    virtual void use_ports() = 0;

    virtual void use_bus() {
        two_state_i2c_ =
            takes_place({&scl_in, &sda_in, &sda_out, &i2c_ports_.scl_out}, {&scl, &sda});
        const bool resolved = on_bus(PSIM_SCL) && !two_state_i2c_;
        use<sc_core::sc_signal_resolved>(scl, role::input, resolved, sc_dt::SC_LOGIC_Z);
        use<sc_core::sc_signal_resolved>(sda, role::input, resolved, sc_dt::SC_LOGIC_Z);
        const bool two_state = on_bus(PSIM_SCL) && two_state_i2c_;
        use<sc_core::sc_signal<bool>>(scl_in, role::input, two_state, true);
        use<sc_core::sc_signal<bool>>(sda_in, role::input, two_state, true);
        use<sc_core::sc_signal<bool>>(sda_out, role::output, two_state, true);
        use<sc_core::sc_signal<bool>>(i2c_ports_.scl_out, role::output, false, true);
    }

    /* Adds all the lines of the chip's bus if they are two-state. read_bus() is then not needed. */
    virtual void tap_bus(line_taps &taps) {
        if (on_bus(PSIM_SCL) && two_state_i2c_) {
            taps.add(scl_in, PSIM_SCL);
            taps.add(sda_in, PSIM_SDA);
        }
        scl_tap_ = tap_of<sc_core::sc_signal_resolved>(scl);
        sda_tap_ = tap_of<sc_core::sc_signal_resolved>(sda);
    }

    virtual psim_lines read_bus() {
        if (two_state_i2c_)
            return sense(scl_in, PSIM_SCL) | sense(sda_in, PSIM_SDA);
        return scl_tap_ && sda_tap_ ? sense_i2c(*scl_tap_, *sda_tap_)
                                    : sense_i2c(scl.read(), sda.read());
    }

    /* For the lines other than SDA. Runs when what the chip drives on them may have changed. */
    virtual void write_bus(const outputs & /*out*/, psim_lines /*was_driven*/) {}

    /* Whether any of the `two_state` ports is bound. None of the `resolved` ones may be then. */
    using port_list = std::initializer_list<sc_core::sc_port_base *>;
    static bool takes_place(port_list two_state, port_list resolved) {
        const auto is_bound = [](sc_core::sc_port_base *port) { return port->bind_count() > 0; };
        const auto *one = std::find_if(two_state.begin(), two_state.end(), is_bound);
        const auto *other = std::find_if(resolved.begin(), resolved.end(), is_bound);
        if (one != two_state.end() && other != resolved.end())
            throw std::invalid_argument(std::string((*one)->name()) + " and " + (*other)->name() +
                                        " are both bound; bind the two-state ports of the bus, " +
                                        "or the resolved ones");
        return one != two_state.end();
    }

    bool has_two_state_i2c() const {
        return two_state_i2c_;
    }

    bool on_bus(psim_lines lines) const {
        return (board_.description().lines & lines) != 0;
    }

    /* A port that is left open is tied to `idle`, unless it is `needed`: SystemC then names it. */
    template <class Signal, class Port, class Value>
    void use(Port &port, role direction, bool needed, const Value &idle) {
        if (port.bind_count() == 0 && !needed) {
            auto tie = std::make_unique<Signal>(sc_core::sc_gen_unique_name("tie"), idle);
            port.bind(*tie);
            ties_.push_back(std::move(tie));
            return;
        }
        if (direction == role::input)
            sensitive << port;
        for (sc_core::sc_trace_file *file : trace_files_)
            sc_core::sc_trace(file, port, port.name());
    }

    /* Each joins a port to the chip's pin of that name. */
    void use_pin(sc_core::sc_in<bool> &port, const std::string &name) {
        const psim_pin_description &pin = board_.own_pin(name, role::input);
        use_input<sc_core::sc_signal<bool>>(inputs_, port, pin, board_.reads_high(pin),
                                            board_.reads_high(pin));
    }

    void use_pin(sc_core::sc_in<sc_dt::sc_logic> &port, const std::string &name) {
        const psim_pin_description &pin = board_.own_pin(name, role::input);
        use_input<sc_core::sc_signal_resolved>(logic_inputs_, port, pin, sc_dt::SC_LOGIC_Z,
                                               pin.pulled_high);
    }

    void use_pin(sc_core::sc_out<bool> &port, const std::string &name) {
        const psim_pin_description &pin = board_.own_pin(name, role::output);
        use<sc_core::sc_signal<bool>>(port, role::output, false, false);
        outputs_.push_back({&port, board_.connect(pin), pin.pulled_high});
    }

    /* `mask` where the line reads as high; `floating` says how Z does. */
    psim_lines sense(const sc_dt::sc_logic &level, psim_lines mask, psim_lines floating) {
        const unsigned value = level.value();
        return sense_bits((value & 1U) * mask, (value >> 1U) * mask, floating);
    }

    /* The same for the two words of SystemC's vectors, in which Z is 0 and 1, and X is 1 and 1. */
    psim_lines sense_bits(psim_lines data, psim_lines control, psim_lines floating) {
        unknown_ |= data & control;
        return (data & ~control) | (floating & control & ~data);
    }

    static psim_lines sense(const sc_core::sc_in<bool> &port, psim_lines mask) {
        return port.read() * mask;
    }

    void catch_up() override {
        board_.catch_up(now());
    }

  private:
    template <class Port> struct pin_port {
        Port *port;
        uint32_t mask;
        bool pulled_high;
    };

#if SC_VERSION_MAJOR < 3
    SC_HAS_PROCESS(chip);
#endif

    void before_end_of_elaboration() override {
        SC_METHOD(evaluate);
        sensitive << timer_ << sooner_ << option_set_;
        use_pin(vdd, "power");
        use_ports();
    }

    /* Only for speed: a subclass may have a start_of_simulation() of its own in this one's place.
     */
    void start_of_simulation() override {
        tap_bus(taps_);
        bus_tapped_ = taps_.complete();
        if (!bus_tapped_)
            taps_ = {};
        pins_tapped_ = logic_inputs_.empty();
        for (const auto &input : inputs_)
            pins_tapped_ &= taps_.add(*input.port, input.mask);
    }

    /* An open port is never read: it is tied to `idle`, which the pin takes as `high` or not. */
    template <class Signal, class Port, class Value>
    void use_input(std::vector<pin_port<Port>> &inputs, Port &port, const psim_pin_description &pin,
                   const Value &idle, bool high) {
        const cosim::levels mask = cosim::levels_of(0, board_.connect(pin));
        if (port.bind_count() > 0)
            inputs.push_back({&port, mask, pin.pulled_high});
        else if (high)
            tied_high_ |= mask;
        use<Signal>(port, role::input, false, idle);
    }

    psim_lines sense_i2c(const sc_dt::sc_logic &clock, const sc_dt::sc_logic &data) {
        return sense(clock, PSIM_SCL, PSIM_SCL) | sense(data, PSIM_SDA, PSIM_SDA);
    }

    /* Z and X read as the pin's pull resistor says. */
    cosim::levels read_pins() const {
        cosim::levels pins = tied_high_;
        for (const auto &input : inputs_)
            pins |= input.port->read() ? input.mask : 0;
        for (const auto &input : logic_inputs_) {
            const sc_dt::sc_logic &level = input.port->read();
            pins |= (level.is_01() ? level.to_bool() : input.pulled_high) ? input.mask : 0;
        }
        return pins;
    }

    void evaluate() {
        const cosim::ticks t = simcontext()->time_stamp().value();
        if (t >= quick_until_)
            evaluate_fully(t);
        else if (bus_tapped_)
            take(t, taps_.read() | tied_high_);
        else
            evaluate_untapped_bus(t);
    }

    PANELSIM_OUT_OF_LINE void evaluate_untapped_bus(cosim::ticks t) {
        const psim_lines lines = read_bus();
        if (unknown_)
            evaluate_fully(t);
        else
            take(t, lines | taps_.read() | tied_high_);
    }

    PANELSIM_OUT_OF_LINE void evaluate_fully(cosim::ticks t) {
        const cosim::levels seen = (bus_tapped_ ? taps_.read() : read_bus()) | read_pins();
        const psim_lines lasted = t > evaluated_at_ ? was_unknown_ : 0;
        evaluated_at_ = t;
        was_unknown_ = std::exchange(unknown_, 0);
        if (t < alarm_ && !(lasted | was_unknown_))
            take(t, seen);
        else
            follow(t, seen, lasted);
    }

    PANELSIM_IN_LINE void take(cosim::ticks t, cosim::levels seen) {
        if (!board_.defer(t, seen))
            follow(t, seen, 0);
    }

    PANELSIM_OUT_OF_LINE void follow(cosim::ticks t, cosim::levels seen, psim_lines lasted) {
        if (board_.follow(t, seen) || lasted)
            show(t, board_.shown(), lasted);
        else if (t >= alarm_)
            arm(t, board_.shown().wake);
        quick_until_ = pins_tapped_ && !was_unknown_ ? alarm_ : 0;
    }

    /* A notification that an earlier one replaces stays in the kernel's queue until its time. So
     * an ACK does not take `timer_` from a long procedure. */
    void arm(cosim::ticks t, cosim::ticks wake) {
        if (sooner_at_ <= t)
            sooner_at_ = cosim::never;
        if (timer_at_ <= t || timer_at_ == cosim::never) {
            timer_.cancel();
            timer_at_ = wake;
            wake_at(wake);
        } else if (wake < std::min(timer_at_, sooner_at_)) {
            sooner_.notify(sc_core::sc_time::from_value(wake - t));
            sooner_at_ = wake;
        }
        alarm_ = std::min(timer_at_, sooner_at_);
    }

    void write_sda(bool pulls) {
        if (two_state_i2c_)
            sda_out.write(!pulls);
        else
            sda.write(pulls ? sc_dt::SC_LOGIC_0 : sc_dt::SC_LOGIC_Z);
    }

    /* `lasted` are the lines that have been X since an earlier instant. */
    PANELSIM_OUT_OF_LINE void show(cosim::ticks t, const outputs &out, psim_lines lasted) {
        if ((out.driven ^ driven_) & PSIM_SDA)
            write_sda(out.driven & PSIM_SDA);
        if (std::exchange(shown_pins_, out.pins) != out.pins)
            for (const auto &output : outputs_)
                output.port->write((out.pins & output.mask) != 0);
        if ((out.driven | driven_) & ~psim_lines{PSIM_SDA})
            write_bus(out, driven_);
        driven_ = out.driven;
        arm(t, out.wake);
        if (lasted)
            report_unknown(lasted);
        if (board_.has_report())
            report();
    }

    /* Only for an X that outlasts its instant, since drivers hand over in any order within one. */
    void report_unknown(psim_lines lines) {
        if (unknown_reported_)
            return;
        unknown_reported_ = true;
        const std::string line = lines & PSIM_SCL ? "SCL" : lines & PSIM_SDA ? "SDA" : "DB";
        report({PSIM_WARNING, "unknown_level",
                line + " is X, and reads as low\n  one driver may be high against another's low: "
                       "release the line with Z"});
    }

    std::vector<pin_port<sc_core::sc_in<bool>>> inputs_;
    std::vector<pin_port<sc_core::sc_in<sc_dt::sc_logic>>> logic_inputs_;
    std::vector<pin_port<sc_core::sc_out<bool>>> outputs_;
    std::vector<std::unique_ptr<sc_core::sc_interface>> ties_;
    mutable std::vector<sc_core::sc_trace_file *> trace_files_;
    psim_lines driven_ = 0, unknown_ = 0, was_unknown_ = 0;
    cosim::ticks evaluated_at_ = 0, timer_at_ = cosim::never, sooner_at_ = cosim::never;
    cosim::ticks alarm_ = 0;       /* the earlier of those two */
    cosim::ticks quick_until_ = 0; /* the same, while every pin has a tap and no line is X */
    sc_core::sc_event sooner_, option_set_;
    line_taps taps_;
    const sc_dt::sc_logic *scl_tap_ = nullptr, *sda_tap_ = nullptr;
    cosim::levels tied_high_ = 0;
    uint32_t shown_pins_ = UINT32_MAX;
    bool bus_tapped_ = false, pins_tapped_ = false;
    bool two_state_i2c_ = false, unknown_reported_ = false;
};

} // namespace panelsim

#endif
