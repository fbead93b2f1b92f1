/* What every panelsim module does in SystemC: keep time with the kernel, and report. */
#ifndef PANELSIM_SYSTEMC_MODULE_HPP
#define PANELSIM_SYSTEMC_MODULE_HPP

#include <panelsim/cosim.hpp>

#include <cmath>
#include <systemc>

namespace panelsim {

/* This fixes the time resolution, as making any sc_time does. */
inline cosim::tick_scale kernel_tick_scale() {
    const double tick_s = sc_core::sc_get_time_resolution().to_seconds();
    return cosim::tick_scale(static_cast<int>(std::lround(std::log10(tick_s))));
}

template <class Board> class board_module : public sc_core::sc_module {
  public:
    /* "i2c.t_*": these are reported as SC_INFO from now on. */
    void waive(const std::string &glob) {
        board_.waive(glob);
    }

    /* "i2c pullup=4k7 cb=200pF", "serial vdd=5V": the lines as this module's chips see them. */
    void wires(const std::string &text) {
        catch_up();
        board_.wires(text);
    }

    /* How often the diagnostic was raised, waived or not. */
    uint64_t raised(const std::string &id) {
        catch_up();
        return board_.raised(id);
    }

    /* No error stands; with `strict`, no warning either. */
    bool passed(bool strict = false) {
        catch_up();
        return board_.passed(strict);
    }

    /* Raises what still stands, such as a picture with the wrong bias. sc_stop() calls it. */
    void finish() {
        catch_up();
        board_.finish();
        report();
    }

    /* Without sc_stop(), the kernel never says that the simulation has ended. */
    ~board_module() override {
        board_.finish();
        for (cosim::report next; board_.next_report(next);) {
            try {
                report(next);
            } catch (const sc_core::sc_report &error) {
                std::cerr << error.what() << '\n';
            }
        }
    }

  protected:
    template <class... Args>
    explicit board_module(const sc_core::sc_module_name &instance, Args &&...args)
        : sc_module(instance), board_(std::forward<Args>(args)...) {}

    /* Brings the board's clock to the kernel's. */
    virtual void catch_up() = 0;

    static cosim::ticks now() {
        return sc_core::sc_time_stamp().value();
    }

    PANELSIM_OUT_OF_LINE void report() {
        cosim::report next;
        while (board_.next_report(next))
            report(next);
    }

    void report(const cosim::report &what) const {
        const sc_core::sc_severity severities[] = {sc_core::SC_INFO, sc_core::SC_WARNING,
                                                   sc_core::SC_ERROR};
        sc_core::sc_report_handler::report(
            severities[what.severity], ("panelsim/" + what.id).c_str(),
            (name() + (": " + what.text)).c_str(), __FILE__, __LINE__);
    }

    /* An earlier notification stays, and its process then asks again. */
    void wake_at(cosim::ticks t) {
        if (t != cosim::never)
            timer_.notify(sc_core::sc_time::from_value(t - now()));
    }

    void end_of_simulation() override {
        finish();
    }

    Board board_;
    sc_core::sc_event timer_;
};

} // namespace panelsim

#endif
