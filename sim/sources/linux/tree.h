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
    unsigned parents; /* processes of one thread, which is blocked until a child ends */
    unsigned stopped; /* by a debugger or a signal */
    pid_t runner;     /* one of those that run, or 0 */
    bool chosen_runs;
    uint64_t signature; /* changes whenever one of the threads is scheduled */
} tree_census;

/* Call it before the program starts. */
void tree_init(process_tree *tree);
tree_census tree_count(const process_tree *tree, pid_t chosen_thread);
void tree_signal(const process_tree *tree, int signal);

#endif
