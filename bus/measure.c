#include "bus/measure_cycles.h"

PSIM_INLINE void take_bytes(psim_measuring *m, psim_byte_shape shape) {
    const psim_byte_rules rules = m->rules;
    const psim_edge *first = m->first.edge, *end = m->end;
    psim_byte_start at = psim_measured_end(m);
    const psim_time horizon = m->horizon;
    size_t count = m->count;
    for (const size_t most = m->most; count < most && at.t < horizon; count++) {
        unsigned bits = 0;
        if (!psim_take_cycles(&at, end, shape, &rules, shape.cycles, &bits) ||
            PSIM_UNLIKELY(shape.cycles == 9 && (bits & rules.mask) != rules.want))
            break;
        m->bytes[count] = psim_byte_among(shape, bits);
        m->ends[count] = (uint16_t)(at.edge - first);
    }
    m->count = count;
}

void psim_measure_portably(psim_measuring *m) {
#define TAKE_BYTES(shape) take_bytes(m, shape)
    PSIM_FOR_SHAPE(m->rules.form, TAKE_BYTES);
}
