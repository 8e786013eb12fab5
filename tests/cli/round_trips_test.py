"""Graphs that NetworkX, igraph, pandas and SciPy write with their defaults, and our GraphML in their hands."""
import itertools
import json
import random
import re
import warnings

import igraph
import networkx as nx
import numpy
import scipy.io
from program import call, main
from reading import ReadingTest

# The formats that part their fields by blanks cannot hold a name with one, even for their own writers.
WORDS = ["a,b", 'say"hi"', "o'neil", "#tag", "C#", "%20", "café", "東京", "a&b<c>", "x;y", "plain"]
NAMES = [*WORDS, "Old Town", 'the "Port", east', "back\\slash"]


def sample(names, seed, directed=True, weighted=True, isolated=True):
    rng = random.Random(seed)
    graph = nx.DiGraph() if directed else nx.Graph()
    order = rng.sample(names, len(names))
    for source, target in [*itertools.pairwise(order), *(rng.sample(names, 2) for _ in range(8))]:
        graph.add_edge(source, target, **({"weight": rng.choice([2, 0.125, round(rng.random(), 9)]), "kind": "x, y"} if weighted else {}))
    if isolated:
        graph.add_node("alone" if isinstance(names[0], str) else 99)
    return graph


def dump(form):
    return lambda graph, path: path.write_text(json.dumps(form(graph)))


def as_igraph(graph, key="name"):
    names = list(graph)
    copy = igraph.Graph(len(names), [(names.index(u), names.index(v)) for u, v in graph.edges], graph.is_directed())
    copy.vs[key] = [str(name) for name in names]
    if nx.is_weighted(graph):
        copy.es["weight"] = [weight for _, _, weight in graph.edges(data="weight")]
    return copy


class RoundTrips(ReadingTest):
    def setUp(self):
        super().setUp()
        warnings.simplefilter("ignore")

    def same(self, graph, path, *options):
        directed, vertices, edges, _ = self.graph(path, *options)
        ends = tuple if directed else frozenset
        self.assertEqual(directed, graph.is_directed())
        self.assertCountEqual(vertices, map(str, graph))
        self.assertCountEqual([(ends((u, v)), float(weight or 1)) for u, v, weight in edges],
                              [(ends((str(u), str(v))), weight) for u, v, weight in graph.edges(data="weight", default=1)])

    def check(self, writers, names, directions=(True, False), weights=(True, False), isolated=True):
        for name, write in writers.items():
            cases = [(names, directed, weighted) for directed in directions for weighted in weights]
            for seed, (used, directed, weighted) in enumerate([*cases, *cases, (list(range(5, 17)), *cases[0][1:])]):
                with self.subTest(name, seed=seed):
                    graph = sample(used, seed, directed, weighted, isolated)
                    write(graph, self.folder / name)
                    self.same(graph, self.folder / name)

    def test_networkx_documents(self):
        self.check({"g.graphml": nx.write_graphml, "g.gexf": nx.write_gexf, "g.gml": nx.write_gml,
                    "links.json": dump(nx.node_link_data), "adjacency.json": dump(nx.adjacency_data),
                    "cytoscape.json": dump(nx.cytoscape_data)}, NAMES)
        # NetworkX cannot mark a quote before a blank in Pajek.
        self.check({"g.net": nx.write_pajek}, [*WORDS, "Old Town", 'say "hi"'])

    def test_networkx_lists(self):
        self.check({"g.edgelist": nx.write_edgelist, "g.txt": nx.write_weighted_edgelist}, WORDS, [True], isolated=False)
        self.check({"adjacency.txt": nx.write_adjlist}, WORDS, [True], [False])
        self.check({"multiline.txt": nx.write_multiline_adjlist}, NAMES, [True])
        grid = nx.grid_2d_graph(3, 3, create_using=nx.DiGraph)
        for write in nx.write_edgelist, nx.write_adjlist, dump(nx.node_link_data):
            write(grid, self.folder / "grid")
            self.same(grid, self.folder / "grid")

    def test_igraph(self):
        def write(graph, path):
            as_igraph(graph, "id" if path.suffix == ".net" else "name").write(str(path), path.suffix[1:])

        self.check({"g.graphml": write, "g.graphmlz": write, "g.gml": write, "g.net": write}, NAMES)
        self.check({"g.ncol": write}, WORDS, [True], isolated=False)
        self.check({"g.lgl": write}, WORDS, [True])
        numbered = nx.convert_node_labels_to_integers(sample(NAMES, 1, weighted=False, isolated=False))
        for name in "g.edgelist", "g.adjacency":
            write(numbered, self.folder / name)
            self.same(numbered, self.folder / name)

    def test_pandas(self):
        def edges(method, **options):
            return lambda graph, path: getattr(nx.to_pandas_edgelist(graph), method)(path, **options)

        self.check({"g.csv": edges("to_csv"), "bare.csv": edges("to_csv", index=False), "g.tsv": edges("to_csv", sep="\t"),
                    "g.json": edges("to_json"), "rows.json": edges("to_json", orient="records"),
                    "lines.json": edges("to_json", orient="records", lines=True)}, NAMES, [True], isolated=False)
        self.check({"matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
                    "columns.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path, index=False)}, NAMES)

    def test_dense_matrices(self):
        for directed in True, False:
            graph = nx.convert_node_labels_to_integers(sample(NAMES, 2, directed))
            numpy.savetxt(self.folder / "m.txt", nx.to_numpy_array(graph))
            self.same(graph, self.folder / "m.txt")
            scipy.io.mmwrite(str(self.folder / "m.mtx"), nx.to_numpy_array(graph))
            self.same(nx.convert_node_labels_to_integers(graph, first_label=1), self.folder / "m.mtx")

    def test_weight_picks_the_attribute(self):
        graph = nx.DiGraph([("a", "b", {"weight": 1.5, "minutes": 7}), ("b", "c", {"minutes": 8, "weight": 2.5})])
        for write in (nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_edgelist, dump(nx.node_link_data),
                      lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path)):
            path = self.folder / "g"
            write(graph, path)
            self.reads(path, "a>b:1.5 b>c:2.5", notes=["'minutes'"])
            self.reads(path, "a>b:7 b>c:8", "--weight", "minutes")
            self.refused(1, ["info", path, "--weight", "hours"], "'hours'")


class Results(ReadingTest):
    def test_networkx_and_igraph_read_our_graphml(self):
        for directed in True, False:
            graph = sample([*NAMES, "tab\tand\nbreak"], 3, directed)
            nx.write_gml(graph, self.folder / "g.gml")
            output = self.folder / "result.graphml"
            self.report("sssp", self.folder / "g.gml", "--source", "#tag", "-o", output)
            back = nx.read_graphml(output)
            self.assertEqual((back.is_directed(), set(back)), (directed, set(graph)))
            self.assertTrue(nx.utils.edges_equal(back.edges(data="weight"), graph.edges(data="weight")))
            distances = nx.single_source_dijkstra_path_length(graph, "#tag")
            for vertex, value in back.nodes(data="value"):
                self.assertAlmostEqual(value, distances.get(vertex, float("inf")))
            self.assertEqual(igraph.Graph.Read_GraphML(str(output)).vs["value"], [value for _, value in back.nodes(data="value")])

    def test_every_kernel_writes_the_values_of_its_table(self):
        graph = self.file("g.txt", "# Undirected\na b 1\nb c 2\nc a 4\nc d 3\n")
        labels = self.file("labels.txt", "a red\nd blue\n")
        kernels = re.findall(r"^  (\w+) ", call("--help").stdout.decode().split("Kernels:")[1].split("\n\n")[0], re.MULTILINE)
        self.assertGreaterEqual(len(kernels), 14)
        source = ["--source", "a"]
        inputs = {"bfs": source, "sssp": [*source, "--predecessors"], "sswp": source, "astar": [*source, "--target", "d"],
                  "labelprop": ["--labels", labels], "bp": ["--labels", labels], "distances": ["--sources", "a", "--paths"], "ppr": ["--sources", "a"]}
        for kernel in kernels:
            with self.subTest(kernel):
                command = [kernel, graph, *inputs.get(kernel, []), "--deterministic", "-o"]
                self.report(*command, self.folder / "result.graphml")
                self.report(*command, self.folder / "result.tsv")
                header, *rows = [line.split("\t") for line in (self.folder / "result.tsv").read_text().splitlines()]
                back = nx.read_graphml(self.folder / "result.graphml")
                self.assertCountEqual(back, "abcd")
                self.assertTrue(rows)
                keys = {"vertex": 1, "u": 2, "source": 2}.get(header[0], 0)
                for row in rows:
                    found = back.graph if keys == 0 else back.nodes[row[0]] if keys == 1 else back.edges[row[:2]]
                    for name, text in list(zip(header, row))[keys:]:
                        value = found.get(name, "")
                        self.assertEqual(value, type(value)(text))


main()
