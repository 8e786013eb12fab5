"""Closeness, betweenness, triangles, clustering and the diameter, against igraph, NetworkX and Graphalytics."""
import math
import unittest

from program import DATA, ProgramTest, main

try:
    import igraph
    import networkx
except ImportError:
    igraph = networkx = None

needs_data = unittest.skipUnless((DATA / "graphs").is_dir(), "HUNCH_DATA_DIR names no public graphs")
needs_peers = unittest.skipUnless(networkx, "igraph or NetworkX is missing")


class Measures(ProgramTest):
    def agree(self, found, expected, tolerance=1e-9):
        self.assertEqual(set(found), set(expected))
        wrong = [(key, found[key], value) for key, value in expected.items() if not math.isclose(found[key], value, rel_tol=tolerance, abs_tol=1e-12)]
        self.assertEqual(wrong[:5], [])

    def test_weights_count_only_when_asked_for(self):
        graph = [self.file("triangle.txt", "a b 1\nb c 1\na c 10\n"), "--undirected"]
        self.assertEqual(self.values("betweenness", *graph, "--weighted")[1], {"a": 0, "b": 1, "c": 0})
        self.assertEqual(self.values("betweenness", *graph)[1], {"a": 0, "b": 0, "c": 0})
        report, rows = self.table("betweenness", *graph, "--weighted", "--edges", "--top", 1)
        self.assertEqual(rows, [["a", "b", "2"], ["a", "c", "0"], ["b", "c", "2"]])
        self.assertEqual(report["top"], {"k": 1, "certain": 1, "vertices": [{"vertex": "a b", "value": 2}]})
        self.assertEqual(self.values("closeness", *graph, "--weighted", "--harmonic")[1], {"a": 1.5, "b": 2, "c": 1.5})
        self.assertEqual([self.report("diameter", *graph, *more)["upper"] for more in ([], ["--weighted"])], [1, 2])
        self.refused(1, ["betweenness", self.file("zero.txt", "a b 0\nb c 1\n"), "--weighted"], "zero.txt", "from a to b has weight 0")

    def test_an_error_is_met_and_said_to_come_from_a_sample(self):
        for kernel, graph, error in ("closeness", "kron:13", 0.2), ("triangles", "kron:12", 0.1), ("clustering", "kron:14", 0.3):
            with self.subTest(kernel):
                report = self.report(kernel, graph, "--error", error, "--confidence", 0.99, "--check", "--threads", 2)
                guarantee = report["guarantee"]
                self.assertEqual((report["method"], guarantee["kind"], guarantee["confidence"]), ("sampled", "probabilistic", 0.99))
                self.assertTrue(0 < report["check"]["error"] <= guarantee["bound"] <= error, report)

    @needs_data
    def test_graphalytics_clustering(self):
        cases = DATA / "graphalytics"
        for short, direction in ("dir", "directed"), ("undir", "undirected"):
            for graph, output in (([cases / "lcc" / f"{short}-input", "--format", "adjacency"], cases / "lcc" / f"{short}-output"),
                                  ([cases / "example" / f"example-{direction}.e"], cases / "example" / f"example-{direction}-LCC")):
                expected = {name: float(value) for name, value in map(str.split, output.read_text().splitlines())}
                report, found = self.values("clustering", *graph, f"--{direction}")
                self.agree(found, expected, 1e-4)
                self.assertAlmostEqual(report["mean"], sum(expected.values()) / len(expected), 4)

    def real_graphs(self):
        """(file and options, igraph's graph, its names), with weights in tenths, whose sums tie only roughly."""
        for path, directed in (DATA / "graphs" / "email-Eu-core.txt", True), (DATA / "formats" / "snap" / "CA-GrQc.txt", False):
            pairs = [line.split() for line in path.read_text().splitlines() if line[0] != "#"]
            edges = sorted({(u, v, (1 + int(u) * int(v) % 9) / 10) for u, v in pairs if directed or u <= v})
            file = self.file("graph.txt", "".join(f"{u} {v} {weight}\n" for u, v, weight in edges))
            peer = igraph.Graph.TupleList(edges, directed=directed, weights=True)
            yield [file, "--directed" if directed else "--undirected"], peer, peer.vs["name"]

    @needs_data
    @needs_peers
    def test_against_igraph(self):
        for graph, peer, names in self.real_graphs():
            simple = peer.as_undirected(mode="each").simplify(combine_edges="min")
            report, found = self.values("triangles", *graph)
            self.assertEqual((report["triangles"], sum(found.values())), (len(simple.list_triangles()), 3 * report["triangles"]))
            self.assertEqual(self.report("triangles", *graph)["triangles"], report["triangles"])
            self.assertAlmostEqual(report["transitivity"], simple.transitivity_undirected(), 12)
            self.agree(self.values("clustering", graph[0], "--undirected")[1], dict(zip(names, simple.transitivity_local_undirected(mode="zero"))))
            for flags, weights in ([], None), (["--weighted"], "weight"):
                if weights and len(names) > 2000:
                    continue
                report = self.report("diameter", *graph, *flags)
                self.assertEqual(report["lower"], report["upper"])
                self.assertAlmostEqual(report["lower"], simple.diameter(weights=weights), 12)
                harmonic = peer.harmonic_centrality(mode="in", weights=weights, normalized=False)
                self.agree(self.values("closeness", *graph, "--harmonic", *flags)[1], dict(zip(names, harmonic)))
                self.agree(self.values("betweenness", *graph, *flags)[1], dict(zip(names, peer.betweenness(weights=weights))))
                key = tuple if peer.is_directed() else frozenset
                self.agree({key(row[:2]): float(row[2]) for row in self.table("betweenness", *graph, "--edges", *flags)[1]},
                           {key(names[end] for end in edge): score for edge, score in zip(peer.get_edgelist(), peer.edge_betweenness(weights=weights))})

    @needs_data
    @needs_peers
    def test_closeness_against_networkx(self):
        graph, _, names = next(self.real_graphs())
        peer = networkx.read_weighted_edgelist(graph[0], create_using=networkx.DiGraph)
        for flags, weights in ([], None), (["--weighted"], "weight"):
            found = self.values("closeness", *graph, *flags)[1]
            expected = {name: networkx.closeness_centrality(peer, name, distance=weights) for name in names[::40]}
            self.agree({name: found[name] for name in expected}, expected)


main()
