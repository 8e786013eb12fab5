"""Closeness, weighted betweenness and triangles against igraph, GAP and NetworKit: the figures of docs/measures.md.

It needs NumPy. A peer that is not installed is left out.
"""
import importlib
import random
import struct
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from harness import Bench, median, table

SOURCES = 1000
PATIENCE = 20.0


def module(name: str) -> Any:
    try:
        found = importlib.import_module(name)
    except ImportError:
        return None
    if name == "networkit":
        found.setNumberOfThreads(2)
    return found


numpy = module("numpy")


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def edges_of(bench: Bench, name: str, weighted: bool) -> tuple[int, bool, Any, Any, Any]:
    """The vertex count, the direction, and each edge's source, target and weight, from GAP's binary format."""
    with open(bench.graph(name, "wsg" if weighted else "sg"), "rb") as file:
        directed = file.read(1) != b"\0"
        arcs, count = map(int, numpy.fromfile(file, numpy.int64, 2))
        sources = numpy.repeat(numpy.arange(count, dtype=numpy.int32), numpy.diff(numpy.fromfile(file, numpy.int64, count + 1)))
        rows = numpy.fromfile(file, numpy.int32, arcs * (1 + weighted)).reshape(arcs, -1)
    kept = directed | (sources <= rows[:, 0])
    return count, directed, sources[kept].astype(numpy.uint64), rows[kept, 0].astype(numpy.uint64), rows[kept, -1].astype(float)


def igraph_of(bench: Bench, name: str, weighted: bool) -> tuple[Any, list[float]]:
    count, directed, sources, targets, weights = edges_of(bench, name, weighted)
    return module("igraph").Graph(count, list(zip(sources.tolist(), targets.tolist())), directed), weights.tolist()


def networkit_of(bench: Bench, name: str, weighted: bool = False) -> Any:
    count, directed, sources, targets, weights = edges_of(bench, name, weighted)
    peer = module("networkit")
    if weighted:
        graph = peer.Graph(count, weighted=True, directed=directed)
        graph.addEdges((weights, (sources, targets)))
        return graph
    # It reads graph-tool's format far faster than it adds edges: each list follows its length.
    assert count > 2**16, "a smaller graph has narrower ids"
    degrees = numpy.bincount(sources.astype(numpy.int64), minlength=count)
    lists = numpy.insert(targets.astype(numpy.uint32), numpy.repeat(numpy.cumsum(degrees) - degrees, 2), degrees.view(numpy.uint32))
    path = bench.work / "peer.gt"
    path.write_bytes("\u26fe gt".encode() + struct.pack("<BBQ?Q", 1, 0, 0, directed, count) + lists.tobytes() + bytes(8))
    return peer.graphio.GraphToolBinaryReader().read(str(path))


def scores(bench: Bench, kernel: str, name: str, *options: object) -> tuple[float, Any]:
    path = bench.work / "scores.tsv"
    report = bench.report(kernel, bench.graph(name), *options, "-o", path)
    return report["seconds"]["run"], numpy.loadtxt(path, skiprows=1, usecols=1)


def exact_betweenness(bench: Bench, name: str, samples: int) -> float:
    """Seconds for each source."""
    return float(bench.seconds("betweenness", bench.graph(name), "--weighted", "--samples", samples, repeat=1)) / samples


def until_as_good(run: Callable[[int], Any], error_of: Callable[[Any], float], goal: float, samples: int) -> list[Any]:
    """Doubles a peer's samples until it is as accurate as we were, or slow. Returns the last row's cells."""
    while True:
        seconds, found = timed(partial(run, samples))
        if error_of(found) <= goal or seconds > PATIENCE:
            return [f"NetworKit, {samples} samples", seconds, error_of(found)]
        samples *= 2


def exact_measures(bench: Bench) -> None:
    """Exact closeness, weighted betweenness and triangles"""
    rows: list[list[Any]] = []
    draw = random.Random(1).sample
    if module("igraph"):
        graph = igraph_of(bench, "soc-Epinions1", False)[0]
        some = draw(range(graph.vcount()), SOURCES)
        theirs = timed(lambda: graph.closeness(some, mode="in"))[0] * graph.vcount() / SOURCES
        rows.append(["closeness, soc-Epinions1, igraph", theirs, bench.seconds("closeness", bench.graph("soc-Epinions1"), repeat=1)])
        for name in "ego-twitter", "NY":
            graph, weights = igraph_of(bench, name, True)
            some = draw(numpy.flatnonzero(graph.outdegree()).tolist(), 55)
            # The difference leaves out what a call costs with no source.
            few, many = (timed(partial(graph.betweenness, weights=weights, sources=part))[0] for part in (some[:5], some))
            rows.append([f"weighted betweenness, {name}, for each source, igraph", (many - few) / 50, exact_betweenness(bench, name, 200)])
    if bench.gap_folder:
        rows.append(["triangles, kron:20, GAP", bench.gap_seconds("tc", "-f", bench.graph("kron:20", "sg"), "-n", 1),
                     bench.seconds("triangles", bench.graph("kron:20"), repeat=1)])
    table(["job", "peer, s", "Hunch, s", "ratio"], ([*row, row[1] / row[2]] for row in rows))


def sampled_closeness(bench: Bench) -> None:
    """Closeness on com-dblp"""
    exact, truth = scores(bench, "closeness", "com-dblp")
    seconds, found = scores(bench, "closeness", "com-dblp", "--error", 0.05)

    def error_of(values: Any) -> float:
        return float(numpy.max(numpy.abs(values / truth - 1)))

    rows = [["exact", exact, 0], ["--error 0.05", seconds, error_of(found)]]
    if peer := module("networkit"):
        graph = networkit_of(bench, "com-dblp")
        rows.append(until_as_good(lambda samples: numpy.array(peer.centrality.ApproxCloseness(graph, samples, 0.1, True).run().scores()),
                                  error_of, error_of(found), 64))
    table(["run", "seconds", "measured error"], rows)


def sampled_betweenness(bench: Bench) -> None:
    """Weighted betweenness on ego-twitter, measured against a run at an error of 0.003"""
    options = "betweenness", "ego-twitter", "--weighted", "--normalize", "--error"
    truth = scores(bench, *options, 0.003, "--seed", 2)[1]
    seconds, found = scores(bench, *options, 0.01)

    def error_of(values: Any) -> float:
        return float(numpy.max(numpy.abs(values - truth)))

    sources = len(numpy.unique(edges_of(bench, "ego-twitter", True)[2]))
    rows = [[f"exact, estimated from {SOURCES} sources", sources * exact_betweenness(bench, "ego-twitter", SOURCES), 0],
            ["--error 0.01", seconds, error_of(found)]]
    if peer := module("networkit"):
        graph = networkit_of(bench, "ego-twitter", True)
        rows.append(until_as_good(lambda samples: numpy.array(peer.centrality.EstimateBetweenness(graph, samples, True, True).run().scores()),
                                  error_of, error_of(found), 64))
    table(["run", "seconds", "measured error"], rows)


def sampled_triangles(bench: Bench) -> None:
    """Triangles on kron:22; an error is the median of five runs"""
    exact = bench.report("triangles", bench.graph("kron:22"))
    ours = [bench.report("triangles", bench.graph("kron:22"), "--error", 0.01, "--seed", seed) for seed in range(5)]

    def row(label: str, runs: list[tuple[float, float]]) -> list[Any]:
        return [label, median(run[0] for run in runs), median(abs(run[1] / exact["transitivity"] - 1) for run in runs)]

    rows = [["exact", exact["seconds"]["run"], 0], row("--error 0.01", [(run["seconds"]["run"], run["transitivity"]) for run in ours])]
    if peer := module("networkit"):
        # It draws wedges as we do, so that the same number gives the same spread of errors.
        graph, wedges = networkit_of(bench, "kron:22"), ours[0]["edges_visited"] // 3
        rows.append(row(f"NetworKit, {wedges} wedges", [timed(lambda: peer.globals.ClusteringCoefficient.approxGlobal(graph, wedges)) for _ in ours]))
    table(["run", "seconds", "measured error"], rows)


def gap_triangles(bench: Bench) -> None:
    """Sampled triangles on kron:22 against GAP, which is stopped at 130 times our time"""
    if not bench.gap_folder:
        return
    ours = bench.seconds("triangles", bench.graph("kron:22"), "--error", 0.01)
    command = ["env", "OMP_NUM_THREADS=2", str(Path(bench.gap_folder) / "tc"), "-f", str(bench.graph("kron:22", "sg")), "-n"]
    loading = timed(lambda: subprocess.run([*command, "0"], check=True, stdout=subprocess.DEVNULL))[0]
    try:
        theirs = f"{timed(lambda: subprocess.run([*command, '1'], check=True, stdout=subprocess.DEVNULL, timeout=loading + 130 * ours))[0] - loading:.3g}"
    except subprocess.TimeoutExpired:
        theirs = f"over {130 * ours:.0f}"
    table(["GAP, s", "--error 0.01, s"], [[theirs, ours]])


def road_measures(bench: Bench) -> None:
    """The measures on the NY roads"""
    jobs = ("triangles --error 0.01", "clustering", "diameter", "diameter --weighted", "diameter --weighted --error 0.1")
    reports = ((job, bench.report(*job.split(), bench.graph("NY"))) for job in jobs)
    table(["command", "seconds", "guarantee"], ([job, report["seconds"]["run"], report["guarantee"]["kind"]] for job, report in reports))


SECTIONS = exact_measures, sampled_closeness, sampled_betweenness, sampled_triangles, gap_triangles, road_measures
