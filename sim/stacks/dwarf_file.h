/* The inside of a psim_debug_info, for the files in this folder that use libdw. */
#ifndef PSIM_STACKS_DWARF_FILE_H
#define PSIM_STACKS_DWARF_FILE_H

#include "sim/stacks/debug_info.h"
#include "sim/support/list.h"

#include <dwarf.h>
#include <elfutils/libdw.h>

typedef struct {
    Dwarf_Addr start, end;
    Dwarf_Die die;
} dwarf_range;

typedef struct {
    Dwarf_Die die;
    Dwarf_Die contents; /* the same, unless they are in a .dwo file */
    bool indexed;
    PSIM_LIST(dwarf_range) functions;
} dwarf_unit;

struct psim_debug_info {
    psim_book *book;
    Elf *elf;
    int separate_fd; /* or -1 */
    Dwarf *dwarf;
    PSIM_LIST(dwarf_unit) units;
    psim_map calls; /* by address */
    psim_map jumps; /* by return address and callee */
};

/* debug_file.c: the descriptor of the separate debug file, or -1. */
int dwarf_find_separate(Elf *elf, const char *path);

/* functions.c */
bool dwarf_list_units(psim_debug_info *info);
/* The function whose code is at `address`, and its unit; or NULL. */
dwarf_unit *dwarf_function_at(psim_debug_info *info, Dwarf_Addr address, Dwarf_Die *function);
/* "Display::flush", or "". */
const char *dwarf_function_name(psim_debug_info *info, Dwarf_Die function);
/* The entry that declares what `die` defines or is a copy of. */
Dwarf_Die dwarf_declaration(Dwarf_Die die);

#endif
