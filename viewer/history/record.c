#include "viewer/history/record.h"

#include <stdio.h>

enum { LONGEST_LEAD = 1 << 23 }; /* entries */

#define RECORDED_EVENTS                                                                   \
    ((PSIM_EVENT_BIT(PSIM_EVENT_FINISH + 1) - 1) | PSIM_EVENT_BIT(PSIM_EVENT_I2C_START) | \
     PSIM_EVENT_BIT(PSIM_EVENT_DIAG))

/* psim_board_observe() has no event, so it goes on the tape with the input after it. A capture that
 * nothing follows thus keeps its last levels. */
static void note_observing(recorder *self, psim_time t) {
    const psim_recording *recording = psim_board_recording(self->board);
    if (recording && !self->observing)
        tape_add(&self->reel, self->reel.end.when.t,
                 &(tape_entry){TAPE_OBSERVE, .recording = *recording});
    else if (!recording && self->observing)
        tape_add(&self->reel, t, &(tape_entry){TAPE_RELEASE});
    self->observing = recording != NULL;
}

static void record_setting(recorder *self, const psim_event *event) {
    char option[4 * PSIM_NAME_SIZE];
    snprintf(option, sizeof option, "%s.%s", psim_board_chip(self->board, event->chip)->name,
             event->name);
    tape_add(&self->reel, event->t, &(tape_entry){TAPE_SET, .text = option, .value = event->text});
}

static void record_input(recorder *self, const psim_event *event) {
    tape *reel = &self->reel;
    note_observing(self, event->type == PSIM_EVENT_BURST ? event->burst->edges->t : event->t);
    switch (event->type) {
    case PSIM_EVENT_DRIVE:
        self->found.transaction += (reel->end.lines & ~event->lines & PSIM_SCE) != 0;
        tape_add_drive(reel, event->t, event->lines);
        break;
    case PSIM_EVENT_BURST:
        tape_add_edges(reel, event->burst->edges, event->burst->edge_count);
        break;
    case PSIM_EVENT_ORIGIN:
        pthread_mutex_lock(&self->lock); /* it may add a name */
        if (event->stack)
            tape_add_stack(reel, event->t, event->stack);
        else
            tape_add_origin(reel, event->t, event->text, event->value);
        pthread_mutex_unlock(&self->lock);
        break;
    case PSIM_EVENT_INPUT:
        tape_add(reel, event->t,
                 &(tape_entry){TAPE_INPUT, event_pin(event), (psim_level)event->value});
        break;
    case PSIM_EVENT_CHIP: {
        const bool leading = event->t == 0 && reel->end.cause.step == self->start.step;
        tape_add(reel, event->t, &(tape_entry){TAPE_CHIP, .text = event->text});
        if (leading)
            self->start = reel->end.when;
        break;
    }
    case PSIM_EVENT_SET:
        record_setting(self, event);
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

static void on_event(void *context, const psim_event *event) {
    recorder *self = context;
    if (event->type == PSIM_EVENT_DIAG) {
        pthread_mutex_lock(&self->lock);
        findings_add_diag(&self->found, tape_moment(&self->reel.end, event->since), event);
        pthread_mutex_unlock(&self->lock);
    } else if (event->type == PSIM_EVENT_I2C_START) {
        self->found.transaction++;
    } else if (event->type == PSIM_EVENT_FINISH) {
        tape_add(&self->reel, event->t, &(tape_entry){TAPE_FINISH});
    } else {
        record_input(self, event);
    }
}

void recorder_init(recorder *self) {
    *self = (recorder){0};
    pthread_mutex_init(&self->lock, NULL);
}

void recorder_free(recorder *self) {
    if (self->board)
        psim_board_unlisten(self->board, on_event, self);
    findings_free(&self->found);
    tape_free(&self->reel);
    pthread_mutex_destroy(&self->lock);
}

bool recorder_attach(recorder *self, psim_board *board) {
    self->board = board;
    if (psim_board_listen(board, RECORDED_EVENTS, on_event, self) != PSIM_OK)
        return false;
    psim_board_take_bursts(board, on_event, self);
    return true;
}

void recorder_note_failure(recorder *self, const char *file, unsigned line, const char *message) {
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

static bool publish(recorder *self, bool closed) {
    const psim_board *board = self->board;
    pthread_mutex_lock(&self->lock);
    if (board)
        self->published = (recorded){self->reel.end, psim_now(board), self->start,
                                     psim_board_seed(board), .lost = self->reel.out_of_memory};
    if (board && closed)
        findings_close(&self->found, board);
    self->published.closed = closed;
    const bool keeps_up = self->reel.end.when.step - self->surveyed < LONGEST_LEAD;
    pthread_mutex_unlock(&self->lock);
    return keeps_up;
}

bool recorder_publish(recorder *self) {
    return publish(self, false);
}

void recorder_close(recorder *self) {
    publish(self, true);
    if (self->board)
        psim_board_unlisten(self->board, on_event, self);
    self->board = NULL;
}
