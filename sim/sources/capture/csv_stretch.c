/* A CSV's plain form: rows that have a later time in their first cell, or no time at all, and are
 * otherwise the same but for which of their cells are 0 and which are 1. */
#include "sim/sources/capture/csv.h"

enum { WORD = 8 };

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

/* Takes the pattern from these cells, which begin `at` the separator if a time stands before. */
static bool learn(psim_csv *csv, const char *text, size_t at, size_t size) {
    enum { LONGEST = PSIM_CSV_PATTERN_WORDS * WORD };
    size = size < LONGEST ? size : LONGEST;
    long levels[LONGEST] = {0};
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
#pragma GCC unroll 5
    for (size_t i = 0; i < words; i++) {
        const psim_csv_word *word = &pattern->words[i];
        const uint64_t bytes = psim_word_at(text + i * WORD) ^ word->text;
        wrong |= bytes & word->fixed;
        *high |= word->slots[psim_low_bits(bytes & word->levels)];
    }
    return !wrong;
}

static size_t words_of(const psim_csv_pattern *pattern) {
    return (pattern->size + WORD - 1) / WORD;
}

static bool find_pattern(psim_csv *csv, const char *text, size_t at, size_t size) {
    const psim_csv_pattern *pattern = &csv->pattern;
    uint64_t high = 0;
    return (pattern->size > 0 && pattern->size <= size &&
            read_levels(pattern, words_of(pattern), text, &high)) ||
           learn(csv, text, at, size);
}

/* Runs CALL with the number of words as a constant, for up to sixteen channels. */
#define FOR_WORDS(words, CALL) \
    ((words) == 1   ? CALL(1)  \
     : (words) == 2 ? CALL(2)  \
     : (words) == 3 ? CALL(3)  \
     : (words) == 5 ? CALL(5)  \
                    : CALL(words))

/* `count` rows were appended, for so many `lines`. */
static void end_rows(psim_reader *reader, size_t count, size_t lines) {
    psim_csv *csv = reader->state;
    psim_rows *rows = reader->rows;
    uint64_t ever_high = 0;
    const bool all_were_high = reader->needed && !(reader->needed & ~csv->ever_high);
    for (size_t i = 0; i < count && !all_were_high; i++)
        ever_high |= rows->high[rows->count + i];
    csv->ever_high |= ever_high;
    rows->count += count;
    reader->line += lines;
    csv->rows += lines;
    csv->tick = rows->tick[rows->count - 1];
    csv->changed = rows->high[rows->count - 1] ^ rows->high[rows->count - 2];
    csv->plain[0] = '\0';
}

/* ---- A row for each sample ---- */

/* Sets the levels of the rows that hold these places, and for their ticks their numbers, as long as
 * they are plain. Returns how many. */
PSIM_INLINE size_t read_changed(const psim_csv_pattern *pattern, size_t words, const char *text,
                                const uint16_t *places, size_t count, uint64_t *restrict ticks,
                                uint64_t *restrict high) {
    const size_t stride = pattern->size;
    const psim_divisor divisor = psim_divisor_of(stride);
    size_t i = 0;
#pragma GCC unroll 2
    for (; i < count; i++) {
        ticks[i] = psim_divide(places[i], divisor);
        if (PSIM_UNLIKELY(!read_levels(pattern, words, text + ticks[i] * stride, &high[i])))
            break;
    }
    return i;
}

/* The first row is plain. A row that repeats a plain one is too, so only the others are looked at;
 * but the first and the last are always appended. */
static size_t take_samples(psim_reader *reader, const char *text, size_t size) {
    const psim_csv *csv = reader->state;
    const psim_csv_pattern *pattern = &csv->pattern;
    const size_t stride = pattern->size;
    psim_places places;
    psim_scan(PSIM_SCAN_CHANGES, text + stride, size / stride * stride - stride, stride, &places);
    const size_t room = psim_stretch_room(reader, places.count + 2);
    if (room < 2)
        return 0;
    psim_rows *rows = reader->rows;
    uint64_t *const ticks = rows->tick + rows->count;
    uint64_t *const high = rows->high + rows->count;
    read_levels(pattern, words_of(pattern), text, high);
    ticks[0] = UINT64_MAX; /* the rows are counted from the second */
#define READ(words) \
    read_changed(pattern, words, text + stride, places.at, room - 2, ticks + 1, high + 1)
    const size_t count = FOR_WORDS(words_of(pattern), READ);
#undef READ
    const size_t clear = 1 + (count < places.count ? places.at[count] : places.size) / stride;
    const size_t taken = clear > ticks[count] + 2 ? clear : (size_t)(ticks[count] + 2);
    ticks[count + 1] = (uint64_t)taken - 2;
    high[count + 1] = high[count];
    const uint64_t second_tick = csv->rows + 1;
    const uint32_t second_line = (uint32_t)reader->line + 2;
    uint32_t *const lines = rows->line + rows->count;
    for (size_t i = 0; i < count + 2; i++) {
        lines[i] = second_line + (uint32_t)ticks[i];
        ticks[i] += second_tick;
    }
    end_rows(reader, count + 2, taken);
    return taken * stride;
}

/* ---- A time in each row ---- */

/* Takes the forms of the time and of the cells from the first row, which has `size` bytes. */
static bool learn_row(psim_csv *csv, const char *text, size_t size) {
    const char *quote = *text == '"' ? memchr(text + 1, '"', size - 1) : NULL;
    const size_t quoted = quote ? (size_t)(quote - text) : 0;
    const char *cells = memchr(text + quoted, csv->separator, size - quoted);
    psim_number_form form;
    const size_t end = cells ? psim_csv_learn_number(csv, text, (size_t)(cells - text), &form) : 0;
    if (end == 0 || !find_pattern(csv, text + end, (size_t)(cells - text) - end, size - end))
        return false;
    form.trail = csv->pattern.size;
    csv->number = form;
    memcpy(csv->lead, text, form.lead);
    return true;
}

/* How many of the rows begin with the `size` bytes of `lead`. */
static size_t count_alike(const char *lead, size_t size, const char *text, const uint16_t *ends,
                          size_t count) {
    for (size_t at = 0; at < size; at += WORD) {
        const uint64_t mask = size - at < WORD ? ~(UINT64_MAX << (size - at) * 8) : UINT64_MAX;
        const uint64_t word = psim_word_at(lead + at);
        if (count == 0 || (psim_word_at(text + at) ^ word) & mask)
            return 0;
        size_t row = 1;
        while (row < count && !((psim_word_at(text + at + 1 + ends[row - 1]) ^ word) & mask))
            row++;
        count = row;
    }
    return count;
}

/* Counts the ticks in periods, as long as they rise from the one before them. */
static size_t divide_ticks(uint64_t *ticks, size_t count, uint64_t period) {
    size_t row = 0;
    while (row < count && (ticks[row] /= period) > *(ticks + row - 1))
        row++;
    return row;
}

PSIM_INLINE size_t read_cells(const psim_csv_pattern *pattern, size_t words, const char *text,
                              const uint16_t *ends, size_t count, uint64_t *restrict high) {
    const char *const cells = text + 1 - pattern->size;
    size_t row = 0;
#pragma GCC unroll 4
    for (; row < count; row++)
        if (PSIM_UNLIKELY(!read_levels(pattern, words, cells + ends[row], &high[row])))
            break;
    return row;
}

/* Puts the rows that have the known forms behind the reader's, and returns how many. */
static size_t read_timed(psim_reader *reader, const char *text, const psim_places *places) {
    psim_csv *csv = reader->state;
    const psim_csv_pattern *pattern = &csv->pattern;
    uint64_t *const ticks = reader->rows->tick + reader->rows->count;
    uint64_t *const high = reader->rows->high + reader->rows->count;
    size_t count = csv->number.whole ? psim_stretch_room(reader, places->count) : 0;
    count = count_alike(csv->lead, csv->number.lead, text, places->at, count);
    count = psim_read_numbers(&csv->number, text, places->at, count, (int64_t)ticks[-1], ticks);
#define READ(words) read_cells(pattern, words, text, places->at, count, high)
    count = FOR_WORDS(words_of(pattern), READ);
#undef READ
    const bool divides = csv->time == PSIM_CSV_SAMPLE && csv->rounded_period;
    return divides ? divide_ticks(ticks, count, csv->rounded_period) : count;
}

/* parse_number() compares the next time with that of this row. */
static void keep_latest(psim_csv *csv, const char *row, size_t size) {
    char copy[2 * PSIM_CSV_LONGEST_TIME];
    size = size < sizeof copy ? size : sizeof copy - 1;
    memcpy(copy, row, size);
    copy[size] = '\0';
    char *rest = copy;
    psim_parse_timestamp(psim_csv_cell(&rest, csv->separator),
                         csv->time == PSIM_CSV_TIME ? csv->exponent : 0, &csv->latest);
}

/* While rows have one size, their ends need no search: the forms check every byte of a row. */
static const psim_places *find_ends(psim_csv *csv, const char *text, size_t size) {
    psim_places *places = &csv->ends;
    size = size < PSIM_SCAN_SIZE ? size : PSIM_SCAN_SIZE;
    const char *end = csv->even ? memchr(text, '\n', size) : NULL;
    const size_t stride = end ? (size_t)(end - text) + 1 : 0;
    if (stride == 0) {
        psim_scan(PSIM_SCAN_LINE_ENDS, text, size, 0, places);
    } else {
        for (size_t row = 0; row < PSIM_MOST_PLACES && stride != csv->stride; row++)
            places->at[row] = (uint16_t)((row + 1) * stride - 1);
        places->count = size / stride < PSIM_MOST_PLACES ? size / stride : PSIM_MOST_PLACES;
    }
    csv->stride = stride;
    return places;
}

static size_t take_times(psim_reader *reader, const char *text, size_t size) {
    psim_csv *csv = reader->state;
    const psim_places *places = find_ends(csv, text, size);
    size_t count = read_timed(reader, text, places);
    if (count == 0 && places->count > 0 && learn_row(csv, text, (size_t)places->at[0] + 1))
        count = read_timed(reader, text, places);
    if (count == 0)
        return 0;
    const size_t taken = (size_t)places->at[count - 1] + 1;
    csv->even = count == psim_stretch_room(reader, places->count) &&
                taken == count * ((size_t)places->at[0] + 1);
    uint32_t *const lines = reader->rows->line + reader->rows->count;
    const uint32_t first_line = (uint32_t)reader->line + 1;
    for (uint32_t row = 0; row < (uint32_t)count; row++)
        lines[row] = first_line + row;
    end_rows(reader, count, count);
    const size_t last = count > 1 ? (size_t)places->at[count - 2] + 1 : 0;
    keep_latest(csv, text + last, places->at[count - 1] - last);
    return taken;
}

size_t psim_csv_take_stretch(psim_reader *reader, const char *text, size_t size) {
    psim_csv *csv = reader->state;
    if (csv->volts || reader->now.vague)
        return 0;
    if (csv->time == PSIM_CSV_NO_TIME)
        return find_pattern(csv, text, 0, size) ? take_samples(reader, text, size) : 0;
    return csv->clock.column > 0 || csv->clock.group ? 0 : take_times(reader, text, size);
}
