#include "sim/sources/linux/tty.h"

#include <signal.h>
#include <unistd.h>

/* With the output in a pipe, the modes may be a pager's. */
tty_state tty_remember(void) {
    tty_state state = {0};
    state.ours = isatty(STDOUT_FILENO) && tcgetpgrp(STDIN_FILENO) == getpgrp() &&
                 tcgetattr(STDIN_FILENO, &state.modes) == 0;
    return state;
}

/* A debugger hands the terminal to a process group of the program's own. */
void tty_restore(const tty_state *before) {
    const pid_t holder = before->ours ? tcgetpgrp(STDIN_FILENO) : -1;
    if (holder <= 0 || (holder != getpgrp() && kill(-holder, 0) == 0))
        return;
    sigset_t stop, blocked;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTTOU);
    pthread_sigmask(SIG_BLOCK, &stop, &blocked);
    tcsetpgrp(STDIN_FILENO, getpgrp());
    tcsetattr(STDIN_FILENO, TCSANOW, &before->modes);
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
}
