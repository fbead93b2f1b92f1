/* Follows the picture, and keeps what last changed each thing that can hide it. */
#include "models/ste2002/ste2002.h"

#include <string.h>

static ste_history *history_of(psim_chip *chip) {
    return &ste_of(chip)->advice.history;
}

/* ---- Ink ---- */

void psim_ste_look_for_ink(psim_chip *chip) {
    const psim_page_ram ram = ste_ram(chip);
    psim_history_catch_up(&history_of(chip)->picture, &ram);
}

void psim_ste_heed_stored(psim_chip *chip, unsigned cell, uint8_t byte, psim_time t) {
    const psim_page_ram ram = ste_ram(chip);
    psim_history_stored(chip, &history_of(chip)->picture, &ram, cell, byte,
                        &psim_ste_diags[STE_FLICKER], "STE2002 section 3", t);
}

ste_history psim_ste_history_now(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const psim_page_ram ram = ste_ram(chip);
    ste_history h = *history_of(chip);
    psim_history_catch_up(&h.picture, &ram);
    if (s->procedure != STE_NO_PROCEDURE)
        psim_history_changed(&h.picture, &ram, h.picture.sight.standing & ~(1U << PSIM_EMPTY),
                             &s->procedure_cause);
    return h;
}

/* ---- Registers, pins and options ---- */

static bool scans_same_rows(const ste_look *a, const ste_look *b) {
    return a->mux == b->mux && a->y_carriage == b->y_carriage && a->scroll == b->scroll &&
           a->my == b->my && a->pe == b->pe && a->pdc == b->pdc && a->pdy1 == b->pdy1 &&
           a->pdy2 == b->pdy2;
}

static void mark_rows_on_show(psim_chip *chip, psim_history *h) {
    const ste_look *look = &ste_of(chip)->look;
    memset(h->shown, 0, sizeof h->shown);
    for (unsigned line = 0; line < look->mux; line++) {
        const int row = psim_ste_line_row(chip, line);
        if (row >= 0)
            psim_history_show_row(h, &psim_ste_ram, (unsigned)row);
    }
}

static unsigned obstacles(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const ste_voltages v = psim_ste_voltages_for(chip, &s->look);
    return (unsigned)!chip->port.powered << PSIM_UNPOWERED |
           (unsigned)s->in_reset << STE_HELD_IN_RESET | (unsigned)s->look.pd << STE_POWERED_DOWN |
           (unsigned)(!s->look.d && !s->look.e) << STE_BLANK |
           (unsigned)(psim_ste_contrast(&v) < PSIM_POOR_CONTRAST / 2) << STE_WASHED_OUT;
}

static void mark_generator(ste_history *h, const ste_look *before, const ste_look *now, bool reset,
                           const psim_cause *cause) {
    for (unsigned pe = 0; pe < 2; pe++) {
        const ste_generator *old = &before->generator[pe];
        const ste_generator *new = &now->generator[pe];
        const bool changed[] = {[STE_CP] = old->cp != new->cp,
                                [STE_PRS] = old->prs != new->prs,
                                [STE_VOP] = old->vop != new->vop,
                                [STE_BS] = old->bs != new->bs};
        for (unsigned i = 0; i < STE_GENERATOR_REGISTERS; i++) {
            if (changed[i] || reset)
                h->set[pe][i] = *cause;
            h->tuned |= changed[i];
        }
    }
}

void psim_ste_heed_look(psim_chip *chip, const ste_look *before, const psim_cause *cause) {
    ste2002 *s = ste_of(chip);
    ste_history *h = history_of(chip);
    psim_history *picture = &h->picture;
    const psim_page_ram ram = ste_ram(chip);
    const bool reset = psim_is_reset(cause);
    psim_history_catch_up(picture, &ram);
    if (!before->pd && (before->d || before->e) && !ste_showing(chip))
        psim_unseen_switched_off(&s->advice.unseen, &ram);
    mark_generator(h, before, &s->look, reset, cause);
    if (reset || !scans_same_rows(before, &s->look))
        mark_rows_on_show(chip, picture);
    if (s->look.d || reset)
        picture->paper = s->look.e ? 0xFF : 0x00;
    picture->all_on = !s->look.d && s->look.e;

    const bool was_seen = !picture->sight.standing;
    psim_history_changed(picture, &ram, obstacles(chip), cause);
    h->tuned &= (picture->sight.standing >> STE_WASHED_OUT & 1U) && !reset;
    if (cause == &s->procedure_cause && was_seen && picture->sight.standing)
        psim_sight_wiped(chip, &picture->sight, &psim_ste_diags[STE_FLICKER], "STE2002 section 3",
                         0, cause);
}

void psim_ste_start_history(psim_chip *chip, psim_time t) {
    const psim_cause start = psim_cause_at(chip, PSIM_BY_POWER_UP, 0, t);
    psim_history_start(&history_of(chip)->picture);
    psim_ste_heed_look(chip, &ste_of(chip)->look, &start);
}
