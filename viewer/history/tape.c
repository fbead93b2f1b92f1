/* Reading a tape. */
#include "viewer/history/tape_format.h"

#include <string.h>

/* A source line that starts as the last one ends is left out, so that an edge is shown with the
 * line that made it. */
moment tape_moment(const tape_place *place, psim_time t) {
    return (moment){t, t < place->cause.t ? place->prior_cause : place->cause.step};
}

void tape_follow(tape *reader, const tape *written) {
    reader->follows = true;
    reader->first = written->first;
    while (reader->files.count < written->files.count && !reader->out_of_memory)
        reader->out_of_memory =
            !psim_strings_add(&reader->files, written->files.items[reader->files.count]);
    while (reader->stacks.count < written->stacks.count && !reader->out_of_memory)
        reader->out_of_memory = !PSIM_PUSH(reader->stacks);
    for (size_t i = 0; i < reader->stacks.count && reader->stack_copies < written->stack_copies;
         i++)
        reader->stacks.items[i] = written->stacks.items[i];
    reader->stack_copies = written->stack_copies;
}

const psim_stack *tape_stack(const tape *reel, uint32_t number) {
    return number && number < reel->stacks.count && reel->stacks.items[number]
               ? &reel->stacks.items[number]->stack
               : NULL;
}

static uint64_t get_number(const uint8_t **in) {
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        const uint8_t byte = *(*in)++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
}

static const char *get_text(const uint8_t **in) {
    const char *text = (const char *)*in;
    *in += strlen(text) + 1;
    return text;
}

/* `*in` is after the code. */
static psim_time get_delay(const tape_block *block, unsigned code, const uint8_t **in) {
    if (code >= CODE_FIRST_STEP)
        return block->delay[code];
    const uint64_t number = get_number(in);
    return number & 1 ? number / 2 : PSIM_NS(number / 2);
}

static psim_lines get_toggled(const tape_block *block, unsigned code, const uint8_t **in) {
    if (code == TAPE_DRIVE)
        return (psim_lines)get_number(in);
    const psim_lines step = block->toggled[code];
    if (step & STEP_MOVES_DB)
        return (step ^ STEP_MOVES_DB) | (psim_lines) * (*in)++ << PSIM_DB_SHIFT;
    return step;
}

/* There must be one at `place`. It may be the first of its block. */
static const uint8_t *find_entry(const tape *reel, tape_place *place) {
    if (!place->block)
        place->block = reel->first;
    else if (place->block->bytes[place->offset] == CODE_NEXT_BLOCK)
        enter_block(place, place->block->next);
    return place->block->bytes + place->offset;
}

moment tape_peek(const tape *reel, const tape_place *place) {
    if (place->when.step >= reel->end.when.step)
        return moment_at(PSIM_NEVER);
    if (place->cycles.bytes > 0)
        return (moment){tape_time_in_cycle(place), place->when.step + 1};
    tape_place found = {place->block, place->offset};
    const uint8_t *in = find_entry(reel, &found);
    const unsigned code = *in++;
    return (moment){place->when.t + get_delay(found.block, code, &in), place->when.step + 1};
}

static void get_origin(const tape *reel, const uint8_t **in, tape_place *place) {
    const uint64_t number = get_number(in);
    if (number % 2) {
        enter_stack(reel, place, (uint32_t)(number / 2));
        return;
    }
    place->stack = 0;
    place->file = (uint32_t)(number / 2);
    place->line = (uint32_t)get_number(in);
}

static void get_operands(const tape *reel, const uint8_t **in, tape_place *place,
                         tape_entry *entry) {
    switch (entry->kind) {
    case TAPE_ORIGIN:
        get_origin(reel, in, place);
        break;
    case TAPE_INPUT:
        entry->pin = (psim_pin)get_number(in);
        entry->level = (psim_level)get_number(in);
        break;
    case TAPE_SET:
        entry->text = get_text(in);
        entry->value = get_text(in);
        break;
    case TAPE_CHIP:
    case TAPE_FAULT:
    case TAPE_WIRES:
        entry->text = get_text(in);
        break;
    case TAPE_OBSERVE:
        memcpy(&entry->recording, *in, sizeof entry->recording);
        *in += sizeof entry->recording;
        break;
    default:
        break;
    }
}

void tape_read(const tape *reel, tape_place *place, tape_entry *entry) {
    entry->kind = TAPE_DRIVE;
    if (place->cycles.bytes > 0) {
        tape_read_in_cycle(place);
        return;
    }
    const uint8_t *in = find_entry(reel, place);
    const unsigned code = *in++;
    const psim_time t = place->when.t + get_delay(place->block, code, &in);
    if (code == CODE_CYCLES) {
        tape_enter_cycles(place, in, t);
        tape_read_in_cycle(place);
        return;
    }
    if (code == TAPE_DRIVE || code >= CODE_FIRST_STEP) {
        place->toggled = get_toggled(place->block, code, &in);
        place->lines ^= place->toggled;
    } else if (code >= CODE_NEXT_LINE) {
        entry->kind = TAPE_ORIGIN;
        place->line += code - CODE_NEXT_LINE + 1;
    } else {
        entry->kind = (tape_kind)code;
        get_operands(reel, &in, place, entry);
    }
    place->offset = (size_t)(in - place->block->bytes);
    pass_entry(place, t, entry->kind);
}

/* ---- Many edges ---- */

/* Those that were written one by one, and are before `until`. */
static size_t read_steps(tape_place *place, psim_time until, psim_edge *edges, size_t most) {
    const tape_block *block = place->block;
    const uint8_t *in = block->bytes + place->offset;
    psim_edge *out = edges;
    psim_time t = place->when.t;
    psim_lines lines = place->lines, toggled = 0;
    for (; out < edges + most; out++) {
        const uint8_t *next = in + 1;
        const unsigned code = *in;
        if (PSIM_UNLIKELY(code < CODE_FIRST_STEP) && code != TAPE_DRIVE)
            break;
        const psim_time delay = get_delay(block, code, &next);
        if (PSIM_UNLIKELY(t + delay >= until))
            break;
        toggled = get_toggled(block, code, &next);
        *out = (psim_edge){t += delay, lines ^= toggled};
        in = next;
    }
    if (out > edges) {
        place->offset = (size_t)(in - block->bytes);
        place->toggled = toggled;
        pass_edges(place, t, lines, (size_t)(out - edges));
    }
    return (size_t)(out - edges);
}

/* There must be an entry at `place`, and it must be due. */
static size_t read_some(const tape *reel, tape_place *place, psim_time until, psim_edge *edges,
                        size_t most) {
    if (place->cycles.bytes == 0) {
        const uint8_t *in = find_entry(reel, place);
        const unsigned code = *in++;
        if (code != TAPE_DRIVE && code < CODE_CYCLES)
            return 0;
        if (code == CODE_CYCLES) {
            const psim_time delay = get_delay(place->block, code, &in);
            tape_enter_cycles(place, in, place->when.t + delay);
        }
    }
    const size_t count = place->cycles.bytes > 0 ? tape_read_whole_bytes(place, until, edges, most)
                                                 : read_steps(place, until, edges, most);
    if (count > 0)
        return count;
    tape_entry entry;
    tape_read(reel, place, &entry);
    *edges = (psim_edge){place->when.t, place->lines};
    return 1;
}

/* Edges at the last time itself come one at a time, since their steps decide. */
size_t tape_read_edges(const tape *reel, tape_place *place, moment last, psim_edge *edges,
                       size_t most) {
    const uint64_t left = reel->end.when.step - place->when.step;
    const size_t room = left < most ? (size_t)left : most;
    size_t count = 0;
    for (size_t more = 1; more > 0 && count < room && !moment_before(last, tape_peek(reel, place));
         count += more)
        more = read_some(reel, place, last.t, edges + count, room - count);
    return count;
}

void tape_wind(const tape *reel, tape_place *place, moment last) {
    psim_edge edges[1024];
    tape_entry entry;
    while (place->when.step < reel->end.when.step && !moment_before(last, tape_peek(reel, place)))
        if (tape_read_edges(reel, place, last, edges, PSIM_COUNT(edges)) == 0)
            tape_read(reel, place, &entry);
}
