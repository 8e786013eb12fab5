"""Betweenness, closeness and harmonic centrality."""

import inspect
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._errors import UsageError
from .._graph import Graph
from .._results import Centrality
from .converted import Converted, Searchable, Weight

# A search from each of this many costs about what all the scores together do, for each 1,000 nodes.
_FEW_IN_A_THOUSAND = 10
# The kernel's range of weights.
_LIGHTEST, _HEAVIEST = 1e-100, 1e100
# Scores this close may be equal but for rounding.
_TIE = 1e-9


def _reach(graph: Graph, searchable: Searchable, is_source: NDArray[np.bool_]) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each vertex: how many others it reaches if it is a source, and how many other sources reach it."""
    count = len(is_source)
    groups = (_kernels.scc if graph.directed else _kernels.wcc)(graph).values
    sources_in = np.bincount(groups, is_source, count)
    if graph.directed:
        reached, reaching = np.zeros(count), np.zeros(count)
        for group in np.flatnonzero(sources_in).tolist():
            seen = searchable.search([searchable.arcs.nodes[group]]).vertices()
            reached[group] = len(seen)
            reaching[seen] += sources_in[group]
    else:
        reached, reaching = np.bincount(groups, minlength=count).astype(np.float64), sources_in[groups]
    return (reached[groups] - 1) * is_source, reaching - is_source


def _for_betweenness(G: Converted, weight: Weight) -> tuple[Graph, Searchable]:
    """It declines here what the kernel would refuse, before a seed is used. Narrow floats tie otherwise."""
    searchable = G.for_paths(weight, allows_narrow=False)
    if searchable.lengths is not None:
        lengths = searchable.lengths.values
        if np.any((lengths < _LIGHTEST) | ((lengths > _HEAVIEST) & (lengths < np.inf))):
            raise NotImplementedError("a weight is 0, or beyond 1e±100")
    return G.for_kernels(weight, searchable), searchable


def _dependencies(
    G: Converted, graph: Graph, k: int | None, seed: Any, error: float | None, edges: bool
) -> tuple[Centrality, float, NDArray[np.bool_]]:
    """Our scores, the factor that makes them sums over the ordered pairs from the sources, and those sources."""
    if k is not None and error is not None:
        raise UsageError("give k or error, not both: an error chooses its own sample")
    if k == 0:
        raise NotImplementedError("no source gives no estimate")
    count = len(G.nodes)
    sources = None if k is None else G.vertices(seed.sample(G.nodes, k))
    found = _kernels.betweenness(graph, error=error, sources=sources, edges=edges, weighted=graph.weighted)
    factor = 1.0 if graph.directed else 2.0
    is_source = np.full(count, sources is None)
    if sources is not None:
        is_source[sources] = True
        # The kernel has scaled them up to all the vertices that have an out-edge.
        factor *= len(sources) / max(1, int(np.count_nonzero(graph.degrees("out"))))
    return found, factor, is_source


def _serves_networkx() -> bool:
    """Whether the caller is another of NetworkX's algorithms."""
    frame = inspect.currentframe()
    # The frames of NetworkX's decorators are compiled from text, and have no module.
    while frame and frame.f_globals.get("__name__", "hunch.").startswith(("hunch.", "networkx.utils.")):
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "") if frame else ""
    return bool(module.startswith("networkx.algorithms.") and ".tests." not in module)


def _scale(G: Converted, normalized: bool, ends: int, sources: Any) -> Any:
    """From a sum over some `sources` to one over all the `ends` that a pair may have, or to their mean."""
    if ends < 2:
        return 1.0
    pairs = ends * (ends - 1) if normalized else 1 if G.is_directed() else 2
    return ends / np.where(sources > 0, sources, np.nan) / pairs


def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Weight = None,
    endpoints: bool = False,
    seed: Any = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    count, (graph, searchable) = len(G.nodes), _for_betweenness(G, weight)
    found, factor, is_source = _dependencies(G, graph, None if k == count else k, seed, error, edges=False)
    sums, sources = found.values * factor, np.count_nonzero(is_source)
    if endpoints:
        ends = np.add(*_reach(graph, searchable, is_source))
        return G.by_node((sums + ends) * _scale(G, normalized, count, sources))
    return G.by_node(sums * _scale(G, normalized, count - 1, sources - is_source))


def _share_among_keys(G: Converted, scores: dict[Any, float], weight: Weight) -> dict[Any, float]:
    """The lightest of the parallel edges share a score."""

    def length(source: Any, target: Any, keyed: dict[Any, Any]) -> Any:
        return (
            weight(source, target, keyed) if callable(weight) else min(data.get(weight, 1) for data in keyed.values())
        )

    shared = dict.fromkeys(G.original.edges, 0.0)
    for (source, target), score in scores.items():
        keyed = G.original[source][target]
        least = length(source, target, keyed)
        keys = [key for key, data in keyed.items() if length(source, target, {key: data}) == least]
        shared.update({(source, target, key): score / len(keys) for key in keys})
    return shared


def edge_betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Weight = None,
    seed: Any = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    graph = _for_betweenness(G, weight)[0]
    # The two directions of an undirected edge then add up, and so do their errors.
    both_ways = graph.directed and not G.is_directed()
    goal = error / 2 if both_ways and error is not None else error
    found, factor, is_source = _dependencies(G, graph, k, seed, goal, edges=True)
    if G.is_automatic and k is None and len(found.edges) > 1:
        # girvan_newman removes the best edge, so one tie that rounds otherwise would change all that follows.
        second, best = np.partition(found.edges["weight"], -2)[-2:]
        if (second >= best * (1 - _TIE) or G.is_multigraph()) and _serves_networkx():
            raise NotImplementedError("the best edges tie, and NetworkX's rounding picks one")
    factor *= float(_scale(G, normalized, len(G.nodes), np.count_nonzero(is_source)))
    scores, nodes = dict.fromkeys(G.original.edges(), 0.0), G.nodes
    for source, target, score in found.edges.tolist():
        pair = (nodes[source], nodes[target])
        scores[pair if pair in scores else pair[::-1]] += score * factor
    return _share_among_keys(G, scores, weight) if G.is_multigraph() else scores


def closeness_centrality(
    G: Converted, u: Any = None, distance: Weight = None, wf_improved: bool = True, *, error: float | None = None
) -> Any:
    others = max(1, len(G.original) - 1)
    if u is not None:
        G.require(u, "Source {} is not in G" if distance is None else "Node {} not found in graph")
        lengths = G.for_paths(distance, inward=True).search([u]).lengths()
        reaching, total = len(lengths) - 1, float(lengths.sum())
        return reaching / total * (reaching / others if wf_improved else 1) if total > 0 else 0.0
    # NetworkX searches out from each node, and so shows a function every edge from its far end.
    weight = (lambda a, b, data: distance(b, a, data)) if callable(distance) else distance
    searchable = G.for_paths(weight)
    graph = G.for_kernels(weight, searchable)
    scores = _kernels.closeness(graph, error=error, weighted=graph.weighted).values
    if not wf_improved:
        scores = scores * others / np.maximum(1, _reach(graph, searchable, np.ones(len(scores), dtype=np.bool_))[1])
    return G.by_node(scores)


def _inverses(searchable: Searchable, node: Any) -> tuple[NDArray[np.uint32], NDArray[np.float64]]:
    visit = searchable.search([node])
    lengths = visit.lengths()
    return visit.vertices(), 1 / np.where(lengths > 0, lengths, np.inf)


def harmonic_centrality(
    G: Converted,
    nbunch: Iterable[Any] | None = None,
    distance: Weight = None,
    sources: Iterable[Any] | None = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    forward, count = G.for_paths(distance), len(G.nodes)
    # The kernel refuses some weights that a search takes, and an iterator must not be used up before that.
    may_decline = forward.lengths is not None and isinstance(nbunch, Iterator) | isinstance(sources, Iterator)
    wanted, starts = (set(G.original.nbunch_iter(nodes)) for nodes in (nbunch, sources))
    scores = np.zeros(count)
    if len(starts) == count and len(wanted) * 1000 > count * _FEW_IN_A_THOUSAND and not may_decline:
        graph = G.for_kernels(distance, forward)
        scores = _kernels.closeness(graph, error=error, harmonic=True, weighted=graph.weighted).values
    elif len(wanted) < len(starts):
        backward, is_start = G.for_paths(distance, inward=True), np.zeros(count)
        is_start[G.vertices(starts)] = 1
        for node, vertex in zip(wanted, G.vertices(wanted), strict=True):
            reached, inverses = _inverses(backward, node)
            scores[vertex] = inverses @ is_start[reached]
    else:
        for node in starts:
            reached, inverses = _inverses(forward, node)
            scores[reached] += inverses
    # As in NetworkX, the order is a set's, and a zero is an integer.
    return {node: score or 0 for node, score in zip(wanted, scores[G.vertices(wanted)].tolist(), strict=True)}
