"""Starts hunch-mpi for the end-to-end tests, on shared memory and loopback alone."""
import json
import os
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "cli"))
from program import DATA, SKIPPED, ProgramTest, call, main

__all__ = ["ALL_SIZES", "DATA", "LAUNCHER", "MPI_PROGRAM", "SKIPPED", "TIMEOUT", "RanksTest", "call", "command", "main"]

MPI_PROGRAM = os.environ["HUNCH_MPI_PROGRAM"]
BATCH = os.environ["HUNCH_MPI_BATCH"]
LAUNCHER = os.environ["HUNCH_MPIRUN"]
ALL_SIZES = 1, 2, 3, 4
TIMEOUT = 900


def command(ranks, *arguments, program=MPI_PROGRAM):
    return [LAUNCHER, "-n", str(ranks), program, *map(str, arguments)]


class RanksTest(ProgramTest):
    """`report` and `table` run the one-machine program, as in the other tests."""

    def launch(self, ranks, *arguments, **options):
        return subprocess.run(command(ranks, *arguments, **options), capture_output=True, text=True, timeout=TIMEOUT,
                              stdin=subprocess.DEVNULL, check=False)

    def batch(self, ranks, commands):
        """For each command: its status, and its report or else its one message."""
        listed = self.file("commands", "".join("\t".join(map(str, [*one, "--json"])) + "\n" for one in commands))
        done = self.launch(ranks, listed, program=BATCH)
        self.assertEqual(done.returncode, 0, done.stderr)
        messages = iter(done.stderr.splitlines())
        found, report = [], None
        for line in done.stdout.splitlines():
            if line.startswith("status "):
                status = int(line.split()[1])
                found.append((status, next(messages) if status else report))
            else:
                report = json.loads(line)
        self.assertEqual((len(found), list(messages)), (len(commands), []))
        return found

    def outputs(self, ranks, commands, suffix="tsv"):
        """For each command: its report, and the path of its values."""
        paths = [self.folder / f"values-{index}.{suffix}" for index in range(len(commands))]
        found = self.batch(ranks, [[*one, "-o", path] for one, path in zip(commands, paths)])
        for one, (status, report) in zip(commands, found):
            self.assertEqual(status, 0, (one, report))
            self.assertEqual(report["ranks"], ranks)
        return [(report, path) for (_, report), path in zip(found, paths)]
