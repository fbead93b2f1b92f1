/* sigrok sessions: a zip of `version`, `metadata` and the samples, whole or in numbered chunks. */
#include "sim/sources/capture/archive.h"

#include "sim/sources/capture/stretch.h"
#include "sim/support/words.h"

#include <stdlib.h>
#include <string.h>
#include <zip.h>

enum { MAX_UNIT_SIZE = 128, BLOCK_SIZE = 1 << 16 };

/* A byte of a sample that holds watched wires. */
typedef struct {
    size_t offset;
    uint64_t slots[256]; /* those that are high, by its value */
} lane;

typedef struct {
    zip_t *zip;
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
    s->parts.numbered = zip_name_locate(s->zip, s->stem, 0) < 0;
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

/* Looks only at the samples that differ from the one before. */
PSIM_INLINE void take_stretch(psim_reader *reader, session *s, size_t lane_count) {
    const unsigned char *const block = s->block + s->at;
    const size_t unit = s->unit_size;
    const uint64_t first = s->tick;
    const psim_divisor divisor = psim_divisor_of(unit);
    psim_places places;
    psim_scan(PSIM_SCAN_CHANGES, block, (s->filled - s->at) / unit * unit, unit, &places);
    const size_t count = psim_stretch_room(reader, &places);
    psim_stretch stretch = psim_stretch_begin(reader);
    for (size_t i = 0; i < count; i++) {
        const size_t sample = psim_divide(places.at[i], divisor);
        psim_stretch_put(&stretch, first + sample,
                         levels_at(s->lanes, lane_count, block + sample * unit), 0, 0);
    }
    psim_stretch_end(reader, &stretch);
    const size_t clear =
        psim_divide(count < places.count ? places.at[count] : places.size, divisor);
    s->tick = first + clear > reader->now.tick ? first + clear : reader->now.tick + 1;
    s->at += (size_t)(s->tick - first) * unit;
}

static bool read_samples(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    while (!psim_reader_full(reader)) {
        if (s->filled - s->at < s->unit_size)
            return refill(reader, problem);
        if (!psim_stretch_may_begin(reader))
            take_sample(reader, s);
        else if (s->lane_count == 1)
            take_stretch(reader, s, 1);
        else
            take_stretch(reader, s, s->lane_count);
    }
    return true;
}

static void close_session(psim_reader *reader) {
    session *s = reader->state;
    psim_parts_close(&s->parts);
    if (s->zip)
        zip_discard(s->zip);
}

const psim_format psim_sr_format = {
    .title = "sigrok session",
    .state_size = sizeof(session),
    .open = open_session,
    .watch = watch,
    .read = read_samples,
    .close = close_session,
};
