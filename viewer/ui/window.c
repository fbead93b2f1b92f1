/* The window's event loop. Unless it is playing or loading, it sleeps until something happens. */
#include "viewer/ui/window.h"

#include "sim/support/interrupt.h"
#include "viewer/ui/keys.h"
#include "viewer/ui/watch.h"

#include <stdio.h>
#include <string.h>

enum { FRAME_MS = 16, LIVE_FRAME_MS = 33, WORK_MS = 1, PROGRESS_MS = 100, LONGEST_TICK_MS = 250 };

static const char searching[] = "Searching, at";

typedef struct {
    SDL_Window *window;
    ui u;
    watcher *watch;
    bool dirty, dragged;
    Uint32 ticked_at, awake_at;
    Uint32 spent_key; /* the time of the Escape that cancelled a search */
} viewer;

/* The panes learn of the mouse as they are drawn, so each press costs a picture that is not shown.
 */
static void apply_mouse(viewer *v) {
    ui *u = &v->u;
    u->shift = (SDL_GetModState() & KMOD_SHIFT) != 0;
    ui_draw(u);
    u->pressed = u->wheel = u->wheel_across = 0;
    v->dragged = false;
    if (u->asked) {
        u->a->notice.text[0] = '\0';
        u->asked(u->a, u->argument);
    }
}

/* On a high-density display, a window has more pixels than its size says. */
static void move_mouse(viewer *v, int x, int y) {
    int width = 1, height = 1;
    SDL_GetWindowSize(v->window, &width, &height);
    const SDL_Point mouse = {x * v->u.c.width / width, y * v->u.c.height / height};
    v->dragged |= v->u.grab != GRAB_NONE && (mouse.x != v->u.mouse.x || mouse.y != v->u.mouse.y);
    v->u.mouse = mouse;
}

static void handle_mouse(viewer *v, const SDL_Event *event) {
    ui *u = &v->u;
    if (event->type == SDL_MOUSEMOTION) {
        move_mouse(v, event->motion.x, event->motion.y);
    } else if (event->type == SDL_MOUSEBUTTONDOWN) {
        move_mouse(v, event->button.x, event->button.y);
        u->pressed = event->button.button;
        apply_mouse(v);
    } else if (event->type == SDL_MOUSEBUTTONUP) {
        if (v->dragged)
            apply_mouse(v);
        u->grab = GRAB_NONE;
    } else {
        u->wheel = event->wheel.y;
        u->wheel_across = event->wheel.x;
        apply_mouse(v);
    }
}

static void serve_requests(viewer *v) {
    app *a = v->u.a;
    if (a->wants_watching && !watch_files(v->watch, &a->watched))
        app_notify(a, true, "The system will not watch the source; press r to reload it");
    if (a->wants_screenshot) {
        char name[NAME_MAX];
        psim_problem problem;
        app_free_name(a, "png", name, sizeof name);
        if (screenshot_save(a, v->u.c.files, v->u.c.width, v->u.c.height, name, &problem))
            app_notify(a, false, "Saved the window as %s", name);
        else
            app_notify(a, true, "%s", problem.text);
    }
    a->wants_watching = a->wants_screenshot = false;
}

static bool is_searching(const app *a) {
    return strncmp(a->notice.text, searching, strlen(searching)) == 0;
}

static void end_search(viewer *v) {
    app *a = v->u.a;
    if (a->past->gave_up)
        app_notify(a, false, "The search was cancelled");
    else if (is_searching(a))
        a->notice.text[0] = '\0';
    a->past->gave_up = false;
    v->awake_at = SDL_GetTicks();
}

static void handle(viewer *v, const SDL_Event *event) {
    app *a = v->u.a;
    if (event->type == SDL_KEYDOWN && event->key.keysym.sym == SDLK_ESCAPE &&
        event->key.timestamp == v->spent_key)
        return;
    switch (event->type) {
    case SDL_QUIT:
        a->wants_quit = true;
        break;
    case SDL_USEREVENT:
        reload(a, 0);
        break;
    case SDL_DROPFILE:
        app_open_path(a, event->drop.file);
        SDL_free(event->drop.file);
        break;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
    case SDL_TEXTINPUT:
        if (!buttons_handle(a, event) && (event->type == SDL_KEYUP || !keys_handle(a, event)))
            return;
        v->u.hide_tip = true;
        break;
    case SDL_MOUSEMOTION:
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
    case SDL_MOUSEWHEEL:
        v->u.hide_tip = event->type != SDL_MOUSEMOTION;
        handle_mouse(v, event);
        break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE && v->u.grab == GRAB_NONE)
            v->u.mouse = NO_MOUSE;
        break;
    default:
        return;
    }
    end_search(v);
    serve_requests(v);
    v->dirty = true;
}

static void set_title(viewer *v) {
    const app *a = v->u.a;
    const psim_stack *stack = a->playing ? NULL : tape_stack(&a->past->reel, a->stack);
    char title[NAME_MAX + 96 + sizeof(psim_place)], line[16] = "";
    if (a->line)
        snprintf(line, sizeof line, ":%u", (unsigned)a->line);
    snprintf(title, sizeof title, "%s%s at %s - panelsim",
             base_name(a->line ? a->past->reel.files.items[a->file] : a->doc.path), line,
             psim_show_time(a->now.t).text);
    if (is_searching(a))
        snprintf(title, sizeof title, "Searching %s - panelsim", base_name(a->doc.path));
    else if (app_is_live(a))
        snprintf(title, sizeof title, "%s at %s (%s)%s%s - panelsim", base_name(a->doc.path),
                 psim_show_time(a->now.t).text,
                 a->live.in_debugger                      ? "in the debugger"
                 : a->playing == FORWARD || a->live.steps ? "live"
                                                          : "paused",
                 stack ? " " : "",
                 stack ? psim_show_place(stack->calls[0].file, stack->calls[0].line, stack).text
                       : "");
    else if (a->job)
        snprintf(title, sizeof title, "Loading %s - panelsim", base_name(a->job->path));
    else if (app_is_blank(a))
        snprintf(title, sizeof title, "panelsim");
    if (strcmp(title, SDL_GetWindowTitle(v->window)) != 0)
        SDL_SetWindowTitle(v->window, title);
}

static bool present(viewer *v, psim_problem *problem) {
    if (!canvas_fit(&v->u.c, problem))
        return false;
    if (v->dragged)
        apply_mouse(v);
    ui_draw(&v->u);
    SDL_RenderPresent(v->u.c.renderer);
    set_title(v);
    v->dirty = false;
    return true;
}

static bool ends_a_search(const SDL_Event *event) {
    return event->type == SDL_QUIT ||
           (event->type == SDL_TEXTINPUT && strcmp(event->text.text, "q") == 0) ||
           (event->type == SDL_KEYDOWN && event->key.keysym.sym == SDLK_ESCAPE);
}

/* A long search goes on drawing the window. What is typed meanwhile waits its turn. */
static bool search_goes_on(void *context, double fraction) {
    viewer *v = context;
    if (SDL_GetTicks() - v->awake_at < PROGRESS_MS)
        return true;
    psim_problem ignored;
    app_notify(v->u.a, false, "%s %.0f %% of the run; Escape cancels", searching, 100 * fraction);
    v->dragged = false;
    present(v, &ignored);
    v->awake_at = SDL_GetTicks();
    SDL_Event waiting[256];
    SDL_PumpEvents();
    SDL_FlushEvent(SDL_MOUSEMOTION);
    const int count =
        SDL_PeepEvents(waiting, PSIM_COUNT(waiting), SDL_PEEKEVENT, SDL_QUIT, SDL_TEXTINPUT);
    for (int i = 0; i < count; i++) {
        if (ends_a_search(&waiting[i])) {
            v->spent_key = waiting[i].type == SDL_KEYDOWN ? waiting[i].key.timestamp : 0;
            return false;
        }
    }
    return !psim_interrupted();
}

/* In milliseconds; -1 for ever. While a source runs, its history has to keep up. */
static int longest_wait(viewer *v) {
    const app *a = v->u.a;
    const int frame = app_is_live(a) ? LIVE_FRAME_MS : FRAME_MS;
    const int rest = frame - (int)SDL_min(SDL_GetTicks() - v->ticked_at, (Uint32)frame);
    if (!a->job)
        return a->playing ? rest : -1;
    if (app_is_live(a) && !a->live.flat_out && a->live.steps == 0)
        return rest;
    return app_is_live(a) ? WORK_MS : FRAME_MS;
}

static void take_events(viewer *v) {
    app *a = v->u.a;
    SDL_Event event;
    const bool was_playing = a->playing != 0;
    int pending = SDL_WaitEventTimeout(&event, longest_wait(v));
    v->awake_at = SDL_GetTicks();
    for (; pending && !a->wants_quit; pending = SDL_PollEvent(&event))
        handle(v, &event);
    const Uint32 now = SDL_GetTicks(), elapsed = now - v->ticked_at;
    const double seconds = SDL_min(elapsed, LONGEST_TICK_MS) / 1000.0;
    if (was_playing && a->playing && elapsed > 0 && !(app_is_live(a) && a->playing == FORWARD)) {
        app_tick(a, seconds);
        v->dirty = true;
    }
    v->ticked_at = now;
    if (a->job && !a->wants_quit) {
        v->dirty |= app_keep_up(a, seconds);
        end_search(v);
        serve_requests(v);
    }
    a->wants_quit |= psim_interrupted() != 0;
}

static bool run_events(viewer *v, psim_problem *problem) {
    v->watch = watch_start();
    if (!v->watch)
        return psim_fail(problem, "cannot start a thread to watch the source");
    app *a = v->u.a;
    a->past->go_on = a->go_on = search_goes_on;
    a->past->context = a->go_on_context = v;
    v->ticked_at = SDL_GetTicks();
    serve_requests(v);
    bool ok = present(v, problem);
    while (ok && !v->u.a->wants_quit) {
        take_events(v);
        ok = !v->dirty || present(v, problem);
    }
    a->past->go_on = a->go_on = NULL;
    watch_stop(v->watch);
    return ok;
}

/* Without a display SDL falls back on drivers that show nothing. Those have to be asked for. */
static bool open_display(const app *a, psim_problem *problem) {
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    const char *asked = SDL_getenv("SDL_VIDEODRIVER");
    const bool named = SDL_getenv("DISPLAY") || SDL_getenv("WAYLAND_DISPLAY");
    if (!asked && named)
        SDL_SetHint("SDL_VIDEODRIVER", !SDL_getenv("WAYLAND_DISPLAY") ? "x11" : "x11,wayland");
    if ((asked || named) && SDL_Init(SDL_INIT_VIDEO) == 0)
        return true;
    if (app_is_live(a))
        return psim_fail(problem, "--view: there is no display to open a window on; leave it out, "
                                  "and give --preview or --vcd F to look at the run afterwards");
    return psim_fail(problem, "there is no display to open a window on; use --screenshot F.png, "
                              "with --at TIME, to get a picture of it instead");
}

static bool open_window(viewer *v, int width, int height, psim_problem *problem) {
    SDL_Rect desktop = {0};
    if (width == 0) {
        SDL_GetDisplayUsableBounds(0, &desktop);
        width = SDL_max(SDL_min(desktop.w, desktop.h * 16 / 9) * 4 / 5, DESIGN_WIDTH);
        height = width * 9 / 16;
    }
    /* X11 takes plain pixels. OpenGL without a graphics card would cost some 200 MB. */
    if (strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0) {
        SDL_SetHint(SDL_HINT_RENDER_DRIVER, "software");
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    v->window = SDL_CreateWindow("panelsim", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, width,
                                 height, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    v->u.c.renderer = v->window ? SDL_CreateRenderer(v->window, -1, 0) : NULL;
    if (!v->u.c.renderer)
        return psim_fail(problem, "cannot open a window (%s); --screenshot F.png needs none",
                         SDL_GetError());
    SDL_SetWindowMinimumSize(v->window, LEAST_WIDTH, LEAST_HEIGHT);
    return true;
}

bool window_run(app *a, const font_files *fonts, int width, int height, psim_problem *problem) {
    if (TTF_Init() != 0)
        return psim_fail(problem, "cannot draw text: %s", TTF_GetError());
    watch_take_signals();
    viewer v = {.u = {{.files = fonts}, a, NO_MOUSE}};
    const bool ok = open_display(a, problem) && open_window(&v, width, height, problem) &&
                    run_events(&v, problem);
    canvas_close(&v.u.c);
    if (v.u.c.renderer)
        SDL_DestroyRenderer(v.u.c.renderer);
    if (v.window)
        SDL_DestroyWindow(v.window);
    TTF_Quit();
    SDL_Quit();
    return ok;
}
