"""Tables as other tools write them, and the advice of the messages about them."""
import gzip
import re
import subprocess
from pathlib import Path

from program import PROGRAM, call, main
from reading import ReadingTest

TABLES = Path(__file__).parent.parent / "io" / "fixtures" / "tables"


class Tables(ReadingTest):
    def test_exports_are_read_as_they_are(self):
        for name, edges, *notes in [
            ("nx-two-attrs.txt", "ant>bee:5 bee>cat:7"),
            ("nx-no-space.txt", "ant>bee:5 bee>cat:7"),
            ("osmnx-empty-last.csv", "101>102:12.5 102>103:30", "'length' for the weight"),
            ("osmnx-ragged.csv", "101>102:12.5 102>103:30 103>101:8", "'key'"),
            ("r-write-table.txt", "10>20 20>30 30>10", "names of the rows"),
            ("r-write-table-named.txt", "10>20 20>30 30>10", "names of the rows"),
            ("provenance.csv", "ant>bee bee>cat", "'source'"),
            ("class-column.csv", "1>2 2>3", "'target'"),
            ("text-header.csv", "ant>bee bee>cat", "--no-header"),
            ("pandas-no-index.csv", "ant>bee bee>cat", "--no-header"),
            ("pandas-default.csv", "10>20 20>30"),
            ("score-header.txt", "pa>pb:490 pa>pc:200", "'combined_score' for the weight"),
            ("three.sif", "A>B B>C"),
            ("numbered.sif", "11>12 12>13"),
            ("matrix.csv", "0-1 0-4 1-2 2-3 3-4", "adjacency matrix", "symmetric"),
            ("hashtags.csv", "#ant>#bee #bee>#cat", "part of a name"),
            ("percent-name.txt", "%C3%A9lan>bee bee>cat", "part of a name"),
            ("url-comma.txt", "http://x.example/a,b>http://x.example/c http://x.example/a,b>http://x.example/d", "--separator"),
            ("neo4j-typed.csv", "1>2:5.5 2>3:7.5"),
            ("spaces.gml", "Old Town-Port"),
            ("nfd.csv", "bee>cafe\u0301 caf\u00e9>bee", "NFC"),
        ]:
            for path in TABLES / name, self.file("nameless", (TABLES / name).read_bytes()):
                with self.subTest(name, path=path.name):
                    self.reads(path, edges, notes=notes)

    def test_a_weight_that_only_a_late_row_has(self):
        rows = "".join(f"{vertex} {vertex + 1} {{}}\n" for vertex in range(1000)) + "1000 1001 {'weight': 50}\n"
        self.assertEqual(self.report("mst", self.file("late.txt", rows))["weight"], 1050)

    def test_formats_that_are_not_read_are_named(self):
        self.refused(1, ["info", TABLES / "people.gdf"], "GDF")
        self.refused(1, ["info", TABLES / "stub.parquet"], "Parquet")
        for content, name in [(b"digraph G {\n a -> b\n}\n", "DOT"), (b"// made\nstrict graph\n{\n a -- b }", "DOT"),
                              (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "Excel"), (b"\x80\x04\x95\0", "pickle")]:
            self.refused(1, ["info", self.file("nameless", content)], name)

    def test_the_advice_of_a_message_gives_the_right_graph(self):
        for content, advice, edges in [
            ((TABLES / "edge-index.txt").read_text(), "--format edge-index", "0>1 1>2 2>3 3>4 4>0"),
            ("1 2 3 4 5\n6 7 8 9 10\n", "--format edgelist", "1>2:3 6>7:8"),
            ("a b 0,5\n", "--separator space", "a>b:0.5"),
            ("New York,Boston\n", "--separator comma", "New York>Boston"),
            ("1\t2\t1,234\n", "--decimal point", "1>2:1234"),
            ("1\t2\t1,234\n", "--decimal comma", "1>2:1.234"),
            ("1 2\n2 x3\n", "--names text", "1>2 2>x3"),
            ("7 007\n", "--names numbers", "7>7"),
            ("a,b\nc,d\n#e,f\n", "--names text", "#e>f a>b c>d"),
            ("a b likes\nb c hates\n", "--columns 1,2", "a>b b>c"),
            ("a likes b\nc hates d\n", "--columns 1,3", "a>b c>d"),
            ("1 2\n2 3\n3 4 5\n", "--format adjacency", "1>2 2>3 3>4 3>5"),
            ("1 2\n2 3\n3 4 5\n", "--columns 1,2", "1>2 2>3 3>4"),
            ("from to\n1 10 20\n2 20 30\n", "--columns 2,3", "10>20 20>30"),
            ("from to\n1 10 20\n2 20 30\n", "--columns 1,2,3", "1>10:20 2>20:30"),
            ("source,target,weight\na,b,1\nb,c,NA\n", "--unweighted", "a>b b>c"),
            ("source,target,weight\na,b,1\nb,c,\n", "--unweighted", "a>b b>c"),
            ("a b {'weight': 'x'}\n", "--unweighted", "a>b"),
            (",x,y,z\na,1,2,3\nb,0,0,4\n", "--format matrix", "a>x:1 a>y:2 a>z:3 b>z:4"),
            ("% directed\n4 5 0\n2 3\n3\n4\n1\n", "--format metis --directed", "1>2 1>3 2>3 3>4 4>1"),
            ("#c\n# GMT today\n# \na b\n", "--format adjacency", "a>b"),
        ]:
            with self.subTest(content, advice=advice):
                path = self.file("doubt.txt", content)
                self.refused(1, ["info", path], advice)
                self.reads(path, edges, *advice.split())

    def test_advice_with_a_blank_to_fill_in(self):
        path = self.file("a.csv", "id,a,b\n1,2,3\n")
        self.refused(1, ["info", path], "--columns SOURCE,TARGET")
        self.reads(path, "2>3", "--columns", "a,b")
        path = self.file("a.csv", "source,target,km,min\n1,2,3,4\n")
        self.refused(1, ["info", path, "--weighted"], "--weight NAME")
        self.reads(path, "1>2:4", "--weight", "min")
        path = self.file("a.txt", "Old Town b {'weight': 2}\n")
        self.refused(1, ["info", path], "in quotes")
        self.reads(self.file("a.txt", "\"Old Town\" b {'weight': 2}\n"), "Old Town>b:2")

    def test_the_option_that_a_note_names_undoes_the_guess(self):
        for content, option, guessed, undone in [
            ("winner,loser\na,b\nb,c\n", "--header", "a>b b>c winner>loser", "a>b b>c"),
            ("u v\na b\n", "--no-header", "a>b", "a>b u>v"),
            ("0 1 1\n1 0 0\n1 0 0\n", "--format edgelist", "0-1 0-2", "0>1:1 1>0:0 1>0:0"),
            ("0 1 1\n1 0 0\n1 0 0\n", "--directed", "0-1 0-2", "0>1 0>2 1>0 2>0"),
            ("from,to,length\n1,2,3\n", "--unweighted", "1>2:3", "1>2"),
            ("#x y\na b\nb c\n", "--names text", "a>b b>c", "#x>y a>b b>c"),
        ]:
            with self.subTest(content, option=option):
                self.reads(self.file("guess.txt", content), guessed, notes=[option])
                self.reads(self.file("guess.txt", content), undone, *option.split())


class SideFiles(ReadingTest):
    def stream(self, kernel, graph, updates, *options):
        return self.table("stream", kernel, TABLES / graph, "--updates", updates, *options)

    def test_updates_are_told_by_their_columns(self):
        self.assertEqual(self.stream("sssp", "base.csv", TABLES / "more.csv", "--source", "ant")[0]["farthest"], 45)
        report, rows = self.stream("wcc", "letters.txt", TABLES / "events.txt")
        self.assertEqual([row[0] for row in rows], list("abcd"))
        self.assertIn("not for an action", " ".join(report["notes"]))
        self.assertEqual(self.stream("wcc", "base.csv", TABLES / "more-plain.txt")[0]["updates"]["inserted"], 1)
        self.assertIn("Windows-1252", " ".join(self.stream("wcc", "base.csv", TABLES / "updates-1251.txt")[0]["notes"]))
        self.assertIn(b"Windows-1252", call("stream", "wcc", TABLES / "base.csv", "--updates", TABLES / "updates-1251.txt").stdout)

    def test_the_header_that_a_message_asks_for_settles_updates(self):
        done = call("stream", "wcc", TABLES / "base.csv", "--updates", self.file("u", "a ant 100\n"))
        headers = re.findall(r"'((?:\w+ ){2}\w+)'", done.stderr.decode())
        added = [self.stream("wcc", "base.csv", self.file("u", f"{header}\na ant 100\n"))[1][-1][0] for header in headers]
        self.assertEqual(added, ["100", "a"])

    def test_a_first_update_that_is_wider_than_the_rest_is_no_title(self):
        graph = self.file("graph.txt", "1 2 1\n2 3 1\n3 4 1\n")
        for add, remove in ("+", "-"), ("add", "delete"):
            updates = self.file("updates.txt", f"{add} 9 4 7\n{remove} 1 2\n{remove} 2 3\n")
            self.assertEqual(self.report("stream", "wcc", graph, "--updates", updates)["updates"]["inserted"], 1)

    def test_a_live_pipe_is_answered_before_it_ends(self):
        command = [PROGRAM, "stream", "wcc", TABLES / "base.csv", "--updates", "-", "--batch", "1", "--json"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as running:
            for lines, vertices in (b"source,target\nbee,cat\n", 3), (b"cat,dog\n", 4):
                running.stdin.write(lines)
                running.stdin.flush()
                self.assertRegex(running.stdout.readline().decode(), f'"vertices": ?{vertices}')

    def test_a_missing_label_is_no_class(self):
        for name in "labels-blank.csv", "labels-na.csv":
            report = self.report("labelprop", TABLES / "chain.txt", "--undirected", "--labels", TABLES / name)
            self.assertEqual(report["classes"], 2)
        self.assertIn("in quotes, it is a class", " ".join(report["notes"]))
        quoted = self.file("labels.csv", gzip.compress(b'id,label\n1,red\n2,"NA"\n5,blue\n'))
        self.assertEqual(self.report("labelprop", TABLES / "chain.txt", "--undirected", "--labels", quoted)["classes"], 3)


main()
