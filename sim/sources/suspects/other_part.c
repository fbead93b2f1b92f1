/* Plays the tape with each other display in the place of one that it does not suit. */
#include "sim/sources/suspects/other_part.h"

#include "sim/sources/suspects/diags.h"
#include "sim/sources/suspects/fit.h"
#include "sim/sources/suspects/twin.h"

#include <stdio.h>
#include <stdlib.h>

enum { FEWEST_BYTES = 6 };

/* Without a candidate, the chip as it is. One that gets nothing fits nothing. */
static psim_fit try_on(const psim_tape *tape, const psim_chip *chip,
                       const psim_candidate *candidate, uint64_t seed) {
    char statement[160];
    if (candidate)
        snprintf(statement, sizeof statement, "%s %s%s start=unknown", chip->name,
                 candidate->part->name, candidate->options);
    psim_fit fit = {0};
    psim_fitting fitting;
    psim_board *board = psim_board_new(seed);
    if (board && psim_fitting_begin(&fitting, board, chip->name)) {
        psim_twin_recast(tape, board, chip->index, candidate ? statement : NULL, &fitting.enough);
        psim_finish(board);
        fit = psim_fitting_end(&fitting);
    }
    psim_board_free(board);
    fit.candidate = candidate ? *candidate : (psim_candidate){chip->part};
    return fit;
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

static psim_fit best_other(const psim_tape *tape, const psim_chip *chip, const psim_fit *own,
                           uint64_t seed) {
    const psim_traffic traffic = psim_board_traffic(tape->board);
    psim_candidates list = {0};
    psim_fit best = {0};
    const bool listed = psim_list_candidates(&list);
    for (size_t i = 0; listed && i < list.count; i++) {
        const psim_candidate *next = &list.items[i];
        const bool has_fourth_wire = chip->port.nine_bits && !next->nine_bits;
        if ((next->part == chip->part && !has_fourth_wire) || next->bus != chip->port.bus ||
            (next->bus == PSIM_BUS_I2C && !traffic.called[next->address]) ||
            (gets_same_bytes(chip, next) && psim_fit_lacks_commands(own)))
            continue;
        const psim_fit fit = try_on(tape, chip, next, seed);
        if (psim_fit_is_clean(&fit) && psim_fit_is_better(&fit, &best))
            best = fit;
    }
    free(list.items);
    return best;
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
    const psim_fit own = try_on(tape, chip, NULL, seed);
    const psim_fit best =
        psim_fit_is_clean(&own) && own.nonsense == 0 ? own : best_other(tape, chip, &own, seed);
    if (!best.candidate.part || !psim_fit_is_better(&best, &own))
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
