"""Outputs that others published: Graphalytics, the format samples, Moving AI's scenarios."""
import math
import os

from program import DATA, ProgramTest, main

CASES = DATA / "graphalytics"
KERNELS = {"bfs": "bfs", "cdlp": "communities", "pr": "pagerank", "sssp": "sssp", "wcc": "wcc"}


def options_for(algorithm, source, rounds):
    if algorithm in ("bfs", "sssp"):
        return ["--source", source]
    return [] if algorithm == "wcc" else ["--method", "sync", "--rounds", rounds]


def options_in(properties, algorithm):
    lines = (CASES / "properties" / f"{properties}.properties").read_text().splitlines()
    found = [line.split("=")[1].strip() for line in lines if f".{algorithm}." in line and ("source" in line or "iterations" in line)]
    return options_for(algorithm, *(found or [None]) * 2)


class Published(ProgramTest):
    def agree(self, algorithm, found, expected_file):
        expected = {line.split()[0]: float(line.split()[1]) for line in expected_file.read_text().splitlines()}
        self.assertEqual(set(found), set(expected))
        if algorithm == "wcc":
            pairs = {(found[name], expected[name]) for name in found}
            self.assertEqual((len(set(found.values())), len(set(expected.values()))), (len(pairs), len(pairs)))
            return
        tolerance = 1e-4 if algorithm in ("pr", "sssp") else 0
        wrong = [name for name, value in expected.items()
                 if not math.isclose(found[name], math.inf if value > 9e18 else value, rel_tol=tolerance)]
        self.assertEqual(wrong[:5], [])

    def test_graphalytics_small_cases(self):
        for algorithm, kernel in KERNELS.items():
            for short, direction in ("dir", "directed"), ("undir", "undirected"):
                with self.subTest(algorithm=algorithm, direction=direction):
                    graph = [CASES / algorithm / f"{short}-input", "--format", "adjacency"]
                    if algorithm == "sssp":
                        graph = [CASES / algorithm / f"{short}-input.e"]
                    found = self.values(kernel, *graph, f"--{direction}", *options_in(f"test-{algorithm}-{direction}", algorithm))[1]
                    self.agree(algorithm, found, CASES / algorithm / f"{short}-output")
                    name = f"example-{direction}"
                    found = self.values(kernel, CASES / "example" / f"{name}.e", f"--{direction}", *options_in(name, algorithm))[1]
                    self.agree(algorithm, found, CASES / "example" / f"{name}-{algorithm.upper()}")

    def test_p2p_whole_and_from_its_updates(self):
        folder = CASES / "p2p-31"
        base = self.file("base.e", (folder / "p2p-31.e.mutable_base").read_bytes())
        self.file("base.v", (folder / "p2p-31.v").read_bytes())
        for expected in sorted(folder.glob("p2p-31-*")):
            if expected.name == "p2p-31-PR-directed":
                # It loses the rank that flows into dangling vertices, so it is not Graphalytics' PageRank.
                self.assertLess(sum(float(line.split()[1]) for line in expected.read_text().splitlines()), 0.5)
                continue
            with self.subTest(expected.name):
                algorithm = expected.name.split("-")[2].lower()
                options = ["--directed" if expected.name.endswith("-directed") else "--undirected", *options_for(algorithm, 6, 10)]
                self.agree(algorithm, self.values(KERNELS[algorithm], folder / "p2p-31.e", *options)[1], expected)
                updates = ["--updates", folder / "p2p-31.e.mutable_delta", "--batch", 10000]
                self.agree(algorithm, self.values("stream", KERNELS[algorithm], base, *updates, *options)[1], expected)

    def test_format_samples(self):
        causes = {"mtx/complex.mtx": "complex"}
        # The list is older than the readers of these two. Their counts are SciPy's and igraph's.
        now_read = {"mtx/full.mtx": ("true", 3, 9), "gml/jazz2_directed.gml": ("true", 5, 4)}
        for line in (DATA / "formats" / "expected.tsv").read_text().splitlines()[1:]:
            name, directed, vertices, edges = line.split("\t")[:4]
            directed, vertices, edges = now_read.get(name, (directed, vertices, edges))
            with self.subTest(name):
                # With no name to go by, the content alone must tell the format.
                for path in DATA / "formats" / name, self.file("nameless", (DATA / "formats" / name).read_bytes()):
                    if directed == "refused":
                        self.refused(1, ["info", path], causes[name])
                        continue
                    graph = self.report("info", path)["graph"]
                    self.assertEqual((graph["directed"], graph["vertices"], graph["edges"]), (directed == "true", int(vertices), int(edges)))

    def test_moving_ai_scenarios(self):
        """A sample, or all 2,290 with HUNCH_ALL_SCENARIOS set."""
        graph = self.folder / "map.hunch"
        self.report("convert", DATA / "graphs" / "TaleofTwoCities.map", "-o", graph)
        scenarios = (DATA / "graphs" / "TaleofTwoCities.map.scen").read_text().splitlines()[1:]
        queues = "buckets snug multiqueue stealing spray strict".split()
        for index, line in enumerate(scenarios[:: 1 if os.environ.get("HUNCH_ALL_SCENARIOS") else 57]):
            x, y, to_x, to_y, length = line.split()[4:]
            report = self.report("astar", graph, "--source", f"{x},{y}", "--target", f"{to_x},{to_y}", "--queue", queues[index % 6])
            self.assertAlmostEqual(report["distance"] / float(length), 1, delta=1e-5, msg=line)


main(needs_data=True)
