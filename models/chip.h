/* A part is one table of operations; a chip is one instance of it on a board. */
#ifndef PSIM_MODELS_CHIP_H
#define PSIM_MODELS_CHIP_H

#include "bus/host.h"
#include "bus/slave.h"
#include "bus/units.h"
#include "models/glass/glass.h"
#include "models/ram.h"

#include <stdalign.h>

enum { PSIM_MAX_OPTIONS = 32, PSIM_MAX_PINS = 8, PSIM_NAME_SIZE = 32, PSIM_REASON_SIZE = 400 };

enum {
    PSIM_OPTION_FIXED = 1 << 0,  /* a strap or a starting value: `set` cannot change it */
    PSIM_OPTION_KEPT = 1 << 1,   /* non-volatile: the probe of the same name gives its value now */
    PSIM_OPTION_SUPPLY = 1 << 2, /* setting it under 1 V, and back, moves the power pin */
    /* Each use puts bytes in the part's `memory`, which the probe of the same name shows. */
    PSIM_OPTION_BYTES = 1 << 3,
    PSIM_OPTION_CHIP = 1 << 4 /* "none", or an earlier chip of the same part: its index plus 1 */
};

/* Three names mean the same for every part that has them: `bus` chooses the interface, `sa` a
 * display's I2C address, and a capture that begins late makes `start=unknown` the default. */
typedef struct {
    const char *name;
    psim_unit unit;
    const char *initial; /* as a user would write it */
    double min, max; /* what is accepted (max < min: only `words`), not what the datasheet allows */
    const char *help;
    const char *words; /* space-separated words that stand for 0, 1, 2...; or NULL */
    unsigned flags;
    const char *corners;   /* space-separated values that --corners tries; or NULL */
    const char *pinned_by; /* an option that, when not 0, leaves this one without corners */
} psim_option;

typedef struct {
    const char *name;
    psim_unit unit;
    const char *help;
    unsigned rows, columns; /* the size of name[row][column], or of name[row]; or both 0 */
    const char *symbol;     /* the datasheet's name if it is a register ("VOP"); or NULL */
    const char *plotted;    /* its label if the viewer is to plot it over time ("VLCD"); or NULL */
    bool is_bits;           /* it reads best in hexadecimal */
} psim_probe_info;

/* What a pin is for. The default wirings and the choice of a capture's channels go by this. */
typedef enum {
    PSIM_ROLE_NONE,
    PSIM_ROLE_RESET,         /* low resets the chip */
    PSIM_ROLE_BUSY,          /* an output, low while bytes are dropped */
    PSIM_ROLE_WRITE_PROTECT, /* low protects */
    PSIM_ROLE_PROTECT_OUT,   /* an output that passes the protection on */
    PSIM_ROLE_SECOND_CLOCK   /* a clock line that the chip switches onto SCL */
} psim_pin_role;

/* An option with an input's name and the words "0 1 z" sets that pin. */
typedef struct {
    const char *name;
    bool output;
    psim_level initial;
    bool pulled_high; /* how an input reads while it floats */
    bool filtered;    /* it moves an I2C line, so its edges wait in the spike filter too */
    psim_pin_role role;
    bool rare; /* most boards leave it alone, and a VCD has it only if it is used */
} psim_pin_info;

/* Every part's pin 0 is its supply, so that whatever can move a pin can cut the power. */
enum { PSIM_PIN_POWER };
#define PSIM_POWER_PIN_INFO {"power", false, PSIM_HIGH, false}

/* What `panelsim vcom` needs of a calibrator, besides the options avdd, vdd, rset, r1 and r2. */
typedef struct {
    unsigned codes;                     /* of the DAC; at most PSIM_MAX_CODES */
    uint8_t (*byte_for)(unsigned code); /* the I2C write that sets one, and programs nothing */
    const char *current_probe, *voltage_probe;
} psim_calibrator;
enum { PSIM_MAX_CODES = 256 };

/* The pads of a passive matrix, for the viewer's plots of a pixel. Such a part also has the probe
 * `frame_rate`, and `next_step`. */
typedef struct {
    const char *row_probe, *column_probe;           /* in volts, by pad; column x is on pad x */
    int (*row_pad)(psim_chip *chip, unsigned line); /* -1 for none; NULL: line n is on pad n */
} psim_pad_info;

/* Bytes that a master reaches by address. */
typedef struct {
    size_t (*cells)(const double *option); /* from options that are fixed */
    size_t state_per_cell;                 /* the part's state grows by this for each */
    void (*preset)(psim_chip *chip, size_t address, uint8_t byte);
} psim_memory;

typedef struct {
    const char *name;   /* "ste2002" */
    const char *title;  /* "STE2002" */
    size_t state_size;  /* of a struct without pointers, zeroed at first */
    const void *traits; /* for code that several parts share */
    psim_slave_ops slave;

    /* Each list ends with a NULL name, id or entry. */
    const psim_option *options;
    const psim_probe_info *probes;
    const psim_pin_info *pins;
    const psim_diag_kind *diags;

    void (*init)(psim_chip *chip, psim_time t); /* reset and ready, unless a supply starts at 0 */

    double (*probe)(psim_chip *chip, unsigned probe, unsigned cell, psim_time t);

    /* All that follow may be left out. tests/models/parts_test.c holds a part to the rules here. */
    /* NULL, or why a new chip's options do not go together, with the remedy. */
    const char *(*check_options)(const double *option);
    const psim_memory *memory;
    void (*before_change)(psim_chip *chip, psim_time t); /* of an option or a pin */
    void (*option_changed)(psim_chip *chip, unsigned option, psim_time t);
    void (*pin_changed)(psim_chip *chip, unsigned pin, psim_time t);
    void (*timer)(psim_chip *chip, psim_time t);
    void (*finish)(psim_chip *chip, psim_time t); /* the run ends */
    void (*frame)(psim_chip *chip, psim_frame *frame, psim_time t);
    void (*panel)(psim_chip *chip, psim_frame *panel, bool settled, psim_time t);
    const psim_glass_kind *glass; /* with `frame` or `panel` */
    /* A part with RAM emits PSIM_EVENT_RAM for each cell that it writes. */
    const psim_ram_layout *ram;
    void (*view_ram)(psim_chip *chip, psim_ram_view *view, psim_time t); /* with `ram` */
    /* For `--chip auto`: the options of another common module; and that it loses a tie. */
    const char *variant;
    bool is_rare;
    const psim_calibrator *calibrator;
    const psim_pad_info *pads;
    /* For a probe that steps by itself: the first time after `t` at which it may. */
    psim_time (*next_step)(psim_chip *chip, unsigned probe, psim_time t);
    /* Each writes one clause, of up to PSIM_REASON_SIZE bytes, and returns true if it applies. */
    bool (*why_refusing)(psim_chip *chip, char *reason, psim_time t);
    bool (*why_invisible)(psim_chip *chip, char *reason, psim_time t);
    /* The names that PSIM_EVENT_FEATURE can carry, by index; NULL past the last. Those of
     * instructions start with "instruction". */
    const char *(*feature)(unsigned index);

    /* With a reset pin, for psim_reset(): its shortest pulse, and the time until the chip is ready.
     */
    struct {
        psim_time width, recovery;
    } reset;
    /* With `slave.write`, for psim_command() and psim_data(). */
    struct {
        uint8_t i2c_control[2]; /* by D/C */
        uint8_t serial_read;    /* with `slave.replied`: the command that the chip answers */
    } framing;
} psim_part;

/* From `name` to the end of `state` there are no pointers, so a checkpoint is a copy. */
struct psim_chip {
    const psim_part *part;
    psim_host *host;
    int index;
    bool watched; /* the panel follows every scan; see psim_watch_panels() */

    char name[PSIM_NAME_SIZE];
    psim_port port;
    psim_time due;     /* when `timer` runs */
    bool port_changed; /* asks the bus to look at `port` again */
    bool holds_scl;    /* pulls SCL low */
    bool interrupts;   /* asks the bus to forget the transfer in progress */
    uint64_t random;
    double option[PSIM_MAX_OPTIONS];
    psim_level pin[PSIM_MAX_PINS];
    unsigned stuck;                    /* a bit for each pin that a fault holds */
    psim_level unstuck[PSIM_MAX_PINS]; /* the level that such a pin would have otherwise */
    alignas(max_align_t) unsigned char state[];
};

/* Ends with NULL. */
extern const psim_part *const psim_parts[];

/* The psim_pin of a chip's own pin. */
static inline psim_pin psim_chip_pin(int chip, unsigned pin) {
    return PSIM_LINE_COUNT + chip * PSIM_MAX_PINS + (int)pin;
}

/* The command that the part answers on SOUT, after which SCE must rise; or PSIM_NO_REPLY. */
static inline int psim_part_serial_read(const psim_part *part) {
    return part->slave.replied ? part->framing.serial_read : PSIM_NO_REPLY;
}

static inline size_t psim_state_size(const psim_part *part, const double *option) {
    const psim_memory *memory = part->memory;
    return part->state_size + (memory ? memory->cells(option) * memory->state_per_cell : 0);
}

static inline psim_time psim_chip_next_step(psim_chip *chip, unsigned probe, psim_time t) {
    return chip->part->next_step ? chip->part->next_step(chip, probe, t) : PSIM_NEVER;
}

/* The part's first pin in that role, or -1. */
int psim_part_pin(const psim_part *part, psim_pin_role role);

/* An input's logic level, with its pull resistor taken into account. */
bool psim_chip_input(const psim_chip *chip, unsigned pin);
void psim_chip_output(psim_chip *chip, unsigned pin, psim_level level, psim_time t);
void psim_chip_schedule(psim_chip *chip, psim_time due);
/* Tells the board that `port` or `holds_scl` changed. */
void psim_chip_rewire(psim_chip *chip);
/* Drops the transfer in progress and lets go of the bus, as a reset does. */
void psim_chip_interrupt(psim_chip *chip);
/* The next number of a seeded sequence (SplitMix64). */
uint64_t psim_random(uint64_t *state);

/* A datasheet's range. A value at its end is inside, whatever rounding did to it. */
typedef struct {
    const psim_diag_kind *diag;
    const char *section, *what;
    psim_unit unit;
    double min, max;
} psim_range;
bool psim_outside(double value, double min, double max);
void psim_chip_check_range(psim_chip *chip, const psim_range *range, double value, psim_time t);

/* Whether a data byte that comes alone has events to make. */
static inline bool psim_stores_are_heard(const psim_chip *chip) {
    return PSIM_UNLIKELY(chip->host->wanted & PSIM_STORE_EVENTS);
}

#define PSIM_CHIP_RAISE(c, diag, time, where, ...)                                             \
    PSIM_RAISE(                                                                                \
        (c)->host,                                                                             \
        ((psim_finding){.kind = (diag), .chip = (c)->index, .t = (time), .section = (where)}), \
        __VA_ARGS__)
#define PSIM_CHIP_INSTRUCTION(c, time, what, fields, byte)                    \
    PSIM_EMIT((c)->host, PSIM_EVENT_ACTION, (c)->index, time, .name = (what), \
              .operands = (fields), .value = (byte))
#define PSIM_CHIP_ACTION(c, time, what, byte) PSIM_CHIP_INSTRUCTION(c, time, what, NULL, byte)
#define PSIM_CHIP_FEATURE(c, time, what) \
    PSIM_EMIT((c)->host, PSIM_EVENT_FEATURE, (c)->index, time, .name = (what))

#endif
