#define _DEFAULT_SOURCE /* madvise() */
#include "sim/sources/suspects/tape.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

static const uint32_t inputs = PSIM_EVENT_BIT(PSIM_EVENT_CHIP) | PSIM_EVENT_BIT(PSIM_EVENT_DRIVE) |
                               PSIM_EVENT_BIT(PSIM_EVENT_INPUT) | PSIM_EVENT_BIT(PSIM_EVENT_SET) |
                               PSIM_EVENT_BIT(PSIM_EVENT_FAULT) | PSIM_EVENT_BIT(PSIM_EVENT_WIRES) |
                               PSIM_EVENT_BIT(PSIM_EVENT_SETTLE);

static void add_step(psim_tape *tape, psim_time t, uint32_t act) {
    tape->cut |= tape->count == PSIM_TAPE_STEPS;
    if (!tape->cut)
        tape->steps[tape->count++] = (psim_step){t, tape->lines, act};
}

static const char *keep(psim_tape *tape, const char *text) {
    if (text && psim_strings_add(&tape->texts, text))
        return tape->texts.items[tape->texts.count - 1];
    tape->cut |= text != NULL;
    return NULL;
}

static void add_act(psim_tape *tape, psim_time t, psim_act act) {
    psim_act *place = tape->acts.count < PSIM_TAPE_ACTS ? PSIM_PUSH(tape->acts) : NULL;
    tape->cut |= !place;
    if (!place)
        return;
    *place = act;
    place->text = keep(tape, act.text);
    place->value = keep(tape, act.value);
    add_step(tape, t, (uint32_t)tape->acts.count);
}

static void take_lines(psim_tape *tape, psim_lines lines) {
    tape->lines = (tape->lines & PSIM_TAPE_RESET) | lines;
}

/* psim_board_observe() has no event, so it is noticed at the input that follows it. */
static void follow_observing(psim_tape *tape, psim_time t) {
    const psim_recording *recording = psim_board_recording(tape->board);
    if (tape->observing == (recording != NULL))
        return;
    tape->observing = recording != NULL;
    if (!recording) {
        add_act(tape, t, (psim_act){PSIM_ACT_RELEASE});
        return;
    }
    take_lines(tape, recording->initial);
    add_act(tape, tape->count > 0 ? tape->steps[tape->count - 1].t : 0,
            (psim_act){PSIM_ACT_OBSERVE, .recording = *recording});
}

static void mark_origin(psim_tape *tape, psim_time t) {
    const psim_host *host = psim_board_host(tape->board);
    const psim_origin origin = host->origin_at(host, t);
    const psim_tape_mark *last =
        tape->marks.count ? &tape->marks.items[tape->marks.count - 1] : NULL;
    if (last && last->origin.file == origin.file && last->origin.line == origin.line &&
        last->origin.stack == origin.stack)
        return;
    psim_tape_mark *mark = PSIM_PUSH(tape->marks);
    if (mark)
        *mark = (psim_tape_mark){t, origin};
}

static void add_edge(psim_tape *tape, const psim_event *event) {
    const psim_lines changed = (tape->lines ^ event->lines) & PSIM_ALL_LINES;
    const bool condition = changed == PSIM_SDA && (event->lines & PSIM_SCL);
    if (condition || (changed & (PSIM_SCE | PSIM_SDC | PSIM_PDC)) || tape->marks.count == 0)
        mark_origin(tape, event->t);
    take_lines(tape, event->lines);
    add_step(tape, event->t, 0);
}

/* Within data bytes, no transfer begins. */
static void add_burst(psim_tape *tape, const psim_burst *burst) {
    const psim_lines reset = tape->lines & PSIM_TAPE_RESET;
    psim_step *step = tape->steps + tape->count;
    const psim_step *const full = tape->cut ? step : tape->steps + PSIM_TAPE_STEPS;
    const psim_edge *edge = burst->edges;
    const psim_edge *const end = edge + burst->edge_count;
    psim_lines before = tape->lines;
    for (; edge < end && step < full; edge++) {
        const psim_lines lines = (edge->lines & PSIM_ALL_LINES) | reset;
        if (lines != before)
            *step++ = (psim_step){edge->t, lines};
        before = lines;
    }
    tape->lines = before;
    tape->count = (size_t)(step - tape->steps);
    tape->cut |= edge < end;
}

static void add_chip(psim_tape *tape, const psim_event *event) {
    const psim_chip *chip = psim_board_chip(tape->board, event->chip);
    const int own = psim_part_pin(chip->part, PSIM_ROLE_RESET);
    if (tape->reset < 0 && own >= 0) {
        tape->reset = psim_chip_pin(chip->index, (unsigned)own);
        tape->lines = psim_with(tape->lines, PSIM_TAPE_RESET, psim_chip_input(chip, (unsigned)own));
    }
    add_act(tape, event->t, (psim_act){PSIM_ACT_CHIP, .text = event->text});
}

static void add_pin(psim_tape *tape, const psim_event *event) {
    const psim_pin pin = psim_chip_pin(event->chip, (unsigned)event->pin);
    const psim_level level = (psim_level)event->value;
    if (pin != tape->reset) {
        add_act(tape, event->t, (psim_act){PSIM_ACT_PIN, pin, level});
        return;
    }
    const bool pulled =
        psim_board_chip(tape->board, event->chip)->part->pins[event->pin].pulled_high;
    tape->lines = psim_with(tape->lines, PSIM_TAPE_RESET,
                            level == PSIM_FLOATING ? pulled : level == PSIM_HIGH);
    add_step(tape, event->t, 0);
}

static void add_setting(psim_tape *tape, const psim_event *event) {
    char option[4 * PSIM_NAME_SIZE];
    snprintf(option, sizeof option, "%s.%s", psim_board_chip(tape->board, event->chip)->name,
             event->name);
    add_act(tape, event->t, (psim_act){PSIM_ACT_SET, .text = option, .value = event->text});
}

static void on_input(void *context, const psim_event *event) {
    psim_tape *tape = context;
    follow_observing(tape, event->t);
    if (event->type == PSIM_EVENT_DRIVE)
        add_edge(tape, event);
    else if (event->type == PSIM_EVENT_BURST)
        add_burst(tape, event->burst);
    else if (event->type == PSIM_EVENT_CHIP)
        add_chip(tape, event);
    else if (event->type == PSIM_EVENT_INPUT)
        add_pin(tape, event);
    else if (event->type == PSIM_EVENT_SET)
        add_setting(tape, event);
    else if (event->type == PSIM_EVENT_WIRES)
        add_act(tape, event->t, (psim_act){PSIM_ACT_WIRES, .text = event->text});
    else if (event->type == PSIM_EVENT_FAULT)
        add_act(tape, event->t, (psim_act){PSIM_ACT_FAULT, .text = event->text});
    else
        add_act(tape, event->t, (psim_act){PSIM_ACT_SETTLE});
    if (tape->cut)
        psim_board_mute(tape->board, on_input, tape);
}

/* One large page costs much less than the faults of its 512 small ones. */
static psim_step *new_steps(void) {
    enum { SIZE = PSIM_TAPE_STEPS * sizeof(psim_step) };
    psim_step *steps = aligned_alloc(SIZE, SIZE);
#ifdef MADV_HUGEPAGE
    if (steps)
        madvise(steps, SIZE, MADV_HUGEPAGE);
#endif
    return steps;
}

bool psim_tape_begin(psim_tape *tape, psim_board *board) {
    *tape = (psim_tape){
        .board = board, .steps = new_steps(), .lines = PSIM_IDLE | PSIM_TAPE_RESET, .reset = -1};
    if (!tape->steps || psim_board_listen(board, inputs, on_input, tape) != PSIM_OK)
        return false;
    psim_board_take_bursts(board, on_input, tape);
    return true;
}

void psim_tape_source_begins(psim_tape *tape) {
    tape->from = tape->count;
    add_step(tape, psim_now(tape->board), 0);
}

void psim_tape_end(psim_tape *tape) {
    follow_observing(tape, psim_now(tape->board));
    add_step(tape, psim_now(tape->board), 0);
    psim_board_mute(tape->board, on_input, tape);
}

void psim_tape_free(psim_tape *tape) {
    psim_board_mute(tape->board, on_input, tape);
    free(tape->steps);
    free(tape->acts.items);
    free(tape->marks.items);
    psim_strings_free(&tape->texts);
}

const psim_origin *psim_tape_origin(const psim_tape *tape, psim_time t) {
    for (size_t i = tape->marks.count; i-- > 0;)
        if (tape->marks.items[i].t <= t)
            return &tape->marks.items[i].origin;
    return NULL;
}
