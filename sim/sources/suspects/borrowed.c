/* Commands that only move the pointer, with no data after them, and that mean something to another
 * display: a driver that was ported by halves. */
#include "sim/sources/suspects/diags.h"
#include "sim/sources/suspects/fit.h"
#include "sim/sources/suspects/other_part.h"
#include "sim/sources/suspects/twin.h"

#include <stdio.h>
#include <string.h>

enum { MOST_BYTES = 12, MOST_EDGES = 60 * MOST_BYTES, LEAP = 128 };
static const psim_time a_pause = PSIM_MS(5);

typedef struct {
    uint8_t bytes[MOST_BYTES];
    size_t count;
    psim_time t;
} commands;

/* A burst is the commands after data or a pause. It is in vain if a pause follows, and all that it
 * does is to set one half of the address. Setting both halves parks a cursor. */
typedef struct {
    psim_board *board;
    int chip;
    psim_time last;
    commands burst, vain;
    const char *meaning, *vain_meaning;
    bool moved, spoilt;
    psim_ram_place pointer;
    bool was_command; /* the last byte, whose effect shows only now */
} watcher;

static psim_ram_place pointer_of(psim_chip *chip, psim_time t) {
    psim_ram_view view;
    chip->part->view_ram(chip, &view, t);
    return view.pointer;
}

static void follow_pointer(watcher *w, psim_time t) {
    const psim_ram_place now = pointer_of(psim_board_chip(w->board, w->chip), t);
    w->moved |= w->was_command && (now.bank != w->pointer.bank || now.column != w->pointer.column);
    w->pointer = now;
}

static void end_burst(watcher *w, bool by_pause, psim_time t) {
    if (w->burst.count > 0 && !w->spoilt)
        follow_pointer(w, t);
    const bool is_new = !memchr(w->vain.bytes, w->burst.bytes[0], w->vain.count);
    if (by_pause && w->moved && !w->spoilt && is_new &&
        w->vain.count + w->burst.count <= MOST_BYTES) {
        w->vain.t = w->vain.count ? w->vain.t : w->burst.t;
        memcpy(&w->vain.bytes[w->vain.count], w->burst.bytes, w->burst.count);
        w->vain.count += w->burst.count;
        w->vain_meaning = w->meaning;
    }
    w->burst.count = 0;
    w->meaning = NULL;
    w->moved = w->spoilt = w->was_command = false;
}

static void take_action(watcher *w, const psim_event *event) {
    const psim_taken_as took = psim_took(event->name);
    if (event->chip != w->chip || took == PSIM_TOOK_FRAMING)
        return;
    const bool paused = event->t - w->last >= a_pause;
    w->last = event->t;
    /* Data that follows, however late, uses the address. */
    if (paused || took == PSIM_TOOK_DATA)
        end_burst(w, took != PSIM_TOOK_DATA, event->t);
    if (took == PSIM_TOOK_DATA)
        return;
    w->spoilt |= w->burst.count == MOST_BYTES ||
                 (took == PSIM_TOOK_COMMAND && w->meaning && strcmp(w->meaning, event->name) != 0);
    if (w->spoilt)
        return;
    follow_pointer(w, event->t);
    w->was_command = true;
    w->meaning = took == PSIM_TOOK_COMMAND ? event->name : w->meaning;
    w->burst.t = w->burst.count ? w->burst.t : event->t;
    w->burst.bytes[w->burst.count++] = (uint8_t)event->value;
}

static void on_action(void *context, const psim_event *event) {
    watcher *w = context;
    if (event->type == PSIM_EVENT_ACTION) {
        take_action(w, event);
    } else if (event->burst->chips >> (unsigned)w->chip & 1U) {
        w->last = event->t;
        end_burst(w, false, event->t);
    }
}

/* Spares most runs the replay: whether a few bytes ever come alone. */
static bool has_lone_bytes(const psim_tape *tape) {
    size_t first = 0; /* after the last pause */
    for (size_t i = tape->from + 1; i <= tape->count; i++) {
        while (i + LEAP < tape->count &&
               tape->steps[i + LEAP - 1].t - tape->steps[i - 1].t < a_pause)
            i += LEAP;
        if (i < tape->count ? tape->steps[i].t - tape->steps[i - 1].t < a_pause : tape->cut)
            continue;
        if (first > 0 && i - first >= 8 && i - first <= MOST_EDGES)
            return true;
        first = i;
    }
    return false;
}

static void find_vain(const psim_tape *tape, watcher *w, uint64_t seed) {
    w->board = psim_board_new(seed);
    if (w->board &&
        psim_board_listen(w->board, PSIM_EVENT_BIT(PSIM_EVENT_ACTION), on_action, w) == PSIM_OK) {
        psim_board_take_bursts(w->board, on_action, w);
        psim_twin_recast(tape, w->board, w->chip, NULL, NULL, NULL);
        end_burst(w, !tape->cut, psim_now(w->board));
    }
    psim_board_free(w->board);
}

/* ---- What they mean elsewhere ---- */

typedef struct {
    psim_problem text;
    unsigned instructions;
    bool junk;
} translation;

static void translate(void *context, const psim_event *event) {
    translation *self = context;
    const psim_taken_as took = psim_took(event->name);
    self->junk |= took == PSIM_TOOK_JUNK;
    if (took == PSIM_TOOK_COMMAND)
        psim_append(&self->text, "%s0x%02X is '%s'", self->instructions++ ? ", " : "", event->value,
                    event->name);
}

static bool means_more(const psim_part *part, const commands *vain, translation *meant) {
    char statement[64];
    snprintf(statement, sizeof statement, "it %s", part->name);
    *meant = (translation){0};
    psim_board *board = psim_board_new(1);
    bool fits =
        board && psim_add_chip(board, statement) == PSIM_OK &&
        psim_board_listen(board, PSIM_EVENT_BIT(PSIM_EVENT_ACTION), translate, meant) == PSIM_OK;
    for (size_t i = 0; fits && i < vain->count; i++) {
        psim_command(board, "it", &vain->bytes[i], 1);
        psim_board_settle(board);
        const psim_ram_place pointer = pointer_of(psim_board_chip(board, 0), psim_now(board));
        fits = !meant->junk && pointer.bank == 0 && pointer.column == 0;
    }
    psim_board_free(board);
    return fits && meant->instructions >= 2;
}

bool psim_suspect_borrowed(const psim_tape *tape, psim_chip *chip, uint64_t seed) {
    watcher w = {.chip = chip->index};
    if (has_lone_bytes(tape))
        find_vain(tape, &w, seed);
    translation meant;
    const psim_part *const *part = psim_parts;
    while (w.vain.count >= 2 && *part &&
           !((*part)->ram && *part != chip->part && means_more(*part, &w.vain, &meant)))
        part++;
    if (w.vain.count < 2 || !*part)
        return false;
    const psim_finding finding = {&psim_suspect_diags[SUSPECT_BORROWED],
                                  chip->index,
                                  w.vain.t,
                                  "a guess, from trying the commands on other parts",
                                  .origin = psim_tape_origin(tape, w.vain.t),
                                  .held_back = true};
    PSIM_RAISE(psim_board_host(tape->board), finding,
               "%s took commands as '%s', and no data followed; they may be another controller's: "
               "on the %s, %.300s",
               chip->name, w.vain_meaning, (*part)->title, meant.text.text);
    return true;
}
