#include "sim/sources/capture/inflate.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

struct psim_inflater {
    struct inflate_state state;
    uint32_t crc;
    uint8_t packed[1 << 14];
};

psim_inflater *psim_inflater_new(uint32_t crc) {
    psim_inflater *inflater = calloc(1, sizeof *inflater);
    if (!inflater)
        return NULL;
    isal_inflate_init(&inflater->state);
    inflater->state.crc_flag = ISAL_GZIP_NO_HDR;
    inflater->crc = crc;
    return inflater;
}

int64_t psim_inflater_read(psim_inflater *inflater, psim_packed_reader *fetch, void *context,
                           unsigned char *block, size_t size) {
    struct inflate_state *state = &inflater->state;
    state->next_out = block;
    state->avail_out = (uint32_t)size;
    while (state->avail_out == size && state->block_state != ISAL_BLOCK_FINISH) {
        if (state->avail_in == 0) {
            const int64_t got = fetch(context, inflater->packed, sizeof inflater->packed);
            state->next_in = inflater->packed;
            state->avail_in = got > 0 ? (uint32_t)got : 0;
        }
        const uint32_t waiting = state->avail_in;
        if (isal_inflate(state) != ISAL_DECOMP_OK ||
            (state->avail_in == waiting && state->avail_out == size &&
             state->block_state != ISAL_BLOCK_FINISH))
            return -1;
    }
    const size_t got = size - state->avail_out;
    return got > 0 || state->crc == inflater->crc ? (int64_t)got : -1;
}
