/* The server's side of stack_file.h: from a stack's id to the user's lines. */
#ifndef PSIM_SOURCES_LINUX_STACKS_H
#define PSIM_SOURCES_LINUX_STACKS_H

#include "sim/board/board.h"
#include "sim/sources/linux/folder.h"

typedef struct program_stacks program_stacks;

/* Makes the file. What it returns is the board's. NULL if the run has to do without stacks. */
program_stacks *stacks_start(psim_board *board, const run_folder *folder);
/* A call has come with an id that is higher than any before. Opens the files that hold its code,
 * since a script may delete them before their lines are needed. */
void stacks_hold_files(program_stacks *stacks, uint32_t id);

#endif
