/* The PCD8544's options, pins and probes. */
#include "models/display/probes.h"
#include "models/pcd8544/pcd8544.h"

enum { FIXED = PSIM_OPTION_FIXED };

static const psim_option options[PCD_OPT_COUNT + 1] = {
    [PCD_OPT_BUS] = {"bus", PSIM_UNIT_INTEGER, "serial", 0, -1, "its only interface", "serial",
                     FIXED},
    [PCD_OPT_VDD1] = {"vdd1", PSIM_UNIT_VOLT, "3.3V", 0, 100, "the supply", NULL,
                      PSIM_OPTION_SUPPLY, "2.7V 3.3V"},
    [PCD_OPT_VDD2] = {"vdd2", PSIM_UNIT_VOLT, "joined", 1, 100,
                      "the other supply pad, if it is not joined to VDD1", "joined"},
    [PCD_OPT_TEMP] = {"temp", PSIM_UNIT_CELSIUS, "27C", -100, 200, "of chip and glass", NULL, 0,
                      "-25C 70C"},
    [PCD_OPT_FOSC] = {"fosc", PSIM_UNIT_HERTZ, "34kHz", 0, 10e6,
                      "the oscillator's frequency; 0 stops it", NULL, 0, "20kHz 65kHz", "osc"},
    [PCD_OPT_OSC] = {"osc", PSIM_UNIT_INTEGER, "internal", 0, -1, "where the oscillator is",
                     "internal external", FIXED},
    [PCD_OPT_VLCD_IN] = {"vlcd_in", PSIM_UNIT_VOLT, "none", 0, 100, "an external VLCD", "none"},
    [PCD_OPT_VLCD_ERROR] = {"vlcd_error", PSIM_UNIT_RATIO, "0%", -0.5, 0.5, "the generator's error",
                            NULL, 0, "-4.3% 4.3%", "vlcd_in"},
    [PCD_OPT_RAM] = PSIM_RAM_OPTION,
    [PCD_OPT_START] = {"start", PSIM_UNIT_INTEGER, "reset", 0, -1, "the state when the run begins",
                       "reset cold unknown idle", FIXED},
    [PCD_OPT_GLASS] = {PSIM_VTH_OPTION("any"), "any"},
    PSIM_CURVE_OPTIONS("1.13", "-0.24%"),
};

static const psim_pin_info pins[] = {
    PSIM_POWER_PIN_INFO,
    [PCD_PIN_RES] = {"res", false, PSIM_HIGH, true, .role = PSIM_ROLE_RESET},
    {NULL},
};

#define PROBES(PROBE, CELLS)                                                                      \
    PROBE(x, INTEGER, "the address counter's column", .symbol = "X", s->x)                        \
    PROBE(y, INTEGER, "the address counter's bank", .symbol = "Y", s->y)                          \
    PROBE(pd, INTEGER, "power-down", .symbol = "PD", s->look.pd)                                  \
    PROBE(v, INTEGER, "vertical addressing", .symbol = "V", s->v)                                 \
    PROBE(h, INTEGER, "the extended instruction set", .symbol = "H", s->h)                        \
    PROBE(d, INTEGER, "display mode, with E", .symbol = "D", s->look.d)                           \
    PROBE(e, INTEGER, "display mode, with D", .symbol = "E", s->look.e)                           \
    PROBE(tc, INTEGER, "the temperature coefficient", .symbol = "TC", s->look.tc)                 \
    PROBE(bs, INTEGER, "the bias code", .symbol = "BS", s->look.bs)                               \
    PROBE(vop, INTEGER, "the code of VLCD", .symbol = "VOP", s->look.vop)                         \
    PROBE(scan_line, INTEGER, "the line being driven, or -1", PSIM_PLAIN,                         \
          psim_pcd_scan_line(chip, t))                                                            \
    PROBE(vlcd, VOLT, "the LCD supply", .plotted = "VLCD", psim_pcd_voltages(chip).vlcd)          \
    PROBE(bias_n, INTEGER, "n of the bias 1/(n + 4)", PSIM_PLAIN, psim_pcd_voltages(chip).bias_n) \
    PROBE(frame_rate, HERTZ, "frames a second", PSIM_PLAIN, psim_pcd_frame_rate(chip))            \
    PROBE(v_on, VOLT, "RMS across a dark pixel", PSIM_PLAIN, psim_pcd_voltages(chip).on)          \
    PROBE(v_off, VOLT, "RMS across a clear pixel", PSIM_PLAIN, psim_pcd_voltages(chip).off)       \
    PROBE(row_v, VOLT, "the row pads", .rows = PCD_LINES, psim_pcd_row_volts(chip, cell, t))      \
    PROBE(col_v, VOLT, "the column pads", .rows = PCD_COLUMNS,                                    \
          psim_pcd_column_volts(chip, cell, t))                                                   \
    CELLS(ram, "by bank and column; bit 0 is the top row", PCD_BANKS, PCD_COLUMNS, s->ram[cell])  \
    CELLS(defined, "1 where RAM was written", PCD_BANKS, PCD_COLUMNS, s->defined[cell])

PSIM_DEFINE_PROBES(PROBES);

static double probe(psim_chip *chip, unsigned index, unsigned cell, psim_time t) {
    const pcd8544 *s = pcd_of(chip);
    switch (index) {
        PROBES(PSIM_READ_PROBE, PSIM_READ_PROBE)
    default:
        return 0;
    }
}

static psim_time next_step(psim_chip *chip, unsigned index, psim_time t) {
    const bool scans = index == PROBE_row_v || index == PROBE_col_v || index == PROBE_scan_line;
    return scans ? psim_pcd_next_slot(chip, t) : PSIM_NEVER;
}

static const psim_pad_info pads = {"row_v", "col_v"};

const psim_ram_layout psim_pcd_ram = {PCD_BANKS, PCD_COLUMNS, .bit_7_on_top = false, "bank",
                                      "range"};

static const psim_electrical electrical = {.supply = "vdd1",
                                           .v_ih = {0.7},
                                           .v_il = {0.3},
                                           .v_ih_max = {1},
                                           .levels_section = "PCD8544 section 11",
                                           .v_absolute = {1, 0.5},
                                           .v_ceiling = 3.3 + 0.5,
                                           .absolute_section = "PCD8544 section 9"};

const psim_part psim_pcd8544 = {
    .name = "pcd8544",
    .title = "PCD8544",
    .state_size = sizeof(pcd8544),
    .slave = {.limits_section = "PCD8544 section 12",
              .serial_section = "PCD8544 section 8",
              .remedies = {[PSIM_SERIAL_CYC] =
                               "lower the clock; 4 MHz is the most that the PCD8544 takes"},
              .electrical = &electrical,
              .write = psim_pcd_write,
              .only_stores = psim_pcd_only_stores,
              .store = psim_pcd_store,
              .minds_time = psim_pcd_minds_time,
              .store_in_time = psim_pcd_store_in_time},
    .options = options,
    .probes = probes,
    .pins = pins,
    .diags = psim_pcd_diags,
    .init = psim_pcd_init,
    .option_changed = psim_pcd_option_changed,
    .pin_changed = psim_pcd_pin_changed,
    .probe = probe,
    .next_step = next_step,
    .pads = &pads,
    .before_change = psim_pcd_catch_up,
    .timer = psim_pcd_timer,
    .finish = psim_pcd_finish,
    .frame = psim_pcd_frame,
    .panel = psim_pcd_panel,
    .glass = &psim_passive_glass,
    .ram = &psim_pcd_ram,
    .view_ram = psim_pcd_view_ram,
    .why_invisible = psim_pcd_why_invisible,
    .feature = psim_pcd_feature,
    .reset = {PCD_T_RES},
};
