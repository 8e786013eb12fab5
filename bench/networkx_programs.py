"""Ordinary NetworkX programs with the backend's priority set, and a frame's way in."""

import contextlib
import random
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import Bench, median, table
from measures import module, timed

TURNS = 7


def weighed(graph: Any) -> Any:
    chance = random.Random(1)
    for _, _, data in graph.edges(data=True):
        data["weight"] = chance.uniform(1, 9)
    return graph


def programs(nx: Any) -> dict[str, Callable[[], Callable[[], object]]]:
    """Each makes its input afresh, so that nothing is cached, and returns the part that is timed."""

    def grid(side: int) -> Any:
        return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))

    def cold(graph: Any, program: Callable[[Any], object]) -> Callable[[], Callable[[], object]]:
        def start() -> Callable[[], object]:
            graph.__networkx_cache__.clear()
            return partial(program, graph)

        return start

    def edit_and_ask(graph: Any, ask: Callable[[Any, int], object], edits: int) -> None:
        for node in range(edits):
            graph.add_edge(node, node + 7)
            ask(graph, node)
        graph.remove_edges_from((node, node + 7) for node in range(edits))

    def attack(graph: Any) -> list[int]:
        left, sizes = graph.copy(), []
        for node in range(60):
            left.remove_node(node)
            sizes.append(len(max(nx.connected_components(left), key=len)))
        return sizes

    def diameters(graph: Any) -> None:
        for members in nx.connected_components(graph):
            with contextlib.suppress(nx.NetworkXError):
                nx.diameter(graph.subgraph(members))

    large, small, roads = grid(300), grid(50), weighed(grid(150))
    pairs, tree = nx.Graph((2 * node, 2 * node + 1) for node in range(20000)), nx.gn_graph(5000, seed=1)
    social, club = weighed(nx.powerlaw_cluster_graph(20000, 5, 0.3, seed=1)), nx.powerlaw_cluster_graph(600, 4, 0.3, seed=1)
    atlas, trips = nx.graph_atlas_g()[1:], random.Random(1).sample(list(roads), 40)
    hops, lengths = nx.single_source_shortest_path_length, nx.single_source_dijkstra_path_length
    return {
        "hops up to 2, from 500 nodes of a grid of 90,000": cold(large, lambda G: [hops(G, v, cutoff=2) for v in range(500)]),
        "the same by Dijkstra": cold(large, lambda G: [lengths(G, v, cutoff=2) for v in range(500)]),
        "hops up to 40, from 100 of them": cold(large, lambda G: [hops(G, v, cutoff=40) for v in range(100)]),
        "`ego_graph` of 500 of them": cold(large, lambda G: [nx.ego_graph(G, v) for v in range(500)]),
        "`clustering` of two nodes, 100 times": cold(large, lambda G: [nx.clustering(G, [v, v + 1]) for v in range(100)]),
        "its components, once": cold(large, lambda G: list(nx.connected_components(G))),
        "its hops from one node, once": cold(large, lambda G: hops(G, 0)),
        "`node_connected_component` of 500 tiny ones": cold(pairs, lambda G: [nx.node_connected_component(G, v) for v in range(500)]),
        "`closeness_centrality` of 20,000 tiny components": cold(pairs, nx.closeness_centrality),
        "`is_connected` on the 1,252 graphs of the atlas": cold(pairs, lambda _: [nx.is_connected(G) for G in atlas]),
        "add an edge and look one hop away, 100 times": cold(small, lambda G: edit_and_ask(G, partial(hops, cutoff=1), 100)),
        "add an edge and search all, 100 times": cold(small, lambda G: edit_and_ask(G, hops, 100)),
        "remove a node and find the largest component, 60 times": cold(small, attack),
        "all pairs' hops in a directed tree of 5,000": cold(tree, lambda G: dict(nx.all_pairs_shortest_path_length(G))),
        "its strong components": cold(tree, lambda G: list(nx.strongly_connected_components(G))),
        "`simple_cycles` of K7": cold(nx.complete_graph(7, nx.DiGraph), lambda G: sum(1 for _ in nx.simple_cycles(G))),
        "`diameter` of each component's view": cold(nx.gnm_random_graph(400, 220, seed=1), diameters),
        "the first split of `girvan_newman` on a grid": cold(grid(8), lambda G: next(nx.community.girvan_newman(G))),
        "40 routes on a weighted grid": cold(roads, lambda G: [nx.shortest_path(G, 0, v, weight="weight") for v in trips]),
        "40 routes in a social graph of 20,000": cold(social, lambda G: [nx.shortest_path(G, 9, v, weight="weight") for v in range(40)]),
        "hops from 40 of its nodes": cold(social, lambda G: [hops(G, v) for v in range(40)]),
        "Dijkstra from 10 of them": cold(social, lambda G: [lengths(G, v) for v in range(10)]),
        "its `pagerank`": cold(social, nx.pagerank),
        "its `average_clustering`": cold(social, nx.average_clustering),
        "the same with weights": cold(social, partial(nx.average_clustering, weight="weight")),
        "its `minimum_spanning_tree`": cold(social, nx.minimum_spanning_tree),
        "`betweenness_centrality` of 600 nodes": cold(club, nx.betweenness_centrality),
        "their `closeness_centrality`": cold(club, nx.closeness_centrality),
        "their `diameter`": cold(club, nx.diameter),
    }  # fmt: skip


def networkx_programs(bench: Bench) -> None:
    """NetworkX programs, with no priority and with NETWORKX_BACKEND_PRIORITY=hunch"""
    nx = module("networkx")
    module("hunch._networkx")

    def seconds(start: Callable[[], Callable[[], object]], priority: list[str]) -> float:
        nx.config.backend_priority = priority
        return timed(start())[0]

    rows = []
    for name, start in programs(nx).items():
        pairs = [(seconds(start, []), seconds(start, ["hunch"])) for _ in range(TURNS)]
        rows.append([name, 1e3 * median(off for off, _ in pairs), median(on / off for off, on in pairs)])
    nx.config.backend_priority = []
    table(["program", "backend off, ms", "on, over off"], rows)


def python_frames(bench: Bench) -> None:
    """Loading 10M edges with text names: a Polars frame, and its CSV file"""
    hunch, polars, numpy = module("hunch"), module("polars"), module("numpy")
    chance, path, rows = numpy.random.default_rng(1), bench.work / "frame.csv", []
    for kind, start in {"short names": "v", "URLs": "https://example.org/page/"}.items():
        ends = {end: (1e6 * chance.random(10**7) ** 2).astype(int) for end in ("source", "target")}
        frame = polars.DataFrame(ends).select((start + polars.col(end).cast(str)).alias(end) for end in ends)
        frame.write_csv(path)
        pairs = [[timed(partial(hunch.Graph, data))[0] for data in (path, frame)] for _ in range(TURNS)]
        rows.append([kind, *map(median, zip(*pairs, strict=True)), median(ours / file for file, ours in pairs)])
    table(["the ends", "CSV, s", "frame, s", "frame, over CSV"], rows)


SECTIONS = (networkx_programs, python_frames)
