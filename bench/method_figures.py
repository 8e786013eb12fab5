"""The papers' methods, each against the same solver without it."""
import json
import statistics
from collections.abc import Iterator, Sequence

from harness import REAL, Bench, mean, output_of, percent, table

Figures = dict[str, float]

ALL = list(REAL)
MEDIUM = ["soc-Epinions1", "cit-HepPh", "wiki-Vote", "email-Eu-core", "pubmed"]
LIGHT = ["soc-Epinions1", "cit-HepPh", "wiki-Vote"]
SCORES = {"pagerank": ALL, "hits": ALL[:-1], "labelprop": [*MEDIUM, "com-dblp"], "bp": MEDIUM}
DEFERRED = "graphguess:mode=deferred"


def study(bench: Bench, mode: str, kernel: str, graphs: Sequence[str], cases: Sequence[str]) -> list[list[Figures]]:
    """For each case, its figures on each graph. The seed draws bp's priors, and decides its top, so that has three."""
    def lines(graph: str, seed: int) -> list[Figures]:
        output = output_of(bench.build / "bench" / "method_study", mode, kernel, bench.graph(graph), 5, seed, *cases)
        return [json.loads(line) for line in output.splitlines()]

    seeds = (1, 2, 3) if kernel == "bp" and mode == "run" else (1,)
    return [list(runs) for runs in zip(*(lines(graph, seed) for graph in graphs for seed in seeds))]


def gain(runs: Sequence[Figures], key: str = "speed") -> float:
    return float(mean(run[key] for run in runs))


def average(runs: Sequence[Figures], key: str) -> str:
    return str(percent(statistics.mean(run[key] for run in runs)))


def least(runs: Sequence[Figures], key: str = "accuracy") -> str:
    return str(percent(min(run[key] for run in runs)))


def reducers(bench: Bench, graphs: dict[str, list[str]], methods: Sequence[str], solvers: dict[str, str] | None = None) -> None:
    def rows() -> Iterator[list[object]]:
        for kernel, names in graphs.items():
            cases = [f"{solver}/{method}" for method in methods for solver in ((solvers or {}).get(kernel, "sync"), "exact")]
            found = study(bench, "run", kernel, names, cases)
            for method, plain, tuned in zip(methods, found[::2], found[1::2]):
                yield [f"`{method}`", kernel, gain(plain), gain(plain, "reused"), gain(plain, "reused_work"), gain(tuned), gain(tuned, "reused"),
                       gain(tuned, "tuned"), average(plain, "left"), average(plain, "accuracy"), least(plain)]

    table(["method", "kernel", "plain", "reused", "in work", "tuned", "reused", "same error", "edges left", "accuracy", "least"], rows())


def filters(bench: Bench, graphs: dict[str, list[str]], cases: Sequence[str]) -> None:
    table(["method", "kernel", "plain", "in work", "same error", "accuracy", "least", "the solver's own"],
          ([f"`{case.split('/')[1]}`", kernel, gain(runs), gain(runs, "work"), gain(runs, "tuned"), average(runs, "accuracy"), least(runs), average(runs, "base_accuracy")]
           for kernel, names in graphs.items() for case, runs in zip(cases, study(bench, "run", kernel, names, cases))))


def graphguess(bench: Bench) -> None:
    """GraphGuess"""
    filters(bench, {**SCORES, "labelprop": MEDIUM[2:], "bp": MEDIUM[2:]}, ["sync/graphguess"])
    filters(bench, {"pagerank": LIGHT, "hits": LIGHT}, [f"sync/graphguess:{variant}" for variant in ("carry=0,epsilon=0", "mode=sp", "mode=sms")])
    filters(bench, {"sssp": LIGHT, "wcc": LIGHT}, ["sync/graphguess", "frontier/graphguess"])


def vcombiner(bench: Bench) -> None:
    """V-Combiner"""
    reducers(bench, SCORES, ["vcombiner"])


def rivals(bench: Bench) -> None:
    """The other reducers for scores, and KeepCompressed on a static graph"""
    reducers(bench, {"pagerank": LIGHT, "hits": LIGHT, "labelprop": LIGHT[1:]}, ["keepcompressed", "mdl", "sparsify", "kcore"])


def input_reduction(bench: Bench) -> None:
    """Input reduction, on the nearest that each kernel has to the paper's worklist"""
    graphs = {"sssp": ALL, "sswp": ALL, "wcc": ALL, "pagerank": LIGHT, "color": MEDIUM, "communities": MEDIUM}
    reducers(bench, graphs, ["input-reduction"], {kernel: DEFERRED if kernel == "pagerank" else "frontier" for kernel in graphs})
    reducers(bench, {"pagerank": [*LIGHT, "NY"], "sssp": LIGHT, "betweenness": MEDIUM[2:4]}, ["input-reduction:lossless=1"])


def singh_nasre(bench: Bench) -> None:
    """Singh and Nasre's techniques"""
    graphs = {"pagerank": LIGHT, "sssp": LIGHT, "color": MEDIUM[2:], "scc": LIGHT, "mst": LIGHT, "betweenness": ["wiki-Vote"]}
    filters(bench, graphs, ["sync/partial"])
    reducers(bench, graphs, ["jaccard"])
    reducers(bench, {kernel: graphs[kernel] for kernel in ("sssp", "mst", "betweenness")}, ["round-weights"])
    reducers(bench, {"sssp": LIGHT}, ["level-weights"])


def streams(bench: Bench) -> None:
    """KeepCompressed under updates"""
    def row(kernel: str, graphs: Sequence[str]) -> list[object]:
        plain, tuned = study(bench, "stream", kernel, graphs, ["sync/keepcompressed", "exact/keepcompressed"])
        return [kernel, gain(plain), gain(tuned), average(plain, "left"), average(plain, "accuracy"), least(plain, "least_accuracy")]

    large = ["soc-Epinions1", "ego-twitter", "com-dblp", "cnr-2000"]
    table(["kernel", "speed, plain solver", "speed, default solver", "edges left", "accuracy", "the worst query"],
          (row(kernel, large[:1] if kernel == "bp" else large) for kernel in ("hits", "labelprop", "weak-bp", "bp")))


def winners(bench: Bench) -> None:
    """Each method with a goal, against the tuned path with that goal"""
    def row(kernel: str, methods: Sequence[str], error: float) -> list[object]:
        found = study(bench, "run", kernel, ["soc-Epinions1", "pubmed" if kernel == "bp" else "com-dblp"], [f"exact/{method}@{error}" for method in methods])
        method, runs = max(zip(methods, found), key=lambda pair: gain(pair[1]))
        return [kernel, error, f"`{method}`", gain(runs), max(run["speed"] for runs in found for run in runs)]

    lossy = ["vcombiner", "kcore", "keepcompressed", "graphguess"]
    tried = {"pagerank": [*lossy, DEFERRED, "input-reduction", "input-reduction:lossless=1"], "hits": lossy, "labelprop": [*lossy, DEFERRED], "bp": ["vcombiner", "kcore"]}
    table(["kernel", "error", "the best method", "its speed", "the best of any on one graph"], (row(kernel, methods, error) for kernel, methods in tried.items() for error in (1e-2, 1e-4)))


SECTIONS = (graphguess, vcombiner, rivals, input_reduction, singh_nasre, streams, winners)
