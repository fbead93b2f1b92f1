#include "sim/sources/capture/reader.h"

#include "sim/support/words.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

bool psim_reader_next_line(psim_reader *reader, psim_problem *problem) {
    if (PSIM_UNLIKELY(reader->line < reader->head.count)) {
        reader->cursor = reader->head.items[reader->line++];
        return true;
    }
    size_t length = 0;
    const int got = psim_text_next(reader->text, &reader->cursor, &length, problem);
    if (got > 0)
        reader->line++;
    else
        reader->cursor = NULL;
    return got >= 0 || psim_gzip_explain(reader->gzip, reader->name, problem);
}

void psim_reader_state_rate(psim_reader *reader, const char *text) {
    char word[32];
    size_t length = 0;
    for (; *text && !strchr(",;\"$", *text) && length + 1 < sizeof word; text++)
        if (*text != ' ' && *text != '\t')
            word[length++] = *text;
    word[length] = '\0';
    double rate = 0;
    if (psim_parse_value(word, PSIM_UNIT_HERTZ, &rate) && rate >= 1 && rate <= 1e12)
        reader->samplerate = rate;
}

bool psim_reader_take_meta(psim_reader *reader, const char *line) {
    static const char rate[] = "META samplerate:";
    line += strspn(line, " \t\"");
    if (psim_after(line, rate) && reader->samplerate == 0)
        psim_reader_state_rate(reader, line + strlen(rate));
    return psim_after(line, "META ");
}

bool psim_reader_open(psim_reader *reader, FILE *stream, const char *name, psim_problem *problem) {
    if (!psim_reader_identify(reader, stream, name, problem))
        return false;
    reader->state = calloc(1, reader->format->state_size);
    reader->rows = calloc(1, sizeof *reader->rows);
    if (!reader->state || !reader->rows)
        return psim_fail(problem, "out of memory");
    if (!reader->format->open(reader, problem))
        return false;
    return reader->channel_count > 0 ||
           psim_fail(problem, "%s: the capture has no logic channels", name);
}

void psim_reader_close(psim_reader *reader) {
    if (reader->state && reader->format->close)
        reader->format->close(reader);
    if (reader->text)
        psim_text_close(reader->text);
    psim_gzip_close(reader->gzip);
    for (size_t i = 0; i < reader->channel_count; i++)
        free(reader->channels[i].name);
    free(reader->channels);
    psim_strings *lists[] = {&reader->head,      &reader->remarks,      &reader->actions,
                             &reader->run.chips, &reader->run.accepted, &reader->run.raised};
    for (size_t i = 0; i < PSIM_COUNT(lists); i++)
        psim_strings_free(lists[i]);
    free(reader->state);
    free(reader->rows);
    *reader = (psim_reader){0};
}

static bool make_room_for_channel(psim_reader *reader) {
    if (reader->channel_count < reader->channel_room)
        return true;
    const size_t room = reader->channel_room * 2 + 16;
    psim_channel *channels = realloc(reader->channels, room * sizeof *channels);
    if (!channels)
        return false;
    reader->channels = channels;
    reader->channel_room = room;
    return true;
}

psim_channel *psim_reader_add_channel(psim_reader *reader, const char *name, uint32_t signal,
                                      psim_problem *problem) {
    const bool fits =
        reader->channel_count < PSIM_MAX_CHANNELS && strlen(name) <= PSIM_MAX_CHANNEL_NAME;
    char *copy = fits && make_room_for_channel(reader) ? strdup(name) : NULL;
    if (reader->channel_count == PSIM_MAX_CHANNELS)
        psim_fail(problem, "more than %d channels, which is the limit; record only the bus",
                  PSIM_MAX_CHANNELS);
    else if (!fits)
        psim_fail(problem, "a channel's name is longer than the limit of %d bytes",
                  PSIM_MAX_CHANNEL_NAME);
    else if (!copy)
        psim_fail(problem, "out of memory");
    if (!copy) {
        psim_locate(problem, reader->name, reader->line);
        return NULL;
    }
    /* Names are printed, so they must not carry terminal controls. */
    for (char *c = copy; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7F')
            *c = '?';
    psim_channel *channel = &reader->channels[reader->channel_count++];
    *channel = (psim_channel){.name = copy, .signal = signal, .width = 1};
    return channel;
}

void psim_take_range(char *name, long *left, long *right) {
    char *bracket = strrchr(name, '[');
    if (!bracket || bracket == name)
        return;
    if (bracket[-1] == ' ') {
        memmove(bracket - 1, bracket, strlen(bracket) + 1);
        bracket--;
    }
    char *end = NULL;
    const long first = strtol(bracket + 1, &end, 10);
    if (*end != ':')
        return;
    const long second = strtol(end + 1, NULL, 10);
    if (first >= INT32_MIN / 2 && first <= INT32_MAX / 2 && second >= INT32_MIN / 2 &&
        second <= INT32_MAX / 2) {
        *left = first;
        *right = second;
    }
    *bracket = '\0';
}

bool psim_reader_tune(psim_reader *reader, psim_hints hints, psim_problem *problem) {
    reader->hints = hints;
    if (reader->format->tune && !reader->format->tune(reader, problem))
        return false;
    if (hints.timescale > 0 && reader->tick_ps == 0)
        reader->samplerate = 1e12 / (double)hints.timescale;
    return true;
}

void psim_reader_remark(psim_reader *reader, const char *format, ...) {
    psim_problem line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line.text, sizeof line.text, format, arguments);
    va_end(arguments);
    psim_strings_add(&reader->remarks, line.text);
}

bool psim_reader_need(psim_reader *reader, uint64_t slots, psim_problem *problem) {
    reader->needed = slots;
    if (!(slots & reader->spoilt))
        return true;
    const int slot = __builtin_ctzll(slots & reader->spoilt);
    const psim_flaw *flaw = &reader->flaws[slot];
    psim_fail(problem,
              "'%s' is not a level (0, 1 or X), and %.60s is in use; export the channels as raw "
              "data, or give --threshold if they are in volts",
              flaw->text, reader->watched[slot].channel->name);
    return psim_locate(problem, reader->name, flaw->line);
}

bool psim_reader_spoil(psim_reader *reader, int slot, const char *text, psim_problem *problem) {
    if (!(reader->spoilt >> slot & 1)) {
        reader->spoilt |= UINT64_C(1) << slot;
        reader->flaws[slot].line = reader->line;
        snprintf(reader->flaws[slot].text, sizeof reader->flaws[slot].text, "%s", text);
    }
    return psim_reader_need(reader, reader->needed, problem);
}

bool psim_reader_refine(psim_reader *reader, uint64_t factor) {
    if (reader->now.tick > UINT64_MAX / factor)
        return false;
    for (psim_sample *sample = reader->first; sample < reader->next; sample++)
        sample->tick *= factor;
    reader->now.tick *= factor;
    reader->subticks *= factor;
    return true;
}

void psim_reader_watch(psim_reader *reader) {
    if (reader->format->watch)
        reader->format->watch(reader);
}

bool psim_reader_read(psim_reader *reader, psim_sample *samples, size_t *count, size_t room,
                      psim_problem *problem) {
    reader->first = samples;
    reader->next = samples + *count;
    reader->end = samples + room;
    reader->rows->count = 0;
    const bool ok = reader->format->read(reader, problem);
    /* A format sets `ended` only while there is room. */
    if (ok && reader->ended && reader->started)
        psim_reader_flush(reader);
    *count = (size_t)(reader->next - samples);
    return ok;
}

double psim_reader_progress(const psim_reader *reader) {
    if (reader->size <= 0)
        return -1;
    return (reader->text ? (double)ftello(reader->stream) : reader->done) / reader->size;
}
