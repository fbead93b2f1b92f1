/* The status of a program that runs in the window, and its buttons. */
#include "viewer/ui/ui.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool buttons_handle(app *a, const SDL_Event *event) {
    if (!app_is_live(a))
        return false;
    const bool typed = event->type == SDL_TEXTINPUT;
    if (event->type != SDL_KEYUP && (a->overlay != NO_OVERLAY || (SDL_GetModState() & KMOD_CTRL)))
        return false;
    reins *hold = &a->job->program->reins;
    const SDL_Keycode key = typed ? SDL_GetKeyFromName(event->text.text) : event->key.keysym.sym;
    bool bound = false;
    for (size_t i = 0; i < hold->onlooker.button_count; i++) {
        if (hold->buttons[i].key == key && !typed)
            reins_press(hold, i, event->type == SDL_KEYDOWN);
        bound |= hold->buttons[i].key == key;
    }
    return bound;
}

static void draw_buttons(ui *u, box *area) {
    canvas *c = &u->c;
    const reins *hold = &u->a->job->program->reins;
    const int kept = text_width(c, SANS, u->a->notice.text); /* a notice comes first */
    for (size_t i = hold->onlooker.button_count; i-- > 0;) {
        const rein_button *one = &hold->buttons[i];
        char label[64];
        snprintf(label, sizeof label, "%.30s \u2192 %s", SDL_GetKeyName(one->key), one->pin);
        const int width = text_width(c, SMALL, label) + px(c, 14);
        if (area->w - width < kept)
            return;
        const box cap = inset(cut_right(area, width), 0, px(c, 3));
        cut_right(area, px(c, 4));
        fill_rounded(c, cap, one->held ? ACCENT : RAISED);
        draw_text(c, cap, SMALL, CENTRE, one->held ? BACKDROP : DIM_INK, label);
        if (hovers(u, cap))
            set_tip(u, "This key pulls pin %s %s", one->pin, one->pulls_high ? "high" : "low");
    }
}

static psim_problem describe(const app *a) {
    const live_state *live = &a->live;
    const bool behind = a->now.t + psim_time_from(app_speed(a) / 2) < a->past->end.t;
    psim_problem words;
    if (live->in_debugger && a->playing == FORWARD && !behind)
        psim_fail(&words, "Stopped in the debugger");
    else if (live->steps > 0 && live->in_debugger)
        psim_fail(&words, "Stopped in the debugger; once continued, it pauses at the next %s",
                  stop_names[live->kind]);
    else if (live->steps > 0)
        psim_fail(&words, "Running on to the next %s; Escape stops", stop_names[live->kind]);
    else if (a->playing != FORWARD)
        psim_fail(&words, "Paused; the program waits%s",
                  live->in_debugger ? " in the debugger" : "");
    else if (behind && !live->flat_out)
        psim_fail(&words, "Replaying; the program waits");
    else if (live->rate > 0 && (live->flat_out || live->rate < 0.9 * app_speed(a)))
        psim_fail(&words, "Live, %s: %.3g times real time",
                  live->flat_out ? "flat out" : "as fast as it can", live->rate);
    else
        psim_fail(&words, "Live");
    return words;
}

void draw_live(ui *u, box *area) {
    canvas *c = &u->c;
    const app *a = u->a;
    const bool runs = (a->playing == FORWARD || a->live.steps > 0) && !a->live.in_debugger;
    fill_rounded(c, centred(cut_left(area, px(c, 8)), px(c, 8), px(c, 8)), runs ? TRACE : DOUBTFUL);
    cut_left(area, px(c, 6));
    cut_left(area, draw_text(c, *area, SANS, LEFT, INK, describe(a).text) + px(c, 2 * PADDING));
    draw_buttons(u, area);
}
