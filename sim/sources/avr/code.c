/* Encodings are from the AVR Instruction Set Manual. */
#include "sim/sources/avr/code.h"

#include "bus/units.h"

static const struct {
    uint16_t bits, mask;
    code_kind kind;
} opcodes[] = {
    {0xCFFF, 0xFFFF, CODE_JUMP_TO_SELF}, /* RJMP .-2 */
    {0xD000, 0xFFFF, CODE_PUSH},         /* RCALL .+0, by which compilers reserve stack */
    {0xD000, 0xF000, CODE_CALL},         /* RCALL */
    {0x940E, 0xFE0E, CODE_CALL},         /* CALL */
    {0x9509, 0xFFEF, CODE_CALL},         /* ICALL, EICALL */
    {0x9508, 0xFFEF, CODE_RETURN},       /* RET, RETI */
    {0x920F, 0xFE0F, CODE_PUSH},         /* PUSH */
    {0x95E8, 0xFFEF, CODE_SPM},          /* SPM */
    {0xBE0F, 0xFE0F, CODE_PLAIN},        /* OUT to SREG */
    {0xB800, 0xF800, CODE_STORE},        /* OUT */
    {0x9200, 0xFE00, CODE_STORE},        /* STS, ST */
    {0x8200, 0xD200, CODE_STORE},        /* STD */
    {0x9800, 0xFD00, CODE_STORE},        /* CBI, SBI */
    {0x9588, 0xFFFF, CODE_SLEEP},        /* SLEEP */
    {0x95A8, 0xFFFF, CODE_WDR},          /* WDR */
    {0x9598, 0xFFFF, CODE_STORE},        /* BREAK */
};

enum { CPI = 0x3000, SBCI = 0x4000, SUBI = 0x5000, BRCS = 0xF000, BRNE = 0xF401 };

uint16_t code_word(const avr_t *avr, uint32_t address) {
    return (uint16_t)(avr->flash[address] | avr->flash[address + 1] << 8);
}

static uint8_t upper_register(uint16_t word) {
    return (uint8_t)(16 + (word >> 4 & 0xF));
}

/* Of IN and OUT, in the data space. */
static unsigned port_of(unsigned word) {
    return AVR_IO_TO_DATA((word >> 5 & 0x30) | (word & 15));
}

static bool is_immediate(uint16_t word, unsigned operation, unsigned constant) {
    return (word & 0xFF0F) == (operation | (constant & 0xF0) << 4 | (constant & 0x0F));
}

/* How many words a branch of that kind goes back, counted from itself; 0 if it does not. */
static unsigned words_back(uint16_t word, unsigned branch) {
    return (word & 0xFE07) == (branch | 0x0200) ? 127 - (word >> 3 & 0x7Fu) : 0;
}

code_counter code_countdown(const avr_t *avr, uint32_t address) {
    const uint16_t first = code_word(avr, address);
    code_counter counter = {0};
    unsigned words = 1;
    if ((first & 0xFFCF) == 0x9701) { /* SBIW 1 */
        const uint8_t low = (uint8_t)(24 + (first >> 3 & 6));
        counter = (code_counter){{low, (uint8_t)(low + 1)}, 2, 4};
    } else if ((first & 0xFE0F) == 0x940A) { /* DEC */
        counter = (code_counter){{first >> 4 & 0x1F}, 1, 3};
    } else if (is_immediate(first, SUBI, 1)) {
        counter = (code_counter){{upper_register(first)}, 1, 3};
        for (; words < 4 && is_immediate(code_word(avr, address + 2 * words), SBCI, 0); words++) {
            counter.registers[counter.bytes++] =
                upper_register(code_word(avr, address + 2 * words));
            counter.cycles++;
        }
    }
    counter.words = words + 1;
    return words_back(code_word(avr, address + 2 * words), BRNE) == words ? counter
                                                                          : (code_counter){0};
}

/* SBIC or SBIS; or else IN or LDS, and SBRC or SBRS on what that read. Then RJMP back. */
code_poll code_poll_at(const avr_t *avr, uint32_t address) {
    const unsigned first = code_word(avr, address);
    code_poll poll = {AVR_IO_TO_DATA(first >> 3 & 0x1F), .cycles = 3, .words = 2};
    unsigned test = first;
    if ((first & 0xFD00) != 0x9900) {
        if ((first & 0xF800) == 0xB000)
            poll = (code_poll){port_of(first), .cycles = 4, .words = 3};
        else if ((first & 0xFE0F) == 0x9000)
            poll = (code_poll){code_word(avr, address + 2), .cycles = 5, .words = 4};
        else
            return (code_poll){0};
        test = code_word(avr, address + 2 * (poll.words - 2));
        if ((test & 0xFDF8) != (0xFC00 | (first & 0x1F0)))
            return (code_poll){0};
    }
    poll.mask = (uint8_t)(1u << (test & 7));
    poll.waiting = test & 0x200 ? 0 : poll.mask;
    const bool returns = code_word(avr, address + 2 * (poll.words - 1)) == 0xD000 - poll.words;
    return returns && poll.address >= 32 && poll.address <= avr->ramend && poll.address != R_SREG
               ? poll
               : (code_poll){0};
}

bool code_is_arithmetic(uint16_t word) {
    static const struct {
        uint16_t bits, mask;
    } forms[] = {
        {0x0000, 0xFFFF}, /* NOP */
        {0x0100, 0xFF00}, /* MOVW */
        {0x0400, 0xEC00}, /* CPC, CP */
        {0x0800, 0xE800}, /* SBC, ADD, SUB, ADC */
        {0x2000, 0xE000}, /* AND, EOR, OR, MOV, CPI */
        {0x4000, 0xC000}, /* SBCI, SUBI, ORI, ANDI */
        {0xE000, 0xF000}, /* LDI */
        {0x9400, 0xFE0C}, /* COM, NEG, SWAP, INC */
        {0x9405, 0xFE0F}, /* ASR */
        {0x9406, 0xFE0E}, /* LSR, ROR */
        {0x940A, 0xFE0F}, /* DEC */
        {0xF800, 0xFC08}, /* BLD, BST */
    };
    for (size_t i = 0; i < PSIM_COUNT(forms); i++)
        if ((word & forms[i].mask) == forms[i].bits)
            return true;
    return false;
}

unsigned code_delay_register(const avr_t *avr, uint32_t address) {
    return upper_register(code_word(avr, address));
}

static bool compares_with_zero(uint16_t word, unsigned reg) {
    return word == (0x0401 | reg << 4); /* CPC reg, r1 */
}

/* delay() is usually inlined, so it is known by its code and not by its symbol. */
static bool is_delay_check(const avr_t *avr, uint32_t address) {
    const unsigned low = code_delay_register(avr, address);
    return is_immediate(code_word(avr, address), CPI, CODE_DELAY_STEP_US & 0xFF) && low <= 28 &&
           is_immediate(code_word(avr, address + 2), SBCI, CODE_DELAY_STEP_US >> 8) &&
           code_delay_register(avr, address + 2) == low + 1 &&
           compares_with_zero(code_word(avr, address + 4), low + 2) &&
           compares_with_zero(code_word(avr, address + 6), low + 3) &&
           words_back(code_word(avr, address + 8), BRCS) > 0;
}

code_kind code_classify(const avr_t *avr, uint32_t address) {
    const uint16_t word = code_word(avr, address);
    if (word == 0xFFFF)
        return CODE_OUTSIDE;
    for (size_t i = 0; i < PSIM_COUNT(opcodes); i++)
        if ((word & opcodes[i].mask) == opcodes[i].bits)
            return opcodes[i].kind;
    if (code_countdown(avr, address).bytes)
        return CODE_COUNTDOWN;
    if (code_poll_at(avr, address).cycles)
        return CODE_POLL;
    return is_delay_check(avr, address) ? CODE_DELAY_CHECK : CODE_PLAIN;
}

/* ---- Accesses to the data space ---- */

static unsigned pointer_in(const avr_t *avr, unsigned low) {
    return avr->data[low] + 256u * avr->data[low + 1];
}

static code_access one_byte(unsigned address, bool writes) {
    return (code_access){address & 0xFFFF, 1, !writes, writes};
}

/* LDS, LD and POP, or STS, ST and PUSH, by their low four bits. */
static code_access load_or_store(const avr_t *avr, unsigned form, bool writes) {
    enum { DIRECT = 0, LPM = 4, DECREMENT = 2, STACK = 15 };
    if (form == DIRECT)
        return one_byte(code_word(avr, avr->pc + 2), writes);
    if (form == STACK)
        return one_byte(pointer_in(avr, R_SPL) + !writes, writes);
    if ((form & 12) == LPM)
        return (code_access){0};
    const unsigned pointer = pointer_in(avr, form >= 12 ? R_XL : form >= 8 ? R_YL : R_ZL);
    return one_byte(pointer - ((form & 3) == DECREMENT), writes);
}

code_access code_access_of(const avr_t *avr) {
    const unsigned word = avr->pc < avr->flashend ? code_word(avr, avr->pc) : 0;
    const unsigned sp = pointer_in(avr, R_SPL), size = avr->address_size;
    if ((word & 0xFC00) == 0x9000)
        return load_or_store(avr, word & 15, word & 0x200);
    if ((word & 0xD000) == 0x8000) /* LDD, STD */
        return one_byte(pointer_in(avr, word & 8 ? R_YL : R_ZL) +
                            ((word >> 8 & 0x20) | (word >> 7 & 0x18) | (word & 7)),
                        word & 0x200);
    if ((word & 0xF000) == 0xB000) /* IN, OUT */
        return one_byte(port_of(word), word & 0x800);
    if ((word & 0xFC00) == 0x9800) /* CBI, SBIC, SBI, SBIS */
        return one_byte(AVR_IO_TO_DATA(word >> 3 & 0x1F), !(word & 0x100));
    if ((word & 0xF000) == 0xD000 || (word & 0xFE0E) == 0x940E || (word & 0xFFEF) == 0x9509)
        return (code_access){(sp + 1 - size) & 0xFFFF, size, .writes = true};     /* the calls */
    return (word & 0xFFEF) == 0x9508 ? (code_access){sp + 1, size, .reads = true} /* RET, RETI */
                                     : (code_access){0};
}
