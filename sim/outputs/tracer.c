#include "sim/outputs/tracer.h"

#include <stdlib.h>

psim_trace *psim_trace_start(const psim_trace_kind *kind, psim_board *board, FILE *stream,
                             psim_problem *problem) {
    psim_trace *trace = calloc(1, kind->size);
    if (!trace) {
        psim_fail(problem, "out of memory");
        return NULL;
    }
    *trace = (psim_trace){.kind = kind, .board = board, .stream = stream};
    if (psim_board_listen(board, kind->types, kind->listen, trace) == PSIM_OK) {
        psim_board_take_bursts(board, kind->listen, trace);
        return trace;
    }
    psim_fail(problem, "%s", psim_error(board));
    free(trace);
    return NULL;
}

bool psim_trace_close(psim_trace *trace, psim_problem *problem) {
    if (!trace)
        return true;
    psim_board_unlisten(trace->board, trace->kind->listen, trace);
    const bool ok = trace->kind->finish(trace, problem);
    free(trace);
    return ok;
}
