/* The library that `panelsim exec` loads into a program, in front of libc. It may be entered from
 * any thread, a signal handler or a vfork child, and before its constructor has run. */
#ifndef PSIM_SOURCES_LINUX_PRELOAD_PRELOAD_H
#define PSIM_SOURCES_LINUX_PRELOAD_PRELOAD_H

#include "sim/sources/linux/lane.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>
#include <time.h>

#define EXPORT __attribute__((visibility("default")))

/* libc's own function of that name (symbols.c). */
#define REAL(name)                                         \
    (__extension__({                                       \
        static void *_Atomic cached_;                      \
        (__typeof__(&(name)))next_symbol(&cached_, #name); \
    }))
void *next_symbol(void *_Atomic *cached, const char *name);

static inline int fail(int error) {
    errno = error;
    return -1;
}

/* libc's headers promise the compiler that some arguments are never null, but programs pass null.
 */
static inline bool is_null(const void *pointer) {
    const void *volatile opaque = pointer;
    return !opaque;
}

/* Addresses cross the link as numbers. */
static inline void *as_pointer(uint64_t address) {
    return (void *)(uintptr_t)address;
}

/* ---- run.c: what the environment says of this run ---- */

enum { NODE_PATH_SIZE = 64, NODE_COUNT = 10 };

/* A name that exists only for the program. */
typedef struct {
    char path[NODE_PATH_SIZE];
    mode_t mode;
    link_kind kind; /* of a device */
    dev_t device;
    char text[NODE_PATH_SIZE]; /* a file's contents, or where a link points */
    bool listed;               /* it shows in its folder */
} node;

typedef struct {
    bool active; /* false outside `panelsim exec`: there are no nodes, and time is real */
    bool under_valgrind;
    char board[256];
    const char *folder, *token, *library;
    link_clock *clock;
    node nodes[NODE_COUNT]; /* the devices come first, by kind */
} run_info;

const run_info *this_run(void);

/* ---- names.c ---- */

/* The node that `path` leads to, or NULL. Keeps errno, as do the next three. */
const node *node_at(int folder, const char *path, bool follow_links);
/* What to open in place of a name that is no node. A mistyped device must not become an ordinary
 * file in /dev, as it would for root, so that is the empty name, which is ENOENT. */
const char *path_to_open(int folder, const char *path, int flags);
/* Whether this machine has a file of the node's name. */
bool node_is_real(const node *item);
/* Whether the node's folder is the open one. */
bool node_is_in(const node *item, int folder);

/* ---- moved.c ---- */

enum { MOVED_PATH_SIZE = 512 };
/* The name that stands in for `path`, or `path` itself. Keeps errno. */
const char *moved_path(const char *path, char room[MOVED_PATH_SIZE]);
#define MOVED(path) moved_path(path, (char[MOVED_PATH_SIZE]){0})
/* A LINK_SYSFS with its name as its text, which lasts until the thread's next call; or NULL. */
const node *sysfs_node_at(int folder, const char *path);

/* ---- others.c ---- */

/* Whether names of this kind stand for buses, pins and ports. */
bool other_is_hardware(const char *path);
/* The program has opened `path`, which is no node, or has failed to find it. Keeps errno. */
void other_name_used(const char *path, bool failed);

/* ---- open.c ---- */

int node_open(const node *item, int flags);
/* A new open file of the server's. Of the flags, the access mode, O_CLOEXEC and O_NONBLOCK count.
 */
int file_open(link_kind kind, int flags);

/* ---- io.c ---- */

/* Whether `fd` is one of the server's files. Keeps errno. */
bool file_of(int fd, link_file *file);
long file_call(const link_file *file, link_call call, size_t send_size);

/* ---- link.c: calls to the server ---- */

/* Moves a descriptor of our own out of the program's way, if it can, and returns its number. */
int hide_fd(int fd);
/* Tells the thread's connection from any other. 0 if it has none, as in a new process. */
uint64_t link_identity(void);
/* Whether this is a vfork child, which shares its parent's memory and must leave nothing in it. */
bool link_is_borrowed(void);
/* Makes a whole call. Returns its result, or -1 with errno: ENODEV if the server has gone. */
long link_request(link_call call, size_t send_size);
/* Makes a call that has no answer. Keeps errno. */
void link_tell(link_operation operation, uint64_t deadline);
/* Waits for `deadline` (0), for one of `fds` (1) or for a signal (-1). `mask` as for ppoll(). */
int link_wait(uint64_t deadline, link_patience patience, const struct pollfd *fds, nfds_t count,
              const sigset_t *mask);
/* Returns once the server has dealt with all that was sent before. Keeps errno. */
void link_sync(void);

/* ---- inlets.c ---- */

/* Whether all that stdio has written to the devices has reached the board. Keeps errno. */
bool inlets_are_empty(void);

/* ---- queue.c ---- */

/* Whether the call was queued, and so has returned 0. If not, it may have been paid for. */
bool queue_call(link_call *call);
/* Puts the call in the thread's mailbox, if the server is watching that. Signals must be blocked.
 */
bool queue_post(const link_call *call, size_t send_size);
/* For a call that was posted. False if the answer will come by the socket. */
bool queue_collect(link_full_answer *answer);
/* The thread is ending. */
void queue_forget(void);

/* ---- threads.c ---- */

/* Whether no other thread of the run can do anything before this one does. Keeps errno. */
bool threads_are_parked(void);
/* A thread may be about to wake or begin. */
void threads_stir(void);
void threads_forget_parent(void);

/* ---- memory.c ---- */

/* False for a bad address. They keep errno. */
bool memory_read(void *bytes, uint64_t address, size_t size);
bool memory_write(uint64_t address, const void *bytes, size_t size);

/* ---- clock.c ---- */

uint64_t real_time(clockid_t id);
uint64_t clock_now(void);
/* Lets a short time pass without waiting for other threads. Keeps errno. */
void clock_spend(uint64_t duration);
/* What a look at the clock or at a descriptor costs, so that a loop of them gets somewhere. */
#define CLOCK_GLANCE UINT64_C(1000)
/* Ends a sleep at once, if it is short and nothing else could happen during it. Keeps errno. */
bool clock_skip_to(uint64_t deadline);
/* The server has gone: from now on the clock runs with real time. */
void clock_end(void);
bool clock_is_simulated(clockid_t id);
/* For calls that do not name their clock: the two are decades apart. */
clockid_t clock_guess(const struct timespec *at);

bool timespec_valid(const struct timespec *time);
uint64_t timespec_ns(const struct timespec *time);
struct timespec timespec_of(uint64_t ns);
uint64_t deadline_at(clockid_t id, const struct timespec *at);
uint64_t deadline_in(uint64_t duration);
uint64_t time_until(uint64_t deadline);

/* ---- locks.c: timed waits that libc makes in real time ---- */

typedef struct {
    uint64_t deadline, duration;
    bool held;
    struct timespec real; /* for libc, in place of the program's time */
} timed_wait;

timed_wait timed_wait_at(clockid_t id, const struct timespec *at);
timed_wait timed_wait_for(const struct timespec *duration);
/* After a timeout, lets the clock reach the deadline and returns true: the caller then tries once
 * more, which no longer blocks. Keeps errno. */
bool timed_wait_end(timed_wait *wait, bool timed_out);

#endif
