#include "sim/support/text.h"

#include "sim/support/utf8.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK = 1 << 16,
    GROWTH = 3, /* the most UTF-8 bytes that one byte of any encoding turns into */
    WORD = sizeof(uint64_t),
    BUFFER_SIZE = PSIM_MAX_LINE_BYTES + GROWTH * BLOCK + WORD + 2 * PSIM_TEXT_MARGIN
};

typedef enum { UNDECIDED, EIGHT_BIT, UTF16_LE, UTF16_BE } encoding;

struct psim_text {
    char *next, *end; /* what is left of `buffer`; a line feed stands at `end` to stop the scan */
    unsigned long line_number;
    bool after_cr; /* a line feed at `next` belongs to the previous line */
    bool at_end, owns_stream;
    encoding encoding;
    uint32_t high_surrogate;
    FILE *stream;
    char *name;
    unsigned char *head;
    size_t head_size, head_used;
    char *buffer;
    char *recoded; /* the latest line that was not plain ASCII */
    size_t recoded_size;
};

psim_text *psim_text_wrap(FILE *stream, const char *name, const void *head, size_t head_size,
                          psim_problem *problem) {
    psim_text *text = calloc(1, sizeof *text);
    if (text) {
        text->name = strdup(name);
        text->head = malloc(head_size + 1);
        text->buffer = calloc(1, BUFFER_SIZE);
    }
    if (!text || !text->name || !text->head || !text->buffer) {
        psim_text_close(text);
        psim_fail(problem, "%s: out of memory", name);
        return NULL;
    }
    if (head_size)
        memcpy(text->head, head, head_size);
    text->head_size = head_size;
    text->stream = stream;
    text->next = text->end = text->buffer + PSIM_TEXT_MARGIN;
    memset(text->end, '\n', WORD);
    return text;
}

psim_text *psim_text_open(const char *path, psim_problem *problem) {
    if (strcmp(path, "-") == 0)
        return psim_text_wrap(stdin, path, NULL, 0, problem);
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        psim_fail(problem, "%s: cannot read: %s", path, strerror(errno));
        return NULL;
    }
    psim_text *text = psim_text_wrap(stream, path, NULL, 0, problem);
    if (text)
        text->owns_stream = true;
    else
        fclose(stream);
    return text;
}

void psim_text_close(psim_text *text) {
    if (!text)
        return;
    if (text->owns_stream)
        fclose(text->stream);
    free(text->name);
    free(text->head);
    free(text->buffer);
    free(text->recoded);
    free(text);
}

unsigned long psim_text_line_number(const psim_text *text) {
    return text->line_number;
}

/* ---- From the stream to the buffer ---- */

static size_t read_block(psim_text *text, unsigned char *block) {
    size_t size = text->head_size - text->head_used;
    if (size > BLOCK)
        size = BLOCK;
    memcpy(block, text->head + text->head_used, size);
    text->head_used += size;
    size += fread(block + size, 1, BLOCK - size, text->stream);
    text->at_end = size < BLOCK;
    return size;
}

/* Without a byte-order mark, UTF-16 shows as a zero beside each of its first letters. */
static encoding guess_encoding(const unsigned char *b, size_t size) {
    if (size >= 2 && b[0] == 0xFF && b[1] == 0xFE)
        return UTF16_LE;
    if (size >= 2 && b[0] == 0xFE && b[1] == 0xFF)
        return UTF16_BE;
    if (size >= 4 && b[0] && !b[1] && b[2] && !b[3])
        return UTF16_LE;
    if (size >= 4 && !b[0] && b[1] && !b[2] && b[3])
        return UTF16_BE;
    return EIGHT_BIT;
}

static void append_character(psim_text *text, uint32_t code) {
    text->end += psim_utf8_encode(code, text->end);
}

static void append_utf16_unit(psim_text *text, uint32_t unit) {
    const uint32_t high = text->high_surrogate;
    const bool is_high = (unit & 0xFC00) == 0xD800, is_low = (unit & 0xFC00) == 0xDC00;
    text->high_surrogate = is_high ? unit : 0;
    if (high && is_low) {
        append_character(text, 0x10000 + ((high & 0x3FF) << 10) + (unit & 0x3FF));
        return;
    }
    if (high || is_low)
        append_character(text, PSIM_REPLACEMENT_CHARACTER);
    if (!is_high && !is_low)
        append_character(text, unit);
}

static void append_utf16(psim_text *text, const unsigned char *block, size_t size) {
    const size_t low = text->encoding == UTF16_BE;
    for (size_t i = 0; i + 1 < size; i += 2)
        append_utf16_unit(text, (uint32_t)block[i + 1 - low] << 8 | block[i + low]);
    /* Only the last block can end in half a character. */
    if (text->at_end && (size % 2 || text->high_surrogate))
        append_character(text, PSIM_REPLACEMENT_CHARACTER);
}

/* Moves the unfinished line to the front, and reads a block after it. */
static bool refill(psim_text *text, psim_problem *problem) {
    const size_t kept = (size_t)(text->end - text->next);
    text->next = memmove(text->buffer + PSIM_TEXT_MARGIN, text->next, kept);
    text->end = text->next + kept;

    unsigned char *block = (unsigned char *)text->end;
    const size_t size = read_block(text, block);
    const int cause = errno;
    if (text->encoding == UNDECIDED)
        text->encoding = guess_encoding(block, size);
    if (text->encoding == EIGHT_BIT) {
        text->end += size;
    } else {
        /* The UTF-8, at most half as long again, ends before this copy begins. */
        unsigned char *aside = block + (size_t)(GROWTH - 1) * BLOCK;
        memcpy(aside, block, size);
        append_utf16(text, aside, size);
    }
    memset(text->end, '\n', WORD);
    if (ferror(text->stream))
        return psim_fail(problem, "%s: cannot read: %s", text->name, strerror(cause));
    return true;
}

/* ---- Lines that are not plain ASCII ---- */

static uint32_t from_windows_1252(unsigned char byte) {
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static bool is_space(uint32_t code) {
    return code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x205F ||
           code == 0x3000;
}

/* Byte-order marks, also in mid-file after `cat`, and what web pages leave in pasted text. */
static bool is_invisible(uint32_t code) {
    return code == 0xFEFF || (code >= 0x200B && code <= 0x200F) || code == 0x2060 || code == 0xAD;
}

/* Bytes that are not UTF-8 are Windows-1252, even where one line has been pasted from both. */
static bool recode(psim_text *text, char **line, size_t *length) {
    const size_t needed = GROWTH * *length + 1;
    if (needed > text->recoded_size) {
        char *larger = realloc(text->recoded, needed);
        if (!larger)
            return false;
        text->recoded = larger;
        text->recoded_size = needed;
    }
    char *out = text->recoded;
    for (const char *in = *line; *in;) {
        uint32_t code = 0;
        const size_t size = psim_utf8_decode(in, &code);
        if (!size)
            code = from_windows_1252((unsigned char)*in);
        in += size ? size : 1;
        if (!is_invisible(code))
            out += psim_utf8_encode(is_space(code) ? ' ' : code, out);
    }
    *out = '\0';
    *line = text->recoded;
    *length = (size_t)(out - text->recoded);
    return true;
}

/* ---- From the buffer to lines ---- */

/* The first control character or non-ASCII byte, looked for eight bytes at a time. A borrow only
 * spoils the bytes after the first that is flagged. */
static inline char *skip_printable(char *at) {
    for (;; at += WORD) {
        uint64_t word;
        memcpy(&word, at, WORD);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
#endif
        const uint64_t flags =
            (word | (word - UINT64_C(0x2020202020202020))) & UINT64_C(0x8080808080808080);
        if (flags)
            return at + __builtin_ctzll(flags) / 8;
    }
}

static inline void take_line(psim_text *text, char *stop, char **line, size_t *length) {
    *line = text->next;
    *length = (size_t)(stop - text->next);
    text->line_number++;
    if (stop == text->end) {
        /* The last line has no line end: the scan's stop mark moves behind its terminator. */
        memset(++text->end, '\n', WORD);
    }
    text->next = stop + 1;
    if (*stop == '\r') {
        text->after_cr = text->next == text->end;
        text->next += !text->after_cr && *text->next == '\n';
    }
    *stop = '\0';
}

static int refuse(const psim_text *text, psim_problem *problem) {
    psim_locate(problem, text->name, text->line_number + 1);
    return -1;
}

/* Scans from `at` to a line end or the end of the buffer. NULL if the file is not text. */
static char *find_line_end(char *at, bool *plain, psim_problem *problem) {
    enum { CTRL_Z = 0x1A, ESCAPE = 0x1B };
    for (;; at++) {
        at = skip_printable(at);
        const unsigned char byte = (unsigned char)*at;
        if (byte == '\n' || byte == '\r')
            return at;
        if (byte >= 0x80) {
            *plain = false;
        } else if (byte == '\f' || byte == '\v' || byte == CTRL_Z) {
            *at = ' ';
        } else if (byte != '\t' && byte != ESCAPE) {
            psim_fail(problem, "not a text file (it holds the byte 0x%02X); save it as UTF-8 text",
                      byte);
            return NULL;
        }
    }
}

static __attribute__((noinline)) int next_of_any_kind(psim_text *text, char **line, size_t *length,
                                                      psim_problem *problem) {
    bool plain = true;
    char *stop = NULL;
    for (size_t scanned = 0;;) {
        stop = find_line_end(text->next + scanned, &plain, problem);
        if (!stop)
            return refuse(text, problem);
        scanned = (size_t)(stop - text->next);
        if (scanned > PSIM_MAX_LINE_BYTES) {
            psim_fail(problem, "the line is longer than the limit of %d bytes; split it",
                      PSIM_MAX_LINE_BYTES);
            return refuse(text, problem);
        }
        if (stop < text->end || text->at_end)
            break;
        if (!refill(text, problem))
            return -1;
        text->next += text->after_cr && text->next < text->end && *text->next == '\n';
        text->after_cr = false;
    }
    if (text->next == text->end)
        return 0;
    take_line(text, stop, line, length);
    if (!plain && !recode(text, line, length)) {
        psim_fail(problem, "%s: out of memory", text->name);
        return -1;
    }
    return 1;
}

int psim_text_next(psim_text *text, char **line, size_t *length, psim_problem *problem) {
    char *stop = skip_printable(text->next);
    if (PSIM_UNLIKELY((*stop != '\n' && *stop != '\r') || stop == text->end))
        return next_of_any_kind(text, line, length, problem);
    take_line(text, stop, line, length);
    return 1;
}

size_t psim_text_ahead(const psim_text *text, const char **bytes) {
    *bytes = text->next;
    return (size_t)(text->end - text->next);
}

void psim_text_skip(psim_text *text, size_t size, unsigned long lines) {
    text->next += size;
    text->line_number += lines;
}
