/* A chip that lets edges wait against one that takes each at once, with no simulator between. */
#include <panelsim/cosim.hpp>

#include <check.h>

#include <cstring>

extern "C" {
#include "../board/lone_chip.h"
}

namespace {

using namespace panelsim::cosim;

struct setting {
    const char *part, *clock;
};

/* An SH1106 soon runs out of columns, after which its bytes are more than stored. */
const setting settings[] = {{"ste2002", "i2c 400kHz"},
                            {"ste2002", "i2c 400kHz t_hd_dat=20ns"},
                            {"ste2002", "i2c 400kHz t_hd_dat=0ns"},
                            {"ste2002", "i2c 3.4MHz"},
                            {"ste2002", "i2c 2MHz t_hd_dat=50ns"},
                            {"ste2002 bus=serial", "serial 4MHz"},
                            {"ste2002 bus=serial", "serial 6MHz mode=3"},
                            {"ste2002 bus=parallel", "parallel 5MHz"},
                            {"pcd8544", "serial 3MHz"},
                            {"ssd1306", "i2c 400kHz"},
                            {"ssd1306 bus=serial", "serial 8MHz"},
                            {"ssd1306 bus=parallel", "parallel 2.5MHz"},
                            {"sh1106 bus=serial", "serial 2MHz"},
                            {"sh1106", "i2c 200kHz"}};
constexpr int setting_count = sizeof settings / sizeof *settings;

/* Runs of data, with a harmless command and sometimes a long pause between them. */
std::vector<psim_edge> make_traffic(const setting &how, unsigned longest, uint64_t *random) {
    psim_board *board = lone_chip_board(how.part, 0);
    REQUIRE_OK(board, psim_clock(board, how.clock));
    waveform wave = {};
    record_masters(board, &wave);
    psim_wait(board, PSIM_US(10));
    while (wave.count < 3000) {
        std::vector<uint8_t> bytes(1 + random_below(random, longest));
        for (uint8_t &byte : bytes)
            byte = static_cast<uint8_t>(random_below(random, 256));
        const uint8_t command = std::strstr(how.part, "06") ? 0x10 : 0x80;
        REQUIRE_OK(board, psim_command(board, "it", &command, 1));
        REQUIRE_OK(board, psim_data(board, "it", bytes.data(), bytes.size()));
        psim_wait(board, random_below(random, 8) ? 0 : PSIM_MS(60));
    }
    psim_board_free(board);
    const std::vector<psim_edge> edges(wave.edges, wave.edges + wave.count);
    std::free(wave.edges);
    return edges;
}

/* Here and there: an edge that is early, late or one with the next; a pulse on one line; a pause.
 */
std::vector<psim_edge> disturb(const std::vector<psim_edge> &edges, psim_lines lines,
                               uint64_t *random) {
    std::vector<psim_edge> result = {edges.front()};
    psim_time shift = 0;
    const unsigned one_in = 100U << random_below(random, 4);
    for (size_t i = 1; i + 1 < edges.size(); i++) {
        const psim_edge before = result.back();
        const auto between = [&](psim_time from, psim_time to) {
            const psim_time span = std::min(to - from, PSIM_US(4));
            const unsigned choice = random_below(random, 8);
            const psim_time step = random_below(random, static_cast<unsigned>(span) + 1);
            return choice == 0 ? from : choice == 1 ? to : from + (choice < 4 ? step / 16 : step);
        };
        const unsigned choice = random_below(random, one_in);
        const psim_time t = edges[i].t + shift;
        psim_lines line = lines & 1U << random_below(random, PSIM_LINE_COUNT);
        line = choice == 4 && !(lines & PSIM_DB) ? lines & (PSIM_SDA | PSIM_SDIN) : line;
        if (choice >= 4 && choice < 8 && line) {
            result.push_back({between(before.t, t), before.lines ^ line, 0});
            result.push_back({between(result.back().t, t), before.lines, 0});
        }
        if (choice == 8)
            continue;
        shift += choice == 3 ? PSIM_US(1) * random_below(random, 3) : 0;
        result.push_back(
            {choice < 3 ? between(before.t, edges[i + 1].t + shift) : edges[i].t + shift,
             edges[i].lines, 0});
    }
    return result;
}

/* It shows the board to the test without lending it, after which no edge would wait. */
struct open_chip : wired_chip {
    using wired_chip::core;
    using wired_chip::wired_chip;

    uint64_t raisings() const {
        uint64_t count = 0;
        psim_diag diag;
        for (size_t i = 0; psim_get_diag(core(), i, &diag); i++)
            count += diag.count;
        return count;
    }
};

std::string reports_of(wired_chip &chip) {
    std::string all;
    for (report next; chip.next_report(next);)
        all += next.text + "\n";
    return all;
}

struct twins {
    tick_scale scale;
    open_chip plain, quick;
    bool shared_sda;
    psim_lines master = PSIM_IDLE;
    uint32_t power = 1;
    size_t deferred = 0;
    bool peeks_before_edge = false;

    twins(const char *part, int exponent, bool shared)
        : scale(exponent), plain("it", part, 0, scale, &plain), quick("it", part, 0, scale, &quick),
          shared_sda(shared) {
        for (wired_chip *chip : {&plain, &quick})
            chip->connect(chip->own_pin("power", role::input));
        step(0);
    }

    psim_lines wires() const {
        return master & ~(shared_sda ? plain.shown().driven & PSIM_SDA : 0);
    }

    void step(ticks now) {
        const psim_lines lines = wires();
        const levels seen = levels_of(lines, power);
        const bool waits = quick.defer(now, seen);
        const uint64_t raised = waits ? plain.raisings() : 0;
        const wired_chip::outputs expected = plain.update(now, {lines, power});
        const bool news = !waits && quick.follow(now, seen);
        deferred += waits;
        const wired_chip::outputs &got = quick.shown();
        const auto at = static_cast<unsigned long long>(now);
        if (waits)
            REQUIRE(plain.raisings() == raised, "the edge at %llu waits, and raises", at);
        const bool same = got.driven == expected.driven && got.levels == expected.levels &&
                          got.wake == expected.wake;
        REQUIRE(same, "the outputs differ at %llu", at);
        REQUIRE((news ? reports_of(quick) : "") == reports_of(plain), "the reports differ at %llu",
                at);
        if (wires() != lines)
            step(now);
    }

    void drive(psim_time t, psim_lines lines) {
        const ticks now = scale.to_ticks(t);
        while (plain.shown().wake < now)
            step(plain.shown().wake);
        if (peeks_before_edge)
            peek();
        master = lines;
        step(now);
    }

    void ask(psim_time t) {
        plain.catch_up(scale.to_ticks(t));
        quick.catch_up(scale.to_ticks(t));
        REQUIRE(plain.raisings() == quick.raisings(), "the counts differ");
    }

    /* Without catch_up(), as a subclass of a module may. */
    void peek() const {
        REQUIRE(plain.probe("it.ram[0][9]") == quick.probe("it.ram[0][9]"), "the RAM differs");
        REQUIRE(psim_now(plain.core()) == psim_now(quick.core()), "the clocks differ");
    }

    /* Without catch_up(), as when a module is destroyed. */
    void finish() {
        plain.finish();
        quick.finish();
        const std::string expected = reports_of(plain), got = reports_of(quick);
        ck_assert_str_eq(got.c_str(), expected.c_str());
        for (int cell = 0; cell < 6 * 84; cell += cell < 84 ? 1 : 7) {
            const std::string name =
                "it.ram[" + std::to_string(cell / 84) + "][" + std::to_string(cell % 84) + "]";
            REQUIRE(plain.probe(name) == quick.probe(name), "%s differs", name.c_str());
        }
    }
};

START_TEST(most_edges_of_plain_data_wait) {
    uint64_t random = 1;
    const std::vector<psim_edge> edges = make_traffic(settings[_i / 2], 700, &random);
    twins both(settings[_i / 2].part, -12, _i % 2);
    for (const psim_edge &edge : edges)
        both.drive(edge.t, edge.lines);
    both.finish();
    ck_assert_uint_gt(both.deferred,
                      edges.size() / (std::strstr(settings[_i / 2].part, "sh1106") ? 16 : 2));
}
END_TEST

START_TEST(edges_that_wait_change_no_output_report_or_count) {
    const int exponents[] = {-12, -15, -9, -8};
    const setting &how = settings[_i % setting_count];
    const int variant = _i / setting_count;
    auto random = static_cast<uint64_t>(_i);
    twins both(how.part, exponents[variant / 2 % 4], variant % 2);
    std::vector<psim_edge> edges =
        disturb(make_traffic(how, variant % 3 ? 60 : 200, &random),
                both.plain.description().lines & ~psim_lines{PSIM_SOUT}, &random);
    edges.resize(edges.size() - 20);
    for (size_t i = 0; i < edges.size(); i++) {
        both.power = i / 4 != 700;
        both.drive(edges[i].t, edges[i].lines);
        if (random_below(&random, 400) == 0)
            both.ask(edges[i].t);
        both.peeks_before_edge = random_below(&random, 200) == 0;
    }
    both.finish();
}
END_TEST

START_TEST(a_board_that_was_lent_has_every_edge_at_once) {
    uint64_t random = 2;
    const std::vector<psim_edge> edges = make_traffic(settings[_i], 700, &random);
    twins both(settings[_i].part, -12, false);
    const psim_board *kept = nullptr;
    for (const psim_edge &edge : edges) {
        both.drive(edge.t, edge.lines);
        if (!kept && both.deferred > 50)
            kept = both.quick.get();
        if (kept)
            REQUIRE(psim_now(kept) == edge.t, "the board lags at %zu", static_cast<size_t>(edge.t));
    }
    ck_assert(kept);
    both.finish();
}
END_TEST

START_TEST(follow_also_takes_lines_and_pins_apart) {
    uint64_t random = 3;
    twins both(settings[_i].part, -12, false);
    for (const psim_edge &edge : make_traffic(settings[_i], 60, &random)) {
        both.plain.update(edge.t, {edge.lines, 1});
        both.quick.follow(edge.t, {edge.lines, 1});
    }
    both.peek();
    both.finish();
}
END_TEST

START_TEST(no_board_and_an_idle_one_have_no_lull) {
    psim_lull lull;
    psim_board *board = lone_chip_board("ste2002 bus=serial", 0);
    ck_assert(!psim_find_lull(board, &lull) && !psim_find_lull(board, nullptr));
    ck_assert(!psim_find_lull(nullptr, &lull));
    psim_board_free(board);
}
END_TEST

} // namespace

extern "C" Suite *test_suite() {
    TCase *tests = tcase_create("backlog");
    tcase_add_loop_test(tests, most_edges_of_plain_data_wait, 0, 2 * setting_count);
    tcase_add_loop_test(tests, edges_that_wait_change_no_output_report_or_count, 0,
                        8 * setting_count);
    tcase_add_loop_test(tests, a_board_that_was_lent_has_every_edge_at_once, 0, setting_count);
    tcase_add_loop_test(tests, follow_also_takes_lines_and_pins_apart, 0, setting_count);
    tcase_add_test(tests, no_board_and_an_idle_one_have_no_lull);
    Suite *suite = suite_create("backlog");
    suite_add_tcase(suite, tests);
    return suite;
}
