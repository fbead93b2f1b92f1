/* The rows of the waveform pane that show a bus's bytes, and what they mean. */
#include "viewer/ui/traces.h"

#include "sim/outputs/operands.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    BYTE_FILL = 0x2F3A4B,
    THIN_FILL = 0x5A6C88, /* a sliver of the others would not show */
    ADDRESS_FILL = 0x2A4F78,
    READ_FILL = 0x25574A,
    ACK_FILL = 0x5FB587,
    REFUSED_FILL = 0x7A3030
};

static box bytes_box(const wave *span, box area, const bus_byte *first, const bus_byte *last) {
    const int left = (int)fmin(fmax(wave_position(span, first->from), 0), area.w);
    const int right = (int)fmin(fmax(wave_position(span, last->to), 0), area.w);
    return (box){area.x + left, area.y, right - left, area.h};
}

static colour byte_fill(const bus_byte *byte) {
    if (byte->refused)
        return REFUSED_FILL;
    return byte->address ? ADDRESS_FILL : byte->read ? READ_FILL : BYTE_FILL;
}

static void draw_byte(ui *u, box place, const bus_byte *byte) {
    canvas *c = &u->c;
    char text[8];
    if (hovers(u, place))
        set_tip(u, "0x%02X at %s: %s", byte->value, psim_show_time(byte->when.t).text,
                byte_meaning(byte).text);
    if (place.w < px(c, 6)) {
        place.w = SDL_max(place.w, 1);
        fill(c, place, byte->refused ? BAD : byte->read ? ACK_FILL : THIN_FILL);
        return;
    }
    cut_right(&place, px(c, 2));
    fill_rounded(c, place, byte_fill(byte));
    snprintf(text, sizeof text, "%s%02X", place.w > px(c, 44) ? "0x" : "", byte->value);
    trace_draw_if_it_fits(c, place, SMALL_MONO, INK, text);
}

static void draw_mark(ui *u, box place, colour paint, const char *letter, const char *name,
                      psim_time t) {
    fill_rounded(&u->c, place, paint);
    if (text_width(&u->c, SMALL, letter) <= place.w)
        draw_text(&u->c, place, SMALL, CENTRE, BACKDROP, letter);
    if (hovers(u, place))
        set_tip(u, "%s at %s", name, psim_show_time(t).text);
}

/* An I2C byte's ninth clock is its acknowledge. */
static void draw_i2c_byte(ui *u, box place, const bus_byte *byte) {
    canvas *c = &u->c;
    const wave *span = &u->a->span;
    const double width = wave_position(span, byte->to) - wave_position(span, byte->from);
    if (width < px(c, 36) || byte->to > span->to) {
        draw_byte(u, place, byte);
        return;
    }
    box ninth =
        cut_right(&place, SDL_max((int)fmin(width / (double)I2C_CLOCKS, place.w), px(c, 12)));
    cut_right(&ninth, px(c, 2));
    draw_byte(u, place, byte);
    draw_mark(u, ninth,
              byte->acknowledged ? ACK_FILL
              : byte->refused    ? BAD
                                 : DIM_INK,
              byte->acknowledged ? "A" : "N", byte->acknowledged ? "ACK" : "NACK", byte->when.t);
}

/* In pixels. Of the last one, since the first may have been cut short. */
static double i2c_byte_width(const wave *span) {
    for (size_t i = span->bytes.list.count; i-- > 0;) {
        const bus_byte *byte = &span->bytes.list.items[i];
        if (byte->bus == PSIM_BUS_I2C)
            return wave_position(span, byte->to) - wave_position(span, byte->from);
    }
    return (double)span->count;
}

/* Draws those before `until`, from number `*next` on. They are thin lines once the bytes are too
 * small to read; until then, each moves `*taken` past itself. */
static void draw_conditions(ui *u, box area, psim_time until, size_t *next, int *taken) {
    static const struct {
        const char *letter, *name;
    } kinds[] = {{"S", "START"}, {"Sr", "Repeated START"}, {"P", "STOP"}};
    const wave *span = &u->a->span;
    for (; *next < span->bytes.conditions.count; ++*next) {
        const bus_condition *at = &span->bytes.conditions.items[*next];
        if (at->t >= until)
            return;
        const double byte_width = i2c_byte_width(span);
        const bool roomy = byte_width >= px(&u->c, 36);
        if (at->t < span->from || at->t > span->to || byte_width < 1)
            continue;
        const int width =
            roomy ? text_width(&u->c, SMALL, kinds[at->kind].letter) + px(&u->c, 3) : 1;
        const int x = area.x + (int)wave_position(span, at->t) - width / 2;
        const box place = {SDL_max(x, *taken), area.y, width, area.h};
        draw_mark(u, place, at->kind == I2C_STOP ? DOUBTFUL : ACCENT, kinds[at->kind].letter,
                  kinds[at->kind].name, at->t);
        *taken = place.x + width + (roomy ? px(&u->c, 1) : 0);
    }
}

void trace_draw_bytes(ui *u, psim_bus_kind bus, box label, box area) {
    static const char *const names[PSIM_BUS_COUNT] = {"I\u00B2C byte", "serial byte",
                                                      "parallel byte"};
    const wave *span = &u->a->span;
    trace_draw_label(&u->c, label, names[bus], INK, "");
    area = inset(area, 0, px(&u->c, 1));
    size_t next = bus == PSIM_BUS_I2C ? 0 : span->bytes.conditions.count;
    int taken = area.x;
    for (size_t i = 0; i < span->bytes.list.count; i++) {
        const bus_byte *byte = &span->bytes.list.items[i];
        if (byte->bus != bus || byte->to <= span->from || byte->from >= span->to)
            continue;
        draw_conditions(u, area, byte->when.t, &next, &taken);
        box place = bytes_box(span, area, byte, byte);
        cut_left(&place, taken - place.x);
        (bus == PSIM_BUS_I2C ? draw_i2c_byte : draw_byte)(u, place, byte);
        taken = SDL_max(taken, place.x + place.w - px(&u->c, 1));
    }
    draw_conditions(u, area, PSIM_NEVER, &next, &taken);
}

static bool means_the_same(const bus_byte *one, const bus_byte *next) {
    const bool same_operands = one->meaning.operands == next->meaning.operands &&
                               (!one->meaning.operands || one->value == next->value);
    return one->bus == next->bus && one->meaning.name == next->meaning.name && same_operands &&
           one->dc == next->dc && one->read == next->read && one->refused == next->refused &&
           !one->address && !next->address;
}

byte_words fitting_meaning(const canvas *c, font_kind font, const bus_byte *byte, int room) {
    byte_words words = byte_meaning(byte);
    const psim_operands operands = psim_show_operands(byte->meaning.operands, byte->value);
    if (text_width(c, font, words.text) > room && operands.text[0])
        snprintf(words.text, sizeof words.text, "%s",
                 text_width(c, font, operands.text) <= room ? operands.text : byte->meaning.name);
    else if (text_width(c, font, words.text) > room)
        words.text[strcspn(words.text, ":,")] = '\0';
    if (text_width(c, font, words.text) > room && byte->address)
        snprintf(words.text, sizeof words.text, "0x%02X", byte->value >> 1);
    return words;
}

/* Centred, and over the lines that cross the pane. Returns its width. */
static int draw_on_backing(canvas *c, box area, colour paint, const char *text) {
    const int width = text_width(c, SMALL, text);
    fill(c, centred(area, SDL_min(width + px(c, 4), area.w), px(c, 13)), SURFACE);
    return draw_text(c, area, SMALL, CENTRE, paint, text);
}

static void draw_meaning(ui *u, box place, const bus_byte *byte, bool shared) {
    canvas *c = &u->c;
    const int width = draw_on_backing(c, place, byte->refused ? BAD : INK,
                                      fitting_meaning(c, SMALL, byte, place.w).text);
    if (hovers(u, place))
        set_tip(u, "%s", byte_meaning(byte).text);
    box line = centred(place, shared ? place.w : 0, px(c, 0.5));
    const int arm = (place.w - width) / 2 - px(c, 6);
    fill(c, cut_left(&line, arm), FAINT_INK);
    fill(c, cut_right(&line, arm), FAINT_INK);
}

/* A label may spread into the pauses on both sides of its byte. */
static box with_elbow_room(const ui *u, box place, box area, size_t index) {
    const wave *span = &u->a->span;
    const bus_byte *byte = &span->bytes.list.items[index];
    double room = fmin(px(&u->c, 60), fmin(place.x - area.x, area.x + area.w - place.x - place.w));
    if (index > 0)
        room = fmin(room, (wave_position(span, byte->from) - wave_position(span, byte[-1].to)) / 2);
    if (index + 1 < span->bytes.list.count)
        room = fmin(room, (wave_position(span, byte[1].from) - wave_position(span, byte->to)) / 2);
    return inset(place, -(int)fmax(room, 0), 0);
}

/* A run of bytes with one meaning shares its label. */
void trace_draw_meanings(ui *u, psim_bus_kind bus, box label, box area) {
    canvas *c = &u->c;
    const wave *span = &u->a->span;
    const bus_byte *bytes = span->bytes.list.items;
    trace_draw_label(c, label, "meaning", INK, "");
    bool any = !span->exact, legible = false;
    for (size_t first = 0, last = 0; first < span->bytes.list.count; first = ++last) {
        while (last + 1 < span->bytes.list.count && means_the_same(&bytes[last], &bytes[last + 1]))
            last++;
        box place = bytes_box(span, area, &bytes[first], &bytes[last]);
        if (first == last && place.w >= px(c, 12))
            place = with_elbow_room(u, place, area, first);
        cut_right(&place, px(c, 2));
        any |=
            bytes[first].bus == bus && bytes[last].to > span->from && bytes[first].from < span->to;
        if (bytes[first].bus != bus || place.w < px(c, 32))
            continue;
        legible = true;
        draw_meaning(u, place, &bytes[first], last > first);
    }
    if (any && !legible)
        draw_on_backing(c, area, FAINT_INK, "zoom in to read the bytes");
}
