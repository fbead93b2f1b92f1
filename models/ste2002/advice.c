/* Guesses at a driver's mistakes, from what it has sent so far. */
#include "models/ste2002/ste2002.h"

#include <stdlib.h>

static ste_advice *advice_of(psim_chip *chip) {
    return &ste_of(chip)->advice;
}

/* ---- Power and resets ---- */

static psim_writer writer_of(psim_chip *chip) {
    const psim_page_ram ram = ste_ram(chip);
    return (psim_writer){.chip = chip,
                         .writes = &advice_of(chip)->writes,
                         .frame_size = &psim_ste_diags[STE_FRAME_SIZE],
                         .cut_short = &psim_ste_diags[STE_CUT_SHORT],
                         .ram_section = "STE2002 section 3",
                         .i2c_section = "STE2002 section 5.1.1",
                         .stored = ste_of(chip)->stored,
                         .lap = psim_ram_lap(&ram)};
}

void psim_ste_heed_start(psim_chip *chip) {
    ste_advice *a = advice_of(chip);
    a->writes.due = PSIM_NEVER;
    a->needs_reset = (int)chip->option[STE_OPT_START] == STE_START_COLD;
    a->joined = a->ram_unseen = (int)chip->option[STE_OPT_START] == STE_START_UNKNOWN;
}

void psim_ste_heed_power(psim_chip *chip) {
    ste_advice *a = advice_of(chip);
    a->needs_reset = !ste_of(chip)->in_reset;
    if (!chip->port.powered)
        return;
    const psim_page_ram ram = ste_ram(chip);
    psim_unseen_power_up(&a->unseen, &ram);
    a->ram_unseen = false;
}

void psim_ste_heed_reset(psim_chip *chip) {
    ste_advice *a = advice_of(chip);
    a->stored_at_reset = ste_of(chip)->stored;
    a->vop_writes = 0;
    a->vop_just_written = a->mx = a->data_order = false;
    a->needs_reset = a->joined = false;
    a->first_use.by = a->stray_display_control.by = PSIM_BY_NOTHING;
    a->writes.addressed = true;
}

/* Commands before a reset do no harm if the reset comes before the chip draws or shows anything. */
static void report_no_reset(psim_chip *chip) {
    ste_advice *a = advice_of(chip);
    if (!a->needs_reset || a->first_use.by == PSIM_BY_NOTHING)
        return;
    a->needs_reset = false;
    PSIM_RAISE(chip->host, STE_BLAME(chip, STE_NO_RESET, "section 4.1", &a->first_use),
               "%s is in use, and has had no reset since power-up", chip->name);
}

void psim_ste_finish(psim_chip *chip, psim_time t) {
    const psim_writer writer = writer_of(chip);
    psim_ste_catch_up(chip, t);
    report_no_reset(chip);
    psim_ste_judge_last_clock(chip);
    psim_writes_finish(&writer);
    psim_ste_review(chip);
    if (ste_showing(chip))
        psim_ste_judge_last_picture(chip, t);
    else
        psim_ste_check_left_off(chip);
}

/* A capture that sets both VOP and the bias is taken to hold the whole set-up. */
bool psim_ste_set_up_unseen(psim_chip *chip) {
    const ste_advice *a = advice_of(chip);
    return a->joined && !(a->bias_written && a->vop_writes > 0);
}

/* ---- Commands on the wrong page ---- */

static bool is_function_set(uint8_t byte) {
    return (byte & 0xE0U) == 0x20;
}

static bool wrong_page_suspected(const ste_advice *a) {
    return a->vop_just_written && a->vop_jumped;
}

/* `next` followed a set VOP, as it would a set X. */
static void report_wrong_page(psim_chip *chip, const char *next) {
    ste_advice *a = advice_of(chip);
    PSIM_RAISE(chip->host, STE_BLAME(chip, STE_WRONG_PAGE, "Tables 10 and 11", &a->vop_cause),
               "command 0x%02X came on page 1 (H=1), so it set VOP to %u and not X; %s followed",
               a->vop_cause.value, a->vop_cause.value & 0x7FU, next);
    a->vop_just_written = false;
}

static bool vop_suits_the_glass(psim_chip *chip) {
    const ste_voltages v = psim_ste_voltages_for(chip, &ste_of(chip)->look);
    return !ste_external(chip) && psim_ste_contrast(&v) >= PSIM_POOR_CONTRAST;
}

static void heed_vop(psim_chip *chip, const ste_look *before, uint8_t byte, psim_time t) {
    ste_advice *a = advice_of(chip);
    const int step = ste_generator_of(ste_of(chip))->vop - before->generator[before->pe].vop;
    /* A first VOP is part of the set-up, unless no glass could use it. */
    a->vop_jumped = a->vop_writes > 0
                        ? abs(step) > 16 && !vop_suits_the_glass(chip)
                        : ste_running(chip) && !(ste_external(chip) && byte == 0x80) &&
                              psim_ste_voltages(chip).programmed < STE_VLCD_MIN;
    a->vop_writes++;
    a->vop_just_written = true;
    a->vop_cause = psim_cause_at(chip, PSIM_BY_COMMAND, byte, t);
}

/* Each of these codes means something else on page 0. */
static void heed_page_1(psim_chip *chip, const ste_look *before, uint8_t byte, bool done,
                        psim_time t) {
    ste_advice *a = advice_of(chip);
    if (byte & 0x80U)
        heed_vop(chip, before, byte, t);
    else if ((byte & 0xF0U) == 0x40 && a->vop_just_written)
        report_wrong_page(chip, "set Y");
    else if ((byte & 0xF8U) == 0x10)
        a->bias_written = true;
    /* A driver that goes on with page 1's commands knows where it is, and meant to set DO. */
    if (done)
        a->stray_display_control = (byte & 0xFCU) == 0x0C
                                       ? psim_cause_at(chip, PSIM_BY_COMMAND, byte, t)
                                       : (psim_cause){0};
}

static void heed_page_0(psim_chip *chip, uint8_t byte) {
    if ((byte & 0x80U) || (byte & 0xF0U) == 0x40) {
        const psim_writer writer = writer_of(chip);
        psim_writes_addressed(&writer);
    } else if ((byte & 0xFAU) == 0x08) {
        advice_of(chip)->stray_display_control.by = PSIM_BY_NOTHING;
    }
}

static void heed_write_order(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    ste_advice *a = &s->advice;
    const bool mx = s->mirror != 0;
    if ((mx != a->mx || s->data_order != a->data_order) && s->stored > a->stored_at_reset)
        STE_RAISE(chip, STE_WRITE_ORDER, t, "section 3",
                  "%s changed after RAM was written; what %s holds and shows stays as it is",
                  mx != a->mx ? "MX" : "DO", chip->name);
    a->mx = mx;
    a->data_order = s->data_order;
}

void psim_ste_heed_command(psim_chip *chip, const ste_look *before, unsigned page, uint8_t byte,
                           bool done, psim_time t) {
    ste_advice *a = advice_of(chip);
    heed_write_order(chip, t);
    if (is_function_set(byte))
        a->vop_just_written = false;
    else if (page == 0)
        heed_page_0(chip, byte);
    else if (page == 1)
        heed_page_1(chip, before, byte, done, t);
    else if (page == 2 && (byte & 0xFEU) == 0x02)
        a->vop_writes = 0; /* partial enable, after which VOP is another register */
    if (ste_showing(chip))
        report_no_reset(chip);
}

/* ---- Any byte ---- */

static bool awaits_unseen_data(psim_chip *chip) {
    return !ste_showing(chip) && ste_of(chip)->stored == advice_of(chip)->unseen.stored_when_shown;
}

uint64_t psim_ste_heedless_until(psim_chip *chip) {
    const ste_advice *a = advice_of(chip);
    const bool heeds_next = a->needs_reset || wrong_page_suspected(a) ||
                            a->writes.due == PSIM_NEVER || awaits_unseen_data(chip);
    return heeds_next ? 0 : ste_picture_safe_until(chip);
}

static void heed_data(psim_chip *chip, uint8_t byte, psim_time t) {
    ste_advice *a = advice_of(chip);
    report_no_reset(chip);
    if (wrong_page_suspected(a))
        report_wrong_page(chip, "RAM data");
    if (awaits_unseen_data(chip))
        a->unseen.first = psim_cause_at(chip, PSIM_BY_DATA, byte, t);
    if (a->writes.due == PSIM_NEVER) {
        const psim_writer writer = writer_of(chip);
        const psim_cause cause = psim_cause_at(chip, PSIM_BY_DATA, byte, t);
        psim_writes_resume(&writer, &cause);
        psim_ste_schedule(chip);
    }
}

static void check_input_level(psim_chip *chip, psim_time t) {
    const double vdd1 = chip->option[STE_OPT_VDD1];
    const double vdd2 = chip->option[STE_OPT_VDD2];
    if (psim_outside(vdd1, 0, ste_input_limit(chip)))
        STE_RAISE(chip, STE_INPUT_LEVEL, t, "Tables 25 and 26",
                  "VDD1 is %s and VDD2 is %s, so a master on VDD1 drives %s's inputs above VDD2 + "
                  "0.5 V",
                  psim_show(vdd1, PSIM_UNIT_VOLT).text, psim_show(vdd2, PSIM_UNIT_VOLT).text,
                  chip->name);
}

void psim_ste_heed_byte(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    ste_advice *a = advice_of(chip);
    psim_ste_look_for_ink(chip);
    /* A function set may lead to the software reset, and 0x00 only reads. */
    if (a->needs_reset && a->first_use.by == PSIM_BY_NOTHING &&
        (dc || !(is_function_set(byte) || byte == 0x00)))
        a->first_use = psim_cause_at(chip, dc ? PSIM_BY_DATA : PSIM_BY_COMMAND, byte, t);
    if (dc)
        heed_data(chip, byte, t);
    else
        check_input_level(chip, t);
}

void psim_ste_heed_tick(psim_chip *chip) {
    const psim_writer writer = writer_of(chip);
    psim_writes_tick(&writer);
}

bool psim_ste_heed_read_back(psim_chip *chip, uint8_t ignored, bool dc, psim_time t) {
    /* A master that means to read leaves SD/C low, and sends a filler or has SDIN joined to SOUT.
     */
    if (!dc && (ignored == 0x00 || ignored == 0xFF || ignored == chip->port.address << 1U))
        return true;
    STE_RAISE(chip, STE_SWALLOWED, t, "section 5.2",
              "0x%02X was ignored: it came right after command 0x00, while %s was sending its "
              "address",
              ignored, chip->name);
    return false;
}
