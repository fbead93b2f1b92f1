/* Which threads could do something while another sleeps. One that waits for a semaphore with no
 * timeout cannot, until that is posted. ESP-IDF's tasks and Python's threads wait so. */
#include "sim/sources/linux/preload/preload.h"

#include <pthread.h>
#include <semaphore.h>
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

/* A child that has not yet loaded this library has not stirred. */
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

EXPORT int sem_post(sem_t *semaphore) {
    threads_stir();
    return REAL(sem_post)(semaphore);
}

EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*function)(void *), void *argument) {
    threads_stir();
    return REAL(pthread_create)(thread, attributes, function, argument);
}

EXPORT int thrd_create(thrd_t *thread, thrd_start_t function, void *argument) {
    threads_stir();
    return REAL(thrd_create)(thread, function, argument);
}

EXPORT int pthread_cancel(pthread_t thread) {
    threads_stir();
    return REAL(pthread_cancel)(thread);
}
