"""Files as analysts' tools export them: charts, two-mode tables, Pajek projects and the dialects of JSON."""
import json
import resource
import zipfile
from pathlib import Path

import networkx as nx
from program import call, main
from reading import ReadingTest

EXPORTS = Path(__file__).parent.parent / "io" / "fixtures" / "exports"
CHART = "a-b:3 a-c:4 a-d:6 b-c:5 b-d:7 c-d:8"


class Exports(ReadingTest):
    def test_each_is_read_under_any_name(self):
        for name, edges, *notes in [
            ("lower-triangle-4.csv", CHART, "half of the matrix is blank"),
            ("hash-header.tsv", "11>22 22>33 33>11 33>44", "from 'Gene A' to 'Gene B'"),
            ("incidence.csv", "ash>e1 ash>e2 birch>e2 birch>e3 cedar>e3 cedar>e4", "different vertices"),
            ("apoc.csv", "ash>birch birch>cedar"),
            ("nbsp.csv", "ash lane>birch ash\xa0lane>cedar", "no-break space"),
            ("partition-first.paj", "snail>duck:1 weed>snail:4"),
            ("description.net", "1-2 2-3"),
            ("two-networks.paj", "1-2", "--member", "'kin'"),
            ("relations.net", "1-2 2-3", "2 relations"),
            ("jgf-metadata-source.json", "a>b b>c"),
            ("graphology-id-attribute.json", "a>b"),
            ("gephi-mixed.json", "a>b a>c b>a"),
            ("settings-type.json", "a>b b>a"),
            ("desktop.cyjs", "ash>birch birch>cedar", "--undirected"),
        ]:
            for path in EXPORTS / name, self.file("nameless", (EXPORTS / name).read_bytes()):
                with self.subTest(name, path=path.name):
                    self.reads(path, edges, notes=notes)

    def test_charts_of_distances(self):
        _, vertices, edges, _ = self.graph(EXPORTS / "lower-triangle-9.csv")
        self.assertEqual((len(vertices), len(edges)), (9, 36))
        for chart in [
            ",a,b,c,d\na\nb,3\nc,4,5\nd,6,7,8\n",
            "km;a;b;c;d\na;-;3;4;6\nb;;-;5;7\nc;;;-;8\nd;;;;-\n",
            "Distances\n\ta\tb\tc\td\na\t0\nb\t3\t0\nc\t4\t5\t0\nd\t6\t7\t8\t0\n",
        ]:
            with self.subTest(chart):
                self.reads(self.file("chart", chart), CHART)
        self.reads(self.file("upper.csv", "TOWN,A,B,C,D\na,,,,\nb,3,,,\nc,4,5,,\nd,6,7,8,\n"), CHART)
        self.refused(1, ["info", self.file("units.csv", "town,a,b,c,d\n-,km,km,km,km\na,0,,,\nb,3,0,,\nc,4,5,0,\nd,6,7,8,0\n")])
        self.reads(EXPORTS / "lower-triangle-4.csv", "b>a:3 c>a:4 c>b:5 d>a:6 d>b:7 d>c:8", "--directed")
        self.reads(self.file("dag.csv", ",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0\n"), "a>b:1 a>c:2 b>c:3")

    def test_two_mode_counts_and_edges_that_look_alike(self):
        self.reads(self.file("m.csv", "plant,w,x,y,z\nash,3,0,0,1\nelm,0,0,2,0\n"), "ash>w:3 ash>z:1 elm>y:2")
        self.reads(self.file("e.csv", ",node_a,node_b,weight\nx,1,2,5\ny,2,3,6\n"), "1>2:5 2>3:6")

    def test_a_matrix_with_remarks_and_a_header_below_a_title(self):
        self.refused(1, ["info", self.file("m.csv", ",e1,e2,e3,note\na,1,0,0,x\nb,0,1,1,y\nc,1,1,0,z\n")], "matrix or edges")
        self.reads(self.file("t.tsv", "Interactions\n" + (EXPORTS / "hash-header.tsv").read_text()), "11>22 22>33 33>11 33>44")

    def test_a_table_of_nodes_is_named(self):
        for path in EXPORTS / "nodes.csv", self.file("n.csv", "id,name,age\na,Ann,3\nb,Bo,4\n"):
            self.refused(1, ["info", path], "table of nodes", "--columns")
        self.reads(EXPORTS / "nodes.csv", "0>ash 1>birch 2>cedar", "--columns", "Id,Label")
        self.reads(self.file("e.csv", "Id,Source,Target,Label\n0,a,b,x\n"), "a>b")

    def test_a_network_of_a_project_is_picked(self):
        project, packed = EXPORTS / "two-networks.paj", self.folder / "project.zip"
        with zipfile.ZipFile(packed, "w") as archive:
            archive.write(project, project.name)
        for path in project, packed:
            for member in "kin", "2":
                self.reads(path, "2-3", "--member", member)
        self.refused(1, ["info", project, "--member", "war"], "no network 'war'", "'trade'")
        self.refused(1, ["info", EXPORTS / "base.csv", "--member", "kin"], "no member")
        self.refused(1, ["info", self.file("p.paj", "*Partition p\n*Vertices 2\n1\n2\n")], "partition")
        self.reads(self.file("open.net", '*Vertices 2\n1 "Old Town\n2 "Port"\n*Arcs\n1 2\n'), "Old Town>Port", notes=["quote"])

    def test_networkx_json_is_what_networkx_reads(self):
        paths = [EXPORTS / f"nx-{name}.json" for name in ("edge-attribute-directed", "nested-tuples", "adjacency-sort-keys")]
        tricky = nx.DiGraph([("a", "b", {"from": "x", "to": "y", "undirected": True}), ("b", "a", {})], nodes=["x"])
        tricky.nodes["a"]["data"] = {"id": "b"}
        paths.append(self.file("sorted.json", json.dumps(
            {"directed": True, "multigraph": False, "graph": tricky.graph, "nodes": [{"id": n, **d} for n, d in tricky.nodes.items()],
             "edges": [{"source": u, "target": v, **d} for u, v, d in tricky.edges(data=True)]}, sort_keys=True)))
        for path in paths:
            data = json.loads(path.read_text())
            if "adjacency" in data:
                truth = nx.adjacency_graph(data)
            else:
                truth = (nx.DiGraph if data["directed"] else nx.Graph)((as_tuple(e["source"]), as_tuple(e["target"])) for e in data["edges"])
                truth.add_nodes_from(as_tuple(node["id"]) for node in data["nodes"])
            directed, vertices, edges, _ = self.graph(path)
            ends = tuple if directed else frozenset
            with self.subTest(path.name):
                self.assertEqual((directed, sorted(vertices)), (truth.is_directed(), sorted(map(str, truth))))
                self.assertEqual({ends(edge[:2]): float(edge[2] or 1) for edge in edges},
                                 {ends(map(str, edge[:2])): edge[2] for edge in truth.edges(data="weight", default=1)})

    def test_json_that_a_strict_parser_would_refuse(self):
        self.reads(self.file("a.json", b'[["caf\xe9", "\\ud83d\\ude00"], ["\\ud83d", "b"]]'), "?>b caf\xe9>\U0001f600", notes=["1252"])
        head, middle = '{"directed":true,"nodes":[{"id":"a","pad":"', '","lo": '
        for place in range(262134, 262146):
            text = head + "x" * (place - len(head) - len(middle)) + middle + '-Infinity},{"id":"b"}],"edges":[["a","b"]]}'
            self.reads(self.file("cut.json", text), "a>b")

    def test_updates_are_held_to_a_graphs_rules(self):
        stream = ["stream", "sssp", EXPORTS / "base.csv", "--source", "a", "--batch", 9, "--updates"]
        self.refused(1, [*stream, EXPORTS / "updates-blank-weight.csv"], ":2:", "no weight")
        self.refused(1, [*stream, EXPORTS / "updates-no-source.csv"], "expected a source and a target")
        self.assertIn("gave the weight 1", " ".join(self.report(*stream, self.file("u", "+ b c\n"))["notes"]))

    def test_lost_counts_are_noted(self):
        stored = self.folder / "repeats.hunch"
        self.assertIn("--weighted keeps them", " ".join(self.report("convert", EXPORTS / "repeats.txt", "-o", stored)["notes"]))
        self.assertIn("were lost", " ".join(self.report("pagerank", stored, "--weighted")["notes"]))
        self.report("convert", EXPORTS / "repeats.txt", "-o", stored, "--weighted")
        truth = nx.pagerank(nx.MultiDiGraph(line.split() for line in (EXPORTS / "repeats.txt").read_text().splitlines()))
        self.assertAlmostEqual(self.values("pagerank", stored, "--weighted")[1]["b"], truth["b"], 4)

    def test_limits_are_as_stated(self):
        for size, status in ((16 << 20) - 100, 0), ((16 << 20) + 100, 1):
            for text in '{"nodes":[{"id":"%s"}],"edges":[]}', '<graphml><graph><node id="%s"/></graph></graphml>':
                done = call("info", self.file("long", text % ("a" * size)))
                self.assertEqual((done.returncode, b"16 MiB" in done.stderr), (status, status == 1))

    def test_the_limits_of_ulimit_are_heeded(self):
        def limit(kind, most):
            return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}

        many = self.file("many.net", "*Vertices 20000000\n*Edges\n1 2\n")
        self.refused(1, ["info", many], "many.net:1:", "may use", **limit(resource.RLIMIT_AS, 1 << 30))
        # Searching the rest of the line at each backslash would take hours.
        escapes = self.file("escapes.net", '*Vertices 1\n1 "' + "\\a" * 2**23 + '"\n*Edges\n')
        self.assertEqual(self.report("info", escapes, **limit(resource.RLIMIT_CPU, 100))["graph"]["vertices"], 1)


def as_tuple(value):
    return tuple(map(as_tuple, value)) if isinstance(value, list) else value


main()
