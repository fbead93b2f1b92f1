#include "sim/sources/linux/pace.h"

#include <time.h>

/* A program that runs for this long while the clock moves by less is taken to be spinning. */
#define SPIN_REAL_TIME LINK_SECOND
#define SPIN_BOARD_TIME (10 * PACE_MS)

uint64_t pace_real_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * LINK_SECOND + (uint64_t)now.tv_nsec;
}

pace_moment pace_moment_at(uint64_t board) {
    return (pace_moment){board, pace_real_time()};
}

pace_alarm pace_patient_alarm(uint64_t deadline, pace_moment now) {
    return (pace_alarm){true, deadline, now.real + (deadline - psim_min(deadline, now.board))};
}

bool pace_rings(const pace_alarm *alarm, pace_moment now) {
    return alarm->set && alarm->deadline <= now.board && alarm->ripe <= now.real;
}

pace_outlook pace_no_alarms(void) {
    return (pace_outlook){LINK_NEVER, LINK_NEVER, LINK_NEVER, LINK_NEVER};
}

void pace_consider(pace_outlook *outlook, const pace_alarm *alarm, pace_moment now) {
    if (!alarm->set)
        return;
    if (alarm->deadline > now.board)
        outlook->next = psim_min(outlook->next, alarm->deadline);
    if (alarm->ripe <= now.real) {
        outlook->target = psim_min(outlook->target, alarm->deadline);
    } else {
        outlook->barrier = psim_min(outlook->barrier, alarm->deadline);
        outlook->ripens = psim_min(outlook->ripens, alarm->ripe);
    }
}

/* A shell or `make` that waits for its child will do nothing before that has ended. */
static bool is_alone(tree_census census, pid_t sleeper) {
    return sleeper && census.threads == census.parents + 1 && census.running == census.chosen_runs;
}

unsigned pace_look(const process_tree *tree, pid_t sleeper) {
    const tree_census first = tree_count(tree, sleeper);
    const bool alone = is_alone(first, sleeper);
    if (alone && first.threads == 1)
        return 1;
    if (first.running && !alone)
        return PACE_SOME_RUN;
    /* During one pass, a thread may wake another that was counted already, and block or end. */
    const tree_census second = tree_count(tree, alone ? sleeper : 0);
    if (alone && is_alone(second, sleeper))
        return 1;
    if (second.running || second.signature != first.signature)
        return PACE_SOME_RUN;
    return first.threads > first.parents ? first.threads - first.parents : 1;
}

bool pace_others_run(const process_tree *tree, pid_t thread) {
    const tree_census census = tree_count(tree, thread);
    return census.running > census.chosen_runs;
}

uint64_t pace_overdue(pace_watchdog *watchdog, const process_tree *tree, pace_moment now) {
    const pace_moment since = watchdog->since.real ? watchdog->since : now;
    watchdog->since = now;
    if (watchdog->spinner && tree_count(tree, watchdog->spinner).chosen_runs)
        return now.real - since.real;
    /* The spinner is kept in mind: in Python it blocks whenever another thread has a turn. */
    if (now.real - since.real < SPIN_REAL_TIME)
        watchdog->since = since;
    else if (now.board - since.board < SPIN_BOARD_TIME)
        watchdog->spinner = tree_count(tree, 0).runner;
    return 0;
}
