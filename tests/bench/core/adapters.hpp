// Each measurement fails if the chip's RAM is then wrong, and returns seconds.
#ifndef BENCH_ADAPTERS_HPP
#define BENCH_ADAPTERS_HPP

#include "measure.h"

#include <functional>
#include <memory>
#include <string>

void verify_ram(const uint8_t *ram, const std::function<double(const std::string &)> &probe);

double play_in_verilator_adapter(const traffic &made);
// For one transfer of 32 bytes.
double send_by_calls(const traffic_mode &mode);

class systemc_adapters {
  public:
    systemc_adapters();
    ~systemc_adapters();
    // On the signals of the peer's master; and with resolved ones for SCL, SDA and DB.
    double play(const traffic &made);
    double play_resolved(const traffic &made);
    double send_by_tlm(const traffic_mode &mode);

  private:
    struct platforms;
    std::unique_ptr<platforms> all;
};

#endif
