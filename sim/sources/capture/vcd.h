/* Value change dumps (IEEE 1364, section 18): what the header and the changes share. */
#ifndef PSIM_SOURCES_CAPTURE_VCD_H
#define PSIM_SOURCES_CAPTURE_VCD_H

#include "sim/sources/capture/stretch.h"

typedef struct {
    char *code;     /* the identifier; NULL in a free place of the table */
    uint32_t index; /* psim_channel.signal */
    uint64_t slots; /* the watched wires that are bits of it */
} psim_vcd_signal;

enum { PSIM_VCD_EFFECT_BITS = 10, PSIM_VCD_KNOWN_BITS = 12 };

/* An identifier of a few letters that has been looked up. */
typedef struct {
    uint64_t word;
    const psim_vcd_signal *signal;
} psim_vcd_known;

/* What the changes between two times do. */
typedef struct {
    uint64_t word; /* their text, if it fits; else 0 */
    uint64_t kept, high, vague;
    uint32_t lines, size;
    char text[88]; /* if it does not */
} psim_vcd_effect;

typedef struct {
    psim_vcd_signal *table; /* hashed, never more than half full */
    size_t table_size, signal_count;
    psim_vcd_known known[1 << PSIM_VCD_KNOWN_BITS];            /* hashed */
    psim_vcd_effect effects[1 << PSIM_VCD_EFFECT_BITS], spare; /* hashed by their text */
} psim_vcd;

static inline bool psim_vcd_blank(char c) {
    return (unsigned char)c <= ' ';
}

/* Whether the header can begin with this line. */
bool psim_vcd_begins(const char *line);
bool psim_vcd_read_header(psim_reader *reader, psim_problem *problem);
/* The next word, on whichever line, cut out in place. NULL at the end of the file. */
bool psim_vcd_word(psim_reader *reader, char **word, psim_problem *problem);
/* Joins the words up to $end with spaces. What does not fit in `size` is dropped. */
bool psim_vcd_section(psim_reader *reader, char *text, size_t size, psim_problem *problem);
/* The identifier's place in the table, which is free if it was not declared. */
psim_vcd_signal *psim_vcd_find(const psim_vcd *vcd, const char *code);
bool psim_vcd_is_value(char c);
/* Gives the signal's wires their values. False if one of the `count` digits is none. */
bool psim_vcd_put(const psim_reader *reader, psim_sample *levels, const psim_vcd_signal *signal,
                  const char *digits, size_t count);
psim_stretch_taker psim_vcd_take_stretch;

#endif
