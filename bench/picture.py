"""The README's picture: time against the error asked for, with the peers marked."""

import random
from dataclasses import dataclass
from functools import partial
from typing import Any

from harness import Bench, median, table
from measures import edges_of, igraph_of, module, timed

SAMPLE = 256
BLUE, GREY = "#0b62c4", "#57606a"


@dataclass
class Panel:
    title: str
    errors: list[float]
    """The last is 0 where there is an exact answer."""
    lines: dict[str, list[float]]
    """Seconds at each error, ours first."""
    exact_peers: dict[str, float]


def ours(bench: Bench, kernel: str, name: str, errors: list[float]) -> list[float]:
    run = partial(bench.seconds, kernel, bench.graph(name))
    return [run("--error", error, repeat=3) if error else run(repeat=1) for error in errors]


def pagerank_panel(bench: Bench) -> Panel:
    errors, name = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5], "com-dblp"

    def turn(error: float) -> tuple[float, float]:
        # GAP stops at the step that gives the same promise.
        peer = bench.gap_seconds("pr", "-f", bench.graph(name, "sg"), "-i", 1000, "-t", error * 0.15 / 0.85, "-n", 5)
        return bench.seconds("pagerank", bench.graph(name), "--error", error), peer

    pairs = [[turn(error) for _ in range(3)] for error in errors]
    lines = {
        who: [median(pair[side] for pair in turns) for turns in pairs] for side, who in enumerate(("Hunch", "GAP"))
    }
    graph = igraph_of(bench, name, False)[0]
    return Panel(f"PageRank, {name}", errors, lines, {"igraph": median(timed(graph.pagerank)[0] for _ in range(3))})


def closeness_panel(bench: Bench) -> Panel:
    errors, name = [0.2, 0.1, 0.05, 0.02, 0], "soc-Epinions1"
    graph = igraph_of(bench, name, False)[0]
    some = random.Random(1).sample(range(graph.vcount()), SAMPLE)
    peer = timed(partial(graph.closeness, some, mode="in"))[0] * graph.vcount() / SAMPLE
    return Panel(f"Closeness, {name}", errors, {"Hunch": ours(bench, "closeness", name, errors)}, {"igraph*": peer})


def betweenness_panel(bench: Bench) -> Panel:
    errors, name = [0.03, 0.01, 0.003, 0.001, 0], "soc-Epinions1"
    sources = sorted(set(edges_of(bench, name, False)[2].tolist()))
    graph = igraph_of(bench, name, False)[0]
    seconds = {
        "GAP*": bench.gap_seconds("bc", "-f", bench.graph(name, "sg"), "-i", SAMPLE, "-n", 1),
        "igraph*": timed(partial(graph.betweenness, sources=random.Random(1).sample(sources, SAMPLE)))[0],
    }
    peers = {who: taken * len(sources) / SAMPLE for who, taken in seconds.items()}
    return Panel(f"Betweenness, {name}", errors, {"Hunch": ours(bench, "betweenness", name, errors)}, peers)


def triangles_panel(bench: Bench) -> Panel:
    errors, name = [0.1, 0.03, 0.01, 0.003, 0], "kron:20"
    peer = bench.gap_seconds("tc", "-f", bench.graph(name, "sg"), "-n", 1)
    return Panel(f"Triangles, {name}", errors, {"Hunch": ours(bench, "triangles", name, errors)}, {"GAP": peer})


def draw_panel(axes: Any, panel: Panel) -> None:
    places = range(len(panel.errors))
    for who, seconds in panel.lines.items():
        is_ours = who == "Hunch"
        color = BLUE if is_ours else GREY
        axes.plot(places, seconds, marker="o", markersize=4, color=color, linewidth=2.2 if is_ours else 1.2)
        offset, side = ((7, -7), "left") if is_ours else ((-4, 7), "right")
        axes.annotate(who, (2, seconds[2]), offset, textcoords="offset points", color=color, ha=side, va="center")
    slowest = max(panel.exact_peers.values())
    for who, taken in panel.exact_peers.items():
        axes.axhline(taken, color=GREY, linewidth=1.2, linestyle="--")
        offset = (0, 7 if taken == slowest else -8)
        axes.annotate(f"{who}, exact", (0, taken), offset, textcoords="offset points", color=GREY, va="center")
    axes.set(yscale="log", xlabel="error allowed")
    axes.set_title(panel.title, fontsize=10, loc="left", fontweight="bold")
    axes.set_xticks(
        places,
        [f"{error:g}".replace("0.0001", "1e-04").replace("e-0", "e-") if error else "exact" for error in panel.errors],
    )
    axes.set_ylim(min(panel.lines["Hunch"]) / 2, slowest * 3)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g} s" if value >= 1 else f"{1e3 * value:g} ms")
    axes.minorticks_off()
    axes.grid(axis="y", color="#e6e9ed")
    axes.spines[["top", "right"]].set_visible(False)


def draw(panels: list[Panel], path: Any) -> None:
    style = {"svg.fonttype": "none", "svg.hashsalt": "hunch", "font.size": 9}
    with module("matplotlib").rc_context(style):
        figure = module("matplotlib.figure").Figure(figsize=(10.5, 2.9), layout="constrained")
        for axes, panel in zip(figure.subplots(1, len(panels)), panels, strict=True):
            draw_panel(axes, panel)
        figure.supxlabel(
            f"Time on 2 cores, of which igraph uses one; lower is faster.  * estimated from {SAMPLE} sources",
            fontsize=8,
            color=GREY,
        )
        figure.savefig(path, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))


def picture(bench: Bench) -> None:
    """Time against error, drawn to trade-off.svg in the work folder"""
    if not bench.gap_folder:
        return
    panels = [make(bench) for make in (pagerank_panel, closeness_panel, betweenness_panel, triangles_panel)]
    for panel in panels:
        lines = {**panel.lines, **{who: [taken] * len(panel.errors) for who, taken in panel.exact_peers.items()}}
        table([panel.title, *map(str, panel.errors)], ([who, *seconds] for who, seconds in lines.items()))
    draw(panels, bench.work / "trade-off.svg")
