#!/usr/bin/python3
"""What call stacks cost under `panelsim avr`: whole runs, against the same firmware without its
debug information."""

import os
import resource
import statistics
import subprocess
from pathlib import Path

ROUNDS = 15
# What setup() adds, and the body of send().
CASES = {
    "`SPI.transfer()`": ("SPI.begin();", "SPI.transfer(value);"),
    "`Wire.requestFrom()`": ("Wire.begin();", "Wire.requestFrom(0x4F, 16);"),
    "SPI by hand, with `shiftOut()`": ("", "shiftOut(11, 13, MSBFIRST, value);"),
    "SPI by hand, on the port's register": ("", """
        for (uint8_t bit = 0x80; bit; bit >>= 1) {
            if (value & bit) PORTB |= 8; else PORTB &= ~8;
            PORTB |= 32;
            PORTB &= ~32;
        }"""),
}
SKETCH = """#include <SPI.h>
#include <Wire.h>
__attribute__((noinline)) void send(uint8_t value) { %s }
void setup() {
    DDRB = 0x2F; delay(1); PORTB = 7; delay(1); %s digitalWrite(SS, LOW);
}
void loop() { static uint8_t value; send(value += 77); }
"""


def cpu_time(firmware: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([os.environ["PANELSIM"], "avr", firmware, "--until", "300ms", "--waive", "*",
                    "--chip", "lcd ste2002 bus=serial", "--chip", "vcom stvm100"],
                   check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    print("| the sketch's loop | CPU time with call stacks, over that without |\n|---|---|")
    for name, (setup, body) in CASES.items():
        Path("calls.ino").write_text(SKETCH % (body, setup))
        subprocess.run(["make", "-s", "-C", f"{os.environ['PANELSIM_SOURCE']}/examples/arduino",
                        f"OUT={Path.cwd()}/out", f"SKETCHES={Path.cwd()}/calls.ino"], check=True)
        subprocess.run(["avr-strip", "--strip-debug", "out/calls.elf", "-o", "out/plain.elf"],
                       check=True)
        ratios = [cpu_time("out/calls.elf") / cpu_time("out/plain.elf") for _ in range(ROUNDS)]
        print(f"| {name} | {statistics.median(ratios):.2f} |", flush=True)


if __name__ == "__main__":
    main()
