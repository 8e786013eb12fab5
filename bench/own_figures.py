"""Hunch against itself: threads, sizes, preparation and queues."""
import json

from harness import REAL, mean, median, output_of, percent, table

KERNELS = "pagerank hits bp labelprop communities bfs sssp sswp wcc scc color mst betweenness".split()
REDUCERS = "input-reduction input-reduction:lossless=1 vcombiner keepcompressed mdl sparsify kcore jaccard round-weights level-weights".split()


def scaling(bench):
    """Threads, size and memory"""
    def row(kernel):
        def arguments(name):
            # Plain rounds for bp, whose time to converge is no measure of its speed.
            extra = {"betweenness": ["--samples", 16], "bp": ["--rounds", 10]}.get(kernel, [])
            return [kernel, bench.graph(name), *bench.inputs(kernel, name), *extra]

        large = arguments("kron:19")
        two = bench.seconds(*large, repeat=3)
        one = bench.seconds(*large, "--threads", 1, repeat=3 if two < 0.3 else 1)
        held = (bench.peak_bytes(*large) - bench.peak_bytes("info", large[1])) / 2**19
        return [kernel, 1e3 * two, one / two, two / bench.seconds(*arguments("kron:16"), repeat=3), max(0.0, held)]

    table(["kernel", "kron:19, ms", "1 thread over 2", "kron:19 over kron:16 (8.5 times the edges)", "bytes a vertex beside the graph"], map(row, KERNELS))
    large = ["pagerank", bench.graph("kron:22"), "--error", 1e-4]
    table(["PageRank at 1e-4 on kron:22", "figure"], [
        ["1 thread over 2", median(bench.seconds(*large, "--threads", 1, repeat=1) / bench.seconds(*large, repeat=1) for _ in range(3))],
        ["bytes a vertex beside the graph", (bench.peak_bytes(*large) - bench.peak_bytes("info", large[1])) / 2**22]])


def deferring(bench):
    """Deferring, graph by graph"""
    def ratio(name):
        visits = [bench.report("pagerank", bench.graph(name), "--method", method, "--error", 1e-4)["edges_visited"] for method in ("graphguess:mode=deferred", "in-place")]
        return visits[0] / visits[1]

    ratios = list(map(ratio, REAL))
    table([*REAL, "geometric mean"], [[*ratios, mean(ratios)]])


def preparation(bench):
    """What a reducer costs"""
    def arguments(method, name):
        kernel = "sssp" if "weights" in method else "pagerank"
        return [kernel, bench.graph(name), *bench.inputs(kernel, name), "--method", method, "--rounds", 0]

    def prepare(method, name, repeat=1):
        return bench.report(*arguments(method, name), "--repeat", repeat)["seconds"]["prepare"]

    table(["reducer", "kron:19 over kron:16 (8.5 times the edges)"], ([f"`{method}`", prepare(method, "kron:19") / prepare(method, "kron:16", 3)] for method in REDUCERS))
    large = bench.graph("kron:22")
    trace = bench.work / "trace.tsv"
    bench.report("pagerank", large, "--method", "sync", "--rounds", 3, "--trace", trace)
    ends = [float(line.split("\t")[2]) for line in trace.read_text().splitlines()[1:]]
    held = bench.peak_bytes("info", large)
    table(["on kron:22", "synchronous rounds' time", "more memory, in graphs"],
          ([f"`{method}`", 2 * prepare(method, "kron:22") / (ends[2] - ends[0]), bench.peak_bytes(*arguments(method, "kron:22")) / held - 1] for method in ("input-reduction", "vcombiner")))


def library_calls(bench):
    """Library calls"""
    graphs = map(bench.graph, ("kron:22", "kron:20", "NY"))
    runs = json.loads(output_of(bench.build / "bench" / "library_calls", *graphs, "--benchmark_format=json"))["benchmarks"]
    found = {"/".join(run["name"].split("/")[:2]): run for run in runs}
    ratio = lambda over, under, key="real_time": found[over][key] / found[under][key]
    table(["what", "figure"], [
        ["a round on 30% of kron:22's edges, over a full one", ratio("round/sampled", "round/full")],
        ["`sssp` from 100 sources on NY: exact, over one lossless reduction and its runs", ratio("sources/exact", "sources/lossless")],
        ["kron:20, batches of 0.1%: rebuild and solve at 1e-4, over update and query", ratio("ranks/build", "ranks/update")],
        ["that for batches of 100", ratio("ranks/build", "ranks/few")],
        ["that for 100 between vertices drawn evenly", ratio("ranks/build", "ranks/scattered")],
        ["millions of updates a second, in batches of 100,000", found["edges/update"]["items_per_second"] / 1e6],
        ["that over the static builder's edges a second", ratio("edges/update", "edges/build", "items_per_second")]])


def queues(bench):
    """Queues"""
    names = "buckets snug multiqueue stealing spray strict".split()

    def timed(name):
        """The queues take turns, so that a drift in the machine's speed bears on all."""
        run = ["sssp", bench.graph(name), *bench.inputs("sssp", name), "--repeat", 3, "--queue"]
        turns = [[bench.report(*run, queue) for queue in names] for _ in range(9 if name == "NY" else 3)]
        return [[1e3 * median(report["seconds"]["run"] for report in reports), percent(reports[0]["tasks"]["wasted"] / reports[0]["tasks"]["total"])]
                for reports in zip(*turns)]

    table(["queue", "NY, ms", "wasted", "kron:20, ms", "wasted"],
          ([f"`{queue}`", *roads, *kron] for queue, roads, kron in zip(names, timed("NY"), timed("kron:20"))))

    def simulated(name):
        lines = output_of(bench.build / "bench" / "queue_study", bench.graph(name), bench.sources(name)[0][1]).splitlines()
        return {(queue, workers): [f"{int(wasted):,}", f"{int(failed):,}"] for queue, workers, _, wasted, failed in map(str.split, lines)}

    graphs = "NY", "kron:18", "cities"
    studies = list(map(simulated, graphs))
    table(["simulated queue", "workers", *(f"{name}: {what}" for name in graphs for what in ("wasted", "failed claims"))],
          ([f"`{queue}`", workers, *(count for study in studies for count in study[queue, workers])] for queue in names for workers in ("2", "8", "64")))


def choice(bench):
    """The choice of a method"""
    errors = {"pagerank": (0.05, 1e-6), "hits": (0.05, 1e-6), "sssp": (0.1, 0), "betweenness": (0.1, 0.02)}
    # The section `winners` tries the lossy methods.
    rivals = {"pagerank": ["exact", "sync", "in-place", "graphguess:mode=deferred", "input-reduction:lossless=1"], "hits": ["exact", "sync"],
              "sssp": ["exact", "frontier", "input-reduction:lossless=1"], "betweenness": ["exact"]}

    def overhead(kernel, name, error):
        run = [kernel, bench.graph(name), *bench.inputs(kernel, name), "--error", error, "--method"]
        slow = (kernel, name) in (("hits", "NY"), ("betweenness", "NY"))
        best = min(rivals[kernel], key=lambda method: bench.seconds(*run, method, repeat=1))
        return median(bench.seconds(*run, "auto", repeat=1 if slow else 3) / bench.seconds(*run, best, repeat=1 if slow else 3) for _ in range(1 if slow else 3))

    found = ((kernel, [overhead(kernel, name, error) for name in REAL for error in errors[kernel]]) for kernel in errors)
    table(["kernel", "`auto` over the best fixed method: geometric mean", "worst"], ([kernel, mean(ratios), max(ratios)] for kernel, ratios in found))


def looser(bench):
    """What a larger error buys"""
    def gain(kernel, name, error):
        run = [kernel, bench.graph(name), *bench.inputs(kernel, name)]
        return bench.seconds(*run, repeat=1 if kernel == "betweenness" else 9) / bench.seconds(*run, "--error", error, repeat=9)

    cases = [("pagerank", 0.05, list(REAL)), ("betweenness", 0.01, ["soc-Epinions1"]), ("betweenness", 0.01, ["cit-HepPh"]),
             ("sssp", 0.1, ["ego-twitter", "NY", "kron:18"]), ("mst", 0.1, ["ego-twitter", "NY", "kron:18"])]
    table(["kernel", "error", "graphs", "speed over the default accuracy"],
          ([kernel, error, "all eight real" if len(graphs) == 8 else ", ".join(graphs), mean(gain(kernel, name, error) for name in graphs)] for kernel, error, graphs in cases))


def largest(bench):
    """kron:25"""
    path = bench.work / "kron25.hunch"
    making = bench.peak_bytes("generate", "kron:25", "-o", path)
    report = bench.report("pagerank", path, "--error", 1e-4)
    edges = report["graph"]["edges"]
    table(["what", "figure"], [["edges", f"{edges:,}"], ["generating and writing: peak GiB", making / 2**30], ["that in bytes an edge", making / edges],
                               ["the file, with weights: bytes an edge", path.stat().st_size / edges], ["opening it, seconds", report["seconds"]["load"]],
                               ["PageRank, seconds", report["seconds"]["run"]], ["its certified bound", report["guarantee"]["bound"]]])
    path.unlink()
