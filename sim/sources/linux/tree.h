/* The program and all that it has started, as /proc shows them. This process adopts their orphans,
 * so they are its descendants. */
#ifndef PSIM_SOURCES_LINUX_TREE_H
#define PSIM_SOURCES_LINUX_TREE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum { TREE_MAX_STRANGERS = 256 };

typedef struct {
    pid_t program;                       /* 0 before it starts and once it has been reaped */
    pid_t strangers[TREE_MAX_STRANGERS]; /* children that we had before, which are left alone */
    size_t stranger_count;
} process_tree;

typedef struct {
    unsigned threads, running;
    unsigned
        parents; /* of the threads, those that are blocked until a child ends; see tree_count() */
    unsigned stopped; /* by a debugger or a signal */
    pid_t runner;     /* one of those that run, or 0 */
    bool chosen_runs;
    uint64_t signature; /* changes whenever one of the threads is scheduled */
} tree_census;

/* Call it before the program starts. */
void tree_init(process_tree *tree);
/* It looks for parents only if a thread is chosen, and only in processes that have one thread. */
tree_census tree_count(const process_tree *tree, pid_t chosen_thread);
void tree_signal(const process_tree *tree, int signal);

#endif
