"""The real window, on an X server of our own, with real key presses and clicks.

The title gives the source line and the time; the rest is read off the screen."""

import os
import re
import signal
import time
from pathlib import Path

from desktop import PATIENCE, SECONDS, DesktopTest, main
from PIL import Image
from viewing import BACKDROP, BLOCKS, BOTH_BLOCKS, EXAMPLES, FIRST_BLOCK
from viewing import dark_pixels, find_glass, shown_pixels

ENDLESS = "chip lcd ste2002\nrepeat 200000\ndata lcd 0x55*1024\nend\n"
WARNING_INK, NOTE_INK = (0xF5, 0xA0, 0x4B), (0xA3, 0xAD, 0xBD)
SELECTED = (0x24, 0x40, 0x5F)
BYTE = 9 / 400e3
# In a window of 1280 by 720.
START_BUTTON, NEXT_LINE_BUTTON, NEXT_DIAGNOSTIC_BUTTON = (20, 19), (641, 19), (851, 19)
TIMELINE_LEFT, TIMELINE_RIGHT, TIMELINE_Y = 168, 1261, 686


def has_red(picture):
    return any(red > 200 and green < 130 for red, green, _ in picture.getdata())


class Window(DesktopTest):
    def setUp(self):
        super().setUp()
        self.start("blocks.vec", "--glass", "logical")
        self.wait_for_title("^blocks.vec")

    def start(self, *arguments):
        self.launch("view", *arguments)

    def restart(self, *arguments):
        self.tearDown()
        self.start(*arguments)

    def tearDown(self):
        if self.viewer.returncode is None:
            self.keys("q")
            self.assertEqual(self.viewer.wait(PATIENCE), 0)

    def cursor(self):
        line, number, unit = self.wait_for_title(r":(\d+) at ([\d.]+) (\w+) ").groups()
        return int(line), float(number) * SECONDS[unit]

    def wait_for_line(self, line):
        self.wait_for(lambda: self.cursor()[0] == line)
        return self.cursor()[1]

    def wait_for_time(self, seconds, tolerance=2e-8):
        self.wait_for(lambda: abs(self.cursor()[1] - seconds) <= tolerance)

    def test_keys_step_both_ways(self):
        self.keys("Home", "Down", "Down", "Down")
        end_of_line = self.wait_for_line(4)
        self.wait_for_picture(FIRST_BLOCK)
        self.keys("Left")
        self.wait_for(lambda: self.cursor()[1] < end_of_line)
        last_byte = self.cursor()[1]
        self.keys("Left", "shift+b")
        self.wait_for_time(last_byte - 2 * BYTE)
        self.wait_for_picture({(x, y) for x, y in FIRST_BLOCK if x < 6})
        self.keys("Right", "f")
        self.wait_for_time(last_byte - BYTE + 1 / 75)
        self.keys("shift+f", "e")
        self.wait_for_time(last_byte - BYTE + 0.45 / 400e3, 1e-7)  # SCL is high for 45 %
        self.keys("t", "t")
        self.wait_for_line(6)
        self.keys("d")
        self.wait_for_line(9)
        self.keys("d")
        self.wait_for_line(11)

    def test_a_click_on_a_pixel_goes_to_the_byte_that_wrote_it(self):
        self.wait_for_picture(BOTH_BLOCKS)
        left, top, size = find_glass(self.screen())
        self.click((left + 66 * size + 1, top + 35 * size + 1))
        self.wait_for_line(7)
        self.xdotool("mousemove", 1000, 710)
        self.wait_for_picture({(x, y) for x, y in BOTH_BLOCKS if x <= 66})

    def test_a_right_click_on_a_pixel_plots_its_pads_and_leaves_the_cursor(self):
        def plotted():
            return (0x72, 0xD3, 0x9C) in self.screen().crop((90, 470, 115, 540)).getdata()

        self.wait_for_picture(BOTH_BLOCKS)
        before = self.cursor()
        self.assertFalse(plotted())
        left, top, size = find_glass(self.screen())
        self.xdotool("mousemove", left + 66 * size + 1, top + 35 * size + 1, "click", 3)
        self.wait_for(plotted)
        self.assertEqual(self.cursor(), before)

    def test_buttons_and_the_timeline_move_the_cursor(self):
        end = self.wait_for_line(12)
        for button in (START_BUTTON, NEXT_LINE_BUTTON, NEXT_LINE_BUTTON):
            self.click(button)
        self.wait_for_line(3)
        self.click(NEXT_DIAGNOSTIC_BUTTON)
        self.wait_for_line(9)
        length = TIMELINE_RIGHT - TIMELINE_LEFT
        self.xdotool("mousemove", TIMELINE_LEFT + length // 2, TIMELINE_Y, "mousedown", 1)
        self.wait_for_time(end / 2, end / 200)
        self.xdotool("mousemove", TIMELINE_LEFT + length // 4, 400, "mouseup", 1)
        self.wait_for_time(end / 4, end / 200)

    def test_it_runs_to_a_time_and_to_a_condition(self):
        self.go_to("5ms")
        self.wait_for_time(5e-3)
        self.go_to("lcd.x > 67")
        self.wait_for_picture({(x, y) for x, y in BOTH_BLOCKS if x <= 67})

    def test_it_plays_both_ways(self):
        end = self.wait_for_line(12)
        self.keys("greater", "greater", "greater", "BackSpace")
        self.wait_for_time(0)
        self.keys("space")
        self.wait_for_time(end)

    def test_the_help_covers_the_window_until_escape(self):
        self.wait_for_picture(BOTH_BLOCKS)
        left, top, _ = find_glass(self.screen())
        self.keys("question")
        self.wait_for(lambda: self.screen().convert("L").getpixel((left + 50, top)) < 128)
        self.keys("Escape")
        self.wait_for(lambda: self.screen().convert("L").getpixel((left + 50, top)) > 128)

    def test_it_saves_pictures_and_never_over_a_file(self):
        (self.folder / "blocks-1.png").write_text("mine")
        self.go_to("5ms")
        self.keys("bracketleft", "End", "bracketright", "s", "g")
        self.wait_for((self.folder / "blocks-1.gif").exists)
        self.assertEqual((self.folder / "blocks-1.png").read_text(), "mine")
        with Image.open(self.folder / "blocks-2.png") as window:
            self.assertEqual(shown_pixels(window), BOTH_BLOCKS)
        with Image.open(self.folder / "blocks-1.gif") as film:
            self.assertEqual(dark_pixels(film, 0, 0, 4), FIRST_BLOCK)

    def test_it_reloads_a_changed_file_and_outlives_a_bad_one(self):
        source, draft = self.folder / "blocks.vec", self.folder / "draft"
        self.wait_for_picture(BOTH_BLOCKS)
        status_bar = (0, 698, 900, 720)
        source.write_text("wiat 1ms\n")
        self.wait_for(lambda: has_red(self.screen().crop(status_bar)))
        self.assertEqual(shown_pixels(self.screen()), BOTH_BLOCKS)
        draft.write_text("".join(BLOCKS.splitlines(keepends=True)[:5]))
        os.replace(draft, source)
        self.wait_for_line(5)
        self.wait_for_picture(FIRST_BLOCK)

    def test_a_clicked_pixel_stays_on_the_optical_glass(self):
        self.wait_for_picture(BOTH_BLOCKS)
        glass = find_glass(self.screen())
        left, top, size = glass
        self.keys("o")
        self.click((left + 66 * size + 1, top + 35 * size + 1))
        self.wait_for_line(7)
        self.xdotool("mousemove", 1000, 710)
        written = {(x, y) for x, y in BOTH_BLOCKS if x <= 66}
        self.wait_for(lambda: dark_pixels(self.screen(), *glass) == written)
        self.keys("Right")
        written = {(x, y) for x, y in BOTH_BLOCKS if x <= 67}
        self.wait_for(lambda: dark_pixels(self.screen(), *glass) == written)
        self.go_to("12ms")  # a time shows the glass as it is then
        self.wait_for(lambda: dark_pixels(self.screen(), *glass) == set())

    def test_a_pixel_that_was_drawn_before_the_display_was_on_stays_in_grey(self):
        late = BLOCKS.replace(" 0x17 0x0C", " 0x17").replace("cmd lcd 0x4F", "cmd lcd 0x0C 0x4F")
        (self.folder / "late.vec").write_text(late)
        self.restart("late.vec", "--glass", "logical")
        self.wait_for_picture(BOTH_BLOCKS)
        left, top, size = find_glass(self.screen())
        self.click((left + 7 * size + 1, top + 7 * size + 1))
        self.wait_for_line(4)
        self.xdotool("mousemove", 1000, 710)

        def grey_pixels():
            window = self.screen()
            glass = find_glass(window)
            return glass and dark_pixels(window, *glass, 160) - dark_pixels(window, *glass)

        self.wait_for(lambda: grey_pixels() == FIRST_BLOCK)

    def test_a_search_from_the_end_goes_on_from_the_start(self):
        self.go_to("lcd.y == 4")
        self.wait_for_line(6)
        self.enter("/21 12")
        self.wait_for_line(2)
        self.keys("ctrl+f")
        self.enter("set y")
        self.wait_for_line(6)
        self.keys("n")
        self.wait_for_line(9)

    def test_panes_can_be_resized_hidden_and_restored(self):
        def panel_width():
            return self.screen().crop((6, 45, 1280, 46)).tobytes().index(bytes(BACKDROP)) // 3

        self.wait_for_picture(BOTH_BLOCKS)
        usual = panel_width()
        self.xdotool("mousemove", usual + 9, 200, "mousedown", 1, "mousemove", usual - 91, 200)
        self.xdotool("mouseup", 1, "mousemove", 1000, 710)
        self.wait_for(lambda: abs(panel_width() - (usual - 100)) <= 1)
        self.keys("2", "3")
        self.wait_for(lambda: panel_width() == 1268)
        self.keys("9")
        self.wait_for(lambda: panel_width() == usual)

    def test_the_present_line_stays_in_sight_when_the_window_shrinks(self):
        (self.folder / "short.vec").write_text("chip lcd ste2002\n" + "wait 1ms\n" * 6)
        self.restart("short.vec")
        self.wait_for_line(7)
        self.xdotool("windowsize", self.window, 640, 640)
        self.wait_for(lambda: self.screen().getpixel((3, 700)) != BACKDROP)
        self.wait_for(lambda: SELECTED in self.screen().crop((10, 420, 300, 540)).getdata())

    def test_it_starts_without_a_source_and_opens_one(self):
        self.panelsim("run", "blocks.vec", "--vcd", "wires.vcd")
        self.restart()
        self.keys("Right", "space", "d", "Tab", "S", "r", "ctrl+o")
        self.enter("bl", "Tab")
        self.wait_for_line(12)
        self.keys("ctrl+o")
        self.enter("wi", "Tab")
        self.wait_for_title("^wires.vcd at ")  # a capture has no line number

    def test_the_chooser_lists_sources_first_and_takes_the_arrow_keys(self):
        (self.folder / "a.txt").write_text("")
        (self.folder / "z").mkdir()
        (self.folder / "z" / "inner.vec").write_text(BLOCKS)
        (self.folder / "c.vec").write_text(BLOCKS)
        self.keys("ctrl+o", "Down", "Down", "Down", "Down", "Return")  # ../ z/ blocks.vec c.vec
        self.wait_for_title("^c.vec:12 ")
        self.keys("ctrl+o", "Down", "Down", "Return")
        self.enter("in")
        self.wait_for_title("^inner.vec:12 ")
        self.keys("ctrl+o")
        self.enter(str(self.folder / "blocks.vec"))  # over the "z/" that it offers
        self.wait_for_title("^blocks.vec:12 ")

    def test_of_diagnostics_at_one_time_the_clicked_one_is_spelt_out(self):
        def status_has(colour):
            return colour in self.screen().crop((0, 698, 900, 720)).getdata()

        # One command raises a warning, that RAM is undefined, and then a note, that MUX is not set.
        set_up = "cmd lcd 0x21 0x12 0xE6 0x20 0x05 0x17 0x0C"
        (self.folder / "two.vec").write_text(f"chip lcd ste2002\n{set_up}\nwait 1s\n")
        self.restart("two.vec")
        self.keys("Home", "d")
        self.wait_for(lambda: status_has(WARNING_INK))
        self.click((1000, 636))
        self.wait_for(lambda: status_has(NOTE_INK) and not status_has(WARNING_INK))

    def test_a_long_complaint_is_given_whole(self):
        self.wait_for_picture(BOTH_BLOCKS)
        (self.folder / "blocks.vec").write_text(f"include {'long/' * 40}more.inc\n")
        self.wait_for(lambda: (red := self.screen().getpixel((9, 632)))[0] > red[2] + 10)

    def drop(self, path):
        from dropping import drop  # only here, so that a machine without Xvfb can skip

        drop(self.display, int(self.window), self.folder / path)

    def test_a_dropped_file_opens_and_a_bad_one_leaves_the_old_run(self):
        (self.folder / "two w\u00f6rds.vec").write_text("".join(BLOCKS.splitlines(True)[:5]))
        (self.folder / "bad.vec").write_text("wiat 1ms\n")
        self.drop("two w\u00f6rds.vec")
        self.wait_for_title("^two w.*rds.vec:5 ")
        self.wait_for_picture(FIRST_BLOCK)
        self.drop("bad.vec")
        self.wait_for(lambda: has_red(self.screen().crop((0, 610, 780, 720))))
        self.assertEqual(shown_pixels(self.screen()), FIRST_BLOCK)

    def test_the_flags_for_one_source_do_not_reach_the_next(self):
        self.panelsim("run", "blocks.vec", "--vcd", "wires.vcd")
        self.restart("wires.vcd", "--chip", "lcd ssd1306", "--set", "lcd.rows=32", "--until", "1ms")
        self.wait_for_title("^wires.vcd at 1 ms")
        self.drop("blocks.vec")
        self.wait_for_line(12)
        self.wait_for_picture(BOTH_BLOCKS)
        self.drop("wires.vcd")
        self.wait_for_title("^wires.vcd at 1 ms")

    def test_a_dropped_capture_gets_its_display_or_none(self):
        def shows_an_oled():
            return max(blue for *_, blue in self.screen().crop((20, 70, 530, 380)).getdata()) > 230

        (self.folder / "bare.vec").write_text("i2c write 0x11 nack=0\nwait 1ms\n")
        self.panelsim("run", "bare.vec", "--vcd", "bare.vcd")
        self.assertFalse(shows_an_oled())
        self.drop(EXAMPLES.parent / "capture" / "oled.vcd")
        self.wait_for_title("^oled.vcd at ")
        self.keys("o")
        self.wait_for(shows_an_oled)
        self.drop("bare.vcd")
        self.wait_for_title("^bare.vcd at ")

    def test_a_missing_include_reloads_once_it_is_written(self):
        self.wait_for_picture(BOTH_BLOCKS)
        status_bar = (0, 698, 900, 720)
        (self.folder / "blocks.vec").write_text(BLOCKS + "include new/more.inc\n")
        self.wait_for(lambda: has_red(self.screen().crop(status_bar)))
        (self.folder / "new").mkdir()
        (self.folder / "new" / "more.inc").write_text("wait 1ms\n")
        self.wait_for_title("^more.inc:1 ")

    def test_a_long_reload_leaves_the_old_run_usable_and_can_be_cancelled(self):
        (self.folder / "blocks.vec").write_text(ENDLESS)
        self.wait_for_title("^Loading")
        self.go_to("5ms")
        self.wait_for_picture(FIRST_BLOCK)
        self.keys("Escape")
        self.wait_for_time(5e-3)
        self.keys("r")
        self.wait_for_title("^Loading")  # and q ends it

    def test_a_long_run_shows_while_it_loads_and_stays_when_cancelled(self):
        (self.folder / "endless.vec").write_text(BLOCKS + "repeat 10000000\ncmd lcd 0x0C*64\nend\n")
        self.restart("endless.vec")
        self.wait_for_picture(BOTH_BLOCKS)
        self.wait_for_title("^Loading endless.vec")
        self.keys("Escape")
        self.wait_for_title("^endless.vec")
        self.go_to("5ms")
        self.wait_for_time(5e-3)

    def test_a_fruitless_search_can_be_cancelled(self):
        (self.folder / "long.vec").write_text(ENDLESS.replace("200000", "4000"))
        self.restart("long.vec")
        self.wait_for_title("^long.vec")
        self.go_to("lcd.vop == 99")
        self.wait_for_title("^Searching")
        self.keys("Escape", "Home")
        self.wait_for_title(" at 0 s ")

    def test_a_pipe_does_not_keep_the_window_from_opening_or_closing(self):
        os.mkfifo(self.folder / "pipe")
        self.restart("pipe")
        self.wait_for_title("^Loading pipe")
        self.restart("pipe")
        (self.folder / "pipe").write_text(BLOCKS)
        self.wait_for_picture(BOTH_BLOCKS)

    def test_a_signal_ends_a_long_first_load(self):
        (self.folder / "endless.vec").write_text(ENDLESS)
        self.restart("endless.vec")
        self.wait_for_title("^Loading endless.vec")
        self.viewer.terminate()
        self.assertEqual(self.viewer.wait(PATIENCE), 128 + signal.SIGTERM)

    def test_paused_it_never_wakes(self):
        def work():
            tasks = Path(f"/proc/{self.viewer.pid}/task").iterdir()
            texts = [(task / "status").read_text() for task in tasks]
            times = Path(f"/proc/{self.viewer.pid}/stat").read_text().split()[13:15]
            return times, [re.findall(r"ctxt_switches:\s*(\d+)", text) for text in texts]

        def sleeps_for_a_second():
            before = work()
            time.sleep(1)
            return work() == before

        self.keys("space", "space")
        self.wait_for(sleeps_for_a_second)

    def test_a_signal_closes_it(self):
        self.viewer.send_signal(signal.SIGINT)
        self.assertIn(self.viewer.wait(PATIENCE), (-signal.SIGINT, 128 + signal.SIGINT))


if __name__ == "__main__":
    main()
