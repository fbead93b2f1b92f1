#include "sim/sources/avr/firmware.h"

#include "sim/sources/avr/startup.h"

#include <avr_eeprom.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define GIVE_FIRMWARE "give the .elf that avr-gcc linked, or the .hex that the Arduino IDE exports"

/* ---- Opening ---- */

static bool within(const firmware_file *file, uint64_t offset, uint64_t size) {
    return offset <= file->size && size <= file->size - offset;
}

static bool damaged(psim_problem *problem) {
    return psim_fail(problem, "the ELF file is truncated or damaged; build or copy it again");
}

static bool check_extents(const firmware_file *file, const GElf_Ehdr *header,
                          psim_problem *problem) {
    if (!within(file, header->e_phoff, (uint64_t)header->e_phnum * sizeof(Elf32_Phdr)) ||
        !within(file, header->e_shoff, (uint64_t)header->e_shnum * sizeof(Elf32_Shdr)))
        return damaged(problem);
    for (int i = 0; i < header->e_phnum; i++) {
        GElf_Phdr segment;
        if (!gelf_getphdr(file->elf, i, &segment) ||
            !within(file, segment.p_offset, segment.p_filesz))
            return damaged(problem);
    }
    return true;
}

static bool open_hex(firmware_file *file, unsigned *line, psim_problem *problem) {
    file->hex = malloc(sizeof *file->hex);
    FILE *stream = file->hex ? fdopen(file->fd, "r") : NULL;
    if (!stream)
        return psim_fail(problem, "out of memory");
    const bool good = hex_read(file->hex, stream, line, problem);
    fclose(stream);
    file->fd = -1;
    return good;
}

static bool check_magic(const firmware_file *file, bool *is_hex, psim_problem *problem) {
    char head[256] = {0};
    if (pread(file->fd, head, sizeof head, 0) < 0)
        return psim_fail(problem, "cannot read it: %s", strerror(errno));
    *is_hex = hex_recognise(head, sizeof head);
    if (*is_hex || memcmp(head, ELFMAG, SELFMAG) == 0)
        return true;
    if (memcmp(head, "\xFF\xFE", 2) == 0 || memcmp(head, "\xFE\xFF", 2) == 0)
        return psim_fail(problem, "it is UTF-16 text; Intel HEX must be saved as ASCII");
    return psim_fail(problem, "not AVR firmware: it is %s; " GIVE_FIRMWARE,
                     file->size ? "not an ELF file or Intel HEX" : "empty");
}

static bool open_checked(firmware_file *file, unsigned *line, psim_problem *problem) {
    struct stat status;
    file->fd = open(file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file->fd < 0 || fstat(file->fd, &status) != 0)
        return psim_fail(problem, "cannot open it: %s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return psim_fail(problem, "not AVR firmware: it is %s; " GIVE_FIRMWARE,
                         S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    file->size = (size_t)status.st_size;
    bool is_hex = false;
    if (!check_magic(file, &is_hex, problem))
        return false;
    if (is_hex)
        return open_hex(file, line, problem);

    elf_version(EV_CURRENT);
    file->elf = elf_begin(file->fd, ELF_C_READ, NULL);
    GElf_Ehdr header;
    if (!file->elf || !gelf_getehdr(file->elf, &header))
        return damaged(problem);
    if (header.e_machine != EM_AVR)
        return psim_fail(problem, "not AVR firmware: it is an ELF file for another processor; "
                                  "build it with avr-gcc, or run a Linux program with "
                                  "'panelsim exec'");
    if (header.e_type != ET_EXEC)
        return psim_fail(problem, "this is an AVR object file, not firmware; link it first");
    return check_extents(file, &header, problem);
}

bool firmware_open(firmware_file *file, const char *path, psim_problem *problem) {
    *file = (firmware_file){.path = path, .fd = -1};
    unsigned line = 0;
    return open_checked(file, &line, problem) || psim_locate(problem, path, line);
}

bool firmware_from_flash(firmware_file *file, const char *path, const uint8_t *flash,
                         uint32_t end) {
    *file = (firmware_file){.path = path, .fd = -1, .hex = calloc(1, sizeof *file->hex)};
    if (!file->hex)
        return false;
    memcpy(file->hex->flash, flash, end);
    file->hex->flash_end = end;
    return true;
}

void firmware_close(firmware_file *file) {
    elf_end(file->elf);
    free(file->hex);
    if (file->fd >= 0)
        close(file->fd);
}

/* ---- Loading ---- */

/* The MCU that avr-libc's start-up code names in a note, or NULL. */
static const char *built_for(const firmware_file *file) {
    enum { NAME_AT = 33 }; /* past six memory bounds, an offset table and an empty string */
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));) {
        Elf_Data *data = elf_getdata(section, NULL);
        GElf_Nhdr note;
        size_t owner, body;
        if (!data || data->d_type != ELF_T_NHDR || !gelf_getnote(data, 0, &note, &owner, &body))
            continue;
        const char *bytes = data->d_buf;
        if (note.n_namesz == 4 && memcmp(bytes + owner, "AVR", 4) == 0 && note.n_descsz > NAME_AT &&
            memchr(bytes + body + NAME_AT, '\0', note.n_descsz - NAME_AT))
            return bytes + body + NAME_AT;
    }
    return NULL;
}

/* Revisions such as the ATmega328 and 328P differ in nothing that is simulated. */
static bool same_but_for_revision(const char *name, const char *core) {
    const size_t length = strlen(core);
    const char *rest = name + length;
    return strncmp(name, core, length) == 0 && rest[strspn(rest, "apv")] == '\0';
}

static bool check_device(const firmware_file *file, const mcu_type *type, psim_problem *problem) {
    const char *name = built_for(file);
    if (!name || same_but_for_revision(name, type->core))
        return true;
    return psim_fail(problem,
                     "built for the %.20s, but the MCU is an %s; give --mcu %.20s, or "
                     "build it with -mmcu=%s",
                     name, type->name, name, type->name);
}

static bool fits(uint64_t end, uint64_t size, const char *memory, const mcu_type *type,
                 psim_problem *problem) {
    return end <= size ||
           psim_fail(problem,
                     "too large: it needs %llu bytes of %s and the %s has %llu; "
                     "choose a larger MCU with --mcu",
                     (unsigned long long)end, memory, type->name, (unsigned long long)size);
}

static bool load_segment(const firmware_file *file, const GElf_Phdr *segment, const mcu_type *type,
                         avr_t *avr, psim_problem *problem) {
    const uint64_t at = segment->p_paddr, size = segment->p_filesz, ram = avr->ioend + 1u;
    if (segment->p_vaddr >= RAM_BASE + ram && segment->p_vaddr < EEPROM_BASE &&
        !fits(segment->p_vaddr + segment->p_memsz - RAM_BASE - ram, avr->ramend + 1u - ram, "RAM",
              type, problem))
        return false;

    uint8_t *to;
    if (at < RAM_BASE) {
        if (!fits(at + size, avr->flashend + 1u, "flash", type, problem))
            return false;
        to = avr->flash + at;
    } else if (at >= EEPROM_BASE && at < FUSE_BASE) {
        const avr_eeprom_t *eeprom = (const avr_eeprom_t *)mcu_module(avr, "eeprom", NULL);
        if (!fits(at - EEPROM_BASE + size, eeprom->size, "EEPROM", type, problem))
            return false;
        to = eeprom->eeprom + (at - EEPROM_BASE);
    } else {
        return true;
    }
    return pread(file->fd, to, size, (off_t)segment->p_offset) == (ssize_t)size || damaged(problem);
}

static bool load_segments(const firmware_file *file, const mcu_type *type, avr_t *avr,
                          uint32_t *end, psim_problem *problem) {
    GElf_Phdr segment;
    *end = 0;
    for (int i = 0; gelf_getphdr(file->elf, i, &segment); i++) {
        if (segment.p_type != PT_LOAD)
            continue;
        if (!load_segment(file, &segment, type, avr, problem))
            return false;
        const uint64_t last = segment.p_paddr + segment.p_filesz;
        if (segment.p_paddr < RAM_BASE && segment.p_filesz && last > *end)
            *end = (uint32_t)last;
    }
    GElf_Ehdr header;
    if (!gelf_getehdr(file->elf, &header) || header.e_entry >= *end || header.e_entry % 2)
        return psim_fail(problem, "it has no code at its entry point; link it with avr-gcc");
    avr->pc = avr->reset_pc = (uint32_t)header.e_entry;
    return true;
}

/* The file does not name its MCU, but the program starts its stack at the end of that one's RAM. */
static bool check_stack_top(const hex_image *image, const mcu_type *type, const avr_t *avr,
                            psim_problem *problem) {
    static const struct {
        uint32_t top;
        const char *mcu;
    } usual[] = {{0x025F, "attiny85"},   {0x02FF, "atmega48"},   {0x045F, "atmega8"},
                 {0x04FF, "atmega168"},  {0x085F, "atmega32"},   {0x08FF, "atmega328p"},
                 {0x0AFF, "atmega32u4"}, {0x10FF, "atmega644p"}, {0x21FF, "atmega2560"},
                 {0x40FF, "atmega1284p"}};
    const uint32_t top = startup_read(image->flash, image->flash_end).stack_top;
    for (size_t i = 0; top != avr->ramend && i < sizeof usual / sizeof *usual; i++)
        if (usual[i].top == top)
            return psim_fail(problem,
                             "built for an MCU whose RAM ends at 0x%04x, but the %s's ends at "
                             "0x%04x; give its name, such as --mcu %s",
                             top, type->name, avr->ramend, usual[i].mcu);
    return true;
}

/* Debian's build of Optiboot is a few bytes too long for its 512. What sticks out is dropped, if an
 * erased stretch shows that it is no part of the sketch. */
static uint32_t flash_needed(const hex_image *image, uint32_t size) {
    enum { BOOT_SIZE = 512, GAP = 16, MOST_OVER = 128 };
    if (image->flash_end <= size || image->flash_end > size + MOST_OVER)
        return image->flash_end;
    for (uint32_t at = size - BOOT_SIZE - GAP; at < size - BOOT_SIZE; at++)
        if (image->flash[at] != 0xFF)
            return image->flash_end;
    return size;
}

/* A bootloader is loaded but not run: with nothing to upload, it would only start the sketch. */
static bool load_hex(const hex_image *image, const mcu_type *type, avr_t *avr, uint32_t *end,
                     psim_problem *problem) {
    const avr_eeprom_t *eeprom = (const avr_eeprom_t *)mcu_module(avr, "eeprom", NULL);
    const uint32_t used = flash_needed(image, avr->flashend + 1);
    if (image->flash[0] == 0xFF && image->flash[1] == 0xFF)
        return psim_fail(problem,
                         "this Intel HEX file has no code at address 0%s; give the sketch's .hex",
                         image->flash_end ? ", so it may be a bootloader alone" : "");
    if (!check_stack_top(image, type, avr, problem) ||
        !fits(used, avr->flashend + 1u, "flash", type, problem) ||
        !fits(image->eeprom_end, eeprom->size, "EEPROM", type, problem))
        return false;
    memcpy(avr->flash, image->flash, used);
    memcpy(eeprom->eeprom, image->eeprom, image->eeprom_end);
    *end = used + used % 2;
    avr->pc = avr->reset_pc = 0;
    return true;
}

bool firmware_load(const firmware_file *file, const mcu_type *type, avr_t *avr, uint32_t *end,
                   psim_problem *problem) {
    if (file->hex)
        return load_hex(file->hex, type, avr, end, problem) || psim_locate(problem, file->path, 0);
    /* Of two objections, the wrong device is the cause and the size its effect. */
    const bool loaded = load_segments(file, type, avr, end, problem);
    return (check_device(file, type, problem) && loaded) || psim_locate(problem, file->path, 0);
}

/* ---- Symbols ---- */

typedef struct {
    Elf *elf;
    Elf_Data *table;
    size_t names;
    int next;
    GElf_Sym symbol;
    const char *name;
} symbol_walk;

static symbol_walk walk_symbols(const firmware_file *file) {
    for (Elf_Scn *section = NULL; (section = elf_nextscn(file->elf, section));) {
        GElf_Shdr header;
        if (gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB)
            return (symbol_walk){file->elf, elf_getdata(section, NULL), header.sh_link};
    }
    return (symbol_walk){0};
}

static bool next_in_flash(symbol_walk *walk) {
    while (walk->table && gelf_getsym(walk->table, walk->next++, &walk->symbol)) {
        const GElf_Sym *symbol = &walk->symbol;
        walk->name = elf_strptr(walk->elf, walk->names, symbol->st_name);
        if (walk->name && *walk->name && symbol->st_value < RAM_BASE &&
            symbol->st_shndx != SHN_ABS && symbol->st_shndx != SHN_UNDEF)
            return true;
    }
    return false;
}

uint32_t firmware_address(const firmware_file *file, const char *name) {
    if (file->hex) {
        const startup_facts facts = startup_read(file->hex->flash, file->hex->flash_end);
        return strcmp(name, "__bad_interrupt") == 0  ? facts.bad_interrupt
               : strcmp(name, "__stop_program") == 0 ? facts.stop_program
                                                     : FIRMWARE_NO_ADDRESS;
    }
    for (symbol_walk walk = walk_symbols(file); next_in_flash(&walk);)
        if (strcmp(walk.name, name) == 0)
            return (uint32_t)walk.symbol.st_value;
    return FIRMWARE_NO_ADDRESS;
}

/* Decodes plain and nested C++ names, and drops what the optimiser appends (".constprop.3"). */
static void readable_name(const char *symbol, char *text, size_t size) {
    size_t used = 0;
    if (strncmp(symbol, "_Z", 2) == 0) {
        const char *at = symbol + 2 + strspn(symbol + 2, "NKL");
        for (bool more = true; more && isdigit((unsigned char)*at) && used < size;) {
            char *word;
            const size_t claimed = strtoul(at, &word, 10);
            const size_t length = strnlen(word, claimed);
            used += (size_t)snprintf(text + used, size - used, "%s%.*s", used ? "::" : "",
                                     (int)length, word);
            at = word + length;
            more = symbol[2] == 'N';
        }
    }
    if (used == 0)
        snprintf(text, size, "%.*s", (int)strcspn(symbol, "."), symbol);
}

void firmware_function(const firmware_file *file, uint32_t pc, char *text, size_t size) {
    *text = '\0';
    for (symbol_walk walk = walk_symbols(file); next_in_flash(&walk);) {
        if (pc < walk.symbol.st_value || pc - walk.symbol.st_value >= walk.symbol.st_size)
            continue;
        char name[96];
        readable_name(walk.name, name, sizeof name);
        snprintf(text, size, "%s+0x%x", name, (unsigned)(pc - walk.symbol.st_value));
        return;
    }
}
