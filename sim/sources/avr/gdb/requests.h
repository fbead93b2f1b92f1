/* What each of the debugger's packets asks of the MCU, and the answer. */
#ifndef PSIM_SOURCES_AVR_GDB_REQUESTS_H
#define PSIM_SOURCES_AVR_GDB_REQUESTS_H

#include "sim/sources/avr/gdb/packets.h"
#include "sim/sources/avr/gdb/target.h"

/* What the server does next. */
typedef enum {
    THEN_REPLY,
    THEN_STOP_ACKS, /* after the reply */
    THEN_RUN,       /* with no reply until it stops */
    THEN_DETACH,
    THEN_KILL
} request_outcome;

request_outcome request_serve(debug_target *target, const packet *request, packet *reply);

#endif
