/* Searching the traffic for bytes, or for what a chip took one to mean. */
#include "sim/support/words.h"
#include "viewer/history/decode.h"
#include "viewer/history/search.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char gaps[] = " ,";

/* In lower case and without blanks, so that "y=5" finds "Y = 5". */
static void squeeze(const char *text, char *squeezed, size_t size) {
    size_t length = 0;
    for (; *text && length + 1 < size; text++)
        if (*text != ' ')
            squeezed[length++] = (char)tolower((unsigned char)*text);
    squeezed[length] = '\0';
}

static bool read_byte(const char *word, size_t length, int *byte) {
    const size_t prefix = psim_after(word, "0x") ? 2 : 0, digits = length - prefix;
    if (digits < 1 || digits > 2)
        return false;
    const bool any = strspn(word + prefix, "?") == digits;
    *byte = any ? ANY_BYTE : (int)strtol(word, NULL, 16);
    return any || strspn(word + prefix, "0123456789abcdefABCDEF") == digits;
}

bool byte_pattern_parse(const char *text, byte_pattern *wanted, psim_problem *problem) {
    *wanted = (byte_pattern){0};
    text += strspn(text, gaps);
    if (!*text)
        return psim_fail(problem, "type bytes in hex, or words of an instruction's name");
    for (const char *word = text; *word; word += strspn(word, gaps)) {
        const size_t length = strcspn(word, gaps);
        if (wanted->count == LONGEST_PATTERN)
            return psim_fail(problem, "search for at most %d bytes", LONGEST_PATTERN);
        if (!read_byte(word, length, &wanted->bytes[wanted->count++])) {
            wanted->count = 0;
            squeeze(text, wanted->words, sizeof wanted->words);
            return !isdigit((unsigned char)*text) ||
                   psim_fail(problem, "'%.*s' is no byte; write one as A8 or 0xA8", (int)length,
                             word);
        }
        word += length;
    }
    return true;
}

/* From the start of a word, and a number whole: "X = 1" is not in "MX = 1" or "X = 12". */
static bool means(const bus_byte *byte, const char *words) {
    const byte_words meaning = byte_meaning(byte);
    for (const char *start = meaning.text; *start; start++) {
        if (start > meaning.text && isalnum((unsigned char)start[-1]))
            continue;
        const char *at = start, *rest = words;
        for (; *rest && (*at == ' ' || tolower((unsigned char)*at) == *rest); at++)
            rest += *at != ' ';
        if (!*rest && !(isdigit((unsigned char)at[-1]) && isdigit((unsigned char)*at)))
            return true;
    }
    return false;
}

static bool ends_match(const decoder *bytes, size_t index, const byte_pattern *wanted) {
    if (wanted->count == 0)
        return means(&bytes->list.items[index], wanted->words);
    if (index + 1 < wanted->count)
        return false;
    const bus_byte *first = &bytes->list.items[index + 1 - wanted->count];
    for (size_t i = 0; i < wanted->count; i++)
        if (first[i].bus != first->bus ||
            (wanted->bytes[i] != ANY_BYTE && wanted->bytes[i] != first[i].value))
            return false;
    return true;
}

/* With enough on both sides for a match that crosses the segment's ends. */
static void decode_segment(decoder *bytes, history *past, size_t index, size_t lead) {
    const uint64_t end = history_segment_end(past, index) + ENTRIES_IN_A_BYTE;
    history_run_up(past, past->segments[index].start.when, (lead + 1) * ENTRIES_IN_A_BYTE);
    decoder_start(bytes, past);
    while (past->at.when.step < end && past->at.when.step < past->end.step)
        history_step(past);
    decoder_stop(bytes);
}

/* The bytes of the run-up are left to the segment before, which has seen the whole of them. */
static bool pick_match(const decoder *bytes, moment start, const byte_pattern *wanted,
                       direction way, moment *when) {
    const size_t count = bytes->list.count;
    for (size_t i = way == FORWARD ? 0 : count - 1; i < count; i += (size_t)way) {
        const moment at = bytes->list.items[i].when;
        const bool beyond = way == FORWARD ? moment_before(*when, at) : moment_before(at, *when);
        if (beyond && !moment_before(at, start) && ends_match(bytes, i, wanted)) {
            *when = at;
            return true;
        }
    }
    return false;
}

bool search_bytes(history *past, const byte_pattern *wanted, direction way, moment *when) {
    decoder bytes = {0};
    bool found = false;
    for (size_t index = history_segment_of(past, *when);
         index < past->segment_count && !found && history_may_go_on(past, index);
         index += (size_t)way) {
        decode_segment(&bytes, past, index, wanted->count);
        found = pick_match(&bytes, past->segments[index].start.when, wanted, way, when);
    }
    decoder_free(&bytes);
    return found;
}
