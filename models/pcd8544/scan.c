/* VLCD and the bias (sections 7.8, 8.8 and 8.9), and the scan from RAM to the glass. */
#include "models/glass/pads.h"
#include "models/pcd8544/pcd8544.h"

#include <string.h>

static const double cycles_in_a_frame = 480;
static const double reference_temperature = 27;

static double nominal(const pcd_look *look) {
    return look->vop ? 3.06 + 0.06 * look->vop : 0;
}

double psim_pcd_programmed(const psim_chip *chip, const pcd_look *look, double celsius) {
    static const double volts_per_kelvin[] = {1e-3, 9e-3, 17e-3, 24e-3};
    const double cooling = look->vop ? reference_temperature - celsius : 0;
    const double volts = nominal(look) + volts_per_kelvin[look->tc] * cooling;
    return volts > 0 ? volts * (1 + chip->option[PCD_OPT_VLCD_ERROR]) : 0;
}

/* Modules differ in their glass, and each driver is tuned to one. `vth=any` stands for them all:
 * the middle of its curve moves two thirds of the way from 1.16 V to what the driver asks for. */
static double threshold_of_any(const psim_chip *chip, const pcd_look *look, unsigned n) {
    const double vlcd = pcd_external(chip) ? chip->option[PCD_OPT_VLCD_IN] : nominal(look);
    const double asked =
        (psim_glass_rms(vlcd, n, PCD_LINES, true) + psim_glass_rms(vlcd, n, PCD_LINES, false)) / 2;
    const double middle = (1.16 + 2 * asked) / 3;
    return 2 * middle / (1 + chip->option[PCD_OPT_GLASS + PSIM_GLASS_STEEPNESS]);
}

static pcd_voltages voltages(const psim_chip *chip, const pcd_look *look, bool active) {
    const double celsius = chip->option[PCD_OPT_TEMP];
    pcd_voltages v = {.bias_n = 7U - look->bs};
    double glass[PSIM_GLASS_OPTION_COUNT];
    memcpy(glass, &chip->option[PCD_OPT_GLASS], sizeof glass);
    if (glass[PSIM_GLASS_VTH] == 0)
        glass[PSIM_GLASS_VTH] = threshold_of_any(chip, look, v.bias_n);
    v.crystal = psim_crystal_at(glass, celsius);
    if (!active)
        return v;
    v.programmed = psim_pcd_programmed(chip, look, celsius);
    v.vlcd = pcd_external(chip) ? chip->option[PCD_OPT_VLCD_IN] : v.programmed;
    v.on = psim_glass_rms(v.vlcd, v.bias_n, PCD_LINES, true);
    v.off = psim_glass_rms(v.vlcd, v.bias_n, PCD_LINES, false);
    return v;
}

pcd_voltages psim_pcd_voltages(psim_chip *chip) {
    return voltages(chip, &pcd_of(chip)->look, pcd_active(chip));
}

pcd_voltages psim_pcd_voltages_for(const psim_chip *chip, const pcd_look *look) {
    return voltages(chip, look, true);
}

double psim_pcd_frame_rate(const psim_chip *chip) {
    return chip->option[PCD_OPT_FOSC] / cycles_in_a_frame;
}

/* Table 2 */
static psim_line_source line_source(psim_chip *chip, unsigned line) {
    const pcd_look *look = &pcd_of(chip)->look;
    const psim_page_ram ram = pcd_ram(chip);
    if (pcd_scanning(chip) && look->d)
        return psim_row_source(ram.layout, ram.bytes, line, look->e);
    return (psim_line_source){.inverse = pcd_scanning(chip) && look->e, .scanned = true};
}

static void line_pixels(psim_chip *chip, unsigned line, uint8_t *pixels) {
    psim_line_pixels(line_source(chip, line), PCD_COLUMNS, pixels);
}

void psim_pcd_frame(psim_chip *chip, psim_frame *frame, psim_time t) {
    (void)t;
    frame->width = PCD_COLUMNS;
    frame->height = PCD_LINES;
    for (unsigned line = 0; line < PCD_LINES; line++)
        line_pixels(chip, line, &frame->pixels[(size_t)line * PCD_COLUMNS]);
}

static psim_raster raster_of(psim_chip *chip) {
    pcd8544 *s = pcd_of(chip);
    const pcd_voltages v = psim_pcd_voltages(chip);
    return (psim_raster){.chip = chip,
                         .scan = &s->scan,
                         .glass = PSIM_GLASS_LINE(s->glass, 0),
                         .lines = PCD_LINES,
                         .running = pcd_scanning(chip),
                         .mux_rate = PCD_LINES,
                         .slot = pcd_clocked(chip)
                                     ? psim_time_from(1 / psim_pcd_frame_rate(chip)) / PCD_LINES
                                     : PSIM_S(1),
                         .crystal = v.crystal,
                         .on = v.on,
                         .off = v.off,
                         .source = line_source};
}

int psim_pcd_scan_line(psim_chip *chip, psim_time t) {
    const psim_raster raster = raster_of(chip);
    return psim_raster_line(&raster, t);
}

psim_time psim_pcd_next_slot(psim_chip *chip, psim_time t) {
    const psim_raster raster = raster_of(chip);
    return raster.running ? t + raster.slot - (t - raster.scan->origin) % raster.slot : PSIM_NEVER;
}

/* Figure 2 */
static psim_bias bias_at(psim_chip *chip, psim_time t) {
    const psim_raster raster = raster_of(chip);
    const pcd_voltages v = psim_pcd_voltages(chip);
    return (psim_bias){raster.running ? v.vlcd : 0, v.bias_n,
                       psim_is_inverted((t - raster.scan->origin) / raster.slot, PCD_LINES)};
}

double psim_pcd_row_volts(psim_chip *chip, unsigned row, psim_time t) {
    return psim_row_volts(bias_at(chip, t), psim_pcd_scan_line(chip, t) == (int)row);
}

double psim_pcd_column_volts(psim_chip *chip, unsigned column, psim_time t) {
    const int line = psim_pcd_scan_line(chip, t);
    uint8_t pixels[PCD_COLUMNS] = {0};
    if (line >= 0)
        line_pixels(chip, (unsigned)line, pixels);
    return psim_column_volts(bias_at(chip, t), pixels[column]);
}

void psim_pcd_restart_scan(psim_chip *chip, psim_time t) {
    const psim_raster raster = raster_of(chip);
    psim_raster_restart(&raster, t);
}

void psim_pcd_catch_up(psim_chip *chip, psim_time t) {
    if (!psim_scan_is_behind(chip, &pcd_of(chip)->scan, pcd_scanning(chip), t))
        return;
    const psim_raster raster = raster_of(chip);
    psim_raster_scan(&raster, t);
}

void psim_pcd_store_in_time(psim_chip *chip, const psim_timed_bytes *timed) {
    const psim_raster raster = raster_of(chip);
    const pcd8544 *s = pcd_of(chip);
    const bool in_bank = !s->v && s->x + timed->count <= PCD_COLUMNS;
    psim_raster_store(&raster, timed, in_bank ? &s->ram[(size_t)s->y * PCD_COLUMNS] : NULL);
}

void psim_pcd_panel(psim_chip *chip, psim_frame *panel, bool settled, psim_time t) {
    psim_pcd_catch_up(chip, t);
    const psim_raster raster = raster_of(chip);
    psim_raster_look(&raster, PCD_LINES, settled, t, panel);
}

void psim_pcd_view_ram(psim_chip *chip, psim_ram_view *view, psim_time t) {
    const psim_page_ram ram = pcd_ram(chip);
    psim_ram_describe(&ram, view);
    view->scan_row = psim_pcd_scan_line(chip, t);
}
