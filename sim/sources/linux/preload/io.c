/* read, write and ioctl on the server's files. A descriptor is known by its socket address, so
 * there is no table to keep in step with dup, close, fork and exec. */
#include "panelsim_mcu.h"
#include "sim/sources/linux/preload/preload.h"
#include "sim/sources/linux/preload/stacks.h"

#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

bool file_of(int fd, link_file *file) {
    const int saved = errno;
    socklen_t size = sizeof *file;
    const bool named = REAL(syscall)(SYS_getsockname, fd, file, &size) == 0;
    errno = saved;
    return named && size == sizeof *file && file->family == AF_UNIX &&
           memcmp(file->mark, LINK_MARK, sizeof file->mark) == 0;
}

long file_call(const link_file *file, link_call call, size_t send_size) {
    if (!this_run()->active || memcmp(file->token, this_run()->token, LINK_TOKEN_SIZE) != 0)
        return fail(ENODEV);
    call.file = file->id;
    call.stack = stack_id();
    return queue_call(&call) ? 0 : link_request(call, send_size);
}

/* Events wait in the socket, one to a packet. Only the first may be waited for. */
static ssize_t read_events(int fd, char *bytes, size_t size) {
    clock_spend(CLOCK_GLANCE);
    const ssize_t each = recv(fd, NULL, 0, MSG_PEEK | MSG_TRUNC);
    if (each <= 0)
        return each < 0 && errno != ECONNRESET ? -1 : fail(ENODEV);
    if (size < (size_t)each)
        return fail(EINVAL);
    size_t done = 0;
    while (size - done >= (size_t)each && recv(fd, bytes + done, (size_t)each, MSG_DONTWAIT) > 0)
        done += (size_t)each;
    return done ? (ssize_t)done : -1;
}

static ssize_t read_timer(int fd, void *bytes, size_t size) {
    uint64_t total;
    if (size < sizeof total)
        return fail(EINVAL);
    if (read_events(fd, (char *)&total, sizeof total) < 0)
        return -1;
    for (uint64_t more; recv(fd, &more, sizeof more, MSG_DONTWAIT) > 0;)
        total += more;
    memcpy(bytes, &total, sizeof total);
    return sizeof total;
}

EXPORT ssize_t read(int fd, void *bytes, size_t size) {
    link_file file;
    if (!file_of(fd, &file))
        return REAL(read)(fd, bytes, size);
    if (file.access == O_WRONLY)
        return fail(EBADF);
    switch (file.kind) {
    case LINK_TIMER:
        return read_timer(fd, bytes, size);
    case LINK_GPIO_CHIP: /* its size depends on the ABI, so the kernel too waits for an event first
                          */
        return read_events(fd, bytes, size);
    case LINK_GPIO_EVENT:
        return size < sizeof(struct gpioevent_data) ? fail(EINVAL) : read_events(fd, bytes, size);
    case LINK_GPIO_LINES:
        return size < sizeof(struct gpio_v2_line_event) ? fail(EINVAL)
                                                        : read_events(fd, bytes, size);
    default:
        return file_call(
            &file, (link_call){.operation = LINK_READ, .address = (uintptr_t)bytes, .size = size},
            0);
    }
}

EXPORT ssize_t __read_chk(int fd, void *bytes, size_t size, size_t room) {
    return size > room ? REAL(__read_chk)(fd, bytes, size, room) : read(fd, bytes, size);
}

EXPORT ssize_t write(int fd, const void *bytes, size_t size) {
    link_file file;
    if (!file_of(fd, &file))
        return REAL(write)(fd, bytes, size);
    if (file.access == O_RDONLY)
        return fail(EBADF);
    const link_call call = {.operation = LINK_WRITE, .address = (uintptr_t)bytes, .size = size};
    return file_call(&file, call, size);
}

/* These drivers have no vectored I/O, so the kernel makes one call of each piece. */
static ssize_t piece_by_piece(int fd, const struct iovec *pieces, int count, bool reading) {
    ssize_t total = 0;
    if (count < 0 || count > IOV_MAX)
        return fail(EINVAL);
    for (const struct iovec *piece = pieces; piece < pieces + count; piece++) {
        if (piece->iov_len == 0)
            continue;
        const ssize_t done = reading ? read(fd, piece->iov_base, piece->iov_len)
                                     : write(fd, piece->iov_base, piece->iov_len);
        if (done < 0)
            return total ? total : -1;
        total += done;
        if ((size_t)done < piece->iov_len)
            break;
    }
    return total;
}

EXPORT ssize_t readv(int fd, const struct iovec *pieces, int count) {
    link_file file;
    return file_of(fd, &file) ? piece_by_piece(fd, pieces, count, true)
                              : REAL(readv)(fd, pieces, count);
}

EXPORT ssize_t writev(int fd, const struct iovec *pieces, int count) {
    link_file file;
    return file_of(fd, &file) ? piece_by_piece(fd, pieces, count, false)
                              : REAL(writev)(fd, pieces, count);
}

EXPORT int ioctl(int fd, unsigned long request, ...) {
    va_list more;
    va_start(more, request);
    void *argument = va_arg(more, void *);
    va_end(more);

    const uint32_t command = (uint32_t)request; /* the kernel drops the rest too */
    link_file file;
    if (command == FIOCLEX || command == FIONCLEX || command == FIONBIO || !file_of(fd, &file))
        return REAL(ioctl)(fd, request, argument);
    if (file.kind == LINK_TIMER)
        return fail(ENOTTY);
    if (file.kind == LINK_MCU && command == PSIM_MCU_GET_STACK)
        return (int)stack_id();
    if (file.kind == LINK_MCU && command == PSIM_MCU_USE_STACK) {
        stack_stand_in((uint32_t)(uintptr_t)argument);
        return 0;
    }
    const link_call call = {
        .operation = LINK_IOCTL, .command = command, .address = (uintptr_t)argument};
    return (int)file_call(&file, call, _IOC_DIR(command) & _IOC_WRITE ? _IOC_SIZE(command) : 0);
}
