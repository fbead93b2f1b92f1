/* Encodings are from the AVR Instruction Set Manual. */
#include "sim/sources/avr/listening.h"

#include "sim/sources/avr/startup.h"

enum { LDS = 0x9000, STS = 0x9200, DIRECT = 0xFE0F, RETI = 0x9518 };

static bool is_ldd(uint16_t word) {
    return (word & 0xD200) == 0x8000;
}

/* SBIC or SBIS on bit 7, which is RXC's. */
static bool skips_on_top_bit(uint16_t word) {
    return (word & 0xFD07) == 0x9907;
}

/* SBRC or SBRS on bit 7, or TST. */
static bool tests_top_bit(uint16_t word) {
    return (word & 0xFC0F) == 0xFC07 ||
           ((word & 0xFC00) == 0x2000 && (word >> 4 & 0x1F) == ((word >> 5 & 0x10) | (word & 0xF)));
}

void listening_begin(input_watch *watch, avr_t *avr, const avr_uart_t *uart) {
    enum { LONGEST_HANDLER = 400 };
    *watch = (input_watch){.uart = uart};
    const uint32_t start = startup_jump_target(avr->flash, avr->flashend + 1,
                                               (uint32_t)uart->rxc.vector * avr->vector_size);
    if (!avr_regbit_get(avr, uart->rxc.enable) || start > avr->flashend)
        return;
    for (uint32_t at = start; at < start + LONGEST_HANDLER && code_word(avr, at) != RETI; at += 2)
        if ((code_word(avr, at) & DIRECT) == STS && watch->count < LISTENING_VARIABLES &&
            code_word(avr, at + 2) > avr->ioend)
            watch->variables[watch->count++] = code_word(avr, at + 2);
}

bool listening_concerns(const avr_t *avr, uint32_t address) {
    const uint16_t word = code_word(avr, address);
    return (word & DIRECT) == LDS || is_ldd(word) || skips_on_top_bit(word);
}

void listening_note(input_watch *watch, avr_t *avr) {
    const uint16_t word = code_word(avr, avr->pc);
    const unsigned address = code_access_of(avr).address;
    if (address == watch->uart->r_ucsra)
        watch->looked |= skips_on_top_bit(word) ||
                         tests_top_bit(code_word(avr, avr->pc + (is_ldd(word) ? 2 : 4)));
    for (unsigned i = 0; i < watch->count; i++)
        watch->looked |= address == watch->variables[i];
}
