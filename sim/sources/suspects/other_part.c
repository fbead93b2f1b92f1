/* Plays the tape with each other display in the place of one that it does not suit. */
#include "sim/sources/suspects/other_part.h"

#include "sim/sources/suspects/diags.h"
#include "sim/sources/suspects/fit.h"
#include "sim/sources/suspects/twin.h"

#include <stdio.h>
#include <stdlib.h>

enum { FEWEST_BYTES = 6 };

typedef struct {
    const psim_tape *tape;
    const psim_chip *chip;
    uint64_t seed;
    psim_fit own, best;
    psim_candidate candidate; /* that is being tried */
    psim_fitting fitting;
} search;

/* Without a statement, the chip as it is. One that gets nothing, or is given up, fits nothing. */
static psim_fit play(search *self, const char *statement, psim_twin_hope *hope) {
    psim_fit fit = {0};
    psim_board *board = psim_board_new(self->seed);
    if (board && psim_fitting_begin(&self->fitting, board, self->chip->name) &&
        psim_twin_recast(self->tape, board, self->chip->index, statement, hope, self)) {
        psim_finish(board);
        fit = psim_fitting_end(&self->fitting);
    }
    psim_board_free(board);
    fit.candidate = self->candidate;
    return fit;
}

/* A byte takes eight clocks of two edges, or one on the parallel bus. */
static uint64_t most_bytes(const search *self) {
    return self->tape->count / (self->chip->port.bus == PSIM_BUS_PARALLEL ? 2 : 16) + 1;
}

static bool may_win(const search *self, psim_fit so_far) {
    so_far.candidate = self->candidate;
    return psim_fit_may_be_clean(&so_far, most_bytes(self)) &&
           psim_fit_may_be_better(&so_far, &self->best) &&
           psim_fit_may_be_better(&so_far, &self->own);
}

static bool has_hope(void *context) {
    const search *self = context;
    return may_win(self, psim_fitting_so_far(&self->fitting));
}

static void try_candidate(search *self, const psim_candidate *candidate) {
    self->candidate = *candidate;
    if (!may_win(self, (psim_fit){0}))
        return;
    char statement[160];
    snprintf(statement, sizeof statement, "%s %s%s start=unknown", self->chip->name,
             candidate->part->name, candidate->options);
    const psim_fit fit = play(self, statement, has_hope);
    if (psim_fit_is_clean(&fit) && psim_fit_is_better(&fit, &self->best))
        self->best = fit;
}

/* What a vector expects, or the user waives, is no surprise. */
static bool is_in_trouble(psim_board *board, psim_chip *chip) {
    bool excused = false;
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++) {
        if (diag.severity != PSIM_NOTE && !diag.accepted)
            return true;
        excused |= diag.accepted;
    }
    char reason[PSIM_REASON_SIZE];
    return !excused && chip->part->why_invisible &&
           chip->part->why_invisible(chip, reason, psim_now(board));
}

static bool gets_same_bytes(const psim_chip *chip, const psim_candidate *other) {
    return other->nine_bits == chip->port.nine_bits &&
           (other->bus != PSIM_BUS_I2C || other->address == chip->port.address);
}

static bool is_worth_trying(const search *self, const psim_candidate *other) {
    const psim_chip *chip = self->chip;
    const bool has_fourth_wire = chip->port.nine_bits && !other->nine_bits;
    return (other->part != chip->part || has_fourth_wire) && other->bus == chip->port.bus &&
           (other->bus != PSIM_BUS_I2C ||
            psim_board_traffic(self->tape->board).called[other->address]) &&
           !(gets_same_bytes(chip, other) && psim_fit_lacks_commands(&self->own));
}

/* One with no part, unless another suits the traffic better than the chip itself. */
static psim_fit find_better(const psim_tape *tape, const psim_chip *chip, uint64_t seed) {
    search self = {tape, chip, seed, .candidate = {chip->part}};
    self.own = play(&self, NULL, NULL);
    if (psim_fit_is_clean(&self.own) && self.own.nonsense == 0)
        return self.best;
    psim_candidates list = {0};
    const bool listed = psim_list_candidates(&list, 1U << chip->port.bus);
    for (size_t i = 0; listed && i < list.count; i++)
        if (is_worth_trying(&self, &list.items[i]))
            try_candidate(&self, &list.items[i]);
    free(list.items);
    return psim_fit_is_better(&self.best, &self.own) ? self.best : (psim_fit){0};
}

/* With several, each has traffic that is not its own. */
static bool is_only_display(const psim_board *board, const psim_chip *chip) {
    for (int i = 0; i < psim_board_chip_count(board); i++) {
        const psim_chip *other = psim_board_chip(board, i);
        if (other != chip && other->part->ram && other->port.bus == chip->port.bus)
            return false;
    }
    return true;
}

bool psim_suspect_other_part(const psim_tape *tape, psim_chip *chip, uint64_t seed) {
    psim_board *board = tape->board;
    if (psim_board_traffic(board).bytes[chip->port.bus] < FEWEST_BYTES ||
        !is_only_display(board, chip) || !is_in_trouble(board, chip))
        return false;
    const psim_fit best = find_better(tape, chip, seed);
    if (!best.candidate.part)
        return false;
    const psim_time t = tape->marks.count ? tape->marks.items[0].t : 0;
    psim_finding finding = {&psim_suspect_diags[SUSPECT_OTHER_PART],
                            chip->index,
                            t,
                            "a guess, from trying the traffic on other parts",
                            .origin = psim_tape_origin(tape, t),
                            .held_back = true};
    if (best.candidate.part == chip->part) {
        finding.remedy = "select the driver's three-wire mode, or strap the chip for four wires";
        PSIM_RAISE(psim_board_host(board), finding,
                   "the traffic does not suit three-wire SPI, and is a clean set-up with bytes of "
                   "eight bits and a D/C wire; try --chip '%s %s%s'",
                   chip->name, chip->part->name, best.candidate.options);
        return true;
    }
    PSIM_RAISE(psim_board_host(board), finding,
               "the traffic does not suit the %s, and is a clean set-up for the %s: the driver may "
               "be for that chip; try --chip '%s %s%s'",
               chip->part->title, best.candidate.part->title, chip->name, best.candidate.part->name,
               best.candidate.options);
    return true;
}
