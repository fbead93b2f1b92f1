#include "sim/sources/avr/gdb/packets.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CTRL_C = 3, ESCAPE = '}', ESCAPE_MASK = 0x20 };

static int digit_of(int c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    const int lower = c | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static void keep(packet_reader *reader, uint8_t byte) {
    packet *body = &reader->body;
    reader->state = READ_BODY;
    reader->damaged |= body->size == PACKET_SIZE;
    if (!reader->damaged)
        body->text[body->size++] = (char)byte;
}

static void read_body(packet_reader *reader, uint8_t byte) {
    if (byte == '#') {
        reader->damaged |= reader->state == READ_ESCAPED;
        reader->state = READ_SUM_HIGH;
        return;
    }
    reader->sum = (uint8_t)(reader->sum + byte);
    if (reader->state == READ_ESCAPED)
        keep(reader, byte ^ ESCAPE_MASK);
    else if (byte == ESCAPE)
        reader->state = READ_ESCAPED;
    else
        keep(reader, byte);
}

packet_event packet_read(packet_reader *reader, uint8_t byte) {
    if (byte == '$') {
        reader->state = READ_BODY;
        reader->body.size = reader->sum = 0;
        reader->damaged = false;
    } else if (reader->state == READ_BETWEEN) {
        return byte == CTRL_C ? PACKET_INTERRUPT : byte == '-' ? PACKET_REFUSED : PACKET_NONE;
    } else if (reader->state == READ_SUM_HIGH) {
        reader->damaged |= digit_of(byte) != reader->sum >> 4;
        reader->state = READ_SUM_LOW;
    } else if (reader->state == READ_SUM_LOW) {
        reader->state = READ_BETWEEN;
        reader->body.text[reader->body.size] = '\0';
        return reader->damaged || digit_of(byte) != (reader->sum & 15) ? PACKET_DAMAGED
                                                                       : PACKET_WHOLE;
    } else {
        read_body(reader, byte);
    }
    return PACKET_NONE;
}

void packet_add(packet *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(to->text + to->size, sizeof to->text - to->size, format, arguments);
    va_end(arguments);
    to->size += strlen(to->text + to->size);
}

void packet_add_hex(packet *to, const void *bytes, size_t count) {
    for (size_t i = 0; i < count && to->size + 2 <= PACKET_SIZE; i++)
        packet_add(to, "%02x", ((const uint8_t *)bytes)[i]);
}

uint8_t packet_sum(const packet *body) {
    unsigned sum = 0;
    for (size_t i = 0; i < body->size; i++)
        sum += (uint8_t)body->text[i];
    return (uint8_t)sum;
}

bool packet_take(const char **text, const char *word) {
    const size_t length = strlen(word);
    if (strncmp(*text, word, length) != 0)
        return false;
    *text += length;
    return true;
}

bool packet_take_number(const char **text, uint32_t *number) {
    const char *start = *text;
    for (*number = 0; digit_of(**text) >= 0; ++*text) {
        if (*number >> 28)
            return false;
        *number = *number << 4 | (uint32_t)digit_of(**text);
    }
    return *text > start;
}

bool packet_take_hex(const char **text, uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++, *text += 2) {
        const int high = digit_of((*text)[0]), low = high < 0 ? -1 : digit_of((*text)[1]);
        if (low < 0)
            return false;
        bytes[i] = (uint8_t)(high << 4 | low);
    }
    return true;
}
