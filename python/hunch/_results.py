"""The kernels' answers."""

import functools
import math
from itertools import count, islice, product
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._edges import EDGE
from ._errors import UsageError
from ._names import Names
from ._report import Guarantee, Stats, Top, guarantee_of, stats_of


def _signed(array: NDArray[Any], vertices: int) -> NDArray[Any]:
    """The library's largest number stands for none, and becomes -1."""
    if array.dtype != np.uint32:
        return array
    return array.view(np.int32) if vertices < 2**31 else (array + np.uint32(1)).astype(np.int64) - 1


def all_classes(named: list[Any], width: int) -> list[Any]:
    """States beyond the named ones get the numbers that are free."""
    free = (state for state in count() if state not in named and str(state) not in named)
    return [*named, *islice(free, max(0, width - len(named)))]


class Result:
    """An answer with its guarantee. Printing it gives the guarantee, and the top where that was asked for."""

    kernel: str
    values: NDArray[Any]
    """One for each vertex, in the order of the graph's `names`."""
    guarantee: Guarantee
    converged: bool
    """False if it stopped short; the guarantee is then the one reached, and a note says why."""
    stats: Stats
    top: Top
    check: dict[str, float]
    """With `check=True`: the measured `error`, the `speedup` and the kernel's own measures."""

    # Findings of the report that this class has in another form.
    _replaced: ClassVar[tuple[str, ...]] = ()

    def __init__(self, outcome: "_core._Outcome", names: Names, classes: list[Any]) -> None:
        report, arrays, self._of_vertices, classes_in_file = outcome
        self.kernel, self.converged = report["kernel"], report["converged"]
        self.guarantee, self.stats, self.check = guarantee_of(report), stats_of(report), report.get("check", {})
        self._names = names
        self._fields: list[str] = []
        own = {name: _signed(array, names.count) for name, array in arrays.items()}
        listed = report.get("top", {"vertices": [], "certain": 0})
        self.top = Top(names.at(own.pop("top")), [entry["value"] for entry in listed["vertices"]], listed["certain"])
        self._findings = [name for name in report["findings"] if name not in self._replaced]
        for name in self._findings:
            value = report["findings"][name]
            setattr(self, name, int(value) if value.is_integer() and abs(value) < 2**53 else value)
        self._take(own, classes or classes_in_file)

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        for name, array in arrays.items():
            setattr(self, name, array.view(EDGE) if name == "edges" else array)
            self._fields.append(name)

    def _array(self, field: str) -> NDArray[Any]:
        if field not in self._fields:
            raise UsageError(f"{self.kernel} has no {field!r}; it has {', '.join(self._fields)}")
        array: NDArray[Any] = getattr(self, field)
        if field != "edges" and len(array) != self._names.count:
            raise UsageError(f"this run of {self.kernel} found no {field} for each vertex; see its help")
        return array

    def _column(self, field: str) -> Any:
        return self._shown(field, self._array(field))

    def _shown(self, field: str, array: NDArray[Any]) -> Any:
        return self._names.at(array) if field in self._of_vertices else array

    def _ends(self, edges: NDArray[Any]) -> tuple[list[Any], list[Any]]:
        return self._names.at(edges["source"]), self._names.at(edges["target"])

    def to_dict(self, field: str = "values") -> dict[Any, Any]:
        """`values`, or another of the result's arrays, by the vertices' names; "edges" goes by pairs of them."""
        column = self._column(field)
        if field == "edges":
            return dict(zip(zip(*self._ends(column), strict=True), column["weight"].tolist(), strict=True))
        return dict(zip(self._names.all(), column if isinstance(column, list) else column.tolist(), strict=True))

    def __getitem__(self, name: Any) -> Any:
        """One vertex's entry of `to_dict()`."""
        values, vertex = self._array("values"), self._vertex(name)
        if vertex is None:
            raise KeyError(name)
        entry = self._shown("values", values[vertex : vertex + 1])
        return entry[0] if isinstance(entry, list) else entry.item()

    def __contains__(self, name: Any) -> bool:
        return self._vertex(name) is not None

    # Python would otherwise iterate by asking for the names 0, 1 and so on.
    __iter__ = None

    def _vertex(self, name: Any) -> int | None:
        self._names.make_index()
        return self._names.find(name)

    def to_pandas(self, field: str = "values") -> Any:
        """The same as a pandas Series, indexed by name. "edges" and "scores" give a DataFrame."""
        import pandas as pd

        column = self._column(field)
        if field == "edges":
            sources, targets = self._ends(column)
            return pd.DataFrame({"source": sources, "target": targets, "weight": column["weight"]})
        return self._series(field, column, self._names.all())

    def _series(self, field: str, column: Any, names: Any) -> Any:
        import pandas as pd

        index = pd.Index(names, name="vertex", tupleize_cols=False)
        if isinstance(self, ClassScores) and field == "scores":
            return pd.DataFrame(column, index=index, columns=self.classes)
        # Beside None, whole numbers would become floats.
        kind = object if isinstance(column, list) and None in column else None
        return pd.Series(column, index=index, dtype=kind, name=self.kernel if field == "values" else field)

    def __repr__(self) -> str:
        found = ", ".join(f"{name} {getattr(self, name):.12g}" for name in self._findings)
        short = "" if self.converged else "; stopped before the goal was met"
        lines = [
            f"{self.kernel} of {self._names.count} vertices{': ' if found else ''}{found}",
            f"{self.guarantee}{short}",
        ]
        if self.top.vertices:
            lines.append(f"top {len(self.top.vertices)}, of which {self.top.certain} certain:")
            width = max(len(str(name)) for name in self.top.vertices)
            best = zip(self.top.vertices, self.top.values, strict=True)
            lines += [f"  {name!s:{width}}  {value:.6g}" for name, value in best]
        return "\n".join(lines + [f"note: {note}" for note in self.stats.notes])


class HubsAndAuthorities(Result):
    """`values` are the authorities."""

    hubs: NDArray[np.float64]


class ClassScores(Result):
    """`values` index `classes`, and are -1 where no label reaches. `to_dict` gives the classes themselves."""

    classes: list[Any]
    scores: NDArray[np.float64]
    """A row for each vertex, and a column for each class."""

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        width = len(arrays["scores"]) // max(1, self._names.count)
        super()._take({**arrays, "scores": arrays["scores"].reshape(self._names.count, width)}, classes)
        self.classes = all_classes(classes, width)

    def _shown(self, field: str, array: NDArray[Any]) -> Any:
        return Names(len(self.classes), self.classes).at(array) if field == "values" else array


class SpreadLabels(ClassScores):
    unreached: int
    certain: int
    """For this many vertices, the class is proved to be the true one."""
    _replaced = ("classes",)


class Components(Result):
    """`values` are vertex numbers, of each component's first vertex. `to_dict` gives its name."""

    components: int
    largest: int


class Communities(Result):
    """`values` are vertex numbers, of a member. `to_dict` gives its name."""

    communities: int
    largest: int
    modularity: float


class Hops(Result):
    """`values` are -1 where unreached, and `to_dict` has infinity there."""

    reached: int
    farthest: int

    def _shown(self, field: str, array: NDArray[Any]) -> Any:
        return [hops if hops >= 0 else math.inf for hops in array.tolist()]


class Distances(Result):
    reached: int
    farthest: float
    predecessors: NDArray[np.signedinteger[Any]]
    """With `predecessors=True`: the number of the vertex before each on its path, or -1."""


class Widths(Result):
    reached: int


class Route(Result):
    distance: float
    path: list[Any]
    """The names from the source to the target, or none."""
    _replaced = ("path_vertices",)

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        self.path = self._names.at(arrays.pop("path"))
        super()._take(arrays, classes)


class PairDistances(Result):
    """It has no `values`."""

    distances: NDArray[np.float64]
    """One for each pair, or a row for each source. Infinite where there is no path, and NaN where a limit came first."""
    sources: list[Any]
    targets: list[Any]
    """The names at the ends of the pairs, or of the table's rows and columns."""
    paths: list[list[Any]]
    """With `paths=True`: the names along each, a table's row by row; none where there is no path."""
    pairs: int
    reached: int
    farthest: float

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        self.sources, self.targets = self._names.at(arrays["sources"]), self._names.at(arrays["targets"])
        shape = (len(self.sources), len(self.targets)) if len(arrays["is_table"]) else (len(self.sources),)
        self.distances = arrays["distances"].reshape(shape)
        if "steps" in arrays:
            steps = iter(self._names.at(arrays["steps"]))
            self.paths = [list(islice(steps, size)) for size in arrays["path_sizes"].tolist()]

    def _array(self, field: str) -> NDArray[Any]:
        raise UsageError("distances go by pairs, not by vertex; read `distances`, `to_dict()` or `to_pandas()`")

    def to_dict(self, field: str = "distances") -> dict[Any, Any]:
        """`distances` or "paths", by (source, target)."""
        if field != "distances" and not (field == "paths" and hasattr(self, field)):
            raise UsageError(f"distances has no {field!r}; it has distances, and on request paths")
        is_table = self.distances.ndim == 2
        pairs = product(self.sources, self.targets) if is_table else zip(self.sources, self.targets, strict=True)
        return dict(zip(pairs, self.paths if field == "paths" else self.distances.ravel().tolist(), strict=True))

    def to_pandas(self, field: str = "distances") -> Any:
        """A DataFrame: the table, or a row of source, target and distance for each pair."""
        import pandas as pd

        if field != "distances":
            raise UsageError(f"only the distances make a frame, not {field!r}")
        if self.distances.ndim == 1:
            return pd.DataFrame({"source": self.sources, "target": self.targets, "distance": self.distances})
        rows, columns = (pd.Index(names, tupleize_cols=False) for names in (self.sources, self.targets))
        return pd.DataFrame(self.distances, index=rows.rename("source"), columns=columns.rename("target"))


class BestForSources(Result):
    """It has no `values`. `found[source]` gives one source's scores by vertex, best first."""

    edges: NDArray[Any]
    """A source, a target and a weight for each listed score: by source in the order asked, and then best first."""
    bounds: NDArray[np.float64]
    """On each source's L1 error."""
    sources: int
    rows: int

    @functools.cached_property
    def _by_source(self) -> dict[Any, dict[Any, float]]:
        found: dict[Any, dict[Any, float]] = {}
        for source, vertex, score in zip(*self._ends(self.edges), self.edges["weight"].tolist(), strict=True):
            found.setdefault(source, {})[vertex] = score
        return found

    def to_dict(self, field: str = "edges") -> dict[Any, Any]:
        """For each source, its scores by vertex."""
        self._array(field)
        return {source: dict(scores) for source, scores in self._by_source.items()}

    def to_pandas(self, field: str = "edges") -> Any:
        """A DataFrame of source, vertex and score."""
        return super().to_pandas(field).rename(columns={"target": "vertex", "weight": "score"})

    def _array(self, field: str) -> NDArray[Any]:
        if field != "edges":
            raise UsageError("ppr goes by source, not by vertex; read `found[source]`, `to_dict()` or `to_pandas()`")
        return self.edges

    def __getitem__(self, name: Any) -> Any:
        vertex = self._vertex(name)
        if vertex is None:
            raise KeyError(name)
        return dict(self._by_source[self._names.at(np.array([vertex]))[0]])

    def __contains__(self, name: Any) -> bool:
        vertex = self._vertex(name)
        return vertex is not None and vertex in self.edges["source"]


class Coloring(Result):
    colors: int


class Forest(Result):
    """`values` name each vertex's tree by a member."""

    edges: NDArray[np.void]
    """Records of `source`, `target` and `weight`, by vertex number."""
    weight: float
    trees: int


class Centrality(Result):
    edges: NDArray[np.void]
    """With `edges=True`: records of `source`, `target` and the score as `weight`, by vertex number."""

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        super()._take(arrays, classes)
        if len(self.edges) and self.top.values:
            order = np.lexsort((self.edges["target"], self.edges["source"], -self.edges["weight"]))
            pairs = zip(*self._ends(self.edges[order[: len(self.top.values)]]), strict=True)
            self.top = Top(list(pairs), self.top.values, self.top.certain)


class Closeness(Result):
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    """The two enclose each true score, as surely as the guarantee holds."""


class TriangleCount(Result):
    """`values` are the triangles at each vertex. With an error there are none."""

    triangles: float
    transitivity: float


class Coefficients(Result):
    mean: float


class Diameter(Result):
    """It has no `values`."""

    lower: float
    upper: float
    ends: tuple[Any, Any]
    """The names of two vertices that are `lower` apart."""

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        first, second = (self._names.at(arrays.pop(end))[0] for end in ("from", "to"))
        self.ends = (first, second)
        super()._take(arrays, classes)


class Eccentricities(Result):
    """`values` are lower bounds, and `radius` and `diameter` are the least and the largest of them."""

    upper: NDArray[np.float64]
    """The same as `values`, if the answer is exact."""
    radius: float
    diameter: float


class DistanceSummary(Result):
    """It has no `values`."""

    mean: float
    """Over the ordered `pairs` that a path joins."""
    efficiency: float
    effective_diameter: float
    """The least distance that 90% of those pairs are within. From a sample it is an estimate."""
    pairs: int


class Cores(Result):
    degeneracy: int


class KatzScores(Result):
    alpha: float
    """The one that was given, or else the one that was chosen."""


class Eigenvector(Result):
    eigenvalue: float
    unique: bool
    """False if another nonnegative vector has the same eigenvalue, or one too near to tell apart."""

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        self.unique = bool(self.unique)
        super()._take(arrays, classes)
