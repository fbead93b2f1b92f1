/* A VCD's changes. */
#include "sim/sources/capture/vcd.h"

#include "sim/sources/capture/timestamp.h"
#include "sim/support/words.h"

#include <stdlib.h>
#include <string.h>

enum { HIGH = 1, VAGUE = 2, VALUE = 4, X = VALUE | VAGUE, Z = X | HIGH };

/* Verilog's four values, and the others of VHDL's nine. */
static const uint8_t values[256] = {
    ['0'] = VALUE,
    ['l'] = VALUE,
    ['L'] = VALUE,
    ['1'] = VALUE | HIGH,
    ['h'] = VALUE | HIGH,
    ['H'] = VALUE | HIGH,
    ['z'] = Z,
    ['Z'] = Z,
    ['x'] = X,
    ['X'] = X,
    ['u'] = X,
    ['U'] = X,
    ['w'] = X,
    ['W'] = X,
    ['-'] = X,
};

bool psim_vcd_begins(const char *line) {
    static const char *const keywords[] = {"$date",  "$version", "$timescale",     "$comment",
                                           "$scope", "$var",     "$enddefinitions"};
    line += strspn(line, " \t");
    for (size_t i = 0; i < PSIM_COUNT(keywords); i++)
        if (strncmp(line, keywords[i], strlen(keywords[i])) == 0)
            return true;
    return false;
}

static bool tune(psim_reader *reader, psim_problem *problem) {
    (void)problem;
    if (reader->hints.timescale > 0) {
        reader->tick_ps = (double)reader->hints.timescale;
        reader->samplerate = 0;
    }
    return true;
}

static void watch(psim_reader *reader) {
    psim_vcd *vcd = reader->state;
    for (size_t i = 0; i < vcd->table_size; i++) {
        psim_vcd_signal *signal = &vcd->table[i];
        if (!signal->code)
            continue;
        for (unsigned slot = 0; slot < reader->watched_count; slot++)
            if (reader->watched[slot].channel->signal == signal->index)
                signal->slots |= UINT64_C(1) << slot;
    }
    reader->now.vague = psim_watched_slots(reader);
}

PSIM_INLINE void put(psim_sample *now, uint64_t slots, unsigned value) {
    now->high = (now->high & ~slots) | (slots & -(uint64_t)(value & HIGH));
    now->vague = (now->vague & ~slots) | (slots & -(uint64_t)(value / VAGUE & 1));
}

static const psim_vcd_signal *need_signal(psim_reader *reader, const char *code,
                                          psim_problem *problem) {
    const psim_vcd_signal *signal = code && *code ? psim_vcd_find(reader->state, code) : NULL;
    if (signal && signal->code)
        return signal;
    if (signal)
        psim_fail(problem, "no $var declares the identifier '%.40s'", code);
    else
        psim_fail(problem, "a value without its identifier; is the file cut short?");
    psim_locate(problem, reader->name, reader->line);
    return NULL;
}

bool psim_vcd_is_value(char c) {
    return values[(unsigned char)c];
}

/* Digits that are left out on the left are 0, or more of an x or z. */
bool psim_vcd_put(const psim_reader *reader, psim_sample *levels, const psim_vcd_signal *signal,
                  const char *digits, size_t count) {
    const unsigned first = values[(unsigned char)digits[0]];
    for (uint64_t slots = signal->slots; slots; slots &= slots - 1) {
        const int slot = __builtin_ctzll(slots);
        const size_t bit = reader->watched[slot].bit;
        const unsigned padding = first & VAGUE ? first : first & VALUE;
        const unsigned value =
            bit < count ? values[(unsigned char)digits[count - 1 - bit]] : padding;
        if (!value)
            return false;
        put(levels, UINT64_C(1) << slot, value);
    }
    return true;
}

static bool change(psim_reader *reader, const char *digits, size_t length, const char *code,
                   psim_problem *problem) {
    const psim_vcd_signal *signal = need_signal(reader, code, problem);
    return signal &&
           (psim_vcd_put(reader, &reader->now, signal, digits, length) ||
            PSIM_READER_FAIL(reader, problem, "'%.40s' is not made of 0, 1, x and z", digits));
}

/* A value that is a word of its own: "b1010 code", "r1.5 code", or "1 code". */
static bool change_by_two_words(psim_reader *reader, const char *word, psim_problem *problem) {
    /* The second word may be on the next line, which would overwrite the first. */
    const bool line_ends = psim_vcd_blank(*reader->cursor);
    char *copy = line_ends ? strdup(word) : NULL;
    if (line_ends && !copy)
        return psim_fail(problem, "out of memory");
    const char *digits = copy ? copy : word;
    const bool logic = !strchr("rRsS", *digits);
    digits += *digits == 'b' || *digits == 'B';
    char *code = NULL;
    const bool ok = psim_vcd_word(reader, &code, problem) &&
                    (logic ? change(reader, digits, strlen(digits), code, problem)
                           : need_signal(reader, code, problem) != NULL);
    free(copy);
    return ok;
}

/* From the first time that has a fraction, a tick is split finely enough to show picoseconds. */
static uint64_t subticks_for(double tick_ps) {
    uint64_t subticks = tick_ps > 0 ? 1000 : 1000000;
    while ((double)subticks < tick_ps && subticks < PSIM_S(1))
        subticks *= 10;
    return subticks;
}

static bool parse_time(psim_reader *reader, const char *word, uint64_t *tick,
                       psim_problem *problem) {
    const char *at = word + 1;
    bool fits = true;
    for (*tick = 0; *at >= '0' && *at <= '9'; at++)
        fits &= !__builtin_mul_overflow(*tick, 10, tick) &&
                !__builtin_add_overflow(*tick, (unsigned)(*at - '0'), tick);
    psim_timestamp number = {0}; /* as seconds, which takes "12.5" and "1.25e+01" */
    if (at == word + 1 || (*at && (word[1 + strspn(word + 1, "0123456789.eE+-")] ||
                                   !psim_parse_timestamp(word + 1, 0, &number))))
        return PSIM_READER_FAIL(reader, problem, "'%.40s' is not a time such as #1200", word);
    if (*at)
        *tick = (uint64_t)number.seconds;
    if (number.ps != 0 && reader->subticks == 1)
        fits &= psim_reader_refine(reader, subticks_for(reader->tick_ps));
    const uint64_t per_subtick = PSIM_S(1) / reader->subticks;
    return (fits && !__builtin_mul_overflow(*tick, reader->subticks, tick) &&
            !__builtin_add_overflow(*tick, ((uint64_t)number.ps + per_subtick / 2) / per_subtick,
                                    tick)) ||
           PSIM_READER_FAIL(reader, problem, "the time %.40s is too large", word);
}

static bool on_time(psim_reader *reader, const char *word, psim_problem *problem) {
    uint64_t tick = 0;
    if (!parse_time(reader, word, &tick, problem))
        return false;
    if (tick < reader->now.tick)
        return PSIM_READER_FAIL(reader, problem,
                                "time goes backwards, from #%llu to %.40s; is the file cut short, "
                                "or made of two?",
                                (unsigned long long)(reader->now.tick / reader->subticks), word);
    psim_reader_move_to(reader, tick);
    return true;
}

/* Our own files have a comment where an option was set or a fault injected, and between changes
 * of one instant whose order matters. */
static bool on_section(psim_reader *reader, psim_problem *problem) {
    static const char ours[] = "panelsim ";
    char text[PSIM_MAX_CHANNEL_NAME];
    if (!psim_vcd_section(reader, text, sizeof text, problem))
        return false;
    if (reader->writer != PSIM_FROM_PANELSIM || strncmp(text, ours, strlen(ours)) != 0)
        return true;
    if (!psim_strings_add(&reader->actions, text + strlen(ours)))
        return psim_fail(problem, "out of memory");
    psim_sample *sample = reader->next++;
    *sample = reader->last = reader->now;
    sample->acts = reader->handed_out = reader->started = true;
    sample->line = (uint32_t)reader->line;
    return true;
}

static bool on_keyword(psim_reader *reader, const char *word, psim_problem *problem) {
    enum { DUMPVARS, DUMPALL, DUMPON, DUMPOFF };
    static const char *const around_values[] = {"$dumpvars", "$dumpall", "$dumpon",
                                                "$dumpoff",  "$end",     NULL};
    const int which = psim_find_word(PSIM_NAMES(around_values), word);
    if (which == DUMPOFF)
        put(&reader->now, psim_watched_slots(reader), X);
    if (which == DUMPOFF || which == DUMPON)
        reader->now.gap = which == DUMPOFF;
    if (which == DUMPVARS && reader->writer == PSIM_FROM_ANALYSER)
        reader->writer = PSIM_FROM_SIMULATOR;
    return which >= 0 || on_section(reader, problem);
}

static bool read_word(psim_reader *reader, psim_problem *problem) {
    if (psim_reader_take_meta(reader, reader->cursor))
        return psim_reader_next_line(reader, problem);
    char *word = NULL;
    if (!psim_vcd_word(reader, &word, problem))
        return false;
    if (!word)
        return true;
    if (*word == '#')
        return on_time(reader, word, problem);
    if (*word == '$')
        return on_keyword(reader, word, problem);
    if (!reader->started) /* values before the first time */
        psim_reader_move_to(reader, 0);
    const bool scalar = values[(unsigned char)*word];
    if (scalar && word[1])
        return change(reader, word, 1, word + 1, problem);
    if (scalar || strchr("bBrRsS", *word))
        return change_by_two_words(reader, word, problem);
    return PSIM_READER_FAIL(reader, problem, "'%.40s' is neither a time nor a change of value",
                            word);
}

static bool next_line(psim_reader *reader, psim_problem *problem) {
    const char *ahead = NULL;
    return psim_text_ahead(reader->text, &ahead) > 0 && *ahead == '#'
               ? psim_stretch_then_line(reader, psim_vcd_take_stretch, problem)
               : psim_reader_next_line(reader, problem);
}

static bool read_changes(psim_reader *reader, psim_problem *problem) {
    const unsigned long last = reader->line + PSIM_LINES_PER_READ;
    while (reader->line < last && !psim_reader_full(reader)) {
        if (!reader->cursor) {
            reader->ended = true;
            break;
        }
        if (!*reader->cursor) {
            if (!next_line(reader, problem))
                return false;
        } else if (psim_vcd_blank(*reader->cursor)) {
            reader->cursor++;
        } else if (!read_word(reader, problem)) {
            return false;
        }
    }
    return true;
}

static void close_vcd(psim_reader *reader) {
    psim_vcd *vcd = reader->state;
    for (size_t i = 0; i < vcd->table_size; i++)
        free(vcd->table[i].code);
    free(vcd->table);
}

const psim_format psim_vcd_format = {
    .title = "VCD",
    .state_size = sizeof(psim_vcd),
    .open = psim_vcd_read_header,
    .tune = tune,
    .watch = watch,
    .read = read_changes,
    .close = close_vcd,
};
