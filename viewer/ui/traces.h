/* The rows of the waveform pane. Each is drawn from the app's `span`, a pixel to a column. */
#ifndef PANELSIM_VIEWER_TRACES_H
#define PANELSIM_VIEWER_TRACES_H

#include "viewer/ui/ui.h"

typedef enum { SIGNAL_TRACE, DB_TRACE, BYTE_TRACE, MEANING_TRACE, PLOT_TRACE } trace_kind;

typedef struct {
    trace_kind kind;
    unsigned index; /* a signal, a bus or a plot */
} trace;

enum { MAX_TRACES = MAX_SIGNALS + 2 * PSIM_BUS_COUNT + MAX_PLOTS };

/* The rows that a run needs. Returns how many. */
int traces_list(const history *past, trace traces[MAX_TRACES]);
/* The name and the value at the cursor go in `label`. */
void trace_draw(ui *u, trace row, box label, box area);

/* Where "set Y (Y = 5)", "control: data" or "write 0x3C" will not fit, "Y = 5", "control" or "0x3C"
 * may. */
byte_words fitting_meaning(const canvas *c, font_kind font, const bus_byte *byte, int room);

/* For the two files that draw the rows. */
void trace_draw_label(canvas *c, box label, const char *name, colour paint, const char *value);
void trace_draw_if_it_fits(canvas *c, box area, font_kind font, colour paint, const char *text);
void trace_draw_bytes(ui *u, psim_bus_kind bus, box label, box area);
void trace_draw_meanings(ui *u, psim_bus_kind bus, box label, box area);

#endif
