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
#include <utility>
#include <vector>

namespace {

constexpr size_t EDGES = 100000;
constexpr int ROUNDS = 75;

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

// Nanoseconds an edge in the program bench_alone_NAME.
double play_alone(const char *name, const traffic_mode &mode, size_t count) {
    std::string program = std::string(ALONE) + name, index = std::to_string(&mode - traffic_modes),
                edges = std::to_string(EDGES);
    char *arguments[] = {program.data(), index.data(), edges.data(), nullptr};
    int ends[2];
    pid_t child = 0;
    int status = 0;
    char seconds[64] = "";
    if (pipe(ends) != 0 || !spawn(&child, arguments, ends[1]) || close(ends[1]) != 0 ||
        waitpid(child, &status, 0) != child || status != 0 ||
        read(ends[0], seconds, sizeof seconds - 1) <= 0)
        bench_fail(program.c_str(), "it gave no time");
    close(ends[0]);
    return 1e9 * std::strtod(seconds, nullptr) / static_cast<double>(count);
}

void report_pins(const traffic_mode &mode) {
    static const char *const pairs[][2] = {{"systemc", "systemc_adapter"},
                                           {"resolved", "resolved_adapter"},
                                           {"verilator", "verilator_adapter"}};
    traffic made;
    traffic_make(&made, &mode, EDGES);
    std::printf("| %s |", mode.title);
    for (const auto &names : pairs) {
        // The median round counts: on a shared host, each side's best may be from a luckier moment.
        std::vector<std::pair<double, double>> rounds; // the ratio, and the peer's time
        for (int round = 0; round < ROUNDS; round++) {
            const double peer = play_alone(names[0], mode, made.count);
            rounds.emplace_back(play_alone(names[1], mode, made.count) / peer, peer);
        }
        std::sort(rounds.begin(), rounds.end());
        const double ratio = rounds[ROUNDS / 2].first, peer = rounds[ROUNDS / 2].second;
        std::printf(" %.1f | %.1f | %.2f |", peer, ratio * peer, ratio);
    }
    std::puts("");
    traffic_free(&made);
}

void report_transfers(const traffic_mode &mode) {
    double core = INFINITY, tlm = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        core = std::min(core, send_by_calls(mode));
        tlm = std::min(tlm, send_by_tlm(mode));
    }
    std::printf("| %s | %.0f | %.0f | %.2f |\n", mode.title, 1e9 * core, 1e9 * tlm, tlm / core);
}

} // namespace

int sc_main(int argc, char *argv[]) {
    std::vector<const traffic_mode *> modes;
    for (const traffic_mode &mode : traffic_modes)
        if (argc < 2 || std::strstr(mode.title, argv[1]))
            modes.push_back(&mode);
    if (modes.empty()) {
        std::fputs("usage: bench_adapters [I²C|kHz|3.4|serial|parallel]\n", stderr);
        return 2;
    }
    std::puts("### The adapters\n\n"
              "| ns an edge | SystemC: peer | module | times the peer | resolved: peer | module "
              "| times the peer | Verilator: peer | module | times the peer |\n"
              "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (const traffic_mode *mode : modes)
        report_pins(*mode);
    std::puts("\n| ns for 32 bytes | C call | TLM target | times the call |\n|---|--:|--:|--:|");
    for (const traffic_mode *mode : modes)
        report_transfers(*mode);
    return 0;
}
