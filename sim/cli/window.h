/* --view. The commands that have it are built a second time, with the viewer, so that SDL's
 * start-up time and packages stay out of their other runs. */
#ifndef PSIM_CLI_WINDOW_H
#define PSIM_CLI_WINDOW_H

#include "sim/cli/command.h"

/* Gives the source an onlooker, and runs it with cli_run_sources() beside a window. The exit
 * status. The viewer defines this; in a program without the viewer, it is NULL. */
int cli_run_in_window(const cli_args *args, const psim_source *source) __attribute__((weak));

/* Whether this program can do what the flags ask. If not, and the one with the viewer cannot be
 * started in its place, `status` is set. argv[0] is not used. */
bool cli_has_window_for(const cli_command *command, const cli_args *args, char **argv, int *status);

#endif
