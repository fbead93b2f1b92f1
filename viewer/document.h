/* A source, and the history of its run. */
#ifndef PANELSIM_VIEWER_DOCUMENT_H
#define PANELSIM_VIEWER_DOCUMENT_H

#include "sim/cli/command.h"
#include "viewer/history/history.h"

#include <stdatomic.h>

/* A file that the run read. Only a vector that ran keeps its text. */
typedef struct {
    char *path;
    psim_strings lines;
} document_file;

/* What a source was read from. */
typedef struct {
    PSIM_LIST(document_file) files;
    bool repeatable; /* none of the files is a pipe */
} document_inputs;

typedef struct {
    char *path;        /* "" in the blank document */
    psim_board *board; /* the history's */
    history *past;
    document_inputs inputs; /* once the source has ended */
    bool is_capture;
} document;

/* All that another thread may touch while a file is run. */
typedef struct {
    atomic_bool cancelled, is_capture;
    atomic_int percent; /* negative if unknown */
} document_progress;

/* With an empty history that keeps at most so many bytes. Close it either way. */
bool document_new(document *doc, const char *path, size_t most_bytes);
/* Runs the file at `path` with the command line's flags, and closes the recorder. A run that fails
 * is fine; bad input and a signal set `problem`. The inputs are the files that were tried. */
bool document_run(const cli_args *args, const char *path, recorder *onto, document_inputs *inputs,
                  document_progress *progress, psim_problem *problem);
/* Reads --history, or else leaves `bytes`. */
bool document_read_limit(const cli_args *args, size_t *bytes, psim_problem *problem);
void document_inputs_free(document_inputs *inputs);
void document_close(document *doc);

/* The text of the tape's file number `file`; NULL for a capture or a pipe. */
const document_file *document_listing(const document *doc, uint32_t file);

/* The text of a program's source file, read when first asked for; NULL if it cannot be had. It
 * lasts until the next call. */
const document_file *document_source(document *doc, const char *path);

const char *base_name(const char *path);
/* Standard input, a pipe or anything else that is no plain file. */
bool is_stream(const char *path);

#endif
