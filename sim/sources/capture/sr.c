/* sigrok sessions: a zip of `version`, `metadata` and the samples, whole or in numbered chunks. */
#include "sim/sources/capture/archive.h"

#include "sim/sources/capture/stretch.h"
#include "sim/support/words.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_UNIT_SIZE = 128, BLOCK_SIZE = 1 << 16 };

/* A byte of a sample that holds watched wires. */
typedef struct {
    size_t offset;
    uint64_t slots[256]; /* those that are high, by its value */
} lane;

typedef struct {
    psim_archive *zip;
    char stem[64]; /* "logic-1" */
    size_t unit_size;
    psim_parts parts;

    uint64_t tick; /* of the sample at `at` */
    size_t at, filled;
    /* The sample before `at` is always there to compare with. */
    unsigned char block[MAX_UNIT_SIZE + BLOCK_SIZE + PSIM_SCAN_AHEAD];

    size_t lane_count;
    lane lanes[PSIM_MAX_WATCHED];
} session;

static bool take_version(psim_reader *reader, int section, const char *key, const char *value,
                         psim_problem *problem) {
    (void)section, (void)key;
    return strcmp(value, "1") == 0 || strcmp(value, "2") == 0 ||
           psim_fail(problem,
                     "%s: only sigrok sessions of version 1 and 2 can be read; export it as VCD",
                     reader->name);
}

/* Only the first device counts. */
static bool take_setting(psim_reader *reader, int device, const char *key, const char *value,
                         psim_problem *problem) {
    if (device != 1)
        return true;
    session *s = reader->state;
    uint64_t number = 0;
    if (psim_same_word(key, "samplerate"))
        psim_reader_state_rate(reader, value);
    else if (psim_same_word(key, "capturefile"))
        snprintf(s->stem, sizeof s->stem, "%s", value);
    else if (psim_same_word(key, "unitsize") && psim_parse_integer(value, &number))
        s->unit_size = number <= MAX_UNIT_SIZE ? (size_t)number : 0;
    else if (strncmp(key, "probe", 5) == 0 && psim_parse_integer(key + 5, &number) && number > 0 &&
             number <= UINT32_MAX)
        return psim_reader_add_channel(reader, value, (uint32_t)number - 1, problem);
    return true;
}

static bool check_unit_size(psim_reader *reader, psim_problem *problem) {
    const session *s = reader->state;
    if (s->unit_size == 0)
        return psim_fail(problem, "%s: its metadata needs a unitsize from 1 to the limit of %d",
                         reader->name, MAX_UNIT_SIZE);
    /* Some drivers name all their probes, and store only the bytes that are in use. */
    size_t kept = 0;
    for (size_t i = 0; i < reader->channel_count; i++)
        if (reader->channels[i].signal < 8 * s->unit_size)
            reader->channels[kept++] = reader->channels[i];
        else
            free(reader->channels[i].name);
    reader->channel_count = kept;
    return true;
}

static bool find_samples(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    s->parts.numbered = !psim_archive_has(s->zip, s->stem);
    s->parts.next = s->parts.numbered;
    snprintf(s->parts.stem, sizeof s->parts.stem, "%s%s", s->stem, s->parts.numbered ? "-" : "");
    return psim_parts_measure(reader, s->zip, &s->parts, problem);
}

static bool open_session(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    s->zip = psim_archive_open(reader, problem);
    return s->zip && psim_archive_settings(reader, s->zip, "version", "", take_version, problem) &&
           psim_archive_settings(reader, s->zip, "metadata", "[device*", take_setting, problem) &&
           (reader->channel_count == 0 ||
            (check_unit_size(reader, problem) && find_samples(reader, problem)));
}

static void watch(psim_reader *reader) {
    session *s = reader->state;
    for (unsigned slot = 0; slot < reader->watched_count; slot++) {
        const uint32_t bit = reader->watched[slot].channel->signal;
        lane *own = s->lanes;
        while (own < s->lanes + s->lane_count && own->offset != bit / 8)
            own++;
        s->lane_count += own == s->lanes + s->lane_count;
        own->offset = bit / 8;
        for (unsigned value = 0; value < 256; value++)
            own->slots[value] |= (uint64_t)(value >> bit % 8 & 1) << slot;
    }
}

/* A sample may be split between two blocks, or two chunks. */
static bool refill(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    const size_t used = s->at > s->unit_size ? s->at - s->unit_size : 0;
    memmove(s->block, s->block + used, s->filled - used);
    s->at -= used;
    s->filled -= used;
    size_t got = 0;
    if (!psim_parts_read(reader, s->zip, &s->parts, s->block + s->filled,
                         MAX_UNIT_SIZE + BLOCK_SIZE - s->filled, &got, problem))
        return false;
    s->filled += got;
    if (got == 0 && s->tick > 0)
        psim_reader_move_to(reader, s->tick - 1);
    reader->ended = got == 0 && !psim_reader_full(reader);
    return true;
}

PSIM_INLINE uint64_t levels_at(const lane *lanes, size_t count, const unsigned char *sample) {
    uint64_t high = 0;
    for (size_t i = 0; i < count; i++)
        high |= lanes[i].slots[sample[lanes[i].offset]];
    return high;
}

static void take_sample(psim_reader *reader, session *s) {
    psim_reader_move_to(reader, s->tick++);
    reader->now.high = levels_at(s->lanes, s->lane_count, s->block + s->at);
    s->at += s->unit_size;
}

PSIM_INLINE void add_rows(psim_rows *rows, const session *s, const uint16_t *places, size_t count,
                          size_t unit, size_t lane_count) {
    const unsigned char *const block = s->block + s->at;
    const uint64_t first = s->tick;
    const psim_divisor divisor = psim_divisor_of(unit);
    uint64_t *const ticks = rows->tick + rows->count;
    uint64_t *const high = rows->high + rows->count;
    const size_t offset = s->lanes[0].offset;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        const size_t sample = unit == 1 ? places[i] : psim_divide(places[i], divisor);
        const unsigned char *at = block + sample * unit;
        high[i] = s->lanes[0].slots[at[offset]] | levels_at(s->lanes + 1, lane_count - 1, at);
        ticks[i] = first + sample;
    }
    rows->count += count;
}

/* Looks only at the samples that differ from the one before. */
static void take_changes(psim_reader *reader, session *s) {
    psim_rows *rows = reader->rows;
    const size_t unit = s->unit_size;
    psim_places places;
    psim_scan(PSIM_SCAN_CHANGES, s->block + s->at, (s->filled - s->at) / unit * unit, unit,
              &places);
    const size_t count = psim_stretch_room(reader, places.count);
    if (unit == 1)
        add_rows(rows, s, places.at, count, 1, 1);
    else if (s->lane_count <= 1)
        add_rows(rows, s, places.at, count, unit, 1);
    else if (s->lane_count == 2)
        add_rows(rows, s, places.at, count, unit, 2);
    else
        add_rows(rows, s, places.at, count, unit, s->lane_count);
    const uint64_t clear = s->tick + (count < places.count ? places.at[count] : places.size) / unit;
    const uint64_t latest = rows->tick[rows->count - 1];
    const uint64_t next = clear > latest ? clear : latest + 1;
    s->at += (size_t)(next - s->tick) * unit;
    s->tick = next;
}

static bool has_sample(const session *s) {
    return s->filled - s->at >= s->unit_size;
}

static void take_stretch(psim_reader *reader, session *s) {
    psim_stretch_begin(reader);
    do
        take_changes(reader, s);
    while (has_sample(s) && psim_stretch_room(reader, PSIM_MOST_PLACES) == PSIM_MOST_PLACES);
    psim_stretch_end(reader);
}

static bool read_samples(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    while (!psim_reader_full(reader)) {
        if (!has_sample(s))
            return refill(reader, problem);
        (psim_stretch_may_begin(reader) ? take_stretch : take_sample)(reader, s);
    }
    return true;
}

static void close_session(psim_reader *reader) {
    session *s = reader->state;
    psim_parts_close(&s->parts);
    psim_archive_close(s->zip);
}

const psim_format psim_sr_format = {
    .title = "sigrok session",
    .state_size = sizeof(session),
    .open = open_session,
    .watch = watch,
    .read = read_samples,
    .close = close_session,
};
