/* An AVR program in an ELF or Intel HEX file. libsimavr's own loader trusts the file, so it is not
 * used. */
#ifndef PSIM_SOURCES_AVR_FIRMWARE_H
#define PSIM_SOURCES_AVR_FIRMWARE_H

#include "sim/sources/avr/hex.h"
#include "sim/sources/avr/mcu.h"

#include <libelf.h>

typedef struct {
    const char *path;
    int fd;
    Elf *elf; /* one of these two */
    hex_image *hex;
    size_t size;
} firmware_file;

#define FIRMWARE_NO_ADDRESS UINT32_MAX

/* Close it even if this fails. */
bool firmware_open(firmware_file *file, const char *path, psim_problem *problem);
/* A program that has no file, as if `path` were a HEX file of it. False when out of memory. */
bool firmware_from_flash(firmware_file *file, const char *path, const uint8_t *flash, uint32_t end);
void firmware_close(firmware_file *file);

/* Fills the flash and the EEPROM. `end` gets the address that follows the last byte in flash. */
bool firmware_load(const firmware_file *file, const mcu_type *type, avr_t *avr, uint32_t *end,
                   psim_problem *problem);

/* A symbol's address in flash, or FIRMWARE_NO_ADDRESS. */
uint32_t firmware_address(const firmware_file *file, const char *name);
/* "TwoWire::begin+0x1c", or "" if no function covers `pc`. */
void firmware_function(const firmware_file *file, uint32_t pc, char *text, size_t size);

#endif
