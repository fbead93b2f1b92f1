/* A chip's pins. The input is a script of edges, legal bytes, pin changes and waits. One board is
 * fed the edges in batches, the other takes them one by one with every listener on, and the two
 * must end alike. */
#include "fuzz.h"
#include "sim/board/forms.h"
#include "sim/sources/capture/diags.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const uint8_t *next, *end;
    psim_board *fed, *driven;
    psim_bus_kind bus;
    psim_time t, step, last_event;
    psim_lines lines;
    bool data_with_clock; /* the data changes as the clock falls */
    size_t count;
    psim_edge edges[4096];
} script;

static unsigned take(script *s) {
    return s->next < s->end ? *s->next++ : 0;
}

static void flush(script *s) {
    /* In an array of their own, so that a read beyond them is seen. */
    psim_edge *edges = malloc(s->count * sizeof *edges);
    if (edges)
        psim_feed(s->fed, memcpy(edges, s->edges, s->count * sizeof *edges), s->count);
    free(edges);
    for (size_t i = 0; i < s->count; i++)
        psim_drive(s->driven, s->edges[i].t, s->edges[i].lines);
    s->count = 0;
}

static void move(script *s, psim_time delay, psim_lines mask, psim_lines levels) {
    const psim_lines lines = (s->lines & ~mask) | (levels & mask);
    s->t += delay;
    if (lines != s->lines)
        s->edges[s->count++] = (psim_edge){s->t, lines};
    s->lines = lines;
    if (s->count == PSIM_COUNT(s->edges))
        flush(s);
}

static void clock_bits(script *s, unsigned byte, unsigned most) {
    static const struct {
        psim_lines clock, data;
        unsigned cycles;
    } shapes[] = {{PSIM_SCL, PSIM_SDA, 9}, {PSIM_SCLK, PSIM_SDIN, 8}, {PSIM_E, PSIM_DB, 1}};
    for (unsigned i = 0; i < shapes[s->bus].cycles && i < most; i++) {
        const bool bit = (byte << 1 | 1) << i & 0x100;
        const psim_lines data = shapes[s->bus].data;
        const psim_lines levels = s->bus == PSIM_BUS_PARALLEL ? byte << PSIM_DB_SHIFT
                                  : bit                       ? data
                                                              : 0;
        move(s, s->step, shapes[s->bus].clock | (s->data_with_clock ? data : 0), levels);
        move(s, s->step / 3, data, levels);
        move(s, s->step, shapes[s->bus].clock, ~0U);
    }
}

/* On three-wire SPI, the level of SD/C goes first. */
static void clock_byte(script *s, unsigned byte) {
    if (psim_board_nine_bits(s->fed))
        clock_bits(s, s->lines & PSIM_SDC ? 0x80 : 0, 1);
    clock_bits(s, byte, 9);
}

/* Enough to fill the vectors that bursts are measured in. */
static void clock_run(script *s, unsigned seed) {
    for (unsigned i = 0; i < 4 + seed % 32; i++)
        clock_byte(s, (seed + 37 * i) % 256);
}

/* A START or a STOP; on the other buses, commands or data. */
static void frame(script *s, bool opens) {
    if (s->bus != PSIM_BUS_I2C) {
        move(s, s->step, psim_bus_lines[s->bus] & (PSIM_SCE | PSIM_SDC | PSIM_PDC | PSIM_RW),
             opens ? PSIM_SDC | PSIM_PDC : 0);
        return;
    }
    move(s, s->step, PSIM_SCL, 0);
    move(s, s->step / 3, PSIM_SDA, opens ? PSIM_SDA : 0);
    move(s, s->step, PSIM_SCL, PSIM_SCL);
    move(s, s->step, PSIM_SDA, opens ? 0 : PSIM_SDA);
}

static void disturb(script *s, unsigned what, unsigned value) {
    static const char *const faults[] = {"nack 3", "glitch sda at=0..9us for=1ns..99ns",
                                         "glitch scl at=0..9us", "stuck sda 0 at=0..9us for=5us",
                                         "brownout c at=0..50us for=3us"};
    flush(s);
    psim_board *boards[] = {s->fed, s->driven};
    for (size_t i = 0; i < PSIM_COUNT(boards); i++) {
        psim_advance(boards[i], s->t);
        if (what == 0)
            psim_pin_set(boards[i], psim_chip_pin(0, value % 4), (psim_level)(value / 4 % 3));
        else if (what == 1)
            psim_inject(boards[i], faults[value % PSIM_COUNT(faults)]);
        else
            psim_set(boards[i], value % 2 ? "c.fosc" : "c.t_w",
                     value & 2 ? (value % 2 ? "20kHz" : "0") : (value % 2 ? "100kHz" : "9us"));
    }
}

static void play(script *s) {
    while (s->next < s->end) {
        const unsigned operation = take(s) % 16;
        const unsigned value = take(s);
        if (operation == 3)
            clock_run(s, value);
        else if (operation < 6)
            clock_byte(s, value);
        else if (operation == 6)
            clock_byte(s, psim_board_chip(s->fed, 0)->port.address * 2U | (value & 1));
        else if (operation < 9)
            frame(s, operation == 7);
        else if (operation < 11)
            move(s, PSIM_NS(value), psim_bus_lines[s->bus] & (take(s) * 0x10101U), ~s->lines);
        else if (operation == 11)
            s->step = PSIM_NS(value & 1 ? value : 8 * value);
        else if (operation == 12)
            s->t += PSIM_NS((uint64_t)1 << value % 30);
        else
            disturb(s, operation - 13, value);
    }
    flush(s);
}

static void listen(void *context, const psim_event *event) {
    script *s = context;
    fuzz_require(event->t >= s->last_event && event->t <= psim_now(s->driven),
                 "events come in order, and not from the future");
    s->last_event = event->t;
}

static void compare_probes(psim_chip *a, psim_chip *b, psim_time t) {
    const psim_part *part = a->part;
    for (unsigned i = 0; part->probes[i].name; i++) {
        const psim_probe_info *info = &part->probes[i];
        const unsigned cells = strcmp(info->name, "ram") == 0 ? info->rows * info->columns : 1;
        for (unsigned cell = 0; cell < cells; cell++)
            fuzz_require(part->probe(a, i, cell, t) == part->probe(b, i, cell, t), info->name);
    }
}

static void compare(psim_board *a, psim_board *b) {
    psim_finish(a);
    psim_finish(b);
    fuzz_require(psim_levels(a) == psim_levels(b), "the lines end alike");
    compare_probes(psim_board_chip(a, 0), psim_board_chip(b, 0), psim_now(a));
    psim_diag one;
    psim_diag other;
    size_t i = 0;
    for (; psim_get_diag(a, i, &one); i++)
        fuzz_require(psim_get_diag(b, i, &other) && one.t == other.t && one.count == other.count &&
                         strcmp(one.message, other.message) == 0,
                     one.message);
    fuzz_require(!psim_get_diag(b, i, &other), "neither has more diagnostics");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static script s;
    s.next = data;
    s.end = data + size;
    s.t = s.last_event = 0;
    s.step = PSIM_NS(1400);
    s.lines = PSIM_IDLE;
    const unsigned straps = take(&s);
    char chip[80] = "c " FUZZ_NAME " wp=1";
    if (strcmp(FUZZ_NAME, "ste2002") == 0)
        snprintf(chip, sizeof chip, "c ste2002 ram=zero bus=%s ext=%u icon_mode=%u",
                 psim_bus_names[straps % 4 % 3], straps >> 2 & 1, straps >> 3 & 1);
    else if (strcmp(FUZZ_NAME, "pcd8544") == 0)
        snprintf(chip, sizeof chip, "c pcd8544 ram=%s start=%s", straps & 1 ? "zero" : "random",
                 straps & 2   ? "cold"
                 : straps & 4 ? "unknown"
                              : "reset");
    else if (strcmp(FUZZ_NAME, "ssd1306") == 0 || strcmp(FUZZ_NAME, "sh1106") == 0)
        snprintf(chip, sizeof chip, "c " FUZZ_NAME " bus=%s rows=%u start=%s",
                 straps % 4 == 3 ? "serial3" : psim_bus_names[straps % 4], straps & 4 ? 32U : 64U,
                 straps & 8 ? "cold" : "reset");
    else if (strcmp(FUZZ_NAME, "eeprom24") == 0)
        snprintf(chip, sizeof chip, "c eeprom24 t_w=50us size=%u", 128U << 2 * (straps % 4));
    else if (strcmp(FUZZ_NAME, "i2c_device") == 0)
        snprintf(chip, sizeof chip, "c i2c_device stretch=%uns steady=%u", 700 * (straps % 8),
                 straps >> 3 & 1);
    else if (straps & 8 && (strcmp(FUZZ_NAME, "stvm100") == 0 || strcmp(FUZZ_NAME, "lm8342") == 0))
        snprintf(chip, sizeof chip, "c " FUZZ_NAME " wp=1 t_vd=%uns", 300 * (straps % 8));
    psim_board **boards[] = {&s.fed, &s.driven};
    for (size_t i = 0; i < PSIM_COUNT(boards); i++) {
        psim_board *board = *boards[i] = psim_board_new(1);
        fuzz_require(psim_add_chip(board, chip) == PSIM_OK, "the chip can be added");
        if (straps & 16)
            psim_add_chip(board, straps & 32 ? "other stvm100" : "other ste2002 ram=zero sa=1");
        if (straps & 64)
            psim_board_observe(board, &(psim_recording){PSIM_IDLE, PSIM_ALL_LINES,
                                                        straps & 128 ? PSIM_NS(100) : 0,
                                                        .mismatch = psim_capture_diags});
    }
    s.bus = psim_board_chip(s.fed, 0)->port.bus;
    s.data_with_clock = size % 3 == 2;
    if (size % 5 == 1)
        psim_board_stay_portable(s.fed);
    psim_board_listen(s.driven, ~0U, listen, &s);
    if (size % 8 == 0)
        psim_watch_panels(s.driven);
    play(&s);
    compare(s.fed, s.driven);
    psim_board_free(s.fed);
    psim_board_free(s.driven);
    return 0;
}
