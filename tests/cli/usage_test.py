"""The command line's contract: keys, exit statuses, outputs and messages."""
import csv
import json
import os
import pty
import resource
import signal
import subprocess
import xml.dom.minidom
from pathlib import Path

from program import PROGRAM, ProgramTest, call, main

KERNELS = "pagerank hits bp labelprop communities bfs sssp sswp astar wcc scc color mst betweenness closeness triangles clustering diameter".split()
KERNELS += "leiden cores pathlength eccentricity katz eigenvector ppr".split()


class Usage(ProgramTest):
    def inputs(self, kernel):
        source = ["--source", "0"] if kernel in ("bfs", "sssp", "sswp", "astar") else []
        labels = ["--labels", self.file("labels", "0 left\n35 right\n")] if kernel == "labelprop" else []
        return source + labels + {"astar": ["--target", "35"], "ppr": ["--sources", "0,7"]}.get(kernel, [])

    def test_every_kernel_has_help_and_the_fixed_keys(self):
        for kernel in KERNELS:
            with self.subTest(kernel):
                self.assertIn(b"Example:", call(kernel, "--help").stdout)
                trace = self.folder / "trace.tsv"
                report, rows = self.table(kernel, "grid:6", *self.inputs(kernel), "--check", "--repeat", 2, "--trace", trace)
                self.assertEqual(report["graph"], {"vertices": 36, "edges": 60, "directed": False, "weighted": True})
                self.assertEqual((report["kernel"], report["converged"]), (kernel, True))
                self.assertLessEqual({"method", "threads", "rounds", "edges_visited"}, set(report))
                self.assertLessEqual({"kind", "metric", "bound"}, set(report["guarantee"]))
                seconds = report["seconds"]
                self.assertAlmostEqual(seconds["run"], seconds["prepare"] + seconds["compute"] + seconds["finish"])
                self.assertEqual(len(rows), {"mst": 35, "diameter": 1, "pathlength": 1, "ppr": 20}.get(kernel, 36))
                self.assertLess(report["check"]["error"], 1e-4)
                self.assertEqual(len(trace.read_text().splitlines()), 1 + report["rounds"])
                self.assertIn(b"guarantee", call(kernel, "grid:6", *self.inputs(kernel), "--explain").stdout)
                self.assertEqual(self.report(kernel, self.file("empty", ""))["graph"]["vertices"], 0)

    def test_bad_usage_is_status_2(self):
        self.refused(2, [], "command")
        self.refused(2, ["pagerank", "grid:3", "--error", "abc"], "--error", "'abc'")
        self.refused(2, ["pagerank", "grid:3", "--error", "1e-17"], "rounding floor")
        self.refused(2, ["pagerank", "grid:3", "--rounds", "-1"], "--rounds")
        self.refused(2, ["pagerank", "grid:3", "--precision", "1"], "--top")
        self.refused(2, ["wcc", "no-such-file", "--method", "vcombiner"], "does not apply", "input-reduction")
        self.refused(2, ["sssp", "grid:3"], "--source")
        self.refused(2, ["compare", "wcc", "grid:3", "--source", "1"], "does not apply")
        self.refused(2, ["info", "kron:99"], "1 to 31")
        self.refused(2, ["convert", "grid:3", "-o", self.folder / "a.gml"], "gml")

    def test_the_forms_of_a_command_line(self):
        self.assertEqual(self.report("bfs", "--sources=0", "grid:3", "--sources", "2,8", "--cutoff=0")["reached"], 3)
        self.assertFalse(self.report("info", "grid:3", "--weighted=false")["graph"]["weighted"])
        self.assertTrue(call("wcc", "-o-", "--", "grid:3").stdout.startswith(b"vertex\tvalue\n"))
        self.assertIn(b"(default 0.99)", call("labelprop", "--help").stdout)
        self.assertRegex(call("--version").stdout, rb"^hunch \d+\.\d+\.\d+\n$")
        for words, *parts in [
            (["rank"], "'rank'", "command"),
            (["wcc"], "GRAPH is required"),
            (["convert", "grid:3"], "--output is required"),
            (["wcc", "grid:3", "more"], "'more'"),
            (["wcc", "grid:3", "--thread", "1"], "'--thread'", "hunch wcc --help"),
            (["wcc", "grid:3", "-x"], "'-x'"),
            (["info", "grid:3", "-o", "out"], "'--output'"),
            (["wcc", "grid:3", "--error"], "--error needs a value"),
            (["wcc", "grid:3", "--seed", "1", "--seed", "2"], "--seed has 2 values"),
            (["wcc", "grid:3", "--threads", 2**31], "too large"),
            (["wcc", "grid:3", "--json=maybe"], "'maybe'"),
            (["wcc", "grid:3", "--directed", "--undirected"], "excludes"),
            (["bp", "grid:3", "--coupling", "2,x"], "--coupling has 'x'"),
        ]:
            with self.subTest(words):
                self.refused(2, words, *parts)

    def test_bad_input_is_status_1(self):
        self.refused(1, ["info", self.folder / "absent"], "absent", "cannot be opened")
        self.refused(1, ["info", self.folder], "folder")
        self.refused(1, ["info", self.file("a.txt", "1 2\n3\n")], "a.txt:2:")
        self.refused(1, ["bfs", self.file("a.txt", "1 2\n"), "--source", "ghost"], "'ghost'")
        self.refused(1, ["sssp", self.file("a.txt", "x y -1\n"), "--source", "x"], "a.txt", "from x to y")

    def test_output_is_whole_or_an_error(self):
        self.refused(1, ["pagerank", "grid:3", "-o", "/dev/full"], "/dev/full")
        reader, writer = os.pipe()
        os.close(reader)
        self.refused(1, ["pagerank", "grid:3", "-o", "-"], "standard output", stdout=writer)
        os.close(writer)
        kept = self.file("kept.tsv", "old")
        self.refused(1, ["pagerank", "grid:99", "-o", kept], "kept.tsv",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertEqual((kept.read_text(), os.listdir(self.folder)), ("old", ["kept.tsv"]))
        self.refused(2, ["pagerank", kept, "-o", kept], "input")

    def test_names_stay_text(self):
        graph = self.file("a.csv", 'from,to\n=cmd(),"a,""b"""\n\x1b[2Jx,=cmd()\n')
        self.assertNotIn(b"\x1b", call("pagerank", graph).stdout)
        names = {entry["vertex"] for entry in self.report("pagerank", graph, "--top", 3)["top"]["vertices"]}
        self.assertEqual(names, {"=cmd()", 'a,"b"', "\x1b[2Jx"})
        self.report("pagerank", graph, "-o", self.folder / "ranks.csv")
        with open(self.folder / "ranks.csv", newline="") as written:
            self.assertEqual([row[0] for row in csv.reader(written)], ["vertex", "\x1b[2Jx", "'=cmd()", 'a,"b"'])

    def test_only_prepare_writes_version_2(self):
        prepared, plain = self.folder / "prepared.hunch", self.folder / "plain.hunch"
        self.report("convert", "web:11", "-o", prepared, "--prepare")
        self.report("convert", prepared, "-o", plain)
        self.assertEqual((prepared.read_bytes()[8], plain.read_bytes()[8]), (2, 1))
        truth = self.values("pagerank", "web:11", "--method", "sync", "--error", 1e-10)[1]
        for path in prepared, plain:
            report, ranks = self.values("pagerank", path, "--error", 1e-4)
            self.assertLessEqual(sum(abs(ranks[name] - truth[name]) for name in truth), report["guarantee"]["bound"])
        self.refused(2, ["convert", plain, "-o", self.folder / "a.txt", "--prepare"], "--prepare", ".hunch")

    def test_repeats_merge_by_the_kernel_also_after_converting(self):
        graph = self.file("a.txt", "a b 1\na b 3\na c 4\n")
        self.report("convert", graph, "-o", self.folder / "a.hunch")
        for path in graph, self.folder / "a.hunch":
            self.assertEqual(self.values("sssp", path, "--source", "a")[1]["b"], 1)
            self.assertEqual(self.values("sswp", path, "--source", "a")[1]["b"], 3)
            ranks = self.values("pagerank", path, "--weighted")[1]
            self.assertAlmostEqual(ranks["b"], ranks["c"])
            self.assertEqual(self.values("bfs", path, "--source", "b")[1]["a"], float("inf"))

    def test_generate_writes_each_edge_once(self):
        for name, columns in ("a.el", 2), ("a.wel", 3):
            edges = self.report("generate", "kron:6", "-o", self.folder / name)["graph"]["edges"]
            self.assertEqual([len(line.split()) for line in (self.folder / name).read_text().splitlines()], [columns] * edges)

    def test_reduce_writes_the_graph_and_the_map(self):
        small = self.folder / "small.txt"
        report = self.report("reduce", "kron:9", "--method", "kcore+jaccard", "-o", small)
        self.assertEqual(self.report("info", small)["graph"]["edges"], report["reduced"]["edges"])
        images = [line.split("\t")[1] for line in Path(report["map"]).read_text().splitlines()[1:]]
        self.assertEqual((len(images), len(set(images) - {""})), (512, report["reduced"]["vertices"]))

    def test_the_flags_of_a_comparison_give_its_row(self):
        plot = self.folder / "plot.svg"
        rows = self.reports("compare", "sssp", "grid:12", "--source", 0, "--threads", 1, "--plot", plot)
        self.assertEqual(len(xml.dom.minidom.parse(str(plot)).getElementsByTagName("circle")), len(rows))
        for row in rows:
            again = self.report("sssp", "grid:12", "--source", 0, "--threads", 1, *row["flags"].split())
            self.assertEqual((again["method"], again["edges_visited"]), (row["method"], row["edges_visited"]))

    def test_a_stream_answers_each_batch_of_a_live_pipe(self):
        command = [PROGRAM, "stream", "wcc", self.file("a.txt", "a b\nc d\n"), "--updates", "-", "--batch", "1", "--json"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as stream:
            for update, components in (b"+ b c\n", 1), (b"+ e f\n", 2), (b"- a b\n", 3):
                stream.stdin.write(update)
                stream.stdin.flush()
                self.assertEqual(json.loads(stream.stdout.readline())["components"], components)
            self.assertIn(b"standard input:4:", stream.communicate(b"? a b\n")[1])
            self.assertEqual(stream.returncode, 1)

    def test_long_work_shows_progress_and_an_interrupt_keeps_the_answer(self):
        terminal, its_end = pty.openpty()
        with subprocess.Popen([PROGRAM, "betweenness", "grid:400", "--json"], stdout=subprocess.PIPE, stderr=its_end) as running:
            os.close(its_end)
            shown = b""
            while b"round" not in shown:
                shown += os.read(terminal, 1000)
            running.send_signal(signal.SIGINT)
            report = json.loads(running.communicate()[0])
        os.close(terminal)
        self.assertEqual((report["converged"], report["guarantee"]["kind"]), (False, "probabilistic"))


main()
