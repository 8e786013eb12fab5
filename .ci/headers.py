"""Compiles each header by itself, with warnings as errors.

A header starts from the precompiled form of one that it includes anyway. That shows it nothing
more, and saves minutes."""
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

root = Path(__file__).resolve().parent.parent / "include"
COMPILER = ["clang++-19", "-std=c++20", "-fopenmp", f"-I{root}", "-DHUNCH_WITH_ZLIB", "-DHUNCH_WITH_LIBARCHIVE",
            "-DHUNCH_WITH_ISAL", "-DHUNCH_WITH_EXPAT", "-DHUNCH_WITH_YAJL", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
MPI = subprocess.run(["pkg-config", "--cflags-only-I", "PETSc", "mpi-c"], check=True, capture_output=True, text=True).stdout
COMPILER += ["-DOMPI_SKIP_MPICXX", *MPI.replace("-I/", "-isystem/").split()]
BASES = 8


@cache
def reached(name):
    return frozenset({name}).union(*map(reached, re.findall(r'#include "(.*)"', (root / name).read_text())))


def cost(name, bases):
    """The headers left to parse, with the standard library counted as twenty."""
    return min([len(reached(name)) + 20] + [len(reached(name) - reached(base)) for base in bases if base in reached(name)])


def compiles(name, *options):
    return subprocess.run([*COMPILER, *options, "-"], input=f"#include <{name}>\n", text=True).returncode == 0


headers = sorted(str(path.relative_to(root)) for path in root.rglob("*.hpp"))
bases = []
for _ in range(BASES):
    bases.append(min(headers, key=lambda base: sum(cost(name, [*bases, base]) for name in headers)))
# PETSc's headers are long, and the count above does not see them.
bases += [f"hunch/distributed/{name}.hpp" for name in ("ranks/ranks", "layout/part", "loops/program")]

with tempfile.TemporaryDirectory() as work, ThreadPoolExecutor(os.cpu_count()) as pool:
    def precompiled(base):
        return f"{work}/{bases.index(base)}.pch"

    def check(name):
        usable = sorted((base for base in bases if base in reached(name)),
                        key=lambda base: cost(name, [base]) - 30 * ("distributed" in base))
        return compiles(name, *(["-include-pch", precompiled(usable[0])] if usable else []), "-fsyntax-only", "-x", "c++")

    passed = all(list(pool.map(lambda base: compiles(base, "-fpch-instantiate-templates", "-o", precompiled(base), "-x", "c++-header"), bases)))
    sys.exit(0 if passed and all(list(pool.map(check, headers))) else 1)
