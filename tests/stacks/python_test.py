"""The lines of Python programs under `panelsim exec`."""

import importlib.util
import os
import re
import sys
import unittest

from marked import TOO_FAST, MarkedTest

# Others may be named, to try the layout of each version's frames.
PYTHONS = os.environ.get("PANELSIM_PYTHONS", sys.executable).split()
OPEN = 'import fcntl, os; bus = os.open("/dev/i2c-1", os.O_RDWR); fcntl.ioctl(bus, 0x703, 0x4F)'


class Python(MarkedTest):
    def run_python(self, *words, python=sys.executable, flags=TOO_FAST, **environment):
        self.panelsim("exec", *flags, "--", python, "-B", *words, **environment)

    def test_generators_methods_and_any_file_name_have_their_lines(self):
        self.write("é€𝄞.py", f"""
            {OPEN}
            def levels():
                yield os.write(bus, b"1") # @write
            class Panel:
                def __init__(self):
                    list(levels()) # @list
            Panel() # @main
            """)
        for python in PYTHONS:
            self.run_python("-I", "é€𝄞.py", python=python)
            self.assert_stack("write list main")
            self.assertEqual([call["function"] for call in self.first("i2c.f_scl")["stack"]],
                             ["levels", "__init__", "<module>"])

    def test_texts_that_exec_runs_one_after_another_have_their_own_lines(self):
        """Each byte is the number of the line that sends it."""
        self.write("main.py", f"""
            {OPEN}
            for line in range(1, 20):
                exec("\\n" * (line - 1) + "os.write(bus, bytes([line]))")
            """)
        for python in PYTHONS:
            self.run_python("main.py", python=python, flags=("--chip", "it i2c_device address=0x4F", "--log"))
            sent = re.findall(r"<string>:(\d+) .* 0x([01]\w) ", self.printed + self.said)
            self.assertEqual([(int(line), int(byte, 16)) for line, byte in sent],
                             [(line, line) for line in range(1, 20)])

    def test_a_venvs_packages_and_the_standard_library_are_not_the_users(self):
        self.shell(f"{sys.executable} -m venv --without-pip env")
        self.write(f"env/lib/python3.{sys.version_info.minor}/site-packages/knob.py",
                   f"{OPEN}\ndef turn(): os.write(bus, b'1') # @turn\n")
        self.write("own/sitecustomize.py", "print('customized')")
        self.write("main.py", """
            import knob, threading
            def work():
                knob.turn() # @work
            threading.Thread(target=work).start()
            """)
        self.run_python("main.py", python="env/bin/python", PYTHONPATH="own")
        self.assert_stack("work")
        self.assertEqual(self.printed, "customized\n")

        self.write("main.py", "import atexit, knob\natexit.register(knob.turn)\n")
        self.run_python("main.py", python="env/bin/python")
        self.assert_stack("turn")

    @unittest.skipUnless(os.environ.get("PANELSIM_HAVE_LIBDW"), "built without libdw")
    def test_the_users_own_c_comes_above_the_python_that_calls_it(self):
        self.write("knob.c", """
            #include <unistd.h>
            int turn(int bus) {
                return write(bus, "1", 1); // @turn
            }""")
        self.write("main.py", f"import ctypes; {OPEN}\nctypes.CDLL('./knob.so').turn(bus) # @main\n")
        self.shell("gcc -g -shared -fPIC knob.c -o knob.so")
        for python in PYTHONS:
            self.run_python("main.py", python=python)
            self.assert_stack("turn main")

    def test_our_rpi_gpio_is_not_the_users(self):
        self.write("main.py", """
            import RPi.GPIO as GPIO
            GPIO.setmode(GPIO.BCM)
            GPIO.setup(25, GPIO.OUT, initial=1)
            for _ in range(3):
                GPIO.output(25, 0)
                GPIO.output(25, 1) # @release
            """)
        self.run_python("main.py", flags=("--host", "rpi4", "--chip", "lcd ste2002 bus=serial",
                                          "--map", "lcd.res=25", "--call-time", "100ns"))
        self.assert_stack("release", "ste2002.reset_short")

    @unittest.skipUnless(importlib.util.find_spec("luma"), "luma is not installed")
    def test_luma_and_smbus2_are_not_the_users(self):
        self.write("main.py", """
            from luma.core.interface.serial import i2c
            from luma.oled.device import ssd1306
            def start():
                return ssd1306(i2c()) # @start
            start() # @main
            """)
        self.run_python("main.py", flags=("--chip", "oled ssd1306", "--i2c-clock", "1MHz"))
        self.assert_stack("start main")


if __name__ == "__main__":
    unittest.main()
