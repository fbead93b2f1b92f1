/* A passive-matrix glass: from the RMS voltage on each pixel to how dark it looks. */
#ifndef PSIM_MODELS_GLASS_PASSIVE_H
#define PSIM_MODELS_GLASS_PASSIVE_H

#include "bus/units.h"
#include "models/glass/glass.h"

extern const psim_glass_kind psim_passive_glass;

typedef struct {
    double threshold; /* volts RMS for 10 % darkness, at the present temperature */
    double steepness; /* the voltage for 90 %, as a multiple of that */
    double response;  /* seconds from 10 to 90 % of a change */
} psim_crystal;

/* What one scan puts on a line. Darkness runs from 0 to UINT16_MAX. */
typedef struct {
    uint64_t selected[PSIM_MAX_COLUMNS / 64];
    uint16_t on, off; /* what selected pixels, and the others, settle to */
} psim_line_drive;

/* A line is its darkness at one time and its drive since, so idle time needs no work. */
typedef struct {
    psim_line_drive drive;
    psim_time since;
} psim_line_state;

/* The share of a change that was still to come after some time. Lines mostly change after a few
 * whole frames, so the same few times recur. */
typedef struct {
    psim_time after;
    double response, rest;
} psim_decay;
enum { PSIM_DECAYS = 8 };

/* The glass in a chip's state, at the part's own size. */
#define PSIM_GLASS(lines, columns)              \
    struct {                                    \
        psim_line_state state[lines];           \
        uint16_t darkness[(lines) * (columns)]; \
        psim_decay decays[PSIM_DECAYS];         \
    }

/* One line of such a glass. */
typedef struct {
    psim_line_state *state;
    uint16_t *darkness;
    unsigned columns;
    psim_decay *decays; /* of the whole glass */
} psim_glass_line;
#define PSIM_GLASS_COLUMNS(glass) (PSIM_COUNT((glass).darkness) / PSIM_COUNT((glass).state))
#define PSIM_GLASS_LINE(glass, line)                                          \
    ((psim_glass_line){&(glass).state[line],                                  \
                       &(glass).darkness[(line) * PSIM_GLASS_COLUMNS(glass)], \
                       PSIM_GLASS_COLUMNS(glass), (glass).decays})

/* RMS voltage of a selected or unselected pixel, at bias 1/(n + 4) and multiplex rate m. */
double psim_glass_rms(double vlcd, unsigned n, unsigned m, bool selected);
/* From 0 to 1, once settled. */
double psim_glass_darkness(const psim_crystal *crystal, double rms);
/* How far selected and other pixels differ, of the full range from clear to dark. Under
 * PSIM_POOR_CONTRAST a picture is poor, and under half of that nothing can be made out. */
double psim_glass_contrast(const psim_crystal *crystal, double on, double off);
#define PSIM_POOR_CONTRAST 0.25
/* Whether more voltage, and not less, would raise the contrast. */
bool psim_glass_is_pale(const psim_crystal *crystal, double on, double off);
/* The n that gives the most contrast. */
unsigned psim_glass_best_bias(unsigned m);
/* The VLCD that puts the two RMS voltages either side of the middle of the curve. */
double psim_glass_best_vlcd(const psim_crystal *crystal, unsigned n, unsigned m);

/* As if the line had had this drive for ever. */
void psim_glass_settle(psim_glass_line line, const psim_line_drive *drive, psim_time t);
void psim_glass_scan(const psim_glass_line *line, const psim_crystal *crystal,
                     const psim_line_drive *drive, psim_time t);
/* One byte a pixel, from 0 to 255. */
void psim_glass_look(psim_glass_line line, const psim_crystal *crystal, psim_time t,
                     uint8_t *pixels);
/* The same for a line that has had this drive for ever. */
void psim_glass_look_settled(const psim_line_drive *drive, unsigned columns, uint8_t *pixels);

#endif
