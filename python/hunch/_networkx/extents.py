"""Measures of the distances between all the pairs: their extremes and their means."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx
import numpy as np

from .. import _kernels
from .components import is_connected, is_strongly_connected
from .converted import Converted, Searchable, Weight

_METHODS = ("unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy")
# Sums of real weights that are this close may be equal in NetworkX's order of addition.
_TIE = 1e-9


class _Eccentricities:
    def __init__(self, G: Converted, weight: Weight, usebounds: bool = False) -> None:
        self.G, self.weight, self.usebounds = G, weight, usebounds
        self.searchable = G.for_paths(weight)
        # The kernels ignore direction.
        self.suits_kernel = not G.is_directed() and not callable(weight) and bool(G.nodes)

    def of(self, node: Any) -> Any:
        """By a search of its own, which rounds as NetworkX's does."""
        visit = self.searchable.search([node])
        if len(visit) == len(self.G.nodes):
            return visit.length(len(visit) - 1)
        if self.usebounds and not self.G.is_directed():
            raise nx.NetworkXError("Cannot compute metric because graph is not connected.")
        kind = "digraph is not strongly" if self.G.is_directed() else "graph is not"
        raise nx.NetworkXError(f"Found infinite path length because the {kind} connected")

    def by_kernel(self, kernel: Callable[..., Any], error: float | None) -> Any:
        self.of(self.G.nodes[0])
        graph = self.G.for_kernels(self.weight, self.searchable)
        return kernel(graph, error=error, weighted=graph.weighted)

    def extreme(self, pick: Callable[[Iterable[Any]], Any], error: float | None = None) -> dict[Any, Any]:
        """The nodes with the least or the largest, and their own. With an error, one that may be."""
        nodes = self.G.nodes
        if self.suits_kernel:
            found = self.by_kernel(_kernels.eccentricity, error)
            best = found.radius if pick is min else found.diameter
            if _are_integers(self.searchable):
                return {nodes[vertex]: int(best) for vertex in np.flatnonzero(found.values == best).tolist()}
            if found.guarantee.kind != "exact":
                return {nodes[int(np.argmax(found.values == best))]: float(best)}
            nodes = [nodes[vertex] for vertex in np.flatnonzero(abs(found.values - best) <= _TIE * best).tolist()]
        lengths = {node: self.of(node) for node in nodes}
        best = pick(lengths.values())
        return {node: length for node, length in lengths.items() if length == best}


def _are_integers(searchable: Searchable) -> bool:
    return searchable.lengths is None or not searchable.lengths.is_real.any()


def eccentricity(
    G: Converted, v: Any = None, sp: None = None, weight: Weight = None, *, error: float | None = None
) -> Any:
    lengths = _Eccentricities(G, weight)
    is_whole = _are_integers(lengths.searchable)
    # NetworkX compares these for its center, so a call that it passes on must round as it does.
    if v is None and lengths.suits_kernel and (is_whole or not G.is_automatic):
        values = lengths.by_kernel(_kernels.eccentricity, error).values
        return G.by_node(values.astype(np.int64) if is_whole else values)
    found = {node: lengths.of(node) for node in G.original.nbunch_iter(v)}
    return found[v] if v in G else found


def diameter(
    G: Converted, e: None = None, usebounds: bool = False, weight: Weight = None, *, error: float | None = None
) -> Any:
    if not G.nodes:
        raise NotImplementedError("a graph with no node has no diameter")
    lengths = _Eccentricities(G, weight, usebounds)
    if not lengths.suits_kernel:
        return max(map(lengths.of, G.nodes))
    end = lengths.by_kernel(_kernels.diameter, error).ends[0]
    return max(lengths.of(G.nodes[vertex]) for vertex in (0, end or 0))


def _extreme(G: Converted, usebounds: bool, weight: Weight, pick: Any, error: float | None = None) -> dict[Any, Any]:
    if not G.nodes:
        raise NotImplementedError("a graph with no node has no eccentricity")
    return _Eccentricities(G, weight, usebounds).extreme(pick, error)


def radius(
    G: Converted, e: None = None, usebounds: bool = False, weight: Weight = None, *, error: float | None = None
) -> Any:
    return next(iter(_extreme(G, usebounds, weight, min, error).values()))


def center(
    G: Converted, e: None = None, usebounds: bool = False, weight: Weight = None, *, error: float | None = None
) -> list[Any]:
    nodes = list(_extreme(G, usebounds, weight, min))
    is_tree = weight is None and not G.is_directed() and G.original.number_of_edges() == len(G.nodes) - 1
    # For a tree, NetworkX lists two centres in another order.
    return list(nx.tree.center(G.original)) if is_tree and len(nodes) > 1 and not usebounds else nodes


def periphery(
    G: Converted, e: None = None, usebounds: bool = False, weight: Weight = None, *, error: float | None = None
) -> list[Any]:
    return list(_extreme(G, usebounds, weight, max))


def _is_joined(G: Converted) -> bool:
    return is_strongly_connected(G) if G.is_directed() else is_connected(G)


def _total_length(G: Converted, weight: Weight, error: float | None) -> Any:
    searchable = G.for_paths(weight)
    graph = G.for_kernels(weight, searchable)
    found = _kernels.pathlength(graph, error=error, weighted=graph.weighted, means=True)
    total = float(found.mean) * found.pairs
    if not _are_integers(searchable) or found.guarantee.kind != "exact":
        return total
    if total >= 2**51 and G.is_automatic:
        raise NotImplementedError("the distances are integers whose sum a float cannot hold")
    return round(total)


def average_shortest_path_length(
    G: Converted, weight: Weight = None, method: str | None = None, *, error: float | None = None
) -> Any:
    if method is not None and method not in _METHODS:
        raise ValueError(f"method not supported: {method}")
    if method in _METHODS[3:] and callable(weight):
        raise NotImplementedError("Floyd and Warshall's method reads a function otherwise")
    count = len(G.nodes)
    if count == 0:
        raise nx.NetworkXPointlessConcept("the null graph has no paths, thus there is no average shortest path length")
    if count == 1:
        return 0
    if not _is_joined(G):
        raise nx.NetworkXError(f"Graph is not {'strongly ' if G.is_directed() else ''}connected.")
    return _total_length(G, None if method == "unweighted" else weight, error) / (count * (count - 1))


def wiener_index(G: Converted, weight: Weight = None, *, error: float | None = None) -> Any:
    if not _is_joined(G):
        return math.inf
    total = _total_length(G, weight, error)
    return total if G.is_directed() else total / 2


def global_efficiency(G: Converted, *, error: float | None = None) -> float:
    return float(_kernels.pathlength(G.plain(), error=error, means=True).efficiency) if len(G.nodes) > 1 else 0
