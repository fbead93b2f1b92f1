"""The vector language, as people type and save it."""

import json
import random
import unittest

from program import LCD, VCOM, Case

CHECK = "expect lcd.x 3\nexpect lcd.ram[0][0] 33\nexpect lcd.ram[0][2] 255\n"


class Spelling(Case):
    def test_a_misspelt_word_gets_its_line_and_the_nearest(self):
        for line, nearest in (
            ("wiat 1ms", "wait"), ("i2c wirte 0x4F 1", "write"), ("expect vcom.iuot 0", "iout"),
            ("chip b stvm10", "stvm100"), ("chip b ste2002 iconmode=1", "icon_mode"),
            ("chip b ste2002 bus=seriel", "serial"), ("set vcom.avd 9V", "avdd"),
            ("clock i2c 1kHz t_lwo=1us", "t_low"), ("pin vcom.wq 1", "wp"), ("pin wp 1", "vcom.wp"),
            ("expect diag i2c.spiek", "i2c.spike"), ("expect farme vcom a.pbm", "frame"),
            ("power vocm on", "vcom"), ("i2c send 1 akc", "ack"), ("i2c write 0x4F 1 nak=0", "nack"),
        ):
            with self.subTest(line):
                text = self.vector(VCOM + line + "\n", status=2)
                self.assertRegex(text, rf"t\.vec:2: .*did you mean '{nearest}'")

    def test_a_bad_value_names_its_cause(self):
        for line, cause in (
            ("wait 100", "with its unit"), ("wait -1ms", "with its unit"), ("set vcom.vdd 2,8V", "decimal point"),
            ("set vcom.vdd 3A", "a voltage"), ("set vcom.rset 0", "give 1 ohm"), ("set vcom.eeprom 1", "chip statement"),
            ("i2c write 0x9E 1", "use 0x4F"), ("i2c write 0x4F 256", "0 to 255"), ("i2c write 0x4F 010", "leading zero"),
            ("i2c write 0x4F 1/2", "no mask"), ("i2c write 0x4F 1 nack=2", "0 to 1"), ("i2c recv 1", "ack or nack"),
            ("i2c bits 012", "digits 0 and 1"), ("cmd vcom 1", "i2c write"), ("reset vcom", "no reset pin"),
            ("pin sout 1", "output"), ("pin scl 2", "0, 1 or z"), ("wait 1ms 2ms", "left over"),
            ("end", "no 'repeat'"), ("repeat 2", "no 'end'"), ("include none.inc", "none.inc"),
            ("chip vcom lm8342", "already"), ("clock i2c 1MHz t_low=2us", "whole period"),
            ("expect vcom.dac[0][0] 1", "no index"), ("i2c write 0x4F 1 256 1", "0 to 255"),
            ("i2c write 0x4F 1 0x100 1", "0 to 255"), ("i2c write 0x4F 1 010 1", "leading zero"),
            ("i2c write 0x4F 1 0x 1", "a byte"), ("i2c write 0x4F 1 2 /3 4", "no mask"),
            ("i2c write 0x4F 0x01 0xfG 0x03 0x04", "0xfG"), ("i2c write 0x4F 0x01 0xGf 0x03 0x04", "0xGf"),
        ):
            with self.subTest(line):
                self.assertRegex(self.vector(VCOM + line + "\n", status=2), rf"t\.vec:2: .*{cause}")

    def test_nothing_runs_before_the_whole_vector_is_checked(self):
        text = self.vector(VCOM + "expect vcom.dac 1\nwiat 1ms\n", "--vcd", "t.vcd", status=2)
        self.assertNotIn("failed", text)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["t.vec"])


class Forms(Case):
    def test_bytes_in_every_form(self):
        for form in (
            "0x21 33 0xFF", "21h 0b00100001 FFh", "0x21*2,255", "0X21 * 2 0xffu", "0x21,\n  0x21,\n  0xFF",
            "{0x21, /* a */ 0x21, 0xFF, }; // end", "{\n0x21, 0x21\n0xFF\n};", "0x21\t0x21\u00a00xFF",
        ):
            with self.subTest(form):
                self.vector(f"{LCD}DATA Lcd {form}\n{CHECK}")

    def test_a_long_list_may_mix_all_forms(self):
        generator = random.Random(1)
        forms = ("0x{:02X}", "0x{:x}", "{}", "{}u", "{:02X}h", "0b{:b}", "0X{:04x}", "{} * 1", "{}*2")
        sent, text = [], ""
        while len(sent) < 9000:
            value = generator.randrange(256 >> generator.randrange(6))
            form = generator.choices(forms, weights=(20, 20, 20, 1, 1, 1, 1, 1, 1))[0]
            text += form.format(value) + generator.choice((" ", " ", ", ", ",", "  ", "\t", " , "))
            sent += [value] * (2 if form.endswith("*2") else 1)
        self.assert_sends(text, sent)

    def test_a_list_of_one_spelling_may_end_in_any_other(self):
        for gap in (" ", ",", ", "):
            for end, last in (("0x7", [7]), ("0x07*2", [7, 7]), ("0x007 9", [7, 9]), ("0x07 #0x08 0x09", [7])):
                with self.subTest(gap=gap, end=end):
                    self.assert_sends(gap.join(["0xfA", "0x09"] * 3 + [end]), [0xFA, 9] * 3 + last)

    def assert_sends(self, text, sent):
        self.vector(f"chip lcd ste2002 bus=serial\nserial write 1 {text}\n", "--events", "t.json")
        events = map(json.loads, (self.folder / "t.json").read_text().splitlines())
        self.assertEqual([event["value"] for event in events if event["type"] == "serial.byte"], sent)

    def test_values_in_every_form(self):
        # 65 / 128 * 10 V / 20 / 24.9 kOhm = 10.197 uA
        for rset in ("24.9k", "24k9", "24900", "24.9 kOhm", "24.9K\u03a9", "2.49e4", "0.0249M"):
            for current in ("10.197uA +-0.01%", "10.197\u00b5A \u00b11nA", "10.197 uA+/-0.01 %", "0.010197MA +- 1nA"):
                with self.subTest((rset, current)):
                    self.vector(f"chip v stvm100 rset = {rset}\nexpect v.iout {current}\n")
        self.vector("chip v stvm100\nexpect v.iout 10.2uA +-0.01%\n", status=1)

    def test_files_in_every_encoding(self):
        text = f"{LCD}wait 5\u00b5s\ndata lcd 33 33 255\n{CHECK}"
        for encoding in ("utf-8-sig", "utf-16", "latin-1"):
            with self.subTest(encoding):
                self.vector(text.replace("\n", "\r\n").encode(encoding))

    def test_an_include_is_relative_to_its_file_and_the_including_one_goes_on(self):
        self.write("sub dir/a.inc", "data lcd 33\ninclude b.inc\ndata lcd 255\n")
        self.write("sub dir/b.inc", "data lcd 33\n")
        self.vector(f'{LCD}include "sub dir/a.inc" # why\n{CHECK}')

    def test_repeats_nest_and_may_be_empty(self):
        self.vector(LCD + "repeat 3\nrepeat 0\ndata lcd 1\nend\nrepeat 4\ndata lcd 1\nend\nend\nexpect lcd.x 12\n")

    def test_a_vector_may_come_from_standard_input(self):
        self.panelsim("run", "-", input=VCOM + "expect vcom.dac 1\n", status=1)


if __name__ == "__main__":
    unittest.main()
