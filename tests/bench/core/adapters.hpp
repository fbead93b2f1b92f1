// Each measurement fails if the chip's RAM is then wrong, and returns seconds.
#ifndef BENCH_ADAPTERS_HPP
#define BENCH_ADAPTERS_HPP

#include "measure.h"

#include <functional>
#include <string>

inline void verify_ram(const uint8_t *ram,
                       const std::function<double(const std::string &)> &probe) {
    for (int i = 0; i < TRAFFIC_RAM_SIZE; i++) {
        std::string name = "ram[" + std::to_string(i / TRAFFIC_COLUMNS) + "][" +
                           std::to_string(i % TRAFFIC_COLUMNS) + "]";
        if (probe(name) != ram[i])
            bench_fail(name.c_str(), "not what the traffic wrote through the adapter");
    }
}

// On two-state signals; and with resolved ones for SCL, SDA and DB. A program may call one of
// these, for one mode.
double play_in_systemc_adapter(const traffic &made);
double play_in_resolved_adapter(const traffic &made);

double play_in_verilator_adapter(const traffic &made);

// For one transfer of 32 bytes.
double send_by_calls(const traffic_mode &mode);
double send_by_tlm(const traffic_mode &mode);

#endif
