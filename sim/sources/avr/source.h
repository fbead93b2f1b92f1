/* AVR firmware as the source of a session. */
#ifndef PSIM_SOURCES_AVR_SOURCE_H
#define PSIM_SOURCES_AVR_SOURCE_H

#include "sim/sources/avr/firmware.h"
#include "sim/sources/avr/gdb/link.h"
#include "sim/sources/avr/typed.h"
#include "sim/sources/session.h"

typedef struct {
    firmware_file file;
    const mcu_type *type;
    uint32_t hertz;
    psim_texts maps;    /* each like "sdc=D4,vcom.wp=PB0" */
    FILE *uart;         /* gets what the firmware sends */
    typed_input *input; /* what it receives */
    gdb_link *debugger; /* listening; or NULL */
    bool restarts, every_cycle;
} firmware_source;

/* The context is `firmware`, whose file must be open. */
psim_source firmware_as_source(firmware_source *firmware);

#endif
