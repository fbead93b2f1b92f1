#!/usr/bin/python3
"""Checks that includes and calls point one way, from room to room. See docs/architecture.md."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# What each room may include, besides itself and panelsim.h: other rooms, or single headers.
BOARD = ["bus", "models", "sim/support", "sim/board"]
SOURCES = [*BOARD, "sim/outputs", "sim/stacks", "sim/sources"]
ROOMS: dict[str, list[str]] = {
    "include": [],
    "bus": [],
    "models": ["bus"],
    "sim/support": ["bus/compiler.h", "bus/units.h"],
    "sim/board": BOARD,
    "sim/outputs": BOARD,
    "sim/stacks": BOARD,
    "sim/sources": SOURCES,
    "sim/adapters": [],
    "sim/cli": SOURCES,
    "viewer": [*SOURCES, "sim/cli"],
}
PRIVATE_HEADERS = ["sim/board/board_state.h"]
LIBC_ONLY = ["include", "bus", "models"]
# A header can declare what a higher room defines; only linking shows that. Each of these rooms
# must link with those before it. The files left out need optional packages, or the build's settings.
LINKED = ["bus", "models", "sim/support", "sim/board", "sim/outputs"]
NOT_LINKED = ["sim/support/png.c", "sim/support/fonts.c", "sim/support/companion.c"]
NOT_LINKED += ["sim/outputs/plot"]
ISO_C_HEADERS = {
    f"{name}.h"
    for name in """assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp
    signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath
    threads time uchar wchar wctype""".split()
}
COMPILER_HEADERS = {"immintrin.h"}
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def is_in(path: Path, places: list[str]) -> bool:
    return any(path.is_relative_to(place) for place in places)


def sources_in(folder: str) -> list[Path]:
    endings = (".c", ".h", ".cpp", ".hpp")
    return sorted(path for path in Path(folder).rglob("*") if path.suffix in endings)


def find_header(header: str, source: Path) -> Path | None:
    """Its path from the root, or None if it is not ours."""
    for base in (source.parent, Path(), Path("include")):
        path = (base / header).resolve()
        if path.is_file() and path.is_relative_to(Path.cwd()):
            return path.relative_to(Path.cwd())
    return None


def way_in(path: Path) -> str | None:
    return path.parts[2] if is_in(path, ["sim/sources"]) and len(path.parts) > 3 else None


def wrong_include(room: str, source: Path, header: str) -> str | None:
    path = find_header(header, source)
    if path is None:
        foreign = room in LIBC_ONLY and header not in ISO_C_HEADERS | COMPILER_HEADERS
        return f"{room}/ needs libc only, and {header} is not ISO C" if foreign else None
    if not is_in(path, [room, "include", *ROOMS[room]]):
        return f"{room}/ may not include from {path.parent}/"
    if is_in(path, PRIVATE_HEADERS) and path.parent != source.parent:
        return f"{path} is for {path.parent}/ alone"
    if way_in(source) and way_in(path) not in (None, way_in(source)):
        return f"one way in may not include from another, {path.parent}/"
    return None


def wrong_lines(room: str, parts: list[str]) -> Iterator[str]:
    for source in sources_in(room):
        for number, line in enumerate(source.read_text().splitlines(), 1):
            include = INCLUDE.match(line)
            if include and (fault := wrong_include(room, source, include[1])):
                yield f"{source}:{number}: {fault}"
            if room != "sim/cli" and "sim/cli" not in ROOMS[room] and re.search(r"\bcli_", line):
                yield f"{source}:{number}: {room}/ may not know the command line"
            if room == "bus":
                named = (part for part in parts if part in line.lower())
                yield from (f"{source}:{number}: bus/ may not name {part}" for part in named)


def wrong_calls() -> Iterator[str]:
    compiler = [os.environ.get("CC", "cc"), "-std=c11", "-fPIC", "-I.", "-Iinclude"]
    compiler += ["-D_XOPEN_SOURCE=700", '-DPANELSIM_VERSION=""', "-shared", "-Wl,--no-undefined"]
    with tempfile.TemporaryDirectory() as scratch:
        libraries: list[str] = []
        for room in LINKED:
            files = [f for f in sources_in(room) if f.suffix == ".c" and not is_in(f, NOT_LINKED)]
            if not files:
                continue
            library = f"{scratch}/{len(libraries)}.so"
            command = [*compiler, *map(str, files), *libraries, "-lm", "-o", library]
            result = subprocess.run(command, capture_output=True, text=True)
            if result.returncode != 0:
                yield f"{room}/ does not link with only libc and the rooms below:\n{result.stderr}"
                return
            libraries.append(library)


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit("usage: check_layers.py ROOT")
    os.chdir(sys.argv[1])
    parts = re.findall(r"\bX\((\w+)\)", Path("models/parts.c").read_text())
    faults = [f"{path} is in no room" for path in sources_in("sim") if not is_in(path, [*ROOMS])]
    faults += [fault for room in ROOMS for fault in wrong_lines(room, parts)]
    faults += wrong_calls()
    print("\n".join(faults) or "the rooms point one way")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
