"""States what the program makes of a file."""
from xml.etree import ElementTree

from program import ProgramTest

GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


class ReadingTest(ProgramTest):
    def graph(self, path, *options):
        """Whether it is directed, its vertices, its edges with the text of their weights, and the notes."""
        output = self.folder / "read.graphml"
        report = self.report("convert", path, "-o", output, *options)
        root = ElementTree.parse(output)
        edges = [(edge.get("source"), edge.get("target"), edge.findtext(GRAPHML + "data")) for edge in root.iter(GRAPHML + "edge")]
        return report["graph"]["directed"], [node.get("id") for node in root.iter(GRAPHML + "node")], edges, report["notes"]

    def reads(self, path, expected, *options, notes=()):
        """`expected` is such as "a>b:2 b>c:1", or with '-' for an undirected edge."""
        directed, _, edges, said = self.graph(path, *options)
        mark = ">" if directed else "-"
        self.assertEqual(" ".join(source + mark + target + (f":{weight}" if weight else "") for source, target, weight in edges), expected)
        for note in notes:
            self.assertIn(note, " ".join(said))
