/* A source, run once with the command line's flags and kept for viewing. */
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

typedef struct {
    char *path; /* "" in the blank document */
    psim_board *board;
    history *past;
    PSIM_LIST(document_file) files;
    bool repeatable; /* none of the files is a pipe */
    bool is_capture;
} document;

/* All that another thread may touch while a document opens. */
typedef struct {
    atomic_bool cancelled;
    atomic_bool surveying;     /* the source has ended, and the second pass runs */
    atomic_int percent;        /* of this pass; negative if unknown */
    _Atomic psim_time reached; /* by the source */
} document_progress;

/* Runs the source at `path`. A run that fails is fine; bad input, a signal and cancelling set
 * `problem`. Close the document either way: until then it lists the files that were tried. */
bool document_open(document *doc, const cli_args *args, const char *path,
                   document_progress *progress, psim_problem *problem);
/* A board on which nothing has happened, for a window without a source. */
bool document_blank(document *doc, psim_problem *problem);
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
