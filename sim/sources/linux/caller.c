#include "sim/sources/linux/caller.h"

#include "sim/support/interrupt.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/uio.h>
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

/* The thread stops watching its mailbox. */
static void turn_to_socket(caller *from) {
    if (from->box)
        lane_settle(&from->box->reply, LANE_BY_SOCKET);
    from->box = NULL;
}

static void send_step(caller *from, link_step step, uint64_t address, size_t size) {
    const link_answer answer = {
        .step = step, .sequence = from->call.sequence, .address = address, .size = size};
    turn_to_socket(from);
    send_packet(from->socket, &answer, sizeof answer, -1);
}

static void begin_call(caller *from, int socket, pid_t process, lane_mailbox *box) {
    from->socket = socket;
    from->process = process;
    from->box = box;
    from->call.program[sizeof from->call.program - 1] = '\0';
    from->new_fd = -1;
    from->new_fd_address = 0;
    from->answer.head.size = 0;
}

bool caller_receive(caller *from, int socket, pid_t process) {
    struct iovec pieces[] = {{&from->call, sizeof from->call}, {from->copy, sizeof from->copy}};
    const ssize_t size = recvmsg(socket, &(struct msghdr){.msg_iov = pieces, .msg_iovlen = 2}, 0);
    if (size < (ssize_t)sizeof from->call)
        return false;
    from->copy_size = (size_t)size - sizeof from->call;
    begin_call(from, socket, process, NULL);
    return true;
}

void caller_collect(caller *from, int socket, pid_t process, lane_mailbox *box) {
    const uint32_t size = *(const volatile uint32_t *)&box->size;
    from->call = *(const volatile link_call *)&box->call;
    from->copy_size = size <= sizeof box->data ? size : 0;
    memcpy(from->copy, box->data, from->copy_size);
    begin_call(from, socket, process, box);
}

bool caller_answer(caller *from, int64_t result) {
    link_answer *head = &from->answer.head;
    *head = (link_answer){LINK_DONE, from->call.sequence, from->new_fd_address, head->size, result};
    const size_t size = LINK_ANSWER_SIZE(head->size);
    if (from->box && from->new_fd < 0) {
        memcpy(&from->box->answer, &from->answer, size);
        if (lane_settle(&from->box->reply, LANE_FILLED))
            return true;
    }
    turn_to_socket(from);
    send_packet(from->socket, &from->answer, size, result < 0 ? -1 : from->new_fd);
    if (from->new_fd >= 0)
        close(from->new_fd);
    from->new_fd = -1;
    return false;
}

void caller_wake(int socket, uint32_t sequence) {
    const link_answer answer = {.step = LINK_DONE, .sequence = sequence};
    send_packet(socket, &answer, sizeof answer, -1);
}

/* The system may forbid this. The thread is then asked, which takes much longer. */
static bool read_directly(const caller *from, uint64_t address, void *bytes, size_t size) {
    const struct iovec here = {bytes, size}, there = {(void *)(uintptr_t)address, size};
    return from->process &&
           process_vm_readv(from->process, &here, 1, &there, 1, 0) == (ssize_t)size;
}

static void poke(caller *from, uint64_t address, const void *bytes, size_t size) {
    if (size == 0)
        return;
    send_step(from, LINK_POKE, address, size);
    send_packet(from->socket, bytes, size, -1);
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
    if (read_directly(from, address, bytes, size))
        return true;
    send_step(from, LINK_PEEK, address, size);
    int ready;
    do
        ready = poll(&(struct pollfd){.fd = from->socket, .events = POLLIN}, 1, PATIENCE_MS);
    while (ready <= 0 && (ready < 0 || !psim_interrupted()));
    return recv(from->socket, bytes, size, MSG_DONTWAIT) == (ssize_t)size;
}

void caller_write(caller *from, uint64_t address, const void *bytes, size_t size) {
    link_full_answer *held = &from->answer;
    if (size == 0)
        return;
    poke(from, held->to, held->bytes, held->head.size);
    held->head.size = 0;
    if (size > from->call.room || size > sizeof held->bytes) {
        poke(from, address, bytes, size);
        return;
    }
    held->to = address;
    held->head.size = size;
    memcpy(held->bytes, bytes, size);
}
