#include "sim/sources/suspects/draft.h"

#include <stdlib.h>
#include <string.h>

PSIM_INLINE bool begins_recording(const psim_reading *reading, const psim_step *step) {
    return step->act && reading->tape->acts.items[step->act - 1].kind == PSIM_ACT_OBSERVE;
}

/* A recording's first levels are no edges. */
PSIM_INLINE psim_lines changed_at(const psim_reading *reading, size_t i) {
    const psim_step *step = &reading->steps[i];
    return begins_recording(reading, step) ? 0 : step->lines ^ step[-1].lines;
}

/* Before its first clock a program sets its pins up, which says nothing about their use. In a
 * recording, every edge is meant. */
static void find_moving_lines(psim_reading *reading) {
    bool begun = false;
    bool recorded = false;
    size_t i = 1;
    for (; i < reading->count && !begun; i++) {
        const psim_lines changed = changed_at(reading, i);
        recorded |= begins_recording(reading, &reading->steps[i]);
        begun = changed & reading->moved & reading->clock;
        reading->began = begun ? reading->steps[i].t : 0;
        reading->moved |= changed;
        reading->active |= begun || recorded ? changed : 0;
    }
    psim_lines later = 0;
    for (; i < reading->count; i++)
        later |= changed_at(reading, i);
    reading->moved |= later;
    reading->active |= later;
}

/* The rises that were found since the last run make the next. */
static bool end_run(psim_reading *reading, size_t rise_count) {
    if (rise_count == reading->rise_count)
        return true;
    psim_clock_run *run = PSIM_PUSH(reading->runs);
    if (run)
        *run = (psim_clock_run){reading->rise_count, rise_count - reading->rise_count};
    reading->rise_count = rise_count;
    return run;
}

PSIM_INLINE bool find_rises(psim_reading *reading, bool i2c) {
    uint32_t *rises = reading->rises = malloc(reading->count * sizeof *rises);
    if (!rises)
        return false;
    const psim_lines clock = i2c ? PSIM_SCL : PSIM_SCLK;
    bool inside = false;
    size_t count = 0;
    for (size_t i = 1; i < reading->count; i++) {
        const psim_lines lines = reading->steps[i].lines;
        const psim_lines changed = changed_at(reading, i);
        const bool parts = i2c ? ((changed & PSIM_I2C_LINES) | (~lines & PSIM_SCL)) == PSIM_SDA
                               : changed & ~lines & PSIM_SCE;
        if (PSIM_UNLIKELY(parts) && !end_run(reading, count))
            return false;
        if (!i2c)
            inside = !(lines & ~changed & PSIM_SCE);
        else if (PSIM_UNLIKELY(parts))
            inside = !(lines & PSIM_SDA);
        rises[count] = (uint32_t)i;
        count += inside & ((changed & lines & clock) != 0);
    }
    return end_run(reading, count);
}

bool psim_reading_make(psim_reading *reading, const psim_tape *tape, psim_bus_kind bus) {
    static const psim_lines clocks[PSIM_BUS_COUNT] = {PSIM_SCL, PSIM_SCLK, PSIM_E};
    static const psim_lines data[PSIM_BUS_COUNT] = {PSIM_SDA, PSIM_SDIN, PSIM_DB};
    *reading = (psim_reading){.tape = tape,
                              .steps = tape->steps + tape->from,
                              .count = tape->count - tape->from,
                              .bus = bus,
                              .clock = clocks[bus],
                              .data = data[bus]};
    for (int i = 0; i < psim_board_chip_count(tape->board); i++)
        reading->nine_bits |=
            bus == PSIM_BUS_SERIAL && psim_board_chip(tape->board, i)->port.nine_bits;
    find_moving_lines(reading);
    if (bus == PSIM_BUS_PARALLEL || !(reading->moved & reading->clock))
        return true;
    return bus == PSIM_BUS_I2C ? find_rises(reading, true) : find_rises(reading, false);
}

void psim_reading_free(psim_reading *reading) {
    free(reading->rises);
    free(reading->runs.items);
}

uint8_t psim_reading_byte(const psim_reading *reading, size_t rise) {
    unsigned byte = 0;
    for (size_t i = rise; i < rise + 8; i++)
        byte = byte << 1U | ((reading->steps[reading->rises[i]].lines & reading->data) != 0);
    return (uint8_t)byte;
}

/* The first step after that rise at which the clock is low again. */
static size_t fall_after(const psim_reading *reading, size_t rise) {
    size_t step = reading->rises[rise];
    while (step < reading->count && (reading->steps[step].lines & reading->clock))
        step++;
    return step;
}

psim_step *psim_draft_steps(psim_draft *draft) {
    if (!draft->copied)
        memcpy(draft->steps, draft->reading->steps, draft->reading->count * sizeof *draft->steps);
    draft->copied = true;
    return draft->steps;
}

void psim_draft_set_bit(psim_draft *draft, size_t rise, bool high) {
    psim_step *steps = psim_draft_steps(draft);
    const psim_reading *reading = draft->reading;
    size_t step = reading->rises[rise];
    while (step > 0 && !(reading->steps[step - 1].lines & reading->clock))
        step--;
    for (const size_t end = fall_after(reading, rise); step < end; step++)
        steps[step].lines = psim_with(steps[step].lines, reading->data, high);
}

void psim_draft_drop_clocks(psim_draft *draft, size_t first, size_t last) {
    const psim_reading *reading = draft->reading;
    const size_t end = fall_after(reading, last);
    psim_step *steps = psim_draft_steps(draft);
    for (size_t step = reading->rises[first]; step < end; step++)
        steps[step].lines &= ~reading->clock;
}
