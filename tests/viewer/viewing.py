"""What the tests of the viewer's program share."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from PIL import Image, ImageChops

PANELSIM = os.environ["PANELSIM"]
EXAMPLES = Path(os.environ["PANELSIM_SOURCE"]) / "examples" / "viewer"
NO_DISPLAY = {
    name: value
    for name, value in os.environ.items()
    if name not in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER")
}
CLEAR_GLASS = (200, 214, 176)
BACKDROP = (0x11, 0x14, 0x19)
WIDTH, LINES = 128, 65

# A block of 8 by 8 in the top left corner from line 4, and one at column 64 of bank 4 from line 7.
BLOCKS = """\
chip lcd ste2002 ram=zero
cmd lcd 0x22 0x09 0x21 0x12 0xE6 0x20 0x05 0x17 0x0C
wait 1ms
data lcd 0xFF*8
wait 10ms
cmd lcd 0x44 0xC0
data lcd 0xFF*8
wait 10ms
cmd lcd 0x4F
wait 400ms
expect lcd.y 15
wait 1ms
"""
FIRST_BLOCK = {(x, y) for x in range(8) for y in range(8)}
BOTH_BLOCKS = FIRST_BLOCK | {(x + 64, y + 32) for x, y in FIRST_BLOCK}


class ViewerTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "blocks.vec").write_text(BLOCKS)

    def panelsim(self, *arguments, env=NO_DISPLAY, **more):
        command = [PANELSIM, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, env=env, capture_output=True, text=True, timeout=120, **more
        )


def find_glass(window):
    """The left and top of the panel in a picture of the window, and the size of its pixels.
    None while something covers it."""
    window = window.convert("RGB")

    def clear_glass_in(picture):
        plain = Image.new("RGB", picture.size, CLEAR_GLASS)
        distance = ImageChops.difference(picture, plain).convert("L")
        return distance.point(lambda value: 255 * (value == 0)).getbbox()

    with_ram = clear_glass_in(window)
    if not with_ram:
        return None
    left, top = with_ram[:2]
    gap = next(x for x in range(left, window.width) if window.getpixel((x, top)) == BACKDROP)
    bezel = clear_glass_in(window.crop((0, 0, gap, window.height)))
    if not bezel:
        return None
    left, top, right, bottom = bezel
    size = ((right - left) - (bottom - top)) // (WIDTH - LINES)  # the bezel cancels out
    return (left + right - WIDTH * size) // 2, (top + bottom - LINES * size) // 2, size


def dark_pixels(picture, left, top, size, under=128):
    grey = picture.convert("L")
    return {
        (x, y)
        for x in range(WIDTH)
        for y in range(LINES)
        if grey.getpixel((left + x * size + size // 2, top + y * size + size // 2)) < under
    }


def shown_pixels(window):
    glass = find_glass(window)
    return glass and dark_pixels(window, *glass)
