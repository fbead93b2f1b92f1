/* A VCD's plain form: a line that begins with a later time, and the changes up to the next such
 * line. The same few lists of changes come again and again, so their effects are remembered. */
#include "sim/sources/capture/vcd.h"

#include "sim/sources/capture/numbers.h"

enum { LONGEST_CODE = 15, WORD = 8 };
static const uint64_t MIXER = UINT64_C(0x9E3779B97F4A7C15);

/* The last `size` bytes, from 1 to 8, up to and with the one at `last`. */
PSIM_INLINE uint64_t word_of(const char *last, size_t size) {
    return psim_word_at(last + 1 - WORD) >> ((WORD - size) * 8 & 63);
}

PSIM_INLINE size_t hash_of(uint64_t word, unsigned bits) {
    return (size_t)(word * MIXER >> (64 - bits));
}

/* A carry or a borrow only spoils the bytes after the first that is flagged. */
PSIM_INLINE const char *skip_letters(const char *at) {
    const uint64_t ones = UINT64_C(0x0101010101010101);
    for (;; at += WORD) {
        const uint64_t word = psim_word_at(at);
        const uint64_t flags = (word | (word + ones) | (word - ones * '!')) & ones << 7;
        if (flags)
            return at + __builtin_ctzll(flags) / 8;
    }
}

/* Moves over blanks, and returns the length of the word after them. That is 0 at the end, which a
 * line feed precedes, and at a byte that needs a closer look. */
PSIM_INLINE size_t find_word(const char **text, const char *end, uint64_t *lines) {
    const char *at = *text;
    for (; at < end && *at <= ' ' &&
           (*at == '\n' || *at == ' ' || *at == '\t' || (*at == '\r' && at[1] == '\n'));
         at++)
        *lines += *at == '\n';
    *text = at;
    return at < end ? (size_t)(skip_letters(at) - at) : 0;
}

static const psim_vcd_signal *look_up(const psim_vcd *vcd, const char *code, size_t length) {
    char copy[LONGEST_CODE + 1] = "";
    if (length == 0 || length > LONGEST_CODE)
        return NULL;
    const psim_vcd_signal *signal = psim_vcd_find(vcd, memcpy(copy, code, length));
    return signal->code ? signal : NULL;
}

PSIM_INLINE const psim_vcd_signal *find_signal(psim_vcd *vcd, const char *code, size_t length) {
    if (PSIM_UNLIKELY(length - 1 >= WORD))
        return look_up(vcd, code, length);
    const uint64_t word = word_of(code + length - 1, length);
    psim_vcd_known *known = &vcd->known[hash_of(word, PSIM_VCD_KNOWN_BITS)];
    if (PSIM_UNLIKELY(known->word != word))
        *known = (psim_vcd_known){word, look_up(vcd, code, length)};
    return known->signal;
}

/* False unless the text is a blank, and then nothing but valid changes. It ends in a line feed. */
static __attribute__((noinline)) bool work_out(const psim_reader *reader, const char *at,
                                               const char *end, psim_vcd_effect *effect) {
    psim_sample levels = {0};
    uint64_t changed = 0;
    uint64_t lines = 0;
    if (!psim_vcd_blank(*at))
        return false;
    for (size_t length; (length = find_word(&at, end, &lines)) > 0; at += length) {
        const char *digits = at;
        size_t count = 1;
        if (*at == 'b' || *at == 'r') {
            digits++;
            count = *at == 'b' ? length - 1 : 0;
            if (length == 1)
                return false;
            at += length;
            length = find_word(&at, end, &lines);
        } else if ((*at | 1) == '1' || psim_vcd_is_value(*at)) {
            at++;
            length--;
        } else {
            return false;
        }
        const psim_vcd_signal *signal = find_signal(reader->state, at, length);
        const uint64_t slots = signal && count > 0 ? signal->slots : 0;
        if (!signal || (slots && !psim_vcd_put(reader, &levels, signal, digits, count)))
            return false;
        changed |= slots;
    }
    effect->kept = ~changed;
    effect->high = levels.high;
    effect->vague = levels.vague;
    effect->lines = (uint32_t)lines;
    return at == end;
}

/* The word of a short list ends in its line feed, which so marks the size. */
PSIM_INLINE psim_vcd_effect *place_for(psim_vcd *vcd, uint64_t mixed) {
    return &vcd->effects[hash_of(mixed, PSIM_VCD_EFFECT_BITS)];
}

/* Of the `size` bytes up to the line feed at `end`. NULL if the changes are not plain. */
static __attribute__((noinline)) const psim_vcd_effect *effect_of(const psim_reader *reader,
                                                                  const char *end, size_t size) {
    psim_vcd *vcd = reader->state;
    const char *const text = end + 1 - size;
    if (size > sizeof vcd->spare.text)
        return work_out(reader, text, end + 1, &vcd->spare) ? &vcd->spare : NULL;
    uint64_t mixed = word_of(end, size < WORD ? size : WORD);
    for (size_t at = 0; at + WORD < size; at += WORD)
        mixed = (mixed ^ mixed >> 29) * MIXER + psim_word_at(text + at);
    psim_vcd_effect *effect = place_for(vcd, mixed);
    if (size <= WORD ? effect->word == mixed
                     : effect->size == size && memcmp(effect->text, text, size) == 0)
        return effect;
    effect->word = effect->size = 0;
    if (!work_out(reader, text, end + 1, effect))
        return NULL;
    effect->word = size <= WORD ? mixed : 0;
    effect->size = (uint32_t)size;
    memcpy(effect->text, text, size);
    return effect;
}

/* The latest row, while more are appended. */
typedef struct {
    uint64_t high, vague;
    uint32_t line; /* of the next time */
} cursor;

PSIM_INLINE void put(psim_rows *rows, size_t row, cursor *c, const psim_vcd_effect *effect,
                     bool has_vague) {
    rows->high[row] = c->high = (c->high & effect->kept) | effect->high;
    if (has_vague)
        rows->vague[row] = c->vague = (c->vague & effect->kept) | effect->vague;
    rows->line[row] = c->line;
    c->line += effect->lines;
}

/* Takes the lists of changes that fit in a word and are remembered, as most are. Each ends at a
 * place from `i` on, and begins `lead` bytes behind the line feed before. Returns where it stopped.
 */
PSIM_INLINE size_t take_short(psim_reader *reader, cursor *at, const char *text, size_t lead,
                              const uint16_t *places, size_t i, size_t count, bool has_vague) {
    psim_vcd *vcd = reader->state;
    psim_rows *rows = reader->rows;
    const size_t first = rows->count;
    cursor c = *at;
#pragma GCC unroll 4
    for (; i < count; i++) {
        const size_t size = (size_t)places[i] - places[i - 1] - lead;
        const uint64_t word = word_of(text + places[i], size);
        const psim_vcd_effect *effect = place_for(vcd, word);
        if (PSIM_UNLIKELY(size > WORD) || PSIM_UNLIKELY(effect->word != word))
            break;
        put(rows, first + i, &c, effect, has_vague);
    }
    *at = c;
    return i;
}

/* A function of its own, so that the loop has all the registers. */
static __attribute__((noinline)) size_t take_known(psim_reader *reader, cursor *c, const char *text,
                                                   size_t lead, const uint16_t *places, size_t i,
                                                   size_t count) {
    return reader->rows->has_vague ? take_short(reader, c, text, lead, places, i, count, true)
                                   : take_short(reader, c, text, lead, places, i, count, false);
}

/* Returns how many of the lists it took. */
static size_t take_lists(psim_reader *reader, cursor *c, const char *text, size_t lead,
                         const uint16_t *places, size_t count) {
    psim_rows *rows = reader->rows;
    size_t i = 0;
    while (i < count) {
        const size_t size = (size_t)places[i] + 1 - (i ? (size_t)places[i - 1] + 1 : 0) - lead;
        const psim_vcd_effect *effect = effect_of(reader, text + places[i], size);
        if (!effect)
            break;
        rows->has_vague |= effect->vague != 0;
        put(rows, rows->count + i++, c, effect, true);
        if (i < count && (size_t)places[i] - places[i - 1] - lead <= WORD)
            i = take_known(reader, c, text, lead, places, i, count);
    }
    return i;
}

size_t psim_vcd_take_stretch(psim_reader *reader, const char *text, size_t size) {
    psim_rows *rows = reader->rows;
    const size_t last = rows->count - 1;
    const size_t digits = size > 0 && *text == '#' ? psim_count_digits(text + 1) : 0;
    if (digits == 0 || digits > PSIM_DIGITS || reader->subticks > 1 || rows->tick[last] > INT64_MAX)
        return 0;
    psim_places places;
    psim_scan(PSIM_SCAN_TIMES, text, size - 1, 0, &places);
    const psim_number_form form = {.lead = 1, .whole = digits, .longest = digits};
    const size_t count =
        psim_read_numbers(&form, text, places.at, psim_stretch_room(reader, places.count),
                          (int64_t)rows->tick[last], rows->tick + rows->count);
    const uint32_t first_line = (uint32_t)reader->line + 1;
    cursor c = {rows->high[last], rows->vague[last], first_line};
    const size_t taken = take_lists(reader, &c, text, 1 + digits, places.at, count);
    rows->count += taken;
    reader->line += c.line - first_line;
    return taken ? (size_t)places.at[taken - 1] + 1 : 0;
}
