#include "sim/sources/suspects/fit.h"

#include "sim/sources/suspects/twin.h"
#include "sim/support/words.h"

#include <stdio.h>
#include <string.h>

enum { ENOUGH_BYTES = 8192, A_SET_UP = 4, LONGEST_SET_UP = 64, A_PICTURE = 128, SPARE_COLUMNS = 4 };
enum { LOOK_EVERY = 64 }; /* bytes of data; in a burst, at its end */

/* ---- Candidates ---- */

static const psim_option *option_of(const psim_part *part, const char *name) {
    const int index = psim_find_word(PSIM_NAMES(part->options), name);
    return index < 0 ? NULL : &part->options[index];
}

/* Only a chip knows its bus and its address, so one is made. */
static bool locate(psim_candidate *candidate) {
    char statement[128];
    snprintf(statement, sizeof statement, "it %s%s", candidate->part->name, candidate->options);
    psim_board *board = psim_board_new(1);
    const bool made = board && psim_add_chip(board, statement) == PSIM_OK;
    if (made) {
        candidate->bus = psim_board_chip(board, 0)->port.bus;
        candidate->nine_bits = psim_board_chip(board, 0)->port.nine_bits;
        candidate->address = psim_board_chip(board, 0)->port.address;
    }
    psim_board_free(board);
    return made;
}

static bool add_addresses(psim_candidates *list, const psim_part *part, const char *bus,
                          const char *variant) {
    const psim_option *strap = option_of(part, "sa");
    for (unsigned sa = 0; sa <= (strap ? (unsigned)strap->max : 0); sa++) {
        psim_candidate *next = PSIM_PUSH(*list);
        if (!next)
            return false;
        char address[16] = "";
        if (sa > 0)
            snprintf(address, sizeof address, " sa=%u", sa);
        next->part = part;
        next->is_variant = *variant;
        snprintf(next->interface, sizeof next->interface, "%.15s", bus);
        snprintf(next->options, sizeof next->options, " bus=%.15s%s%s%.24s", bus, address,
                 *variant ? " " : "", variant);
        if (!locate(next))
            return false;
        if (next->bus != PSIM_BUS_I2C)
            break;
    }
    return true;
}

/* An interface's name begins with that of its bus. */
static bool is_wanted(const char *interface, unsigned buses) {
    for (psim_bus_kind bus = 0; bus < PSIM_BUS_COUNT; bus++)
        if (psim_after(interface, psim_bus_names[bus]))
            return buses >> bus & 1U;
    return true;
}

static bool add_part(psim_candidates *list, const psim_part *part, unsigned buses) {
    char words[64];
    snprintf(words, sizeof words, "%s", option_of(part, "bus")->words);
    char *rest = words;
    for (const char *bus; (bus = psim_next_word(&rest));)
        if (is_wanted(bus, buses) &&
            (!add_addresses(list, part, bus, "") ||
             (part->variant && !add_addresses(list, part, bus, part->variant))))
            return false;
    return true;
}

bool psim_list_candidates(psim_candidates *list, unsigned buses) {
    for (const psim_part *const *part = psim_parts; *part; part++)
        if ((*part)->ram && option_of(*part, "bus") && !add_part(list, *part, buses))
            return false;
    return true;
}

/* ---- Watching ---- */

psim_taken_as psim_took(const char *action) {
    if (strcmp(action, "write data") == 0)
        return PSIM_TOOK_DATA;
    if (psim_after(action, "control") || strstr(action, "read"))
        return PSIM_TOOK_FRAMING;
    if (strcmp(action, "argument") == 0)
        return PSIM_TOOK_ARGUMENT;
    const bool junk = strcmp(action, "reserved") == 0 || strcmp(action, "undefined") == 0 ||
                      strcmp(action, "dropped") == 0;
    return junk ? PSIM_TOOK_JUNK : PSIM_TOOK_COMMAND;
}

static void look(psim_fitting *self, psim_chip *chip, psim_time t) {
    char reason[PSIM_REASON_SIZE];
    if (!self->fit.visible)
        self->fit.visible =
            !(chip->part->why_invisible && chip->part->why_invisible(chip, reason, t)) &&
            psim_shows_picture(chip, t);
}

static void count_meaning(psim_fitting *self, const char *name) {
    unsigned *count = &self->fit.meanings;
    for (unsigned i = 0; i < *count; i++)
        if (strcmp(self->meanings[i], name) == 0)
            return;
    if (*count < PSIM_MOST_MEANINGS)
        self->meanings[(*count)++] = name;
}

static void count_data(psim_fitting *self, uint64_t count) {
    psim_fit *fit = &self->fit;
    fit->data += count;
    fit->runs += self->run == 0;
    self->run += count;
    fit->longest_run = self->run > fit->longest_run ? self->run : fit->longest_run;
}

static void take_action(psim_fitting *self, const psim_event *event) {
    psim_fit *fit = &self->fit;
    psim_chip *chip = psim_board_chip(self->board, event->chip);
    const psim_taken_as took = psim_took(event->name);
    if (!psim_same_word(chip->name, self->name))
        return;
    if (took == PSIM_TOOK_FRAMING) {
        fit->framing += psim_after(event->name, "control:") != 0;
        return;
    }
    /* A picture may be cleared or switched off before the end. */
    if (took == PSIM_TOOK_DATA ? fit->data % LOOK_EVERY == 0
                               : fit->data > 0 || fit->commands <= LONGEST_SET_UP)
        look(self, chip, event->t);
    if (took == PSIM_TOOK_DATA) {
        count_data(self, 1);
        return;
    }
    fit->commands++;
    self->run = 0;
    fit->dropped += strcmp(event->name, "dropped") == 0;
    if (took == PSIM_TOOK_COMMAND)
        count_meaning(self, event->name);
}

static void take_burst(psim_fitting *self, const psim_burst *burst, psim_time t) {
    psim_chip *chip = psim_board_find_chip(self->board, self->name);
    if (!chip || !(burst->chips >> (unsigned)chip->index & 1U))
        return;
    if ((self->fit.data + LOOK_EVERY - 1) % LOOK_EVERY + burst->count >= LOOK_EVERY)
        look(self, chip, t);
    count_data(self, burst->count);
}

static void on_action(void *context, const psim_event *event) {
    psim_fitting *self = context;
    if (event->type == PSIM_EVENT_BURST)
        take_burst(self, event->burst, event->t);
    else if (event->type == PSIM_EVENT_I2C_BYTE)
        self->fit.framing += event->address;
    else
        take_action(self, event);
    self->enough = self->fit.data >= ENOUGH_BYTES || self->fit.commands >= ENOUGH_BYTES;
}

bool psim_fitting_begin(psim_fitting *fitting, psim_board *board, const char *name) {
    *fitting = (psim_fitting){.board = board, .name = name};
    const uint32_t events = PSIM_EVENT_BIT(PSIM_EVENT_ACTION) | PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE);
    if (psim_board_listen(board, events, on_action, fitting) != PSIM_OK)
        return false;
    psim_board_take_bursts(board, on_action, fitting);
    return true;
}

static bool is_among(const char *id, const char *globs) {
    char copy[128];
    snprintf(copy, sizeof copy, "%s", globs);
    char *rest = copy;
    for (const char *glob; (glob = psim_next_word(&rest));)
        if (psim_glob_match(glob, id))
            return true;
    return false;
}

static void weigh(psim_fit *fit, const psim_diag *diag) {
    if (is_among(diag->id, "*.t_* i2c.f_scl *.reset_short *.no_reset *.left_off"))
        return;
    fit->foreign |= is_among(diag->id, "*.column_offset *_driver");
    const bool is_unknown = is_among(diag->id, "*.reserved *.undefined");
    if (diag->severity == PSIM_NOTE && !is_unknown)
        return;
    if (is_unknown ||
        is_among(diag->id, "*.control_byte *.argument *.y_range *.swallowed replay.mismatch"))
        fit->nonsense += diag->count;
    else if (!diag->cause)
        fit->faults += diag->severity == PSIM_ERROR ? 2 : 1;
}

psim_fit psim_fitting_so_far(const psim_fitting *fitting) {
    psim_board *board = fitting->board;
    const psim_chip *chip = psim_board_find_chip(board, fitting->name);
    psim_fit fit = fitting->fit;
    psim_diag diag;
    fit.nonsense = fit.dropped;
    fit.sent = chip ? psim_board_bytes(board, chip->port.bus) : 0;
    fit.framing = chip && chip->port.bus == PSIM_BUS_I2C ? fit.framing : 0;
    for (size_t i = 0; chip && psim_get_diag(board, i, &diag); i++) {
        if (psim_same_word(diag.chip, fitting->name))
            weigh(&fit, &diag);
        else if (chip->port.bus == PSIM_BUS_SERIAL && strcmp(diag.id, "serial.partial_byte") == 0)
            fit.broken += diag.severity == PSIM_NOTE ? 0 : diag.count;
    }
    return fit;
}

psim_fit psim_fitting_end(psim_fitting *fitting) {
    psim_board *board = fitting->board;
    psim_board_unlisten(board, on_action, fitting);
    psim_chip *chip = psim_board_find_chip(board, fitting->name);
    fitting->fit = psim_fitting_so_far(fitting);
    if (!chip)
        return fitting->fit;
    psim_frame frame;
    chip->part->frame(chip, &frame, psim_now(board));
    fitting->fit.width = frame.width;
    look(fitting, chip, psim_now(board));
    return fitting->fit;
}

/* ---- Comparing ---- */

/* Most bytes are some command, so a few may be legal by chance. Drivers that work send a few that
 * are not. */
static bool makes_sense(const psim_fit *fit) {
    return fit->nonsense * 4 <= fit->commands;
}

/* Pixels that are taken for commands switch a display on sooner or later. */
static bool is_mostly_commands(const psim_fit *fit) {
    return fit->commands > 2 * (uint64_t)LONGEST_SET_UP + 8 * fit->data;
}

/* A real capture has its glitches, but words of another length break nearly every frame. */
static bool is_misframed(const psim_fit *fit) {
    return fit->broken > 4 + (fit->commands + fit->data) / 1024;
}

/* A capture may begin after the set-up, and a driver may never get its picture to show. Then it
 * takes an I2C address, or writes of whole banks, to tell it from other chips with like
 * commands. Those that take arguments as data have about one command for each run of it. */
static bool draws_unseen(const psim_fit *fit) {
    if (fit->data < A_PICTURE || fit->commands < 2 * fit->runs)
        return false;
    const bool on_i2c = fit->candidate.bus == PSIM_BUS_I2C;
    const bool is_wide = fit->longest_run >= fit->width;
    if (fit->meanings > A_SET_UP)
        return fit->nonsense * 8 <= fit->commands && (on_i2c || is_wide);
    return fit->meanings >= 2 && fit->nonsense == 0 &&
           (on_i2c || (is_wide && fit->longest_run % fit->width <= SPARE_COLUMNS));
}

bool psim_fit_is_plausible(const psim_fit *fit) {
    if (is_misframed(fit))
        return false;
    if (!fit->visible)
        return draws_unseen(fit);
    if (fit->data > 0)
        return fit->meanings >= A_SET_UP && makes_sense(fit) && !is_mostly_commands(fit);
    return fit->meanings > A_SET_UP && fit->nonsense * 16 <= fit->commands &&
           fit->commands <= LONGEST_SET_UP;
}

bool psim_fit_is_clean(const psim_fit *fit) {
    return fit->visible && psim_fit_is_plausible(fit) && fit->faults == 0 && !fit->foreign;
}

bool psim_fit_may_be_clean(const psim_fit *fit, uint64_t most_bytes) {
    const psim_fit at_best = {
        .commands = most_bytes, .nonsense = fit->nonsense, .broken = fit->broken};
    return !fit->foreign && !is_misframed(&at_best) && makes_sense(&at_best);
}

bool psim_fit_lacks_commands(const psim_fit *fit) {
    return fit->data > 0 && fit->sent < fit->data + fit->framing + A_SET_UP;
}

bool psim_fit_is_hopeless(const psim_fit *fit) {
    if (is_misframed(fit))
        return true;
    return fit->data + fit->dropped == 0 &&
           (fit->commands <= A_SET_UP || fit->commands > LONGEST_SET_UP);
}

/* A driver's own mistake costs its part a few points. Signs of another part's driver cost more. */
static uint64_t penalty(const psim_fit *fit) {
    const uint64_t nonsense =
        (fit->nonsense < 2 ? fit->nonsense : 2) + 8 * fit->nonsense / (fit->commands + 1);
    return 7U * fit->foreign + 2U * !fit->visible + fit->faults + nonsense;
}

bool psim_fit_may_be_better(const psim_fit *fit, const psim_fit *than) {
    const psim_fit at_best = {.commands = UINT32_MAX, .nonsense = fit->nonsense, .visible = true};
    const unsigned margin = fit->candidate.part == than->candidate.part;
    return !psim_fit_is_plausible(than) || penalty(&at_best) + margin <= penalty(than);
}

bool psim_fit_is_better(const psim_fit *fit, const psim_fit *than) {
    if (psim_fit_is_plausible(fit) != psim_fit_is_plausible(than))
        return psim_fit_is_plausible(fit);
    /* With no picture to go by, a whole set-up outweighs a few bytes that are legal by chance. */
    const bool both_blank = !fit->visible && !than->visible && fit->foreign == than->foreign;
    if (both_blank && (fit->meanings > 2 * than->meanings || than->meanings > 2 * fit->meanings))
        return fit->meanings > than->meanings;
    const bool same_part = fit->candidate.part == than->candidate.part;
    const unsigned margin = same_part ? 1 : fit->meanings >= than->meanings + 2 ? 0 : 2;
    return penalty(fit) + margin <= penalty(than);
}
