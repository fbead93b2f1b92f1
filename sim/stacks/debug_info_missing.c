/* In place of debug_info.c, where libdw is not installed. */
#include "sim/stacks/debug_info.h"

psim_debug_info *psim_debug_open(psim_book *book, int fd, const char *path) {
    (void)book, (void)fd, (void)path;
    return NULL;
}

void psim_debug_close(psim_debug_info *info) {
    (void)info;
}

void psim_debug_add_calls(psim_debug_info *info, uint64_t address, psim_chain *chain) {
    (void)info, (void)address, (void)chain;
}

void psim_debug_add_jumps(psim_code back, psim_code callee, psim_chain *chain) {
    (void)back, (void)callee, (void)chain;
}
