"""PageRank and HITS."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._networkx_arcs import ArcValues
from .converted import Converted

# No smaller error can be proved in double precision; for PageRank, this over 1 - alpha.
FLOOR = 3e-13
# NetworkX counts the restarts of ARPACK, and each takes about this many products.
_ROUNDS_IN_A_RESTART = 20


def _vector(graph: Converted, given: Mapping[Any, float] | None) -> NDArray[np.float64] | None:
    if given is None:
        return None
    vector = np.array([given.get(node, 0) for node in graph.nodes], dtype=np.float64)
    if vector.sum() == 0:
        raise ZeroDivisionError("the weights of the nodes sum to 0")
    return vector


def entries_of(G: Converted, weight: Hashable) -> ArcValues | None:
    """Of the adjacency matrix. To NetworkX's matrices, a function is only the name of an attribute."""
    return None if weight is None and not G.is_multigraph() else G.values(weight)


def _summed(G: Converted, entries: ArcValues | None) -> NDArray[np.float64]:
    """One for each arc."""
    if entries is None:
        return np.ones(len(G.arcs().targets))
    if entries.copies is None or len(entries.copies) == len(entries.values):
        return entries.values
    return np.add.reduceat(entries.values, np.cumsum(entries.copies, dtype=np.int64) - entries.copies)


def _product(G: Converted, entries: ArcValues | None, vector: NDArray[np.float64]) -> NDArray[np.float64]:
    """The adjacency matrix times the vector."""
    arcs = G.arcs()
    return np.bincount(arcs.sources, _summed(G, entries) * vector[arcs.targets], len(vector)).astype(np.float64)


def inflow_matrix(G: Converted, entries: ArcValues | None) -> Any:
    """The adjacency matrix, transposed."""
    import scipy.sparse

    arcs, count = G.arcs(), len(G.nodes)
    return scipy.sparse.csc_array((_summed(G, entries), arcs.targets, arcs.offsets), shape=(count, count))


def _as_networkx_stops(
    G: Converted, entries: ArcValues | None, alpha: float, vectors: list[Any], max_iter: int, tol: float
) -> dict[Any, float]:
    """Jacobi iteration up to NetworkX's test, which on a large graph is far from the true ranks."""
    count = len(G.nodes)
    teleport, ranks, from_dangling = (None if vector is None else vector / vector.sum() for vector in vectors)
    even = np.full(count, 1 / count)
    teleport, ranks = (even if vector is None else vector for vector in (teleport, ranks))
    inflow = inflow_matrix(G, entries)
    outflow = inflow.sum(axis=0)
    dangling, share = np.flatnonzero(outflow == 0), 1 / np.where(outflow == 0, np.inf, outflow)
    for _ in range(max_iter):
        stranded = ranks[dangling].sum() * (teleport if from_dangling is None else from_dangling)
        last, ranks = ranks, alpha * (inflow @ (ranks * share) + stranded) + (1 - alpha) * teleport
        if np.abs(ranks - last).sum() < count * tol:
            return G.by_node(ranks)
    raise nx.PowerIterationFailedConvergence(max_iter)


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
    entries = entries_of(G, weight)
    try:
        teleport, from_dangling = _vector(G, personalization), _vector(G, dangling)
        if G.is_automatic:
            return _as_networkx_stops(G, entries, alpha, [teleport, _vector(G, nstart), from_dangling], max_iter, tol)
    except ZeroDivisionError as zero:
        # NetworkX goes on with some of those.
        raise NotImplementedError(str(zero)) if G.is_automatic else zero from None
    graph = G.weighted(entries)
    # The error of the mix below is at most that of its parts times this.
    growth = 1 if dangling is None else (1 + alpha) / (1 - alpha)
    goal = max(tol / growth, FLOOR / (1 - alpha)) if error is None else error / growth
    # NetworkX is content with a step of tol for each node, which leaves up to this error.
    enough = max(goal, len(G.nodes) * tol * alpha / (1 - alpha)) if error is None else goal
    # Any start leads to the same ranks. We take our own, so the limit that went with theirs does not apply.
    rounds = max(0, max_iter) if nstart is None or max_iter <= 0 else None

    def ranks(vector: NDArray[np.float64] | None) -> NDArray[np.float64]:
        found = _kernels.pagerank(
            graph, error=goal, damping=alpha, teleport=vector, weighted=graph.weighted, rounds=rounds
        )
        if max_iter <= 0 or found.guarantee.bound > enough:
            raise nx.PowerIterationFailedConvergence(max_iter)
        return found.values

    values = ranks(teleport)
    if from_dangling is not None:
        # A surfer last jumped either by choice or from a dangling node, and each kind has ranks of its own.
        stranded = values[_product(G, entries, np.ones(len(values))) == 0].sum()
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
    entries = G.values("weight")
    if not entries.values.any():
        raise NotImplementedError("with no edge there is no leading singular vector")
    graph, goal = G.weighted(entries), max(tol, FLOOR) if error is None else error
    rounds = max(0, max_iter) * _ROUNDS_IN_A_RESTART
    found = _kernels.hits(graph, error=goal, weighted=graph.weighted, rounds=rounds)
    if not found.converged:
        raise NotImplementedError("it did not converge") if G.is_automatic else nx.PowerIterationFailedConvergence(max_iter)
    if normalized:
        return G.by_node(found.hubs), G.by_node(found.values)
    authorities = found.values / math.sqrt(np.square(found.values).sum())
    return G.by_node(_product(G, entries, authorities)), G.by_node(authorities)
