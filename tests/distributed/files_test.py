"""The ranks read what one machine reads, write the same files, and refuse the same input alike."""
import gzip
import lzma
import random

from ranks import ALL_SIZES, RanksTest, call, main


def edge_lines(count, name=str, vertices=400, separator=" "):
    draw = random.Random(count)
    return [separator.join([name(draw.randrange(vertices)), name(draw.randrange(vertices)), str(draw.randint(1, 9))]) + "\n"
            for _ in range(count)]


class Files(RanksTest):
    def shards(self, name, pieces):
        folder = self.folder / name
        folder.mkdir()
        (folder / "_SUCCESS").touch()
        for index, lines in enumerate(pieces):
            suffix, pack = [("txt", bytes), ("gz", gzip.compress), ("xz", lzma.compress)][index % 3]
            (folder / f"part-{index}.{suffix}").write_bytes(pack("".join(lines).encode()))
        return folder

    def inputs(self):
        """What the ranks read, what one machine reads for it, and the name of a vertex."""
        lines = edge_lines(1500)
        plain = self.file("plain.txt", "# Undirected graph\n# Nodes: 9 Edges: 1500\n" + "".join(lines))
        yield plain, plain, lines[0].split()[0]
        for name, text, source in [
            ("wide.txt", "".join(edge_lines(300, lambda id: str(id * 2**54 - 2**62))) + "5 -7 1", "5"),
            ("words.csv", "source,target,weight\r\n" + "".join(edge_lines(300, "v{}".format, 90, ",")).replace("\n", "\r\n"), "v7"),
            ("late-words.txt", "".join(edge_lines(100) + edge_lines(400, "é{}".format)) + "1 é7 1\n", "1"),
            ("padded.txt", "".join(edge_lines(300)) + "5 0777 1\n", "5"),
            ("reals.txt", "".join(edge_lines(300)) + "5.0 7e0 1\n", "5"),
            ("breaks.csv", "source,target,weight\n" + "".join(edge_lines(120, "v{}".format, 40, ",") +
                                                             edge_lines(200, '"a\n\n\n{}"'.format, 40, ",")), "v7"),
            ("returns.txt", "".join(lines).replace("\n", "\r"), "7"),
            ("wide-letters.txt", "".join(lines).encode("utf-16"), "7"),
            ("long.txt.gz", gzip.compress("".join(edge_lines(20000)).encode()), "7"),
            ("one-edge.txt", "7 8\n", "7"),
            ("roads.gr", "p sp 3 2\na 1 2 5\na 2 3 1\n", "1"),
        ]:
            yield self.file(name, text), self.folder / name, source
        whole = self.file("whole.txt", "".join(lines))
        folder = self.shards("shards", [lines[:900], lines[900:1000], lines[1000:1001], [], lines[1001:]])
        yield folder, whole, "7"
        yield folder / "part-*", whole, "7"
        for name, source in ("plain.txt", "7"), ("words.csv", "v7"), ("wide.txt", "5"):
            stored = self.folder / f"{name}.hunch"
            self.report("convert", self.folder / name, "-o", stored, *["--prepare"] * (name == "plain.txt"))
            yield stored, stored, source
        for generator in "kron:7", "uniform:5", "web:8", "grid:9":
            yield generator, generator, "3"

    def test_the_same_files_and_reports(self):
        pairs = []
        for index, (graph, alone, source) in enumerate(self.inputs()):
            kernels = [["sssp", "--source", source, "--predecessors"],
                       [["sswp", "--source", source], ["wcc"], ["bfs", "--source", source, "--cutoff", 2]][index % 3]]
            if str(graph).endswith("hunch"):
                kernels += [["bfs", "--source", source, direction] for direction in ("--directed", "--undirected")]
            pairs += [([kernel, graph, *options], [kernel, alone, *options]) for kernel, *options in kernels]
        expected = []
        for _, alone in pairs:
            report = self.report(*alone, "-o", self.folder / "alone.csv")
            expected.append((report, (self.folder / "alone.csv").read_bytes()))
        for ranks in ALL_SIZES:
            found = self.outputs(ranks, [pair[0] for pair in pairs], "csv")
            for (command, alone), (report, path), (truth, text) in zip(pairs, found, expected):
                with self.subTest(ranks=ranks, command=command):
                    self.assertEqual(path.read_bytes(), text)
                    for key in set(truth) - {"seconds", "rounds", "edges_visited", "threads", "reason", "tasks", "notes"}:
                        self.assertEqual(report[key], truth[key], key)
                    if command == alone and "directed" not in str(command[-1]):
                        self.assertEqual([note for note in report["notes"] if "one rank" not in note], truth["notes"])

    def test_scores_and_their_side_files(self):
        for name in str, "v{}".format:
            graph = self.file("graph.txt", "".join(edge_lines(900, name, 100)))
            labels = self.file("labels.csv", "node,label\n" + "".join(f"{name(id)},c{id % 3}\n" for id in range(0, 100, 9)))
            teleport = self.file("teleport.txt", f"{name(99)} 2\n{name(3)} 1\n")
            commands = [["pagerank", graph, "--weighted", "--teleport", teleport, "--error", 1e-9, "--check", "--top", 3],
                        ["pagerank", graph, "--source", name(5), "--error", 1e-9, "--partition", "ptscotch"],
                        ["hits", graph, "--error", 1e-10, "--repeat", 2, "--check"],
                        ["labelprop", graph, "--labels", labels, "--error", 1e-10, "--check"],
                        ["sssp", graph, "--sources", f"{name(5)},{name(95)}", "--check", "--trace", self.folder / "trace"]]
            expected = [self.table(*(one[:-2] if "--partition" in one else one)) for one in commands]
            for command, (report, path), (truth, rows) in zip(commands, self.outputs(3, commands, "tsv.gz"), expected):
                with self.subTest(command=command):
                    found = [line.split("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines()[1:]]
                    self.assertEqual([row[0] for row in found], [row[0] for row in rows])
                    if command[0] in ("labelprop", "sssp"):
                        self.assertEqual(found, rows)
                    else:
                        self.assertLess(sum(abs(float(one[-1]) - float(other[-1])) for one, other in zip(found, rows)), 2e-9)
                    self.assertEqual(set(report) - {"reason"}, set(truth) - {"reason", "tasks"} | {"ranks", "peak_bytes", "bytes_sent"})
                    for key in set(truth.get("check", {})) - {"seconds", "speedup"}:
                        self.assertAlmostEqual(report["check"][key], truth["check"][key], delta=1e-8)
            self.assertEqual(len((self.folder / "trace").read_text().splitlines()), 1 + report["rounds"])

    def test_bad_input_gets_one_machine_s_message(self):
        lines = ["# a comment\n", "source target weight\n", *edge_lines(9000)]

        def damaged(line, text):
            return "".join([*lines[:line - 1], text, *lines[line:]])

        good = self.file("good.txt", "".join(lines))
        stored = self.folder / "stored.hunch"
        self.report("convert", good, "-o", stored)
        flipped = bytearray(stored.read_bytes())
        flipped[len(flipped) // 2] ^= 1
        self.file("lacking.v", "1\n2\n")
        commands = [["sssp", path, "--source", 7] for path in [
            *(self.file(f"bad-{line}.txt", damaged(line, "1 2 x\n")) for line in (1200, 4600, 9002)),
            self.file("two.txt", damaged(8000, "1\n").replace(lines[3000], "1 2 3 4\n")),
            self.file("word.txt", damaged(7000, "1 two 3\n")),
            self.file("zero.txt", "".join(lines * 4) + "\0\n"),
            self.file("negative.txt", damaged(7000, "1 2 -3\n")),
            self.file("bad.txt.gz", gzip.compress(damaged(8500, "1\n").encode())),
            self.file("cut.txt.gz", gzip.compress("".join(lines).encode())[:-900]),
            self.file("flipped.hunch", bytes(flipped)),
            self.file("cut.hunch", stored.read_bytes()[:-64]),
            self.file("lacking.e", "1 2\n2 7\n"),
            self.folder / "absent.txt"]]
        commands += [["bfs", good, "--source", "nobody"], ["bfs", good], ["pagerank", good, "--error", 1e-15],
                     ["labelprop", good, "--labels", self.file("labels", "".join(f"{id} a\n" for id in (1, 399, 4000, 2)))],
                     ["pagerank", good, "--teleport", self.file("teleport", "1 1\n399 1\n399 2\n")],
                     ["wcc", good, "-o", good], ["wcc", good, "-o", self.folder / "absent" / "values"]]
        expected = [self.alone(command) for command in commands]
        folder = self.shards("shards", [lines[:3000], lines[3000:6000], [*lines[6000:6500], "1\n"]])
        mixed = self.shards("mixed", [lines, ["1 2\n"]])
        turned = self.shards("turned", [["target source\n", "1 2\n"], ["3 4\n"]])
        others = [(["wcc", *sorted(turned.glob("part-*"))], 1, "part-1.gz: has no header"),
                  (["wcc", folder], 1, "part-2.xz:501: found 1 field"), (["wcc", mixed], 1, "part-1.gz: has no weights"),
                  (["wcc", self.file("count.txt", "# Nodes: 2 Edges: 5\n1 2\n")], 1, "count.txt:1: the header declares 5"),
                  (["wcc", self.file("twice.txt", "".join(lines) + "07 1 1\n")], 1, "may be one vertex or two"),
                  (["wcc", folder, "-o", folder / "part-0.txt"], 2, "is an input"),
                  (["scc", good], 2, "pagerank, hits, labelprop, bfs, sssp, sswp and wcc"),
                  (["pagerank", good, "--method", "vcombiner"], 2, "auto, exact and sync"),
                  (["sssp", good, "--queue", "snug"], 2, "buckets")]
        for ranks in ALL_SIZES:
            found = self.batch(ranks, commands + [other[0] for other in others])
            for command, outcome, truth in zip(commands, found, expected):
                with self.subTest(ranks=ranks, command=command):
                    self.assertEqual(outcome, truth)
            for (status, message), (command, expected_status, part) in zip(found[len(commands):], others):
                with self.subTest(ranks=ranks, command=command):
                    self.assertEqual(status, expected_status)
                    self.assertIn(part, message)

    def alone(self, command):
        done = call(*command, text=True)
        self.assertNotEqual(done.returncode, 0, command)
        return done.returncode, done.stderr.strip()


main()
