"""Programs and firmware under --view, in the real window."""

import fcntl
import os
import re
import shutil
import signal
import subprocess
import termios
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

from desktop import PATIENCE, SECONDS, DesktopTest, main
from PIL import Image
from viewing import BOTH_BLOCKS, FIRST_BLOCK, PANELSIM, find_glass

DRIVER = Path("live_driver").resolve()
LCD = ("--chip", "lcd ste2002 ram=zero start=reset")
BYTE = 9 / 400e3


class Live(DesktopTest):
    def watch(self, *arguments, **more):
        self.output = self.folder / "output.txt"
        with self.output.open("w") as output:
            self.launch(*arguments, stdout=output, stderr=output, **more)

    def said(self):
        return self.output.read_text()

    def wait_to_hear(self, words):
        self.wait_for(lambda: words in self.said())

    def time(self, state=r"[\w ]+"):
        number, unit = self.wait_for_title(rf" at ([\d.]+) (\w+) \({state}\)").groups()
        return float(number) * SECONDS[unit]

    def step(self, key):
        before = self.time("paused")
        self.keys(key)
        return self.wait_for(lambda: (now := self.time("paused")) != before and now)

    def stands_still(self):
        before = self.said(), self.time()
        time.sleep(0.3)
        return (self.said(), self.time()) == before

    def close(self):
        self.keys("q")
        return self.viewer.wait(PATIENCE)


@unittest.skipUnless(DRIVER.exists(), "exec was not built")
class Program(Live):
    def start(self, what, *flags, **more):
        self.watch("exec", "--view", *LCD, *flags, "--", DRIVER, what, **more)

    def test_it_is_never_ahead_of_real_time_and_a_pause_holds_it(self):
        began = time.monotonic()
        self.start("tick")
        self.wait_for(lambda: self.said().count("tick") > 30)
        self.assertLess(self.said().count("tick") * 10e-3, time.monotonic() - began)
        self.keys("space")
        self.time("paused")
        self.wait_for(self.stands_still)
        ticks = self.said().count("tick")
        self.keys("Home")
        self.wait_for(lambda: self.time("paused") == 0)
        self.wait_for_picture(set())
        self.assertEqual(self.said().count("tick"), ticks)
        self.keys("space", "m")
        self.wait_for(lambda: self.time() > time.monotonic() - began)

    def test_steps_at_the_head_run_it_on(self):
        self.start("tick", "--paused")
        self.assertEqual(self.time("paused"), 0)
        self.assertEqual(self.said(), "")
        address = self.step("b")
        self.assertAlmostEqual(self.step("b") - address, BYTE, delta=1e-8)
        self.assertLess(self.step("e") - address - BYTE, BYTE / 9)
        for _ in range(3):
            self.step("t")
        self.wait_for_picture(FIRST_BLOCK)
        first_tick = self.step("t")
        self.assertAlmostEqual(self.step("t") - first_tick, 10e-3, delta=4 * BYTE)
        before = self.time()
        self.assertAlmostEqual(self.step("f") - before, 1 / 75, delta=1e-6)
        self.wait_for(self.stands_still)
        self.assertLessEqual(self.said().count("tick"), 4)

    def test_a_key_gives_edge_events_and_the_window_outlasts_the_program(self):
        self.start("button", "--key", "b=17")
        self.wait_to_hear("listening")
        self.wait_for_picture(FIRST_BLOCK)
        self.keys("b")
        self.wait_to_hear("PASS")
        self.assertGreaterEqual(int(re.search(r"low for (\d+) ms", self.said())[1]), 59)
        self.wait_for_picture(BOTH_BLOCKS)
        self.assertEqual(self.close(), 0)

    @unittest.skipUnless(os.environ.get("PANELSIM_HAVE_LIBDW"), "built without libdw")
    def test_a_click_on_a_pixel_shows_the_calls_that_sent_its_byte(self):
        source = Path(__file__).with_name("live_driver.c").read_text().splitlines()
        helper, caller = (next(n for n, text in enumerate(source, 1) if words in text)
                          for words in ("write(bus", "0x40, 255"))
        self.start("tick")
        self.wait_for_picture(FIRST_BLOCK)
        self.keys("space")
        self.time("paused")
        left, top, size = find_glass(self.screen())
        self.click((left + 3 * size + 1, top + 3 * size + 1))
        self.wait_for_title(rf" live_driver\.c:{helper} from live_driver\.c:{caller} ")

    def test_closing_it_leaves_whole_outputs(self):
        (self.folder / "last.vec").write_text("expect lcd.y 9\n")
        outputs = ("--vcd", "run.vcd", "--frame", "run.png", "--junit", "run.xml")
        self.start("tick", *outputs, "--after", "last.vec")
        self.wait_to_hear("tick")
        self.assertEqual(self.close(), 1)
        self.assertRegex(self.said(), r"(?s)when the window was closed.*last.vec:1.*FAIL")
        with Image.open(self.folder / "run.png") as frame:
            self.assertEqual(frame.size, (128, 65))
        self.assertEqual(len(ElementTree.parse(self.folder / "run.xml").findall(".//failure")), 1)
        self.assertIn("PASS", self.panelsim("replay", "run.vcd").stdout)

    def test_a_window_that_is_killed_ends_the_run_too(self):
        self.start("tick", "--frame", "run.png")
        self.wait_to_hear("tick")
        self.xdotool("windowkill", self.window)
        self.assertEqual(self.viewer.wait(PATIENCE), 0)
        self.assertTrue((self.folder / "run.png").exists())

    def test_the_status_is_the_programs_own(self):
        self.start("wrong")
        self.wait_to_hear("FAIL")
        self.assertEqual(self.close(), 7)

    def test_the_status_outlasts_a_window_that_is_killed(self):
        self.start("wrong")
        self.wait_to_hear("FAIL")
        self.wait_for_title(r"s - panelsim")
        self.xdotool("windowkill", self.window)
        self.assertEqual(self.viewer.wait(PATIENCE), 7)

    def test_time_passes_for_a_program_that_spins(self):
        self.start("spin")
        self.wait_for_picture(FIRST_BLOCK)
        self.assertEqual(self.close(), 0)

    def test_a_speed_between_those_of_the_keys_is_kept(self):
        began = time.monotonic()
        self.start("button", "--speed", "0.6")
        self.assertLess(self.wait_for(lambda: (now := self.time()) > 1.5 and now),
                        0.6 * (time.monotonic() - began))

    def test_space_plays_on_from_where_the_cursor_has_just_gone(self):
        self.start("button", "--speed", "max")
        self.wait_for(lambda: self.time() > 1)
        self.keys("m", *["less"] * 4)
        self.xdotool("key", "--delay", 0, "Home", "space")
        self.wait_for(lambda: 0 < self.time("live") < 0.5)

    def test_the_program_gets_none_of_the_windows_files(self):
        self.watch("exec", "--view", "--", "ls", "-l", "/proc/self/fd/")
        self.wait_to_hear("PASS")
        self.assertRegex(self.said(), r" 1 -> .*output\.txt")
        self.assertNotIn("/fonts/", self.said())

    def test_a_program_that_is_killed_leaves_the_terminal_as_it_was(self):
        ours, theirs = os.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        before = termios.tcgetattr(ours)
        self.launch("exec", "--view", "--", "sh", "-c", "stty raw -echo; cat",
                    stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True,
                    preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        self.wait_for(lambda: termios.tcgetattr(ours) != before)
        self.assertEqual(self.close(), 0)
        self.assertEqual(termios.tcgetattr(ours), before)

    def test_a_signal_ends_it_while_it_is_paused(self):
        self.start("tick", "--paused")
        self.step("t")
        self.viewer.terminate()
        self.assertEqual(self.viewer.wait(PATIENCE), 128 + signal.SIGTERM)
        self.assertIn("INTERRUPTED", self.said())

    def test_the_oldest_history_is_dropped(self):
        self.start("flood", "--speed", "max", "--history", "4MB")
        self.wait_for(lambda: self.time() > 10)  # two million edges or more in every three seconds
        self.keys("space")
        self.wait_for(self.stands_still)
        head = self.time("paused")
        self.assertTrue(0 < head - self.step("Home") < 6)
        self.assertEqual(self.close(), 0)

    @unittest.skipUnless(shutil.which("gdb"), "install gdb")
    def test_a_breakpoint_shows_its_moment(self):
        gdb = ("gdb", "-nx", "-q", "-ex", "break first_block_is_drawn", "-ex", "run", "--args")
        self.watch("exec", "--view", *LCD, "--", *gdb, DRIVER, "tick", stdin=subprocess.PIPE)
        self.wait_to_hear("Breakpoint 1, ")
        self.time("in the debugger")
        self.wait_for(self.stands_still)
        self.wait_for_picture(FIRST_BLOCK)
        self.keys("Home")
        self.wait_for_picture(set())
        self.keys("End", "space")
        os.write(self.viewer.stdin.fileno(), b"continue\n")
        self.wait_to_hear("tick\ntick")
        self.assertEqual(self.close(), 0)

    def test_bad_input_is_refused_before_the_program_runs(self):
        for flags, words in (
            (["--view"], "no display"),
            (["--key", "a=17"], "add --view"),
            (["--view", "--key", "17"], "write KEY=PIN"),
            (["--view", "--key", "Leftt=17"], "'Leftt' is no key"),
            (["--view", "--key", "a=17:up"], "not 'up'"),
            (["--view", "--key", "a=17,b=17"], "given twice"),
            (["--view", "--speed", "0"], "--speed: '0'"),
            (["--view", "--history", "400"], "--history: '400'"),
            (["--view", "--corners"], "--corners"),
        ):
            result = self.panelsim("exec", *flags, *LCD, "--", DRIVER, "once")
            self.assertEqual((result.returncode, result.stdout), (2, ""), flags)
            self.assertIn(words, result.stderr)
        for keys, words in (("a=64", "'64' is no GPIO line"), ("a=4,b=GP4", "the same pin")):
            result = self.panelsim("exec", "--view", "--key", keys, "--", DRIVER, env=self.env)
            self.assertEqual(result.returncode, 2)
            self.assertIn(words, result.stderr)

    def test_a_build_without_the_viewer_says_so(self):
        alone = shutil.copy(PANELSIM, self.folder)
        result = subprocess.run([alone, "exec", "--view", "true"], capture_output=True, text=True)
        self.assertEqual(result.returncode, 2)
        self.assertIn("scripts/setup viewer", result.stderr)


FIRMWARE = r"""
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

static void send(uint8_t is_data, uint8_t byte) {
    PORTB = (PORTB & ~_BV(PB1)) | is_data << PB1;
    SPDR = byte;
    loop_until_bit_is_set(SPSR, SPIF);
}

__attribute__((noinline)) void draw_block(uint8_t bank, uint8_t column) {
    send(0, 0x40 | bank);
    send(0, 0x80 | column);
    for (int i = 0; i < 8; i++)
        send(1, 0xFF);
}

ISR(INT0_vect) {
    draw_block(4, 64);
}

int main(void) {
    static const uint8_t set_up[] = {0x22, 0x09, 0x21, 0x12, 0xE6, 0x20, 0x05, 0x17, 0x0C};
    PORTB = _BV(PB2);
    DDRB = _BV(PB1) | _BV(PB2) | _BV(PB3) | _BV(PB5);
    SPCR = _BV(SPE) | _BV(MSTR) | _BV(SPR0); /* 1 MHz */
    PORTB = 0;
    for (unsigned i = 0; i < sizeof set_up; i++)
        send(0, set_up[i]);
    loop_until_bit_is_set(PINC, PC0);
    draw_block(0, 0);
    EICRA = _BV(ISC01);
    EIMSK = _BV(INT0);
    sei();
    for (;;)
        sleep_mode();
}
"""


@unittest.skipUnless(
    shutil.which("avr-gcc") and Path(PANELSIM).with_name("panelsim-avr").exists(),
    "install gcc-avr and libsimavr-dev",
)
class Firmware(Live):
    def setUp(self):
        super().setUp()
        (self.folder / "blocks.c").write_text(FIRMWARE)
        command = "avr-gcc -mmcu=atmega328p -Os -gdwarf-4 blocks.c -o blocks.elf"
        subprocess.run(command.split(), cwd=self.folder, check=True)

    def start(self, *flags):
        board = ("--chip", "lcd ste2002 bus=serial ram=zero start=reset", "--map", "lcd.res=none")
        keys = ("--key", "Up=A0:high,Left=D2")
        self.watch("avr", "blocks.elf", "--view", *board, *keys, *flags, stdin=subprocess.DEVNULL)

    def test_two_names_for_one_pin_are_refused(self):
        result = self.panelsim("avr", "blocks.elf", "--view", "--key", "a=D2,b=PD2", env=self.env)
        self.assertEqual(result.returncode, 2)
        self.assertIn("D2 and PD2 are the same pin", result.stderr)

    def test_keys_reach_a_polled_pin_and_an_interrupt(self):
        self.start("--speed", "max")
        self.wait_for(lambda: self.time() > 11)  # past the limit of a run without a window
        self.keys("m")
        self.wait_for_picture(set())
        self.keys("Up")
        self.wait_for_picture(FIRST_BLOCK)
        self.keys("Left")
        self.wait_for_picture(BOTH_BLOCKS)
        self.assertEqual(self.close(), 0)
        self.assertIn("PASS", self.said())

    def test_steps_at_the_head_run_it_on(self):
        self.start("--paused")
        self.step("b")
        edges = [self.step("e") for _ in range(8)]
        self.assertAlmostEqual(edges[-1] - edges[-2], 0.5e-6, delta=1e-9)

    @unittest.skipUnless(shutil.which("avr-gdb"), "install gdb-avr")
    def test_a_breakpoint_shows_its_moment(self):
        self.start("--gdb", "0")
        self.assertEqual(self.time("in the debugger"), 0)
        target = self.wait_for(lambda: re.search(r"target remote [\d.:]+", self.said()))[0]
        orders = (target, "break draw_block", "continue", "finish")
        command = ["avr-gdb", "-nx", "-q", *(f"-ex={order}" for order in orders), "blocks.elf"]
        with subprocess.Popen(
            command, cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
        ) as gdb:
            self.addCleanup(gdb.kill)
            self.time("live")
            self.keys("Up")
            self.wait_for_picture(FIRST_BLOCK)
            self.time("in the debugger")
            self.wait_for(self.stands_still)
            self.assertEqual(self.close(), 0)


if __name__ == "__main__":
    main()
