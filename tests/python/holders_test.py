"""Graphs as analysts hold them: Arrow's tables, frames, other libraries' graphs, and a Graph itself."""

import copy
import decimal
import math
import pickle
import subprocess
import sys
from pathlib import Path

import duckdb
import hunch
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import sparse

ROADS = {"source": ["Aston", "Brill", "Aston"], "target": ["Brill", "a name of more than twelve bytes", "é"], "weight": [7, 4, 15]}
FROM_ASTON = {"Aston": 0, "Brill": 7, "a name of more than twelve bytes": 11, "é": 15}


def edges_of(data, **options):
    graph = hunch.Graph(data, **options).to_networkx()
    return graph.is_directed(), sorted(graph.edges(data="weight"), key=str)


def test_every_holder_of_arrow_data(tmp_path):
    table = pa.table(ROADS)
    pq.write_table(table, tmp_path / "roads")
    chunked = pa.concat_tables([table.slice(0, 1), table.slice(1, 0), table.slice(1)])
    for data in (table, chunked, table.to_batches()[0], table.to_reader(), table.to_batches()[0].to_struct_array(),
                 pl.DataFrame(ROADS), duckdb.from_arrow(table), tmp_path / "roads"):
        assert hunch.sssp(data, "Aston").to_dict() == FROM_ASTON


@pytest.mark.parametrize("ends", [pa.large_string(), pa.string_view(), pa.binary(), pa.dictionary(pa.int8(), pa.string())])
@pytest.mark.parametrize("weight", [pa.uint8(), pa.int16(), pa.uint64(), pa.float32(), pa.decimal128(22, 2), pa.decimal64(9, 1)])
def test_arrow_types(ends, weight):
    # The first row lies before the table's offset, and has nulls.
    weights = [decimal.Decimal(value) if pa.types.is_decimal(weight) else value for value in ROADS["weight"]]
    columns = {end: pa.array([None, *ROADS[end]]).cast(ends) for end in ("source", "target")}
    table = pa.table({**columns, "weight": pa.array([None, *weights], weight)}).slice(1)
    assert hunch.sssp(table, "Aston").to_dict() == FROM_ASTON


@pytest.mark.parametrize("spell", [int, lambda end: end - 500, lambda end: end * 10**13, lambda end: f"page number {end}", str])
def test_a_large_table_is_the_graph_of_its_rows(spell):
    ends = np.random.default_rng(1).integers(0, 1000, (2, 150_000)).tolist()
    sources, targets = ([spell(end) for end in column] for column in ends)
    graph = hunch.Graph(pl.DataFrame({"u": sources, "v": targets}), vertices=[spell(5000), spell(1)])
    assert list(graph.names) == sorted({*sources, *targets, spell(5000)})
    assert set(graph.to_networkx().edges) == set(zip(sources, targets, strict=True))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"u": ["a", None], "v": ["b", "c"]}, "row 1 of the table, 'u' is null"),
        ({"u": ["a"], "v": [""]}, "'v' is empty"),
        ({"u": [1.5], "v": [2.0]}, "no whole number"),
        ({"u": pa.array([2**63], pa.uint64()), "v": [1]}, "no whole number"),
        ({"u": [1, 2], "v": [2, 3], "weight": [1, None]}, "'weight' is null"),
        ({"u": [1], "v": [2], "weight": [math.nan]}, "weight nan"),
        ({"u": [1], "v": [2], "weight": ["heavy"]}, "expected numbers"),
        ({"u": [[1]], "v": [[2]]}, "Arrow's type"),
        ({"u": [1]}, "say which"),
        ({"source": [1, 2], "target": [2, 3], "Type": ["Directed", "Undirected"]}, "mixed"),
    ],
)
def test_bad_tables_are_refused(columns, message):
    with pytest.raises(hunch.Error, match=message):
        hunch.Graph(pa.table(columns))


def test_a_failing_stream_and_a_cut_parquet_file(tmp_path):
    def batches():
        yield pa.record_batch(ROADS)
        raise RuntimeError("the server left")

    with pytest.raises(hunch.InputError, match="the server left"):
        hunch.Graph(pa.RecordBatchReader.from_batches(pa.table(ROADS).schema, batches()))
    pq.write_table(pa.table(ROADS), path := tmp_path / "roads.parquet")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(hunch.InputError, match=r"roads\.parquet: the Parquet file cannot be read"):
        hunch.read_graph(path)


@pytest.mark.parametrize(
    "headings",
    ["Weight,Target,Source", "id,origin,destination,cost", "node1,node2,key,length", "seller,buyer,amount", "score,protein_b,protein_a,year"],
)
def test_a_frame_has_a_files_rules(tmp_path, headings):
    names = {"source": "a", "target": "b", "origin": "a", "destination": "b", "node1": "a", "node2": "b", "seller": "a", "buyer": "b", "protein_a": "a", "protein_b": "b"}
    columns = {name: [names[name.lower()], "c"] if name.lower() in names else [place + 2, 9] for place, name in enumerate(headings.split(","))}
    pd.DataFrame(columns).to_csv(tmp_path / "edges.csv", index=False)
    expected = edges_of(tmp_path / "edges.csv")
    assert expected[1][0][:2] == ("a", "b") and expected[1][0][2] is not None
    assert edges_of(pd.DataFrame(columns)) == edges_of(pl.DataFrame(columns)) == expected


def test_frames_that_the_second_release_took_keep_their_meaning():
    streets = {"u": [1], "v": [2], "length": [81.5]}
    assert not hunch.Graph(pd.DataFrame(streets)).weighted and "'length'" in hunch.Graph(pd.DataFrame(streets)).notes[0]
    assert hunch.Graph(pl.DataFrame(streets)).weighted and "'length'" in hunch.Graph(pl.DataFrame(streets)).notes[1]
    backwards = hunch.Graph(pd.DataFrame({"destination": ["a"], "origin": ["b"]}))
    assert backwards.neighbors("a") == ["b"] and "from 'destination'" in backwards.notes[0]
    assert not hunch.Graph(pl.DataFrame({"Source": [1], "Target": [2], "Type": ["Undirected"]})).directed


def test_ends_in_a_frames_index():
    frame = pd.DataFrame({"source": list("aab"), "target": list("bbc"), "n": [9, 1, 1], "km": [5, 6, 7]})
    assert edges_of(frame.groupby(["source", "target"]).sum(), weight="km")[1] == [("a", "b", 11), ("b", "c", 7)]
    assert edges_of(frame.groupby(["source", "target"]).size().rename("weight"))[1] == [("a", "b", 2), ("b", "c", 1)]
    trades = frame.rename(columns={"source": "seller", "target": "buyer"}).groupby(["seller", "buyer"]).sum()
    with pytest.raises(hunch.UsageError, match="in the frame's index"):
        hunch.Graph(trades)
    assert hunch.Graph(trades, columns=["seller", "buyer"]).names == ["a", "b", "c"]


def test_further_vertices_categories_and_twins():
    frame = pd.DataFrame({"source": [3, 1], "target": [1, 7], "weight": pd.Categorical([2, 3])})
    assert hunch.sssp(frame, 3, vertices=pd.Series([5, 1])).to_dict() == {1: 2, 3: 0, 5: math.inf, 7: 5}
    assert "kept 1 and '1' apart" in hunch.Graph(pd.DataFrame({"source": [1, 2], "target": ["2", "1"]})).notes[0]
    gaps = [(101, 205), (205, 300)]
    assert "298 have no edge" in hunch.Graph(gaps).notes[0] and hunch.Graph(gaps, vertices=[]).names == [101, 205, 300]
    assert not hunch.Graph([(0, 1), (1, 2)]).notes


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_other_libraries_graphs(sample, kind):
    graph = sample(kind, 1)
    source = next(iter(graph.edges))[0]
    truth = nx.single_source_dijkstra_path_length(graph, source)
    twin = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    holders = [twin, graph.edges(data=True), hunch.Graph(graph).to_networkx()]
    holders += [graph.edges(keys=True, data=True)] if graph.is_multigraph() else [nx.to_dict_of_dicts(graph), graph.adj]
    for holder in holders:
        assert {name: length for name, length in hunch.sssp(holder, source).to_dict().items() if length < math.inf} == truth
    hops = hunch.bfs(nx.to_dict_of_lists(graph), source).to_dict()
    assert hops == dict.fromkeys(graph, math.inf) | nx.single_source_shortest_path_length(graph, source)
    assert not hunch.Graph(graph.edges).weighted


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([[0, 1, 1], [1, 0, 0], [1, 0, 0]], "two ways"),
        ({"source": ["a"], "target": ["b"]}, "two ways"),
        ({"a": "bc"}, "expected a list or a dictionary"),
    ],
)
def test_doubts(given, message):
    with pytest.raises(hunch.InputError, match=message):
        hunch.Graph(given)
    assert hunch.Graph([[0, 1, 5], [1, 2, 3], [2, 0, 1]]).edge_count == 3


def test_padding_and_false_are_no_edges():
    assert hunch.Graph(sparse.kron(sparse.eye(2), sparse.csr_array([[0, 1.0], [1, 0]]), "bsr")).edge_count == 4
    flags = sparse.csr_array((np.array([True, False]), ([0, 1], [1, 2])), shape=(3, 3))
    assert hunch.sssp(flags, 0).values.tolist() == [0, 1, math.inf] and flags.nnz == 2


@pytest.mark.parametrize("directed", [None, False])
@pytest.mark.parametrize("repeats", [1, 3])
def test_a_graph_gives_the_answer_of_its_data(tmp_path, directed, repeats):
    rows = [("a", "b")] * repeats + [("b", "a"), ("a", "c"), ("b", "c")]
    (path := tmp_path / "rows.el").write_text("".join(f"{u} {v}\n" for u, v in rows))
    truth = nx.pagerank((nx.MultiDiGraph if directed is None else nx.MultiGraph)(rows), tol=1e-12)
    for data in rows, path, pd.DataFrame(rows), pl.DataFrame(rows, ["u", "v"], orient="row"):
        graph = hunch.Graph(data)
        for made in graph, hunch.prepare(graph), graph.subgraph("cba"[place] for place in range(3)), hunch.Graph(graph, directed=directed):
            assert hunch.pagerank(made, weighted=True, directed=directed).to_dict() == pytest.approx(truth, abs=1e-6)


def test_what_a_graph_cannot_give_is_noted(tmp_path):
    (path := tmp_path / "rows.el").write_text("a b\na b\na c\n")
    graph = hunch.Graph(path)
    path.write_text("x y\n")
    assert "were lost" in str(hunch.pagerank(graph, weighted=True))
    roads = hunch.Graph(pd.DataFrame(ROADS), weight="weight")
    assert "did not use the graph's weights" in str(hunch.pagerank(roads))
    assert not any("did not use" in str(result) for result in (hunch.pagerank(roads, weighted=True), hunch.wcc(roads)))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_looking_into_a_graph(sample, kind):
    truth = sample(kind, 1, nodes=40, edges=45)
    truth.remove_edges_from(list(nx.selfloop_edges(truth)))
    graph, some = hunch.Graph(truth), list(truth)[5:25]
    assert graph.degrees().tolist() == [degree for _, degree in truth.degree]
    assert all(set(graph.neighbors(node)) == set(truth[node]) for node in truth)
    parts = [(graph.subgraph(some[::-1]), some)]
    parts.append((graph.largest_component(), max(nx.connected_components(truth.to_undirected()), key=len)))
    if truth.is_directed():
        assert graph.degrees("in").tolist() == [degree for _, degree in truth.in_degree]
        assert all(set(graph.neighbors(node, "in")) == set(truth.pred[node]) for node in truth)
        assert graph.largest_component(strong=True).vertex_count == max(map(len, nx.strongly_connected_components(truth)))
    for part, nodes in parts:
        assert part.names == [node for node in truth if node in nodes]
        assert (part.to_scipy() != nx.to_scipy_sparse_array(truth, part.names)).nnz == 0
    assert graph.subgraph([]).largest_component().vertex_count == 0
    with pytest.raises(hunch.InputError, match="'absent'"):
        graph.subgraph(["absent"])


def test_pickles(tmp_path, sample):
    (path := tmp_path / "g.csv").write_text("u,v,length\n10,30,2\n30,20,5\n30,20,1\n")
    for graph in hunch.Graph(path), hunch.prepare(sample(nx.MultiGraph, 2)), hunch.Graph(sparse.eye_array(3, k=1, format="csr")):
        twin = pickle.loads(pickle.dumps(graph))
        assert (twin.names, twin.notes, repr(twin)) == (graph.names, graph.notes, repr(graph))
        assert edges_of(twin) == edges_of(graph) == edges_of(copy.deepcopy(graph))
        for result in hunch.bfs(twin, graph.names[0]), hunch.wcc(twin), hunch.labelprop(twin, {graph.names[0]: "x"}):
            again = pickle.loads(pickle.dumps(result))
            assert str(again) == str(result) and {name: again[name] for name in graph.names} == result.to_dict()
    result = pickle.loads(pickle.dumps(hunch.sssp(path, 10)))
    assert result["20"] == result[20] == 3 and 40 not in result
    with pytest.raises(KeyError):
        result[40]


def test_pickles_of_this_release_open():
    graph, result = pickle.loads((Path(__file__).parent.parent / "release/third/roads.pickle").read_bytes())
    assert hunch.sssp(graph, "Aston").to_dict() == result.to_dict() == FROM_ASTON


def test_attributes_go_by_name(tmp_path):
    graph, path = hunch.Graph([("a", "c"), ("b", "c")]), tmp_path / "g.graphml"
    ranks = hunch.pagerank(graph)
    given = {"rank": ranks.to_pandas().sort_values(), "team": {"c": "R & D", "a": 7}, "place": pd.Series([1, 2, 3]), "size": {"b": 2}}
    hunch.write_graph(graph, path, attributes=given)
    read = nx.read_graphml(path).nodes
    assert dict(read(data="rank")) == ranks.to_dict() and dict(read(data="place")) == {"a": 1, "c": 2, "b": 3}
    assert dict(read(data="team")) == {"a": "7", "c": "R & D", "b": None} and dict(read(data="size")) == {"a": None, "c": None, "b": 2}
    with pytest.raises(hunch.InputError, match="'z'"):
        hunch.write_graph(graph, path, attributes={"team": {"z": 1}})


def test_other_libraries_keywords_name_ours():
    for kernel, theirs, ours in [(hunch.pagerank, {"alpha": 0.9}, "damping"), (hunch.pagerank, {"personalization": {0: 1}}, "teleport"),
                                 (hunch.betweenness, {"k": 3}, "samples"), (hunch.closeness, {"weights": "km"}, "weight")]:
        with pytest.raises(hunch.UsageError, match=f"Hunch calls it '{ours}'"):
            kernel([(0, 1)], **theirs)


def test_exit_while_a_daemon_thread_runs():
    program = """
import threading, time, hunch
graph = hunch.Graph("kron:12")
def loop():
    while True: hunch.pagerank(graph, threads=1)
threading.Thread(target=loop, daemon=True).start()
time.sleep(0.1)
"""
    for _ in range(8):
        subprocess.run([sys.executable, "-c", program], check=True, timeout=60)
