/* When the clock may move while the program makes no call, and how far. */
#include "sim/sources/linux/server_state.h"

/* The real time between looks at whether the program has blocked, and at anything else. */
#define LONGEST_NAP (2 * PACE_MS)
#define IDLE_NAP (50 * PACE_MS)
/* An open lane is emptied this often. One that has stayed empty for this long is shut. A timeout
 * before the kernel's next tick would cost each call the setting of a hardware timer. */
#define LANE_NAP (5 * PACE_MS)
/* A window is asked this often for its pace and its buttons. */
#define WATCHED_NAP (4 * PACE_MS)
/* With --until, how much longer than the time left a program may leave the clock standing. */
#define STANDSTILL (5 * LINK_SECOND)

pace_outlook server_ring_alarms(server *host) {
    kernel *os = &host->os;
    kernel_advance(os, 0);
    const pace_moment now = pace_moment_at(kernel_now(os));
    pace_outlook outlook = pace_no_alarms();
    if (psim_board_stopped(os->board))
        return outlook;
    for (client *thread = host->clients; thread; thread = thread->next) {
        if (pace_rings(&thread->alarm, now)) {
            thread->alarm.set = false;
            caller_wake(thread->socket, thread->sequence);
            host->answered = true;
        }
        pace_consider(&outlook, &thread->alarm, now);
    }
    for (open_file *file = os->files; file; file = file->next) {
        if (file->kind != LINK_TIMER)
            continue;
        timer_expire(file, now);
        pace_consider(&outlook, &file->timer.alarm, now);
    }
    pace_consider(&outlook, &(pace_alarm){true, gpio_next_change(os)}, now);
    if (outlook.target != LINK_NEVER)
        outlook.target = psim_min(outlook.target, host->until);
    os->clock->due = psim_min(outlook.next, psim_min(host->until, host->limit));
    return outlook;
}

/* --until also ends a program that is blocked for good, or spins without a look at the clock. */
static void end_standstill(server *host, pace_moment now) {
    if (now.board != host->last_move.board)
        host->last_move = now;
    else if (host->until != LINK_NEVER && !host->settings->watched &&
             now.real + now.board > host->last_move.real + STANDSTILL + host->until)
        kernel_advance(&host->os, host->until);
}

static bool all_blocked(const server *host) {
    const unsigned threads = pace_look(host->tree, host->sleeper);
    const bool may_skip = !host->settings->lockstep && !server_has_event_sources(&host->os);
    host->os.clock->idle_threads = may_skip ? threads : 0;
    return threads != PACE_SOME_RUN;
}

/* Returns whether a device was called since the last time. */
static bool mind_lane(server *host, pace_moment now) {
    const bool called = host->os.calls != host->calls_seen;
    host->calls_seen = host->os.calls;
    if (called)
        host->last_call = now.real;
    else if (now.real - host->last_call >= LANE_NAP)
        queued_end(&host->os);
    return called;
}

/* In a window, time passes for a program that waits for a button or for the world. It stands while
 * a debugger has stopped the program. */
static bool idles_in_view(server *host) {
    if (!host->settings->watched || host->answered || host->nap < LONGEST_NAP)
        return false;
    host->in_debugger = tree_count(host->tree, 0).stopped > 0;
    return !host->in_debugger && pace_look(host->tree, 0) != PACE_SOME_RUN;
}

/* It passes for one that spins too, as in an empty loop after its last picture. Loading, before the
 * first call, takes none. */
static bool may_spin_in_view(const server *host) {
    return host->settings->watched && host->os.calls > 0 && !host->in_debugger;
}

bool server_keep_pace(server *host, psim_pace pace) {
    kernel *os = &host->os;
    const exec_settings *settings = host->settings;
    host->limit =
        pace.until == PSIM_NEVER ? LINK_NEVER : (pace.until + PSIM_NS(1) - 1) / PSIM_NS(1);
    for (size_t i = 0; i < settings->button_count; i++) {
        if (os->gpio.lines[settings->buttons[i]].has_button &&
            !((pace.high ^ host->buttons) >> i & 1))
            continue;
        queued_end(os);
        kernel_advance(os, 0);
        gpio_button(os, settings->buttons[i], pace.high >> i & 1);
        host->answered = true;
    }
    host->buttons = pace.high;
    if (kernel_now(os) < host->limit)
        return true;
    host->watchdog.since = (pace_moment){0};
    return false;
}

bool server_in_debugger(const server *host) {
    return host->in_debugger;
}

bool server_step(server *host, int wake) {
    const pace_outlook outlook = server_ring_alarms(host);
    const pace_moment now = pace_moment_at(kernel_now(&host->os));
    const bool at_work = mind_lane(host, now) && host->os.queue;
    /* A sleep longer than the board's clock can run is one that is meant to end by a signal. */
    const bool awaited =
        outlook.target < now.board + PACE_LIMIT && outlook.target <= outlook.barrier;
    const bool jump = awaited && !host->answered && all_blocked(host);
    uint64_t timeout = awaited ? host->nap : host->os.queue ? LANE_NAP : IDLE_NAP;
    const bool idle = !awaited && idles_in_view(host);
    const uint64_t target =
        psim_min(awaited ? outlook.target : psim_min(outlook.barrier, host->until), host->limit);
    timeout = psim_min(timeout, outlook.ripens - psim_min(outlook.ripens, now.real));
    timeout = host->settings->watched ? psim_min(timeout, WATCHED_NAP) : timeout;
    host->sleeper = 0;
    host->answered = false;

    /* A call that was sent before the threads blocked may bring an earlier deadline. */
    const bool served =
        server_serve_ready(host, wake, jump || psim_board_stopped(host->os.board) ? 0 : timeout);
    host->nap = served || jump ? FIRST_NAP : psim_min(2 * host->nap, LONGEST_NAP);
    if (jump && !served) {
        kernel_advance(&host->os, target);
        host->watchdog = (pace_watchdog){0};
    } else if ((awaited || may_spin_in_view(host)) && !served && !at_work) {
        const uint64_t overdue = pace_overdue(&host->watchdog, host->tree, now);
        kernel_advance(&host->os, psim_min(target, now.board + overdue));
    } else if (!awaited) {
        host->watchdog.since = (pace_moment){0};
    }
    if (idle && !served)
        kernel_advance(&host->os, host->limit != LINK_NEVER
                                      ? target
                                      : psim_min(target, now.board + pace_real_time() - now.real));
    host->in_debugger &= !served;
    end_standstill(host, now);
    return server_is_ready(host, wake);
}
