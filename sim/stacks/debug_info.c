#include "sim/stacks/dwarf_file.h"

#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_NESTING = 64 };

typedef struct {
    unsigned count;
    psim_call calls[]; /* the innermost first */
} known_calls;

static Elf_Data *line_tables(Elf *elf) {
    size_t names = 0;
    elf_getshdrstrndx(elf, &names);
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        const char *name =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
        if (name && strcmp(name, ".debug_line") == 0)
            return elf_getdata(section, NULL);
    }
    return NULL;
}

/* The lines of code that the linker dropped start at address 0, and libdw would shuffle them among
 * those of the real code there. In our copy of the tables, they are moved out of the way. */
static void move_dropped_lines(Elf *elf) {
    const uint8_t size = gelf_getclass(elf) == ELFCLASS64 ? 8 : 4;
    const uint8_t at_zero[3 + 8] = {0, (uint8_t)(1 + size), DW_LNE_set_address};
    const Elf_Data *data = line_tables(elf);
    uint8_t *bytes = data ? data->d_buf : NULL;
    for (size_t i = 0; bytes && i + 3 + size <= data->d_size; i++)
        if (bytes[i + 1] == at_zero[1] && memcmp(bytes + i, at_zero, 3U + size) == 0)
            memset(bytes + i + 3, 0xF0, size);
}

static bool read_units(psim_debug_info *info) {
    info->dwarf = info->elf ? dwarf_begin_elf(info->elf, DWARF_C_READ, NULL) : NULL;
    if (!info->dwarf || !dwarf_list_units(info))
        return false;
    move_dropped_lines(info->elf);
    return true;
}

/* Nothing is mapped, so a file that is rewritten meanwhile cannot crash us. */
static bool begin(psim_debug_info *info, const char *path) {
    if (read_units(info))
        return true;
    dwarf_end(info->dwarf);
    info->dwarf = NULL;
    info->units.count = 0;
    info->separate_fd = dwarf_find_separate(info->elf, path);
    if (info->separate_fd < 0)
        return false;
    elf_end(info->elf);
    info->elf = elf_begin(info->separate_fd, ELF_C_READ, NULL);
    return read_units(info);
}

psim_debug_info *psim_debug_open(psim_book *book, int fd, const char *path) {
    psim_debug_info *info = malloc(sizeof *info);
    if (!info)
        return NULL;
    elf_version(EV_CURRENT);
    *info = (psim_debug_info){book, elf_begin(fd, ELF_C_READ, NULL), -1};
    if (info->elf && begin(info, path))
        return info;
    psim_debug_close(info);
    return NULL;
}

void psim_debug_close(psim_debug_info *info) {
    if (!info)
        return;
    psim_map_free(&info->calls, free);
    psim_map_free(&info->jumps, free);
    for (size_t i = 0; i < info->units.count; i++)
        free(info->units.items[i].functions.items);
    free(info->units.items);
    dwarf_end(info->dwarf);
    elf_end(info->elf);
    if (info->separate_fd >= 0)
        close(info->separate_fd);
    free(info);
}

static Dwarf_Word number(Dwarf_Die *die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word value;
    return dwarf_formudata(dwarf_attr(die, name, &attribute), &value) == 0 ? value : 0;
}

static psim_call place(psim_debug_info *info, dwarf_unit *unit, const char *file, unsigned line) {
    Dwarf_Attribute attribute;
    const char *base = dwarf_formstring(dwarf_attr(&unit->die, DW_AT_comp_dir, &attribute));
    return (psim_call){.file = file ? psim_book_path(info->book, base, file) : NULL, .line = line};
}

static psim_call call_site(psim_debug_info *info, dwarf_unit *unit, Dwarf_Die *inlined) {
    Dwarf_Files *files;
    if (dwarf_getsrcfiles(&unit->die, &files, NULL) != 0)
        return (psim_call){0};
    return place(info, unit, dwarf_filesrc(files, number(inlined, DW_AT_call_file), NULL, NULL),
                 (unsigned)number(inlined, DW_AT_call_line));
}

static psim_call own_line(psim_debug_info *info, dwarf_unit *unit, Dwarf_Addr address) {
    Dwarf_Line *row = dwarf_getsrc_die(&unit->die, address);
    int line;
    if (!row || dwarf_lineno(row, &line) != 0)
        return (psim_call){0};
    return place(info, unit, dwarf_linesrc(row, NULL, NULL), (unsigned)line);
}

/* Moves `scope` to its child that covers `address`. */
static bool descend(Dwarf_Die *scope, Dwarf_Addr address) {
    Dwarf_Die child;
    for (int more = dwarf_child(scope, &child); more == 0; more = dwarf_siblingof(&child, &child)) {
        if (dwarf_haspc(&child, address) == 1) {
            *scope = child;
            return true;
        }
    }
    return false;
}

static known_calls *look_up(psim_debug_info *info, Dwarf_Addr address) {
    Dwarf_Die functions[MAX_NESTING]; /* the outermost first */
    dwarf_unit *unit = dwarf_function_at(info, address, &functions[0]);
    unsigned count = unit != NULL;
    if (unit)
        for (Dwarf_Die scope = functions[0]; count < MAX_NESTING && descend(&scope, address);)
            if (dwarf_tag(&scope) == DW_TAG_inlined_subroutine)
                functions[count++] = scope;
    known_calls *known = malloc(sizeof *known + count * sizeof(psim_call));
    if (!known)
        return NULL;
    known->count = count;
    for (unsigned i = 0; i < count; i++) {
        known->calls[i] =
            i == 0 ? own_line(info, unit, address) : call_site(info, unit, &functions[count - i]);
        known->calls[i].function = dwarf_function_name(info, functions[count - 1 - i]);
    }
    return known;
}

void psim_debug_add_calls(psim_debug_info *info, uint64_t address, psim_chain *chain) {
    if (!info)
        return;
    known_calls *known = psim_map_get(&info->calls, address);
    if (!known) {
        known = look_up(info, address);
        if (!known || !psim_map_put(&info->calls, address, known)) {
            free(known);
            return;
        }
    }
    for (unsigned i = 0; i < known->count; i++)
        psim_chain_add(chain, known->calls[i]);
}
