#include "models/glass/raster.h"

#include <string.h>

static psim_glass_line glass_line(const psim_raster *r, unsigned line) {
    return (psim_glass_line){r->glass.state + line,
                             r->glass.darkness + (size_t)line * r->glass.columns, r->glass.columns};
}

static unsigned line_of_slot(const psim_raster *r, uint64_t slot) {
    const unsigned in_frame = (unsigned)(slot % r->mux_rate);
    return r->line_of_slot ? r->line_of_slot(r->chip, in_frame) : in_frame;
}

/* Eight pixels, each 0 or 1, as the bits of a byte. */
static uint64_t packed(const uint8_t *pixels) {
    uint64_t word = 0;
    memcpy(&word, pixels, sizeof word);
    const bool first_is_lowest = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    return (first_is_lowest ? word : __builtin_bswap64(word)) * UINT64_C(0x0102040810204080) >> 56U;
}

/* A line's drive without its pixels. */
static psim_line_drive shades_of(const psim_raster *r) {
    return (psim_line_drive){.on = (uint16_t)(UINT16_MAX * psim_glass_darkness(&r->crystal, r->on)),
                             .off =
                                 (uint16_t)(UINT16_MAX * psim_glass_darkness(&r->crystal, r->off))};
}

static psim_line_drive drive_of(const psim_raster *r, psim_line_drive shades, unsigned line) {
    uint8_t pixels[PSIM_MAX_COLUMNS] = {0};
    if (!r->running || !r->pixels(r->chip, line, pixels))
        return (psim_line_drive){0};
    for (size_t word = 0; word < PSIM_COUNT(shades.selected) && 64 * word < r->glass.columns;
         word++)
        for (size_t bit = 0; bit < 64; bit += 8)
            shades.selected[word] |= packed(&pixels[64 * word + bit]) << bit;
    return shades;
}

void psim_raster_restart(const psim_raster *r, psim_time t) {
    r->scan->origin = r->scan->next_slot_at = t - r->lag;
    r->scan->next_slot = 0;
    uint8_t pixels[PSIM_MAX_COLUMNS];
    for (unsigned line = 0; r->scan->glass_follows && line < r->lines; line++)
        if (!r->running || !r->pixels(r->chip, line, pixels))
            psim_glass_scan(glass_line(r, line), &r->crystal, &(psim_line_drive){0}, t);
}

/* Unless RAM changes by itself, all frames after the first are alike, and are skipped. */
static void drive_slots(const psim_raster *r, psim_line_drive shades, uint64_t end) {
    const uint64_t last = r->advance ? end : r->scan->next_slot + r->mux_rate;
    for (uint64_t slot = r->scan->next_slot; slot < end && slot < last; slot++) {
        const psim_time begins = r->scan->origin + slot * r->slot + r->lag;
        const unsigned line = line_of_slot(r, slot);
        if (r->advance)
            r->advance(r->chip, begins);
        const psim_line_drive drive = drive_of(r, shades, line);
        psim_glass_scan(glass_line(r, line), &r->crystal, &drive, begins);
    }
}

static void settle(const psim_raster *r, psim_line_drive shades, psim_time t) {
    for (unsigned line = 0; line < r->lines; line++) {
        const psim_line_drive drive = drive_of(r, shades, line);
        psim_glass_settle(glass_line(r, line), &drive, t);
    }
}

static void scan_until(const psim_raster *r, psim_line_drive shades, psim_time t) {
    psim_scan *scan = r->scan;
    const psim_time own = t - r->lag;
    const uint64_t end = own > scan->origin ? (own - scan->origin + r->slot - 1) / r->slot : 0;
    if (scan->glass_follows)
        drive_slots(r, shades, end);
    else
        settle(r, shades, t);
    scan->glass_follows = true;
    scan->next_slot = end;
    scan->next_slot_at = scan->origin + end * r->slot;
}

void psim_raster_scan(const psim_raster *r, psim_time t) {
    scan_until(r, shades_of(r), t);
}

/* Bytes that end before the next slot begins are stored in one call. */
void psim_raster_store(const psim_raster *r, const psim_timed_bytes *timed) {
    psim_line_drive shades = {0};
    bool has_shades = false;
    for (size_t first = 0, end = 1; first < timed->count; first = end++) {
        const psim_time t = psim_taking_time(timed, first);
        if (psim_scan_is_behind(r->chip, r->scan, r->running, t - r->lag)) {
            shades = has_shades ? shades : shades_of(r);
            has_shades = true;
            scan_until(r, shades, t);
        }
        const psim_time next = r->running ? r->scan->next_slot_at + r->lag : PSIM_NEVER;
        while (end < timed->count && timed->edges[timed->ends[end] - 1].t <= next)
            end++;
        r->chip->part->slave.store(r->chip, &timed->bytes[first], end - first, t);
    }
}

int psim_raster_line(const psim_raster *r, psim_time t) {
    return r->running ? (int)line_of_slot(r, (t - r->lag - r->scan->origin) / r->slot) : -1;
}

void psim_raster_look(const psim_raster *r, unsigned lines, bool settled, psim_time t,
                      psim_frame *panel) {
    panel->width = r->glass.columns;
    panel->height = lines;
    const psim_line_drive shades = shades_of(r);
    for (unsigned line = 0; line < lines; line++) {
        uint8_t *pixels = &panel->pixels[(size_t)line * r->glass.columns];
        if (settled) {
            const psim_line_drive drive = drive_of(r, shades, line);
            psim_glass_look_settled(&drive, r->glass.columns, pixels);
        } else {
            psim_glass_look(glass_line(r, line), &r->crystal, t, pixels);
        }
    }
}
