#include "models/glass/raster.h"

#if defined(__SSE2__)
#include <immintrin.h>
#endif

static psim_glass_line glass_line(const psim_raster *r, unsigned line) {
    return (psim_glass_line){r->glass.state + line,
                             r->glass.darkness + (size_t)line * r->glass.columns, r->glass.columns,
                             r->glass.decays};
}

static unsigned line_in_frame(const psim_raster *r, unsigned slot) {
    return r->line_of_slot ? r->line_of_slot(r->chip, slot) : slot;
}

static unsigned line_of_slot(const psim_raster *r, uint64_t slot) {
    return line_in_frame(r, (unsigned)(slot % r->mux_rate));
}

static unsigned pixel_of(psim_line_source source, unsigned column) {
    return (source.bytes ? source.bytes[column] >> source.bit & 1U : 0) ^ source.inverse;
}

void psim_line_pixels(psim_line_source source, unsigned columns, uint8_t *pixels) {
    for (unsigned column = 0; column < columns; column++)
        pixels[column] = (uint8_t)pixel_of(source, column);
}

/* The pixels from column `first` on, and before `end`, as the bits of a word. */
PSIM_INLINE uint64_t packed(psim_line_source source, unsigned first, unsigned end) {
    uint64_t word = 0;
    unsigned done = 0;
#if defined(__SSE2__)
    const __m128i to_top = _mm_cvtsi32_si128(7 - source.bit);
    const unsigned flip = source.inverse ? UINT16_MAX : 0;
    const unsigned whole = !source.bytes ? 0 : end - first >= 64 ? 64 : (end - first) / 16 * 16;
    for (; done < whole; done += 16) {
        const __m128i bytes = _mm_loadu_si128((const __m128i_u *)&source.bytes[first + done]);
        word |= (uint64_t)((unsigned)_mm_movemask_epi8(_mm_sll_epi16(bytes, to_top)) ^ flip)
                << done;
    }
#endif
    for (; done < 64 && first + done < end; done++)
        word |= (uint64_t)pixel_of(source, first + done) << done;
    return word;
}

static void update_shades(const psim_raster *r) {
    psim_shades *known = &r->scan->shades;
    if (known->on == r->on && known->off == r->off && known->threshold == r->crystal.threshold &&
        known->steepness == r->crystal.steepness)
        return;
    *known = (psim_shades){r->on,
                           r->off,
                           r->crystal.threshold,
                           r->crystal.steepness,
                           (uint16_t)(UINT16_MAX * psim_glass_darkness(&r->crystal, r->on)),
                           (uint16_t)(UINT16_MAX * psim_glass_darkness(&r->crystal, r->off))};
}

/* After update_shades(). */
PSIM_INLINE void find_drive(const psim_raster *r, psim_line_source source, psim_line_drive *drive) {
    const bool driven = r->running && source.scanned;
    const unsigned columns = driven ? r->glass.columns : 0;
    for (unsigned word = 0; word < PSIM_COUNT(drive->selected); word++)
        drive->selected[word] = 64 * word < columns ? packed(source, 64 * word, columns) : 0;
    drive->on = driven ? r->scan->shades.dark : 0;
    drive->off = driven ? r->scan->shades.clear : 0;
}

PSIM_INLINE void drive_line(const psim_raster *r, unsigned line, psim_line_source source,
                            psim_time t) {
    const psim_glass_line glass = glass_line(r, line);
    psim_line_drive drive;
    find_drive(r, source, &drive);
    psim_glass_scan(&glass, &r->crystal, &drive, t);
}

void psim_raster_restart(const psim_raster *r, psim_time t) {
    r->scan->origin = r->scan->next_slot_at = t - r->lag;
    r->scan->next_slot = 0;
    for (unsigned line = 0; r->scan->glass_follows && line < r->lines; line++)
        if (!r->running || !r->source(r->chip, line).scanned)
            drive_line(r, line, (psim_line_source){0}, t);
}

/* Unless RAM changes by itself, all frames after the first are alike, and are skipped. */
static void drive_slots(const psim_raster *r, uint64_t end) {
    const uint64_t last = r->advance ? end : r->scan->next_slot + r->mux_rate;
    for (uint64_t slot = r->scan->next_slot; slot < end && slot < last; slot++) {
        const psim_time begins = r->scan->origin + slot * r->slot + r->lag;
        const unsigned line = line_of_slot(r, slot);
        if (r->advance)
            r->advance(r->chip, begins);
        drive_line(r, line, r->source(r->chip, line), begins);
    }
}

static void settle(const psim_raster *r, psim_time t) {
    for (unsigned line = 0; line < r->lines; line++) {
        psim_line_drive drive;
        find_drive(r, r->source(r->chip, line), &drive);
        psim_glass_settle(glass_line(r, line), &drive, t);
    }
}

void psim_raster_scan(const psim_raster *r, psim_time t) {
    update_shades(r);
    psim_scan *scan = r->scan;
    const psim_time own = t - r->lag;
    const uint64_t end = own > scan->origin ? (own - scan->origin + r->slot - 1) / r->slot : 0;
    if (scan->glass_follows)
        drive_slots(r, end);
    else
        settle(r, t);
    scan->glass_follows = true;
    scan->next_slot = end;
    scan->next_slot_at = scan->origin + end * r->slot;
}

static void catch_up(const psim_raster *r, psim_time t) {
    if (psim_scan_is_behind(r->chip, r->scan, r->running, t - r->lag))
        psim_raster_scan(r, t);
}

/* Stores those from `first` on that are not after `t`. Returns the first that is left. */
static size_t store_until(const psim_raster *r, const psim_timed_bytes *timed, size_t first,
                          psim_time t) {
    size_t end = first;
    while (end < timed->count && psim_taking_time(timed, end) <= t)
        end++;
    if (end > first)
        r->chip->part->slave.store(r->chip, &timed->bytes[first], end - first,
                                   psim_taking_time(timed, first));
    return end;
}

/* Slot by slot up to `last`. The bytes wait until a slot shows the row that they go to. */
static void store_among_slots(const psim_raster *r, const psim_timed_bytes *timed,
                              const uint8_t *bank, psim_time last) {
    psim_scan *scan = r->scan;
    size_t stored = 0;
    update_shades(r);
    for (unsigned slot = (unsigned)(scan->next_slot % r->mux_rate);
         r->running && scan->next_slot_at < last - r->lag; scan->next_slot_at += r->slot) {
        const psim_time begins = scan->next_slot_at + r->lag;
        const unsigned line = line_in_frame(r, slot);
        const psim_line_source source = r->source(r->chip, line);
        if (!bank || source.bytes == bank)
            stored = store_until(r, timed, stored, begins);
        drive_line(r, line, source, begins);
        slot = slot + 1 < r->mux_rate ? slot + 1 : 0;
        scan->next_slot++;
    }
    if (stored < timed->count)
        r->chip->part->slave.store(r->chip, &timed->bytes[stored], timed->count - stored, last);
}

void psim_raster_store(const psim_raster *r, const psim_timed_bytes *timed, const uint8_t *bank) {
    const psim_scan *scan = r->scan;
    const psim_time first = psim_taking_time(timed, 0), frame = r->mux_rate * r->slot;
    const psim_time last = psim_taking_time(timed, timed->count - 1);
    if (!scan->glass_follows || first - r->lag > scan->next_slot_at + frame)
        catch_up(r, first);
    const bool in_step = scan->next_slot_at == scan->origin + scan->next_slot * r->slot;
    if (!r->running || (in_step && last - first <= frame)) {
        store_among_slots(r, timed, bank, last);
        return;
    }
    for (size_t next = 0; next < timed->count;) {
        const psim_time t = psim_taking_time(timed, next);
        catch_up(r, t);
        next = store_until(r, timed, next, t);
    }
}

int psim_raster_line(const psim_raster *r, psim_time t) {
    return r->running ? (int)line_of_slot(r, (t - r->lag - r->scan->origin) / r->slot) : -1;
}

void psim_raster_look(const psim_raster *r, unsigned lines, bool settled, psim_time t,
                      psim_frame *panel) {
    panel->width = r->glass.columns;
    panel->height = lines;
    update_shades(r);
    for (unsigned line = 0; line < lines; line++) {
        uint8_t *pixels = &panel->pixels[(size_t)line * r->glass.columns];
        if (settled) {
            psim_line_drive drive;
            find_drive(r, r->source(r->chip, line), &drive);
            psim_glass_look_settled(&drive, r->glass.columns, pixels);
        } else {
            psim_glass_look(glass_line(r, line), &r->crystal, t, pixels);
        }
    }
}
