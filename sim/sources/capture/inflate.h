/* Unpacks a deflated member of a zip archive with ISA-L, which takes a fraction of zlib's time over
 * the long runs of a capture. */
#ifndef PSIM_SOURCES_CAPTURE_INFLATE_H
#define PSIM_SOURCES_CAPTURE_INFLATE_H

#include <stddef.h>
#include <stdint.h>

typedef struct psim_inflater psim_inflater;

/* `crc` is what the archive states. NULL without ISA-L or memory. End it with free(). */
psim_inflater *psim_inflater_new(uint32_t crc);
/* Gives the member's next bytes as they are stored. */
typedef int64_t psim_packed_reader(void *context, void *block, size_t size);
/* As zip_fread(). */
int64_t psim_inflater_read(psim_inflater *inflater, psim_packed_reader *fetch, void *context,
                           unsigned char *block, size_t size);

#endif
