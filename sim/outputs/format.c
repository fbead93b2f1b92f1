#include "sim/outputs/format.h"

#define TEN(FOLLOW, ...)                                                              \
    FOLLOW(__VA_ARGS__, '0'), FOLLOW(__VA_ARGS__, '1'), FOLLOW(__VA_ARGS__, '2'),     \
        FOLLOW(__VA_ARGS__, '3'), FOLLOW(__VA_ARGS__, '4'), FOLLOW(__VA_ARGS__, '5'), \
        FOLLOW(__VA_ARGS__, '6'), FOLLOW(__VA_ARGS__, '7'), FOLLOW(__VA_ARGS__, '8'), \
        FOLLOW(__VA_ARGS__, '9')
#define ONE(hundreds, tens, units) {hundreds, tens, units, '\n'}
#define HUNDRED(h)                                                                            \
    TEN(ONE, h, '0'), TEN(ONE, h, '1'), TEN(ONE, h, '2'), TEN(ONE, h, '3'), TEN(ONE, h, '4'), \
        TEN(ONE, h, '5'), TEN(ONE, h, '6'), TEN(ONE, h, '7'), TEN(ONE, h, '8'), TEN(ONE, h, '9')

const char psim_three_digits[1000][4] = {HUNDRED('0'), HUNDRED('1'), HUNDRED('2'), HUNDRED('3'),
                                         HUNDRED('4'), HUNDRED('5'), HUNDRED('6'), HUNDRED('7'),
                                         HUNDRED('8'), HUNDRED('9')};

char *psim_put_new_ns(char *at, psim_clock_text *clock, uint64_t ns) {
    enum { NS_A_MS = 1000000 };
    const uint64_t ms = ns / NS_A_MS;
    if (ms > 0) {
        clock->from = ms * NS_A_MS;
        clock->span = UINT64_MAX - clock->from < NS_A_MS ? 0 : NS_A_MS;
        clock->length = (size_t)(psim_put_number(clock->digits, ms) - clock->digits);
    }
    return psim_put_number(at, ns);
}
