#include "sim/cli/window.h"

#include "sim/support/companion.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

const cli_flag cli_window_flags[] = {
    {"--view", NULL, "watch the run in a window, and pause it, step it and look back"},
    {"--key", "KEY=PIN,...", "with --view: keys that pull pins low, or with PIN:high, high",
     CLI_REPEATS},
    {"--speed", "FACTOR|max", "with --view: simulated time for each second of real time (1)"},
    {"--paused", NULL, "with --view: wait at the start"},
    {"--history", "SIZE", "with --view: memory for the past, after which the oldest goes (400MB)"},
    {NULL},
};

static int start_with_viewer(const cli_command *command, char **argv) {
    char name[64], path[PATH_MAX];
    snprintf(name, sizeof name, "panelsim-view-%s", command->name);
    if (!psim_find_companion(name, path, sizeof path))
        return cli_error("--view needs the viewer, which was not built, for lack of SDL2 or its "
                         "other packages; run 'scripts/setup viewer' and build again");
    char *word = argv[0];
    argv[0] = path;
    execv(path, argv);
    argv[0] = word;
    return cli_error("%s cannot be started: %s", path, strerror(errno));
}

static bool takes_window_flags(const cli_command *command) {
    for (size_t i = 0; i < PSIM_COUNT(command->flags); i++)
        if (command->flags[i] == cli_window_flags)
            return true;
    return false;
}

bool cli_has_window_for(const cli_command *command, const cli_args *args, char **argv,
                        int *status) {
    if (cli_value(args, "--view")) {
        if (!cli_run_in_window)
            *status = start_with_viewer(command, argv);
        return cli_run_in_window != NULL;
    }
    for (const cli_flag *flag = cli_window_flags; flag->name; flag++) {
        if (takes_window_flags(command) && cli_value(args, flag->name)) {
            *status = cli_error("%s is for a run in a window; add --view", flag->name);
            return false;
        }
    }
    return true;
}
