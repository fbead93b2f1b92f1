/* A tape is a chain of blocks. An entry is a code byte and what that code needs. Buses repeat a few
 * steps, each a delay and the lines that then move, so every block has a table of steps, and most
 * edges are only a code from it. Numbers take seven bits a byte, low bits first.
 *
 * CODE_CYCLES stands for many edges. It has the delay of the first, a tape_cycles, and the bytes.
 */
#ifndef PANELSIM_VIEWER_TAPE_FORMAT_H
#define PANELSIM_VIEWER_TAPE_FORMAT_H

#include "bus/measure.h"
#include "viewer/history/tape.h"

enum {
    /* A code up to TAPE_FINISH is that kind. A delay follows it, and then its operands. */
    CODE_NEXT_LINE = TAPE_FINISH + 1, /* an origin one line further; and so on */
    CODE_NEXT_BLOCK = CODE_NEXT_LINE + 4,
    CODE_CYCLES,
    CODE_FIRST_STEP,
    CODE_COUNT = 256,
    STEP_MOVES_DB = 1 << PSIM_LINE_COUNT /* in place of DB's lines, which are the next byte */
};

struct tape_block {
    tape_block *next;
    size_t size; /* of `bytes` */
    psim_time delay[CODE_COUNT];
    psim_lines toggled[CODE_COUNT];
    uint8_t bytes[];
};

struct tape_calls {
    psim_stack stack;
    uint32_t file; /* of the innermost call */
    psim_strings texts;
};

static inline const psim_byte_shape *shape_of(unsigned bus) {
    return &psim_byte_shapes[bus == PSIM_BUS_I2C      ? PSIM_FORM_I2C
                             : bus == PSIM_BUS_SERIAL ? PSIM_FORM_SERIAL
                                                      : PSIM_FORM_PARALLEL];
}

static inline size_t edges_in_a_byte(const psim_byte_shape *shape) {
    return (size_t)shape->cycles * (shape->i2c ? 3 : 2);
}

/* The data lines in that cycle of a byte. On I2C the ninth leaves SDA released. */
PSIM_INLINE psim_lines data_of(unsigned bus, unsigned byte, unsigned cycle) {
    if (bus == PSIM_BUS_PARALLEL)
        return byte << PSIM_DB_SHIFT;
    return ((byte << 1U | 1U) >> (8 - cycle) & 1U) * shape_of(bus)->data;
}

/* An origin's first operand is twice a file's number, or twice a stack's plus one. */
static inline void enter_stack(const tape *reel, tape_place *place, uint32_t number) {
    place->stack = number;
    place->file = reel->stacks.items[number]->file;
    place->line = reel->stacks.items[number]->stack.calls[0].line;
}

/* So many entries, of which the last is at `t`. Field by field, since a copy of the whole moment
 * would wait for the stores before it. */
static inline void pass_causes(tape_place *place, psim_time t, size_t count) {
    const uint64_t step = place->when.step + count;
    place->prior_cause = count > 1 ? step - 1 : place->cause.step;
    place->when.t = place->cause.t = t;
    place->when.step = place->cause.step = step;
}

static inline void pass_entry(tape_place *place, psim_time t, tape_kind kind) {
    if (kind == TAPE_ORIGIN)
        place->when = (moment){t, place->when.step + 1};
    else
        pass_causes(place, t, 1);
}

/* `count` is not 0. */
static inline void pass_edges(tape_place *place, psim_time t, psim_lines lines, size_t count) {
    place->lines = lines;
    pass_causes(place, t, count);
}

static inline void enter_block(tape_place *place, tape_block *block) {
    place->passed += place->block ? sizeof *block + place->block->size : 0;
    place->block = block;
    place->offset = 0;
}

/* tape_cycles.c. `in` is after the delay of a CODE_CYCLES, whose first edge is at `t`. */
void tape_enter_cycles(tape_place *place, const uint8_t *in, psim_time t);
/* These are for a place within steady cycles. */
psim_time tape_time_in_cycle(const tape_place *place);
void tape_read_in_cycle(tape_place *place);
/* The edges of as many whole bytes as fit, and are over before `until`. Returns how many. */
size_t tape_read_whole_bytes(tape_place *place, psim_time until, psim_edge *edges, size_t most);

#endif
