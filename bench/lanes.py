"""Many vectors in one sweep, against one at a time."""

import random
from collections.abc import Iterator

from harness import REAL, Bench, mean, table

SOURCES = 256
SINGLES = 32


def rows(bench: Bench) -> Iterator[tuple[str, float, float]]:
    for name in REAL:
        sources = random.Random(1).sample([row[0] for row in bench.names(name)], SOURCES)
        (listed := bench.work / "sources.txt").write_text("\n".join(sources))
        asked = [bench.graph(name), "--error", 1e-4, "--top", 10]
        alone = sum(bench.seconds("pagerank", *asked, "--source", source, repeat=3) for source in sources[:SINGLES]) / SINGLES
        yield name, 1e3 * alone, 1e3 * bench.seconds("ppr", *asked, "--from", listed, repeat=1) / SOURCES


def lanes(bench: Bench) -> None:
    """Many vectors in one sweep"""
    found = [[name, alone, together, alone / together] for name, alone, together in rows(bench)]
    table(["graph", "`pagerank --source`, ms", "`ppr`, ms for each source", "ratio"],
          [*found, ["geometric mean", "", "", mean(row[3] for row in found)]])
