/* The two instruction sets, Tables 10 and 11. */
#include "models/display/instruction.h"
#include "models/ste2002/ste2002.h"

#include <string.h>

static bool nothing(psim_chip *chip, unsigned field, psim_time t) {
    (void)chip, (void)field, (void)t;
    return true;
}

static bool function_set(psim_chip *chip, unsigned field, psim_time t) {
    ste2002 *s = ste_of(chip);
    s->mirror = field & 0x10U ? STE_COLUMNS - 1 : 0;
    if ((field & 0x04U) && !s->look.pd)
        STE_MODE(chip, t, STE_MODE_POWER_DOWN);
    s->look.my = field >> 3U & 1U;
    s->look.pd = field >> 2U & 1U;
    s->h = (uint8_t)(field & (ste_extended(chip) ? 3U : 1U));
    if (!ste_extended(chip))
        s->v = field & 2U;
    return true;
}

static bool blank(psim_chip *chip, unsigned field, psim_time t) {
    (void)field;
    psim_ste_start_procedure(chip, STE_BLANKING, t);
    return true;
}

static bool checker_board(psim_chip *chip, unsigned field, psim_time t) {
    (void)field;
    psim_ste_start_procedure(chip, STE_CHECKERING, t);
    return true;
}

static bool scroll(psim_chip *chip, unsigned dir, psim_time t) {
    ste_look *look = &ste_of(chip)->look;
    const unsigned ring = psim_ste_ring(chip);
    const bool adds = dir == (chip->option[STE_OPT_SCROLL_DOWN] != 0);
    look->scroll = (uint8_t)((look->scroll + (adds ? 1 : ring - 1)) % ring);
    STE_MODE(chip, t, STE_MODE_DIR + dir);
    STE_RAISE(chip, STE_SCROLL_DIRECTION, t, "section 4.5",
              "DIR=%u moves %s's picture %s, by our reading", dir, chip->name,
              adds ? "up" : "down");
    return true;
}

static bool reset_scroll(psim_chip *chip, unsigned field, psim_time t) {
    (void)field, (void)t;
    ste_of(chip)->look.scroll = 0;
    return true;
}

static bool set_range(psim_chip *chip, unsigned prs, psim_time t) {
    if (prs == 3)
        return false;
    ste_generator_of(ste_of(chip))->prs = (uint8_t)prs;
    STE_MODE(chip, t, STE_MODE_PRS + prs);
    return true;
}

static bool display_control(psim_chip *chip, unsigned field, psim_time t) {
    ste_look *look = &ste_of(chip)->look;
    look->d = field >> 2U & 1U;
    look->e = field & 1U;
    STE_MODE(chip, t, STE_MODE_DISPLAY + 2 * look->d + look->e);
    return true;
}

static bool set_pump(psim_chip *chip, unsigned cp, psim_time t) {
    if (cp == 5 || cp == 6)
        return false;
    ste_generator_of(ste_of(chip))->cp = (uint8_t)cp;
    STE_MODE(chip, t, STE_MODE_CP + (cp == STE_CP_AUTOMATIC ? 5 : cp));
    return true;
}

static bool is_bank(psim_chip *chip, const char *what, unsigned bank, psim_time t) {
    if (bank >= STE_BANKS)
        STE_RAISE(chip, STE_Y_RANGE, t, "section 3", "%s set to %u, %s has banks 0 to 12", what,
                  bank, chip->name);
    return bank < STE_BANKS;
}

static bool set_y(psim_chip *chip, unsigned y, psim_time t) {
    if (is_bank(chip, "Y", y, t))
        ste_of(chip)->y = y;
    return true;
}

static bool set_x(psim_chip *chip, unsigned x, psim_time t) {
    (void)t;
    ste_of(chip)->x = x;
    return true;
}

static bool set_mux(psim_chip *chip, unsigned lines, psim_time t) {
    ste_look *look = &ste_of(chip)->look;
    look->mux = (uint8_t)lines;
    look->mux_set = true;
    look->scroll = (uint8_t)(look->scroll % psim_ste_ring(chip));
    STE_MODE(chip, t, STE_MODE_MUX + (lines - 33) / 16);
    return true;
}

static bool basic_mux(psim_chip *chip, unsigned mux, psim_time t) {
    return set_mux(chip, mux ? 33 : 65, t);
}

static bool extended_mux(psim_chip *chip, unsigned m, psim_time t) {
    return m != 3 && set_mux(chip, 49 + 16 * m, t);
}

static bool set_any_tc(psim_chip *chip, unsigned tc, psim_time t) {
    ste_of(chip)->look.tc = (uint8_t)tc;
    STE_MODE(chip, t, STE_MODE_TC + tc);
    return true;
}

static bool set_tc(psim_chip *chip, unsigned field, psim_time t) {
    static const unsigned table_19[] = {0, 2, 3, 6};
    return set_any_tc(chip, table_19[field], t);
}

static bool data_format(psim_chip *chip, unsigned field, psim_time t) {
    (void)t;
    ste2002 *s = ste_of(chip);
    s->data_order = field & 4U;
    s->a1_a2 = field & 3U;
    return true;
}

static bool set_bias(psim_chip *chip, unsigned bs, psim_time t) {
    ste_generator_of(ste_of(chip))->bs = (uint8_t)bs;
    STE_MODE(chip, t, STE_MODE_BS + bs);
    return true;
}

static bool set_vop(psim_chip *chip, unsigned vop, psim_time t) {
    (void)t;
    ste_generator_of(ste_of(chip))->vop = (uint8_t)vop;
    return true;
}

static bool set_v(psim_chip *chip, unsigned v, psim_time t) {
    (void)t;
    ste_of(chip)->v = v;
    return true;
}

static bool software_reset(psim_chip *chip, unsigned field, psim_time t) {
    (void)field, (void)t;
    psim_ste_reset_registers(chip);
    return true;
}

static bool partial_enable(psim_chip *chip, unsigned pe, psim_time t) {
    ste_of(chip)->look.pe = (uint8_t)pe;
    if (pe)
        STE_RAISE(chip, STE_PARTIAL, t, "section 4.6",
                  "%s lights its sections where they stand in the frame, by our reading",
                  chip->name);
    return true;
}

static bool set_frame_rate(psim_chip *chip, unsigned fr, psim_time t) {
    ste_of(chip)->look.fr = (uint8_t)fr;
    STE_MODE(chip, t, STE_MODE_FR + fr);
    return true;
}

static bool partial_mode(psim_chip *chip, unsigned pdc, psim_time t) {
    ste_of(chip)->look.pdc = (uint8_t)pdc;
    STE_MODE(chip, t, STE_MODE_PDC + pdc);
    return true;
}

static bool first_sector(psim_chip *chip, unsigned line, psim_time t) {
    (void)t;
    ste_of(chip)->look.pdy1 = (uint8_t)line;
    return true;
}

static bool second_sector(psim_chip *chip, unsigned line, psim_time t) {
    (void)t;
    ste_of(chip)->look.pdy2 = (uint8_t)line;
    return true;
}

static bool set_y_carriage(psim_chip *chip, unsigned bank, psim_time t) {
    ste_look *look = &ste_of(chip)->look;
    if (is_bank(chip, "Y-carriage", bank, t)) {
        look->y_carriage = (uint8_t)bank;
        look->scroll = (uint8_t)(look->scroll % psim_ste_ring(chip));
    }
    return true;
}

static bool set_x_carriage(psim_chip *chip, unsigned column, psim_time t) {
    (void)t;
    ste_of(chip)->x_carriage = column;
    return true;
}

#define ROW PSIM_INSTRUCTION
#define BASIC_FUNCTIONS "MX[4],MY[3],PD[2],V[1],H[0]"
#define EXTENDED_FUNCTIONS "MX[4],MY[3],PD[2],H[1:0]"
#define ON_EVERY_PAGE(set, functions)                              \
    ROW(set, 0x20, 0xE0, "function set", function_set, functions), \
        ROW(set, 0x00, 0xFF, "NOP / read address", nothing)

/* The commonest come first. Every page has ten places, and ends at the first empty one. */
static const psim_instruction pages[][10] = {
    {ROW("basic", 0x80, 0x80, "set X", set_x, "X[6:0]"),
     ROW("basic", 0x40, 0xF0, "set Y", set_y, "Y[3:0]"),
     ROW("basic", 0x01, 0xFF, "memory blank", blank),
     ROW("basic", 0x02, 0xFE, "scroll", scroll, "DIR[0]"),
     ROW("basic", 0x04, 0xFE, "VLCD range", set_range, "PRS[0]"),
     ROW("basic", 0x08, 0xFA, "display control", display_control, "D[2],E[0]"),
     ROW("basic", 0x10, 0xF8, "set CP factor", set_pump, "CP[2:0]"),
     ON_EVERY_PAGE("basic, H=0", BASIC_FUNCTIONS)},
    {ROW("basic", 0x80, 0x80, "set VOP", set_vop, "VOP[6:0]"),
     ROW("basic", 0x01, 0xFF, "checker board", checker_board),
     ROW("basic", 0x02, 0xFE, "multiplex select", basic_mux, "code[0]"),
     ROW("basic", 0x04, 0xFC, "TC select", set_tc, "TC1:0[1:0]"),
     ROW("basic", 0x08, 0xF8, "output address", data_format, "DO[2]"),
     ROW("basic", 0x10, 0xF8, "bias ratio", set_bias, "BS[2:0]"),
     ON_EVERY_PAGE("basic, H=1", BASIC_FUNCTIONS)},
    {ROW("extended", 0x80, 0x80, "set X", set_x, "X[6:0]"),
     ROW("extended", 0x40, 0xF0, "set Y", set_y, "Y[3:0]"),
     ROW("extended", 0x01, 0xFF, "memory blank", blank),
     ROW("extended", 0x02, 0xFE, "scroll", scroll, "DIR[0]"),
     ROW("extended", 0x04, 0xFC, "VLCD range", set_range, "PRS[1:0]"),
     ROW("extended", 0x08, 0xFA, "display control", display_control, "D[2],E[0]"),
     ROW("extended", 0x10, 0xF8, "set CP factor", set_pump, "CP[2:0]"),
     ON_EVERY_PAGE("extended, H=0", EXTENDED_FUNCTIONS)},
    {ROW("extended", 0x80, 0x80, "set VOP", set_vop, "VOP[6:0]"),
     ROW("extended", 0x01, 0xFF, "checker board", checker_board),
     ROW("extended", 0x02, 0xFE, "vertical addressing", set_v, "V[0]"),
     ROW("extended", 0x04, 0xFC, "TC select", set_tc, "TC1:0[1:0]"),
     ROW("extended", 0x08, 0xFB, "data format", data_format, "DO[2]"),
     ROW("extended", 0x10, 0xF8, "bias ratio", set_bias, "BS[2:0]"),
     ON_EVERY_PAGE("extended, H=1", EXTENDED_FUNCTIONS)},
    {ROW("extended", 0x01, 0xFF, "software reset", software_reset),
     ROW("extended", 0x02, 0xFE, "partial enable", partial_enable, "PE[0]"),
     ROW("extended", 0x04, 0xFC, "frame rate", set_frame_rate, "FR[1:0]"),
     ROW("extended", 0x08, 0xFC, "MUX ratio", extended_mux, "M[1:0]"),
     ROW("extended", 0x10, 0xF8, "partial mode", partial_mode, "PD2:0[2:0]"),
     ROW("extended", 0x40, 0xC0, "first sector start", first_sector, "PDY1[5:0]"),
     ROW("extended", 0x80, 0x80, "second sector start", second_sector, "PDY2[6:0]"),
     ON_EVERY_PAGE("extended, H=2", EXTENDED_FUNCTIONS)},
    {ROW("extended", 0x01, 0xFF, "scroll pointer reset", reset_scroll),
     ROW("extended", 0x08, 0xF8, "temperature coefficient", set_any_tc, "TC[2:0]"),
     ROW("extended", 0x40, 0xF0, "Y-carriage", set_y_carriage, "YC[3:0]"),
     ROW("extended", 0x80, 0x80, "X-carriage", set_x_carriage, "XC[6:0]"),
     ON_EVERY_PAGE("extended, H=3", EXTENDED_FUNCTIONS)},
};

const char *psim_ste_instruction_feature(unsigned index) {
    const char *feature = NULL;
    for (size_t page = 0; !feature && page < PSIM_COUNT(pages); page++)
        feature = psim_instruction_feature(pages[page], &index);
    return feature;
}

static const psim_instruction *decode(const psim_chip *chip, unsigned h, uint8_t byte) {
    return psim_decode(pages[(ste_extended(chip) ? 2 : 0) + h], byte);
}

static PSIM_COLD void report_reserved(psim_chip *chip, uint8_t byte, const psim_instruction *row,
                                      psim_time t) {
    const unsigned h = ste_of(chip)->h;
    const psim_instruction *usual = decode(chip, 0, byte);
    const char *table = ste_extended(chip) ? "STE2002 Table 11" : "STE2002 Table 10";
    const psim_diag_kind *kind = &psim_ste_diags[STE_RESERVED];
    if (row)
        PSIM_CHIP_RAISE(chip, kind, t, table, "command 0x%02X gives '%s' a value that is not used",
                        byte, row->name);
    else if (usual)
        PSIM_CHIP_RAISE(
            chip, kind, t, table,
            "command 0x%02X is reserved on page %u (H=%u); it means '%s' only on page 0", byte, h,
            h, usual->name);
    else
        PSIM_CHIP_RAISE(chip, kind, t, table, "command 0x%02X is no instruction on page %u (H=%u)",
                        byte, h, h);
}

static __attribute__((noinline)) void tell_address(psim_chip *chip, uint8_t byte, psim_time t) {
    const psim_instruction *row = decode(chip, 0, byte);
    PSIM_CHIP_INSTRUCTION(chip, t, row->name, row->operands, byte);
    PSIM_CHIP_FEATURE(chip, t, row->feature);
}

/* So it is while data bytes need no heed, and often when they do. */
static bool is_at_ease(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const ste_advice *a = &s->advice;
    return !s->res_pending && !a->needs_reset && a->mx == (s->mirror != 0) &&
           a->data_order == s->data_order && !psim_ste_busy_until(chip);
}

/* The advice then has only these to look at for a command. */
static bool address_needs_no_heed(psim_chip *chip) {
    const ste2002 *s = ste_of(chip);
    const psim_history *picture = &s->advice.history.picture;
    return (picture->witness != PSIM_NO_CELL || picture->stored_at_search == s->stored) &&
           !s->advice.writes.ends_full && chip->option[STE_OPT_VDD1] <= ste_input_limit(chip);
}

bool psim_ste_only_addresses(psim_chip *chip, uint8_t byte, psim_time t) {
    ste2002 *s = ste_of(chip);
    const bool is_x = byte & 0x80U;
    const unsigned field = byte ^ (is_x ? 0x80U : 0x40U);
    const bool plain = s->stored < s->plain_until;
    if (s->h != 0 || (!is_x && field >= STE_BANKS) || !(plain || is_at_ease(chip)) ||
        !address_needs_no_heed(chip) || psim_wants_singly(chip->host))
        return false;
    *(is_x ? &s->x : &s->y) = field;
    s->advice.writes.addressed = true;
    if (plain)
        s->plain_until = ste_past_carriage(s) ? 0 : ste_picture_safe_until(chip);
    else
        psim_ste_review(chip);
    if (psim_stores_are_heard(chip))
        tell_address(chip, byte, t);
    return true;
}

void psim_ste_execute(psim_chip *chip, uint8_t byte, psim_time t) {
    ste2002 *s = ste_of(chip);
    const ste_look before = s->look;
    const unsigned page = s->h;
    const psim_instruction *row = decode(chip, page, byte);
    PSIM_CHIP_INSTRUCTION(chip, t, row ? row->name : "reserved", row ? row->operands : NULL, byte);
    const bool done = row && row->run(chip, byte & ~(unsigned)row->mask, t);
    psim_ste_heed_command(chip, &before, page, byte, done, t);
    if (done)
        PSIM_CHIP_FEATURE(chip, t, row->feature);
    else
        report_reserved(chip, byte, row, t);
    const bool reset = done && row->run == software_reset;
    if (reset || memcmp(&before, &s->look, sizeof before) != 0) {
        const psim_cause cause =
            psim_cause_at(chip, reset ? PSIM_BY_RESET : PSIM_BY_COMMAND, byte, t);
        psim_ste_changed(chip, &before, &cause, t);
    }
    psim_ste_review(chip);
}
