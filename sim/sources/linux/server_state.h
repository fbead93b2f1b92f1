/* The inside of the server, for server.c and server_time.c. */
#ifndef PSIM_SOURCES_LINUX_SERVER_STATE_H
#define PSIM_SOURCES_LINUX_SERVER_STATE_H

#include "sim/sources/linux/kernel.h"
#include "sim/sources/linux/mail.h"
#include "sim/sources/linux/server.h"
#include "sim/support/list.h"

#include <poll.h>

/* The real time from a call to the first look at whether the program has blocked. */
#define FIRST_NAP UINT64_C(20000)

typedef struct client client;
struct client {
    client *next;
    int socket;
    pid_t process;
    uint32_t sequence;
    pace_alarm alarm;
    queue writes;
};

struct server {
    kernel os;
    const exec_settings *settings;
    const process_tree *tree;
    int listener;
    client *clients;
    PSIM_LIST(struct pollfd) fds;
    caller from;
    mail_watch mail;
    client *expected; /* whose mailbox that is */

    uint64_t until, nap;
    uint64_t limit; /* how far a window lets the clock go for now; or LINK_NEVER */
    uint32_t buttons;
    bool in_debugger;
    pace_moment last_move;
    pace_watchdog watchdog;
    uint32_t calls_seen;
    uint64_t last_call; /* real */
    pid_t sleeper;      /* has just begun a sleep */
    bool answered;      /* some thread has just been set running */
};

/* Whether a file is open that brings events, which a sleep must not pass over. */
bool server_has_event_sources(const kernel *os);
/* Waits up to `timeout` for calls, and serves them. False if the time ran out. */
bool server_serve_ready(server *host, int wake, uint64_t timeout);
/* Whether that wait found the descriptor ready. */
bool server_is_ready(const server *host, int fd);
/* Wakes the threads whose time has come. */
pace_outlook server_ring_alarms(server *host);

#endif
