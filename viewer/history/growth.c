/* Growing a history: takes in what the recorder has published, and makes segments of its
 * checkpoints. The length of the run is not known, so when there are too many, every other goes. */
#include "viewer/history/history.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHECKPOINT_BUDGET = 48 << 20, /* bytes */
    BOARD_SIZE = 12 << 10,        /* about, without its chips */
    MOST_SEGMENTS = 1024,
    FEWEST_SEGMENTS = 4 * PSIM_MAX_CHIPS
};

/* ---- Segments ---- */

static size_t checkpoint_budget(const history *past) {
    const size_t share = past->most_bytes / 8;
    return share && share < CHECKPOINT_BUDGET ? share : CHECKPOINT_BUDGET;
}

static size_t most_segments(const history *past) {
    size_t size = BOARD_SIZE;
    for (int i = 0; i < past->outline.chip_count; i++)
        size += sizeof(psim_chip) + past->outline.chips[i].state_size;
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
    const uint64_t entries =
        past->segments[kept - 1].start.when.step - past->segments[0].start.when.step;
    past->segment_length = entries / kept + SHORTEST_SEGMENT;
}

static void add_segment(history *past, segment added) {
    if (past->segment_count >= most_segments(past))
        thin_segments(past);
    past->out_of_memory |= !added.checkpoint;
    if (added.checkpoint)
        past->segments[past->segment_count++] = added;
}

/* The source's checkpoints fit the history's board once that has the same chips. So the one stretch
 * that is played again is that before a new chip. */
static void add_chip(history *past, const tape_place *after, uint64_t seed) {
    history_rewind(past, past->segment_count - 1);
    if (psim_board_chip_count(past->board) == 0)
        psim_board_reseed(past->board, seed);
    history_skip_to(past, after->when.step);
    add_segment(past, (segment){psim_checkpoint_take(past->board), *after, true});
}

static void pass_milestone(history *past, const milestone *passed, uint64_t seed) {
    if (!passed->exported)
        add_chip(past, &passed->place, seed);
    else if (psim_checkpoint_adopt(passed->exported,
                                   past->segments[past->segment_count - 1].checkpoint))
        add_segment(past, (segment){passed->exported, passed->place});
    else /* only a lack of memory leaves a chip out */
        psim_checkpoint_free(passed->exported);
}

/* ---- What the recorder shares; its lock is held ---- */

/* A diagnostic that is raised late knows only the time of its cause, and several lines may run at
 * one time. Its moment is the last of those in its own line. */
static moment moment_of_cause(const history *past, const finding *found) {
    moment cause = found->first;
    tape_place place = history_place_of(past, (moment){cause.t, 0});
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
    for (size_t *next = &past->placed;
         *next < all->list.count && !moment_before(past->end, all->list.items[*next].first);
         ++*next)
        if (all->list.items[*next].id)
            findings_move_back(all, *next, moment_of_cause(past, &all->list.items[*next]));
}

/* The tape gets what the checkpoints, the bursts and the marks leave. An entry counts as a byte at
 * least, so that the segments stay short enough for quick jumps. */
static bool is_too_long(const history *past, size_t first) {
    const tape_place *start = &past->segments[first].start, *end = &past->reel.end;
    const uint64_t room = past->most_bytes - checkpoint_budget(past) * 5 / 4;
    return past->most_bytes &&
           (end->passed - start->passed > room || end->when.step - start->when.step > room);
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
}

/* ---- Growing ---- */

static recorded take_news(history *past) {
    pthread_mutex_lock(&past->recorder.lock);
    const recorded news = past->recorder.published;
    if (news.end.block) /* before that, the writer may be making the first */
        tape_follow(&past->reel, &past->recorder.reel);
    outline_hand_over(&past->outline, &past->recorder.outline);
    const milestones passed = past->recorder.milestones;
    past->recorder.milestones = (milestones){0};
    pthread_mutex_unlock(&past->recorder.lock);

    past->out_of_memory |= news.lost || past->reel.out_of_memory || past->outline.out_of_memory;
    if (!past->out_of_memory) {
        past->reel.end = news.end;
        past->end =
            (moment){news.now > news.end.when.t ? news.now : news.end.when.t, news.end.when.step};
        past->start = past->dropped ? past->start : news.start;
    }
    for (size_t i = 0; i < passed.count; i++)
        if (past->out_of_memory)
            psim_checkpoint_free(passed.items[i].exported);
        else
            pass_milestone(past, &passed.items[i], news.seed);
    free(passed.items);
    return news;
}

bool history_grow(history *past) {
    if (past->complete || past->out_of_memory)
        return false;
    const moment before = past->end;
    const size_t known = past->found.list.count;
    const recorded news = take_news(past);
    if (past->out_of_memory)
        return false;
    past->complete = news.closed;

    pthread_mutex_lock(&past->recorder.lock);
    place_findings(past);
    drop_oldest(past);
    findings_copy(&past->found, &past->recorder.found,
                  past->complete ? moment_at(PSIM_NEVER) : past->end);
    past->recorder.receipt = (receipt){past->start, news.end.passed, past->segment_length};
    pthread_mutex_unlock(&past->recorder.lock);
    outline_trim(&past->outline, past->start.t);
    past->out_of_memory |= past->found.out_of_memory;
    return moment_before(before, past->end) || past->complete || past->found.list.count != known;
}

history *history_new(psim_board *board) {
    history *past = board ? calloc(1, sizeof *past) : NULL;
    if (!past)
        return NULL;
    past->board = board;
    past->segment_length = SHORTEST_SEGMENT;
    outline_init(&past->outline);
    past->segments = calloc(MOST_SEGMENTS, sizeof *past->segments);
    if (recorder_init(&past->recorder) && past->segments && !past->outline.out_of_memory) {
        psim_watch_panels(board);
        add_segment(past, (segment){psim_checkpoint_take(board)});
        if (!past->out_of_memory)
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
    free(past->segments);
    free(past->outline.bursts.items);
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
    history_grow(past);
    return !past->out_of_memory || psim_fail(problem, "out of memory");
}
