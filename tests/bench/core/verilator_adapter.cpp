#include "adapters.hpp"
#include "verilator_player.hpp"

#include "Vadapter_i2c.h"
#include "Vadapter_parallel.h"
#include "Vadapter_serial.h"

#include <algorithm>

namespace {

template <class Model> void advance(Model &top, psim_time t) {
    while (top.eventsPending() && top.nextTimeSlot() <= t) {
        top.contextp()->time(top.nextTimeSlot());
        top.eval();
    }
    top.contextp()->time(t);
}

template <traffic_bus bus, class Model> double play(const traffic &made) {
    VerilatedContext context;
    context.threads(1);
    Model top(&context);
    set_pins<bus>(top, PSIM_IDLE);
    top.eval();

    double start = bench_seconds();
    for (const psim_edge *edge = made.edges, *end = edge + made.count; edge < end; edge++) {
        advance(top, edge->t);
        set_pins<bus>(top, edge->lines);
        top.eval();
    }
    double seconds = bench_seconds() - start;

    advance(top, context.time() + PSIM_US(1));
    std::copy_n(made.ram, TRAFFIC_RAM_SIZE, &top.ram[0]);
    top.final();
    if (!top.passed)
        bench_fail("the Verilator module", "an error, or RAM that is not what the traffic wrote");
    return seconds;
}

} // namespace

double play_in_verilator_adapter(const traffic &made) {
    switch (made.mode->bus) {
    case TRAFFIC_I2C:
        return play<TRAFFIC_I2C, Vadapter_i2c>(made);
    case TRAFFIC_SERIAL:
        return play<TRAFFIC_SERIAL, Vadapter_serial>(made);
    default:
        return play<TRAFFIC_PARALLEL, Vadapter_parallel>(made);
    }
}
