"""On 1 to 4 ranks: Graphalytics' outputs, and the answers of SciPy and igraph in expected.json."""
import json
import math

import numpy
from ranks import ALL_SIZES, DATA, RanksTest, main

CASES = DATA / "graphalytics"
GRAPHS = DATA / "graphs"
KERNELS = {"bfs": "bfs", "pr": "pagerank", "sssp": "sssp", "wcc": "wcc"}


def options_for(algorithm, value):
    return {"wcc": [], "pr": ["--method", "sync", "--rounds", value]}.get(algorithm, ["--source", value])


def options_in(properties, algorithm):
    lines = (CASES / "properties" / f"{properties}.properties").read_text().splitlines()
    found = [line.split("=")[1].strip() for line in lines
             if f".{algorithm}." in line and ("source" in line or "iterations" in line)]
    return options_for(algorithm, *(found or [None]))


def graphalytics_cases():
    for algorithm, kernel in KERNELS.items():
        for short, direction in ("dir", "directed"), ("undir", "undirected"):
            graph = [CASES / algorithm / f"{short}-input", "--format", "adjacency"]
            if algorithm == "sssp":
                graph = [CASES / algorithm / f"{short}-input.e"]
            options = options_in(f"test-{algorithm}-{direction}", algorithm)
            yield algorithm, [kernel, *graph, f"--{direction}", *options], CASES / algorithm / f"{short}-output"
            name = CASES / "example" / f"example-{direction}"
            options = options_in(name.name, algorithm)
            yield algorithm, [kernel, f"{name}.e", f"--{direction}", *options], f"{name}-{algorithm.upper()}"
    # PR-directed is not Graphalytics' PageRank: it sums to 0.46.
    for name in ["BFS", "BFS-directed", "PR", "SSSP", "SSSP-directed", "WCC"]:
        algorithm = name.split("-")[0].lower()
        direction = "--directed" if "-" in name else "--undirected"
        options = options_for(algorithm, 10 if algorithm == "pr" else 6)
        folder = CASES / "p2p-31"
        yield algorithm, [KERNELS[algorithm], folder / "p2p-31.e", direction, *options], folder / f"p2p-31-{name}"


class Published(RanksTest):
    def test_graphalytics(self):
        cases = list(graphalytics_cases())
        published = [numpy.loadtxt(case[2]) for case in cases]
        for ranks in ALL_SIZES:
            found = self.outputs(ranks, [case[1] for case in cases])
            for (algorithm, command, _), expected, (_, path) in zip(cases, published, found):
                with self.subTest(ranks=ranks, command=command):
                    self.agree(algorithm, numpy.loadtxt(path, skiprows=1), expected[expected[:, 0].argsort()])

    def agree(self, algorithm, found, expected):
        numpy.testing.assert_array_equal(found[:, 0], expected[:, 0])
        found, expected = found[:, 1], expected[:, 1]
        if algorithm == "wcc":
            pairs = len(set(zip(found, expected)))
            self.assertEqual((len(set(found)), len(set(expected))), (pairs, pairs))
        else:
            numpy.testing.assert_allclose(found, numpy.where(expected > 9e18, math.inf, expected),
                                          rtol=0 if algorithm == "bfs" else 1e-4)

    def test_expected_answers(self):
        runs = []
        for name, expected in json.loads((GRAPHS / "expected.json").read_text()).items():
            stored = self.folder / f"{name}.hunch"
            self.report("convert", GRAPHS / name, "-o", stored)
            # One kernel reads the file as it was published.
            runs.append((["wcc", GRAPHS / name], expected))
            runs.append((["pagerank", stored, "--error", 1e-9, "--top", 5], expected))
            runs += [([kernel, stored, "--source", expected[kernel]["source"]], expected)
                     for kernel in ("bfs", "sssp") if kernel in expected]
            if "authority" in expected:
                runs.append((["hits", stored, "--error", 1e-9, "--top", 20], expected))
        for ranks in ALL_SIZES:
            commands = [[*command, "-o", self.folder / f"{index}.tsv"] if "--source" in command else command
                        for index, (command, _) in enumerate(runs)]
            for command, (_, expected), (status, report) in zip(commands, runs, self.batch(ranks, commands)):
                with self.subTest(ranks=ranks, command=command):
                    self.assertEqual(status, 0, report)
                    self.check(command, expected, report)

    def check(self, command, expected, report):
        for key in "directed", "vertices", "edges":
            self.assertEqual(report["graph"][key], expected[key])
        kernel = command[0]
        top = {entry["vertex"]: entry["value"] for entry in report.get("top", {}).get("vertices", [])}
        if kernel == "wcc":
            self.assertEqual({"count": report["components"], "largest": report["largest"]}, expected["wcc"])
        elif kernel == "pagerank":
            self.assertLessEqual(report["guarantee"]["bound"], 1e-9)
            # The published ranks have 11 digits.
            error = sum(abs(top[vertex] - rank) for vertex, rank in expected["pagerank"].items())
            self.assertLessEqual(error, report["guarantee"]["bound"] + 1e-11)
        elif kernel == "hits":
            for vertex, value in expected["authority"].items():
                self.assertAlmostEqual(top[vertex] / value, 1, delta=1e-5)
        else:
            values = numpy.array(command[-1].read_text().split()[3::2], dtype=float)
            reached = values[values < math.inf]
            found = {"reached": len(reached), "sum": reached.sum(), "max": reached.max()}
            self.assertEqual({"source": expected[kernel]["source"], **found}, expected[kernel])


main(needs_data=True)
