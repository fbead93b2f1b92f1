/* The program's memory, at addresses that may be bad: a system call would fail, and not crash. */
#include "sim/sources/linux/preload/preload.h"

#include <sys/syscall.h>
#include <unistd.h>

/* No machine has smaller pages. */
enum { PAGE = 4096 };

typedef uint64_t __attribute__((may_alias, aligned(1))) loose_word;

/* The kernel fetches a signal set before it finds that the rest of the call makes no sense. */
static bool page_is_readable(uint64_t page) {
    if (page == (uintptr_t)__builtin_frame_address(0) / PAGE)
        return true;
    const int saved = errno;
    const bool readable =
        page && REAL(syscall)(SYS_rt_sigprocmask, -1, (uintptr_t)(page * PAGE), NULL, _NSIG / 8) &&
        errno == EINVAL;
    errno = saved;
    return readable;
}

/* Not memcpy(), in which a sanitizer of the program's would check the buffers. */
static void copy(char *to, const volatile char *from, size_t size) {
    size_t done = 0;
    for (; done + sizeof(loose_word) <= size; done += sizeof(loose_word))
        *(loose_word *)(to + done) = *(const volatile loose_word *)(from + done);
    for (; done < size; done++)
        to[done] = from[done];
}

bool memory_read(void *bytes, uint64_t address, size_t size) {
    if (address + size < address)
        return false;
    for (uint64_t page = address / PAGE; size && page <= (address + size - 1) / PAGE; page++)
        if (!page_is_readable(page))
            return false;
    copy(bytes, as_pointer(address), size);
    return true;
}
