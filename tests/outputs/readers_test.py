#!/usr/bin/python3
"""The outputs of `panelsim run`, as other people's programs read them."""

import json
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

if not shutil.which("sigrok-cli"):
    print("needs the package sigrok-cli")
    sys.exit(77)

I2C = """chip lcd ste2002 ram=zero
chip vcom stvm100 wp=1
i2c write 0x4F 0x55
i2c read 0x4F 0x54
i2c write 0x3C 0x40 0xA5 0x00 0xFF
"""
SENT = [0x9E, 0x55, 0x9F, 0x54, 0x78, 0x40, 0xA5, 0x00, 0xFF]
SERIAL = "chip lcd ste2002 bus=serial ram=zero\ncmd lcd 0x20 0x81\ndata lcd 0x5A 0xC3\n"
TOO_FAST = "chip vcom stvm100 wp=1\nclock i2c 400kHz t_low=1us\ni2c write 0x4F 0x55\n"
AWKWARD = os.fsdecode(b"<a&b> \"c\" 'd' \\ $end\n\x01\xff\xc2\xb5.vec")


def run(vector, *flags, name="t.vec", status=0, **options):
    Path(name).write_text(vector)
    result = subprocess.run(
        [os.environ["PANELSIM"], "run", name, *flags],
        capture_output=True, errors="replace", **options)
    assert result.returncode == status, (result.returncode, result.stdout, result.stderr)
    return result.stdout + result.stderr


def sigrok(decoder, annotations):
    command = ["sigrok-cli", "-I", "vcd", "-i", "t.vcd", "-P", decoder, "-A", annotations]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [line.split(": ")[-1] for line in lines]


def events(vector, **options):
    run(vector, "--events", "t.jsonl", **options)
    return [json.loads(line) for line in Path("t.jsonl").read_text("utf-8").splitlines()]


def levels(wire):
    """The (time, level) pairs of one wire of t.vcd."""
    head, body = Path("t.vcd").read_text().split("$enddefinitions $end")
    code = re.search(rf"\$var wire 1 (\S+) {re.escape(wire)} \$end", head)[1]
    now, found = 0, []
    for word in body.split():
        if word[0] == "#":
            assert int(word[1:]) > now or not found
            now = int(word[1:])
        elif word[1:] == code:
            found.append((now, word[0]))
    return found


class InScratchFolder(unittest.TestCase):
    def setUp(self):
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))


class Vcd(InScratchFolder):
    def test_sigrok_decodes_the_i2c_bytes_and_acks_that_were_sent(self):
        run(I2C, "--vcd", "t.vcd")
        decoder = "i2c:scl=scl:sda=sda:address_format=unshifted"
        words = sigrok(decoder, "i2c=address-read:address-write:data-read:data-write")
        self.assertEqual([int(word, 16) for word in words if len(word) == 2], SENT)
        self.assertEqual(sigrok(decoder, "i2c=ack:nack"), ["ACK"] * 3 + ["NACK"] + ["ACK"] * 5)
        self.assertEqual(sigrok(decoder, "i2c=start:stop"), ["Start", "Stop"] * 3)

    def test_sigrok_decodes_the_serial_bytes_that_were_sent(self):
        run(SERIAL, "--vcd", "t.vcd")
        words = sigrok("spi:clk=sclk:mosi=sdin:cs=sce", "spi=mosi-data")
        self.assertEqual(words, ["20", "81", "5A", "C3"])

    def test_a_start_at_time_zero_is_an_edge(self):
        run("chip lcd ste2002\npin sda 0\nwait 1us\npin scl 0\nwait 1us\n", "--vcd", "t.vcd")
        self.assertEqual(sigrok("i2c:scl=scl:sda=sda", "i2c=start"), ["Start"])

    def test_sout_floats_unless_a_chip_drives_it(self):
        run(SERIAL + "serial read 0/0\n", "--vcd", "t.vcd")
        self.assertRegex("".join(level for _, level in levels("sout")), "^z[01]+z$")

    def test_pins_and_power_have_wires_and_the_file_ends_with_the_run(self):
        run("chip vcom stvm100 wp=1\nwait 1ms\npin vcom.wp 0\nwait 1ms\npower vcom off\nwait 5ms\n",
            "--vcd", "t.vcd")
        self.assertEqual(levels("vcom.wp"), [(0, "1"), (1_000_000, "0")])
        self.assertEqual(levels("vcom.power"), [(0, "1"), (2_000_000, "0")])
        self.assertEqual(Path("t.vcd").read_text().split()[-1], "#7000000")

    def test_the_header_holds_each_chip_with_its_options(self):
        run("wait 1ms\n", "--chip", "lcd ste2002 sa=1", "--set", "lcd.ext=0", "--vcd", "t.vcd")
        statement = re.search(r"\$comment panelsim chip (.*) \$end", Path("t.vcd").read_text())[1]
        self.assertCountEqual(statement.split(), ["lcd", "ste2002", "sa=1", "ext=0"])


class Events(InScratchFolder):
    def test_i2c_traffic_has_exactly_its_documented_keys(self):
        found = events(I2C)
        times = [event.pop("t_ns") for event in found]
        self.assertEqual(times, sorted(times))
        self.assertEqual({type(time) for time in times}, {int})
        self.assertEqual(times[2] - times[1], 9 * 2500)
        self.assertEqual(found[4:8], [
            {"type": "i2c.start"},
            {"type": "i2c.byte", "value": 0x9F, "ack": True},
            {"type": "i2c.byte", "value": 0x54, "ack": False},
            {"type": "i2c.stop"}])
        self.assertEqual([event["value"] for event in found if "value" in event], SENT)

    def test_serial_and_parallel_bytes_carry_dc(self):
        for bus in ("serial", "parallel"):
            found = events(SERIAL.replace("serial", bus) + "data lcd 7*5000\n")
            found = [event for event in found if event["type"] != "diag"]
            self.assertEqual({event["type"] for event in found}, {f"{bus}.byte"})
            self.assertEqual([(event["value"], event["dc"]) for event in found],
                             [(0x20, 0), (0x81, 0), (0x5A, 1), (0xC3, 1)] + [(7, 1)] * 5000)

    def test_a_diagnostic_has_its_place_each_time_and_its_message_once(self):
        found = events(TOO_FAST, name=AWKWARD, status=1)
        found = [event for event in found if event.get("id") == "i2c.t_low"]
        self.assertGreaterEqual(len(found), 18)
        self.assertEqual({(d["severity"], d["chip"], d["file"], d["line"]) for d in found},
                         {("error", "vcom", AWKWARD.replace("\udcff", "\\xFF"), 3)})
        self.assertEqual([d for d in found if "message" in d], found[:1])


class Junit(InScratchFolder):
    def test_each_outcome_is_counted_and_any_name_stays_text(self):
        Path("pass.vec").write_text("chip vcom stvm100\nwait 1500ms\nexpect vcom.busy 0\n")
        Path("bad.vec").write_text("wiat 1ms\n")
        run(TOO_FAST, "pass.vec", "bad.vec", "--junit", "t.xml", name=AWKWARD, status=2)
        suite = ElementTree.parse("t.xml").find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], list("311"))
        cases = {case.get("name"): case for case in suite}
        self.assertEqual(cases["pass.vec"].get("time"), "1.500000")
        self.assertIn("wiat", cases["bad.vec"].find("error").get("message"))
        shown = AWKWARD.replace("\udcff", "\\xFF").replace("\x01", "\\x01")
        self.assertIn("i2c.t_low", cases[shown].find("failure").text)


class Log(InScratchFolder):
    def test_a_byte_stands_with_its_source_line_and_meaning_on_every_bus(self):
        for bus in ("i2c", "serial", "parallel"):
            log = run(SERIAL.replace("serial", bus) + "cmd lcd 0x85\ndata lcd 1*300\n", "--log")
            self.assertRegex(log, rf"(?i)ms +t\.vec:2 +{bus} .*0x81 .*lcd: set X")
            self.assertRegex(log, rf"t\.vec:3 +{bus} .*0x5A 0xC3")
            self.assertRegex(log, rf"t\.vec:5 +{bus} .*0x01 \.\.\. \(300 bytes\)")

    def test_an_instruction_has_the_operands_of_its_datasheet(self):
        for part, sent, meanings in (
            ("ste2002", "0x45 0x2B 0x4C", ("Y = 5", "MX = 0, MY = 1, PD = 0, H = 3", "YC = 12")),
            ("pcd8544", "0x0D 0x23 0xBF", ("D = 1, E = 1", "PD = 0, V = 1, H = 1", "VOP = 63")),
            ("ssd1306", "0xA8 0x1F 0x22 1 3", ("MUX = 32", "first page = 1", "last page = 3")),
            ("ssd1306", "0x23 0x32 0xAD 0x10 0xD6 1",
             ("fade mode = 3, interval code = 2", "internal = 1, high current = 0", "zoom = 1")),
            ("ssd1306", "0x2D 0 2 1 5 8 99", ("left = 1", "first page = 2", "last page = 5",
                                              "first column = 8", "last column = 99")),
            ("sh1106", "0xB3 0xD5 0x50 0xAF", ("PAGE = 3", "FOSC = 5, D = 1")),
        ):
            log = run(f"chip lcd {part}\nreset lcd\nwait 1ms\ncmd lcd {sent}\n", "--log")
            self.assertEqual(tuple(re.findall(r"  lcd: [^(\n]+\((.*)\)", log)), meanings)

    def test_a_refused_address_shows(self):
        self.assertRegex(run(I2C + "i2c write 0x12 nack=0\n", "--log"),
                         r"0x24 nack +address 0x12, write")


class EveryOutput(InScratchFolder):
    FILES = {"--vcd": "t.vcd", "--events": "t.jsonl", "--junit": "t.xml", "--frame": "t.pbm",
             "--panel": "t.png"}

    def test_the_same_run_gives_the_same_bytes(self):
        for flag, name in self.FILES.items():
            run(I2C, flag, name)
            run(I2C, flag, "again-" + name)
            self.assertEqual(Path(name).read_bytes(), Path("again-" + name).read_bytes())

    def test_a_file_that_does_not_fit_is_exit_2_and_the_earlier_one_stays(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

        for flag, name in self.FILES.items():
            Path(name).write_text("earlier")
            self.assertIn(f"{name}: cannot write", run(I2C, flag, name, status=2, preexec_fn=limit))
            self.assertEqual(Path(name).read_text(), "earlier")
        self.assertCountEqual(os.listdir(), ["t.vec", *self.FILES.values()])


if __name__ == "__main__":
    unittest.main()
