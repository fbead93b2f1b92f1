#include "sim/sources/avr/gdb/link.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

static const int on = 1;

static void shut(int *socket) {
    if (*socket >= 0)
        close(*socket);
    *socket = -1;
}

bool link_listen(gdb_link *link, uint16_t port, psim_problem *problem) {
    *link = (gdb_link){.listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0),
                       .peer = -1};
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    if (link->listener < 0 ||
        setsockopt(link->listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        bind(link->listener, (struct sockaddr *)&address, size) != 0 ||
        listen(link->listener, 4) != 0 ||
        getsockname(link->listener, (struct sockaddr *)&address, &size) != 0)
        return psim_fail(problem,
                         "cannot listen on " LINK_ADDRESS
                         ":%u: %s; give another port, or 0 for any that is free",
                         port, errno == EADDRINUSE ? "the port is in use" : strerror(errno));
    link->port = ntohs(address.sin_port);
    return true;
}

void link_close(gdb_link *link) {
    shut(&link->listener);
    shut(&link->peer);
}

static void send_all(gdb_link *link, const char *bytes, size_t size) {
    while (size > 0 && link->peer >= 0) {
        const ssize_t sent = send(link->peer, bytes, size, MSG_NOSIGNAL);
        if (sent <= 0) {
            shut(&link->peer);
            return;
        }
        bytes += sent;
        size -= (size_t)sent;
    }
}

static void send_last(gdb_link *link) {
    char frame[PACKET_SIZE + sizeof "$#00"];
    snprintf(frame, sizeof frame, "$%s#%02x", link->sent.text, packet_sum(&link->sent));
    send_all(link, frame, strlen(frame));
}

void link_send(gdb_link *link, const packet *body) {
    link->sent = *body;
    send_last(link);
}

/* A caller that has sent no packet gives way to the next. */
static void answer_call(gdb_link *link) {
    const int peer = accept(link->listener, NULL, NULL);
    if (peer < 0)
        return;
    const struct timeval patience = {.tv_sec = 2}; /* with one that has stopped reading */
    setsockopt(peer, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(peer, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    shut(&link->peer);
    link->peer = peer;
    link->reader.state = READ_BETWEEN;
}

static void fill(gdb_link *link, int milliseconds) {
    struct pollfd wishes[] = {{link->peer, POLLIN, 0}, {link->listener, POLLIN, 0}};
    link->input_size = link->input_used = 0;
    if (poll(wishes, 2, milliseconds) <= 0)
        return;
    if (!wishes[0].revents) {
        answer_call(link);
        return;
    }
    const ssize_t size = recv(link->peer, link->input, sizeof link->input, 0);
    if (size > 0)
        link->input_size = (size_t)size;
    else if (size == 0 || errno != EINTR)
        shut(&link->peer);
}

packet_event link_receive(gdb_link *link, int milliseconds) {
    if (link->input_used == link->input_size)
        fill(link, milliseconds);
    while (link->input_used < link->input_size) {
        const packet_event event = packet_read(&link->reader, link->input[link->input_used++]);
        if (event == PACKET_WHOLE)
            shut(&link->listener);
        if ((event == PACKET_WHOLE || event == PACKET_DAMAGED) && !link->quiet)
            send_all(link, event == PACKET_WHOLE ? "+" : "-", 1);
        if (event == PACKET_REFUSED && !link->quiet && link->listener < 0)
            send_last(link);
        if (event == PACKET_WHOLE || event == PACKET_INTERRUPT)
            return event;
    }
    return PACKET_NONE;
}
