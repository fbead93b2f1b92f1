/* Reads text files line by line, as people save them, in constant memory. */
#ifndef PSIM_SUPPORT_TEXT_H
#define PSIM_SUPPORT_TEXT_H

#include "sim/support/problem.h"

#include <stdio.h>

enum { PSIM_MAX_LINE_BYTES = 1 << 20, PSIM_TEXT_MARGIN = 256 };

typedef struct psim_text psim_text;

/* "-" is standard input. NULL sets `problem`. */
psim_text *psim_text_open(const char *path, psim_problem *problem);
/* The same for a stream of which `head` was read already. The stream stays the caller's. */
psim_text *psim_text_wrap(FILE *stream, const char *name, const void *head, size_t head_size,
                          psim_problem *problem);
void psim_text_close(psim_text *text);

/* The next line as UTF-8, whether the file is UTF-8, UTF-16 or Windows-1252, without byte-order
 * mark or line end (LF, CRLF or CR), and with every kind of non-breaking space as ' '. The caller
 * may change it; it lasts until the next call. Returns 1, 0 at the end, or -1 with a located
 * `problem` (not text, too long a line, a read error). */
int psim_text_next(psim_text *text, char **line, size_t *length, psim_problem *problem);
/* Of the latest line, from 1. */
unsigned long psim_text_line_number(const psim_text *text);

/* For a caller that checks each byte itself: what is in memory after the latest line, as it is.
 * PSIM_TEXT_MARGIN bytes to either side may be read too, and mean nothing. */
size_t psim_text_ahead(const psim_text *text, const char **bytes);
/* Passes over `size` of those bytes, which are whole lines that end in a line feed. */
void psim_text_skip(psim_text *text, size_t size, unsigned long lines);

#endif
