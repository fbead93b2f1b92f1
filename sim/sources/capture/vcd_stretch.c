/* A VCD's plain form: a line that begins with a later time, and the changes up to the next such
 * line. The same few lists of changes come again and again, so their effects are remembered. */
#include "sim/sources/capture/vcd.h"

enum { LONGEST_CODE = 15 };

/* Moves over blanks, and returns the length of the word after them. That is 0 at the end, and at a
 * byte that needs a closer look. */
static size_t find_word(const char **text, const char *end, uint64_t *lines) {
    const char *at = *text;
    for (; at < end && (*at == ' ' || *at == '\n' || *at == '\t' || (*at == '\r' && at[1] == '\n'));
         at++)
        *lines += *at == '\n';
    *text = at;
    while (at < end && *at > ' ' && *at <= '~')
        at++;
    return (size_t)(at - *text);
}

static const psim_vcd_signal *find_signal(const psim_vcd *vcd, const char *code, size_t length) {
    if (length == 1)
        return vcd->by_letter[(unsigned char)*code];
    char copy[LONGEST_CODE + 1] = "";
    if (length == 0 || length > LONGEST_CODE)
        return NULL;
    const psim_vcd_signal *signal = psim_vcd_find(vcd, memcpy(copy, code, length));
    return signal->code ? signal : NULL;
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
        } else if (psim_vcd_is_value(*at)) {
            at++;
            length--;
        } else {
            return false;
        }
        const psim_vcd_signal *signal = find_signal(reader->state, at, length);
        if (!signal || (count > 0 && !psim_vcd_put(reader, &levels, signal, digits, count)))
            return false;
        changed |= count > 0 ? signal->slots : 0;
    }
    *effect = (psim_vcd_effect){.kept = ~changed, levels.high, levels.vague, lines};
    return at == end;
}

/* The place of these changes in the table. */
PSIM_INLINE psim_vcd_effect *look_up(psim_vcd_effect *effects, const char *end, size_t size,
                                     uint64_t text[2]) {
    text[1] = psim_word_at(end - 8) & psim_word_at(psim_last_bytes(size) + 8);
    text[0] = psim_word_at(end - 16) & psim_word_at(psim_last_bytes(size));
    text[1] ^= (uint64_t)size << 59; /* in the line feed, so that a NUL is not taken for padding */
    return &effects[(text[0] / 8 + text[1]) * UINT64_C(0x9E3779B97F4A7C15) >>
                    (64 - PSIM_VCD_EFFECT_BITS)];
}

/* NULL if the changes are not plain. */
static __attribute__((noinline)) const psim_vcd_effect *effect_of(const psim_reader *reader,
                                                                  const char *end, size_t size) {
    psim_vcd *vcd = reader->state;
    uint64_t text[2];
    if (size > sizeof text)
        return work_out(reader, end - size, end, &vcd->spare) ? &vcd->spare : NULL;
    psim_vcd_effect *effect = look_up(vcd->effects, end, size, text);
    if (memcmp(effect->text, text, sizeof text) == 0)
        return effect;
    if (!work_out(reader, end - size, end, effect))
        return NULL;
    memcpy(effect->text, text, sizeof text);
    return effect;
}

PSIM_INLINE void put(psim_stretch *s, uint64_t tick, const psim_vcd_effect *effect,
                     unsigned long *line) {
    psim_stretch_put(s, tick, (s->high & effect->kept) | effect->high,
                     (s->vague & effect->kept) | effect->vague, *line);
    *line += effect->lines;
}

/* Takes changes whose effect is remembered. Those of time `i` stand `lead`
 * bytes behind the place before it. Returns where it stopped. */
static __attribute__((noinline)) size_t take_remembered(psim_reader *reader, const char *text,
                                                        size_t lead, const uint16_t *places,
                                                        const uint64_t *ticks, size_t i,
                                                        size_t count) {
    psim_vcd *vcd = reader->state;
    psim_stretch s = psim_stretch_begin(reader);
    unsigned long line = reader->line + 1;
    for (; i < count; i++) {
        const size_t size = (size_t)places[i] - places[i - 1] - lead;
        uint64_t key[2];
        if (PSIM_UNLIKELY(size > sizeof key))
            break;
        const psim_vcd_effect *effect = look_up(vcd->effects, text + places[i] + 1, size, key);
        if (PSIM_UNLIKELY(effect->text[1] != key[1] || effect->text[0] != key[0]))
            break;
        put(&s, ticks[i], effect, &line);
    }
    psim_stretch_end(reader, &s);
    reader->line = line - 1;
    return i;
}

/* The times that begin at `text` and behind each place, as long as they rise and have at least so
 * many `digits`. Returns how many, up to `most`. */
static __attribute__((noinline)) size_t read_times(const char *text, size_t digits,
                                                   const uint16_t *places, size_t most,
                                                   uint64_t before, uint64_t *restrict ticks) {
    size_t i = 0;
    for (const char *at = text + 1; i < most; at = text + places[i++] + 2) {
        uint64_t tick = 0;
        if (PSIM_UNLIKELY(!psim_read_digits(at, digits, digits, &tick) || tick <= before))
            break;
        ticks[i] = before = tick;
    }
    return i;
}

size_t psim_vcd_take_stretch(psim_reader *reader, const char *text, size_t size) {
    const size_t digits = size > 0 && *text == '#' ? psim_count_digits(text + 1) : 0;
    if (digits == 0 || digits > PSIM_DIGITS || reader->subticks > 1)
        return 0;
    psim_places places;
    uint64_t ticks[PSIM_MOST_PLACES];
    psim_scan(PSIM_SCAN_TIMES, text, size - 1, 0, &places);
    const size_t count = read_times(text, digits, places.at, psim_stretch_room(reader, &places),
                                    reader->now.tick, ticks);
    size_t taken = 0;
    for (size_t i = 0; i < count; taken = (size_t)places.at[i - 1] + 1) {
        const size_t end = (size_t)places.at[i] + 1;
        const psim_vcd_effect *effect = effect_of(reader, text + end, end - taken - 1 - digits);
        if (!effect)
            break;
        psim_stretch s = psim_stretch_begin(reader);
        unsigned long line = reader->line + 1;
        put(&s, ticks[i], effect, &line);
        psim_stretch_end(reader, &s);
        reader->line = line - 1;
        i = take_remembered(reader, text, 1 + digits, places.at, ticks, i + 1, count);
    }
    return taken;
}
