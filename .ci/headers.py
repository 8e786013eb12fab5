"""Compiles each header by itself, and each example that has narrow includes, with warnings as errors.

A file starts from the precompiled form of the largest header that it includes anyway. That shows it
nothing more, and most headers are then parsed only a few times. Arguments name some of the files.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = ROOT / "include"
MPI = subprocess.check_output(["pkg-config", "--cflags-only-I", "PETSc", "mpi-c"], text=True)
COMPILER = [
    *["clang++-19", "-std=c++20", "-fopenmp", "-Wall", "-Wextra", "-Wpedantic", "-Werror", f"-I{INCLUDE}"],
    *(f"-DHUNCH_WITH_{library}" for library in ("ZLIB", "LIBARCHIVE", "ISAL", "EXPAT", "YAJL")),
    *["-DOMPI_SKIP_MPICXX", *MPI.replace("-I/", "-isystem/").split()],
]
# What it costs to parse a header that is not ours, in lines of ours.
FOREIGN_LINES = {"filesystem": 6000, "petsc": 6000}
OTHER_LINES = 500


@cache
def reached(file):
    """The file and all that it includes: ours as paths, and others by name."""
    names = re.findall(r'^#include ["<](.*)[">]', file.read_text(), re.MULTILINE)
    return frozenset({file}).union(*(reached(INCLUDE / name) if name.startswith("hunch/") else {name} for name in names))


@cache
def lines(header):
    if isinstance(header, Path):
        return header.read_text().count("\n")
    return next((count for start, count in FOREIGN_LINES.items() if header.startswith(start)), OTHER_LINES)


@cache
def weight(file):
    return sum(map(lines, reached(file)))


def base_of(file):
    ours = [other for other in reached(file) - {file} if isinstance(other, Path) and other.suffix == ".hpp"]
    return max(sorted(ours), key=weight, default=None)


examples = [path for path in ROOT.glob("examples/*.cpp") if INCLUDE / "hunch/hunch.hpp" not in reached(path)]
wanted = [Path(name).resolve() for name in sys.argv[1:]] or [*INCLUDE.rglob("*.hpp"), *examples]
bases = {}
while wanted:
    file = wanted.pop()
    bases[file] = base_of(file)
    wanted += {bases[file]} - {None, *bases}
files = sorted(bases, key=lambda file: (weight(file), file))

with tempfile.TemporaryDirectory() as work, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
    passed = {}

    def precompiled(file):
        return f"{work}/{files.index(file)}.pch"

    def check(file):
        base = bases[file]
        if base and not passed[base].result():
            return False
        source = Path(work) / f"{files.index(file)}.h"
        source.write_text(f'#include "{file}"\n')
        options = ["-include-pch", precompiled(base)] if base else []
        if file in bases.values():
            options += ["-fpch-instantiate-templates", "-o", precompiled(file), "-x", "c++-header"]
        else:
            options += ["-fsyntax-only", "-x", "c++"]
        return subprocess.run([*COMPILER, *options, source], check=False).returncode == 0

    # A base weighs less than what starts from it, so its turn comes first.
    for file in files:
        passed[file] = pool.submit(check, file)
    sys.exit(0 if all(outcome.result() for outcome in passed.values()) else 1)
