"""Real graphs, against answers from SciPy and igraph, and against a plain power iteration."""
import collections
import gzip
import json
import math

import numpy

from program import DATA, ProgramTest, main

GRAPHS = DATA / "graphs"


def true_ranks(path, directed):
    """Reads the file and iterates with none of the program's code."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        rows = [line.lstrip("a").replace(",", " ") for line in lines if line[0].isdigit() or line[0] == "a"]
    ends = numpy.array("".join(rows).split(), dtype=numpy.int64).reshape(len(rows), -1)[:, :2]
    names, ends = numpy.unique(ends if directed else numpy.vstack([ends, ends[:, ::-1]]), return_inverse=True)
    count = len(names)
    sources, targets = numpy.divmod(numpy.unique(ends.reshape(-1, 2) @ [count, 1]), count)
    degrees = numpy.bincount(sources, minlength=count)
    ranks = numpy.full(count, 1 / count)
    for _ in range(190):
        shares = 0.85 * ranks / numpy.maximum(degrees, 1)
        ranks = numpy.bincount(targets, shares[sources], count) + (0.15 + 0.85 * ranks[degrees == 0].sum()) / count
    return names, ranks


class RealGraphs(ProgramTest):
    def test_expected_answers(self):
        for name, expected in json.loads((GRAPHS / "expected.json").read_text()).items():
            with self.subTest(name):
                graph = self.folder / "graph.hunch"
                self.report("convert", GRAPHS / name, "-o", graph)
                info = self.report("info", graph)
                self.assertEqual([info["graph"][key] for key in ("directed", "vertices", "edges")] + [info["loops"]],
                                 [expected[key] for key in ("directed", "vertices", "edges", "loops")])
                self.check_ranks(graph, expected, *true_ranks(GRAPHS / name, expected["directed"]))
                self.check_others(graph, expected)

    def check_ranks(self, graph, expected, names, truth):
        for vertex, rank in expected["pagerank"].items():
            self.assertAlmostEqual(truth[numpy.searchsorted(names, int(vertex))], rank, delta=1e-9)
        runs = [["--threads", threads, "--error", error] for threads, error in [(1, 1e-4), (2, 0.1), (2, 1e-4), (1, 1e-10), (2, 1e-10)]]
        runs += [["--method", method, "--error", 1e-5] for method in ("graphguess:mode=deferred", "input-reduction:lossless=1")]
        for options in runs:
            report = self.report("pagerank", graph, *options, "-o", self.folder / "ranks.tsv")
            found = numpy.loadtxt(self.folder / "ranks.tsv", skiprows=1)
            self.assertTrue((found[:, 0] == names).all())
            self.assertLessEqual(numpy.abs(found[:, 1] - truth).sum(), report["guarantee"]["bound"], options)
            self.assertLessEqual(report["guarantee"]["bound"], options[-1], options)

    def check_others(self, graph, expected):
        for kernel in "wcc", "scc":
            sizes = collections.Counter(self.values(kernel, graph)[1].values())
            self.assertEqual({"count": len(sizes), "largest": max(sizes.values())}, expected[kernel])
        for kernel in {"bfs", "sssp"} & set(expected):
            source = expected[kernel]["source"]
            reached = [value for value in self.values(kernel, graph, "--source", source)[1].values() if value < math.inf]
            self.assertEqual({"source": source, "reached": len(reached), "sum": sum(reached), "max": max(reached)}, expected[kernel])
        if "mst_weight" in expected:
            self.assertEqual(sum(float(row[2]) for row in self.table("mst", graph)[1]), expected["mst_weight"])
        for key, kernel in ("betweenness", "betweenness"), ("authority", "hits"):
            found = self.values(kernel, graph)[1] if key in expected else {}
            for vertex, value in expected.get(key, {}).items():
                self.assertAlmostEqual(found[vertex] / value, 1, delta=1e-5)

    def test_hits_on_roads_has_the_limit_of_the_plain_rounds(self):
        roads = GRAPHS / "USA-road-d.NY.gr.gz"
        tuned, plain = (self.report("hits", roads, "--top", 3, "--method", method) for method in ("auto", "sync"))
        self.assertTrue(tuned["converged"] and plain["converged"])
        for found, expected in zip(tuned["top"]["vertices"], plain["top"]["vertices"], strict=True):
            self.assertEqual(found["vertex"], expected["vertex"])
            self.assertAlmostEqual(found["value"], expected["value"], delta=1e-4)

    def test_the_other_files_load(self):
        for name, vertices in {"road-FLA.pace.gr.xz": 1070376, "sx-mathoverflow.txt.gz": 24818, "pubmed_edgelist.txt": 19717}.items():
            self.assertEqual(self.report("info", GRAPHS / name)["graph"]["vertices"], vertices)

    def test_pubmed_from_a_twentieth_of_its_labels(self):
        lines = (GRAPHS / "pubmed_labels.txt").read_text().splitlines()
        labels = self.file("labels", "\n".join(lines[::20]))
        for kernel in "labelprop", "bp":
            rows = self.table(kernel, GRAPHS / "pubmed_edgelist.txt", "--undirected", "--labels", labels)[1]
            right = [row[:2] == line.split() for index, (row, line) in enumerate(zip(rows, lines)) if index % 20]
            self.assertGreater(sum(right) / len(right), 0.7, kernel)


main(needs_data=True)
