"""Whatever befalls one rank, all of them end, and the output is whole or as it was."""
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

from ranks import TIMEOUT, RanksTest, command, main

ENDLESS = ["pagerank", "grid:100", "--method", "sync", "--rounds", 10**12]


def running_ranks(launcher):
    """The launcher's children by their ranks, once each catches SIGUSR1: its run has then begun."""
    found = {}
    for children in Path(f"/proc/{launcher.pid}/task").glob("*/children"):
        for child in children.read_text().split():
            caught = Path(f"/proc/{child}/status").read_text().split("SigCgt:")[1].split()[0]
            settings = Path(f"/proc/{child}/environ").read_bytes().split(b"OMPI_COMM_WORLD_RANK=")
            if int(caught, 16) >> (signal.SIGUSR1 - 1) & 1 and len(settings) > 1:
                found[int(settings[1].split(b"\0")[0])] = int(child)
    return found


class Faults(RanksTest):
    def setUp(self):
        super().setUp()
        self.output = self.file("values.tsv", "old")

    def wait_until(self, condition):
        end = time.monotonic() + TIMEOUT
        while not condition():
            self.assertLess(time.monotonic(), end)
            time.sleep(0.002)

    def start(self, arguments):
        launcher = subprocess.Popen(command(3, *arguments, "-o", self.output, "--json"), text=True,
                                    stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(launcher.communicate)
        self.addCleanup(launcher.terminate)
        self.wait_until(lambda: launcher.poll() is not None or len(running_ranks(launcher)) == 3)
        return launcher, running_ranks(launcher)

    def left_as_it_was(self, launcher):
        message = launcher.communicate(timeout=TIMEOUT)[1]
        self.assertNotEqual(launcher.returncode, 0)
        self.assertEqual([path.read_text() for path in self.folder.iterdir()], ["old"])
        return message

    def stopped_with_a_bound(self, launcher):
        report = json.loads(launcher.communicate(timeout=TIMEOUT)[0])
        self.assertEqual(report["guarantee"]["kind"], "certified")
        self.assertLess(report["rounds"], 10**12)
        self.assertEqual(len(self.output.read_text().splitlines()), 10001)

    def test_a_bad_line_gives_one_message_and_status_1(self):
        graph = self.file("graph.txt", "1 2\n" * 5000 + "3\n" + "1 2\n" * 10)
        done = self.launch(4, "wcc", graph, "-o", self.output)
        self.assertEqual((done.returncode, done.stdout, len(done.stderr.splitlines())), (1, "", 1), done.stderr)
        self.assertTrue(done.stderr.startswith(f"hunch: {graph}:5001: found 1 field"), done.stderr)
        self.assertEqual(self.output.read_text(), "old")

    def test_the_help_is_printed_once(self):
        done = self.launch(2, "--help")
        self.assertEqual((done.returncode, done.stdout.count("Usage: hunch-mpi"), done.stdout.count("scc")), (0, 1, 0))

    def test_an_interrupt_of_one_rank_stops_them_all(self):
        launcher, ranks = self.start(ENDLESS)
        os.kill(ranks[2], signal.SIGINT)
        self.stopped_with_a_bound(launcher)
        self.assertEqual(launcher.returncode, 0)

    def test_the_launcher_passes_sigusr1_on(self):
        launcher, _ = self.start(ENDLESS)
        launcher.send_signal(signal.SIGUSR1)
        self.stopped_with_a_bound(launcher)

    def test_ctrl_c_at_the_launcher(self):
        launcher, _ = self.start(ENDLESS)
        launcher.send_signal(signal.SIGINT)
        self.left_as_it_was(launcher)

    def test_a_killed_rank(self):
        launcher, ranks = self.start(ENDLESS)
        os.kill(ranks[1], signal.SIGKILL)
        self.left_as_it_was(launcher)

    def test_the_writing_rank_is_killed(self):
        launcher, ranks = self.start(["pagerank", "grid:600", *ENDLESS[2:]])
        os.kill(ranks[0], signal.SIGINT)
        self.wait_until(lambda: len(list(self.folder.iterdir())) > 1 or launcher.poll() is not None)
        if launcher.poll() is None:
            os.kill(ranks[0], signal.SIGKILL)
        launcher.communicate(timeout=TIMEOUT)
        self.assertEqual(list(self.folder.iterdir()), [self.output])
        self.assertIn(len(self.output.read_text().splitlines()), (1, 360001))

    def test_a_full_disk(self):
        launcher, ranks = self.start(ENDLESS)
        resource.prlimit(ranks[0], resource.RLIMIT_FSIZE, (50000, 50000))
        os.kill(ranks[0], signal.SIGINT)
        message = self.left_as_it_was(launcher)
        self.assertEqual((launcher.returncode, message), (1, f"hunch: {self.output}: cannot be written: File too large\n"))
        done = self.launch(2, "wcc", "grid:400", "-o", "/dev/full")
        self.assertEqual((done.returncode, done.stderr), (1, "hunch: /dev/full: cannot be written: No space left on device\n"))


main()
