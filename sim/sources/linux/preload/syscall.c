/* libc's syscall(), through which Rust's and C++'s libraries make their timed waits. */
#include "sim/sources/linux/preload/preload.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

enum { ARGUMENT_COUNT = 6 };

static void *pointer(long argument) {
    return as_pointer((unsigned long)argument);
}

static long pass_on(long number, const long *a) {
    return REAL(syscall)(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

static long futex(long *a) {
    const int operation = (int)a[1] & FUTEX_CMD_MASK;
    const struct timespec *time = pointer(a[3]);
    if (!time || (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET))
        return pass_on(SYS_futex, a);
    const clockid_t id = a[1] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    timed_wait wait = operation == FUTEX_WAIT ? timed_wait_for(time) : timed_wait_at(id, time);
    a[3] = (long)&wait.real;
    long result;
    do
        result = pass_on(SYS_futex, a);
    while (timed_wait_end(&wait, result < 0 && errno == ETIMEDOUT));
    a[3] = 0;
    return result;
}

static long open_call(long number, const long *a, int folder, const char *path, int flags) {
    const node *item = node_at(folder, path, !(flags & O_NOFOLLOW));
    if (item)
        return node_open(item, flags);
    const long fd = path_to_open(folder, path, flags) == path ? pass_on(number, a) : fail(ENOENT);
    other_name_used(path, fd < 0);
    return fd;
}

static long file_operation(long number, const long *a) {
    link_file file;
    const int fd = (int)a[0];
    if (!file_of(fd, &file))
        return pass_on(number, a);
    switch (number) {
    case SYS_read:
        return read(fd, pointer(a[1]), (size_t)a[2]);
    case SYS_write:
        return write(fd, pointer(a[1]), (size_t)a[2]);
    case SYS_readv:
        return readv(fd, pointer(a[1]), (int)a[2]);
    case SYS_writev:
        return writev(fd, pointer(a[1]), (int)a[2]);
    case SYS_pread64:
        return pread(fd, pointer(a[1]), (size_t)a[2], a[3]);
    case SYS_pwrite64:
        return pwrite(fd, pointer(a[1]), (size_t)a[2], a[3]);
    case SYS_flock:
        return flock(fd, (int)a[1]);
    case SYS_fcntl:
        return fcntl(fd, (int)a[1], a[2]);
    default:
        return ioctl(fd, (unsigned long)a[1], a[2]);
    }
}

static long dispatch(long number, long *a) {
    switch (number) {
#ifdef SYS_open
    case SYS_open:
        return open_call(number, a, AT_FDCWD, pointer(a[0]), (int)a[1]);
#endif
    case SYS_openat:
        return open_call(number, a, (int)a[0], pointer(a[1]), (int)a[2]);
#ifdef SYS_openat2
    case SYS_openat2: /* its structure starts with the flags */
        return open_call(number, a, (int)a[0], pointer(a[1]),
                         a[2] ? (int)*(const uint64_t *)pointer(a[2]) : 0);
#endif
    case SYS_read:
    case SYS_write:
    case SYS_readv:
    case SYS_writev:
    case SYS_pread64:
    case SYS_pwrite64:
    case SYS_flock:
    case SYS_fcntl:
    case SYS_ioctl:
        return file_operation(number, a);
    case SYS_kill:
    case SYS_tkill:
    case SYS_tgkill:
    case SYS_rt_sigqueueinfo:
    case SYS_rt_tgsigqueueinfo:
    case SYS_pidfd_send_signal:
        threads_stir();
        return pass_on(number, a);
    case SYS_futex:
        return futex(a);
    case SYS_clock_gettime:
        return clock_gettime((clockid_t)a[0], pointer(a[1]));
    case SYS_nanosleep:
        return nanosleep(pointer(a[0]), pointer(a[1]));
    case SYS_clock_nanosleep: {
        const int error = clock_nanosleep((clockid_t)a[0], (int)a[1], pointer(a[2]), pointer(a[3]));
        return error ? fail(error) : 0;
    }
    default:
        return pass_on(number, a);
    }
}

EXPORT long syscall(long number, ...) {
    long arguments[ARGUMENT_COUNT];
    va_list more;
    va_start(more, number);
    for (size_t i = 0; i < ARGUMENT_COUNT; i++)
        arguments[i] = va_arg(more, long);
    va_end(more);
    return dispatch(number, arguments);
}
