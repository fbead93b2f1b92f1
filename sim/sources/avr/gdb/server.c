#include "sim/sources/avr/gdb/server.h"

#include "sim/board/board.h"
#include "sim/sources/avr/gdb/requests.h"
#include "sim/support/interrupt.h"

#include <string.h>

/* GDB's own numbers. Those of the signals that can stop panelsim are Linux's too. */
enum { SIGNAL_INT = 2, SIGNAL_TRAP = 5, SIGNAL_ABRT = 6, SIGNAL_SEGV = 11 };
enum { WAIT_MS = 4 };

bool gdb_begin(gdb_server *server, gdb_link *link, avr_cpu *cpu, FILE *out) {
    *server = (gdb_server){.state = GDB_STOPPED, .link = link, .out = out};
    if (!target_init(&server->target, cpu))
        return false;
    fprintf(out, "%s: waiting for avr-gdb; give it `target remote " LINK_ADDRESS ":%u`\n",
            cpu->trail->file->path, link->port);
    fflush(out);
    return true;
}

void gdb_free(gdb_server *server) {
    target_free(&server->target);
}

/* ---- Telling the debugger why the firmware no longer runs ---- */

static psim_shown now(const gdb_server *server) {
    return psim_show_time(psim_now(server->target.cpu->pins.board));
}

static void tell(gdb_server *server, const char *what, const char *detail) {
    packet text = {0}, output = {0};
    packet_add(&text, "panelsim: at %s, %s%s\n", now(server).text, what, detail);
    packet_add(&output, "O");
    packet_add_hex(&output, text.text, text.size);
    link_send(server->link, &output);
}

static void report(gdb_server *server, char kind, unsigned number) {
    packet reply = {0};
    packet_add(&reply, "%c%02x", kind, number & 0xFF);
    link_send(server->link, &reply);
    server->state = GDB_STOPPED;
}

static void report_watch(gdb_server *server) {
    static const char *const names[] = {"watch", "rwatch", "awatch"};
    const debug_point *hit = &server->target.hit;
    packet reply = {0};
    packet_add(&reply, "T%02x%s:%x;", SIGNAL_TRAP, names[hit->kind - POINT_WRITE], hit->address);
    link_send(server->link, &reply);
    server->state = GDB_STOPPED;
}

static void leave(gdb_server *server) {
    target_adopt_program(&server->target);
    link_close(server->link);
    server->state = GDB_ABSENT;
}

/* A crash or a hang stops first, so that it can be looked at. Going on from there ends the run. */
static void report_end(gdb_server *server) {
    const avr_cpu *cpu = server->target.cpu;
    const bool crashed = cpu->state == CPU_CRASHED;
    const bool aborted =
        cpu->avr->pc <= cpu->avr->flashend && cpu->kinds[cpu->avr->pc / 2] == CODE_ABORT;
    const unsigned signal = !crashed ? SIGNAL_TRAP : aborted ? SIGNAL_ABRT : SIGNAL_SEGV;
    if (server->told_of_end || (!crashed && cpu->avr->pc == cpu->exit_address)) {
        report(server, crashed ? 'X' : 'W', crashed ? signal : (unsigned)cpu->exit_status);
        leave(server);
        return;
    }
    if (crashed)
        tell(server, "the firmware crashed: ", cpu->reason);
    else
        tell(server, "the firmware halted: ", "it loops or sleeps with interrupts off");
    report(server, 'S', signal);
    server->told_of_end = true;
}

void gdb_end(gdb_server *server) {
    if (server->state == GDB_RUNNING && psim_interrupted()) {
        report(server, 'X', (unsigned)psim_interrupted());
    } else if (server->state == GDB_RUNNING) {
        tell(server, "the run is over", "");
        report(server, 'W', 0);
    }
    if (gdb_has_control(server))
        leave(server);
}

/* ---- Serving ---- */

static void serve(gdb_server *server) {
    packet reply;
    const request_outcome outcome =
        request_serve(&server->target, &server->link->reader.body, &reply);
    server->told_of_end &= server->target.cpu->state != CPU_RUNNING;
    if (outcome == THEN_RUN)
        server->state = GDB_RUNNING;
    else
        link_send(server->link, &reply);
    server->link->quiet |= outcome == THEN_STOP_ACKS;
    if (outcome == THEN_DETACH || outcome == THEN_KILL)
        leave(server);
    if (outcome == THEN_KILL)
        server->state = GDB_KILLED;
}

static void run_on(gdb_server *server, psim_time end) {
    const stop_reason reason = target_run(&server->target, end);
    fflush(stdout);
    if (reason == STOP_ENDED)
        report_end(server);
    else if (reason == STOP_WATCH)
        report_watch(server);
    else if (reason == STOP_TRAP)
        report(server, 'S', SIGNAL_TRAP);
    else if (link_receive(server->link, 0) == PACKET_INTERRUPT)
        report(server, 'S', SIGNAL_INT);
}

void gdb_run(gdb_server *server, psim_time end) {
    if (server->state == GDB_RUNNING)
        run_on(server, end);
    else if (link_receive(server->link, WAIT_MS) == PACKET_WHOLE)
        serve(server);
    if (gdb_has_control(server) && !link_is_open(server->link)) {
        fprintf(server->out, "%s: the debugger went away at %s\n",
                server->target.cpu->trail->file->path, now(server).text);
        leave(server);
    }
}
