/* The event stream: everything that an output, the viewer or a coverage report learns. */
#ifndef PSIM_BUS_EVENT_H
#define PSIM_BUS_EVENT_H

#include "bus/lines.h"
#include "bus/stack.h"

/* Events come in the order in which they take effect. Their times never decrease. */
typedef enum {
    /* What sources put in. Giving these to a new board, in order, repeats the run. */
    PSIM_EVENT_CHIP,   /* `chip` was added; `text` is its statement, overrides included */
    PSIM_EVENT_DRIVE,  /* the master now drives `lines` */
    PSIM_EVENT_INPUT,  /* input `pin` of `chip` was set to level `value` */
    PSIM_EVENT_SET,    /* option `name` of `chip` was set to `text` */
    PSIM_EVENT_FAULT,  /* psim_inject(`text`) */
    PSIM_EVENT_WIRES,  /* psim_wires(`text`); `value` is 1 if a master's pin merely changed back */
    PSIM_EVENT_ORIGIN, /* psim_set_origin(`text`, `value`) */
    PSIM_EVENT_SETTLE, /* psim_board_settle() */
    PSIM_EVENT_FINISH, /* psim_finish() */

    /* What comes of it. */
    PSIM_EVENT_LINES, /* the wires now show `lines`; chips drive those in `value` */
    PSIM_EVENT_PIN,   /* `pin` of `chip`, input or output, now has level `value` */
    PSIM_EVENT_I2C_START,
    PSIM_EVENT_I2C_STOP,
    PSIM_EVENT_I2C_BYTE,      /* `value`, `ack`, `read`, `address`; at the ninth clock */
    PSIM_EVENT_SERIAL_BYTE,   /* `value`, `dc`, `read`; at the eighth clock */
    PSIM_EVENT_PARALLEL_BYTE, /* `value`, `dc`, `read`; when E rises */
    PSIM_EVENT_ACTION,        /* `chip` took the byte `value` to mean `name`, with `operands` */
    PSIM_EVENT_RAM,           /* `chip` stored `value` in `cell` of its RAM, counted bank by bank */
    PSIM_EVENT_FEATURE,       /* `chip` exercised the coverage item `name` */
    PSIM_EVENT_DIAG,          /* `diag`, each time that it is raised */
    PSIM_EVENT_ALARM,         /* the time that psim_board_set_alarm() was given has come */
    PSIM_EVENT_BURST,         /* `burst`, at its last edge; see psim_board_take_bursts() */
    PSIM_EVENT_COUNT
} psim_event_type;

#define PSIM_EVENT_BIT(type) (UINT32_C(1) << (type))

/* What a chip tells of each data byte that it stores. */
#define PSIM_STORE_EVENTS                                                 \
    (PSIM_EVENT_BIT(PSIM_EVENT_ACTION) | PSIM_EVENT_BIT(PSIM_EVENT_RAM) | \
     PSIM_EVENT_BIT(PSIM_EVENT_FEATURE))
/* A burst comes in place of these, but for its features, which come once before it. */
#define PSIM_BURST_STANDS_FOR                                                                  \
    (PSIM_STORE_EVENTS | PSIM_EVENT_BIT(PSIM_EVENT_DRIVE) | PSIM_EVENT_BIT(PSIM_EVENT_LINES) | \
     PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_SERIAL_BYTE) |            \
     PSIM_EVENT_BIT(PSIM_EVENT_PARALLEL_BYTE))

enum { PSIM_MOST_EDGES_A_BYTE = 9 * 4 }; /* on the serial bus; I2C has fewer, with its ACK */

/* Data bytes in a row, with their edges. Each of `chips` has stored them all, with the action
 * "write data", and on I2C acknowledged them. Nothing else happened meanwhile. */
typedef struct {
    psim_bus_kind bus;
    uint32_t chips;         /* a bit for each */
    const psim_edge *edges; /* as the master drove them; one may change no line */
    size_t edge_count;
    const uint8_t *bytes;
    const uint16_t *ends; /* for each byte, the number of edges up to its last */
    size_t count;

    /* For the functions below. */
    psim_time lag, answer;
    psim_lines chip_lines, chip_levels;
    bool recorded;
} psim_burst;

/* The fall of SCL before the ninth clock of a burst's byte, whose edges stop at `end`. */
static inline const psim_edge *psim_last_i2c_fall(const psim_edge *end) {
    return end - (end[-3].lines & PSIM_SCL ? 2 : 3);
}

/* A burst's bytes, for a chip that minds when each comes. */
typedef struct {
    const uint8_t *bytes;
    size_t count;
    const psim_edge *edges;
    const uint16_t *ends;
    bool on_i2c;
} psim_timed_bytes;

/* When the chip would have been given that byte alone. */
static inline psim_time psim_taking_time(const psim_timed_bytes *timed, size_t index) {
    const psim_edge *end = timed->edges + timed->ends[index];
    return timed->on_i2c ? psim_last_i2c_fall(end)->t : end[-1].t;
}

/* The time of a byte's own event. */
static inline psim_time psim_burst_byte_time(const psim_burst *burst, size_t index) {
    return burst->edges[burst->ends[index] - 1].t + burst->lag;
}

/* What PSIM_EVENT_LINES would have told during `count` bytes from `first` on, and perhaps repeats
 * of it, with the event's `value` in `source_line`. Returns how many; `wires` needs room for
 * PSIM_MOST_EDGES_A_BYTE a byte, or three on the parallel bus. */
size_t psim_burst_wires(const psim_burst *burst, size_t first, size_t count, psim_edge *wires);

enum { PSIM_NO_CHIP = -1 };

/* Pointers last for the call, except `name` and `operands`, which are static. On I2C a chip acts
 * when it decides to acknowledge, so its ACTION comes before the byte's event; on the other buses,
 * after it. */
typedef struct {
    psim_event_type type;
    int chip; /* an index for psim_board_chip(), or PSIM_NO_CHIP */
    psim_time t;
    uint32_t value;
    psim_lines lines;
    int pin; /* an index into the part's pins */
    uint32_t cell;
    bool ack, dc;
    bool read;    /* the byte went from chip to master */
    bool address; /* the first byte after a START */
    const char *name, *text;
    /* The fields of an instruction's byte, or NULL: "PD[2],H[1:0]", "MUX[5:0]+1". A semicolon ends
     * them, and starts those of the next byte. */
    const char *operands;
    const psim_burst *burst;
    const psim_diag *diag;
    const psim_stack *stack; /* of an origin or a diagnostic, or NULL; it lasts */
    psim_time since;         /* of a diagnostic: when its cause was, which may be long before `t` */
} psim_event;

/* The event that a byte of a burst would have had. */
static inline psim_event psim_burst_byte(const psim_burst *burst, size_t index) {
    const bool on_i2c = burst->bus == PSIM_BUS_I2C;
    return (psim_event){on_i2c                          ? PSIM_EVENT_I2C_BYTE
                        : burst->bus == PSIM_BUS_SERIAL ? PSIM_EVENT_SERIAL_BYTE
                                                        : PSIM_EVENT_PARALLEL_BYTE,
                        PSIM_NO_CHIP,
                        psim_burst_byte_time(burst, index),
                        burst->bytes[index],
                        .ack = on_i2c,
                        .dc = !on_i2c};
}

typedef void psim_listener(void *context, const psim_event *event);

#endif
