/* panelsim-view-exec, which `panelsim exec --view` starts. */
#include "sim/cli/command.h"

extern const cli_command cli_exec_command;

int main(int argc, char **argv) {
    return cli_main(&cli_exec_command, argc, argv);
}
