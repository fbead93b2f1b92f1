/* The canvas's fonts and text. */
#include "viewer/ui/canvas.h"

#include "sim/support/utf8.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = 2048 };
static const char ellipsis[] = "\u2026";

static const struct {
    bool mono;
    double size;
} font_styles[FONT_COUNT] = {[SANS] = {false, 12},
                             [SMALL] = {false, 11},
                             [MONO] = {true, 12},
                             [SMALL_MONO] = {true, 11},
                             [LARGE_MONO] = {true, 17}};

static void forget(drawn_text *drawn) {
    if (drawn->texture)
        SDL_DestroyTexture(drawn->texture);
    free(drawn->text);
    *drawn = (drawn_text){0};
}

void canvas_close(canvas *c) {
    for (size_t i = 0; i < TEXT_CACHE_SIZE; i++)
        forget(&c->cache[i]);
    for (size_t i = 0; i < FONT_COUNT; i++) {
        if (c->fonts[i])
            TTF_CloseFont(c->fonts[i]);
        c->fonts[i] = NULL;
    }
    c->scale = 0;
}

bool canvas_fit(canvas *c, psim_problem *problem) {
    SDL_GetRendererOutputSize(c->renderer, &c->width, &c->height);
    /* A larger window gives part of its room to larger text, and part to more of it. A smaller
     * one keeps the text, and has its panes rearranged. */
    const double across = c->width / (double)DESIGN_WIDTH, down = c->height / (double)DESIGN_HEIGHT;
    const double fit = fmin(sqrt(across * down), fmin(down, 1.5 * across));
    const double scale = 1 + fmax(fit - 1, 0) * 0.75;
    if (scale == c->scale)
        return true;
    canvas_close(c);
    c->scale = scale;
    for (size_t i = 0; i < FONT_COUNT; i++) {
        const font_file *file = font_styles[i].mono ? &c->files->mono : &c->files->sans;
        SDL_RWops *stream = SDL_RWFromFile(file->path, "rbe"); /* not for a program that we run */
        const int size = (int)(font_styles[i].size * scale + 0.25);
        c->fonts[i] = stream ? TTF_OpenFontIndexRW(stream, true, size, file->face) : NULL;
        if (!c->fonts[i])
            return psim_fail(problem,
                             "%s: not a font that can be used (%s); name another with --font",
                             file->path, TTF_GetError());
        TTF_SetFontHinting(c->fonts[i], TTF_HINTING_LIGHT);
    }
    return true;
}

/* Copies up to the end or to `stop`, with a mark in place of whatever is not printable. */
static const char *clean_copy(const char *text, char stop, char clean[LONGEST_TEXT]) {
    size_t length = 0;
    while (*text && *text != stop && length + PSIM_UTF8_MAX + sizeof ellipsis < LONGEST_TEXT) {
        uint32_t code = 0;
        const size_t taken = psim_utf8_decode(text, &code);
        if (code == '\n' || code == '\t')
            code = ' ';
        length += psim_utf8_encode(taken && code >= ' ' ? code : PSIM_REPLACEMENT_CHARACTER,
                                   clean + length);
        text += taken ? taken : 1;
    }
    clean[length] = '\0';
    return text;
}

int text_width(const canvas *c, font_kind font, const char *text) {
    char clean[LONGEST_TEXT];
    int width = 0;
    clean_copy(text, '\0', clean);
    TTF_SizeUTF8(c->fonts[font], clean, &width, NULL);
    return width;
}

/* How many bytes of a clean text fit. */
static size_t fitting(const canvas *c, font_kind font, const char *text, int room) {
    int characters = 0;
    if (room > 0)
        TTF_MeasureUTF8(c->fonts[font], text, room, NULL, &characters);
    size_t length = 0;
    for (uint32_t code = 0; characters > 0 && text[length]; characters--)
        length += psim_utf8_decode(text + length, &code);
    return length;
}

static void render(const canvas *c, drawn_text *drawn) {
    char clean[LONGEST_TEXT];
    clean_copy(drawn->text, '\0', clean);
    if (text_width(c, drawn->font, clean) > drawn->room) {
        const int room = drawn->room - text_width(c, drawn->font, ellipsis);
        if (room < 0)
            return;
        memcpy(clean + fitting(c, drawn->font, clean, room), ellipsis, sizeof ellipsis);
    }
    SDL_Surface *surface =
        TTF_RenderUTF8_Blended(c->fonts[drawn->font], clean, (SDL_Color){255, 255, 255, 255});
    if (!surface)
        return;
    drawn->texture = SDL_CreateTextureFromSurface(c->renderer, surface);
    drawn->width = surface->w;
    drawn->height = surface->h;
    SDL_FreeSurface(surface);
}

static const drawn_text *cached(canvas *c, font_kind font, const char *text, int room) {
    uint32_t hash = (uint32_t)room * FONT_COUNT + font;
    for (const char *at = text; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 16777619; /* FNV-1a */
    drawn_text *drawn = &c->cache[hash % TEXT_CACHE_SIZE];
    if (drawn->text && drawn->font == font && drawn->room == room && strcmp(drawn->text, text) == 0)
        return drawn;
    forget(drawn);
    *drawn = (drawn_text){strdup(text), font, room};
    if (drawn->text)
        render(c, drawn);
    return drawn;
}

int draw_text(canvas *c, box area, font_kind font, alignment align, colour paint,
              const char *text) {
    const drawn_text *drawn = cached(c, font, text, area.w);
    if (!drawn->texture)
        return 0;
    const box place = {area.x + (area.w - drawn->width) * (int)align / 2,
                       area.y + (area.h - TTF_FontHeight(c->fonts[font])) / 2, drawn->width,
                       drawn->height};
    SDL_SetTextureColorMod(drawn->texture, (Uint8)(paint >> 16), (Uint8)(paint >> 8), (Uint8)paint);
    SDL_RenderCopy(c->renderer, drawn->texture, NULL, &place);
    return drawn->width;
}

int draw_format(canvas *c, box area, font_kind font, alignment align, colour paint,
                const char *format, ...) {
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return draw_text(c, area, font, align, paint, text);
}

/* The blank in "4.5 V" or "1.3 us". */
static bool joins_a_unit(const char *blank) {
    return isdigit((unsigned char)blank[-1]) && isalpha((unsigned char)blank[1]) &&
           strcspn(blank + 1, " ,;:)") <= 2;
}

/* Where a line of a clean text should end: after a word if it can. */
static size_t line_break(const canvas *c, font_kind font, const char *text, int room) {
    const size_t length = fitting(c, font, text, room);
    if (!text[length] || length == 0)
        return strlen(text);
    for (size_t at = length; at > length / 2; at--)
        if (text[at] == ' ' && !joins_a_unit(text + at))
            return at;
    return length;
}

box draw_paragraph(canvas *c, box area, font_kind font, colour paint, const char *text,
                   bool measure) {
    const int pitch = px(c, ROW_HEIGHT);
    box taken = {area.x, area.y, 0, 0};
    char clean[LONGEST_TEXT] = "";
    for (char *rest = clean; area.h >= pitch && (*rest || *text);) {
        if (!*rest) {
            text = clean_copy(text + (*text == '\n'), '\n', clean);
            rest = clean;
        }
        const box row = cut_top(&area, pitch);
        const size_t length = area.h < pitch ? strlen(rest) : line_break(c, font, rest, area.w);
        const char after = rest[length];
        rest[length] = '\0';
        const int width =
            measure ? text_width(c, font, rest) : draw_text(c, row, font, LEFT, paint, rest);
        taken.w = SDL_max(taken.w, SDL_min(width, area.w));
        taken.h += pitch;
        rest[length] = after;
        rest += length + (after == ' ');
    }
    return taken;
}
