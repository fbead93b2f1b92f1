/* A CSV's plain form: rows that have a later time in their first cell, or no time at all, and are
 * otherwise the same but for which of their cells are 0 and which are 1. */
#include "sim/sources/capture/csv.h"

#include <stdlib.h>

enum { WORD = 8, PS_DIGITS = 12, SAFE_DIGITS = 18, MOST_WHOLE_DIGITS = 15, NO_POINT = 256 };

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
    csv->tick = reader->now.tick;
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
    int point; /* what begins a fraction */
} time_form;

/* False for times so large, such as dates, that they need more than 64 bits. */
static bool find_time_form(const psim_csv *csv, time_form *form) {
    const int digits = PS_DIGITS + csv->exponent;
    if (csv->time == PSIM_CSV_SAMPLE) {
        *form = (time_form){0,       MOST_WHOLE_DIGITS, 1, csv->origin.seconds, csv->rounded_period,
                            NO_POINT};
        return true;
    }
    if (digits < 0 || digits > PS_DIGITS || llabs(csv->origin.seconds) >= 1000000)
        return false;
    const int whole = SAFE_DIGITS - digits;
    *form =
        (time_form){(size_t)digits, whole < MOST_WHOLE_DIGITS ? (size_t)whole : MOST_WHOLE_DIGITS,
                    1, csv->origin.seconds * (int64_t)PSIM_S(1) + csv->origin.ps, .point = '.'};
    for (int i = 0; i < digits; i++)
        form->scale *= 10;
    return true;
}

/* Digits finer than a picosecond only round. */
PSIM_INLINE bool read_fraction(const char *at, size_t count, size_t digits, uint64_t *value) {
    if (count <= digits)
        return psim_read_digits(at, count, digits, value);
    uint64_t rest = 0;
    const size_t more = count - digits;
    if (more > PSIM_DIGITS || !psim_read_digits(at + digits, more, more, &rest) ||
        !psim_read_digits(at, digits, digits, value))
        return false;
    *value += at[digits] >= '5';
    return true;
}

/* The cell's number times the form's scale, if it has so many `whole` digits. */
PSIM_INLINE bool read_number(time_form form, size_t whole, const char *at, const char *end,
                             uint64_t *number) {
    *number = (unsigned char)*at - (uint64_t)'0';
    if (whole == 1 ? *number > 9 : !psim_read_digits(at, whole, whole, number))
        return false;
    *number *= (uint64_t)form.scale;
    at += whole;
    if (at >= end)
        return at == end;
    uint64_t fraction = 0;
    const bool ok =
        *at == form.point && read_fraction(at + 1, (size_t)(end - at - 1), form.digits, &fraction);
    *number += fraction;
    return ok;
}

/* The times of the rows, as long as they rise and have the sign and the whole digits of the first.
 * Returns how many. */
PSIM_INLINE size_t read_times(const psim_reader *reader, time_form form, size_t whole,
                              bool negative, const char *text, const psim_places *places,
                              uint64_t *restrict ticks) {
    const psim_csv *csv = reader->state;
    const size_t tail = csv->pattern.size;
    const size_t rows = psim_stretch_room(reader, places);
    int64_t before = (int64_t)reader->now.tick;
    size_t row = 0;
    for (const char *at = text; row < rows; at = text + places->at[row++] + 1) {
        uint64_t number = 0;
        if (PSIM_UNLIKELY((negative && *at != '-') ||
                          !read_number(form, whole, at + negative,
                                       text + places->at[row] + 1 - tail, &number)))
            break;
        int64_t tick = (negative ? -(int64_t)number : (int64_t)number) - form.origin;
        tick = form.period ? tick / (int64_t)form.period : tick;
        if (PSIM_UNLIKELY(tick <= before))
            break;
        ticks[row] = (uint64_t)(before = tick);
    }
    return row;
}

static __attribute__((noinline)) size_t find_times(const psim_reader *reader, const char *text,
                                                   const psim_places *places, uint64_t *ticks) {
    const psim_csv *csv = reader->state;
    const bool negative = *text == '-';
    const size_t whole = psim_count_digits(text + negative);
    time_form form;
    if (!find_time_form(csv, &form) || whole == 0 || whole > form.most_whole_digits)
        return 0;
    if (form.point == '.' && csv->separator != ',' && text[negative + whole] == ',')
        form.point = ',';
    /* The first ten seconds, in seconds, are all of most captures. */
    if (whole == 1 && !negative && form.digits == PS_DIGITS) {
        const time_form usual = {PS_DIGITS, 1, PSIM_S(1), form.origin, 0, form.point};
        return read_times(reader, usual, 1, false, text, places, ticks);
    }
    return read_times(reader, form, whole, negative, text, places, ticks);
}

PSIM_INLINE size_t take_times(psim_reader *reader, size_t words, const char *text, size_t size) {
    const psim_csv *csv = reader->state;
    psim_places places;
    uint64_t ticks[PSIM_MOST_PLACES];
    psim_scan(PSIM_SCAN_LINE_ENDS, text, size, 0, &places);
    const size_t rows = find_times(reader, text, &places, ticks);
    const char *const cells = text + 1 - csv->pattern.size;
    const unsigned long first_line = reader->line + 1;
    psim_stretch s = psim_stretch_begin(reader);
    uint64_t ever_high = 0;
    size_t row = 0;
    for (uint64_t high = 0;
         row < rows && read_levels(&csv->pattern, words, cells + places.at[row], &high); row++) {
        psim_stretch_put(&s, ticks[row], high, 0, first_line + row);
        ever_high |= high;
    }
    if (row == 0)
        return 0;
    end_rows(reader, &s, row, ever_high);
    return (size_t)places.at[row - 1] + 1;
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
