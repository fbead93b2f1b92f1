/* --view: a program's run beside a window. */
#include "sim/cli/window.h"
#include "sim/support/interrupt.h"
#include "sim/support/words.h"
#include "viewer/ui/window.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- The flags ---- */

static SDL_Keycode key_named(const char *name) {
    return psim_same_word(name, "enter")   ? SDLK_RETURN
           : psim_same_word(name, "comma") ? SDLK_COMMA
                                           : SDL_GetKeyFromName(name);
}

static bool add_button(reins *hold, char *key, psim_problem *problem) {
    char *pin = psim_split_at(key, '=');
    const char *level = pin ? psim_split_at(pin, ':') : NULL;
    if (!pin || !*pin || strlen(pin) >= sizeof hold->buttons->pin)
        return psim_fail(problem, "write KEY=PIN or KEY=PIN:high, such as Left=2 or a=PB0:high");
    if (level && !psim_same_word(level, "high") && !psim_same_word(level, "low"))
        return psim_fail(problem, "a key pulls its pin 'low' or 'high', not '%s'", level);
    if (key_named(key) == SDLK_UNKNOWN)
        return psim_fail(problem,
                         "'%s' is no key; give a character, or a name such as Left, Space, "
                         "Enter or F2",
                         key);
    size_t *count = &hold->onlooker.button_count;
    for (size_t i = 0; i < *count; i++)
        if (psim_same_word(hold->buttons[i].pin, pin))
            return psim_fail(problem, "pin %s is given twice; a pin has one key", pin);
    if (*count == PSIM_MAX_BUTTONS)
        return psim_fail(problem, "there are more than %d buttons", PSIM_MAX_BUTTONS);
    rein_button *added = &hold->buttons[*count];
    *added = (rein_button){key_named(key), .pulls_high = level && psim_same_word(level, "high")};
    memcpy(added->pin, pin, strlen(pin));
    hold->onlooker.pins[(*count)++] = added->pin;
    return true;
}

static bool read_buttons(const cli_args *args, reins *hold, psim_problem *problem) {
    const psim_texts lists = cli_values(args, "--key");
    bool ok = true;
    for (size_t i = 0; ok && i < lists.count; i++) {
        char *copy = strdup(lists.items[i]);
        ok = copy || psim_fail(problem, "out of memory");
        for (char *next = copy, *one; ok && (one = next);) {
            next = psim_split_at(one, ',');
            ok = add_button(hold, psim_trim(one), problem);
        }
        free(copy);
    }
    return ok || psim_locate(problem, "--key", 0);
}

/* The speeds that the keys choose are about two to a decade. */
static bool read_pace(app *a, psim_problem *problem) {
    const char *text = cli_value(a->args, "--speed");
    a->playing = cli_value(a->args, "--paused") ? 0 : FORWARD;
    a->live.flat_out = text && psim_same_word(text, "max");
    if (!text || a->live.flat_out)
        return true;
    char *rest = NULL;
    const double factor = strtod(text, &rest), steps = round(2 * log10(factor));
    if (*rest || !(steps >= (double)SLOWEST && steps <= (double)FASTEST))
        return psim_fail(
            problem, "--speed: '%s' is not max, or a factor from 1e-7 to 1000, such as 0.1", text);
    a->speed = (int)steps;
    a->asked_speed = factor;
    return true;
}

/* ---- The run ---- */

static app on_show;
static watched_program *running; /* for as long as there is a window */

static int exit_status(const watched_program *program, const psim_problem *problem) {
    if (program->status >= 0)
        return program->status;
    return psim_interrupted() ? 128 + psim_interrupted() : cli_error("%s", problem->text);
}

static const psim_problem never_began = {"the window was closed before the program began"};

/* Xlib calls exit() when it loses its server, or a desktop kills the window. */
static void end_the_run_first(void) {
    if (!running)
        return;
    loading_free(on_show.job);
    const int status = exit_status(running, &never_began);
    fflush(NULL);
    _exit(status);
}

static bool watch(app *a, watched_program *program, psim_problem *problem) {
    font_files fonts;
    if (cli_value(a->args, "--corners"))
        return psim_fail(problem, "--corners runs the program many times; leave it or --view out");
    if (!app_watch(a, program))
        return psim_fail(problem, "out of memory");
    return read_buttons(a->args, &program->reins, problem) && read_pace(a, problem) &&
           fonts_find(&fonts, NULL, problem) && window_run(a, &fonts, 0, 0, problem);
}

int cli_run_in_window(const cli_args *args, const psim_source *source) {
    watched_program program = {*source, .status = -1};
    reins_init(&program.reins);
    program.source.onlooker = &program.reins.onlooker;
    /* The source reads this signal from a descriptor, so no other thread may take it. */
    sigset_t children;
    sigemptyset(&children);
    sigaddset(&children, SIGCHLD);
    pthread_sigmask(SIG_BLOCK, &children, &program.signals);

    psim_problem problem = never_began;
    running = &program;
    atexit(end_the_run_first);
    const bool ok = app_open(&on_show, args, &problem) && watch(&on_show, &program, &problem);
    app_close(&on_show);
    running = NULL;
    reins_free(&program.reins);
    return ok ? exit_status(&program, &problem) : cli_error("%s", problem.text);
}
