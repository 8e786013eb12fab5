"""Leiden, cores, path lengths, eccentricities, Katz and eigenvector centrality, against igraph and NetworkX."""

import random
import statistics

import hunch
import igraph
import networkx as nx
import numpy as np
import pytest

GRAPHS = [(kind, seed) for kind in (nx.Graph, nx.DiGraph) for seed in range(6)]


def largest_part(graph):
    return graph.subgraph(max(nx.strongly_connected_components(graph.to_directed()), key=len)).copy()


@pytest.fixture(params=GRAPHS, ids=lambda case: f"{case[0].__name__}-{case[1]}")
def graph(request, sample):
    kind, seed = request.param
    made = sample(kind, seed, nodes=60, edges=70 + 30 * seed)
    for *_, data in made.edges(data=True):
        data.setdefault("weight", 1)
    return made


def distances_of(graph, weighted, mode):
    return np.array(igraph.Graph.from_networkx(graph).distances(weights="weight" if weighted else None, mode=mode))


def test_cores(graph):
    found = hunch.cores(graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    assert found.to_dict() == nx.core_number(graph) and found.degeneracy == max(nx.core_number(graph).values())
    assert found.values.tolist() == igraph.Graph.from_networkx(graph).coreness()


@pytest.mark.parametrize("weighted", [False, True])
def test_pathlength(graph, weighted):
    found, table = hunch.pathlength(graph, weighted=weighted), distances_of(graph, weighted, "out")
    joined = np.sort(table[(table > 0) & (table < np.inf)])
    theirs = igraph.Graph.from_networkx(graph).average_path_length(weights="weight" if weighted else None)
    assert found.pairs == len(joined) and found.mean == pytest.approx(theirs)
    assert found.efficiency == pytest.approx((1 / joined).sum() / 60 / 59)
    assert found.effective_diameter == np.quantile(joined, 0.9, method="inverted_cdf")
    brief = hunch.pathlength(graph, weighted=weighted, means=True)
    assert brief.mean == found.mean and not hasattr(brief, "effective_diameter")


@pytest.mark.parametrize("weighted", [False, True])
def test_eccentricity(graph, weighted):
    truth = np.nan_to_num(distances_of(graph, weighted, "all"), posinf=0).max(axis=1)
    found = hunch.eccentricity(graph, weighted=weighted)
    assert found.values.tolist() == found.upper.tolist() == truth.tolist()
    assert (found.radius, found.diameter) == (truth.min(), truth.max())
    rough = hunch.eccentricity(graph, weighted=weighted, error=0.3).values
    assert np.all(rough <= truth) and np.all(truth <= 1.3 * rough)


@pytest.mark.parametrize("weight", [None, "weight"])
def test_katz(graph, weight):
    radius = np.abs(np.linalg.eigvals(nx.to_numpy_array(graph, weight=weight))).max()
    for alpha in (None, 0.99 / radius):
        found = hunch.katz(graph, alpha=alpha, weighted=bool(weight))
        truth = nx.katz_centrality_numpy(graph, found.alpha, normalized=False, weight=weight)
        missed = sum(abs(found[node] - score) for node, score in truth.items()) / sum(truth.values())
        assert found.guarantee.kind == "certified" and missed <= found.guarantee.bound <= 1e-6
    with pytest.raises(hunch.UsageError, match=f"expected one below {str(1 / radius)[:5]}"):
        hunch.katz(graph, alpha=1.01 / radius, weighted=bool(weight))


@pytest.mark.parametrize("weight", [None, "weight"])
def test_eigenvector(graph, weight):
    found = hunch.eigenvector(graph, weighted=bool(weight), error=1e-11)
    matrix = nx.to_numpy_array(graph, weight=weight)
    assert found.eigenvalue == pytest.approx(np.linalg.eigvals(matrix).real.max(), rel=1e-4)
    assert found.unique is bool(len(graph) - np.linalg.matrix_rank(matrix - found.eigenvalue * np.eye(60), 1e-8) == 1)
    if found.unique:
        truth = nx.eigenvector_centrality(graph, max_iter=100_000, tol=1e-11, weight=weight)
        assert found.to_dict() == pytest.approx(truth, abs=1e-4)


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("resolution", [1, 2])
def test_leiden(graph, weight, resolution):
    def modularity(parts):
        return nx.community.modularity(graph, parts, weight=weight, resolution=resolution)

    ours, theirs = [], []
    for seed in range(10):
        found = hunch.leiden(graph, weighted=bool(weight), resolution=resolution, seed=seed, deterministic=True)
        parts = list(nx.utils.groups(found.to_dict()).values())
        assert all(nx.is_connected(graph.subgraph(part).to_undirected()) for part in parts)
        assert found.communities == len(parts) and found.modularity == pytest.approx(modularity(parts))
        ours.append(found.modularity)
        theirs.append(modularity(nx.community.louvain_communities(graph, weight, resolution, seed=seed)))
    assert statistics.mean(ours) >= 0.98 * statistics.mean(theirs)


def test_leiden_is_as_good_as_igraph_on_a_real_graph(data):
    pairs = np.loadtxt(data / "graphs/email-Eu-core.txt", dtype=np.int64)
    peer = igraph.Graph(pairs.tolist()).simplify()
    random.seed(1)
    theirs = statistics.mean(peer.modularity(peer.community_leiden("modularity")) for _ in range(30))
    graph = hunch.Graph(peer.get_edgelist(), directed=False)
    ours = statistics.mean(hunch.leiden(graph, seed=seed, deterministic=True).modularity for seed in range(30))
    assert ours >= 0.995 * theirs
    assert "leiden" in " ".join(hunch.communities(graph).stats.notes)


def both(function, graph, **options):
    return tuple(function(graph, **options, backend=name) for name in ("hunch", "networkx"))


@pytest.mark.parametrize("weight", [None, "weight"])
def test_the_backend_on_a_connected_graph(graph, weight):
    graph = largest_part(graph)
    for function in (nx.eccentricity, nx.radius, nx.center, nx.periphery):
        ours, theirs = both(function, graph, weight=weight)
        assert ours == theirs, function.__name__
    for function in (nx.average_shortest_path_length, nx.wiener_index):
        ours, theirs = both(function, graph, weight=weight)
        assert ours == pytest.approx(theirs, rel=1e-12) and type(ours) is type(theirs), function.__name__
    if len(graph) > 2:
        for function, options in ((nx.eigenvector_centrality_numpy, {}), (nx.katz_centrality_numpy, {"alpha": 0.01})):
            ours, theirs = both(function, graph, weight=weight, **options)
            assert ours == pytest.approx(theirs, abs=1e-9), function.__name__


def test_the_centre_has_the_ties_of_networkx_where_sums_round():
    chance = random.Random(1)
    for size in range(5, 40):
        graph = nx.cycle_graph(size)
        nx.set_edge_attributes(graph, {edge: chance.choice([0.1, 0.2, 0.3]) for edge in graph.edges}, "weight")
        for function in (nx.center, nx.periphery, nx.radius):
            ours, theirs = both(function, graph, weight="weight")
            assert ours == theirs


def test_the_backend_converges_where_networkx_does_not():
    path = nx.path_graph(100)
    with pytest.raises(nx.PowerIterationFailedConvergence):
        nx.eigenvector_centrality(path)
    wave = np.sin(np.pi * np.arange(1, 101) / 101)
    found = nx.eigenvector_centrality(path, backend="hunch")
    assert list(found.values()) == pytest.approx(wave / np.linalg.norm(wave), abs=1e-3)

    with pytest.raises(nx.PowerIterationFailedConvergence):
        nx.katz_centrality(path, alpha=0.5)
    assert nx.katz_centrality(path, 0.5, backend="hunch") == pytest.approx(nx.katz_centrality_numpy(path, 0.5))
    with pytest.raises(nx.PowerIterationFailedConvergence, match="expected one below 0.5002"):
        nx.katz_centrality(path, alpha=0.6, backend="hunch")
    with pytest.warns(RuntimeWarning, match="not unique"):
        nx.eigenvector_centrality(nx.disjoint_union(path, path), backend="hunch")


@pytest.mark.parametrize("name", ["louvain_communities", "leiden_communities"])
def test_the_backend_finds_communities_by_a_seed(name):
    function, graph = getattr(nx.community, name), nx.ring_of_cliques(8, 6)
    assert function(graph, backend="hunch") == [set(range(first, first + 6)) for first in range(0, 48, 6)]
    assert function(graph, resolution=0.01, backend="hunch") == [set(graph)]
    mesh = nx.grid_2d_graph(12, 12)
    first, again, other = (function(mesh, seed=seed, backend="hunch") for seed in (1, 1, 2))
    assert first == again != other and nx.community.is_partition(mesh, first)


def test_the_priority_leaves_louvain_to_networkx():
    mesh = nx.grid_2d_graph(20, 20)
    with nx.config(backend_priority=["hunch"]):
        found = nx.community.louvain_communities(mesh, seed=1)
    assert found == nx.community.louvain_communities(mesh, seed=1, backend="networkx")


def test_a_deadline_leaves_a_true_bound():
    graph = hunch.Graph("grid:300")
    # On a grid, the mean distance by hops is two thirds of the side.
    found = hunch.pathlength(graph, deadline=2, method="exact")
    assert found.guarantee.kind != "none" and abs(found.mean / 200 - 1) <= found.guarantee.bound + 1e-12


@pytest.mark.parametrize("weighted", [False, True])
def test_ppr_lists_networkxs_best(weighted):
    network = nx.les_miserables_graph()
    sources = list(network)[::4]
    found = hunch.ppr(network, sources, top=3, damping=0.7, error=1e-8, weighted=weighted)
    for source in sources:
        truth = nx.pagerank(network, 0.7, {source: 1}, tol=1e-14, max_iter=500, weight="weight" if weighted else None)
        assert list(found[source].values()) == pytest.approx(sorted(truth.values())[:-4:-1], abs=1e-8)
        assert found[source] == pytest.approx({vertex: truth[vertex] for vertex in found[source]}, abs=1e-8)
    assert list(found.to_dict()) == sources and (found.sources, found.rows) == (len(sources), 3 * len(sources))
    assert list(found.to_pandas().columns) == ["source", "vertex", "score"]
    assert sources[0] in found and list(network)[1] not in found


def test_the_mean_clustering_alone_is_sampled():
    network = nx.powerlaw_cluster_graph(3000, 4, 0.5, seed=1)
    truth = nx.average_clustering(network)
    found = hunch.clustering(network, mean=True, error=0.03)
    assert found.guarantee.kind == "probabilistic" and abs(found.mean - truth) <= found.guarantee.bound <= 0.03
    assert nx.average_clustering(network, backend="hunch", error=0.03) == found.mean
    assert hunch.clustering(network, mean=True).mean == pytest.approx(truth) and len(found.values) == 0
