/* Separate debug files, in the places where gdb looks on this machine. libdwfl's own search is not
 * used, because it also asks debuginfod servers. */
#include "sim/stacks/dwarf_file.h"

#include <elfutils/libdwelf.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define DEBUG_ROOT "/usr/lib/debug"

enum { LONGEST_ID = 64 };

/* What tells the right file from that of another build. */
typedef struct {
    const void *id;
    ssize_t id_size;
    GElf_Word crc; /* where there is no id */
} identity;

static GElf_Word crc_of(Elf *elf) {
    size_t size = 0;
    const char *bytes = elf_rawfile(elf, &size);
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++) {
        crc ^= (unsigned char)bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

static bool is_of(Elf *elf, const identity *wanted) {
    const void *id;
    if (wanted->id_size <= 0)
        return crc_of(elf) == wanted->crc;
    return dwelf_elf_gnu_build_id(elf, &id) == wanted->id_size &&
           memcmp(id, wanted->id, (size_t)wanted->id_size) == 0;
}

static int open_if_right(const char *path, const identity *wanted) {
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0)
        return -1;
    Elf *elf = elf_begin(fd, ELF_C_READ, NULL);
    const bool right = elf && is_of(elf, wanted);
    elf_end(elf);
    if (!right)
        close(fd);
    return right ? fd : -1;
}

static int open_by_id(const identity *wanted) {
    if (wanted->id_size < 2 || wanted->id_size > LONGEST_ID)
        return -1;
    char digits[2 * LONGEST_ID + 1], path[PATH_MAX];
    for (ssize_t i = 0; i < wanted->id_size; i++)
        snprintf(digits + 2 * i, 3, "%02x", ((const uint8_t *)wanted->id)[i]);
    snprintf(path, sizeof path, DEBUG_ROOT "/.build-id/%.2s/%s.debug", digits, digits + 2);
    return open_if_right(path, wanted);
}

int dwarf_find_separate(Elf *elf, const char *path) {
    static const struct {
        const char *before, *after;
    } places[] = {{"", ""}, {"", ".debug/"}, {DEBUG_ROOT, ""}};
    identity wanted = {0};
    wanted.id_size = dwelf_elf_gnu_build_id(elf, &wanted.id);
    const char *name = dwelf_elf_gnu_debuglink(elf, &wanted.crc), *slash = strrchr(path, '/');
    int fd = open_by_id(&wanted);
    for (size_t i = 0; name && fd < 0 && i < sizeof places / sizeof *places; i++) {
        char candidate[PATH_MAX];
        snprintf(candidate, sizeof candidate, "%s%.*s%s%s", places[i].before,
                 slash ? (int)(slash - path) + 1 : 0, path, places[i].after, name);
        fd = open_if_right(candidate, &wanted);
    }
    return fd;
}
