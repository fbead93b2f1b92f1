/* A VCD's plain form: a line that begins with a later time, and the changes up to the next such
 * line. The same few lists of changes come again and again, so their effects are remembered. */
#include "sim/sources/capture/vcd.h"

enum { LONGEST_CODE = 15 };

/* Moves over blanks, and returns the length of the word after them. That is 0 at the end, and at a
 * byte that needs a closer look. */
static size_t find_word(const char **text, const char *end, uint32_t *lines) {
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
    uint32_t lines = 0;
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

/* NULL if the changes are not plain. */
PSIM_INLINE const psim_vcd_effect *effect_of(const psim_reader *reader, psim_vcd *vcd,
                                             const char *at, const char *end) {
    const size_t size = (size_t)(end - at);
    if (PSIM_UNLIKELY(size > sizeof vcd->spare.text))
        return work_out(reader, at, end, &vcd->spare) ? &vcd->spare : NULL;
    const uint64_t second = psim_word_at(end - 8) & psim_word_at(psim_last_bytes(size) + 8);
    const uint64_t first = psim_word_at(end - 16) & psim_word_at(psim_last_bytes(size));
    const uint64_t hash = (first ^ second ^ second >> 29) * UINT64_C(0x9E3779B97F4A7C15);
    psim_vcd_effect *effect = &vcd->effects[hash >> (64 - PSIM_VCD_EFFECT_BITS)];
    if (PSIM_UNLIKELY(effect->text[0] != first || effect->text[1] != second)) {
        if (!work_out(reader, at, end, effect))
            return NULL;
        effect->text[0] = first;
        effect->text[1] = second;
    }
    return effect;
}

/* Times of one length. All but their last eight digits seldom change. */
typedef struct {
    uint64_t masks[2];
    uint64_t upper_digits, upper;
} time_form;

/* 0 unless the time that ends at `end` is all digits. */
PSIM_INLINE uint64_t read_time(time_form *form, const char *end) {
    const uint64_t upper = psim_digits_at(end - 16) & form->masks[0];
    const uint64_t lower = psim_digits_at(end - 8) & form->masks[1];
    if (PSIM_UNLIKELY(upper != form->upper_digits)) {
        if (!psim_are_digits(upper))
            return 0;
        form->upper_digits = upper;
        form->upper = psim_eight_digits(upper) * 100000000;
    }
    return PSIM_UNLIKELY(!psim_are_digits(lower)) ? 0 : form->upper + psim_eight_digits(lower);
}

size_t psim_vcd_take_stretch(psim_reader *reader, const char *text, size_t size) {
    psim_vcd *vcd = reader->state;
    const size_t digits = size > 0 && *text == '#' ? psim_count_digits(text + 1) : 0;
    if (digits == 0 || digits > PSIM_DIGITS || reader->subticks > 1)
        return 0;
    time_form form = {
        {psim_word_at(psim_last_bytes(digits)), psim_word_at(psim_last_bytes(digits) + 8)}};
    psim_places places;
    psim_scan(PSIM_SCAN_TIMES, text, size - 1, 0, &places);
    const uint16_t *const last = places.at + psim_stretch_room(reader, &places);
    psim_stretch s = psim_stretch_begin(reader);
    unsigned long line = reader->line + 1;
    const char *at = text;
    for (const uint16_t *place = places.at; place < last; place++) {
        const char *changes = at + 1 + digits;
        const char *end = text + *place + 1;
        const uint64_t tick = read_time(&form, changes);
        const psim_vcd_effect *effect = tick > s.tick ? effect_of(reader, vcd, changes, end) : NULL;
        if (PSIM_UNLIKELY(!effect))
            break;
        psim_stretch_put(&s, tick, (s.high & effect->kept) | effect->high,
                         (s.vague & effect->kept) | effect->vague, line);
        line += effect->lines;
        at = end;
    }
    psim_stretch_end(reader, &s);
    reader->line = line - 1;
    return (size_t)(at - text);
}
