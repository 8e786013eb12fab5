"""Checks the rules of docs/architecture.md, and that the manual's examples are the ones that compile."""
import re
import sys
from pathlib import Path

FLOORS = {"core": 1, "graph": 2, "engine": 3, "io": 3, "kernels": 4, "reduce": 4, "filter": 4, "schedule": 4,
          "dynamic": 4, "tune": 5, "distributed": 6, "distributed.hpp": 7, "hunch.hpp": 7, "compiled.hpp": 8, "run.hpp": 6, "stream.hpp": 6, "compare.hpp": 6}
SIDEWAYS = {("dynamic", "reduce"), ("stream.hpp", "run.hpp"), ("compare.hpp", "run.hpp"), ("distributed", "run.hpp")}
OTHER_NAMES = {"tune/run.hpp", "tune/stream.hpp", "tune/compare.hpp"}
root = Path(__file__).resolve().parent.parent
faults = []

for header in sorted((root / "include/hunch").rglob("*.hpp")):
    name = header.relative_to(root / "include/hunch")
    own, text = name.parts[0], header.read_text()
    for used in set(re.findall(r'#include ["<]hunch/([^/">]+)', text)) - {own}:
        if FLOORS[used] >= FLOORS[own] and (own, used) not in SIDEWAYS and str(name) not in OTHER_NAMES:
            faults.append(f"{name} includes {used}, which is not below it")
    if "#pragma omp" in text and str(name) != "core/parallel.hpp":
        faults.append(f"{name} has an OpenMP pragma")

# The two top floors. A folder may include its own files, the library's, and those of these.
BELOW = {"src/compiled": [], "src/driver": [], "src/kernels": ["src/driver"], "apps": ["src/driver"],
         "python/src": ["src/driver"], "examples": []}
for folder, below in BELOW.items():
    for source in sorted((root / folder).rglob("*.[ch]pp")):
        for used in re.findall(r'#include "(?!hunch/)(.*)"', source.read_text()):
            places = [(start / used).resolve() for start in [source.parent, *(root / part for part in below)]]
            if not any(place.exists() and place.is_relative_to(root / part) for place in places for part in [folder, *below]):
                faults.append(f"{source.relative_to(root)} includes {used}, which is not below it")

for page in [root / "README.md", *root.glob("docs/*.md"), *root.glob("docs/kernels/*.md")]:
    shown = re.findall(r"\((?:\.\./)*((?:examples|src)/[\w/]+\.cpp)\):\n\n```cpp\n(.*?)```", page.read_text(), re.S)
    if len(shown) != page.read_text().count("```cpp"):
        faults.append(f"{page.name} shows code that names no example")
    for path, code in shown:
        if code not in (root / path).read_text():
            faults.append(f"{page.name} shows code that is not in {path}")

sys.exit("\n".join(faults) or None)
