/* For the SystemC tests. Check runs each in its own process, so each has a new kernel. The test's
 * body is the master: it writes signals between calls of sc_start(). */
#ifndef TESTS_SYSTEMC_BENCH_HPP
#define TESTS_SYSTEMC_BENCH_HPP

#include <panelsim/systemc.hpp>

#include <check.h>

using namespace sc_core;
using namespace sc_dt;

struct logged {
    sc_severity severity;
    std::string type, text;
    sc_time at;
};

inline std::vector<logged> reports;

/* Keeps panelsim's reports instead of acting on them. */
inline void log_reports() {
    sc_report_handler::set_actions(SC_ID_NO_SC_START_ACTIVITY_, SC_DO_NOTHING);
    sc_report_handler::set_actions(SC_ID_DEFAULT_TIME_UNIT_CHANGED_, SC_DO_NOTHING);
    sc_report_handler::set_handler([](const sc_report &report, const sc_actions &actions) {
        if (std::string(report.get_msg_type()).rfind("panelsim/", 0) == 0)
            reports.push_back(
                {report.get_severity(), report.get_msg_type(), report.get_msg(), sc_time_stamp()});
        else if (report.get_severity() != SC_INFO)
            sc_report_handler::default_handler(report, actions);
    });
}

inline const logged *find_report(const std::string &id) {
    for (const logged &report : reports)
        if (report.type == "panelsim/" + id)
            return &report;
    return nullptr;
}

inline void assert_no_complaint() {
    for (const logged &report : reports)
        ck_assert_msg(report.severity == SC_INFO, "%s", report.text.c_str());
}

template <class Action> std::string thrown_by(Action action) {
    try {
        action();
    } catch (const std::exception &error) {
        return error.what();
    }
    return "";
}

#define ASSERT_HAS(text, part) \
    ck_assert_msg((text).find(part) != std::string::npos, "no '%s' in '%s'", part, (text).c_str())

constexpr int resolution_count = 5;

/* 1 fs, 1 ps, 100 ps, 1 ns and 10 ns. */
inline void use_resolution(int index) {
    const double fs[resolution_count] = {1, 1e3, 1e5, 1e6, 1e7};
    sc_set_time_resolution(fs[index], SC_FS);
}

inline sc_time ns(double count) {
    return {count, SC_NS};
}

TCase *pin_tests();
TCase *report_tests();
TCase *any_chip_tests();
TCase *two_state_tests();
TCase *twin_tests();
TCase *tlm_tests();
TCase *neighbour_tests();
TCase *subclass_tests();

#endif
