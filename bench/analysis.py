"""Leiden, cores, path lengths, eccentricities, Katz and eigenvector centrality against their peers.

A peer's time leaves out the making of its graph or matrix. Each peer's answer is checked against ours.
"""
import random
import re
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from harness import REAL, Bench, median, output_of, table
from measures import edges_of, igraph_of, module, numpy, scores, timed

UNDIRECTED = [f"{name}-undirected" for name in (*REAL, "FLA")]
SEEDS = range(1, 8)
SOURCES = 200
ERROR = 1e-6


def chosen(bench: Bench, names: Any) -> list[str]:
    return [name for name in names if not bench.only or name.removesuffix("-undirected") in bench.only]


def median_timed(call: Callable[[], Any], repeat: int = 5) -> tuple[float, Any]:
    runs = [timed(call) for _ in range(repeat)]
    return median(run[0] for run in runs), runs[-1][1]


def require(holds: Any, what: str) -> None:
    if not holds:
        raise SystemExit(f"the answers differ: {what}")


def gve_leiden(bench: Bench, name: str) -> tuple[float, float]:
    """Its own mean of five times, and its modularity."""
    printed = output_of(bench.gve_folder / "leiden", bench.graph(name, "mtx"), 1, 0)
    (line,) = (line for line in printed.splitlines() if line.endswith("leidenStaticOmp"))
    ((milliseconds, modularity),) = re.findall(r"^\{([\d.]+)ms.* ([\d.]+) modularity", line)
    return float(milliseconds) / 1000, float(modularity)


def leiden_rows(bench: Bench) -> Iterator[list[Any]]:
    for name in chosen(bench, UNDIRECTED):
        peer, labels = igraph_of(bench, name, False)[0], bench.work / "labels.tsv"
        ours = [bench.report("leiden", bench.graph(name), "--seed", seed, "--repeat", 3) for seed in SEEDS]
        last = bench.report("leiden", bench.graph(name), "-o", labels)
        membership = numpy.unique(numpy.loadtxt(labels, skiprows=1, usecols=1), return_inverse=True)[1]
        require(abs(peer.modularity(membership.tolist()) - last["modularity"]) < 1e-9, f"the modularity of {name}")
        seconds, modularity = median(run["seconds"]["run"] for run in ours), statistics.mean(run["modularity"] for run in ours)
        random.seed(1)
        theirs = [timed(partial(peer.community_leiden, "modularity")) for _ in SEEDS[: 3 if peer.vcount() > 1e5 else None]]
        best = statistics.mean(peer.modularity(parts) for _, parts in theirs)
        row = [name.removesuffix("-undirected"), 1000 * seconds, f"{modularity:.4f}", f"{modularity / best:.2%}",
               median(run[0] for run in theirs) / seconds]
        if bench.gve_folder:
            runs = [gve_leiden(bench, name) for _ in range(3)]
            row += [f"{modularity / statistics.mean(run[1] for run in runs):.2%}", median(run[0] for run in runs) / seconds]
        yield row


def leiden(bench: Bench) -> None:
    """Leiden against igraph and GVE-Leiden, with direction and weights ignored"""
    header = ["graph", "Hunch, ms", "modularity", "of igraph's", "ratio to igraph"]
    table(header + (["of GVE-Leiden's", "ratio to GVE-Leiden"] if bench.gve_folder else []), leiden_rows(bench))


def networkit_cores(graph: Any, serial: bool) -> Any:
    return module("networkit").centrality.CoreDecomposition(graph, False, serial).run()


def cores_rows(bench: Bench) -> Iterator[list[Any]]:
    kit = module("networkit")
    for name in chosen(bench, UNDIRECTED):
        # NetworKit refuses self-loops, so both peers get the graph without them.
        count, _, sources, targets, _ = edges_of(bench, name, False)
        sources, targets = sources[sources != targets], targets[sources != targets]
        by_igraph, theirs = median_timed(module("igraph").Graph(count, numpy.c_[sources, targets].tolist()).coreness)
        graph = kit.Graph(count)
        graph.addEdges((sources, targets))
        by_kit, ran = min((median_timed(partial(networkit_cores, graph, serial)) for serial in (False, True)), key=lambda run: run[0])
        require(scores(bench, "cores", name)[1].tolist() == theirs == ran.scores(), f"the cores of {name}")
        ours = bench.seconds("cores", bench.graph(name), repeat=15)
        yield [name.removesuffix("-undirected"), 1000 * ours, by_igraph / ours, by_kit / ours]


def cores(bench: Bench) -> None:
    """Core numbers against igraph, and the faster of NetworKit's two algorithms"""
    table(["graph", "Hunch, ms", "ratio to igraph", "ratio to NetworKit"], cores_rows(bench))


def pathlength_rows(bench: Bench) -> Iterator[list[Any]]:
    for name in chosen(bench, ("wiki-Vote", "cit-HepPh", "soc-Epinions1", "com-dblp", "NY")):
        peer, exact = igraph_of(bench, name, False)[0], bench.report("pathlength", bench.graph(name))
        ours = exact["seconds"]["run"]
        if peer.vcount() < 50_000:
            theirs, mean = timed(peer.average_path_length)
            require(abs(mean / exact["mean"] - 1) < 1e-9, f"the mean distance of {name}")
        else:
            # Its closeness makes the same search from each source that it is given.
            theirs = timed(partial(peer.closeness, random.Random(1).sample(range(peer.vcount()), SOURCES), "out"))[0] * peer.vcount() / SOURCES
        runs = [bench.report("pathlength", bench.graph(name), "--error", 0.01, "--seed", seed) for seed in SEEDS[:5]]
        missed = max(abs(run[key] / exact[key] - 1) for run in runs for key in ("mean", "efficiency"))
        sampled = median(run["seconds"]["run"] for run in runs)
        yield [name, ours, theirs / ours, sampled, ours / sampled, f"{missed:.2g}"]


def pathlength(bench: Bench) -> None:
    """Path lengths by hops; from 50,000 vertices on, igraph's time is estimated from 200 sources"""
    table(["graph", "exact, s", "ratio to igraph", "at 0.01, s", "ratio to exact", "worst error of 5"], pathlength_rows(bench))


def eccentricity_rows(bench: Bench) -> Iterator[list[Any]]:
    for name in chosen(bench, ("com-dblp", "soc-Epinions1-undirected", "NY-undirected")):
        peer, truth = igraph_of(bench, name, False)[0], scores(bench, "eccentricity", name)[1]
        some = random.Random(1).sample(range(peer.vcount()), SOURCES)
        require(peer.eccentricity(some) == truth[some].tolist(), f"the eccentricities of {name}")
        rough = scores(bench, "eccentricity", name, "--error", 0.1)[1]
        require(numpy.all((rough <= truth) & (truth <= 1.1 * rough)), f"the bounds of {name}")
        each = median(bench.seconds("bfs", bench.graph(name), "--source", source) for _, source in bench.sources(name, 9))
        exact, loose = (bench.seconds("eccentricity", bench.graph(name), *error) for error in ([], ["--error", 0.1]))
        plain = each * peer.vcount()
        yield [name.removesuffix("-undirected"), plain, exact, plain / exact, loose, plain / loose]


def eccentricity(bench: Bench) -> None:
    """Eccentricities by hops, against our `bfs` from every vertex, estimated from 9"""
    table(["graph", "every vertex, s", "exact, s", "ratio", "at 0.1, s", "ratio"], eccentricity_rows(bench))


def until_accurate(solve: Callable[[float], Any], is_accurate: Callable[[Any], bool]) -> float:
    """The time at the loosest tolerance whose answer is accurate enough; infinite if there is none."""
    for tolerance in (10.0 ** (-step / 2) for step in range(6, 27)):
        if is_accurate(solve(tolerance)):
            return median_timed(partial(solve, tolerance))[0]
    return float("inf")


def spectral_row(bench: Bench, name: str) -> list[Any]:
    sparse, solvers = module("scipy.sparse"), module("scipy.sparse.linalg")
    count, directed, sources, targets, weights = edges_of(bench, name, False)
    matrix = sparse.csr_array((numpy.ones(len(weights)), (targets.astype(numpy.int32), sources.astype(numpy.int32))), (count, count))
    if not directed:
        matrix = matrix.maximum(matrix.T).tocsr()
    symmetric, ones = (matrix != matrix.T).nnz == 0, numpy.ones(count)

    def leading(tolerance: float) -> Any:
        values, vectors = (solvers.eigsh if symmetric else solvers.eigs)(matrix, 1, which="LA" if symmetric else "LR", tol=tolerance, v0=ones)
        return values[0].real, numpy.abs(vectors[:, 0])

    vector = scores(bench, "eigenvector", name, "--error", 1e-10)[1]
    require(numpy.linalg.norm(leading(1e-10)[1] - vector) < 1e-6, f"the eigenvector of {name}")
    arpack = until_accurate(leading, lambda pair: numpy.linalg.norm(matrix @ pair[1] / pair[0] - pair[1]) <= ERROR)
    eigenvector = bench.seconds("eigenvector", bench.graph(name), "--error", ERROR, repeat=9)

    alpha = bench.report("katz", bench.graph(name))["alpha"]
    system, truth = (sparse.identity(count) - alpha * matrix).tocsr(), scores(bench, "katz", name, "--error", 1e-11)[1]

    def solution(solve: Any, tolerance: float) -> Any:
        return solve(system, ones, rtol=tolerance, maxiter=300)[0]

    krylov = min(until_accurate(partial(solution, solve), lambda found: numpy.abs(found - truth).sum() <= ERROR * truth.sum())
                 for solve in ((solvers.cg, solvers.minres) if symmetric else (solvers.bicgstab, solvers.gmres)))
    require(krylov < float("inf"), f"Katz centrality of {name}")
    katz, unaided = (bench.seconds("katz", bench.graph(name), *given, "--error", ERROR, repeat=9) for given in (["--alpha", alpha], []))
    rough = median_timed(partial(leading, 1e-2))[0]
    return [name, 1000 * eigenvector, arpack / eigenvector, 1000 * katz, krylov / katz, (rough + krylov) / unaided]


def spectral(bench: Bench) -> None:
    """Eigenvector and Katz centrality to 1e-6, against SciPy at the loosest tolerance that is as accurate"""
    names = chosen(bench, (name for name in REAL if name != "email-Eu-core"))
    table(["graph", "`eigenvector`, ms", "ratio", "`katz --alpha`, ms", "ratio", "ratio, with the choice of alpha"],
          (spectral_row(bench, name) for name in names))


SECTIONS = leiden, cores, pathlength, eccentricity, spectral
