"""--chip auto, and the guesses that traffic is for another display."""

import os
import random
import re
import subprocess
import unittest
from pathlib import Path

from program import PROGRAM, SOURCE, Case

SHARED = Path(os.environ["PANELSIM_SHARED"]).resolve()
ART = "0x3C*40 0x81*44"


def pages(column, count=8):
    return "".join(f"cmd lcd {0xB0 + page} {column} 0x10\ndata lcd {ART} 0x18*44\n" for page in range(count))


# Each follows its datasheet's own set-up.
STE2002 = "cmd lcd 0x22 0x09 0x21 0x12 0xE6 0x20 0x05 0x17 0x80 0x40\ndata lcd 0x3C*1152\ncmd lcd 0x0C\n"
PCD8544 = "cmd lcd 0x21 0xB8 0x04 0x14 0x20 0x0C 0x80 0x40\n" + f"data lcd {ART}\n" * 6
OLED = "cmd lcd 0xAE 0xD5 0x80 0xA8 0x3F 0xD3 0x00 0x40 0xA1 0xC8 0xDA 0x12 0x81 0x7F\n"
PUMP, ON = "cmd lcd 0x8D 0x14 0x20 0x02\n", "cmd lcd 0xAF\n"
SSD1306 = OLED + PUMP + pages(0) + ON
SH1106 = OLED + "cmd lcd 0xAD 0x8B\n" + pages(2) + ON
DRIVERS = {"ste2002": STE2002, "pcd8544": PCD8544, "ssd1306": SSD1306, "sh1106": SH1106}


class Traffic(Case):
    def record(self, chip, text):
        """A capture that says nothing of the chip that it was made with."""
        self.write("t.vec", f"chip lcd {chip}\nclock serial 1MHz\nwaive *\nreset lcd\n{text}wait 50ms\n")
        self.panelsim("run", "t.vec", "--vcd", "t.vcd")
        wires = re.sub(r"\$(comment|version).*?\$end", "", self.read("t.vcd"), flags=re.S)
        return self.write("t.vcd", wires)

    def choice(self, *arguments, **options):
        said = self.panelsim(*arguments, "--waive", "*", **options)
        return re.search("--chip auto chose '(.*)", said)[1]


class Auto(Traffic):
    def check(self, chip, text, chosen=None):
        with self.subTest(chip):
            choice = self.choice("replay", self.record(chip, text), "--chip", "auto")
            self.assertTrue(choice.startswith(f"lcd {chosen or chip}'"), choice)
            return choice

    def test_it_finds_the_part_the_bus_and_the_address(self):
        for chip in ("ste2002 bus=i2c sa=3", "ste2002 bus=serial", "ste2002 bus=parallel", "pcd8544 bus=serial",
                     "ssd1306 bus=i2c", "ssd1306 bus=serial", "ssd1306 bus=serial3",
                     "sh1106 bus=i2c sa=1", "sh1106 bus=serial"):
            self.assertNotIn("unsure", self.check(chip, DRIVERS[chip.split()[0]]) or "")

    def test_it_finds_a_module_of_32_rows(self):
        self.check("ssd1306 bus=i2c rows=32", OLED + "cmd lcd 0xA8 0x1F 0xDA 0x02\n" + PUMP + pages(0, 4) + ON)

    def test_the_oleds_differ_by_where_their_pages_start(self):
        self.check("sh1106 bus=i2c", OLED + PUMP + pages(2) + ON)
        self.check("ssd1306 bus=i2c", OLED + "cmd lcd 0xAD 0x8B\n" + PUMP + pages(0) + ON)

    def test_they_do_so_in_a_capture_that_lacks_the_set_up(self):
        for chip, column in (("sh1106 bus=i2c", 2), ("ssd1306 bus=i2c", 0)):
            choice = self.choice("run", self.write("t.vec", pages(column)), "--chip", "auto start=unknown")
            self.assertRegex(choice, f"^lcd {chip} .*has its pages addressed in another way")

    def test_when_unsure_it_takes_the_ssd1306_and_says_so(self):
        middle = "cmd lcd 0xB3 0x08 0x12\ndata lcd 0x7E*16\n"
        for text in (OLED + "cmd lcd 0x8D 0x14\n" + middle + ON, middle * 10,
                     OLED + "cmd lcd 0x8D 0x14 0x20 0x00 0xDB 0x20\n" + middle + ON):
            self.assertRegex(self.check("sh1106 bus=i2c", text, "ssd1306 bus=i2c") or "", "unsure.*SH1106")

    def test_a_mistake_does_not_make_a_driver_another_parts(self):
        self.check("ssd1306 bus=i2c", OLED + pages(0) + ON)
        no_pump = OLED.replace("0xA1", "0x20 0x00 0xA1") + "cmd lcd 0xD9 0xF1 0xDB 0x40 0xA4 0xA6\n" + ON + pages(0)
        self.check("ssd1306 bus=i2c", no_pump)
        self.check("pcd8544 bus=serial", PCD8544.replace(" 0x0C", ""))
        self.check("pcd8544 bus=serial", PCD8544.replace("0xB8", "0x90"))
        self.check("ste2002 bus=serial", STE2002.replace("0x0C", "0x08"))

    def test_other_traffic_is_no_display(self):
        colour = "cmd lcd 0x01 0x11\n" + "".join(
            f"cmd lcd {code}\ndata lcd 5*{size}\n" for code, size in
            ((0xB1, 3), (0xC0, 3), (0x3A, 1), (0x21, 1), (0x13, 1), (0x2A, 4), (0x2B, 4), (0x2C, 999)))
        narrow = "cmd lcd 0xB1 0x00 0x10\ndata lcd 0x3C*864\n" * 2
        for chip, text in (("ste2002 bus=serial", colour), ("ssd1306 bus=serial3", narrow),
                           ("ste2002", "i2c write 0x3C 0x02 0x00\n" * 50)):
            self.assertIn("finds no display", self.panelsim("replay", self.record(chip, text), "--chip", "auto", status=2))

    def test_random_bytes_without_a_dc_line_are_no_three_wire_display(self):
        choose = random.Random(9)
        text = "".join(f"serial write 0 {' '.join(map(str, choose.randbytes(40)))}\n" for _ in range(60))
        self.assertIn("finds no display", self.panelsim("replay", self.record("pcd8544", text), "--chip", "auto", status=2))

    def test_it_takes_a_name_options_and_a_pipe(self):
        capture = self.read(self.record("pcd8544", PCD8544))
        after = self.write("after.vec", "expect nokia.vop 56\nexpect nokia.vlcd 6.43V\n")
        self.assertIn("nokia pcd8544 bus=serial temp=17C'",
                      self.choice("replay", "-", "--chip", "nokia auto temp=17C", "--after", after, input=capture))

    def test_an_early_end_or_a_bad_map_does_not_mislead_it(self):
        replay = ("replay", self.record("pcd8544", PCD8544), "--chip", "auto")
        self.assertIn("lcd pcd8544", self.choice(*replay, "--until", "5us"))
        self.assertIn("no channel 'nope'", self.panelsim(*replay, "--map", "lcd.res=nope", status=2))

    def test_a_vector_can_have_it_and_other_sources_say_why_not(self):
        self.assertIn("pcd8544", self.choice("run", self.write("t.vec", PCD8544), "--chip", "auto"))
        self.assertIn("needs a capture or a vector file", self.panelsim("run", "-", "--chip", "auto", status=2, input=PCD8544))
        self.assertIn("only one", self.panelsim("run", "t.vec", "--chip", "auto", "--chip", "b auto", status=2))

    def test_the_readmes_capture_is_its_vectors_picture(self):
        folder = SOURCE / "examples/capture"
        self.panelsim("run", folder / "oled.vec", "--strict", "--frame", "meant.pbm")
        self.panelsim("replay", folder / "oled.vcd", "--chip", "auto", "--strict", "--frame", "seen.pbm")
        self.assertEqual(self.read("seen.pbm"), self.read("meant.pbm"))

    @unittest.skipUnless((SHARED / "traffic").is_dir(), "the recordings are not here")
    def test_it_chooses_rightly_for_other_peoples_drivers(self):
        sources = [*SHARED.glob("traffic/*.vcd.gz"), *SHARED.glob("traffic/*.vec"), *SHARED.glob("captures/ssd1306-*.sr")]
        self.assertGreaterEqual(len(sources), 12)
        for source in sources:
            with self.subTest(source.name):
                choice = self.choice("run" if source.suffix == ".vec" else "replay", source, "--chip", "auto")
                self.assertIn(choice.split()[1], source.name)


class Guesses(Traffic):
    def said(self, part, text, bus="serial"):
        self.write("t.vec", f"chip lcd {part} bus={bus}\nclock serial 1MHz\n{text}wait 50ms\n")
        run = subprocess.run([PROGRAM, "run", "t.vec"], cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertIn(run.returncode, (0, 1), run.stderr)
        return run.stdout

    def test_each_driver_is_named_on_each_other_part_and_not_on_its_own(self):
        for driver, text in DRIVERS.items():
            for part in DRIVERS:
                with self.subTest(driver=driver, part=part):
                    guesses = re.findall(r"clean set-up for the (\w+)", self.said(part, text))
                    self.assertEqual(guesses, [] if part == driver else [driver.upper()])

    def test_pixels_with_dc_inverted_do_not_pass_on_a_pcd8544(self):
        pixels = " ".join(map(str, random.Random(1).randbytes(504)))
        said = self.said("pcd8544", f"serial write 1 0x21 0xB8 0x04 0x14 0x20 0x0C\nserial write 0 {pixels}\n")
        self.assertRegex(said, r"(?s)\[suspect.inverted\].*warning: [^\n]*\[pcd8544.garbled\]")

    def test_a_set_up_alone_is_enough(self):
        self.assertIn("clean set-up for the SSD1306", self.said("ste2002", OLED + PUMP + ON))

    def test_the_whole_tape_counts_on_the_parallel_bus(self):
        drawn_first = OLED + PUMP + pages(0) * 9 + ON
        self.assertIn("clean set-up for the SSD1306", self.said("ste2002", drawn_first, "parallel"))

    def test_a_command_counts_that_is_a_nop_to_the_chip_itself(self):
        for bus in ("i2c", "serial"):
            said = self.said("ste2002", f"cmd lcd 0xAF 0xB0 0x00 0x10\ndata lcd {ART} 0x18*44\n", bus)
            self.assertRegex(said, "clean set-up for the (SSD1306|SH1106)")

    def test_borrowed_commands_are_named(self):
        self.assertRegex(self.said("pcd8544", PCD8544 + "wait 1s\ncmd lcd 0xAE\nwait 1s\ncmd lcd 0xAF\n"),
                         r"t.vec:11: note: .*SSD1306, 0xAE is 'display off', 0xAF is 'display on' \[suspect.borrowed")

    def test_an_address_that_is_used_or_whole_is_not_borrowed(self):
        for steps in ("cmd lcd 0xAE\nwait 1s\ndata lcd 1\ncmd lcd 0xA6\nwait 1s\ndata lcd 1\n",
                      "cmd lcd 0xAE 0x41\nwait 1s\ncmd lcd 0xA6 0x42\n"):
            self.assertNotIn("suspect", self.said("pcd8544", PCD8544 + "wait 1s\n" + steps))


if __name__ == "__main__":
    unittest.main()
