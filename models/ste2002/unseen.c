/* Why nothing is visible, and which byte made it so. */
#include "models/ste2002/ste2002.h"

#include <stdio.h>
#include <stdlib.h>

/* With fewer bytes than this drawn and never shown, it may only be a test of the RAM. */
enum { A_PICTURE_OF_BYTES = 512 };
/* A VOP this close to the best is a matter of taste. */
enum { VOP_LEEWAY = 8 };

static const char *const why_off[] = {[PSIM_UNPOWERED] = "it has no power",
                                      [STE_HELD_IN_RESET] = "RES is low",
                                      [STE_POWERED_DOWN] = "it is in power-down (PD=1)",
                                      [STE_BLANK] = "the display is blank (D=0, E=0)"};

/* A command that may have been meant to switch a blank display on; or NULL. */
static const psim_cause *stray_command(psim_chip *chip, unsigned obstacle) {
    const psim_cause *stray = &ste_of(chip)->advice.stray_display_control;
    return obstacle == STE_BLANK && stray->by != PSIM_BY_NOTHING ? stray : NULL;
}

/* ---- A picture that was never shown ---- */

/* Only what is missing: the voltages, PD=0 and page 0, display control. */
static ste_clause how_to_switch_on(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const char *display = s->look.d || s->look.e ? "" : " 0x0C";
    ste_clause clause;
    if (!psim_ste_needs_cure(chip) && (s->look.pd || s->h != 0))
        snprintf(clause.text, sizeof clause.text, "; send 0x%02X%s", psim_ste_function_set(chip, 0),
                 display);
    else if (!psim_ste_needs_cure(chip))
        snprintf(clause.text, sizeof clause.text, "; send%s", display);
    else
        snprintf(clause.text, sizeof clause.text, "; %.180s%s", psim_ste_show_cure(chip).text,
                 psim_ste_find_cure(chip).found ? display : "");
    return clause;
}

static const char *remedy_for(psim_chip *chip, const psim_cause *cause) {
    if (cause->by == PSIM_BY_RESET)
        return "reset the chip first, and then set it up and draw";
    if (ste_of(chip)->advice.unseen.was_on)
        return "the display was on until this command: leave it out, or undo it after drawing";
    if (psim_ste_undefined_cell(chip) >= 0)
        return "write all the RAM that is scanned, the icon row too; then send what the message "
               "names";
    return NULL;
}

static void report_left_off(psim_chip *chip, uint64_t unseen) {
    const ste2002 *s = ste_of(chip);
    const ste_advice *a = &s->advice;
    const unsigned obstacle = psim_first_obstacle(&a->history.picture);
    const psim_cause *cause = &a->history.picture.sight.began[obstacle];
    const psim_cause *stray = stray_command(chip, obstacle);
    cause = stray ? stray : s->in_reset ? cause : psim_unseen_blame(&a->unseen, cause);

    psim_finding finding = STE_BLAME(chip, STE_LEFT_OFF, "sections 4.1 and 4.2", cause);
    finding.as_note = unseen < A_PICTURE_OF_BYTES || psim_ste_set_up_unseen(chip);
    finding.remedy = stray ? NULL : remedy_for(chip, cause);
    const bool advises = stray || !(a->unseen.was_on || cause->by == PSIM_BY_RESET);
    PSIM_RAISE(chip->host, finding, "%s got %llu byte%s of RAM data and never showed %s: %s%s%s",
               chip->name, (unsigned long long)unseen, unseen == 1 ? "" : "s",
               unseen == 1 ? "it" : "them", why_off[obstacle],
               stray ? ", and this command came on page 1 (H=1), where it sets DO" : "",
               advises ? how_to_switch_on(chip).text : "");
}

void psim_ste_check_left_off(psim_chip *chip) {
    const ste_advice *a = &ste_of(chip)->advice;
    const psim_page_ram ram = ste_ram(chip);
    const uint64_t unseen =
        psim_unseen_bytes(&a->unseen, &a->history.picture, &ram, A_PICTURE_OF_BYTES);
    if (chip->port.powered && unseen)
        report_left_off(chip, unseen);
}

/* ---- A glass that is washed out ---- */

static uint8_t *register_of(ste_generator *generator, unsigned index) {
    uint8_t *const registers[] = {[STE_CP] = &generator->cp,
                                  [STE_PRS] = &generator->prs,
                                  [STE_VOP] = &generator->vop,
                                  [STE_BS] = &generator->bs};
    return registers[index];
}

static bool is_wrong(psim_chip *chip, ste_cure *cure, unsigned index) {
    const int value = *register_of(ste_generator_of(ste_of(chip)), index);
    if (index != STE_BS && ste_external(chip))
        return false;
    if (index == STE_CP)
        return value != STE_CP_AUTOMATIC && value + 2 < (int)cure->factor;
    return abs(value - *register_of(&cure->generator, index)) > (index == STE_VOP ? VOP_LEEWAY : 0);
}

static bool cures_alone(psim_chip *chip, ste_cure *cure, unsigned index) {
    ste_look look = ste_of(chip)->look;
    *register_of(&look.generator[look.pe], index) = *register_of(&cure->generator, index);
    const ste_voltages v = psim_ste_voltages_for(chip, &look);
    return psim_ste_contrast(&v) >= PSIM_POOR_CONTRAST / 2;
}

/* The register to blame: the latest whose right value alone would bring the picture back; else a
 * wrong one that the driver chose; else one that it left out. -1 if none is wrong. */
static int culprit(psim_chip *chip, const ste_history *h) {
    static const unsigned likeliest_first[] = {STE_VOP, STE_PRS, STE_CP};
    const psim_cause *set = h->set[ste_of(chip)->look.pe];
    ste_cure cure = psim_ste_find_cure(chip);
    if (!cure.found)
        return -1;
    int alone = -1;
    for (unsigned i = 0; i < STE_GENERATOR_REGISTERS; i++)
        if (is_wrong(chip, &cure, i) && cures_alone(chip, &cure, i) &&
            (alone < 0 || set[i].t > set[alone].t))
            alone = (int)i;
    if (alone >= 0)
        return alone;
    int left_out = -1;
    for (size_t i = 0; i < PSIM_COUNT(likeliest_first); i++) {
        const unsigned index = likeliest_first[i];
        if (!is_wrong(chip, &cure, index))
            continue;
        if (set[index].by == PSIM_BY_COMMAND)
            return (int)index;
        left_out = left_out < 0 ? (int)index : left_out;
    }
    return left_out;
}

static ste_clause why_washed_out(psim_chip *chip) {
    const ste_voltages v = psim_ste_voltages(chip);
    const psim_shown vlcd = psim_show(v.vlcd, PSIM_UNIT_VOLT);
    ste_clause clause;
    if (v.vlcd == 0 && v.programmed == 0)
        snprintf(clause.text, sizeof clause.text, "the charge pump is off (PRS=0, VOP=0)");
    else if (!ste_external(chip) && !ste_has_vdd2(chip))
        snprintf(clause.text, sizeof clause.text, "the charge pump has no VDD2");
    else if (!ste_external(chip) && psim_outside(v.programmed, 0, v.ceiling) &&
             psim_ste_is_pale(&v))
        snprintf(clause.text, sizeof clause.text, "a pump factor of %u holds VLCD down to %s",
                 v.factor, vlcd.text);
    else
        snprintf(clause.text, sizeof clause.text,
                 "a VLCD of %s at a bias of 1/%u leaves the glass all %s", vlcd.text, v.bias_n + 4,
                 psim_ste_is_pale(&v) ? "clear" : "dark");
    return clause;
}

static void tell_washed_out(psim_chip *chip, const ste_history *h, char *reason) {
    static const char *const links[] = {[STE_CP] = ", with CP as set by ",
                                        [STE_PRS] = ", with PRS as set by ",
                                        [STE_VOP] = ", with VOP as set by ",
                                        [STE_BS] = ", with BS as set by "};
    const int index = h->tuned ? culprit(chip, h) : -1;
    psim_sight_tell(chip, &h->picture.sight, why_washed_out(chip).text,
                    index < 0 ? ", ever since " : links[index],
                    index < 0 ? &h->picture.sight.began[STE_WASHED_OUT]
                              : &h->set[ste_of(chip)->look.pe][index],
                    reason);
}

/* ---- The last line of a report ---- */

bool psim_ste_why_invisible(psim_chip *chip, char *reason, psim_time t) {
    psim_ste_catch_up(chip, t);
    const ste_history h = psim_ste_history_now(chip);
    const unsigned obstacle = psim_first_obstacle(&h.picture);
    const psim_cause *cause = &h.picture.sight.began[obstacle];
    const psim_cause *stray = stray_command(chip, obstacle);
    const psim_page_ram ram = ste_ram(chip);
    if (psim_ste_leaves_dc(chip))
        return snprintf(reason, PSIM_REASON_SIZE, "it has had no clock since %s",
                        psim_show_time(ste_of(chip)->clock.since).text) > 0;
    if (obstacle == PSIM_EMPTY)
        return psim_tell_empty(chip, &ste_of(chip)->advice.unseen, &h.picture, &ram, reason, t);
    if (psim_ste_set_up_unseen(chip))
        psim_tell_set_up_unseen(reason);
    else if (stray)
        psim_sight_tell(chip, &h.picture.sight,
                        "the display is blank (D=0, E=0); on page 1 (H=1), the code that would "
                        "switch it on sets DO",
                        ", and so did ", stray, reason);
    else if (obstacle == STE_WASHED_OUT)
        tell_washed_out(chip, &h, reason);
    else
        psim_sight_tell(chip, &h.picture.sight, why_off[obstacle], ", ever since ", cause, reason);
    return true;
}
