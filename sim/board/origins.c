/* The source line that each edge and each diagnostic came from. */
#include "sim/board/board_state.h"

#include <stdio.h>
#include <string.h>

psim_named_origin psim_name_origin(const psim_board *board, psim_origin origin) {
    const psim_stack *stack =
        origin.stack && board->stacks ? board->stacks->read(board->stacks, origin.stack) : NULL;
    if (stack)
        return (psim_named_origin){stack->calls[0].file, stack->calls[0].line, stack};
    if (origin.file >= board->files.count) /* it came in another board's checkpoint */
        return (psim_named_origin){""};
    return (psim_named_origin){board->files.items[origin.file], origin.line};
}

static __attribute__((noinline)) void announce(psim_board *board) {
    const psim_named_origin named = psim_name_origin(board, board->s.origin);
    PSIM_EMIT(&board->host, PSIM_EVENT_ORIGIN, PSIM_NO_CHIP, psim_now(board), .text = named.file,
              .value = named.line, .stack = named.stack);
}

static void move_to(psim_board *board, psim_origin origin) {
    psim_board_state *s = &board->s;
    const psim_time edge = board->bus.s.i2c[0].t_newer;
    if (edge != board->bus.s.last_i2c_edge.t || !board->bus.s.last_i2c_edge.count)
        board->bus.s.last_i2c_edge = (psim_tally){edge, s->origin, 1};
    if (!psim_bus_holds_edges(&board->bus)) {
        s->held_edge.valid = false;
    } else if (!s->held_edge.valid || s->held_edge.t != edge) {
        s->held_edge.valid = true;
        s->held_edge.t = edge;
        s->held_edge.origin = s->origin;
    }
    s->origin = origin;
    if (psim_wants(&board->host, PSIM_EVENT_ORIGIN))
        announce(board);
}

psim_status psim_board_set_origin(psim_board *board, const char *file, unsigned line,
                                  uint32_t stack) {
    const uint32_t present = board->s.origin.file;
    const bool same_file = strcmp(board->files.items[present], file) == 0;
    const long index = same_file ? (long)present : psim_strings_intern(&board->files, file);
    if (index < 0)
        return psim_out_of_memory(board);
    move_to(board, (psim_origin){(uint32_t)index, line, stack});
    return PSIM_OK;
}

psim_status psim_set_origin(psim_board *board, const char *file, unsigned line) {
    return board ? psim_board_set_origin(board, file ? file : "", line, 0) : PSIM_INVALID;
}

void psim_board_set_line(psim_board *board, unsigned line) {
    move_to(board, (psim_origin){board->s.origin.file, line});
}

void psim_board_set_stack(psim_board *board, uint32_t stack) {
    const psim_origin present = board->s.origin;
    if (stack != present.stack)
        move_to(board, (psim_origin){present.file, present.line, stack});
}

void psim_board_read_stacks(psim_board *board, psim_stack_reader *reader) {
    board->stacks = reader;
}

psim_stack_reader *psim_board_stack_reader(const psim_board *board) {
    return board->stacks;
}

const psim_stack *psim_board_diag_stack(const psim_board *board, size_t index) {
    return psim_name_origin(board, board->records.items[index].origin).stack;
}

psim_origin psim_origin_at(const psim_host *host, psim_time t) {
    const psim_board *board = (const psim_board *)(const void *)host;
    psim_origin origin = board->s.origin;
    if (board->s.held_edge.valid && t <= board->s.held_edge.t)
        return board->s.held_edge.origin;
    size_t after = 0; /* the first edge being fed that is later than `t` */
    for (size_t end = board->feeding ? board->feeding_count : 0; after < end;) {
        const size_t middle = after + (end - after) / 2;
        if (board->feeding[middle].t <= t)
            after = middle + 1;
        else
            end = middle;
    }
    if (after > 0 && board->feeding[after - 1].source_line)
        origin.line = board->feeding[after - 1].source_line;
    return origin;
}

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The innermost caller in the outermost file, which says more than a helper's line does. */
static const psim_call *telling_caller(const psim_stack *stack) {
    const psim_call *call = &stack->calls[stack->count - 1];
    while (call > &stack->calls[1] && !call->left_out && strcmp(call[-1].file, call->file) == 0)
        call--;
    return call;
}

psim_place psim_show_place(const char *file, unsigned line, const psim_stack *stack) {
    psim_place place;
    const psim_call *caller = stack && stack->count > 1 ? telling_caller(stack) : NULL;
    if (caller)
        snprintf(place.text, sizeof place.text, "%.33s:%u from %.33s:%u", last_name(file), line,
                 last_name(caller->file), caller->line);
    else
        snprintf(place.text, sizeof place.text, line ? "%.80s:%u" : "%.80s", last_name(file), line);
    return place;
}

psim_place psim_show_origin(const psim_host *host, psim_origin origin) {
    const psim_named_origin named =
        psim_name_origin((const psim_board *)(const void *)host, origin);
    return psim_show_place(named.file, named.line, named.stack);
}

const char *psim_board_keep(psim_board *board, const char *text) {
    const long index = psim_strings_intern(&board->files, text);
    return index < 0 ? "" : board->files.items[index];
}
