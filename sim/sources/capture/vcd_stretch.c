/* A VCD's plain form: a line that begins with a later time, and the changes up to the next such
 * line. The same few lists of changes come again and again, so their effects are remembered. */
#include "sim/sources/capture/vcd.h"

#include "sim/sources/capture/numbers.h"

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

/* The latest row, while more are appended. */
typedef struct {
    size_t row;
    uint64_t high, vague, line; /* `line` is that of the next time */
} cursor;

PSIM_INLINE void put(psim_rows *rows, cursor *c, const psim_vcd_effect *effect, bool has_vague) {
    rows->high[++c->row] = c->high = (c->high & effect->kept) | effect->high;
    if (has_vague)
        rows->vague[c->row] = c->vague = (c->vague & effect->kept) | effect->vague;
    rows->line[c->row] = (uint32_t)c->line;
    c->line += effect->lines;
}

/* Takes changes whose effect is remembered. They stand `lead` bytes behind the place before their
 * own. Returns where it stopped. */
PSIM_INLINE const uint16_t *take_remembered(psim_reader *reader, cursor *at, const char *text,
                                            size_t lead, const uint16_t *place, const uint16_t *end,
                                            bool has_vague) {
    psim_vcd *vcd = reader->state;
    psim_rows *rows = reader->rows;
    cursor c = *at;
    for (size_t before = place[-1]; place < end; before = *place++) {
        const size_t size = *place - before - lead;
        uint64_t key[2];
        if (PSIM_UNLIKELY(size > sizeof key))
            break;
        const psim_vcd_effect *effect = look_up(vcd->effects, text + *place + 1, size, key);
        if (PSIM_UNLIKELY(effect->text[1] != key[1] || effect->text[0] != key[0]))
            break;
        put(rows, &c, effect, has_vague);
    }
    *at = c;
    return place;
}

/* A function of its own, so that the loop has all the registers. */
static __attribute__((noinline)) const uint16_t *take_known(psim_reader *reader, cursor *at,
                                                            const char *text, size_t lead,
                                                            const uint16_t *place,
                                                            const uint16_t *end) {
    return reader->rows->has_vague ? take_remembered(reader, at, text, lead, place, end, true)
                                   : take_remembered(reader, at, text, lead, place, end, false);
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
    const uint16_t *const end =
        places.at + psim_read_numbers(&form, text, places.at,
                                      psim_stretch_room(reader, places.count),
                                      (int64_t)rows->tick[last], rows->tick + rows->count);
    cursor c = {last, rows->high[last], rows->vague[last], reader->line + 1};
    size_t taken = 0;
    for (const uint16_t *place = places.at; place < end; taken = (size_t)place[-1] + 1) {
        const size_t stop = (size_t)*place + 1;
        const psim_vcd_effect *effect = effect_of(reader, text + stop, stop - taken - 1 - digits);
        if (!effect)
            break;
        rows->has_vague |= effect->vague != 0;
        put(rows, &c, effect, true);
        place = take_known(reader, &c, text, 1 + digits, place + 1, end);
    }
    rows->count = c.row + 1;
    reader->line = (unsigned long)c.line - 1;
    return taken;
}
