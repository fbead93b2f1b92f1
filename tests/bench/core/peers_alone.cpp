// `bench_peers_alone MODE EDGES` prints the seconds of the SystemC peer and of the Verilated one,
// for bench_adapters. Linked into that program they are slower, by up to a half.
#include "peers.hpp"

#include <systemc>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

int sc_main(int argc, char *argv[]) {
    const unsigned long mode = argc == 3 ? std::strtoul(argv[1], nullptr, 10) : ~0UL;
    if (mode >= TRAFFIC_MODES) {
        std::fputs("usage: bench_peers_alone MODE EDGES\n", stderr);
        return 2;
    }
    traffic made;
    traffic_make(&made, &traffic_modes[mode], std::strtoul(argv[2], nullptr, 10));
    for (const auto play : {play_in_systemc, play_in_verilator}) {
        const double cold = play(made);
        std::printf("%.9f ", std::min(cold, play(made)));
    }
    traffic_free(&made);
    return 0;
}
