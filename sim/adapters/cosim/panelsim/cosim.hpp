/* What the SystemC and Verilator adapters share: a chip on another simulator's wires. Needs C++14.
 */
#ifndef PANELSIM_COSIM_HPP
#define PANELSIM_COSIM_HPP

#include <panelsim/cosim_backlog.hpp>
#include <panelsim/cosim_rivals.hpp>

#include <cctype>

namespace panelsim {
namespace cosim {

enum class role { input, output };

/* One chip, alone on its board, that sees the rest of the design only through its wires. */
class wired_chip : public board {
  public:
    struct inputs {
        psim_lines lines; /* as resolved on the wires */
        uint32_t pins;
    };
    struct outputs {
        psim_lines driven, levels;
        uint32_t pins;
        ticks wake; /* when update() is due even if no input moves; or never */
    };

    /* `path` is the instance's name in the design. `statement` is a part and its options. Chips
     * with one `simulation` may share wires. */
    wired_chip(const std::string &path, const std::string &statement, uint64_t seed,
               tick_scale scale, const void *simulation = nullptr)
        : board(seed), scale_(scale), backlog_(core(), scale) {
        add(path, statement);
        psim_describe_chip(core(), 0, &description_);
        listens_ = description_.lines & ~psim_lines{PSIM_SOUT};
        idle_elsewhere_ = PSIM_IDLE & ~listens_;
        for (psim_pin_description next; psim_describe_pin(core(), 0, pins_.size(), &next);)
            pins_.push_back(next);
        drive_pull_ups();
        rivalry_.enter(simulation, core(), path);
        hand_over_ = [this] { clear_backlog(); };
    }

    const psim_chip_description &description() const {
        return description_;
    }

    const std::vector<psim_pin_description> &pins() const {
        return pins_;
    }

    /* "lcd.temp" for "temp". */
    std::string qualified(const std::string &member) const {
        return description_.name + ("." + member);
    }

    const psim_pin_description &own_pin(const std::string &name, role direction) const {
        const psim_pin id = pin(qualified(name));
        const psim_pin_description &found = *std::find_if(
            pins_.begin(), pins_.end(), [&](const auto &each) { return each.pin == id; });
        if (found.output != (direction == role::output))
            throw std::invalid_argument(qualified(found.name) + " is an " +
                                        (found.output ? "output" : "input") +
                                        "; connect it as one");
        return found;
    }

    /* How the pin reads now, with its pull resistor. */
    bool reads_high(const psim_pin_description &own) const {
        return is_high(own, psim_pin_get(core(), own.pin));
    }

    /* Before the simulation starts: gives the pin the next bit of `inputs::pins` or
     * `outputs::pins`, and returns its mask. An input that gets none stays at rest. */
    uint32_t connect(const psim_pin_description &own) {
        std::vector<wire> &wires = own.output ? outputs_ : inputs_;
        const auto place = std::find_if(wires.begin(), wires.end(),
                                        [&](const wire &other) { return other.to.pin >= own.pin; });
        if (place != wires.end() && place->to.pin == own.pin)
            throw std::invalid_argument(qualified(own.name) + " is connected twice; remove one");
        const uint32_t mask = uint32_t{1} << wires.size();
        wires.insert(place, {own, mask});
        if (!own.output && own.initial == PSIM_HIGH)
            applied_.pins |= mask;
        latest_ = applied_;
        return mask;
    }

    /* A design's signals take their first values in any order, so only the levels that time 0 ends
     * with reach the chip, one tick later but dated 0. */
    PANELSIM_OUT_OF_LINE outputs update(ticks now, inputs seen) {
        if (now > 0) {
            catch_up(now);
            apply(seen);
        } else {
            latest_ = seen;
            look();
        }
        answer(now, seen.lines);
        return shown_;
    }

    /* Takes the place of update() if it returns true: the edge is surely of no consequence yet. */
    PANELSIM_IN_LINE bool defer(ticks now, levels seen) {
        return backlog_.keep(now, seen);
    }

    /* The same as update(), and quicker. False if shown() is as it was and there is no report. */
    bool follow(ticks now, inputs seen) {
        return follow(now, levels_of(own_lines(seen.lines), seen.pins));
    }

    bool follow(ticks now, levels all) {
        if (backlog_.is_open() && answer_from_backlog(now, all))
            return true;
        const inputs seen = {all & (levels_of(0, 1) - 1), all >> PSIM_LINE_COUNT};
        if (now >= calm_until_ || seen.pins != applied_.pins) {
            update(now, seen);
            if (now < calm_until_ && rivalry_.is_settled())
                try_backlog(now, all);
            return true;
        }
        applied_.lines = own_lines(seen.lines);
        if (psim_exchange(core(), scale_.to_ps_before_end(now), applied_.lines, &known_)) {
            answer(now, applied_.lines);
            return true;
        }
        if (applied_.lines & (PSIM_SDC | PSIM_PDC))
            try_backlog(now, all);
        return false;
    }

    /* As of the latest update() or follow(). */
    const outputs &shown() const {
        return shown_;
    }

    /* Whether that left next_report() anything to give. */
    bool has_report() const {
        return !has_reported(known_.diag_count);
    }

    /* Brings the board's clock to `now`, for a probe or a setting. */
    void catch_up(ticks now) {
        if (now == 0)
            return;
        clear_backlog();
        if (!started_)
            apply(latest_);
        started_ = true;
        calm_until_ = 0;
        psim_advance(core(), scale_.to_ps(now));
    }

  private:
    struct wire {
        psim_pin_description to;
        uint32_t mask;
    };

    static constexpr unsigned clocks_in_a_byte = 9;

    static bool is_high(const psim_pin_description &own, psim_level level) {
        return level == PSIM_FLOATING ? own.pulled_high : level == PSIM_HIGH;
    }

    psim_lines own_lines(psim_lines all) const {
        return (all & listens_) | idle_elsewhere_;
    }

    void try_backlog(ticks now, levels all) {
        if (!is_lent())
            backlog_.try_to_open(now, all, applied_.lines, calm_until_);
    }

    /* On I2C shown_ has left known_ behind, so the next step is a whole update(). */
    void clear_backlog() {
        if (!backlog_.is_open())
            return;
        applied_.lines = backlog_.close();
        if (listens_ & PSIM_SDA)
            calm_until_ = 0;
    }

    /* Closes the backlog if it has no answer. */
    bool answer_from_backlog(ticks now, levels seen) {
        if (backlog_.keep_and_answer(now, seen)) {
            shown_.driven = backlog_.pulls() ? psim_lines{PSIM_SDA} : 0;
            shown_.wake = std::min(backlog_.answer_due(), scale_.to_ticks(known_.next_change));
            return true;
        }
        clear_backlog();
        return false;
    }

    void look() {
        psim_exchange(core(), 0, applied_.lines, &known_);
    }

    /* Makes shown_ from known_. */
    PANELSIM_OUT_OF_LINE void answer(ticks now, psim_lines wires) {
        /* A pin follows a timer that is already due without a tick's delay. */
        if (!outputs_.empty() && known_.next_change <= scale_.to_ps(now)) {
            psim_advance(core(), 0);
            look();
        }
        const ticks change = scale_.to_ticks(known_.next_change);
        shown_ = {known_.driven, known_.levels, 0, now > 0 ? std::max(change, now + 1) : 1};
        for (const wire &output : outputs_)
            if (is_high(output.to, known_.pins[output.to.pin - pins_.front().pin]))
                shown_.pins |= output.mask;
        const bool waits = rivalry_.holds_back(shown_.driven & PSIM_SDA, now, wires);
        if (waits)
            shown_.driven &= ~psim_lines{PSIM_SDA};
        if (rivalry_.began_to_wait(now))
            shown_.wake = now + 1;
        const bool counts_clocks = (known_.driven & PSIM_SCL) || unseen_clocks_ % clocks_in_a_byte;
        const bool calm = now > 0 && !waits && !counts_clocks && !has_report();
        calm_until_ = calm ? std::min(change, scale_.end()) : 0;
    }

    /* The chip is named after the last part of the path or, if the core refuses that, its part. */
    void add(const std::string &path, const std::string &statement) {
        std::string part;
        std::istringstream(statement) >> part;
        if (part.empty() || part.find('=') != std::string::npos)
            throw std::invalid_argument("'" + statement + "' names no part; give the part first, " +
                                        "and then its options");
        std::string name = path.substr(path.rfind('.') + 1);
        std::replace_if(
            name.begin(), name.end(), [](unsigned char c) { return !std::isalnum(c); }, '_');
        if (psim_add_chip(core(), (name + " " + statement).c_str()) != PSIM_OK)
            check(psim_add_chip(core(), (part + " " + statement).c_str()));
    }

    /* Without this, an input that floats high, and whose wire is low from the start, would go on
     * floating until that wire first rises. */
    void drive_pull_ups() {
        for (psim_pin_description &own : pins_) {
            if (!own.output && own.initial == PSIM_FLOATING && own.pulled_high) {
                own.initial = PSIM_HIGH;
                psim_pin_set(core(), own.pin, PSIM_HIGH);
            }
        }
    }

    /* A module that keeps its hold on SCL to itself would otherwise miss whole bytes in silence. */
    void count_unseen_clocks(psim_lines rising) {
        if (!(rising & PSIM_SCL) || unseen_clocks_ == clocks_in_a_byte)
            return;
        unseen_clocks_ = psim_chip_holds_scl(core()) ? unseen_clocks_ + 1 : 0;
        if (unseen_clocks_ < clocks_in_a_byte)
            return;
        std::string text = "the chip sees none of the clocks on SCL";
        for (const wire &input : inputs_)
            if (input.to.pulled_high && !reads_high(input.to))
                text += std::string(", since ") + input.to.name + " is low";
        own_reports_.push_back({PSIM_WARNING, "unseen_clock",
                                text + "\n  pull that pin up or leave its port open; in Verilator, "
                                       "a wire that nothing drives is low"});
    }

    void apply(inputs seen) {
        if (const uint32_t moved = seen.pins ^ applied_.pins)
            for (const wire &input : inputs_)
                if (moved & input.mask)
                    psim_pin_set(core(), input.to.pin,
                                 seen.pins & input.mask ? PSIM_HIGH : PSIM_LOW);
        seen.lines = own_lines(seen.lines);
        count_unseen_clocks(seen.lines & ~applied_.lines);
        psim_exchange(core(), 0, seen.lines, &known_);
        applied_ = seen;
    }

    tick_scale scale_;
    psim_chip_description description_ = {};
    std::vector<psim_pin_description> pins_;
    std::vector<wire> inputs_, outputs_; /* in the part's order, so that power moves first */
    inputs applied_ = {PSIM_IDLE, 0}, latest_ = {};
    psim_lines listens_ = 0, idle_elsewhere_ = 0;
    psim_outputs known_ = {};
    outputs shown_ = {0, 0, 0, never};
    ticks calm_until_ = 0; /* before this, an edge concerns the board alone */
    bool started_ = false;
    unsigned unseen_clocks_ = 0;
    rivalry rivalry_;
    backlog backlog_;
};

} // namespace cosim
} // namespace panelsim

#endif
