#include "adapters.hpp"
#include "systemc_player.hpp"

#include <panelsim/systemc.hpp>
#include <tlm_utils/simple_initiator_socket.h>

#include <array>
#include <deque>

namespace {

using sc_core::sc_module;
using sc_core::sc_module_name;

struct resolved_i2c_pins {
    sc_core::sc_signal_resolved scl{"scl", sc_dt::SC_LOGIC_Z}, sda{"sda", sc_dt::SC_LOGIC_Z};
    psim_lines written = PSIM_IDLE;

    // Every write to a resolved signal is dear, even of the level that it has.
    void set(psim_lines lines) {
        if ((lines ^ written) & PSIM_SCL)
            scl = lines & PSIM_SCL ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0;
        if ((lines ^ written) & PSIM_SDA)
            sda = lines & PSIM_SDA ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0;
        written = lines;
    }
};

struct resolved_parallel_pins {
    sc_core::sc_signal<bool> e{"e"}, rw{"rw"}, pdc{"pdc"};
    sc_core::sc_signal_rv<8> db{"db", sc_dt::sc_lv<8>(0)};
    sc_dt::sc_lv<8> written{0};

    void set(psim_lines lines) {
        e = (lines & PSIM_E) != 0;
        rw = (lines & PSIM_RW) != 0;
        pdc = (lines & PSIM_PDC) != 0;
        const sc_dt::sc_digit byte = lines >> PSIM_DB_SHIFT & 0xFF;
        if (byte != written.get_word(0)) {
            written.set_word(0, byte);
            db = written;
        }
    }
};

void connect(panelsim::ste2002 &lcd, i2c_pins &pins) {
    lcd.scl_in(pins.scl);
    lcd.sda_in(pins.master_sda);
    lcd.sda_out(pins.slave_sda);
}

void connect(panelsim::ste2002 &lcd, resolved_i2c_pins &pins) {
    lcd.scl(pins.scl);
    lcd.sda(pins.sda);
}

void connect(panelsim::ste2002 &lcd, serial_pins &pins) {
    lcd.sclk(pins.sclk);
    lcd.sdin(pins.sdin);
    lcd.sce(pins.sce);
    lcd.sdc(pins.sdc);
}

void connect(panelsim::ste2002 &lcd, parallel_pins &pins) {
    lcd.e(pins.e);
    lcd.rw(pins.rw);
    lcd.pdc(pins.pdc);
    lcd.db_in(pins.db);
}

void connect(panelsim::ste2002 &lcd, resolved_parallel_pins &pins) {
    lcd.e(pins.e);
    lcd.rw(pins.rw);
    lcd.pdc(pins.pdc);
    lcd.db(pins.db);
}

template <class Pins> struct pin_platform : sc_module {
    player<Pins> master{"master"};
    panelsim::ste2002 lcd;

    pin_platform(const sc_module_name &name, panelsim::bus bus)
        : sc_module(name), lcd("lcd", bus, "ram=zero") {
        connect(lcd, master.pins);
    }

    double play(const traffic &made) {
        double seconds = master.play(made);
        if (!lcd.passed())
            bench_fail(name(), "the SystemC module has an error");
        verify_ram(made.ram, [this](const std::string &name) { return lcd.probe(name); });
        return seconds;
    }
};

// The two I2C rates have a chip each, since their traffic leaves different RAM.
template <class I2cPins, class ParallelPins> struct pin_platforms : sc_module {
    pin_platform<I2cPins> fast{"fast", panelsim::bus::i2c}, hs{"hs", panelsim::bus::i2c};
    pin_platform<serial_pins> serial{"serial", panelsim::bus::serial};
    pin_platform<ParallelPins> parallel{"parallel", panelsim::bus::parallel};

    explicit pin_platforms(const sc_module_name &name) : sc_module(name) {}

    double play(const traffic &made) {
        switch (made.mode->bus) {
        case TRAFFIC_I2C:
            return (made.mode == traffic_modes ? fast : hs).play(made);
        case TRAFFIC_SERIAL:
            return serial.play(made);
        default:
            return parallel.play(made);
        }
    }
};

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

struct systemc_adapters::platforms {
    pin_platforms<i2c_pins, parallel_pins> two_state{"two_state"};
    pin_platforms<resolved_i2c_pins, resolved_parallel_pins> resolved{"resolved"};
    std::deque<tlm_platform> by_mode;
};

systemc_adapters::systemc_adapters() : all(std::make_unique<platforms>()) {
    for (const traffic_mode &mode : traffic_modes)
        all->by_mode.emplace_back(sc_core::sc_gen_unique_name("tlm"), mode);
}

systemc_adapters::~systemc_adapters() = default;

double systemc_adapters::play(const traffic &made) {
    return all->two_state.play(made);
}

double systemc_adapters::play_resolved(const traffic &made) {
    return all->resolved.play(made);
}

double systemc_adapters::send_by_tlm(const traffic_mode &mode) {
    tlm_platform &platform = all->by_mode[&mode - traffic_modes];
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
