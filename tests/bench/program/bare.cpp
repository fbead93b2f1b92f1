// bench_bare BUS REPEATS FILE: sends the file's transfers to a bare slave, evaluated once an edge.
// A transfer is a byte for D/C, two for its length, low first, and then its bytes. Prints the
// number of edges, and the RAM in hexadecimal.
#include "Vbare_i2c.h"
#include "Vbare_i2c___024root.h"
#include "Vbare_parallel.h"
#include "Vbare_parallel___024root.h"
#include "Vbare_serial.h"
#include "Vbare_serial___024root.h"

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace {

constexpr size_t RAM_SIZE = size_t{9} * 128;
using bytes = const uint8_t *;

template <class Model> struct rig {
    Model chip;
    unsigned long long edges = 0;

    void edge() {
        chip.eval();
        edges++;
    }
    void set(CData &pin, bool level) {
        if (pin == static_cast<CData>(level))
            return;
        pin = level;
        edge();
    }
};

void send_byte(rig<Vbare_i2c> &bus, unsigned byte) {
    for (unsigned bit = 9; bit-- > 0;) {
        bus.set(bus.chip.data, (byte << 1U | 1U) >> bit & 1U);
        bus.set(bus.chip.clock, true);
        bus.set(bus.chip.clock, false);
    }
}

void send(rig<Vbare_i2c> &bus, bool dc, bytes next, bytes end) {
    bus.set(bus.chip.data, true);
    bus.set(bus.chip.clock, true);
    bus.set(bus.chip.data, false);
    bus.set(bus.chip.clock, false);
    send_byte(bus, 0x3CU << 1U);
    send_byte(bus, dc ? 0x40 : 0x00);
    while (next < end)
        send_byte(bus, *next++);
    bus.set(bus.chip.data, false);
    bus.set(bus.chip.clock, true);
    bus.set(bus.chip.data, true);
}

void send(rig<Vbare_serial> &bus, bool dc, bytes next, bytes end) {
    bus.chip.dc = dc;
    bus.chip.sce = 0;
    for (; next < end; next++) {
        for (unsigned bit = 8; bit-- > 0;) {
            bus.chip.data = *next >> bit & 1U;
            bus.chip.clock = 0;
            bus.edge();
            bus.chip.clock = 1;
            bus.edge();
        }
    }
    bus.set(bus.chip.clock, false);
    bus.set(bus.chip.sce, true);
}

void send(rig<Vbare_parallel> &bus, bool dc, bytes next, bytes end) {
    bus.chip.dc = dc;
    for (; next < end; next++) {
        bus.chip.data = *next;
        bus.chip.clock = 0;
        bus.edge();
        bus.chip.clock = 1;
        bus.edge();
    }
    bus.set(bus.chip.clock, false);
}

template <class Model> void play(const std::vector<uint8_t> &file, long repeats) {
    VerilatedContext context;
    context.threads(1);
    rig<Model> bus{Model(&context)};
    bus.chip.eval();
    for (long i = 0; i < repeats; i++) {
        for (bytes at = file.data(); at < file.data() + file.size();) {
            const bytes end = at + 3 + at[1] + size_t{256} * at[2];
            send(bus, at[0], at + 3, end);
            at = end;
        }
    }
    std::printf("%llu ", bus.edges);
    for (size_t cell = 0; cell < RAM_SIZE; cell++)
        std::printf("%02x", bus.chip.rootp->bare_slave__DOT__ram[cell]);
    std::puts("");
}

} // namespace

int main(int argc, char *argv[]) {
    std::error_code error;
    const auto size = argc == 4 ? std::filesystem::file_size(argv[3], error) : 0;
    if (argc != 4 || error) {
        std::fputs("usage: bench_bare i2c|serial|parallel REPEATS FILE\n", stderr);
        return 2;
    }
    std::vector<uint8_t> file(size);
    std::ifstream(argv[3], std::ios::binary)
        .read(reinterpret_cast<char *>(file.data()), static_cast<std::streamsize>(size));
    const std::string bus = argv[1];
    const long repeats = std::strtol(argv[2], nullptr, 10);
    (bus == "i2c"      ? play<Vbare_i2c>
     : bus == "serial" ? play<Vbare_serial>
                       : play<Vbare_parallel>)(file, repeats);
    return 0;
}
