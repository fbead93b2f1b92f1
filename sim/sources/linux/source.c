#include "sim/sources/linux/source.h"

#include "sim/sources/linux/launch.h"
#include "sim/support/companion.h"
#include "sim/support/outfile.h"
#include "sim/support/words.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* i2c-bcm2835 gives both phases the same length, and moves SDA a sixteenth of a period after SCL
 * has fallen. A rate with timings of its own is left as it is. */
static void describe_i2c_clock(const host_profile *host, const char *rate, char *text,
                               size_t size) {
    double hertz;
    if (!host->i2c_bcm2835 || !psim_parse_value(rate, PSIM_UNIT_HERTZ, &hertz) || hertz < 1 ||
        hertz > host->core_hertz / 16.0) {
        snprintf(text, size, "i2c %s", rate);
        return;
    }
    const uint32_t divider = host_divider(host, (uint32_t)hertz);
    const unsigned long long cycle = (unsigned long long)(PSIM_S(1) / host->core_hertz);
    snprintf(text, size, "i2c %uHz t_low=%llups t_high=%llups t_hd_dat=%llups",
             host->core_hertz / divider, divider / 2 * cycle, divider / 2 * cycle,
             divider / 16 * cycle);
}

static bool set_i2c_clock(psim_session *session, const host_profile *host, psim_texts rates) {
    for (size_t i = 0; i < rates.count; i++) {
        char text[256];
        describe_i2c_clock(host, rates.items[i], text, sizeof text);
        if (psim_clock(session->board, text) != PSIM_OK)
            return psim_fail(&session->problem, "%s: %s", rates.label, psim_error(session->board));
    }
    return true;
}

static bool wire(psim_session *session, psim_texts maps, exec_settings *settings) {
    wiring *wires = &settings->wires;
    wiring_default(wires, session->board);
    const int select = host_select_line(settings->host, settings->spi_bus, settings->spi_chip);
    if (select != WIRING_NONE)
        wires->line[__builtin_ctz(PSIM_SCE)] = select;
    for (size_t i = 0; i < maps.count; i++)
        if (!wiring_map(wires, session->board, maps.items[i], &session->problem))
            return psim_locate(&session->problem, maps.label, 0);
    const psim_onlooker *onlooker = session->source->onlooker;
    settings->watched = onlooker != NULL;
    for (size_t i = 0; onlooker && i < onlooker->button_count; i++) {
        const int line = wiring_button(wires, onlooker->pins[i], &session->problem);
        if (line == WIRING_NONE)
            return false;
        for (size_t other = 0; other < i; other++)
            if (settings->buttons[other] == line)
                return psim_fail(&session->problem, PSIM_SAME_BUTTON, onlooker->pins[other],
                                 onlooker->pins[i]);
        settings->buttons[settings->button_count++] = line;
    }
    return true;
}

/* Finding out only after the run that the file cannot be written would lose the run's result. */
static bool open_state(exec_job *job, psim_problem *problem) {
    job->state = state_load(job->state_path, problem);
    psim_outfile *trial = job->state ? psim_outfile_open(job->state_path, problem) : NULL;
    const bool writable = trial;
    psim_outfile_discard(trial);
    return writable;
}

/* Ours goes first, since the real RPi.GPIO refuses to load on another computer. */
static bool offer_python_modules(psim_problem *problem) {
    char folder[PATH_MAX];
    if (!psim_find_companion(PANELSIM_PYTHON, folder, sizeof folder))
        return psim_fail(problem,
                         "cannot find " PANELSIM_PYTHON "; build or install all of panelsim");
    const char *old = getenv("PYTHONPATH");
    char *list;
    if (asprintf(&list, "%s%s%s", folder, old && *old ? ":" : "", old ? old : "") < 0)
        return psim_fail(problem, "out of memory");
    const bool set = setenv("PYTHONPATH", list, 1) == 0;
    free(list);
    return set || psim_fail(problem, "out of memory");
}

/* ---- The source ---- */

static bool prepare(psim_session *session, void *context) {
    const exec_job *job = context;
    /* Linux has had time to boot, and nothing says that it has reset a display. */
    if (psim_board_default(session->board, "start=idle") != PSIM_OK)
        return psim_fail(&session->problem, "%s", psim_error(session->board));
    const host_profile *host = job->settings.host;
    if (host->i2c_rate &&
        !set_i2c_clock(session, host,
                       (psim_texts){.items = &host->i2c_rate, .count = 1, .label = "--host"}))
        return false;
    return !job->state || state_restore(job->state, session->board, &session->problem);
}

static bool play(psim_session *session, void *context) {
    const exec_job *job = context;
    exec_settings settings = job->settings;
    settings.until = session->setup.until;
    settings.quiet = session->corner;
    return (!job->state || state_matches(job->state, session->board, &session->problem)) &&
           set_i2c_clock(session, settings.host, job->i2c_clocks) &&
           wire(session, job->maps, &settings) && launch_program(session, &settings, job->argv);
}

static bool conclude(psim_session *session, void *context) {
    const exec_job *job = context;
    return !job->state || session->corner ||
           state_save(job->state_path, session->board, &session->problem);
}

bool exec_open(exec_job *job, psim_problem *problem) {
    job->source = (psim_source){.name = job->argv[0],
                                .context = job,
                                .prepare = prepare,
                                .play = play,
                                .conclude = conclude,
                                .shares_stdout = true};
    return (!job->settings.host->name || offer_python_modules(problem)) &&
           (!job->state_path || open_state(job, problem));
}

void exec_close(exec_job *job) {
    state_free(job->state);
}
