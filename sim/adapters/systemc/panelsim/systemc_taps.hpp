/* Reads a bus's two-state lines where their signals keep them, which saves a virtual call for each
 * line on each edge. */
#ifndef PANELSIM_SYSTEMC_TAPS_HPP
#define PANELSIM_SYSTEMC_TAPS_HPP

#include <panelsim.h>

#include <array>
#include <systemc>
#include <typeinfo>

namespace panelsim {

class line_taps {
  public:
    /* Once the port is bound. Its lowest bit is `line`. Any channel but a plain signal may work
     * its value out as it is read, so it gets no tap. */
    template <class Byte> void add(const sc_core::sc_in<Byte> &port, psim_lines line) {
        static_assert(sizeof(Byte) == 1, "a tap reads one byte");
        const sc_core::sc_interface &channel = *port.get_interface();
        if (typeid(channel) == typeid(sc_core::sc_signal<Byte>) ||
            typeid(channel) == typeid(sc_core::sc_signal<Byte, sc_core::SC_MANY_WRITERS>))
            taps_.at(tapped_++) = {reinterpret_cast<const unsigned char *>(&port.read()), line};
        complete_ = tapped_ == ++added_;
    }

    /* Whether there are lines, and each has a tap. */
    bool complete() const {
        return complete_;
    }

    psim_lines read() const {
        return taps_[0].read() | taps_[1].read() | taps_[2].read() | taps_[3].read();
    }

  private:
    struct tap {
        const unsigned char *value = reinterpret_cast<const unsigned char *>("");
        psim_lines line = 0;

        psim_lines read() const {
            return *value * line;
        }
    };

    std::array<tap, 4> taps_;
    unsigned added_ = 0, tapped_ = 0;
    bool complete_ = false;
};

} // namespace panelsim

#endif
