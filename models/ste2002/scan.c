/* From RAM rows to the lines of the frame, and from those, one at a time, to the glass. */
#include "models/ste2002/ste2002.h"

static unsigned icon_row_of(psim_chip *chip) {
    const ste_look *look = &ste_of(chip)->look;
    const unsigned shown = look->mux - 1U;
    if (!ste_extended(chip) && chip->option[STE_OPT_SHORT_RING] != 0)
        return shown;
    return 8U * look->y_carriage > shown ? 8U * look->y_carriage : shown;
}

static bool icon_stays(const psim_chip *chip) {
    return chip->option[STE_OPT_ICON_MODE] != 0;
}

unsigned psim_ste_ring(psim_chip *chip) {
    return icon_row_of(chip) + !icon_stays(chip);
}

static const uint8_t table_8[][2] = {{0, 8},  {8, 0},  {8, 8},  {0, 16},
                                     {16, 0}, {8, 16}, {16, 8}, {16, 16}};

unsigned psim_ste_section_height(const ste_look *look, unsigned section) {
    return table_8[look->pdc][section];
}

static bool is_scanned(const ste_look *look, unsigned line) {
    const uint8_t *height = table_8[look->pdc];
    return line < look->mux && (!look->pe || line == look->mux - 1U ||
                                line - look->pdy1 < height[0] || line - look->pdy2 < height[1]);
}

unsigned psim_ste_mux_rate(const ste_look *look) {
    unsigned lines = look->pe ? 0 : look->mux - 1U;
    for (unsigned line = 0; look->pe && line + 1 < look->mux; line++)
        lines += is_scanned(look, line);
    return lines + 1; /* the icon line */
}

int psim_ste_line_row(psim_chip *chip, unsigned line) {
    const ste_look *look = &ste_of(chip)->look;
    if (!is_scanned(look, line))
        return -1;
    const unsigned last = look->mux - 1U;
    const unsigned icon_row = icon_row_of(chip);
    if (icon_stays(chip) && line == last)
        return (int)icon_row;
    const unsigned place = look->my ? last - icon_stays(chip) - line : line;
    return (int)(((place == last ? icon_row : place) + look->scroll) % psim_ste_ring(chip));
}

int psim_ste_line_pad(const ste_look *look, unsigned line) {
    const unsigned half = (look->mux - 1U) / 2;
    return line >= look->mux ? -1 : (int)(line < half ? line : 40 + line - half);
}

static psim_line_source line_source(psim_chip *chip, unsigned line) {
    const ste2002 *s = ste_of(chip);
    const int row = ste_showing(chip) ? psim_ste_line_row(chip, line) : -1;
    if (row < 0 || !s->look.d)
        return (psim_line_source){.inverse = row >= 0, .scanned = is_scanned(&s->look, line)};
    return psim_row_source(&psim_ste_ram, s->ram, (unsigned)row, s->look.e);
}

void psim_ste_line_pixels(psim_chip *chip, unsigned line, uint8_t *pixels) {
    psim_line_pixels(line_source(chip, line), STE_COLUMNS, pixels);
}

void psim_ste_frame(psim_chip *chip, psim_frame *frame, psim_time t) {
    psim_ste_catch_up(chip, t);
    frame->width = STE_COLUMNS;
    frame->height = ste_of(chip)->look.mux;
    for (unsigned line = 0; line < frame->height; line++)
        psim_ste_line_pixels(chip, line, &frame->pixels[(size_t)line * STE_COLUMNS]);
}

static double frame_rate_at(psim_chip *chip, double hertz) {
    return (65 + 5 * ste_of(chip)->look.fr) * hertz / STE_FOSC;
}

double psim_ste_frame_rate(psim_chip *chip) {
    return frame_rate_at(chip, psim_ste_clock_rate(chip));
}

psim_time psim_ste_frame_time(psim_chip *chip) {
    return psim_time_from(1 / frame_rate_at(chip, ste_of(chip)->clock.pace));
}

static psim_time slot_time(psim_chip *chip) {
    return psim_ste_frame_time(chip) / psim_ste_mux_rate(&ste_of(chip)->look);
}

uint64_t psim_ste_slot(psim_chip *chip, psim_time t) {
    const ste2002 *s = ste_of(chip);
    const psim_time reading = ste_clock_time(&s->clock, t);
    return reading > s->scan.origin ? (reading - s->scan.origin) / slot_time(chip) : 0;
}

psim_time psim_ste_next_slot(psim_chip *chip, psim_time t) {
    const ste2002 *s = ste_of(chip);
    const psim_time reading = s->scan.origin + (psim_ste_slot(chip, t) + 1) * slot_time(chip);
    return ste_running(chip) ? ste_board_time(&s->clock, reading) : PSIM_NEVER;
}

static unsigned line_of_slot(psim_chip *chip, unsigned slot) {
    const ste_look *look = &ste_of(chip)->look;
    unsigned line = slot;
    for (unsigned other = 0; look->pe && other <= line; other++)
        line += !is_scanned(look, other);
    return line;
}

static psim_raster raster_of(psim_chip *chip, psim_time t) {
    ste2002 *s = ste_of(chip);
    const ste_voltages v = psim_ste_voltages_at(chip, t);
    return (psim_raster){.chip = chip,
                         .scan = &s->scan,
                         .glass = PSIM_GLASS_LINE(s->glass, 0),
                         .lines = STE_LINES,
                         .running = ste_running(chip) && s->clock.kind != STE_STOPPED,
                         .mux_rate = v.mux_rate,
                         .slot = psim_ste_frame_time(chip) / v.mux_rate,
                         .lag = t - ste_clock_time(&s->clock, t),
                         .crystal = v.crystal,
                         .on = v.on,
                         .off = v.off,
                         .source = line_source,
                         .line_of_slot = line_of_slot,
                         .advance =
                             s->procedure != STE_NO_PROCEDURE ? psim_ste_run_procedure : NULL};
}

int psim_ste_scan_line(psim_chip *chip, psim_time t) {
    const unsigned in_frame =
        (unsigned)(psim_ste_slot(chip, t) % psim_ste_mux_rate(&ste_of(chip)->look));
    return ste_running(chip) ? (int)line_of_slot(chip, in_frame) : -1;
}

void psim_ste_restart_scan(psim_chip *chip, psim_time t) {
    const psim_raster raster = raster_of(chip, t);
    psim_raster_restart(&raster, t);
}

void psim_ste_release_glass(psim_chip *chip, psim_time t) {
    const psim_scan place = ste_of(chip)->scan;
    psim_ste_restart_scan(chip, t);
    ste_of(chip)->scan = place;
}

static void scan_glass(psim_chip *chip, psim_time t) {
    const psim_raster raster = raster_of(chip, t);
    psim_raster_scan(&raster, t);
}

void psim_ste_scan_until(psim_chip *chip, psim_time t) {
    const ste2002 *s = ste_of(chip);
    if (!chip->watched ||
        !psim_scan_is_behind(chip, &s->scan, ste_running(chip), ste_clock_time(&s->clock, t)))
        return;
    /* While the pump starts up, each line has a voltage of its own. */
    const psim_time ready = psim_ste_pump_ready(chip);
    while (s->scan.glass_follows && s->clock.kind == STE_STEADY) {
        const psim_time begins = ste_board_time(&s->clock, s->scan.next_slot_at);
        if (begins >= t || begins >= ready)
            break;
        scan_glass(chip, begins + 1);
    }
    scan_glass(chip, t);
}

void psim_ste_store_in_time(psim_chip *chip, const psim_timed_bytes *timed) {
    const ste2002 *s = ste_of(chip);
    const psim_time first = psim_taking_time(timed, 0);
    const bool steady =
        s->scan.glass_follows && s->clock.kind == STE_STEADY && s->clock.since <= first &&
        psim_ste_pump_ready(chip) <= ste_board_time(&s->clock, s->scan.next_slot_at) &&
        psim_ste_pump_ready(chip) <= first;
    if (steady) {
        const psim_raster raster = raster_of(chip, first);
        const bool in_bank = !s->v && s->x + timed->count - 1 <= s->x_carriage;
        psim_raster_store(&raster, timed, in_bank ? &s->ram[(size_t)s->y * STE_COLUMNS] : NULL);
        return;
    }
    for (size_t i = 0; i < timed->count; i++) {
        const psim_time t = psim_taking_time(timed, i);
        psim_ste_scan_until(chip, t);
        psim_ste_store(chip, &timed->bytes[i], 1, t);
    }
}

void psim_ste_panel(psim_chip *chip, psim_frame *panel, bool settled, psim_time t) {
    psim_ste_catch_up(chip, t);
    const psim_time ready = settled ? psim_ste_pump_ready(chip) : 0;
    const psim_raster raster = raster_of(chip, ready > t ? ready : t);
    psim_raster_look(&raster, ste_of(chip)->look.mux, settled, t, panel);
}

void psim_ste_view_ram(psim_chip *chip, psim_ram_view *view, psim_time t) {
    psim_ste_catch_up(chip, t);
    const psim_page_ram ram = ste_ram(chip);
    psim_ram_describe(&ram, view);
    for (unsigned line = 0; line < PSIM_MAX_LINES; line++)
        view->row_at[line] = psim_ste_line_row(chip, line);
    const int line = psim_ste_scan_line(chip, t);
    view->scan_row = line < 0 ? PSIM_NO_RAM : view->row_at[line];
}
