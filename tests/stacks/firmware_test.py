"""The lines of firmware under `panelsim avr`."""

import os
import re
import subprocess
import unittest

from marked import PANELSIM, MarkedTest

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

    def test_each_byte_of_a_burst_on_spi_has_its_own_caller(self):
        """Each byte is the number of the line that sends it."""
        self.write("main.c", """
            #include <avr/io.h>
            __attribute__((noinline)) void send(char byte) {
                SPDR = byte;
                while (!(SPSR & 1 << SPIF));
            }
            int main(void) {
                PORTB = 4, DDRB = 0x2F, SPCR = 1 << SPE | 1 << MSTR;
                __builtin_avr_delay_cycles(1000), PORTB = 5, __builtin_avr_delay_cycles(1000), PORTB = 1;
                for (int i = 0; i < 50; i++) {
                    send(__LINE__);
                    send(__LINE__);
                }
            }""")
        self.shell("avr-gcc -mmcu=atmega328p -gdwarf-4 -Os main.c")
        self.panelsim("avr", "a.out", "--log", "--chip", "lcd ste2002 bus=serial")
        sent = re.findall(r"from main\.c:(\d+) +serial[^:\n]* 0x(\w\w)", self.printed + self.said)
        self.assertEqual([(int(line), int(byte, 16)) for line, byte in sent], [(11, 11), (12, 12)] * 50)

    def test_each_task_of_an_rtos_has_its_own_callers(self):
        """Each byte is the number of the line that sends it. The tasks take turns within send()."""
        self.write("main.c", """
            #include <avr/io.h>
            unsigned other, stack[40];
            __attribute__((naked)) void turn(void) {
                asm("push r28\\n push r29\\n in r24, 0x3D\\n in r25, 0x3E\\n lds r22, other\\n"
                    "lds r23, other + 1\\n sts other, r24\\n sts other + 1, r25\\n out 0x3D, r22\\n"
                    "out 0x3E, r23\\n pop r29\\n pop r28\\n ret");
            }
            void send(char byte) {
                turn();
                SPDR = byte;
                while (!(SPSR & 1 << SPIF));
            }
            void task(void) {
                for (;;) send(__LINE__);
            }
            int main(void) {
                PORTB = 4, DDRB = 0x2F, SPCR = 1 << SPE | 1 << MSTR;
                __builtin_avr_delay_cycles(1000), PORTB = 5, __builtin_avr_delay_cycles(1000), PORTB = 1;
                stack[39] = __builtin_bswap16((unsigned)task);
                other = (unsigned)&stack[38] - 1;
                for (int i = 0; i < 10; i++) send(__LINE__);
            }""")
        self.shell("avr-gcc -mmcu=atmega328p -gdwarf-4 main.c")
        self.panelsim("avr", "a.out", "--log", "--chip", "lcd ste2002 bus=serial")
        sent = re.findall(r"from main\.c:(\d+) +serial[^:\n]* 0x(\w\w)", self.printed + self.said)
        self.assertEqual([(int(line), int(byte, 16)) for line, byte in sent], ([(22, 22), (15, 15)] * 10)[:19])

    def test_memory_stays_flat_while_recursion_makes_ever_new_stacks(self):
        self.write("main.c", """
            #include <avr/io.h>
            __attribute__((noinline)) void branch(char depth) {
                PINB = 2;
                if (depth) branch(depth - 1), branch(depth - 1), PINB = 2;
            }
            int main(void) { DDRB = 2, branch(19); }""")
        self.shell("avr-gcc -mmcu=atmega328p -gdwarf-4 -Os main.c")

        def megabytes(until):
            with subprocess.Popen([PANELSIM, "avr", "a.out", "--until", until, "--chip", "lcd ste2002 bus=serial"],
                                  cwd=self.folder, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                  env={**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0:detect_leaks=0"}) as run:
                return os.wait4(run.pid, 0)[2].ru_maxrss / 1024
        self.assertLess(megabytes("900ms") - megabytes("1ms"), 12)


if __name__ == "__main__":
    unittest.main()
