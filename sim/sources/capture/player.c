#include "sim/sources/capture/player.h"

#include "sim/sources/capture/diags.h"
#include "sim/sources/capture/own_run.h"
#include "sim/sources/capture/row_edges.h"
#include "sim/sources/capture/unknowns.h"

enum { BATCH = 1024 };

PSIM_INLINE psim_lines lines_in(const psim_player *player, uint64_t slots) {
    slots &= player->line_slots;
    psim_lines lines = player->lines_of[0][slots & 0xFF];
    for (unsigned byte = 1; (slots >>= 8) != 0; byte++)
        lines |= player->lines_of[byte][slots & 0xFF];
    return lines;
}

/* The lines that keep their level: those at x, and those at z that have no pull-up. */
static psim_lines unknown_in(const psim_player *player, const psim_sample *sample) {
    const psim_lines pulled_up = lines_in(player, sample->high) & PSIM_I2C_LINES;
    return lines_in(player, sample->vague) & ~pulled_up;
}

PSIM_INLINE psim_lines lines_after(const psim_player *player, const psim_sample *sample,
                                   psim_lines before) {
    psim_lines known = player->present;
    if (PSIM_UNLIKELY(sample->vague & player->line_slots))
        known &= ~unknown_in(player, sample);
    return (before & ~known) | ((lines_in(player, sample->high) ^ player->inverted) & known);
}

static uint64_t pins_changed(const psim_player *player, const psim_sample *sample) {
    return ((sample->high ^ player->pins.high) | (sample->vague ^ player->pins.vague)) &
           player->pin_slots;
}

/* A pin at x keeps its level. */
static psim_status set_pins(psim_player *player, const psim_sample *sample, uint64_t slots) {
    slots &= ~(sample->vague & ~sample->high);
    player->pins = *sample;
    psim_status status = PSIM_OK;
    for (psim_pin pin = PSIM_LINE_COUNT; pin < PSIM_ROLE_COUNT && status == PSIM_OK; pin++) {
        const psim_role *role = &player->mapping->roles[pin];
        if (!(role->slots & slots))
            continue;
        const bool high = ((sample->high & role->slots) != 0) != role->inverted;
        const psim_level level = sample->vague & role->slots ? PSIM_FLOATING
                                 : high                      ? PSIM_HIGH
                                                             : PSIM_LOW;
        if (level != psim_board_unstuck_level(player->mapping->board, pin))
            status = psim_pin_set(player->mapping->board, pin, level);
    }
    return status;
}

static void add_line(psim_player *player, psim_pin pin, const psim_role *role) {
    const int slot = psim_first_slot(role->slots);
    const psim_lines line = 1U << pin;
    for (unsigned byte = 0; byte < 256; byte++)
        player->lines_of[slot / 8][byte] |= byte >> slot % 8 & 1 ? line : 0;
    player->line_slots |= role->slots;
    player->present |= line;
    player->inverted |= role->inverted ? line : 0;
}

/* A line that begins as x has its first known level from the start, since x to 1 is no edge. */
static psim_lines first_lines(const psim_player *player, psim_glimpse glimpse) {
    psim_lines lines = psim_board_driven(player->mapping->board);
    if (player->present & PSIM_SCLK && !(player->present & PSIM_SCE))
        lines &= ~(psim_lines)PSIM_SCE;
    for (size_t i = glimpse.count; i-- > 0;)
        lines = lines_after(player, &glimpse.samples[i], lines);
    return lines;
}

static psim_lines first_unborn(const psim_player *player, psim_glimpse glimpse) {
    const psim_lines at_first = unknown_in(player, &glimpse.samples[0]);
    psim_lines always = at_first;
    for (size_t i = 1; i < glimpse.count && always; i++)
        always &= unknown_in(player, &glimpse.samples[i]);
    return at_first & ~always;
}

void psim_player_start(psim_player *player, const psim_mapping *mapping, psim_tally *tally,
                       psim_timebase base, psim_glimpse glimpse) {
    *player = (psim_player){.mapping = mapping,
                            .tally = tally,
                            .base = base,
                            .start = psim_now(mapping->board),
                            .gap_start = PSIM_NEVER};
    for (psim_pin pin = 0; pin < PSIM_ROLE_COUNT; pin++) {
        if (pin >= PSIM_LINE_COUNT)
            player->pin_slots |= mapping->roles[pin].slots;
        else if (mapping->roles[pin].slots)
            add_line(player, pin, &mapping->roles[pin]);
    }
    for (uint64_t left = player->line_slots & ~player->pin_slots; left; left &= left - 1)
        if (!(lines_in(player, left & -left) & ~(psim_lines)PSIM_I2C_LINES))
            player->pulled_slots |= left & -left;
    player->lines = first_lines(player, glimpse);
    player->unknown = unknown_in(player, &glimpse.samples[0]);
    player->unborn = first_unborn(player, glimpse);
    set_pins(player, &glimpse.samples[0], player->pin_slots);
}

/* SOUT floats most of the time, and is only ever compared. */
PSIM_INLINE bool is_plain(const psim_player *player, const psim_sample *sample) {
    return !pins_changed(player, sample) && !sample->acts && !sample->gap &&
           !(PSIM_UNLIKELY(sample->vague & player->line_slots) &&
             unknown_in(player, sample) & ~(psim_lines)PSIM_SOUT);
}

/* Makes the edges of a plain sample, and of those after it that have the same pins, x and z.
 * `narrow` says that all lines are in the first eight slots. */
PSIM_INLINE const psim_sample *convert(psim_player *player, const psim_sample *sample,
                                       const psim_sample *end, psim_edge **to, bool narrow,
                                       psim_timebase base) {
    const uint64_t high = sample->high;
    const uint64_t vague = sample->vague;
    const uint64_t steady = player->pin_slots | (vague & player->line_slots);
    const psim_lines known = player->present & ~unknown_in(player, sample);
    const psim_lines fixed = (player->lines & ~known) ^ (player->inverted & known);
    const psim_time start = player->start;
    psim_lines lines = player->lines;
    psim_edge *edge = *to;
#pragma GCC unroll 2
    for (; sample < end; sample++) {
        if (PSIM_UNLIKELY((sample->high ^ high) & steady || sample->vague != vague || sample->gap ||
                          sample->acts))
            break;
        const psim_lines before = lines;
        lines = narrow ? player->lines_of[0][sample->high & 0xFF] : lines_in(player, sample->high);
        lines = (lines & known) ^ fixed;
        if (lines != before)
            *edge++ = (psim_edge){start + psim_tick_time(base, sample->tick), lines, sample->line};
    }
    player->lines = lines;
    *to = edge;
    return sample;
}

/* Makes a batch of edges, and stops before a sample that is not plain. Returns how many. */
static __attribute__((noinline)) size_t make_edges(psim_player *player, const psim_sample **next,
                                                   const psim_sample *end) {
    const psim_sample *sample = *next;
    if (end - sample > BATCH)
        end = sample + BATCH;
    const psim_timebase base = player->base;
    const bool is_usual = player->line_slots <= 0xFF && base.fraction == 0 && base.origin == 0;
    psim_edge *edge = player->edges;
    while (sample < end && is_plain(player, sample))
        sample = is_usual ? convert(player, sample, end, &edge, true, (psim_timebase){base.whole})
                          : convert(player, sample, end, &edge, false, base);
    *next = sample;
    return (size_t)(edge - player->edges);
}

static psim_status feed(psim_player *player, const psim_sample **next, const psim_sample *end) {
    return psim_feed(player->mapping->board, player->edges, make_edges(player, next, end));
}

/* Starts the decoders afresh, on levels that are no edges. */
static void restart(psim_player *player) {
    psim_board *board = player->mapping->board;
    psim_recording recording = *psim_board_recording(board);
    recording.initial = player->lines;
    psim_board_observe(board, &recording);
}

static void enter_gap(psim_player *player) {
    if (player->gap_start != PSIM_NEVER)
        return;
    player->gap_start = psim_now(player->mapping->board);
    restart(player);
    player->tally->inside_i2c = false;
}

static void leave_gap(psim_player *player, psim_lines lines) {
    psim_board *board = player->mapping->board;
    player->deselected = player->present & PSIM_SCE & ~lines;
    player->lines = lines | (player->deselected ? PSIM_SCE : 0);
    restart(player);
    PSIM_RAISE(psim_board_host(board), psim_capture_finding(CAPTURE_GAP, psim_now(board)),
               "nothing was recorded for the %s before this, and a transfer that touches that gap "
               "is dropped",
               psim_show_time(psim_now(board) - player->gap_start).text);
    player->gap_start = PSIM_NEVER;
}

static psim_status take_lines(psim_player *player, const psim_sample *sample) {
    psim_board *board = player->mapping->board;
    psim_lines lines = lines_after(player, sample, player->lines);
    if (player->gap_start != PSIM_NEVER)
        leave_gap(player, lines);
    player->deselected &= !(lines & PSIM_SCE) || unknown_in(player, sample) & PSIM_SCE;
    lines |= player->deselected ? PSIM_SCE : 0;

    psim_step step = {.before = player->lines,
                      .after = lines,
                      .was_unknown = player->unknown,
                      .unknown = unknown_in(player, sample),
                      .unborn = player->unborn &= unknown_in(player, sample),
                      .in_i2c = player->tally->inside_i2c,
                      .replying = psim_chip_driven(board) & PSIM_SOUT};
    step.floating = step.unknown & lines_in(player, sample->high);
    const uint64_t bytes = psim_tally_bytes(player->tally, PSIM_BUS_SERIAL);
    const psim_status status = psim_drive(board, psim_now(board), lines);
    step.ended_serial_byte = psim_tally_bytes(player->tally, PSIM_BUS_SERIAL) > bytes;
    psim_check_unknowns(player->mapping, &step);
    player->lines = lines;
    player->unknown = step.unknown;
    return status;
}

/* A sample that moves a pin, acts, has x or z on a line, or follows one that had. */
static psim_status take_carefully(psim_player *player, const psim_sample *sample) {
    psim_board *board = player->mapping->board;
    psim_status status =
        psim_advance(board, player->start + psim_tick_time(player->base, sample->tick));
    if (status != PSIM_OK)
        return status;
    psim_set_origin(board, player->mapping->reader->name, sample->line);
    status = set_pins(player, sample, pins_changed(player, sample));
    if (sample->gap)
        enter_gap(player);
    else if (status == PSIM_OK)
        status = take_lines(player, sample);
    if (sample->acts && status == PSIM_OK)
        status = psim_own_act(board, player->mapping->reader->actions.items[player->acted++],
                              player->own_chips, player->kept_wires);
    player->careful = sample->gap || player->deselected || player->unknown & ~(psim_lines)PSIM_SOUT;
    return status;
}

static psim_status play_samples(psim_player *player, const psim_sample *samples, size_t count) {
    const psim_sample *end = samples + count;
    psim_status status = PSIM_OK;
    while (samples < end && status == PSIM_OK)
        status = player->careful || !is_plain(player, samples) ? take_carefully(player, samples++)
                                                               : feed(player, &samples, end);
    return status;
}

/* ---- Rows ---- */

static uint64_t moving_in(const uint64_t *levels, size_t count) {
    uint64_t moving = 0;
    for (size_t i = 1; i < count; i++)
        moving |= levels[i] ^ levels[0];
    return moving;
}

/* A z with a pull-up is no more than a 1. */
static uint64_t vague_in(const psim_player *player, const psim_rows *rows, size_t i) {
    return rows->vague[i] & ~(rows->high[i] & player->pulled_slots);
}

static uint64_t moving_vague(const psim_player *player, const psim_rows *rows) {
    const uint64_t first = vague_in(player, rows, 0);
    uint64_t moving = 0;
    for (size_t i = 1; i < rows->count && rows->has_vague; i++)
        moving |= vague_in(player, rows, i) ^ first;
    return moving;
}

/* Whether they are all plain, with the same pins, x and z. */
static bool are_steady(const psim_player *player, const psim_rows *rows) {
    const psim_sample first = psim_row(rows, 0);
    const uint64_t steady = player->pin_slots | (vague_in(player, rows, 0) & player->line_slots);
    return !player->careful && is_plain(player, &first) &&
           !(steady && moving_in(rows->high, rows->count) & steady) &&
           !(moving_vague(player, rows) & (player->pin_slots | player->line_slots));
}

/* The first row has been played, so it has the player's lines. */
static psim_status feed_rows(psim_player *player, const psim_rows *rows) {
    psim_edge_rule rule = {player->base, player->start, player->line_slots};
    for (uint64_t left = rule.slots; left; left &= left - 1)
        rule.lines_of[psim_first_slot(left)] = lines_in(player, PSIM_SLOT(psim_first_slot(left)));
    return psim_feed(player->mapping->board, player->edges,
                     psim_row_edges(&rule, rows, &player->lines, player->edges));
}

static psim_status play_rows(psim_player *player, const psim_rows *rows) {
    enum { AT_ONCE = 512 };
    if (are_steady(player, rows))
        return feed_rows(player, rows);
    psim_sample samples[AT_ONCE];
    psim_status status = PSIM_OK;
    for (size_t i = 1; i < rows->count && status == PSIM_OK; i += AT_ONCE) {
        const size_t end = rows->count - i < AT_ONCE ? rows->count : i + AT_ONCE;
        status = play_samples(player, samples, psim_rows_unpack(rows, i, end, samples));
    }
    return status;
}

psim_status psim_player_play(psim_player *player, const psim_sample *samples, size_t count) {
    const psim_rows *rows = player->mapping->reader->rows;
    psim_status status = play_samples(player, samples, count);
    if (status == PSIM_OK && rows->count > 1)
        status = play_rows(player, rows);
    psim_strings_free(&player->mapping->reader->actions);
    player->acted = 0;
    return status;
}
