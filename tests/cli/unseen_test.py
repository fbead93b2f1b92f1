"""When nothing is visible, the report names the byte that made it so, and no other."""

import re
import unittest

from program import LCD, SET_UP, Case

DRAW = "data lcd 0x3C*1152\n"
SHOWN = LCD + SET_UP + DRAW + "cmd lcd 0x0C\n"  # four lines
NEVER = "no picture earlier in the run"


class History(Case):
    def reason(self, text, status=0):
        return re.search("nothing is visible on lcd: (.*)", self.vector(text, status=status))[1]

    def test_what_took_a_picture_away_is_named_with_its_line(self):
        for step, cause in (
            ("cmd lcd 0x08", "command 0x08"), ("cmd lcd 0x25", "command 0x25"), ("reset lcd", "the reset"),
            ("cmd lcd 0x22 0x01", "the reset"), ("power lcd off", "the power cut"), ("cmd lcd 0x10", "command 0x10"),
            ("cmd lcd 0x21 0x81", "command 0x81"), ("cmd lcd 0x01", "command 0x01"),
            ("data lcd 0*1152", "data byte 0x00"), ("set lcd.vth 2V", "the change of vth"),
        ):
            with self.subTest(step):
                reason = self.reason(f"{SHOWN}{step}\nwait 30ms\n")
                self.assertRegex(reason, rf"{cause} at t.vec:5 \(.*with a picture, until then$")

    def test_one_unseen_byte_is_in_the_singular(self):
        for part, words in (("ste2002", "1 byte of RAM data and never showed it:"),
                            ("pcd8544", "1 byte of RAM data and never showed it:"), ("ssd1306", "1 byte was drawn")):
            self.assertIn(words, self.vector(f"chip lcd {part}\nreset lcd\nwait 1ms\ndata lcd 0x3C\n"))

    def test_bytes_after_the_harm_are_not_blamed(self):
        self.assertNotIn("t.vec:6", self.reason(SHOWN + "cmd lcd 0x08\ncmd lcd 0x08 0x20 0x85\n"))
        self.assertNotIn("t.vec:6", self.reason(SHOWN + "cmd lcd 0x21 0x81\ncmd lcd 0x05 0x13\n"))

    def test_the_wrong_register_is_blamed_and_not_the_byte_that_showed_it(self):
        for set_up, blamed in (
            ("0x21 0x12 0x85 0x20 0x05 0x17", "VOP as set by command 0x85"),
            ("0x21 0x12 0xE6 0x20 0x06 0x17", "PRS as set by command 0x06"),
            ("0x21 0x17 0xE6 0x20 0x05 0x17", "BS as set by command 0x17"),
            ("0x21 0x12 0xE6 0x20 0x05 0x11", "CP as set by command 0x11"),
            ("0x21 0x12 0xE6 0x20 0x05", "CP as set by power-up"),
            ("0x21 0x12 0xE6 0x20 0x17", "PRS as set by power-up"),
        ):
            with self.subTest(blamed):
                self.assertRegex(self.reason(f"{LCD}cmd lcd {set_up}\n{DRAW}cmd lcd 0x0C\n"), f"{blamed}.*{NEVER}")

    def test_0x0c_on_page_1_is_blamed_only_if_it_can_have_been_meant_for_page_0(self):
        self.assertIn("command 0x0C at t.vec:3", self.reason(LCD + SET_UP + "cmd lcd 0x21 0x0C\n"))
        self.assertNotIn("0x0C", self.reason(LCD + SET_UP + "cmd lcd 0x21 0x0C 0x12 0x20\n"))
        self.assertNotIn("0x0C", self.reason(LCD + SET_UP + "cmd lcd 0x21 0x0C 0x20 0x0C 0x08\n"))


class LeftOff(Case):
    def test_an_orderly_shutdown_is_clean(self):
        for steps in (
            "cmd lcd 0x08\ndata lcd 0*1152\ncmd lcd 0x24\n", "cmd lcd 0x24\ndata lcd 0*1024\n",
            "cmd lcd 0x0D 0x08\ndata lcd 0xFF*1152\n", "cmd lcd 0x08 0x01\nwait 28ms\ncmd lcd 0x24\npin lcd.res 0\n",
        ):
            with self.subTest(steps):
                self.assertNotIn("left_off", self.vector(SHOWN + steps, "--strict"))

    def test_it_stands_on_the_command_that_switched_off_and_repeats_no_byte(self):
        text = self.vector(SHOWN + "cmd lcd 0x08\ndata lcd 0x7E*1152\nwait 1s\n", "--strict", status=1)
        self.assertRegex(text, r"^t.vec:5: warning: .*left_off\]\n  at 2\d\.\d+ ms")
        self.assertNotIn("send", text)

    def test_it_asks_only_for_what_is_missing(self):
        for text, missing in ((LCD + SET_UP + DRAW, "0x0C"), (LCD + SET_UP + "cmd lcd 0x3C 0x0C\n" + DRAW, "0x38")):
            self.assertIn(f"; send {missing} [ste2002.left_off]", self.vector(text))

    def test_a_reset_after_the_set_up_is_named(self):
        text = self.vector(LCD + SET_UP + DRAW + "reset lcd\n")
        self.assertRegex(text, r"^t.vec:4: warning: .*left_off\]\n.*\n  reset the chip first")


class CutShort(Case):
    def test_it_leads_and_nobody_is_told_to_clear_the_ram(self):
        banks = "".join(f"cmd lcd 0x80 {0x40 + bank}\ndata lcd 0x18*31\n" for bank in range(9))
        text = self.vector("chip lcd ste2002\n" + SET_UP + banks + "cmd lcd 0x0C\n")
        self.assertRegex(text, r"^t.vec:4: note: .* stops at 32 bytes")
        self.assertNotIn("clear RAM", text)


if __name__ == "__main__":
    unittest.main()
