/* Each thread's connection to the server. Signals are blocked during a call, as they wait for a
 * system call, so a handler never finds the connection half-way through one. */
#include "sim/sources/linux/preload/preload.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <unistd.h>

/* Above the numbers that programs expect open() to return, or pick for dup2(). */
enum { FIRST_HIDDEN_FD = 700, FEW_FDS = 32 };

typedef struct {
    int fd;
    ino64_t inode; /* 0: not connected. The program may have closed `fd` and used it again. */
    pid_t thread;
    uint32_t sequence;
} connection;

static _Thread_local connection own __attribute__((tls_model("initial-exec")));
static pthread_key_t thread_exit;
static pid_t process; /* a vfork child finds its parent's here */
/* NULL, or true in a page that the kernel clears in a child, even if fork()'s handlers do not run.
 */
static bool *settled;

static ino64_t socket_inode(int fd) {
    struct stat64 status;
    return REAL(fstat64)(fd, &status) == 0 && S_ISSOCK(status.st_mode) ? status.st_ino : 0;
}

static bool connected(const connection *link) {
    return link->inode != 0 && socket_inode(link->fd) == link->inode;
}

static void hang_up(void *context) {
    connection *link = context;
    if (connected(link))
        close(link->fd);
    link->inode = 0;
}

static void forget_parent(void) {
    hang_up(&own);
    process = getpid();
    if (settled)
        *settled = true;
}

static void end_thread(void *context) {
    hang_up(context);
    queue_forget();
}

static void prepare_threads(void) {
    const int saved = errno;
    void *page = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page != MAP_FAILED && madvise(page, 1, MADV_WIPEONFORK) == 0)
        settled = page;
    forget_parent();
    pthread_key_create(&thread_exit, end_thread);
    pthread_atfork(threads_stir, NULL, forget_parent);
    pthread_atfork(NULL, NULL, threads_forget_parent);
    errno = saved;
}

uint64_t link_identity(void) {
    return settled && *settled ? own.inode : 0;
}

bool link_is_borrowed(void) {
    return getpid() != process;
}

__attribute__((constructor)) static void prepare_once(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare_threads);
}

/* A checker would count it as the program's leak. A later call connects again. */
__attribute__((destructor)) static void hang_up_at_exit(void) {
    if (getpid() == process)
        hang_up(&own);
}

static bool lose_server(void) {
    clock_end();
    errno = ENODEV;
    return false;
}

int hide_fd(int fd) {
    const int hidden = fcntl(fd, F_DUPFD_CLOEXEC, FIRST_HIDDEN_FD);
    if (hidden < 0)
        return fd;
    close(fd);
    return hidden;
}

static bool dial(connection *link) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/" LINK_SOCKET, this_run()->folder);
    const int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return false;
    if (connect(fd, (const struct sockaddr *)&address, sizeof address) != 0) {
        const bool gone = errno == ENOENT || errno == ECONNREFUSED;
        close(fd);
        errno = ENODEV;
        return gone && lose_server();
    }
    link->fd = hide_fd(fd);
    link->inode = socket_inode(link->fd);
    link->thread = gettid();
    return true;
}

/* ---- One call ---- */

typedef struct {
    connection *link, spare;
    uint32_t sequence;
    bool posted; /* in the mailbox */
    sigset_t signals;
    int cancel_state;
} exchange;

static bool begin(exchange *talk) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &talk->signals);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &talk->cancel_state);
    prepare_once();
    const bool borrowed = link_is_borrowed();
    talk->spare = (connection){0};
    talk->link = borrowed ? &talk->spare : &own;
    if (this_run()->clock->ended)
        return lose_server();
    if (connected(talk->link))
        return true;
    if (!borrowed)
        pthread_setspecific(thread_exit, &own);
    return dial(talk->link);
}

static void end(exchange *talk) {
    const int saved = errno;
    hang_up(&talk->spare);
    pthread_setcancelstate(talk->cancel_state, NULL);
    pthread_sigmask(SIG_SETMASK, &talk->signals, NULL);
    errno = saved;
}

/* Through the kernel alone: a sanitizer in the program would check the buffers, and take an
 * ioctl's argument for a fault. */
static long send_pieces(int fd, struct iovec *pieces, size_t count) {
    const struct msghdr packet = {.msg_iov = pieces, .msg_iovlen = count};
    long sent;
    do
        sent = REAL(syscall)(SYS_sendmsg, fd, &packet, MSG_NOSIGNAL);
    while (sent < 0 && errno == EINTR);
    return sent;
}

/* What an ioctl points at has padding, and room for results, and valgrind would blame the program
 * for sending those undefined. A copy that the kernel has made counts as defined. */
__attribute__((noinline)) static long send_copy(int fd, struct iovec *pieces, size_t count) {
    char bytes[sizeof(link_call) + LINK_MAX_DATA];
    struct iovec copy = {bytes, 0};
    for (size_t i = 0; i < count; i++)
        copy.iov_len += pieces[i].iov_len;
    if (copy.iov_len > sizeof bytes)
        return fail(EMSGSIZE);
    const ssize_t size = process_vm_readv(getpid(), &copy, 1, pieces, count, 0);
    if (size < 0 && errno != EFAULT)
        return send_pieces(fd, pieces, count);
    return size == (ssize_t)copy.iov_len ? send_pieces(fd, &copy, 1) : fail(EFAULT);
}

typedef long send_function(int fd, struct iovec *pieces, size_t count);

/* Undefined bytes in a write() are the program's own mistake, and valgrind is to see them. */
static send_function *sender_for(link_operation operation) {
    return this_run()->under_valgrind && operation == LINK_IOCTL ? send_copy : send_pieces;
}

static long receive_packet(int fd, struct msghdr *packet) {
    long size;
    do
        size = REAL(syscall)(SYS_recvmsg, fd, packet, MSG_CMSG_CLOEXEC);
    while (size < 0 && errno == EINTR);
    return size;
}

static bool send_call(exchange *talk, link_call *call, size_t send_size) {
    call->sequence = talk->sequence = ++talk->link->sequence;
    call->thread = talk->link->thread;
    memcpy(call->program, program_invocation_short_name,
           strnlen(program_invocation_short_name, sizeof call->program - 1));
    call->room = this_run()->under_valgrind ? 0 : LINK_SHORT_DATA;
    talk->posted = talk->link == &own && queue_post(call, send_size);
    if (talk->posted)
        return true;
    struct iovec pieces[] = {
        {call, sizeof *call},
        {as_pointer(call->address), send_size < LINK_MAX_DATA ? send_size : LINK_MAX_DATA}};
    send_function *send_them = sender_for(call->operation);
    return send_them(talk->link->fd, pieces, 2) >= 0 ||
           (errno == EFAULT && send_them(talk->link->fd, pieces, 1) >= 0) || lose_server();
}

/* `*fd` is the descriptor that came with it, or -1. */
static bool receive_answer(const exchange *talk, link_full_answer *answer, int *fd) {
    union {
        struct cmsghdr header;
        char room[CMSG_SPACE(sizeof(int))];
    } control;
    struct iovec piece = {answer, sizeof *answer};
    struct msghdr packet = {.msg_iov = &piece,
                            .msg_iovlen = 1,
                            .msg_control = &control,
                            .msg_controllen = sizeof control};
    if (receive_packet(talk->link->fd, &packet) < (long)sizeof answer->head)
        return lose_server();
    *fd = -1;
    if (packet.msg_flags & MSG_CTRUNC)
        answer->head.result = -EMFILE;
    else if (packet.msg_controllen > 0)
        memcpy(fd, CMSG_DATA(&control.header), sizeof *fd);
    return true;
}

/* The kernel does the copying, so a bad address is an error and no crash. */
static bool lend_memory(int fd, const link_answer *answer) {
    struct iovec piece = {as_pointer(answer->address), (size_t)answer->size};
    if (answer->step == LINK_POKE)
        return receive_packet(fd, &(struct msghdr){.msg_iov = &piece, .msg_iovlen = 1}) >= 0;
    return sender_for(LINK_IOCTL)(fd, &piece, 1) >= 0 || send_pieces(fd, &piece, 0) >= 0;
}

static long deliver(const link_full_answer *full, int fd, bool faulted) {
    const link_answer *answer = &full->head;
    if (answer->size && !memory_write(full->to, full->bytes, (size_t)answer->size))
        faulted = true;
    if (faulted && fd >= 0)
        close(fd);
    if (faulted || answer->result < 0)
        return fail(faulted ? EFAULT : (int)-answer->result);
    if (fd >= 0 && !answer->address)
        return fd;
    if (fd >= 0)
        memcpy(as_pointer(answer->address), &fd, sizeof fd);
    return (long)answer->result;
}

static long await_result(const exchange *talk) {
    bool faulted = false;
    link_full_answer answer;
    if (talk->posted && queue_collect(&answer))
        return deliver(&answer, -1, false);
    for (int fd; receive_answer(talk, &answer, &fd);) {
        if (answer.head.sequence != talk->sequence)
            continue; /* to a wait that was given up */
        if (answer.head.step == LINK_DONE)
            return deliver(&answer, fd, faulted);
        if (!lend_memory(talk->link->fd, &answer.head))
            faulted = true;
    }
    return -1;
}

long link_request(link_call call, size_t send_size) {
    const int saved = errno;
    exchange talk;
    const long result =
        begin(&talk) && send_call(&talk, &call, send_size) ? await_result(&talk) : -1;
    end(&talk);
    if (result >= 0)
        errno = saved;
    return result;
}

void link_sync(void) {
    const int saved = errno;
    link_request((link_call){.operation = LINK_SYNC}, 0);
    errno = saved;
}

void link_tell(link_operation operation, uint64_t deadline) {
    const int saved = errno;
    exchange talk;
    if (begin(&talk))
        send_call(&talk, &(link_call){.operation = operation, .deadline = deadline}, 0);
    end(&talk);
    errno = saved;
}

/* ---- Waiting ---- */

enum { SERVER_GONE = -2 };

/* The last of `fds` is for the connection. */
static int await_deadline(exchange *talk, struct pollfd *fds, nfds_t count, const sigset_t *mask) {
    fds[count] = (struct pollfd){.fd = talk->link->fd, .events = POLLIN};
    /* A real wait uses no CPU time, so it is never ended by the timer that counts that. */
    sigset_t blocked = mask ? *mask : talk->signals;
    sigaddset(&blocked, SIGVTALRM);
    for (;;) {
        pthread_setcancelstate(talk->cancel_state, NULL);
        const int ready = REAL(ppoll)(fds, count + 1, NULL, &blocked);
        const int error = errno;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
        if (ready < 0 || !fds[count].revents) {
            link_tell(LINK_CANCEL, 0);
            return ready < 0 ? fail(error) : 1;
        }
        link_full_answer answer;
        int fd;
        if (!receive_answer(talk, &answer, &fd))
            return SERVER_GONE;
        if (answer.head.sequence == talk->sequence)
            return 0;
    }
}

static int wait_with_room(link_call call, struct pollfd *fds, nfds_t count, const sigset_t *mask) {
    exchange talk;
    const int result = begin(&talk) && send_call(&talk, &call, 0)
                           ? await_deadline(&talk, fds, count, mask)
                           : SERVER_GONE;
    end(&talk);
    if (result != SERVER_GONE)
        return result;
    const struct timespec left = timespec_of(time_until(call.deadline));
    const int ready = REAL(ppoll)(fds, count, &left, mask);
    if (ready == 0) /* moves the clock if it is only this thread that cannot reach the server */
        atomic_fetch_add(&this_run()->clock->now, time_until(call.deadline));
    return ready > 0 ? 1 : ready;
}

int link_wait(uint64_t deadline, link_patience patience, const struct pollfd *fds, nfds_t count,
              const sigset_t *mask) {
    if (patience == LINK_SLEEP && clock_skip_to(deadline))
        return 0;
    const int saved = errno;
    struct pollfd few[FEW_FDS];
    struct pollfd *copy = count < FEW_FDS ? few : calloc(count + 1, sizeof *copy);
    if (!copy)
        return -1;
    if (count)
        memcpy(copy, fds, count * sizeof *copy);
    const link_call call = {.operation = LINK_WAIT, .command = patience, .deadline = deadline};
    const int result = wait_with_room(call, copy, count, mask);
    if (copy != few)
        free(copy);
    if (result >= 0)
        errno = saved;
    return result;
}
