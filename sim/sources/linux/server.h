/* Answers the program's calls, one at a time, and moves the clock for its sleepers. */
#ifndef PSIM_SOURCES_LINUX_SERVER_H
#define PSIM_SOURCES_LINUX_SERVER_H

#include "sim/sources/linux/account.h"
#include "sim/sources/linux/folder.h"
#include "sim/sources/linux/host.h"
#include "sim/sources/linux/tree.h"
#include "sim/sources/linux/wiring.h"
#include "sim/sources/onlooker.h"

typedef struct {
    const host_profile *host;
    unsigned i2c_bus, spi_bus, spi_chip, gpio_chip;
    wiring wires;
    psim_time call_time; /* or 0 */
    psim_time until;     /* or PSIM_NEVER */
    bool lockstep;       /* the program never runs ahead of the board, and so is slower */
    bool no_stacks;      /* diagnostics name calls by their numbers */
    bool quiet;          /* a repeat: neither we nor the program print anything */

    bool watched;                  /* in a window, which sets the pace */
    int buttons[PSIM_MAX_BUTTONS]; /* their GPIO lines */
    size_t button_count;
} exec_settings;

typedef struct server server;

/* Keeps the pointers. NULL sets errno. */
server *server_new(psim_board *board, const exec_settings *settings, const run_folder *folder,
                   const process_tree *tree, program_account *account);
/* Does what there is to do, or waits a moment for it. `wake` is a descriptor that ends the wait by
 * becoming readable, or -1; returns whether it did. */
bool server_step(server *host, int wake);
/* For a watched run, before each step. False if the program is to wait, and there is to be none. */
bool server_keep_pace(server *host, psim_pace pace);
/* As of the last step of a watched run. */
bool server_in_debugger(const server *host);
/* Takes what the program wrote last, and hangs up. */
void server_free(server *host);

#endif
