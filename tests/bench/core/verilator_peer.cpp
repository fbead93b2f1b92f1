#include "peers.hpp"
#include "verilator_player.hpp"

#include "Vpeer_i2c.h"
#include "Vpeer_i2c___024root.h"
#include "Vpeer_parallel.h"
#include "Vpeer_parallel___024root.h"
#include "Vpeer_serial.h"
#include "Vpeer_serial___024root.h"

#include <algorithm>

namespace {

template <traffic_bus bus, class Model> double play(const traffic &made) {
    VerilatedContext context;
    context.threads(1);
    Model chip(&context);
    set_pins<bus>(chip, PSIM_IDLE);
    for (bool rst_n : {true, false, true}) {
        chip.rst_n = rst_n;
        chip.eval();
    }
    uint8_t *ram = &chip.rootp->verilator_peer__DOT__chip__DOT__ram[0];
    std::fill_n(ram, TRAFFIC_RAM_SIZE, 0);

    double start = bench_seconds();
    for (const psim_edge *edge = made.edges, *end = edge + made.count; edge < end; edge++) {
        set_pins<bus>(chip, edge->lines);
        chip.eval();
    }
    double seconds = bench_seconds() - start;
    if (!std::equal(ram, ram + TRAFFIC_RAM_SIZE, made.ram))
        bench_fail("Verilator", "the RAM is not what the traffic wrote");
    return seconds;
}

} // namespace

double play_in_verilator(const traffic &made) {
    switch (made.mode->bus) {
    case TRAFFIC_I2C:
        return play<TRAFFIC_I2C, Vpeer_i2c>(made);
    case TRAFFIC_SERIAL:
        return play<TRAFFIC_SERIAL, Vpeer_serial>(made);
    default:
        return play<TRAFFIC_PARALLEL, Vpeer_parallel>(made);
    }
}
