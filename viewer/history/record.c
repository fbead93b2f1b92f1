#include "viewer/history/record.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    /* How far the source may be ahead of the history. */
    LONGEST_LEAD = 1 << 23, /* bytes */
    MOST_WAITING = 128,     /* checkpoints */
    /* Checkpoints are spaced by the run's own work, so that they add a small share to it. An edge
     * of a master's steady cycles counts one. */
    WORK_OF_AN_ENTRY = 8,
    WORK_OF_A_CAPTURED_EDGE = 32,
    MOST_WORK_IN_A_SEGMENT = 800000
};

#define RECORDED_EVENTS                                                                   \
    ((PSIM_EVENT_BIT(PSIM_EVENT_FINISH + 1) - 1) | PSIM_EVENT_BIT(PSIM_EVENT_I2C_START) | \
     PSIM_EVENT_BIT(PSIM_EVENT_DIAG) | PSIM_EVENT_BIT(PSIM_EVENT_PIN))

/* ---- Edges ---- */

static void count_frames(recorder *self, const psim_edge *edges, size_t count, psim_lines before) {
    for (size_t i = 0; i < count; before = edges[i++].lines)
        self->found.transaction += (before & ~edges[i].lines & PSIM_SCE) != 0;
}

static void add_edges(recorder *self, const psim_edge *edges, size_t count) {
    const psim_lines before = self->reel.end.lines;
    const tape_glance glance = tape_add_edges(&self->reel, edges, count);
    self->work += count * (self->observing ? WORK_OF_A_CAPTURED_EDGE : WORK_OF_AN_ENTRY);
    if (!self->hears_lines)
        summary_add_edges(&self->summary, edges, count, glance);
    if (glance.moved & PSIM_SCE)
        count_frames(self, edges, count, before);
}

/* Call before anything else goes on the tape, or its end is read. */
static void empty_tap(recorder *self) {
    if (self->tap.next == self->tapped)
        return;
    add_edges(self, self->tapped, (size_t)(self->tap.next - self->tapped));
    self->ahead = false;
    self->tap.next = self->tapped;
}

static void add_burst(recorder *self, const psim_burst *taken) {
    const psim_cycle_plan *plan = psim_board_burst_plan(self->board);
    psim_lines moved = 0;
    self->ahead = taken->bus == PSIM_BUS_I2C;
    if (!plan || !tape_add_cycles(&self->reel, taken, plan, &moved)) {
        add_edges(self, taken->edges, taken->edge_count);
        return;
    }
    self->work += taken->edge_count;
    summary_add_steady(&self->summary, taken->edges, taken->edge_count, moved);
}

/* ---- Between two edges ---- */

/* psim_board_observe() has no event, so it goes on the tape with the input after it. A capture that
 * nothing follows thus keeps its last levels. */
static bool has_observing_changed(const recorder *self) {
    return self->observing != (psim_board_recording(self->board) != NULL);
}

static void keep_milestone(recorder *self, milestones *list, milestone passed) {
    milestone *place = PSIM_PUSH(*list);
    self->lost |= !place;
    if (place)
        *place = passed;
    else
        psim_checkpoint_free(passed.exported);
}

static void add_milestone(recorder *self, psim_checkpoint *exported) {
    keep_milestone(self, &self->fresh, (milestone){exported, self->reel.end});
    /* A source that does not publish gets no word that there are too many. */
    const size_t doublings = self->fresh.count / MOST_WAITING;
    const uint64_t share = self->has_time ? 0 : self->work / 4;
    self->work_due = self->work + psim_min(share, MOST_WORK_IN_A_SEGMENT);
    self->step_due = self->reel.end.when.step + (self->segment_length << psim_min(doublings, 16));
}

/* Only where the board is just as a replay of the tape would leave it. */
static void take_checkpoint_if_due(recorder *self) {
    const moment end = self->reel.end.when;
    if (self->work < self->work_due || end.step < self->step_due || self->finished)
        return;
    if (self->ahead || end.t != psim_now(self->board) || has_observing_changed(self)) {
        self->tap.due = 0; /* to try again at the next edge */
        return;
    }
    psim_checkpoint *exported = psim_checkpoint_export(self->board);
    self->lost |= !exported;
    if (exported)
        add_milestone(self, exported);
}

static void hear_lines(void *context, const psim_event *event) {
    recorder *self = context;
    if (!self->observing || !has_observing_changed(self))
        summary_hear(&self->summary, event);
}

static void look(recorder *self) {
    const uint64_t step = self->reel.end.when.step;
    if (self->disturbed && !has_observing_changed(self))
        summary_note_lines(&self->summary, self->board);
    if (self->disturbed || self->summary.unsampled)
        summary_sample(&self->summary, self->board, step);
    self->disturbed = false;
    self->tap.due = self->summary.sample_due;
    take_checkpoint_if_due(self);
}

static void attend(psim_tap *tap, psim_time t) {
    recorder *self = (recorder *)(void *)tap;
    empty_tap(self);
    if (self->hears_lines && self->reel.end.when.step >= HEARD_ENTRIES) {
        self->hears_lines = false;
        psim_board_unlisten(self->board, hear_lines, self);
    }
    look(self);
    psim_board_tap(self->board, NULL); /* or waiting would come back here */
    summary_wait(&self->summary, self->board, self->reel.end.when.step, t);
    psim_board_tap(self->board, tap);
    tap->due = tap->due ? self->summary.sample_due : 0;
}

/* ---- The other inputs ---- */

static void add_entry(recorder *self, psim_time t, const tape_entry *entry) {
    tape_add(&self->reel, t, entry);
    self->work += WORK_OF_AN_ENTRY;
    self->disturbed = true;
    self->tap.due = 0;
}

static void note_observing(recorder *self, psim_time t) {
    if (!has_observing_changed(self))
        return;
    const psim_recording *recording = psim_board_recording(self->board);
    empty_tap(self);
    if (recording)
        add_entry(self, self->reel.end.when.t,
                  &(tape_entry){TAPE_OBSERVE, .recording = *recording});
    else
        add_entry(self, t, &(tape_entry){TAPE_RELEASE});
    self->observing = recording != NULL;
}

/* The lock is for a new name. */
static void add_origin(recorder *self, const psim_event *event) {
    self->work += WORK_OF_AN_ENTRY;
    if (event->text == self->file && !event->stack) {
        tape_add_line(&self->reel, event->t, event->value);
        return;
    }
    pthread_mutex_lock(&self->lock);
    if (event->stack)
        tape_add_stack(&self->reel, event->t, event->stack);
    else
        tape_add_origin(&self->reel, event->t, event->text, event->value);
    pthread_mutex_unlock(&self->lock);
    self->file = event->stack ? NULL : event->text;
}

static void add_chip(recorder *self, const psim_event *event) {
    const bool leading = event->t == 0 && self->reel.end.cause.step == self->start.step;
    add_entry(self, event->t, &(tape_entry){TAPE_CHIP, .text = event->text});
    if (leading)
        self->start = self->reel.end.when;
    summary_add_chip(&self->summary, psim_board_chip(self->board, event->chip));
    add_milestone(self, NULL);
}

static void add_setting(recorder *self, const psim_event *event) {
    char option[4 * PSIM_NAME_SIZE];
    snprintf(option, sizeof option, "%s.%s", psim_board_chip(self->board, event->chip)->name,
             event->name);
    add_entry(self, event->t, &(tape_entry){TAPE_SET, .text = option, .value = event->text});
}

static void add_input(recorder *self, const psim_event *event) {
    note_observing(self, event->type == PSIM_EVENT_BURST ? event->burst->edges->t : event->t);
    if (event->type != PSIM_EVENT_DRIVE)
        empty_tap(self);
    switch (event->type) {
    case PSIM_EVENT_DRIVE:
        *self->tap.next++ = (psim_edge){psim_now(self->board), event->lines};
        break;
    case PSIM_EVENT_BURST:
        add_burst(self, event->burst);
        look(self);
        break;
    case PSIM_EVENT_ORIGIN:
        add_origin(self, event);
        look(self);
        break;
    case PSIM_EVENT_INPUT:
        add_entry(self, event->t,
                  &(tape_entry){TAPE_INPUT, event_pin(event), (psim_level)event->value});
        break;
    case PSIM_EVENT_CHIP:
        add_chip(self, event);
        break;
    case PSIM_EVENT_SET:
        add_setting(self, event);
        break;
    case PSIM_EVENT_WIRES:
        add_entry(self, event->t, &(tape_entry){TAPE_WIRES, .text = event->text});
        break;
    case PSIM_EVENT_FAULT:
        add_entry(self, event->t, &(tape_entry){TAPE_FAULT, .text = event->text});
        break;
    default:
        add_entry(self, event->t, &(tape_entry){TAPE_SETTLE});
        break;
    }
}

static void on_event(void *context, const psim_event *event) {
    recorder *self = context;
    switch (event->type) {
    case PSIM_EVENT_I2C_START:
        self->found.transaction++;
        break;
    case PSIM_EVENT_PIN:
        empty_tap(self);
        summary_hear(&self->summary, event);
        break;
    case PSIM_EVENT_DIAG:
        empty_tap(self);
        pthread_mutex_lock(&self->lock);
        findings_add_diag(&self->found, tape_moment(&self->reel.end, event->since), event);
        pthread_mutex_unlock(&self->lock);
        break;
    case PSIM_EVENT_FINISH:
        empty_tap(self);
        add_entry(self, event->t, &(tape_entry){TAPE_FINISH});
        self->finished = true;
        break;
    default:
        add_input(self, event);
        break;
    }
}

/* ---- The source's calls ---- */

bool recorder_init(recorder *self) {
    *self = (recorder){.tap = {self->tapped, self->tapped + TAPPED_EDGES, 0, attend},
                       .step_due = SHORTEST_SEGMENT,
                       .segment_length = SHORTEST_SEGMENT,
                       .receipt.segment_length = SHORTEST_SEGMENT};
    pthread_mutex_init(&self->lock, NULL);
    summary_init(&self->summary);
    outline_init(&self->outline);
    return !self->summary.fresh.out_of_memory && !self->outline.out_of_memory;
}

static void let_go(recorder *self) {
    if (!self->board)
        return;
    psim_board_tap(self->board, NULL);
    psim_board_unlisten(self->board, hear_lines, self);
    psim_board_unlisten(self->board, on_event, self);
    self->board = NULL;
}

static void free_milestones(milestones *list) {
    for (size_t i = 0; i < list->count; i++)
        psim_checkpoint_free(list->items[i].exported);
    free(list->items);
}

void recorder_free(recorder *self) {
    let_go(self);
    free_milestones(&self->fresh);
    free_milestones(&self->milestones);
    free(self->summary.fresh.bursts.items);
    free(self->outline.bursts.items);
    findings_free(&self->found);
    tape_free(&self->reel);
    pthread_mutex_destroy(&self->lock);
}

bool recorder_attach(recorder *self, psim_board *board) {
    self->board = board;
    self->hears_lines = true;
    if (psim_board_listen(board, RECORDED_EVENTS, on_event, self) != PSIM_OK ||
        psim_board_listen(board, PSIM_EVENT_BIT(PSIM_EVENT_LINES), hear_lines, self) != PSIM_OK)
        return false;
    psim_board_take_bursts(board, on_event, self);
    psim_board_tap(board, &self->tap);
    psim_board_scan_panels(board);
    return true;
}

void recorder_note_failure(recorder *self, const char *file, unsigned line, const char *message) {
    empty_tap(self);
    const moment now = {psim_now(self->board), self->reel.end.when.step};
    pthread_mutex_lock(&self->lock);
    findings_add_failure(&self->found, now, file, line, message);
    pthread_mutex_unlock(&self->lock);
}

void recorder_note_frame(recorder *self, int chip, const psim_frame *expected) {
    pthread_mutex_lock(&self->lock);
    findings_add_frame(&self->found, chip, expected);
    pthread_mutex_unlock(&self->lock);
}

/* Only this thread writes `published`. */
bool recorder_has_news(recorder *self) {
    enum { NEWSWORTHY = 1 << 16, MOST_ASKINGS = 128 };
    return self->published.now == 0 || ++self->askings % MOST_ASKINGS == 0 ||
           self->reel.end.when.step - self->published.end.when.step >= NEWSWORTHY;
}

static bool publish(recorder *self, bool closed) {
    const psim_board *board = self->board;
    empty_tap(self);
    pthread_mutex_lock(&self->lock);
    outline_hand_over(&self->outline, &self->summary.fresh);
    for (size_t i = 0; i < self->fresh.count; i++)
        keep_milestone(self, &self->milestones, self->fresh.items[i]);
    self->fresh.count = 0;
    if (board)
        self->published =
            (recorded){self->reel.end, psim_now(board), self->start, psim_board_seed(board),
                       .lost = self->lost || self->reel.out_of_memory};
    if (board && closed)
        findings_close(&self->found, board);
    self->published.closed = closed;
    self->summary.start = self->receipt.start;
    self->segment_length = self->receipt.segment_length;
    const bool keeps_up = self->reel.end.passed - self->receipt.passed < LONGEST_LEAD &&
                          self->milestones.count < MOST_WAITING;
    pthread_mutex_unlock(&self->lock);
    return keeps_up;
}

bool recorder_publish(recorder *self) {
    return publish(self, false);
}

void recorder_close(recorder *self) {
    if (self->board) {
        empty_tap(self);
        look(self);
    }
    publish(self, true);
    let_go(self);
}
