/* The first pass: listens to a board while a source runs on it. */
#include "viewer/history/history.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RECORDED_EVENTS                                                             \
    ((PSIM_EVENT_BIT(PSIM_EVENT_FINISH + 1) - 1) | PSIM_EVENT_BIT(PSIM_EVENT_PIN) | \
     PSIM_EVENT_BIT(PSIM_EVENT_I2C_START) | PSIM_EVENT_BIT(PSIM_EVENT_DIAG))

/* psim_board_observe() has no event, so it goes on the tape with the input after it. A capture that
 * nothing follows thus keeps its last levels. */
static void note_observing(history *past, psim_time t) {
    const psim_recording *recording = psim_board_recording(past->board);
    if (recording && !past->observing)
        tape_add(&past->reel, past->reel.end.when.t,
                 &(tape_entry){TAPE_OBSERVE, .recording = *recording});
    else if (!recording && past->observing)
        tape_add(&past->reel, t, &(tape_entry){TAPE_RELEASE});
    past->observing = recording != NULL;
}

static void record_setting(history *past, const psim_event *event) {
    char option[4 * PSIM_NAME_SIZE];
    snprintf(option, sizeof option, "%s.%s", psim_board_chip(past->board, event->chip)->name,
             event->name);
    tape_add(&past->reel, event->t, &(tape_entry){TAPE_SET, .text = option, .value = event->text});
}

static void record_input(history *past, const psim_event *event) {
    tape *reel = &past->reel;
    note_observing(past, event->t);
    switch (event->type) {
    case PSIM_EVENT_DRIVE:
        past->found.transaction += (reel->end.lines & ~event->lines & PSIM_SCE) != 0;
        tape_add_drive(reel, event->t, event->lines);
        break;
    case PSIM_EVENT_ORIGIN:
        if (event->stack)
            tape_add_stack(reel, event->t, event->stack);
        else
            tape_add_origin(reel, event->t, event->text, event->value);
        break;
    case PSIM_EVENT_INPUT:
        tape_add(reel, event->t,
                 &(tape_entry){TAPE_INPUT, event_pin(event), (psim_level)event->value});
        break;
    case PSIM_EVENT_CHIP: {
        const bool leading = event->t == 0 && reel->end.cause.step == past->start.step;
        tape_add(reel, event->t, &(tape_entry){TAPE_CHIP, .text = event->text});
        if (leading)
            past->start = reel->end.when;
        break;
    }
    case PSIM_EVENT_SET:
        record_setting(past, event);
        break;
    case PSIM_EVENT_WIRES:
        tape_add(reel, event->t, &(tape_entry){TAPE_WIRES, .text = event->text});
        break;
    case PSIM_EVENT_FAULT:
        tape_add(reel, event->t, &(tape_entry){TAPE_FAULT, .text = event->text});
        break;
    default:
        tape_add(reel, event->t, &(tape_entry){TAPE_SETTLE});
        break;
    }
}

static void add_signal(history *past, psim_pin pin) {
    for (unsigned i = 0; i < past->signal_count; i++)
        if (past->signals[i] == pin)
            return;
    if (past->signal_count < MAX_SIGNALS)
        past->signals[past->signal_count++] = pin;
}

static void on_event(void *context, const psim_event *event) {
    history *past = context;
    if (event->type == PSIM_EVENT_DIAG)
        findings_add_diag(&past->found, tape_moment(&past->reel.end, event->since), event);
    else if (event->type == PSIM_EVENT_I2C_START)
        past->found.transaction++;
    else if (event->type == PSIM_EVENT_PIN)
        add_signal(past, event_pin(event));
    else if (event->type == PSIM_EVENT_FINISH)
        tape_add(&past->reel, event->t, &(tape_entry){TAPE_FINISH});
    else
        record_input(past, event);
}

history *history_begin(psim_board *board) {
    history *past = calloc(1, sizeof *past);
    if (!past)
        return NULL;
    past->board = board;
    for (psim_pin line = 0; line < PSIM_LINE_COUNT; line++)
        add_signal(past, line);
    past->empty_board = psim_checkpoint_take(board);
    if (past->empty_board && psim_board_listen(board, RECORDED_EVENTS, on_event, past) == PSIM_OK)
        return past;
    history_free(past);
    return NULL;
}

void history_note_failure(history *past, const char *file, unsigned line, const char *message) {
    const moment now = {psim_now(past->board), past->reel.end.when.step};
    findings_add_failure(&past->found, now, file, line, message);
}

static void add_plots(history *past, const psim_chip *chip) {
    for (int probe = 0; chip->part->probes[probe].name; probe++) {
        const psim_probe_info *info = &chip->part->probes[probe];
        if (info->plotted && past->plot_count < MAX_PLOTS)
            past->plots[past->plot_count++] = (history_plot){
                {.chip = chip->index, .probe = probe, .unit = info->unit}, info->plotted};
    }
}

/* Only at the end are all the chips on the board. */
static void list_chips(history *past) {
    past->chip_count = psim_board_chip_count(past->board);
    for (int i = 0; i < past->chip_count; i++) {
        const psim_chip *chip = psim_board_chip(past->board, i);
        memcpy(past->chips[i].name, chip->name, sizeof chip->name);
        past->chips[i].part = chip->part;
        past->chips[i].state_size = psim_state_size(chip->part, chip->option);
        past->buses |= 1U << chip->port.bus;
        add_plots(past, chip);
    }
}

/* A diagnostic that is raised late knows only the time of its cause, and several lines may run at
 * one time. Its moment is the last of those in its own line. */
static moment moment_of_cause(const history *past, const finding *found) {
    moment cause = found->first;
    tape_place place = past->segments[history_segment_of(past, (moment){cause.t, 0})].start;
    while (!moment_before(found->first, tape_peek(&past->reel, &place))) {
        tape_entry entry;
        tape_read(&past->reel, &place, &entry);
        if (place.when.t == cause.t && found->line && place.line == found->line &&
            strcmp(past->reel.files.items[place.file], found->file) == 0)
            cause = place.when;
    }
    return cause;
}

bool history_end(history *past, psim_problem *problem) {
    psim_board_unlisten(past->board, on_event, past);
    past->end = past->reel.end.when;
    findings_close(&past->found, past->board);
    list_chips(past);
    if (past->reel.out_of_memory || past->found.out_of_memory || !history_survey(past))
        return psim_fail(problem, "out of memory; view a part of the run with --until");
    for (size_t i = 0; i < past->found.list.count; i++)
        if (past->found.list.items[i].id)
            findings_move_back(&past->found, i, moment_of_cause(past, &past->found.list.items[i]));
    return true;
}

void history_free(history *past) {
    if (!past)
        return;
    psim_board_unlisten(past->board, on_event, past);
    for (size_t i = 0; i < past->segment_count; i++)
        psim_checkpoint_free(past->segments[i].checkpoint);
    psim_checkpoint_free(past->empty_board);
    free(past->segments);
    free(past->bursts.items);
    findings_free(&past->found);
    tape_free(&past->reel);
    free(past);
}
