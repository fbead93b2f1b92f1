// The pin-level modules against the plain peers in the same simulator, and what the TLM target adds
// to the core. `bench_adapters [WORD]` keeps to the buses whose title holds WORD.
#include "adapters.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <systemc>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

namespace {

constexpr size_t EDGES = 100000;
constexpr int ROUNDS = 15;

// Nanoseconds an edge.
struct result {
    double systemc_peer = INFINITY, systemc = INFINITY, resolved = INFINITY;
    double verilator_peer = INFINITY, verilator = INFINITY;
};

// Not by fork(), after which this process would fault on every page that it writes.
bool spawn(pid_t *child, char *const arguments[], int output) {
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    const bool started =
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) == 0 &&
        posix_spawn(child, arguments[0], &actions, nullptr, arguments, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    return started;
}

// The seconds of the SystemC peer and of the Verilated one.
std::pair<double, double> play_in_peers(const traffic_mode &mode) {
    std::string program = PEERS_ALONE, index = std::to_string(&mode - traffic_modes),
                edges = std::to_string(EDGES);
    char *arguments[] = {program.data(), index.data(), edges.data(), nullptr};
    int ends[2];
    pid_t child = 0;
    int status = 0;
    char seconds[64] = "";
    if (pipe(ends) != 0 || !spawn(&child, arguments, ends[1]) || close(ends[1]) != 0 ||
        waitpid(child, &status, 0) != child || status != 0 ||
        read(ends[0], seconds, sizeof seconds - 1) <= 0)
        bench_fail(PEERS_ALONE, "it gave no times");
    close(ends[0]);
    char *second = nullptr;
    const double first = std::strtod(seconds, &second);
    return {first, std::strtod(second, nullptr)};
}

result measure_pins(systemc_adapters &in_systemc, const traffic_mode &mode) {
    traffic made;
    traffic_make(&made, &mode, EDGES);
    auto keep = [&](double &best, double seconds) {
        best = std::min(best, 1e9 * seconds / static_cast<double>(made.count));
    };
    result best;
    for (int round = 0; round < ROUNDS; round++) {
        const auto [systemc_peer, verilator_peer] = play_in_peers(mode);
        keep(best.systemc_peer, systemc_peer);
        keep(best.verilator_peer, verilator_peer);
        keep(best.systemc, in_systemc.play(made));
        keep(best.resolved, in_systemc.play_resolved(made));
        keep(best.verilator, play_in_verilator_adapter(made));
    }
    traffic_free(&made);
    return best;
}

void print_module(double module, double peer) {
    std::printf(" %.1f | %.2f |", module, module / peer);
}

void report_pins(systemc_adapters &in_systemc, const traffic_mode &mode) {
    const result best = measure_pins(in_systemc, mode);
    std::printf("| %s | %.1f |", mode.title, best.systemc_peer);
    print_module(best.systemc, best.systemc_peer);
    print_module(best.resolved, best.systemc_peer);
    std::printf(" %.1f |", best.verilator_peer);
    print_module(best.verilator, best.verilator_peer);
    std::puts("");
}

void report_transfers(systemc_adapters &in_systemc, const traffic_mode &mode) {
    double core = INFINITY, tlm = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        core = std::min(core, send_by_calls(mode));
        tlm = std::min(tlm, in_systemc.send_by_tlm(mode));
    }
    std::printf("| %s | %.0f | %.0f | %.2f |\n", mode.title, 1e9 * core, 1e9 * tlm, tlm / core);
}

} // namespace

void verify_ram(const uint8_t *ram, const std::function<double(const std::string &)> &probe) {
    for (int i = 0; i < TRAFFIC_RAM_SIZE; i++) {
        std::string name = "ram[" + std::to_string(i / TRAFFIC_COLUMNS) + "][" +
                           std::to_string(i % TRAFFIC_COLUMNS) + "]";
        if (probe(name) != ram[i])
            bench_fail(name.c_str(), "not what the traffic wrote through the adapter");
    }
}

int sc_main(int argc, char *argv[]) {
    std::vector<const traffic_mode *> modes;
    for (const traffic_mode &mode : traffic_modes)
        if (argc < 2 || std::strstr(mode.title, argv[1]))
            modes.push_back(&mode);
    if (modes.empty()) {
        std::fputs("usage: bench_adapters [I²C|kHz|3.4|serial|parallel]\n", stderr);
        return 2;
    }
    systemc_adapters in_systemc;
    std::puts("### The adapters\n\n"
              "| ns an edge | SystemC: peer | module | times the peer | on resolved lines "
              "| times the peer | Verilator: peer | module | times the peer |\n"
              "|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (const traffic_mode *mode : modes)
        report_pins(in_systemc, *mode);
    std::puts("\n| ns for 32 bytes | C call | TLM target | times the call |\n|---|--:|--:|--:|");
    for (const traffic_mode *mode : modes)
        report_transfers(in_systemc, *mode);
    return 0;
}
