"""`distances`, and reductions that serve many runs, against NetworkX."""

import math
import pickle
import random

import hunch
import networkx as nx
import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def streets():
    graph, numbers = nx.grid_2d_graph(8, 9).to_directed(), random.Random(1)
    graph.remove_edges_from(numbers.sample(sorted(graph.edges), 60))
    for *_, data in graph.edges(data=True):
        data["weight"] = numbers.randrange(4)
    graph.add_node("island")
    return graph


@pytest.mark.parametrize("reused", [False, True])
def test_pairs_and_tables_are_dijkstras(streets, reused):
    truth, graph = dict(nx.all_pairs_dijkstra_path_length(streets)), hunch.Graph(streets)
    method = hunch.reduce("distances", graph, "hierarchy") if reused else None
    nodes = list(streets)
    table = hunch.distances(graph, sources=nodes[::-3], method=method)
    assert table.stats.method == ("hierarchy" if reused else "exact")
    assert table.distances.tolist() == [[truth[u].get(v, math.inf) for v in nodes] for u in nodes[::-3]]
    assert table.to_pandas().shape == (25, 73)
    pairs = list(zip(nodes, reversed(nodes), strict=True))
    found = hunch.distances(graph, pairs, paths=True, method=method)
    assert found.to_dict() == {(u, v): truth[u].get(v, math.inf) for u, v in pairs}
    lengths = [nx.path_weight(streets, path, "weight") if path else math.inf for path in found.paths]
    assert lengths == found.distances.tolist()
    assert pickle.loads(pickle.dumps(found)).to_dict("paths") == found.to_dict("paths")


def test_pairs_may_be_an_array_a_frame_or_a_file(tmp_path):
    graph = [(0, 1, 2.0), (1, 2, 3.0)]
    (path := tmp_path / "pairs.txt").write_text("0 2\n2 1\n")
    for pairs in (np.array([[0, 2], [2, 1]]), pd.DataFrame({"u": [0, 2], "v": [2, 1]}), path):
        assert hunch.distances(graph, pairs).distances.tolist() == [5, math.inf]
    assert hunch.distances(graph, []).distances.shape == (0,)
    with pytest.raises(hunch.UsageError, match="source, target"):
        hunch.distances(graph, [(0, 1, 2)])
    with pytest.raises(hunch.InputError, match="7"):
        hunch.distances(graph, [(0, 7)])


def test_a_reduction_serves_the_runs_that_it_fits(streets):
    graph = hunch.Graph(streets)
    made = hunch.reduce("closeness", graph, "hierarchy")
    assert hunch.closeness(graph, method=made).to_dict() == pytest.approx(nx.closeness_centrality(streets))
    with pytest.raises(hunch.UsageError, match="counts hops"):
        hunch.closeness(graph, weighted=True, method=made)
    with pytest.raises(hunch.UsageError, match="another graph"):
        hunch.closeness("grid:4", method=made)
    with pytest.raises(hunch.UsageError, match="one reducer"):
        hunch.reduce("closeness", graph, "exact")
    lossless = hunch.reduce("sssp", graph, "input-reduction:lossless=1")
    found = hunch.sssp(graph, (4, 4), method=lossless).to_dict()
    assert {v: d for v, d in found.items() if d < math.inf} == nx.single_source_dijkstra_path_length(streets, (4, 4))


@pytest.mark.parametrize("weight", ["weight", None])
def test_the_backends_matrix_is_networkxs(streets, weight):
    graph, order = nx.MultiDiGraph(streets), list(streets)[::-1]
    graph.add_weighted_edges_from([((0, 0), (0, 0), 5), ((1, 1), (1, 2), 0.5), ((1, 1), (1, 2), 7)])
    found = nx.floyd_warshall_numpy(graph, order, weight, backend="hunch")
    assert np.array_equal(found, nx.floyd_warshall_numpy(graph, order, weight, backend="networkx"))
    with pytest.raises(nx.NetworkXError, match="every node"):
        nx.floyd_warshall_numpy(graph, order[1:], weight, backend="hunch")


@pytest.mark.parametrize("weights", [[0, 1, 2], [1, 1.0, 2], [0.1, 0.2, 0.3], [3, None]])
def test_the_backends_tables_keep_networkxs_order_and_types(weights):
    # It is large enough for the later tables to come from a hierarchy.
    graph, numbers = nx.grid_2d_graph(26, 40).to_directed(), random.Random(2)
    graph.remove_edges_from(numbers.sample(sorted(graph.edges), 300))
    lengths = {edge: numbers.choice(weights) for edge in graph.edges}

    def weight(source, target, _):
        return lengths[source, target]

    found = list(nx.all_pairs_dijkstra_path_length(graph, weight=weight, backend="hunch"))
    assert [node for node, _ in found] == list(graph)
    for node, row in found[::37]:
        assert repr(row) == repr(nx.single_source_dijkstra_path_length(graph, node, weight=weight, backend="networkx"))
