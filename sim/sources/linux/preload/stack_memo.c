#include "sim/sources/linux/preload/stacks.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

_Atomic uint64_t memos[(1 << MEMO_BITS) + MEMO_PROBES];
_Atomic uint64_t memo_seed = 1;
_Atomic bool memo_closed;

void memo_put(uint64_t key, uint32_t value) {
    _Atomic uint64_t *place = memo_home(key);
    for (int i = 0; i < MEMO_PROBES; i++) {
        const uint64_t memo = memo_home(key)[i];
        if (!memo || memo >> 32 == memo_tag(key)) {
            place += i;
            break;
        }
    }
    *place = (uint64_t)memo_tag(key) << 32 | value;
}

EXPORT int dlclose(void *handle) {
    const int result = REAL(dlclose)(handle);
    memo_seed = memo_mix(memo_seed, UINT32_MAX);
    return result;
}

static void *_Atomic spare_scratch;

void *scratch_take(void) {
    void *scratch = atomic_exchange(&spare_scratch, NULL);
    if (!scratch)
        scratch =
            mmap(NULL, SCRATCH_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return scratch == MAP_FAILED ? NULL : scratch;
}

void scratch_return(void *scratch) {
    void *other = atomic_exchange(&spare_scratch, scratch);
    if (other)
        munmap(other, SCRATCH_SIZE);
}

static void add_item(stack_record *record, stack_item item, const char *folder, const char *text) {
    const size_t lead = *folder ? strlen(folder) + 1 : 0;
    item.text_size = (uint32_t)(lead + strlen(text) + 1);
    record->full |= record->size + 2 * sizeof item + item.text_size + 1 > sizeof record->bytes;
    if (record->full)
        return;
    char *at = mempcpy(record->bytes + record->size, &item, sizeof item);
    stpcpy(lead ? stpcpy(stpcpy(at, folder), "/") : at, text);
    record->size += sizeof item + item.text_size;
}

void record_add(stack_record *record, stack_item_kind kind, uint64_t value, const char *text) {
    add_item(record, (stack_item){value, kind}, "", text ? text : "");
}

void record_add_path(stack_record *record, stack_item_kind kind, uint64_t value, const char *path) {
    char folder[MOVED_PATH_SIZE] = "";
    if (*path != '/' && *path != '<' && REAL(syscall)(SYS_getcwd, folder, sizeof folder) < 0)
        *folder = '\0';
    add_item(record, (stack_item){value, kind}, folder, path);
}

/* The file is opened each time, so that the program finds no descriptor of ours in its way. */
uint32_t record_send(stack_record *record) {
    memset(record->bytes + record->size, 0, sizeof(stack_item));
    const long size = (long)(record->size + sizeof(stack_item));
    char path[sizeof this_run()->board + sizeof "/" LINK_STACKS];
    stpcpy(stpcpy(path, this_run()->folder), "/" LINK_STACKS);
    const long fd = REAL(syscall)(SYS_openat, AT_FDCWD, path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (fd < 0) {
        memo_closed = errno != EMFILE && errno != ENFILE;
        return 0;
    }
    const bool written = REAL(syscall)(SYS_write, fd, record->bytes, size) == size;
    const off64_t end = REAL(lseek64)((int)fd, 0, SEEK_CUR);
    REAL(syscall)(SYS_close, fd);
    memo_closed = !written || end < size || end > STACK_FILE_SIZE;
    return memo_closed ? 0 : (uint32_t)(end - size);
}
