/* Runs a vector's statements. */
#include "sim/sources/vector/program.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool psim_run_status(psim_runner *runner, psim_status status) {
    return (status != PSIM_INVALID && status != PSIM_NO_MEMORY) ||
           psim_fail(runner->problem, "%s", psim_error(runner->board));
}

bool psim_run_failure(psim_runner *runner, const psim_statement *statement, const char *format,
                      ...) {
    psim_problem message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    runner->hooks->failed(runner->hooks->context, runner->vector->files.items[statement->file],
                          statement->line, message.text);
    return true;
}

bool psim_run_repeat(psim_runner *runner, const psim_statement *statement) {
    if (statement->loop.count == 0)
        runner->next = statement->loop.partner + 1;
    else
        runner->left[runner->depth++] = statement->loop.count;
    return true;
}

bool psim_run_end(psim_runner *runner, const psim_statement *statement) {
    if (--runner->left[runner->depth - 1] > 0)
        runner->next = statement->loop.partner + 1;
    else
        runner->depth--;
    return true;
}

static const char *file_of(const psim_runner *runner, const psim_statement *statement) {
    return runner->vector->files.items[statement->file];
}

/* `last` is the statement that ran before it, or NULL. */
static bool run_statement(psim_runner *runner, const psim_statement *statement,
                          const psim_statement *last) {
    psim_board *board = runner->board;
    if (last && last->file == statement->file)
        psim_board_set_line(board, statement->line);
    else if (!psim_run_status(runner,
                              psim_set_origin(board, file_of(runner, statement), statement->line)))
        return false;
    return statement->run(runner, statement);
}

/* False if that was at the limit of time. */
static bool tell_of_stop(psim_runner *runner, const psim_statement *last) {
    psim_board *board = runner->board;
    if (psim_now(board) == PSIM_TIME_LIMIT) {
        psim_wait(board, 0);
        return psim_fail(runner->problem, "%s", psim_error(board));
    }
    if (runner->hooks->said)
        runner->hooks->said(runner->hooks->context, file_of(runner, last), last->line,
                            "the clock was stopped here; what follows was not run or checked");
    return true;
}

bool psim_vector_run(const psim_vector *vector, psim_board *board, const psim_vector_hooks *hooks,
                     psim_problem *problem) {
    psim_runner runner = {vector, board, hooks, problem, malloc((size_t)vector->longest + 1)};
    bool ok = runner.bytes || psim_fail(problem, "out of memory");
    psim_board_ask(board, hooks->go_on, hooks->context);
    const psim_statement *last = NULL;
    while (ok && runner.next < vector->statements.count && !psim_board_stopped(board) &&
           (!hooks->go_on || hooks->go_on(hooks->context))) {
        const psim_statement *statement = &vector->statements.items[runner.next++];
        ok = run_statement(&runner, statement, last);
        last = statement;
    }
    psim_board_ask(board, NULL, NULL);
    if (last && !(ok && (!psim_board_stopped(board) || tell_of_stop(&runner, last))))
        ok = psim_locate(problem, file_of(&runner, last), last->line);
    free(runner.bytes);
    return ok;
}
