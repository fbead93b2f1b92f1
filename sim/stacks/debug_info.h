/* Source lines from an ELF file's DWARF. Built without libdw, it finds none. */
#ifndef PSIM_STACKS_DEBUG_INFO_H
#define PSIM_STACKS_DEBUG_INFO_H

#include "sim/stacks/book.h"

typedef struct psim_debug_info psim_debug_info;

/* Of the file at `path`, which is open as `fd`, or of its separate debug file on this machine. `fd`
 * and the book must outlast it. NULL, which the other functions accept, if there is none. */
psim_debug_info *psim_debug_open(psim_book *book, int fd, const char *path);
void psim_debug_close(psim_debug_info *info);

/* Adds the line of the instruction at `address`, and the lines into which it was inlined. */
void psim_debug_add_calls(psim_debug_info *info, uint64_t address, psim_chain *chain);

typedef struct {
    psim_debug_info *info; /* or NULL */
    uint64_t address;
} psim_code;

/* A function that ends by jumping to another leaves nothing on the stack. This adds the jumps that
 * every way takes, from the call that returns to `back` to the function that holds `callee`. */
void psim_debug_add_jumps(psim_code back, psim_code callee, psim_chain *chain);

#endif
