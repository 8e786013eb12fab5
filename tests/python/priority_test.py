"""With the priority set, a program gets what NetworkX alone gives it: values, types and order."""

import copy
import functools
import inspect
import math
import pickle
import random
import subprocess
import sys
import types
import warnings
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from backend_test import KINDS, calls
from hunch import _networkx
from hunch._networkx import backend, costs
from networkx_priority import make_eager


@pytest.fixture
def answered(monkeypatch):
    """Counts the calls that the backend answered."""
    counts = Counter()

    def counted(name, function):
        def call(*args, **kwargs):
            answer = function(*args, **kwargs)
            counts[name] += 1
            return answer

        # The backend looks past its own frames for the caller, and should look past this one.
        return types.FunctionType(call.__code__, {"__name__": "hunch.test"}, closure=call.__closure__)

    for name in costs.RULES:
        monkeypatch.setattr(backend, name, counted(name, getattr(backend, name)))
    return counts


@pytest.fixture
def eager(monkeypatch, answered):
    """Every call seems to pay, however small its graph."""
    make_eager(monkeypatch.setattr)
    return answered


def outcome(program, priority):
    with nx.config(backend_priority=priority), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        try:
            answer = program()
            return list(answer) if isinstance(answer, Iterator) else answer
        except (nx.NetworkXException, ArithmeticError, TypeError, ValueError) as error:
            return type(error)


def assert_identical(ours, theirs, where):
    assert type(ours) is type(theirs), where
    if isinstance(theirs, dict):
        assert_identical(list(ours.items()), list(theirs.items()), where)
    elif isinstance(theirs, (list, tuple)):
        assert len(ours) == len(theirs), where
        for mine, other in zip(ours, theirs, strict=True):
            assert_identical(mine, other, where)
    else:
        assert ours == (pytest.approx(theirs, abs=1e-9, nan_ok=True) if isinstance(theirs, float) else theirs), where


def check(program, where=None):
    assert_identical(outcome(program, ["hunch"]), outcome(program, []), where)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_every_function(eager, sample, kind, seed):
    graph = sample(kind, seed, edges=50 + 40 * seed)
    for name, options in [*calls(graph), ("pagerank", {}), ("pagerank", {"tol": 1e-3}), ("pagerank", {"max_iter": 2})]:
        if name != "hits":
            check(functools.partial(getattr(nx, name), graph, **options), (name, options))
    assert len(eager) > 12


@pytest.mark.parametrize("kind", KINDS)
def test_ties_among_paths_fall_as_in_networkx(eager, kind):
    chance, graph = random.Random(2), kind()
    edges = list(nx.grid_2d_graph(7, 7).to_directed().edges) * 2
    graph.add_weighted_edges_from((*edge, chance.choice([0, 1, 1, 1.0, 2])) for edge in chance.sample(edges, 200))
    for source, target in (chance.sample(list(graph), 2) for _ in range(15)):
        for search in nx.single_source_dijkstra, nx.single_source_shortest_path, nx.single_target_shortest_path:
            check(functools.partial(search, graph, source), search)
        check(functools.partial(nx.dijkstra_path, graph, source, target))
        check(functools.partial(nx.multi_source_dijkstra, graph, [source, target], cutoff=3))
    assert eager["multi_source_dijkstra"] == 45


def test_a_route_is_ours_only_where_it_is_the_one_shortest(answered):
    graph, chance = nx.grid_2d_graph(80, 80), random.Random(1)
    for draw, share in (lambda: chance.randint(1, 2), 0), (chance.random, 1):
        nx.set_edge_attributes(graph, {edge: draw() for edge in graph.edges}, "weight")
        for _ in range(4):
            check(lambda: nx.shortest_path(graph, (0, 0), (70, 75), weight="weight"))
        assert min(1, answered["shortest_path"]) == share


def test_orders_do_not_leak_into_other_algorithms(eager, sample):
    for seed in range(5):
        graph = sample(nx.DiGraph, seed, nodes=60, edges=80)
        check(lambda graph=graph: sorted(nx.condensation(graph).graph["mapping"].items(), key=str))
    for side in range(3, 8):
        check(lambda side=side: next(nx.community.girvan_newman(nx.grid_2d_graph(side, side))))
        check(lambda side=side: nx.community.edge_betweenness_partition(nx.grid_2d_graph(side, side), 2))
    before = eager["edge_betweenness_centrality"]
    outcome(lambda: nx.edge_betweenness_centrality(nx.grid_2d_graph(4, 4)), ["hunch"])
    assert eager["edge_betweenness_centrality"] == before + 1 and eager["strongly_connected_components"] == 5


def weighted(*edges):
    return nx.Graph((u, v, {"weight": weight}) for u, v, weight in edges)


def test_a_declined_call_has_touched_nothing(eager):
    zeros = weighted(*((u, v, weight - 1) for u, v, weight in nx.karate_club_graph().edges(data="weight")))
    narrow = weighted((0, 1, np.float32(0.1)), (1, 2, np.float32(0.2)), (0, 2, np.float32(0.3)))
    chain, lengths = weighted((0, 1, 1), (1, 2, 0.5), (2, 3, 0)), nx.single_source_dijkstra_path_length
    for program in [
        lambda: nx.betweenness_centrality(zeros, k=5, seed=1, weight="weight"),
        lambda: nx.harmonic_centrality(weighted((0, 1, math.inf), (1, 2, 1)), nbunch=iter([0, 1]), distance="weight"),
        lambda: lengths(chain, 0, cutoff=1, weight=lambda u, v, data: 1 / data["weight"]),
        lambda: lengths(narrow, 0, cutoff=np.float32(0.1)),
        lambda: lengths(weighted((0, 1, 0.1), (0, 2, 0.05)), 0, cutoff=Fraction(1, 10)),
        lambda: nx.betweenness_centrality(narrow, weight="weight"),
        lambda: nx.pagerank(chain, weight=lambda u, v, data: 9),
        lambda: nx.minimum_spanning_edges(weighted((0, 1, 5), (1, 2, 1), (2, 3, 2), (3, 0, 3)), "prim", data=False),
    ]:
        check(program, inspect.getsource(program))
    # The same holds where the backend is named.
    seed, wanted = random.Random(1), iter([0, 1])
    with pytest.raises(NotImplementedError):
        nx.betweenness_centrality(zeros, k=5, seed=seed, weight="weight", backend="hunch")
    with pytest.raises(NotImplementedError):
        nx.harmonic_centrality(weighted((0, 1, -1)), nbunch=wanted, distance="weight", backend="hunch")
    assert seed.getstate() == random.Random(1).getstate() and list(wanted) == [0, 1]


def test_subclasses(eager):
    class Ring(nx.Graph):
        def __getitem__(self, node):
            return {(node + 1) % len(self): {}, (node - 1) % len(self): {}}

    class Tagged(nx.Graph):
        tag = 1

    check(lambda: nx.betweenness_centrality(Ring(nx.star_graph(5))))
    assert not eager
    check(lambda: nx.betweenness_centrality(Tagged(nx.star_graph(5))))
    assert eager


def test_nodes_whose_hashes_are_equal():
    graph = nx.path_graph([-1, 2**61 - 1, -2, 0, "a", 1.0, (0, 1)])
    assert hash(-1) == hash(-2) and hash(0) == hash(2**61 - 1)
    for node in [*graph, 1, np.int64(-2)]:
        assert nx.shortest_path(graph, node, backend="hunch") == nx.shortest_path(graph, node)


def test_no_answer_is_stale():
    def story(**backend):
        graph, closed = weighted((0, 1, 1), (1, 2, 1), (2, 3, 1)), set()
        views = [graph, graph.subgraph([0, 1, 2]), graph.copy(as_view=True)]
        views.append(nx.subgraph_view(graph, filter_node=lambda node: node not in closed))
        edits = [
            lambda: graph[0][1].update(weight=5),
            lambda: graph[1][2].clear() or graph[2][3].update(weight=1.0),
            lambda: closed.add(2),
            lambda: graph.remove_edge(1, 2),
            lambda: graph.add_edge(0, 9),
        ]
        for edit in [lambda: None, *edits]:
            edit()
            for view in views:
                yield nx.single_source_dijkstra_path_length(view, 0, **backend)
                yield nx.closeness_centrality(view, distance="weight", **backend)
                yield nx.number_connected_components(view, **backend)

    assert_identical(list(story(backend="hunch")), list(story()), None)


def test_a_pickle_holds_nothing_of_hunch():
    graph = nx.karate_club_graph()
    nx.pagerank(graph, backend="hunch")
    load = "import sys, pickle; sys.modules['hunch'] = None; assert len(pickle.load(sys.stdin.buffer)) == 34"
    subprocess.run([sys.executable, "-c", load], input=pickle.dumps(graph), check=True)
    twin = copy.deepcopy(graph)
    twin._adj[0][1]["weight"] = 100
    assert nx.dijkstra_path_length(twin, 0, 1, backend="hunch") == nx.dijkstra_path_length(twin, 0, 1) != 4


def test_small_and_local_calls_stay_and_heavy_ones_come(answered):
    grid, pairs = nx.grid_2d_graph(120, 120), nx.Graph((2 * node, 2 * node + 1) for node in range(2000))
    with nx.config(backend_priority=["hunch"]):
        nx.is_connected(grid, backend="hunch")
        answered.clear()
        for node in list(grid)[:30]:
            nx.single_source_shortest_path_length(grid, node, cutoff=2)
            nx.single_source_dijkstra_path_length(grid, node, cutoff=2)
            nx.clustering(grid, [node])
            nx.node_connected_component(pairs, 0)
            nx.is_connected(nx.path_graph(9))
        grid.add_edge((0, 0), (5, 5))
        nx.single_source_shortest_path_length(grid, (0, 0))
        assert not answered
        for _ in range(8):
            nx.single_source_shortest_path_length(grid, (0, 0))
        nx.pagerank(grid)
        nx.pagerank(nx.path_graph(3), error=0.1)
    assert answered["single_source_shortest_path_length"] >= 3 and answered["pagerank"] == 2


def test_keywords_of_a_later_networkx(monkeypatch):
    def closeness_centrality(G, u=None, distance=None, wf_improved=True, sp=None, *, newer=1, **backend_kwargs):
        pass

    graph, truth = nx.path_graph(4), nx.closeness_centrality(nx.path_graph(4))
    monkeypatch.setattr(nx, "closeness_centrality", closeness_centrality)
    function = _networkx._Function("closeness_centrality")
    monkeypatch.setitem(_networkx._FUNCTIONS, "closeness_centrality", function)
    monkeypatch.setitem(_networkx._GATES, "closeness_centrality", _networkx._gate(function))
    assert _networkx._entry(function)(graph, None, None, True, None, newer=1) == pytest.approx(truth)
    assert backend.can_run("closeness_centrality", (graph,), {"sp": None}) is True
    assert "'sp'" in backend.can_run("closeness_centrality", (graph, None, None, True, {0: {}}), {})
    assert "'newer'" in backend.can_run("closeness_centrality", (graph,), {"newer": 2})


@pytest.mark.parametrize(("version", "runs"), [("3.5", False), ("3.10rc0.dev0", True), ("4.0", False)])
def test_versions(version, runs):
    ask = f"import networkx as nx; nx.__version__ = {version!r}; from hunch._networkx import backend; "
    ask += f"assert (backend.can_run('is_connected', [nx.Graph()], {{}}) is True) == {runs}"
    subprocess.run([sys.executable, "-c", ask], check=True)
