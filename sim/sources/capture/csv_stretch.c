/* A CSV's plain form: rows that have a later time in their first cell, or no time at all, and are
 * otherwise the same but for which of their cells are 0 and which are 1. */
#include "sim/sources/capture/csv.h"

#include <stdlib.h>

enum { WORD = 8, PS_DIGITS = 12, SAFE_DIGITS = 18, MOST_WHOLE_DIGITS = 15 };

/* ---- The cells after the time ---- */

static size_t skip_spaces(const char *text, size_t at, size_t size) {
    while (at < size && text[at] == ' ')
        at++;
    return at;
}

/* Where the level of the cell at `*at` is, or -1. Moves to the cell's end. */
static long find_level(const psim_csv *csv, const char *text, size_t *at, size_t size) {
    const size_t first = skip_spaces(text, *at, size);
    const bool quoted = first < size && text[first] == '"';
    const size_t level = first + quoted;
    if (level + quoted >= size || (text[level] | 1) != '1' || (quoted && text[level + 1] != '"'))
        return -1;
    *at = level + 1 + quoted;
    *at = csv->separator == ' ' ? *at : skip_spaces(text, *at, size);
    return (long)level;
}

static void add_level(psim_csv_pattern *pattern, size_t at, uint64_t slots) {
    psim_csv_word *word = &pattern->words[at / WORD];
    word->levels |= UINT64_C(1) << at % WORD * 8;
    for (unsigned bits = 0; bits < 256; bits++)
        word->slots[bits] |= bits >> at % WORD & 1 ? slots : 0;
}

static void make_pattern(psim_csv *csv, const char *text, size_t size, const long *levels) {
    psim_csv_pattern *pattern = &csv->pattern;
    pattern->size = size;
    memset(pattern->words, 0, (size + WORD - 1) / WORD * sizeof *pattern->words);
    for (unsigned column = csv->time != PSIM_CSV_NO_TIME; column < csv->columns; column++)
        add_level(pattern, (size_t)levels[column], csv->slots[column]);
    for (size_t at = 0; at < size; at += WORD) {
        psim_csv_word *word = &pattern->words[at / WORD];
        const uint64_t inside = size - at < WORD ? ~(UINT64_MAX << (size - at) * 8) : UINT64_MAX;
        word->fixed = inside & ~word->levels;
        word->text = psim_word_at(text + at) & word->fixed;
    }
}

/* Takes the pattern from these cells, with the separator before them if a time stands there. */
static bool learn(psim_csv *csv, const char *text, size_t size) {
    enum { LONGEST = PSIM_CSV_PATTERN_WORDS * WORD };
    size = size < LONGEST ? size : LONGEST;
    long levels[LONGEST] = {0};
    size_t at = 0;
    for (unsigned column = csv->time != PSIM_CSV_NO_TIME; column < csv->columns; column++) {
        if (column > 0 && (at == size || text[at] != csv->separator))
            return false;
        at += column > 0;
        levels[column] = find_level(csv, text, &at, size);
        if (levels[column] < 0 || csv->packing[column].radix || csv->unit[column] > 0)
            return false;
    }
    at = skip_spaces(text, at + (at < size && text[at] == csv->separator), size);
    at += at < size && text[at] == '\r';
    if (at == size || text[at] != '\n')
        return false;
    make_pattern(csv, text, at + 1, levels);
    return true;
}

/* False if the cells do not fit the pattern, which has so many `words`. */
PSIM_INLINE bool read_levels(const psim_csv_pattern *pattern, size_t words, const char *text,
                             uint64_t *high) {
    uint64_t wrong = 0;
    *high = 0;
    for (size_t i = 0; i < words; i++) {
        const psim_csv_word *word = &pattern->words[i];
        const uint64_t bytes = psim_word_at(text + i * WORD);
        wrong |= (bytes & word->fixed) ^ word->text;
        *high |= word->slots[psim_low_bits(bytes & word->levels)];
    }
    return !wrong;
}

static size_t words_of(const psim_csv_pattern *pattern) {
    return (pattern->size + WORD - 1) / WORD;
}

static bool find_pattern(psim_csv *csv, const char *text, size_t size) {
    const psim_csv_pattern *pattern = &csv->pattern;
    uint64_t high = 0;
    return (pattern->size > 0 && pattern->size <= size &&
            read_levels(pattern, words_of(pattern), text, &high)) ||
           learn(csv, text, size);
}

static void end_rows(psim_reader *reader, const psim_stretch *s, size_t rows, uint64_t ever_high) {
    psim_csv *csv = reader->state;
    csv->ever_high |= ever_high;
    psim_stretch_end(reader, s);
    reader->line += rows;
    csv->rows += rows;
    csv->tick = s->tick;
    csv->changed = s->high ^ reader->last.high;
    csv->plain[0] = '\0';
}

/* ---- A row for each sample ---- */

/* A row that repeats a plain one is plain, so only the others are looked at. */
PSIM_INLINE size_t take_samples(psim_reader *reader, size_t words, const char *text, size_t size) {
    psim_csv *csv = reader->state;
    const size_t stride = csv->pattern.size;
    psim_places places;
    psim_scan(PSIM_SCAN_CHANGES, text + stride, size / stride * stride - stride, stride, &places);
    const psim_divisor divisor = psim_divisor_of(stride);
    const uint64_t first_tick = csv->rows;
    const unsigned long first_line = reader->line + 1;
    psim_stretch s = psim_stretch_begin(reader);
    const psim_sample *const end = reader->end;
    uint64_t ever_high = 0;
    size_t row = 0;
    size_t taken = 0;
    for (size_t i = 0; s.next < end; i++) {
        uint64_t high = 0;
        if (PSIM_UNLIKELY(!read_levels(&csv->pattern, words, text + row * stride, &high)))
            break;
        psim_stretch_put(&s, first_tick + row, high, 0, first_line + row);
        ever_high |= high;
        taken = row + 1;
        if (PSIM_UNLIKELY(i == places.count)) {
            row = 1 + psim_divide(places.size, divisor);
            break;
        }
        row = 1 + psim_divide(places.at[i], divisor);
    }
    if (row > taken && s.next < end) {
        taken = row;
        psim_stretch_put(&s, first_tick + row - 1, s.high, 0, first_line + row - 1);
    }
    end_rows(reader, &s, taken, ever_high);
    return taken * stride;
}

/* ---- A time in each row ---- */

/* A tick is a cell's number times 10^`digits`, less `origin`, over `period` if that is not 0. */
typedef struct {
    size_t digits, most_whole_digits;
    int64_t scale, origin;
    uint64_t period;
    char point, comma; /* what may begin a fraction */
} time_form;

/* False for times so large, such as dates, that they need more than 64 bits. */
static bool find_time_form(const psim_csv *csv, time_form *form) {
    const int digits = PS_DIGITS + csv->exponent;
    if (csv->time == PSIM_CSV_SAMPLE) {
        *form = (time_form){0, MOST_WHOLE_DIGITS, 1, csv->origin.seconds, csv->rounded_period};
        return true;
    }
    if (digits < 0 || digits > PS_DIGITS || llabs(csv->origin.seconds) >= 1000000)
        return false;
    const int whole = SAFE_DIGITS - digits;
    *form = (time_form){(size_t)digits,
                        whole < MOST_WHOLE_DIGITS ? (size_t)whole : MOST_WHOLE_DIGITS,
                        1,
                        csv->origin.seconds * (int64_t)PSIM_S(1) + csv->origin.ps,
                        .point = '.',
                        .comma = csv->separator == ',' ? '.' : ','};
    for (int i = 0; i < digits; i++)
        form->scale *= 10;
    return true;
}

/* The cell's number times the form's scale, rounded. */
PSIM_INLINE bool read_number(const time_form *form, const char *at, const char *end,
                             int64_t *number) {
    const bool negative = *at == '-';
    if (PSIM_UNLIKELY(negative))
        at++;
    size_t count = 1;
    uint64_t value = (unsigned char)*at - (uint64_t)'0';
    if (value > 9)
        return false;
    if (at[1] != '.') {
        count = psim_count_digits(at);
        if (count > form->most_whole_digits)
            return false;
        value = psim_digits_value(at, count, count);
    }
    value *= (uint64_t)form->scale;
    at += count;
    if (at != end) {
        count = (size_t)(end - at - 1);
        /* Not `!=`, or the compiler would let the value wait for the count. */
        if (!form->point || (*at != form->point && *at != form->comma) ||
            psim_count_digits(at + 1) < count)
            return false;
        value +=
            psim_digits_value(at + 1, count < form->digits ? count : form->digits, form->digits);
        value += (unsigned)(count > form->digits) & (at[1 + form->digits] >= '5');
    }
    *number = negative ? -(int64_t)value : (int64_t)value;
    return true;
}

PSIM_INLINE size_t take_times(psim_reader *reader, size_t words, const char *text, size_t size) {
    psim_csv *csv = reader->state;
    time_form form;
    if (!find_time_form(csv, &form))
        return 0;
    psim_places places;
    psim_scan(PSIM_SCAN_LINE_ENDS, text, size, 0, &places);
    const size_t rows = psim_stretch_room(reader, &places);
    const ptrdiff_t tail = (ptrdiff_t)csv->pattern.size;
    const unsigned long first_line = reader->line + 1;
    psim_stretch s = psim_stretch_begin(reader);
    uint64_t ever_high = 0;
    const char *at = text;
    size_t row = 0;
    for (; row < rows; row++) {
        const char *end = text + places.at[row] + 1;
        int64_t number = 0;
        uint64_t high = 0;
        if (PSIM_UNLIKELY(end - at <= tail ||
                          !read_levels(&csv->pattern, words, end - tail, &high) ||
                          !read_number(&form, at, end - tail, &number)))
            break;
        const int64_t tick =
            form.period ? (number - form.origin) / (int64_t)form.period : number - form.origin;
        if (PSIM_UNLIKELY(tick <= (int64_t)s.tick))
            break;
        psim_stretch_put(&s, (uint64_t)tick, high, 0, first_line + row);
        ever_high |= high;
        at = end;
    }
    if (row > 0)
        end_rows(reader, &s, row, ever_high);
    return (size_t)(at - text);
}

/* parse_number() compares the next time with the last one of these rows. */
static void keep_latest(psim_csv *csv, const char *text, size_t size) {
    const char *end = text + size - csv->pattern.size;
    const char *cell = end;
    while (cell > text && cell[-1] != '\n')
        cell--;
    char copy[64];
    snprintf(copy, sizeof copy, "%.*s", (int)(end - cell), cell);
    psim_parse_timestamp(copy, csv->time == PSIM_CSV_TIME ? csv->exponent : 0, &csv->latest);
}

size_t psim_csv_take_stretch(psim_reader *reader, const char *text, size_t size) {
    psim_csv *csv = reader->state;
    const bool timed = csv->time != PSIM_CSV_NO_TIME;
    if (csv->volts || reader->now.vague || (timed && (csv->clock.column > 0 || csv->clock.group)))
        return 0;
    const char *cells = timed ? memchr(text, csv->separator, size) : text;
    if (!cells || !find_pattern(csv, cells, size - (size_t)(cells - text)))
        return 0;
    /* Most captures have few channels, and the loop over the words is worth saving. */
    const size_t words = words_of(&csv->pattern);
    if (!timed)
        return words == 1 ? take_samples(reader, 1, text, size)
                          : take_samples(reader, words, text, size);
    const size_t taken = words == 1   ? take_times(reader, 1, text, size)
                         : words == 2 ? take_times(reader, 2, text, size)
                                      : take_times(reader, words, text, size);
    if (taken > 0)
        keep_latest(csv, text, taken);
    return taken;
}
