"""Many vectors in one sweep, against one at a time."""

import random
from collections.abc import Iterator

from harness import REAL, Bench, mean, table
from measures import module

SOURCES = 256
SINGLES = 64


def rows(bench: Bench) -> Iterator[tuple[str, float, float]]:
    """Both sides run in this process, so that neither pays for fresh memory at each source."""
    hunch = module("hunch")
    for name in REAL:
        graph = hunch.read_graph(bench.graph(name), weighted=False)
        sources = random.Random(1).sample(list(graph.names), SOURCES)
        asked = {"error": 1e-4, "top": 10, "threads": 2}
        alone = [hunch.pagerank(graph, source=source, **asked) for source in sources[:SINGLES]]
        together = hunch.ppr(graph, sources, **asked)
        for source, single in zip(sources, alone, strict=False):
            if any(abs(single[vertex] - score) > 2e-4 for vertex, score in together[source].items()):
                raise SystemExit(f"the answers differ from {source} on {name}")
        yield name, 1e3 * sum(run.stats.seconds.run for run in alone) / SINGLES, 1e3 * together.stats.seconds.run / SOURCES


def lanes(bench: Bench) -> None:
    """Many vectors in one sweep"""
    found = [(name, alone, together, alone / together) for name, alone, together in rows(bench)]
    table(["graph", "`pagerank --source`, ms", "`ppr`, ms for each source", "ratio"],
          [*found, ["geometric mean", "", "", mean(row[3] for row in found)]])
