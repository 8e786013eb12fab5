"""The linear kernels: PageRank against GAP, the packed layout's costs, and the slow kernels against the first release."""

import json
from pathlib import Path

from harness import REAL, Bench, mean, median, output_of, percent, table

RANKED = ["kron:22", "cnr-2000-loopless", "ego-twitter", "com-dblp"]
WEB = "web:24"


def prepared(bench: Bench, name: str) -> Path:
    plain: Path = bench.graph(name)
    path = plain.with_suffix(".prepared.hunch")
    if not path.exists():
        bench.report("convert", plain, "-o", path, "--prepare")
    return path


def ranking_row(bench: Bench, name: str) -> list[float]:
    """GAP's time, ours cold and prepared, and the two ratios. The three take turns."""
    repeat, turns = (1, 3) if ":" in name else (5, 7)
    peer = ["-f", bench.graph(name, "sg"), "-i", 1000, "-t", 1.76e-5, "-n", repeat]
    files = [bench.graph(name), prepared(bench, name)]
    times = [
        [bench.gap_seconds("pr", *peer), *(bench.seconds("pagerank", file, "--error", 1e-4, repeat=repeat) for file in files)]
        for _ in range(turns)
    ]
    ratios = [median(turn[0] / turn[ours] for turn in times) for ours in (1, 2)]
    return [*(1e3 * median(column) for column in zip(*times, strict=True)), *ratios]


def pagerank(bench: Bench) -> None:
    """PageRank against GAP"""
    if not bench.gap_folder:
        return
    rows = {name: ranking_row(bench, name) for name in RANKED}
    means = ["", "", "", *(mean(row[column] for row in rows.values()) for column in (3, 4))]
    header = ["graph", "GAP, ms", "cold, ms", "prepared, ms", "ratio, cold", "ratio, prepared"]
    table(header, [*([name, *row] for name, row in rows.items()), ["geometric mean", *means], [WEB, *ranking_row(bench, WEB)]])


def layout(bench: Bench) -> None:
    """The packed layout, and the web generator beside a real crawl"""
    costs, kinds = [], []
    for name in [*RANKED, WEB]:
        found = json.loads(output_of(bench.build / "bench/sweeps", bench.graph(name)))
        added = prepared(bench, name).stat().st_size - bench.graph(name).stat().st_size
        sweeps = [1e3 * found[key] for key in ("read", "plain", "packed")]
        costs.append([name, 1e3 * found["prepare"], added / found["arcs"], *sweeps, found["packed"] / found["read"]])
        if name in (WEB, "cnr-2000-loopless"):
            degrees = [", ".join(f"{degree:.0f}" for degree in found[side][1:]) for side in ("out", "in")]
            shares = map(percent, [found["out"][0], found["local"], found["in_runs"]])
            rounds = bench.report("pagerank", prepared(bench, name), "--error", 1e-4)["rounds"]
            kinds.append([name, found["arcs"] / found["vertices"], *degrees, *shares, rounds])
    table(["graph", "preparing, ms", "bytes an arc", "reading, ms", "plain sweep, ms", "packed sweep, ms", "packed over reading"], costs)
    table(["graph", "mean degree", "out-degrees", "in-degrees", "dangling", "local", "in runs", "rounds"], kinds)


def gain(bench: Bench, *arguments: object) -> float:
    """The first release's time over ours, from three pairs, or one where it is slow."""
    ratios: list[float] = []
    theirs = 0.0
    while len(ratios) < (1 if theirs > 2 else 3):
        theirs = json.loads(output_of(bench.first / "build/release/hunch", *arguments, "--json"))["seconds"]["run"]
        ratios.append(theirs / bench.seconds(*arguments, repeat=1))
    return median(ratios)


def slow_kernels(bench: Bench) -> None:
    """labelprop with 5 classes, and hits: the first release's time over ours"""
    if bench.first is None:
        return
    rows = {}
    for name in REAL:
        vertices = [row[0] for row in bench.names(name)]
        labels = bench.work / "labels.txt"
        ratios = []
        for step in (20, len(vertices) // 50):
            labels.write_text("".join(f"{vertex}\t{number % 5}\n" for number, vertex in enumerate(vertices[::step])))
            ratios.append(gain(bench, "labelprop", bench.graph(name), "--labels", labels))
        rows[name] = [*ratios, gain(bench, "hits", bench.graph(name))]
    means = [mean(column) for column in zip(*rows.values(), strict=True)]
    grid = ["grid:1000", "", "", gain(bench, "hits", bench.graph("grid:1000"))]
    header = ["graph", "`labelprop`, every 20th labelled", "`labelprop`, 50 labels", "`hits`"]
    table(header, [*([name, *row] for name, row in rows.items()), ["geometric mean", *means], grid])


SECTIONS = (pagerank, layout, slow_kernels)
