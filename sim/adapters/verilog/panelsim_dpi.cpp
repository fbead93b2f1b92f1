/* The C side of panelsim_chip.sv. No exception leaves it: bad input becomes a report, which the
 * module turns into $fatal. */
#include <panelsim/cosim.hpp>

#include <svdpi.h>
#include <verilated.h>

#include <cmath>
#include <list>
#include <mutex>
#include <utility>

namespace {

using namespace panelsim::cosim;

enum { no_report = -1, bad_input = PSIM_ERROR + 1 };

struct instance {
    VerilatedContext *context = Verilated::threadContextp();
    std::unique_ptr<wired_chip> chip; /* null if it could not be made */
    levels seen = 0;
    uint32_t news = 0; /* grows when the module has to ask for the chip's answer */
    int calls = 0;     /* the module's count, as of its latest asking */
    bool overdue = false;
    std::vector<ticks> timers; /* those that the module is waiting for, the earliest last */
    ticks alarm = 0;           /* the earliest, or never; 0 until a chip has answered */
    double tick_s = std::pow(10.0, context->timeprecision());
    std::string problem;
    report latest; /* keeps the text alive until the module has copied it */
};

/* Final blocks run in any order, and a testbench's own may still ask a chip for its verdict. So
 * instances last until the program ends. */
instance *new_instance() {
    static std::mutex mutex;
    static std::list<instance> instances;
    const std::lock_guard<std::mutex> lock(mutex);
    instances.emplace_back();
    return &instances.back();
}

instance &instance_of(void *handle) {
    return *static_cast<instance *>(handle);
}

/* "i2c" is the default of BUS, and parts that have only one bus have no option for it. */
std::string bus_option(const std::string &bus) {
    if (bus != "i2c" && bus != "serial" && bus != "parallel")
        throw std::invalid_argument("unknown bus '" + bus + "'; use i2c, serial or parallel");
    return bus == "i2c" ? " " : " bus=" + bus + " ";
}

/* `names` is in the order of a concatenation, so the last is bit 0. */
void connect_named(wired_chip &chip, const std::string &names, role direction) {
    std::istringstream text(names);
    std::vector<std::string> words;
    for (std::string word; text >> word;)
        words.push_back(word);
    for (auto word = words.rbegin(); word != words.rend(); ++word)
        chip.connect(chip.own_pin(*word, direction));
}

void connect(wired_chip &chip, const std::string &inputs, const std::string &outputs) {
    if (inputs == "*" && outputs == "*") {
        for (const psim_pin_description &pin : chip.pins())
            chip.connect(pin);
        return;
    }
    connect_named(chip, inputs, role::input);
    connect_named(chip, outputs, role::output);
}

/* Runs `action` on the chip at the present time. Gives a zero if there is no chip or it throws. */
template <class Action> auto with_chip(void *handle, Action action) {
    instance &self = instance_of(handle);
    using result = decltype(action(*self.chip));
    try {
        if (self.chip) {
            self.chip->catch_up(self.context->time());
            return action(*self.chip);
        }
    } catch (const std::exception &error) {
        self.problem = error.what();
    }
    return result();
}

/* A delay cannot be cancelled, so a new one starts only if it ends before all that are running. */
double new_timer_s(instance &self, ticks now, ticks wake) {
    while (!self.timers.empty() && self.timers.back() <= now)
        self.timers.pop_back();
    self.alarm = self.timers.empty() ? never : self.timers.back();
    if (wake >= self.alarm)
        return 0;
    /* Verilator 5.006 cuts a real delay to 32 bits of ticks. */
    const ticks delay = std::min(wake - now, ticks{INT32_MAX});
    self.alarm = now + delay;
    self.timers.push_back(self.alarm);
    return static_cast<double>(delay) * self.tick_s;
}

/* Gives the chip the present time and levels. True if the module has something to do then. */
bool follow(instance &self) {
    const ticks now = self.context->time();
    if (now < self.alarm)
        return self.chip->follow(now, self.seen);
    if (self.chip) {
        const ticks wake = self.chip->shown().wake;
        self.overdue |= wake > 1 && now > wake;
        self.chip->follow(now, self.seen);
    }
    return true;
}

PANELSIM_OUT_OF_LINE int news_after_edge(instance &self) {
    self.news += follow(self);
    return static_cast<int>(self.news);
}

} // namespace

extern "C" {

void *panelsim_dpi_new(const char *path, const char *part, const char *bus, const char *options,
                       int seed, const char *inputs, const char *outputs) {
    instance *self = new_instance();
    const std::string inner = path;
    try {
        auto chip = std::make_unique<wired_chip>(
            inner.substr(0, inner.rfind('.')), part + bus_option(bus) + options,
            static_cast<uint32_t>(seed), tick_scale(self->context->timeprecision()), self->context);
        connect(*chip, inputs, outputs);
        self->chip = std::move(chip);
    } catch (const std::exception &error) {
        self->problem = error.what();
    }
    return self;
}

/* Verilator also runs this when nothing has moved. */
int panelsim_dpi_follow(void *handle, int inputs) {
    instance &self = instance_of(handle);
    const auto seen = static_cast<levels>(inputs);
    if (seen != self.seen) {
        self.seen = seen;
        if (!(self.chip && self.chip->defer(self.context->time(), seen)))
            return news_after_edge(self);
    }
    return static_cast<int>(self.news);
}

/* Returns the seconds after which the module must call again, or 0 if it need start no timer. */
double panelsim_dpi_answer(void *handle, int calls, int *driven, int *levels, int *flags,
                           svBit *has_report) {
    instance &self = instance_of(handle);
    if (std::exchange(self.calls, calls) != calls)
        follow(self);
    const wired_chip::outputs out = self.chip ? self.chip->shown() : wired_chip::outputs{};
    *driven = static_cast<int>(out.driven);
    *levels = static_cast<int>(out.levels);
    *flags = static_cast<int>(out.pins);
    *has_report = !self.chip || self.chip->has_report();
    return self.chip ? new_timer_s(self, self.context->time(), out.wake) : 0;
}

svBit panelsim_dpi_overdue(void *handle) {
    return std::exchange(instance_of(handle).overdue, false);
}

void panelsim_dpi_finish(void *handle) {
    with_chip(handle, [](wired_chip &chip) { chip.finish(); });
}

int panelsim_dpi_next_report(void *handle, const char **text) {
    instance &self = instance_of(handle);
    *text = "";
    if (!self.problem.empty()) {
        self.latest.text = std::exchange(self.problem, "");
        *text = self.latest.text.c_str();
        return bad_input;
    }
    if (!self.chip || !self.chip->next_report(self.latest))
        return no_report;
    *text = self.latest.text.c_str();
    return self.latest.severity;
}

double panelsim_dpi_probe(void *handle, const char *name) {
    return with_chip(handle, [&](wired_chip &chip) { return chip.probe(chip.qualified(name)); });
}

void panelsim_dpi_set(void *handle, const char *option, const char *value) {
    with_chip(handle, [&](wired_chip &chip) { chip.set(chip.qualified(option), value); });
}

void panelsim_dpi_wires(void *handle, const char *text) {
    with_chip(handle, [&](wired_chip &chip) { chip.wires(text); });
}

void panelsim_dpi_waive(void *handle, const char *glob) {
    with_chip(handle, [&](wired_chip &chip) { chip.waive(glob); });
}

long long panelsim_dpi_raised(void *handle, const char *id) {
    return with_chip(handle,
                     [&](wired_chip &chip) { return static_cast<long long>(chip.raised(id)); });
}

svBit panelsim_dpi_passed(void *handle, svBit strict) {
    return with_chip(handle, [&](wired_chip &chip) { return chip.passed(strict); });
}

svBit panelsim_dpi_pixel(void *handle, int x, int y) {
    return with_chip(handle, [&](wired_chip &chip) {
        const psim_frame frame = chip.frame();
        const auto column = static_cast<unsigned>(x), row = static_cast<unsigned>(y);
        if (column >= frame.width || row >= frame.height)
            throw std::invalid_argument("pixel (" + std::to_string(x) + ", " + std::to_string(y) +
                                        ") is outside the frame of " + std::to_string(frame.width) +
                                        " by " + std::to_string(frame.height));
        return frame.pixels[row * frame.width + column];
    });
}
}
