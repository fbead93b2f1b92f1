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

/* There must be an entry at `place`. It may be the first of its block. */
static tape_block *block_of_entry(const tape *reel, const tape_place *place) {
    if (!place->block)
        return reel->first;
    return place->block->bytes[place->offset] == CODE_NEXT_BLOCK ? place->block->next
                                                                 : place->block;
}

static const uint8_t *find_entry(const tape *reel, tape_place *place) {
    tape_block *block = block_of_entry(reel, place);
    if (block != place->block)
        enter_block(place, block);
    return block->bytes + place->offset;
}

/* ---- Steady cycles ---- */

enum {
    OPENING,
    DATA,
    TAKING
}; /* the phases of a cycle; only I2C has the second, even if SDA stays */

/* `in` is after the delay. */
static void enter_cycles(tape_place *place, const uint8_t *in, psim_time t) {
    memcpy(&place->cycles, in, sizeof place->cycles);
    place->offset = (size_t)(in - place->block->bytes) + sizeof place->cycles;
    place->opens = t;
    place->cycle = 0;
    place->phase = OPENING;
}

static psim_time time_in_cycle(const tape_place *place) {
    return place->opens + (place->phase == TAKING ? place->cycles.to_taking
                           : place->phase == DATA ? place->cycles.to_data
                                                  : 0);
}

static void read_in_cycle(tape_place *place) {
    const psim_byte_shape *shape = shape_of(place->cycles.bus);
    const psim_time t = time_in_cycle(place);
    const psim_lines data =
        (place->lines & shape->data) ^
        data_of(place->cycles.bus, place->block->bytes[place->offset], place->cycle);
    place->toggled = place->phase == DATA ? data : shape->clock | (shape->i2c ? 0 : data);
    pass_edges(place, t, place->lines ^ place->toggled, 1);
    if (place->phase != TAKING) {
        place->phase = place->phase == OPENING && shape->i2c ? DATA : TAKING;
        return;
    }
    place->phase = OPENING;
    place->opens += place->cycles.period;
    if (++place->cycle == shape->cycles) {
        place->cycle = 0;
        place->offset++;
        place->cycles.bytes--;
    }
}

/* From the start of a byte. `bus` is a constant. Returns the end of the edges. */
PSIM_INLINE psim_edge *expand(const tape_place *place, unsigned bus, size_t count, psim_edge *out) {
    const psim_byte_shape shape = *shape_of(bus);
    const tape_cycles cycles = place->cycles;
    const uint8_t *bytes = place->block->bytes + place->offset;
    const psim_lines taking = place->lines & ~shape.data, opening = taking ^ shape.clock;
    psim_lines before = place->lines & shape.data;
    psim_time t = place->opens;
    for (size_t i = 0; i < count; i++) {
        const unsigned byte = bytes[i];
#pragma GCC unroll 9
        for (unsigned cycle = 0; cycle < shape.cycles; cycle++, t += cycles.period) {
            const psim_lines data = data_of(bus, byte, cycle);
            *out++ = (psim_edge){t, opening | (shape.i2c ? before : data)};
            if (shape.i2c)
                *out++ = (psim_edge){t + cycles.to_data, opening | data};
            *out++ = (psim_edge){t + cycles.to_taking, taking | data};
            before = data;
        }
    }
    return out;
}

/* As many whole bytes as fit, and are over before `until`. */
static size_t read_whole_bytes(tape_place *place, psim_time until, psim_edge *edges, size_t most) {
    const unsigned bus = place->cycles.bus;
    const psim_byte_shape *shape = shape_of(bus);
    const psim_time length = (psim_time)shape->cycles * place->cycles.period;
    if (place->cycle > 0 || place->phase != OPENING || place->opens + length >= until)
        return 0;
    const size_t fit = most / edges_in_a_byte(shape);
    const psim_time over = (until - 1 - place->opens) / length;
    size_t count = place->cycles.bytes < fit ? place->cycles.bytes : fit;
    count = over < count ? (size_t)over : count;
    if (count == 0)
        return 0;
    const psim_edge *end = bus == PSIM_BUS_I2C ? expand(place, PSIM_BUS_I2C, count, edges)
                           : bus == PSIM_BUS_SERIAL
                               ? expand(place, PSIM_BUS_SERIAL, count, edges)
                               : expand(place, PSIM_BUS_PARALLEL, count, edges);
    place->opens += count * length;
    place->offset += count;
    place->cycles.bytes = (uint16_t)(place->cycles.bytes - count);
    place->toggled = shape->clock;
    pass_edges(place, end[-1].t, end[-1].lines, (size_t)(end - edges));
    return (size_t)(end - edges);
}

/* ---- Entries ---- */

moment tape_peek(const tape *reel, const tape_place *place) {
    if (place->when.step >= reel->end.when.step)
        return moment_at(PSIM_NEVER);
    if (place->cycles.bytes > 0)
        return (moment){time_in_cycle(place), place->when.step + 1};
    const tape_block *block = block_of_entry(reel, place);
    const uint8_t *in = block->bytes + (block == place->block ? place->offset : 0);
    const unsigned code = *in++;
    return (moment){place->when.t + get_delay(block, code, &in), place->when.step + 1};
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
        read_in_cycle(place);
        return;
    }
    const uint8_t *in = find_entry(reel, place);
    const unsigned code = *in++;
    const psim_time t = place->when.t + get_delay(place->block, code, &in);
    if (code == CODE_CYCLES) {
        enter_cycles(place, in, t);
        read_in_cycle(place);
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
            enter_cycles(place, in, place->when.t + delay);
        }
    }
    const size_t count = place->cycles.bytes > 0 ? read_whole_bytes(place, until, edges, most)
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
