"""Programs whose lines carry marks such as @send, from which the expected stacks are read."""

import json
import os
import re
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

PANELSIM = os.environ["PANELSIM"]
# The first transfer is too fast for this chip.
TOO_FAST = ("--chip", "vcom stvm100 wp=1", "--i2c-clock", "1MHz")


class MarkedTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.marks = {}

    def write(self, name, text):
        text = textwrap.dedent(text)
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)
        for number, line in enumerate(text.splitlines(), 1):
            for mark in re.findall(r" @(\w+)", line):
                self.marks[mark] = (name, number)

    def shell(self, script):
        subprocess.run(["sh", "-ec", script], cwd=self.folder, check=True)

    def panelsim(self, command, *words, **environment):
        """Leaves the report in `self.said`, and the diagnostics' events in `self.diags`."""
        done = subprocess.run([PANELSIM, command, "--events", "events.jsonl", *words],
                              cwd=self.folder, env={**os.environ, **environment}, text=True,
                              capture_output=True, stdin=subprocess.DEVNULL, timeout=300)
        self.printed, self.said = done.stdout, done.stderr
        self.assertIn(done.returncode, (0, 1), self.said)
        lines = (self.folder / "events.jsonl").read_text().splitlines()
        self.diags = [event for event in map(json.loads, lines) if event["type"] == "diag"]

    def first(self, diagnostic):
        found = [event for event in self.diags if event["id"] == diagnostic]
        self.assertTrue(found, self.said)
        return found[0]

    def assert_stack(self, marks, diagnostic="i2c.f_scl"):
        event = self.first(diagnostic)
        expected = [self.marks[mark] for mark in marks.split()]
        self.assertEqual([(call["file"], call["line"]) for call in event.get("stack", [])], expected,
                         self.said)
        self.assertEqual((event["file"], event["line"]), expected[0])

    def assert_numbered(self, program, diagnostic="i2c.f_scl"):
        """As without debug information: the third call is the one that follows open and ioctl."""
        event = self.first(diagnostic)
        self.assertEqual((event["file"], event["line"], event.get("stack")), (program, 3, None))

    def place(self, mark):
        return "%s:%d" % self.marks[mark]
