#include "sim/sources/avr/activity.h"

#include "sim/board/board.h"

#include <string.h>

static void note_first_move(pin_activity *pin, code_trail *trail) {
    const psim_host *host = psim_board_host(trail->board);
    trail_blame(trail);
    pin->first = psim_now(trail->board);
    pin->origin = host->origin_at(host, pin->first + 1);
}

void activity_note(mcu_activity *activity, code_trail *trail, mcu_pin pin, psim_level level) {
    pin_activity *own = &activity->pin[pin];
    own->driven |= level != PSIM_FLOATING;
    if (own->low == (level == PSIM_LOW))
        return;
    if (own->moves == 0)
        note_first_move(own, trail);
    activity_move(activity, pin, psim_now(trail->board));
}

void activity_move(mcu_activity *activity, mcu_pin pin, psim_time now) {
    pin_activity *own = &activity->pin[pin];
    const psim_time gap = now - own->latest;
    if (own->moves++ > 0 && gap < ACTIVITY_QUICK)
        own->quick_moves++;
    if (own->low && gap > own->longest_low)
        own->longest_low = gap;
    own->low = !own->low;
    own->latest = now;
    if (activity_is_logging(activity))
        activity->log[activity->logged++] = (uint8_t)pin;
}

static void add_clocks(pin_manner *manner, bool low, unsigned clocks) {
    *(low ? &manner->low : &manner->high) += clocks;
}

void activity_compare(const mcu_activity *activity, mcu_pin clock, pin_manner manner[MCU_PINS]) {
    bool low[MCU_PINS] = {false};
    unsigned clocks = 0, clocks_at_move[MCU_PINS] = {0};
    memset(manner, 0, MCU_PINS * sizeof *manner);
    for (size_t i = 0; i < activity->logged; i++) {
        const mcu_pin pin = activity->log[i];
        const unsigned since = clocks - clocks_at_move[pin];
        add_clocks(&manner[pin], low[pin], since);
        manner[pin].moves++;
        manner[pin].within_byte += since > 0 && since < 8;
        manner[pin].clock_high += clocks > 0 && !low[clock];
        manner[pin].late += clocks >= 8;
        clocks_at_move[pin] = clocks;
        clocks += pin == clock && low[pin];
        low[pin] = !low[pin];
    }
    for (mcu_pin pin = 0; pin < MCU_PINS; pin++)
        add_clocks(&manner[pin], low[pin], clocks - clocks_at_move[pin]);
}
