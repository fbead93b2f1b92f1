#include "sim/sources/suspects/pick.h"

#include "sim/sources/suspects/fit.h"
#include "sim/support/terminal.h"
#include "sim/support/words.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    psim_session *session;
    char name[PSIM_NAME_SIZE + 1];
    char given[PSIM_PICKED_SIZE / 2]; /* the user's options */
    PSIM_LIST(psim_fit) fits;
    bool knows_addresses; /* a run has heard all of the I2C traffic */
    psim_traffic traffic;
    bool any_ran;
    psim_problem problem; /* the first, or that of a run with no such chip */
} picker;

typedef struct {
    psim_session session; /* first, so that a session leads back to its audition */
    const picker *picker;
    psim_fitting fitting;
} audition;

static bool parse(const char *chip, picker *self) {
    char copy[sizeof self->given];
    snprintf(copy, sizeof copy, "%s", chip);
    char *rest = copy;
    const char *name = psim_next_word(&rest);
    const char *part = psim_next_word(&rest);
    const bool unnamed = name && (!part || strchr(part, '='));
    if (!name || !psim_same_word(unnamed ? name : part, "auto"))
        return false;
    snprintf(self->name, sizeof self->name, "%s", unnamed ? "lcd" : name);
    snprintf(self->given, sizeof self->given, "%s %s", unnamed && part ? part : "",
             rest ? rest : "");
    return true;
}

bool psim_is_auto(const char *chip) {
    return parse(chip, &(picker){0});
}

static void write_statement(const picker *self, const psim_candidate *candidate, char *statement) {
    char given[sizeof self->given];
    memcpy(given, self->given, sizeof given);
    const char *more = psim_trim(given);
    snprintf(statement, PSIM_PICKED_SIZE, "%s %.31s%s%s%s", self->name, candidate->part->name,
             candidate->options, *more ? " " : "", more);
}

/* ---- Auditions ---- */

static bool attach(psim_session *session) {
    audition *self = (audition *)(void *)session;
    return psim_fitting_begin(&self->fitting, session->board, self->picker->name) ||
           psim_fail(&session->problem, "out of memory");
}

static bool admit(psim_session *session, const char *path) {
    (void)session, (void)path;
    return true;
}

static void ignore(void *session, const char *file, unsigned line, const char *message) {
    (void)session, (void)file, (void)line, (void)message;
}

/* The user's options may have moved it to another bus or address, where it has its own turn. */
static bool is_in_place(psim_board *board, const char *name, const psim_candidate *candidate) {
    const psim_chip *chip = board ? psim_board_find_chip(board, name) : NULL;
    return chip && chip->port.bus == candidate->bus &&
           (candidate->bus != PSIM_BUS_I2C || chip->port.address == candidate->address);
}

/* Whoever waits for the choice may give it up. */
static bool go_on(psim_session *session, double fraction) {
    (void)fraction;
    return psim_session_may_go_on(((audition *)(void *)session)->picker->session, -1);
}

static void begin_audition(audition *run, const picker *self) {
    static const psim_audience audience = {attach, admit, ignore, .go_on = go_on};
    *run = (audition){{self->session->setup, self->session->source, &audience, .corner = ""}, self};
    if (!self->session->source->is_vector)
        run->session.setup.until = PSIM_NEVER;
    run->session.heard_enough = &run->fitting.enough;
    run->session.setup.after.count = run->session.setup.faults.count = 0;
}

static bool try_candidate(picker *self, const psim_candidate *candidate) {
    audition run;
    begin_audition(&run, self);
    write_statement(self, candidate, run.session.picked);
    const bool ran = psim_session_run(&run.session);
    const bool is_capture = !self->session->source->is_vector;
    const bool in_place = is_in_place(run.session.board, self->name, candidate);
    self->any_ran |= ran;
    if (!ran && !*self->problem.text)
        self->problem = run.session.problem;
    /* A capture that lacks this bus counts as one that sends nothing on it. */
    const bool counts = in_place && (ran || is_capture);
    psim_fit *fit = counts ? PSIM_PUSH(self->fits) : NULL;
    if (fit) {
        *fit = ran ? psim_fitting_end(&run.fitting) : *fit;
        fit->candidate = *candidate;
    }
    /* A vector's `cmd` follows the chip to any address. */
    if (counts && is_capture && candidate->bus == PSIM_BUS_I2C && !run.fitting.enough) {
        self->traffic = psim_board_traffic(run.session.board);
        self->knows_addresses = true;
    }
    psim_board_free(run.session.board);
    return fit || !counts;
}

/* A long capture takes a while, each time. */
static bool is_worth_a_run(const picker *self, const psim_candidate *next) {
    if (next->bus == PSIM_BUS_I2C && self->knows_addresses && !self->traffic.called[next->address])
        return false;
    for (size_t i = 0; i < self->fits.count; i++) {
        const psim_fit *fit = &self->fits.items[i];
        const psim_candidate *tried = &fit->candidate;
        if (strcmp(tried->interface, next->interface) != 0 ||
            (next->bus == PSIM_BUS_I2C && tried->address != next->address))
            continue;
        if (psim_fit_is_hopeless(fit) || (next->is_variant && tried->part == next->part &&
                                          psim_fit_is_clean(fit) && fit->nonsense == 0))
            return false;
    }
    return true;
}

static bool try_all(picker *self) {
    psim_candidates list = {0};
    bool ok = psim_list_candidates(&list, UINT32_MAX);
    for (size_t i = 0; ok && i < list.count && psim_session_may_go_on(self->session, -1); i++) {
        const psim_candidate *next = &list.items[i];
        if (is_worth_a_run(self, next))
            ok = try_candidate(self, next);
    }
    free(list.items);
    psim_clear_progress();
    return ok || psim_fail(&self->session->problem, "out of memory");
}

/* ---- The choice ---- */

/* Of equals, the first. NULL if no byte reached that part. */
static const psim_fit *best_of_part(const picker *self, const psim_part *part) {
    const psim_fit *best = NULL;
    for (const psim_fit *fit = self->fits.items; fit < self->fits.items + self->fits.count; fit++)
        if (fit->candidate.part == part && fit->commands + fit->data > 0 &&
            (!best || psim_fit_is_better(fit, best)))
            best = fit;
    return best;
}

static const psim_fit *best_of_all(const picker *self) {
    const psim_fit *best = NULL;
    for (int rare = 0; rare < 2 && self->fits.count > 0; rare++) {
        for (const psim_part *const *part = psim_parts; *part; part++) {
            const psim_fit *fit = (*part)->is_rare == rare ? best_of_part(self, *part) : NULL;
            if (fit && (!best || psim_fit_is_better(fit, best)))
                best = fit;
        }
    }
    return best;
}

static const char *flaw_of(const psim_fit *fit) {
    if (fit->foreign)
        return "has its pages addressed in another way";
    if (!fit->visible)
        return "shows nothing";
    if (fit->nonsense > 0)
        return "does not know all the commands";
    return fit->faults > 0 ? "has more to complain of" : "gets no whole set-up";
}

/* Correct drivers send a few codes that their chip does not know, so those alone settle nothing. */
static bool is_beaten(const psim_fit *other, const psim_fit *best) {
    const bool would_work = other->visible && psim_fit_is_plausible(other) && !other->foreign &&
                            other->faults <= best->faults;
    return psim_fit_is_better(best, other) && !would_work;
}

static void explain(const picker *self, const psim_fit *best, psim_problem *text) {
    psim_fail(text, "--chip auto chose '%s'", self->session->picked);
    if (best->candidate.bus == PSIM_BUS_I2C)
        psim_append(text, ", at 0x%02X", best->candidate.address);
    psim_append(text, ": it gets %u kinds of command and %s", best->meanings,
                best->visible ? (best->data ? "shows a picture" : "is switched on")
                              : "RAM data, but shows nothing, so this is a guess");
    for (const psim_part *const *part = psim_parts; *part; part++) {
        const psim_fit *other = best_of_part(self, *part);
        if (other && other != best && is_beaten(other, best))
            psim_append(text, "; the %s %s", (*part)->title, flaw_of(other));
        else if (other && other != best)
            psim_append(text, "; unsure, since the %s fits about as well (--chip '%s %s%s')",
                        (*part)->title, self->name, (*part)->name, other->candidate.options);
    }
}

/* No part could even run. What is wrong with a capture is said best with no chip in mind,
 * unless a --map names that chip. */
static bool blame_input(const picker *self) {
    audition run;
    begin_audition(&run, self);
    const bool blames_capture = !self->session->source->is_vector &&
                                !psim_session_run(&run.session) &&
                                !strstr(run.session.problem.text, "unknown chip");
    self->session->problem = blames_capture ? run.session.problem : self->problem;
    psim_board_free(run.session.board);
    return false;
}

static bool refuse(const picker *self) {
    psim_session *session = self->session;
    psim_fail(&session->problem,
              "--chip auto finds no display: the traffic neither sets up nor draws on any of");
    const char *lead = " ";
    for (const psim_part *const *part = psim_parts; *part; part++) {
        if ((*part)->ram) {
            psim_append(&session->problem, "%s%s", lead, (*part)->name);
            lead = ", ";
        }
    }
    psim_append(&session->problem,
                "; name the part, as in --chip '%s PART', to be told what is wrong with it, or "
                "leave --chip out to check only the bus",
                self->name);
    return psim_locate(&session->problem, session->source->name, 0);
}

static bool pick(picker *self) {
    psim_session *session = self->session;
    if (!session->source->repeatable)
        return psim_fail(&session->problem,
                         "--chip auto tries each part in turn, which needs a capture or a vector "
                         "file; name any display here, such as --chip '%s ssd1306', and the report "
                         "will say if the traffic is another's",
                         self->name);
    if (!try_all(self))
        return false;
    const psim_fit *best = best_of_all(self);
    if (!psim_session_may_go_on(session, -1))
        return psim_fail(&session->problem, "interrupted before --chip auto had chosen");
    if (!self->any_ran)
        return blame_input(self);
    if (!best || !psim_fit_is_plausible(best))
        return refuse(self);
    write_statement(self, &best->candidate, session->picked);
    if (!session->corner) {
        psim_problem text;
        explain(self, best, &text);
        psim_put_text(text.text, session->out);
        fputc('\n', session->out);
    }
    return true;
}

bool psim_pick_chip(psim_session *session) {
    picker self = {.session = session};
    size_t count = 0;
    for (size_t i = 0; i < session->setup.chips.count; i++)
        count += parse(session->setup.chips.items[i], &self);
    if (count > 1)
        return psim_fail(&session->problem,
                         "only one chip can be auto; name the parts of the others");
    const bool ok = count == 0 || session->heard_enough || pick(&self);
    free(self.fits.items);
    return ok;
}
