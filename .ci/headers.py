"""Compiles each header by itself, and each example that has narrow includes, with warnings as errors.

A file starts from the precompiled form of a header that it includes anyway. That shows it nothing
more, and saves minutes.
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
    *(f"-DHUNCH_WITH_{library}" for library in ("ZLIB", "LIBARCHIVE", "ISAL", "EXPAT", "NLOHMANN_JSON")),
    *["-DOMPI_SKIP_MPICXX", *MPI.replace("-I/", "-isystem/").split()],
]
# What it costs to parse a header that is not ours, in lines of ours.
FOREIGN_LINES = {"filesystem": 6000, "nlohmann": 12000, "petsc": 6000}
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


def choose_bases(files):
    """For each file, the header to start from. One more is precompiled while that saves parsing."""
    users = {header: [file for file in files if header in reached(file)] for header in files}
    bases = {}

    def saving(header):
        spared = (weight(header) - (weight(bases[file]) if file in bases else 0) for file in users[header])
        return sum(max(0, count) for count in spared) - 1.5 * weight(header)

    while saving(best := max(files, key=saving)) > 0:
        bases.update({file: best for file in users[best] if file not in bases or weight(bases[file]) < weight(best)})
    return bases


def compiles(file, *options):
    return subprocess.run([*COMPILER, *options, "-"], input=f'#include "{file}"\n', text=True, check=False).returncode == 0


examples = [path for path in ROOT.glob("examples/*.cpp") if INCLUDE / "hunch/hunch.hpp" not in reached(path)]
files = sorted([*INCLUDE.rglob("*.hpp"), *examples], key=lambda file: (-weight(file), file))
bases = choose_bases(files)

with tempfile.TemporaryDirectory() as work, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
    precompiled = {file: f"{work}/{index}.pch" for index, file in enumerate(files) if file in bases.values()}

    def precompile(base):
        return compiles(base, "-fpch-instantiate-templates", "-o", precompiled[base], "-x", "c++-header")

    def check(file):
        start = ["-include-pch", precompiled[bases[file]]] if file in bases else []
        return file in precompiled or compiles(file, *start, "-fsyntax-only", "-x", "c++")

    sys.exit(0 if all([*pool.map(precompile, precompiled)]) and all([*pool.map(check, files)]) else 1)
