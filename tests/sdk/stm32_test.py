"""Expected values are from the HAL's manual (UM1725), and the reference manuals RM0383 and RM0351."""

import platform
import unittest

from scenes import DEVICE, SERIAL, Scenes

MAP = ("--map", "sce=PB6,sdc=pc7")


class I2c(Scenes):
    program = "stm32"

    def test_fast_mode_is_two_thirds_low(self):
        self.assertEqual(self.scene("fast_mode", DEVICE), set())
        self.assert_clock("scl", 2 * 35 / 0.042, 35 / 0.042)  # CCR = 42 MHz / (3 * 400 kHz)

    def test_ccr_is_rounded_up(self):
        self.assertEqual(self.scene("wide_duty", DEVICE), set())
        self.assert_clock("scl", 16 * 2 / 0.016, 9 * 2 / 0.016)  # 16 MHz / (25 * 400 kHz) is 1.6

    def test_later_families_take_a_timing_register(self):
        self.assertEqual(self.scene("fast_mode", DEVICE, program="stm32l4"), set())
        self.assert_clock("scl", (0x91 + 1 + 2) * 12.5 + 50, (0x29 + 1 + 2) * 12.5 + 50)

    def test_an_address_has_eight_bits(self):
        self.assertIn("i2c.no_device", self.scene("unshifted", DEVICE))
        self.assertIn("without being shifted left", self.report)

    def test_a_scan_is_clean(self):
        self.assertEqual(self.scene("scan", DEVICE), set())

    def test_a_timeout_holds_for_the_whole_transfer_and_leaves_the_bus_busy(self):
        self.assertIn("sdk.timeout", self.scene("i2c_timeout", DEVICE, status=1))
        self.assertRegex(self.report, r"after 12\d of 1025 bytes, which take 92.2 ms")  # 90 us each

    def test_a_stretched_clock_uses_the_timeout_up(self):
        self.assertIn("sdk.timeout", self.scene("stretched", f"{DEVICE} stretch=3ms", status=1))

    def test_a_write_that_a_busy_eeprom_refuses_is_lost_and_no_poll(self):
        for name in ("writes_during_t_w", "dma_during_t_w"):
            self.assertEqual(self.scene(name, "rom eeprom24 size=4096", status=1), {"eeprom24.write_lost"})

    def test_an_interrupt_reads_the_buffer_late_and_busy_may_be_polled(self):
        found = self.scene("i2c_by_interrupt", DEVICE, after="i2c write 0x20 0\ni2c read 0x20 7 9\n")
        self.assertEqual(found, set())

    def test_a_nack_calls_the_error_callback(self):
        self.assertIn("i2c.no_device", self.scene("nack_by_interrupt", DEVICE))

    def test_a_handle_that_was_not_set_up_sends_nothing(self):
        self.assertIn("sdk.refused", self.scene("never_set_up", DEVICE))
        self.assertIn("HAL_I2C_Init()", self.report)


class Spi(Scenes):
    program = "stm32"

    def test_spi1_runs_from_pclk2(self):
        self.assertEqual(self.scene("prescaled", SERIAL, *MAP), set())
        self.assert_clock("sclk", 8 / 0.084, 8 / 0.084)

    def test_a_slave_is_reported_and_then_run_as_a_master(self):
        self.assertEqual(self.scene("left_as_slave", SERIAL, after="expect lcd.x 5\n"), {"sdk.refused"})

    def test_a_wide_word_goes_top_bit_first(self):
        self.scene("wide_words", SERIAL, *MAP)
        self.assertEqual(self.bits(), f"{0x1234:016b}")

    def test_a_timeout_cuts_the_transfer_off(self):
        self.assertEqual(self.scene("spi_timeout", SERIAL, *MAP, status=1), {"sdk.timeout"})
        self.assertAlmostEqual(len(self.bits()), 2000, delta=24)  # 2 ms at 1 MHz

    def test_a_loop_with_no_call_in_it_sees_the_interrupt(self):
        self.assertEqual(self.scene("spins_on_state", SERIAL, *MAP, after="expect lcd.ram[7][127] 0xA5\n"), set())

    def test_dma_takes_its_time(self):
        # 1 ms at 4 MHz is 500 bytes.
        after = "expect lcd.ram[3][100] 0xA5\nexpect lcd.ram[3][120] 0\n"
        self.assertIn("sdk.too_soon", self.scene("waits_too_little", SERIAL, *MAP, after=after, status=1))
        self.assertNotIn("after.vec", self.report)

    def test_even_one_byte_outlasts_the_call(self):
        self.assertIn("sdk.too_soon", self.scene("one_hasty_byte", SERIAL, *MAP, status=1))

    def test_a_masked_interrupt_waits(self):
        self.assertEqual(self.scene("masks_interrupts", SERIAL, *MAP), set())

    def test_a_write_comes_after_the_interrupt_that_was_due(self):
        self.assertEqual(self.scene("writes_after_the_interrupt", SERIAL, *MAP), set())

    def test_busy_that_is_ignored_is_reported(self):
        self.assertEqual(self.scene("ignores_busy", SERIAL, *MAP), {"sdk.refused"})


class Pins(Scenes):
    program = "stm32"

    def reset_pulse(self, *flags, status):
        self.scene("pulses_and_delays", SERIAL, "--map", "lcd.res=PA9", *flags, status=status)
        (fall, _), (rise, _) = self.changes("lcd.res")[-2:]
        return rise - fall

    def test_a_call_costs_the_stated_time(self):
        self.assertEqual(self.reset_pulse(status=1), 100)
        self.assertEqual(self.reset_pulse("--call-time", "6us", status=0), 6000)

    def test_the_map_is_suggested_in_the_vendors_names(self):
        self.assertIn("linux.unwired", self.scene("commands_and_data", SERIAL))
        self.assertIn("--map sdc=PC7,sce=PB6", self.report)

    def test_a_select_on_no_pin_is_moved_by_the_controller(self):
        found = self.scene("commands_and_data", SERIAL, "--map", "sdc=PC7", after="expect lcd.ram[0][0] 0x20\n")
        self.assertEqual(found, set())

    def test_a_pin_that_no_port_has_is_refused(self):
        for pin in ("PB16", "PZ1", "GP64", "PB"):
            self.scene("scan", DEVICE, "--map", f"sdc={pin}", status=2)
            self.assertIn("such as PB6", self.report)


class Beside(Scenes):
    program = "stm32"

    def test_a_uart_takes_ten_bits_a_byte_and_a_timeout_cuts_it_off(self):
        self.scene("prints", DEVICE)
        self.assertIn("<abc>|", self.report)

    def test_a_timer_counts_once_it_is_started_and_wraps(self):
        self.scene("counts_microseconds", DEVICE)


class Loops(Scenes):
    program = "stm32"

    @unittest.skipUnless(platform.machine() == "x86_64", "only that processor's jumps are known")
    def test_an_empty_loop_lets_the_time_pass(self):
        self.scene("halts", DEVICE, "--until", "3600s")
        self.assertIn("the time limit", self.report)

    def test_a_long_computation_is_no_empty_loop(self):
        self.scene("counts_for_long", DEVICE, "--until", "3600s")
        self.assertIn("counted", self.report)


if __name__ == "__main__":
    unittest.main()
