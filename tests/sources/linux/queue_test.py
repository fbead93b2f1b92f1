"""Every queued write reaches the wires, at its own time, however the program ends."""

import os
import re
import signal
import unittest

from running import SERIAL_LCD, ExecTest, python

FLAGS = (*SERIAL_LCD, "--host", "rpi4", "--waive", "*", "--vcd", "run.vcd")
CLOCKS = """
import os, signal, time
from RPi import GPIO
GPIO.setmode(GPIO.BCM)
GPIO.setwarnings(False)
GPIO.setup(11, GPIO.OUT, initial=0)
def clocks(count, delay=0):
    for level in (1, 0) * count:
        GPIO.output(11, level)
        if delay:
            time.sleep(delay)
"""
CALL_NS = 5000


class Queue(ExecTest):
    def gaps(self):
        """Between the edges of SCLK, in ns."""
        head, body = (self.folder / "run.vcd").read_text().split("$enddefinitions")
        number, unit = re.search(r"\$timescale\s+(\d+)\s*(\w+)", head).groups()
        code = re.search(r"\$var wire 1 (\S+) sclk ", head, re.I)[1]
        now, times = 0, []
        for line in body.splitlines():
            if line.startswith("#"):
                now = int(line[1:]) * int(number) * {"ps": 1, "ns": 1000, "us": 10**6}[unit] // 1000
            elif line[1:] == code and now:
                times.append(now)
        return [b - a for a, b in zip(times, times[1:])]

    def test_no_ending_loses_a_write(self):
        endings = {"os._exit(0)": 0, "os.execv('/bin/true', ['true'])": 0,
                   "os.kill(os.getpid(), signal.SIGKILL)": 128 + signal.SIGKILL,
                   "os.kill(os.getpid(), signal.SIGSEGV)": 128 + signal.SIGSEGV}
        for ending, status in endings.items():
            with self.subTest(ending):
                self.run_exec(FLAGS, python(f"{CLOCKS}clocks(1500); {ending}"), status)
                self.assertEqual(self.gaps(), [CALL_NS] * 2999)

    def test_a_fork_repeats_no_write(self):
        self.run_exec(FLAGS, python(CLOCKS + "clocks(50)\nif os.fork(): os.wait()\nclocks(50)"))
        gaps = self.gaps()  # Python reads the clock as the child starts and ends
        self.assertEqual((len(gaps), min(gaps)), (299, CALL_NS))

    def test_until_cuts_the_writes_where_it_falls(self):
        counts = []
        for until in ("20ms", "25ms"):
            self.run_exec((*FLAGS, "--until", until), python(CLOCKS + "while True: clocks(9)"))
            self.assertEqual(set(self.gaps()), {CALL_NS})
            counts.append(len(self.gaps()))
        self.assertEqual(counts[1] - counts[0], 5_000_000 // CALL_NS)

    def test_sleeps_between_writes_take_their_time_on_one_core_and_in_lockstep(self):
        one_core = {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])}
        for flags, options in (((), {}), ((), one_core), (("--log",), {})):
            with self.subTest(flags=flags, one_core=bool(options)):
                self.run_exec((*FLAGS, *flags), python(CLOCKS + "clocks(100, 2**-9)"), **options)
                # Python reads the clock to find when a sleep ends, which takes 1 us.
                self.assertEqual(self.gaps(), [CALL_NS + 1000 + 10**9 // 2**9] * 199)


if __name__ == "__main__":
    unittest.main()
