/* The analog side: I_OUT, VCOM, their limits, and the panel that VCOM drives. */
#include "models/glass/tft.h"
#include "models/vcom/vcom.h"

#include <math.h>

enum {
    PROBE_DAC,
    PROBE_EEPROM,
    PROBE_BUSY,
    PROBE_CYCLES,
    PROBE_IOUT,
    PROBE_VCOM,
    PROBE_FLICKER,
    PROBE_VSET,
    PROBE_IDD,
    PROBE_IAVDD,
    PROBE_IWP,
    PROBE_COUNT
};

const psim_probe_info psim_vcom_probes[PROBE_COUNT + 1] = {
    [PROBE_DAC] = {"dac", PSIM_UNIT_INTEGER, "the code in use", 0, 0, "DAC"},
    [PROBE_EEPROM] = {"eeprom", PSIM_UNIT_INTEGER, "the stored code", 0, 0, "EEPROM"},
    [PROBE_BUSY] = {"busy", PSIM_UNIT_INTEGER, "1 while programming"},
    [PROBE_CYCLES] = {"cycles", PSIM_UNIT_INTEGER, "how often the EEPROM has been programmed"},
    [PROBE_IOUT] = {"iout", PSIM_UNIT_AMPERE, "the current into OUT"},
    [PROBE_VCOM] = {"vcom", PSIM_UNIT_VOLT, "the voltage at OUT", .plotted = "VCOM"},
    [PROBE_FLICKER] = {"flicker", PSIM_UNIT_RATIO,
                       "the test patch's swing in brightness over its mean", .plotted = "flicker"},
    [PROBE_VSET] = {"vset", PSIM_UNIT_VOLT, "the voltage at SET"},
    [PROBE_IDD] = {"idd", PSIM_UNIT_AMPERE, "the current into VDD"},
    [PROBE_IAVDD] = {"iavdd", PSIM_UNIT_AMPERE, "the current into AVDD, without the divider's"},
    [PROBE_IWP] = {"iwp", PSIM_UNIT_AMPERE, "the current into WP's pull-down"},
};

static uint8_t byte_for(unsigned code) {
    return (uint8_t)(code << 1U | 1U);
}

const psim_calibrator psim_vcom_calibrator = {128, byte_for, "iout", "vcom"};

double psim_vcom_full_scale(const psim_chip *chip) {
    return chip->option[VCOM_OPT_AVDD] / 20 / chip->option[VCOM_OPT_RSET];
}

static double voltage(const psim_chip *chip, double sunk) {
    const double *option = chip->option;
    const double r1 = option[VCOM_OPT_R1] != 0 ? option[VCOM_OPT_R1] : 2.5 * option[VCOM_OPT_RSET];
    const double r2 = option[VCOM_OPT_R2] != 0 ? option[VCOM_OPT_R2] : r1 * 8 / 7;
    return r2 / (r1 + r2) * (option[VCOM_OPT_AVDD] - sunk * r1);
}

/* What the DAC asks for. */
static double wanted_current(psim_chip *chip) {
    const vcom *s = vcom_of(chip);
    const bool awake = chip->port.powered && !s->cycle.ready_at;
    return awake ? psim_vcom_dac_volts(chip, s->dac) / chip->option[VCOM_OPT_RSET] : 0;
}

/* The current flows from OUT to SET, so it can pull OUT no lower than V_SET. */
static double saturate(const psim_chip *chip, double sunk) {
    const double open = voltage(chip, 0);
    const double divider = open - voltage(chip, 1);
    return fmin(sunk, open / (divider + chip->option[VCOM_OPT_RSET]));
}

static double current(psim_chip *chip, psim_time t) {
    const vcom *s = vcom_of(chip);
    const double goal = saturate(chip, wanted_current(chip));
    if (s->changed == PSIM_NEVER || !chip->port.powered)
        return goal;
    const double elapsed = t > s->changed ? psim_seconds(t - s->changed) : 0;
    const double left = exp(-elapsed / vcom_traits_of(chip)->time_constant);
    return saturate(chip, goal + (s->current_before - goal) * left);
}

void psim_vcom_hold_current(psim_chip *chip, psim_time t) {
    vcom *s = vcom_of(chip);
    s->current_before = current(chip, t);
    s->changed = t;
}

static void check_vout(psim_chip *chip, psim_time t) {
    vcom *s = vcom_of(chip);
    const double sunk = wanted_current(chip);
    const double vout = voltage(chip, saturate(chip, sunk));
    const double lowest = sunk * chip->option[VCOM_OPT_RSET] + 0.5;
    const double highest = fmin(vcom_traits_of(chip)->vout_max, chip->option[VCOM_OPT_AVDD]);
    if (vcom_has_avdd(chip) && psim_outside(vout, lowest, highest))
        VCOM_RAISE(chip, VCOM_VOUT, t, vcom_traits_of(chip)->range_section,
                   "code %u puts OUT at %s, %s needs %s (V_SET + 0.5 V) to %s", s->dac,
                   psim_show(vout, PSIM_UNIT_VOLT).text, chip->name,
                   psim_show(lowest, PSIM_UNIT_VOLT).text, psim_show(highest, PSIM_UNIT_VOLT).text);
}

void psim_vcom_set_dac(psim_chip *chip, uint8_t code, psim_time t) {
    psim_vcom_hold_current(chip, t);
    vcom_of(chip)->dac = code;
    check_vout(chip, t);
}

/* These hold whether or not the chip has power. True if one is broken. */
static bool check_maxima(psim_chip *chip, psim_time t) {
    const vcom_traits *traits = vcom_traits_of(chip);
    const struct {
        const char *what;
        unsigned option;
        double min, max;
    } ratings[] = {{"VDD", VCOM_OPT_VDD, 0, traits->vdd_absolute},
                   {"AVDD", VCOM_OPT_AVDD, 0, 20},
                   {"the temperature", VCOM_OPT_TEMP, traits->coldest, 150}};
    bool broken = false;
    for (size_t i = 0; i < sizeof ratings / sizeof *ratings; i++) {
        const double value = chip->option[ratings[i].option];
        const psim_unit unit = chip->part->options[ratings[i].option].unit;
        if (!psim_outside(value, ratings[i].min, ratings[i].max))
            continue;
        broken = true;
        const psim_finding finding = {&psim_vcom_diags[VCOM_SUPPLY], chip->index, t,
                                      traits->maxima_section, .topic = ratings[i].what};
        PSIM_RAISE(chip->host, finding,
                   "%s is %s, beyond %s's absolute maximum rating of %s: it may be damaged",
                   ratings[i].what, psim_show(value, unit).text, chip->name,
                   psim_show(value < ratings[i].min ? ratings[i].min : ratings[i].max, unit).text);
    }
    return broken;
}

static void check_analog_side(psim_chip *chip, psim_time t) {
    const vcom_traits *traits = vcom_traits_of(chip);
    const bool low_vdd = psim_outside(chip->option[VCOM_OPT_VDD], 2.6, INFINITY);
    psim_chip_check_range(chip,
                          &(psim_range){&psim_vcom_diags[VCOM_SUPPLY], traits->range_section,
                                        low_vdd ? "with VDD under 2.6 V, AVDD" : "AVDD",
                                        PSIM_UNIT_VOLT, 4.5, low_vdd ? 13 : traits->avdd_max},
                          chip->option[VCOM_OPT_AVDD], t);
    psim_chip_check_range(chip,
                          &(psim_range){&psim_vcom_diags[VCOM_ISET], traits->range_section,
                                        "the full-scale current", PSIM_UNIT_AMPERE,
                                        traits->iset_min, traits->iset_max},
                          psim_vcom_full_scale(chip), t);
    check_vout(chip, t);
}

/* Neither datasheet puts the supplies in an order, so AVDD may be absent for a while. */
void psim_vcom_check_ranges(psim_chip *chip, psim_time t) {
    vcom *s = vcom_of(chip);
    s->had_avdd |= chip->port.powered && vcom_has_avdd(chip);
    if (check_maxima(chip, t) || !chip->port.powered || s->cycle.ready_at)
        return;
    const psim_diag_kind *supply = &psim_vcom_diags[VCOM_SUPPLY];
    const char *section = vcom_traits_of(chip)->range_section;
    psim_chip_check_range(chip, &(psim_range){supply, section, "VDD", PSIM_UNIT_VOLT, 2.25, 3.6},
                          chip->option[VCOM_OPT_VDD], t);
    psim_chip_check_range(
        chip, &(psim_range){supply, section, "the temperature", PSIM_UNIT_CELSIUS, -40, 85},
        chip->option[VCOM_OPT_TEMP], t);
    if (vcom_has_avdd(chip))
        check_analog_side(chip, t);
    else if (s->cycle.busy_until)
        psim_vcom_report_no_avdd(chip, "while programming", t);
}

void psim_vcom_report_no_avdd(psim_chip *chip, const char *when, psim_time t) {
    VCOM_RAISE(chip, VCOM_SUPPLY, t, vcom_traits_of(chip)->range_section,
               "AVDD is %s %s, %s needs at least 4.5 V",
               psim_show(chip->option[VCOM_OPT_AVDD], PSIM_UNIT_VOLT).text, when, chip->name);
}

static double vcom_error(psim_chip *chip, psim_time t) {
    const double given = chip->option[VCOM_OPT_OPTIMUM];
    return voltage(chip, current(chip, t)) -
           (given != 0 ? given : 0.49 * chip->option[VCOM_OPT_AVDD]);
}

double psim_vcom_probe(psim_chip *chip, unsigned probe, unsigned cell, psim_time t) {
    (void)cell;
    const vcom *s = vcom_of(chip);
    switch (probe) {
    case PROBE_DAC:
        return s->dac;
    case PROBE_EEPROM:
        return s->eeprom;
    case PROBE_BUSY:
        return s->cycle.busy_until != 0;
    case PROBE_CYCLES:
        return (double)s->cycles;
    case PROBE_IOUT:
        return current(chip, t);
    case PROBE_VCOM:
        return voltage(chip, current(chip, t));
    case PROBE_VSET:
        return current(chip, t) * chip->option[VCOM_OPT_RSET];
    case PROBE_IDD:
        return psim_vcom_idd(chip);
    case PROBE_IAVDD:
        return psim_vcom_iavdd(chip);
    case PROBE_IWP:
        return psim_vcom_iwp(chip);
    default:
        return psim_tft_flicker(vcom_error(chip, t));
    }
}

void psim_vcom_panel(psim_chip *chip, psim_frame *panel, bool settled, psim_time t) {
    (void)settled;
    psim_tft_patch(vcom_error(chip, t), t, panel);
}
