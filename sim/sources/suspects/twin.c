#include "sim/sources/suspects/twin.h"

#include "bus/stamp.h"
#include "sim/support/words.h"

#include <string.h>

/* Correct drivers of the OLEDs send a few undefined codes. */
enum { USUAL_UNDEFINED = 4 };
enum { LOOK_EVERY = 2048, MAX_MEANINGS = 32 };

static const char *const broken_ids[] = {"*.partial_byte",      "serial.mode", "serial.dc_mid_byte",
                                         "serial.not_selected", "i2c.stuck_*", "*.in_reset",
                                         "parallel.contention", NULL};
static const char *const nonsense_ids[] = {
    "*.reserved",       "*.y_range",    "*.busy",    "*.swallowed", "*.control_byte",
    "*.needs_power_up", "*.wrong_page", "*.garbled", "*.argument",  NULL};
static const char *const timing_ids[] = {"*.t_*", "i2c.f_scl", "i2c.spike", "*.reset_short", NULL};

typedef struct {
    const psim_tape *tape;
    psim_board *board;
    psim_bus_kind bus;
    psim_lines lines;
    bool until_lit;
    int recast; /* the chip that `statement` replaces */
    const char *statement;
    const char *meanings[MAX_MEANINGS];
    bool drawn; /* RAM was written, so what shows is more than its noise */
    psim_outcome outcome;
} twin;

static bool is_among(const char *id, const char *const *globs) {
    while (*globs && !psim_glob_match(*globs, id))
        globs++;
    return *globs != NULL;
}

static void count_meaning(twin *self, const char *name) {
    unsigned *count = &self->outcome.meanings;
    for (unsigned i = *count; i-- > 0;)
        if (strcmp(self->meanings[i], name) == 0)
            return;
    if (*count < MAX_MEANINGS)
        self->meanings[(*count)++] = name;
}

static void on_action(void *context, const psim_event *event) {
    twin *self = context;
    const bool is_burst = event->type == PSIM_EVENT_BURST;
    if ((is_burst ? event->burst->bus : psim_board_chip(self->board, event->chip)->port.bus) !=
        self->bus)
        return;
    self->drawn |= event->type != PSIM_EVENT_ACTION;
    if (event->type != PSIM_EVENT_RAM)
        count_meaning(self, is_burst ? "write data" : event->name);
}

static bool concerns_bus(const twin *self, const psim_diag *diag) {
    const char *bus = psim_bus_names[self->bus];
    return *diag->chip ? psim_board_find_chip(self->board, diag->chip)->port.bus == self->bus
                       : strncmp(diag->id, bus, strlen(bus)) == 0;
}

static bool was_accepted(const psim_board *board, const char *id) {
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        if (diag.accepted && strcmp(diag.id, id) == 0)
            return true;
    return false;
}

/* Clocks that may be for another device on the bus, or that only take SCLK to its idle level. */
static bool is_harmless(const psim_diag *diag) {
    return diag->severity == PSIM_NOTE &&
           (strcmp(diag->id, "serial.not_selected") == 0 ||
            (strcmp(diag->id, "serial.partial_byte") == 0 && diag->count == 1));
}

static void count_complaints(twin *self) {
    psim_outcome *outcome = &self->outcome;
    outcome->broken = outcome->nonsense = outcome->others = 0;
    uint64_t undefined = 0;
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(self->board, i, &diag); i++) {
        if (!concerns_bus(self, &diag) || is_among(diag.id, timing_ids) || is_harmless(&diag) ||
            was_accepted(self->tape->board, diag.id))
            continue;
        const bool broken = is_among(diag.id, broken_ids);
        undefined += psim_glob_match("*.undefined", diag.id) ? diag.count : 0;
        outcome->broken += broken ? diag.count : 0;
        if (broken || is_among(diag.id, nonsense_ids))
            outcome->nonsense += diag.count;
        else
            outcome->others += diag.severity != PSIM_NOTE;
    }
    outcome->nonsense += undefined > USUAL_UNDEFINED ? undefined - USUAL_UNDEFINED : 0;
}

bool psim_shows_picture(psim_chip *chip, psim_time t) {
    if (!chip->part->frame)
        return false;
    psim_frame frame;
    chip->part->frame(chip, &frame, t);
    return memchr(frame.pixels, !frame.pixels[0], (size_t)frame.width * frame.height);
}

static void look(twin *self) {
    const psim_traffic traffic = psim_board_traffic(self->board);
    psim_outcome *outcome = &self->outcome;
    outcome->bytes = traffic.bytes[self->bus];
    outcome->unselected = self->bus == PSIM_BUS_SERIAL ? traffic.unselected_clocks : 0;
    for (size_t address = 0; address < PSIM_I2C_ADDRESSES; address++)
        outcome->answered |= traffic.answered[address];
    for (int i = 0; i < psim_board_chip_count(self->board); i++) {
        psim_chip *chip = psim_board_chip(self->board, i);
        if (chip->port.bus != self->bus)
            continue;
        outcome->reached |= traffic.reached >> (unsigned)i & 1U;
        outcome->lit =
            outcome->lit || (self->drawn && psim_shows_picture(chip, psim_now(self->board)));
    }
    count_complaints(self);
}

static void act(twin *self, const psim_act *what, psim_lines lines) {
    psim_board *board = self->board;
    psim_recording recording = what->recording;
    switch (what->kind) {
    case PSIM_ACT_CHIP:
        psim_add_chip(board, self->statement && psim_board_chip_count(board) == self->recast
                                 ? self->statement
                                 : what->text);
        break;
    case PSIM_ACT_PIN:
        psim_pin_set(board, what->pin, what->level);
        break;
    case PSIM_ACT_SET:
        psim_set(board, what->text, what->value);
        break;
    case PSIM_ACT_WIRES:
        psim_wires(board, what->text);
        break;
    case PSIM_ACT_FAULT:
        psim_inject(board, what->text);
        break;
    case PSIM_ACT_SETTLE:
        psim_board_settle(board);
        break;
    case PSIM_ACT_OBSERVE:
    case PSIM_ACT_RELEASE:
        recording.initial = lines & PSIM_ALL_LINES;
        psim_board_observe(board, what->kind == PSIM_ACT_OBSERVE ? &recording : NULL);
        self->lines = lines;
        break;
    }
}

static void take_step(twin *self, const psim_step *step) {
    const bool moves_reset = step->act || ((step->lines ^ self->lines) & PSIM_TAPE_RESET);
    if (moves_reset || step->lines == self->lines)
        psim_advance(self->board, step->t);
    if (step->act)
        act(self, &self->tape->acts.items[step->act - 1], step->lines);
    if (moves_reset && self->tape->reset >= 0)
        psim_pin_set(self->board, self->tape->reset,
                     step->lines & PSIM_TAPE_RESET ? PSIM_HIGH : PSIM_LOW);
    if ((step->lines ^ self->lines) & PSIM_ALL_LINES)
        psim_drive(self->board, step->t, step->lines & PSIM_ALL_LINES);
    self->lines = step->lines;
}

_Static_assert(sizeof(psim_step) == sizeof(psim_edge) &&
                   offsetof(psim_step, lines) == offsetof(psim_edge, lines),
               "a step without its act is an edge");

/* Makes edges of the steps, and returns their bits that are more than that: acts, and a reset line
 * that is not as `reset`. */
PSIM_INLINE uint64_t copy_steps(psim_edge *edges, const psim_step *steps, size_t count,
                                psim_lines reset) {
    const psim_stamp flip = psim_stamp_of(0, reset);
    psim_stamp all = {0};
#pragma GCC unroll 16
    for (size_t i = 0; i < count; i++) {
        psim_stamp stamp;
        memcpy(&stamp, &steps[i], sizeof stamp);
        psim_put_stamp(&edges[i], stamp ^= flip);
        all |= stamp;
    }
    return all[1] & ~psim_stamp_of(0, PSIM_ALL_LINES)[1];
}

/* Feeds the steps that only move lines or let time pass, up to the first other one. Returns how
 * many. */
static size_t feed(twin *self, const psim_step *steps, size_t count) {
    enum { AT_ONCE = 16 };
    psim_edge edges[LOOK_EVERY];
    count = count < LOOK_EVERY ? count : LOOK_EVERY;
    const psim_lines reset = self->lines & PSIM_TAPE_RESET;
    size_t i = 0;
    while (i + AT_ONCE <= count && !copy_steps(edges + i, steps + i, AT_ONCE, reset))
        i += AT_ONCE;
    while (i < count && !copy_steps(edges + i, steps + i, 1, reset))
        i++;
    if (i > 0) {
        self->lines = steps[i - 1].lines;
        psim_feed(self->board, edges, i);
    }
    return i;
}

static void take_steps(twin *self, const psim_step *steps, size_t count) {
    for (size_t i = 0; (i += feed(self, steps + i, count - i)) < count;)
        take_step(self, &steps[i++]);
}

static void play(twin *self, const psim_step *steps, uint64_t patience) {
    const psim_tape *tape = self->tape;
    take_steps(self, tape->steps, tape->from);
    /* A draft's lines may rest at other levels. Getting there must clock no bit in. */
    if (steps[0].lines != self->lines)
        take_step(self, &(psim_step){steps[0].t, steps[0].lines | PSIM_SCE});
    size_t left = tape->count - tape->from;
    for (; left >= LOOK_EVERY; left -= LOOK_EVERY, steps += LOOK_EVERY) {
        take_steps(self, steps, LOOK_EVERY);
        look(self);
        if (self->outcome.nonsense > patience || (self->until_lit && self->outcome.lit))
            return;
    }
    take_steps(self, steps, left);
    if (!tape->cut)
        psim_finish(self->board);
    look(self);
}

static bool run(twin *self, const psim_step *steps, uint64_t seed, uint64_t patience) {
    const uint32_t events = PSIM_EVENT_BIT(PSIM_EVENT_ACTION) | PSIM_EVENT_BIT(PSIM_EVENT_RAM);
    self->board = psim_board_new(seed);
    self->lines = PSIM_IDLE | PSIM_TAPE_RESET;
    const bool made =
        self->board && psim_board_listen(self->board, events, on_action, self) == PSIM_OK;
    if (made) {
        psim_board_take_bursts(self->board, on_action, self);
        psim_board_master_alone(self->board);
        play(self, steps, patience);
    }
    psim_board_free(self->board);
    return made;
}

bool psim_twin_play(const psim_tape *tape, const psim_step *steps, psim_bus_kind bus, uint64_t seed,
                    uint64_t patience, psim_outcome *outcome) {
    twin self = {.tape = tape, .bus = bus};
    const bool made = run(&self, steps, seed, patience);
    *outcome = self.outcome;
    return made;
}

bool psim_twin_recast(const psim_tape *tape, psim_board *board, int chip, const char *statement,
                      psim_twin_hope *hope, void *context) {
    twin self = {.tape = tape,
                 .board = board,
                 .lines = PSIM_IDLE | PSIM_TAPE_RESET,
                 .recast = chip,
                 .statement = statement};
    psim_board_master_alone(board);
    for (size_t i = 0; i < tape->from; i++)
        if (tape->steps[i].act || !statement)
            take_step(&self, &tape->steps[i]);
    /* Most hopes end early, if at all. */
    for (size_t i = tape->from, span = LOOK_EVERY / 2; i < tape->count;
         i += span, span += span / 2) {
        if (hope && i > tape->from && !hope(context))
            return false;
        take_steps(&self, tape->steps + i, tape->count - i < span ? tape->count - i : span);
    }
    psim_board_settle(board);
    return true;
}

bool psim_twin_stays_blank(const psim_tape *tape, psim_bus_kind bus, uint64_t seed,
                           psim_outcome *outcome) {
    twin self = {.tape = tape, .bus = bus, .until_lit = true};
    const bool made = run(&self, tape->steps + tape->from, seed, UINT64_MAX);
    *outcome = self.outcome;
    return made && !outcome->lit;
}
