"""The Verilator adapter. Usage: test_verilator.py MODELS [EXAMPLE]"""

import re
import subprocess
import sys
import unittest

MODELS, *EXAMPLE = sys.argv[1:]
# Each model's precision, as a power of ten.
PRECISION = {"ps": -12, "ns": -9, "coarse": -8, "fs": -15, "mixed": -11, "overridden": -9}
PRECISION["any_chip"] = -12  # the same bench, with panelsim_any_chip for each part


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False)


def values(result, name):
    return [float(value) for value in re.findall(rf"^{name} (\S+)$", result.stdout, re.M)]


class Neighbours(unittest.TestCase):
    def test_only_two_chips_on_one_sda_conflict(self):
        self.assertEqual(values(run(MODELS, "neighbours", "+shared"), "conflicts"), [1, 1, 0])
        self.assertEqual(values(run(MODELS, "neighbours"), "conflicts"), [0, 0, 0])

    def test_all_acknowledge_but_the_one_whose_scl_s_is_low_from_the_start(self):
        result = run(MODELS, "neighbours")
        self.assertEqual(values(result, "acks"), [0b110, 0b110])
        self.assertEqual(re.findall(r"(\w+)\.chip.*since scl_s is low", result.stdout), ["stalled"])


class Scenarios:
    """These hold under every timescale."""

    def play(self, *scenarios):
        return run(MODELS, self.model, *(f"+{scenario}" for scenario in scenarios))

    def clean(self, scenario):
        result = self.play(scenario)
        self.assertNotRegex(result.stdout, "%Warning|%Error")
        self.assertEqual(result.returncode, 0, result.stderr)
        return result

    def test_the_chips_leave_the_designs_precision_alone(self):
        self.assertEqual(values(self.clean("nothing"), "precision"), [PRECISION[self.model]])

    def test_chips_share_a_bus_at_the_shortest_legal_times(self):
        result = self.clean("shared_bus")
        self.assertEqual(values(result, "ram"), [0xA5])
        self.assertEqual(values(result, "read"), [0x54])

    def test_the_ack_comes_as_the_spike_filter_ends(self):
        (delay_ns,) = values(self.clean("shared_bus"), "pulled_after")
        self.assertGreaterEqual(delay_ns, 50)
        self.assertLessEqual(delay_ns, 50.001 + 10 ** (PRECISION[self.model] + 9))

    def test_t_w_lasts_100_ms(self):
        result = self.clean("eeprom")
        self.assertEqual(values(result, "acknowledged"), [1, 0, 1])
        self.assertEqual(values(result, "eeprom"), [42])

    def test_bsyflg_rises_while_no_input_moves(self):
        (busy_ns,) = values(self.play("blank"), "busy_for")
        self.assertAlmostEqual(busy_ns * 72e3 / 1e9, 128 * 13 + 1.5, delta=0.51)

    def test_sout_and_db_carry_the_address_and_are_then_released(self):
        result = self.clean("read_back")
        read = [values(result, name) for name in ("serial", "sout", "parallel", "db")]
        self.assertEqual(read, [[0x3D << 1], [1], [0x3E << 1], [0xFF]])

    def test_wpn_switches_scl_s_in(self):
        result = self.clean("switched_clock")
        self.assertEqual(values(result, "wpp")[-1], 0)
        self.assertEqual(values(result, "dac"), [0x10])

    def test_a_violation_is_measured_and_stops_the_run(self):
        result = self.play("short_low")
        self.assertRegex(result.stdout, r"%Error: .*timed\.st\..*1\.29 us.*\[i2c\.t_low\]")
        self.assertNotIn("ended", result.stdout)
        self.assertEqual(result.returncode, 1)


for name in PRECISION:
    globals()[name] = type(name, (Scenarios, unittest.TestCase), {"model": name})


class Reports(unittest.TestCase):
    def test_a_waived_error_is_shown_once_and_counted_at_the_end(self):
        result = run(MODELS, "ns", "+short_low", "+waived")
        before, after = result.stdout.split("ended")
        self.assertEqual(len(re.findall(r"note: .*waived: .*\[i2c\.t_low\]", before)), 1)
        self.assertIn("19 times in all [i2c.t_low]", after)  # two bytes and the STOP
        self.assertEqual(result.returncode, 0)

    def test_described_wires_are_checked(self):
        result = run(MODELS, "ns", "+short_low", "+weak", "+waived")
        self.assertRegex(result.stdout, r"SCL rises in 398.2 ns .*\[i2c\.t_r\]")

    def test_what_stands_at_the_end_is_reported_then(self):
        before, after = run(MODELS, "ns", "+wrong_bias").stdout.split("ended")
        self.assertNotIn("ste2002.bias", before)
        self.assertRegex(after, r"%Warning: .*\[ste2002\.bias\]")

    def test_a_final_block_can_ask_for_the_verdict(self):
        self.assertEqual(values(run(MODELS, "ns"), "passed"), [1])
        self.assertEqual(values(run(MODELS, "ns", "+short_low"), "passed"), [0])

    def test_a_setting_is_judged_at_once(self):
        self.assertIn("[vcom.supply]", run(MODELS, "ns", "+hot").stdout)

    def test_bad_input_is_fatal(self):
        for scenario, cause in [("+bad_probe", "'vcom'"), ("+bad_pixel", "128 by 65")]:
            result = run(MODELS, "ns", scenario)
            self.assertIn(cause, result.stdout)
            self.assertEqual(result.returncode, 1)


class AnyChip(unittest.TestCase):
    def test_a_chip_pulls_scl_for_the_whole_bus(self):
        result = run(MODELS, "any_chip", "+switched_clock")
        self.assertEqual(values(result, "scl_falls"), [19])  # two bytes and the STOP

    def test_a_wrong_part_or_pin_is_fatal_and_named(self):
        result = run(MODELS, "miswired")
        self.assertEqual(result.returncode, 1)
        for message in [
            "no_part.*names no part",
            "wrong_part.*did you mean 'ste2002'",
            "wrong_pin.*unknown pin 'wpn'",
            "wrong_way.wp is an input",
            "twice.wp is connected twice",
        ]:
            self.assertRegex(result.stdout, message)


class Twins(unittest.TestCase):
    def test_the_short_way_gives_the_plain_ways_levels_and_reports(self):
        for seed in range(1, 4):
            lines = run(MODELS, "twins", f"+seed={seed}").stdout.splitlines()
            for bus in ("i2c", "serial", "parallel"):
                quick, plain = (
                    [line.replace(name, "") for line in lines if name in line]
                    for name in (f"twins.{bus}.quick", f"twins.{bus}.plain")
                )
                self.assertEqual(quick, plain)
                self.assertGreater(sum("shows" in line for line in plain), 10)
                self.assertGreater(sum("note" in line for line in plain), 3)


class WithoutTiming(unittest.TestCase):
    def test_a_polled_chip_answers(self):
        result = run(MODELS, "polled", "+poll")
        self.assertEqual((values(result, "acknowledged"), result.returncode), ([1], 0))

    def test_a_chip_that_nobody_polls_says_so(self):
        result = run(MODELS, "polled")
        self.assertIn("--timing", result.stdout)
        self.assertEqual(result.returncode, 1)


@unittest.skipUnless(EXAMPLE, "the examples are not built")
class Example(unittest.TestCase):
    def test_the_hasty_master_fails_the_run_unless_waived(self):
        result = run(*EXAMPLE, "+no_waiver")
        self.assertRegex(result.stdout, r"%Error: .*hasty\.lcd.*20 ns.*30 ns.*\[serial\.t_s4\]")
        self.assertNotEqual(result.returncode, 0)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
