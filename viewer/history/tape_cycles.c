/* Making the edges of steady cycles again, from their bytes. */
#include "viewer/history/tape_format.h"

#include <string.h>

enum {
    OPENING,
    DATA,
    TAKING
}; /* the phases of a cycle; only I2C has the second, even if SDA stays */

void tape_enter_cycles(tape_place *place, const uint8_t *in, psim_time t) {
    memcpy(&place->cycles, in, sizeof place->cycles);
    place->offset = (size_t)(in - place->block->bytes) + sizeof place->cycles;
    place->opens = t;
    place->cycle = 0;
    place->phase = OPENING;
}

psim_time tape_time_in_cycle(const tape_place *place) {
    return place->opens + (place->phase == TAKING ? place->cycles.to_taking
                           : place->phase == DATA ? place->cycles.to_data
                                                  : 0);
}

void tape_read_in_cycle(tape_place *place) {
    const psim_byte_shape *shape = shape_of(place->cycles.bus);
    const psim_time t = tape_time_in_cycle(place);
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

size_t tape_read_whole_bytes(tape_place *place, psim_time until, psim_edge *edges, size_t most) {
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
    const psim_lines data = data_of(bus, place->block->bytes[place->offset - 1], shape->cycles - 1);
    pass_edges(place, place->opens - place->cycles.period + place->cycles.to_taking,
               (place->lines & ~shape->data) | data, (size_t)(end - edges));
    return (size_t)(end - edges);
}
