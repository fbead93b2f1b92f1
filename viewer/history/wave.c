#include "viewer/history/wave.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Entries: a few milliseconds. On I2C, as few as two in three are edges. */
enum { MOST_REPLAYED = 300000 };

double wave_position(const wave *span, psim_time t) {
    const double offset = t >= span->from ? (double)(t - span->from) : -(double)(span->from - t);
    return offset / (double)(span->to - span->from) * (double)span->count;
}

psim_time wave_time(const wave *span, double position) {
    const double part = fmin(fmax(position / (double)span->count, 0), 1);
    return span->from + (psim_time)(part * (double)(span->to - span->from));
}

static size_t column_of(const wave *span, psim_time t) {
    return (size_t)fmin(fmax(wave_position(span, t), 0), (double)span->count - 1);
}

typedef struct {
    wave *span;
    history *past;
    size_t column; /* being filled; `count` once past the span */
    signal_levels levels;
} tracer;

static void note_levels(tracer *trace, psim_time t, signal_levels levels) {
    wave *span = trace->span;
    const uint64_t changed = levels_differ(trace->levels, levels);
    trace->levels = levels;
    if (changed && trace->column < span->count) {
        trace->past->outline.moved |= changed;
        span->columns[trace->column].changed |= changed;
        span->columns[trace->column].last_edge = t;
    }
}

static void on_event(void *context, const psim_event *event) {
    tracer *trace = context;
    note_levels(trace, event->t, outline_levels_after(&trace->past->outline, trace->levels, event));
}

static void replay_span(wave *span, history *past) {
    /* The edges of the span may cut a byte. */
    history_run_up(past, (moment){span->from, 0}, ENTRIES_IN_A_BYTE);
    decoder_start(&span->bytes, past);
    history_play_to(past, span->from > past->start.t ? moment_at(span->from - 1) : past->start);
    span->before = history_levels(past);
    tracer trace = {span, past, 0, span->before};
    psim_board_listen(past->board, HISTORY_LEVEL_EVENTS, on_event, &trace);
    for (; trace.column < span->count; trace.column++) {
        wave_column *column = &span->columns[trace.column];
        const psim_time t = wave_time(span, (double)trace.column + 1);
        history_play_to(past, moment_at(t));
        note_levels(&trace, t, history_levels(past)); /* a new chip's pins come without events */
        column->after = trace.levels;
        for (unsigned i = 0; i < past->outline.plot_count; i++)
            column->plot[i] = (float)history_read(past, &past->outline.plots[i].probe);
    }
    psim_board_unlisten(past->board, on_event, &trace);
    for (int i = 0; i < ENTRIES_IN_A_BYTE && past->at.when.step < past->end.step; i++)
        history_step(past);
    decoder_stop(&span->bytes);
}

static void summarise_span(wave *span, const history *past) {
    const burst *latest = past->outline.bursts.items, *const last =
                                                          latest + past->outline.bursts.count - 1;
    while (latest < last && latest[1].to < span->from)
        latest++;
    span->before = latest->after;
    for (const burst *b = latest + 1; b <= last && b->from <= span->to; b++) {
        const size_t end = column_of(span, b->to);
        for (size_t i = column_of(span, b->from); i <= end && b->changed; i++) {
            span->columns[i].changed |= b->changed;
            span->columns[i].last_edge = i == end ? b->to : wave_time(span, (double)i);
        }
    }
    for (size_t i = 0; i < span->count; i++) {
        const psim_time t = wave_time(span, (double)i + 1);
        while (latest < last && latest[1].from <= t)
            latest++;
        span->columns[i].after = latest->after;
        memcpy(span->columns[i].plot, latest->plot, sizeof latest->plot);
    }
    span->bytes.list.count = span->bytes.conditions.count = 0;
}

/* The longer the run, the coarser its bursts, and so the more is replayed. */
static bool is_short(const history *past, psim_time from, psim_time to) {
    const uint64_t most = MOST_REPLAYED + (past->end.step - past->start.step) / 512;
    const size_t first = history_segment_of(past, (moment){from, 0});
    const size_t last = history_segment_of(past, moment_at(to));
    if (history_segment_end(past, last) <= past->segments[first].start.when.step + most)
        return true;
    return past->segments[last].start.when.step <= history_segment_end(past, first) + most &&
           history_place_of(past, moment_at(to)).when.step <=
               history_place_of(past, (moment){from, 0}).when.step + most;
}

bool wave_fill(wave *span, history *past, psim_time from, psim_time to, size_t columns) {
    if (span->from == from && span->to == to && span->count == columns &&
        (to < span->end.t || !moment_before(span->end, past->end)))
        return true;
    wave_column *list = calloc(columns, sizeof *list);
    if (!list)
        return false;
    free(span->columns);
    span->columns = list;
    span->count = columns;
    span->from = from;
    span->to = to;
    span->end = past->end;

    span->exact = is_short(past, from, to);
    if (span->exact)
        replay_span(span, past);
    else
        summarise_span(span, past);
    return true;
}

void wave_free(wave *span) {
    free(span->columns);
    decoder_free(&span->bytes);
    *span = (wave){0};
}
