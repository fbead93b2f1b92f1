/* Edges that a board has yet to get. It keeps only those of a lull, and says when the chip would
 * acknowledge, so no test bench can tell that they wait. Needs C++14. */
#ifndef PANELSIM_COSIM_BACKLOG_HPP
#define PANELSIM_COSIM_BACKLOG_HPP

#include <panelsim/cosim_board.hpp>
#include <panelsim_lull.h>

#include <array>

namespace panelsim {
namespace cosim {

/* All of a chip's inputs in one word: the bits of psim_lines, and above them its own pins. */
using levels = uint32_t;

constexpr levels levels_of(psim_lines lines, uint32_t pins) {
    return lines | pins << PSIM_LINE_COUNT;
}

class backlog {
  public:
    backlog(psim_board *board, tick_scale scale) : board_(board), scale_(scale) {}
    backlog(const backlog &) = delete;
    backlog &operator=(const backlog &) = delete;

    /* Opens if a lull begins, now that the board has `lines` for `seen`. It keeps no edge from
     * `until` on. */
    void try_to_open(ticks now, levels seen, psim_lines lines, ticks until) {
        psim_lull lull;
        if (rest_ > 0)
            rest_--;
        else if (now < latest_opening && psim_find_lull(board_, &lull))
            open(lull, now, seen, lines, until);
    }

    bool is_open() const {
        return end_of_lull_ != 0;
    }

    /* True if that is all that the edge needs. If not, keep_and_answer() is next. */
    PANELSIM_IN_LINE bool keep(ticks now, levels seen) {
        if (now < plain_until_)
            return keep_plain(now, seen);
        return now < i2c_until_ && keep_i2c(now, seen) && returns_left_ != 0;
    }

    /* False if this is no part of a lull on I2C. The board must then get it, after close(). */
    bool keep_and_answer(ticks now, levels seen) {
        if (!answer_ps_ || now >= end_of_lull_)
            return false;
        if (now >= answer_due_) {
            pulls_ = !pulls_;
            answer_due_ = never;
        }
        if (now == echo_at_ && next_ == low_phase_ && seen == (seen_ ^ PSIM_SDA))
            next_change_ = now;
        if (seen != seen_ && !keep_i2c(now, seen))
            return false;
        if (returns_left_ == 0) {
            returns_left_ = pulls_ ? bits_in_a_byte : 1;
            answer_due_ = scale_.to_ticks(scale_.to_ps_before_end(now) + answer_ps_);
            echo_at_ = is_fine_ ? answer_due_ : never;
            last_change_ = never;
        }
        i2c_until_ = std::min(end_of_lull_, answer_due_);
        answered_at_ = now;
        return true;
    }

    /* After that: whether the chip pulls SDA, and when that changes; or never. */
    bool pulls() const {
        return pulls_;
    }

    ticks answer_due() const {
        return answer_due_;
    }

    /* Gives the board the edges, and returns the lines that they leave. Only if is_open(). */
    PANELSIM_OUT_OF_LINE psim_lines close() {
        const auto count = static_cast<size_t>(next_ - edges_.data());
        if (!scale_.is_ps())
            for (psim_edge *edge = edges_.data(); edge < next_; edge++)
                edge->t = scale_.to_ps_before_end(edge->t);
        psim_feed(board_, edges_.data(), count);
        if (answer_ps_)
            psim_advance(board_, scale_.to_ps_before_end(answered_at_));
        rest_ = count < worth_keeping ? rest_after_short : 0;
        plain_until_ = i2c_until_ = end_of_lull_ = 0;
        return seen_ ^ to_lines_;
    }

  private:
    /* Short lulls cost more than they save, so after one the board is left unasked for a while. */
    static constexpr unsigned worth_keeping = 4, rest_after_short = 32;
    static constexpr unsigned bits_in_a_byte = 8;
    /* With these, no sum of a time and a limit goes round through 0. */
    static constexpr ticks long_time = ticks{1} << 60U, latest_opening = never - 2 * long_time;

    /* On the serial and parallel buses. */
    PANELSIM_IN_LINE bool keep_plain(ticks now, levels seen) {
        const levels moved = seen ^ seen_;
        if (seen == (seen_ ^ clock_) && (seen & clock_) == taking_) {
            if (now < next_take_ || takes_left_ == 0)
                return false;
            takes_left_--;
            next_take_ = now + period_;
            took_ = now;
        } else if (moved & clock_) {
            if ((moved & fixed_) || (seen & clock_) == taking_ || now - took_ < width_)
                return false;
            next_take_ = std::max(next_take_, now + lead_);
        } else {
            if ((moved & fixed_) || now - took_ < hold_ || !takes_left_)
                return false;
            takes_left_--;
            next_take_ = std::max(next_take_, now + set_up_);
        }
        add(now, seen);
        return true;
    }

    PANELSIM_IN_LINE bool keep_i2c(ticks now, levels seen) {
        const levels moved = seen ^ seen_;
        if (moved == PSIM_SDA)
            return keep_change(now, seen);
        if (seen & PSIM_SCL)
            return moved == PSIM_SCL && keep_rise(now, seen);
        if ((moved != PSIM_SCL && (moved != (PSIM_SCL | PSIM_SDA) || hold_)) ||
            now - took_ < width_)
            return false;
        next_take_ =
            std::max(next_take_, now + (moved & PSIM_SDA ? std::max(lead_, set_up_) : lead_));
        next_change_ = now + (moved & PSIM_SDA ? answer_ : hold_);
        last_change_ = now + longest_hold_;
        returns_left_--;
        add(now, seen);
        low_phase_ = next_;
        return true;
    }

    PANELSIM_IN_LINE bool keep_change(ticks now, levels seen) {
        if (now < next_change_ || now > last_change_ || !takes_left_)
            return false;
        takes_left_--;
        next_take_ = std::max(next_take_, now + set_up_);
        next_change_ = now + answer_;
        add(now, seen);
        return true;
    }

    /* A shared SDA goes up after an ACK and down again for a 0. The rules have judged that pulse,
     * and the board is quicker without it. */
    PANELSIM_IN_LINE bool keep_rise(ticks now, levels seen) {
        if (now < next_take_ || !takes_left_)
            return false;
        takes_left_--;
        next_take_ = now + period_;
        took_ = now;
        next_change_ = never;
        if (next_ == low_phase_ + 2)
            next_ = low_phase_;
        add(now, seen);
        return true;
    }

    void add(ticks now, levels seen) {
        seen_ = seen;
        next_->t = now;
        next_++->lines = seen ^ to_lines_;
    }

    ticks span(psim_time t) const {
        return std::min(scale_.to_ticks(t), +long_time);
    }

    PANELSIM_OUT_OF_LINE void open(const psim_lull &lull, ticks now, levels seen, psim_lines lines,
                                   ticks until) {
        seen_ = seen;
        to_lines_ = seen ^ lines;
        period_ = span(lull.period);
        lead_ = span(lull.lead);
        set_up_ = span(lull.set_up);
        width_ = span(lull.width);
        hold_ = span(lull.hold);
        end_of_lull_ = std::min({until, scale_.to_ticks(lull.until), now + long_time});
        next_ = low_phase_ = edges_.data();
        takes_left_ = std::min(lull.takes, edges_.size() / 2 - 1);
        answer_ps_ = lull.answer;
        if (lull.answer)
            open_i2c(lull);
        else
            open_plain(lull, now);
    }

    void open_plain(const psim_lull &lull, ticks now) {
        clock_ = lull.clock;
        taking_ = lull.taking;
        fixed_ = ~(lull.clock | lull.data);
        /* The data may move with the return. */
        lead_ = std::max(lead_, set_up_);
        width_ = std::max(width_, hold_);
        took_ = now;
        next_take_ = now + period_;
        plain_until_ = end_of_lull_;
    }

    void open_i2c(const psim_lull &lull) {
        const ticks returned = scale_.to_ticks(lull.returned);
        const ticks changed = scale_.to_ticks(lull.changed);
        answer_ = span(lull.answer);
        is_fine_ = scale_.to_ps(answer_) <= lull.answer + lull.echo;
        /* This one is a maximum, so it is rounded down. */
        longest_hold_ = span(lull.longest_hold);
        if (longest_hold_ < long_time)
            longest_hold_ = std::min(longest_hold_, span(lull.longest_hold + 1) - 1);
        took_ = scale_.to_ticks(lull.took);
        next_take_ = std::max({took_ + period_, returned + lead_, changed + set_up_});
        next_change_ = std::max(returned + hold_, changed + answer_);
        echo_at_ = is_fine_ && changed == returned ? returned + answer_ : never;
        last_change_ = answer_due_ = never;
        returns_left_ = bits_in_a_byte;
        pulls_ = false;
        i2c_until_ = end_of_lull_;
    }

    ticks plain_until_ = 0, i2c_until_ = 0; /* from here on, keep() is not enough */
    psim_edge *next_ = nullptr;
    levels seen_ = 0, to_lines_ = 0, clock_ = 0, taking_ = 0, fixed_ = 0;
    size_t takes_left_ = 0; /* a change of data uses one up too, so that edges_ has room */
    ticks took_ = 0, next_take_ = 0;
    ticks period_ = 0, lead_ = 0, set_up_ = 0, width_ = 0, hold_ = 0;

    /* I2C */
    ticks next_change_ = 0, last_change_ = 0; /* between these SDA may move */
    ticks longest_hold_ = 0, answer_ = 0, answer_due_ = never, answered_at_ = 0;
    ticks echo_at_ = never; /* when the chip's own answer may come back on a shared SDA */
    psim_time answer_ps_ = 0;
    psim_edge *low_phase_ = nullptr; /* the first edge after SCL fell */
    unsigned returns_left_ = 0;      /* before the chip's pull is to change */
    bool pulls_ = false;
    bool is_fine_ = false; /* a tick is short enough for that to count as an echo */

    ticks end_of_lull_ = 0;
    unsigned rest_ = 0;
    psim_board *board_;
    tick_scale scale_;
    std::array<psim_edge, 1024> edges_ = {};
};

} // namespace cosim
} // namespace panelsim

#endif
