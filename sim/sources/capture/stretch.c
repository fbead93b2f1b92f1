#include "sim/sources/capture/stretch.h"

enum { WORTHWHILE_LINES = 16, LONGEST_REST = 1024 };

_Static_assert(PSIM_TEXT_MARGIN - PSIM_SCAN_AHEAD >= 0, "a scan reads beyond its block");

static void take_stretch(psim_reader *reader, psim_stretch_taker *take) {
    for (size_t taken = 1; taken > 0 && !psim_reader_full(reader);) {
        const unsigned long before = reader->line;
        const char *text = NULL;
        const size_t size = psim_text_ahead(reader->text, &text);
        taken = take(reader, text, size);
        psim_text_skip(reader->text, taken, reader->line - before);
    }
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
