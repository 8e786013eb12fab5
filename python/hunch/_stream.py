"""A kernel's answers on a graph that changes."""

import contextlib
import functools
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _edges
from ._call import Call
from ._errors import InputError, UsageError
from ._graph import Graph, GraphLike, wrap
from ._kernels import RESULT_TYPES
from ._names import Names, name_bytes
from ._results import ClassScores, Result, all_classes

# As the library numbers them.
_INSERT, _REMOVE, _REWEIGH = range(3)


@dataclass(frozen=True)
class BatchReport:
    """What a batch did."""

    inserted: int
    removed: int
    reweighed: int
    ignored: int
    """Updates that changed nothing when their turn came."""
    new_vertices: int


class Changes(Result):
    """The values that changed: `values[i]` is the new one of `vertices[i]`, in the kernel's own form.

    `to_dict()` and `to_pandas()` go by name. The guarantee is about the whole answer.
    """

    vertices: NDArray[Any]
    """Vertex numbers, rising."""

    def _take(self, arrays: dict[str, NDArray[Any]], classes: list[Any]) -> None:
        super()._take(arrays, classes)
        self._classes = classes

    def _column(self, field: str) -> Any:
        if field != "values":
            raise UsageError(f"the changes have no {field!r}, only 'values'")
        if not issubclass(RESULT_TYPES.get(self.kernel, Result), ClassScores):
            return self._shown(field, self.values)
        classes = all_classes(self._classes, int(self.values.max(initial=0)) + 1)
        return Names(len(classes), classes).at(self.values)

    def to_dict(self, field: str = "values") -> dict[Any, Any]:
        column = self._column(field)
        values = column if isinstance(column, list) else column.tolist()
        return dict(zip(self._names.at(self.vertices), values, strict=True))

    def to_pandas(self, field: str = "values") -> Any:
        return self._series(field, self._column(field), self._names.at(self.vertices))

    @functools.cached_property
    def _by_name(self) -> dict[Any, Any]:
        return self.to_dict()

    def __getitem__(self, name: Any) -> Any:
        return self._by_name[name]

    def __contains__(self, name: Any) -> bool:
        return name in self._by_name

    def __len__(self) -> int:
        return len(self.vertices)

    def __repr__(self) -> str:
        return f"{len(self)} changed in {super().__repr__()}"


class Stream:
    """Answers a kernel, such as "pagerank", again after each batch of updates, from the last answer where it can.

    The options are the kernel's. Each guarantee is about the graph as it is then.
    """

    def __init__(self, kernel: str, graph: GraphLike, **options: Any) -> None:
        self._call = Call("stream", kernel, graph, options)
        self._kind = RESULT_TYPES.get(kernel, Result)
        self._call.task.follow()
        self._names = self._call.graph._names
        self._all = list(self._names.all()) if not self._names.counted else []
        self._names.make_index()
        self._added: dict[Any, int] = {}
        self._lock = threading.Lock()
        self._user: int | None = None

    def apply(
        self, *, insert: Iterable[Any] = (), remove: Iterable[Any] = (), reweigh: Iterable[Any] = ()
    ) -> BatchReport:
        """Removes, inserts and then reweighs edges, all or none. Each is (source, target[, weight]), by name.

        An insertion adds the vertices that are new, and gives its weight to an edge that exists. An edge that
        does not exist is not removed or reweighed, and a vertex is never removed.
        """
        with self._in_use():
            added: dict[Any, int] = {}
            # Insertions are read first, as the others may name the vertices that they add.
            parts = {kind: self._read(rows, added, kind) for kind, rows in enumerate((insert, remove, reweigh))}
            order = (_REMOVE, _INSERT, _REWEIGH)
            kinds = np.repeat(np.array(order, dtype=np.uint8), [len(parts[kind][0]) for kind in order])
            sources, targets, weights, has_weight = map(
                np.concatenate, zip(*map(parts.__getitem__, order), strict=True)
            )
            counts = np.full(5, -1, dtype=np.int64)
            try:
                self._call.task.apply(
                    kinds, sources, targets, weights, has_weight, list(map(name_bytes, added)), counts
                )
            finally:
                if counts[4] > 0:
                    self._added |= added
                    self._all += added
                    self._names = Names(self._names.count + int(counts[4]), None if self._names.counted else self._all)
            return BatchReport(*counts.tolist())

    def query(self) -> Result:
        """The answer on the graph as it is now."""
        with self._in_use(), self._call.reporter as reporter:
            return self._kind(self._call.task.query(reporter), self._names, self._call.classes)

    def changes(self) -> Changes:
        """Answers as `query` does, but gives only the values that differ from those at the last call of this.

        The first call compares with the first `query`, and gives every value if there was none.
        """
        with self._in_use(), self._call.reporter as reporter:
            return Changes(self._call.task.changes(reporter), self._names, self._call.classes)

    def graph(self) -> Graph:
        """The graph as it is now. Making it takes time in proportion to its size."""
        with self._in_use():
            return wrap(self._call.task.snapshot(), self._names)

    @property
    def drift(self) -> float:
        """Under `keepcompressed`: the edges changed since it clustered, over those that there were."""
        with self._in_use():
            return self._call.task.drift()

    @contextlib.contextmanager
    def _in_use(self) -> Iterator[None]:
        if self._user == threading.get_ident():
            raise UsageError("the stream is in the middle of a query, so its progress function cannot use it")
        with self._lock:
            self._user = threading.get_ident()
            try:
                yield
            finally:
                self._user = None

    def _number(self, name: Any, added: dict[Any, int], kind: int) -> int:
        found = self._call.graph._names.find(name)
        if found is None:
            found = self._added.get(name, added.get(name))
        if found is not None:
            return found
        # No edge of a vertex beyond the last exists, so such an update is ignored.
        after = len(self._all) + len(added)
        return added.setdefault(name, after) if kind == _INSERT else after

    def _read(self, rows: Iterable[Any], added: dict[Any, int], kind: int) -> tuple[NDArray[Any], ...]:
        listed = _edges.checked_rows(rows.tolist() if isinstance(rows, np.ndarray) else rows)
        ends = [end for row in listed for end in row[:2]]
        numbers = np.array(ends if self._names.counted else [self._number(end, added, kind) for end in ends])
        if numbers.dtype.kind not in "iuf" or numbers.ndim != 1:
            raise InputError("this graph's vertices are numbers, so the ends of an update must be too")
        vertices = _edges.as_vertex_numbers(numbers)
        weights = _edges.as_weights([row[2] if len(row) == 3 else 1 for row in listed])
        return vertices[0::2], vertices[1::2], weights, np.array([len(row) == 3 for row in listed], dtype=np.bool_)
