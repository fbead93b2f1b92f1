/* A vector after reading: a flat list of statements, each with the function that runs it. */
#ifndef PSIM_SOURCES_VECTOR_PROGRAM_H
#define PSIM_SOURCES_VECTOR_PROGRAM_H

#include "sim/sources/vector/vector.h"
#include "sim/support/list.h"
#include "sim/support/words.h"

/* The limits of docs/reference/limits.md. */
enum {
    PSIM_MAX_INCLUDE_DEPTH = 32,
    PSIM_MAX_INCLUDES = 20000,
    PSIM_MAX_REPEAT_DEPTH = 32,
    PSIM_MAX_STATEMENTS = 10000000,
    PSIM_MAX_TRANSFER = 1 << 24
};
#define PSIM_MAX_WORK 4e9 /* statements and bytes, with repeats */

/* `count` times a byte; in a read, only the bits of `mask` are compared. Or, in a write, so many of
 * the vector's `listed` bytes. */
typedef struct {
    uint32_t count;
    uint8_t value, mask;
    bool listed;
} psim_byte_run;

typedef struct psim_runner psim_runner;
typedef struct psim_statement psim_statement;

/* False: the run cannot go on, and the runner's `problem` says why. */
typedef bool psim_action(psim_runner *runner, const psim_statement *statement);

struct psim_statement {
    psim_action *run;
    uint32_t file, line;
    char *text; /* a name, a path, or the words for a function of the board; or NULL */
    union {
        struct {
            uint32_t first_run, run_count, first_listed, length;
            int32_t answer; /* which byte gets a NACK, or what the ninth bit is; -1 for none */
            uint8_t target; /* an address, or the level of D/C */
            uint8_t chip;
        } transfer;
        struct {
            psim_probe_ref probe;
            double value, tolerance;
        } expect;
        struct {
            psim_pin pin;
            psim_level level;
        } pin;
        struct {
            uint64_t count;
            size_t partner; /* the index of the `end`, or of the `repeat` */
        } loop;
        psim_time time;
        int chip;
    };
};

struct psim_vector {
    psim_strings files; /* vectors first named first, and frames */
    PSIM_LIST(psim_statement) statements;
    PSIM_LIST(psim_byte_run) runs;
    PSIM_LIST(uint8_t) listed;
    uint32_t longest; /* transfer */
};

typedef struct {
    uint64_t device, inode;
} psim_file_id;

typedef struct {
    psim_vector *vector;
    psim_board *board; /* a stand-in, which checks names and values by being given them */
    psim_problem *problem;
    uint32_t file, line;
    char *rest;      /* of the line */
    const char *end; /* of the line, with its comment */
    bool located;    /* the problem has its file and line */

    bool list_open, list_masked; /* the last statement's bytes may go on in the next line */
    long braces;                 /* that it has left open */
    size_t depth, floor;         /* of repeats: in all, and outside this file */
    size_t loops[PSIM_MAX_REPEAT_DEPTH];
    double times[PSIM_MAX_REPEAT_DEPTH + 1]; /* how often a statement runs, by depth */
    double work, seconds;
    size_t include_depth, includes;
    psim_file_id including[1 + PSIM_MAX_INCLUDE_DEPTH]; /* from the vector itself on */
} psim_reader;

struct psim_runner {
    const psim_vector *vector;
    psim_board *board;
    const psim_vector_hooks *hooks;
    psim_problem *problem;
    uint8_t *bytes; /* room for the longest transfer */
    size_t next, depth;
    uint64_t frames_studied;
    uint64_t left[PSIM_MAX_REPEAT_DEPTH];
};

/* A statement's first word, or its second. Lists end with a NULL name. */
typedef struct {
    const char *name;
    bool (*read)(psim_reader *reader);
} psim_keyword;

/* read.c */
bool psim_read_keyword(psim_reader *reader, const psim_keyword *keywords, const char *what);
/* Appends a statement with a copy of `text`, which may be NULL. NULL sets the problem. */
psim_statement *psim_add_statement(psim_reader *reader, psim_action *run, const char *text);
bool psim_add_work(psim_reader *reader, double amount);
/* Passes a failure of the stand-in board on. */
bool psim_read_status(psim_reader *reader, psim_status status);

/* operands.c */
/* The next word; NULL, with the problem set, if there is none. */
char *psim_read_word(psim_reader *reader, const char *what);
/* The rest of the line as a file name, relative to the file being read: an index into `files`. */
bool psim_read_path(psim_reader *reader, uint32_t *file);

/* bytes.c */
/* Adds bytes to the last statement, up to the end of the line or a word that is not a byte. */
bool psim_read_bytes(psim_reader *reader, bool masked);

/* board_statements.c, bus_statements.c, expectations.c */
bool psim_read_level(psim_reader *reader, psim_level *level);
const psim_chip *psim_read_chip_name(psim_reader *reader);
bool psim_read_chip(psim_reader *reader);
bool psim_read_clock(psim_reader *reader);
bool psim_read_wires(psim_reader *reader);
bool psim_read_pin(psim_reader *reader);
bool psim_read_set(psim_reader *reader);
bool psim_read_power(psim_reader *reader);
bool psim_read_reset(psim_reader *reader);
bool psim_read_wait(psim_reader *reader);
bool psim_read_waive(psim_reader *reader);
bool psim_read_fault(psim_reader *reader);
bool psim_read_i2c(psim_reader *reader);
bool psim_read_serial(psim_reader *reader);
bool psim_read_parallel(psim_reader *reader);
bool psim_read_cmd(psim_reader *reader);
bool psim_read_data(psim_reader *reader);
bool psim_read_expect(psim_reader *reader);

/* run.c */
psim_action psim_run_repeat, psim_run_end;
/* False, with the problem set, if the status means that the run cannot go on. */
bool psim_run_status(psim_runner *runner, psim_status status);
/* Reports a failed expectation, and returns true: the run goes on. */
bool psim_run_failure(psim_runner *runner, const psim_statement *statement, const char *format, ...)
    PSIM_PRINTF(3, 4);

#endif
