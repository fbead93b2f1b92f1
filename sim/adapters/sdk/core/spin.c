/* Computing takes no simulated time, so a loop on a flag would never see its interrupt, and an
 * empty loop would stop the clock. The timer counts CPU time, which stands still in a debugger and
 * does not depend on the machine's load. */
#include "sim/adapters/sdk/core/core.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* Linux's id for the process's CPU time outside the kernel, which libc does not name. */
#define USER_TIME_CLOCK ((clockid_t) - 7)

static void (*_Atomic handler)(void);
static volatile sig_atomic_t depth;
static volatile sig_atomic_t called; /* since the timer last rang */

void psim_sdk_enter(void) {
    depth++;
    atomic_signal_fence(memory_order_seq_cst);
}

void psim_sdk_leave(void) {
    atomic_signal_fence(memory_order_seq_cst);
    called = true;
    depth--;
}

void psim_sdk_watch_spin(void (*on_spin)(void)) {
    atomic_store_explicit(&handler, on_spin, memory_order_release);
}

/* To panelsim, a sleep beyond its clock's end lets time run to --until, if there is one. */
static _Noreturn void halt(void) {
    for (;;)
        nanosleep(&(struct timespec){.tv_sec = (time_t)86400 * 365}, NULL);
}

static void ring(int signal, siginfo_t *info, void *context) {
    (void)signal, (void)info;
    void (*on_spin)(void) = depth > 0 ? NULL : handler;
    if (depth == 0 && called) {
        called = false;
        return;
    }
    const int saved = errno;
    if (on_spin)
        on_spin();
    else if (psim_sdk_loops_for_ever(context))
        halt();
    errno = saved;
}

/* Unlike that of setitimer(), such a timer is not left to kill a program that this one executes. */
static void start_timer(void) {
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGVTALRM};
    const struct timespec period = {.tv_nsec = 2 * SDK_MS};
    timer_t timer;
    if (timer_create(USER_TIME_CLOCK, &event, &timer) == 0 ||
        timer_create(CLOCK_PROCESS_CPUTIME_ID, &event, &timer) == 0)
        timer_settime(timer, 0, &(struct itimerspec){period, period}, NULL);
}

void psim_sdk_start_watching(void) {
    sigaction(SIGVTALRM,
              &(struct sigaction){.sa_sigaction = ring, .sa_flags = SA_RESTART | SA_SIGINFO}, NULL);
    start_timer();
    pthread_atfork(NULL, NULL, start_timer);
}
