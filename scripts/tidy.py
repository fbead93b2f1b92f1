#!/usr/bin/python3
"""Runs clang-tidy on the project's C and C++, or on the files under each PATH."""

import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from project import JOBS, ROOT, list_files

CLANG_TIDY = "clang-tidy-19"  # the same on every release; see docs/guides/ci.md
FIRMWARE = ("tests/sources/avr/erratic.c",)  # for avr-gcc and its headers


def one_command_each(build: Path) -> list[dict[str, str]]:
    """clang-tidy would go through a file once for every target that compiles it."""
    entries = json.loads((build / "compile_commands.json").read_text())
    return list({Path(entry["file"]).resolve(): entry for entry in reversed(entries)}.values())


def is_clean(database: str, headers: str, name: str) -> bool:
    # For a file that the build leaves out, clang-tidy borrows the flags of a neighbour.
    command = [CLANG_TIDY, "--quiet", f"-p={database}", f"--header-filter={headers}"]
    command += ["--extra-arg=-Wno-unknown-warning-option", f"--extra-arg=-I{ROOT}/include"]
    result = subprocess.run([*command, ROOT / name], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit("usage: tidy.py BUILD [PATH...]")
    files = list_files()
    folders = sorted({name.split("/")[0] for name in files if "/" in name})
    headers = f"^{re.escape(str(ROOT))}/({'|'.join(folders)})/"
    wanted = tuple(sys.argv[2:]) or ""
    sources = [name for name in files if name.endswith((".c", ".cpp")) and name.startswith(wanted)]
    sources = [name for name in sources if name not in FIRMWARE]
    sources.sort(key=lambda name: not name.endswith(".cpp"))  # the slow ones first
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(JOBS) as pool:
        commands = one_command_each(Path(sys.argv[1]))
        Path(database, "compile_commands.json").write_text(json.dumps(commands))
        clean = sum(pool.map(partial(is_clean, database, headers), sources))
    print(f"clang-tidy: {clean} of {len(sources)} files are clean")
    return 0 if sources and clean == len(sources) else 1


if __name__ == "__main__":
    sys.exit(main())
