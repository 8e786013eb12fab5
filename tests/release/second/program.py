"""A Python program written against release 0.2. Each expected value is worked out by hand."""

import math
import tempfile
from pathlib import Path

import hunch
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from pytest import approx

FILES = Path(__file__).resolve().parent / "files"
# A triangle a b c, whose side a c is heavy, with a tail c d.
ROWS = [("a", "b", 1), ("b", "c", 1), ("a", "c", 5), ("c", "d", 2)]
KITE = hunch.Graph(ROWS, directed=False)


def test_graphs():
    frame = pd.DataFrame(ROWS, columns=["u", "v", "km"])
    network = nx.Graph()
    network.add_weighted_edges_from(ROWS)
    for graph in (
        hunch.prepare(KITE),
        hunch.Graph(frame, weight="km", columns=["u", "v"], directed=False),
        hunch.Graph(network),
        hunch.read_graph(FILES / "kite.gml", format="gml", weight="km", names="labels", threads=1),
    ):
        assert (graph.vertex_count, graph.edge_count, graph.directed, graph.weighted) == (4, 4, False, True)
        assert graph.names[graph.vertex("c")] == "c" and isinstance(graph.notes, list)
        assert graph.to_scipy().sum() == 18
    rows = scipy.sparse.csr_array(np.array([[0, 2.5], [0, 0]]))
    assert hunch.sssp(rows, 0).values.tolist() == [0, 2.5]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "kite.graphml"
        assert hunch.write_graph(KITE, path, attributes={"x": [1, 2, 3, 4]}) == []
        assert nx.read_graphml(path).nodes["d"]["x"] == 4
        with pytest.raises(hunch.OutputError):
            hunch.write_graph(KITE, path / "below.txt")


def test_scores():
    # The hub's rank h solves h = 0.15 / 41 + 0.85 (1 - h) / 2.
    ranks = hunch.pagerank(FILES / "wheel.hunch", error=1e-8, damping=0.85, top=1, check=True, threads=1, seed=2)
    assert ranks.to_dict()["hub"] == approx((0.15 / 41 + 0.425) / 1.425, abs=1e-8)
    assert (ranks.top.vertices, ranks.top.certain, ranks.top.values) == (["hub"], 1, [ranks.to_dict()["hub"]])
    promise, stats = ranks.guarantee, ranks.stats
    assert (promise.kind, promise.metric, promise.confidence) == ("certified", "l1", 1) and promise.bound <= 1e-8
    assert isinstance(ranks, hunch.Result) and ranks.converged and ranks.check["error"] < 1e-5
    assert stats.threads == 1 and stats.rounds > 0 and stats.edges_visited > 0 and stats.method and stats.reason
    assert stats.seconds.run == approx(stats.seconds.prepare + stats.seconds.compute + stats.seconds.finish, rel=0.01)
    assert (stats.reduced, stats.tasks) == (None, None) and isinstance(stats.notes, list)
    assert len(ranks.to_pandas()) == 41

    pair = [("a", "b"), ("b", "a")]
    for personal in ({"source": "a"}, {"teleport": {"a": 1}, "top": 1, "precision": 1}):
        assert hunch.pagerank(pair, damping=0.5, error=1e-7, **personal).values == approx([2 / 3, 1 / 3])
    assert not hunch.pagerank(KITE, method="sync", rounds=1, error=1e-9, deadline=99, certify=True).converged
    roles = hunch.hits([("a", "b")], error=1e-6, top=1)
    assert roles.to_dict() == approx({"a": 0, "b": 1}) and roles.to_dict("hubs") == approx({"a": 1, "b": 0})
    for spread in (hunch.labelprop, hunch.bp):
        found = spread([("a", "b"), ("c", "d")], labels={"a": "x", "c": "y"}, directed=False, damping=0.5)
        assert [found.classes[index] for index in found.values] == list("xxyy") and found.scores.shape == (4, 2)
    beliefs = hunch.bp([("a", "b")], priors={"a": [0.9, 0.1]}, states=2, coupling=[[2, 1], [1, 2]], error=1e-7)
    assert beliefs.scores[1] == approx([1.9 / 3, 1.1 / 3], abs=1e-5)


def test_paths():
    paths = hunch.sssp(KITE, "a", predecessors=True, queue="snug", deterministic=True, repeat=2, progress=False)
    assert (paths.values.tolist(), paths.predecessors[1:].tolist()) == ([0, 1, 2, 4], [0, 1, 2])
    assert (paths.reached, paths.farthest, paths.guarantee.kind) == (4, 4, "exact")
    assert hunch.sssp(KITE, sources=["a", "d"], cutoff=1).values.tolist() == [0, 1, math.inf, 0]
    assert hunch.bfs(KITE, "d", cutoff=1).values.tolist() == [-1, -1, 1, 0]
    assert hunch.sswp(KITE, "a").to_dict()["d"] == 2
    route = hunch.astar(KITE, "a", "d")
    assert (route.distance, route.path) == (4, list("abcd"))


def test_structure():
    apart = [("a", "b"), ("c", "d")]
    assert (hunch.wcc(apart).components, hunch.wcc(apart).largest, hunch.scc(apart).components) == (2, 2, 4)
    groups = hunch.communities(apart, directed=False)
    assert (groups.communities, groups.largest, groups.modularity) == (2, 2, approx(0.5))
    assert hunch.color(KITE).colors == 3
    forest = hunch.mst(KITE)
    assert (forest.weight, forest.trees, len(forest.edges)) == (4, 1, 3)
    between = hunch.betweenness(KITE, weighted=True, edges=True, normalize=False, top=1)
    assert between.values == approx([0, 2, 2, 0]) and len(between.edges) == 4
    assert hunch.betweenness(KITE, samples=9, confidence=0.9).values[3] == 0
    close = hunch.closeness(KITE, harmonic=True, top=1)
    assert close.values == approx([2.5, 2.5, 3, 2]) and close.lower == approx(close.upper)
    count = hunch.triangles(KITE)
    assert (count.triangles, count.transitivity, count.values.tolist()) == (1, approx(0.6), [1, 1, 1, 0])
    assert hunch.clustering(KITE).mean == approx(7 / 12)
    span = hunch.diameter(KITE, weighted=True)
    assert (span.lower, span.upper, set(span.ends)) == (4, 4, {"a", "d"})


def test_comparisons_streams_and_errors():
    rows = hunch.compare("wcc", KITE)
    first = rows[0]
    assert isinstance(rows, hunch.Comparisons) and isinstance(first, hunch.Comparison)
    assert (first.options, first.error, first.speedup, first.converged) == ({"method": "exact"}, 0, 1, True)
    assert any(row.pareto for row in rows) and len(rows.to_pandas()) == len(rows)

    stream = hunch.Stream("sssp", KITE, source="a")
    report = stream.apply(remove=[("b", "c")], insert=[("d", "e", 3)], reweigh=[("c", "d", 1)])
    assert report == hunch.BatchReport(inserted=1, removed=1, reweighed=1, ignored=0, new_vertices=1)
    assert stream.query().to_dict() == {"a": 0, "b": 1, "c": 5, "d": 6, "e": 9}
    assert (stream.graph().edge_count, stream.drift) == (4, 0)

    with pytest.raises(hunch.InputError):
        hunch.bfs(KITE, "nowhere")
    with pytest.raises(hunch.UsageError):
        hunch.pagerank(KITE, damping=2)
    assert issubclass(hunch.UsageError, hunch.Error) and issubclass(hunch.InputError, ValueError)
    assert {"Guarantee", "Progress", "Seconds", "Stats", "Top"} <= set(hunch.__all__) and hunch.__version__


def test_networkx_backend():
    assert nx.closeness_centrality(nx.path_graph(3), backend="hunch") == approx({0: 2 / 3, 1: 1, 2: 2 / 3})
