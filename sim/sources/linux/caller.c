#include "sim/sources/linux/caller.h"

#include "sim/support/interrupt.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* How often a wait for a caller that was suspended looks for Ctrl-C. */
enum { PATIENCE_MS = 100 };

static void send_packet(int socket, const void *bytes, size_t size, int fd) {
    union {
        struct cmsghdr header;
        char room[CMSG_SPACE(sizeof fd)];
    } control = {.room = {0}};
    struct iovec piece = {(void *)bytes, size};
    struct msghdr packet = {.msg_iov = &piece, .msg_iovlen = 1};
    if (fd >= 0) {
        control.header.cmsg_len = CMSG_LEN(sizeof fd);
        control.header.cmsg_level = SOL_SOCKET;
        control.header.cmsg_type = SCM_RIGHTS;
        memcpy(CMSG_DATA(&control.header), &fd, sizeof fd);
        packet.msg_control = &control;
        packet.msg_controllen = sizeof control;
    }
    while (sendmsg(socket, &packet, MSG_NOSIGNAL) < 0 && errno == EINTR && !psim_interrupted())
        ;
}

static void send_step(const caller *from, link_step step, uint64_t address, size_t size) {
    const link_answer answer = {
        .step = step, .sequence = from->call.sequence, .address = address, .size = size};
    send_packet(from->socket, &answer, sizeof answer, -1);
}

bool caller_receive(caller *from, int socket) {
    struct iovec pieces[] = {{&from->call, sizeof from->call}, {from->copy, sizeof from->copy}};
    const ssize_t size = recvmsg(socket, &(struct msghdr){.msg_iov = pieces, .msg_iovlen = 2}, 0);
    if (size < (ssize_t)sizeof from->call)
        return false;
    from->socket = socket;
    from->copy_size = (size_t)size - sizeof from->call;
    from->call.program[sizeof from->call.program - 1] = '\0';
    from->new_fd = -1;
    from->new_fd_address = 0;
    return true;
}

void caller_answer(caller *from, int64_t result) {
    const link_answer answer = {.step = LINK_DONE,
                                .sequence = from->call.sequence,
                                .address = from->new_fd_address,
                                .result = result};
    send_packet(from->socket, &answer, sizeof answer, result < 0 ? -1 : from->new_fd);
    if (from->new_fd >= 0)
        close(from->new_fd);
    from->new_fd = -1;
}

void caller_wake(int socket, uint32_t sequence) {
    const link_answer answer = {.step = LINK_DONE, .sequence = sequence};
    send_packet(socket, &answer, sizeof answer, -1);
}

bool caller_read(caller *from, uint64_t address, void *bytes, size_t size) {
    if (size == 0)
        return true;
    if (address == from->call.address && size <= from->copy_size) {
        memcpy(bytes, from->copy, size);
        return true;
    }
    if (from->socket < 0)
        return false;
    send_step(from, LINK_PEEK, address, size);
    int ready;
    do
        ready = poll(&(struct pollfd){.fd = from->socket, .events = POLLIN}, 1, PATIENCE_MS);
    while (ready <= 0 && (ready < 0 || !psim_interrupted()));
    return recv(from->socket, bytes, size, MSG_DONTWAIT) == (ssize_t)size;
}

void caller_write(caller *from, uint64_t address, const void *bytes, size_t size) {
    if (size == 0)
        return;
    send_step(from, LINK_POKE, address, size);
    send_packet(from->socket, bytes, size, -1);
}
