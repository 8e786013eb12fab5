"""The program still takes release 0.1's flags, and gives its JSON keys and its columns.

`program.txt` has a command on each line, and after `=>` what release 0.1 answered: the flags in its
help, or else the header of its `-o` file and its JSON keys. A later release may only add to those.
A key ends in the kind of its value: ? for a bool, # a number, $ text and [] a list. A line that starts
with @ names a set for the lines below.
"""

import json
import re
import shlex
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "cli"))
import program

KINDS = {bool: "?", int: "#", float: "#", str: "$", list: "[]"}


def keys_of(report, prefix=""):
    for key, value in report.items():
        if isinstance(value, dict):
            yield from keys_of(value, f"{prefix}{key}.")
        else:
            yield prefix + key + KINDS.get(type(value), "#")


def answer(command, folder):
    arguments = [word.replace("OUT", str(folder / "out")) for word in shlex.split(command)]
    asks_help = "--help" in arguments
    done = program.call(*arguments, *([] if asks_help else ["--json"]), cwd=HERE / "files")
    assert done.returncode == 0, done.stderr
    if asks_help:
        return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", done.stdout.decode()))
    found = {key for line in done.stdout.splitlines() for key in keys_of(json.loads(line))}
    if "OUT.csv" in command:
        # A column may be added after the old ones.
        columns = (folder / "out.csv").read_text().splitlines()[0].split(",")
        found.update("header:" + ",".join(columns[: count + 1]) for count in range(len(columns)))
    return found


class FirstRelease(program.ProgramTest):
    def test_each_command_answers_as_it_did(self):
        lines = (HERE / "program.txt").read_text().splitlines()
        sets = {}
        for line in lines:
            command, words = line.split(" => ")
            expected = set().union(*(sets.get(word, {word}) for word in words.split()))
            if command.startswith("@"):
                sets[command] = expected
                continue
            with self.subTest(command):
                self.assertEqual(expected - answer(command, self.folder), set())


if __name__ == "__main__":
    unittest.main()
