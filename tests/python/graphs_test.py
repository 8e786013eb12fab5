"""Every way to give a graph."""

import gc
import math
import weakref

import hunch
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse import csgraph


def matrix(dtype=np.float64):
    chance = np.random.default_rng(1)
    return sparse.csr_array((chance.integers(1, 9, (40, 40)) * (chance.random((40, 40)) < 0.08)).astype(dtype))


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok"])
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32, np.int64, np.uint8, np.bool_])
@pytest.mark.parametrize("directed", [True, False])
def test_sparse_arrays(form, dtype, directed):
    truth = csgraph.dijkstra(matrix(dtype).astype(float), directed, indices=0)
    assert hunch.sssp(matrix(dtype).asformat(form), 0, directed=directed).values.tolist() == truth.tolist()


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32])
@pytest.mark.parametrize("directed", [True, False])
def test_csr_is_shared_and_kept_alive(dtype, directed):
    rows = matrix(dtype) + matrix(dtype).T
    truth = csgraph.dijkstra(rows, indices=0)
    graph = hunch.Graph(rows, directed=directed)
    assert all(map(np.shares_memory, graph._core.rows(False), (rows.indptr, rows.indices, rows.data)))
    prepared, offsets = hunch.prepare(graph), weakref.ref(rows.indptr)
    del rows, graph
    gc.collect()
    assert offsets() is not None
    result = hunch.sssp(prepared, 0)
    del prepared
    gc.collect()
    assert offsets() is None and result.values.tolist() == truth.tolist()


def test_repeated_entries_add_up_and_are_left_alone():
    rows = sparse.csr_array(([1.0, 5, 2], np.array([2, 1, 2], np.int64), np.array([0, 3, 3, 3], np.int64)), (3, 3))
    assert hunch.sssp(rows, 0).values.tolist() == [0, 5, 3]
    assert rows.indices.tolist() == [2, 1, 2]


def test_damaged_sparse_arrays_are_refused():
    for part, value, message in (("indices", 99, "neighbour 99"), ("indptr", 9999, "offsets"), ("data", np.nan, "nan")):
        rows = matrix()
        getattr(rows, part)[3] = value
        with pytest.raises(hunch.InputError, match=message):
            hunch.Graph(rows)


def test_edges_in_every_shape():
    rows = [(0, 1, 2), (1, 3, 0.5), (0, 3, 4), (5, 0, 1)]
    array = np.array(rows)
    for given in (rows, iter(rows), array, tuple(array.T), ([0, 1, 0, 5], [1, 3, 3, 0], [2, 0.5, 4, 1])):
        assert hunch.sssp(given, 0).values.tolist() == [0, 2, math.inf, 2.5, math.inf, math.inf]
    assert hunch.sssp(array[:, :2].astype(np.int16), 0, directed=False).values[[3, 5]].tolist() == [1, 1]
    assert hunch.sssp(array, 0, weighted=False).values[3] == 1
    assert hunch.bfs((np.array(["a", "b"]), np.array(["b", "c"])), "a").to_dict() == {"a": 0, "b": 1, "c": 2}
    assert hunch.bfs([((0, 0), 1), (1, "1")], (0, 0)).to_dict() == {(0, 0): 0, 1: 1, "1": 2}


def test_repeated_edges_add_up_when_weighted():
    ranks = hunch.pagerank([(0, 1), (0, 1), (0, 2)], weighted=True).to_dict()
    assert ranks == pytest.approx(nx.pagerank(nx.MultiDiGraph([(0, 1), (0, 1), (0, 2)]), tol=1e-12), abs=1e-6)


def test_frames():
    frame = pd.DataFrame({"km": [7, 1], "Target": ["b", "c"], "Source": ["a", "b"], "weight": [2, 3]})
    assert hunch.sssp(frame, "a").to_dict() == {"a": 0, "b": 2, "c": 5}
    assert hunch.sssp(frame, "a", weight="km").to_dict() == {"a": 0, "b": 7, "c": 8}
    assert hunch.sssp(frame, "c", columns=["Target", "Source"]).to_dict() == {"a": 2, "b": 1, "c": 0}
    assert "ignored the columns 'km'" in str(hunch.sssp(frame.drop(columns="weight"), "a"))
    numbered = hunch.Graph(pd.DataFrame({"x": [10**15, -4], "y": [-4, 7]}))
    assert numbered.names == [-4, 7, 10**15] and numbered.vertex(7) == 1
    assert hunch.bfs(numbered, 10**15).values.tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (np.ones((3, 3)), "two ways"),
        (((0, 1, 2), (1, 2, 0)), "two ways"),
        (np.ones((5, 5)), "no list of edges"),
        ([(0, -1)], "the end -1"),
        ([(0, 1.5)], "the end 1.5"),
        ([(0, 2**40)], "whole number from 0"),
        ([(0, 1, 2, 3)], "expected \\(source, target\\)"),
        ([("a", None)], "None or NaN"),
        ([("a", "b", "heavy")], "not all real numbers"),
        ([("a", "b", math.nan)], "from a to b has weight nan"),
        (([0, 1], [1]), "shapes"),
        (sparse.csr_array(np.ones((2, 3))), "square"),
        (sparse.csr_array(np.ones((2, 2)) * 1j), "complex"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), "say which"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "row 1"),
        ("absent.txt", "absent.txt"),
    ],
)
def test_bad_graphs_are_refused(given, message):
    with pytest.raises(hunch.Error, match=message):
        hunch.Graph(given)


def test_other_types_are_refused():
    for given in (None, 3):
        with pytest.raises(TypeError, match="expected a hunch.Graph"):
            hunch.pagerank(given)


def test_advice_is_in_python_and_true(tmp_path):
    (path := tmp_path / "g.txt").write_text("a b -2\nb c 1\n")
    with pytest.raises(hunch.InputError, match=r"g\.txt: the edge from a to b .* with weighted=False"):
        hunch.sssp(path, "a")
    assert hunch.sssp(hunch.read_graph(path), "a", weighted=False).to_dict() == {"a": 0, "b": 1, "c": 2}
    path.write_text("1 2 3 4 5\n2 3\n3 1 2\n")
    with pytest.raises(hunch.InputError, match="format='adjacency'"):
        hunch.read_graph(path)
    assert hunch.read_graph(path, format="adjacency").edge_count == 7


def test_a_files_names(tmp_path):
    (path := tmp_path / "é.csv").write_text("from,to,km\n10,30,2\n30,20,5\n")
    graph = hunch.read_graph(path, columns=["from", "to", 3], directed=False)
    assert graph.names == [10, 20, 30] and repr(graph) == "<hunch.Graph: 3 vertices, 2 edges, undirected, weighted>"
    assert hunch.sssp(graph, 20).to_dict() == hunch.sssp(graph, "20").to_dict() == {10: 7, 20: 0, 30: 5}
    assert graph.to_scipy().toarray().tolist() == [[0, 0, 2], [0, 0, 5], [2, 5, 0]]


def test_writing(tmp_path):
    club = nx.relabel_nodes(nx.karate_club_graph(), lambda number: f"m {number}")
    ranks = hunch.pagerank(club)
    hunch.write_graph(club, tmp_path / "club.graphml", attributes={"rank": ranks.values})
    read = nx.read_graphml(tmp_path / "club.graphml")
    assert dict(read.nodes(data="rank")) == ranks.to_dict() and read.size("weight") == club.size("weight")
    for name, graph in (("plain", club), ("prepared", hunch.prepare(club))):
        hunch.write_graph(graph, tmp_path / f"{name}.hunch")
        assert hunch.pagerank(tmp_path / f"{name}.hunch").to_dict() == pytest.approx(ranks.to_dict(), abs=1e-6)
    assert (tmp_path / "prepared.hunch").stat().st_size > (tmp_path / "plain.hunch").stat().st_size
    with pytest.raises(OSError, match="nowhere"):
        hunch.write_graph(club, tmp_path / "nowhere/club.txt")
    with pytest.raises(hunch.InputError, match="read the same"):
        hunch.write_graph([(1, "1")], tmp_path / "twins.txt")
    with pytest.raises(hunch.UsageError):
        hunch.write_graph(club, tmp_path / "short.graphml", attributes={"rank": [1]})
