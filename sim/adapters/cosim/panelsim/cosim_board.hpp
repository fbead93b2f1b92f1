/* A board that follows another simulator's clock, and hands it diagnostics. Needs C++14. */
#ifndef PANELSIM_COSIM_BOARD_HPP
#define PANELSIM_COSIM_BOARD_HPP

#include <panelsim.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <new>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

/* They keep the function that every edge runs to what most edges need, and free of calls. */
#ifdef __GNUC__
#define PANELSIM_OUT_OF_LINE __attribute__((noinline))
#define PANELSIM_IN_LINE __attribute__((always_inline))
#else
#define PANELSIM_OUT_OF_LINE
#define PANELSIM_IN_LINE
#endif

namespace panelsim {
namespace cosim {

/* A time in steps of the simulator's resolution. */
using ticks = uint64_t;
constexpr ticks never = UINT64_MAX;

class tick_scale {
  public:
    /* A tick lasts 10^exponent seconds. */
    explicit tick_scale(int exponent) : finer_(exponent < ps_exponent) {
        for (int i = std::min(exponent, +ps_exponent); i < std::max(exponent, +ps_exponent); i++)
            factor_ *= 10;
        end_ = to_ticks(PSIM_TIME_LIMIT);
    }

    /* The first tick at which a board's clock has stopped; or never. */
    ticks end() const {
        return end_;
    }

    bool is_ps() const {
        return factor_ == 1;
    }

    psim_time to_ps(ticks t) const {
        return finer_ || t < end_ ? to_ps_before_end(t) : PSIM_TIME_LIMIT;
    }

    psim_time to_ps_before_end(ticks t) const {
        return finer_ ? t / factor_ : t * factor_;
    }

    /* Rounds up: a chip may answer late, but never early. */
    ticks to_ticks(psim_time t) const {
        if (t > PSIM_TIME_LIMIT)
            return never;
        if (factor_ == 1)
            return t;
        return finer_ ? scaled(t) : (t + factor_ - 1) / factor_;
    }

  private:
    static constexpr int ps_exponent = -12;

    uint64_t scaled(uint64_t t) const {
        return t > never / factor_ ? never : t * factor_;
    }

    bool finer_;
    uint64_t factor_ = 1;
    ticks end_ = never;
};

struct report {
    psim_severity severity; /* a note, if it was waived */
    std::string id, text;
};

/* Owns a psim_board. Bad names and values throw std::invalid_argument. */
class board {
  public:
    explicit board(uint64_t seed) : board_(psim_board_new(seed), psim_board_free) {
        if (!board_)
            throw std::bad_alloc();
    }

    /* For the rest of the C interface. The caller may keep the pointer and look at any time, so no
     * edge waits from now on. */
    psim_board *get() const {
        lent_ = true;
        return current();
    }

    void check(psim_status status) const {
        if (status < PSIM_OK)
            throw std::invalid_argument(psim_error(core()));
    }

    psim_pin pin(const std::string &name) const {
        const psim_pin found = psim_pin_find(core(), name.c_str());
        if (found < 0)
            throw std::invalid_argument(psim_error(core()));
        return found;
    }

    double probe(const std::string &name) const {
        double value = 0;
        check(psim_probe(current(), name.c_str(), &value));
        return value;
    }

    void set(const std::string &name, const std::string &value) {
        check(psim_set(current(), name.c_str(), value.c_str()));
    }

    void wires(const std::string &text) {
        check(psim_wires(current(), text.c_str()));
    }

    void waive(const std::string &glob) {
        check(psim_waive(current(), glob.c_str()));
    }

    bool passed(bool strict) const {
        return psim_passed(current(), strict);
    }

    /* The logical frame: 1 is dark. */
    psim_frame frame(const char *chip = nullptr) const {
        psim_frame result;
        check(psim_get_frame(current(), chip, &result));
        return result;
    }

    /* Waived raisings count too. */
    uint64_t raised(const std::string &id) const {
        uint64_t count = 0;
        psim_diag diag;
        for (size_t i = 0; psim_get_diag(current(), i, &diag); i++)
            count += id == diag.id ? diag.count : 0;
        return count;
    }

    /* Ends the run. next_report() then also gives the count of each repeated diagnostic. */
    void finish() {
        if (!finished_)
            psim_finish(current());
        finished_ = true;
    }

    /* Gives each diagnostic once. */
    bool next_report(report &next) {
        psim_diag diag;
        if (!own_reports_.empty()) {
            next = own_reports_.back();
            own_reports_.pop_back();
            return true;
        }
        if (psim_get_diag(core(), reported_, &diag)) {
            reported_++;
            next = {diag.accepted ? PSIM_NOTE : diag.severity, diag.id, describe(diag)};
            return true;
        }
        while (finished_ && psim_get_diag(core(), counted_, &diag)) {
            counted_++;
            if (diag.count > 1) {
                next = {PSIM_NOTE, diag.id,
                        std::to_string(diag.count) + " times in all [" + diag.id + "]"};
                return true;
            }
        }
        return false;
    }

  protected:
    /* The board as it stands, which may lack the latest edges. */
    psim_board *core() const {
        return board_.get();
    }

    bool is_lent() const {
        return lent_;
    }

    /* Whether next_report() has given all that there is, if the board has `diag_count`. */
    bool has_reported(size_t diag_count) const {
        return reported_ == diag_count && own_reports_.empty();
    }

    std::vector<report> own_reports_; /* of what only an adapter can see */
    std::function<void()> hand_over_; /* gives the board any edges that wait */

  private:
    psim_board *current() const {
        if (hand_over_)
            hand_over_();
        return core();
    }

    static std::string describe(const psim_diag &diag) {
        std::ostringstream text;
        text.precision(15);
        text << (diag.accepted ? "waived: " : "") << diag.message << " [" << diag.id << "]\n  at "
             << static_cast<double>(diag.t) / 1e6 << " us";
        if (*diag.section)
            text << "; " << diag.section;
        if (*diag.remedy)
            text << "\n  " << diag.remedy;
        return text.str();
    }

    std::unique_ptr<psim_board, void (*)(psim_board *)> board_;
    size_t reported_ = 0, counted_ = 0;
    bool finished_ = false;
    mutable bool lent_ = false;
};

} // namespace cosim
} // namespace panelsim

#endif
