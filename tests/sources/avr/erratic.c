/* Sends SPI bytes, and does at random whatever could disturb them. It prints a sum of all that it
 * has read, and of when. The UART gives it a value for PCMSK0, and a seed for its choices. */
#include "support.h"

static uint16_t noise;
static volatile uint8_t sum;

static uint8_t get(void) {
    UCSR0B = _BV(RXEN0);
    loop_until_bit_is_set(UCSR0A, RXC0);
    return UDR0;
}

static uint8_t draw(void) {
    noise ^= noise << 7;
    noise ^= noise >> 9;
    noise ^= noise << 8;
    return noise;
}

static void note(uint8_t value) {
    sum = (uint8_t)(sum * 3 + value + TCNT2);
}

ISR(TIMER0_OVF_vect) {
    note(1);
}

ISR(SPI_STC_vect) {
    note(SPDR);
    SPCR &= ~_BV(SPIE);
}

static void stream(uint8_t count, uint8_t keep) {
    uint8_t byte = draw(), seen = 0;
    while (count--) {
        byte = byte * 5 + 1;
        seen += spi_swap(byte & keep);
    }
    note(seen);
}

/* The SPI stays a master with its pins, so that most bytes arrive whole. */
static void meddle(uint8_t choice, uint8_t value) {
    switch (choice % 16) {
    case 0:
        PINB = _BV(PB1);
        break;
    case 1:
        PINB = _BV(PB2);
        PINB = _BV(PB2);
        break;
    case 2:
    case 3:
        note(PINB);
        note(PIND);
        break;
    case 4:
        SPDR = value;
        break;
    case 5:
        SPSR = value;
        break;
    case 6:
        SPCR = _BV(SPE) | _BV(MSTR) | (value > 40 ? value & 1 : value) |
               (value > 200 ? _BV(CPOL) | _BV(CPHA) : 0);
        break;
    case 7:
        PORTB ^= _BV(PB4);
        break;
    case 8:
        TCCR0A = value > 64 ? 0 : _BV(COM0A0);
        TCCR0B = 2 + (value & 1);
        break;
    case 9:
        TWCR = _BV(TWINT) | _BV(TWEN) | (value & 1 ? _BV(TWSTA) : _BV(TWSTO));
        break;
    case 10:
        SPCR |= _BV(SPIE);
        sleep_mode();
        SPCR &= ~_BV(SPIE);
        break;
    case 11:
        if (value < 32) {
            PORTB &= ~_BV(PB0);
            reset_lcd();
        }
        break;
    case 12:
        clock_prescale_set(value < 64);
        break;
    case 13:
        PCMSK2 = value & _BV(PD7);
        note(PCIFR & _BV(PCIF2));
        PCIFR = _BV(PCIF2);
        break;
    case 14:
        TIFR2 = _BV(TOV2);
        loop_until_bit_is_set(TIFR2, TOV2);
        ADCSRA = _BV(ADEN) | _BV(ADSC);
        loop_until_bit_is_clear(ADCSRA, ADSC);
        note(0);
        break;
    default:
        note(SPSR);
    }
}

int main(void) {
    PCMSK0 = get();
    noise = get();
    spi_begin(0, 0);
    reset_lcd();
    DDRD = _BV(PD6);
    TCCR0B = 3;
    TCCR2B = 1;
    TIMSK0 = _BV(TOIE0);
    sei();
    for (;;) {
        /* Small commands blank an STE2002, and ask it for an answer. */
        stream(draw() % 64, draw() & 1 ? 0xFF : 0x83);
        const uint8_t choice = draw(), value = draw(), wait = draw() % 16 + 1;
        if (draw() & 1) {
            SPDR = value;
            _delay_loop_1(wait);
        }
        meddle(choice, value);
        _delay_loop_2(draw() & 1 ? 1 : 300);
        if (choice < 128)
            show(sum);
    }
}
