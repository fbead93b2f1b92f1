#include "viewer/history/search.h"

#include "sim/support/words.h"

enum {
    USUAL_FRAME_RATE = 60, /* for a panel whose controller is not on the board */
    CLOSE_BY = 128         /* entries */
};

const char *const stop_names[STOP_KINDS] = {"edge",        "byte",  "transaction",
                                            "source line", "frame", "diagnostic"};

typedef struct {
    history *past;
    direction way;
    moment from, best;
    bool found;

    unsigned stops;      /* a bit for the stop_kind that is wanted; with none, a write to `cell` */
    uint32_t file, line; /* STOP_LINE: any line if 0 */
    int chip;
    unsigned cell;
    psim_lines lines;
    segment *learner; /* notes all that comes by; or NULL */
} search;

static void offer(search *s, moment when) {
    if (moment_before(when, s->past->start))
        return;
    const bool better =
        s->way == FORWARD
            ? moment_before(s->from, when) && (!s->found || moment_before(when, s->best))
            : moment_before(when, s->from) && (!s->found || moment_before(s->best, when));
    if (better) {
        s->best = when;
        s->found = true;
    }
}

static void on_event(void *context, const psim_event *event) {
    search *s = context;
    const unsigned stops = history_stops(event, s->lines);
    const bool wanted = event->type == PSIM_EVENT_RAM
                            ? event->chip == s->chip && event->cell == s->cell
                            : (stops & s->stops) != 0;
    if (s->learner)
        s->learner->stops |= stops;
    if (event->type == PSIM_EVENT_LINES)
        s->lines = event->lines;
    if (wanted)
        offer(s, tape_moment(&s->past->at, event->t));
}

/* From where the board is, until `end` entries are played. */
static void search_events(search *s, uint64_t end) {
    history *past = s->past;
    s->lines = psim_board_shown(past->board);
    const uint32_t events = s->stops ? HISTORY_STOP_EVENTS : PSIM_EVENT_BIT(PSIM_EVENT_RAM);
    psim_board_listen(past->board, events, on_event, s);
    while (past->at.when.step < end && past->at.when.step < past->end.step &&
           !(s->found && s->way == FORWARD))
        if (history_step(past) != TAPE_DRIVE)
            s->lines = psim_board_shown(past->board);
    if (past->at.when.step == past->end.step) /* the last edge may be in a spike filter */
        psim_advance(past->board, past->end.t);
    psim_board_unlisten(past->board, on_event, s);
}

/* A line ends just before the next begins. The tape alone knows that. */
static void search_lines(search *s, size_t index) {
    const uint64_t end = history_segment_end(s->past, index);
    tape_place place = s->past->segments[index].start;
    psim_edge edges[1024];
    while (place.when.step < end) {
        if (tape_read_edges(&s->past->reel, &place, s->past->end, edges, PSIM_COUNT(edges)) > 0)
            continue;
        const bool wanted =
            s->line ? place.line == s->line && place.file == s->file : place.line > 0;
        tape_entry entry;
        tape_read(&s->past->reel, &place, &entry);
        if (wanted && entry.kind == TAPE_ORIGIN)
            offer(s, (moment){place.when.t, place.when.step - 1});
        else if (wanted && entry.kind == TAPE_FINISH)
            offer(s, place.when);
    }
}

static void note_write(void *context, const psim_event *event) {
    segment *stretch = context;
    if (event->cell < PSIM_MAX_RAM_CELLS)
        stretch->written[event->cell / 64] |= UINT64_C(1) << event->cell % 64;
}

/* What is learnt of the last segment holds only until the history grows. */
static bool is_whole(const history *past, size_t index) {
    return past->complete || index + 1 < past->segment_count;
}

static bool may_hold(const search *s, size_t index) {
    history *past = s->past;
    segment *stretch = &past->segments[index];
    if (s->stops)
        return !stretch->knows_stops || s->stops == 1U << STOP_LINE || (stretch->stops & s->stops);
    if (!stretch->knows_written) {
        history_rewind(past, index);
        psim_board_listen(past->board, PSIM_EVENT_BIT(PSIM_EVENT_RAM), note_write, stretch);
        history_skip_to(past, history_segment_end(past, index));
        psim_board_unlisten(past->board, note_write, stretch);
        stretch->knows_written = is_whole(past, index);
    }
    return stretch->written[s->cell / 64] >> s->cell % 64 & 1;
}

static void search_segment(search *s, size_t index) {
    if (s->stops == 1U << STOP_LINE) {
        search_lines(s, index);
        return;
    }
    s->learner = &s->past->segments[index];
    history_rewind(s->past, index);
    search_events(s, history_segment_end(s->past, index));
    s->learner->knows_stops |= s->stops && !s->found && is_whole(s->past, index);
}

/* Most stops are close by. That first look also goes past the cursor, since the board reports an
 * I2C edge late, once it has passed the spike filter. */
static bool run_search(search *s, moment *when) {
    history *past = s->past;
    if (s->stops != 1U << STOP_LINE)
        search_events(s, history_run_up(past, s->from, CLOSE_BY) + CLOSE_BY);
    size_t index = history_segment_of(past, s->from);
    for (; index < past->segment_count && !s->found && history_may_go_on(past, index);
         index += (size_t)s->way)
        if (may_hold(s, index))
            search_segment(s, index);
    if (s->found)
        *when = s->best;
    return s->found;
}

psim_time search_frame_period(history *past, int chip, moment when) {
    double rate = 0;
    if (chip != PSIM_NO_CHIP) {
        const int probe =
            psim_find_word(PSIM_NAMES(past->outline.chips[chip].part->probes), "frame_rate");
        history_seek(past, when);
        if (probe >= 0)
            rate = history_read(past, &(psim_probe_ref){.chip = chip, .probe = probe});
    }
    return psim_time_from(1 / (rate > 0 ? rate : (double)USUAL_FRAME_RATE));
}

static bool step_frame(history *past, direction way, int chip, moment *when) {
    const moment from = *when;
    if (way == FORWARD ? !moment_before(from, past->end) : !moment_before(past->start, from))
        return false;
    const psim_time period = search_frame_period(past, chip, from);
    if (way == FORWARD)
        *when = past->end.t - from.t > period ? moment_at(from.t + period) : past->end;
    else
        *when = from.t - past->start.t > period ? moment_at(from.t - period) : past->start;
    return true;
}

static bool step_finding(const history *past, direction way, moment *when) {
    const findings *all = &past->found;
    const size_t dropped = past->dropped ? findings_marks_before(all, past->start, false) : 0;
    const size_t passed = findings_marks_before(all, *when, way == FORWARD);
    if (passed == (way == FORWARD ? all->marks.count : dropped))
        return false;
    *when = all->marks.items[way == FORWARD ? passed : passed - 1].when;
    return true;
}

bool search_stop(history *past, stop_kind kind, direction way, int chip, moment *when) {
    if (kind == STOP_FRAME)
        return step_frame(past, way, chip, when);
    if (kind == STOP_FINDING)
        return step_finding(past, way, when);
    return run_search(&(search){past, way, *when, .stops = 1U << kind}, when);
}

bool search_line(history *past, uint32_t file, uint32_t line, direction way, moment *when) {
    return run_search(
        &(search){past, way, *when, .stops = 1U << STOP_LINE, .file = file, .line = line}, when);
}

bool search_writer(history *past, int chip, unsigned cell, moment *when) {
    const moment after =
        when->step == UINT64_MAX ? (moment){when->t + 1, 0} : (moment){when->t, when->step + 1};
    return cell < PSIM_MAX_RAM_CELLS &&
           run_search(&(search){past, BACK, after, .chip = chip, .cell = cell}, when);
}
