/* What the SSD1306 and the SH1106 share. Each gives its differences as an oled_traits, and keeps an
 * `oled` at the start of its state. docs/parts/oled.md says what is our reading.
 *
 *   SCL SDA               I2C                    RES   input; low resets
 *   SCLK SDIN SCE SD/C    serial; or three-wire, with D/C as the first of nine bits
 *   E R/W PD/C DB0-DB7    6800 parallel
 *
 * The chip:
 *   ports.c        bytes from the buses, RAM writes and reads
 *   commands.c     the common commands
 *   power.c        supplies, resets, the timer
 *   screen.c       from RAM to the module's glass
 *   description.h  the options and probes of both
 *
 * What we say about its driver, which changes nothing that the chip does:
 *   advice.c       guesses from the shape of its writes
 *   picture.c      what spoils the picture
 *   diags.h        what the common diagnostics mean */
#ifndef PSIM_MODELS_OLED_OLED_H
#define PSIM_MODELS_OLED_OLED_H

#include "models/display/control.h"
#include "models/oled/advice.h"

enum { OLED_PAGES = 8, OLED_ROWS = 64, OLED_MAX_COLUMNS = 132, OLED_MAX_ARGUMENTS = 6 };

enum {
    OLED_OPT_BUS,
    OLED_OPT_SA,
    OLED_OPT_ROWS,
    OLED_OPT_COLUMNS,
    OLED_OPT_FIRST_COLUMN,
    OLED_OPT_FIRST_COM,
    OLED_OPT_COM,
    OLED_OPT_ROTATE,
    OLED_OPT_POR,
    OLED_OPT_RAM,
    OLED_OPT_START,
    OLED_OPT_STATUS_BITS,
    OLED_OPT_TEMP,
    OLED_OPT_FOSC,
    OLED_OPT_LOGIC, /* the three supplies, under each datasheet's own names */
    OLED_OPT_PUMP_IN,
    OLED_OPT_EXTERNAL,
    OLED_OPT_COUNT
};
enum { OLED_BUS_I2C, OLED_BUS_SERIAL, OLED_BUS_PARALLEL, OLED_BUS_SERIAL3 };
enum { OLED_START_RESET, OLED_START_COLD, OLED_START_UNKNOWN };
enum { OLED_POR_NO, OLED_POR_YES, OLED_POR_ON_I2C };
enum { OLED_PIN_RES = PSIM_PIN_POWER + 1 };

/* The bits of a COM pin layout, as bits 4 and 5 of command 0xDA's argument have them. */
enum { OLED_ALTERNATIVE = 1, OLED_SWAPPED = 2 };

/* The registers that bear on the picture. It has no padding, so memcmp() compares it. */
typedef struct {
    uint8_t on, all_on, inverse, contrast;
    uint8_t remap, flipped, layout;
    uint8_t mux, start_line, offset;
    uint8_t pump, pump_level;
    uint8_t divide, frequency, phase_1, phase_2, vcom;
    uint8_t area_top, area_rows, area_offset; /* of a vertical scroll */
} oled_look;

/* How the glass is wired to the pads. */
typedef struct {
    unsigned rows, columns, first_column, first_com, layout;
    bool rotated;
} oled_module;

/* A layout as the argument of command 0xDA. */
static inline unsigned oled_com_pins(unsigned layout) {
    return layout << 4U | 2U;
}

typedef enum { OLED_HORIZONTAL, OLED_VERTICAL, OLED_PAGED } oled_mode;

typedef struct {
    /* The pointer comes first, with all that a RAM write needs. */
    unsigned x, y, first_x, last_x, first_y, last_y;
    oled_mode mode;
    psim_control control;
    uint64_t stored;      /* data bytes, ever */
    uint64_t plain_until; /* up to this count they need only be stored: see psim_oled_review() */

    oled_look look;
    uint8_t command[1 + OLED_MAX_ARGUMENTS];
    unsigned received; /* bytes of a command that still waits for more */
    uint8_t holder;    /* what the next RAM read gives */
    bool holder_fresh; /* it has been loaded since the pointer was set */
    bool reads_stand;  /* a read leaves the pointer where it is */
    bool scrolling;

    bool in_reset;
    psim_cause res_fall;
    psim_time ready_at, on_since;
    psim_time frame_origin; /* the frames are counted from here */
    uint64_t frames_before;

    oled_advice advice;

    /* By column address, so the segment remap acts on the way out. */
    uint8_t ram[OLED_PAGES * OLED_MAX_COLUMNS];
    uint8_t defined[OLED_PAGES * OLED_MAX_COLUMNS];
} oled;

/* A table of commands ends with a row that has no `run`. */
typedef struct {
    uint8_t code, mask, arguments;
    const char *name, *feature;
    void (*run)(psim_chip *chip, const uint8_t *bytes, psim_time t);
    const char *operands; /* as in psim_event; a row without any leaves it out */
} oled_command;
#define OLED_COMMAND(code, mask, arguments, name, ...) \
    {code, mask, arguments, name, "instruction " name, __VA_ARGS__}

/* Defines the `run` of a command that only sets a register. */
#define OLED_SETTER(name, field, value)                                    \
    static void name(psim_chip *chip, const uint8_t *bytes, psim_time t) { \
        (void)t;                                                           \
        oled_of(chip)->look.field = (uint8_t)(value);                      \
    }

typedef struct {
    const char *name; /* as the datasheet writes it */
    double min, max, absolute;
} oled_supply;

typedef struct {
    const oled_command *commands; /* its own */
    const char *const *features;  /* the same, besides commands; ends with NULL */
    oled_look after_reset;
    bool stops_at_last_column;
    oled_supply logic, pump_in, external;
    double full_current;         /* of a segment, in amperes */
    psim_time t_on;              /* from display on to light */
    unsigned other_first_column; /* where a driver for the other OLED starts its pages */
    const char *other_part, *pump_on, *pump_off; /* the last two are commands, as text */
    psim_control_kind control;
    struct {
        const char *commands, *addressing, *remap, *layout, *rows, *pump, *reset, *power, *supplies,
            *maxima;
    } section;

    /* The bus limits at the present supply; and those of RES. */
    void (*set_limits)(psim_chip *chip);
    psim_time (*reset_width)(psim_chip *chip);
    psim_time (*reset_time)(psim_chip *chip);
    double (*pump_volts)(const oled_look *look);
    double (*oscillator)(const oled_look *look); /* as a share of the option `fosc` */
    /* Puts its own registers back, before `look` is. */
    void (*reset)(psim_chip *chip, psim_time t);
    /* For a chip that sets `scrolling`. The first brings RAM and `look` up to `t`. */
    void (*scroll)(psim_chip *chip, psim_time t);
    void (*accessed_in_scroll)(psim_chip *chip, const char *how, psim_time t);
    /* With `stops_at_last_column`: takes a data byte that has no cell to go to. */
    void (*lose)(psim_chip *chip, uint8_t byte, psim_time t);
    /* Optional. */
    void (*heed_undefined)(psim_chip *chip, uint8_t byte);
    /* Optional. Where two modules are usual, picks the one that `look` is meant for. */
    void (*choose_module)(const oled_look *look, oled_module *module);
} oled_traits;

static inline oled *oled_of(psim_chip *chip) {
    return (oled *)(void *)chip->state;
}

static inline const oled_traits *oled_traits_of(const psim_chip *chip) {
    return chip->part->traits;
}

static inline unsigned oled_option(const psim_chip *chip, unsigned option) {
    return (unsigned)chip->option[option];
}

static inline bool oled_showing(psim_chip *chip) {
    return chip->port.powered && oled_of(chip)->look.on;
}

static inline psim_finding oled_finding(const psim_chip *chip, unsigned diag, const char *section,
                                        psim_time t) {
    return (psim_finding){&chip->part->diags[diag], chip->index, t, section};
}

/* `where` is a member of the traits' `section`. */
#define OLED_RAISE(chip, diag, t, where, ...)                                                  \
    PSIM_RAISE((chip)->host, oled_finding(chip, diag, oled_traits_of(chip)->section.where, t), \
               __VA_ARGS__)

/* commands.c */
typedef enum {
    OLED_FEATURE_CO = 0,
    OLED_FEATURE_BUS = 2,
    OLED_FEATURE_REMAP = 6,
    OLED_FEATURE_FLIPPED = 8,
    OLED_FEATURE_INVERSE = 10,
    OLED_FEATURE_ALTERNATIVE = 12,
    OLED_FEATURE_EXTERNAL = 14,
    OLED_FEATURE_STATUS = 16,
    OLED_FEATURE_RAM_READ,
    OLED_FEATURE_RES,
    OLED_FEATURE_COUNT
} oled_feature;
extern const char *const psim_oled_features[OLED_FEATURE_COUNT];
#define OLED_FEATURE(chip, t, feature) PSIM_CHIP_FEATURE(chip, t, psim_oled_features[feature])
void psim_oled_command(psim_chip *chip, uint8_t byte, psim_time t);
/* Notes that the datasheet gives `bytes[1]` no meaning; `outcome` is what we make of it. */
void psim_oled_undefined_value(psim_chip *chip, const uint8_t *bytes, const char *outcome,
                               psim_time t);
/* Call after a command has set either half of the pointer. */
void psim_oled_pointer_set(psim_chip *chip);
const char *psim_oled_feature(const oled_traits *traits, unsigned index);

/* ports.c */
psim_page_ram psim_oled_ram(psim_chip *chip);
/* Call after anything that bears on `plain_until`. */
void psim_oled_review(psim_chip *chip);
uint8_t psim_oled_status(psim_chip *chip, psim_time t);
bool psim_oled_i2c_begin(psim_chip *chip, bool read, psim_time t);
bool psim_oled_i2c_write(psim_chip *chip, uint8_t byte, psim_time t);
void psim_oled_i2c_end(psim_chip *chip, bool stop, psim_time t);
void psim_oled_i2c_unheard(psim_chip *chip, psim_refusal refusal, uint8_t byte, psim_time t);
int psim_oled_write(psim_chip *chip, uint8_t byte, bool dc, psim_time t);
/* The two halves of a read, and both together. */
uint8_t psim_oled_answer(psim_chip *chip, bool dc, psim_time t);
void psim_oled_end_read(psim_chip *chip, bool dc, psim_time t);
uint8_t psim_oled_read(psim_chip *chip, bool dc, psim_time t);
size_t psim_oled_only_stores(psim_chip *chip);
void psim_oled_store(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t);
bool psim_oled_why_refusing(psim_chip *chip, char *reason, psim_time t);

/* power.c */
void psim_oled_init(psim_chip *chip, psim_time t);
void psim_oled_before_change(psim_chip *chip, psim_time t);
void psim_oled_option_changed(psim_chip *chip, unsigned option, psim_time t);
void psim_oled_pin_changed(psim_chip *chip, unsigned pin, psim_time t);
void psim_oled_timer(psim_chip *chip, psim_time t);
/* Brings a scroll up to `t`. Call before anything changes, or is looked at. */
void psim_oled_catch_up(psim_chip *chip, psim_time t);
/* Call after `cause` changed the registers, which were `before`, a pin or an option. */
void psim_oled_changed(psim_chip *chip, const oled_look *before, const psim_cause *cause);
/* Call after the advice's next tick has moved. */
void psim_oled_schedule(psim_chip *chip);
/* The panel's supply if the display were on; 0 if there is none. */
double psim_oled_panel_volts(psim_chip *chip);

/* screen.c */
const char *psim_oled_check_module(const double *option, unsigned ram_columns);
oled_module psim_oled_module(psim_chip *chip);
/* The COM pad that drives a line of the frame, and the RAM row that it shows; or PSIM_NO_RAM. */
int psim_oled_line_pad(const oled_module *module, unsigned line);
int psim_oled_line_row(const oled_look *look, const oled_module *module, unsigned line);
/* The column address that a column of the frame shows, or PSIM_NO_RAM. */
int psim_oled_column_at(psim_chip *chip, const oled_module *module, unsigned column);
psim_time psim_oled_frame_time(psim_chip *chip, const oled_look *look);
/* How many frames have been completed, ever. */
uint64_t psim_oled_frames(psim_chip *chip, const oled_look *look, psim_time t);
double psim_oled_segment_current(psim_chip *chip);
void psim_oled_frame(psim_chip *chip, psim_frame *frame, psim_time t);
void psim_oled_panel(psim_chip *chip, psim_frame *panel, bool settled, psim_time t);
void psim_oled_view_ram(psim_chip *chip, psim_ram_view *view, psim_time t);
extern const psim_glass_kind psim_oled_glass;

#endif
