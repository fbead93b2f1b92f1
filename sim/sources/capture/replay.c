#include "sim/sources/capture/replay.h"

#include "sim/sources/capture/alignment.h"
#include "sim/sources/capture/commentary.h"
#include "sim/sources/capture/diags.h"
#include "sim/sources/capture/electrics.h"
#include "sim/sources/capture/findings.h"
#include "sim/sources/capture/own_run.h"
#include "sim/sources/capture/player.h"
#include "sim/support/words.h"

#include <math.h>
#include <stdlib.h>

enum { GLIMPSE_SIZE = 1 << 15, BATCH_SIZE = 1 << 10 };

static const struct {
    const char *name, *title;
} i2c_modes[] = {
    [PSIM_I2C_STANDARD] = {"standard", "Standard-mode"},
    [PSIM_I2C_FAST] = {"fast", "Fast-mode"},
    [PSIM_I2C_FAST_PLUS] = {"fast-plus", "Fast-mode Plus"},
    [PSIM_I2C_HS] = {"hs", "Hs-mode at 100 pF"},
    [PSIM_I2C_HS_400PF] = {"hs-400pf", "Hs-mode at 400 pF"},
};

typedef struct {
    psim_reader *reader;
    psim_board *board;
    const psim_replay_options *options;
    double samplerate; /* 0: unknown */
    int i2c_mode;      /* negative: not given */
    bool cancelled;
    psim_timebase base;
    uint64_t subticks;  /* the reader's, when `base` was set */
    uint64_t last_tick; /* that the board's clock can reach */
    psim_mapping mapping;
    psim_player player;
    psim_tally tally;
    psim_sda_lag lag;
    size_t count;
    psim_sample samples[GLIMPSE_SIZE + 1];
} replay;

static bool take_options(replay *r, psim_problem *problem) {
    const psim_replay_options *options = r->options;
    if (!psim_reader_tune(r->reader, options->hints, problem))
        return false;
    r->samplerate =
        options->hints.samplerate > 0 ? options->hints.samplerate : r->reader->samplerate;
    if (r->samplerate == 0 && r->reader->tick_ps == 0)
        return psim_fail(problem,
                         "%s: the capture states no sample rate or timescale; give the rate that "
                         "it was recorded at, such as --samplerate 2MHz, or the length of a "
                         "tick, such as --timescale 1ns",
                         r->reader->name);
    r->i2c_mode = -1;
    if (!options->i2c_mode)
        return true;
    r->i2c_mode = psim_need_word(PSIM_NAMES_N(i2c_modes, PSIM_COUNT(i2c_modes)), options->i2c_mode,
                                 "I2C mode", problem);
    return r->i2c_mode >= 0;
}

static bool goes_on(replay *r) {
    const psim_replay_options *options = r->options;
    if (options->proceed && !options->proceed(options->context, psim_reader_progress(r->reader)))
        r->cancelled = true;
    return !r->cancelled;
}

static bool has_more(replay *r) {
    return !r->reader->ended && !r->cancelled;
}

/* Ctrl-C also breaks a read from a pipe, or cuts its last line short; that is no bad input. */
static bool read_more(replay *r, size_t room, psim_problem *problem) {
    const bool ok = psim_reader_read(r->reader, r->samples, &r->count, room, problem);
    return !goes_on(r) || ok;
}

static bool take_glimpse(replay *r, psim_problem *problem) {
    while (r->count < GLIMPSE_SIZE && has_more(r))
        if (!read_more(r, GLIMPSE_SIZE, problem))
            return false;
    return r->count > 0 || r->cancelled ||
           psim_fail(problem, "%s: the capture holds no samples", r->reader->name);
}

static bool check_time(const replay *r, const psim_sample *sample, psim_problem *problem) {
    if (sample->tick <= r->last_tick)
        return true;
    psim_fail(problem,
              "the capture runs past the limit of 100 days of simulated time; check its %s",
              r->reader->tick_ps > 0 ? "times, or give --timescale" : "sample rate");
    return psim_locate(problem, r->reader->name, sample->line);
}

static bool check_batch(const replay *r, psim_problem *problem) {
    const psim_rows *rows = r->reader->rows;
    if (rows->count == 0)
        return r->count == 0 || check_time(r, &r->samples[r->count - 1], problem);
    const psim_sample last = psim_row(rows, rows->count - 1);
    return check_time(r, &last, problem);
}

static void set_timebase(replay *r, uint64_t first_tick, psim_time start) {
    const double tick_ps = r->reader->tick_ps > 0 ? r->reader->tick_ps : 1e12 / r->samplerate;
    r->subticks = r->reader->subticks;
    r->base = r->player.base = psim_timebase_of(tick_ps / (double)r->subticks, first_tick);
    r->last_tick = psim_last_tick(r->base, PSIM_TIME_LIMIT - start);
}

static void say_remarks(const replay *r) {
    for (size_t i = 0; i < r->reader->remarks.count; i++)
        psim_say(r->options, "%s", r->reader->remarks.items[i]);
    psim_strings_free(&r->reader->remarks);
}

/* A flaw in a busy channel is the likeliest reason why no bus was found. */
static bool choose_channels(replay *r, psim_glimpse glimpse, psim_problem *problem) {
    if (psim_mapping_choose(&r->mapping, glimpse, problem))
        return psim_reader_need(r->reader, psim_mapped_slots(&r->mapping), problem);
    say_remarks(r);
    psim_reader_need(r->reader, psim_busiest_slots(glimpse, r->reader->spoilt), problem);
    return false;
}

static bool any_clock_shows_sampling(const replay *r, psim_glimpse glimpse, psim_time resolution) {
    for (psim_bus_kind bus = 0; bus < PSIM_BUS_COUNT; bus++) {
        const int clock = psim_line_slot(&r->mapping, psim_bus_essentials[bus].clock);
        if (clock >= 0 && psim_shows_sampling(glimpse, r->base, clock, resolution))
            return true;
    }
    return false;
}

/* A file whose ticks are coarser than the samples' grid, or beside it, adds its rounding. */
static psim_time stated_resolution(const replay *r) {
    const double period = 1e12 / r->samplerate;
    const double tick = r->reader->tick_ps / (double)r->subticks;
    const bool rounded = tick > 0 && fabs(remainder(period, tick)) > 1e-3;
    return (psim_time)ceil(period - 1e-3 + (rounded ? fmin(tick, 1e15) : 0));
}

static psim_time choose_resolution(const replay *r, psim_glimpse glimpse) {
    const char *format = r->reader->format->title;
    if (r->samplerate > 0) {
        psim_say(r->options, "%s, sampled at %s%s", format,
                 psim_show(r->samplerate, PSIM_UNIT_HERTZ).text,
                 r->options->hints.samplerate > 0 ? " (--samplerate)" : "");
        return stated_resolution(r);
    }
    if (r->reader->writer == PSIM_FROM_PANELSIM) {
        psim_say(r->options, "%s written by panelsim", format);
        return r->base.whole; /* its times are rounded to that */
    }
    psim_time resolution = psim_find_resolution(glimpse, r->base);
    if (r->reader->writer == PSIM_FROM_SIMULATOR &&
        !any_clock_shows_sampling(r, glimpse, resolution))
        resolution = 0;
    if (resolution > 0)
        psim_say(r->options,
                 "%s with no sample rate: edges are taken as known to %s, from their spacing "
                 "(--samplerate overrides this)",
                 format, psim_show_time(resolution).text);
    else
        psim_say(r->options, "%s with no sample rate: its times are taken as exact", format);
    return resolution;
}

/* The devices are unknown, so a clock is wrong only if no mode allows it. */
static psim_i2c_mode infer_i2c_mode(const replay *r, psim_glimpse glimpse, int scl,
                                    psim_time resolution) {
    const psim_i2c_mode by_rate =
        psim_find_i2c_need(glimpse, r->base, scl, PSIM_I2C_PERIOD, resolution).mode;
    psim_i2c_mode mode = by_rate;
    for (psim_timing phase = PSIM_I2C_LOW; phase <= PSIM_I2C_HIGH; phase++) {
        const psim_i2c_need need = psim_find_i2c_need(glimpse, r->base, scl, phase, resolution);
        const char *level = phase == PSIM_I2C_LOW ? "low" : "high";
        psim_finding finding = psim_capture_finding(CAPTURE_I2C_MODE, psim_now(r->board));
        finding.topic = level;
        if (need.mode > by_rate)
            PSIM_RAISE(psim_board_host(r->board), finding,
                       "SCL has a %s rate but is %s for only %s, and such devices need %s; "
                       "--i2c-mode %s makes that i2c.t_%s",
                       i2c_modes[by_rate].title, level, psim_show_time(need.measured).text,
                       psim_show_time(psim_i2c_spec[by_rate].of[phase]).text,
                       i2c_modes[by_rate].name, level);
        mode = need.mode > mode ? need.mode : mode;
    }
    psim_say(
        r->options,
        "no chip is on I2C, so the bus is held to %s, from its clock (--i2c-mode overrides this)",
        i2c_modes[mode].title);
    return mode;
}

static psim_i2c_mode choose_i2c_mode(const replay *r, psim_glimpse glimpse, psim_time resolution) {
    const int scl = psim_line_slot(&r->mapping, PSIM_SCL);
    const bool has_chip = psim_buses_with_chips(r->board) >> PSIM_BUS_I2C & 1;
    if (r->i2c_mode >= 0 && has_chip)
        psim_say(r->options, "--i2c-mode is not used: the chips' own limits apply");
    else if (r->i2c_mode >= 0 && scl >= 0)
        psim_say(r->options, "the I2C bus is held to %s", i2c_modes[r->i2c_mode].title);
    if (r->i2c_mode >= 0)
        return (psim_i2c_mode)r->i2c_mode;
    const bool seen = scl >= 0 && psim_count_edges(glimpse, scl) > 2;
    return seen && !has_chip ? infer_i2c_mode(r, glimpse, scl, resolution) : PSIM_I2C_FAST_PLUS;
}

static bool begin(replay *r, psim_problem *problem) {
    const psim_glimpse glimpse = {r->samples, r->count};
    set_timebase(r, r->samples[0].tick, psim_now(r->board));
    if (!check_time(r, &r->samples[r->count - 1], problem) || !choose_channels(r, glimpse, problem))
        return false;

    psim_recording recording = {.resolution = choose_resolution(r, glimpse),
                                .is_ours = r->reader->writer == PSIM_FROM_PANELSIM,
                                .mismatch = &psim_capture_diags[CAPTURE_MISMATCH]};
    /* The answers on these wires are the chips' own, but for what a fault or the master hid. */
    if (r->options->own_board && r->reader->writer == PSIM_FROM_PANELSIM)
        recording.mismatch = NULL;
    say_remarks(r);
    psim_say_channels(r->options, &r->mapping, glimpse);
    if (psim_set_origin(r->board, r->reader->name, 0) != PSIM_OK ||
        psim_board_listen(r->board, PSIM_TALLY_EVENTS, psim_tally_event, &r->tally) != PSIM_OK)
        return psim_fail(problem, "%s", psim_error(r->board));
    psim_board_take_bursts(r->board, psim_tally_event, &r->tally);
    recording.mode = choose_i2c_mode(r, glimpse, recording.resolution);
    const unsigned dropped = r->reader->writer == PSIM_FROM_PANELSIM
                                 ? 0
                                 : psim_drop_first_partial_byte(&r->mapping, r->samples, r->count);
    psim_player_start(&r->player, &r->mapping, &r->tally, r->base, glimpse);
    r->player.own_chips = r->options->own_chips;
    for (psim_bus_kind bus = 0; bus < PSIM_BUS_COUNT; bus++)
        r->player.kept_wires |= (unsigned)psim_board_has_wires(r->board, bus) << bus;
    recording.initial = r->player.lines;
    recording.present = r->player.present;
    psim_say_unknowns(r->options, &r->mapping, glimpse, &recording, dropped);
    if (r->reader->writer != PSIM_FROM_PANELSIM) {
        psim_judge_time_base(&r->mapping, glimpse, r->base);
        psim_judge_channels(&r->mapping, glimpse, recording.initial);
        psim_judge_volts(r->options, &r->mapping, glimpse, r->base, recording.resolution);
        r->lag = psim_find_sda_lag(&r->mapping, glimpse, r->base, recording.resolution);
    }
    psim_set_origin(r->board, r->reader->name, r->samples[0].line);
    psim_board_observe(r->board, &recording);
    return true;
}

static bool play_to_end(replay *r, psim_problem *problem) {
    psim_status status = psim_player_play(&r->player, r->samples, r->count);
    r->reader->takes_rows = true;
    while (status == PSIM_OK && has_more(r)) {
        r->count = 0;
        if (!read_more(r, BATCH_SIZE, problem))
            return false;
        if (r->subticks != r->reader->subticks)
            set_timebase(r, r->base.origin * r->reader->subticks, r->player.start);
        say_remarks(r);
        if (!check_batch(r, problem))
            return false;
        status = psim_player_play(&r->player, r->samples, r->count);
    }
    if (status == PSIM_OK && !r->cancelled) {
        if (!check_time(r, &r->reader->now, problem))
            return false;
        status =
            psim_advance(r->board, r->player.start + psim_tick_time(r->base, r->reader->now.tick));
    }
    return status == PSIM_OK || status == PSIM_STOPPED ||
           psim_fail(problem, "%s: %s", r->reader->name, psim_error(r->board));
}

static void judge_traffic(const replay *r, const psim_reach *reach) {
    /* A vector need send nothing, or nothing to its chips, and neither need its waveforms. */
    const bool is_ours = r->reader->writer == PSIM_FROM_PANELSIM;
    if (!is_ours || (!r->options->own_chips && psim_tally_all(&r->tally) > 0))
        psim_judge_traffic(&r->mapping, &r->tally, reach);
}

static bool run(replay *r, psim_problem *problem) {
    if (!take_options(r, problem) ||
        !psim_mapping_prepare(&r->mapping, r->options->maps, problem) || !take_glimpse(r, problem))
        return false;
    if (r->cancelled && r->count == 0)
        return true;
    if (r->options->own_chips)
        psim_own_accept(r->board, &r->reader->run);
    if (!begin(r, problem))
        return r->cancelled;
    const psim_reach reach = psim_reach_begin(r->board);
    const bool ok = play_to_end(r, problem);
    psim_board_settle(r->board);
    psim_board_unlisten(r->board, psim_tally_event, &r->tally);
    if (ok)
        psim_say_tally(r->options, &r->mapping, &r->tally, psim_levels(r->board),
                       psim_now(r->board) - r->player.start);
    psim_board_observe(r->board, NULL);
    psim_judge_sda_lag(r->board, r->lag);
    if (ok && !r->cancelled)
        judge_traffic(r, &reach);
    return ok;
}

bool psim_replay(psim_reader *reader, psim_board *board, const psim_replay_options *options,
                 psim_problem *problem) {
    replay *r = calloc(1, sizeof *r);
    if (!r)
        return psim_fail(problem, "out of memory");
    r->reader = r->mapping.reader = reader;
    r->board = r->mapping.board = board;
    r->options = options;
    const bool ok = run(r, problem);
    free(r);
    return ok;
}
