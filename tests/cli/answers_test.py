"""Inputs that look harmless, and on which a wrong answer is easy to give."""

import random

import numpy
from program import ProgramTest, call, main


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def grid(side):
    right = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    return right + [(v, v + side) for v in range(side * side - side)]


class Answers(ProgramTest):
    def graph(self, edges):
        return self.file("g.txt", lines(edges))

    def assert_note(self, report, words):
        self.assertTrue(any(words in note for note in report["notes"]), report["notes"])

    def test_hits_in_a_stream_moves_to_a_part_that_has_grown(self):
        updates = self.file("u.txt", lines(("+", 4, v) for v in range(6, 10)))
        graph = self.graph([(1, 2), (1, 3), (4, 5)])
        _, found = self.values("stream", "hits", graph, "--updates", updates, "--batch", 4)
        self.assertAlmostEqual(found["5"], 0.2, 5)

    def test_hits_in_a_stream_moves_along_a_path(self):
        graph = self.graph([(0, v) for v in range(100, 110)] + [(v, v + 1) for v in range(30)])
        updates = self.file("u.txt", lines(("+", 30, v) for v in range(200, 240)))
        _, found = self.values("stream", "hits", graph, "--undirected", "--updates", updates)
        self.assertLess(found["0"], 1e-5)

    def test_hits_after_a_reducer_that_removes_the_leading_part(self):
        dense = [(u, v) for u in range(100, 105) for v in range(200, 205)]
        graph = self.graph([(0, v) for v in range(1, 30)] + dense)
        _, found = self.values("hits", graph, "--method", "kcore:k=3", "--error", 1e-6)
        self.assertAlmostEqual(found["1"], 1 / 29, 5)
        report = self.report("hits", graph, "--method", "kcore:k=3", "--certify")
        self.assertFalse(report["guarantee"]["kind"] == "residual" and report["guarantee"]["bound"] < 1e-4)

    def test_pagerank_goes_on_while_its_bound_is_above_two(self):
        edges = [(v + 1, v) for v in range(9)] + [(0, 9)]
        report, found = self.values("pagerank", self.graph(edges), "--damping", 0.99, "--source", 9)
        self.assertTrue(report["converged"])
        error = sum(abs(found[str(9 - k)] - 0.01 * 0.99**k / (1 - 0.99**10)) for k in range(10))
        self.assertLessEqual(error, min(1e-6, report["guarantee"]["bound"]))

    def test_pagerank_counts_an_undirected_loop_once(self):
        _, found = self.values("pagerank", self.graph(["aa", "ab"]), "--undirected")
        self.assertAlmostEqual(found["a"], 37 / 57, 5)

    def test_labelprop_in_a_stream_forgets_a_label_that_is_cut_off(self):
        graph = self.graph([(1, 2), (2, 3), (3, 4), (5, 6)])
        options = ["--labels", self.file("l.txt", "1 a\n5 b\n"), "--updates", self.file("u.txt", "- 1 2\n")]
        report, rows = self.table("stream", "labelprop", graph, "--undirected", *options)
        self.assertEqual([row[1] for row in rows], ["a", "none", "none", "none", "b", "b"])
        self.assertEqual((report["unreached"], report["certain"]), (3, 3))

    def test_labelprop_far_from_every_label(self):
        side, given = 200, {0: 0, 150: 0, 20100: 1, 39999: 2}
        fixed = numpy.zeros((3, side, side))
        degrees = numpy.full((side, side), 4.0)
        for border in (degrees[0], degrees[-1], degrees[:, 0], degrees[:, -1]):
            border -= 1
        for vertex, label in given.items():
            fixed[label].flat[vertex] = 1
        gains, truth = 0.99 / degrees * (fixed.sum(0) == 0), fixed
        for _ in range(4000):
            padded = numpy.pad(truth, ((0, 0), (1, 1), (1, 1)))
            sums = padded[:, 2:, 1:-1] + padded[:, :-2, 1:-1] + padded[:, 1:-1, 2:] + padded[:, 1:-1, :-2]
            truth = fixed + gains * sums
        truth = truth.reshape(3, -1)
        labels = self.file("l.txt", lines(given.items()))
        report, rows = self.table("labelprop", self.graph(grid(side)), "--undirected", "--labels", labels)
        chosen = numpy.array([truth[int(label), int(vertex)] / truth[:, int(vertex)].max() for vertex, label in rows])
        self.assertEqual((chosen < 0.5).sum(), 0)
        self.assertGreater(report["certain"], 1000)
        self.assertLessEqual(report["certain"], (chosen == 1).sum())

    def test_predecessors_along_a_long_chain_of_real_weights(self):
        clique = [(u, v, 1) for u in range(5000, 5006) for v in range(5000, u)]
        end = [(u, v, 1) for u in range(-5, 1) for v in range(-5, u)]
        graph = self.graph([(v, v + 1, 0.3) for v in range(5000)] + end + clique + [(5005, 5006, 1000.0)])
        options = ["--source", 5006, "--predecessors", "--method", "input-reduction:lossless=1"]
        _, rows = self.table("sssp", graph, "--undirected", *options)
        before = {row[0]: row[2] for row in rows}
        self.assertEqual([v for v in range(5000) if before[str(v)] != str(v + 1)], [])

    def test_astar_gives_its_path_over_edges_of_no_length(self):
        graph = self.graph([(v, v + 1, int(v == 0)) for v in range(6)] + [(0, 7, 1)])
        search = ["astar", graph, "--source", 0, "--target", 6]
        report, rows = self.table(*search, "--method", "input-reduction")
        self.assertEqual((report["path_vertices"], report["path"]), (7, list("0123456")))
        self.assertEqual([row[2] for row in rows], [*"0123456", ""])
        self.assertIn("0 1 2 3 4 5 6", call(*search).stdout.decode())

    def test_buckets_adapt(self):
        draw = random.Random(1)
        for kernel, weight in {
            "sswp": lambda: 1 + draw.random() / 100,
            "sssp": lambda: draw.randint(1, 255) * (10**6 if draw.random() < 0.55 else 1),
        }.items():
            graph = self.graph((u, v, weight()) for u, v in grid(300))
            report = self.report(kernel, graph, "--undirected", "--source", 0, "--threads", 1)
            self.assertLess(report["edges_visited"], 1.7 * 2 * report["graph"]["edges"], kernel)

    def test_a_deterministic_search_that_is_cut_short_repeats(self):
        for search in (
            ["bfs", "grid:300", "--source", 1, "--queue", "buckets", "--rounds", 1],
            ["astar", "grid:300", "--source", 1, "--target", 45150, "--queue", "snug"],
        ):
            runs = {call(*search, "--deterministic", "-o", "-", "--threads", n).stdout for n in (1, 2, 2, 3, 3)}
            self.assertEqual([len(output) > 1000 for output in runs], [True], search)

    def test_a_run_that_stops_short_says_why(self):
        for kernel in (["pagerank"], ["hits"], ["sssp", "--source", 0], ["mst"]):
            self.assert_note(self.report(*kernel, "grid:30", "--rounds", 1), "limit on rounds")
            self.assert_note(self.report(*kernel, "grid:30", "--deadline", 0), "deadline")

    def test_an_option_with_no_effect_is_named(self):
        plain = self.graph(grid(4))
        for words, command in {
            "bfs does not read": ["bfs", "grid:4", "--source", 0, "--weighted"],
            "error was not used": ["wcc", plain, "--error", 0.1],
            "--predecessors had no effect": ["sssp", plain, "--source", 0, "--predecessors"],
            "in-place had no effect": ["pagerank", plain, "--method", "in-place", "--deterministic"],
            "confidence had no effect": ["betweenness", plain, "--confidence", 0.5],
            "seed had no effect": ["pagerank", plain, "--seed", 7],
            "certifying had no effect": ["pagerank", plain, "--certify"],
        }.items():
            self.assert_note(self.report(*command), words)
        self.assertEqual(self.report("pagerank", "grid:4", "--weighted", "--error", 0.1)["notes"], [])

    def test_the_report_names_sampling(self):
        self.assertEqual(self.report("betweenness", "grid:20", "--samples", 5)["method"], "sampled")

    def test_several_sources_and_a_cutoff(self):
        graph = self.graph((v, v + 1, 2) for v in range(9))
        inf = float("inf")
        _, hops = self.values("bfs", graph, "--sources", "0,5", "--cutoff", 2)
        self.assertEqual(list(hops.values()), [0, 1, 2, inf, inf] * 2)
        _, distances = self.values("sssp", graph, "--sources", "0,5", "--cutoff", 2.5)
        self.assertEqual(list(distances.values()), [0, 2, inf, inf, inf] * 2)
        self.refused(2, ["bfs", graph, "--source", 0, "--sources", 1], "--source", "--sources")


if __name__ == "__main__":
    main()
