/* A source that runs on a thread of its own: a file, or a program that the window has on reins. The
 * thread records; the history grows on the window's thread. */
#ifndef PANELSIM_VIEWER_LOADING_H
#define PANELSIM_VIEWER_LOADING_H

#include "viewer/document.h"
#include "viewer/reins.h"

#include <signal.h>

typedef struct {
    psim_source source; /* its onlooker is that of the reins */
    reins reins;
    sigset_t signals; /* that were blocked when panelsim started, as the program will find them */
    int status;       /* once it has ended */
} watched_program;

typedef struct {
    const cli_args *args;
    char *path;
    watched_program *program; /* the caller's; NULL for a file */
    document doc;             /* until the window takes it */
    history *past;            /* the document's, wherever that is */
    document_progress progress;
    atomic_bool done; /* the thread is */
    pthread_mutex_t lock;
    pthread_cond_t ended;
    bool started, threaded;
    pthread_t thread;

    /* After loading_wait(). */
    bool ok;
    document_inputs inputs;
    psim_problem problem;
} loading;

/* NULL when out of memory. */
loading *loading_new(const cli_args *args, const char *path, watched_program *program,
                     size_t most_bytes);
/* Starts the source, the first time, and grows the history. False if nothing was new. */
bool loading_work(loading *job);
bool loading_is_over(const loading *job);
/* Asks the source to end. */
void loading_cancel(loading *job);
/* Until the source has ended and the history has all of it. */
void loading_wait(loading *job);
/* Cancels it if it still runs, and closes the document that it still has. Takes NULL. */
void loading_free(loading *job);

/* In seconds, from no time in particular. */
double wall_clock(void);

#endif
