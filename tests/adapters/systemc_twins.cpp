/* The SystemC module against a plain one, on wires of their own that carry the same seeded traffic.
 */
#include "systemc_bench.hpp"

extern "C" {
#include "../board/lone_chip.h"
}

namespace {

using panelsim::cosim::role;
using panelsim::cosim::wired_chip;

struct wires {
    sc_signal_resolved scl, sda, sout;
    sc_signal_rv<8> db;
    sc_signal<bool> sclk, sdin, sce, sdc, e, rw, pdc, vdd, flag;

    void drive(psim_lines lines, bool power) {
        scl = lines & PSIM_SCL ? SC_LOGIC_Z : SC_LOGIC_0;
        sda = lines & PSIM_SDA ? SC_LOGIC_Z : SC_LOGIC_0;
        db = lines & PSIM_RW ? sc_lv<8>(SC_LOGIC_Z) : sc_lv<8>(lines >> PSIM_DB_SHIFT & 0xFF);
        for (const auto &[signal, line] : two_state_lines())
            *signal = (lines & line) != 0;
        vdd = power;
    }

    std::vector<std::pair<sc_signal<bool> *, psim_lines>> two_state_lines() {
        return {{&sclk, PSIM_SCLK}, {&sdin, PSIM_SDIN}, {&sce, PSIM_SCE}, {&sdc, PSIM_SDC},
                {&e, PSIM_E},       {&rw, PSIM_RW},     {&pdc, PSIM_PDC}};
    }

    std::string shown() const {
        return db.read().to_string() + scl.read().to_char() + sda.read().to_char() +
               sout.read().to_char() + (flag ? "1" : "0");
    }
};

/* The first output pin of a part, or "". */
std::string flag_of(const wired_chip &chip) {
    for (const psim_pin_description &pin : chip.pins())
        if (pin.output)
            return pin.name;
    return "";
}

/* For every event it calls update(), writes every output and asks for its timer and reports. */
struct plain_module : sc_module {
    wires &w;
    wired_chip chip;
    sc_event timer;
    psim_lines data = 0;
    std::vector<std::string> texts;

    plain_module(const sc_module_name &name, wires &to, const char *part)
        : sc_module(name), w(to), chip("it", part, 0, panelsim::kernel_tick_scale(), this) {
        chip.connect(chip.own_pin("power", role::input));
        if (!flag_of(chip).empty())
            chip.connect(chip.own_pin(flag_of(chip), role::output));
        SC_METHOD(evaluate);
        sensitive << timer << w.vdd << w.scl << w.sda << w.db;
        for (const auto &each : w.two_state_lines())
            sensitive << *each.first;
    }

#if SC_VERSION_MAJOR < 3
    SC_HAS_PROCESS(plain_module);
#endif

    psim_lines read() {
        for (int bit = 0; bit < 8; bit++) {
            const psim_lines line = 1U << (PSIM_DB_SHIFT + bit);
            if (const char level = w.db.read()[bit].to_char(); level != 'Z')
                data = level == '1' ? data | line : data & ~line;
        }
        psim_lines lines = data | (w.scl.read() == SC_LOGIC_0 ? 0 : PSIM_SCL) |
                           (w.sda.read() == SC_LOGIC_0 ? 0 : PSIM_SDA);
        for (const auto &[signal, line] : w.two_state_lines())
            lines |= signal->read() ? line : 0;
        return lines;
    }

    void evaluate() {
        const uint64_t now = sc_time_stamp().value();
        const wired_chip::outputs out = chip.update(now, {read(), w.vdd.read()});
        w.scl = out.driven & PSIM_SCL ? SC_LOGIC_0 : SC_LOGIC_Z;
        w.sda = out.driven & PSIM_SDA ? SC_LOGIC_0 : SC_LOGIC_Z;
        w.sout = out.driven & PSIM_SOUT ? sc_logic((out.levels & PSIM_SOUT) != 0) : SC_LOGIC_Z;
        w.db = out.driven & PSIM_DB ? sc_lv<8>(out.levels >> PSIM_DB_SHIFT & 0xFF)
                                    : sc_lv<8>(SC_LOGIC_Z);
        w.flag = out.pins != 0;
        if (out.wake != panelsim::cosim::never)
            timer.notify(sc_time::from_value(out.wake - now));
        for (panelsim::cosim::report next; chip.next_report(next);)
            texts.push_back(sc_time_stamp().to_string() + " it: " + next.text);
    }
};

void attach(panelsim::any_chip &chip, wires &w, const std::string &flag) {
    chip.scl(w.scl);
    chip.sda(w.sda);
    chip.sclk(w.sclk);
    chip.sdin(w.sdin);
    chip.sce(w.sce);
    chip.sdc(w.sdc);
    chip.sout(w.sout);
    chip.e(w.e);
    chip.rw(w.rw);
    chip.pdc(w.pdc);
    chip.db(w.db);
    chip.vdd(w.vdd);
    if (!flag.empty())
        chip.output(flag)(w.flag);
}

/* Plays the traffic on both sets of wires, with a power cut, and compares them in every delta. */
struct judge : sc_module {
    wires quick, plain;
    waveform wave;
    size_t next = 0;

    judge(const sc_module_name &name, const waveform &traffic) : sc_module(name), wave(traffic) {
        SC_METHOD(play);
        SC_METHOD(compare);
        for (wires *w : {&quick, &plain})
            sensitive << w->scl << w->sda << w->sout << w->db << w->flag;
        dont_initialize();
    }

#if SC_VERSION_MAJOR < 3
    SC_HAS_PROCESS(judge);
#endif

    void play() {
        const psim_edge edge = next ? wave.edges[next - 1] : psim_edge{0, PSIM_IDLE, 0};
        const bool power = next / 20 != wave.count / 30;
        quick.drive(edge.lines, power);
        plain.drive(edge.lines, power);
        if (next < wave.count)
            next_trigger(static_cast<double>(wave.edges[next++].t - edge.t), SC_PS);
    }

    void compare() {
        REQUIRE(sc_time_stamp() == SC_ZERO_TIME || quick.shown() == plain.shown(),
                "%s is not %s at %s", quick.shown().c_str(), plain.shown().c_str(),
                sc_time_stamp().to_string().c_str());
    }
};

START_TEST(a_module_gives_the_plain_ways_levels_and_reports_at_the_same_times) {
    use_resolution(_i % 4);
    const char *part = lone_chips[_i / 2];
    judge bench("bench", lone_chip_traffic(part, static_cast<uint64_t>(_i), 12, _i % 2));
    plain_module plain("plain", bench.plain, part);
    panelsim::any_chip quick("it", part);
    attach(quick, bench.quick, flag_of(plain.chip));
    sc_start(static_cast<double>(bench.wave.end + PSIM_MS(50)), SC_PS);

    std::vector<std::string> texts;
    for (const logged &report : reports)
        if (report.type != "panelsim/unknown_level")
            texts.push_back(report.at.to_string() + " " + report.text);
    for (size_t i = 0; i < std::min(texts.size(), plain.texts.size()); i++)
        ck_assert_str_eq(texts[i].c_str(), plain.texts[i].c_str());
    ck_assert_uint_eq(texts.size(), plain.texts.size());
    ck_assert(quick.passed(true) == psim_passed(plain.chip.get(), true));
    std::free(bench.wave.edges);
}
END_TEST

} // namespace

TCase *twin_tests() {
    TCase *tests = tcase_create("twins");
    tcase_add_checked_fixture(tests, log_reports, nullptr);
    tcase_add_loop_test(tests, a_module_gives_the_plain_ways_levels_and_reports_at_the_same_times,
                        0, 2 * LONE_CHIPS);
    return tests;
}
