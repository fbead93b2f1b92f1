/* panelsim-view, which `panelsim view` starts. */
#include "sim/support/interrupt.h"
#include "sim/support/words.h"
#include "viewer/ui/window.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PIXELS = 8192 };

static const double longest_wait = 0.1; /* seconds, for a source before the window opens */

static const cli_flag view_flags[] = {
    {"--at", "TIME", "put the cursor there instead of at the end"},
    {"--screenshot", "F.png", "write a picture of the window, without a display", CLI_OUTPUT},
    {"--gif", "F.gif", "write an animation of the panel, without a display", CLI_OUTPUT},
    {"--from", "TIME", "set cursor A, where the GIF starts"},
    {"--to", "TIME", "set cursor B, where the GIF ends"},
    {"--size", "WxH", "of the window or the screenshot, in pixels (1280x720)"},
    {"--zoom", "TIME", "how much time the waveforms show"},
    {"--glass", "optical|logical", "what an eye would see, or the frame"},
    {"--show", "NAME", "the chip whose panel shows first"},
    {"--pixel", "X,Y", "plot the pads of that pixel, as a click on it does"},
    {"--strict", NULL, "show warnings as failing the run"},
    {"--history", "SIZE", "memory for the run, after which its oldest part goes (2GB)"},
    {"--font", "FILE|FAMILY", "the font for all text"},
    {NULL}};

typedef struct {
    psim_time at, zoom, markers[MARKERS]; /* PSIM_NEVER if not given */
    int width, height;                    /* 0 if not given */
    int logical;                          /* -1 if not given */
} view_options;

static bool read_time(const cli_args *args, const char *flag, psim_time *t, psim_problem *problem) {
    const char *text = cli_value(args, flag);
    *t = PSIM_NEVER;
    return !text || psim_need_time(text, flag, t, problem);
}

static bool read_size(const char *text, view_options *options, psim_problem *problem) {
    if (!text)
        return true;
    char *rest = NULL;
    const long width = strtol(text, &rest, 10);
    const long height = *rest == 'x' || *rest == 'X' ? strtol(rest + 1, &rest, 10) : 0;
    if (*rest || width < LEAST_WIDTH || height < LEAST_HEIGHT || width > MOST_PIXELS ||
        height > MOST_PIXELS)
        return psim_fail(problem, "--size needs a size from %dx%d to %dx%d, not '%s'", LEAST_WIDTH,
                         LEAST_HEIGHT, MOST_PIXELS, MOST_PIXELS, text);
    options->width = (int)width;
    options->height = (int)height;
    return true;
}

static bool check_extension(const cli_args *args, const char *flag, const char *glob,
                            psim_problem *problem) {
    const char *path = cli_value(args, flag);
    return !path || psim_glob_match(glob, path) || strcmp(path, "-") == 0 ||
           psim_glob_match("/dev/*", path) ||
           psim_fail(problem, "%s needs a name that ends in %s, not '%s'", flag, glob + 1, path);
}

static bool read_options(const cli_args *args, view_options *options, psim_problem *problem) {
    static const char *const views[] = {"optical", "logical", NULL};
    const char *glass = cli_value(args, "--glass");
    *options = (view_options){.logical = -1};
    if (glass)
        options->logical = psim_need_word(PSIM_NAMES(views), glass, "view of the glass", problem);
    if ((glass && options->logical < 0) || !read_time(args, "--at", &options->at, problem) ||
        !read_time(args, "--zoom", &options->zoom, problem) ||
        !read_time(args, "--from", &options->markers[MARKER_A], problem) ||
        !read_time(args, "--to", &options->markers[MARKER_B], problem))
        return false;
    if (options->markers[MARKER_A] != PSIM_NEVER &&
        options->markers[MARKER_A] > options->markers[MARKER_B])
        return psim_fail(problem, "--from is later than --to");
    return read_size(cli_value(args, "--size"), options, problem) &&
           check_extension(args, "--screenshot", "*.png", problem) &&
           check_extension(args, "--gif", "*.gif", problem);
}

static psim_time within_run(const app *a, const char *flag, psim_time t) {
    if (t == PSIM_NEVER || t <= a->past->end.t)
        return t;
    fprintf(stderr, "panelsim: note: the run ends at %s, so %s stops there\n",
            psim_show_time(a->past->end.t).text, flag);
    return a->past->end.t;
}

static void view_all_cursors(app *a) {
    psim_time first = a->now.t, last = a->now.t;
    for (int i = 0; i < MARKERS; i++) {
        if (a->markers[i] != PSIM_NEVER) {
            first = SDL_min(first, a->markers[i]);
            last = SDL_max(last, a->markers[i]);
        }
    }
    const double span = (double)(last - first);
    if (last > first)
        app_set_view(a, (double)first - span / 7, span * 9 / 7);
}

static bool apply_pixel(app *a, const char *text, psim_problem *problem) {
    if (!text)
        return true;
    const psim_frame *frame = &a->shot.frame;
    if (frame->width == 0 || !app_part(a)->pads)
        return psim_fail(problem, "--pixel: no chip on show has row and column pads to plot");
    char *comma = NULL, *rest = NULL;
    const long x = strtol(text, &comma, 10);
    const long line = comma > text && *comma == ',' ? strtol(comma + 1, &rest, 10) : -1;
    if (!rest || rest == comma + 1 || *rest || x < 0 || x >= (long)frame->width || line < 0 ||
        line >= (long)frame->height)
        return psim_fail(problem, "--pixel needs a pixel from 0,0 to %u,%u, not '%s'",
                         frame->width - 1, frame->height - 1, text);
    choose_pixel(a, PIXEL_AT(x, line));
    return true;
}

static bool apply_options(app *a, const view_options *options, psim_problem *problem) {
    const char *name = cli_value(a->args, "--show");
    if (name) {
        history_seek(a->past, a->past->end);
        const psim_chip *chip = psim_board_find_chip(a->doc.board, name);
        if (!chip)
            return psim_fail(problem, "--show: %s", psim_error(a->doc.board));
        show_chip(a, chip->index);
    }
    if (options->logical >= 0)
        show_logical(a, options->logical);
    if (options->at != PSIM_NEVER) {
        app_set_view(a, 0, (double)a->past->end.t);
        go_to_time(a, (int64_t)within_run(a, "--at", options->at));
        app_zoom_to_bytes(a);
    }
    a->markers[MARKER_A] = within_run(a, "--from", options->markers[MARKER_A]);
    a->markers[MARKER_B] = within_run(a, "--to", options->markers[MARKER_B]);
    if (options->zoom != PSIM_NEVER)
        app_set_view(a, (double)a->now.t - (double)options->zoom / 2, (double)options->zoom);
    else
        view_all_cursors(a);
    return apply_pixel(a, cli_value(a->args, "--pixel"), problem);
}

static bool first_look(app *a, psim_problem *problem) {
    view_options options;
    return read_options(a->args, &options, problem) && apply_options(a, &options, problem);
}

static bool write_files(app *a, const view_options *options, psim_problem *problem) {
    const char *screenshot = cli_value(a->args, "--screenshot"), *gif = cli_value(a->args, "--gif");
    const animation film = app_animation(a);
    font_files fonts;
    if (screenshot && !fonts_find(&fonts, cli_value(a->args, "--font"), problem))
        return false;
    return (!gif || animation_save(a->past, &film, gif, problem)) &&
           (!screenshot ||
            screenshot_save(a, &fonts, options->width ? options->width : DESIGN_WIDTH,
                            options->height ? options->height : DESIGN_HEIGHT, screenshot,
                            problem));
}

/* A source that is found bad at once gets no window. */
static void wait_briefly(app *a) {
    const double until = wall_clock() + longest_wait;
    while (a->job && !loading_is_over(a->job) && wall_clock() < until)
        if (!loading_work(a->job))
            SDL_Delay(1);
    if (a->job && loading_is_over(a->job))
        app_finish_loading(a);
}

static bool open_window(app *a, const view_options *options, psim_problem *problem) {
    wait_briefly(a);
    font_files fonts;
    if (a->failed || psim_interrupted())
        return false;
    if (fonts_find(&fonts, cli_value(a->args, "--font"), problem) &&
        window_run(a, &fonts, options->width, options->height, problem))
        return true;
    app_finish_loading(a); /* what is wrong with the source comes first */
    return false;
}

static bool show(app *a, const view_options *options, psim_problem *problem) {
    const char *path = cli_operands(a->args)[0];
    if (path) {
        a->first_look = first_look;
        app_load(a, path);
        if (!a->job)
            return psim_fail(problem, "out of memory");
    }
    if (!cli_value(a->args, "--screenshot") && !cli_value(a->args, "--gif"))
        return open_window(a, options, problem);
    if (!path)
        return psim_fail(problem, "--screenshot and --gif need a SOURCE; name a vector or capture");
    app_finish_loading(a);
    return !a->failed && write_files(a, options, problem);
}

static int view(const cli_args *args) {
    psim_problem problem;
    view_options options;
    if (!read_options(args, &options, &problem))
        return cli_error("%s", problem.text);
    app a;
    const bool ok = app_open(&a, args, &problem) && show(&a, &options, &problem) && !a.failed;
    app_close(&a);
    if (psim_interrupted())
        return 128 + psim_interrupted();
    return ok ? PSIM_EXIT_PASSED : cli_error("%s", a.failed ? a.stale.text : problem.text);
}

static const cli_command view_command = {
    .name = "view",
    .operands = "[SOURCE]",
    .summary = "Step through a vector or capture in a window.",
    .examples = "panelsim view init.vec\n"
                "panelsim view capture.sr --chip 'lcd ste2002'\n"
                "panelsim view init.vec --screenshot init.png --at 12ms\n"
                "panelsim view scroll.vec --gif scroll.gif --from 100ms --to 2s\n",
    .flags = {view_flags, cli_board_flags, cli_around_flags, cli_capture_flags},
    .max_operands = 1,
    .main = view};

int main(int argc, char **argv) {
    return cli_main(&view_command, argc, argv);
}
