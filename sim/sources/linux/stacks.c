#include "sim/sources/linux/stacks.h"

#include "sim/sources/linux/stack_file.h"
#include "sim/stacks/debug_info.h"
#include "sim/support/words.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_HELD = 128 };

typedef struct {
    const char *path;
    uint64_t stamp;
    int fd; /* or -1 */
    bool was_read;
    psim_debug_info *info; /* or NULL */
} module;

struct program_stacks {
    psim_stack_reader reader; /* first, so that it leads back here */
    int fd;
    psim_book book;
    psim_map modules; /* by path and stamp */
    psim_map known;   /* by id: a stack, or this struct for none */
    unsigned held;
};

/* The program can write anything to the file, so each item is checked. */
typedef struct {
    size_t size, next;
    stack_item item;
    const char *text;
    char bytes[STACK_RECORD_SIZE];
} record;

static void read_record(const program_stacks *stacks, uint32_t id, record *into) {
    const ssize_t size = id ? pread(stacks->fd, into->bytes, sizeof into->bytes, id) : 0;
    into->size = size > 0 ? (size_t)size : 0;
    into->next = 0;
}

static bool next_item(record *from) {
    if (from->size - from->next < sizeof from->item)
        return false;
    memcpy(&from->item, from->bytes + from->next, sizeof from->item);
    from->next += sizeof from->item;
    from->text = from->bytes + from->next;
    const size_t size = from->item.text_size;
    if (from->item.kind == STACK_END || size == 0 || size > from->size - from->next)
        return false;
    from->next += size;
    return from->text[size - 1] == '\0';
}

/* The record itself, or the one that Python's leads to. */
static void read_machine_code(const program_stacks *stacks, uint32_t id, record *into) {
    read_record(stacks, id, into);
    if (next_item(into) && into->item.kind == STACK_INNER)
        read_record(stacks, (uint32_t)into->item.value, into);
    into->next = 0;
}

/* ---- The program's files ---- */

/* libc and the like, whose debug files may be installed too; and Python's own extensions. */
static bool is_foreign(const char *path) {
    static const char *const globs[] = {"/usr/lib/*", "/usr/lib64/*",    "/lib/*",
                                        "/lib64/*",   "*/lib/python3.*", "*-packages/*"};
    for (size_t i = 0; i < PSIM_COUNT(globs); i++)
        if (psim_glob_match(globs[i], path))
            return true;
    return false;
}

static module *module_of(program_stacks *stacks, const record *from) {
    const uint64_t key = psim_mix(psim_text_key(from->text), from->item.value);
    module *found = psim_map_get(&stacks->modules, key);
    if (found)
        return found;
    found = malloc(sizeof *found);
    if (!found || !psim_map_put(&stacks->modules, key, found)) {
        free(found);
        return NULL;
    }
    const char *path = psim_book_path(&stacks->book, NULL, from->text);
    *found = (module){path, from->item.value, -1, .was_read = is_foreign(path)};
    return found;
}

static void let_go(program_stacks *stacks, module *file) {
    close(file->fd);
    file->fd = -1;
    stacks->held--;
}

/* Another build's lines would be wrong ones. */
static bool hold(program_stacks *stacks, module *file) {
    if (file->fd < 0) {
        file->fd = open(file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        stacks->held += file->fd >= 0;
    }
    struct stat status;
    if (file->fd >= 0 && (fstat(file->fd, &status) != 0 || STACK_STAMP(status) != file->stamp))
        let_go(stacks, file);
    return file->fd >= 0;
}

static psim_debug_info *info_of(program_stacks *stacks, module *file) {
    if (file && !file->was_read && hold(stacks, file)) {
        file->info = psim_debug_open(&stacks->book, file->fd, file->path);
        if (!file->info)
            let_go(stacks, file);
    }
    if (file)
        file->was_read = true;
    return file ? file->info : NULL;
}

void stacks_hold_files(program_stacks *stacks, uint32_t id) {
    record from;
    read_machine_code(stacks, id, &from);
    while (stacks->held < MOST_HELD && next_item(&from)) {
        module *file = from.item.kind == STACK_MODULE ? module_of(stacks, &from) : NULL;
        if (file && !file->was_read && file->fd < 0)
            hold(stacks, file);
    }
}

/* ---- Lines ---- */

static void add_addresses(program_stacks *stacks, record *from, psim_chain *chain) {
    psim_debug_info *info = NULL;
    psim_code callee = {0};
    while (next_item(from)) {
        if (from->item.kind == STACK_MODULE) {
            info = info_of(stacks, module_of(stacks, from));
        } else if (from->item.kind == STACK_ADDRESS) {
            psim_debug_add_jumps((psim_code){info, from->item.value}, callee, chain);
            callee = (psim_code){info, from->item.value - 1}; /* within the call */
            psim_debug_add_calls(info, callee.address, chain);
        }
    }
}

static void add_python(program_stacks *stacks, record *from, psim_chain *chain) {
    const char *file = NULL;
    while (next_item(from)) {
        if (from->item.kind == STACK_SCRIPT)
            file = psim_book_path(&stacks->book, NULL, from->text);
        else if (from->item.kind == STACK_FUNCTION)
            psim_chain_add(chain, (psim_call){file, psim_book_text(&stacks->book, from->text),
                                              (unsigned)from->item.value});
    }
}

static const psim_stack *look_up(program_stacks *stacks, uint32_t id) {
    psim_chain chain;
    chain.count = 0;
    record from;
    read_machine_code(stacks, id, &from);
    add_addresses(stacks, &from, &chain);
    read_record(stacks, id, &from);
    add_python(stacks, &from, &chain);
    return psim_book_stack(&stacks->book, &chain);
}

static const psim_stack *read_stack(psim_stack_reader *reader, uint32_t id) {
    program_stacks *stacks = (program_stacks *)reader;
    const void *known = psim_map_get(&stacks->known, id);
    if (!known) {
        known = look_up(stacks, id);
        known = known ? known : stacks;
        psim_map_put(&stacks->known, id, (void *)known);
    }
    return known == stacks ? NULL : known;
}

static void free_module(void *value) {
    module *file = value;
    psim_debug_close(file->info);
    if (file->fd >= 0)
        close(file->fd);
    free(file);
}

static void free_stacks(psim_stack_reader *reader) {
    program_stacks *stacks = (program_stacks *)reader;
    psim_map_free(&stacks->modules, free_module);
    psim_map_free(&stacks->known, NULL);
    psim_book_close(&stacks->book);
    close(stacks->fd);
    free(stacks);
}

/* The file starts with a byte, so that no record has the id 0. */
program_stacks *stacks_start(psim_board *board, const run_folder *folder) {
    char path[FOLDER_NAME_SIZE];
    snprintf(path, sizeof path, "%s/" LINK_STACKS, folder->path);
    program_stacks *stacks = malloc(sizeof *stacks);
    const int fd =
        stacks && folder_put(folder, LINK_STACKS, "", 1) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (fd < 0) {
        free(stacks);
        return NULL;
    }
    *stacks = (program_stacks){{read_stack, free_stacks}, fd};
    psim_book_open(&stacks->book);
    psim_board_read_stacks(board, &stacks->reader);
    return stacks;
}
