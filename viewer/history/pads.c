#include "viewer/history/pads.h"

#include "viewer/history/search.h"

#include "sim/support/words.h"

#include <math.h>
#include <stdlib.h>

/* Between the part's own steps, for what the buses change. */
enum { LOOKS = 512 };

static psim_probe_ref pad_probe(const history *past, int chip, const char *name, int pad) {
    return (psim_probe_ref){
        chip, psim_find_word(PSIM_NAMES(past->outline.chips[chip].part->probes), name),
        (unsigned)pad};
}

/* NULL while it is not on the board. */
static psim_chip *chip_now(const history *past, int chip) {
    return chip < psim_board_chip_count(past->board) ? psim_board_chip(past->board, chip) : NULL;
}

static bool trace(pixel_waves *waves, history *past) {
    const int index = waves->asked.chip;
    const psim_pad_info *pads = past->outline.chips[index].part->pads;
    const psim_probe_ref row = pad_probe(past, index, pads->row_probe, waves->row_pad);
    const psim_probe_ref column = pad_probe(past, index, pads->column_probe, waves->asked.x);
    history_seek(past, moment_at(waves->from));
    for (psim_time t = waves->from, next = 0; t < waves->to; t = next) {
        history_play_to(past, moment_at(t));
        psim_chip *chip = chip_now(past, index);
        pad_step *added = PSIM_PUSH(waves->steps);
        if (!added)
            return false;
        *added = chip ? (pad_step){t, history_read(past, &row), history_read(past, &column)}
                      : (pad_step){t};
        next = psim_min(t + (waves->to - waves->from) / LOOKS + 1, waves->to);
        next = chip ? psim_min(next, psim_chip_next_step(chip, (unsigned)row.probe, t)) : next;

        const double across = added->column - added->row;
        const double share = (double)(next - t) / (double)(waves->to - waves->from);
        waves->mean += across * share;
        waves->rms += across * across * share;
        waves->peak = fmax(waves->peak, fmax(added->row, added->column));
    }
    waves->rms = sqrt(waves->rms);
    return true;
}

bool pads_fill(pixel_waves *waves, history *past, pixel_query asked) {
    if (waves->to && waves->asked.chip == asked.chip && waves->asked.x == asked.x &&
        waves->asked.line == asked.line && waves->asked.until == asked.until)
        return true;
    pads_free(waves);
    const psim_time span = 2 * search_frame_period(past, asked.chip, moment_at(asked.until));
    const psim_pad_info *pads = past->outline.chips[asked.chip].part->pads;
    psim_chip *chip = chip_now(past, asked.chip);
    waves->asked = asked;
    waves->row_pad = !chip           ? -1
                     : pads->row_pad ? pads->row_pad(chip, (unsigned)asked.line)
                                     : asked.line;
    waves->from = asked.until > past->start.t + span ? asked.until - span : past->start.t;
    waves->to = psim_min(waves->from + span, past->end.t);
    return waves->row_pad < 0 || trace(waves, past);
}

void pads_free(pixel_waves *waves) {
    free(waves->steps.items);
    *waves = (pixel_waves){0};
}
