"""The engine: a user's kernels against ours, ours against the first release, and compile times."""

import json
from pathlib import Path

from harness import Bench, mean, median, output_of, table

ROOT = Path(__file__).resolve().parent.parent
GRAPHS = ["cnr-2000", "ego-twitter", "com-dblp", "soc-Epinions1", "cit-HepPh", "wiki-Vote", "NY", "FLA"]
LIMITS = {"hits": ["--rounds", 30], "bp": ["--rounds", 5], "betweenness": ["--samples", 16]}


def own_kernels(bench: Bench) -> None:
    """A user's kernels: their time over that of the built-in ones"""
    print(output_of(bench.build / "bench/own_kernels", *map(bench.graph, [*GRAPHS, "kron:20"])))


def first_release(bench: Bench) -> None:
    """Our time over that of the first release"""
    if bench.first is None:
        return
    graphs = ["ego-twitter", "soc-Epinions1", "NY"]
    kernels = "pagerank hits bp labelprop communities bfs sssp sswp astar wcc scc color mst betweenness"
    rows = []
    for kernel in kernels.split():
        ratios = [paired(bench, kernel, name) for name in graphs]
        rows.append([kernel, *ratios, mean(ratios)])
    table(["kernel", *graphs, "geometric mean"], rows)


def paired(bench: Bench, kernel: str, name: str) -> float:
    ends = [vertex for _, vertex in bench.sources(name, 2)]
    inputs = ["--source", ends[0], "--target", ends[1]] if kernel == "astar" else bench.inputs(kernel, name)
    arguments = [kernel, bench.graph(name), *inputs, *LIMITS.get(kernel, [])]
    repeat = max(1, min(15, int(0.15 / bench.seconds(*arguments, repeat=1))))
    ratios = []
    for _ in range(5 if repeat > 1 else 3):
        before = output_of(bench.first / "build/release/hunch", *arguments, "--repeat", repeat, "--json")
        ratios.append(bench.seconds(*arguments, repeat=repeat) / json.loads(before)["seconds"]["run"])
    return median(ratios)


def compile_time(bench: Bench) -> None:
    """Compiling the ten-line program with -O2 -fopenmp"""
    plain = bench.work / "plain.cpp"
    plain.write_text("#include <algorithm>\n#include <string>\n#include <vector>\nint main() {}\n")
    program = ROOT / "examples/pagerank.cpp"
    thin = bench.work / "thin.cpp"
    thin.write_text(program.read_text().replace("hunch/hunch.hpp", "hunch/compiled.hpp"))
    cases = {
        "only `<vector>`, `<string>` and `<algorithm>`": [plain],
        "header-only": [program, "-I", ROOT / "include"],
        "with `hunch::compiled`": [program, "-I", ROOT / "include", "-DHUNCH_COMPILED"],
        "with `hunch::compiled` and its thin header": [thin, "-I", ROOT / "include", "-DHUNCH_COMPILED"],
    }
    rows = []
    for name, arguments in cases.items():
        used = bench.work / "used.txt"
        timer = ["/usr/bin/time", "-f", "%U %S %M", "-o", used]
        output_of(*timer, "g++", "-std=c++20", "-O2", "-fopenmp", "-c", "-o", bench.work / "timed.o", *arguments)
        user, system, peak = map(float, used.read_text().split())
        rows.append([name, user + system, peak / 1024])
    table(["what", "seconds", "peak MB"], rows)
