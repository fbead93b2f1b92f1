/* The PCD8544 LCD controller. docs/parts/pcd8544.md says what is modelled and what is our reading.
 *
 *   SCLK SDIN SCE D/C   serial      RES   input; low resets      OSC   a strap or a clock, as
 * options
 *
 * The chip:
 *   part.c          options, pins, probes      port.c      bytes from the bus, RAM writes
 *   instructions.c  Table 1                    control.c   power, reset, ranges, the timer
 *   scan.c          VLCD, lines and glass
 * What we say about its driver, which changes nothing that the chip does:
 *   advice.c        guesses at mistakes        picture.c   what is wrong with the picture
 *   unseen.c        why nothing is visible     diags.c     what the diagnostics mean */
#ifndef PSIM_MODELS_PCD8544_H
#define PSIM_MODELS_PCD8544_H

#include "models/glass/raster.h"
#include "models/pcd8544/advice.h"

enum {
    PCD_OPT_BUS,
    PCD_OPT_VDD1,
    PCD_OPT_VDD2,
    PCD_OPT_TEMP,
    PCD_OPT_FOSC,
    PCD_OPT_OSC,
    PCD_OPT_VLCD_IN,
    PCD_OPT_VLCD_ERROR,
    PCD_OPT_RAM,
    PCD_OPT_START,
    PCD_OPT_GLASS,
    PCD_OPT_COUNT = PCD_OPT_GLASS + PSIM_GLASS_OPTION_COUNT
};
enum { PCD_START_RESET, PCD_START_COLD, PCD_START_UNKNOWN, PCD_START_IDLE };
enum { PCD_PIN_RES = PSIM_PIN_POWER + 1 };
enum { PCD_BANKS = 6, PCD_COLUMNS = 84, PCD_CELLS = PCD_BANKS * PCD_COLUMNS, PCD_LINES = 48 };

/* Section 11 */
#define PCD_VLCD_MIN 6.0
#define PCD_VLCD_MAX 8.5
#define PCD_VLCD_IN_MAX 9.0
#define PCD_COLDEST (-25.0)
/* Section 12 */
#define PCD_T_RES PSIM_NS(100)

/* The registers that decide the picture. All bytes, so that two can be compared whole. */
typedef struct {
    uint8_t pd, d, e, tc, bs, vop;
} pcd_look;

typedef struct {
    unsigned x, y;
    bool v, h;
    uint64_t stored;      /* data bytes, ever */
    uint64_t plain_until; /* up to this count they need only be stored: see psim_pcd_review() */

    pcd_look look;
    bool in_reset;
    psim_time res_fall;
    psim_time due; /* of the timer, but for the advice's ticks */

    uint8_t ram[PCD_CELLS], defined[PCD_CELLS];
    psim_scan scan;
    PSIM_GLASS(PCD_LINES, PCD_COLUMNS) glass;

    pcd_advice advice;
} pcd8544;

static inline pcd8544 *pcd_of(psim_chip *chip) {
    return (pcd8544 *)(void *)chip->state;
}

static inline bool pcd_active(psim_chip *chip) {
    return chip->port.powered && !pcd_of(chip)->look.pd;
}

static inline bool pcd_clocked(const psim_chip *chip) {
    return chip->option[PCD_OPT_FOSC] >= 1;
}

static inline bool pcd_scanning(psim_chip *chip) {
    return pcd_active(chip) && pcd_clocked(chip);
}

static inline bool pcd_showing(psim_chip *chip) {
    return pcd_active(chip) && (pcd_of(chip)->look.d || pcd_of(chip)->look.e);
}

static inline bool pcd_external(const psim_chip *chip) {
    return chip->option[PCD_OPT_VLCD_IN] != 0;
}

static inline bool pcd_in_range(const pcd8544 *s) {
    return s->x < PCD_COLUMNS && s->y < PCD_BANKS;
}

/* part.c */
extern const psim_ram_layout psim_pcd_ram;

/* A pointer that is out of range stands on the last column or bank here. */
static inline psim_page_ram pcd_ram(psim_chip *chip) {
    pcd8544 *s = pcd_of(chip);
    return (psim_page_ram){&psim_pcd_ram,
                           s->ram,
                           s->defined,
                           s->stored,
                           .x = s->x < PCD_COLUMNS ? s->x : PCD_COLUMNS - 1,
                           .y = s->y < PCD_BANKS ? s->y : PCD_BANKS - 1,
                           .last_x = PCD_COLUMNS - 1,
                           .last_y = PCD_BANKS - 1,
                           .vertical = s->v};
}

/* port.c */
int psim_pcd_write(psim_chip *chip, uint8_t byte, bool dc, psim_time t);
size_t psim_pcd_only_stores(psim_chip *chip);
bool psim_pcd_minds_time(psim_chip *chip);
void psim_pcd_store(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t);
/* Call after anything that bears on `plain_until`, or on when the timer is due. */
void psim_pcd_review(psim_chip *chip);

/* instructions.c */
void psim_pcd_execute(psim_chip *chip, uint8_t byte, psim_time t);
typedef enum {
    PCD_MODE_ADDRESSING = 0,
    PCD_MODE_DISPLAY = 2,
    PCD_MODE_TC = 6,
    PCD_MODE_BS = 10,
    PCD_MODE_RES = 18,
    PCD_MODE_POWER_DOWN,
    PCD_MODE_EXTERNAL_VLCD,
    PCD_MODE_EXTERNAL_OSC,
    PCD_MODE_COUNT
} pcd_mode;
const char *psim_pcd_feature(unsigned index);
#define PCD_MODE(chip, t, mode) PSIM_CHIP_FEATURE(chip, t, psim_pcd_feature(mode))

/* control.c */
void psim_pcd_init(psim_chip *chip, psim_time t);
void psim_pcd_option_changed(psim_chip *chip, unsigned option, psim_time t);
void psim_pcd_pin_changed(psim_chip *chip, unsigned pin, psim_time t);
void psim_pcd_timer(psim_chip *chip, psim_time t);
/* Call after an option, a pin, or the picture's registers, which were `before`, changed. */
void psim_pcd_changed(psim_chip *chip, const pcd_look *before, const psim_cause *cause);

/* scan.c */
typedef struct {
    double programmed; /* with the temperature term; 0 while the generator is off */
    double vlcd, on, off;
    unsigned bias_n;
    psim_crystal crystal;
} pcd_voltages;
pcd_voltages psim_pcd_voltages(psim_chip *chip);
/* What the chip would give with these registers, if it were active. */
pcd_voltages psim_pcd_voltages_for(const psim_chip *chip, const pcd_look *look);
double psim_pcd_programmed(const psim_chip *chip, const pcd_look *look, double celsius);
double psim_pcd_frame_rate(const psim_chip *chip);
int psim_pcd_scan_line(psim_chip *chip, psim_time t);
double psim_pcd_row_volts(psim_chip *chip, unsigned row, psim_time t);
double psim_pcd_column_volts(psim_chip *chip, unsigned column, psim_time t);
/* When the next line is selected. */
psim_time psim_pcd_next_slot(psim_chip *chip, psim_time t);
void psim_pcd_restart_scan(psim_chip *chip, psim_time t);
/* Brings the glass up to `t`. Call before anything changes, or is looked at. */
void psim_pcd_catch_up(psim_chip *chip, psim_time t);
void psim_pcd_store_in_time(psim_chip *chip, const psim_timed_bytes *timed);
void psim_pcd_frame(psim_chip *chip, psim_frame *frame, psim_time t);
void psim_pcd_panel(psim_chip *chip, psim_frame *panel, bool settled, psim_time t);
void psim_pcd_view_ram(psim_chip *chip, psim_ram_view *view, psim_time t);

static inline double pcd_contrast(const pcd_voltages *v) {
    return psim_glass_contrast(&v->crystal, v->on, v->off);
}

static inline bool pcd_is_pale(const pcd_voltages *v) {
    return psim_glass_is_pale(&v->crystal, v->on, v->off);
}

/* unseen.c */
/* After `cause` changed an option, a pin, or the registers, which were `before`. */
void psim_pcd_follow_picture(psim_chip *chip, const pcd_look *before, const psim_cause *cause);

#endif
