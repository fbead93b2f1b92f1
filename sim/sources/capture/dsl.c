/* DSView's sessions: a zip of `header` and, for each probe, its samples in blocks named L-PROBE/N.
 * A byte holds eight samples, the first in its lowest bit. */
#include "sim/sources/capture/archive.h"

#include "sim/support/words.h"

#include <string.h>

enum { BLOCK_SIZE = 1 << 12, WORD = 64 };

typedef struct {
    psim_archive *zip;
    uint64_t version, mode;
    uint64_t total;                     /* the samples that count; the last block may be padded */
    psim_parts parts[PSIM_MAX_WATCHED]; /* by probe */

    uint64_t first, tick, end; /* the blocks hold the samples from `first` to `end` */
    unsigned char blocks[PSIM_MAX_WATCHED][BLOCK_SIZE]; /* by slot */
} session;

static bool take_setting(psim_reader *reader, int section, const char *key, const char *value,
                         psim_problem *problem) {
    (void)section;
    session *s = reader->state;
    uint64_t probe = 0;
    if (psim_same_word(key, "samplerate"))
        psim_reader_state_rate(reader, value);
    else if (psim_same_word(key, "version"))
        psim_parse_integer(value, &s->version);
    else if (psim_same_word(key, "device mode"))
        psim_parse_integer(value, &s->mode);
    else if (psim_same_word(key, "total samples"))
        psim_parse_integer(value, &s->total);
    if (strncmp(key, "probe", 5) != 0 || !psim_parse_integer(key + 5, &probe))
        return true;
    if (probe >= PSIM_MAX_WATCHED || s->parts[probe].numbered)
        return psim_fail(problem, "%s: its '%.40s' comes twice, or is past the limit of %d probes",
                         reader->name, key, PSIM_MAX_WATCHED);
    s->parts[probe].numbered = true;
    snprintf(s->parts[probe].stem, sizeof s->parts[probe].stem, "L-%u/", (unsigned)probe);
    return psim_reader_add_channel(reader, value, (uint32_t)probe, problem);
}

static bool open_session(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    s->total = UINT64_MAX;
    s->zip = psim_archive_open(reader, problem);
    if (!s->zip || !psim_archive_settings(reader, s->zip, "header", "", take_setting, problem))
        return false;
    if (s->mode != 0)
        return psim_fail(problem,
                         "%s: DSView recorded this as an oscilloscope; there, use File > Export, "
                         "as CSV",
                         reader->name);
    if (s->version != 2 && s->version != 3)
        return psim_fail(
            problem, "%s: only DSView sessions of version 2 and 3 can be read; export it as VCD",
            reader->name);
    for (size_t i = 0; i < reader->channel_count; i++)
        if (!psim_parts_measure(reader, s->zip, &s->parts[reader->channels[i].signal], problem))
            return false;
    return true;
}

static void watch(psim_reader *reader) {
    reader->size *= (double)reader->watched_count / (double)reader->channel_count;
}

static bool refill(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    size_t size = 0;
    for (unsigned slot = 0; slot < reader->watched_count; slot++) {
        size_t got = 0;
        if (!psim_parts_read(reader, s->zip, &s->parts[reader->watched[slot].channel->signal],
                             s->blocks[slot], BLOCK_SIZE, &got, problem))
            return false;
        if (slot > 0 && got != size)
            return psim_fail(problem, "%s: its probes differ in length; is it cut short?",
                             reader->name);
        size = got;
    }
    s->first = s->tick;
    s->end = s->first + 8 * size < s->total ? s->first + 8 * size : s->total;
    if (s->end == s->first && s->tick > 0)
        psim_reader_move_to(reader, s->tick - 1);
    reader->ended = s->end == s->first && !psim_reader_full(reader);
    return true;
}

static uint64_t word_at(const unsigned char *bytes) {
    uint64_t word = 0;
    for (unsigned i = 0; i < WORD / 8; i++)
        word |= (uint64_t)bytes[i] << 8 * i;
    return word;
}

/* Goes to the next change among the 64 samples around `tick`, or to their end. */
static void step(psim_reader *reader, session *s) {
    const size_t at = (size_t)(s->tick - s->first);
    uint64_t words[PSIM_MAX_WATCHED];
    uint64_t differ = !reader->started;
    for (unsigned slot = 0; slot < reader->watched_count; slot++) {
        words[slot] = word_at(s->blocks[slot] + at / WORD * (WORD / 8)) >> at % WORD;
        differ |= words[slot] ^ -(reader->now.high >> slot & 1);
    }
    differ &= UINT64_MAX >> at % WORD;
    const unsigned skipped = differ ? (unsigned)__builtin_ctzll(differ) : WORD - at % WORD;
    s->tick = s->tick + skipped < s->end ? s->tick + skipped : s->end;
    if (!differ || s->tick == s->end)
        return;
    psim_reader_move_to(reader, s->tick++);
    reader->now.high = 0;
    for (unsigned slot = 0; slot < reader->watched_count; slot++)
        reader->now.high |= (words[slot] >> skipped & 1) << slot;
}

static bool read_samples(psim_reader *reader, psim_problem *problem) {
    session *s = reader->state;
    while (!psim_reader_full(reader)) {
        if (s->tick == s->end)
            return refill(reader, problem);
        step(reader, s);
    }
    return true;
}

static void close_session(psim_reader *reader) {
    session *s = reader->state;
    for (size_t probe = 0; probe < PSIM_COUNT(s->parts); probe++)
        psim_parts_close(&s->parts[probe]);
    psim_archive_close(s->zip);
}

const psim_format psim_dsl_format = {
    .title = "DSView session",
    .state_size = sizeof(session),
    .open = open_session,
    .watch = watch,
    .read = read_samples,
    .close = close_session,
};
