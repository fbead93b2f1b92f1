/* What a run has to say: where, what, by how much, and what to do. */
#include "sim/cli/trial.h"
#include "sim/outputs/preview.h"
#include "sim/support/terminal.h"

#include <stdlib.h>
#include <string.h>

static void put_coloured(cli_page page, const char *colour, const char *text) {
    fprintf(page.stream, page.colour ? "\033[%sm%s\033[0m" : "%.0s%s", colour, text);
}

static void put_place(cli_page page, const char *file, unsigned line) {
    psim_put_text(file, page.stream);
    fprintf(page.stream, line ? ":%u: " : ": ", line);
}

static void put_headline(const cli_trial *trial, cli_page page, const psim_diag *diag) {
    static const char *const colours[] = {
        [PSIM_NOTE] = "36", [PSIM_WARNING] = "1;33", [PSIM_ERROR] = "1;31"};
    put_place(page, *diag->file ? diag->file : trial->session.source->name, diag->line);
    put_coloured(page, colours[diag->severity], psim_severity_name(diag->severity));
    fprintf(page.stream, ": %s [%s]\n", diag->message, diag->id);
}

static void put_stack(cli_page page, const psim_stack *stack) {
    for (unsigned i = 0; stack && i < stack->count; i++) {
        const psim_call *call = &stack->calls[i];
        if (call->left_out)
            fprintf(page.stream, "    ... %u more call%s\n", call->left_out,
                    call->left_out == 1 ? "" : "s");
        fputs(i ? "    called from " : "    in ", page.stream);
        psim_put_text(call->function, page.stream);
        fputs(*call->function ? " at " : "", page.stream);
        psim_put_text(call->file, page.stream);
        fprintf(page.stream, ":%u\n", call->line);
    }
}

typedef struct {
    psim_diag diag;
    const psim_stack *stack; /* or NULL */
} listed_diag;

static void put_diag(const cli_trial *trial, cli_page page, const listed_diag *listed) {
    const psim_diag *diag = &listed->diag;
    put_headline(trial, page, diag);
    fprintf(page.stream, "  %s; %s\n  %s\n", psim_show_occurrence(diag->t, diag->count).text,
            diag->section, diag->remedy);
    put_stack(page, listed->stack);
}

static void put_failure(cli_page page, const cli_failure *failure) {
    put_place(page, failure->file, failure->line);
    put_coloured(page, "1;31", "failed");
    fputs(": ", page.stream);
    psim_put_text(failure->message, page.stream);
    fprintf(page.stream, "\n  %s\n", psim_show_occurrence(failure->t, failure->count).text);
}

typedef PSIM_LIST(listed_diag) diag_list;

static bool opens_report(const psim_board *board, const psim_diag *diag) {
    psim_problem ignored;
    return !diag->cause &&
           (psim_diag_kind_find(board, diag->id, &ignored)->traits & PSIM_DIAG_LEADS);
}

/* Those that nobody waived or expected, by time; but first those that lead. */
static diag_list standing(const psim_board *board) {
    diag_list list = {0};
    psim_diag diag;
    size_t leaders = 0;
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++) {
        if (diag.accepted || !PSIM_PUSH(list))
            continue;
        const bool leads = opens_report(board, &diag);
        size_t at = list.count - 1;
        for (; at > leaders && (leads || list.items[at - 1].diag.t > diag.t); at--)
            list.items[at] = list.items[at - 1];
        list.items[at] = (listed_diag){diag, psim_board_diag_stack(board, i)};
        leaders += leads;
    }
    return list;
}

static bool follows_from(const psim_diag *effect, const psim_diag *cause) {
    return effect->severity != PSIM_NOTE && effect->cause && strcmp(effect->cause, cause->id) == 0;
}

/* A note stands among the errors and warnings only if it explains one of them. */
static bool is_headline(diag_list list, const psim_diag *diag) {
    bool explains = false;
    for (size_t i = 0; i < list.count; i++)
        explains |= follows_from(&list.items[i].diag, diag);
    return !diag->cause && (diag->severity != PSIM_NOTE || explains);
}

/* Each consequence gets one line, under the first of its cause's kind. */
static void put_consequences(const cli_trial *trial, cli_page page, diag_list list, size_t index) {
    const psim_diag *cause = &list.items[index].diag;
    for (size_t i = 0; i < index; i++)
        if (is_headline(list, &list.items[i].diag) && strcmp(list.items[i].diag.id, cause->id) == 0)
            return;
    const char *heading = "  which may also explain:\n";
    for (size_t i = 0; i < list.count; i++) {
        if (!follows_from(&list.items[i].diag, cause))
            continue;
        fprintf(page.stream, "%s    ", heading);
        put_headline(trial, page, &list.items[i].diag);
        heading = "";
    }
}

static bool fails_run(const cli_trial *trial, diag_list list, const psim_diag *diag) {
    bool fails = diag->severity == PSIM_ERROR || cli_value(trial->args, "--strict");
    for (size_t i = 0; i < list.count; i++)
        fails |=
            follows_from(&list.items[i].diag, diag) && list.items[i].diag.severity == PSIM_ERROR;
    return fails;
}

static void describe_own_failure(const psim_session *session, psim_problem *first) {
    if (session->problem.text[0])
        *first = session->problem;
    else
        psim_fail(first, "exit status %d", session->own_status);
}

/* Prints the failures from the `next` on that came before `t`, and returns the index of the next.
 */
static size_t put_failures(const cli_trial *trial, cli_page page, size_t next, psim_time t,
                           psim_problem *first) {
    for (; next < trial->failures.count && trial->failures.items[next].t < t; next++) {
        const cli_failure *failure = &trial->failures.items[next];
        put_failure(page, failure);
        if (!first->text[0])
            psim_fail(first, "%s:%u: %s", failure->file, failure->line, failure->message);
    }
    return next;
}

void cli_report_findings(const cli_trial *trial, cli_page page, psim_problem *first) {
    const diag_list list = standing(trial->session.board);
    size_t next = 0;
    for (size_t i = 0; i < list.count; i++) {
        const psim_diag *diag = &list.items[i].diag;
        if (!is_headline(list, diag))
            continue;
        next = put_failures(trial, page, next, diag->t, first);
        put_diag(trial, page, &list.items[i]);
        put_consequences(trial, page, list, i);
        if (!first->text[0] && fails_run(trial, list, diag))
            psim_fail(first, "%s [%s]", diag->message, diag->id);
    }
    put_failures(trial, page, next, PSIM_NEVER, first);
    uint64_t unlisted = trial->failure_count;
    for (size_t i = 0; i < trial->failures.count; i++)
        unlisted -= trial->failures.items[i].count;
    if (unlisted > 0)
        fprintf(page.stream, "and %llu more failed expectations\n", (unsigned long long)unlisted);
    for (size_t i = 0; i < list.count && page.full; i++)
        if (list.items[i].diag.severity == PSIM_NOTE && !list.items[i].diag.cause &&
            !is_headline(list, &list.items[i].diag))
            put_diag(trial, page, &list.items[i]);
    if (!first->text[0] && trial->session.own_status)
        describe_own_failure(&trial->session, first);
    free(list.items);
}

static bool still_responding(psim_board *board, const psim_frame *panel) {
    psim_frame settled;
    psim_board_settled_panel(board, NULL, &settled);
    for (size_t i = 0; i < (size_t)panel->width * panel->height; i++)
        if (abs(panel->pixels[i] - settled.pixels[i]) > UINT8_MAX / 4)
            return true;
    return false;
}

void cli_report_panel(cli_trial *trial, cli_page page) {
    psim_board *board = trial->session.board;
    const bool preview = cli_value(trial->args, "--preview") != NULL;
    psim_frame panel;
    if ((preview || cli_value(trial->args, "--panel")) &&
        psim_get_panel(board, NULL, &panel) == PSIM_OK) {
        if (preview)
            psim_preview_write(page.stream, &panel, psim_terminal_columns(stdout),
                               page.colour ? psim_board_glass(board, NULL) : NULL);
        if (still_responding(board, &panel))
            fputs("the glass is still responding as the run ends; --settled shows what it is "
                  "heading for\n",
                  page.stream);
    }
    for (int i = 0; i < psim_board_chip_count(board) && page.full; i++) {
        psim_chip *chip = psim_board_chip(board, i);
        char reason[PSIM_REASON_SIZE];
        if (chip->part->why_invisible && chip->part->why_invisible(chip, reason, psim_now(board)))
            fprintf(page.stream, "nothing is visible on %s: %s\n", chip->name, reason);
    }
}

static unsigned count_standing(const cli_trial *trial, psim_severity severity) {
    unsigned count = 0;
    psim_diag diag;
    for (size_t i = 0; psim_get_diag(trial->session.board, i, &diag); i++)
        count += !diag.accepted && diag.severity == severity;
    return count;
}

unsigned cli_count_warnings(const cli_trial *trial) {
    return count_standing(trial, PSIM_WARNING);
}

static void put_count(cli_page page, uint64_t count, const char *noun) {
    if (count > 0)
        fprintf(page.stream, "%llu %s%s, ", (unsigned long long)count, noun, count == 1 ? "" : "s");
}

void cli_report_verdict(const cli_trial *trial, cli_page page, const char *verdict) {
    put_coloured(page, strcmp(verdict, "PASS") == 0 ? "1;32" : "1;31", verdict);
    fputc(' ', page.stream);
    psim_put_text(trial->session.source->name, page.stream);
    fputs(" (", page.stream);
    put_count(page, trial->failure_count, "failed expectation");
    put_count(page, count_standing(trial, PSIM_ERROR), "error");
    put_count(page, count_standing(trial, PSIM_WARNING), "warning");
    if (trial->session.own_status)
        fprintf(page.stream, "exit status %d, ", trial->session.own_status);
    fprintf(page.stream, "%s simulated)\n",
            psim_show(psim_seconds(psim_now(trial->session.board)), PSIM_UNIT_SECOND).text);
}
