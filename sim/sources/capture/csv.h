/* Captures in CSV. csv_table.c finds the table, csv_header.c reads its notes, csv_time.c finds its
 * time column and csv_channels.c its channels; csv.c reads the rows, csv_stretch.c the plain ones,
 * whose times csv_number.c learns, and volts.c turns those of an oscilloscope into levels. */
#ifndef PSIM_SOURCES_CAPTURE_CSV_H
#define PSIM_SOURCES_CAPTURE_CSV_H

#include "sim/sources/capture/csv_table.h"
#include "sim/sources/capture/numbers.h"
#include "sim/sources/capture/stretch.h"
#include "sim/sources/capture/timestamp.h"
#include "sim/sources/capture/volts.h"

/* A column whose cells hold several bits as one number. */
typedef struct {
    uint8_t radix, width; /* 0 for any other column */
} psim_csv_packing;

/* What a column's heading and first rows show. Numbers are in the column's own unit. */
typedef struct {
    unsigned column;
    psim_csv_heading heading;
    unsigned long heading_line;
    char group;                   /* the mark between thousands, or 0 */
    bool group_doubt;             /* its commas could as well be decimal ones */
    unsigned count, rises, falls; /* a cell that is no number counts as a fall */
    double first, span, least_step, most_step;
    uint64_t divisor; /* of all the steps, if the numbers are whole; else 0 */
    bool is_bits;
    unsigned fresh; /* the cells that begin with a digit, are no number and differ from the last */
} psim_csv_clock;

typedef enum {
    PSIM_CSV_NO_TIME, /* a row is a sample */
    PSIM_CSV_TIME,    /* in units of 10^exponent s */
    PSIM_CSV_SAMPLE   /* the sample's number, times `rounded_period` if that is not 0 */
} psim_csv_time;

enum { PSIM_CSV_PATTERN_WORDS = 32, PSIM_CSV_LONGEST_TIME = 72 };

/* Eight bytes of a plain row. */
typedef struct {
    uint64_t text, fixed; /* the bits that all such rows share, and a mask of those */
    uint64_t levels;      /* the bits that tell a 1 from a 0 */
    uint64_t slots[256];  /* the wires that are high, by the bytes that are a 1 */
} psim_csv_word;

/* A plain row from the end of its time's number, up to its line feed. */
typedef struct {
    size_t size; /* 0 until one is found */
    psim_csv_word words[PSIM_CSV_PATTERN_WORDS];
} psim_csv_pattern;

typedef struct {
    char separator;
    bool has_clock;
    psim_csv_clock clock;
    bool by_sigrok, like_sigrok; /* by its comment; or by its headings */
    bool exact_sigrok;           /* a version that does not round its period */
    psim_csv_time time;
    int exponent;
    uint64_t rounded_period;

    /* A channel's signal is its column, plus PSIM_CSV_MAX_COLUMNS times its bit in that. */
    unsigned columns;
    psim_csv_packing packing[PSIM_CSV_MAX_COLUMNS];
    uint64_t slots[PSIM_CSV_MAX_COLUMNS]; /* the watched wires of each column */
    float unit[PSIM_CSV_MAX_COLUMNS]; /* in volts, where a column is known to hold them; else 0 */

    uint64_t rows, tick;
    psim_timestamp origin, latest;
    uint64_t changed;       /* the wires that have changed at the present time */
    uint64_t ever_high;     /* a wire that has been a plain 1 does not turn out to be volts */
    psim_volts *volts;      /* from the first voltage on, the rows go here */
    psim_readings readings; /* of the present row */
    char plain[2 * PSIM_CSV_MAX_COLUMNS]; /* the latest row, where rows have no time */
    psim_csv_pattern pattern;
    bool even;     /* the latest plain rows with a time had one size */
    size_t stride; /* of which `ends` are multiples, or 0 */
    psim_places ends;
    psim_number_form number; /* of a plain row's time; it has no digits until one is found */
    char lead[PSIM_CSV_LONGEST_TIME + sizeof(uint64_t)]; /* what stands before that */
} psim_csv;

bool psim_csv_read_header(psim_reader *reader, psim_problem *problem);
/* Sets `clock`, and `counts` for each column that only counts time or rows. */
bool psim_csv_find_clock(psim_reader *reader, const psim_csv_table *table, bool counts[],
                         psim_problem *problem);
/* Adds the column's channels. `*names` is what is left of a list from the notes, or NULL. */
bool psim_csv_add_column(psim_reader *reader, const psim_csv_table *table, unsigned column,
                         char **names, psim_problem *problem);
/* Decides what the clock's numbers mean. */
bool psim_csv_tune(psim_reader *reader, psim_problem *problem);
/* Sets all of the form but `trail`, from a time cell of `size` bytes as it stands in the file.
 * Returns where its number ends, or 0 if it is not plain. */
size_t psim_csv_learn_number(const psim_csv *csv, const char *text, size_t size,
                             psim_number_form *form);
psim_stretch_taker psim_csv_take_stretch;

#endif
