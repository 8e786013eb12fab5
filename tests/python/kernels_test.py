"""Each kernel's answer against NetworkX, SciPy or a worked example."""

import json
import math
import pickle

import hunch
import networkx as nx
import numpy as np
import pytest


@pytest.fixture
def club():
    return nx.relabel_nodes(nx.karate_club_graph(), lambda number: f"m{number}")


def groups(result):
    members = {}
    for name, label in result.to_dict().items():
        members.setdefault(label, set()).add(name)
    assert all(label in group for label, group in members.items())
    return set(map(frozenset, members.values()))


@pytest.mark.parametrize("error", [1e-2, 1e-9])
@pytest.mark.parametrize("weighted", [None, True])
def test_pagerank_is_within_its_bound(sample, error, weighted):
    graph = sample(nx.MultiDiGraph if weighted else nx.DiGraph, 1, nodes=300, edges=1500)
    teleport = dict(zip(graph, (1, 5, 2), strict=False))
    truth = nx.pagerank(graph, 0.7, teleport, 500, 1e-15, weight="weight" if weighted else None)
    result = hunch.pagerank(graph, error=error, damping=0.7, teleport=teleport, weighted=weighted)
    assert result.converged and result.guarantee.kind == "certified" and result.values.dtype == np.float64
    assert sum(abs(rank - truth[name]) for name, rank in result.to_dict().items()) <= result.guarantee.bound <= error


def test_a_result_prints_its_guarantee_and_top(club):
    result = hunch.pagerank(club, error=1e-4, top=2, check=True)
    assert result.top.vertices == ["m33", "m0"] and result.top.certain == 2
    assert "certified: L1 error at most" in str(result) and "m33" in repr(result)
    assert result.check["error"] <= result.guarantee.bound
    assert result.stats.rounds > 0 and result.stats.seconds.run > 0 and result.stats.method == "exact"
    series = result.to_pandas()
    assert series.idxmax() == "m33" and series["m0"] == result.top.values[1]


def test_a_limit_gives_the_bound_reached(club):
    result = hunch.pagerank(club, rounds=1, error=1e-9)
    assert not result.converged and result.guarantee.bound > 1e-9 and "stopped before" in str(result)
    assert hunch.pagerank(club, method="sparsify").guarantee.bound == math.inf


def test_hits(sample):
    graph = sample(nx.DiGraph, 1, edges=150)
    result, (hubs, authorities) = hunch.hits(graph, weighted=True, error=1e-10), nx.hits(graph, tol=1e-12)
    assert result.to_dict() == pytest.approx(authorities, abs=1e-8)
    assert result.to_dict("hubs") == pytest.approx(hubs, abs=1e-8)


def test_labels_by_name_array_or_file(tmp_path):
    graph = hunch.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("x", "y")], directed=False)
    (tmp_path / "labels.txt").write_text("a red\nd blue\n")
    expected = {"a": "red", "b": "red", "c": "blue", "d": "blue", "x": None, "y": None}
    for labels in ({"a": "red", "d": "blue"}, ["red", None, None, "blue", None, None], tmp_path / "labels.txt"):
        result = hunch.labelprop(graph, labels)
        assert result.to_dict() == expected and result.unreached == 2
        # b = 0.99 (1 + c) / 2 and c = 0.99 b / 2
        assert result.to_pandas("scores").loc["b", "red"] == pytest.approx(0.495 / (1 - 0.495**2), abs=1e-4)
    assert hunch.labelprop(graph, np.array([7, -1, -1, 3, -1, -1])).values.tolist() == [1, 1, 0, 0, -1, -1]


def test_bp_on_one_edge():
    result = hunch.bp([("a", "b")], priors={"a": [0.9, 0.1]}, coupling=[[3, 1], [1, 3]], error=1e-10)
    assert result.scores[1] == pytest.approx([(0.9 * 3 + 0.1) / 4, (0.9 + 0.1 * 3) / 4], abs=1e-8)
    assert result.to_dict() == {"a": 0, "b": 0}
    assert hunch.bp([("a", "b")], labels={"b": "spam"}).classes == ["spam", 0]


def test_paths(sample):
    graph = sample(nx.DiGraph, 2)
    source, other = list(graph)[:2]
    unreached = dict.fromkeys(graph, math.inf)
    hops = hunch.bfs(graph, source)
    assert hops.to_dict() == unreached | nx.single_source_shortest_path_length(graph, source) and hops.values[-1] == -1
    near = nx.multi_source_dijkstra_path_length(graph, [source, other], cutoff=3)
    assert hunch.sssp(graph, sources=[source, other], cutoff=3).to_dict() == unreached | near
    lengths = nx.single_source_dijkstra_path_length(graph, source)
    before = hunch.sssp(graph, source, predecessors=True).to_dict("predecessors")
    assert len(lengths) > 5
    for name in lengths.keys() - {source}:
        assert lengths[before[name]] + graph.edges[before[name], name].get("weight", 1) == lengths[name]
    target = list(lengths)[-1]
    route = hunch.astar(graph, source, target)
    assert route.distance == lengths[target] and nx.is_path(graph, route.path)
    assert (route.path[0], route.path[-1]) == (source, target)
    assert hunch.astar(graph, source, list(graph)[-1]).distance == math.inf
    assert hunch.sswp([(0, 1, 5), (1, 2, 3), (0, 2, 2)], 0).values.tolist() == [math.inf, 5, 3]


def test_structure(sample, club):
    graph = sample(nx.DiGraph, 3, edges=30)
    assert groups(hunch.wcc(graph)) == set(map(frozenset, nx.weakly_connected_components(graph)))
    assert groups(hunch.scc(graph)) == set(map(frozenset, nx.strongly_connected_components(graph)))
    found = hunch.communities(club)
    assert found.modularity == pytest.approx(nx.community.modularity(club, groups(found), weight=None))
    colors = hunch.color(club).to_dict()
    assert all(colors[u] != colors[v] for u, v in club.edges)
    forest = hunch.mst(club)
    assert forest.weight == nx.minimum_spanning_tree(club).size("weight") == forest.to_pandas("edges").weight.sum()
    assert all(club.edges[ends]["weight"] == weight for ends, weight in forest.to_dict("edges").items())


def test_measures(club):
    between = hunch.betweenness(club, normalize=True, edges=True, top=1)
    assert between.to_dict() == pytest.approx(nx.betweenness_centrality(club))
    assert between.top.vertices == [("m0", "m31")]
    assert hunch.closeness(club, harmonic=True).to_dict() == pytest.approx(nx.harmonic_centrality(club))
    assert hunch.clustering(club).to_dict() == pytest.approx(nx.clustering(club))
    count = hunch.triangles(club)
    assert count.triangles == 45 and count.to_dict() == nx.triangles(club)
    longest = hunch.diameter(club)
    assert longest.lower == longest.upper == 5 == nx.shortest_path_length(club, *longest.ends)
    with pytest.raises(hunch.UsageError, match="no values for each vertex"):
        hunch.triangles(club, error=0.1).to_dict()


def test_sampled_closeness_is_enclosed():
    graph = hunch.Graph("kron:13")
    exact, sampled = hunch.closeness(graph), hunch.closeness(graph, error=0.2, confidence=0.99)
    assert (sampled.guarantee.kind, sampled.guarantee.confidence) == ("probabilistic", 0.99)
    assert np.all((sampled.lower <= exact.values + 1e-12) & (exact.values <= sampled.upper + 1e-12))


@pytest.mark.parametrize(
    "kernel",
    [
        "pagerank",
        "hits",
        "bp",
        "communities",
        "bfs",
        "sssp",
        "wcc",
        "scc",
        "color",
        "mst",
        "betweenness",
        "closeness",
        "triangles",
        "clustering",
        "diameter",
        "leiden",
        "cores",
        "pathlength",
        "eccentricity",
        "katz",
        "eigenvector",
    ],
)
def test_an_empty_graph(kernel):
    result = getattr(hunch, kernel)([])
    assert result.converged and result.to_dict() == {} and result.to_pandas().empty and kernel in repr(result)


def test_a_result_can_be_pickled(tmp_path):
    (tmp_path / "g.txt").write_text("a b\nc b\n")
    assert pickle.loads(pickle.dumps(hunch.bfs(tmp_path / "g.txt", "a"))).to_dict() == {"a": 0, "b": 1, "c": math.inf}


def test_compare_gives_rows_that_can_be_run_again():
    graph = hunch.Graph("kron:8")
    rows = hunch.compare("pagerank", graph, threads=1)
    truth = hunch.pagerank(graph, error=1e-10).values
    assert rows[0].options == {"method": "exact"} and any(row.pareto for row in rows) and "method='sync'" in str(rows)
    assert len(rows.to_pandas()) == len(rows) > 20
    for row in rows:
        again = hunch.pagerank(graph, threads=1, **row.options).values
        assert np.abs(again - truth).sum() == pytest.approx(row.error, abs=1e-8), row.options


def test_a_real_graph_gives_the_published_answer(data):
    expected = json.loads((data / "graphs/expected.json").read_text())["wiki-Vote.txt"]
    graph = hunch.read_graph(data / "graphs/wiki-Vote.txt")
    assert (graph.vertex_count, graph.edge_count) == (expected["vertices"], expected["edges"])
    assert hunch.scc(graph).components == expected["scc"]["count"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"error": -1}, hunch.UsageError, "^error is '-1', expected a number"),
        ({"error": 1e-20}, hunch.UsageError, "below the rounding floor"),
        ({"rounds": 1.5}, hunch.UsageError, "expected a whole number"),
        ({"threads": 0}, hunch.UsageError, "threads is '0'"),
        ({"method": "quick"}, hunch.UsageError, "there is no method 'quick'; those that apply are auto, "),
        ({"method": "vcombiner:pie=1"}, hunch.UsageError, "pie"),
        ({"eror": 1}, hunch.UsageError, "no option 'eror' here; there are .*error"),
        ({"output": "x"}, hunch.UsageError, "no option 'output'"),
        ({"certify": "yes"}, hunch.UsageError, "expected True or False"),
        ({"damping": [0.5, 0.6]}, hunch.UsageError, "2 values, expected one"),
        ({"precision": 1}, hunch.UsageError, "precision needs top=K"),
        ({"progress": 3}, hunch.UsageError, "progress is 3"),
        ({"separator": "comma"}, hunch.UsageError, "says how to read a file"),
        ({"source": "nobody"}, hunch.InputError, "source is 'nobody', expected the name of a vertex, such as 'm0'"),
        ({"teleport": [1, 2]}, hunch.InputError, "each of 34 vertices"),
        ({"teleport": {"m3": -1}}, hunch.InputError, "teleport weight of m3 is -1"),
        ({"weight": "size"}, hunch.InputError, "no edge has the attribute 'size'"),
    ],
)
def test_a_bad_request_names_its_cause(club, options, error, message):
    with pytest.raises(error, match=message):
        hunch.pagerank(club, **options)


def test_arguments_keep_their_types(club):
    plain = hunch.pagerank(club, damping=0.5, top=2, seed=2**64 - 1, deterministic=True)
    typed = hunch.pagerank(graph=club, damping=np.float32(0.5), top=np.int8(2), deterministic=np.True_)
    assert typed.top == plain.top and len(plain.top.vertices) == 2
    with pytest.raises(hunch.UsageError, match="top is 'True'"):
        hunch.pagerank(club, top=True)
    with pytest.raises(TypeError, match="target"):
        hunch.astar(club, "m0")


def test_a_kernel_takes_only_its_own_options(club):
    with pytest.raises(hunch.UsageError, match="^harmonic=True does not apply to bfs"):
        hunch.compare("bfs", club, source="m0", harmonic=True)
    with pytest.raises(hunch.UsageError, match="there is no kernel 'rank'"):
        hunch.Stream("rank", club)
