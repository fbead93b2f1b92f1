/* The server takes calls from the program's threads. server_time.c moves the clock between them. */
#include "sim/sources/linux/server_state.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

/* ---- Calls ---- */

static void begin_wait(server *host, client *thread) {
    const link_call *call = &host->from.call;
    kernel_advance(&host->os, 0);
    thread->sequence = call->sequence;
    thread->alarm = (pace_alarm){.set = true, .deadline = call->deadline};
    if (call->operation == LINK_HOLD)
        thread->alarm.ripe = LINK_NEVER;
    else if (call->command == LINK_FOR_WORLD)
        thread->alarm = pace_patient_alarm(call->deadline, pace_moment_at(kernel_now(&host->os)));
    else if (call->command == LINK_IF_IDLE && pace_others_run(host->tree, call->thread))
        thread->alarm.deadline = 0;
    else if (call->command != LINK_FOR_DEVICE)
        host->sleeper = call->thread;
}

static const char *text_of_call(caller *from) {
    from->copy[psim_min(from->copy_size, sizeof from->copy - 1)] = '\0';
    return (const char *)from->copy;
}

bool server_has_event_sources(const kernel *os) {
    for (const open_file *file = os->files; file; file = file->next)
        if (file->kind == LINK_TIMER)
            return true;
    return gpio_sends_events(os);
}

static long hand_over(caller *from, int fd) {
    from->new_fd = fd;
    return fd < 0 ? -errno : 0;
}

static void serve(server *host, client *thread) {
    caller *from = &host->from;
    long result = 0;
    thread->alarm.set = false;
    switch (from->call.operation) {
    case LINK_WAIT:
    case LINK_HOLD:
        begin_wait(host, thread);
        return;
    case LINK_CANCEL:
        return;
    default:
        queued_end(&host->os);
    }
    switch (from->call.operation) {
    case LINK_LANE:
        result = thread->writes.shared ? -EEXIST : hand_over(from, queue_create(&thread->writes));
        break;
    case LINK_INLETS:
        result = hand_over(from, fcntl(host->os.inlets, F_DUPFD_CLOEXEC, 0));
        break;
    case LINK_ESCAPE:
        kernel_advance(&host->os, 0);
        psim_set_origin(host->os.board, from->call.program, 0);
        account_raise(host->os.account, LINUX_NOT_INTERCEPTED, "%s", text_of_call(from));
        break;
    case LINK_OTHER_DEVICE:
        account_other_device(host->os.account, text_of_call(from), (int)from->call.command);
        break;
    case LINK_SYNC:
        server_ring_alarms(host);
        break;
    default:
        result = kernel_call(&host->os, from);
    }
    /* After --until the program must not go on, not even to report an error. */
    host->answered = true;
    if (psim_board_stopped(host->os.board)) {
        if (from->new_fd >= 0)
            close(from->new_fd);
        return;
    }
    if (server_has_event_sources(&host->os))
        host->os.clock->idle_threads = 0;
    lane *shared = thread->writes.shared;
    if (shared && !host->settings->lockstep)
        queued_allow(&host->os, &thread->writes, &from->call);
    if (shared && lane_mails(from->call.operation) && mail_expect(&host->mail, &shared->mailbox))
        host->expected = thread;
    const bool awaited = from->box;
    const bool in_time = caller_answer(from, result);
    if (awaited)
        mail_score(&host->mail, in_time);
}

/* libc's stdio writes to a redirected descriptor without passing through the library. The bytes
 * still arrive, but the result has nowhere to go. False once the file is closed. */
static bool take_direct_writes(server *host, const open_file *file) {
    queued_end(&host->os);
    if (link_has_events(file->kind))
        return false; /* only its closing is polled for */
    caller *from = &host->from;
    host->os.clock->emptying = true;
    ssize_t size;
    while ((size = recv(file->socket, from->copy, sizeof from->copy, MSG_DONTWAIT)) > 0) {
        from->socket = -1;
        from->box = NULL;
        from->copy_size = (size_t)size;
        from->call = (link_call){
            .operation = LINK_WRITE, .file = file->id, .address = 1, .size = (uint64_t)size};
        memcpy(from->call.program, file->opener, sizeof file->opener);
        const long result = kernel_call(&host->os, from);
        if (result < 0 && !psim_board_stopped(host->os.board))
            account_raise(host->os.account, LINUX_LOST_WRITE,
                          "%s was not told that a redirected write failed: %s", file->opener,
                          strerror((int)-result));
    }
    host->os.clock->emptying = false;
    return size < 0 && (errno == EAGAIN || errno == EINTR);
}

/* ---- Descriptors ---- */

static void accept_client(server *host) {
    const int socket = accept4(host->listener, NULL, NULL, SOCK_CLOEXEC);
    if (socket < 0)
        return;
    client *thread = malloc(sizeof *thread);
    if (!thread) {
        close(socket);
        return;
    }
    struct ucred peer = {0};
    getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer});
    *thread = (client){.next = host->clients, .socket = socket, .process = peer.pid};
    host->clients = thread;
}

static void drop_client(server *host, client **link) {
    client *thread = *link;
    if (host->os.queue == &thread->writes)
        queued_end(&host->os);
    if (host->mail.box && host->expected == thread)
        host->mail.box = NULL;
    queue_destroy(&thread->writes);
    *link = thread->next;
    close(thread->socket);
    free(thread);
}

static void list_fd(server *host, int fd, short events) {
    struct pollfd *place = PSIM_PUSH(host->fds);
    if (place)
        *place = (struct pollfd){.fd = fd, .events = events};
}

bool server_is_ready(const server *host, int fd) {
    for (size_t i = 0; i < host->fds.count; i++)
        if (host->fds.items[i].fd == fd)
            return host->fds.items[i].revents;
    return false;
}

/* Files are polled last and served first, so a call always finds an earlier close done. */
bool server_serve_ready(server *host, int wake, uint64_t timeout) {
    const bool watched = host->mail.box;
    client *sender = watched && mail_await(&host->mail) ? host->expected : NULL;
    timeout = sender ? 0 : timeout;
    host->fds.count = 0;
    list_fd(host, wake, POLLIN);
    list_fd(host, host->listener, POLLIN);
    for (const client *thread = host->clients; thread; thread = thread->next)
        list_fd(host, thread->socket, POLLIN);
    for (const open_file *file = host->os.files; file; file = file->next)
        list_fd(host, file->socket, link_has_events(file->kind) ? 0 : POLLIN);
    const struct timespec wait = {(time_t)(timeout / LINK_SECOND), (long)(timeout % LINK_SECOND)};
    const int ready = ppoll(host->fds.items, host->fds.count, &wait, NULL);
    if (ready <= 0 && !sender)
        return ready < 0;

    for (open_file *file = host->os.files, *next; file; file = next) {
        next = file->next;
        if (server_is_ready(host, file->socket) && !take_direct_writes(host, file))
            kernel_release(&host->os, file);
    }
    if (sender) {
        caller_collect(&host->from, sender->socket, sender->process,
                       &sender->writes.shared->mailbox);
        serve(host, sender);
    }
    for (client **link = &host->clients; *link;) {
        client *thread = *link;
        const bool calls = server_is_ready(host, thread->socket);
        if (calls && !caller_receive(&host->from, thread->socket, thread->process)) {
            drop_client(host, link);
            continue;
        }
        if (calls)
            serve(host, thread);
        link = &thread->next;
    }
    if (server_is_ready(host, host->listener))
        accept_client(host);
    return true;
}

/* ---- Setting up ---- */

/* The files by which libraries tell which board they are on. */
static bool put_host_files(const kernel *os) {
    const host_profile *profile = os->host;
    if (!profile->sysfs_base)
        return true;
    bool good = sysfs_init(os);
    for (const host_file *file = profile->files; good && file->path; file++)
        good = folder_put(os->folder, file->path, file->text, file->size);
    const int real = open("/proc/cpuinfo", O_RDONLY | O_CLOEXEC);
    char text[4096];
    for (ssize_t size; good && real >= 0 && (size = read(real, text, sizeof text)) > 0;)
        good = folder_put(os->folder, LINK_CPU_INFO, text, (size_t)size);
    if (real >= 0)
        close(real);
    os->clock->has_files = true;
    return good &&
           folder_put(os->folder, LINK_CPU_INFO, profile->cpu_info, strlen(profile->cpu_info));
}

server *server_new(psim_board *board, const exec_settings *settings, const run_folder *folder,
                   const process_tree *tree, program_account *account) {
    server *host = calloc(1, sizeof *host);
    if (!host)
        return NULL;
    host->settings = settings;
    host->tree = tree;
    host->listener = folder->listener;
    host->nap = FIRST_NAP;
    host->limit = settings->watched ? 0 : LINK_NEVER;
    host->mail = mail_begin();
    host->until = settings->until == PSIM_NEVER ? LINK_NEVER : settings->until / PSIM_NS(1) + 1;

    kernel *os = &host->os;
    os->board = board;
    os->account = account;
    os->clock = folder->clock;
    os->token = folder->token;
    os->host = settings->host;
    os->folder = folder;
    os->inlets = put_host_files(os) ? epoll_create1(EPOLL_CLOEXEC) : -1;
    if (os->inlets < 0) {
        free(host);
        return NULL;
    }
    os->stacks = settings->no_stacks ? NULL : stacks_start(board, folder);
    os->call_time = settings->call_time / PSIM_NS(1);
    for (link_kind device = 0; device < LINK_DEVICE_COUNT; device++)
        locks_init(os->stand_ins[device], LINK_LOCK_FAMILIES);
    spi_init(os, settings->spi_bus, settings->spi_chip);
    gpio_init(os, &settings->wires, settings->gpio_chip);

    struct timespec day;
    clock_gettime(CLOCK_REALTIME, &day);
    os->clock->wall_origin = (uint64_t)day.tv_sec * LINK_SECOND - kernel_now(os);
    host->last_move = pace_moment_at(kernel_now(os));
    server_ring_alarms(host);
    return host;
}

void server_free(server *host) {
    kernel *os = &host->os;
    os->clock->idle_threads = 0;
    queued_end(os);
    kernel_advance(os, 0);
    while (os->files) {
        shutdown(os->files->socket, SHUT_RD);
        take_direct_writes(host, os->files);
        kernel_release(os, os->files);
    }
    for (link_kind device = 0; device < LINK_DEVICE_COUNT; device++)
        locks_close(os->stand_ins[device], LINK_LOCK_FAMILIES);
    os->account->wires = os->gpio.wires;
    while (host->clients)
        drop_client(host, &host->clients);
    close(os->inlets);
    free(host->fds.items);
    free(host);
}
