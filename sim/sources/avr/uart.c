#include "sim/sources/avr/uart.h"

enum { MPCM = 1, U2X = 2, TXC = 0x40 };
enum { UCSZ = 6, USBS = 8, UPM1 = 0x20, UMSEL0 = 0x40, URSEL = 0x80 };

#define BIT(uart, name) avr_regbit_get((uart)->io->avr, (uart)->registers->name)

static mcu_cycle frame_cycles(const mcu_uart *uart) {
    const unsigned data = BIT(uart, ucsz2) ? 9 : 5 + (uart->format & UCSZ) / 2u;
    const unsigned bits = 2 + data + !!(uart->format & UPM1) + !!(uart->format & USBS);
    const mcu_cycle divider = uart->rate_high * 256u + BIT(uart, ubrrl) + 1;
    return bits * divider * (BIT(uart, u2x) ? 8 : 16);
}

static void print_buffer(mcu_uart *uart) {
    if (!uart->out)
        return;
    putc(uart->buffer, uart->out);
    uart->in_mid_line = uart->buffer != '\n';
}

/* Moves the buffer into the shift register, and returns the cycles until that is empty again. */
static mcu_cycle begin_frame(mcu_uart *uart) {
    print_buffer(uart);
    uart->shifting = true;
    avr_raise_interrupt(uart->io->avr, &uart->registers->udrc);
    return frame_cycles(uart);
}

static avr_cycle_count_t end_frame(avr_t *avr, avr_cycle_count_t when, void *context) {
    mcu_uart *uart = context;
    if (!BIT(uart, udrc.raised))
        return when + begin_frame(uart);
    uart->shifting = false;
    avr_raise_interrupt(avr, &uart->registers->txc);
    return 0;
}

static void check_use(const mcu_uart *uart) {
    mcu_pins *pins = uart->io->pins;
    if (uart->format & UMSEL0)
        trail_warn(pins->trail, AVR_UNMODELLED,
                   "it uses a USART with a clock, as in its SPI mode, which moves no pin here");
    else if (uart->first && pins->pin[pins->type->pinout->txd].heard)
        trail_warn(pins->trail, AVR_UNMODELLED,
                   "the UART sends on a pin that is wired to a chip, but here TXD stays high");
}

static void write_data(mcu_uart *uart, uint8_t value) {
    if (!BIT(uart, udrc.raised))
        return;
    check_use(uart);
    uart->buffer = value;
    avr_clear_interrupt(uart->io->avr, &uart->registers->udrc);
    avr_regbit_clear(uart->io->avr, uart->registers->udrc.raised);
}

/* ---- Receiving: the sender holds a byte back until the last has been read, so none overruns ----
 */

static avr_cycle_count_t receive(avr_t *avr, avr_cycle_count_t when, void *context) {
    enum { LOOKS_A_SECOND = 100 };
    mcu_uart *uart = context;
    const bool stopped = uart->paused || BIT(uart, disabled);
    const int byte = stopped ? TYPED_NOT_YET : typed_byte(uart->in, uart->received);
    if (byte == TYPED_NOT_YET)
        return when + avr->frequency / LOOKS_A_SECOND + 1;
    if (byte != TYPED_END) {
        uart->received++;
        uart->arrived = (uint8_t)byte;
        avr_raise_interrupt(avr, &uart->registers->rxc);
    }
    return 0;
}

static void expect_byte(mcu_uart *uart) {
    avr_t *avr = uart->io->avr;
    avr_clear_interrupt(avr, &uart->registers->rxc);
    avr_regbit_clear(avr, uart->registers->rxc.raised);
    avr_cycle_timer_cancel(avr, receive, uart);
    if (uart->in && BIT(uart, rxen))
        avr_cycle_timer_register(avr, frame_cycles(uart), receive, uart);
}

static uint8_t read_data(avr_t *avr, avr_io_addr_t address, void *context) {
    (void)avr, (void)address;
    mcu_uart *uart = context;
    if (BIT(uart, rxc.raised)) {
        uart->io->loops->changes++;
        expect_byte(uart);
    }
    return uart->arrived;
}

static uint8_t peek_data(const void *uart, avr_io_addr_t address) {
    (void)address;
    return ((const mcu_uart *)uart)->arrived;
}

void uarts_connect(mcu_uarts *uarts, typed_input *in) {
    for (mcu_uart *uart = uarts->uart; uart < uarts->uart + uarts->count; uart++)
        uart->in = uart->first ? in : NULL;
}

const mcu_uart *uarts_unfed(const mcu_uarts *uarts) {
    for (const mcu_uart *uart = uarts->uart; uart < uarts->uart + uarts->count; uart++)
        if (uart->first && BIT(uart, rxen) && uart->received == 0)
            return uart;
    return NULL;
}

/* ---- Registers ---- */

static void claim_pins(const mcu_uart *uart, mcu_cycle now) {
    mcu_pins *pins = uart->io->pins;
    const mcu_pinout *own = pins->type->pinout;
    const pin_override rxd = BIT(uart, rxen) ? PIN_INPUT : PIN_PLAIN;
    const pin_override txd = BIT(uart, txen) ? PIN_DRIVE_HIGH : PIN_PLAIN;
    if (rxd == pins->pin[own->rxd].override && txd == pins->pin[own->txd].override)
        return;
    trail_blame(pins->trail);
    pins_override(pins, own->rxd, rxd);
    pins_override(pins, own->txd, txd);
    pins_drive(pins, now, 0);
}

static void write_register(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    mcu_uart *uart = context;
    const avr_uart_t *r = uart->registers;
    avr_t *avr = uart->io->avr;
    if (avr_regbit_get(avr, r->disabled)) {
        if (address == r->r_udr)
            trail_warn(uart->io->pins->trail, AVR_MODULE_OFF,
                       "UDR was written while PRUSART had stopped the UART, so nothing was sent");
        return;
    }
    if (address == r->r_ucsrc && (address != r->ubrrh.reg || (value & URSEL)))
        uart->format = value;
    else if (address == r->ubrrh.reg)
        uart->rate_high = value & 0x0F;

    const bool was_receiving = BIT(uart, rxen);
    const unsigned writable = address == r->r_ucsra ? MPCM | U2X | TXC : 0xFF;
    if (address == r->r_udr)
        write_data(uart, value);
    else
        registers_store(uart->io, address,
                        (uint8_t)((value & writable) | (avr->data[address] & ~writable)));
    if (was_receiving != (bool)BIT(uart, rxen))
        expect_byte(uart);
    if (address == r->r_ucsrb && uart->first)
        claim_pins(uart, now);
    if (BIT(uart, txen) && !BIT(uart, udrc.raised) && !uart->shifting)
        avr_cycle_timer_register(avr, begin_frame(uart), end_frame, uart);
}

void uarts_pause(mcu_uarts *uarts, bool paused) {
    for (mcu_uart *uart = uarts->uart; uart < uarts->uart + uarts->count; uart++) {
        uart->paused = paused;
        if (uart->shifting && paused) {
            uart->left = avr_cycle_timer_status(uart->io->avr, end_frame, uart) - 1;
            avr_cycle_timer_cancel(uart->io->avr, end_frame, uart);
        } else if (uart->shifting) {
            avr_cycle_timer_register(uart->io->avr, uart->left, end_frame, uart);
        }
    }
}

bool uarts_finish(mcu_uarts *uarts) {
    bool in_mid_line = false;
    for (mcu_uart *uart = uarts->uart; uart < uarts->uart + uarts->count; uart++) {
        if (uart->shifting && !BIT(uart, udrc.raised))
            print_buffer(uart);
        if (uart->out)
            fflush(uart->out);
        in_mid_line |= uart->in_mid_line;
    }
    return in_mid_line;
}

void uarts_reset(mcu_uarts *uarts) {
    for (mcu_uart *uart = uarts->uart; uart < uarts->uart + uarts->count; uart++) {
        avr_regbit_clear(uart->io->avr, uart->registers->txen);
        uart->format = UCSZ;
        uart->rate_high = 0;
        uart->shifting = uart->paused = false;
    }
}

void uarts_init(mcu_uarts *uarts, io_registers *io, FILE *out) {
    *uarts = (mcu_uarts){0};
    mcu_uart *first = NULL;
    avr_io_t *module = NULL;
    while (uarts->count < MCU_MAX_UARTS && (module = mcu_module(io->avr, "uart", module))) {
        avr_uart_t *r = (avr_uart_t *)module;
        mcu_uart *uart = &uarts->uart[uarts->count++];
        *uart = (mcu_uart){.io = io, .registers = r};
        const avr_io_addr_t addresses[] = {r->r_udr,   r->r_ucsra,   r->r_ucsrb,
                                           r->r_ucsrc, r->ubrrl.reg, r->ubrrh.reg};
        for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++)
            registers_take(io, addresses[i], write_register, uart);
        registers_take_reads(io, r->r_ucsra, NULL, NULL, NULL);
        registers_take_reads(io, r->r_udr, read_data, peek_data, uart);
        r->udrc.raise_sticky = r->rxc.raise_sticky = 1;
        if (!first || r->name < first->registers->name)
            first = uart;
    }
    if (first) {
        first->first = true;
        first->out = out;
    }
    uarts_reset(uarts);
}
