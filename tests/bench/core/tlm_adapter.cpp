#include "adapters.hpp"

#include <panelsim/systemc.hpp>
#include <tlm_utils/simple_initiator_socket.h>

#include <array>
#include <deque>

namespace {

using sc_core::sc_module;
using sc_core::sc_module_name;

constexpr size_t TRANSFER = 32, PICTURE = size_t{9} * TRAFFIC_COLUMNS, PICTURES = 8;

// Sends whole pictures in short transfers, each after a control byte for I2C to use.
template <class Send, class Probe> double time_transfers(Send send, Probe probe) {
    static uint64_t seed = 1;
    std::array<std::array<uint8_t, 1 + TRANSFER>, PICTURES * PICTURE / TRANSFER> transfers{};
    std::array<uint8_t, TRAFFIC_RAM_SIZE> ram{};
    size_t written = 0;
    for (auto &bytes : transfers) {
        bytes[0] = 0x40;
        for (size_t i = 1; i <= TRANSFER; i++)
            ram[written++ % PICTURE] = bytes[i] = traffic_random_byte(&seed);
    }
    double start = bench_seconds();
    for (auto &bytes : transfers)
        send(bytes.data());
    double seconds = bench_seconds() - start;
    verify_ram(ram.data(), [&](const std::string &name) { return probe("lcd." + name); });
    return seconds / transfers.size();
}

struct tlm_platform : sc_module {
    tlm_utils::simple_initiator_socket<tlm_platform> socket{"socket"};
    panelsim::tlm_target board;
    bool on_i2c;

    tlm_platform(const sc_module_name &name, const traffic_mode &mode)
        : sc_module(name), board("board", {mode.chip}), on_i2c(mode.bus == TRAFFIC_I2C) {
        board.clock(mode.clock);
        sc_core::sc_time delay;
        board.call(delay, [](psim_board *core) {
            return psim_command(core, "lcd", traffic_set_up, sizeof traffic_set_up);
        });
        socket.bind(on_i2c                       ? board.i2c
                    : mode.bus == TRAFFIC_SERIAL ? board.serial
                                                 : board.parallel);
    }

    void send(uint8_t *bytes) {
        tlm::tlm_generic_payload request;
        sc_core::sc_time delay;
        request.set_write();
        request.set_address(on_i2c ? 0x3C : 1);
        request.set_data_ptr(bytes + !on_i2c);
        request.set_data_length(TRANSFER + on_i2c);
        request.set_streaming_width(TRANSFER + on_i2c);
        socket->b_transport(request, delay);
    }
};

} // namespace

double send_by_tlm(const traffic_mode &mode) {
    static std::deque<tlm_platform> by_mode;
    while (by_mode.size() < TRAFFIC_MODES)
        by_mode.emplace_back(sc_core::sc_gen_unique_name("tlm"), traffic_modes[by_mode.size()]);
    if (!sc_core::sc_start_of_simulation_invoked())
        sc_core::sc_start(sc_core::SC_ZERO_TIME);
    tlm_platform &platform = by_mode[&mode - traffic_modes];
    return time_transfers([&](uint8_t *bytes) { platform.send(bytes); },
                          [&](const std::string &name) { return platform.board.probe(name); });
}

double send_by_calls(const traffic_mode &mode) {
    psim_board *board = bench_lit_board(&mode);
    auto send = [&](uint8_t *bytes) {
        bench_check(board, mode.bus == TRAFFIC_I2C
                               ? psim_i2c_write(board, 0x3C, bytes, 1 + TRANSFER)
                           : mode.bus == TRAFFIC_SERIAL
                               ? psim_serial_transfer(board, true, bytes + 1, nullptr, TRANSFER)
                               : psim_parallel_write(board, true, bytes + 1, TRANSFER));
    };
    double seconds = time_transfers(send, [&](const std::string &name) {
        double value = 0;
        bench_check(board, psim_probe(board, name.c_str(), &value));
        return value;
    });
    psim_board_free(board);
    return seconds;
}
