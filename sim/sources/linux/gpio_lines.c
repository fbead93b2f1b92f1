/* The GPIO controller: what its lines do to the board's pins, and what they see there. */
#include "sim/sources/linux/gpio_abi.h"

#include "bus/lines.h"

#include <stdio.h>

static bool has_bit(uint64_t bits, unsigned bit) {
    return bits >> bit & 1;
}

static bool active_low(const gpio_line *line) {
    return line->flags & FLAG(ACTIVE_LOW);
}

static void boot_lines(gpio_chip *gpio, const host_profile *host) {
    for (unsigned i = 0; i < GPIO_LINE_COUNT; i++)
        gpio->lines[i] = (gpio_line){.first_pin = WIRING_NONE,
                                     .drive = PSIM_FLOATING,
                                     .bias = has_bit(host->pulled_up, i)     ? PSIM_HIGH
                                             : has_bit(host->pulled_down, i) ? PSIM_LOW
                                                                             : PSIM_FLOATING};
    for (unsigned i = 0; i < host->select_count; i++) {
        gpio_line *line = &gpio->lines[host->select_lines[i]];
        line->reserved = line->output = line->latch = true;
        line->flags = FLAG(ACTIVE_LOW);
        snprintf(line->consumer, sizeof line->consumer, "spi0 CS%u", i);
    }
}

void gpio_init(kernel *os, const wiring *wires, unsigned number) {
    gpio_chip *gpio = &os->gpio;
    *gpio = (gpio_chip){.wires = *wires};
    snprintf(gpio->name, sizeof gpio->name, "gpiochip%u", number);
    boot_lines(gpio, os->host);
    wiring_index(&gpio->wires, os->board);
    for (psim_pin pin = WIRING_PIN_COUNT - 1; pin >= 0; pin--) {
        if (wires->line[pin] == WIRING_NONE)
            continue;
        gpio_line *line = &gpio->lines[wires->line[pin]];
        /* Where pins share a line, one that can drive it is the one to read. */
        if (!wiring_is_output(os->board, line->first_pin))
            line->first_pin = pin;
        gpio->strap[pin] =
            pin < PSIM_LINE_COUNT ? PSIM_FLOATING : psim_board_unstuck_level(os->board, pin);
    }
}

/* ---- Reading ---- */

static psim_level button_level(const gpio_line *line) {
    return !line->has_button ? PSIM_FLOATING : line->button_high ? PSIM_HIGH : PSIM_LOW;
}

static bool resolve(const kernel *os, const gpio_line *line, psim_level on_pin) {
    const psim_level by_strength[] = {on_pin, line->drive, button_level(line), line->bias};
    for (size_t i = 0; i < PSIM_COUNT(by_strength); i++)
        if (by_strength[i] != PSIM_FLOATING)
            return by_strength[i] == PSIM_HIGH;
    const psim_pin_info *pin = wiring_chip_pin(os->board, line->first_pin);
    return pin && pin->pulled_high;
}

static bool sense(kernel *os, const gpio_line *line) {
    const bool wired = line->first_pin != WIRING_NONE;
    return resolve(os, line, wired ? psim_pin_get(os->board, line->first_pin) : PSIM_FLOATING);
}

uint64_t gpio_get(kernel *os, const gpio_request *request, uint64_t mask) {
    uint64_t values = 0;
    for (unsigned i = 0; i < request->count; i++) {
        const gpio_line *line = &os->gpio.lines[request->offsets[i]];
        const bool high = line->debounce_us ? line->level : sense(os, line);
        values |= (uint64_t)(high != active_low(line)) << i;
    }
    return values & mask;
}

/* ---- Driving ---- */

static void set_drive(gpio_chip *gpio, unsigned offset, psim_level level) {
    const uint64_t bit = line_bit((int)offset);
    gpio->lines[offset].drive = level;
    if (level != PSIM_FLOATING)
        gpio->lines[offset].latch = level == PSIM_HIGH;
    gpio->drive.high = (gpio->drive.high & ~bit) | (level == PSIM_HIGH ? bit : 0);
    gpio->drive.low = (gpio->drive.low & ~bit) | (level == PSIM_LOW ? bit : 0);
}

static psim_level level_for(const gpio_chip *gpio, psim_pin pin) {
    const gpio_line *line = &gpio->lines[gpio->wires.line[pin]];
    if (line->drive != PSIM_FLOATING)
        return line->drive;
    if (line->has_button)
        return button_level(line);
    return gpio->strap[pin] != PSIM_FLOATING ? gpio->strap[pin] : line->bias;
}

static psim_lines put_on_bus(const kernel *os, psim_lines bus, psim_pin pin) {
    const psim_lines bit = UINT32_C(1) << pin;
    const psim_level drive = os->gpio.lines[os->gpio.wires.line[pin]].drive;
    if (bit & PSIM_I2C_LINES)
        return psim_with(bus, bit, drive != PSIM_LOW);
    /* A bias yields to a chip that drives the line. */
    if (drive == PSIM_FLOATING && (bit & psim_chip_driven(os->board)))
        return bus;
    const psim_level level = level_for(&os->gpio, pin);
    return level == PSIM_FLOATING ? bus : psim_with(bus, bit, level == PSIM_HIGH);
}

static void drive_chip_pins(kernel *os, uint64_t lines) {
    const psim_pin end = psim_chip_pin(psim_board_chip_count(os->board), 0);
    for (psim_pin pin = PSIM_LINE_COUNT; pin < end; pin++)
        if ((lines & line_bit(os->gpio.wires.line[pin])) && !wiring_is_output(os->board, pin))
            psim_pin_set(os->board, pin, level_for(&os->gpio, pin));
}

/* The bus lines move together, as they do when one register is written. */
static void drive_pins(kernel *os, uint64_t lines) {
    const wiring *wires = &os->gpio.wires;
    const psim_lines before = psim_board_driven(os->board);
    psim_lines bus = before;
    for (uint64_t rest = lines; rest; rest &= rest - 1)
        for (psim_lines pins = wires->bus_inputs[__builtin_ctzll(rest)]; pins; pins &= pins - 1)
            bus = put_on_bus(os, bus, __builtin_ctz(pins));
    if (bus != before)
        psim_drive(os->board, psim_now(os->board), bus);
    if (lines & wires->to_chip_inputs)
        drive_chip_pins(os, lines);
}

static psim_level output_level(const gpio_line *line, bool active) {
    if (active != active_low(line))
        return line->flags & FLAG(OPEN_DRAIN) ? PSIM_FLOATING : PSIM_HIGH;
    return line->flags & FLAG(OPEN_SOURCE) ? PSIM_FLOATING : PSIM_LOW;
}

void gpio_set(kernel *os, const gpio_request *request, uint64_t mask, uint64_t values) {
    uint64_t changed = 0;
    for (unsigned i = 0; i < request->count; i++) {
        const gpio_line *line = &os->gpio.lines[request->offsets[i]];
        if (!has_bit(mask, i))
            continue;
        set_drive(&os->gpio, request->offsets[i], output_level(line, has_bit(values, i)));
        changed |= UINT64_C(1) << request->offsets[i];
    }
    drive_pins(os, changed);
}

/* A line that is asked for neither a direction nor a bias keeps what it has. */
static void configure_line(gpio_chip *gpio, unsigned offset, bool active) {
    gpio_line *line = &gpio->lines[offset];
    if (line->flags & FLAG(BIAS_PULL_UP))
        line->bias = PSIM_HIGH;
    if (line->flags & FLAG(BIAS_PULL_DOWN))
        line->bias = PSIM_LOW;
    if (line->flags & FLAG(BIAS_DISABLED))
        line->bias = PSIM_FLOATING;
    if (line->flags & (FLAG(INPUT) | FLAG(OUTPUT))) {
        line->output = line->flags & FLAG(OUTPUT);
        line->configured = true;
        set_drive(gpio, offset, line->output ? output_level(line, active) : PSIM_FLOATING);
    }
}

void gpio_configure(kernel *os, const gpio_request *request, uint64_t mask, uint64_t values) {
    uint64_t changed = 0;
    for (unsigned i = 0; i < request->count; i++) {
        if (!has_bit(mask, i))
            continue;
        configure_line(&os->gpio, request->offsets[i], has_bit(values, i));
        changed |= UINT64_C(1) << request->offsets[i];
    }
    drive_pins(os, changed);
    gpio_watch_edges(os);
}

/* ---- Without requests ---- */

void gpio_drop_defaults(kernel *os) {
    gpio_chip *gpio = &os->gpio;
    for (psim_pin pin = 0; pin < WIRING_PIN_COUNT; pin++) {
        if (gpio->wires.chosen[pin] || gpio->wires.line[pin] == WIRING_NONE)
            continue;
        gpio->lines[gpio->wires.line[pin]].first_pin = WIRING_NONE;
        gpio->wires.line[pin] = WIRING_NONE;
    }
    wiring_index(&gpio->wires, os->board);
}

static psim_level level_in(line_levels levels, unsigned line) {
    return has_bit(levels.low, line)    ? PSIM_LOW
           : has_bit(levels.high, line) ? PSIM_HIGH
                                        : PSIM_FLOATING;
}

void gpio_put(kernel *os, uint64_t lines, line_levels drive, line_levels bias) {
    for (uint64_t rest = lines; rest; rest &= rest - 1) {
        const unsigned line = (unsigned)__builtin_ctzll(rest) % GPIO_LINE_COUNT;
        set_drive(&os->gpio, line, level_in(drive, line));
        os->gpio.lines[line].bias = level_in(bias, line);
    }
    drive_pins(os, lines);
}

bool gpio_sense(kernel *os, int line) {
    return sense(os, &os->gpio.lines[line]);
}

/* ---- Edges ---- */

static void report_edge(const kernel *os, gpio_line *line, uint64_t t) {
    const bool rising = line->level != active_low(line);
    if (!(line->flags & (rising ? FLAG(EDGE_RISING) : FLAG(EDGE_FALLING))))
        return;
    const bool time_of_day = line->flags & FLAG(EVENT_CLOCK_REALTIME);
    const struct gpio_v2_line_event event = {
        .timestamp_ns = t + (time_of_day ? os->clock->wall_origin : LINK_BOOT),
        .id = rising ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE,
        .offset = (uint32_t)(line - os->gpio.lines),
        .seqno = ++line->owner->request.sequence,
        .line_seqno = ++line->sequence};
    /* The first ABI's record is the start of the second's, with the same ids. */
    const bool first_abi = line->owner->kind == LINK_GPIO_EVENT;
    kernel_publish(os, t);
    kernel_post(line->owner, &event, first_abi ? sizeof(struct gpioevent_data) : sizeof event);
}

static uint64_t settles_at(const gpio_line *line) {
    return line->raw == line->level ? LINK_NEVER
                                    : line->raw_since + line->debounce_us * UINT64_C(1000);
}

static void settle_line(const kernel *os, gpio_line *line, uint64_t now) {
    const uint64_t t = settles_at(line);
    if (t > now)
        return;
    line->level = line->raw;
    report_edge(os, line, t);
}

void gpio_settle(kernel *os) {
    for (uint64_t rest = os->gpio.watched; rest; rest &= rest - 1)
        settle_line(os, &os->gpio.lines[__builtin_ctzll(rest)], kernel_now(os));
}

static void change_line(const kernel *os, gpio_line *line, bool high, uint64_t t) {
    if (high == line->raw)
        return;
    settle_line(os, line, t);
    line->raw = high;
    line->raw_since = t;
    settle_line(os, line, t);
}

static void on_change(void *context, const psim_event *event) {
    kernel *os = context;
    const uint64_t t = event->t / PSIM_NS(1);
    for (uint64_t rest = os->gpio.watched; rest; rest &= rest - 1) {
        gpio_line *line = &os->gpio.lines[__builtin_ctzll(rest)];
        bool high = line->raw;
        if (event->type == PSIM_EVENT_PIN &&
            psim_chip_pin(event->chip, (unsigned)event->pin) == line->first_pin)
            high = resolve(os, line, (psim_level)event->value);
        else if (event->type == PSIM_EVENT_LINES && (unsigned)line->first_pin < PSIM_LINE_COUNT)
            high = has_bit(event->lines, (unsigned)line->first_pin);
        change_line(os, line, high, t);
    }
}

void gpio_button(kernel *os, int line, bool high) {
    gpio_line *own = &os->gpio.lines[line];
    if (own->has_button && own->button_high == high)
        return;
    own->has_button = true;
    own->button_high = high;
    if (own->first_pin != WIRING_NONE)
        drive_pins(os, line_bit(line));
    if (os->gpio.watched & line_bit(line))
        change_line(os, own, sense(os, own), kernel_now(os));
}

void gpio_watch_edges(kernel *os) {
    gpio_chip *gpio = &os->gpio;
    uint64_t watched = 0;
    for (unsigned i = 0; i < GPIO_LINE_COUNT; i++) {
        gpio_line *line = &gpio->lines[i];
        if (!(line->flags & EDGES) && !line->debounce_us)
            continue;
        watched |= UINT64_C(1) << i;
        if (!has_bit(gpio->watched, i))
            line->raw = line->level = sense(os, line);
    }
    /* A listener slows every edge on the board, so it is there only while it is needed. */
    if (watched && !gpio->watched)
        psim_board_listen(os->board,
                          PSIM_EVENT_BIT(PSIM_EVENT_LINES) | PSIM_EVENT_BIT(PSIM_EVENT_PIN),
                          on_change, os);
    if (!watched && gpio->watched)
        psim_board_unlisten(os->board, on_change, os);
    gpio->watched = watched;
}

bool gpio_sends_events(const kernel *os) {
    for (const open_file *file = os->files; file; file = file->next)
        if (file->kind == LINK_GPIO_CHIP && file->watch.lines)
            return true;
    for (uint64_t rest = os->gpio.watched; rest; rest &= rest - 1)
        if (os->gpio.lines[__builtin_ctzll(rest)].first_pin != WIRING_NONE)
            return true;
    return false;
}

uint64_t gpio_next_change(const kernel *os) {
    const psim_time change = os->gpio.watched ? psim_next_change(os->board) : PSIM_NEVER;
    uint64_t next = change == PSIM_NEVER ? LINK_NEVER : change / PSIM_NS(1) + 1;
    for (uint64_t rest = os->gpio.watched; rest; rest &= rest - 1) {
        const uint64_t t = settles_at(&os->gpio.lines[__builtin_ctzll(rest)]);
        next = t < next ? t : next;
    }
    return next;
}
