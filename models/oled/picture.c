/* What is wrong with the picture, and why there is none. */
#include "models/oled/oled.h"

#include <stdio.h>
#include <string.h>

/* With fewer bytes than this drawn and never shown, it may only be a test of the RAM. */
enum { A_PICTURE_OF_BYTES = 512 };
/* Drivers switch the display on in the middle of a set-up, and no light comes before this. */
static const psim_time patience = PSIM_MS(100);

static oled_advice *advice_of(psim_chip *chip) {
    return &oled_of(chip)->advice;
}

/* ---- History ---- */

/* Returns whether any line shows a row. */
static bool mark_rows_on_show(psim_chip *chip, psim_history *h) {
    const oled_module module = psim_oled_module(chip);
    bool any = false;
    memset(h->shown, 0, sizeof h->shown);
    for (unsigned line = 0; line < module.rows; line++) {
        const int row = psim_oled_line_row(&oled_of(chip)->look, &module, line);
        if (row != PSIM_NO_RAM)
            psim_history_show_row(h, chip->part->ram, (unsigned)row);
        any |= row != PSIM_NO_RAM;
    }
    return any;
}

void psim_oled_heed_look(psim_chip *chip, bool was_on, const psim_cause *cause) {
    const oled *s = oled_of(chip);
    oled_advice *a = advice_of(chip);
    const psim_page_ram ram = psim_oled_ram(chip);
    psim_history_catch_up(&a->history, &ram);
    if (was_on && !oled_showing(chip))
        psim_unseen_switched_off(&a->unseen, &ram);
    const bool has_lines = mark_rows_on_show(chip, &a->history);
    const bool has_supply = psim_oled_panel_volts(chip) > 0;
    a->history.paper = s->look.inverse ? 0xFF : 0x00;
    a->history.all_on = s->look.all_on;
    a->was_lit |= oled_showing(chip) && has_supply;
    psim_history_changed(
        &a->history, &ram,
        (unsigned)!chip->port.powered << PSIM_UNPOWERED |
            (unsigned)s->in_reset << OLED_HELD_IN_RESET | (unsigned)!s->look.on << OLED_OFF |
            (unsigned)!has_supply << OLED_NO_SUPPLY | (unsigned)!has_lines << OLED_NO_LINES,
        cause);
}

static const char *obstacle_text(psim_chip *chip, unsigned obstacle) {
    static const char *const texts[] = {
        [PSIM_UNPOWERED] = "it has no power",
        [OLED_HELD_IN_RESET] = "RES is low",
        [OLED_OFF] = "the display is off (0xAF switches it on)",
        [OLED_NO_SUPPLY] = "the charge pump is off, and the panel has no other supply",
        [OLED_NO_LINES] = "the multiplex ratio and the offset leave every row of the glass dark"};
    return obstacle == OLED_NO_SUPPLY && oled_of(chip)->look.pump ? "the charge pump has no supply"
                                                                  : texts[obstacle];
}

bool psim_oled_why_invisible(psim_chip *chip, char *reason, psim_time t) {
    const oled_advice *a = advice_of(chip);
    psim_oled_catch_up(chip, t);
    const psim_page_ram ram = psim_oled_ram(chip);
    psim_history h = a->history;
    psim_history_catch_up(&h, &ram);
    const unsigned obstacle = psim_first_obstacle(&h);
    if (obstacle == PSIM_EMPTY)
        return psim_tell_empty(chip, &a->unseen, &h, &ram, reason, t);
    const psim_cause *cause = &h.sight.began[obstacle];
    if (a->joined && cause->by == PSIM_BY_POWER_UP)
        psim_tell_set_up_unseen(reason);
    else
        psim_sight_tell(chip, &h.sight, obstacle_text(chip, obstacle), ", ever since ", cause,
                        reason);
    return true;
}

/* ---- Conditions ---- */

/* The first cell on the glass that was never written, or PSIM_NO_CELL. */
static int undefined_cell(psim_chip *chip, const oled_module *module) {
    const oled *s = oled_of(chip);
    const unsigned size = chip->part->ram->columns;
    const unsigned width = module->columns;
    const unsigned first =
        s->look.remap ? module->first_column : size - module->first_column - width;
    for (unsigned page = 0; page < OLED_PAGES; page++) {
        const uint8_t *hole = s->advice.history.shown[page]
                                  ? memchr(&s->defined[page * size + first], 0, width)
                                  : NULL;
        if (hole)
            return (int)(hole - s->defined);
    }
    return PSIM_NO_CELL;
}

/* With an offset or a start line, the driver has chosen which rows to show. */
static bool loses_first_rows(const oled_look *look, const oled_module *module) {
    return look->flipped && !look->offset && !look->start_line &&
           look->mux > module->first_com + module->rows;
}

static bool holds(psim_chip *chip, const oled_module *module, unsigned diag) {
    const oled *s = oled_of(chip);
    switch (diag) {
    case OLED_PUMP_OFF:
        return psim_oled_panel_volts(chip) == 0;
    case OLED_PUMP_CONFLICT:
        return s->look.pump && chip->option[OLED_OPT_EXTERNAL] >= 1;
    case OLED_COM_PINS:
        return s->look.layout != module->layout;
    case OLED_MULTIPLEX:
        return loses_first_rows(&s->look, module);
    case OLED_COLUMN_OFFSET:
        return (unsigned)__builtin_popcount(s->advice.shifted_pages) >= module->rows / 16;
    default:
        return !s->advice.ram_unseen && !s->look.all_on &&
               undefined_cell(chip, module) != PSIM_NO_CELL;
    }
}

static void report_no_supply(psim_chip *chip, psim_finding finding) {
    const oled_traits *traits = oled_traits_of(chip);
    finding.as_note = advice_of(chip)->was_lit;
    if (oled_of(chip)->look.pump)
        PSIM_RAISE(chip->host, finding, "%s is on and gives no light: its charge pump has no %s",
                   chip->name, traits->pump_in.name);
    else
        PSIM_RAISE(chip->host, finding,
                   "%s is on and gives no light: its charge pump is off, and it has no external "
                   "%s; send %s before 0xAF",
                   chip->name, traits->external.name, traits->pump_on);
}

static void report_layout(psim_chip *chip, const oled_module *module, psim_finding finding) {
    const oled_look *look = &oled_of(chip)->look;
    char other[64] = "";
    char mux[16] = "";
    if (look->mux != module->rows) {
        snprintf(mux, sizeof mux, " 0xA8 0x%02X", module->rows - 1);
        snprintf(other, sizeof other, ", or give rows=%u if that is your module", look->mux);
    }
    PSIM_RAISE(chip->host, finding,
               "%s's COM pin layout is 0x%02X (%s), and its module of %u rows is wired for 0x%02X, "
               "so the rows are %s; send 0xDA 0x%02X%s%s",
               chip->name, oled_com_pins(look->layout),
               look->layout & OLED_ALTERNATIVE ? "alternative" : "sequential", module->rows,
               oled_com_pins(module->layout),
               (look->layout ^ module->layout) & OLED_ALTERNATIVE ? "interleaved" : "out of place",
               oled_com_pins(module->layout), mux, look->mux >= 16 ? other : "");
}

static void report(psim_chip *chip, const oled_module *module, unsigned diag, bool at_end) {
    const oled_traits *traits = oled_traits_of(chip);
    const char *const sections[OLED_CONDITIONS] = {
        traits->section.pump, traits->section.pump,       traits->section.layout,
        traits->section.rows, traits->section.addressing, traits->section.power};
    const unsigned index = diag - OLED_FIRST_CONDITION;
    psim_finding finding = psim_condition_finding(chip, &advice_of(chip)->conditions[index],
                                                  &chip->part->diags[diag], sections[index]);
    if (diag == OLED_PUMP_OFF) {
        report_no_supply(chip, finding);
    } else if (diag == OLED_PUMP_CONFLICT) {
        PSIM_RAISE(chip->host, finding, "%s's charge pump runs against its external %s; send %s",
                   chip->name, traits->external.name, traits->pump_off);
    } else if (diag == OLED_COM_PINS) {
        report_layout(chip, module, finding);
    } else if (diag == OLED_MULTIPLEX) {
        PSIM_RAISE(chip->host, finding,
                   "%s scans %u rows and its module has %u, so the top of the picture is not on "
                   "the glass; send 0xA8 0x%02X",
                   chip->name, oled_of(chip)->look.mux, module->rows,
                   module->first_com + module->rows - 1);
    } else if (diag == OLED_COLUMN_OFFSET) {
        PSIM_RAISE(chip->host, finding,
                   "pages are written from column %u and %s's glass starts at column %u, so the "
                   "picture has a column offset: this looks like an %s driver on an %s",
                   traits->other_first_column, chip->name, module->first_column, traits->other_part,
                   chip->part->title);
    } else {
        const unsigned cell = (unsigned)undefined_cell(chip, module);
        /* What a scroll brings in from beyond the glass may rest on our reading of the wrap. */
        finding.as_note = !at_end || oled_of(chip)->scrolling;
        PSIM_RAISE(chip->host, finding,
                   "%s shows RAM that was never written, from page %u, column %u", chip->name,
                   cell / chip->part->ram->columns, cell % chip->part->ram->columns);
    }
}

/* In a capture that lacks the set-up, we can still tell where the pages start. */
static bool is_judged(psim_chip *chip, unsigned diag) {
    return advice_of(chip)->joined ? diag == OLED_COLUMN_OFFSET : oled_showing(chip);
}

/* Until something is drawn, a wrong setting spoils nothing but noise. */
void psim_oled_judge_picture(psim_chip *chip, psim_time t) {
    oled_advice *a = advice_of(chip);
    const oled_module module = psim_oled_module(chip);
    const psim_page_ram ram = psim_oled_ram(chip);
    psim_history_catch_up(&a->history, &ram);
    const bool drawn = !(a->history.sight.standing >> PSIM_EMPTY & 1U);
    a->due = PSIM_NEVER;
    for (unsigned diag = OLED_FIRST_CONDITION; diag < OLED_DIAG_COUNT; diag++) {
        psim_condition *c = &a->conditions[diag - OLED_FIRST_CONDITION];
        const bool stands = is_judged(chip, diag) && holds(chip, &module, diag);
        const bool counts = drawn || diag == OLED_RAM_UNDEFINED;
        psim_time next = a->due;
        if (psim_condition_ripens(chip, c, stands, counts ? patience : PSIM_TIME_LIMIT, t, &next))
            report(chip, &module, diag, false);
        a->due = counts ? next : a->due;
    }
}

static void check_left_off(psim_chip *chip) {
    const oled_advice *a = advice_of(chip);
    const oled_traits *traits = oled_traits_of(chip);
    const psim_page_ram ram = psim_oled_ram(chip);
    const uint64_t unseen = psim_unseen_bytes(&a->unseen, &a->history, &ram, A_PICTURE_OF_BYTES);
    if (!unseen || a->joined || psim_first_obstacle(&a->history) != OLED_OFF)
        return;
    psim_finding finding =
        psim_blame(chip, &chip->part->diags[OLED_LEFT_OFF], traits->section.power,
                   psim_unseen_blame(&a->unseen, &a->history.sight.began[OLED_OFF]));
    finding.as_note = unseen < A_PICTURE_OF_BYTES;
    const bool dark = psim_oled_panel_volts(chip) == 0;
    PSIM_RAISE(chip->host, finding,
               "%llu %s drawn and never shown: %s's display is off; send %s%s0xAF",
               (unsigned long long)unseen, unseen == 1 ? "byte was" : "bytes were", chip->name,
               dark ? traits->pump_on : "", dark ? " " : "");
}

void psim_oled_judge_last_picture(psim_chip *chip, bool cut_off, psim_time t) {
    const oled_module module = psim_oled_module(chip);
    psim_oled_judge_picture(chip, t);
    for (unsigned diag = OLED_FIRST_CONDITION; diag < OLED_DIAG_COUNT; diag++) {
        psim_condition *c = &advice_of(chip)->conditions[diag - OLED_FIRST_CONDITION];
        if (c->holds && (!c->raised || diag == OLED_RAM_UNDEFINED))
            report(chip, &module, diag, !cut_off);
        c->raised = c->holds;
    }
    if (!cut_off)
        check_left_off(chip);
}
