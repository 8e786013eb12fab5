"""The lengths of shortest paths. As in NetworkX, a dictionary has the nearest nodes first."""

import math
from collections.abc import Collection, Iterator
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .converted import Converted, Weighed, Weight

Lengths = dict[Any, Any]
_NO_SOURCE = "Node {} not found in graph"


def distances(
    weighed: Weighed, sources: list[int], cutoff: float | None = None, error: float | None = None
) -> NDArray[np.float64]:
    limit = None if cutoff == math.inf else cutoff
    if weighed.edges.weights is not None:
        return _kernels.sssp(weighed.graph, sources=sources, cutoff=limit, error=error).values
    hops = _kernels.bfs(weighed.graph, sources=sources, cutoff=limit).values
    return np.where(hops < 0, np.inf, hops)


def _lengths(G: Converted, weighed: Weighed, sources: list[int], cutoff: float | None, error: float | None) -> Lengths:
    if cutoff is not None and cutoff < 0:
        return {G.nodes[source]: 0 for source in sources}
    found = distances(weighed, sources, cutoff, error)
    reached = np.flatnonzero(found < np.inf)
    nearest_first = reached[np.argsort(found[reached], kind="stable")]
    if weighed.whole and error is None:
        return G.by_node(np.where(found < np.inf, found, 0).astype(np.int64), nearest_first)
    return G.by_node(found, nearest_first)


def _hops(G: Converted, weighed: Weighed, source: int, cutoff: float | None) -> Lengths:
    # NetworkX takes one more level for as long as it is below the cutoff.
    return _lengths(G, weighed, [source], cutoff if cutoff in (None, math.inf) else math.ceil(cutoff or 0), None)


def _between(G: Converted, weighed: Weighed, source: int, target: int, error: float | None) -> Any:
    length = _kernels.astar(weighed.graph, source, target, error=error).distance
    if length == math.inf:
        raise nx.NetworkXNoPath(f"No path between {G.nodes[source]} and {G.nodes[target]}.")
    return int(length) if weighed.whole and error is None else float(length)


def single_source_shortest_path_length(
    G: Converted, source: Any, cutoff: float | None = None, *, error: float | None = None
) -> Lengths:
    return _hops(G, G.plain(), G.vertex(source, "Source {} is not in G"), cutoff)


def single_target_shortest_path_length(
    G: Converted, target: Any, cutoff: float | None = None, *, error: float | None = None
) -> Lengths:
    return _hops(G, G.plain().reversed, G.vertex(target, "Target {} is not in G"), cutoff)


def all_pairs_shortest_path_length(
    G: Converted, cutoff: float | None = None, *, error: float | None = None
) -> Iterator[tuple[Any, Lengths]]:
    return ((node, _hops(G, G.plain(), vertex, cutoff)) for vertex, node in enumerate(G.nodes))


def multi_source_dijkstra_path_length(
    G: Converted,
    sources: Collection[Any],
    cutoff: float | None = None,
    weight: Weight = "weight",
    *,
    error: float | None = None,
) -> Lengths:
    if not sources:
        raise ValueError("sources must not be empty")
    return _lengths(G, G.weighed(weight), [G.vertex(source, _NO_SOURCE) for source in sources], cutoff, error)


def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: float | None = None, weight: Weight = "weight", *, error: float | None = None
) -> Lengths:
    return multi_source_dijkstra_path_length(G, [source], cutoff, weight, error=error)


def dijkstra_path_length(
    G: Converted, source: Any, target: Any, weight: Weight = "weight", *, error: float | None = None
) -> Any:
    start = G.vertex(source, _NO_SOURCE)
    if target not in G:
        raise nx.NetworkXNoPath(f"Node {target} not reachable from {source}")
    return _between(G, G.weighed(weight), start, G.arcs.index[target], error)


def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: float | None = None, weight: Weight = "weight", *, error: float | None = None
) -> Iterator[tuple[Any, Lengths]]:
    weighed = G.weighed(weight)
    if G.nodes:
        # Weights must be declined now: once the iterator is handed out, NetworkX can no longer step in.
        distances(weighed, [0], cutoff=0)
    return ((node, _lengths(G, weighed, [vertex], cutoff, error)) for vertex, node in enumerate(G.nodes))


def shortest_path_length(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Weight = None,
    method: str = "dijkstra",
    *,
    error: float | None = None,
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    if weight is None:
        if source is None:
            return (
                all_pairs_shortest_path_length(G) if target is None else single_target_shortest_path_length(G, target)
            )
        if target is None:
            return single_source_shortest_path_length(G, source)
        ends = G.vertex(source, "Source {} is not in G"), G.vertex(target, "Target {} is not in G")
        return _between(G, G.plain(), *ends, None)
    if source is not None:
        if target is None:
            return single_source_dijkstra_path_length(G, source, None, weight, error=error)
        return dijkstra_path_length(G, source, target, weight, error=error)
    if target is None:
        return all_pairs_dijkstra_path_length(G, None, weight, error=error)
    # NetworkX searches out from the target, and so shows a function every edge from its far end.
    weighed = G.weighed((lambda a, b, data: weight(b, a, data)) if callable(weight) else weight)
    return _lengths(G, weighed.reversed, [G.vertex(target, _NO_SOURCE)], None, error)
