"""Streams, against NetworkX on the same changes."""

import math
import random

import hunch
import networkx as nx
import numpy as np
import pytest


@pytest.mark.parametrize("name", [int, "v{}".format])
def test_each_query_is_within_its_bound(name):
    chance = random.Random(2)
    graph = nx.relabel_nodes(nx.gnm_random_graph(60, 400, seed=1, directed=True), name)
    stream = hunch.Stream("pagerank", list(graph.edges), error=1e-5)
    earlier = stream.query()
    for new in range(60, 66):
        removed = chance.sample(list(graph.edges), 5)
        inserted = [(name(new), chance.choice(list(graph))), (name(3), name(new))]
        assert stream.apply(insert=inserted, remove=removed) == hunch.BatchReport(2, 5, 0, 0, 1)
        graph.remove_edges_from(removed)
        graph.add_edges_from(inserted)
        result, truth = stream.query(), nx.pagerank(graph, tol=1e-14)
        ranks = result.to_dict()
        assert sum(abs(ranks[node] - truth[node]) for node in graph) <= result.guarantee.bound <= 1e-5
    assert result.stats.method == "incremental" and len(earlier.to_dict()) == 60
    assert stream.graph().edge_count == graph.size() and set(stream.graph().names) == set(graph)


def test_weights_and_a_refused_batch():
    stream = hunch.Stream("sssp", [("a", "b", 4), ("b", "c", 1)], source="a")
    report = stream.apply(insert=[("c", "d", 2)], reweigh=[("a", "b", 1), ("a", "x", 1)], remove=[("y", "z")])
    assert report == hunch.BatchReport(inserted=1, removed=0, reweighed=1, ignored=2, new_vertices=1)
    with pytest.raises(hunch.InputError, match="finite"):
        stream.apply(insert=[("a", "e", 1), ("a", "d", math.nan)])
    stream.apply(insert=[("d", "f")])
    assert stream.query().to_dict() == {"a": 0, "b": 1, "c": 2, "d": 4, "f": 5}


def test_a_files_names_serve_as_text_or_numbers(tmp_path):
    (path := tmp_path / "g.txt").write_text("10 20\n20 30\n")
    stream = hunch.Stream("bfs", path, source=10)
    assert stream.apply(insert=[("10", 30), (30, 5)]).new_vertices == 1
    assert stream.query().to_dict() == {10: 0, 20: 1, 30: 1, 5: 2}


def test_numbered_vertices_take_arrays_and_no_names():
    stream = hunch.Stream("wcc", [(0, 1), (2, 3)])
    stream.apply(insert=np.array([[1, 2], [5, 5]]))
    assert stream.query().values.tolist() == [0, 0, 0, 0, 4, 5]
    with pytest.raises(hunch.InputError, match="numbers"):
        stream.apply(insert=[("a", 1)])


def test_keepcompressed_drifts():
    stream = hunch.Stream("hits", hunch.Graph("kron:8", weighted=False), method="keepcompressed")
    assert stream.query().stats.method.startswith("keepcompressed")
    edges = stream.graph().edge_count
    stream.apply(insert=[(0, 256), (1, 256)])
    assert stream.drift == pytest.approx(2 / edges)


def test_changes_keep_a_dictionary_up():
    chance, graph = random.Random(3), nx.grid_2d_graph(7, 7)
    stream = hunch.Stream("bfs", graph, source=(0, 0))
    known = stream.changes().to_dict()
    for new in range(12):
        removed, inserted = chance.sample(list(graph.edges), 3), [(f"new {new}", chance.choice(list(graph)))]
        stream.apply(remove=removed, insert=inserted)
        graph.remove_edges_from(removed)
        graph.add_edges_from(inserted)
        truth = dict.fromkeys(graph, -1) | nx.shortest_path_length(graph, (0, 0))
        changes = stream.changes()
        assert changes.to_dict() == {node: hops for node, hops in truth.items() if known.get(node) != hops}
        assert changes.to_pandas().to_dict() == changes.to_dict() and changes[f"new {new}"] == truth[f"new {new}"]
        assert (changes.stats.method, changes.guarantee.kind) == ("incremental", "exact") and (0, 0) not in changes
        known = truth
    assert len(stream.changes()) == 0


def test_changes_name_components_and_classes():
    edges = [("a", "b"), ("b", "c"), ("d", "e")]
    components, classes = hunch.Stream("wcc", edges), hunch.Stream("labelprop", edges, labels={"a": "x", "d": "y"})
    for stream, expected in ((components, {"d": "c", "e": "c", "c": "c"}), (classes, {"c": "y"})):
        stream.query()
        stream.apply(remove=[("b", "c")], insert=[("e", "c")])
        assert stream.changes().to_dict() == expected
    with pytest.raises(hunch.UsageError, match="no value for each vertex"):
        hunch.Stream("diameter", edges).changes()
