/* The source pane of a program or firmware: the calls that sent the byte at the cursor, the
 * innermost on top. What room is left lists the file of the chosen one. */
#include "viewer/ui/source.h"

#include <string.h>

enum { LEAST_LISTED = 3, RULE_GAP = 2 };

static psim_place place_of(const psim_call *call) {
    return psim_show_place(call->file, call->line, NULL);
}

/* Without its indent; "" if the file cannot be read. */
static const char *text_of(app *a, const psim_call *call) {
    const document_file *file = document_source(&a->doc, call->file);
    const char *text =
        file && call->line <= file->lines.count ? file->lines.items[call->line - 1] : "";
    return text + strspn(text, " ");
}

static void draw_call(ui *u, box whole, const psim_call *call, int place_width) {
    canvas *c = &u->c;
    const char *text = text_of(u->a, call);
    box row = whole;
    draw_text(c, cut_left(&row, place_width), SANS, LEFT, DIM_INK, place_of(call).text);
    if (call->left_out)
        cut_right(&row, draw_format(c, row, SMALL, RIGHT, DIM_INK, "via %u more", call->left_out) +
                            px(c, 6));
    if (*text)
        draw_statement(u, row, call->file, text);
    else
        draw_text(c, row, SANS, LEFT, DIM_INK, call->function);
    if (hovers(u, whole))
        set_tip(u, "%s:%u%s%s%s%s", call->file, call->line, *call->function ? ", in " : "",
                call->function, *text ? "\n" : "", text);
}

static void draw_file_of(ui *u, box area, const psim_call *call) {
    canvas *c = &u->c;
    cut_top(&area, px(c, RULE_GAP));
    fill(c, cut_top(&area, px(c, 1)), HOVERED);
    const document_file *file = document_source(&u->a->doc, call->file);
    if (file)
        draw_listing(u, area, file, call->line);
    else
        draw_format(c, area, SANS, CENTRE, FAINT_INK, "Cannot read %s", base_name(call->file));
}

void draw_calls(ui *u, box area, const psim_stack *stack) {
    canvas *c = &u->c;
    const psim_call *chosen = &stack->calls[u->a->call < stack->count ? u->a->call : 0];
    const box header = draw_pane(u, &area, "Source");
    draw_text(c, header, SANS, LEFT, DIM_INK, chosen->function);
    int width = 0;
    for (unsigned i = 0; i < stack->count; i++) {
        const int own = text_width(c, SANS, place_of(&stack->calls[i]).text) + px(c, 10);
        width = SDL_max(width, own);
    }
    text_list list = {inset(area, 0, px(c, 2))};
    for (unsigned i = 0; i < stack->count && list.area.h >= px(c, ROW_HEIGHT); i++)
        draw_call(u, take_row(u, &list, 1, &stack->calls[i] == chosen, show_call, i),
                  &stack->calls[i], SDL_min(width, area.w / 2));
    if (list.area.h >= LEAST_LISTED * px(c, ROW_HEIGHT) + px(c, 4 * RULE_GAP))
        draw_file_of(u, list.area, chosen);
}
