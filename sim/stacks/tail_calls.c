/* The calls that an optimiser turned into jumps, from DWARF's list of each function's call sites.
 */
#include "sim/stacks/dwarf_file.h"

#include <gelf.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_JUMPS = 6, MAX_NESTING = 64, MAX_STEPS = 200 };

typedef struct {
    unsigned count;
    Dwarf_Addr at[MAX_JUMPS]; /* within each jump, the outermost first */
} jump_path;

typedef struct {
    psim_debug_info *info;
    const void *callee; /* its entry in the DWARF, or NULL if it has none */
    jump_path path;
    jump_path certain; /* the start that all the ways so far share */
    unsigned ways, steps;
} search;

typedef void site_visitor(search *s, Dwarf_Die *site, Dwarf_Addr wanted);

static void visit_sites(search *s, Dwarf_Die *scope, unsigned depth, site_visitor *visit,
                        Dwarf_Addr wanted) {
    Dwarf_Die child;
    for (int more = dwarf_child(scope, &child); more == 0; more = dwarf_siblingof(&child, &child)) {
        const int tag = dwarf_tag(&child);
        if (tag == DW_TAG_call_site || tag == DW_TAG_GNU_call_site)
            visit(s, &child, wanted);
        else if (tag != DW_TAG_subprogram && depth < MAX_NESTING)
            visit_sites(s, &child, depth + 1, visit, wanted);
    }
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
    return PSIM_ELSEWHERE;
}

/* Where a site leads: an address, PSIM_ELSEWHERE, or 0 if it goes through a pointer. */
static Dwarf_Addr target_of(search *s, Dwarf_Die *site) {
    Dwarf_Attribute attribute;
    Dwarf_Die target;
    if (!(dwarf_attr(site, DW_AT_call_origin, &attribute) ||
          dwarf_attr(site, DW_AT_abstract_origin, &attribute)) ||
        !dwarf_formref_die(&attribute, &target) || dwarf_tag(&target) != DW_TAG_subprogram)
        return 0;
    Dwarf_Addr base, start, end;
    if (dwarf_ranges(&target, 0, &base, &start, &end) > 0 && start)
        return start;
    const char *name =
        dwarf_formstring(dwarf_attr_integrate(&target, DW_AT_linkage_name, &attribute));
    name = name ? name : dwarf_diename(&target);
    return name ? symbol_address(s->info->elf, name) : 0;
}

static void arrive(search *s, Dwarf_Addr target);

static void follow_jump(search *s, Dwarf_Die *site, Dwarf_Addr unused) {
    (void)unused;
    if (!dwarf_hasattr(site, DW_AT_call_tail_call) && !dwarf_hasattr(site, DW_AT_GNU_tail_call))
        return;
    const Dwarf_Addr start = address_in(site, DW_AT_call_pc);
    s->path.at[s->path.count++] = start ? start : end_of_site(site) - 1;
    arrive(s, target_of(s, site));
    s->path.count--;
}

static void note_way(search *s) {
    if (s->ways++ == 0)
        s->certain = s->path;
    unsigned shared = 0;
    while (shared < s->certain.count && shared < s->path.count &&
           s->certain.at[shared] == s->path.at[shared])
        shared++;
    s->certain.count = shared;
}

/* A jump through a pointer may lead anywhere, and so may one that is too far to follow. */
static void arrive(search *s, Dwarf_Addr target) {
    Dwarf_Die function;
    if (!target || !dwarf_function_at(s->info, target, &function)) {
        if (!target || !s->callee)
            note_way(s);
    } else if (function.addr == s->callee || s->path.count == MAX_JUMPS || ++s->steps > MAX_STEPS) {
        note_way(s);
    } else {
        visit_sites(s, &function, 0, follow_jump, 0);
    }
}

static void follow_call(search *s, Dwarf_Die *site, Dwarf_Addr return_address) {
    if (end_of_site(site) == return_address)
        arrive(s, target_of(s, site));
}

static jump_path find_path(psim_debug_info *info, Dwarf_Addr return_address, Dwarf_Addr callee) {
    Dwarf_Die caller, reached;
    search s = {info, dwarf_function_at(info, callee, &reached) ? reached.addr : NULL};
    if (dwarf_function_at(info, return_address - 1, &caller))
        visit_sites(&s, &caller, 0, follow_call, return_address);
    return s.certain;
}

void psim_debug_add_jumps(psim_debug_info *info, uint64_t return_address, uint64_t callee,
                          psim_chain *chain) {
    if (!info)
        return;
    const uint64_t key = psim_mix(psim_mix(0, return_address), callee);
    jump_path *path = psim_map_get(&info->jumps, key);
    if (!path) {
        path = malloc(sizeof *path);
        if (!path || !psim_map_put(&info->jumps, key, path)) {
            free(path);
            return;
        }
        *path = find_path(info, return_address, callee);
    }
    for (unsigned i = path->count; i > 0; i--)
        psim_debug_add_calls(info, path->at[i - 1], chain);
}
