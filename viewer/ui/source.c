/* The pane of the source, or for a capture of its bytes. */
#include "viewer/ui/source.h"

#include "sim/support/words.h"
#include "viewer/ui/traces.h"

#include <stdio.h>
#include <string.h>

static colour line_number_colour(const app *a, const char *path, unsigned line) {
    colour paint = FAINT_INK;
    for (size_t i = 0; i < a->past->found.list.count && paint != BAD; i++) {
        const finding *found = &a->past->found.list.items[i];
        if (found->line == line && finding_colour(a, found) != DIM_INK &&
            strcmp(found->file, path) == 0)
            paint = finding_colour(a, found);
    }
    return paint;
}

void draw_statement(ui *u, box row, const char *path, const char *text) {
    canvas *c = &u->c;
    const char *comment = strstr(text, u->a->stack && !psim_glob_match("*.py", path) ? "//" : "#");
    const int length = (int)(comment ? (size_t)(comment - text) : strlen(text));
    const bool too_long = text_width(c, MONO, text) > row.w;
    if (too_long && hovers(u, row))
        set_tip(u, "%s", text);
    cut_left(&row, draw_format(c, row, MONO, LEFT, INK, "%.*s", length, text));
    if (row.w > px(c, 24))
        draw_text(c, row, MONO, LEFT, FAINT_INK, text + length);
}

/* A click on a line goes to it, unless the file is a caller's. */
void draw_listing(ui *u, box area, const document_file *file, unsigned current) {
    canvas *c = &u->c;
    char widest[24];
    snprintf(widest, sizeof widest, "%zu", file->lines.count);
    text_list list = open_rows(u, area, LIST_SOURCE, file->lines.count, (long)current - 1, 0);
    for (; list.next < list.end; list.next++) {
        const unsigned line = (unsigned)list.next + 1;
        box row = take_row(u, &list, 1, line == current, u->a->call ? NULL : go_to_line, line);
        draw_format(c, cut_left(&row, text_width(c, MONO, widest) + px(c, 2)), MONO, RIGHT,
                    line_number_colour(u->a, file->path, line), "%u", line);
        cut_left(&row, px(c, 10));
        draw_statement(u, row, file->path, file->lines.items[list.next]);
    }
}

static colour meaning_colour(const bus_byte *byte) {
    return byte->refused ? BAD : byte->address ? ACCENT : byte->read ? TRACE : INK;
}

static void draw_byte(ui *u, box row, const bus_byte *byte, psim_time latest) {
    canvas *c = &u->c;
    const unsigned buses = u->a->past->outline.buses;
    const int gap = px(c, 12);
    if (hovers(u, row))
        set_tip(u, "%s", byte_meaning(byte).text);
    const int width = text_width(c, MONO, show_time_to(latest, latest, PSIM_NS(100)).text);
    draw_text(c, cut_left(&row, width), MONO, RIGHT, DIM_INK,
              show_time_to(byte->when.t, latest, PSIM_NS(100)).text);
    cut_left(&row, gap);
    if (buses & (buses - 1))
        draw_text(c, cut_left(&row, px(c, 70)), MONO, LEFT, DIM_INK, psim_bus_names[byte->bus]);
    cut_left(&row, draw_format(c, row, MONO, LEFT, INK, "0x%02X", byte->value) + gap);
    draw_text(c, row, SANS, LEFT, meaning_colour(byte), fitting_meaning(c, SANS, byte, row.w).text);
}

static void draw_bytes(ui *u, box area) {
    const decoder *nearby = &u->a->nearby;
    const long current = app_current_byte(u->a);
    if (nearby->list.count == 0)
        draw_text(&u->c, area, SANS, CENTRE, FAINT_INK, "No bytes near the cursor");
    text_list list = open_rows(u, area, LIST_SOURCE, nearby->list.count, current, 0);
    for (; list.next < list.end; list.next++)
        draw_byte(u, take_row(u, &list, 1, list.next == current, go_to_byte, list.next),
                  &nearby->list.items[list.next],
                  nearby->list.items[nearby->list.count - 1].when.t);
}

static void draw_origin(ui *u, box area) {
    canvas *c = &u->c;
    const app *a = u->a;
    const document_file *file = document_listing(&a->doc, a->file);
    box header = draw_pane(u, &area, file ? "Source" : "Bytes");
    cut_right(&header, px(c, 6));
    if (a->line && file)
        cut_right(&header,
                  draw_format(c, header, SANS, RIGHT, DIM_INK, "line %u", (unsigned)a->line) +
                      px(c, 12));
    const char *path = a->line || file ? a->past->reel.files.items[a->file] : a->doc.path;
    if (a->line && !file) /* as in the report, where it may be the number of a program's call */
        draw_format(c, header, SANS, LEFT, DIM_INK, "%s:%u", base_name(path), (unsigned)a->line);
    else
        draw_text(c, header, SANS, LEFT, DIM_INK, base_name(path));
    if (hovers(u, header))
        set_tip(u, "%s", path);
    if (file)
        draw_listing(u, area, file, a->line);
    else
        draw_bytes(u, area);
}

void draw_source(ui *u, box area) {
    const psim_stack *stack = tape_stack(&u->a->past->reel, u->a->stack);
    if (stack)
        draw_calls(u, area, stack);
    else
        draw_origin(u, area);
}
