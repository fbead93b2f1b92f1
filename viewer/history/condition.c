/* Running to a condition on a probe. */
#include "viewer/history/search.h"

#include "sim/support/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Longer signs come before those that they start with. */
static const struct {
    const char *sign;
    condition_test test;
} tests[] = {{"==", TEST_EQUAL}, {"!=", TEST_UNEQUAL}, {"<=", TEST_AT_MOST}, {">=", TEST_AT_LEAST},
             {"=", TEST_EQUAL},  {"<", TEST_LESS},     {">", TEST_MORE}};

static bool parse_test(char *text, condition *wanted, psim_problem *problem) {
    size_t i = 0;
    while (i < PSIM_COUNT(tests) && strncmp(text, tests[i].sign, strlen(tests[i].sign)) != 0)
        i++;
    if (i == PSIM_COUNT(tests))
        return psim_fail(problem, "expected ==, !=, <, <=, > or >= before '%s'", text);
    wanted->test = tests[i].test;
    text += strlen(tests[i].sign);
    const char *word = psim_next_word(&text);
    if (word && wanted->probe.probe == PSIM_PROBE_PIN && psim_same_word(word, "z"))
        wanted->value = PSIM_FLOATING;
    else if (!word || !psim_parse_value(word, wanted->probe.unit, &wanted->value))
        return psim_fail(problem, "expected %s after %s", psim_unit_hint(wanted->probe.unit),
                         tests[i].sign);
    word = psim_next_word(&text);
    return !word || psim_fail(problem, "unexpected '%s' after the value", word);
}

bool condition_parse(history *past, const char *text, condition *wanted, psim_problem *problem) {
    char name[256], rest[256];
    text += strspn(text, " ");
    const size_t length = strcspn(text, " =!<>");
    if (length == 0)
        return psim_fail(problem, "start with a probe or a pin, such as lcd.x");
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    snprintf(rest, sizeof rest, "%s", text + length + strspn(text + length, " "));

    history_seek(past, past->end); /* where every chip is on the board */
    *wanted = (condition){.test = TEST_CHANGES};
    if (psim_probe_find(past->board, name, &wanted->probe) != PSIM_OK)
        return psim_fail(problem, "%s", psim_error(past->board));
    return !*rest || parse_test(rest, wanted, problem);
}

static bool holds(const condition *wanted, double value) {
    /* As close as the four digits that the window shows. */
    const double slack = wanted->probe.unit == PSIM_UNIT_INTEGER ? 0 : fabs(wanted->value) * 5e-4;
    switch (wanted->test) {
    case TEST_EQUAL:
        return fabs(value - wanted->value) <= slack;
    case TEST_UNEQUAL:
        return fabs(value - wanted->value) > slack;
    case TEST_LESS:
        return value < wanted->value;
    case TEST_AT_MOST:
        return value <= wanted->value;
    case TEST_MORE:
        return value > wanted->value;
    default:
        return value >= wanted->value;
    }
}

static bool turns(const condition *wanted, double before, double after) {
    if (wanted->test == TEST_CHANGES)
        return before < after || before > after;
    return !holds(wanted, before) && holds(wanted, after);
}

typedef struct {
    moment when;
    double value;
} reading;

typedef struct {
    history *past;
    const condition *wanted;
    direction way;
    moment from;
    reading latest;
    reading before, after; /* the condition turned between these */
    bool found;
} watch;

static void take_reading(watch *w, moment when) {
    history_let_edge_through(w->past);
    const reading now = {when, history_read(w->past, &w->wanted->probe)};
    const bool in_range = w->way == FORWARD ? moment_before(w->from, when) && !w->found
                                            : moment_before(when, w->from);
    if (in_range && turns(w->wanted, w->latest.value, now.value)) {
        w->before = w->latest;
        w->after = now;
        w->found = true;
    }
    w->latest = now;
}

static bool is_done(const watch *w) {
    return w->way == FORWARD ? w->found : !moment_before(w->latest.when, w->from);
}

/* Chips also change while the bus rests. Readings come faster than the rows are scanned near an
 * edge and near the start of the search, and ever more slowly away from both. Some fall right
 * beside the start, so that a turn there is on the correct side of it. */
static psim_time next_reading(const watch *w) {
    const psim_time t = w->latest.when.t, start = w->from.t;
    const psim_time from_edge = t - w->past->at.when.t;
    const psim_time from_start = t > start ? t - start : start - t;
    const psim_time next =
        t + PSIM_US(50) + (from_edge < from_start ? from_edge : from_start) / 1000;
    if (t >= start || next < start)
        return next;
    return t + 1 == start ? start : start - 1;
}

static void watch_segment(watch *w, size_t index) {
    history *past = w->past;
    history_rewind(past, index);
    psim_advance(past->board, past->at.when.t);
    history_let_edge_through(past);
    w->latest = (reading){past->at.when, history_read(past, &w->wanted->probe)};
    const uint64_t end = history_segment_end(past, index);
    while (past->at.when.step < end && !is_done(w)) {
        const psim_time entry = tape_peek(&past->reel, &past->at).t, t = next_reading(w);
        if (t < entry) {
            psim_advance(past->board, t);
            take_reading(w, (moment){t, past->at.when.step});
            continue;
        }
        history_step(past);
        take_reading(w, past->at.when);
    }
}

/* No entry lies between the two readings, so only the time is left to find. */
static moment narrow(watch *w) {
    history *past = w->past;
    const uint64_t step = w->before.when.step;
    psim_time low = w->before.when.t, high = w->after.when.t + 1;
    history_seek(past, w->before.when);
    psim_checkpoint *start = psim_checkpoint_take(past->board);
    while (start && high - low > 1) {
        const psim_time middle = low + (high - low) / 2;
        psim_checkpoint_restore(past->board, start);
        psim_advance(past->board, middle);
        if (turns(w->wanted, w->before.value, history_read(past, &w->wanted->probe)))
            high = middle;
        else
            low = middle;
    }
    psim_checkpoint_free(start);
    return high > w->after.when.t ? w->after.when : (moment){high, step};
}

bool search_condition(history *past, const condition *wanted, direction way, moment *when) {
    watch w = {past, wanted, way, *when};
    size_t index = history_segment_of(past, *when);
    for (; index < past->segment_count && !w.found && history_may_go_on(past, index);
         index += (size_t)way)
        watch_segment(&w, index);
    if (w.found)
        *when = narrow(&w);
    return w.found;
}
