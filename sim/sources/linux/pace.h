/* When the clock may jump. Computing takes no simulated time, so a sleeper wakes once every thread
 * of every process is blocked, earliest deadline first; the order is then the same in every run. */
#ifndef PSIM_SOURCES_LINUX_PACE_H
#define PSIM_SOURCES_LINUX_PACE_H

#include "bus/units.h"
#include "panelsim.h"
#include "sim/sources/linux/protocol.h"
#include "sim/sources/linux/tree.h"

#define PACE_LIMIT (PSIM_TIME_LIMIT / PSIM_NS(1))
#define PACE_MS UINT64_C(1000000)

/* Both in nanoseconds. */
typedef struct {
    uint64_t board, real;
} pace_moment;

/* Rings once both clocks have come this far. Until it is ripe, no jump passes its deadline. */
typedef struct {
    bool set;
    uint64_t deadline, ripe;
} pace_alarm;

/* What the alarms that have not rung add up to. Each is LINK_NEVER if there is none. */
typedef struct {
    uint64_t next;    /* the first deadline to come */
    uint64_t target;  /* the first deadline of a ripe alarm */
    uint64_t barrier; /* the first deadline of an unripe one */
    uint64_t ripens;  /* real */
} pace_outlook;

/* Notices a thread that never blocks, and may be spinning until a sleeper wakes. */
typedef struct {
    pace_moment since; /* zero while no sleeper waits */
    pid_t spinner;     /* or 0 */
} pace_watchdog;

uint64_t pace_real_time(void);
pace_moment pace_moment_at(uint64_t board);

/* An alarm that also takes its full time in real time. */
pace_alarm pace_patient_alarm(uint64_t deadline, pace_moment now);
bool pace_rings(const pace_alarm *alarm, pace_moment now);

pace_outlook pace_no_alarms(void);
void pace_consider(pace_outlook *outlook, const pace_alarm *alarm, pace_moment now);

enum { PACE_SOME_RUN };
/* If every thread is blocked, how many there are beside parents that wait for a child. `sleeper`
 * has just begun a sleep, or is 0. */
unsigned pace_look(const process_tree *tree, pid_t sleeper);
bool pace_others_run(const process_tree *tree, pid_t thread);

/* Call it while sleepers wait for a running thread. Returns how far to move the clock anyway. */
uint64_t pace_overdue(pace_watchdog *watchdog, const process_tree *tree, pace_moment now);

#endif
