"""An X server of our own, with real key presses and clicks for the window on it."""

import re
import shutil
import subprocess
import sys
import time
import unittest
from pathlib import Path

from PIL import ImageGrab
from viewing import NO_DISPLAY, PANELSIM, ViewerTest, shown_pixels

PATIENCE = 60  # seconds; only a failure takes that long
SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}


class DesktopTest(ViewerTest):
    @classmethod
    def setUpClass(cls):
        command = "Xvfb -displayfd 1 -screen 0 1280x720x24 -nolisten tcp -noreset".split()
        server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        cls.addClassCleanup(server.communicate)
        cls.addClassCleanup(server.terminate)
        cls.display = ":" + server.stdout.readline().strip()
        cls.env = {
            **NO_DISPLAY,
            "DISPLAY": cls.display,
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",  # SDL would talk to the user's desktop
            "DBUS_SYSTEM_BUS_ADDRESS": "disabled:",
            "LSAN_OPTIONS": f"suppressions='{Path(__file__).with_name('leaks.supp')}'",
        }

    def launch(self, *arguments, **more):
        self.xdotool("mousemove", 1000, 710)  # on the glass, its tip would cover the picture
        command = [PANELSIM, *map(str, arguments)]
        self.viewer = subprocess.Popen(command, cwd=self.folder, env=self.env, **more)
        self.addCleanup(self.viewer.communicate)
        self.addCleanup(self.viewer.kill)
        search = ("search", "--onlyvisible", "--name", "panelsim")
        self.window = self.wait_for(lambda: self.xdotool(*search))
        self.xdotool("windowfocus", "--sync", self.window)

    def xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.run(command, env=self.env, capture_output=True, text=True).stdout.strip()

    def keys(self, *names):
        self.xdotool("key", *names)

    def click(self, point):
        self.xdotool("mousemove", *point, "click", 1)

    def screen(self):
        return ImageGrab.grab(xdisplay=self.display)

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            self.assertIsNone(self.viewer.poll(), "the viewer has gone")
            self.assertLess(time.monotonic(), deadline, "it never happened")
            time.sleep(0.02)
        return result

    def wait_for_title(self, pattern):
        return self.wait_for(lambda: re.search(pattern, self.xdotool("getwindowname", self.window)))

    def wait_for_picture(self, pixels):
        self.wait_for(lambda: shown_pixels(self.screen()) == pixels)

    def enter(self, text, *then):
        self.xdotool("type", text)
        self.keys(*then, "Return")

    def go_to(self, text):
        self.enter("u" + text)


def main():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        print("skipped: install xvfb and xdotool")
        sys.exit(77)
    unittest.main()
