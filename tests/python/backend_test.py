"""The backend against NetworkX itself, on seeded graphs of every kind."""

import copy
import math
import pickle
import subprocess
import sys
from collections.abc import Iterator

import networkx as nx
import pytest

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def uneven(u, v, _):
    """Weighs the two directions apart, and hides some edges."""
    code = len(str(u)) + 2 * len(str(v))
    return None if code % 7 == 0 else code


def positive(u, v, _):
    return len(str(u)) + 2 * len(str(v))


def calls(graph):
    nodes = list(graph)
    first, some = nodes[0], nodes[1:6]
    tight = {"tol": 1e-12, "max_iter": 1000}
    yield "pagerank", tight
    yield "pagerank", {**tight, "weight": None, "alpha": 0.6, "personalization": dict.fromkeys(some, 2)}
    yield "pagerank", {**tight, "dangling": {first: 1, nodes[-1]: 3}, "nstart": {first: 1}}
    yield "hits", {"tol": 1e-12}
    for weight in (None, "weight"):
        fine = {"tol": 1e-13, "max_iter": 10_000, "weight": weight}
        yield "katz_centrality", {**fine, "alpha": 0.02, "beta": 2, "normalized": weight is None}
        yield "katz_centrality", {**fine, "alpha": 0.02, "beta": {node: len(str(node)) for node in nodes}}
        yield "katz_centrality_numpy", {"alpha": 0.02, "weight": weight}
        yield "eigenvector_centrality_numpy", {"weight": weight}
        if not graph.is_directed():
            yield "eigenvector_centrality", fine
    yield "core_number", {}
    yield "global_efficiency", {}
    for weight in (None, "weight", positive):
        for normalized in (False, True):
            options = {"weight": weight, "normalized": normalized}
            for k in (None, 1, 7):
                yield "betweenness_centrality", {**options, "k": k, "seed": 3}
                yield "betweenness_centrality", {**options, "k": k, "seed": 3, "endpoints": True}
                yield "edge_betweenness_centrality", {**options, "k": k, "seed": 3}
    for weight in (None, "weight", uneven):
        for improved in (False, True):
            yield "closeness_centrality", {"distance": weight, "wf_improved": improved}
            yield "closeness_centrality", {"distance": weight, "wf_improved": improved, "u": first}
        yield "harmonic_centrality", {"distance": weight}
        yield "harmonic_centrality", {"distance": weight, "sources": some}
        yield "shortest_path_length", {"weight": weight}
        yield "shortest_path_length", {"weight": weight, "source": first}
        yield "shortest_path_length", {"weight": weight, "target": first}
        for ends in ({}, {"source": first}, {"target": first}):
            yield "shortest_path", {"weight": weight, **ends}
        for name in ("diameter", "radius", "center", "periphery", "eccentricity"):
            yield name, {"weight": weight}
        for name in ("average_shortest_path_length", "wiener_index"):
            yield name, {"weight": weight}
        for target in (first, some[0], nodes[-1], "absent"):
            yield "single_source_dijkstra", {"weight": weight, "source": first, "target": target}
            yield "shortest_path_length", {"weight": weight, "source": first, "target": target}
        for cutoff in (None, -1, 0, 2.5, math.inf):
            yield "multi_source_dijkstra_path_length", {"weight": weight, "sources": some, "cutoff": cutoff}
            yield "single_target_shortest_path_length", {"target": first, "cutoff": cutoff}
    yield "harmonic_centrality", {"distance": "weight", "nbunch": some[:2], "sources": nodes[2:]}
    for name in ("connected_components", "weakly_connected_components", "number_strongly_connected_components"):
        yield name, {}
    for name in ("minimum_spanning_edges", "maximum_spanning_edges"):
        yield name, {}
        yield name, {"keys": False, "data": False, "weight": None}
    for weight in (None, "weight"):
        yield "average_clustering", {"count_zeros": False, "weight": weight}
        for chosen in (None, first, some):
            yield "clustering", {"nodes": chosen, "weight": weight}
    if not graph.is_directed():
        yield "transitivity", {}
        for chosen in (None, first, some):
            yield "triangles", {"nodes": chosen}


def outcome(name, graph, options, backend):
    try:
        answer = getattr(nx, name)(graph, **options, backend=backend)
        return list(answer) if isinstance(answer, Iterator) else answer
    except (nx.NetworkXException, ZeroDivisionError) as error:
        return type(error)


def assert_same(ours, theirs, where):
    if isinstance(theirs, dict):
        assert type(ours) is dict and ours.keys() == theirs.keys(), where
        for key, value in theirs.items():
            assert_same(ours[key], value, (*where, key))
    elif isinstance(theirs, (list, tuple)):
        assert type(ours) is type(theirs), where
        for mine, other in zip(ours, theirs, strict=True):
            assert_same(mine, other, where)
    elif isinstance(theirs, (int, float)):
        assert type(ours) in (int, float) and ours == pytest.approx(theirs, abs=1e-9, nan_ok=True), where
    else:
        assert ours == theirs, where


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_it_matches_networkx(sample, kind, seed):
    graph = sample(kind, seed)
    if seed == 3:
        graph = nx.restricted_view(graph, list(graph)[7:9], list(graph.edges)[:4])
    for name, options in calls(graph):
        assert_same(outcome(name, graph, options, "hunch"), outcome(name, graph, options, "networkx"), (name, options))


@pytest.mark.parametrize("kind", KINDS)
def test_the_diameter_of_a_connected_graph(sample, kind):
    for seed in range(4):
        graph = sample(kind, seed, nodes=40, edges=100)
        graph = graph.subgraph(max(nx.strongly_connected_components(graph.to_directed()), key=len))
        for weight in (None, "weight"):
            assert nx.diameter(graph, weight=weight, backend="hunch") == nx.diameter(graph, weight=weight) > 2


def test_lengths_are_integers_and_nearest_first(sample):
    lengths = nx.single_source_dijkstra_path_length(graph := sample(nx.Graph, 1), next(iter(graph)), backend="hunch")
    assert len(lengths) > 10 and set(map(type, lengths.values())) == {int}
    assert list(lengths.values()) == sorted(lengths.values())


def test_unnormalised_hits_differ_only_by_sign(sample):
    graph = sample(nx.Graph, 1)
    ours, theirs = (nx.hits(graph, normalized=False, tol=1e-12, backend=name) for name in ("hunch", "networkx"))
    assert_same(ours, tuple({node: abs(value) for node, value in part.items()} for part in theirs), ())


def test_an_error_holds_and_is_used():
    graph = nx.barabasi_albert_graph(3000, 4, seed=1)
    truth = nx.pagerank(graph, tol=1e-14, max_iter=500)
    ranks = nx.pagerank(graph, backend="hunch", error=0.05)
    assert 1e-5 < sum(abs(ranks[node] - truth[node]) for node in graph) <= 0.05
    exact, sampled = (nx.betweenness_centrality(graph, backend="hunch", error=error) for error in (None, 0.05))
    assert 1e-5 < max(abs(sampled[node] - exact[node]) for node in graph) <= 0.05


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf, "3", 2**60])
def test_weights_that_it_cannot_match_go_back_to_networkx(weight):
    graph = nx.DiGraph([(0, 1, {"weight": weight}), (1, 2, {"weight": 1})])
    with pytest.raises(NotImplementedError):
        nx.all_pairs_dijkstra_path_length(graph, backend="hunch")
    if weight == -1:
        with nx.config(backend_priority=["hunch"]):
            assert nx.shortest_path_length(graph, 0, weight="weight") == {0: 0, 1: -1, 2: 0}


def test_a_changed_graph_is_converted_again_and_a_cached_one_can_be_copied():
    graph = nx.path_graph(4)
    assert nx.is_connected(graph, backend="hunch")
    for twin in (pickle.loads(pickle.dumps(graph)), copy.deepcopy(graph)):
        assert nx.is_connected(twin, backend="hunch")
    graph.remove_edge(1, 2)
    assert not nx.is_connected(graph, backend="hunch")


def test_networkx_lists_it_without_loading_it():
    check = "import sys, networkx; assert 'hunch' in networkx.pagerank.backends and 'hunch' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True)
