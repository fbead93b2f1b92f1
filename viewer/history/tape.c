/* An entry is a head byte, the time since the entry before, and what its code needs. The head's
 * low five bits are the code, and its high three a power of ten for the time. Numbers take seven
 * bits a byte, low bits first. */
#include "viewer/history/tape.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* A code under PSIM_LINE_COUNT toggles that one line. */
    CODE_KIND = PSIM_LINE_COUNT,                  /* plus a tape_kind */
    CODE_NEXT_LINE = CODE_KIND + TAPE_FINISH + 1, /* an origin one line further; and so on */
    CODE_BITS = 5,
    CODE_COUNT = 1 << CODE_BITS,
    NO_DELAY = 7,      /* in place of the power of ten: no time follows */
    LONGEST_FIXED = 64 /* an entry without its texts */
};
_Static_assert(CODE_NEXT_LINE < CODE_COUNT, "the codes fit the head byte");

static const psim_time powers_of_ten[NO_DELAY] = {1, 10, 100, 1000, 10000, 100000, 1000000};

struct tape_calls {
    psim_stack stack;
    uint32_t file; /* of the innermost call */
    psim_strings texts;
};

void tape_free(tape *reel) {
    for (size_t i = 0; i < reel->stacks.count; i++) {
        if (reel->stacks.items[i])
            psim_strings_free(&reel->stacks.items[i]->texts);
        free(reel->stacks.items[i]);
    }
    free(reel->stacks.items);
    psim_strings_free(&reel->files);
    free(reel->bytes);
}

static void pass_entry(tape_place *place, psim_time t, tape_kind kind) {
    place->when = (moment){t, place->when.step + 1};
    if (kind != TAPE_ORIGIN) {
        place->prior_cause = place->cause.step;
        place->cause = place->when;
    }
}

/* A source line that starts as the last one ends is left out, so that an edge is shown with the
 * line that made it. */
moment tape_moment(const tape_place *place, psim_time t) {
    return (moment){t, t < place->cause.t ? place->prior_cause : place->cause.step};
}

/* ---- Writing ---- */

static void put_number(tape *reel, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        reel->bytes[reel->end.offset++] = (uint8_t)(number | 0x80);
    reel->bytes[reel->end.offset++] = (uint8_t)number;
}

static size_t text_size(const char *text) {
    return text ? strlen(text) + 1 : 0;
}

static void put_text(tape *reel, const char *text) {
    if (text)
        memcpy(reel->bytes + reel->end.offset, text, text_size(text));
    reel->end.offset += text_size(text);
}

/* Growing by a quarter keeps the tape of a long capture close to the size that it needs. */
static bool make_room(tape *reel, size_t more) {
    const size_t needed = reel->end.offset + more;
    if (needed > reel->capacity && !reel->out_of_memory) {
        uint8_t *bytes = realloc(reel->bytes, needed + needed / 4);
        reel->out_of_memory = !bytes;
        if (bytes) {
            reel->bytes = bytes;
            reel->capacity = needed + needed / 4;
        }
    }
    return !reel->out_of_memory;
}

static bool put_head(tape *reel, psim_time t, tape_kind kind, unsigned code, size_t texts) {
    if (!make_room(reel, LONGEST_FIXED + texts))
        return false;
    psim_time delay = t > reel->end.when.t ? t - reel->end.when.t : 0;
    pass_entry(&reel->end, reel->end.when.t + delay, kind);
    unsigned power = delay ? 0 : NO_DELAY;
    for (; power < NO_DELAY - 1 && delay % 10 == 0; power++)
        delay /= 10;
    reel->bytes[reel->end.offset++] = (uint8_t)(power << CODE_BITS | code);
    if (delay)
        put_number(reel, delay);
    return true;
}

void tape_add_drive(tape *reel, psim_time t, psim_lines lines) {
    const psim_lines toggled = (lines ^ reel->end.lines) & PSIM_ALL_LINES;
    const bool single = toggled && !(toggled & (toggled - 1));
    const unsigned code = single ? (unsigned)__builtin_ctz(toggled) : CODE_KIND + TAPE_DRIVE;
    if (put_head(reel, t, TAPE_DRIVE, code, 0) && !single)
        put_number(reel, toggled);
    reel->end.lines ^= toggled;
}

static uint32_t intern(tape *reel, psim_strings *strings, const char *text) {
    const long known = psim_strings_intern(strings, text);
    reel->out_of_memory |= known < 0;
    return (uint32_t)known;
}

void tape_add_origin(tape *reel, psim_time t, const char *file, uint32_t line) {
    const uint32_t index = intern(reel, &reel->files, file);
    const uint32_t skipped = line - reel->end.line - 1;
    if (index == reel->end.file && !reel->end.stack && skipped < CODE_COUNT - CODE_NEXT_LINE) {
        put_head(reel, t, TAPE_ORIGIN, CODE_NEXT_LINE + skipped, 0);
    } else if (put_head(reel, t, TAPE_ORIGIN, CODE_KIND + TAPE_ORIGIN, 0)) {
        put_number(reel, 2 * (uint64_t)index);
        put_number(reel, line);
    }
    reel->end.file = index;
    reel->end.line = line;
    reel->end.stack = 0;
}

static const char *keep(tape *reel, tape_calls *calls, const char *text) {
    const uint32_t index = intern(reel, &calls->texts, text);
    return reel->out_of_memory ? "" : calls->texts.items[index];
}

static const tape_calls *copy_of(tape *reel, const psim_stack *stack) {
    while (reel->stacks.count <= stack->number)
        if (!PSIM_PUSH(reel->stacks))
            return NULL;
    tape_calls **copy = &reel->stacks.items[stack->number];
    if (*copy)
        return *copy;
    *copy = malloc(sizeof **copy);
    if (!*copy)
        return NULL;
    **copy = (tape_calls){*stack, intern(reel, &reel->files, stack->calls[0].file)};
    for (unsigned i = 0; i < stack->count; i++) {
        (*copy)->stack.calls[i].file = keep(reel, *copy, stack->calls[i].file);
        (*copy)->stack.calls[i].function = keep(reel, *copy, stack->calls[i].function);
    }
    return *copy;
}

static void enter_stack(const tape *reel, tape_place *place, uint32_t number) {
    place->stack = number;
    place->file = reel->stacks.items[number]->file;
    place->line = reel->stacks.items[number]->stack.calls[0].line;
}

/* An origin's number is twice a file's, or twice a stack's plus one. */
void tape_add_stack(tape *reel, psim_time t, const psim_stack *stack) {
    if (stack->number == reel->end.stack)
        return;
    reel->out_of_memory |= !copy_of(reel, stack);
    if (!put_head(reel, t, TAPE_ORIGIN, CODE_KIND + TAPE_ORIGIN, 0))
        return;
    put_number(reel, 2 * (uint64_t)stack->number + 1);
    enter_stack(reel, &reel->end, stack->number);
}

const psim_stack *tape_stack(const tape *reel, uint32_t number) {
    return number && number < reel->stacks.count && reel->stacks.items[number]
               ? &reel->stacks.items[number]->stack
               : NULL;
}

void tape_add(tape *reel, psim_time t, const tape_entry *entry) {
    const size_t texts = text_size(entry->text) + text_size(entry->value);
    if (!put_head(reel, t, entry->kind, CODE_KIND + (unsigned)entry->kind,
                  texts + sizeof entry->recording))
        return;
    if (entry->kind == TAPE_INPUT) {
        put_number(reel, (uint64_t)entry->pin);
        put_number(reel, entry->level);
    } else if (entry->kind == TAPE_OBSERVE) {
        memcpy(reel->bytes + reel->end.offset, &entry->recording, sizeof entry->recording);
        reel->end.offset += sizeof entry->recording;
    }
    put_text(reel, entry->text);
    put_text(reel, entry->value);
}

/* ---- Reading ---- */

static uint64_t get_number(const tape *reel, size_t *offset) {
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        const uint8_t byte = reel->bytes[(*offset)++];
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
}

static const char *get_text(const tape *reel, size_t *offset) {
    const char *text = (const char *)reel->bytes + *offset;
    *offset += text_size(text);
    return text;
}

static psim_time get_delay(const tape *reel, size_t *offset) {
    const unsigned power = reel->bytes[(*offset)++] >> CODE_BITS;
    return power == NO_DELAY ? 0 : get_number(reel, offset) * powers_of_ten[power];
}

moment tape_peek(const tape *reel, const tape_place *place) {
    size_t offset = place->offset;
    if (offset == reel->end.offset)
        return moment_at(PSIM_NEVER);
    return (moment){place->when.t + get_delay(reel, &offset), place->when.step + 1};
}

static void get_origin(const tape *reel, tape_place *place) {
    const uint64_t number = get_number(reel, &place->offset);
    if (number % 2) {
        enter_stack(reel, place, (uint32_t)(number / 2));
        return;
    }
    place->stack = 0;
    place->file = (uint32_t)(number / 2);
    place->line = (uint32_t)get_number(reel, &place->offset);
}

static void get_operands(const tape *reel, tape_place *place, tape_entry *entry) {
    size_t *offset = &place->offset;
    switch (entry->kind) {
    case TAPE_DRIVE:
        place->toggled = (psim_lines)get_number(reel, offset);
        break;
    case TAPE_ORIGIN:
        get_origin(reel, place);
        break;
    case TAPE_INPUT:
        entry->pin = (psim_pin)get_number(reel, offset);
        entry->level = (psim_level)get_number(reel, offset);
        break;
    case TAPE_SET:
        entry->text = get_text(reel, offset);
        entry->value = get_text(reel, offset);
        break;
    case TAPE_CHIP:
    case TAPE_FAULT:
    case TAPE_WIRES:
        entry->text = get_text(reel, offset);
        break;
    case TAPE_OBSERVE:
        memcpy(&entry->recording, reel->bytes + *offset, sizeof entry->recording);
        *offset += sizeof entry->recording;
        break;
    default:
        break;
    }
}

void tape_read(const tape *reel, tape_place *place, tape_entry *entry) {
    const unsigned code = reel->bytes[place->offset] % CODE_COUNT;
    const psim_time t = place->when.t + get_delay(reel, &place->offset);
    if (code < CODE_KIND) {
        entry->kind = TAPE_DRIVE;
        place->toggled = UINT32_C(1) << code;
    } else if (code >= CODE_NEXT_LINE) {
        entry->kind = TAPE_ORIGIN;
        place->line += code - CODE_NEXT_LINE + 1;
    } else {
        entry->kind = (tape_kind)(code - CODE_KIND);
        get_operands(reel, place, entry);
    }
    if (entry->kind == TAPE_DRIVE)
        place->lines ^= place->toggled;
    pass_entry(place, t, entry->kind);
}
