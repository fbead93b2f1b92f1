/* Which threads could do something while another sleeps. One that waits for a semaphore with no
 * timeout cannot, until that is posted or it gets a signal. ESP-IDF's tasks and Python's threads
 * wait so. */
#include "sim/sources/linux/preload/preload.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/single_threaded.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

static _Atomic uint32_t parked;

void threads_stir(void) {
    link_clock *shared = this_run()->clock;
    if (shared->idle_threads)
        shared->idle_threads = 0;
}

void threads_forget_parent(void) {
    parked = 0;
}

/* A child that clone() or _Fork() made has not stirred. */
static bool has_children(void) {
    const int saved = errno;
    const int flags = WEXITED | WNOHANG | WNOWAIT | __WALL;
    const bool none = REAL(syscall)(SYS_waitid, P_ALL, 0, NULL, flags, NULL) && errno == ECHILD;
    errno = saved;
    return !none;
}

bool threads_are_parked(void) {
    const uint32_t others = parked;
    return this_run()->clock->idle_threads == others + 1 && (others || __libc_single_threaded) &&
           !has_children();
}

static void unpark(void *unused) {
    (void)unused;
    parked--;
    threads_stir();
}

EXPORT int sem_wait(sem_t *semaphore) {
    int result;
    threads_stir();
    parked++;
    pthread_cleanup_push(unpark, NULL);
    result = REAL(sem_wait)(semaphore);
    pthread_cleanup_pop(true);
    return result;
}

/* The body of a wrapper for a function that may set another thread running. */
#define STIRRING(name, ...) \
    threads_stir();         \
    return REAL(name)(__VA_ARGS__)

EXPORT int sem_post(sem_t *semaphore) {
    STIRRING(sem_post, semaphore);
}

EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*function)(void *), void *argument) {
    STIRRING(pthread_create, thread, attributes, function, argument);
}

EXPORT int thrd_create(thrd_t *thread, thrd_start_t function, void *argument) {
    STIRRING(thrd_create, thread, function, argument);
}

EXPORT int pthread_cancel(pthread_t thread) {
    STIRRING(pthread_cancel, thread);
}

EXPORT int pthread_kill(pthread_t thread, int signal) {
    STIRRING(pthread_kill, thread, signal);
}

EXPORT int pthread_sigqueue(pthread_t thread, int signal, const union sigval value) {
    STIRRING(pthread_sigqueue, thread, signal, value);
}

EXPORT int kill(pid_t process, int signal) {
    STIRRING(kill, process, signal);
}

EXPORT int killpg(pid_t group, int signal) {
    STIRRING(killpg, group, signal);
}

EXPORT int tgkill(pid_t process, pid_t thread, int signal) {
    STIRRING(tgkill, process, thread, signal);
}

EXPORT int sigqueue(pid_t process, int signal, const union sigval value) {
    STIRRING(sigqueue, process, signal, value);
}
