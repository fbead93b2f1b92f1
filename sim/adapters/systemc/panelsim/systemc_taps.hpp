/* Reads two-state lines and pins where their signals keep them, which saves a virtual call for each
 * on each edge. */
#ifndef PANELSIM_SYSTEMC_TAPS_HPP
#define PANELSIM_SYSTEMC_TAPS_HPP

#include <panelsim/cosim_backlog.hpp>

#include <array>
#include <systemc>
#include <typeinfo>

namespace panelsim {

/* Where the port's channel keeps its value, if that is a `Signal`. Null for another channel. */
template <class Signal, class Port> auto tap_of(const Port &port) -> decltype(&port.read()) {
    const sc_core::sc_interface &channel = *port.get_interface();
    return typeid(channel) == typeid(Signal) ? &port.read() : nullptr;
}

class line_taps {
  public:
    /* Once the port is bound. Its lowest bit is `bit`. Any channel but a plain signal may work its
     * value out as it is read, so it gets no tap, and the result is false. */
    template <class Byte> bool add(const sc_core::sc_in<Byte> &port, cosim::levels bit) {
        static_assert(sizeof(Byte) == 1, "a tap reads one byte");
        const sc_core::sc_interface &channel = *port.get_interface();
        const bool plain =
            typeid(channel) == typeid(sc_core::sc_signal<Byte>) ||
            typeid(channel) == typeid(sc_core::sc_signal<Byte, sc_core::SC_MANY_WRITERS>);
        if (plain)
            taps_.at(count_++) = {reinterpret_cast<const unsigned char *>(&port.read()), bit};
        complete_ = count_ == ++added_;
        return plain;
    }

    /* Whether there are lines, and each has a tap. */
    bool complete() const {
        return complete_;
    }

    cosim::levels read() const {
        cosim::levels seen = taps_[0].read() | taps_[1].read();
        if (count_ > 2) {
            seen |= taps_[2].read() | taps_[3].read();
            for (unsigned i = 4; i < count_; i += 2)
                seen |= taps_[i].read() | taps_[i + 1].read();
        }
        return seen;
    }

  private:
    struct tap {
        const unsigned char *value = reinterpret_cast<const unsigned char *>("");
        cosim::levels bit = 0;

        cosim::levels read() const {
            return *value * bit;
        }
    };

    std::array<tap, 4 + PSIM_MAX_OWN_PINS> taps_;
    unsigned added_ = 0, count_ = 0;
    bool complete_ = false;
};

} // namespace panelsim

#endif
