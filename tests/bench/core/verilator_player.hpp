// Moves the ports that the Verilated peer and the Verilated module have in common.
#ifndef BENCH_VERILATOR_PLAYER_HPP
#define BENCH_VERILATOR_PLAYER_HPP

#include "traffic.h"

template <traffic_bus bus, class Model> void set_pins(Model &chip, psim_lines lines) {
    if constexpr (bus == TRAFFIC_I2C) {
        chip.clock = (lines & PSIM_SCL) != 0;
        chip.data = (lines & PSIM_SDA) != 0;
    } else if constexpr (bus == TRAFFIC_SERIAL) {
        chip.clock = (lines & PSIM_SCLK) != 0;
        chip.data = (lines & PSIM_SDIN) != 0;
        chip.dc = (lines & PSIM_SDC) != 0;
        chip.select = (lines & PSIM_SCE) != 0;
    } else {
        chip.clock = (lines & PSIM_E) != 0;
        chip.data = static_cast<uint8_t>(lines >> PSIM_DB_SHIFT);
        chip.dc = (lines & PSIM_PDC) != 0;
        chip.select = (lines & PSIM_RW) != 0;
    }
}

#endif
