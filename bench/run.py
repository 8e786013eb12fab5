"""Makes the figures of docs/performance.md and docs/distributed.md, as Markdown. Every run has 2 threads unless it says otherwise."""
import argparse
import os
from pathlib import Path

import analysis
import busy_machine
import cluster
import engine_figures
import hierarchy
import lanes
import measures
import method_figures
import networkx_programs
import own_figures
import packed
import peers
import picture
import python_figures
import release_figures
import streams
from harness import Bench

SECTIONS = {section.__name__: section for section in (
    *packed.SECTIONS, peers.gap_kernels, peers.igraph, peers.networkit, peers.loading, own_figures.scaling, own_figures.looser,
    own_figures.choice, *method_figures.SECTIONS, own_figures.deferring, own_figures.preparation, own_figures.library_calls,
    own_figures.queues, busy_machine.busy, *measures.SECTIONS, *analysis.SECTIONS, hierarchy.hierarchy, streams.repairs, lanes.lanes,
    engine_figures.own_kernels,
    engine_figures.first_release, *release_figures.SECTIONS, engine_figures.compile_time, own_figures.largest,
    *cluster.SECTIONS, *python_figures.SECTIONS, *networkx_programs.SECTIONS, picture.picture)}

parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help="by default all: " + ", ".join(SECTIONS))
parser.add_argument("--gap", type=Path, help="a folder with GAP's pr, bfs, sssp, cc, bc and tc; without it, those rows are left out")
parser.add_argument("--gve", type=Path, help="a folder with GVE-Leiden's program for 2 threads, named leiden; without it, those columns are left out")
parser.add_argument("--only", nargs="+", metavar="GRAPH", help="these graphs alone, in the sections " + ", ".join(section.__name__ for section in analysis.SECTIONS))
parser.add_argument("--first", type=Path, help="a checkout of the first release, with its program built; without it, those rows are left out")
parser.add_argument("--data", type=Path, default=os.environ.get("HUNCH_DATA_DIR"), help="the public graphs (default: HUNCH_DATA_DIR)")
parser.add_argument("--work", type=Path, help="where converted graphs are kept, up to 14 GB (default: in the build folder)")
parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
options = parser.parse_args()
if options.data is None or not (options.data / "graphs").is_dir():
    parser.error("--data or HUNCH_DATA_DIR must name the folder of public graphs that docs/development.md describes")
if options.gap and not (options.gap / "pr").exists():
    parser.error(f"{options.gap} has no GAP binary named pr")
if options.gve and not (options.gve / "leiden").exists():
    parser.error(f"{options.gve} has no program named leiden")
for name in set(options.sections) - set(SECTIONS):
    parser.error(f"there is no section {name}")
options.work = options.work or options.build / "graphs"

bench = Bench(options)
for name in options.sections or SECTIONS:
    print(f"## {SECTIONS[name].__doc__}\n", flush=True)
    SECTIONS[name](bench)
