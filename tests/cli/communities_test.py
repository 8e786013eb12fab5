"""The communities command: its weights, and the modularity in its report."""

import unittest

from program import ProgramTest, call

TWO_GROUPS = "a b 9\nb c 9\na c 9\nd e 9\ne f 9\nd f 9\na d 1\nb e 1\nc f 1\na e 1\n"


class Communities(ProgramTest):
    def test_weights_and_modularity(self):
        command = ["communities", self.file("g.txt", TWO_GROUPS), "--undirected", "--weighted"]
        report, rows = self.table(*command)
        self.assertEqual(dict(rows), dict(zip("abcdef", "aaaddd", strict=True)))
        self.assertAlmostEqual(report["modularity"], 54 / 58 - 0.5)
        self.assertIn(b"modularity 0.431", call(*command).stdout)


if __name__ == "__main__":
    unittest.main()
