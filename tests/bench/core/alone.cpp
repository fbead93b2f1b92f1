// `PROGRAM MODE EDGES` prints the seconds of one peer or module, which the build names as PLAY, for
// bench_adapters. Linked into one program they are all slower, by up to a half.
#include "adapters.hpp"
#include "peers.hpp"

#include <systemc>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

int sc_main(int argc, char *argv[]) {
    const unsigned long mode = argc == 3 ? std::strtoul(argv[1], nullptr, 10) : ~0UL;
    if (mode >= TRAFFIC_MODES) {
        std::fprintf(stderr, "usage: %s MODE EDGES\n", argv[0]);
        return 2;
    }
    traffic made;
    traffic_make(&made, &traffic_modes[mode], std::strtoul(argv[2], nullptr, 10));
    const double cold = PLAY(made);
    std::printf("%.9f\n", std::min(cold, PLAY(made)));
    traffic_free(&made);
    return 0;
}
