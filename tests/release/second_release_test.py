"""The programs still take release 0.2's flags, and give its JSON keys and its columns.

`second/program.txt` has what `hunch` answered, in the form that first_release_test.py describes.
With the argument `ranks`, HUNCH_PROGRAM is `hunch-mpi`, and `second/ranks.txt` has its answers.
"""

import sys
import unittest

from first_release_test import HERE, answer, program

ANSWERS = "ranks.txt" if "ranks" in sys.argv[1:] else "program.txt"


class SecondRelease(program.ProgramTest):
    def test_each_command_answers_as_it_did(self):
        sets = {}
        for line in (HERE / "second" / ANSWERS).read_text().splitlines():
            command, words = line.split(" => ")
            expected = set().union(*(sets.get(word, {word}) for word in words.split()))
            if command.startswith("@"):
                sets[command] = expected
                continue
            with self.subTest(command):
                self.assertEqual(expected - answer(command, self.folder), set())


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
