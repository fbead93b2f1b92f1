/* stdio writes straight to a device's socket, and does not wait for the server. Such bytes take a
 * time that we cannot know, so nothing may read or move the clock until the server has dealt with
 * them. */
#include "sim/sources/linux/preload/preload.h"

#include <sys/epoll.h>
#include <sys/syscall.h>
#include <unistd.h>

static _Atomic int set = -1; /* of LINK_INLETS */

/* Negative if we have no set, or the program has closed it. */
static long count_ready(void) {
    struct epoll_event event;
    return REAL(syscall)(SYS_epoll_pwait, set, &event, 1, 0, NULL, 0L);
}

bool inlets_are_empty(void) {
    const link_clock *shared = this_run()->clock;
    if (!shared->inlets || shared->ended)
        return true;
    const int saved = errno;
    const long ready = count_ready();
    if (ready < 0 && (errno == EBADF || errno == EINVAL) && !link_is_borrowed()) {
        const int fd = (int)link_request((link_call){.operation = LINK_INLETS}, 0);
        set = fd < 0 ? -1 : hide_fd(fd);
    }
    errno = saved;
    return ready == 0 && !shared->emptying;
}

/* A checker would count it as the program's leak. */
__attribute__((destructor)) static void close_at_exit(void) {
    if (set >= 0 && !link_is_borrowed() && count_ready() >= 0)
        REAL(syscall)(SYS_close, atomic_exchange(&set, -1));
}
