"""Runs the hunch program for the end-to-end tests."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["HUNCH_PROGRAM"]
DATA = Path(os.environ.get("HUNCH_DATA_DIR", "no-data"))
SKIPPED = 77


def call(*arguments, **options):
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run([PROGRAM, *map(str, arguments)], stderr=subprocess.PIPE, timeout=600, **options)


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def reports(self, *arguments, **options):
        done = call(*arguments, "--json", **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def report(self, *arguments, **options):
        (only,) = self.reports(*arguments, **options)
        return only

    def table(self, *arguments):
        """The last report, and the rows of the result file below its header."""
        output = self.folder / "values.tsv"
        report = self.reports(*arguments, "-o", output)[-1]
        return report, [line.split("\t") for line in output.read_text().splitlines()[1:]]

    def values(self, *arguments):
        report, rows = self.table(*arguments)
        return report, {row[0]: float(row[1]) for row in rows}

    def refused(self, status, arguments, *parts, **options):
        done = call(*arguments, **options)
        message = done.stderr.decode()
        self.assertEqual(done.returncode, status, message)
        self.assertTrue(message.startswith("hunch: "), message)
        for part in parts:
            self.assertIn(part, message)


def main(needs_data=False):
    if needs_data and not (DATA / "graphs").is_dir():
        print("skipped: HUNCH_DATA_DIR names no public graphs")
        sys.exit(SKIPPED)
    unittest.main()
