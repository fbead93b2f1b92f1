#include "sim/sources/linux/mail.h"

#include "sim/sources/linux/pace.h"

#include <sched.h>

enum { MOST_MISSES = 10 };

mail_watch mail_begin(void) {
    cpu_set_t cores;
    const bool known = sched_getaffinity(0, sizeof cores, &cores) == 0;
    return (mail_watch){.has_cores = !known || CPU_COUNT(&cores) > 1};
}

bool mail_expect(mail_watch *watch, lane_mailbox *box) {
    if (!watch->has_cores || watch->box)
        return false;
    if (watch->to_skip > 0) {
        watch->to_skip--;
        return false;
    }
    watch->box = box;
    atomic_store_explicit(&box->slot, LANE_WATCHED, memory_order_release);
    return true;
}

bool mail_await(mail_watch *watch) {
    lane_mailbox *box = watch->box;
    watch->box = NULL;
    if (lane_spin(&box->slot, pace_real_time))
        return true;
    mail_score(watch, false);
    return false;
}

/* A miss costs as much as several hits save. */
void mail_score(mail_watch *watch, bool in_time) {
    if (in_time) {
        watch->misses -= watch->misses > 0;
        return;
    }
    watch->to_skip = (1U << watch->misses) - 1;
    watch->misses += watch->misses < MOST_MISSES;
}
