/* Without ISA-L, libzip unpacks everything. */
#include "sim/sources/capture/inflate.h"

psim_inflater *psim_inflater_new(uint32_t crc) {
    (void)crc;
    return NULL;
}

// NOLINTNEXTLINE(readability-non-const-parameter): the other form writes to it
int64_t psim_inflater_read(psim_inflater *inflater, psim_packed_reader *fetch, void *context,
                           unsigned char *block, size_t size) {
    (void)inflater, (void)fetch, (void)context, (void)block, (void)size;
    return -1;
}
