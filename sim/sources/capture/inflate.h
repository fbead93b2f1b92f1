/* Unpacks a deflated member of a zip archive with ISA-L, which takes a fraction of zlib's time over
 * the long runs of a capture. */
#ifndef PSIM_SOURCES_CAPTURE_INFLATE_H
#define PSIM_SOURCES_CAPTURE_INFLATE_H

#include <stddef.h>
#include <stdint.h>

struct zip_file;
typedef struct psim_inflater psim_inflater;

/* `crc` is what the archive states. NULL without ISA-L or memory. End it with free(). */
psim_inflater *psim_inflater_new(uint32_t crc);
/* As zip_fread(), for a member that was opened with ZIP_FL_COMPRESSED. */
int64_t psim_inflater_read(psim_inflater *inflater, struct zip_file *packed, unsigned char *block,
                           size_t size);

#endif
