/* Waiting for another thread, by a clock that nobody sets. */
#ifndef PANELSIM_VIEWER_WAITING_H
#define PANELSIM_VIEWER_WAITING_H

#include <pthread.h>
#include <time.h>

static inline void steady_cond_init(pthread_cond_t *condition) {
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &steady);
    pthread_condattr_destroy(&steady);
}

/* For so many nanoseconds at most. */
static inline void steady_cond_wait(pthread_cond_t *condition, pthread_mutex_t *lock, long most) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + most) / 1000000000;
    until.tv_nsec = (until.tv_nsec + most) % 1000000000;
    pthread_cond_timedwait(condition, lock, &until);
}

#endif
