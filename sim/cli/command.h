/* A command is one table: its flags, its help and its function. */
#ifndef PSIM_CLI_COMMAND_H
#define PSIM_CLI_COMMAND_H

#include "sim/sources/session.h"

enum {
    CLI_REPEATS = 1 << 0, /* may be given many times */
    CLI_INPUT = 1 << 1,   /* names a file that is read */
    CLI_OUTPUT = 1 << 2   /* names a file that is written, so it may not be an input too */
};

typedef struct {
    const char *name;  /* "--map" */
    const char *value; /* "LINE=CHANNEL,...", or NULL for a switch */
    const char *help;
    unsigned traits;
} cli_flag;

/* The flags that commands share. Each list ends with a NULL name. */
extern const cli_flag cli_board_flags[];   /* --chip --set --seed --fault --waive --until */
extern const cli_flag cli_around_flags[];  /* --before --after */
extern const cli_flag cli_capture_flags[]; /* --map, --samplerate, --timescale... */
extern const cli_flag cli_result_flags[];  /* outputs, --strict, --corners, --coverage */
extern const cli_flag cli_window_flags[];  /* --view --key --speed... */

typedef struct cli_args cli_args;

typedef struct {
    const char *name;
    const char *operands;     /* "PATH...", "-- PROGRAM [ARG...]" */
    const char *summary;      /* one line */
    const char *examples;     /* command lines, each ending in a newline */
    const cli_flag *flags[6]; /* lists, up to a NULL */
    size_t min_operands, max_operands;
    bool operands_end_flags; /* what follows the first operand is not ours */
    int (*main)(const cli_args *args);
} cli_command;

/* Parses argv[1...], answers --help, watches for Ctrl-C and calls the command. The exit status. */
int cli_main(const cli_command *command, int argc, char **argv);

/* The flag's value; "" for a switch; NULL if it was not given. */
const char *cli_value(const cli_args *args, const char *flag);
/* Every value that it was given, in order. */
psim_texts cli_values(const cli_args *args, const char *flag);
/* Ends with NULL. */
char *const *cli_operands(const cli_args *args);
/* False, with `problem`, if a CLI_OUTPUT flag names the file `input`. */
bool cli_check_input(const cli_args *args, const char *input, psim_problem *problem);

/* Whether that check has ever failed: then no output may be written. */
bool cli_output_was_input(const cli_args *args);
/* The JUnit file has been written, and bad input is not to replace it. */
void cli_keep_junit(const cli_args *args);
/* Whether an output goes to standard output, so that messages must not. */
bool cli_writes_stdout(const cli_args *args);

/* Prints "panelsim: error: ..." to standard error and returns PSIM_EXIT_BAD_INPUT. */
int cli_error(const char *format, ...) PSIM_PRINTF(1, 2);

#endif
