"""The figures of docs/distributed.md. All the ranks are on this machine, with one thread each."""
import json
from pathlib import Path
from typing import Any

from harness import Bench, median, output_of, percent, table

LAUNCHER = Path(__file__).resolve().parent.parent / "tests" / "distributed" / "mpirun"
GRAPHS = "cnr-2000", "NY", "kron:18"
SIZES = 2, 4, 8, 16


def on_ranks(bench: Bench, ranks: int, *arguments: object) -> Any:
    return json.loads(output_of(LAUNCHER, "-n", ranks, bench.build / "hunch-mpi", *arguments, "--threads", 1, "--json"))


def traffic(report: Any) -> str:
    return f"{report['rounds']}, {report['bytes_sent'] / 1e6:.3g}"


def cluster_memory(bench: Bench) -> None:
    """The peak of the largest rank: PageRank on kron:22, from text"""
    rows = []
    for suffix in "el", "wel":
        reports = [on_ranks(bench, ranks, "pagerank", bench.graph("kron:22", suffix), "--undirected", "--error", 1e-4)
                   for ranks in (1, 4)]
        one, four = (report["peak_bytes"] / 1e6 for report in reports)
        rows.append([f".{suffix}", one, four, percent(four / one)])
    table(["file", "1 rank, MB", "largest of 4, MB", "share"], rows)


def cluster_speed(bench: Bench) -> None:
    """PageRank's run on 2 ranks of 1 thread, against hunch on 2 threads"""
    rows = []
    for name in "kron:22", "cnr-2000", "ego-twitter", "com-dblp", "NY":
        repeat = 3 if name == "kron:22" else 9
        row: list[object] = [name]
        for error in 1e-4, 1e-6:
            arguments = "pagerank", bench.graph(name), "--error", error
            pairs = [(bench.seconds(*arguments, repeat=repeat),
                      on_ranks(bench, 2, *arguments, "--repeat", repeat)["seconds"]["run"])
                     for _ in range(repeat // 3)]
            row += [1000 * median(pair[0] for pair in pairs), median(ranks / alone for alone, ranks in pairs)]
        rows.append(row)
    table(["graph", "hunch at 1e-4, ms", "ratio", "hunch at 1e-6, ms", "ratio"], rows)


def cluster_traffic(bench: Bench) -> None:
    """Rounds, and megabytes sent by all the ranks"""
    rows = []
    for kernel, errors in ("pagerank", (1e-2, 1e-8)), ("sssp", (0.5, 0)):
        for name in GRAPHS if kernel == "pagerank" else GRAPHS[1:]:
            for error in errors:
                arguments = kernel, bench.graph(name), *bench.inputs(kernel, name), "--error", error
                rows.append([kernel, name, f"{error:g}", *(traffic(on_ranks(bench, ranks, *arguments)) for ranks in SIZES)])
    table(["kernel", "graph", "error", *(f"{ranks} ranks" for ranks in SIZES)], rows)


def cluster_layout(bench: Bench) -> None:
    """Ghosts for each vertex, and the largest rank's arcs over the mean"""
    rows = []
    for name, options in [*((name, []) for name in GRAPHS), ("NY", ["--partition", "ptscotch"])]:
        row: list[object] = [" ".join([name, *options])]
        for ranks in SIZES:
            parts = on_ranks(bench, ranks, "info", bench.graph(name), *options)["parts"]
            balance = max(parts["arcs"]) * ranks / sum(parts["arcs"])
            row.append(f"{sum(parts['ghosts']) / sum(parts['vertices']):.2g}, {balance:.2f}")
        rows.append(row)
    table(["graph", *(f"{ranks} ranks" for ranks in SIZES)], rows)


SECTIONS = cluster_speed, cluster_traffic, cluster_layout, cluster_memory
