#include "sim/sources/capture/stretch.h"

enum { WORTHWHILE_LINES = 16, LONGEST_REST = 1024 };

_Static_assert(PSIM_TEXT_MARGIN - PSIM_SCAN_AHEAD >= 0, "a scan reads beyond its block");

size_t psim_rows_unpack(const psim_rows *rows, size_t first, size_t end, psim_sample *samples) {
    psim_sample *next = samples;
    for (size_t i = first; i < end; i++) {
        *next = psim_row(rows, i);
        next += ((rows->high[i] ^ rows->high[i - 1]) | (rows->vague[i] ^ rows->vague[i - 1])) != 0;
    }
    return (size_t)(next - samples);
}

void psim_stretch_begin(psim_reader *reader) {
    psim_rows *rows = reader->rows;
    rows->count = 1;
    rows->has_vague |= reader->now.vague != 0;
    rows->tick[0] = reader->now.tick;
    rows->high[0] = reader->now.high;
    rows->vague[0] = reader->now.vague;
    rows->line[0] = reader->now.line;
}

size_t psim_stretch_room(const psim_reader *reader, size_t wanted) {
    const size_t samples = (size_t)(reader->end - reader->next);
    const size_t most =
        reader->takes_rows || samples >= PSIM_MOST_ROWS ? PSIM_MOST_ROWS : samples + 1;
    const size_t room = most - reader->rows->count;
    return wanted < room ? wanted : room;
}

void psim_stretch_end(psim_reader *reader) {
    psim_rows *rows = reader->rows;
    if (--rows->count == 0)
        return;
    psim_reader_flush(reader);
    reader->last = psim_row(rows, rows->count - 1);
    reader->now = psim_row(rows, rows->count);
    const size_t room = (size_t)(reader->end - reader->next);
    if (reader->takes_rows && (rows->count > WORTHWHILE_LINES || rows->count > room + 1)) {
        reader->end = reader->next;
        return;
    }
    reader->next += psim_rows_unpack(rows, 1, rows->count, reader->next);
    rows->count = 0;
}

/* A form may end soon after the start, but not time and again. */
static void take_stretch(psim_reader *reader, psim_stretch_taker *take) {
    psim_stretch_begin(reader);
    for (unsigned short_ones = 0; short_ones < 2 && psim_stretch_room(reader, 1);) {
        const unsigned long before = reader->line;
        const char *text = NULL;
        const size_t size = psim_text_ahead(reader->text, &text);
        const size_t taken = take(reader, text, size);
        if (taken == 0)
            break;
        psim_text_skip(reader->text, taken, reader->line - before);
        short_ones = reader->line - before < WORTHWHILE_LINES ? short_ones + 1 : 0;
    }
    psim_stretch_end(reader);
}

/* A try costs as much as many lines, so in a file that is not plain they become rare. */
bool psim_stretch_then_line(psim_reader *reader, psim_stretch_taker *take, psim_problem *problem) {
    const unsigned long before = reader->line;
    if (before >= reader->next_try && before >= reader->head.count &&
        psim_stretch_may_begin(reader) && !psim_reader_full(reader)) {
        take_stretch(reader, take);
        if (reader->line - before >= WORTHWHILE_LINES)
            reader->rest = 0;
        else if (reader->rest < LONGEST_REST)
            reader->rest = 2 * reader->rest + 1;
        reader->next_try = reader->line + reader->rest;
    }
    return psim_reader_next_line(reader, problem);
}
