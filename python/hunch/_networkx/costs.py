"""Whether a call would be faster on Hunch. Each rule takes the call's own arguments, and touches none of them.

Times are rough nanoseconds on one machine; only their ratios matter. A search's *work* is its arcs, and four for
each of its nodes.
"""

from collections.abc import Callable, Collection, Hashable, Sized
from typing import Any

from _hunch_networkx import FUNCTIONS

from .._core import probe
from .memo import Memo, is_view, memo_of

_WORK_OF_NODE = 4
# What NetworkX takes for a unit of work, less what we take.
_HOPS_GAIN = 20
_DIJKSTRA_GAIN = 90
_TRIANGLES_GAIN = 100
_STRONG_GAIN = 15
_CORES_GAIN = 150
# What we take for a unit of work: to convert, to read the weights, to check them, and to build a graph for the kernels.
_CONVERTING = 20
_READING_WEIGHTS = 20
_CHECKING_WEIGHTS = 4
_BUILDING = 10
# The fixed cost of a call that we take, and of one that runs a kernel.
_CALL = 40_000
_KERNEL_CALL = 300_000
# No search of less work repays that.
LEAST_WORK = 500
# A search that gets through this share of the graph is taken to get through all of it.
_TELLING_SHARE = 1 / 6
# With fewer nodes, NetworkX is done before a call to us is: for a search from each node, a pass, and one search.
_LEAST_FOR_ALL = 30
_LEAST_FOR_PASS = 100
_LEAST_FOR_SEARCH = 300

Rule = Callable[..., bool]


def _size(graph: Any, memo: Memo) -> int:
    if memo.arc_count is None:
        memo.arc_count = sum(map(len, graph._adj.values()))
    return memo.arc_count + _WORK_OF_NODE * len(graph._adj)


def _repays(graph: Any, memo: Memo, gain: float, for_kernel: bool, inward: bool = False) -> bool:
    """Converts once this call and those left to NetworkX before it would have repaid that."""
    rate = 0 if (inward and graph.is_directed()) in memo.arcs else _CONVERTING
    rate += _BUILDING if for_kernel and memo.plain is None else 0
    memo.forgone += max(0, gain)
    return gain > 0 and memo.forgone >= rate * _size(graph, memo)


def _search_pays(
    graph: Any, source: Any, cutoff: Any, weight: Hashable, target: Any = None, inward: bool = False, fixed: int = _CALL
) -> bool:
    """A probe costs a small part of the work that it finds. `weight` is None for hops."""
    inward = inward and graph.is_directed()
    if callable(weight) or is_view(graph):
        return False
    adjacency, memo = graph._pred if inward else graph._adj, memo_of(graph)
    rate = _HOPS_GAIN if weight is None else _DIJKSTRA_GAIN
    least = fixed / rate
    if weight is None and fixed == _CALL and inward in memo.arcs:
        return probe(adjacency, source, least, cutoff, weight, target) >= least
    calls = 1
    if weight is None and inward not in memo.arcs:
        # Beside a search by hops a probe is not cheap, so it takes the 2nd, the 4th, the 8th... for those before.
        memo.searches += 1
        if memo.searches == 1 or memo.searches.bit_count() > 1:
            return False
        calls = memo.searches // 2
    # To count the arcs costs about as much as a telling search of the nodes alone.
    enough = _TELLING_SHARE * (_WORK_OF_NODE * len(adjacency) + (memo.arc_count or 0))
    work = probe(adjacency, source, enough, cutoff, weight, target)
    if work < enough and memo.arc_count is None and memo.forgone + calls * work * rate < enough * rate:
        memo.forgone += calls * max(0, work * rate - fixed)
        return False
    size = _size(graph, memo)
    if enough <= work < _TELLING_SHARE * size / 2:
        enough = _TELLING_SHARE * size
        work = probe(adjacency, source, enough, cutoff, weight, target)
    if work >= enough:
        work = size if cutoff is None and target is None else 2 * work
    reading = memo.readings.get((weight, inward))
    weighing = 0 if weight is None else _CHECKING_WEIGHTS if reading and reading.objects else _READING_WEIGHTS
    return _repays(graph, memo, calls * (work * rate - fixed - weighing * size), fixed != _CALL, inward)


def _hops(G: Any, source: Any, cutoff: Any = None) -> bool:
    return _search_pays(G, source, cutoff, None)


def _hops_inward(G: Any, target: Any, cutoff: Any = None) -> bool:
    return _search_pays(G, target, cutoff, None, inward=True)


def _dijkstra(G: Any, sources: Any, target: Any = None, cutoff: Any = None, weight: Hashable = "weight") -> bool:
    if not isinstance(sources, set | list | tuple | frozenset | dict) or not sources:
        return False
    # To NetworkX, no weight is an attribute that no edge has.
    return _search_pays(G, next(iter(sources)), cutoff, "" if weight is None else weight, target)


def _dijkstra_lengths(G: Any, sources: Any, cutoff: Any = None, weight: Hashable = "weight") -> bool:
    return _dijkstra(G, sources, None, cutoff, weight)


def _pair_length(G: Any, source: Any, target: Any, weight: Hashable = "weight") -> bool:
    return _search_pays(G, source, None, "" if weight is None else weight, target)


def _pair_path(G: Any, source: Any = None, target: Any = None, weight: Hashable = None, method: str = "dijkstra") -> bool:
    """NetworkX searches from both ends. That spares it little only where a search grows slowly, as on roads."""
    if source is None or target is None or weight is None or method != "dijkstra" or is_view(G):
        return False
    by_two, by_four = (probe(G._adj, source, 2 * _CALL / _DIJKSTRA_GAIN, hops, None, target) for hops in (2, 4))
    return 0 < by_four < min(6 * by_two, 2 * _CALL / _DIJKSTRA_GAIN) and _pair_length(G, source, target, weight)


def _component_of(G: Any, n: Any) -> bool:
    return _search_pays(G, n, None, None)


def _components(G: Any) -> bool:
    """NetworkX may stop after the first component, so only that one counts."""
    return type(G._adj) is dict and _search_pays(G, next(iter(G._adj), None), None, None, fixed=_KERNEL_CALL)


def _whole_graph(graph: Any, rate: float) -> bool:
    if is_view(graph):
        return False
    memo = memo_of(graph)
    return _repays(graph, memo, rate * _size(graph, memo) - _KERNEL_CALL, True)


def _strong_components(G: Any) -> bool:
    return _whole_graph(G, 4 * _STRONG_GAIN)


def _is_strong(G: Any) -> bool:
    """NetworkX stops at the first component, which may be a single node."""
    return _components(G) and _whole_graph(G, _STRONG_GAIN)


def _triangles(G: Any, nodes: Any = None, weight: Hashable = None, count_zeros: bool = True) -> bool:
    if nodes is None:
        return len(G) >= _LEAST_FOR_PASS if is_view(G) else _whole_graph(G, _TRIANGLES_GAIN)
    # The kernels go through the whole graph, however few nodes are asked for.
    is_many = isinstance(nodes, Collection) and not is_view(G) and nodes not in G and 2 * len(nodes) >= len(G)
    return is_many and _whole_graph(G, _TRIANGLES_GAIN / 4)


def _from_all(graph: Any, weight: Hashable) -> bool:
    """One search from every node repays any conversion. A function would be called otherwise than in NetworkX."""
    return not callable(weight) and len(graph) >= _LEAST_FOR_ALL


def _all_pairs_hops(G: Any, cutoff: Any = None) -> bool:
    return _from_all(G, None)


def _all_pairs_dijkstra(G: Any, cutoff: Any = None, weight: Hashable = "weight") -> bool:
    return _from_all(G, weight)


def _distance_matrix(G: Any, nodelist: Any = None, weight: Hashable = "weight") -> bool:
    return _from_all(G, weight)


def _betweenness(G: Any, k: Any = None, normalized: bool = True, weight: Hashable = None, *_: Any, **__: Any) -> bool:
    return _from_all(G, weight) and (k is None or (isinstance(k, int) and k > 1 and k * len(G) >= _LEAST_FOR_ALL**2))


def _closeness(G: Any, u: Any = None, distance: Hashable = None, wf_improved: bool = True, **_: Any) -> bool:
    # For one node, NetworkX copies a directed graph, and passes any other on to a search.
    return _from_all(G, distance) and (u is None or G.is_directed())


def _harmonic(G: Any, nbunch: Any = None, distance: Hashable = None, sources: Any = None) -> bool:
    are_many = (part is None or (isinstance(part, Sized) and len(part) >= _LEAST_FOR_ALL) for part in (nbunch, sources))
    return _from_all(G, distance) and all(are_many)


def _diameter(G: Any, e: None = None, usebounds: bool = False, weight: Hashable = None) -> bool:
    """NetworkX gives up after one search where that misses a node."""
    if not _from_all(G, weight) or is_view(G) or not G:
        return _from_all(G, weight)
    enough = _WORK_OF_NODE * (len(G) - 1)
    return probe(G._adj, next(iter(G)), enough, None, None, None) >= enough


def _eccentricity(G: Any, v: Any = None, sp: None = None, weight: Hashable = None) -> bool:
    """For some of the nodes, NetworkX passes each on to a search."""
    return v is None and _diameter(G, weight=weight)


def _center(G: Any, e: None = None, usebounds: bool = False, weight: Hashable = None) -> bool:
    """NetworkX finds the centre of a tree in one pass."""
    is_sparse = weight is None and not G.is_directed() and G.number_of_edges() < len(G)
    return not is_sparse and _diameter(G, weight=weight)


def _mean_length(G: Any, weight: Hashable = None, method: Any = None) -> bool:
    return _diameter(G, weight=weight)


def _cores(G: Any) -> bool:
    return _whole_graph(G, _CORES_GAIN)


def _ranking(G: Any, *_: Any, **__: Any) -> bool:
    return len(G) >= _LEAST_FOR_ALL


def _kruskal_edges(G: Any, algorithm: str = "kruskal", *_: Any, **__: Any) -> bool:
    """The others give the edges in their own order and direction."""
    return algorithm == "kruskal" and not is_view(G) and sum(map(len, G._adj.values())) >= _LEAST_FOR_SEARCH * 4


FORWARD_SEARCHES = frozenset({_hops, _dijkstra, _dijkstra_lengths, _component_of})
_SEARCH_RULES: dict[Rule, str] = {
    _hops: "single_source_shortest_path_length single_source_shortest_path",
    _hops_inward: "single_target_shortest_path_length single_target_shortest_path",
    _dijkstra: "multi_source_dijkstra",
    _dijkstra_lengths: "multi_source_dijkstra_path_length",
    _pair_length: "dijkstra_path_length",
    _pair_path: "shortest_path",
    _component_of: "node_connected_component",
    _components: "connected_components number_connected_components is_connected "
    "weakly_connected_components number_weakly_connected_components is_weakly_connected",
    _strong_components: "strongly_connected_components number_strongly_connected_components",
    _is_strong: "is_strongly_connected",
}
_RULES_BY_SIZE: dict[int, dict[Rule, str]] = {
    _LEAST_FOR_ALL: {
        _ranking: "pagerank hits katz_centrality katz_centrality_numpy eigenvector_centrality "
        "eigenvector_centrality_numpy",
        _betweenness: "betweenness_centrality edge_betweenness_centrality",
        _closeness: "closeness_centrality",
        _harmonic: "harmonic_centrality",
        _diameter: "diameter radius periphery",
        _center: "center",
        _eccentricity: "eccentricity",
        _mean_length: "average_shortest_path_length wiener_index",
        _all_pairs_hops: "all_pairs_shortest_path_length global_efficiency",
        _all_pairs_dijkstra: "all_pairs_dijkstra_path_length",
        _distance_matrix: "floyd_warshall_numpy",
    },
    _LEAST_FOR_PASS: {
        _triangles: "triangles clustering transitivity",
        _cores: "core_number",
        _kruskal_edges: "minimum_spanning_edges maximum_spanning_edges",
    },
    _LEAST_FOR_SEARCH: _SEARCH_RULES,
}

# These run only where the caller names the backend.
NAMED_ONLY = frozenset({"louvain_communities", "leiden_communities"})

# For each function, the fewest nodes and the rule. NetworkX only passes the others on to these.
RULES: dict[str, tuple[int, Rule | None]] = dict.fromkeys(FUNCTIONS, (0, None)) | {
    name: (least, rule)
    for least, rules in _RULES_BY_SIZE.items()
    for rule, names in rules.items()
    for name in names.split()
}
