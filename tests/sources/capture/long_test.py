#!/usr/bin/python3 -B
"""Beyond its first samples, a capture's plain stretches take a way of their own to the board."""

import random
import unittest

from program import Case

WIRES = {"scl": "!", "sda": '"', "res": "#", "led": "$"}


def i2c_levels(choose, transfers):
    """Pairs of SCL and SDA: writes to an STE2002's RAM, all acknowledged."""
    for _ in range(transfers):
        yield from ((1, 1), (1, 0))
        sda = 0
        for byte in (0x78, 0x40, *choose.randbytes(40)):
            for bit in f"{byte:08b}0":
                yield 0, sda
                sda = int(bit)
                yield from ((0, sda), (1, sda))
        yield from ((0, 0), (1, 0), (1, 1))


def changes(seed, high):
    """A list for each time. Now and then a reset, an x, a short phase or another wire's edge."""
    choose = random.Random(seed)
    now, tick = {}, 0
    for scl, sda in i2c_levels(choose, 70):
        levels = {"scl": high if scl else "0", "sda": high if sda else "0", "res": "1", "led": now.get("led", "0")}
        if choose.random() < 1 / 9000:
            levels[choose.choice(("res", "sda"))] = choose.choice("0x")
        if choose.random() < 1 / 50:
            levels["led"] = choose.choice("01z")
        tick += 2000 if choose.random() > 1 / 5000 else 300
        yield tick, [level + WIRES[wire] for wire, level in levels.items() if now.get(wire) != level]
        now = levels


class Long(Case):
    def replay(self, indent, lists, *flags):
        head = "".join(f"$var wire 1 {code} {wire} $end\n" for wire, code in WIRES.items())
        body = "".join(f"{indent}#{tick} {' '.join(words)}\n" for tick, words in lists)
        self.write("t.vcd", f"$timescale 1ns $end\n{head}$enddefinitions $end\n{body}")
        said = self.panelsim("replay", "t.vcd", "--chip", "lcd ste2002", "--events", "t.jsonl", *flags, status=1)
        return said, self.read("t.jsonl").splitlines()

    def test_it_gives_the_events_and_the_report_of_times_that_do_not_begin_their_lines(self):
        for seed, high, flags in ((1, "1", ()), (2, "z", ()), (3, "1", ("--timescale", "999ps"))):
            with self.subTest(seed):
                lists = list(changes(seed, high))
                said, events = self.replay("", lists, *flags)
                general_said, general_events = self.replay(" ", lists, *flags)
                self.assertEqual(said, general_said)
                self.assertTrue(events == general_events)
                self.assertGreater(len(events), 2000)


if __name__ == "__main__":
    unittest.main()
