/* The program's memory, at addresses that may be bad: a system call would fail, and not crash. */
#include "sim/sources/linux/preload/preload.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

/* No machine has smaller pages. */
enum { PAGE = 4096 };
enum { NO_LOCK_HAS_THIS = 0x7A5 };

typedef uint64_t __attribute__((may_alias, aligned(1))) loose_word;

static bool faults(long result) {
    return result < 0 && errno == EFAULT;
}

/* The kernel fetches a signal set before it finds that the rest of the call makes no sense. */
static bool is_readable(uint64_t address) {
    const uintptr_t set = (uintptr_t)(address & ~(uint64_t)(_NSIG / 8 - 1));
    return set && !faults(REAL(syscall)(SYS_rt_sigprocmask, -1, set, NULL, _NSIG / 8));
}

/* The kernel adds 0 to the word, atomically. It would wake a waiter on the word only if that
 * held a value which no lock has. */
static bool is_writable(uint64_t address) {
    static uint32_t unused;
    const uintptr_t word = (uintptr_t)(address & ~(uint64_t)(sizeof unused - 1));
    return !faults(REAL(syscall)(SYS_futex, &unused, FUTEX_WAKE_OP_PRIVATE, 0, 0L, word,
                                 FUTEX_OP(FUTEX_OP_ADD, 0, FUTEX_OP_CMP_EQ, NO_LOCK_HAS_THIS)));
}

/* Most arguments are on the stack, in the page that we are using ourselves. */
static bool all_pages(bool (*is_good)(uint64_t), uint64_t address, size_t size) {
    const uint64_t end = address + size, own_page = (uintptr_t)__builtin_frame_address(0) / PAGE;
    if (address / PAGE == own_page && (end - 1) / PAGE == own_page)
        return true;
    const int saved = errno;
    bool good = end >= address && end <= UINTPTR_MAX - PAGE;
    for (; good && address < end; address += PAGE - address % PAGE)
        good = address / PAGE == own_page || is_good(address);
    errno = saved;
    return good;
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
    const bool good = all_pages(is_readable, address, size);
    if (good)
        copy(bytes, as_pointer(address), size);
    return good;
}

bool memory_write(uint64_t address, const void *bytes, size_t size) {
    const bool good = all_pages(is_writable, address, size);
    if (good)
        copy(as_pointer(address), bytes, size);
    return good;
}
