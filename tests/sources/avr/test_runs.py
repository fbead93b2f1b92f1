"""SPI bytes that go to the board many at once make the same run as those that go edge by edge,
with no turn of a loop skipped."""
import subprocess

from harness import HERE, PANELSIM, FirmwareTest

# A pin-change mask on SCK lets the firmware see every edge. One on a pin that never moves does not.
ON_SCK, ON_SPARE_PIN = 0x20, 0x40
STE2002 = ("--chip", "lcd ste2002 bus=serial")
BOARDS = [
    STE2002,
    (*STE2002, "--freq", "14.7456MHz", "--chip", "vcom stvm100"),
    (*STE2002, "--freq", "8MHz", "--fault", "glitch sclk at=9ms", "--fault", "stuck sdin 0 at=20ms for=5ms"),
    (*STE2002, "--map", "sce=D4,lcd.bsy=D2"),
    ("--chip", "lcd ste2002", "--map", "sclk=none,sdin=none"),
    ("--chip", "lcd ssd1306 bus=serial", "--map", "lcd.res=D8"),
    ("--chip", "lcd ssd1306 bus=serial3", "--map", "lcd.res=D8"),
    ("--chip", "lcd pcd8544", "--freq", "8MHz", "--map", "lcd.res=D8"),
]


class Runs(FirmwareTest):
    def outcome(self, seed, mask, options):
        files = {"--events": "events.jsonl", "--frame": "frame.pbm"}
        if seed % 2:
            files["--vcd"] = "run.vcd"
        done = subprocess.run([PANELSIM, "avr", "erratic.elf", "--until", f"{60000 + seed}us", *options,
                               *(word for pair in files.items() for word in pair)],
                              cwd=self.folder, capture_output=True, input=bytes([mask, seed]))
        self.assertIn(b"still running", done.stderr)
        self.assertGreater(len(done.stdout), 30)
        return {"uart": done.stdout, "report": done.stderr,
                **{name: (self.folder / name).read_bytes() for name in files.values()}}

    def test_nothing_that_the_firmware_does_tells_a_run_from_single_edges(self):
        subprocess.run(["avr-gcc", "-mmcu=atmega328p", "-DF_CPU=16000000UL", "-Os", "-gdwarf-4",
                        HERE / "erratic.c", "-o", "erratic.elf"], check=True, cwd=self.folder)
        for seed, options in enumerate([*BOARDS, *BOARDS[:3], STE2002], start=1):
            seed += seed > len(BOARDS)
            single = self.outcome(seed, ON_SCK, (*options, "--every-cycle"))
            whole = self.outcome(seed, ON_SPARE_PIN, options)
            for name, expected in single.items():
                self.assertTrue(whole[name] == expected, f"{name} differs with seed {seed}, {options}")
