"""The lines of firmware under `panelsim avr`."""

import unittest

from marked import MarkedTest

DRIVER = """
    #include <avr/io.h>
    static inline void pulse(void) {
        PORTB &= ~1;
        PORTB |= 1; // @pulse
    }
    __attribute__((noinline)) void reset(void) {
        pulse(); // @reset
    }
    void restart(void) {
        PORTC = 1;
        reset(); // @restart
    }
"""
MAIN = """
    #include <avr/interrupt.h>
    #include <util/delay.h>
    void restart(void);
    ISR(TIMER0_OVF_vect) {
        restart(); // @handler
    }
    int main(void) {
        _delay_ms(1);
        PORTB = 1;
        DDRB = 1;
        _delay_ms(1);
    #ifdef LATER
        TCCR0B = TIMSK0 = 1;
        sei();
    #else
        restart(); // @main
    #endif
        _delay_ms(1);
    }
"""


class Firmware(MarkedTest):
    def assert_calls(self, flags, marks, driver="driver.c"):
        self.write(driver, DRIVER)
        self.write("main.c", MAIN)
        self.shell(f"avr-gcc -mmcu=atmega328p -DF_CPU=16000000 -gdwarf-4 -Os {flags} main.c {driver}")
        self.panelsim("avr", "a.out", "--until", "4ms", "--chip", "lcd ste2002 bus=serial")
        self.assert_stack(marks, "ste2002.reset_short")

    def test_inlined_calls_and_tail_calls_are_on_the_stack(self):
        for flags in ("", "-mrelax", "-flto"):
            with self.subTest(flags):
                self.assert_calls(flags, "pulse reset restart main")

    def test_a_handler_has_no_callers(self):
        self.assert_calls("-DLATER", "pulse reset restart handler")

    def test_an_installed_library_is_not_the_users(self):
        self.assert_calls("", "main", driver="libraries/Nokia/driver.c")


if __name__ == "__main__":
    unittest.main()
