"""The figures of docs/streams.md: a batch's cost against a fresh run's."""

import json
from collections.abc import Iterator

from harness import Bench, output_of, table

KERNELS = ("bfs", "sssp", "sswp", "wcc")


def study(bench: Bench, kernel: str, graph: str, kind: str, *cases: str) -> list[dict[str, float]]:
    output = output_of(bench.build / "bench" / "stream_study", kernel, bench.graph(graph), kind, *cases)
    return [json.loads(line) for line in output.splitlines()]


def small_batches(bench: Bench) -> Iterator[list[object]]:
    runs = [(kernel, graph, "mixed", "100:500") for graph in ("kron:22", "web:22", "cnr-2000", "com-dblp") for kernel in KERNELS]
    for kernel, graph, kind, case in [*runs, ("sssp", "NY", "weights", "1:2000")]:
        (found,) = study(bench, kernel, graph, kind, case)
        fresh = found["fresh_ms"]
        yield [f"`{kernel}` on {graph}", fresh, found["median_ms"], found["p99_ms"], fresh / found["median_ms"], fresh / found["mean_ms"]]


def repairs(bench: Bench) -> None:
    """Streams that repair their answers"""
    table(["run", "fresh, ms", "median batch, ms", "99th percentile, ms", "gain at the median", "gain on the mean"], small_batches(bench))
    sizes = ("1000:40", "3000:20", "10000:10", "100000:5")
    table(["run", *(f"{int(size.split(':')[0]):,}" for size in sizes)],
          ([f"`{kernel}` on {graph}", *(found["rebuilt_ms"] / found["mean_ms"] for found in study(bench, kernel, graph, "mixed", *sizes))]
           for graph in ("cnr-2000", "com-dblp") for kernel in KERNELS))
    (found,) = study(bench, "wcc", "com-dblp", "mixed", "1000:10000")
    table(["most MB in the first 5 million updates", "in the next 5 million"], [[found["early_mb"], found["late_mb"]]])
