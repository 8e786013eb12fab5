"""Two threads against one, while other programs keep every core busy."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from harness import Bench, median, table

GRAPHS = ["grid:500", "kron:16"]
TURNS = 5
# The slow kernels are cut short, since it is short runs that suffer.
COMMANDS = [
    "pagerank", "hits --rounds 50", "bp --rounds 5", "labelprop --rounds 20", "communities", "bfs", "sssp",
    "sssp --queue snug", "sswp", "astar", "wcc", "scc", "color", "mst", "betweenness --samples 8",
    "closeness --rounds 1", "triangles", "clustering", "diameter",
]


@contextmanager
def busy_cores() -> Iterator[None]:
    spin = [sys.executable, "-c", "while True: pass"]
    spinners = [subprocess.Popen(spin) for _ in os.sched_getaffinity(0)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def slowdown(bench: Bench, command: str, name: str) -> float:
    """Each run is a process of its own, so none starts with what another has learnt."""
    kernel, *flags = command.split()
    arguments = [kernel, bench.graph(name), *bench.inputs(kernel, name), *flags]
    if kernel == "astar":
        arguments += ["--source", bench.sources(name, 2)[0][1], "--target", bench.sources(name, 2)[1][1]]
    with busy_cores():
        turns = [[bench.seconds(*arguments, "--threads", threads, repeat=1) for threads in (1, 2)] for _ in range(TURNS)]
    return float(median(two for _, two in turns) / median(one for one, _ in turns))


def busy(bench: Bench) -> None:
    """A busy machine: the time on 2 threads over that on 1"""
    rows = ([command, *(slowdown(bench, command, name) for name in GRAPHS)] for command in COMMANDS)
    table(["kernel", *GRAPHS], rows)
