/* VLCD, the charge pump and the bias: sections 2.2 and 2.4 to 2.6. */
#include "models/ste2002/ste2002.h"

#include <math.h>
#include <string.h>

static const double table_4[] = {2.95, 6.83, 10.71};
static const double table_16[] = {2.94, 6.78, 10.62};
static const double volts_per_vop = 0.0303;
static const double reference_temperature = 27;

enum { LOWEST_FACTOR = 2, HIGHEST_FACTOR = 6 };

/* What temperature and the generator's error multiply the nominal voltage by. */
static double gain(const psim_chip *chip, const ste_look *look) {
    static const double table_6[] = {0,       -0.35e-3, -0.7e-3, -1.05e-3,
                                     -1.4e-3, -1.75e-3, -2.1e-3, -2.3e-3};
    const double warming = chip->option[STE_OPT_TEMP] - reference_temperature;
    return (1 + warming * table_6[look->tc]) * (1 + chip->option[STE_OPT_VLCD_ERROR]);
}

static unsigned smallest_factor(const psim_chip *chip, double vlcd) {
    unsigned factor = LOWEST_FACTOR;
    while (factor < HIGHEST_FACTOR && psim_outside(vlcd, 0, factor * chip->option[STE_OPT_VDD2]))
        factor++;
    return factor;
}

static ste_voltages voltages(const psim_chip *chip, const ste_look *look, bool running) {
    const ste_generator *generator = &look->generator[look->pe];
    const double *option = chip->option;
    ste_voltages v = {
        .bias_n = 7U - generator->bs,
        .mux_rate = psim_ste_mux_rate(look),
        .crystal = psim_crystal_at(&option[STE_OPT_GLASS], option[STE_OPT_TEMP]),
    };
    if (!running)
        return v;
    if (ste_is_on(generator)) {
        v.programmed =
            (table_4[generator->prs] + generator->vop * volts_per_vop) * gain(chip, look);
        v.factor = generator->cp == STE_CP_AUTOMATIC ? smallest_factor(chip, v.programmed)
                                                     : LOWEST_FACTOR + (unsigned)generator->cp;
        v.ceiling = v.factor * option[STE_OPT_VDD2];
    }
    v.vlcd = option[STE_OPT_VLCD_IN] != 0 ? option[STE_OPT_VLCD_IN] : fmin(v.programmed, v.ceiling);
    v.on = psim_glass_rms(v.vlcd, v.bias_n, v.mux_rate, true);
    v.off = psim_glass_rms(v.vlcd, v.bias_n, v.mux_rate, false);
    return v;
}

ste_voltages psim_ste_voltages(psim_chip *chip) {
    const ste_look *look = &ste_of(chip)->look;
    ste_known_voltages *known = &ste_of(chip)->known;
    if (!chip->watched || !ste_running(chip))
        return voltages(chip, look, ste_running(chip));
    if (memcmp(&known->look, look, sizeof *look) != 0 ||
        memcmp(known->option, (const void *)chip->option, sizeof known->option) != 0) {
        known->look = *look;
        memcpy(known->option, chip->option, sizeof known->option);
        known->running = voltages(chip, look, true);
    }
    return known->running;
}

bool psim_ste_generates(const psim_chip *chip, const ste_look *look) {
    return !look->pd && !ste_external(chip) && ste_is_on(&look->generator[look->pe]);
}

psim_time psim_ste_pump_ready(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const double start_up = chip->option[STE_OPT_PUMP_START];
    return start_up > 0 && psim_ste_generates(chip, &s->look)
               ? s->pump_started + psim_time_from(start_up)
               : 0;
}

ste_voltages psim_ste_voltages_at(psim_chip *chip, psim_time t) {
    ste_voltages v = psim_ste_voltages(chip);
    const psim_time ready = psim_ste_pump_ready(chip);
    if (t >= ready)
        return v;
    const double share =
        fmax(1 - (double)(ready - t) / (double)(ready - ste_of(chip)->pump_started), 0);
    v.vlcd *= share;
    v.on *= share;
    v.off *= share;
    return v;
}

ste_voltages psim_ste_voltages_for(const psim_chip *chip, const ste_look *look) {
    return voltages(chip, look, true);
}

double psim_ste_by_table_16(const psim_chip *chip, const ste_look *look, double programmed) {
    const unsigned prs = look->generator[look->pe].prs;
    return programmed + (table_16[prs] - table_4[prs]) * gain(chip, look);
}

unsigned psim_ste_pump_factor(psim_chip *chip) {
    const unsigned cp = ste_generator_of(ste_of(chip))->cp;
    return cp == STE_CP_AUTOMATIC ? psim_ste_voltages(chip).factor : LOWEST_FACTOR + cp;
}
