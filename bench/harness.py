"""What the benchmark sections share: the graphs, the programs, and Markdown tables."""
import gzip
import json
import os
import re
import statistics
import subprocess
from pathlib import Path

REAL = {
    "cnr-2000": "cnr-2000.txt.gz", "ego-twitter": "ego-twitter.csv.gz", "com-dblp": "com-dblp.ungraph.txt.gz",
    "soc-Epinions1": "soc-Epinions1.txt.gz", "cit-HepPh": "cit-HepPh.txt.gz", "wiki-Vote": "wiki-Vote.txt",
    "email-Eu-core": "email-Eu-core.txt", "NY": "USA-road-d.NY.gr.gz",
}
OTHER = {"FLA": "road-FLA.pace.gr.xz", "cities": "TaleofTwoCities.map", "pubmed": "pubmed_edgelist.txt"}
mean = statistics.geometric_mean
median = statistics.median


def output_of(*command):
    environment = dict(os.environ, OMP_NUM_THREADS="2")
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout


def cell(value):
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def percent(share):
    return f"{100 * share:.1f}%"


def table(header, rows):
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
    print()


class Bench:
    def __init__(self, options):
        self.build, self.gap_folder, self.data, self.work = options.build, options.gap, options.data, options.work
        self.work.mkdir(parents=True, exist_ok=True)
        self.first, self.gve_folder, self.only = options.first, options.gve, options.only
        self.hubs = {}

    def reports(self, *arguments):
        return [json.loads(line) for line in output_of(self.build / "hunch", *arguments, "--json").splitlines()]

    def report(self, *arguments):
        return self.reports(*arguments)[-1]

    def seconds(self, *arguments, repeat=5):
        return self.report(*arguments, "--repeat", repeat)["seconds"]["run"]

    def peak_bytes(self, *arguments):
        # A process forked from this one would count our memory as its own.
        peak = self.work / "peak.txt"
        output_of("/usr/bin/time", "-f", "%M", "-o", peak, self.build / "hunch", *arguments)
        return 1024 * int(peak.read_text())

    def source_of(self, name):
        return name if ":" in name else self.data / "graphs" / {**REAL, **OTHER}[name]

    def graph(self, name, suffix="hunch"):
        """A real or generated graph in the work folder, converted at its first use."""
        path = self.work / f"{name.replace(':', '')}.{suffix}"
        if path.exists():
            return path
        if suffix != "hunch":
            self.report("convert", self.graph(name), "-o", path)
        elif name.endswith("-undirected"):
            self.report("convert", self.source_of(name.removesuffix("-undirected")), "--undirected", "--unweighted", "-o", path)
        elif name.endswith("-loopless"):
            with gzip.open(self.source_of(name.removesuffix("-loopless")), "rt") as lines:
                plain = self.work / "loopless.el"
                plain.write_text("".join(line for line in lines if line[0] != "#" and len(set(line.split())) == 2))
            self.report("convert", plain, "-o", path)
        else:
            self.report("convert", self.source_of(name), "-o", path)
        return path

    def names(self, name):
        """The vertices' names, in the order that GAP numbers them, with each one's component."""
        path = self.work / "names.tsv"
        self.report("scc", self.graph(name), "-o", path)
        return [line.split("\t") for line in path.read_text().splitlines()[1:]]

    def sources(self, name, count=1):
        """(number, name) of vertices spread evenly over the largest strong component."""
        if name not in self.hubs:
            rows = self.names(name)
            largest = statistics.mode(row[1] for row in rows)
            members = [(number, row[0]) for number, row in enumerate(rows) if row[1] == largest]
            self.hubs[name] = members[:: max(1, len(members) // 64)]
        members = self.hubs[name]
        return [members[(2 * index + 1) * len(members) // (2 * count)] for index in range(count)]

    def inputs(self, kernel, name):
        if kernel == "labelprop":
            path = self.work / "labels.txt"
            path.write_text("".join(f"{row[0]}\t{number // 20 % 3}\n" for number, row in enumerate(self.names(name)) if number % 20 == 0))
            return ["--labels", path]
        return ["--source", self.sources(name)[0][1]] if kernel in ("bfs", "sssp", "sswp") else []

    def gap(self, program, *arguments):
        return output_of(Path(self.gap_folder) / program, *arguments)

    def gap_seconds(self, program, *arguments):
        return median(map(float, re.findall(r"Trial Time: +(\S+)", self.gap(program, *arguments))))
