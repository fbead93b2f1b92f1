// The same edges through the core, through RTL under Verilator and through SystemC, in one run.
// `bench_peers [ROUNDS [WORD]]` keeps to the buses whose title holds WORD.
#include "peers.hpp"

#include <systemc>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace {

constexpr size_t EDGES = 500000;
constexpr long DEFAULT_ROUNDS = 75;

// Nanoseconds an edge.
struct result {
    std::string title;
    double real = 0;
    double feed = INFINITY, portable = INFINITY, drive = INFINITY, read = INFINITY;
    double verilator = INFINITY, systemc = INFINITY;
};

double play_in_core(const traffic &made, double (*play)(psim_board *, const traffic *)) {
    psim_board *board = bench_board(made.mode);
    double seconds = play(board, &made);
    psim_board_free(board);
    return seconds;
}

result measure(const traffic_mode &mode, bool pictures, long rounds) {
    traffic made;
    (pictures ? traffic_make_pictures : traffic_make)(&made, &mode, EDGES);
    auto keep = [&](double &best, double seconds) {
        best = std::min(best, 1e9 * seconds / static_cast<double>(made.count));
    };
    result best{std::string(mode.title) + (pictures ? ", pictures" : ", short updates")};
    best.real = 1e-3 * static_cast<double>(made.edges[made.count - 1].t) / made.count;
    for (long round = 0; round < rounds; round++) {
        keep(best.verilator, play_in_verilator(made));
        keep(best.feed, play_in_core(made, bench_feed));
        keep(best.portable, play_in_core(made, bench_feed_portably));
        keep(best.read, bench_read(&made));
        keep(best.drive, play_in_core(made, bench_drive));
        keep(best.systemc, play_in_systemc(made));
    }
    traffic_free(&made);
    return best;
}

void print(const std::vector<result> &results) {
    std::puts("### The library against our RTL and SystemC\n\n"
              "| ns an edge | `psim_feed` | without AVX2 | `psim_drive` | only reading the edges "
              "| Verilator | SystemC |\n"
              "|---|--:|--:|--:|--:|--:|--:|");
    for (const result &r : results)
        std::printf("| %s | %.2f | %.2f | %.2f | %.2f | %.1f | %.1f |\n", r.title.c_str(), r.feed,
                    r.portable, r.drive, r.read, r.verilator, r.systemc);
    std::puts("\n| times as fast | `psim_feed`: Verilator | SystemC | real time "
              "| `psim_drive`: Verilator | SystemC | real time |\n"
              "|---|--:|--:|--:|--:|--:|--:|");
    for (const result &r : results) {
        std::printf("| %s |", r.title.c_str());
        for (double ours : {r.feed, r.drive})
            for (double theirs : {r.verilator, r.systemc, r.real})
                std::printf(" %.1f |", std::floor(10 * theirs / ours) / 10);
        std::puts("");
    }
}

} // namespace

int sc_main(int argc, char *argv[]) {
    long rounds = argc > 1 ? std::strtol(argv[1], nullptr, 10) : DEFAULT_ROUNDS;
    std::vector<result> results;
    for (const traffic_mode &mode : traffic_modes)
        for (bool pictures : {false, true})
            if (rounds > 0 && (argc < 3 || std::strstr(mode.title, argv[2])))
                results.push_back(measure(mode, pictures, rounds));
    if (results.empty()) {
        std::fputs("usage: bench_peers [ROUNDS [I²C|kHz|3.4|serial|parallel]]\n", stderr);
        return 2;
    }
    print(results);
    return 0;
}
