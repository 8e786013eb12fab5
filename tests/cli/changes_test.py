"""`hunch stream --changes`, and the findings that a stream keeps up, against fresh runs."""

import random

from program import ProgramTest, call, main


class Changes(ProgramTest):
    def test_each_batch_gives_what_a_fresh_run_would(self):
        chance = random.Random(1)
        edges = {(f"v{at}", f"v{at + 1}"): 1 + at % 3 for at in range(40)}
        known, states, lines = {f"v{at}" for at in range(41)}, [], []

        def state():
            loops = "".join(f"{name} {name} 0\n" for name in sorted(known, key=lambda name: int(name[1:])))
            return loops + "".join(f"{source} {target} {weight}\n" for (source, target), weight in edges.items())

        states.append(state())
        for batch in range(8):
            del edges[gone := chance.choice(sorted(edges))]
            ends = f"v{chance.randrange(41)}", f"v{41 + batch // 2}" if batch % 2 else f"v{chance.randrange(41)}"
            edges[ends] = chance.randrange(5)
            known |= set(ends)
            lines += ["- {} {}\n".format(*gone), "+ {} {} {}\n".format(*ends, edges[ends])]
            states.append(state())
        graphs = [self.file(f"graph{at}.txt", text) for at, text in enumerate(states)]
        updates, changes = self.file("updates.txt", "".join(lines)), self.folder / "changes.csv"
        for kernel, findings in (("bfs", "reached farthest"), ("sssp", "reached farthest"), ("sswp", "reached"),
                                 ("wcc", "components largest"), ("scc", "components largest")):
            source = [] if kernel.endswith("cc") else ["--source", "v0"]
            fresh = [self.table(kernel, graph, *source) for graph in graphs]
            stream = ["stream", kernel, graphs[0], *source, "--updates", updates, "--batch", 2]
            expected = ["batch,vertex,value"]
            for batch, report in enumerate(self.reports(*stream, "--changes", changes), 1):
                self.assertEqual(report["method"] == "incremental", kernel != "scc")
                for name in findings.split():
                    self.assertEqual(report[name], fresh[batch][0][name], (kernel, batch, name))
                expected += [f"{batch},{row[0]},{row[1]}" for row in fresh[batch][1] if row not in fresh[batch - 1][1]]
            self.assertCountEqual(changes.read_text().splitlines(), expected)
            self.assertCountEqual(self.table(*stream)[1], fresh[-1][1])

    def test_changes_on_standard_output_leave_the_summary_to_standard_error(self):
        graph, updates = self.file("graph.txt", "a b\nb c\n"), self.file("updates.txt", "- b c\n")
        done = call("stream", "bfs", graph, "--source", "a", "--updates", updates, "--changes", "-")
        self.assertEqual(done.stdout, b"batch\tvertex\tvalue\n1\tc\tinf\n")
        self.assertIn(b"reached 2", done.stderr)

    def test_refusals_leave_no_file(self):
        graph, changes = self.file("graph.txt", "a b\nb c\n"), self.folder / "changes.tsv"
        updates = self.file("updates.txt", "- b c\n+ a\n")
        stream = [graph, "--updates", updates, "--batch", 1, "--changes"]
        self.refused(2, ["stream", "diameter", *stream, changes], "no value for each vertex")
        self.refused(2, ["stream", "wcc", *stream, updates], "is an input")
        self.assertNotEqual(call("stream", "wcc", *stream, changes).returncode, 0)
        self.assertEqual(sorted(self.folder.iterdir()), [graph, updates])


if __name__ == "__main__":
    main()
