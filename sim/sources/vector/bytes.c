/* Lists of bytes. */
#include "sim/sources/vector/program.h"

#include <string.h>

static const char separators[] = " \t,;{}";

/* Reads the number at `*text`, which may end in C's `u`. */
static bool take_number(psim_reader *reader, char **text, const char *what, uint64_t max,
                        uint64_t *value) {
    char *start = *text + strspn(*text, " \t");
    const size_t length = strcspn(start, " \t,;{}*/");
    const size_t digits = length - (length > 1 && strchr("uU", start[length - 1]));
    const char after = start[digits];
    start[digits] = '\0';
    const bool ok = (psim_parse_integer(start, value) && *value <= max) ||
                    psim_need_integer(start, what, max, value, reader->problem);
    start[digits] = after;
    *text = start + length;
    return ok;
}

static bool take_mark(char **text, char mark) {
    char *next = *text + strspn(*text, " \t");
    if (*next == mark)
        *text = next + 1;
    return *next == mark;
}

/* For bytes that add_run() will count. NULL sets the problem. */
static uint8_t *room_for_listed(psim_reader *reader, size_t count) {
    psim_vector *vector = reader->vector;
    uint8_t *room =
        vector->listed.count < UINT32_MAX - count ? PSIM_RESERVE(vector->listed, count) : NULL;
    if (!room)
        psim_fail(reader->problem, "out of memory");
    return room;
}

static bool add_run(psim_reader *reader, psim_statement *statement, psim_byte_run run) {
    psim_vector *vector = reader->vector;
    if (statement->transfer.length + run.count > PSIM_MAX_TRANSFER)
        return psim_fail(
            reader->problem,
            "more than the limit of %d bytes in one statement; split it, or use repeat",
            PSIM_MAX_TRANSFER);
    if (statement->transfer.run_count == 0) {
        statement->transfer.first_run = (uint32_t)vector->runs.count;
        statement->transfer.first_listed = (uint32_t)vector->listed.count;
    }
    psim_byte_run *last =
        statement->transfer.run_count ? &vector->runs.items[vector->runs.count - 1] : NULL;
    if (last && last->listed && run.listed) {
        last->count += run.count;
    } else {
        last = vector->runs.count < UINT32_MAX ? PSIM_PUSH(vector->runs) : NULL;
        if (!last)
            return psim_fail(reader->problem, "out of memory");
        *last = run;
        statement->transfer.run_count++;
    }
    vector->listed.count += run.listed ? run.count : 0;
    statement->transfer.length += run.count;
    if (statement->transfer.length > vector->longest)
        vector->longest = statement->transfer.length;
    return psim_add_work(reader, run.count);
}

static bool take_run(psim_reader *reader, psim_statement *statement, bool masked) {
    uint64_t value = 0;
    uint64_t mask = 0xFF;
    uint64_t count = 1;
    if (!take_number(reader, &reader->rest, "a byte", 0xFF, &value))
        return false;
    if (take_mark(&reader->rest, '/') &&
        !(masked ? take_number(reader, &reader->rest, "the mask", 0xFF, &mask)
                 : psim_fail(reader->problem, "a byte that is sent takes no mask; remove the '/'")))
        return false;
    if (take_mark(&reader->rest, '*') &&
        !take_number(reader, &reader->rest, "the count after '*'", PSIM_MAX_TRANSFER, &count))
        return false;
    if (masked || count != 1)
        return add_run(reader, statement,
                       (psim_byte_run){(uint32_t)count, (uint8_t)value, (uint8_t)mask});
    uint8_t *byte = room_for_listed(reader, 1);
    if (byte)
        *byte = (uint8_t)value;
    return byte && add_run(reader, statement, (psim_byte_run){1, .listed = true});
}

/* ---- The common spellings, at the speed of reading them ---- */

/* One more than a digit's value. */
static const uint8_t digits[256] = {
    ['0'] = 1, 2,  3,  4,  5,  6,          7,  8,  9,  10, ['A'] = 11,
    12,        13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};

static unsigned digit_of(char c) {
    return digits[(unsigned char)c] - 1U;
}

/* "0x2A", "0x7" or "42" at `at`, which is a digit. Returns its end, or NULL. */
PSIM_INLINE char *plain_byte(char *at, uint8_t *byte) {
    if (at[0] == '0' && at[1] == 'x') {
        const unsigned first = digit_of(at[2]);
        if (first >= 16)
            return NULL;
        const unsigned second = digit_of(at[3]);
        *byte = (uint8_t)(PSIM_UNLIKELY(second >= 16) ? first : first * 16 + second);
        return PSIM_UNLIKELY(second >= 16) ? at + 3 : at + 4;
    }
    unsigned value = digit_of(*at++);
    while (value > 0 && value <= UINT8_MAX && digit_of(*at) < 10)
        value = value * 10 + digit_of(*at++);
    *byte = (uint8_t)value;
    return value <= UINT8_MAX ? at : NULL;
}

/* Takes bytes that are spelt like the first, "0x2A " or "0x2A, ", and are followed by another.
 * Moves `*text` past them, and returns how many. */
static size_t take_alike(char **text, const char *end, uint8_t *bytes, size_t most) {
    static const union {
        char text[8];
        uint64_t word;
    } spellings[][2] = {{{"0x\0\0 0"}, {"\xFF\xFF\0\0\xFF\xFF"}},
                        {{"0x\0\0,0"}, {"\xFF\xFF\0\0\xFF\xFF"}},
                        {{"0x\0\0, 0"}, {"\xFF\xFF\0\0\xFF\xFF\xFF"}}};
    char *at = *text;
    if (end - at < (ptrdiff_t)sizeof(uint64_t))
        return 0;
    const size_t kind = at[4] == ' ' ? 0 : at[5] == ' ' ? 2 : 1, stride = kind == 2 ? 6 : 5;
    const uint64_t spelling = spellings[kind][0].word, fixed = spellings[kind][1].word;
    most = psim_min(most, ((size_t)(end - at) - sizeof spelling) / stride + 1);
    size_t count = 0;
    for (; count < most; count++, at += stride) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        const unsigned value = digit_of(at[2]) << 4U | digit_of(at[3]);
        if ((word & fixed) != spelling || value > UINT8_MAX)
            break;
        bytes[count] = (uint8_t)value;
    }
    *text = at;
    return count;
}

/* Takes plain bytes for as long as another number follows, so that none has a count or a mask. */
static bool take_plain_bytes(psim_reader *reader, psim_statement *statement) {
    enum { AT_A_TIME = 4096 };
    uint8_t *const first = room_for_listed(reader, AT_A_TIME);
    if (!first)
        return false;
    uint8_t *byte = first + take_alike(&reader->rest, reader->end, first, AT_A_TIME);
    char *at = reader->rest;
    for (; byte < first + AT_A_TIME && digit_of(*at) < 10; byte++) {
        char *next = plain_byte(at, byte);
        if (!next || (*next != ' ' && *next != ','))
            break;
        next += PSIM_UNLIKELY(next[1] == ' ') ? 2 : 1;
        if (digit_of(*next) >= 10)
            break;
        at = next;
    }
    reader->rest = at;
    return byte == first ||
           add_run(reader, statement, (psim_byte_run){(uint32_t)(byte - first), .listed = true});
}

/* ---- Lists ---- */

/* "ack", "nack" and "nack=1" end a list; "ACh" and "FFh" are in it. */
static bool ends_list(const char *text) {
    char word[5] = "";
    const size_t length = strcspn(text, " \t=");
    if (length < sizeof word)
        memcpy(word, text, length);
    return !*text || psim_same_word(word, "ack") || psim_same_word(word, "nack") ||
           text[length] == '=';
}

bool psim_read_bytes(psim_reader *reader, bool masked) {
    psim_statement *statement =
        &reader->vector->statements.items[reader->vector->statements.count - 1];
    for (;;) {
        const size_t gap = strspn(reader->rest, separators);
        const bool comma = memchr(reader->rest, ',', gap) != NULL;
        for (const char *end = reader->rest + gap; reader->rest < end; reader->rest++)
            reader->braces += (*reader->rest == '{') - (*reader->rest == '}');
        if (ends_list(reader->rest)) {
            reader->list_open = (comma || reader->braces > 0) && !*reader->rest;
            reader->list_masked = masked;
            return true;
        }
        if (!(masked || take_plain_bytes(reader, statement)) ||
            !take_run(reader, statement, masked))
            return false;
    }
}
