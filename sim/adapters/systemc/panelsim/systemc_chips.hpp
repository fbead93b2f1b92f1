/* The pin-level modules whose ports are members, under the datasheet's names. */
#ifndef PANELSIM_SYSTEMC_CHIPS_HPP
#define PANELSIM_SYSTEMC_CHIPS_HPP

#include <panelsim/systemc_multibus.hpp>

namespace panelsim {

enum class bus { i2c, serial, parallel };

/* Connect the inputs of the chosen bus; all other ports are optional. */
class ste2002 : public multibus_chip {
  public:
    sc_core::sc_in<bool> res{"res"};        /* active low */
    sc_core::sc_out<bool> bsyflg{"bsyflg"}; /* active low */

    explicit ste2002(const sc_core::sc_module_name &instance, bus kind = bus::i2c,
                     const std::string &options = "", uint64_t seed = 0)
        : multibus_chip(instance, statement(kind, options), seed) {
        bsyflg.initialize(true);
    }

  private:
    static std::string statement(bus kind, const std::string &options) {
        const char *const names[] = {"i2c", "serial", "parallel"};
        return std::string("ste2002 bus=") + names[static_cast<int>(kind)] + " " + options;
    }

    void use_ports() override {
        use_pin(res, "res");
        use_pin(bsyflg, "bsy");
        use_bus();
    }
};

class stvm100 : public chip {
  public:
    sc_core::sc_in<bool> wp{"wp"}; /* low, or left open, protects */

    explicit stvm100(const sc_core::sc_module_name &instance, const std::string &options = "",
                     uint64_t seed = 0)
        : chip(instance, "stvm100 " + options, seed) {}

  private:
    void use_ports() override {
        use_bus();
        use_pin(wp, "wp");
    }
};

class lm8342 : public chip {
  public:
    sc_core::sc_in<bool> wpn{"wpn"}; /* low, or left open, protects the EEPROM */
    sc_core::sc_out<bool> wpp{"wpp"};
    sc_core::sc_in<sc_dt::sc_logic> scl_s{"scl_s"}; /* clocks this chip while WPn is high */

    explicit lm8342(const sc_core::sc_module_name &instance, const std::string &options = "",
                    uint64_t seed = 0)
        : chip(instance, "lm8342 " + options, seed) {}

  private:
    void use_ports() override {
        use_bus();
        use_pin(wpn, "wp");
        use_pin(wpp, "wpp");
        use_pin(scl_s, "scl_s");
    }
};

} // namespace panelsim

#endif
