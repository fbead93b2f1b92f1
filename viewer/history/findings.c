#include "viewer/history/findings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MANY_MARKS = 1 << 16, MANY_FAILURES = 1000 };

void findings_free(findings *all) {
    for (size_t i = 0; i < all->list.count; i++) {
        free(all->list.items[i].message);
        free(all->list.items[i].file);
        free(all->list.items[i].advice);
        free(all->list.items[i].expected);
    }
    free(all->list.items);
    free(all->marks.items);
}

static void *resized(void *items, size_t *capacity, size_t count, size_t item_size) {
    void *larger = count > *capacity ? realloc(items, 2 * count * item_size) : NULL;
    *capacity = larger ? 2 * count : *capacity;
    return larger ? larger : items;
}

void findings_copy(findings *copy, const findings *all, moment end) {
    const size_t marks = findings_marks_before(all, end, true);
    size_t count = all->list.count;
    while (count > 0 && moment_before(end, all->list.items[count - 1].first))
        count--;
    copy->list.items = resized(copy->list.items, &copy->list.capacity, count, sizeof(finding));
    copy->marks.items =
        resized(copy->marks.items, &copy->marks.capacity, marks, sizeof(finding_mark));
    copy->out_of_memory =
        all->out_of_memory || copy->list.capacity < count || copy->marks.capacity < marks;
    copy->list.count = copy->out_of_memory ? 0 : count;
    copy->marks.count = copy->out_of_memory ? 0 : marks;
    if (copy->list.count > 0)
        memcpy(copy->list.items, all->list.items, count * sizeof(finding));
    if (copy->marks.count > 0)
        memcpy(copy->marks.items, all->marks.items, marks * sizeof(finding_mark));
}

void findings_drop_before(findings *all, moment start) {
    const size_t old = findings_marks_before(all, start, false);
    size_t kept = 0;
    for (size_t i = 0; i < all->marks.count; i++) {
        const finding_mark mark = all->marks.items[i];
        if (i >= old || !moment_before(all->list.items[mark.finding].first, mark.when))
            all->marks.items[kept++] = mark;
    }
    all->marks.count = kept;
}

static finding *add_finding(findings *all, const char *file, const char *message,
                            const char *advice) {
    finding *added = PSIM_PUSH(all->list);
    if (!added) {
        all->out_of_memory = true;
        return NULL;
    }
    *added = (finding){.file = strdup(file), .message = strdup(message), .advice = strdup(advice)};
    all->out_of_memory |= !added->file || !added->message || !added->advice;
    return all->out_of_memory ? NULL : added;
}

/* Drops every other repeat, and spaces those to come as widely as those that are left. */
static void thin_marks(findings *all) {
    size_t kept = 0;
    for (size_t i = 0; i < all->marks.count; i++) {
        const finding_mark mark = all->marks.items[i];
        if (i % 2 == 0 || !moment_before(all->list.items[mark.finding].first, mark.when))
            all->marks.items[kept++] = mark;
    }
    all->least_gap = (all->marks.items[all->marks.count - 1].when.t - all->marks.items[0].when.t) /
                         MANY_MARKS * 2 +
                     1;
    all->marks.count = kept;
}

static void count_raising(findings *all, finding *raised, moment when) {
    const psim_time gap = when.t - raised->marked_at;
    if (raised->count++ == 0)
        raised->first = when;
    else if (gap < all->least_gap || (raised->marked_in == all->transaction && gap < PSIM_MS(1)))
        return;
    if (all->marks.count >= MANY_MARKS + 2 * all->list.count)
        thin_marks(all);
    if (!PSIM_PUSH(all->marks)) {
        all->out_of_memory = true;
        return;
    }
    finding_mark *marks = all->marks.items;
    size_t at = all->marks.count - 1;
    for (; at > 0 && moment_before(when, marks[at - 1].when); at--)
        marks[at] = marks[at - 1];
    marks[at] = (finding_mark){when, (size_t)(raised - all->list.items)};
    raised->marked_at = when.t;
    raised->marked_in = all->transaction;
}

static bool is_diag(const finding *known, const psim_diag *diag) {
    return known->id && known->raised_at == diag->t && strcmp(known->id, diag->id) == 0 &&
           strcmp(known->message, diag->message) == 0;
}

void findings_add_diag(findings *all, moment when, const psim_event *event) {
    const psim_diag *diag = event->diag;
    if (all->out_of_memory)
        return;
    for (size_t i = 0; i < all->list.count; i++) {
        if (all->list.items[i].chip == event->chip && is_diag(&all->list.items[i], diag)) {
            count_raising(all, &all->list.items[i], when);
            return;
        }
    }
    char advice[1024];
    const bool cited = diag->section && *diag->section;
    snprintf(advice, sizeof advice, "%s%s%s", cited ? diag->section : "", cited ? "\n" : "",
             diag->remedy ? diag->remedy : "");
    finding *added = add_finding(all, diag->file, diag->message, advice);
    if (!added)
        return;
    added->id = diag->id;
    added->line = diag->line;
    added->chip = event->chip;
    added->severity = diag->severity;
    added->accepted = diag->accepted;
    added->raised_at = diag->t;
    count_raising(all, added, when);
}

/* A line in a loop can fail in ever new words; past MANY_FAILURES they count as repeats. */
static finding *find_failure(findings *all, const char *file, unsigned line, const char *message) {
    for (size_t i = all->list.count; i-- > 0;) {
        finding *known = &all->list.items[i];
        if (!known->id && known->line == line && strcmp(known->file, file) == 0 &&
            (all->list.count >= MANY_FAILURES || strcmp(known->message, message) == 0))
            return known;
    }
    return NULL;
}

void findings_add_failure(findings *all, moment when, const char *file, unsigned line,
                          const char *message) {
    if (all->out_of_memory)
        return;
    finding *failure = find_failure(all, file, line, message);
    if (!failure)
        failure = add_finding(all, file, message, "");
    if (!failure)
        return;
    failure->line = line;
    failure->chip = PSIM_NO_CHIP;
    failure->severity = PSIM_ERROR;
    all->latest_failure = (size_t)(failure - all->list.items);
    count_raising(all, failure, when);
}

void findings_add_frame(findings *all, int chip, const psim_frame *expected) {
    if (all->out_of_memory)
        return;
    finding *failure = &all->list.items[all->latest_failure];
    failure->chip = chip;
    if (failure->expected) /* a copy may be looking at it */
        return;
    failure->expected = malloc(sizeof *expected);
    if (failure->expected)
        *failure->expected = *expected;
}

const finding *findings_frame_at(const findings *all, int chip, psim_time t) {
    for (size_t i = findings_marks_before(all, moment_at(t), true);
         i > 0 && all->marks.items[i - 1].when.t == t; i--) {
        const finding *here = &all->list.items[all->marks.items[i - 1].finding];
        if (here->expected && here->chip == chip)
            return here;
    }
    return NULL;
}

/* The board forgets a diagnostic only when it was expected, and has been raised again since. */
void findings_close(findings *all, const psim_board *board) {
    for (size_t at = 0; at < all->list.count; at++)
        all->list.items[at].accepted = all->list.items[at].id && !all->out_of_memory;
    psim_diag diag;
    for (size_t i = 0; !all->out_of_memory && psim_get_diag(board, i, &diag); i++)
        for (size_t at = 0; at < all->list.count && !diag.accepted; at++)
            all->list.items[at].accepted &= !is_diag(&all->list.items[at], &diag);
}

void findings_move_back(findings *all, size_t index, moment when) {
    finding_mark *marks = all->marks.items;
    size_t at = findings_marks_before(all, all->list.items[index].first, false);
    while (at < all->marks.count && marks[at].finding != index)
        at++;
    if (at == all->marks.count)
        return;
    for (; at > 0 && moment_before(when, marks[at - 1].when); at--)
        marks[at] = marks[at - 1];
    marks[at] = (finding_mark){when, index};
    all->list.items[index].first = when;
}

size_t findings_marks_before(const findings *all, moment when, bool inclusive) {
    size_t low = 0, high = all->marks.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const moment mark = all->marks.items[middle].when;
        if (inclusive ? !moment_before(when, mark) : moment_before(mark, when))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
