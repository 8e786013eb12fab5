"""Belief propagation and loading, against the first release. Each ratio is its figure over ours."""

import gzip
import json
import random
from pathlib import Path

from harness import REAL, Bench, mean, median, output_of, table

# The first release needs many minutes on some graphs; its time is then a lower bound.
DEADLINE = 30


def measured(bench: Bench, program: Path, *arguments: object) -> tuple[float, int, bool]:
    """The seconds of a run, the peak of its process in KiB, and whether it converged."""
    peak = bench.work / "peak.txt"
    report = json.loads(output_of("/usr/bin/time", "-f", "%M", "-o", peak, program, *arguments, "--json"))
    return report["seconds"]["run"], int(peak.read_text()), report["converged"]


def beliefs(bench: Bench) -> None:
    """bp against the first release, with 5 classes on every hundredth vertex"""
    if bench.first is None:
        return
    rows, speeds, peaks = [], [], []
    for name in REAL:
        draw, labels = random.Random(1), bench.work / "five-classes.txt"
        labels.write_text("".join(f"{row[0]}\t{draw.randrange(5)}\n" for row in bench.names(name)[::100]))
        arguments = ["bp", bench.graph(name), "--labels", labels, "--deadline", DEADLINE]
        before, peak_before, finished = measured(bench, bench.first / "build/release/hunch", *arguments)
        now, peak, converged = measured(bench, bench.build / "hunch", *arguments)
        if not converged:
            raise RuntimeError(f"bp did not converge on {name}")
        speeds.append(before / now)
        peaks.append(peak_before / peak)
        rows.append([name, before if finished else f"over {before:.0f}", now, speeds[-1], peaks[-1]])
    header = ["graph", "first release, s", "now, s", "ratio", "peak memory, ratio"]
    table(header, [*rows, ["geometric mean", "", "", mean(speeds), mean(peaks)]])


def first_loading(bench: Bench) -> None:
    """Loading cnr-2000 against the first release"""
    if bench.first is None:
        return
    packed = bench.source_of("cnr-2000")
    with gzip.open(packed, "rt") as lines:
        edges = [line.split() for line in lines if line[0] != "#"]
    files = {"gzip": packed}
    for kind, name in {"numbers": "{}", "short names": "v{}", "URLs": "http://www.cnr.it/page/{}.html"}.items():
        files[kind] = bench.work / f"named-{len(files)}.txt"
        files[kind].write_text("".join(f"{name.format(u)}\t{name.format(v)}\n" for u, v in edges))

    def load(program: Path, path: Path) -> float:
        return float(json.loads(output_of(program, "info", path, "--json"))["seconds"]["load"])

    rows = []
    for kind, path in files.items():
        pairs = [(load(bench.first / "build/release/hunch", path), load(bench.build / "hunch", path)) for _ in range(7)]
        times = [1e3 * median(pair[side] for pair in pairs) for side in (0, 1)]
        rows.append([kind, *times, median(before / now for before, now in pairs)])
    table(["file", "first release, ms", "now, ms", "ratio"], rows)


SECTIONS = (beliefs, first_loading)
