/* Finds two chips at one address. Each has a board of its own, and no simulator need tell which
 * wires are joined, so SDA itself is asked: a chip that is to pull it while a rival pulls already
 * waits. If the line goes high they are on different buses, and it pulls at once. If the line is
 * still low when SCL rises, the rival's pull reaches it. Needs C++14. */
#ifndef PANELSIM_COSIM_RIVALS_HPP
#define PANELSIM_COSIM_RIVALS_HPP

#include <panelsim.h>

#include <algorithm>
#include <mutex>
#include <string>
#include <vector>

namespace panelsim {
namespace cosim {

class rivalry {
  public:
    /* For the first chip of `board`, called `path` in `simulation`. */
    void enter(const void *simulation, psim_board *board, const std::string &path) {
        simulation_ = simulation;
        board_ = board;
        path_ = path;
        psim_describe_chip(board, 0, &chip_);
        const std::lock_guard<std::mutex> lock(all().mutex);
        for (rivalry *other : all().members) {
            if (other->simulation_ == simulation && chip_.address >= 0 &&
                other->chip_.address == chip_.address) {
                rivals_.push_back(other);
                other->rivals_.push_back(this);
            }
        }
        all().members.push_back(this);
    }

    rivalry() = default;
    rivalry(const rivalry &) = delete;
    rivalry &operator=(const rivalry &) = delete;

    ~rivalry() {
        const std::lock_guard<std::mutex> lock(all().mutex);
        drop(all().members, this);
        while (!rivals_.empty())
            part_from(rivals_.back());
    }

    /* Whether a chip that `wants` to pull SDA must wait. It then needs an update a tick later. */
    bool holds_back(bool wants, uint64_t now, psim_lines wires) {
        if (rivals_.empty())
            return false;
        if (!wants) {
            watched_ = nullptr;
        } else if (!wanted_) {
            const auto found = std::find_if(rivals_.begin(), rivals_.end(), [](const rivalry *r) {
                return r->wanted_ && !r->watched_;
            });
            watched_ = found == rivals_.end() ? nullptr : *found;
            since_ = now;
        } else if (watched_ && now > since_ && (wires & (PSIM_SDA | PSIM_SCL))) {
            conclude(!(wires & PSIM_SDA));
        }
        wanted_ = wants;
        return watched_ != nullptr;
    }

    bool is_settled() const {
        return rivals_.empty();
    }

    bool began_to_wait(uint64_t now) const {
        return watched_ && since_ == now;
    }

  private:
    struct registry {
        std::mutex mutex;
        std::vector<rivalry *> members;
    };

    /* Never destroyed, since a chip may be a static object too. */
    static registry &all() {
        static registry *const the = new registry;
        return *the;
    }

    static void drop(std::vector<rivalry *> &list, const rivalry *member) {
        list.erase(std::remove(list.begin(), list.end(), member), list.end());
    }

    void part_from(rivalry *other) {
        drop(rivals_, other);
        drop(other->rivals_, this);
        watched_ = watched_ == other ? nullptr : watched_;
        other->watched_ = other->watched_ == this ? nullptr : other->watched_;
    }

    /* Either way, the question is settled for these two. */
    void conclude(bool same_wire) {
        if (same_wire) {
            psim_raise_conflict(board_, chip_.name, watched_->path_.c_str());
            psim_raise_conflict(watched_->board_, watched_->chip_.name, path_.c_str());
        }
        part_from(watched_);
    }

    const void *simulation_ = nullptr;
    psim_board *board_ = nullptr;
    std::string path_;
    psim_chip_description chip_ = {};
    std::vector<rivalry *> rivals_; /* at the same address, on wires that are not known yet */
    rivalry *watched_ = nullptr;
    uint64_t since_ = 0;
    bool wanted_ = false;
};

} // namespace cosim
} // namespace panelsim

#endif
