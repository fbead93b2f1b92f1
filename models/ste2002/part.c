/* The STE2002's options, pins and probes. */
#include "models/display/probes.h"
#include "models/ste2002/ste2002.h"

#include <stdio.h>

enum { FIXED = PSIM_OPTION_FIXED };

static const psim_option options[STE_OPT_COUNT + 1] = {
    [STE_OPT_BUS] = {"bus", PSIM_UNIT_INTEGER, "i2c", 0, -1,
                     "the interface that SEL1 and SEL2 select", "i2c serial parallel", FIXED},
    [STE_OPT_EXT] = {"ext", PSIM_UNIT_INTEGER, "1", 0, 1, "1: the extended instruction set", NULL,
                     FIXED},
    [STE_OPT_ICON_MODE] = {"icon_mode", PSIM_UNIT_INTEGER, "0", 0, 1,
                           "1: the icon row neither scrolls nor mirrors", NULL, FIXED},
    [STE_OPT_SA] = {"sa", PSIM_UNIT_INTEGER, "0", 0, 3, "SA1 and SA0; the I2C address is 0x3C + sa",
                    NULL, FIXED},
    [STE_OPT_VDD1] = {"vdd1", PSIM_UNIT_VOLT, "2.8V", 0, 100, "the logic supply", NULL,
                      PSIM_OPTION_SUPPLY, "1.7V 3.6V"},
    [STE_OPT_VDD2] = {"vdd2", PSIM_UNIT_VOLT, "2.8V", 0, 100, "the charge pump's supply", NULL, 0,
                      "1.75V 4.2V"},
    [STE_OPT_TEMP] = {"temp", PSIM_UNIT_CELSIUS, "27C", -100, 200, "of chip and glass", NULL, 0,
                      "-20C 85C"},
    [STE_OPT_FOSC] = {"fosc", PSIM_UNIT_HERTZ, "72kHz", 1e3, 10e6,
                      "the oscillator's frequency, or stopped", "stopped", 0, "61kHz 83kHz", "osc"},
    [STE_OPT_OSC] = {"osc", PSIM_UNIT_INTEGER, "internal", 0, -1, "where the oscillator is",
                     "internal external pin", FIXED},
    [STE_OPT_VLCD_IN] = {"vlcd_in", PSIM_UNIT_VOLT, "none", 0, 100, "an external VLCD", "none"},
    [STE_OPT_VLCD_ERROR] = {"vlcd_error", PSIM_UNIT_RATIO, "0%", -0.5, 0.5, "the generator's error",
                            NULL, 0, "-2.2% 2.2%", "vlcd_in"},
    [STE_OPT_CB] = {"cb", PSIM_UNIT_FARAD, "100pF", 0, 400e-12, "the I2C bus load", NULL, FIXED},
    [STE_OPT_RAM] = PSIM_RAM_OPTION,
    [STE_OPT_START] = {"start", PSIM_UNIT_INTEGER, "reset", 0, -1, "the state when the run begins",
                       "reset cold unknown", FIXED},
    [STE_OPT_SCROLL_DOWN] = {"scroll_down", PSIM_UNIT_INTEGER, "0", 0, 1,
                             "1: DIR=0 moves the picture down, the other reading", NULL, 0, "0 1"},
    [STE_OPT_RESET_MUX] = {"reset_mux", PSIM_UNIT_INTEGER, "65", 0, -1,
                           "MUX after reset; 49 is the other reading", "65 49", FIXED, "65 49"},
    [STE_OPT_SHORT_RING] = {"short_ring", PSIM_UNIT_INTEGER, "0", 0, 1,
                            "1: MUX 33 has its icons in row 32, the other reading", NULL, FIXED,
                            "0 1", "ext"},
    [STE_OPT_CLOCKED_BY] = {"clocked_by", PSIM_UNIT_INTEGER, "none", 0, 0,
                            "the chip whose OSCOUT drives OSCIN", "none", FIXED | PSIM_OPTION_CHIP},
    [STE_OPT_OSC_OUT] = {"osc_out", PSIM_UNIT_INTEGER, "open", 0, -1,
                         "whether the pin oscout shows each edge", "open wired", FIXED},
    [STE_OPT_SDA_OUT] = {"sda_out", PSIM_UNIT_INTEGER, "wired", 0, -1,
                         "whether ACKs and reads reach SDA", "wired open", FIXED},
    [STE_OPT_T_ACCESS] = {"t_access", PSIM_UNIT_SECOND, "0", 0, 1e-6, "until SOUT or DB is valid",
                          NULL, 0, "100ns"},
    [STE_OPT_T_DISABLE] = {"t_disable", PSIM_UNIT_SECOND, "0", 0, 1e-6,
                           "until SOUT or DB floats again", NULL, 0, "100ns"},
    [STE_OPT_PUMP_START] = {"pump_start", PSIM_UNIT_SECOND, "0", 0, 10,
                            "how long the generator takes to reach VLCD", NULL, FIXED},
    [STE_OPT_CURRENTS] = {"currents", PSIM_UNIT_INTEGER, "typical", 0, -1, "the column of Table 26",
                          "typical min max", FIXED},
    [STE_OPT_BIAS_ERROR] = {"bias_error", PSIM_UNIT_VOLT, "0V", -0.2, 0.2,
                            "of the four inner levels on the pads"},
    PSIM_GLASS_OPTIONS(STE_OPT_GLASS, "1.45V", "1.13", "-0.105%"),
};

static const psim_pin_info pins[] = {
    PSIM_POWER_PIN_INFO,
    [STE_PIN_RES] = {"res", false, PSIM_HIGH, true, .role = PSIM_ROLE_RESET},
    [STE_PIN_BSY] = {"bsy", true, PSIM_HIGH, .role = PSIM_ROLE_BUSY},
    [STE_PIN_OSCIN] = {"oscin", false, PSIM_HIGH, true, .rare = true},
    [STE_PIN_OSCOUT] = {"oscout", true, PSIM_FLOATING, .rare = true},
    {NULL},
};

#define PROBES(PROBE, CELLS)                                                                       \
    PROBE(x, INTEGER, "the write pointer's column", .symbol = "X", s->x)                           \
    PROBE(y, INTEGER, "the write pointer's bank", .symbol = "Y", s->y)                             \
    PROBE(x_carriage, INTEGER, "where X wraps", .symbol = "XC", s->x_carriage)                     \
    PROBE(y_carriage, INTEGER, "where Y wraps", .symbol = "YC", look->y_carriage)                  \
    PROBE(pd, INTEGER, "power-down", .symbol = "PD", look->pd)                                     \
    PROBE(h, INTEGER, "the instruction page", .symbol = "H", s->h)                                 \
    PROBE(v, INTEGER, "vertical addressing", .symbol = "V", s->v)                                  \
    PROBE(mx, INTEGER, "columns are mirrored as they are written", .symbol = "MX", s->mirror != 0) \
    PROBE(my, INTEGER, "lines are mirrored as they are shown", .symbol = "MY", look->my)           \
    PROBE(do, INTEGER, "bit 7 goes to the bottom", .symbol = "DO", s->data_order)                  \
    PROBE(d, INTEGER, "display mode, with E", .symbol = "D", look->d)                              \
    PROBE(e, INTEGER, "display mode, with D", .symbol = "E", look->e)                              \
    PROBE(mux, INTEGER, "lines of the frame", .symbol = "MUX", look->mux)                          \
    PROBE(scroll, INTEGER, "the scroll offset", .symbol = "OFFSET", look->scroll)                  \
    PROBE(prs, INTEGER, "the VLCD range", .symbol = "PRS", generator->prs)                         \
    PROBE(vop, INTEGER, "VLCD within that range", .symbol = "VOP", generator->vop)                 \
    PROBE(bs, INTEGER, "the bias code", .symbol = "BS", generator->bs)                             \
    PROBE(cp, INTEGER, "the charge pump code", .symbol = "CP", generator->cp)                      \
    PROBE(tc, INTEGER, "the temperature coefficient, 0 to 7", .symbol = "TC", look->tc)            \
    PROBE(fr, INTEGER, "the frame rate code", .symbol = "FR", look->fr)                            \
    PROBE(pe, INTEGER, "partial display", .symbol = "PE", look->pe)                                \
    PROBE(pdc, INTEGER, "the sections' heights, PD2 to PD0", .symbol = "PD2:0", look->pdc)         \
    PROBE(pdy1, INTEGER, "the first section's start", .symbol = "PDY1", look->pdy1)                \
    PROBE(pdy2, INTEGER, "the second section's start", .symbol = "PDY2", look->pdy2)               \
    PROBE(status, INTEGER, "the status byte", .is_bits = true, psim_ste_status(chip))              \
    PROBE(busy, INTEGER, "1 while bytes are dropped", PSIM_PLAIN, psim_ste_busy_until(chip) != 0)  \
    PROBE(mux_rate, INTEGER, "lines that are scanned", PSIM_PLAIN, psim_ste_mux_rate(look))        \
    PROBE(scan_line, INTEGER, "the line being driven, or -1", PSIM_PLAIN,                          \
          psim_ste_scan_line(chip, t))                                                             \
    PROBE(icon_pad, INTEGER, "the row pad of the icon row", PSIM_PLAIN, icon_pad(chip))            \
    PROBE(vlcd, VOLT, "the LCD supply", .plotted = "VLCD", psim_ste_voltages_at(chip, t).vlcd)     \
    PROBE(cp_factor, INTEGER, "the pump's multiplication", PSIM_PLAIN, psim_ste_pump_factor(chip)) \
    PROBE(bias_n, INTEGER, "n of the bias 1/(n + 4)", PSIM_PLAIN, psim_ste_voltages(chip).bias_n)  \
    PROBE(frame_rate, HERTZ, "frames a second", PSIM_PLAIN, psim_ste_frame_rate(chip))             \
    PROBE(v_on, VOLT, "RMS across a dark pixel", PSIM_PLAIN, psim_ste_voltages_at(chip, t).on)     \
    PROBE(v_off, VOLT, "RMS across a clear pixel", PSIM_PLAIN, psim_ste_voltages_at(chip, t).off)  \
    PROBE(clock, HERTZ, "the clock in use; 0 without one", PSIM_PLAIN, psim_ste_clock_rate(chip))  \
    PROBE(icon_v, VOLT, "the ICON pad", PSIM_PLAIN, psim_ste_icon_volts(chip, t))                  \
    PROBE(idd1, AMPERE, "from VDD1, with the bus idle", PSIM_PLAIN, s->meter.now.vdd1)             \
    PROBE(idd2, AMPERE, "from VDD2", PSIM_PLAIN, s->meter.now.vdd2)                                \
    PROBE(ilcd, AMPERE, "from an external VLCD", PSIM_PLAIN, s->meter.now.vlcd)                    \
    PROBE(charge, COULOMB, "taken from VDD1 and VDD2 so far", PSIM_PLAIN, charge(chip, t))         \
    PROBE(lcd_charge, COULOMB, "and from an external VLCD", PSIM_PLAIN,                            \
          psim_ste_charges(chip, t).vlcd)                                                          \
    PROBE(row_v, VOLT, "the row pads", .rows = STE_LINES, psim_ste_row_volts(chip, cell, t))       \
    PROBE(col_v, VOLT, "the column pads", .rows = STE_COLUMNS,                                     \
          psim_ste_column_volts(chip, cell, t))                                                    \
    CELLS(ram, "by bank and column; bit 7 is the top row", STE_BANKS, STE_COLUMNS, s->ram[cell])   \
    CELLS(defined, "1 where RAM was written", STE_BANKS, STE_COLUMNS, s->defined[cell])            \
    CELLS(line_row, "the RAM row that a line shows, or -1", 1, STE_LINES,                          \
          psim_ste_line_row(chip, cell))                                                           \
    CELLS(line_pad, "the row pad of a line, or -1", 1, STE_LINES, psim_ste_line_pad(look, cell))

PSIM_DEFINE_PROBES(PROBES);

/* Section 3: MY takes the icon row to R0, unless ICON_MODE holds it. */
static int icon_pad(psim_chip *chip) {
    const ste_look *look = &ste_of(chip)->look;
    const bool mirrored = look->my && chip->option[STE_OPT_ICON_MODE] == 0;
    return psim_ste_line_pad(look, mirrored ? 0 : look->mux - 1U);
}

static double charge(psim_chip *chip, psim_time t) {
    const ste_currents used = psim_ste_charges(chip, t);
    return used.vdd1 + used.vdd2;
}

static double probe(psim_chip *chip, unsigned index, unsigned cell, psim_time t) {
    ste2002 *s = ste_of(chip);
    const ste_look *look = &s->look;
    const ste_generator *generator = ste_generator_of(s);
    psim_ste_catch_up(chip, t);
    switch (index) {
        PROBES(PSIM_READ_PROBE, PSIM_READ_PROBE)
    default:
        return 0;
    }
}

static psim_time next_step(psim_chip *chip, unsigned index, psim_time t) {
    const bool scans = index == PROBE_row_v || index == PROBE_col_v || index == PROBE_icon_v ||
                       index == PROBE_scan_line;
    return scans ? psim_ste_next_slot(chip, t) : PSIM_NEVER;
}

static const psim_pad_info pads = {"row_v", "col_v", psim_ste_row_pad};

static const char *check_options(const double *option) {
    if (option[STE_OPT_CLOCKED_BY] != 0 && (int)option[STE_OPT_OSC] == STE_OSC_PIN)
        return "OSCIN cannot have two drivers; give clocked_by or osc=pin, not both";
    if (option[STE_OPT_SDA_OUT] != 0 && (int)option[STE_OPT_BUS] != PSIM_BUS_I2C)
        return "sda_out=open is for the I2C bus; leave it out, or give bus=i2c";
    return NULL;
}

static bool why_refusing(psim_chip *chip, char *reason, psim_time t) {
    (void)t;
    const char *why = ste_of(chip)->in_reset ? "RES is low"
                      : chip->port.mute      ? "its SDA_OUT is not connected"
                                             : NULL;
    return why && snprintf(reason, PSIM_REASON_SIZE, "%s", why) > 0;
}

/* Table 26 has no V_OL for SDA_OUT but that of the logic outputs. Section 5.1 says that the chip
 * complies with the I2C-bus specification, so that gives it, and the longest rise. */
static const psim_electrical electrical = {
    .supply = "vdd1",
    .v_ih = {0.7},
    .v_il = {0.3},
    .v_ih_max = {1, 0, "vdd2"},
    .v_io_max = {1, 0.5},
    .levels_section = "STE2002 Table 26",
    .v_absolute = {1, 0.5, "vdd2"},
    .v_ceiling = 4.2 + 0.5,
    .absolute_section = "STE2002 Table 25",
    .cb = 400e-12,
    .load_section = "STE2002 Table 27",
};

static const char too_fast_for_i2c[] = "lower the clock; the STE2002 takes 3.4 MHz at 100 pF, 1.7 "
                                       "MHz at 400 pF, and 400 kHz with VDD1 under 2 V";

const psim_part psim_ste2002 = {
    .name = "ste2002",
    .title = "STE2002",
    .state_size = sizeof(ste2002),
    .slave = {.limits_section = "STE2002 Table 27",
              .serial_section = "STE2002 section 5.2",
              .remedies = {[PSIM_I2C_PERIOD] = too_fast_for_i2c,
                           [PSIM_SERIAL_CYC] =
                               "lower the clock; 6.6 MHz is the most that the STE2002 takes",
                           [PSIM_SERIAL_S5] = "read at 5 MHz or less"},
              .electrical = &electrical,
              .i2c_begin = psim_ste_i2c_begin,
              .i2c_write = psim_ste_i2c_write,
              .i2c_read = psim_ste_i2c_read,
              .i2c_end = psim_ste_i2c_end,
              .i2c_unheard = psim_ste_i2c_unheard,
              .write = psim_ste_write,
              .replied = psim_ste_replied,
              .parallel_read = psim_ste_parallel_read,
              .only_stores = psim_ste_only_stores,
              .store = psim_ste_store,
              .minds_time = psim_ste_minds_time,
              .store_in_time = psim_ste_store_in_time},
    .options = options,
    .probes = probes,
    .pins = pins,
    .diags = psim_ste_diags,
    .check_options = check_options,
    .init = psim_ste_init,
    .option_changed = psim_ste_option_changed,
    .pin_changed = psim_ste_pin_changed,
    .probe = probe,
    .before_change = psim_ste_catch_up,
    .timer = psim_ste_timer,
    .finish = psim_ste_finish,
    .frame = psim_ste_frame,
    .panel = psim_ste_panel,
    .glass = &psim_passive_glass,
    .ram = &psim_ste_ram,
    .variant = "ext=0",
    .is_rare = true,
    .view_ram = psim_ste_view_ram,
    .pads = &pads,
    .next_step = next_step,
    .why_refusing = why_refusing,
    .why_invisible = psim_ste_why_invisible,
    .feature = psim_ste_feature,
    .reset = {STE_T_RES, STE_T_LOGIC},
    .framing = {.i2c_control = {0x00, 0x40}, .serial_read = 0x00},
};
