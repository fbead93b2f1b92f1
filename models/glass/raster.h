/* Scans a passive glass, one line in each slot of time. */
#ifndef PSIM_MODELS_GLASS_RASTER_H
#define PSIM_MODELS_GLASS_RASTER_H

#include "models/chip.h"
#include "models/glass/passive.h"

/* What two RMS voltages make of a crystal. */
typedef struct {
    double on, off, threshold, steepness;
    uint16_t dark, clear;
} psim_shades;

/* In the chip's state. */
typedef struct {
    psim_time origin, next_slot_at; /* by the scan's clock */
    uint64_t next_slot;             /* the first that the glass has not had */
    bool glass_follows;
    psim_shades shades; /* as they were last worked out */
} psim_scan;

/* Where a line has its pixels from: one bit of each of a row of bytes. */
typedef struct {
    const uint8_t *bytes; /* NULL reads as zeros */
    uint8_t bit;
    bool inverse;
    bool scanned;
} psim_line_source;

static inline psim_line_source psim_row_source(const psim_ram_layout *layout, const uint8_t *ram,
                                               unsigned row, bool inverse) {
    return (psim_line_source){&ram[psim_ram_cell(layout, row, 0)],
                              (uint8_t)psim_ram_bit(layout, row), inverse, true};
}

/* One byte a pixel. */
void psim_line_pixels(psim_line_source source, unsigned columns, uint8_t *pixels);

/* The part's side, at the moment of a call. */
typedef struct {
    psim_chip *chip;
    psim_scan *scan;
    psim_glass_line glass; /* its first line */
    unsigned lines;        /* of the glass */
    bool running;
    unsigned mux_rate;
    psim_time slot;
    psim_time lag; /* of the scan's clock behind the board's, modulo 2^64; 0 unless it can pause */
    psim_crystal crystal;
    double on, off; /* volts RMS */
    psim_line_source (*source)(psim_chip *chip, unsigned line);
    /* Optional: the line of each slot in a frame, if it is not the slot's number. */
    unsigned (*line_of_slot)(psim_chip *chip, unsigned slot);
    /* Only while RAM changes by itself: brings it up to `t`. */
    void (*advance)(psim_chip *chip, psim_time t);
} psim_raster;

/* Whether psim_raster_scan() has anything to do. `t` is by the scan's clock. */
static inline bool psim_scan_is_behind(const psim_chip *chip, const psim_scan *scan, bool running,
                                       psim_time t) {
    return chip->watched && (!scan->glass_follows || (running && t > scan->next_slot_at));
}

/* Call when the scan starts or stops, or its lines or its pace change. */
void psim_raster_restart(const psim_raster *raster, psim_time t);
/* Drives the slots that begin before `t`. Call before anything changes. */
void psim_raster_scan(const psim_raster *raster, psim_time t);
/* Has the part store the bytes, and drives the slots between them. Nothing else in `raster` may
 * change meanwhile. `bank` is the one row of bytes that they all go to, or NULL if they may not. */
void psim_raster_store(const psim_raster *raster, const psim_timed_bytes *timed,
                       const uint8_t *bank);
/* The line that is being driven, or -1. */
int psim_raster_line(const psim_raster *raster, psim_time t);
/* The glass's first `lines`. */
void psim_raster_look(const psim_raster *raster, unsigned lines, bool settled, psim_time t,
                      psim_frame *panel);

/* The options that describe a glass, in this order from index `first`. */
enum {
    PSIM_GLASS_VTH,
    PSIM_GLASS_STEEPNESS,
    PSIM_GLASS_DRIFT,
    PSIM_GLASS_RESPONSE,
    PSIM_GLASS_OPTION_COUNT
};
/* clang-format off */
#define PSIM_GLASS_OPTIONS(first, vth, steepness, drift)                                           \
    [first] = {PSIM_VTH_OPTION(vth)}, PSIM_CURVE_OPTIONS(steepness, drift)
#define PSIM_VTH_OPTION(vth)                                                                       \
    "vth", PSIM_UNIT_VOLT, vth, 0.1, 10, "the glass: RMS voltage for 10 % darkness, at 27 C"
#define PSIM_CURVE_OPTIONS(steepness, drift)                                                       \
    {"steepness", PSIM_UNIT_RATIO, steepness, 1.001, 10,                                           \
     "the glass: the voltage for 90 % darkness over vth"},                                         \
    {"drift", PSIM_UNIT_RATIO, drift, -0.005, 0.005, "the glass: change of vth for each degree"},  \
    {"response", PSIM_UNIT_SECOND, "100ms", 0, 100, "the glass: time from 10 to 90 % of a change"}
/* clang-format on */

static inline psim_crystal psim_crystal_at(const double *options, double celsius) {
    return (psim_crystal){options[PSIM_GLASS_VTH] *
                              (1 + options[PSIM_GLASS_DRIFT] * (celsius - 27)),
                          options[PSIM_GLASS_STEEPNESS], options[PSIM_GLASS_RESPONSE]};
}

#endif
