"""One run over TCP, between two network namespaces that have a cable between them and no other."""
import json
import os
import shutil
import subprocess
import sys

from ranks import MPI_PROGRAM, SKIPPED, TIMEOUT, RanksTest, main

HOSTS = {"192.0.2.1": f"hunch-{os.getpid()}-a", "192.0.2.2": f"hunch-{os.getpid()}-b"}
FIRST, SECOND = HOSTS.values()


def ip(*arguments):
    return subprocess.run(["ip", *arguments], check=True, capture_output=True, text=True).stdout


def connect():
    for namespace in HOSTS.values():
        ip("netns", "add", namespace)
    ip("-n", FIRST, "link", "add", "cable", "type", "veth", "peer", "name", "cable", "netns", SECOND)
    for address, namespace in HOSTS.items():
        ip("-n", namespace, "address", "add", f"{address}/24", "dev", "cable")
        for device in "lo", "cable":
            ip("-n", namespace, "link", "set", device, "up")


class Network(RanksTest):
    def test_pagerank_across_the_cable(self):
        # In place of ssh. The second host has its own name and temporary folder, as a machine would.
        (self.folder / "second").mkdir()
        agent = self.file("agent", f'#!/bin/sh\nshift\nexport TMPDIR={self.folder}/second\n'
                                   f'exec ip netns exec {SECOND} unshare --uts sh -c "hostname second; $*"\n')
        agent.chmod(0o700)
        settings = {"plm_rsh_agent": agent, "pml": "ob1", "btl": "self,tcp", "osc": "pt2pt", "mpi_yield_when_idle": 1,
                    "btl_tcp_if_include": "cable", "oob_tcp_if_include": "cable"}
        arguments = ["pagerank", "kron:14", "--error", "1e-9"]
        done = subprocess.run(
            ["ip", "netns", "exec", FIRST, "mpirun", "--allow-run-as-root", "--bind-to", "none", "--host", ",".join(HOSTS),
             *(str(word) for setting in settings.items() for word in ("--mca", *setting)),
             MPI_PROGRAM, *arguments, "--threads", "1", "--json", "-o", self.folder / "ranks.tsv"],
            capture_output=True, text=True, timeout=TIMEOUT, stdin=subprocess.DEVNULL, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        report = json.loads(done.stdout)
        alone, expected = self.values(*arguments)
        found = dict(line.split() for line in (self.folder / "ranks.tsv").read_text().splitlines()[1:])
        self.assertEqual((report["ranks"], list(found)), (2, list(expected)))
        self.assertLessEqual(sum(abs(float(found[name]) - rank) for name, rank in expected.items()),
                             report["guarantee"]["bound"] + alone["guarantee"]["bound"])
        counts = json.loads(ip("-n", FIRST, "-json", "-stats", "link", "show", "cable"))[0]["stats64"]
        self.assertGreater(report["bytes_sent"], 100000)
        self.assertGreater(counts["rx"]["bytes"] + counts["tx"]["bytes"], report["bytes_sent"])


try:
    try:
        connect()
    except (OSError, subprocess.CalledProcessError) as error:
        print("skipped: no network namespaces can be made here:", getattr(error, "stderr", error))
        sys.exit(SKIPPED)
    main()
finally:
    for name in HOSTS.values() if shutil.which("ip") else ():
        subprocess.run(["ip", "netns", "delete", name], capture_output=True, check=False)
