/* Finding functions in DWARF, and naming them. */
#include "sim/stacks/dwarf_file.h"

#include <stdio.h>
#include <string.h>

enum { MAX_NESTING = 32, NAME_SIZE = 160 };

bool dwarf_list_units(psim_debug_info *info) {
    Dwarf_Die die, split;
    uint8_t type;
    for (Dwarf_CU *at = NULL; !dwarf_get_units(info->dwarf, at, &at, NULL, &type, &die, &split);) {
        if (type != DW_UT_compile && type != DW_UT_skeleton)
            continue;
        dwarf_unit *unit = PSIM_PUSH(info->units);
        if (!unit)
            return false;
        unit->die = die;
        unit->contents = type == DW_UT_skeleton && split.addr ? split : die;
    }
    return info->units.count > 0;
}

/* Code that the linker dropped is left at address 0. */
static void index_function(dwarf_unit *unit, Dwarf_Die *function) {
    Dwarf_Addr base, start, end;
    for (ptrdiff_t at = 0; (at = dwarf_ranges(function, at, &base, &start, &end)) > 0;) {
        dwarf_range *range = start ? PSIM_PUSH(unit->functions) : NULL;
        if (range)
            *range = (dwarf_range){start, end, *function};
    }
}

/* dwarf_getfuncs() does not look into a unit that is in a .dwo file. */
static void index_scope(dwarf_unit *unit, Dwarf_Die *scope, unsigned depth) {
    Dwarf_Die child;
    for (int more = dwarf_child(scope, &child); more == 0; more = dwarf_siblingof(&child, &child)) {
        const int tag = dwarf_tag(&child);
        if (tag == DW_TAG_subprogram)
            index_function(unit, &child);
        if (depth < MAX_NESTING && tag != DW_TAG_enumeration_type)
            index_scope(unit, &child, depth + 1);
    }
}

dwarf_unit *dwarf_function_at(psim_debug_info *info, Dwarf_Addr address, Dwarf_Die *function) {
    for (size_t i = 0; i < info->units.count; i++) {
        dwarf_unit *unit = &info->units.items[i];
        if (dwarf_haspc(&unit->die, address) != 1)
            continue;
        if (!unit->indexed)
            index_scope(unit, &unit->contents, 0);
        unit->indexed = true;
        for (size_t f = 0; f < unit->functions.count; f++) {
            const dwarf_range *range = &unit->functions.items[f];
            if (address >= range->start && address < range->end) {
                *function = range->die;
                return unit;
            }
        }
    }
    return NULL;
}

Dwarf_Die dwarf_declaration(Dwarf_Die die) {
    Dwarf_Attribute link;
    for (unsigned depth = 0; depth < MAX_NESTING; depth++) {
        Dwarf_Die next;
        if (!(dwarf_attr(&die, DW_AT_abstract_origin, &link) ||
              dwarf_attr(&die, DW_AT_specification, &link)) ||
            !dwarf_formref_die(&link, &next))
            break;
        die = next;
    }
    return die;
}

/* Moves `scope` to its child that is, or holds, the entry at `offset`. */
static bool step_towards(Dwarf_Die *scope, Dwarf_Off offset) {
    Dwarf_Die child;
    bool found = false;
    for (int more = dwarf_child(scope, &child); more == 0 && dwarf_dieoffset(&child) <= offset;
         more = dwarf_siblingof(&child, &child)) {
        *scope = child;
        found = true;
    }
    return found;
}

/* A template's arguments are left out. */
static void append_name(char name[NAME_SIZE], const char *word) {
    const size_t used = strlen(name);
    const size_t length = strncmp(word, "operator", 8) == 0 ? strlen(word) : strcspn(word, "<");
    snprintf(name + used, NAME_SIZE - used, "%s%.*s", used && length ? "::" : "", (int)length,
             word);
}

const char *dwarf_function_name(psim_debug_info *info, Dwarf_Die function) {
    Dwarf_Die declared = dwarf_declaration(function), scope;
    if (!dwarf_diename(&function) || !dwarf_diecu(&declared, &scope, NULL, NULL))
        return "";
    char name[NAME_SIZE] = "";
    const Dwarf_Off offset = dwarf_dieoffset(&declared);
    while (step_towards(&scope, offset) && dwarf_dieoffset(&scope) < offset)
        if (dwarf_diename(&scope))
            append_name(name, dwarf_diename(&scope));
    append_name(name, dwarf_diename(&function));
    return psim_book_text(info->book, name);
}
