/* The TCP connection to one debugger on this machine. */
#ifndef PSIM_SOURCES_AVR_GDB_LINK_H
#define PSIM_SOURCES_AVR_GDB_LINK_H

#include "sim/sources/avr/gdb/packets.h"
#include "sim/support/problem.h"

#define LINK_ADDRESS "127.0.0.1"

typedef struct {
    int listener; /* -1 once a debugger has spoken */
    int peer;     /* or -1 */
    uint16_t port;
    bool quiet; /* packets are not acknowledged */
    packet_reader reader;
    packet sent;
    uint8_t input[PACKET_SIZE];
    size_t input_size, input_used;
} gdb_link;

/* Port 0 is any that is free. Close it even if this fails. */
bool link_listen(gdb_link *link, uint16_t port, psim_problem *problem);
void link_close(gdb_link *link);

/* False once the debugger has gone. One that never sent a packet does not count. */
static inline bool link_is_open(const gdb_link *link) {
    return link->listener >= 0 || link->peer >= 0;
}

/* PACKET_WHOLE, with link->reader.body, PACKET_INTERRUPT, or PACKET_NONE if neither comes at once
 * or in about that time. */
packet_event link_receive(gdb_link *link, int milliseconds);
void link_send(gdb_link *link, const packet *body);

#endif
