"""Hunch against GAP, igraph and NetworKit. Each figure is the peer's time over ours."""
import math
import re
import time

from harness import mean, median, output_of, table


def paired(theirs, ours, times):
    """The two in turn, so that a drift in the machine's speed bears on both."""
    pairs = [(theirs(), ours()) for _ in range(times)]
    return median(pair[0] for pair in pairs), median(pair[1] for pair in pairs), median(pair[0] / pair[1] for pair in pairs)


def gap_kernels(bench):
    """Other kernels against GAP"""
    if not bench.gap_folder:
        return

    def from_sources(kernel, name, *options):
        repeat, count = (1, 3) if name == "kron:22" else (7, 5)
        graph = bench.graph(name, "wsg" if kernel == "sssp" else "sg")
        return median(bench.gap_seconds(kernel, "-f", graph, "-r", number, "-n", repeat, *options)
                      / bench.seconds(kernel, bench.graph(name), "--source", source, repeat=repeat)
                      for number, source in bench.sources(name, count))

    def sssp(name):
        deltas = {"kron:22": [1, 2, 4], "NY": [2000, 5000, 10000, 20000, 50000]}.get(name, [1, 2, 4, 8, 16, 32])
        trial = ["-f", bench.graph(name, "wsg"), "-r", bench.sources(name)[0][0], "-n", 1 if name == "kron:22" else 9]
        return from_sources("sssp", name, "-d", min(deltas, key=lambda delta: bench.gap_seconds("sssp", *trial, "-d", delta)))

    def wcc(name):
        return paired(lambda: bench.gap_seconds("cc", "-f", bench.graph(name, "sg"), "-n", 7), lambda: bench.seconds("wcc", bench.graph(name), repeat=7), 3)[2]

    def betweenness(name):
        name = name.replace("22", "20")
        log = bench.gap("bc", "-f", bench.graph(name, "sg"), "-i", 64, "-n", 1, "-l")
        names = bench.names(name)
        sources = ",".join(names[int(number)][0] for number in re.findall(r"Source:? +(\d+)", log))
        return float(re.search(r"Trial Time: +(\S+)", log)[1]) / bench.seconds("betweenness", bench.graph(name), "--sources", sources, repeat=1)

    graphs = "kron:22", "ego-twitter", "NY"
    jobs = {"sssp": sssp, "bfs": lambda name: from_sources("bfs", name), "wcc": wcc, "betweenness, 64 sources": betweenness}
    ratios = ((kernel, [job(name) for name in graphs]) for kernel, job in jobs.items())
    table(["kernel", *graphs, "geometric mean"], ([kernel, *found, mean(found)] for kernel, found in ratios))


def igraph(bench):
    """Against igraph"""
    peer = bench.build / "bench" / "igraph_peer"
    if not peer.exists():
        return

    def digest(job, command):
        """As igraph_peer sums up its answer."""
        report = bench.report(*command, "-o", path := bench.work / "answer.tsv")
        if job in ("wcc", "scc", "mst", "pair"):
            return report[{"mst": "weight", "pair": "distance"}.get(job, "components")] or 0
        values = [float(line.split("\t")[1]) for line in path.read_text().splitlines()[1:]]
        return sum(filter(math.isfinite, values)) if job in ("bfs", "sssp", "sswp") else max(values) / sum(values)

    def ratios(name, jobs):
        source = bench.sources(name)[0][1]
        theirs = {job: rest for job, *rest in map(str.split, output_of(peer, bench.graph(name), source, *jobs).splitlines())}
        # PRPACK stops at 1e-10 and ARPACK at the rounding floor. These graphs have no coordinates to guide astar.
        special = {"pagerank": ["--error", 1e-10], "hits": ["--error", 1e-10], "personalised": ["--source", source, "--error", 1e-10],
                   "pair": ["--source", source, "--target", theirs["target"][0]]}
        for job in jobs:
            command = [{"personalised": "pagerank", "pair": "astar"}.get(job, job), bench.graph(name), *(special.get(job) or bench.inputs(job, name))]
            seconds, answer = map(float, theirs[job])
            if job not in ("color", "communities") and not math.isclose(ours := digest(job, command), answer, rel_tol=1e-5):
                raise RuntimeError(f"{job} on {name}: igraph's answer comes to {answer}, and ours to {ours}")
            yield seconds / bench.seconds(*command, repeat=3)

    jobs = "pagerank personalised hits communities bfs sssp sswp pair wcc scc color mst".split()
    graphs = "kron:18", "ego-twitter", "NY"
    columns = [list(ratios(name, jobs)) for name in graphs]
    table(["kernel", *graphs, "geometric mean"], ([job, *found, mean(found)] for job, *found in zip(jobs, *columns)))
    table(["job", "figure"], [["exact betweenness on wiki-Vote, ratio", *ratios("wiki-Vote", ["betweenness"])]])


def networkit(bench):
    """Against NetworKit"""
    try:
        import networkit as peer
    except ImportError:
        return
    peer.setNumberOfThreads(2)

    def seconds(make):
        def once():
            start = time.perf_counter()
            make().run()
            return time.perf_counter() - start
        return median(once() for _ in range(3))

    def ratios(name):
        directed = bench.report("info", bench.graph(name))["graph"]["directed"]
        rows = [line.split() for line in bench.graph(name, "mtx").read_text().splitlines()[1:]]
        weighted = peer.Graph(int(rows[0][0]), weighted=True, directed=directed)
        for source, target, weight in rows[1:]:
            weighted.addEdge(int(source) - 1, int(target) - 1, float(weight))
        plain = peer.graphtools.toUnweighted(weighted)
        number, source = bench.sources(name)[0]

        def ranks():
            # The step that promises an L1 error of 1e-4.
            made = peer.centrality.PageRank(plain, 0.85, 1.76e-5, distributeSinks=peer.centrality.SinkHandling.DistributeSinks)
            made.norm = peer.centrality.Norm.L1_NORM
            return made

        components = peer.components.WeaklyConnectedComponents if directed else peer.components.ParallelConnectedComponents
        jobs = [(ranks, ["pagerank", "--error", 1e-4]), (lambda: peer.distance.BFS(plain, number, False), ["bfs", "--source", source]),
                (lambda: peer.distance.Dijkstra(weighted, number, False), ["sssp", "--source", source]), (lambda: components(plain), ["wcc"]),
                (lambda: peer.centrality.KadabraBetweenness(plain, 0.05, 0.05), ["betweenness", "--error", 0.05])]
        # Its KADABRA takes no directed graph.
        return ["" if directed and kernel == "betweenness" else seconds(make) / bench.seconds(kernel, bench.graph(name), *options, repeat=3)
                for make, (kernel, *options) in jobs]

    graphs = "kron:17", "ego-twitter"
    jobs = "pagerank, error 1e-4", "bfs", "sssp", "wcc", "betweenness, error 0.05"
    table(["kernel", *graphs], zip(jobs, *map(ratios, graphs)))


def loading(bench):
    """Loading"""
    large, small = bench.graph("kron:21", "el"), bench.work / "tenth.el"
    edges = bench.report("info", large)["graph"]["edges"]
    with open(large) as lines:
        small.write_text("".join(line for _, line in zip(range(edges // 10), lines)))
    huge_ids = bench.work / "huge-ids.txt"
    huge_ids.write_text("".join(f"{4 * 10**18 + 7 * index} {4 * 10**18 - index}\n" for index in range(6)))

    def load(path):
        return median(bench.report("info", path)["seconds"]["load"] for _ in range(3))

    text = load(large)
    rows = [[f"{edges:,} edges of text, seconds", text], ["that over a tenth of the edges", text / load(small)],
            ["peak memory, bytes an edge (the file has %.1f)" % (large.stat().st_size / edges), bench.peak_bytes("info", large) / edges],
            ["six edges with ids near 4e18, peak MB", bench.peak_bytes("info", huge_ids) / 1e6]]
    if bench.gap_folder:
        def gap_load(path):
            return sum(map(float, re.findall(r"(?:Read|Build) Time: +(\S+)", bench.gap("bfs", "-f", path, "-n", 1))))

        for suffix in "hunch", "sg":
            bench.report("convert", large, "-o", bench.work / f"loaded.{suffix}")
        rows.append(["GAP's read and build of the text, over ours", gap_load(large) / text])
        rows.append(["GAP's read of .sg, over our checked open of .hunch", median(gap_load(bench.work / "loaded.sg") for _ in range(3)) / load(bench.work / "loaded.hunch")])
    table(["what", "figure"], rows)
