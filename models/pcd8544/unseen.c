/* Why nothing is visible, and which byte made it so. */
#include "models/pcd8544/pcd8544.h"

#include <stdio.h>

static const char *const why_off[] = {[PSIM_UNPOWERED] = "it has no power",
                                      [PCD_HELD_IN_RESET] = "RES is low",
                                      [PCD_POWERED_DOWN] = "it is in power-down (PD=1)",
                                      [PCD_STOPPED] = "its clock is stopped",
                                      [PCD_BLANK] = "the display is blank (D=0, E=0)"};

static bool is_washed_out(const psim_chip *chip, const pcd_look *look) {
    const pcd_voltages v = psim_pcd_voltages_for(chip, look);
    return pcd_contrast(&v) < PSIM_POOR_CONTRAST / 2;
}

static unsigned obstacles(psim_chip *chip) {
    const pcd8544 *s = pcd_of(chip);
    return (unsigned)!chip->port.powered << PSIM_UNPOWERED |
           (unsigned)s->in_reset << PCD_HELD_IN_RESET | (unsigned)s->look.pd << PCD_POWERED_DOWN |
           (unsigned)!pcd_clocked(chip) << PCD_STOPPED |
           (unsigned)(!s->look.d && !s->look.e) << PCD_BLANK |
           (unsigned)is_washed_out(chip, &s->look) << PCD_WASHED_OUT;
}

void psim_pcd_follow_picture(psim_chip *chip, const pcd_look *before, const psim_cause *cause) {
    pcd8544 *s = pcd_of(chip);
    pcd_advice *a = &s->advice;
    const psim_page_ram ram = pcd_ram(chip);
    const bool reset = psim_is_reset(cause);
    psim_history_catch_up(&a->history, &ram);
    if (!before->pd && (before->d || before->e) && !pcd_showing(chip))
        psim_unseen_switched_off(&a->unseen, &ram);
    if (reset || before->vop != s->look.vop)
        a->vop_set = *cause;
    if (reset || before->bs != s->look.bs)
        a->bias_set = *cause;
    if (reset || s->look.d)
        a->history.paper = s->look.e ? 0xFF : 0x00;
    a->history.all_on = !s->look.d && s->look.e;
    psim_history_changed(&a->history, &ram, obstacles(chip), cause);
}

/* Whether a command with H=1 may have been meant to switch a blank display on. */
static bool has_stray_command(const pcd_advice *a, unsigned obstacle) {
    return obstacle == PCD_BLANK && a->stray_display_control.by != PSIM_BY_NOTHING;
}

/* ---- A picture that was never shown ---- */

/* Only what is missing: the voltages, PD=0 and H=0, display control. */
static pcd_clause how_to_switch_on(psim_chip *chip) {
    const pcd8544 *s = pcd_of(chip);
    const pcd_voltages v = psim_pcd_voltages_for(chip, &s->look);
    const char *display = s->look.d || s->look.e ? "" : " 0x0C";
    pcd_clause clause;
    if (pcd_contrast(&v) < PSIM_POOR_CONTRAST)
        snprintf(clause.text, sizeof clause.text, "; %.140s%s%s", psim_pcd_show_cure(chip).text,
                 *display ? ", then" : "", display);
    else if (s->look.pd || s->h)
        snprintf(clause.text, sizeof clause.text, "; send 0x%02X%s", 0x20U | (unsigned)s->v << 1U,
                 display);
    else
        snprintf(clause.text, sizeof clause.text, "; send%s", display);
    return clause;
}

static const char *remedy_for(psim_chip *chip, const psim_cause *cause) {
    if (cause->by == PSIM_BY_RESET)
        return "reset the chip first, and then set it up and draw";
    if (pcd_of(chip)->advice.unseen.was_on)
        return "the display was on until this command: leave it out, or undo it after drawing";
    return psim_pcd_undefined_cell(chip) >= 0
               ? "write all 504 bytes of RAM; then send what the message names"
               : NULL;
}

void psim_pcd_check_left_off(psim_chip *chip) {
    const pcd8544 *s = pcd_of(chip);
    const pcd_advice *a = &s->advice;
    const psim_page_ram ram = pcd_ram(chip);
    const uint64_t unseen = psim_unseen_bytes(&a->unseen, &a->history, &ram, PCD_CELLS);
    if (!chip->port.powered || pcd_showing(chip) || !unseen)
        return;
    const unsigned first = psim_first_obstacle(&a->history);
    const unsigned obstacle = first == PCD_STOPPED ? PCD_BLANK : first;
    const psim_cause *cause = &a->history.sight.began[obstacle];
    const bool stray = has_stray_command(a, obstacle);
    cause = stray         ? &a->stray_display_control
            : s->in_reset ? cause
                          : psim_unseen_blame(&a->unseen, cause);

    psim_finding finding = PCD_BLAME(chip, PCD_LEFT_OFF, "sections 8.2 to 8.4", cause);
    finding.as_note = unseen < PCD_CELLS || a->joined;
    finding.remedy = stray ? NULL : remedy_for(chip, cause);
    const bool advises = stray || !(a->unseen.was_on || cause->by == PSIM_BY_RESET);
    PSIM_RAISE(chip->host, finding, "%s got %llu byte%s of RAM data and never showed %s: %s%s%s",
               chip->name, (unsigned long long)unseen, unseen == 1 ? "" : "s",
               unseen == 1 ? "it" : "them", why_off[obstacle],
               stray ? ", and this command came with H=1, where it is reserved" : "",
               advises ? how_to_switch_on(chip).text : "");
}

/* ---- The last line of a report ---- */

static void tell_washed_out(psim_chip *chip, const psim_sight *sight, char *reason) {
    const pcd8544 *s = pcd_of(chip);
    const pcd_voltages v = psim_pcd_voltages(chip);
    const psim_cause *began = &sight->began[PCD_WASHED_OUT];
    pcd_look usual_bias = s->look;
    usual_bias.bs = 3;
    pcd_clause clause = {"the charge pump is off (VOP=0)"};
    if (v.vlcd > 0)
        snprintf(clause.text, sizeof clause.text,
                 "a VLCD of %s at a bias of 1/%u leaves the glass all %s",
                 psim_show(v.vlcd, PSIM_UNIT_VOLT).text, v.bias_n + 4,
                 pcd_is_pale(&v) ? "clear" : "dark");
    const bool bias_alone = !is_washed_out(chip, &usual_bias);
    if (began->by == PSIM_BY_OPTION || (pcd_external(chip) && !bias_alone))
        psim_sight_tell(chip, sight, clause.text, ", ever since ", began, reason);
    else if (bias_alone && began->t != s->advice.vop_set.t)
        psim_sight_tell(chip, sight, clause.text, ", with BS as set by ", &s->advice.bias_set,
                        reason);
    else
        psim_sight_tell(chip, sight, clause.text, ", with VOP as set by ", &s->advice.vop_set,
                        reason);
}

bool psim_pcd_why_invisible(psim_chip *chip, char *reason, psim_time t) {
    const pcd_advice *a = &pcd_of(chip)->advice;
    const psim_page_ram ram = pcd_ram(chip);
    psim_history h = a->history;
    psim_history_catch_up(&h, &ram);
    const unsigned obstacle = psim_first_obstacle(&h);
    const bool stray = has_stray_command(a, obstacle);
    if (obstacle == PSIM_EMPTY)
        return psim_tell_empty(chip, &a->unseen, &h, &ram, reason, t);
    if (a->joined)
        psim_tell_set_up_unseen(reason);
    else if (stray)
        psim_sight_tell(chip, &h.sight,
                        "the display is blank (D=0, E=0); with H=1, the code that would switch it "
                        "on does nothing",
                        ", and nor did ", &a->stray_display_control, reason);
    else if (obstacle == PCD_WASHED_OUT)
        tell_washed_out(chip, &h.sight, reason);
    else
        psim_sight_tell(chip, &h.sight, why_off[obstacle], ", ever since ",
                        &h.sight.began[obstacle], reason);
    return true;
}
