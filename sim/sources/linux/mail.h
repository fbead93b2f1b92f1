/* When the server watches a thread's mailbox. That takes a core, so it does so only for a moment
 * after each answer, and ever more seldom while it does not pay: on one core, on a busy machine, or
 * for a program that computes between its calls. */
#ifndef PSIM_SOURCES_LINUX_MAIL_H
#define PSIM_SOURCES_LINUX_MAIL_H

#include "sim/sources/linux/lane.h"

typedef struct {
    lane_mailbox *box; /* the one that is being watched, or NULL */
    bool has_cores;
    unsigned misses, to_skip;
} mail_watch;

mail_watch mail_begin(void);
/* Call it before an answer. Returns whether this box is now watched. */
bool mail_expect(mail_watch *watch, lane_mailbox *box);
/* Waits a moment, ends the watch, and returns whether a call has come. */
bool mail_await(mail_watch *watch);
/* Whether a call that came was also answered before its thread went to sleep. */
void mail_score(mail_watch *watch, bool in_time);

#endif
