#!/usr/bin/python3
"""What call stacks cost under `panelsim exec`: whole runs, against the same with --no-stacks."""

import os
import resource
import subprocess
from pathlib import Path

ROUNDS = 5
HERE = Path(__file__).resolve().parent
CHIPS = ["--chip", "lcd ste2002 bus=serial", "--chip", "vcom stvm100", "--waive", "*"]
BANGING = ["--map", "sce=8,sdin=10,sclk=11,sdc=12"]
# Flags, the program and its arguments.
CASES = {
    "C, SPI by hand on GPIO lines": [*BANGING, "--", "./plain", "v2", "480000"],
    "the same, built with `-O0`": [*BANGING, "--", "./slow", "v2", "480000"],
    "C, SPI by hand with `HAL_GPIO_WritePin()`": [
        "--map", "sce=PB8,sdin=PB10,sclk=PB11,sdc=PB12", "--",
        f"{os.environ['PANELSIM_BUILD']}/tests/bench/linux/bench_linux_stm32", "write", "480000"],
    "C, spidev transfers of one byte": ["--", "./plain", "spi", "12000"],
    "Python, SPI by hand with RPi.GPIO": ["--host", "rpi4", "--map", "sdc=12", "--",
                                          "/usr/bin/python3", "-B", f"{HERE}/rpi_gpio.py", "write",
                                          "48000"],
}


def cpu_time(*words: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([os.environ["PANELSIM"], "exec", *CHIPS, *words], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    for name, level in (("plain", "-O2"), ("slow", "-O0")):
        subprocess.run(["cc", "-g", level, "-D_GNU_SOURCE", f"-I{HERE.parents[2]}",
                        HERE / "devices.c", "-o", name], check=True)
    print("| program | CPU time with call stacks, over that without |\n|---|---|")
    for name, words in CASES.items():
        taken, plain = zip(*((cpu_time(*words), cpu_time("--no-stacks", *words))
                             for _ in range(ROUNDS)))
        print(f"| {name} | {min(taken) / min(plain):.2f} |", flush=True)


if __name__ == "__main__":
    main()
