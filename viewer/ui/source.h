/* What the two forms of the source pane share. */
#ifndef PANELSIM_VIEWER_UI_SOURCE_H
#define PANELSIM_VIEWER_UI_SOURCE_H

#include "viewer/ui/ui.h"

/* source.c */
/* One line of the file at `path`, with its comment dimmed. */
void draw_statement(ui *u, box row, const char *path, const char *text);
void draw_listing(ui *u, box area, const document_file *file, unsigned current);

/* calls.c: the whole pane. */
void draw_calls(ui *u, box area, const psim_stack *stack);

#endif
