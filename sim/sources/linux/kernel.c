#include "sim/sources/linux/kernel.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

uint64_t kernel_publish(const kernel *os, uint64_t t) {
    uint64_t seen = os->clock->now;
    while (seen < t && !atomic_compare_exchange_weak(&os->clock->now, &seen, t))
        ;
    return seen < t ? t : seen;
}

static void advance_board(kernel *os, uint64_t t) {
    if (t > kernel_now(os))
        psim_advance(os->board, t < PACE_LIMIT ? PSIM_NS(t) : PSIM_NEVER);
    gpio_settle(os);
}

/* The clock is read before the lane, so no entry that comes later is for an earlier time. */
void kernel_advance(kernel *os, uint64_t t) {
    t = kernel_publish(os, psim_max(t, kernel_now(os)));
    queued_run(os);
    advance_board(os, t);
}

/* A socket whose buffer is over a quarter full is not ready for writing, to poll, select and epoll
 * alike. So the program's end gets a packet that we never take. */
static void make_unwritable(int socket) {
    static const char ballast[4096];
    const int size = sizeof ballast; /* which the kernel doubles */
    const struct timeval never_wait = {.tv_usec = 1};
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
    setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &never_wait, sizeof never_wait);
    send(socket, ballast, sizeof ballast, MSG_DONTWAIT | MSG_NOSIGNAL);
}

open_file *kernel_open(kernel *os, caller *from, link_kind kind, int access) {
    link_file name = {
        .family = AF_UNIX, .kind = (uint8_t)kind, .access = (uint8_t)access, .id = ++os->last_id};
    memcpy(name.mark, LINK_MARK, sizeof name.mark);
    memcpy(name.token, os->token, sizeof name.token);
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return NULL;
    from->new_fd = ends[1];
    open_file *file = NULL;
    if (bind(ends[1], (const struct sockaddr *)&name, sizeof name) == 0)
        file = calloc(1, sizeof *file);
    if (!file) {
        close(ends[0]);
        return NULL;
    }
    /* poll() then finds the device ready, as it does the real one, and a read that bypasses the
     * library ends at once. */
    if (!link_has_events(kind))
        shutdown(ends[0], SHUT_WR);
    else
        make_unwritable(ends[1]);
    locks_init(file->locks, LINK_LOCK_FAMILIES);
    file->next = os->files;
    file->id = name.id;
    file->kind = kind;
    file->socket = ends[0];
    file->is_inlet =
        access != O_RDONLY && (kind == LINK_I2C || kind == LINK_SPI || kind == LINK_SYSFS);
    os->clock->inlets += file->is_inlet;
    if (file->is_inlet)
        epoll_ctl(os->inlets, EPOLL_CTL_ADD, file->socket,
                  &(struct epoll_event){.events = EPOLLIN});
    memcpy(file->opener, from->call.program, sizeof file->opener);
    os->files = file;
    return file;
}

void kernel_release(kernel *os, open_file *file) {
    open_file **link = &os->files;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    bool spi_in_use = false;
    for (const open_file *other = os->files; other; other = other->next)
        spi_in_use = spi_in_use || other->kind == LINK_SPI;
    if (!spi_in_use)
        spi_last_close(os);
    gpio_release(os, file);
    locks_close(file->locks, LINK_LOCK_FAMILIES);
    os->clock->inlets -= file->is_inlet;
    close(file->socket);
    free(file);
}

bool kernel_post(const open_file *file, const void *record, size_t size) {
    return send(file->socket, record, size, MSG_DONTWAIT | MSG_NOSIGNAL) >= 0;
}

static long dispatch(kernel *os, open_file *file, caller *from) {
    const bool control = from->call.operation == LINK_IOCTL;
    switch (file->kind) {
    case LINK_I2C:
        return control ? i2c_ioctl(os, file, from) : i2c_read_write(os, file, from);
    case LINK_SPI:
        return control ? spi_ioctl(os, from) : spi_read_write(os, from);
    case LINK_MCU:
        return control ? mcu_ioctl(os, from) : -EINVAL;
    case LINK_SYSFS:
        return sysfs_call(os, &file->sysfs, from);
    case LINK_TIMER:
        return control ? timer_ioctl(file, from, kernel_now(os)) : -EINVAL;
    default:
        return control ? gpio_ioctl(os, file, from) : -EINVAL;
    }
}

static long open_by_kind(kernel *os, caller *from) {
    const uint32_t kind = from->call.command;
    if (kind == LINK_SYSFS)
        return sysfs_open(os, from);
    if (kind >= LINK_DEVICE_COUNT && kind != LINK_TIMER)
        return -ENODEV;
    if (kind == LINK_MCU)
        gpio_drop_defaults(os);
    os->account->opened_a_bus |= kind == LINK_I2C || kind == LINK_SPI;
    return kernel_open(os, from, (link_kind)kind, (int)(from->call.size & O_ACCMODE)) ? 0 : -errno;
}

/* The other errors come from the bus, which has diagnostics of its own. */
static void note_refusal(const kernel *os, link_kind kind, long result) {
    if ((kind == LINK_I2C || kind == LINK_SPI) &&
        (result == -EMSGSIZE || result == -EINVAL || result == -EFAULT || result == -EAFNOSUPPORT ||
         result == -EOPNOTSUPP))
        account_raise(os->account, LINUX_REFUSED, "the %s device refused a call: %s",
                      kind == LINK_I2C ? "I2C" : "SPI", strerror((int)-result));
}

/* In ns. The first is about what a GPIO call takes on a small Linux board: it gives a reset pulse
 * its 5 us, and keeps I2C that is bit-banged without delays within Standard mode. The second is a
 * dozen or so clocks of a microcontroller. */
uint64_t kernel_call_time(const kernel *os, const open_file *file) {
    enum { ON_LINUX = 5000, ON_MCU = 100 };
    return os->call_time ? os->call_time : file && file->kind == LINK_MCU ? ON_MCU : ON_LINUX;
}

static open_file *file_called(const kernel *os, const caller *from) {
    open_file *file = os->files;
    while (file && file->id != from->call.file)
        file = file->next;
    return file;
}

/* A call that was paid for may have had to wait for another thread's. */
static uint64_t when_it_acts(const kernel *os, const open_file *file, const link_call *call) {
    const uint64_t cost = kernel_call_time(os, file);
    return call->paid_until ? psim_max(call->paid_until, os->last_end + cost)
                            : kernel_now(os) + cost;
}

/* A call that --until has overtaken would act early, and so make a pulse that is too short. */
static long act(kernel *os, open_file *file, caller *from) {
    if (psim_board_stopped(os->board))
        return -ENODEV;
    if (os->stacks && from->call.stack > os->newest_stack) {
        os->newest_stack = from->call.stack;
        stacks_hold_files(os->stacks, from->call.stack);
    }
    psim_board_set_origin(os->board, from->call.program, ++os->calls, from->call.stack);
    long result = -ENODEV;
    if (from->call.operation == LINK_OPEN) {
        result = open_by_kind(os, from);
    } else if (file) {
        result = dispatch(os, file, from);
        note_refusal(os, file->kind, result);
        line_use_note(&os->account->lines, os->board, os->gpio.drive);
    }
    os->last_end = kernel_now(os);
    return result;
}

long kernel_call(kernel *os, caller *from) {
    open_file *file = file_called(os, from);
    if (from->call.operation == LINK_LOCK)
        return file ? locks_lend(os, file, from) : -ENODEV;
    if (from->call.operation == LINK_SEEK)
        return file && file->kind == LINK_SYSFS ? sysfs_call(os, &file->sysfs, from) : -ESPIPE;
    kernel_advance(os, 0);
    kernel_advance(os, when_it_acts(os, file, &from->call));
    const long result = act(os, file, from);
    kernel_advance(os, 0);
    return result;
}

void kernel_run_queued(kernel *os, caller *from) {
    open_file *file = file_called(os, from);
    advance_board(os, when_it_acts(os, file, &from->call));
    act(os, file, from);
}
