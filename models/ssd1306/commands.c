/* The commands of Table 9-1 and of the application note that are the SSD1306's own. */
#include "models/ssd1306/ssd1306.h"

const char *const psim_ssd_features[SSD_FEATURES + 1] = {
    [SSD_FEATURE_MODE] = "horizontal addressing",
    "vertical addressing",
    "page addressing",
    [SSD_FEATURE_SWAPPED] = "COM left/right remap",
    [SSD_FEATURE_SCROLL] = "scroll right",
    "scroll left",
    "scroll up and right",
    "scroll up and left",
};

/* ---- Addressing ---- */

static void pointer_set(psim_chip *chip) {
    ssd1306 *s = ssd_of(chip);
    s->base.first_x = s->base.mode == OLED_PAGED ? s->column_start : s->window_start;
    psim_oled_pointer_set(chip);
}

static void check_mode(psim_chip *chip, uint8_t command, bool for_pages, psim_time t) {
    static const char *const names[] = {"horizontal", "vertical", "page"};
    const oled_mode mode = oled_of(chip)->mode;
    if ((mode == OLED_PAGED) != for_pages)
        SSD_RAISE(chip, SSD_MODE, t, "Table 9-1",
                  "command 0x%02X is not meant for %s addressing; %s obeys it, by our reading",
                  command, names[mode], chip->name);
}

static void set_column_nibble(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    ssd1306 *s = ssd_of(chip);
    check_mode(chip, bytes[0], true, t);
    if (bytes[0] >= 0x18)
        SSD_RAISE(chip, SSD_ADDRESS, t, "section 10.1.2",
                  "command 0x%02X asks for a column past 127; %s drops the top bit, by our reading",
                  bytes[0], chip->name);
    s->column_start = bytes[0] & 0x10U ? (bytes[0] & 7U) << 4U | (s->column_start & 0x0FU)
                                       : (s->column_start & 0x70U) | bytes[0];
    s->base.x = s->column_start;
    pointer_set(chip);
}

static void set_page(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    check_mode(chip, bytes[0], true, t);
    oled_of(chip)->y = bytes[0] & 7U;
    pointer_set(chip);
}

static void set_mode(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    const unsigned mode = bytes[1] & 3U;
    if (mode > OLED_PAGED) {
        psim_oled_undefined_value(chip, bytes, "the addressing mode stays as it was", t);
        return;
    }
    PSIM_CHIP_FEATURE(chip, t, psim_ssd_features[SSD_FEATURE_MODE + mode]);
    oled_of(chip)->mode = (oled_mode)mode;
    pointer_set(chip);
}

static void check_window(psim_chip *chip, uint8_t command, unsigned first, unsigned last,
                         psim_time t) {
    check_mode(chip, command, false, t);
    if (first > last)
        SSD_RAISE(chip, SSD_ADDRESS, t, "sections 10.1.4 and 10.1.5",
                  "command 0x%02X gives a window from %u to %u; %s's pointer goes round through 0, "
                  "by our reading",
                  command, first, last, chip->name);
}

static void set_columns(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    ssd1306 *s = ssd_of(chip);
    s->base.x = s->column_start = s->window_start = bytes[1] & 0x7FU;
    s->base.last_x = bytes[2] & 0x7FU;
    check_window(chip, bytes[0], s->base.x, s->base.last_x, t);
    pointer_set(chip);
}

static void set_pages(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    oled *s = oled_of(chip);
    s->y = s->first_y = bytes[1] & 7U;
    s->last_y = bytes[2] & 7U;
    check_window(chip, bytes[0], s->y, s->last_y, t);
    pointer_set(chip);
}

/* ---- Hardware configuration ---- */

void psim_ssd_announce_ram(psim_chip *chip, psim_time t) {
    const oled *s = oled_of(chip);
    for (unsigned cell = 0;
         cell < OLED_PAGES * SSD_COLUMNS && psim_wants(chip->host, PSIM_EVENT_RAM); cell++)
        if (s->defined[cell])
            PSIM_EMIT(chip->host, PSIM_EVENT_RAM, chip->index, t, .cell = cell,
                      .value = s->ram[cell], .name = "procedure");
}

static void swap(uint8_t *a, uint8_t *b) {
    const uint8_t held = *a;
    *a = *b;
    *b = held;
}

/* Section 10.1.8: each cell stays with its segment, so it gets another address. */
static void remap(psim_chip *chip, uint8_t reversed, psim_time t) {
    oled *s = oled_of(chip);
    if (s->look.remap == reversed)
        return;
    s->look.remap = reversed;
    for (unsigned cell = 0; cell < OLED_PAGES * SSD_COLUMNS; cell++) {
        const unsigned mirror = cell ^ (SSD_COLUMNS - 1U);
        if (cell < mirror) {
            swap(&s->ram[cell], &s->ram[mirror]);
            swap(&s->defined[cell], &s->defined[mirror]);
        }
    }
    psim_ssd_announce_ram(chip, t);
}

static void set_remap(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    remap(chip, bytes[0] & 1U, t);
}

static void set_mux(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    const unsigned mux = (bytes[1] & 0x3FU) + 1;
    if (mux < 16)
        psim_oled_undefined_value(chip, bytes, "the multiplex ratio stays as it was", t);
    else
        oled_of(chip)->look.mux = (uint8_t)mux;
}

static void set_direction(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    (void)t;
    oled_of(chip)->look.flipped = bytes[0] >> 3U & 1U;
}

static void set_layout(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    if ((bytes[1] & 0xCFU) != 0x02)
        psim_oled_undefined_value(chip, bytes, "only bits 5 and 4 count", t);
    if (bytes[1] & 0x20U)
        PSIM_CHIP_FEATURE(chip, t, psim_ssd_features[SSD_FEATURE_SWAPPED]);
    oled_of(chip)->look.layout = bytes[1] >> 4U & 3U;
}

static void set_vcom(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    if (bytes[1] != 0x00 && bytes[1] != 0x20 && bytes[1] != 0x30)
        psim_oled_undefined_value(chip, bytes, "VCOMH is not modelled, so it changes nothing", t);
    oled_of(chip)->look.vcom = bytes[1] & 0x70U;
}

static void set_pump(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    if ((bytes[1] & 0x3BU) != 0x10)
        psim_oled_undefined_value(chip, bytes, "only bit 2 counts", t);
    oled_of(chip)->look.pump = bytes[1] >> 2U & 1U;
}

/* ---- Commands of later revisions, which drivers for today's modules send ---- */

static void note_later(psim_chip *chip, uint8_t command, const char *outcome, psim_time t) {
    psim_finding finding = oled_finding(chip, OLED_UNDEFINED, "SSD1306 Table 9-1", t);
    finding.topic = outcome;
    finding.remedy = "nothing, if it works on your module";
    PSIM_RAISE(chip->host, finding,
               "0x%02X is a command only of later revisions of the SSD1306; %s %s", command,
               chip->name, outcome);
}

static void skip_later(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    note_later(chip, bytes[0], "ignores it and its argument", t);
}

static void scroll_once(psim_chip *chip, const uint8_t *bytes, psim_time t) {
    note_later(chip, bytes[0], "scrolls by one column, as they do", t);
    psim_ssd_scroll_once(chip, bytes, t);
}

const oled_command psim_ssd_commands[] = {
    OLED_COMMAND(0x00, 0xF0, 0, "set lower column", set_column_nibble, "low[3:0]"),
    OLED_COMMAND(0x10, 0xF0, 0, "set higher column", set_column_nibble, "high[2:0]"),
    OLED_COMMAND(0xB0, 0xF8, 0, "set page", set_page, "PAGE[2:0]"),
    OLED_COMMAND(0x20, 0xFF, 1, "set addressing mode", set_mode, ";MODE[1:0]"),
    OLED_COMMAND(0x21, 0xFF, 2, "set column window", set_columns,
                 ";first column[6:0];last column[6:0]"),
    OLED_COMMAND(0x22, 0xFF, 2, "set page window", set_pages, ";first page[2:0];last page[2:0]"),
    OLED_COMMAND(0x26, 0xFE, 6, "set up horizontal scroll", psim_ssd_set_up_scroll,
                 "left[0];;first page[2:0];interval code[2:0];last page[2:0]"),
    OLED_COMMAND(0x29, 0xFF, 5, "set up scroll up and right", psim_ssd_set_up_scroll,
                 ";;first page[2:0];interval code[2:0];last page[2:0];rows[5:0]"),
    OLED_COMMAND(0x2A, 0xFF, 5, "set up scroll up and left", psim_ssd_set_up_scroll,
                 ";;first page[2:0];interval code[2:0];last page[2:0];rows[5:0]"),
    OLED_COMMAND(0x2E, 0xFF, 0, "deactivate scroll", psim_ssd_stop_scroll),
    OLED_COMMAND(0x2F, 0xFF, 0, "activate scroll", psim_ssd_start_scroll),
    OLED_COMMAND(0xA3, 0xFF, 2, "set vertical scroll area", psim_ssd_set_scroll_area,
                 ";fixed rows[5:0];scrolled rows[6:0]"),
    OLED_COMMAND(0x8D, 0xFF, 1, "set charge pump", set_pump, ";PUMP[2]"),
    OLED_COMMAND(0xA0, 0xFE, 0, "set segment remap", set_remap, "REMAP[0]"),
    OLED_COMMAND(0xA8, 0xFF, 1, "set multiplex ratio", set_mux, ";MUX[5:0]+1"),
    OLED_COMMAND(0xC0, 0xF7, 0, "set scan direction", set_direction, "FLIP[3]"),
    OLED_COMMAND(0xDA, 0xFF, 1, "set COM pins", set_layout, ";alternate[4],swapped[5]"),
    OLED_COMMAND(0xDB, 0xFF, 1, "set VCOMH", set_vcom, ";level[6:4]"),
    OLED_COMMAND(0x23, 0xFF, 1, "set fade", skip_later, ";fade mode[5:4],interval code[3:0]"),
    OLED_COMMAND(0x2C, 0xFE, 6, "scroll one column", scroll_once,
                 "left[0];;first page[2:0];;last page[2:0];first column[6:0];last column[6:0]"),
    OLED_COMMAND(0xAD, 0xFF, 1, "set current reference", skip_later,
                 ";internal[4],high current[5]"),
    OLED_COMMAND(0xD6, 0xFF, 1, "set zoom", skip_later, ";zoom[0]"),
    {0},
};

void psim_ssd_reset(psim_chip *chip, psim_time t) {
    ssd1306 *s = ssd_of(chip);
    psim_ssd_stop_scroll(chip, NULL, t);
    remap(chip, 0, t);
    s->column_start = s->window_start = 0;
    s->scroll = (ssd_scroll){0};
}
