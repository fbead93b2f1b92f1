/* A program that we kill, such as gdb at its prompt, cannot put the terminal back as it was. */
#ifndef PSIM_SOURCES_LINUX_TTY_H
#define PSIM_SOURCES_LINUX_TTY_H

#include <stdbool.h>
#include <termios.h>

typedef struct {
    bool ours;
    struct termios modes;
} tty_state;

tty_state tty_remember(void);
/* Leaves alone a terminal that another job has meanwhile. */
void tty_restore(const tty_state *before);

#endif
