/* An edge as one vector, so that one operation changes both its time and its lines. */
#ifndef PSIM_BUS_STAMP_H
#define PSIM_BUS_STAMP_H

#include "bus/compiler.h"
#include "panelsim.h"

#include <string.h>

typedef uint64_t psim_stamp __attribute__((vector_size(sizeof(psim_edge))));

PSIM_INLINE psim_stamp psim_stamp_of(psim_time t, psim_lines lines) {
    const bool lines_first = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    return (psim_stamp){t, (uint64_t)lines << (lines_first ? 32U : 0U)};
}

PSIM_INLINE psim_stamp psim_get_stamp(const psim_edge *edge) {
    psim_stamp stamp;
    memcpy(&stamp, edge, sizeof stamp);
    return stamp;
}

PSIM_INLINE void psim_put_stamp(psim_edge *edge, psim_stamp stamp) {
    memcpy(edge, &stamp, sizeof stamp);
}

#endif
