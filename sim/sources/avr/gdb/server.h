/* A server for avr-gdb. libsimavr's own listens on every interface, and prints as it goes. */
#ifndef PSIM_SOURCES_AVR_GDB_SERVER_H
#define PSIM_SOURCES_AVR_GDB_SERVER_H

#include "sim/sources/avr/gdb/link.h"
#include "sim/sources/avr/gdb/target.h"

/* All zero is a run without a debugger. */
typedef struct {
    enum { GDB_ABSENT, GDB_STOPPED, GDB_RUNNING, GDB_KILLED } state;
    gdb_link *link;
    debug_target target;
    FILE *out;
    bool told_of_end; /* the debugger has been shown the halt or the crash */
} gdb_server;

/* Says on `out` where it waits. The MCU starts stopped. False when out of memory. */
bool gdb_begin(gdb_server *server, gdb_link *link, avr_cpu *cpu, FILE *out);
void gdb_free(gdb_server *server);

/* While this holds, gdb_run() stands in for cpu_run(). */
static inline bool gdb_has_control(const gdb_server *server) {
    return server->state == GDB_STOPPED || server->state == GDB_RUNNING;
}

/* Returns within milliseconds, with the board at the CPU's moment. */
void gdb_run(gdb_server *server, psim_time end);
/* The run is over, for a cause other than the firmware or the debugger. */
void gdb_end(gdb_server *server);

#endif
