"""The figures of docs/methods/hierarchy.md."""

import random
from collections.abc import Iterator

from harness import Bench, median, table

PAIRS = 100_000
SOURCES = 1000


def rows(bench: Bench) -> Iterator[list[object]]:
    def seconds(*arguments: object) -> float:
        return float(bench.report(*arguments)["seconds"]["run"])

    for name, job in (
        ("NY", "closeness --error 0.05"),
        ("NY", "closeness --weighted --error 0.05"),
        ("FLA", "closeness --error 0.05"),
        ("NY", "betweenness --weighted --error 0.05"),
        ("com-dblp", "closeness --error 0.05"),
    ):
        plain, ours = (seconds(*job.split(), bench.graph(name), "--method", method) for method in ("exact", "auto"))
        yield [f"`{job}`", name, plain, ours, plain / ours]

    roads, names, numbers = bench.graph("NY"), [row[0] for row in bench.names("NY")], random.Random(1)
    (listed := bench.work / "sources.txt").write_text("\n".join(numbers.sample(names, SOURCES)))
    square = ["distances", roads, "--from", listed, "--to", listed]
    plain, ours = seconds(*square, "--method", "exact"), seconds(*square)
    yield ["`distances`, 1,000 by 1,000", "NY", plain, ours, plain / ours]
    plain, ours = plain * len(names) / SOURCES, seconds("closeness", roads, "--weighted")
    yield ["`closeness --weighted`; plain is estimated from that table", "NY", plain, ours, plain / ours]

    pairs = [numbers.sample(names, 2) for _ in range(PAIRS)]
    (listed := bench.work / "pairs.txt").write_text("".join(f"{source} {target}\n" for source, target in pairs))
    each = median(seconds("astar", roads, "--source", source, "--target", target) for source, target in pairs[:51])
    plain, ours = each * PAIRS, seconds("distances", roads, "--pairs", listed)
    yield ["`distances`, 100,000 pairs; plain is estimated from `astar`", "NY", plain, ours, plain / ours]


def hierarchy(bench: Bench) -> None:
    """Contraction hierarchies"""
    table(["command", "graph", "plain, s", "`auto`, s", "ratio"], rows(bench))
