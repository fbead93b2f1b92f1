/* The event stream: everything that an output, the viewer or a coverage report learns. */
#ifndef PSIM_BUS_EVENT_H
#define PSIM_BUS_EVENT_H

#include "bus/stack.h"
#include "panelsim.h"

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
    PSIM_EVENT_COUNT
} psim_event_type;

#define PSIM_EVENT_BIT(type) (UINT32_C(1) << (type))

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
    const psim_diag *diag;
    const psim_stack *stack; /* of an origin or a diagnostic, or NULL; it lasts */
    psim_time since;         /* of a diagnostic: when its cause was, which may be long before `t` */
} psim_event;

typedef void psim_listener(void *context, const psim_event *event);

#endif
