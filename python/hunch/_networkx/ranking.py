"""PageRank and HITS."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .converted import Converted, Weighed

# No smaller error can be proved in double precision; for PageRank, this over 1 - alpha.
_FLOOR = 3e-13
# NetworkX counts the restarts of ARPACK, and each takes about this many products.
_ROUNDS_IN_A_RESTART = 20


def _vector(graph: Converted, given: Mapping[Any, float] | None) -> NDArray[np.float64] | None:
    if given is None:
        return None
    vector = np.array([given.get(node, 0) for node in graph.nodes], dtype=np.float64)
    if vector.sum() == 0:
        raise ZeroDivisionError("the weights of the nodes sum to 0")
    return vector


def _product(weighed: Weighed, vector: NDArray[np.float64]) -> NDArray[np.float64]:
    """The adjacency matrix times the vector."""
    sources, targets = weighed.edges.sources, weighed.edges.targets
    weights = 1 if weighed.edges.weights is None else weighed.edges.weights
    sums = np.bincount(sources, weights * vector[targets], len(vector))
    if not weighed.directed:
        sums = sums + np.bincount(targets, weights * vector[sources] * (sources != targets), len(vector))
    return sums.astype(np.float64)


def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Mapping[Any, float] | None = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    weight: Hashable = "weight",
    dangling: Mapping[Any, float] | None = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    if not G.nodes:
        return {}
    weighed = G.plain() if weight is None and not G.is_multigraph() else G.weighed(weight)
    teleport, from_dangling = _vector(G, personalization), _vector(G, dangling)
    # The error of the mix below is at most that of its parts times this.
    growth = 1 if dangling is None else (1 + alpha) / (1 - alpha)
    goal = max(tol / growth, _FLOOR / (1 - alpha)) if error is None else error / growth
    # NetworkX is content with a step of tol for each node, which leaves up to this error.
    enough = max(goal, len(G.nodes) * tol * alpha / (1 - alpha)) if error is None else goal
    # Any start leads to the same ranks. We take our own, so the limit that went with theirs does not apply.
    rounds = max(0, max_iter) if nstart is None or max_iter <= 0 else None

    def ranks(vector: NDArray[np.float64] | None) -> NDArray[np.float64]:
        graph = weighed.graph
        found = _kernels.pagerank(
            graph, error=goal, damping=alpha, teleport=vector, weighted=graph.weighted, rounds=rounds
        )
        if max_iter <= 0 or found.guarantee.bound > enough:
            raise nx.PowerIterationFailedConvergence(max_iter)
        return found.values

    values = ranks(teleport)
    if from_dangling is not None:
        # A surfer last jumped either by choice or from a dangling node, and each kind has ranks of its own.
        stranded = values[_product(weighed, np.ones(len(values))) == 0].sum()
        by_choice = (1 - alpha) / (1 - alpha + alpha * stranded)
        values = by_choice * values + (1 - by_choice) * ranks(from_dangling)
    return G.by_node(values)


def hits(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1e-8,
    nstart: Mapping[Any, float] | None = None,
    normalized: bool = True,
    *,
    error: float | None = None,
) -> tuple[dict[Any, float], dict[Any, float]]:
    if not G.nodes:
        return {}, {}
    weighed = G.weighed("weight")
    if not _product(weighed, np.ones(len(G.nodes))).any():
        raise NotImplementedError("with no edge there is no leading singular vector")
    graph, goal = weighed.graph, max(tol, _FLOOR) if error is None else error
    rounds = max(0, max_iter) * _ROUNDS_IN_A_RESTART
    found = _kernels.hits(graph, error=goal, weighted=graph.weighted, rounds=rounds)
    if not found.converged:
        raise nx.PowerIterationFailedConvergence(max_iter)
    if normalized:
        return G.by_node(found.hubs), G.by_node(found.values)
    authorities = found.values / math.sqrt(np.square(found.values).sum())
    return G.by_node(_product(weighed, authorities)), G.by_node(authorities)
