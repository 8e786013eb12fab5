"""Times the readers: each format at ten times the size, and plain edge lists against another build."""
import argparse
import json
import math
import random
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

Edge = tuple[int, int, float]
# Ids of one width, so that ten times the edges are ten times the bytes.
FIRST_ID = 1_000_000


def random_edges(count: int) -> tuple[range, list[Edge]]:
    rng = random.Random(1)
    vertices = range(FIRST_ID, FIRST_ID + count // 8)
    return vertices, [(rng.choice(vertices), rng.choice(vertices), rng.randrange(1, 999) / 8) for _ in range(count)]


def documents(count: int) -> Iterator[tuple[str, str]]:
    """A file's name and content for each format, with `count` edges."""
    vertices, edges = random_edges(count)

    def nodes(form: str) -> str:
        return "".join(form.format(vertex) for vertex in vertices)

    def links(form: str) -> str:
        return "".join(form.format(*edge) for edge in edges)

    yield "g.graphml", ('<graphml><key id="d0" for="edge" attr.name="weight"/><graph edgedefault="directed">'
                        + nodes('<node id="v{}"/>\n')
                        + links('<edge source="v{}" target="v{}"><data key="d0">{}</data></edge>\n') + "</graph></graphml>")
    yield "g.gexf", ("<gexf><graph>" + nodes('<node id="{0}" label="v{0}"/>')
                     + links('<edge source="{}" target="{}" weight="{}"/>') + "</graph></gexf>")
    yield "g.gml", "graph [\n" + nodes('node [ id {0} label "v{0}" ]\n') + links("edge [ source {} target {} weight {} ]\n") + "]"
    yield "g.net", f"*Vertices {len(vertices)}\n" + nodes('{0} "v{0}"\n') + "*Arcs\n" + links("{} {} {}\n")
    yield "g.json", json.dumps({"directed": True, "nodes": [{"id": f"v{vertex}"} for vertex in vertices],
                                "links": [{"source": f"v{u}", "target": f"v{v}", "weight": w} for u, v, w in edges]})
    yield "g.sif", links("v{}\tpp\tv{}\n")
    yield "g.lgl", links("# v{}\nv{} {}\n")
    yield "multiline.txt", "#\n# GMT \n#\n" + links("v{} 1\nv{} {{'weight': {}}}\n")
    yield "dictionaries.txt", links("v{} v{} {{'weight': {}}}\n")
    yield "edge-index.txt", links("{0} ") + "\n" + links("{1} ") + "\n"
    yield "out.dynamic", "% asym dynamic\n" + links("{} {} +1 {}\n")
    side, rng = math.isqrt(4 * count), random.Random(1)
    rows = [rng.choices("0001", k=side) for _ in range(side)]
    yield "matrix.csv", "".join(",".join(row) + "\n" for row in rows)
    yield "dense.mtx", f"%%MatrixMarket matrix array real general\n{side} {side}\n" + "".join("\n".join(row) + "\n" for row in rows)


def load(program: Path, path: Path) -> tuple[float, int]:
    """The seconds to load it, and the peak of the process in KiB."""
    done = subprocess.run(["time", "-f", "%M", program, "info", path, "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)["seconds"]["load"], int(done.stderr.split()[-1])


def median_ratio(pairs: list[tuple[float, float]]) -> float:
    return statistics.median(second / first for first, second in pairs)


def growth(program: Path, edges: int, repeat: int) -> None:
    print(f"| file | ms for {10 * edges:,} edges | time, times as much | memory, times as much |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for (name, short), (_, long) in zip(documents(edges), documents(10 * edges), strict=True):
            paths = Path(folder, "short-" + name), Path(folder, "long-" + name)
            paths[0].write_text(short)
            paths[1].write_text(long)
            runs = [(load(program, paths[0]), load(program, paths[1])) for _ in range(repeat)]
            print(f"| {name} | {1000 * statistics.median(large[0] for _, large in runs):.0f} "
                  f"| {median_ratio([(a[0], b[0]) for a, b in runs]):.1f} "
                  f"| {median_ratio([(a[1], b[1]) for a, b in runs]):.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--against", type=Path, help="another build of the program, to load the FILEs in turns")
    parser.add_argument("--files", type=Path, nargs="+", default=[], metavar="FILE")
    parser.add_argument("--edges", type=int, default=100_000, help="of the smaller files")
    parser.add_argument("--repeat", type=int, default=5)
    options = parser.parse_args()
    if not options.against:
        growth(options.program, options.edges, options.repeat)
        return
    for path in options.files:
        pairs = [(load(options.against, path)[0], load(options.program, path)[0]) for _ in range(options.repeat)]
        print(f"{path.name}: {median_ratio(pairs):.2f} times the other's time", flush=True)


if __name__ == "__main__":
    main()
