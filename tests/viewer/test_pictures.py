"""The viewer without a display: screenshots, animations and refusals."""

import unittest

from PIL import Image
from viewing import BLOCKS, BOTH_BLOCKS, EXAMPLES, FIRST_BLOCK, LINES, NO_DISPLAY, WIDTH
from viewing import ViewerTest, dark_pixels, find_glass, shown_pixels


class Pictures(ViewerTest):
    def screenshot(self, *arguments, **more):
        result = self.panelsim("view", *arguments, "--screenshot", "shot.png", **more)
        self.assertEqual(result.returncode, 0, result.stderr)
        with Image.open(self.folder / "shot.png") as picture:
            return picture.copy()

    def gif(self, *flags):
        result = self.panelsim("view", "blocks.vec", "--gif", "out.gif", *flags)
        self.assertEqual(result.returncode, 0, result.stderr)
        return Image.open(self.folder / "out.gif")

    def assert_refused(self, arguments, words, **more):
        result = self.panelsim("view", *arguments, **more)
        self.assertEqual(result.returncode, 2)
        self.assertIn(words, result.stderr)
        self.assertFalse((self.folder / "shot.png").exists())

    def test_a_screenshot_shows_the_frame_at_that_time(self):
        for time, expected in (("1ms", set()), ("5ms", FIRST_BLOCK), ("15ms", BOTH_BLOCKS)):
            shot = self.screenshot("blocks.vec", "--at", time, "--glass", "logical")
            self.assertEqual(shown_pixels(shot), expected, time)

    def test_every_pixel_of_the_panel_is_in_its_place_at_any_size(self):
        for size in ((640, 360), (640, 720), (960, 1080), (1280, 720), (1000, 1400), (3840, 2160)):
            shot = self.screenshot("blocks.vec", "--glass", "logical", "--size", "%dx%d" % size)
            self.assertEqual(shot.size, size)
            self.assertEqual(shown_pixels(shot), BOTH_BLOCKS, size)

    def test_a_chosen_pixel_has_its_pads_plotted(self):
        def plots(pixel):
            shot = self.screenshot("blocks.vec", "--pixel", pixel, "--glass", "logical")
            return shot.crop((90, 470, 370, 630)).convert("RGB")

        dark, clear = plots("66,35"), plots("100,35")
        self.assertIn((0xF5, 0xC3, 0x5B), dark.getdata())
        self.assertNotEqual(dark.tobytes(), clear.tobytes())
        self.assertEqual(plots("101,35").tobytes(), clear.tobytes())

    def test_a_failed_frame_marks_the_pixels_that_differ(self):
        def marked(shot, colour):
            left, top, size = find_glass(shot)
            places = ((x, y) for x in range(WIDTH) for y in range(LINES))
            dots = shot.load()
            return {(x, y) for x, y in places if dots[left + x * size, top + y * size] == colour}

        self.panelsim("run", "blocks.vec", "--frame", "frame.pbm")
        moved = BLOCKS.replace("0x44 0xC0", "0x44 0xC1") + "expect frame lcd frame.pbm\n"
        (self.folder / "moved.vec").write_text(moved)
        shot = self.screenshot("moved.vec", "--glass", "logical").convert("RGB")
        self.assertEqual(marked(shot, (0xE0, 0x20, 0x2E)), {(72, y) for y in range(32, 40)})
        self.assertEqual(marked(shot, (0x2F, 0x7B, 0xFF)), {(64, y) for y in range(32, 40)})
        earlier = self.screenshot("moved.vec", "--glass", "logical", "--at", "100ms").convert("RGB")
        self.assertEqual(marked(earlier, (0xE0, 0x20, 0x2E)), set())

    def test_strict_shows_a_warning_as_a_failure(self):
        def has_red(*flags):
            shot = self.screenshot("warns.vec", *flags).convert("RGB")
            return (0xFF, 0x73, 0x69) in shot.getdata()

        set_up = BLOCKS.splitlines(keepends=True)[1]
        (self.folder / "warns.vec").write_text(f"chip lcd ste2002\n{set_up}wait 1s\n")
        self.assertFalse(has_red())
        self.assertTrue(has_red("--strict"))

    def test_half_a_screen_is_shared_between_the_panel_and_the_ram(self):
        for size, pixel in (("960x1080", 4), ("640x720", 2)):
            shot = self.screenshot("blocks.vec", "--glass", "logical", "--size", size)
            self.assertEqual(find_glass(shot)[2], pixel)

    def test_diagnostics_do_not_hide_the_traffic_on_the_timeline(self):
        text = "chip lcd ssd1306 bus=i2c\nclock i2c 800kHz\nrepeat 900\ncmd lcd 0xE3\nend\n"
        (self.folder / "fast.vec").write_text(text)
        strip = self.screenshot("fast.vec").convert("RGB").crop((700, 670, 710, 692)).getdata()
        self.assertIn((0xFF, 0x73, 0x69), strip)
        self.assertGreaterEqual(sum(green > max(red, blue) + 20 for red, green, blue in strip), 60)

    def test_a_picture_needs_a_source(self):
        self.assert_refused(["--screenshot", "shot.png"], "SOURCE")

    def test_a_pixel_must_be_in_the_frame(self):
        for pixel in ("128,0", "0,65", "-1,0", "3", "3,", ",3", "3,4x"):
            arguments = ("blocks.vec", "--screenshot", "shot.png", "--pixel", pixel)
            self.assert_refused(arguments, "from 0,0 to 127,64")

    def test_the_optical_panel_follows_the_frame_late(self):
        with self.gif("--glass", "optical", "--from", "15ms") as film:
            self.assertEqual(dark_pixels(film, 0, 0, 4), set())
            film.seek(film.n_frames - 1)
            self.assertEqual(dark_pixels(film, 0, 0, 4), BOTH_BLOCKS)

    def test_a_gif_plays_its_span_in_four_seconds(self):
        with self.gif("--glass", "logical", "--from", "5ms", "--to", "15ms") as film:
            self.assertEqual(dark_pixels(film, 0, 0, 4), FIRST_BLOCK)
            length = 0
            for frame in range(1, film.n_frames):
                length += film.info["duration"]
                film.seek(frame)
            self.assertEqual(length, 4000)
            self.assertEqual(dark_pixels(film, 0, 0, 4), BOTH_BLOCKS)

    def test_our_own_vcd_brings_its_chips(self):
        self.panelsim("run", "blocks.vec", "--vcd", "blocks.vcd")
        shot = self.screenshot("blocks.vcd", "--at", "5ms", "--glass", "logical")
        self.assertEqual(shown_pixels(shot), FIRST_BLOCK)

    def test_a_capture_plays_between_before_and_after(self):
        lines = BLOCKS.splitlines(keepends=True)
        (self.folder / "before.vec").write_text(lines[1])
        (self.folder / "middle.vec").write_text(lines[0] + lines[2] + lines[3])
        (self.folder / "after.vec").write_text(lines[5] + lines[6])
        self.panelsim("run", "middle.vec", "--vcd", "middle.vcd")
        board = ("--chip", "lcd ste2002 ram=zero", "--before", "before.vec", "--after", "after.vec")
        shot = self.screenshot("middle.vcd", *board, "--glass", "logical")
        self.assertEqual(shown_pixels(shot), BOTH_BLOCKS)

    def test_a_vector_can_come_from_standard_input(self):
        shot = self.screenshot("-", "--glass", "logical", input=BLOCKS)
        self.assertEqual(shown_pixels(shot), BOTH_BLOCKS)

    def test_one_byte_is_all_that_is_wrong_with_the_example(self):
        for name in ("thermometer.vec", "thermometer.pbm", "thermometer-screen.inc"):
            (self.folder / name).write_bytes((EXAMPLES / name).read_bytes())
        self.assertEqual(self.panelsim("run", "thermometer.vec").returncode, 1)
        vector = self.folder / "thermometer.vec"
        vector.write_text(vector.read_text().replace("0x45 0xA0", "0x43 0xA0"))
        self.assertEqual(self.panelsim("run", "--strict", "thermometer.vec").returncode, 0)

    def test_a_bad_source_gets_the_message_of_run(self):
        (self.folder / "bad.vec").write_text("chip lcd ste2002\nwiat 1ms\n")
        (self.folder / "empty.vec").write_text("# nothing\n")
        for name in ("bad.vec", "empty.vec", "absent.vec"):
            message = self.panelsim("run", name).stderr.splitlines()[0]
            self.assertIn(name, message)
            self.assert_refused([name], message)
            self.assert_refused([name, "--screenshot", "shot.png"], message)

    def test_without_a_display_it_names_screenshot(self):
        self.assert_refused(["blocks.vec"], "no display")
        self.assert_refused(["blocks.vec"], "--screenshot")

    def test_bad_flags_are_refused_with_their_name(self):
        for flag, value in (
            ("--at", "5"),
            ("--size", "99x99"),
            ("--size", "1280"),
            ("--font", "No Such Font"),
            ("--font", "blocks.vec"),
            ("--show", "lcdd"),
            ("--set", "lcdd.temp=60C"),
            ("--gif", "out.png"),
        ):
            self.assert_refused(["blocks.vec", "--screenshot", "shot.png", flag, value], flag)

    def test_without_a_font_it_says_what_to_install(self):
        (self.folder / "fonts.conf").write_text("<fontconfig><cachedir>.</cachedir></fontconfig>")
        env = {**NO_DISPLAY, "FONTCONFIG_FILE": str(self.folder / "fonts.conf")}
        self.assert_refused(["blocks.vec", "--screenshot", "shot.png"], "fonts-dejavu", env=env)

    def test_a_screenshot_never_replaces_an_expected_frame(self):
        self.panelsim("run", "blocks.vec", "--frame", "frame.png")
        frame = (self.folder / "frame.png").read_bytes()
        (self.folder / "check.vec").write_text("include blocks.vec\nexpect frame lcd frame.png\n")
        self.assert_refused(["check.vec", "--screenshot", "frame.png"], "frame.png")
        self.assertEqual((self.folder / "frame.png").read_bytes(), frame)


if __name__ == "__main__":
    unittest.main()
