"""Betweenness, closeness and harmonic centrality."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._errors import UsageError
from .._results import Centrality
from .converted import Converted, Weighed, Weight
from .paths import distances

# A search from each of this many costs about what all the scores together do, for each 1,000 nodes.
_FEW_IN_A_THOUSAND = 10


def _reach(weighed: Weighed, is_source: NDArray[np.bool_]) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each vertex: how many others it reaches if it is a source, and how many other sources reach it."""
    count = len(is_source)
    groups = (_kernels.scc if weighed.directed else _kernels.wcc)(weighed.graph).values
    sources_in = np.bincount(groups, is_source, count)
    if weighed.directed:
        reached, reaching = np.zeros(count), np.zeros(count)
        for group in np.flatnonzero(sources_in).tolist():
            seen = _kernels.bfs(weighed.graph, group).values >= 0
            reached[group] = np.count_nonzero(seen)
            reaching += sources_in[group] * seen
    else:
        reached, reaching = np.bincount(groups, minlength=count).astype(np.float64), sources_in[groups]
    return (reached[groups] - 1) * is_source, reaching - is_source


def _dependencies(
    G: Converted, weighed: Weighed, k: int | None, seed: Any, error: float | None, edges: bool
) -> tuple[Centrality, float, NDArray[np.bool_]]:
    """Our scores, the factor that makes them sums over the ordered pairs from the sources, and those sources."""
    if k is not None and error is not None:
        raise UsageError("give k or error, not both: an error chooses its own sample")
    count = len(G.nodes)
    sources = None if k is None else G.vertices(seed.sample(G.nodes, k))
    if sources == []:
        raise NotImplementedError("no source gives no estimate")
    graph = weighed.graph
    found = _kernels.betweenness(graph, error=error, sources=sources, edges=edges, weighted=graph.weighted)
    factor = 1.0 if weighed.directed else 2.0
    is_source = np.full(count, sources is None)
    if sources is not None:
        is_source[sources] = True
        # The kernel has scaled them up to all the vertices that have an out-edge.
        factor *= len(sources) / max(1, int(np.count_nonzero(np.diff(graph._core.rows()[0]))))
    return found, factor, is_source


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
    count, weighed = len(G.nodes), G.lengths(weight)
    found, factor, is_source = _dependencies(G, weighed, None if k == count else k, seed, error, edges=False)
    sums, sources = found.values * factor, np.count_nonzero(is_source)
    if endpoints:
        return G.by_node((sums + np.add(*_reach(weighed, is_source))) * _scale(G, normalized, count, sources))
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
    weighed = G.lengths(weight)
    # The two directions of an undirected edge then add up, and so do their errors.
    both_ways = weighed.directed and not G.is_directed()
    goal = error / 2 if both_ways and error is not None else error
    found, factor, is_source = _dependencies(G, weighed, k, seed, goal, edges=True)
    factor *= float(_scale(G, normalized, len(G.nodes), np.count_nonzero(is_source)))
    scores = dict.fromkeys(G.original.edges(), 0.0)
    for source, target, score in found.edges.tolist():
        pair = (G.nodes[source], G.nodes[target])
        scores[pair if pair in scores else pair[::-1]] += score * factor
    return _share_among_keys(G, scores, weight) if G.is_multigraph() else scores


def closeness_centrality(
    G: Converted, u: Any = None, distance: Weight = None, wf_improved: bool = True, *, error: float | None = None
) -> Any:
    # NetworkX searches out from each node, and so shows a function every edge from its far end.
    weighed = G.lengths((lambda a, b, data: distance(b, a, data)) if callable(distance) else distance)
    others = max(1, len(G.nodes) - 1)
    if u is not None:
        lengths = distances(weighed.reversed, [G.vertex(u, "Source {} is not in G")])
        reached = lengths[np.isfinite(lengths)]
        reaching, total = len(reached) - 1, float(reached.sum())
        return reaching / total * (reaching / others if wf_improved else 1) if total > 0 else 0.0
    scores = _kernels.closeness(weighed.graph, error=error, weighted=weighed.graph.weighted).values
    if not wf_improved:
        scores = scores * others / np.maximum(1, _reach(weighed, np.ones(len(scores), dtype=np.bool_))[1])
    return G.by_node(scores)


def _inverses(weighed: Weighed, source: int) -> NDArray[np.float64]:
    lengths = distances(weighed, [source])
    inverses: NDArray[np.float64] = 1 / np.where(lengths > 0, lengths, np.inf)
    return inverses


def harmonic_centrality(
    G: Converted,
    nbunch: Iterable[Any] | None = None,
    distance: Weight = None,
    sources: Iterable[Any] | None = None,
    *,
    error: float | None = None,
) -> dict[Any, float]:
    weighed, count = G.lengths(distance), len(G.nodes)
    wanted, starts = (sorted(set(G.vertices(G.original.nbunch_iter(nodes)))) for nodes in (nbunch, sources))
    scores = np.zeros(count)
    if len(starts) == count and len(wanted) * 1000 > count * _FEW_IN_A_THOUSAND:
        graph = weighed.graph
        scores = _kernels.closeness(graph, error=error, harmonic=True, weighted=graph.weighted).values
    elif len(wanted) < len(starts):
        scores[wanted] = [_inverses(weighed.reversed, vertex)[starts].sum() for vertex in wanted]
    else:
        for start in starts:
            scores += _inverses(weighed, start)
    return G.by_node(scores, wanted)
