"""Shortest paths and their lengths. They are exact, and come in NetworkX's order, with its choice among ties."""

import math
from collections.abc import Collection, Iterator
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._graph import Graph
from .._networkx_arcs import ArcValues, NetworkxArcs
from .converted import Converted, Searchable, Weight

ByNode = dict[Any, Any]
_NO_NODE = "Node {} not found in graph"
_FIRST_ROWS = 16
"""One sweep of a hierarchy carries as many."""
_FEWEST_NODES = 256
"""A smaller graph does not repay a call of the kernel."""
_MOST_CELLS = 2**23
"""Of one table: 64 MB."""


def _limit(cutoff: Any) -> float:
    """The largest float that is not above it."""
    if cutoff is None:
        return math.inf
    try:
        limit = float(cutoff)
        return math.nextafter(limit, -math.inf) if limit > cutoff else limit
    except (TypeError, ValueError, OverflowError):
        raise NotImplementedError(f"the cutoff is {cutoff!r}, and Hunch takes what a float can hold") from None


def _lengths(graph: Searchable, sources: list[Any], cutoff: float = math.inf) -> ByNode:
    return graph.arcs.core.lengths(graph.search(sources, cutoff))


def _paths(graph: Searchable, source: Any, cutoff: float = math.inf, ends_there: bool = False) -> ByNode:
    return graph.arcs.core.paths(graph.search([source], cutoff), ends_there)


def _route(
    graph: Searchable, sources: list[Any], target: Any, message: str, cutoff: float = math.inf, alone: bool = False
) -> tuple[Any, list[Any]]:
    """The length and the path. With `alone`, it declines where there are several."""
    visit = graph.search(sources, cutoff, target)
    if visit.target is None:
        raise nx.NetworkXNoPath(message)
    if alone and visit.target_is_tied:
        raise NotImplementedError("several paths are shortest, and a search from both ends picks its own")
    return visit.length(visit.target), graph.arcs.core.path(visit, visit.target)


def _is_tame(lengths: ArcValues) -> bool:
    """The kernel refuses weights whose sums might overflow."""
    return bool(lengths.values.max(initial=0, where=lengths.values < math.inf) < 1e100)


def _by_tables(graph: Graph, arcs: NetworkxArcs, lengths: ArcValues) -> Iterator[tuple[Any, ByNode]]:
    """The lengths from each node. The tables grow, as the caller may want only the first few rows."""
    # A hierarchy adds in another order, so real weights would round otherwise than NetworkX's.
    method = "auto" if np.array_equal(lengths.values, np.floor(lengths.values)) and lengths.values.sum() < 2**53 else "exact"
    count, first, rows = len(arcs.nodes), 0, _FIRST_ROWS
    while first < count:
        sources = range(first, min(count, first + rows))
        table = _kernels.distances(graph, sources=sources, method=method).distances
        for source, row in zip(sources, table, strict=True):
            yield arcs.nodes[source], arcs.core.lengths(arcs.core.replay(source, lengths.values, lengths.is_real, row))
        first, rows = sources.stop, max(_FIRST_ROWS, min(8 * rows, _MOST_CELLS // count))


def _checked_sources(G: Converted, sources: Collection[Any]) -> list[Any]:
    if not isinstance(sources, Collection):
        raise NotImplementedError("the sources are no collection")
    if not sources:
        raise ValueError("sources must not be empty")
    for source in sources:
        G.require(source, _NO_NODE)
    return list(sources)


def _require_method(method: str) -> None:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")


def single_source_shortest_path_length(
    G: Converted, source: Any, cutoff: float | None = None, *, error: float | None = None
) -> ByNode:
    G.require(source, "Source {} is not in G")
    return _lengths(G.by_hops(), [source], _limit(cutoff))


def single_target_shortest_path_length(
    G: Converted, target: Any, cutoff: float | None = None, *, error: float | None = None
) -> ByNode:
    G.require(target, "Target {} is not in G")
    return _lengths(G.by_hops(inward=True), [target], _limit(cutoff))


def single_source_shortest_path(
    G: Converted, source: Any, cutoff: float | None = None, *, error: float | None = None
) -> ByNode:
    G.require(source, "Source {} not in G")
    return _paths(G.by_hops(), source, _limit(cutoff))


def single_target_shortest_path(
    G: Converted, target: Any, cutoff: float | None = None, *, error: float | None = None
) -> ByNode:
    G.require(target, "Target {} not in G")
    return _paths(G.by_hops(inward=True), target, _limit(cutoff), ends_there=True)


def all_pairs_shortest_path_length(
    G: Converted, cutoff: float | None = None, *, error: float | None = None
) -> Iterator[tuple[Any, ByNode]]:
    graph, limit = G.by_hops(), _limit(cutoff)
    return ((node, _lengths(graph, [node], limit)) for node in G.nodes)


def multi_source_dijkstra_path_length(
    G: Converted,
    sources: Collection[Any],
    cutoff: float | None = None,
    weight: Weight = "weight",
    *,
    error: float | None = None,
) -> ByNode:
    starts, limit = _checked_sources(G, sources), _limit(cutoff)
    return _lengths(G.searchable(weight), starts, limit)


def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: float | None = None, weight: Weight = "weight", *, error: float | None = None
) -> ByNode:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


def multi_source_dijkstra(
    G: Converted,
    sources: Collection[Any],
    target: Any = None,
    cutoff: float | None = None,
    weight: Weight = "weight",
    *,
    error: float | None = None,
) -> tuple[Any, Any]:
    starts, limit = _checked_sources(G, sources), _limit(cutoff)
    if target in sources:
        return 0, [target]
    graph = G.searchable(weight)
    if target is None:
        visit = graph.search(starts, limit)
        return graph.arcs.core.lengths(visit), graph.arcs.core.paths(visit, False)
    if target not in G:
        raise nx.NetworkXNoPath(f"No path to {target}.")
    return _route(graph, starts, target, f"No path to {target}.", limit)


def multi_source_dijkstra_path(
    G: Converted,
    sources: Collection[Any],
    cutoff: float | None = None,
    weight: Weight = "weight",
    *,
    error: float | None = None,
) -> Any:
    return multi_source_dijkstra(G, sources, None, cutoff, weight)[1]


def single_source_dijkstra(
    G: Converted,
    source: Any,
    target: Any = None,
    cutoff: float | None = None,
    weight: Weight = "weight",
    *,
    error: float | None = None,
) -> tuple[Any, Any]:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


def single_source_dijkstra_path(
    G: Converted, source: Any, cutoff: float | None = None, weight: Weight = "weight", *, error: float | None = None
) -> Any:
    return multi_source_dijkstra_path(G, {source}, cutoff, weight)


def dijkstra_path(
    G: Converted, source: Any, target: Any, weight: Weight = "weight", *, error: float | None = None
) -> Any:
    return multi_source_dijkstra(G, {source}, target, None, weight)[1]


def dijkstra_path_length(
    G: Converted, source: Any, target: Any, weight: Weight = "weight", *, error: float | None = None
) -> Any:
    G.require(source, _NO_NODE)
    message = f"Node {target} not reachable from {source}"
    if target not in G:
        raise nx.NetworkXNoPath(message)
    return _route(G.searchable(weight), [source], target, message)[0]


def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: float | None = None, weight: Weight = "weight", *, error: float | None = None
) -> Iterator[tuple[Any, ByNode]]:
    # Weights must be declined now: once the iterator is handed out, NetworkX can no longer step in.
    limit, graph = _limit(cutoff), G.searchable(weight)
    if limit < math.inf or graph.lengths is None or len(G.nodes) < _FEWEST_NODES or not _is_tame(graph.lengths):
        return ((node, _lengths(graph, [node], limit)) for node in G.nodes)
    return _by_tables(G.for_kernels(weight, graph), graph.arcs, graph.lengths)


def floyd_warshall_numpy(
    G: Converted, nodelist: Collection[Any] | None = None, weight: Weight = "weight", *, error: float | None = None
) -> NDArray[np.float64]:
    if callable(weight) or not G.nodes or not isinstance(nodelist, Collection | None):
        raise NotImplementedError("Hunch takes an attribute's name, and a collection of one node or more")
    nodes = G.nodes if nodelist is None else nodelist
    if not len(nodes) == len(G.nodes) == len({node for node in nodes if node in G}):
        raise nx.NetworkXError(
            "nodelist must contain every node in G with no repeats."
            "If you wanted a subgraph of G use G.subgraph(nodelist)"
        )
    graph, order = G.for_kernels(weight, G.for_paths(weight)), G.vertices(nodes)
    return _kernels.distances(graph, sources=order, targets=order).distances


def _pair(G: Converted, source: Any, target: Any, weight: Weight) -> tuple[Any, list[Any]]:
    G.require(source, "Source {} is not in G")
    G.require(target, "Target {} is not in G")
    message = f"No path between {source} and {target}."
    return _route(G.for_paths(weight), [source], target, message, alone=G.is_automatic)


def shortest_path_length(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Weight = None,
    method: str = "dijkstra",
    *,
    error: float | None = None,
) -> Any:
    _require_method(method)
    if source is None and target is None:
        return all_pairs_shortest_path_length(G) if weight is None else all_pairs_dijkstra_path_length(G, None, weight)
    if source is not None and target is not None:
        return _pair(G, source, target, None)[0] if weight is None else dijkstra_path_length(G, source, target, weight)
    start = target if source is None else source
    G.require(start, "Source {} is not in G" if weight is None else _NO_NODE)
    return _lengths(G.for_paths(weight, inward=source is None), [start])


def shortest_path(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Weight = None,
    method: str = "dijkstra",
    *,
    error: float | None = None,
) -> Any:
    _require_method(method)
    if source is None and target is None:
        graph = G.for_paths(weight)
        return ((node, _paths(graph, node)) for node in G.nodes)
    if source is not None and target is not None:
        return _pair(G, source, target, weight)[1]
    start = target if source is None else source
    G.require(start, "Source {} not in G" if weight is None else _NO_NODE)
    return _paths(G.for_paths(weight, inward=source is None), start, ends_there=source is None)
