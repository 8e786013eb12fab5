"""The command `distances`: its files, its rows and its refusals."""

from program import ProgramTest, main

ROADS = "a b 2\nb c 3\na c 9\nc d 0\ne a 1\n"


class Distances(ProgramTest):
    def setUp(self):
        super().setUp()
        self.graph = self.file("roads.txt", ROADS)

    def test_pairs_come_in_the_order_asked(self):
        pairs = self.file("pairs.txt", "a d\nd a\nb b\na d\n")
        for method in ("auto", "hierarchy"):
            report, rows = self.table("distances", self.graph, "--pairs", pairs, "--paths", "--method", method)
            path = ["a", "d", "5", "a > b > c > d"]
            self.assertEqual(rows, [path, ["d", "a", "inf", ""], ["b", "b", "0", "b"], path])
            self.assertEqual(report["guarantee"]["kind"], "exact")

    def test_a_header_says_which_end_is_the_source(self):
        pairs = self.file("pairs.csv", "target,source\nc,a\nd,e\n")
        self.assertEqual(self.table("distances", self.graph, "--pairs", pairs)[1], [["a", "c", "5"], ["e", "d", "6"]])

    def test_a_table_goes_row_by_row(self):
        sources, targets = self.file("from.txt", "e\nb\n"), self.file("to.txt", "c\na\n")
        _, rows = self.table("distances", self.graph, "--from", sources, "--to", targets)
        self.assertEqual(rows, [["e", "c", "6"], ["e", "a", "1"], ["b", "c", "3"], ["b", "a", "inf"]])
        _, rows = self.table("distances", self.graph, "--sources", "b")
        self.assertEqual([row[2] for row in rows], ["inf", "0", "3", "3", "inf"])

    def test_bad_requests_name_their_cause(self):
        start = ["distances", self.graph]
        self.refused(2, start, "--pairs", "--from")
        self.refused(2, [*start, "--sources", "a", "--from", self.file("one.txt", "a\n")], "not both")
        self.refused(2, ["reduce", *start[1:], "--kernel", "closeness", "--method", "hierarchy", "-o", self.folder / "o.txt"], "no graph")
        for text, part in {"a b\nb zz\n": "zz", "a zz\nb c\n": "zz", "a b\nb c\nc\n": "2 fields", "": "no rows"}.items():
            self.refused(1, [*start, "--pairs", self.file("pairs.txt", text)], "pairs.txt", part)
        self.refused(1, [*start, "--from", self.file("from.txt", "a b\nc d\n")], "one vertex")
        self.refused(1, ["distances", self.file("g.txt", "a b -1\n"), "--sources", "a"], "-1")


if __name__ == "__main__":
    main()
