/* A board's life, its clock and its event stream. */
#include "sim/board/board_state.h"

#include <stdlib.h>
#include <string.h>

const char *psim_version(void) {
    return PANELSIM_VERSION;
}

static void emit(psim_host *host, psim_event *event) {
    psim_board *board = psim_board_of(host);
    const psim_time t = event->t;
    for (size_t i = 0; i < board->listener_count; i++) {
        if (!(board->listeners[i].types & PSIM_EVENT_BIT(event->type)))
            continue;
        /* An edge that a spike filter held back takes effect after what happened meanwhile. Each
         * listener has its own floor, so that what it hears does not depend on the others. */
        psim_time *floor = &board->s.last_event[i];
        event->t = *floor = t > *floor ? t : *floor;
        board->listeners[i].listener(board->listeners[i].context, event);
    }
}

uint64_t psim_board_seed(const psim_board *board) {
    return board->seed;
}

void psim_board_reseed(psim_board *board, uint64_t seed) {
    board->seed = seed;
    board->s.random = ~seed;
}

psim_board *psim_board_make(uint64_t seed, const psim_diag_kind *const *source_diags) {
    psim_board *board = calloc(1, sizeof *board);
    if (board)
        board->identity = psim_identity_new();
    if (!board || !board->identity || !psim_strings_add(&board->files, "")) {
        psim_board_free(board);
        return NULL;
    }
    board->host = (psim_host){.origin_at = psim_origin_at,
                              .show_origin = psim_show_origin,
                              .emit = emit,
                              .count_repeat = psim_count_repeat,
                              .report = psim_report,
                              .judge = psim_judge_doubts,
                              .run_timer = psim_run_timer,
                              .option = psim_chip_option,
                              .reschedule = psim_reschedule,
                              .chip_at = psim_chip_at,
                              .chip_changed = psim_chip_changed};
    psim_board_reseed(board, seed);
    board->source_diags = source_diags;
    board->s.alarm = PSIM_NEVER;
    psim_bus_init(&board->bus, &board->host);
    return board;
}

void psim_board_free(psim_board *board) {
    if (!board)
        return;
    while (board->followers)
        board->followers->let_go(board->followers);
    psim_identity_release(board->identity);
    while (board->sockets) {
        psim_socket *socket = board->sockets;
        board->sockets = socket->older;
        free(socket->chip);
        free(socket->statement);
        free(socket);
    }
    if (board->stacks)
        board->stacks->free(board->stacks);
    free(board->records.items);
    psim_strings_free(&board->overrides);
    psim_strings_free(&board->defaults);
    psim_strings_free(&board->planned_faults);
    psim_strings_free(&board->files);
    psim_strings_free(&board->waivers);
    free(board);
}

const char *psim_error(const psim_board *board) {
    return board ? board->error.text : "the board is NULL";
}

psim_host *psim_board_host(psim_board *board) {
    return &board->host;
}

uint64_t psim_board_bytes(const psim_board *board, psim_bus_kind bus) {
    return bus == PSIM_BUS_I2C ? board->bus.s.i2c[0].received : board->bus.s.traffic.bytes[bus];
}

uint64_t psim_board_unselected_clocks(const psim_board *board) {
    return board->bus.s.traffic.unselected_clocks;
}

psim_traffic psim_board_traffic(const psim_board *board) {
    psim_traffic traffic = board->bus.s.traffic;
    traffic.bytes[PSIM_BUS_I2C] = psim_board_bytes(board, PSIM_BUS_I2C);
    return traffic;
}

void psim_board_forget_addresses(psim_board *board) {
    psim_traffic *traffic = &board->bus.s.traffic;
    traffic->reached = 0;
    for (unsigned address = 0; address < PSIM_I2C_ADDRESSES; address++)
        traffic->called[address] = traffic->answered[address] = false;
}

void psim_board_traffic_judged(psim_board *board) {
    memset(board->bus.s.chipless, 0, sizeof board->bus.s.chipless);
}

psim_problem *psim_board_problem(psim_board *board) {
    return &board->error;
}

psim_status psim_out_of_memory(psim_board *board) {
    psim_fail(&board->error, "out of memory");
    return PSIM_NO_MEMORY;
}

bool psim_copy_statement(psim_board *board, char copy[PSIM_MAX_STATEMENT], const char *text) {
    const size_t length = text ? strlen(text) : 0;
    if (length >= PSIM_MAX_STATEMENT)
        return psim_fail(&board->error,
                         "'%.40s...' is longer than the limit of %d bytes; shorten it", text,
                         PSIM_MAX_STATEMENT - 1);
    memcpy(copy, text ? text : "", length + 1);
    return true;
}

static void gather_wishes(psim_board *board) {
    board->host.wanted = board->host.wanted_singly = 0;
    unsigned want_edges = 0;
    for (size_t i = 0; i < board->listener_count; i++) {
        const uint32_t types = board->listeners[i].types;
        board->host.wanted |= types;
        board->host.wanted_singly |= types & PSIM_EVENT_BIT(PSIM_EVENT_BURST) ? 0 : types;
        want_edges += (types & PSIM_EVENT_BIT(PSIM_EVENT_DRIVE)) != 0;
    }
    board->host.tap_alone = want_edges == 1 && !psim_wants(&board->host, PSIM_EVENT_LINES);
}

void psim_listeners_changed(psim_board *board) {
    gather_wishes(board);
    board->bus.s.shown_levels = psim_board_shown(board);
    board->bus.s.shown_chip_lines = board->bus.s.chip_lines;
    psim_bus_refresh(&board->bus);
}

psim_status psim_board_listen(psim_board *board, uint32_t types, psim_listener *listener,
                              void *context) {
    if (board->listener_count == PSIM_MAX_LISTENERS)
        return PSIM_REFUSE(board, "a board takes at most %d listeners", PSIM_MAX_LISTENERS);
    board->listeners[board->listener_count].types = types & ~PSIM_EVENT_BIT(PSIM_EVENT_BURST);
    board->listeners[board->listener_count].listener = listener;
    board->listeners[board->listener_count++].context = context;
    psim_listeners_changed(board);
    return PSIM_OK;
}

void psim_board_unlisten(psim_board *board, psim_listener *listener, void *context) {
    size_t kept = 0;
    for (size_t i = 0; i < board->listener_count; i++)
        if (board->listeners[i].listener != listener || board->listeners[i].context != context)
            board->listeners[kept++] = board->listeners[i];
    board->listener_count = kept;
    psim_listeners_changed(board);
}

void psim_board_mute(psim_board *board, psim_listener *listener, void *context) {
    for (size_t i = 0; i < board->listener_count; i++)
        if (board->listeners[i].listener == listener && board->listeners[i].context == context)
            board->listeners[i].types = 0;
    gather_wishes(board);
}

void psim_board_take_bursts(psim_board *board, psim_listener *listener, void *context) {
    for (size_t i = 0; i < board->listener_count; i++)
        if (board->listeners[i].listener == listener && board->listeners[i].context == context)
            board->listeners[i].types |= PSIM_EVENT_BIT(PSIM_EVENT_BURST);
    gather_wishes(board);
}

void psim_board_tap(psim_board *board, psim_tap *tap) {
    board->host.tap = tap;
}

const psim_cycle_plan *psim_board_burst_plan(const psim_board *board) {
    return board->feeding ? NULL : &board->bus.patterns.plan;
}

void psim_board_stay_portable(psim_board *board) {
    board->bus.with_avx2 = false;
}

void psim_board_follow(psim_board *board, psim_follower *follower) {
    follower->next = board->followers;
    board->followers = follower;
}

void psim_board_unfollow(psim_board *board, psim_follower *follower) {
    psim_follower **link = &board->followers;
    while (*link != follower)
        link = &(*link)->next;
    *link = follower->next;
}

psim_time psim_now(const psim_board *board) {
    if (!board)
        return 0;
    return board->bus.s.now;
}

psim_status psim_time_status(psim_board *board) {
    if (!board->bus.s.stopped)
        return PSIM_OK;
    if (board->bus.s.stop_at == PSIM_TIME_LIMIT)
        psim_fail(&board->error, "simulated time has reached its limit of 100 days; wait less");
    else
        psim_fail(&board->error, "the clock was stopped at %s",
                  psim_show_time(board->bus.s.stop_at).text);
    return PSIM_STOPPED;
}

/* A chip that makes a clock's every edge can make a wait long enough to want interrupting. */
static void run_timers_before(psim_bus *bus, psim_time t) {
    enum { TIMERS_BETWEEN_ASKING = 1 << 16 };
    for (unsigned count = 1; bus->s.due < t && !bus->s.stopped; count++)
        if (count % TIMERS_BETWEEN_ASKING != 0 || psim_bus_may_go_on(bus))
            psim_bus_advance(bus, bus->s.due > bus->s.now ? bus->s.due : bus->s.now);
}

psim_status psim_advance(psim_board *board, psim_time t) {
    if (!board)
        return PSIM_INVALID;
    if (PSIM_UNLIKELY(board->host.tap))
        psim_bus_call_tap(&board->bus, t);
    run_timers_before(&board->bus, t);
    psim_bus_advance(&board->bus, t > psim_now(board) ? t : psim_now(board));
    return psim_time_status(board);
}

psim_status psim_wait(psim_board *board, psim_time duration) {
    if (!board)
        return PSIM_INVALID;
    return psim_advance(board,
                        duration > PSIM_TIME_LIMIT ? PSIM_NEVER : psim_now(board) + duration);
}

psim_time psim_next_change(const psim_board *board) {
    if (!board)
        return PSIM_NEVER;
    return psim_bus_next_change(&board->bus);
}

void psim_board_stop_at(psim_board *board, psim_time t) {
    const psim_time limited = t < PSIM_TIME_LIMIT ? t : PSIM_TIME_LIMIT;
    board->bus.s.stop_at = limited > psim_now(board) ? limited : psim_now(board);
    board->bus.s.stopped = false;
    psim_bus_refresh(&board->bus);
}

bool psim_board_stopped(const psim_board *board) {
    return board->bus.s.stopped;
}

void psim_board_settle(psim_board *board) {
    if (psim_bus_holds_edges(&board->bus))
        PSIM_EMIT(&board->host, PSIM_EVENT_SETTLE, PSIM_NO_CHIP, psim_now(board));
    psim_bus_settle(&board->bus);
    board->s.held_edge.valid = false;
}

void psim_board_observe(psim_board *board, const psim_recording *recording) {
    psim_board_settle(board);
    psim_bus_finish(&board->bus);
    psim_bus_observe(&board->bus, recording);
}

void psim_board_cut_short(psim_board *board) {
    board->bus.s.cut_short = true;
}

void psim_board_master_alone(psim_board *board) {
    board->bus.s.master_alone = true;
}

const psim_recording *psim_board_recording(const psim_board *board) {
    return board->bus.s.observing ? &board->bus.s.recording : NULL;
}

void psim_board_ask(psim_board *board, bool (*go_on)(void *context), void *context) {
    board->bus.go_on = go_on;
    board->bus.go_on_context = context;
}
