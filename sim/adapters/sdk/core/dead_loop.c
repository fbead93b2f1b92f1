/* Knows an empty `while (1)` by its instructions. No amount of waiting could tell it from a long
 * computation. */
#include "sim/adapters/sdk/core/core.h"

#include <string.h>
#include <ucontext.h>

/* next_of() returns where a no-op or a plain jump leads, and NULL for any other instruction. */
#if defined(__x86_64__)

static const uint8_t *place_of(const ucontext_t *context) {
    return (const uint8_t *)context->uc_mcontext.gregs[REG_RIP];
}

static const uint8_t *next_of(const uint8_t *code) {
    enum { NOP = 0x90, JMP_SHORT = 0xEB, JMP_NEAR = 0xE9 };
    int32_t distance;
    switch (code[0]) {
    case NOP:
        return code + 1;
    case JMP_SHORT:
        return code + 2 + (int8_t)code[1];
    case JMP_NEAR:
        memcpy(&distance, code + 1, sizeof distance);
        return code + 5 + distance;
    default:
        return NULL;
    }
}

#else

static const uint8_t *place_of(const ucontext_t *context) {
    (void)context;
    return NULL;
}

static const uint8_t *next_of(const uint8_t *code) {
    (void)code;
    return NULL;
}

#endif

bool psim_sdk_loops_for_ever(const void *signal_context) {
    enum { LONGEST_LOOP = 16 };
    const uint8_t *start = place_of(signal_context), *code = start;
    for (int i = 0; code && i < LONGEST_LOOP; i++) {
        code = next_of(code);
        if (code == start)
            return true;
    }
    return false;
}
