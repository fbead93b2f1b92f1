/* The calls that an optimiser turned into jumps, from DWARF's list of each function's call sites.
 */
#include "sim/stacks/dwarf_file.h"

#include <gelf.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_JUMPS = 6, MAX_NESTING = 64, MAX_STEPS = 200 };

typedef struct {
    unsigned count;
    psim_code at[MAX_JUMPS]; /* within each jump, the outermost first */
} jump_path;

typedef struct {
    psim_debug_info *callee_info;
    const void *callee; /* its entry in the DWARF, or NULL if it has none */
    jump_path path;
    jump_path certain; /* the start that all the ways so far share */
    unsigned ways, steps;
} search;

static bool is_site(Dwarf_Die *die) {
    const int tag = dwarf_tag(die);
    return tag == DW_TAG_call_site || tag == DW_TAG_GNU_call_site;
}

static bool is_block(Dwarf_Die *die) {
    const int tag = dwarf_tag(die);
    return tag == DW_TAG_lexical_block || tag == DW_TAG_inlined_subroutine;
}

static Dwarf_Addr address_in(Dwarf_Die *die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Addr address;
    return dwarf_formaddr(dwarf_attr(die, name, &attribute), &address) == 0 ? address : 0;
}

static Dwarf_Addr end_of_site(Dwarf_Die *site) {
    const Dwarf_Addr end = address_in(site, DW_AT_call_return_pc);
    return end ? end : address_in(site, DW_AT_low_pc);
}

/* 0 if the file does not define it. */
static Dwarf_Addr symbol_address(Elf *elf, const char *name) {
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        GElf_Sym symbol;
        if (!gelf_getshdr(section, &header) || header.sh_type != SHT_SYMTAB)
            continue;
        Elf_Data *table = elf_getdata(section, NULL);
        for (int i = 0; gelf_getsym(table, i, &symbol); i++) {
            const char *text = elf_strptr(elf, header.sh_link, symbol.st_name);
            if (symbol.st_shndx != SHN_UNDEF && text && strcmp(text, name) == 0)
                return symbol.st_value;
        }
    }
    return 0;
}

static void arrive(search *s, Dwarf_Die *site, psim_debug_info *info);

static void follow_jumps(search *s, Dwarf_Die *scope, psim_debug_info *info, unsigned depth) {
    Dwarf_Die child;
    for (int more = dwarf_child(scope, &child); more == 0; more = dwarf_siblingof(&child, &child)) {
        if (is_block(&child) && depth < MAX_NESTING)
            follow_jumps(s, &child, info, depth + 1);
        if (!is_site(&child) || !(dwarf_hasattr(&child, DW_AT_call_tail_call) ||
                                  dwarf_hasattr(&child, DW_AT_GNU_tail_call)))
            continue;
        const Dwarf_Addr start = address_in(&child, DW_AT_call_pc);
        s->path.at[s->path.count++] = (psim_code){info, start ? start : end_of_site(&child) - 1};
        arrive(s, &child, info);
        s->path.count--;
    }
}

static void note_way(search *s) {
    if (s->ways++ == 0)
        s->certain = s->path;
    unsigned shared = 0;
    while (shared < s->certain.count && shared < s->path.count &&
           s->certain.at[shared].address == s->path.at[shared].address)
        shared++;
    s->certain.count = shared;
}

/* False if the site goes through a pointer. */
static bool target_of(Dwarf_Die *site, Dwarf_Die *target) {
    Dwarf_Attribute attribute;
    return (dwarf_attr(site, DW_AT_call_origin, &attribute) ||
            dwarf_attr(site, DW_AT_abstract_origin, &attribute)) &&
           dwarf_formref_die(&attribute, target) && dwarf_tag(target) == DW_TAG_subprogram;
}

/* In the file that names it, or else in the callee's. The address is 0 if it is in neither. */
static psim_code code_of(const search *s, Dwarf_Die *function, psim_debug_info *info) {
    Dwarf_Addr base, start, end;
    if (dwarf_ranges(function, 0, &base, &start, &end) > 0 && start)
        return (psim_code){info, start};
    Dwarf_Attribute attribute;
    const char *name =
        dwarf_formstring(dwarf_attr_integrate(function, DW_AT_linkage_name, &attribute));
    name = name ? name : dwarf_diename(function);
    start = name ? symbol_address(info->elf, name) : 0;
    if (start || !name || !s->callee_info)
        return (psim_code){info, start};
    return (psim_code){s->callee_info, symbol_address(s->callee_info->elf, name)};
}

/* A jump through a pointer may lead anywhere, and so may one that is too far to follow. */
static void arrive(search *s, Dwarf_Die *site, psim_debug_info *info) {
    Dwarf_Die function;
    if (!target_of(site, &function)) {
        note_way(s);
        return;
    }
    const psim_code code = code_of(s, &function, info);
    if (!dwarf_function_at(code.info, code.address, &function)) {
        if (!s->callee)
            note_way(s);
    } else if (function.addr == s->callee || s->path.count == MAX_JUMPS || ++s->steps > MAX_STEPS) {
        note_way(s);
    } else {
        follow_jumps(s, &function, code.info, 0);
    }
}

static bool find_site(Dwarf_Die *scope, Dwarf_Addr back, unsigned depth, Dwarf_Die *site) {
    Dwarf_Die child;
    for (int more = dwarf_child(scope, &child); more == 0; more = dwarf_siblingof(&child, &child)) {
        if (is_site(&child) && end_of_site(&child) == back) {
            *site = child;
            return true;
        }
        if (is_block(&child) && depth < MAX_NESTING && dwarf_haspc(&child, back - 1) == 1 &&
            find_site(&child, back, depth + 1, site))
            return true;
    }
    return false;
}

static jump_path find_path(psim_code back, psim_code callee) {
    Dwarf_Die function, site;
    search s = {callee.info};
    if (callee.info && dwarf_function_at(callee.info, callee.address, &function))
        s.callee = function.addr;
    if (dwarf_function_at(back.info, back.address - 1, &function) &&
        find_site(&function, back.address, 0, &site))
        arrive(&s, &site, back.info);
    return s.certain;
}

void psim_debug_add_jumps(psim_code back, psim_code callee, psim_chain *chain) {
    if (!back.info)
        return;
    const uint64_t key =
        psim_mix(psim_mix(psim_mix(0, back.address), callee.address), (uintptr_t)callee.info);
    jump_path *path = psim_map_get(&back.info->jumps, key);
    if (!path) {
        path = malloc(sizeof *path);
        if (!path || !psim_map_put(&back.info->jumps, key, path)) {
            free(path);
            return;
        }
        *path = find_path(back, callee);
    }
    for (unsigned i = path->count; i > 0; i--)
        psim_debug_add_calls(path->at[i - 1].info, path->at[i - 1].address, chain);
}
