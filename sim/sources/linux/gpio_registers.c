/* What a program does that maps the GPIO controller's registers: it moves any line, whoever has
 * asked the kernel for it. Our RPi.GPIO module comes this way. */
#include "sim/sources/linux/kernel.h"

static void put(kernel *os, unsigned offset, psim_level bias) {
    const gpio_line *line = &os->gpio.lines[offset];
    const uint64_t bit = line_bit((int)offset);
    const uint64_t driven = line->output ? bit : 0;
    gpio_put(os, bit,
             (line_levels){.high = line->latch ? driven : 0, .low = line->latch ? 0 : driven},
             (line_levels){.high = bias == PSIM_HIGH ? bit : 0, .low = bias == PSIM_LOW ? bit : 0});
}

long gpio_register_ioctl(kernel *os, caller *from) {
    static const psim_level pulls[LINK_PULLS] = {PSIM_FLOATING, PSIM_LOW, PSIM_HIGH};
    link_register wish;
    if (!CALLER_GET(from, wish))
        return -EFAULT;
    if (wish.line >= os->host->line_count || wish.value >= LINK_PULLS)
        return -EINVAL;
    gpio_line *line = &os->gpio.lines[wish.line];
    switch (wish.action) {
    case LINK_GET_LEVEL:
        return gpio_sense(os, (int)wish.line);
    case LINK_GET_FUNCTION:
        return line->output ? 1 : line->configured ? 0 : 2;
    case LINK_SET_LEVEL:
        line->latch = wish.value;
        if (line->output)
            put(os, wish.line, line->bias);
        return 0;
    case LINK_SET_INPUT:
    case LINK_SET_OUTPUT:
        line->output = wish.action == LINK_SET_OUTPUT;
        line->configured = true;
        put(os, wish.line, pulls[wish.value]);
        return 0;
    default:
        return -EINVAL;
    }
}
