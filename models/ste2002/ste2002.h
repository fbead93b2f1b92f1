/* The STE2002 LCD controller. docs/parts/ste2002.md says what is modelled and what is our reading.
 *
 *   SCL SDA                    I2C          RES   input; low resets
 *   SCLK SDIN SCE SD/C SOUT    serial       BSY   output; low while bytes are dropped
 *   E R/W PD/C DB0-DB7         parallel     SEL1 SEL2 EXT ICON_MODE SA0 SA1   straps, as options
 *   OSCIN OSCOUT               the clock    R0-R80 C0-C127 ICON               pads, as probes
 *
 * The chip:
 *   part.c          options, pins, probes      ports.c    bytes from the three buses, RAM writes
 *   instructions.c  Tables 10 and 11           control.c  power, resets, procedures, the timer
 *   scan.c          RAM to lines, and glass    voltage.c  VLCD and bias
 *   pads.c          rows, columns and ICON     clock.c    the oscillator, OSCIN and OSCOUT
 *   supplies.c      ranges of Tables 25 to 27  currents.c what it draws      registers.h
 * What we say about its driver, which changes nothing that the chip does:
 *   advice.c        guesses at mistakes        picture.c  what is wrong with the picture
 *   history.c       what last changed it       unseen.c   why nothing is visible
 *   cure.c          the setting to send        features.c what a coverage report lists
 *   diags.c         what the diagnostics mean */
#ifndef PSIM_MODELS_STE2002_H
#define PSIM_MODELS_STE2002_H

#include "models/chip.h"
#include "models/display/control.h"
#include "models/glass/raster.h"
#include "models/ste2002/advice.h"
#include "models/ste2002/clock.h"

enum {
    STE_OPT_BUS,
    STE_OPT_EXT,
    STE_OPT_ICON_MODE,
    STE_OPT_SA,
    STE_OPT_VDD1,
    STE_OPT_VDD2,
    STE_OPT_TEMP,
    STE_OPT_FOSC,
    STE_OPT_OSC,
    STE_OPT_VLCD_IN,
    STE_OPT_VLCD_ERROR,
    STE_OPT_CB,
    STE_OPT_RAM,
    STE_OPT_START,
    STE_OPT_SCROLL_DOWN,
    STE_OPT_RESET_MUX,
    STE_OPT_SHORT_RING,
    STE_OPT_CLOCKED_BY,
    STE_OPT_OSC_OUT,
    STE_OPT_SDA_OUT,
    STE_OPT_T_ACCESS,
    STE_OPT_T_DISABLE,
    STE_OPT_PUMP_START,
    STE_OPT_CURRENTS,
    STE_OPT_BIAS_ERROR,
    STE_OPT_GLASS,
    STE_OPT_COUNT = STE_OPT_GLASS + PSIM_GLASS_OPTION_COUNT
};
enum { STE_START_RESET, STE_START_COLD, STE_START_UNKNOWN };
enum { STE_PIN_RES = PSIM_PIN_POWER + 1, STE_PIN_BSY, STE_PIN_OSCIN, STE_PIN_OSCOUT };
enum { STE_OSC_INTERNAL, STE_OSC_EXTERNAL, STE_OSC_PIN };

/* Table 26 */
#define STE_VLCD_MIN 4.5
#define STE_VLCD_MAX 14.5
/* Table 27 */
#define STE_T_RES PSIM_US(5)
#define STE_T_RES_REJECTED PSIM_US(1)
#define STE_T_LOGIC PSIM_US(5)
#define STE_FOSC 72e3
#define STE_FEXT_MIN 20e3
#define STE_FEXT_MAX 100e3

/* In amperes or in coulombs, from each supply. */
typedef struct {
    double vdd1, vdd2, vlcd;
} ste_currents;

typedef struct {
    ste_currents now, used; /* from `since` on, and up to it */
    psim_time since;
} ste_meter;

typedef struct {
    double programmed; /* with the temperature term; 0 while the generator is off */
    double ceiling;    /* factor times VDD2 */
    double vlcd, on, off;
    unsigned factor, bias_n, mux_rate;
    psim_crystal crystal;
} ste_voltages;

/* A watched glass asks for the voltages at every write, so they are kept with what they came of. */
typedef struct {
    ste_look look;
    unsigned char option[PSIM_MAX_OPTIONS * sizeof(double)];
    ste_voltages running;
} ste_known_voltages;

typedef struct {
    /* The write pointer comes first, with all that a RAM write needs. */
    unsigned x, y, x_carriage, mirror; /* `mirror` is 127 with MX=1 */
    bool v, data_order;
    psim_control control;
    uint64_t stored;      /* data bytes, ever */
    uint64_t plain_until; /* up to this count they need only be stored: see psim_ste_review() */

    ste_look look;
    uint8_t h, a1_a2;

    enum { STE_NO_PROCEDURE, STE_BLANKING, STE_CHECKERING } procedure;
    psim_time procedure_start, procedure_cycle; /* in clock time */
    unsigned procedure_from, procedure_done;    /* cells: at `procedure_start`, and so far */
    psim_cause procedure_cause, res_fall, byte_after_fall;
    psim_time ready_at;
    psim_time due; /* of the timer, but for the advice's ticks */
    bool in_reset, res_pending;
    bool only_addressed; /* an I2C write has brought no byte yet */

    ste_clock clock;
    ste_meter meter;
    psim_time pump_started;     /* while the generator runs */
    psim_time vdd2_alone_since; /* without VDD1; or PSIM_NEVER */

    ste_advice advice;

    uint8_t ram[STE_CELLS];
    uint8_t defined[STE_CELLS];

    ste_known_voltages known;
    psim_scan scan;
    PSIM_GLASS(STE_LINES, STE_COLUMNS) glass;
} ste2002;

static inline ste2002 *ste_of(psim_chip *chip) {
    return (ste2002 *)(void *)chip->state;
}

static inline bool ste_extended(const psim_chip *chip) {
    return chip->option[STE_OPT_EXT] != 0;
}

static inline bool ste_running(psim_chip *chip) {
    return chip->port.powered && !ste_of(chip)->look.pd;
}

static inline bool ste_showing(psim_chip *chip) {
    return ste_running(chip) && (ste_of(chip)->look.d || ste_of(chip)->look.e);
}

static inline ste_generator *ste_generator_of(ste2002 *s) {
    return &s->look.generator[s->look.pe];
}

/* Section 2.5 */
static inline bool ste_is_on(const ste_generator *generator) {
    return generator->prs || generator->vop;
}

static inline bool ste_external(const psim_chip *chip) {
    return chip->option[STE_OPT_VLCD_IN] != 0;
}

/* A supply under 1 V is off, not out of range. */
static inline bool ste_has_vdd2(const psim_chip *chip) {
    return chip->option[STE_OPT_VDD2] >= 1;
}

static const psim_ram_layout psim_ste_ram = {STE_BANKS, STE_COLUMNS, .bit_7_on_top = true, "bank",
                                             "carriage"};

static inline psim_page_ram ste_ram(psim_chip *chip) {
    ste2002 *s = ste_of(chip);
    return (psim_page_ram){&psim_ste_ram,
                           s->ram,
                           s->defined,
                           s->stored,
                           s->x,
                           s->y,
                           .last_x = s->x_carriage,
                           .last_y = s->look.y_carriage,
                           .vertical = s->v,
                           .mirrored = s->mirror != 0};
}

static inline bool ste_past_carriage(const ste2002 *s) {
    return s->x > s->x_carriage || s->y > s->look.y_carriage;
}

static inline uint64_t ste_picture_safe_until(psim_chip *chip) {
    const psim_page_ram ram = ste_ram(chip);
    return psim_history_safe_until(&ste_of(chip)->advice.history.picture, &ram);
}

/* Tables 25 and 26: the highest level for an input. */
static inline double ste_input_limit(const psim_chip *chip) {
    return chip->option[STE_OPT_VDD2] + 0.5;
}

/* ports.c */
bool psim_ste_i2c_begin(psim_chip *chip, bool read, psim_time t);
bool psim_ste_i2c_write(psim_chip *chip, uint8_t byte, psim_time t);
void psim_ste_i2c_end(psim_chip *chip, bool stop, psim_time t);
void psim_ste_i2c_unheard(psim_chip *chip, psim_refusal refusal, uint8_t byte, psim_time t);
uint8_t psim_ste_i2c_read(psim_chip *chip, psim_time t);
int psim_ste_write(psim_chip *chip, uint8_t byte, bool dc, psim_time t);
void psim_ste_replied(psim_chip *chip, uint8_t ignored, bool dc, psim_time t);
uint8_t psim_ste_parallel_read(psim_chip *chip, psim_time t);
size_t psim_ste_only_stores(psim_chip *chip);
bool psim_ste_minds_time(psim_chip *chip);
void psim_ste_store(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t);
uint8_t psim_ste_status(psim_chip *chip);
/* Call after anything that bears on `plain_until`. */
void psim_ste_review(psim_chip *chip);

/* instructions.c */
void psim_ste_execute(psim_chip *chip, uint8_t byte, psim_time t);
/* A short cut for the commands that come between any two writes. True if it was set X or set Y, and
 * neither the chip nor its advice had more to do for it. */
bool psim_ste_only_addresses(psim_chip *chip, uint8_t byte, psim_time t);
const char *psim_ste_instruction_feature(unsigned index);

/* features.c */
typedef enum {
    STE_MODE_ADDRESSING = 0, /* + V + 2 MX */
    STE_MODE_DO = 4,
    STE_MODE_MY = 6,
    STE_MODE_ICON = 8,
    STE_MODE_DISPLAY = 10,
    STE_MODE_MUX = 14,
    STE_MODE_PRS = 18,
    STE_MODE_CP = 21,
    STE_MODE_BS = 27,
    STE_MODE_TC = 35,
    STE_MODE_FR = 43,
    STE_MODE_PDC = 47,
    STE_MODE_DIR = 55,
    STE_MODE_CO = 57,
    STE_MODE_STATUS = 59,
    STE_MODE_SERIAL_READ,
    STE_MODE_PARALLEL_READ,
    STE_MODE_RES,
    STE_MODE_POWER_DOWN,
    STE_MODE_EXTERNAL_VLCD,
    STE_MODE_EXTERNAL_OSC,
    STE_MODE_OSCIN,
    STE_MODE_CASCADE,
    STE_MODE_COUNT
} ste_mode;
extern const char *const psim_ste_modes[STE_MODE_COUNT];
#define STE_MODE(chip, t, mode) PSIM_CHIP_FEATURE(chip, t, psim_ste_modes[mode])
const char *psim_ste_feature(unsigned index);

/* control.c */
void psim_ste_init(psim_chip *chip, psim_time t);
void psim_ste_option_changed(psim_chip *chip, unsigned option, psim_time t);
void psim_ste_pin_changed(psim_chip *chip, unsigned pin, psim_time t);
void psim_ste_timer(psim_chip *chip, psim_time t);
void psim_ste_reset_registers(psim_chip *chip);
void psim_ste_start_procedure(psim_chip *chip, unsigned procedure, psim_time t);
/* Writes the cells that the procedure has reached by `t`. */
void psim_ste_run_procedure(psim_chip *chip, psim_time t);
/* After the clock's pace changed. */
void psim_ste_change_pace(psim_chip *chip, psim_time t);
/* After any change: moves the outputs, and sets the timer. */
void psim_ste_update(psim_chip *chip, psim_time t);
/* When BSY will rise; PSIM_NEVER if that waits for RES or a clock, and 0 if it is high. */
psim_time psim_ste_busy_until(psim_chip *chip);
/* A real chip may be quicker than ours. In a recording, ends the wait if the datasheet lets it be
 * over at `t`. */
void psim_ste_follow_recording(psim_chip *chip, psim_time t);
/* Call after the advice's next tick has moved. */
void psim_ste_schedule(psim_chip *chip);
/* Brings RAM and glass up to `t`. Call before anything changes, or is looked at. */
void psim_ste_catch_up(psim_chip *chip, psim_time t);
/* Call after the picture's registers, which were `before`, or an option changed. */
void psim_ste_changed(psim_chip *chip, const ste_look *before, const psim_cause *cause,
                      psim_time t);

/* supplies.c */
/* After the power or an option changed. */
void psim_ste_check_supplies(psim_chip *chip, psim_time t);
/* After VDD1 or VDD2 was set, and at the start. */
void psim_ste_check_order(psim_chip *chip, psim_time t);
/* After the picture's registers, which were `before`, changed. */
void psim_ste_check_generator(psim_chip *chip, const ste_look *before, psim_time t);

/* currents.c */
/* Call after any change. */
void psim_ste_meter(psim_chip *chip, psim_time t);
/* Since the start of the run. */
ste_currents psim_ste_charges(psim_chip *chip, psim_time t);

/* pads.c */
int psim_ste_row_pad(psim_chip *chip, unsigned line);
double psim_ste_row_volts(psim_chip *chip, unsigned pad, psim_time t);
double psim_ste_column_volts(psim_chip *chip, unsigned column, psim_time t);
double psim_ste_icon_volts(psim_chip *chip, psim_time t);

/* scan.c */
unsigned psim_ste_ring(psim_chip *chip);
/* Of a partial display's section 0 or 1. */
unsigned psim_ste_section_height(const ste_look *look, unsigned section);
/* The RAM row that a line of the frame shows, or -1 if the line is not scanned. */
int psim_ste_line_row(psim_chip *chip, unsigned line);
int psim_ste_line_pad(const ste_look *look, unsigned line);
unsigned psim_ste_mux_rate(const ste_look *look);
double psim_ste_frame_rate(psim_chip *chip);
/* In clock time. */
psim_time psim_ste_frame_time(psim_chip *chip);
/* Table 14 */
void psim_ste_line_pixels(psim_chip *chip, unsigned line, uint8_t *pixels);
/* How many lines have been driven since the scan began; and when the next will be. */
uint64_t psim_ste_slot(psim_chip *chip, psim_time t);
psim_time psim_ste_next_slot(psim_chip *chip, psim_time t);
/* The clock has stopped, so the picture fades. */
void psim_ste_release_glass(psim_chip *chip, psim_time t);
int psim_ste_scan_line(psim_chip *chip, psim_time t);
void psim_ste_restart_scan(psim_chip *chip, psim_time t);
void psim_ste_scan_until(psim_chip *chip, psim_time t);
void psim_ste_store_in_time(psim_chip *chip, const psim_timed_bytes *timed);
void psim_ste_frame(psim_chip *chip, psim_frame *frame, psim_time t);
void psim_ste_panel(psim_chip *chip, psim_frame *panel, bool settled, psim_time t);
void psim_ste_view_ram(psim_chip *chip, psim_ram_view *view, psim_time t);

/* voltage.c */
/* Once the pump has started up; and at this moment. */
ste_voltages psim_ste_voltages(psim_chip *chip);
ste_voltages psim_ste_voltages_at(psim_chip *chip, psim_time t);
bool psim_ste_generates(const psim_chip *chip, const ste_look *look);
/* When the pump's start-up ends; 0 if it has none, or is off. */
psim_time psim_ste_pump_ready(psim_chip *chip);
/* What the chip would give with these registers, if it were running. */
ste_voltages psim_ste_voltages_for(const psim_chip *chip, const ste_look *look);
/* What Table 16's offset would make of the programmed voltage. */
double psim_ste_by_table_16(const psim_chip *chip, const ste_look *look, double programmed);
/* As programmed; the automatic one is 0 while the pump is off. */
unsigned psim_ste_pump_factor(psim_chip *chip);

/* cure.c */
typedef struct {
    bool found;  /* a setting within the chip's limits gives a picture */
    double vlcd; /* that setting's; without one, what the glass wants */
    ste_generator generator;
    unsigned factor; /* the least that will do */
} ste_cure;
typedef struct {
    char text[192];
} ste_clause;
double psim_ste_contrast(const ste_voltages *v);
bool psim_ste_is_pale(const ste_voltages *v);
bool psim_ste_out_of_range(double vlcd);
/* The setting that suits the glass best, at the present multiplex rate and temperature. */
ste_cure psim_ste_find_cure(psim_chip *chip);
/* That setting in words, with the commands that make it. They leave the chip running, on page 0. */
ste_clause psim_ste_show_cure(psim_chip *chip);
/* The function set that selects `page`, with PD=0 and its other bits as they are. */
unsigned psim_ste_function_set(psim_chip *chip, unsigned page);

#endif
