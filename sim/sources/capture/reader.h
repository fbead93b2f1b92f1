/* What the formats have in common: named channels, and a stream of the moments when they change. */
#ifndef PSIM_SOURCES_CAPTURE_READER_H
#define PSIM_SOURCES_CAPTURE_READER_H

#include "bus/host.h"
#include "bus/units.h"
#include "sim/sources/capture/gzip.h"
#include "sim/sources/capture/slopes.h"
#include "sim/support/list.h"
#include "sim/support/text.h"

enum {
    PSIM_MAX_CHANNELS = 200000,
    PSIM_MAX_CHANNEL_NAME = 1024, /* bytes, scopes included */
    PSIM_MAX_WATCHED = 64,
    PSIM_SECONDS_PER_DAY = 86400, /* a later first time is a date, and becomes 0 */
    PSIM_MAX_LINES_ABOVE = 200,   /* of the header */
    PSIM_LINES_PER_READ = 1 << 16 /* so that a long idle stretch still sees Ctrl-C */
};

typedef struct {
    char *name;       /* "top.dut.scl" */
    uint32_t scope;   /* how many bytes of the name are scopes */
    uint32_t signal;  /* the format's own number for it; channels that share one are one net */
    uint32_t width;   /* more than 1 for a VCD vector */
    long left, right; /* a vector's declared range */
} psim_channel;

/* One bit of a channel, counted from the right. */
typedef struct {
    const psim_channel *channel;
    uint32_t bit;
} psim_wire;

/* Bit n belongs to the n-th watched wire. Where `vague` is set, `high` means z and not `high` x. */
typedef struct {
    uint64_t tick, high, vague;
    uint32_t line; /* of the file, or 0 */
    bool gap;      /* nothing was recorded from here to the next sample; all wires are x */
    bool acts;     /* the next of the reader's `actions` follows these levels */
} psim_sample;

enum { PSIM_MOST_ROWS = 4096 + 72 }; /* no multiple of a page, so that the arrays do not alias */

/* The samples of a plain stretch, with an array for each field. A row may repeat the levels before
 * it. The first only tells what came before the second. */
typedef struct {
    size_t count;
    bool has_vague; /* until then, all of `vague` is 0 */
    uint64_t tick[PSIM_MOST_ROWS], high[PSIM_MOST_ROWS], vague[PSIM_MOST_ROWS];
    uint32_t line[PSIM_MOST_ROWS];
} psim_rows;

static inline psim_sample psim_row(const psim_rows *rows, size_t i) {
    return (psim_sample){rows->tick[i], rows->high[i], rows->vague[i], rows->line[i]};
}

/* Makes samples of those rows from `first` to before `end` that show something new. Returns how
 * many. `samples` has a place for every row. */
size_t psim_rows_unpack(const psim_rows *rows, size_t first, size_t end, psim_sample *samples);

typedef enum {
    PSIM_FROM_ANALYSER,  /* or from a tool that we do not know */
    PSIM_FROM_SIMULATOR, /* although a converted capture can look the same */
    PSIM_FROM_PANELSIM
} psim_writer;

/* What the user knows and the file may not. Each is 0 if it is not given. */
typedef struct {
    double samplerate;   /* in hertz */
    psim_time timescale; /* one tick of the file's times */
    double threshold;    /* in volts */
} psim_hints;

/* What one of our own VCD files says of the run that wrote it. */
typedef struct {
    psim_strings chips;
    psim_strings accepted; /* "CHIP:ID" */
    psim_strings raised;   /* "PICOSECONDS CHIP:ID MESSAGE" */
    uint64_t seed;
    bool has_seed;
} psim_own_run;

typedef struct psim_reader psim_reader;

typedef struct {
    const char *title;
    size_t state_size;
    /* Reads the header. */
    bool (*open)(psim_reader *reader, psim_problem *problem);
    /* Optional. `hints` have been set. Where it leaves `tick_ps` 0, a timescale is one sample. */
    bool (*tune)(psim_reader *reader, psim_problem *problem);
    /* Optional. `watched` has been set. */
    void (*watch)(psim_reader *reader);
    /* Goes on until psim_reader_full(), the end, or for a bounded amount of input. */
    bool (*read)(psim_reader *reader, psim_problem *problem);
    void (*close)(psim_reader *reader); /* optional */
} psim_format;

extern const psim_format psim_sr_format, psim_dsl_format, psim_saleae_format, psim_vcd_format,
    psim_csv_format;

/* The first cell of a wire that was no level. */
typedef struct {
    unsigned long line;
    char text[32];
} psim_flaw;

struct psim_reader {
    const psim_format *format;
    void *state;
    const char *name;
    FILE *stream;
    double size, done; /* in any one unit; a size of 0 is unknown */

    bool foreign; /* a capture, in a format that we refuse */

    psim_gzip *gzip; /* or NULL */
    psim_text *text;
    psim_strings head;            /* the first lines, which were read ahead to tell the format */
    char *cursor;                 /* what is left of the present line */
    unsigned long line;           /* the number of the present line */
    unsigned long next_try, rest; /* in lines: when to look for a plain stretch again */

    /* What the header says. */
    psim_channel *channels;
    size_t channel_count, channel_room;
    double tick_ps;    /* 0: ticks count samples */
    double samplerate; /* 0: not stated */
    psim_writer writer;
    psim_own_run run;

    psim_hints hints;
    uint64_t subticks;    /* of our ticks in one of the file's; it can grow once, while reading */
    psim_strings remarks; /* on what was assumed, for the user */
    const char *doubt;    /* static, or NULL: why the times may be wrong */
    psim_strings actions; /* the statements of the samples that act */

    psim_wire watched[PSIM_MAX_WATCHED];
    unsigned watched_count;
    uint64_t needed; /* 0 until the channels are chosen; then the others need not be read */
    uint64_t spoilt; /* the slots that have a flaw */
    psim_flaw flaws[PSIM_MAX_WATCHED];
    psim_analog analog[PSIM_MAX_WATCHED]; /* of the wires that are in volts, once reading begins */

    psim_sample now;  /* still being put together */
    psim_sample last; /* the latest that was handed out */
    bool started, handed_out, ended;
    psim_sample *first, *next, *end; /* the caller's buffer, which is filled up to `next` */
    psim_rows *rows;
    bool takes_rows; /* the caller's wish: after a read, `rows` may follow the samples */
};

/* Tells the format from the content and reads the header. Close the reader even if this fails. */
bool psim_reader_open(psim_reader *reader, FILE *stream, const char *name, psim_problem *problem);
/* The first half of that: sets `format` and reads no further. */
bool psim_reader_identify(psim_reader *reader, FILE *stream, const char *name,
                          psim_problem *problem);
void psim_reader_close(psim_reader *reader);
/* Call once, after opening. */
bool psim_reader_tune(psim_reader *reader, psim_hints hints, psim_problem *problem);
/* These slots are in use, so a flaw in one is bad input, now or later. */
bool psim_reader_need(psim_reader *reader, uint64_t slots, psim_problem *problem);
/* Call once, after setting `watched` and before reading. */
void psim_reader_watch(psim_reader *reader);
/* Appends to `samples`, which holds `*count` and has room for more, and one spare place behind
 * `room`. It may append none before `ended` is set; `now.tick` is then the end of the capture. */
bool psim_reader_read(psim_reader *reader, psim_sample *samples, size_t *count, size_t room,
                      psim_problem *problem);
/* From 0 to 1, or negative if unknown. */
double psim_reader_progress(const psim_reader *reader);

/* ---- For the formats ---- */

/* Moves `cursor` to the next line, or sets it to NULL at the end. */
bool psim_reader_next_line(psim_reader *reader, psim_problem *problem);
/* One bit wide until the caller changes that. NULL sets `problem`. */
psim_channel *psim_reader_add_channel(psim_reader *reader, const char *name, uint32_t signal,
                                      psim_problem *problem);
/* Takes "[7:0]" off the name. A single bit keeps its index: "db [3]" becomes "db[3]". */
void psim_take_range(char *name, long *left, long *right);
/* The wire has `text` where a level should be. That is bad input only if it is needed. */
bool psim_reader_spoil(psim_reader *reader, int slot, const char *text, psim_problem *problem);
/* Makes every tick, those that were read too, into `factor` ticks. False if they get too large. */
bool psim_reader_refine(psim_reader *reader, uint64_t factor);
void psim_reader_remark(psim_reader *reader, const char *format, ...) PSIM_PRINTF(2, 3);
/* Takes "2 MHz" or "2000000". Anything else leaves the rate unstated. */
void psim_reader_state_rate(psim_reader *reader, const char *text);
/* Takes the rate from a "META samplerate:" line, which sigrok-cli mixes into its output. */
bool psim_reader_take_meta(psim_reader *reader, const char *line);
/* psim_fail() at the present line. */
#define PSIM_READER_FAIL(reader, problem, ...) \
    (psim_fail(problem, __VA_ARGS__), psim_locate(problem, (reader)->name, (reader)->line), false)

static inline uint64_t psim_common_divisor(uint64_t a, uint64_t b) {
    while (b) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static inline uint64_t psim_watched_slots(const psim_reader *reader) {
    return reader->watched_count ? UINT64_MAX >> (PSIM_MAX_WATCHED - reader->watched_count) : 0;
}

static inline bool psim_reader_full(const psim_reader *reader) {
    return reader->next == reader->end;
}

/* Hands out `now`, if it shows anything new. */
static inline void psim_reader_flush(psim_reader *reader) {
    const psim_sample *now = &reader->now;
    if (now->high != reader->last.high || now->vague != reader->last.vague ||
        now->gap != reader->last.gap || !reader->handed_out) {
        *reader->next++ = reader->last = *now;
        reader->handed_out = true;
    }
}

/* An analyser writes X on all its channels where it has lost data. The few samples of a shorter
 * hole leave the bytes whole. Call this before moving on to `tick`, which counts picoseconds. */
static inline void psim_reader_mark_hole(psim_reader *reader, uint64_t tick) {
    const uint64_t slots = reader->needed ? reader->needed : psim_watched_slots(reader);
    psim_sample *now = &reader->now;
    now->gap = (now->vague & ~now->high & slots) == slots && tick - now->tick > PSIM_US(100);
}

/* Levels that are put into `now` from here on hold from `tick`, which is not in the past. */
static inline void psim_reader_move_to(psim_reader *reader, uint64_t tick) {
    if (tick == reader->now.tick && reader->started)
        return;
    if (reader->started)
        psim_reader_flush(reader);
    reader->started = true;
    reader->now.tick = tick;
    reader->now.line = (uint32_t)reader->line;
}

#endif
