/* The clocks and the sleeps. The time of day moves with the monotonic clock, because drivers time
 * their loops with either. The CPU-time clocks stay real, but for clock(). */
#include "sim/sources/linux/preload/preload.h"

#include <pthread.h>
#include <sys/time.h>
#include <threads.h>
#include <unistd.h>

/* A sleep this short is a delay between two edges, and no reason to let other threads catch up. */
#define SHORT_SLEEP UINT64_C(10000)
/* Longer sleeps always go to the server, or an idle loop would use up the clock in seconds. */
#define LONGEST_SKIP UINT64_C(10000000)
/* So does one in this many, which finds out if the server was killed. */
enum { MOST_SKIPS = 4096 };
/* A century. Later deadlines are cut to it, which keeps sums in range. */
#define FOREVER (LINK_SECOND * 86400 * 36500)

bool timespec_valid(const struct timespec *time) {
    return !is_null(time) && time->tv_sec >= 0 && time->tv_nsec >= 0 &&
           time->tv_nsec < (long)LINK_SECOND;
}

uint64_t timespec_ns(const struct timespec *time) {
    const uint64_t seconds = (uint64_t)time->tv_sec;
    return seconds < 2 * FOREVER / LINK_SECOND ? seconds * LINK_SECOND + (uint64_t)time->tv_nsec
                                               : 2 * FOREVER;
}

struct timespec timespec_of(uint64_t ns) {
    return (struct timespec){(time_t)(ns / LINK_SECOND), (long)(ns % LINK_SECOND)};
}

uint64_t real_time(clockid_t id) {
    struct timespec now = {0};
    REAL(clock_gettime)(id, &now);
    return timespec_ns(&now);
}

uint64_t clock_now(void) {
    link_clock *shared = this_run()->clock;
    const uint64_t ended = shared->ended;
    return shared->now + (ended ? real_time(CLOCK_MONOTONIC) - ended : 0);
}

static void catch_up(void) {
    if (!inlets_are_empty())
        link_sync();
}

static void move_on(uint64_t duration) {
    link_clock *shared = this_run()->clock;
    if (!shared->ended && atomic_fetch_add(&shared->now, duration) + duration >= shared->due)
        link_sync();
}

void clock_spend(uint64_t duration) {
    catch_up();
    move_on(duration);
}

bool clock_skip_to(uint64_t deadline) {
    link_clock *shared = this_run()->clock;
    uint64_t now = shared->now;
    static _Atomic unsigned tries;
    return ++tries % MOST_SKIPS != 0 && !shared->ended && deadline < shared->due &&
           deadline - now <= LONGEST_SKIP && threads_are_parked() &&
           atomic_compare_exchange_strong(&shared->now, &now, deadline);
}

void clock_end(void) {
    uint64_t running = 0;
    atomic_compare_exchange_strong(&this_run()->clock->ended, &running, real_time(CLOCK_MONOTONIC));
}

static bool is_time_of_day(clockid_t id) {
    return id == CLOCK_REALTIME || id == CLOCK_REALTIME_COARSE || id == CLOCK_TAI;
}

bool clock_is_simulated(clockid_t id) {
    return is_time_of_day(id) || id == CLOCK_MONOTONIC || id == CLOCK_MONOTONIC_RAW ||
           id == CLOCK_MONOTONIC_COARSE || id == CLOCK_BOOTTIME;
}

static uint64_t origin_of(clockid_t id) {
    return is_time_of_day(id) ? this_run()->clock->wall_origin : LINK_BOOT;
}

clockid_t clock_guess(const struct timespec *at) {
    const bool late = timespec_valid(at) && timespec_ns(at) > origin_of(CLOCK_REALTIME) / 2;
    return late ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

uint64_t deadline_at(clockid_t id, const struct timespec *at) {
    catch_up();
    const uint64_t ns = timespec_ns(at);
    const uint64_t deadline = ns > origin_of(id) ? ns - origin_of(id) : 0;
    return deadline < FOREVER ? deadline : FOREVER;
}

uint64_t deadline_in(uint64_t duration) {
    catch_up();
    return clock_now() + (duration < FOREVER ? duration : FOREVER);
}

uint64_t time_until(uint64_t deadline) {
    const uint64_t now = clock_now();
    return deadline > now ? deadline - now : 0;
}

/* ---- Reading ---- */

static struct timespec read_clock(clockid_t id) {
    clock_spend(CLOCK_GLANCE);
    return timespec_of(origin_of(id) + clock_now());
}

EXPORT int clock_gettime(clockid_t id, struct timespec *now) {
    if (!clock_is_simulated(id) || is_null(now))
        return REAL(clock_gettime)(id, now);
    *now = read_clock(id);
    return 0;
}

EXPORT int gettimeofday(struct timeval *now, void *zone) {
    const struct timespec exact = read_clock(CLOCK_REALTIME);
    const int result = zone ? REAL(gettimeofday)(now, zone) : 0;
    if (!is_null(now))
        *now = (struct timeval){exact.tv_sec, exact.tv_nsec / 1000};
    return result;
}

EXPORT time_t time(time_t *now) {
    const time_t seconds = read_clock(CLOCK_REALTIME).tv_sec;
    if (now)
        *now = seconds;
    return seconds;
}

EXPORT int timespec_get(struct timespec *now, int base) {
    if (base != TIME_UTC)
        return REAL(timespec_get)(now, base);
    *now = read_clock(CLOCK_REALTIME);
    return base;
}

/* Portable C has no sleep, so delay loops spin on this. It counts the time that its own calls
 * cost, since computing takes none. */
EXPORT clock_t clock(void) {
    static _Atomic uint64_t spent;
    clock_spend(CLOCK_GLANCE);
    return (clock_t)((spent += CLOCK_GLANCE) / (LINK_SECOND / CLOCKS_PER_SEC));
}

/* ---- Sleeping ---- */

static int sleep_until(uint64_t deadline, struct timespec *left) {
    const uint64_t duration = time_until(deadline);
    if (duration <= SHORT_SLEEP && !this_run()->clock->ended) {
        move_on(duration ? duration : CLOCK_GLANCE);
        pthread_testcancel();
        return 0;
    }
    if (link_wait(deadline, LINK_SLEEP, NULL, 0, NULL) == 0)
        return 0;
    if (left)
        *left = timespec_of(time_until(deadline));
    return EINTR;
}

EXPORT int clock_nanosleep(clockid_t id, int flags, const struct timespec *time,
                           struct timespec *left) {
    const bool can_sleep =
        id == CLOCK_REALTIME || id == CLOCK_MONOTONIC || id == CLOCK_BOOTTIME || id == CLOCK_TAI;
    if (!can_sleep || !timespec_valid(time))
        return REAL(clock_nanosleep)(id, flags, time, left);
    return flags & TIMER_ABSTIME ? sleep_until(deadline_at(id, time), NULL)
                                 : sleep_until(deadline_in(timespec_ns(time)), left);
}

EXPORT int nanosleep(const struct timespec *duration, struct timespec *left) {
    const int error = clock_nanosleep(CLOCK_MONOTONIC, 0, duration, left);
    return error ? fail(error) : 0;
}

EXPORT int usleep(useconds_t microseconds) {
    const struct timespec duration = timespec_of(microseconds * UINT64_C(1000));
    return nanosleep(&duration, NULL);
}

EXPORT unsigned sleep(unsigned seconds) {
    struct timespec left = {0};
    return nanosleep(&(struct timespec){.tv_sec = seconds}, &left) ? (unsigned)left.tv_sec : 0;
}

EXPORT int thrd_sleep(const struct timespec *duration, struct timespec *left) {
    const int error = clock_nanosleep(CLOCK_REALTIME, 0, duration, left);
    if (error == 0)
        return 0;
    return error == EINTR ? -1 : -2;
}
