/* The framing of GDB's Remote Serial Protocol: "$body#checksum", and the bytes between packets. */
#ifndef PSIM_SOURCES_AVR_GDB_PACKETS_H
#define PSIM_SOURCES_AVR_GDB_PACKETS_H

#include "bus/compiler.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PACKET_SIZE = 4096 };

typedef struct {
    size_t size;
    char text[PACKET_SIZE + 1]; /* a 0 follows it, but binary data may hold others */
} packet;

typedef enum {
    PACKET_NONE,
    PACKET_WHOLE,
    PACKET_DAMAGED,  /* its checksum is wrong, or it is too long */
    PACKET_REFUSED,  /* the debugger asks for our last packet again */
    PACKET_INTERRUPT /* Ctrl-C */
} packet_event;

/* All zero is ready for use. */
typedef struct {
    enum { READ_BETWEEN, READ_BODY, READ_ESCAPED, READ_SUM_HIGH, READ_SUM_LOW } state;
    uint8_t sum;
    bool damaged;
    packet body;
} packet_reader;

packet_event packet_read(packet_reader *reader, uint8_t byte);

/* Both drop what does not fit. Our replies hold no byte that needs an escape. */
void packet_add(packet *to, const char *format, ...) PSIM_PRINTF(2, 3);
void packet_add_hex(packet *to, const void *bytes, size_t count);
uint8_t packet_sum(const packet *body);

/* Each moves `*text` past what it takes, and is false if that is not there. */
bool packet_take(const char **text, const char *word);
bool packet_take_number(const char **text, uint32_t *number);
bool packet_take_hex(const char **text, uint8_t *bytes, size_t count);

#endif
