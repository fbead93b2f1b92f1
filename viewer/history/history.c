#include "viewer/history/history.h"

#include <math.h>

enum { EDGES_AT_ONCE = 2048 };

size_t history_segment_of(const history *past, moment when) {
    size_t low = 0, high = past->segment_count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (moment_before(when, past->segments[middle].start.when))
            high = middle;
        else
            low = middle;
    }
    return low;
}

uint64_t history_segment_end(const history *past, size_t index) {
    const bool last = index + 1 == past->segment_count;
    return last ? past->end.step : past->segments[index + 1].start.when.step;
}

void history_rewind(history *past, size_t index) {
    psim_checkpoint_restore(past->board, past->segments[index].checkpoint);
    past->at = past->segments[index].start;
}

/* A board keeps every chip that was ever added to it. So that replays do not pile them up, a
 * segment starts after each, and its checkpoint brings the chip. */
static void add_chip(history *past, const char *text) {
    const segment *after = &past->segments[history_segment_of(past, past->at.when)];
    if (after->start.when.step == past->at.when.step)
        psim_checkpoint_restore(past->board, after->checkpoint);
    else
        psim_add_chip(past->board, text);
}

/* The board took each of these once, so it takes them again. */
static void apply(history *past, const tape_entry *entry) {
    psim_board *board = past->board;
    switch (entry->kind) {
    case TAPE_INPUT:
        psim_pin_set(board, entry->pin, entry->level);
        break;
    case TAPE_CHIP:
        add_chip(past, entry->text);
        break;
    case TAPE_SET:
        psim_set(board, entry->text, entry->value);
        break;
    case TAPE_WIRES:
        psim_wires(board, entry->text);
        break;
    case TAPE_FAULT:
        psim_inject(board, entry->text);
        break;
    case TAPE_OBSERVE:
        psim_board_observe(board, &entry->recording);
        break;
    case TAPE_RELEASE:
        psim_board_observe(board, NULL);
        break;
    case TAPE_SETTLE:
        psim_board_settle(board);
        break;
    case TAPE_FINISH:
        psim_finish(board);
        break;
    default:
        break;
    }
}

tape_kind history_step(history *past) {
    tape_entry entry;
    tape_read(&past->reel, &past->at, &entry);
    if (entry.kind == TAPE_DRIVE) {
        psim_drive(past->board, past->at.when.t, past->at.lines);
    } else {
        psim_advance(past->board, past->at.when.t);
        apply(past, &entry);
    }
    return entry.kind;
}

void history_play_to(history *past, moment when) {
    if (when.t > past->end.t)
        when = past->end;
    while (!moment_before(when, tape_peek(&past->reel, &past->at)))
        history_step(past);
    psim_advance(past->board, when.t);
}

/* Plays the entries up to `last`, and at most to `step`. */
static void feed(history *past, moment last, uint64_t step) {
    psim_edge edges[EDGES_AT_ONCE];
    tape_place *at = &past->at;
    while (at->when.step < step && at->when.step < past->end.step &&
           !moment_before(last, tape_peek(&past->reel, at))) {
        const uint64_t left = step - at->when.step;
        const size_t count = tape_read_edges(&past->reel, at, last, edges,
                                             left < EDGES_AT_ONCE ? left : EDGES_AT_ONCE);
        if (count > 0)
            psim_feed(past->board, edges, count);
        else
            history_step(past);
    }
}

void history_skip_to(history *past, uint64_t step) {
    feed(past, past->end, step);
}

tape_place history_place_of(const history *past, moment when) {
    tape_place place = past->segments[history_segment_of(past, when)].start;
    tape_wind(&past->reel, &place, when);
    return place;
}

uint64_t history_run_up(history *past, moment when, uint64_t entries) {
    size_t index = history_segment_of(past, when);
    const tape_place place = history_place_of(past, when);
    const uint64_t step = place.when.step > entries ? place.when.step - entries : 0;
    while (index > 0 && past->segments[index].start.when.step > step)
        index--;
    history_rewind(past, index);
    history_skip_to(past, step);
    return place.when.step;
}

void history_let_edge_through(history *past) {
    const psim_time filter = psim_i2c_spec[PSIM_I2C_FAST].spike, now = psim_now(past->board);
    const psim_time passed = past->at.cause.t + filter;
    if (now > passed)
        return;
    for (tape_place next = past->at; tape_peek(&past->reel, &next).t <= passed;) {
        tape_entry entry;
        tape_read(&past->reel, &next, &entry);
        const psim_lines decides = next.when.t == now ? PSIM_I2C_LINES : past->at.toggled;
        if (entry.kind == TAPE_DRIVE && (next.toggled & decides & PSIM_I2C_LINES))
            return;
    }
    psim_board_settle(past->board);
}

void history_seek(history *past, moment when) {
    history_rewind(past, history_segment_of(past, when));
    feed(past, when, UINT64_MAX);
    history_play_to(past, when);
    history_let_edge_through(past);
}

double history_read(history *past, const psim_probe_ref *probe) {
    if (probe->chip >= psim_board_chip_count(past->board))
        return NAN;
    return psim_probe_read(past->board, probe);
}

signal_levels history_levels(history *past) {
    signal_levels levels = {.high = psim_board_shown(past->board)};
    const psim_pin absent = psim_chip_pin(psim_board_chip_count(past->board), 0);
    for (unsigned i = PSIM_LINE_COUNT; i < past->outline.signal_count; i++) {
        const psim_pin pin = past->outline.signals[i];
        levels =
            levels_with(levels, i, pin < absent ? psim_pin_get(past->board, pin) : PSIM_FLOATING);
    }
    return levels;
}

/* The parallel bus has no frames, and nor has a serial bus whose SCE is tied low. There, a change
 * between commands, data and reads is the nearest thing. */
static bool ends_transaction(psim_lines before, psim_lines after) {
    const psim_lines changed = before ^ after;
    const bool selected = !((before | after) & PSIM_SCE);
    return (changed & after & PSIM_SCE) || (selected && (changed & PSIM_SDC)) ||
           (changed & (PSIM_PDC | PSIM_RW));
}

unsigned history_stops(const psim_event *event, psim_lines before) {
    if (PSIM_EVENT_BIT(event->type) & HISTORY_BYTE_EVENTS)
        return 1U << STOP_BYTE;
    if (event->type == PSIM_EVENT_I2C_STOP)
        return 1U << STOP_TRANSACTION;
    if (event->type == PSIM_EVENT_PIN)
        return 1U << STOP_EDGE;
    if (event->type != PSIM_EVENT_LINES || event->lines == before)
        return 0;
    return 1U << STOP_EDGE | (ends_transaction(before, event->lines) ? 1U << STOP_TRANSACTION : 0);
}
