"""Katz and eigenvector centrality."""

import warnings
from collections.abc import Callable, Hashable, Mapping
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._errors import InputError, UsageError
from .._networkx_arcs import ArcValues
from .components import is_strongly_connected
from .converted import Converted
from .ranking import FLOOR, entries_of, inflow_matrix

Vector = NDArray[np.float64]
# What the solvers that NetworkX calls reach on most graphs.
_DIRECT_ERROR = 1e-12


class AlphaTooLarge(nx.PowerIterationFailedConvergence):
    """What NetworkX raises, with the limit in its message."""

    def __init__(self, message: str) -> None:
        Exception.__init__(self, message)


def _unit(vector: Vector) -> Vector:
    largest = np.abs(vector).max()
    return vector / largest / np.linalg.norm(vector / largest) if largest > 0 else vector


def _in_order(G: Converted, given: Mapping[Any, float]) -> Vector:
    """NetworkX's answer has the order of a start, and fails in its own ways where one lacks a node."""
    if list(given) != G.nodes and (G.is_automatic or given.keys() != set(G.nodes)):
        raise NotImplementedError("the start does not list the nodes as the graph does")
    return np.array([given[node] for node in G.nodes], dtype=np.float64)


def _as_networkx_stops(step: Callable[[Vector], Vector], scores: Vector, max_iter: int, tol: float) -> Vector:
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(max_iter):
            last, scores = scores, step(scores)
            if np.abs(scores - last).sum() < len(scores) * tol:
                return scores
    raise nx.PowerIterationFailedConvergence(max_iter)


def _katz(G: Converted, entries: ArcValues | None, alpha: float, goal: float, is_binding: bool) -> Vector:
    graph = G.weighted(entries)
    found = _kernels.katz(graph, error=goal, alpha=alpha, weighted=graph.weighted)
    # Near the limit, rounding may forbid the proof of a goal that the caller did not set.
    if not found.converged and (is_binding or found.guarantee.bound > 1e-6):
        raise nx.PowerIterationFailedConvergence(found.stats.rounds)
    return found.values


def katz_centrality(
    G: Converted,
    alpha: float = 0.1,
    beta: float | Mapping[Any, float] = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    normalized: bool = True,
    weight: Hashable = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    if not G.nodes:
        return {}
    entries = entries_of(G, weight)
    if isinstance(beta, Mapping):
        if beta.keys() != set(G.nodes):
            raise nx.NetworkXError("beta dictionary must have a value for every node")
        fixed = np.array([beta[node] for node in G.nodes], dtype=np.float64)
    elif isinstance(beta, Real):
        fixed = np.full(len(G.nodes), float(beta))
    else:
        raise NotImplementedError("beta is neither a number nor a dictionary")
    suits = alpha >= 0 and np.all(fixed == fixed[0]) and (entries is None or np.all(entries.values >= 0))
    if error is not None and not suits:
        raise UsageError("an error needs one beta for all the nodes, and no negative alpha or weight")
    if G.is_automatic or not suits or max_iter <= 0:
        inflow = inflow_matrix(G, entries)
        start = np.zeros(len(fixed)) if nstart is None else _in_order(G, nstart)
        scores = _as_networkx_stops(lambda last: alpha * (inflow @ last) + fixed, start, max_iter, tol)
    else:
        # NetworkX's tolerance is on each score, and a bound on their sum must be smaller to match it.
        goal = max(tol / 100, FLOOR) if error is None else error
        try:
            scores = fixed[0] * _katz(G, entries, alpha, goal, error is not None)
        except (UsageError, InputError) as refusal:
            if "alpha" in str(refusal):
                raise AlphaTooLarge(str(refusal).partition(";")[0]) from None
            raise
    return G.by_node(_unit(scores) if normalized else scores)


def katz_centrality_numpy(
    G: Converted,
    alpha: float = 0.1,
    beta: float = 1.0,
    normalized: bool = True,
    weight: Hashable = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    if len(G.nodes) < 2 or not isinstance(beta, Real) or beta == 0:
        raise NotImplementedError("Hunch needs two nodes, and one beta for all that is not 0")
    try:
        scores = _katz(G, entries_of(G, weight), alpha, _DIRECT_ERROR if error is None else error, error is not None)
    except nx.PowerIterationFailedConvergence:
        raise NotImplementedError("alpha is too near its limit") from None
    return G.by_node(_unit(scores) if normalized else float(beta) * scores)


def _require_nodes(G: Converted) -> None:
    if not G.nodes:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")


def eigenvector_centrality(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    weight: Hashable = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    _require_nodes(G)
    if nstart is not None and not any(nstart.values()):
        raise nx.NetworkXError("initial vector cannot have all zero values")
    entries = entries_of(G, weight or None)
    if not G.is_automatic and max_iter > 0 and (error is not None or entries is None or np.all(entries.values >= 0)):
        graph = G.weighted(entries)
        found = _kernels.eigenvector(graph, error=max(tol, FLOOR) if error is None else error, weighted=graph.weighted)
        if not found.converged:
            raise nx.PowerIterationFailedConvergence(found.stats.rounds)
        if not found.unique:
            warnings.warn("the graph's leading eigenvector is not unique", RuntimeWarning, stacklevel=2)
        # Among several, a start picks one.
        if found.unique or nstart is None or error is not None:
            return G.by_node(found.values)
    start = np.ones(len(G.nodes)) if nstart is None else _in_order(G, nstart)
    if start.sum() == 0:
        raise NotImplementedError("the start sums to 0")
    inflow = inflow_matrix(G, entries)
    return G.by_node(_as_networkx_stops(lambda last: _unit(last + inflow @ last), start / start.sum(), max_iter, tol))


def eigenvector_centrality_numpy(
    G: Converted, weight: Hashable = None, max_iter: int = 50, tol: float = 0, *, error: float | None = None
) -> dict[Any, float]:
    _require_nodes(G)
    if not is_strongly_connected(G):
        raise nx.AmbiguousSolution(
            "`eigenvector_centrality_numpy` does not give consistent results for disconnected graphs"
        )
    graph = G.weighted(entries_of(G, weight))
    goal = max(tol, _DIRECT_ERROR) if error is None else error
    found = _kernels.eigenvector(graph, error=goal, weighted=graph.weighted)
    if not (found.converged and found.unique):
        raise NotImplementedError("it did not converge on one vector")
    return G.by_node(found.values)
