/* Growing a history: plays what the recorder has published, and leaves checkpoints along it. The
 * length of the run is not known, so when there are too many, every other one goes. */
#include "viewer/history/summary.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHECKPOINT_BUDGET = 48 << 20, /* bytes */
    BOARD_SIZE = 32 << 10,        /* about, without its chips */
    FINDING_SIZE = 1 << 10,       /* in a checkpoint */
    MOST_SEGMENTS = 1024,
    FEWEST_SEGMENTS = 4 * PSIM_MAX_CHIPS,
    SHORTEST_SEGMENT = 512 /* entries */
};

struct survey {
    summary summary;
    psim_checkpoint *head; /* the board at the history's end */
    uint64_t segment_length;
    size_t placed; /* the findings that have been given the moment of their cause */
};

/* ---- Segments ---- */

static size_t checkpoint_budget(const history *past) {
    const size_t share = past->most_bytes / 8;
    return share && share < CHECKPOINT_BUDGET ? share : CHECKPOINT_BUDGET;
}

static size_t most_segments(const history *past) {
    size_t size = BOARD_SIZE + past->found.list.count * FINDING_SIZE;
    for (int i = 0; i < past->chip_count; i++)
        size += sizeof(psim_chip) + past->chips[i].state_size;
    const size_t fit = checkpoint_budget(past) / size;
    return fit > MOST_SEGMENTS ? MOST_SEGMENTS : fit < FEWEST_SEGMENTS ? FEWEST_SEGMENTS : fit;
}

static void thin_segments(history *past) {
    size_t kept = 1;
    for (size_t i = 1; i < past->segment_count; i++) {
        segment *one = &past->segments[i], *before = &past->segments[kept - 1];
        if (i % 2 == 0 || one->brings_chip) {
            past->segments[kept++] = *one;
        } else {
            psim_checkpoint_free(one->checkpoint);
            before->knows_stops = before->knows_written = false;
        }
    }
    past->segment_count = kept;
    const uint64_t entries = past->at.when.step - past->segments[0].start.when.step;
    past->survey->segment_length = entries / kept + SHORTEST_SEGMENT;
}

static void add_segment(history *past, bool brings_chip) {
    if (past->segment_count >= most_segments(past))
        thin_segments(past);
    psim_checkpoint *checkpoint = psim_checkpoint_take(past->board);
    past->out_of_memory |= !checkpoint;
    if (checkpoint)
        past->segments[past->segment_count++] = (segment){checkpoint, past->at, brings_chip};
}

static void play(history *past, uint64_t step) {
    while (past->at.when.step < step && !past->out_of_memory) {
        const uint64_t due =
            past->segments[past->segment_count - 1].start.when.step + past->survey->segment_length;
        const bool added_chip = summary_play(&past->survey->summary, due < step ? due : step);
        if (added_chip || past->at.when.step >= due)
            add_segment(past, added_chip);
    }
}

/* ---- What the recorder shares; its lock is held ---- */

/* A diagnostic that is raised late knows only the time of its cause, and several lines may run at
 * one time. Its moment is the last of those in its own line. */
static moment moment_of_cause(const history *past, const finding *found) {
    moment cause = found->first;
    tape_place place = past->segments[history_segment_of(past, (moment){cause.t, 0})].start;
    while (!moment_before(found->first, tape_peek(&past->reel, &place))) {
        tape_entry entry;
        tape_read(&past->reel, &place, &entry);
        if (place.when.t == cause.t && found->line && place.line == found->line &&
            strcmp(past->reel.files.items[place.file], found->file) == 0)
            cause = place.when;
    }
    return cause;
}

static void place_findings(history *past) {
    findings *all = &past->recorder.found;
    for (size_t *next = &past->survey->placed;
         *next < all->list.count && !moment_before(past->end, all->list.items[*next].first);
         ++*next)
        if (all->list.items[*next].id)
            findings_move_back(all, *next, moment_of_cause(past, &all->list.items[*next]));
}

/* The tape gets what the checkpoints, the bursts and the marks leave. */
static bool is_too_long(const history *past, size_t first) {
    const uint64_t tape_size = past->reel.end.passed - past->segments[first].start.passed;
    return past->most_bytes && tape_size > past->most_bytes - checkpoint_budget(past) * 5 / 4;
}

static void drop_oldest(history *past) {
    size_t old = 0;
    while (old + 2 < past->segment_count && is_too_long(past, old))
        psim_checkpoint_free(past->segments[old++].checkpoint);
    if (old == 0)
        return;
    past->segment_count -= old;
    memmove(past->segments, past->segments + old, past->segment_count * sizeof(segment));
    past->start = past->segments[0].start.when;
    past->dropped = true;
    tape_drop_before(&past->recorder.reel, &past->segments[0].start);
    findings_drop_before(&past->recorder.found, past->start);
    summary_drop(&past->survey->summary);
}

/* ---- Growing ---- */

static recorded take_news(history *past) {
    pthread_mutex_lock(&past->recorder.lock);
    const recorded news = past->recorder.published;
    if (news.end.block) /* before that, the writer may be making the first */
        tape_follow(&past->reel, &past->recorder.reel);
    pthread_mutex_unlock(&past->recorder.lock);
    past->out_of_memory |= news.lost || past->reel.out_of_memory;
    return news;
}

static void survey_news(history *past, const recorded *news, uint64_t entries) {
    struct survey *s = past->survey;
    psim_checkpoint_restore(past->board, s->head);
    psim_board_stop_at(past->board, PSIM_TIME_LIMIT);
    if (past->chip_count == 0)
        psim_board_reseed(past->board, news->seed);
    past->at = past->reel.end;
    past->reel.end = news->end;
    const uint64_t left = news->end.when.step - past->at.when.step;
    play(past, past->at.when.step + (left < entries ? left : entries));
    past->end = past->at.when;
    if (past->end.step == news->end.when.step && news->now > past->end.t) {
        summary_wait(&s->summary, news->now);
        past->end.t = news->now;
    }
    past->reel.end = past->at;
    if (!past->dropped)
        past->start = moment_before(past->end, news->start) ? past->end : news->start;
    psim_checkpoint_free(s->head);
    s->head = psim_checkpoint_take(past->board);
    past->out_of_memory |= !s->head;
}

bool history_grow(history *past, uint64_t entries) {
    const recorded news = take_news(past);
    const bool longer = news.end.when.step > past->end.step || news.now > past->end.t;
    if (past->complete || past->out_of_memory)
        return false;
    if (longer)
        survey_news(past, &news, entries);
    past->complete = news.closed && past->end.step == news.end.when.step;

    const size_t known = past->found.list.count;
    pthread_mutex_lock(&past->recorder.lock);
    past->recorder.surveyed = past->end.step;
    place_findings(past);
    drop_oldest(past);
    findings_copy(&past->found, &past->recorder.found,
                  past->complete ? moment_at(PSIM_NEVER) : past->end);
    pthread_mutex_unlock(&past->recorder.lock);
    past->out_of_memory |= past->found.out_of_memory;
    return longer || past->complete || past->found.list.count != known;
}

history *history_new(psim_board *board) {
    history *past = board ? calloc(1, sizeof *past) : NULL;
    if (!past)
        return NULL;
    past->board = board;
    recorder_init(&past->recorder);
    past->segments = calloc(MOST_SEGMENTS, sizeof *past->segments);
    past->survey = calloc(1, sizeof *past->survey);
    if (past->segments && past->survey) {
        psim_watch_panels(board);
        past->survey->segment_length = SHORTEST_SEGMENT;
        past->survey->head = psim_checkpoint_take(board);
        summary_begin(&past->survey->summary, past);
        add_segment(past, false);
        if (past->survey->head && !past->out_of_memory)
            return past;
    }
    history_free(past);
    return NULL;
}

void history_free(history *past) {
    if (!past)
        return;
    for (size_t i = 0; past->segments && i < past->segment_count; i++)
        psim_checkpoint_free(past->segments[i].checkpoint);
    if (past->survey)
        psim_checkpoint_free(past->survey->head);
    free(past->survey);
    free(past->segments);
    free(past->bursts.items);
    free(past->found.list.items);
    free(past->found.marks.items);
    tape_free(&past->reel);
    recorder_free(&past->recorder);
    free(past);
}

history *history_begin(psim_board *board) {
    history *past = history_new(board);
    if (past && recorder_attach(&past->recorder, board))
        return past;
    history_free(past);
    return NULL;
}

bool history_end(history *past, psim_problem *problem) {
    recorder_close(&past->recorder);
    history_grow(past, UINT64_MAX);
    return !past->out_of_memory || psim_fail(problem, "out of memory");
}
