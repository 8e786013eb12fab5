"""Hunch from Python: beside the same call in C++, and beside NetworkX, igraph and NetworKit."""

import json
import random
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import Bench, median, output_of, table
from measures import module, timed

# The step at which a peer's PageRank has an L1 error of at most 1e-4.
STEP = 1.76e-5
SAMPLE = 200


def matrix_of(bench: Bench, name: str) -> Any:
    return module("hunch").read_graph(bench.graph(name), directed=False, weighted=False).to_scipy()


def python_overhead(bench: Bench) -> None:
    """PageRank at 1e-4 on com-dblp, from arrays: Python's time, and that over C++'s"""
    hunch, matrix = module("hunch"), matrix_of(bench, "com-dblp")

    def row(label: str, key: str, graph: Any, **options: Any) -> list[Any]:
        call = partial(hunch.pagerank, graph, error=1e-4, threads=2, **options)
        pairs = []
        for _ in range(15):
            theirs = json.loads(output_of(bench.build / "bench/view_call", bench.graph("com-dblp")))[key]
            pairs.append((theirs, median(timed(call)[0] for _ in range(7))))
        return [label, *(1e3 * median(side) for side in zip(*pairs, strict=True)), median(b / a for a, b in pairs)]

    rows = [
        row("a SciPy array, or a `GraphView` made for the call", "directed", matrix),
        row("the same, undirected", "undirected", matrix, directed=False),
        row("a graph that was made before", "made", hunch.Graph(matrix, directed=False, weighted=False)),
    ]
    table(["the call is given", "C++, ms", "Python, ms", "ratio"], rows)


def in_igraph(matrix: Any) -> Any:
    upper = module("scipy.sparse").triu(matrix).tocoo()
    return module("igraph").Graph(matrix.shape[0], list(zip(upper.row.tolist(), upper.col.tolist(), strict=True)))


def in_networkit(matrix: Any) -> Any:
    upper, graph = module("scipy.sparse").triu(matrix).tocoo(), module("networkit").Graph(matrix.shape[0])
    graph.addEdges((upper.row.astype("uint64"), upper.col.astype("uint64")))
    return graph


def networkit_ranks(graph: Any) -> Any:
    centrality = module("networkit").centrality
    ranks = centrality.PageRank(graph, 0.85, STEP, distributeSinks=centrality.SinkHandling.DistributeSinks)
    ranks.norm = centrality.Norm.L1_NORM
    return ranks.run().scores()


def networkit_closeness(graph: Any) -> Any:
    centrality = module("networkit").centrality
    return centrality.Closeness(graph, True, centrality.ClosenessVariant.GENERALIZED).run().scores()


def costs(convert: Callable[[], Any], run: Callable[[Any], object], turns: int, scale: float = 1) -> list[float]:
    """The seconds to convert, and to run."""
    times = []
    for _ in range(turns):
        converting, graph = timed(convert)
        times.append((converting, scale * timed(partial(run, graph))[0]))
    return [median(side) for side in zip(*times, strict=True)]


def peers_table(rows: dict[str, list[float]]) -> None:
    ours = sum(next(iter(rows.values())))
    header = ["library", "converting, s", "running, s", "together, over Hunch"]
    table(header, ([name, *parts, sum(parts) / ours] for name, parts in rows.items()))


def python_peers(bench: Bench) -> None:
    """From a SciPy array: PageRank on com-dblp, and closeness on pubmed"""
    hunch, nx = module("hunch"), module("networkx")
    nx.config.cache_converted_graphs = False
    matrix = matrix_of(bench, "com-dblp")
    ours = partial(hunch.Graph, matrix, directed=False, threads=2)
    making, graph = timed(partial(nx.from_scipy_sparse_array, matrix))
    ranks = partial(nx.pagerank, tol=STEP / len(graph), max_iter=1000)
    peers_table({
        "Hunch": costs(ours, partial(hunch.pagerank, error=1e-4, threads=2), 9),
        "NetworKit": costs(partial(in_networkit, matrix), networkit_ranks, 3),
        "igraph": costs(partial(in_igraph, matrix), lambda made: made.pagerank(), 3),
        "NetworkX": [making, costs(lambda: graph, ranks, 3)[1]],
        'NetworkX, `backend="hunch"`': [making, costs(lambda: graph, partial(ranks, backend="hunch", error=1e-4), 3)[1]],
    })  # fmt: skip

    matrix = matrix_of(bench, "pubmed")
    ours = partial(hunch.Graph, matrix, directed=False, threads=2)
    making, graph = timed(partial(nx.from_scipy_sparse_array, matrix))
    some = random.Random(1).sample(list(graph), SAMPLE)
    estimate = costs(
        lambda: graph, lambda made: [nx.closeness_centrality(made, u) for u in some], 1, len(graph) / SAMPLE
    )
    peers_table({
        "Hunch": costs(ours, partial(hunch.closeness, threads=2), 3),
        "Hunch, `error=0.05`": costs(ours, partial(hunch.closeness, error=0.05, threads=2), 3),
        "NetworKit": costs(partial(in_networkit, matrix), networkit_closeness, 1),
        "igraph": costs(partial(in_igraph, matrix), lambda made: made.closeness(), 1),
        f"NetworkX, estimated from {SAMPLE} vertices": [making, estimate[1]],
        'NetworkX, `backend="hunch"`': [making, costs(lambda: graph, partial(nx.closeness_centrality, backend="hunch"), 3)[1]],
    })  # fmt: skip


SECTIONS = (python_overhead, python_peers)
